//! Conversions between floats, integers, half floats and bits.

use quadrille_ir::{F32, I32};

const TWO_TO_31: f32 = 2147483648.0;
const INFINITY_BITS: i32 = 0x7f80_0000;

/// The bits of a float, with one pattern for every NaN.
pub fn canonical_bits(x: F32<'_>) -> I32<'_> {
    x.is_nan().select(0x7fc0_0000, x.to_bits())
}

/// Converts towards zero. A negative number gives the bits of the signed integer.
pub fn float_to_uint(x: F32<'_>) -> I32<'_> {
    x.ge(TWO_TO_31).select((x - TWO_TO_31).to_int() ^ i32::MIN, x.to_int())
}

/// The half in the low 16 bits; the others are ignored.
pub fn half_to_float(half: I32<'_>) -> F32<'_> {
    half.half_to_float()
}

/// To the nearest half, ties to even, in the low 16 bits; the others are zero.
pub fn float_to_half(x: F32<'_>) -> I32<'_> {
    x.is_nan().select(0x7e00, x.to_half())
}

/// A significand from a half up to one, and its exponent. Both are zero for zero and for denormals.
pub fn frexp(x: F32<'_>) -> (F32<'_>, I32<'_>) {
    let bits = canonical_bits(x);
    let exponent = bits >> 23 & 0xff;
    let is_zero = exponent.eq(0);
    let significand = is_zero.select(bits & i32::MIN, bits & !INFINITY_BITS | 126 << 23);
    (significand.as_float(), is_zero.select(0, exponent - 126))
}

pub fn ldexp<'b>(x: F32<'b>, exponent: I32<'b>) -> F32<'b> {
    let power = |exponent: I32<'b>| ((exponent + 127) << 23).as_float();
    let exponent = exponent.clamp(-252, 254);
    let half = exponent.sshr(1);
    x * power(half) * power(exponent - half)
}
