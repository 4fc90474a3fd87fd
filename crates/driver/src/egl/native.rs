//! The native side of a display: which kinds of drawable it has, and when it connects to its server.

use std::sync::Arc;

use quadrille_wsi::Window;

use super::error::{Error, Result};
use super::names::*;
use super::platform::{NativeKind, Platform};
use super::window_system::{WindowSystem, has_default_server};
use crate::table::Table;

pub struct NativeDisplay {
    pub platform: Platform,
    system: Table<Option<WindowSystem>>,
}

impl NativeDisplay {
    pub fn new(platform: Platform) -> Self {
        Self { platform, system: Table::new(None) }
    }

    pub fn has(&self, kind: NativeKind) -> bool {
        match self.platform {
            Platform::Default => has_default_server(),
            Platform::Surfaceless | Platform::Device => false,
            Platform::Xlib { .. } | Platform::Xcb { .. } => true,
            Platform::Wayland { .. } => kind == NativeKind::Window,
        }
    }

    /// Connects, unless the connection from before is still open.
    pub fn connect(&self) -> Result<WindowSystem> {
        if let Some(system) = self.system.with(|system| system.clone()).filter(WindowSystem::is_open) {
            return Ok(system);
        }
        let system = WindowSystem::connect(self.platform)?;
        let _closed = self.system.with(|slot| slot.replace(system.clone()));
        Ok(system)
    }

    pub fn disconnect(&self) {
        self.system.with(Option::take).inspect(WindowSystem::close);
    }

    /// The default display connects on first use, so that a program without windows loads no X library.
    /// Others connect only in `eglInitialize`, since the program may have closed its connection since.
    fn system(&self) -> Result<WindowSystem> {
        if self.platform == Platform::Default && has_default_server() {
            return self.connect();
        }
        let system = self.system.with(|system| system.clone());
        system.ok_or_else(|| Error::new(BAD_MATCH, "the display has no window system"))
    }

    pub fn visual(&self, with_alpha: bool) -> Option<u32> {
        self.system().ok()?.visual(with_alpha)
    }

    /// Whether some configs have a visual with alpha. Listing them must not make the default display connect.
    pub fn has_alpha_visual(&self) -> bool {
        self.platform.needs_server() && self.visual(true).is_some()
    }

    /// # Safety
    /// On Wayland, `native` is 0 or the address of a `wl_egl_window`.
    pub unsafe fn open(&self, kind: NativeKind, native: usize, with_alpha: bool) -> Result<Arc<dyn Window>> {
        let system = self.system().map_err(|error| kind.error(error.reason))?;
        // SAFETY: the caller vouches for the window.
        unsafe { system.open(kind, native, with_alpha) }
    }
}
