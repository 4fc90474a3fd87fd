//! What kernels and the host both need to know of a component.

use quadrille_types::Encoding;

/// How one channel of a format is encoded: the sRGB curve leaves alpha alone.
#[inline]
pub fn channel_encoding(encoding: Encoding, component: usize) -> Encoding {
    if encoding == Encoding::Srgb && component == 3 { Encoding::Unorm } else { encoding }
}

/// The word that stands for 1.
#[inline]
pub fn one(integer: bool) -> u32 {
    if integer { 1 } else { 1f32.to_bits() }
}

/// The greatest unsigned number of 1 to 32 bits.
#[inline]
pub const fn all_ones(bits: u32) -> u32 {
    u32::MAX >> (32 - bits)
}
