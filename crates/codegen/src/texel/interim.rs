//! Plain expansions of operations that the IR and `math` do not have yet.

use quadrille_ir::{F32, I32, Memory, Ptr};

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

pub trait Loads<'b> {
    fn footprint(self, pitch: I32<'b>, position: I32<'b>, split: bool) -> [I32<'b>; 4];
    fn table<const N: usize>(self, index: I32<'b>, per_quad: bool) -> [F32<'b>; N];
}

impl<'b> Loads<'b> for Ptr<'b> {
    fn footprint(self, pitch: I32<'b>, position: I32<'b>, split: bool) -> [I32<'b>; 4] {
        let offsets = position.dot16(pitch << 16 | 1) << 2;
        let [[a, b], [c, d]] = [self, self + (pitch << 2)].map(|row| {
            let [l, r]: [I32; 2] = row.gather_words(offsets, Memory::Fixed);
            if split { [l & 0xffff | r << 16, l >> 16 | r & !0xffff] } else { [l, r] }
        });
        [a, b, c, d]
    }

    fn table<const N: usize>(self, index: I32<'b>, per_quad: bool) -> [F32<'b>; N] {
        let index = if per_quad { index.swizzle_quads([0; 4]) } else { index };
        std::array::from_fn(|i| (self + 64 * i).gather(index << 2, Memory::Fixed))
    }
}
