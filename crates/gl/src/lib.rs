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

mod buffer;
#[expect(unsafe_code, reason = "the C boundary")]
mod client;
mod context;
mod debug;
mod draw;
#[doc(hidden)]
#[expect(unsafe_code, reason = "the C boundary")]
pub mod entry;
mod enums;
mod feedback;
mod format;
mod framebuffer;
mod get;
mod label;
mod limits;
mod objects;
mod pixel_store;
mod program;
mod query;
mod raster;
mod shared_image;
mod state;
mod surface;
mod sync;
mod texture;
mod texture_image;
mod value;
mod vertex;

pub use context::{Context, ContextBusy, ContextOptions, finish_current, release_current};
pub use entry::proc_address;
pub use shared_image::{ImageSource, ShareError, SharedImage};
pub use surface::{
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
