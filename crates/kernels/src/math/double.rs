//! The built-in functions of doubles that are not the formulas of floats.

use quadrille_ir::{F64, Float, I32};

const EXPONENT_BITS: i32 = 0x7ff0_0000;
const BIAS: i32 = 1023;
/// Multiplying by two to this power makes every denormal normal.
const DENORMAL_SHIFT: i32 = 54;

fn power_of_two(exponent: I32<'_>) -> F64<'_> {
    F64::from_words(exponent.builder().i32(0), (exponent + BIAS) << 20)
}

/// A significand from a half up to one, and its exponent. Both are zero for zero.
pub fn frexp_double(x: F64<'_>) -> (F64<'_>, I32<'_>) {
    let shift: I32 = x.abs().lt(x.number(f64::MIN_POSITIVE)).select(DENORMAL_SHIFT, 0);
    let [low, high] = (x * power_of_two(shift)).words();
    let is_zero = x.eq(x.number(0.0));
    let significand = F64::from_words(low, is_zero.select(high, high & !EXPONENT_BITS | (BIAS - 1) << 20));
    (significand, is_zero.select(0, (high >> 20 & 0x7ff) - (BIAS - 1) - shift))
}

pub fn ldexp_double<'b>(x: F64<'b>, exponent: I32<'b>) -> F64<'b> {
    // No one power of two spans the range. The largest step comes last, so that only it can round.
    let step = |exponent: I32<'b>| exponent.clamp(1 - BIAS, BIAS);
    let last = step(exponent);
    let middle = step(exponent - last);
    [step(exponent - last - middle), middle, last].into_iter().fold(x, |x, step| x * power_of_two(step))
}
