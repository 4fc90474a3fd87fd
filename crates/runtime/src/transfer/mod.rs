//! Moving texels without drawing: uploads, read-backs, copies, blits and mipmaps.
//!
//! Images and clients' memory are both read as a [`rows::Source`] and written as a [`rows::Sink`],
//! row by row and on all cores when large.

mod average;
mod blit;
mod borders;
mod client;
mod columns;
mod compressed;
mod convert;
mod copy;
mod discard;
#[cfg(test)]
mod fast_path_tests;
mod kernels;
mod mipmap;
mod pixels;
mod region;
mod resample;
mod resolve;
mod rows;
#[cfg(test)]
mod tests;
mod untile;

pub use blit::{Blit, BlitSide};
pub(crate) use borders::{after_draws, after_stores};
pub use compressed::CompressedFormat;
pub(crate) use kernels::TransferKernels;
pub use pixels::{BitFields, ComponentType, Components, PixelFormat, PixelLayout};
use quadrille_jit::FloatMode;
use quadrille_kernels::texel::host::Packing;
use quadrille_types::{Color, Format};
pub use region::Region;

/// The words that drawing a colour stores.
pub fn encode_color(format: Format, color: Color) -> [u32; 4] {
    let _mode = FloatMode::enter();
    Packing::from(format).encode(match color {
        Color::Float(color) => color.map(f32::to_bits),
        Color::Sint(color) => color.map(i32::cast_unsigned),
        Color::Uint(color) => color,
    })
}

/// The word that drawing a depth stores.
pub fn encode_depth(format: Format, depth: f32) -> u32 {
    encode_color(format, Color::Float([depth; 4]))[0]
}
