//! The run-time code of GLSL's built-in functions, one component at a time.
//!
//! The polynomials are minimax fits on the stated intervals; `docs/accuracy.md` has the measured errors.
//! No result depends on the sign or payload of a NaN, which differ between CPUs.

mod convert;
mod double;
mod exponential;
mod integer;
mod trigonometric;

pub use convert::{canonical_bits, float_to_half, float_to_uint, frexp, half_to_float, ldexp};
pub use double::{frexp_double, ldexp_double};
pub use exponential::{acosh, asinh, atanh, cosh, exp, exp2, log, log2, log2_normal, pow, sinh, tanh};
pub use integer::{
    bit_count, bitfield_extract, bitfield_insert, bitfield_reverse, divide_signed, divide_unsigned, find_lsb,
    find_msb, multiply_high,
};
use quadrille_ir::F32;
pub use trigonometric::{acos, asin, atan, atan2, cos, sin, tan};

const SIGN_BIT: i32 = i32::MIN;

/// Added to a number below 2^22, this rounds it to a whole one, which the sum's low bits then hold.
const ROUNDER: f32 = 12582912.0;

/// The coefficients start with the constant term.
fn polynomial<'b>(x: F32<'b>, coefficients: &[f32]) -> F32<'b> {
    let terms = coefficients.iter().rev().map(|&coefficient| x.builder().f32(coefficient));
    terms.reduce(|sum, coefficient| sum.mul_add(x, coefficient)).expect("a polynomial has a term")
}

/// Like [`F32::clamp`], but NaN stays NaN.
fn clamp_number(x: F32<'_>, low: f32, high: f32) -> F32<'_> {
    x.builder().f32(high).min(x.builder().f32(low).max(x))
}

/// Negates `size` where `x` is negative. `size` must be NaN where `x` is.
fn with_sign_of<'b>(size: F32<'b>, x: F32<'b>) -> F32<'b> {
    (size.to_bits() ^ x.to_bits() & SIGN_BIT).as_float()
}
