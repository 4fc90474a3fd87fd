//! Three 9-bit mantissas under one exponent: "Encoding of Special Internal Formats" in OpenGL ES 3.0.

use quadrille_ir::{F32, I32};

const GREATEST: f32 = 65408.0;
/// The least number that still sets the exponent.
const LEAST: f32 = 1.0 / 65536.0;
/// The biased float exponent of a mantissa's last place when the shared exponent is 0.
const UNIT_EXPONENT: i32 = 127 - 15 - 9;
/// Half of a mantissa's last place, in the bits of the greatest component.
const HALF_PLACE: i32 = 1 << 14;

/// What a mantissa of 1 stands for.
pub fn unit(word: I32<'_>) -> F32<'_> {
    (((word >> 27) + UNIT_EXPONENT) << 23).as_float()
}

pub fn encode(color: [F32<'_>; 3]) -> I32<'_> {
    let [red, green, blue] = color.map(|x| x.clamp(0.0, GREATEST));
    let greatest = red.max(green).max(blue).max(LEAST);
    let unit_exponent = ((greatest.to_bits() + HALF_PLACE) >> 23) - 8;
    let scale = ((254 - unit_exponent) << 23).as_float();
    let [red, green, blue] = [red, green, blue].map(|x| (x * scale + 0.5).to_int());
    red | green << 9 | blue << 18 | (unit_exponent - UNIT_EXPONENT) << 27
}

#[inline]
pub fn unit_on_host(word: u32) -> f32 {
    f32::from_bits(((word >> 27) + UNIT_EXPONENT as u32) << 23)
}

#[inline]
pub fn encode_on_host(color: [f32; 3]) -> u32 {
    let [red, green, blue] = color.map(|x| super::scalar::clamp(x, 0.0, GREATEST));
    let greatest = red.max(green).max(blue).max(LEAST);
    let unit_exponent = ((greatest.to_bits() + HALF_PLACE as u32) >> 23) - 8;
    let scale = f32::from_bits((254 - unit_exponent) << 23);
    let [red, green, blue] = [red, green, blue].map(|x| (x * scale + 0.5) as u32);
    red | green << 9 | blue << 18 | (unit_exponent - UNIT_EXPONENT as u32) << 27
}
