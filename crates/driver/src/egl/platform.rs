//! What a display stands for.

use std::ffi::c_void;

use super::error::{Error, Result, require};
use super::handle::Handle;
use super::names::*;
use crate::boundary::Attributes;

/// The address of the program's connection, or 0 for one of our own. It is valid while its display is
/// initialised, and when the program initialises it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Address(usize);

impl Address {
    pub fn pointer(self) -> *mut c_void {
        std::ptr::with_exposed_provenance_mut(self.0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Platform {
    /// `EGL_DEFAULT_DISPLAY`: needs no X server, but draws in its windows where `DISPLAY` names one.
    Default,
    Surfaceless,
    Device,
    Xlib {
        display: Address,
        screen: Option<usize>,
    },
    Xcb {
        connection: Address,
        screen: Option<usize>,
    },
    Wayland {
        display: Address,
    },
}

impl Platform {
    /// # Safety
    /// On a window system's platform, `native` is null or a connection that stays open while it is used.
    pub unsafe fn parse(platform: i32, native: *mut c_void, attributes: impl Attributes) -> Result<Self> {
        let screen_attribute = match platform {
            PLATFORM_X11_KHR => Some(PLATFORM_X11_SCREEN_KHR),
            PLATFORM_XCB_EXT => Some(PLATFORM_XCB_SCREEN_EXT),
            PLATFORM_WAYLAND_KHR | PLATFORM_SURFACELESS_MESA | PLATFORM_DEVICE_EXT => None,
            _ => {
                return Err(Error::new(
                    BAD_PARAMETER,
                    format!("the platform {platform:#06x} is not offered"),
                ));
            }
        };
        let mut screen = None;
        for (name, value) in attributes {
            if Some(name) != screen_attribute {
                return Err(Error::unknown_attribute(name));
            }
            screen = Some(
                usize::try_from(value).map_err(|_| Error::new(BAD_ATTRIBUTE, "the screen is negative"))?,
            );
        }
        let address = Address(native.expose_provenance());
        Ok(match platform {
            PLATFORM_X11_KHR => Self::Xlib { display: address, screen },
            PLATFORM_XCB_EXT => Self::Xcb { connection: address, screen },
            PLATFORM_WAYLAND_KHR => Self::Wayland { display: address },
            PLATFORM_DEVICE_EXT => {
                require(native.addr() == Handle::device().0, BAD_PARAMETER, "the device is not ours")?;
                Self::Device
            }
            _ => {
                require(native.is_null(), BAD_PARAMETER, "the surfaceless platform has no native display")?;
                Self::Surfaceless
            }
        })
    }

    /// The X screen that the program named.
    pub fn screen(self) -> Option<usize> {
        match self {
            Self::Xlib { screen, .. } | Self::Xcb { screen, .. } => screen,
            _ => None,
        }
    }

    pub fn is_wayland(self) -> bool {
        matches!(self, Self::Wayland { .. })
    }

    /// Whether the display is of no use without its server.
    pub fn needs_server(self) -> bool {
        !matches!(self, Self::Default | Self::Surfaceless | Self::Device)
    }
}

/// Which kind of native drawable a surface is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NativeKind {
    Window,
    Pixmap,
}

impl NativeKind {
    pub fn error(self, reason: impl ToString) -> Error {
        Error::new(
            if self == Self::Window { BAD_NATIVE_WINDOW } else { BAD_NATIVE_PIXMAP },
            reason.to_string(),
        )
    }
}
