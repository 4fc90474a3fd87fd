//! The conversions of the parent module for one texel at a time, with the same results.
//! Like kernels, they need a [`crate::backend::FloatMode`].

use std::sync::LazyLock;

use half::f16;
use quadrille_types::{Channel, Encoding, Format};

use super::channel::{LEAST_NORMAL, greatest_unsigned_float};
use super::{all_ones, channel_encoding, one, shared_exponent, srgb};

/// Where a texel in memory keeps each component. It describes images and clients' pixels alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    pub encoding: Encoding,
    pub bytes: usize,
    /// Components that share a channel all read it, and the first of them is written to it.
    pub channels: [Option<Channel>; 4],
    /// Whether floats are clamped to 0..=1 when they are written, as depths are.
    pub clamped: bool,
}

impl From<Format> for Packing {
    fn from(format: Format) -> Packing {
        Packing {
            encoding: format.encoding(),
            bytes: format.bytes(),
            channels: std::array::from_fn(|i| format.channels().get(i).copied()),
            clamped: format == Format::Depth32Float,
        }
    }
}

impl Packing {
    pub fn is_integer(&self) -> bool {
        matches!(self.encoding, Encoding::Uint | Encoding::Sint)
    }

    /// See [`super::decode`].
    #[inline]
    pub fn decode(&self, words: [u32; 4]) -> [u32; 4] {
        let mut components = [0, 0, 0, one(self.is_integer())];
        for (i, channel) in self.channels.into_iter().enumerate() {
            let Some(Channel { first_bit, bits }) = channel else { continue };
            let word = words[first_bit as usize / 32];
            let field = (word >> (first_bit % 32)) & all_ones(bits);
            components[i] = decode_channel(channel_encoding(self.encoding, i), bits, field, word);
        }
        components
    }

    /// See [`super::encode`].
    #[inline]
    pub fn encode(&self, mut components: [u32; 4]) -> [u32; 4] {
        if self.encoding == Encoding::SharedExponent {
            let color = [0, 1, 2].map(|i| f32::from_bits(components[i]));
            return [shared_exponent::encode_on_host(color), 0, 0, 0];
        }
        if self.clamped {
            components[0] = clamp(f32::from_bits(components[0]), 0.0, 1.0).to_bits();
        }
        let mut words = [0; 4];
        for (i, channel) in self.channels.into_iter().enumerate() {
            let Some(Channel { first_bit, bits }) = channel else { continue };
            if i == 0 || channel != self.channels[0] {
                let field = encode_channel(channel_encoding(self.encoding, i), bits, components[i]);
                words[first_bit as usize / 32] |= field << (first_bit % 32);
            }
        }
        words
    }
}

/// The linear value of each sRGB byte.
pub static SRGB_TO_LINEAR: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| srgb::decode_on_host(byte as f32)));

#[inline]
fn decode_channel(encoding: Encoding, bits: u32, field: u32, word: u32) -> u32 {
    let signed = (field << (32 - bits)).cast_signed() >> (32 - bits);
    let float = match encoding {
        Encoding::Uint => return field,
        Encoding::Sint => return signed.cast_unsigned(),
        Encoding::Float if bits == 32 => return field,
        Encoding::Float => f16::from_bits((field << 15u32.saturating_sub(bits)) as u16).to_f32(),
        Encoding::Unorm => field as f32 * (1.0 / all_ones(bits) as f32),
        Encoding::Snorm => (signed as f32 * (1.0 / all_ones(bits - 1) as f32)).max(-1.0),
        Encoding::Srgb => SRGB_TO_LINEAR[field as usize],
        Encoding::SharedExponent => field as f32 * shared_exponent::unit_on_host(word),
    };
    float.to_bits()
}

#[inline]
fn encode_channel(encoding: Encoding, bits: u32, component: u32) -> u32 {
    let (float, mask) = (f32::from_bits(component), all_ones(bits));
    let greatest_signed = (mask >> 1).cast_signed();
    match encoding {
        Encoding::Uint => component.min(mask),
        Encoding::Sint => component.cast_signed().clamp(!greatest_signed, greatest_signed) as u32 & mask,
        Encoding::Float if float.is_nan() => match bits {
            32 => 0x7fc0_0000,
            _ => 0x7e00 >> 15u32.saturating_sub(bits),
        },
        Encoding::Float if bits == 32 => component,
        Encoding::Float if bits == 16 => f16::from_f32(float).to_bits().into(),
        Encoding::Float => unsigned_float(float, bits - 5),
        Encoding::Unorm => round(clamp(float, 0.0, 1.0) * mask as f32) as u32,
        Encoding::Snorm if float.is_nan() => 0,
        Encoding::Snorm => round(clamp(float, -1.0, 1.0) * greatest_signed as f32) as i32 as u32 & mask,
        Encoding::Srgb => srgb::encode_on_host(float),
        Encoding::SharedExponent => unreachable!("these texels are encoded whole"),
    }
}

fn unsigned_float(x: f32, mantissa_bits: u32) -> u32 {
    if x == f32::INFINITY {
        return 31 << mantissa_bits;
    }
    let dropped = 23 - mantissa_bits;
    let finite = clamp(x, 0.0, greatest_unsigned_float(mantissa_bits));
    let exponent = finite.max(LEAST_NORMAL).to_bits() & 0x7f80_0000;
    let rounder = exponent + (dropped << 23);
    let steps = (finite + f32::from_bits(rounder)).to_bits() - rounder;
    ((exponent - LEAST_NORMAL.to_bits()) >> dropped) + steps
}

/// As the IR clamps: `low` for NaN.
#[inline]
pub(super) fn clamp(x: f32, low: f32, high: f32) -> f32 {
    let x = if x > low { x } else { low };
    if x < high { x } else { high }
}

/// To the nearest integer, ties to even, without the library call that baseline x86-64 would make.
#[inline]
pub(super) fn round(x: f32) -> f64 {
    const ROUNDER: f64 = (3u64 << 51) as f64;
    (f64::from(x) + ROUNDER) - ROUNDER
}
