//! The mean of four texels: for resolving samples, and for halving a level.

use quadrille_kernels::texel::host::{Columns, Packing};
use quadrille_types::{Encoding, Format};
use wide::u16x8;

/// Whether each byte of a texel is a linear fraction of its own.
pub(super) fn is_bytewise(format: Format) -> bool {
    format.encoding() == Encoding::Unorm && format.channels().iter().all(|channel| channel.bits == 8)
}

/// The mean of each byte of four vectors, rounded half up.
#[inline(always)]
pub(super) fn average_bytes([a, b, c, d]: [u16x8; 4]) -> u16x8 {
    let two = u16x8::splat(2);
    let high = (a >> 8u32) + (b >> 8u32) + (c >> 8u32) + (d >> 8u32);
    let low = a + b + c + d - (high << 8u32);
    ((low + two) >> 2u32) | (((high + two) >> 2u32) << 8u32)
}

/// The mean of each texel of four columns.
pub(super) fn average_columns<const N: usize>(packing: &Packing, samples: &[Columns<N>; 4]) -> Columns<N> {
    let [mut a, b, c, d] = samples.each_ref().map(|words| packing.decode_columns(words));
    let quarter = |component: &u32| f32::from_bits(*component) * 0.25;
    let others = b.as_flattened().iter().zip(c.as_flattened()).zip(d.as_flattened());
    for (a, ((b, c), d)) in a.as_flattened_mut().iter_mut().zip(others) {
        *a = ((quarter(a) + quarter(b)) + (quarter(c) + quarter(d))).to_bits();
    }
    packing.encode_columns(&a)
}
