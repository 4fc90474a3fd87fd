//! Plain data that every part of Quadrille shares: formats, pipeline state and limits.
//!
//! This crate is internal to Quadrille. Each format and each limit is stated here once.
//! Window coordinates are OpenGL's: row 0 is at the bottom.
#![forbid(unsafe_code)]

mod backend;
mod format;
mod layout;
pub mod limits;
mod raster;
mod sampler;
mod state;
pub mod thread;
pub mod tile;
mod topology;
mod vertex;

pub use backend::*;
pub use format::*;
pub use layout::*;
pub use raster::*;
pub use sampler::*;
pub use state::*;
pub use topology::*;
pub use vertex::*;
