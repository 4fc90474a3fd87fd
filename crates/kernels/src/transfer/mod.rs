//! The kernels that move texels without drawing: conversions, and the mipmaps of volumes.
//!
//! They give the bits that [`crate::texel::host`] gives, so the runtime compiles one only when it will pay.

mod convert;
mod groups;
mod volume;

pub use convert::{ConvertArgs, ConvertKey, convert_kernel};
pub use volume::{VolumeArgs, volume_kernel, volume_step};
