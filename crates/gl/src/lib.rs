//! Internal to Quadrille: the OpenGL state machine, written on the runtime's safe API.
//!
//! A call comes in through `dispatch`, which finds the thread's current [`Context`] and turns pointers into
//! slices. `state` and `objects` validate it and keep what it sets, and `translate` turns that into the arguments
//! of the runtime. `compat` builds the compatibility profile on those. No symbol is exported: [`proc_address`] is
//! the way in.
//!
//! What always holds: a wrong call sets the specified error and changes nothing, a call with no current
//! context does nothing, and no panic reaches the caller. `unsafe` is only at the C boundary.
#![deny(unsafe_code)]

#[macro_use]
mod error;

#[expect(unsafe_code, reason = "the C boundary")]
mod client;
mod compat;
mod context;
#[expect(unsafe_code, reason = "the C boundary")]
mod dispatch;
mod log;
mod objects;
mod pixels;
mod state;
mod translate;

pub use context::{Context, ContextBusy, ContextOptions, at_thread_exit, finish_current, release_current};
pub use dispatch::{Api, find_entry_point, proc_address};
#[doc(hidden)]
pub use dispatch::{functions as entry, refuse_command};
#[doc(hidden)]
pub use log::write_log;
pub use objects::shared_image::{ImageSource, ShareError, SharedImage};
pub use objects::surface::{
    Download, Drawable, MAX_SURFACE_SIZE, Surface, SurfaceColor, SurfaceDepth, SurfaceError, SurfaceFormat,
    SurfacePixels, Upload, read_surface,
};
pub use objects::sync::fence_current;

/// The enumerants of Khronos's registry.
#[expect(non_upper_case_globals, reason = "the names are Khronos's")]
pub mod names {
    /// OpenGL's, without `GL_`.
    pub mod gl {
        include!(concat!(env!("OUT_DIR"), "/gl.rs"));
    }
}
