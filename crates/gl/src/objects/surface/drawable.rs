//! What a surface needs of a window system.

use std::fmt;

use quadrille_runtime::PixelLayout;

use crate::error::Error;

/// Why a surface could not be made, read or shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SurfaceError {
    /// The window was destroyed, or its connection closed.
    Gone,
    Failed(Box<str>),
}

impl fmt::Display for SurfaceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gone => "the window or its connection no longer exists",
            Self::Failed(reason) => reason,
        })
    }
}

impl std::error::Error for SurfaceError {}

impl From<Error> for SurfaceError {
    fn from(error: Error) -> Self {
        Self::Failed(error.reason)
    }
}

impl From<quadrille_runtime::Error> for SurfaceError {
    fn from(error: quadrille_runtime::Error) -> Self {
        Error::from(error).into()
    }
}

/// Writes a whole frame to memory, laid out as the drawable asks.
pub type Download<'a> = &'a mut dyn FnMut(PixelLayout, &mut [u8]) -> Result<(), SurfaceError>;

/// Takes a whole frame from memory.
pub type Upload<'a> = &'a mut dyn FnMut(PixelLayout, &[u8]);

/// Where a surface's frames are shown: a window, a pixmap, or the program's own memory.
pub trait Drawable: Send + Sync {
    /// The latest size that is known. It is asked once a frame, so it should not wait for a server.
    fn size(&self) -> Result<[u32; 2], SurfaceError>;

    /// Waits until `size` reflects all that the program has asked of the window system.
    fn synchronize(&self) {}

    /// A frame is about to be rendered and presented: a question sent now is answered by then.
    fn prepare(&self) {}

    /// Shows a frame of `size`, which is never empty.
    fn present(&self, size: [u32; 2], download: Download) -> Result<(), SurfaceError>;

    /// Gives back the frame that was last presented, if it still has it at that size.
    fn load_presented(&self, _size: [u32; 2], _upload: Upload) {}

    /// Gives what the drawable holds now, with whatever others have drawn there, if it can be read.
    fn load_contents(&self, _size: [u32; 2], _upload: Upload) {}
}
