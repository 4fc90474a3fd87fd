//! The connection behind a display. This is all that EGL knows of X11 and Wayland.

use std::ffi::c_void;
use std::sync::Arc;

use quadrille_wsi::{Window, wayland, x11};

use super::error::{Error, Result};
use super::names::*;
use super::platform::{NativeKind, Platform};

/// Whether the default display has a server to connect to.
pub fn has_default_server() -> bool {
    x11::is_configured()
}

/// The platform of a native display that `eglGetDisplay` was given, which may be any pointer.
pub fn detect_platform(native: *const c_void) -> Option<i32> {
    if wayland::is_display(native) {
        Some(PLATFORM_WAYLAND_KHR)
    } else {
        x11::Xlib::is_display(native).then_some(PLATFORM_X11_KHR)
    }
}

#[derive(Clone)]
pub enum WindowSystem {
    X11 { connection: Arc<x11::Connection>, opaque: u32, translucent: Option<u32> },
    Wayland(Arc<wayland::Connection>),
}

impl WindowSystem {
    pub fn connect(platform: Platform) -> Result<Self> {
        let failed = |error: quadrille_wsi::Error| Error::new(NOT_INITIALIZED, error.to_string());
        // SAFETY: an `Address` is null or an open connection of its platform's kind. The program terminates
        // the display before it closes that, and Xlib tells us if it does not.
        let connection = unsafe {
            match platform {
                Platform::Wayland { display } => {
                    return wayland::Connection::new(display.pointer()).map(Self::Wayland).map_err(failed);
                }
                Platform::Xlib { display, .. } if !display.pointer().is_null() => {
                    x11::Xlib::new(display.pointer()).and_then(x11::Xlib::connection)
                }
                Platform::Xcb { connection, .. } if !connection.pointer().is_null() => {
                    x11::Connection::borrow(connection.pointer(), 0)
                }
                _ => x11::Connection::open(),
            }
        };
        let connection = connection.map_err(failed)?;
        let screen = platform.screen().unwrap_or(connection.default_screen());
        if screen >= connection.screen_count() {
            return Err(Error::new(BAD_ATTRIBUTE, format!("the X server has no screen {screen}")));
        }
        let visuals = connection.visuals(screen);
        let opaque = visuals.first().ok_or(failed(quadrille_wsi::Error::Visual))?.id;
        let translucent = visuals.iter().find(|visual| visual.has_alpha()).map(|visual| visual.id);
        Ok(Self::X11 { connection, opaque, translucent })
    }

    pub fn is_open(&self) -> bool {
        match self {
            Self::X11 { connection, .. } => connection.is_open(),
            Self::Wayland(connection) => connection.is_open(),
        }
    }

    pub fn close(&self) {
        match self {
            Self::X11 { connection, .. } => connection.close(),
            Self::Wayland(connection) => connection.close(),
        }
    }

    /// The X visual that configs report. A window of any other works too: a swap converts to its own.
    pub fn visual(&self, with_alpha: bool) -> Option<u32> {
        match self {
            Self::X11 { translucent, .. } if with_alpha => *translucent,
            Self::X11 { opaque, .. } => Some(*opaque),
            Self::Wayland(_) => None,
        }
    }

    /// # Safety
    /// On Wayland, `native` is 0 or the address of a `wl_egl_window`.
    pub unsafe fn open(&self, kind: NativeKind, native: usize, with_alpha: bool) -> Result<Arc<dyn Window>> {
        let opened = match (self, kind) {
            (Self::X11 { connection, .. }, _) => {
                let id = u32::try_from(native).map_err(|_| kind.error("an X id has at most 32 bits"))?;
                let kind = if kind == NativeKind::Window { x11::Kind::Window } else { x11::Kind::Pixmap };
                x11::Window::open(connection, kind, id).map(|window| window as Arc<dyn Window>)
            }
            (Self::Wayland(connection), NativeKind::Window) => {
                let native = std::ptr::with_exposed_provenance_mut(native);
                // SAFETY: the caller vouches for the window.
                unsafe { wayland::Window::open(connection, native, with_alpha) }.map(|window| window as _)
            }
            (Self::Wayland(_), NativeKind::Pixmap) => {
                return Err(Error::new(BAD_PARAMETER, "Wayland has no pixmaps"));
            }
        };
        opened.map_err(|error| match error {
            quadrille_wsi::Error::Visual => Error::new(BAD_MATCH, error.to_string()),
            _ => kind.error(error),
        })
    }
}
