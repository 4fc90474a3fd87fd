//! Internal to Quadrille: window system integration. Frames go in, and reach an X11 or Wayland window.
//!
//! Each window is a [`Drawable`], which a `quadrille_gl::Surface` asks for its size and presents to. The
//! client libraries are loaded when they are first needed, so nothing here links to them.
//!
//! A connection usually belongs to the program, which may close it while our windows are still alive. It
//! is therefore never used after [`Window::close`]. The child of a `fork` shares its socket with the parent, so
//! there we send only what the program asks for, and leave the cleaning up to the parent.

#[cfg(unix)]
mod probe;
#[cfg(unix)]
mod shared_memory;
#[cfg(unix)]
pub mod wayland;
#[cfg(unix)]
pub mod x11;

use quadrille_gl::{Drawable, SurfaceError};

/// Why a window system could not do what was asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("{0} cannot be loaded")]
    Library(&'static str),
    #[error("the display server cannot be reached")]
    Connection,
    #[error("the display server has no such window, pixmap or font")]
    Missing,
    #[error("the drawable has no TrueColor or DirectColor visual")]
    Visual,
    #[error("there is no memory for a frame")]
    Memory,
}

pub type Result<T = ()> = std::result::Result<T, Error>;

impl From<Error> for SurfaceError {
    fn from(error: Error) -> Self {
        match error {
            Error::Connection | Error::Missing => Self::Gone,
            _ => Self::Failed(error.to_string().into()),
        }
    }
}

/// A window or a pixmap.
pub trait Window: Drawable {
    /// Frees what we hold on the server. Every later call fails without touching the connection.
    fn close(&self);

    /// Whether presenting waits until the server is ready for another frame, where it can tell us.
    fn set_throttled(&self, _throttled: bool) {}
}

/// A panic is caught at the C boundary, and must not lock later calls out.
#[cfg(unix)]
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
