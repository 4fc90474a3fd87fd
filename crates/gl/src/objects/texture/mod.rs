//! Texture and sampler objects, and the units that they are bound to.
//!
//! A call first finds its [`target::Target`]: the object, and the face and level. Every operation is written on
//! that, so it does not matter whether a binding or a name led to it.

mod buffer;
mod clear;
mod compressed;
mod copy;
mod kind;
mod levels;
mod parameters;
mod query;
mod sample;
mod specify;
mod storage;
mod target;
mod units;

pub use buffer::buffer_texels;
pub use kind::Kind;
pub use levels::Texture;
pub use parameters::{Given, Sampling};
pub use target::face_of;
pub use units::{SavedTextures, TextureUnits};
