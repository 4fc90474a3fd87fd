//! Between texels in memory and their words, one at a time or as columns.

use quadrille_kernels::texel::host::{Columns, Packing};
use wide::f32x4;

use crate::resource::image::with_size;

/// The texels that are converted together.
pub(super) const RUN: usize = 32;

/// The words of up to `N` texels of `bytes` bytes; the rest are zero.
pub(super) fn columns_of<const N: usize>(texels: &[u8], bytes: usize) -> Columns<N> {
    let mut columns = [[0; N]; 4];
    with_size!(bytes, BYTES => for (i, texel) in (0..N).zip(texels.as_chunks::<BYTES>().0) {
        let mut words = [[0; 4]; 4];
        words.as_flattened_mut()[..BYTES].copy_from_slice(texel);
        (0..BYTES.div_ceil(4)).for_each(|word| columns[word][i] = u32::from_le_bytes(words[word]));
    });
    columns
}

/// The inverse of [`columns_of`].
pub(super) fn put_columns<const N: usize>(columns: &Columns<N>, texels: &mut [u8], bytes: usize) {
    with_size!(bytes, BYTES => for (i, texel) in (0..N).zip(texels.as_chunks_mut::<BYTES>().0) {
        let words = [columns[0][i], columns[1][i], columns[2][i], columns[3][i]].map(u32::to_le_bytes);
        texel.copy_from_slice(&words.as_flattened()[..BYTES]);
    });
}

pub(super) fn words_of(texel: &[u8]) -> [u32; 4] {
    columns_of(texel, texel.len()).map(|[word]| word)
}

pub(super) fn put_words(words: [u32; 4], texel: &mut [u8]) {
    put_columns(&words.map(|word| [word]), texel, texel.len());
}

/// Replaces `colors` with the colours of a row.
pub(super) fn decode_row(packing: &Packing, texels: &[u8], colors: &mut Vec<f32x4>) {
    colors.clear();
    for run in texels.chunks(RUN * packing.bytes) {
        let [red, green, blue, alpha] = packing.decode_columns(&columns_of::<RUN>(run, packing.bytes));
        let color = |i: usize| bytemuck::cast::<_, f32x4>([red[i], green[i], blue[i], alpha[i]]);
        colors.extend((0..RUN.min(run.len() / packing.bytes)).map(color));
    }
}

/// The inverse of [`decode_row`].
pub(super) fn encode_row(packing: &Packing, colors: &[f32x4], texels: &mut [u8]) {
    for (colors, run) in colors.chunks(RUN).zip(texels.chunks_mut(RUN * packing.bytes)) {
        let components = columns_of::<RUN>(bytemuck::cast_slice(colors), size_of::<f32x4>());
        put_columns(&packing.encode_columns(&components), run, packing.bytes);
    }
}
