//! Between floats, integers, halves and bits.

use quadrille_ir::{F32, I32};

const TWO_TO_31: f32 = 2147483648.0;
const INFINITY_BITS: i32 = 0x7f80_0000;

/// The bits of a float, with one pattern for every NaN.
pub fn canonical_bits(x: F32<'_>) -> I32<'_> {
    x.is_nan().select(0x7fc0_0000, x.to_bits())
}

/// Correctly rounded.
pub fn uint_to_float(x: I32<'_>) -> F32<'_> {
    (x >> 16).to_float().mul_add(65536.0, (x & 0xffff).to_float())
}

/// Towards zero. A negative number gives the bits of the signed integer.
pub fn float_to_uint(x: F32<'_>) -> I32<'_> {
    x.ge(TWO_TO_31).select((x - TWO_TO_31).to_int() ^ i32::MIN, x.to_int())
}

/// The half in the low 16 bits; the others are ignored.
pub fn half_to_float(half: I32<'_>) -> F32<'_> {
    let size = (half & 0x7fff) << 13;
    // A denormal half is the difference of two normal floats, so no slow denormal float is made.
    let least_normal = 113 << 23;
    let denormal = (size + least_normal).as_float() - f32::from_bits(least_normal as u32);
    let normal = size + size.ge(31 << 23).select(224 << 23, 112 << 23);
    (size.lt(1 << 23).select(denormal.to_bits(), normal) | (half & 0x8000) << 16).as_float()
}

/// To the nearest half, ties to even, in the low 16 bits; the others are zero.
pub fn float_to_half(x: F32<'_>) -> I32<'_> {
    let least_normal = 113 << 23;
    let size = x.abs().min(65536.0);
    // Adding a number whose last place is that of the half rounds, denormals included.
    let exponent = (size.to_bits() & INFINITY_BITS).max(least_normal);
    let rounder = exponent + (13 << 23);
    let steps = (size + rounder.as_float()).to_bits() - rounder;
    let half = (((exponent - least_normal) >> 13) + steps) | x.to_bits() >> 16 & 0x8000;
    x.is_nan().select(0x7e00, half)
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
