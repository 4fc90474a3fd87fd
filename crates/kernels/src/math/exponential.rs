//! Powers, logarithms and the hyperbolic functions.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use quadrille_ir::F32;

use super::{ROUNDER, clamp_number, polynomial, with_sign_of};

/// `2^x` from 0 to 1.
const EXP2: [f32; 6] = [1.0, 0.6931513, 0.2401646, 0.055799514, 0.009017481, 0.0018669525];
/// `log2(1 + x) / x` where `1 + x` is within a factor of √2 of 1.
const LOG2: [f32; 8] =
    [1.4426948, -0.7213571, 0.4809389, -0.3600882, 0.28671625, -0.25006726, 0.23684211, -0.14569852];

/// `2^x`, which is exact for whole numbers. Denormal results become zero.
pub fn exp2(x: F32<'_>) -> F32<'_> {
    let x = clamp_number(x, -127.0, 128.0);
    let whole = x.floor();
    let scale = (whole + (ROUNDER + 127.0)).to_bits() << 23;
    polynomial(x - whole, &EXP2) * scale.as_float()
}

pub fn exp(x: F32<'_>) -> F32<'_> {
    exp2(x * LOG2_E)
}

/// [`log2`] of a positive, normal number. Zero gives -127 and infinity 128; `x` must not be NaN.
pub fn log2_normal(x: F32<'_>) -> F32<'_> {
    let start = FRAC_1_SQRT_2.to_bits() as i32;
    let bits = x.to_bits() - start;
    let rest = ((bits & 0x7f_ffff) + start).as_float() - 1.0;
    rest.mul_add(polynomial(rest, &LOG2), bits.sshr(23).to_float())
}

/// The binary logarithm, which is exact for powers of two. A denormal counts as zero.
pub fn log2(x: F32<'_>) -> F32<'_> {
    let below_normal = x.lt(0.0).select(f32::NAN, f32::NEG_INFINITY);
    x.lt(f32::MIN_POSITIVE).select(below_normal, log2_normal(x).max(far_below(x)))
}

/// A value below every finite logarithm if `x` is finite, and otherwise infinite or NaN as `x` is.
fn far_below(x: F32<'_>) -> F32<'_> {
    x - f32::MAX
}

pub fn log(x: F32<'_>) -> F32<'_> {
    log2(x) * LN_2
}

/// `pow(0, 0)` is 1. A negative `x` counts as zero, unless `y` is a small whole constant.
pub fn pow<'b>(x: F32<'b>, y: F32<'b>) -> F32<'b> {
    y.as_const().and_then(|y| constant_power(x, y)).unwrap_or_else(|| {
        let far_below = far_below(x);
        exp2(y * x.lt(f32::MIN_POSITIVE).select(far_below, log2_normal(x).max(far_below)))
    })
}

/// Up to this constant exponent, repeated squaring is both shorter and more accurate than `exp2` and
/// `log2`.
const MAX_SQUARED_POWER: f32 = 256.0;

fn constant_power(x: F32<'_>, y: f32) -> Option<F32<'_>> {
    let halves = (2.0 * y.abs()) as u32;
    if y.abs() > MAX_SQUARED_POWER || halves as f32 != 2.0 * y.abs() {
        return None;
    }
    let (mut whole, has_root) = (halves / 2, halves % 2 == 1);
    let mut square = if has_root { x.max(0.0) } else { x };
    if whole >= 8 {
        // High powers of ordinary numbers would be denormal, which is slow.
        square = square.abs().lt(libm::exp2f(-126.0 / y.abs())).select(0.0, square);
    }
    let mut product = has_root.then(|| square.sqrt());
    while whole > 0 {
        if whole % 2 == 1 {
            product = Some(product.map_or(square, |product| product * square));
        }
        square *= square;
        whole /= 2;
    }
    let product = product.unwrap_or(x.builder().f32(1.0));
    Some(if y < 0.0 { 1.0 / product } else { product })
}

/// Below this size the odd functions use their series, as their formulas cancel.
const SMALL: f32 = 0.125;

fn odd<'b>(x: F32<'b>, series: [f32; 3], of_size: F32<'b>) -> F32<'b> {
    x.abs().lt(SMALL).select(x * polynomial(x * x, &series), with_sign_of(of_size, x))
}

/// Half of `e^|x|`, and a quarter of its reciprocal.
fn half_powers(x: F32<'_>) -> (F32<'_>, F32<'_>) {
    let rising = 0.5 * exp(x.abs());
    (rising, 0.25 / rising)
}

pub fn sinh(x: F32<'_>) -> F32<'_> {
    let (rising, falling) = half_powers(x);
    odd(x, [1.0, 1.0 / 6.0, 1.0 / 120.0], rising - falling)
}

pub fn cosh(x: F32<'_>) -> F32<'_> {
    let (rising, falling) = half_powers(x);
    rising + falling
}

pub fn tanh(x: F32<'_>) -> F32<'_> {
    odd(x, [1.0, -1.0 / 3.0, 0.1325], 1.0 - 2.0 / (exp2(x.abs() * (2.0 * LOG2_E)) + 1.0))
}

pub fn asinh(x: F32<'_>) -> F32<'_> {
    odd(x, [1.0, -1.0 / 6.0, 0.0743], log(x.abs() + x.mul_add(x, 1.0).sqrt()))
}

pub fn acosh(x: F32<'_>) -> F32<'_> {
    log(x + x.mul_add(x, -1.0).sqrt())
}

pub fn atanh(x: F32<'_>) -> F32<'_> {
    odd(x, [1.0, 1.0 / 3.0, 0.2022], log2((1.0 + x.abs()) / (1.0 - x.abs())) * (0.5 * LN_2))
}
