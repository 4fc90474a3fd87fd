//! The fixed-point unit of positions and of levels of detail.

/// The steps in a texel, and between two levels.
pub(super) const STEPS: f32 = 256.0;
/// Half a texel, in steps.
pub(super) const HALF: f32 = STEPS / 2.0;
/// The float from which a count of steps is exact in the low bits.
pub(super) const ZERO: f32 = (1 << 23) as f32;
