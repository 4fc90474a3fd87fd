//! The circular functions and their inverses.

use std::f32::consts::{FRAC_1_PI, FRAC_PI_2, PI};

use quadrille_ir::{F32, I32};

use super::{ROUNDER, clamp_number, polynomial, with_sign_of};

/// What [`PI`] leaves out of π.
const PI_REST: f32 = (std::f64::consts::PI - PI as f64) as f32;

/// `(sin(x) - x) / x³` in `x²`, up to π/2.
const SIN: [f32; 4] = [-0.16666657, 0.008333009, -0.00019806014, 2.59875e-6];
/// `cos(x)` in `x²`, up to π/2.
const COS: [f32; 5] = [1.0, -0.4999993, 0.04166396, -0.0013855661, 2.3187615e-5];
/// `atan(x) / x` in `x²`, up to 1.
const ATAN: [f32; 6] = [1.0, -0.333089, 0.19618303, -0.12251479, 0.058769975, -0.013954979];
/// `acos(x) / sqrt(1 - x)` from 0 to 1.
const ACOS: [f32; 6] = [FRAC_PI_2, -0.21453837, 0.08803058, -0.045324787, 0.019725587, -0.0044771014];

/// The angle less its nearest multiple of π, and a sign bit that is set if that multiple is odd.
/// Past 2^22 half turns the rest is no longer small.
fn reduce(x: F32<'_>) -> (F32<'_>, I32<'_>) {
    let rounded = x.mul_add(FRAC_1_PI, ROUNDER);
    let half_turns = rounded - ROUNDER;
    (half_turns.mul_add(-PI_REST, half_turns.mul_add(-PI, x)), rounded.to_bits() << 31)
}

fn reduced_sin(x: F32<'_>) -> F32<'_> {
    let square = x * x;
    (x * square).mul_add(polynomial(square, &SIN), x)
}

pub fn sin(x: F32<'_>) -> F32<'_> {
    let (rest, sign) = reduce(x);
    (clamp_number(reduced_sin(rest), -1.0, 1.0).to_bits() ^ sign).as_float()
}

pub fn cos(x: F32<'_>) -> F32<'_> {
    let (rest, sign) = reduce(x);
    // Bounding the square at 9 keeps the polynomial within -1 to 1 for any angle.
    let square = x.builder().f32(9.0).min(rest * rest);
    (polynomial(square, &COS).to_bits() ^ sign).as_float()
}

pub fn tan(x: F32<'_>) -> F32<'_> {
    let rest = clamp_number(reduce(x).0, -3.0, 3.0);
    reduced_sin(rest) / reduced_sin(FRAC_PI_2 - rest.abs() + 0.5 * PI_REST)
}

fn acos_of_size(x: F32<'_>) -> F32<'_> {
    (1.0 - x.abs()).sqrt() * polynomial(x.abs(), &ACOS)
}

pub fn acos(x: F32<'_>) -> F32<'_> {
    let angle = acos_of_size(x);
    x.lt(0.0).select(PI - angle, angle)
}

pub fn asin(x: F32<'_>) -> F32<'_> {
    with_sign_of(FRAC_PI_2 - acos_of_size(x), x)
}

/// The angle of a point in the first quadrant; zero at the origin.
fn first_quadrant<'b>(y: F32<'b>, x: F32<'b>) -> F32<'b> {
    let slope = x.min(y) / y.max(x).max(f32::MIN_POSITIVE);
    let angle = slope * polynomial(slope * slope, &ATAN);
    y.gt(x).select(FRAC_PI_2 - angle, angle)
}

pub fn atan(x: F32<'_>) -> F32<'_> {
    with_sign_of(first_quadrant(x.abs(), x.builder().f32(1.0)), x)
}

pub fn atan2<'b>(y: F32<'b>, x: F32<'b>) -> F32<'b> {
    let angle = first_quadrant(y.abs(), x.abs());
    with_sign_of(x.lt(0.0).select(PI - angle, angle), y)
}
