//! Plain expansions of operations that the IR and `math` do not have yet.

use quadrille_ir::{F32, I32};

pub fn canonical_bits(x: F32<'_>) -> I32<'_> {
    x.is_nan().select(0x7fc0_0000, x.to_bits())
}

pub fn half_to_float(half: I32<'_>) -> F32<'_> {
    let size = (half & 0x7fff) << 13;
    let size: I32 =
        size.ge(0x0f80_0000).select(size | 0x7f80_0000, (size.as_float() * 5.192297e33).to_bits());
    (size | (half & 0x8000) << 16).as_float()
}

pub fn float_to_half(x: F32<'_>) -> I32<'_> {
    let size: F32 = x.abs().ge(65520.0).select(f32::INFINITY, x.abs());
    super::channel::encode(quadrille_types::Encoding::Float, 15, size.to_bits())
        | x.is_nan().select::<I32>(0, x.to_bits() >> 16 & 0x8000)
}
