//! Texture and sampler objects, and the units that they are bound to.
//!
//! A call first finds its [`target::Target`]: the object, and the face and level. Every operation is written on
//! that, so it does not matter whether a binding or a name led to it.

mod blocks;
mod buffer;
mod clear;
mod compressed;
mod copy;
mod copy_image;
mod image_units;
mod kind;
mod levels;
mod named;
mod parameters;
mod query;
mod sample;
mod specify;
mod storage;
mod target;
mod units;
mod view;

pub use buffer::{MAX_TEXELS as MAX_BUFFER_TEXELS, buffer_texels};
pub use copy_image::CopyEnd;
pub use kind::Kind;
pub use levels::Texture;
pub use named::Bindable;
pub use parameters::{Given, Sampling};
pub use target::face_of;
pub use units::{SavedTextures, TextureUnits, Use};
pub use view::Window;
