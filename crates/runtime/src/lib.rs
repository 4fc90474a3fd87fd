//! The renderer, internal to Quadrille: resources and draws go in, pixels come out.
//!
//! A [`Device`] holds the threads and the compiled kernels, and makes [`Buffer`]s, [`Image`]s and
//! [`Program`]s, which are cheap, shared handles of fixed size. A [`Queue`] records draws and clears
//! and submits them to the scheduler: buffers become lanes, lanes primitives, primitives bins,
//! and each tile's bin pixels.
//!
//! Everything done through one queue appears to happen in order. Another queue sees it after
//! [`Queue::flush`]. No argument, however wrong, reaches memory outside its resource.

mod command;
mod compute;
mod device;
mod draw;
mod error;
#[doc(hidden)]
pub mod fetch;
mod geometry;
mod kernels;
mod listing;
mod program;
mod resource;
mod schedule;
mod tile;
mod transfer;
mod tuning;

pub use compute::Dispatch;
pub use device::{Device, DeviceOptions};
pub use draw::*;
pub use error::{Error, Fault};
pub use geometry::PerStream;
pub use listing::Listing;
pub use program::Program;
pub use quadrille_kernels::lower::Limits as ShaderLimits;
pub use resource::buffer::Buffer;
pub use resource::grow::{Grow, check_headroom, exhaustion};
pub use resource::image::Image;
pub use resource::image::qualifier::format_of_image;
pub use schedule::cancel::CancelToken;
pub use schedule::fence::Fence;
pub use schedule::query::{Counter, Query, timestamp};
pub use schedule::queue::{Queue, Statistics};
pub use transfer::*;
