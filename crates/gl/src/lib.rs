//! Internal to Quadrille: the OpenGL ES 3.0 state machine, written on the runtime's safe API.
//!
//! A call comes in through the table in [`entry`], which turns its pointers into slices and finds the
//! thread's current [`Context`]. The rest of the crate validates it, and translates GL's state into the
//! arguments of the runtime. No symbol is exported: [`proc_address`] is the way in.
//!
//! What always holds: a wrong call sets the specified error and changes nothing, a call with no current
//! context does nothing, and no panic reaches the caller. `unsafe` is only in `entry` and `client`.
#![deny(unsafe_code)]

#[macro_use]
mod error;

#[expect(unsafe_code, reason = "the C boundary")]
mod client;
mod context;
#[doc(hidden)]
#[expect(unsafe_code, reason = "the C boundary")]
pub mod entry;
mod objects;
mod state;
mod translate;

pub use context::{Context, ContextBusy, ContextOptions, finish_current, release_current};
pub use entry::proc_address;
pub use objects::shared_image::{ImageSource, ShareError, SharedImage};
pub use objects::surface::{
    MAX_SURFACE_SIZE, Surface, SurfaceColor, SurfaceDepth, SurfaceError, SurfaceFormat, SurfacePixels,
    read_surface,
};

/// The enumerants of Khronos's registries.
#[expect(non_upper_case_globals, reason = "the names are Khronos's")]
pub mod names {
    /// OpenGL's, without `GL_`.
    pub mod gl {
        include!(concat!(env!("OUT_DIR"), "/gl.rs"));
    }

    /// EGL's, without `EGL_`.
    pub mod egl {
        include!(concat!(env!("OUT_DIR"), "/egl.rs"));
    }
}
