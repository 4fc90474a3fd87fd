//! X11, through XCB, on the program's own connection so that our requests keep their order with its own.

mod connection;
mod font;
mod packing;
mod resize;
mod staging;
mod window;
mod xlib;

pub use connection::{Connection, Visual};
pub use font::Glyph;
pub use window::{Kind, Window};
use x11rb::errors::{ConnectionError, ReplyError, ReplyOrIdError};
pub use xlib::{ProtocolError, VisualInfo, Xlib};

use crate::Error;

/// Whether the environment names a server.
pub fn is_configured() -> bool {
    std::env::var_os("DISPLAY").is_some_and(|name| !name.is_empty())
}

impl From<ConnectionError> for Error {
    fn from(_: ConnectionError) -> Self {
        Self::Connection
    }
}

impl From<ReplyError> for Error {
    fn from(error: ReplyError) -> Self {
        match error {
            ReplyError::ConnectionError(_) => Self::Connection,
            ReplyError::X11Error(_) => Self::Missing,
        }
    }
}

impl From<ReplyOrIdError> for Error {
    fn from(_: ReplyOrIdError) -> Self {
        Self::Connection
    }
}
