//! Resolving samples, and copying in the order of tiles.

use quadrille_kernels::texel::host::Packing;
use quadrille_types::{Aspect, Format, Rect, tile};
use wide::u16x8;

use super::average::{average_bytes, average_columns, is_bytewise};
use super::rows::share;
use crate::resource::image::tiles::{Shape, TileMut, TilePart, Tiles};
use crate::resource::memory::Line;
use crate::schedule::jobs::Pool;

/// Fills `out` with blocks of one sample from blocks of four: their mean, or for integers, depth
/// and stencil the first.
pub(super) fn resolve(format: Format, lines: &[Line], out: &mut [Line]) {
    if is_bytewise(format) {
        let blocks: &[[[u16x8; 4]; 4]] = bytemuck::cast_slice(lines.as_chunks::<4>().0);
        for (out, [a, b, c, d]) in bytemuck::cast_slice_mut::<_, [u16x8; 4]>(out).iter_mut().zip(blocks) {
            let changes = |i: usize| (a[i] ^ b[i]) | (a[i] ^ c[i]) | (a[i] ^ d[i]);
            let mean = |i: usize| average_bytes([a[i], b[i], c[i], d[i]]);
            let has_edge = changes(0) | changes(1) | changes(2) | changes(3) != u16x8::ZERO;
            *out = if has_edge { [mean(0), mean(1), mean(2), mean(3)] } else { *a };
        }
        return;
    }
    let (words, averages) = (format.words(), !format.is_integer() && format.aspect() == Aspect::Color);
    for (out, block) in out.chunks_exact_mut(words).zip(lines.chunks_exact(4 * words)) {
        let bytes: &[u8] = bytemuck::cast_slice(block);
        if !averages || bytes.ends_with(&bytes[..bytes.len() / 4 * 3]) {
            out.copy_from_slice(&block[..words]);
            continue;
        }
        let column = |sample: usize, word: usize| block[sample * words + word % words].0;
        let samples = [0, 1, 2, 3].map(|sample| [0, 1, 2, 3].map(|word| column(sample, word)));
        let means = average_columns(&Packing::from(format), &samples);
        out.iter_mut().zip(means).for_each(|(line, words)| line.0 = words);
    }
}

/// Fills `out` with one sample of each block.
pub(super) fn pick_sample(shape: Shape, sample: u32, lines: &[Line], out: &mut [Line]) {
    let words = shape.format.words();
    for (out, block) in out.chunks_exact_mut(words).zip(lines.chunks_exact(shape.block_lines())) {
        out.copy_from_slice(&block[sample as usize * words..][..words]);
    }
}

/// Whether [`copy_tiles`] handles two images whose texels have the same bits.
pub(super) fn can_copy_tiles(from: Shape, to: Shape) -> bool {
    from.samples == to.samples || to.samples == 1
}

/// Copies or resolves the same rectangle from one tiled image to another, in tile order.
pub(super) fn copy_tiles(pool: &Pool, from: &Tiles, to: &mut Tiles, layers: [u32; 2], rect: Rect) {
    share(
        pool,
        rect.width as usize * rect.height as usize,
        to.tiles_in(layers[1], rect),
        |TilePart { rect: part, whole, mut tile }| {
            let source = from.tile(from.index_of(layers[0], part.x as u32, part.y as u32));
            if whole {
                return replace_tile(from.shape, source, &mut tile);
            }
            let shape = tile.shape;
            let (mut lines, mut cleared) = (vec![Line::default(); shape.tile_lines()], None);
            let mut resolved = TileMut { shape, lines: &mut lines, cleared: &mut cleared };
            replace_tile(from.shape, source, &mut resolved);
            resolved.resolve_fast_clear();
            tile.resolve_fast_clear();
            let mut row = [0; 16 * tile::SIZE as usize];
            let row = &mut row[..part.width as usize * shape.format.bytes()];
            for y in (part.y as u32..).take(part.height as usize) {
                for sample in 0..shape.samples {
                    shape.read_row(resolved.lines, sample, part.x as u32, y, row);
                    shape.write_row(tile.lines, sample, part.x as u32, y, row);
                }
            }
        },
    );
}

fn replace_tile(from: Shape, source: Result<&[Line], [u32; 4]>, tile: &mut TileMut<'_>) {
    *tile.cleared = source.err();
    let Ok(lines) = source else { return };
    if from.samples == tile.shape.samples {
        tile.lines.copy_from_slice(lines);
    } else {
        resolve(from.format, lines, tile.lines);
    }
}
