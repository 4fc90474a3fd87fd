//! The IR's clamping and rounding, on the host.

/// As the IR clamps: `low` for NaN.
#[inline]
pub fn clamp(x: f32, low: f32, high: f32) -> f32 {
    let x = if x > low { x } else { low };
    if x < high { x } else { high }
}

/// A number below 2^22 to the nearest integer, ties to even, without the library call that baseline
/// x86-64 would make.
#[inline]
pub fn round(x: f32) -> u32 {
    const ROUNDER: f32 = (3 << 22) as f32;
    (x + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits())
}
