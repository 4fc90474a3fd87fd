//! The renderer, internal to Quadrille: resources and draws go in, pixels come out.
//!
//! A [`Device`] holds the threads and the compiled kernels, and makes [`Buffer`]s, [`Image`]s and
//! [`Program`]s, which are cheap, shared handles of fixed size. A [`Queue`] records draws and clears
//! and runs them when a result is needed: buffers become lanes, lanes primitives, primitives bins,
//! and each tile's bin pixels.
//!
//! Everything done through one queue appears to happen in order. Another queue sees it after
//! [`Queue::finish`]. No argument, however wrong, reaches memory outside its resource.

mod buffer;
mod device;
mod draw;
mod error;
#[doc(hidden)]
pub mod fetch;
mod geometry;
mod image;
mod kernels;
mod listing;
mod memory;
mod pass;
mod pool;
mod program;
mod queue;
mod tile;
mod transfer;

pub use buffer::Buffer;
pub use device::{Device, DeviceOptions};
pub use draw::*;
pub use error::{Error, Fault};
pub use image::Image;
pub use listing::Listing;
pub use program::Program;
pub use quadrille_codegen::shader::Limits as ShaderLimits;
pub use queue::{CancelToken, Queue, Statistics};
pub use transfer::*;
