//! Stores the tiles of a target that is too large for the caches.
//!
//! An ordinary store first reads its cache line from memory. One that goes round the caches does not, which
//! halves the time that such a target takes.

use quadrille_types::tile;

use crate::resource::image::tiles::{Shape, Words, repeat};
use crate::resource::memory::Line;

/// A smaller target may still be in a cache when it is next drawn to or sampled.
const MIN_BYTES: usize = 16 << 20;
const BAND: usize = tile::BLOCK_SIZE as usize;
/// Those of a tile's row in the widest format.
const ROW_LINES: usize = tile::SIZE as usize * size_of::<Words>() / size_of::<Line>();

/// Whether it pays for a target of `bytes` bytes, and these rows of one of its tiles are whole cache lines.
pub(super) fn suits(bytes: usize, rows: &[&mut [u8]]) -> bool {
    let is_whole = |row: &&mut [u8]| (row.as_ptr().addr() | row.len()).is_multiple_of(size_of::<Line>());
    cfg!(target_arch = "x86_64") && bytes >= MIN_BYTES && rows.iter().all(is_whole)
}

/// Like [`Shape::store_tile`], for a tile that may be one texel throughout.
pub(super) fn store_tile(shape: Shape, tile: Result<&[Line], Words>, rows: &mut [&mut [u8]]) {
    let length = rows.first().map_or(0, |row| row.len());
    let mut band = [[Line::default(); ROW_LINES]; BAND];
    let mut band = band.each_mut().map(|row| &mut bytemuck::cast_slice_mut::<_, u8>(row)[..length]);
    if let Err(texel) = tile {
        band.iter_mut().for_each(|row| repeat(texel, shape.format.bytes(), row));
    }
    for (index, rows) in rows.chunks_mut(BAND).enumerate() {
        if let Ok(lines) = tile {
            shape.store_tile(&lines[index * tile::BLOCKS_ACROSS as usize * shape.block_lines()..], &mut band);
        }
        rows.iter_mut().zip(&band).for_each(|(row, texels)| copy(texels, row));
    }
    // SAFETY: every x86-64 has SSE. No row has been touched since its copy.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_sfence()
    };
}

/// Both are whole cache lines. A fence must follow before `to` is used again.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn copy(from: &[u8], to: &mut [u8]) {
    use std::arch::x86_64::{__m128i, _mm_stream_si128};
    for (to, &from) in bytemuck::cast_slice_mut::<_, __m128i>(to).iter_mut().zip(bytemuck::cast_slice(from)) {
        // SAFETY: every x86-64 has SSE2, and a reference is aligned and valid.
        unsafe { _mm_stream_si128(to, from) }
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn copy(from: &[u8], to: &mut [u8]) {
    to.copy_from_slice(from);
}

#[test]
fn streamed_tiles_have_the_bytes_of_stored_ones() {
    use quadrille_types::Format::*;
    for format in [R8, Rgb565, Depth24, Rgba16Float, Rgba32Float] {
        let (shape, pitch) = (Shape { format, samples: 1 }, tile::SIZE as usize * format.bytes());
        let texels: Vec<u8> = (0..10 * pitch).map(|i| (i % 251) as u8).collect();
        let mut lines = vec![Line::default(); shape.tile_lines()];
        shape.load_tile(&mut lines, &texels.chunks(pitch).collect::<Vec<_>>());
        let mut memory = vec![Line::default(); texels.len() / size_of::<Line>()];
        for (tile, expected) in
            [(Ok(&lines[..]), texels.clone()), (Err([0x0707_0707; 4]), vec![7; texels.len()])]
        {
            let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut memory);
            store_tile(shape, tile, &mut bytes.chunks_mut(pitch).collect::<Vec<_>>());
            assert!(*bytes == expected, "{format:?}");
        }
    }
}
