//! Windows, pixmaps and pbuffers.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use quadrille_gl::{Drawable as _, MAX_SURFACE_SIZE, Surface};
use quadrille_runtime::Device;
use quadrille_wsi::x11::Window;

use super::config::Config;
use super::error::{Code, Result};
use super::names::*;
use crate::boundary::Attributes;
use crate::device;

/// The interval is only kept and reported: X11 tells a software renderer nothing of the screen's retrace. It
/// starts at 0, which is how a swap behaves.
const MAX_SWAP_INTERVAL: u32 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An X window used as it is, as before GLX 1.3.
    BareWindow,
    Window,
    Pixmap,
    Pbuffer,
}

pub struct Drawable {
    pub kind: Kind,
    pub config: Config,
    pub surface: Surface,
    /// The X window or pixmap, and its id.
    native: Option<(Arc<Window>, u32)>,
    is_largest: bool,
    pub swap_interval: AtomicU32,
    /// Buffers are never clobbered, so the one event that can be selected is never sent.
    pub event_mask: AtomicU32,
}

fn device() -> Result<Device> {
    device::shared().ok_or(Code::Alloc.because("a setting is wrong"))
}

impl Drawable {
    fn new(kind: Kind, config: Config, surface: Surface) -> Self {
        let (swap_interval, event_mask) = Default::default();
        Self { kind, config, surface, native: None, is_largest: false, swap_interval, event_mask }
    }

    pub fn native(kind: Kind, config: Config, window: Arc<Window>, id: u32) -> Result<Self> {
        let surface = Surface::with_drawable(&device()?, config.format, window.clone())?;
        if kind == Kind::Pixmap {
            surface.reload()?;
        }
        Ok(Self { native: Some((window, id)), ..Self::new(kind, config, surface) })
    }

    pub fn pbuffer(config: Config, attributes: impl Attributes) -> Result<Self> {
        let (mut size, mut is_largest) = ([0; 2], false);
        for (name, value) in attributes {
            let side = || u32::try_from(value).map_err(|_| Code::Value.because("a side is negative"));
            match name {
                PBUFFER_WIDTH => size[0] = side()?,
                PBUFFER_HEIGHT => size[1] = side()?,
                LARGEST_PBUFFER => is_largest = value != 0,
                // The contents are always preserved, and GLX defines no error for an unknown attribute.
                _ => {}
            }
        }
        let [width, height] = if is_largest { size.map(|side| side.min(MAX_SURFACE_SIZE)) } else { size };
        let surface = Surface::new(&device()?, config.format, width, height)?;
        Ok(Self { is_largest, ..Self::new(Kind::Pbuffer, config, surface) })
    }

    pub fn is_window(&self) -> bool {
        matches!(self.kind, Kind::BareWindow | Kind::Window)
    }

    /// Whether it draws in the X window `id`.
    pub fn is_in_window(&self, id: u32) -> bool {
        self.is_window() && self.native.as_ref().is_some_and(|native| native.1 == id)
    }

    /// Whether its X window has been destroyed. This may ask the server.
    pub fn is_gone(&self) -> bool {
        self.native.as_ref().is_some_and(|(window, _)| {
            window.synchronize();
            window.size().is_err()
        })
    }

    /// Only a double-buffered window or pbuffer has buffers to swap (GLX 1.4, section 3.3.10).
    pub fn swap(&self) -> Result {
        if self.kind == Kind::Pixmap || !self.surface.is_double_buffered() {
            quadrille_gl::finish_current();
            return Ok(());
        }
        match self.surface.swap() {
            // The window manager may destroy a window at any moment, and that must not end the program.
            Err(quadrille_gl::SurfaceError::Gone) => Ok(()),
            result => Ok(result?),
        }
    }

    /// `None` if there is no such attribute.
    pub fn attribute(&self, name: i32) -> Option<u32> {
        Some(match name {
            WIDTH | HEIGHT => {
                // A window that has gone keeps its last size.
                _ = self.surface.synchronize();
                self.surface.size()[usize::from(name == HEIGHT)]
            }
            FBCONFIG_ID => self.config.id().cast_unsigned(),
            SCREEN => self.config.screen as u32,
            PRESERVED_CONTENTS => 1,
            LARGEST_PBUFFER => self.is_largest.into(),
            EVENT_MASK => self.event_mask.load(Ordering::Relaxed),
            DRAWABLE_TYPE if self.is_window() => WINDOW_BIT.cast_unsigned(),
            DRAWABLE_TYPE if self.kind == Kind::Pixmap => PIXMAP_BIT.cast_unsigned(),
            DRAWABLE_TYPE => PBUFFER_BIT.cast_unsigned(),
            SWAP_INTERVAL_EXT => self.swap_interval.load(Ordering::Relaxed),
            MAX_SWAP_INTERVAL_EXT => MAX_SWAP_INTERVAL,
            BACK_BUFFER_AGE_EXT => self.surface.age(),
            _ => return None,
        })
    }

    pub fn set_swap_interval(&self, interval: u32) {
        self.swap_interval.store(interval.min(MAX_SWAP_INTERVAL), Ordering::Relaxed);
    }
}
