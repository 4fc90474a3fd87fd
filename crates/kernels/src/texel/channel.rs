//! One channel of a texel.

use quadrille_ir::{F32, I32};
use quadrille_types::{Channel, Encoding};

use super::component::all_ones;
use super::{shared_exponent, srgb};
use crate::math;

/// The component that a channel of `word` stands for.
pub fn decode<'b>(encoding: Encoding, channel: Channel, word: I32<'b>) -> I32<'b> {
    let bits = channel.bits;
    let float = match encoding {
        Encoding::Uint => return unsigned(word, channel),
        Encoding::Sint => return signed(word, channel),
        Encoding::Float if bits == 32 => return word,
        Encoding::Float if bits == 16 => {
            if channel.first_bit == 0 { word } else { word >> 16 }.half_to_float()
        }
        Encoding::Float => from_unsigned_float(word, channel),
        Encoding::Unorm => unsigned(word, channel).to_float() * (1.0 / all_ones(bits) as f32),
        Encoding::Snorm => (signed(word, channel).to_float() * (1.0 / all_ones(bits - 1) as f32)).max(-1.0),
        Encoding::Srgb => srgb::decode(unsigned(word, channel).to_float()),
        Encoding::SharedExponent => unsigned(word, channel).to_float() * shared_exponent::unit(word),
    };
    float.to_bits()
}

/// The low `bits` bits that stand for a component; the others are zero.
pub fn encode<'b>(encoding: Encoding, bits: u32, component: I32<'b>) -> I32<'b> {
    let (float, mask) = (component.as_float(), all_ones(bits) as i32);
    match encoding {
        Encoding::Uint | Encoding::Sint if bits == 32 => component,
        Encoding::Uint => component.umin(mask),
        Encoding::Sint => component.clamp(!(mask >> 1), mask >> 1) & mask,
        Encoding::Float if bits == 32 => math::canonical_bits(float),
        Encoding::Float if bits == 16 => math::float_to_half(float),
        Encoding::Float => unsigned_float(float, bits - 5),
        Encoding::Unorm => (float.clamp(0.0, 1.0) * mask as f32).round_to_int(),
        Encoding::Snorm => {
            let number = float.is_nan().select(0.0, float).clamp(-1.0, 1.0);
            (number * (mask >> 1) as f32).round_to_int() & mask
        }
        Encoding::Srgb | Encoding::SharedExponent => unreachable!("these texels are encoded whole"),
    }
}

fn unsigned(word: I32<'_>, Channel { first_bit, bits }: Channel) -> I32<'_> {
    match (first_bit, bits) {
        (0, 32) => word,
        (0, _) => word & all_ones(bits) as i32,
        _ if first_bit + bits == 32 => word >> first_bit as i32,
        (8 | 16, 8) => word.shuffle_bytes([first_bit as u8 / 8, 4, 4, 4]),
        _ => (word >> first_bit as i32) & all_ones(bits) as i32,
    }
}

fn signed(word: I32<'_>, Channel { first_bit, bits }: Channel) -> I32<'_> {
    let above = (32 - first_bit - bits) as i32;
    let top = if above == 0 { word } else { word << above };
    if bits == 32 { top } else { top.sshr(32 - bits as i32) }
}

/// The inverse of [`unsigned_float`]. No step makes a denormal float, which is slow on some CPUs.
fn from_unsigned_float(word: I32<'_>, Channel { first_bit, bits }: Channel) -> F32<'_> {
    let up = 28 - (first_bit + bits) as i32;
    let field = if up < 0 { word >> -up } else { word << up } & (all_ones(bits) << (28 - bits)) as i32;
    // The greatest exponent becomes that of a float's infinities, which scaling leaves alone.
    let normal = (field | 224 << 23).as_float() * f32::from_bits((127 - 112) << 23);
    // The second term takes the hidden bit from a denormal, and makes any other number greater.
    normal.min(normal.mul_add(2.0, -MIN_NORMAL))
}

/// A float of five exponent bits and no sign. Finite numbers stay finite.
fn unsigned_float(x: F32<'_>, mantissa_bits: u32) -> I32<'_> {
    let dropped = 23 - mantissa_bits as i32;
    let finite = x.clamp(0.0, greatest_unsigned_float(mantissa_bits));
    // Adding a number whose last place is the result's last place rounds, denormals included.
    let exponent = finite.max(MIN_NORMAL).to_bits() & 0x7f80_0000;
    let rounder = exponent + (dropped << 23);
    let steps = (finite + rounder.as_float()).to_bits() - rounder;
    let number = ((exponent - MIN_NORMAL.to_bits() as i32) >> dropped) + steps;
    let infinity = 31 << mantissa_bits;
    x.is_nan().select(infinity | 1 << (mantissa_bits - 1), x.eq(f32::INFINITY).select(infinity, number))
}

/// Of a float with five exponent bits.
pub(super) const MIN_NORMAL: f32 = 1.0 / 16384.0;

#[inline]
pub(super) fn greatest_unsigned_float(mantissa_bits: u32) -> f32 {
    (65536 - (32768 >> mantissa_bits)) as f32
}
