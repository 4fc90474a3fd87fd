//! The sRGB curve for 8-bit channels, as minimax polynomials that are exact at 0 and 1.

use quadrille_ir::{F32, I32};

/// The last byte on the straight part of the curve, and its slope.
const LAST_STRAIGHT_BYTE: f32 = 10.0;
const STEP: f32 = 1.0 / (255.0 * 12.92);
/// The linear value where the straight part ends.
const KNEE: f32 = 0.003_130_8;

/// In the byte, highest power first; within 0.004 of a step between bytes.
const TO_LINEAR: [f32; 7] =
    [-2.957281e-16, 2.843213e-13, -1.2403811e-10, 4.608696e-8, 7.686487e-6, 1.3466741e-4, 8.7676e-4];
/// In the fourth root of the linear value, highest power first; within 0.01 of a byte.
const TO_BYTE: [f32; 5] = [20.011005, -83.904076, 284.975, 50.4423, -16.52423];

fn polynomial<'b>(x: F32<'b>, terms: &[f32]) -> F32<'b> {
    terms[1..].iter().fold(x.builder().f32(terms[0]), |sum, &term| sum.mul_add(x, term))
}

/// Rounding each step twice gives what a fused multiply-add gives, for every argument that the
/// two curves take, and needs no library call.
#[inline]
fn polynomial_on_host(x: f32, terms: &[f32]) -> f32 {
    terms[1..].iter().fold(terms[0], |sum, &term| (f64::from(sum) * f64::from(x) + f64::from(term)) as f32)
}

pub fn decode(byte: F32<'_>) -> F32<'_> {
    byte.le(LAST_STRAIGHT_BYTE).select(byte * STEP, polynomial(byte, &TO_LINEAR))
}

pub fn encode(linear: F32<'_>) -> I32<'_> {
    let linear = linear.clamp(0.0, 1.0);
    let curved = polynomial(linear.sqrt().sqrt(), &TO_BYTE);
    linear.le(KNEE).select(linear * (1.0 / STEP), curved).round_to_int()
}

pub fn decode_on_host(byte: f32) -> f32 {
    if byte <= LAST_STRAIGHT_BYTE { byte * STEP } else { polynomial_on_host(byte, &TO_LINEAR) }
}

#[inline]
pub fn encode_on_host(linear: f32) -> u32 {
    let linear = super::scalar::clamp(linear, 0.0, 1.0);
    let curved = polynomial_on_host(linear.sqrt().sqrt(), &TO_BYTE);
    super::scalar::round(if linear <= KNEE { linear * (1.0 / STEP) } else { curved })
}

#[test]
fn the_hosts_two_roundings_match_a_fused_one() {
    // Every fourth root of the curved part.
    for x in (0.23f32.to_bits()..=1f32.to_bits()).map(f32::from_bits) {
        let fused = TO_BYTE[1..].iter().fold(TO_BYTE[0], |sum, &term| sum.mul_add(x, term));
        assert_eq!(polynomial_on_host(x, &TO_BYTE), fused, "at {x}");
    }
}
