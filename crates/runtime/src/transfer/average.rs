//! The mean of four texels: resolving samples, and halving a level.

use quadrille_codegen::texel::host::Packing;
use quadrille_types::{Aspect, Encoding, Format, Rect, tile};
use wide::{f32x4, u16x8};

use super::convert::{put_words, words_of};
use super::rows::share;
use crate::image::tiles::{Shape, TileMut, TilePart, Tiles};
use crate::memory::Line;
use crate::pool::Pool;

impl Shape {
    /// Whether resolving takes the samples' mean. Integers, depth and stencil take the first.
    pub(super) fn averages(self) -> bool {
        self.samples > 1 && !self.format.is_integer() && self.format.aspect() == Aspect::Color
    }
}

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

/// The mean of four rows, texel by texel.
pub(super) fn average(format: Format, rows: [&[u8]; 4], out: &mut [u8]) {
    if is_bytewise(format) {
        let (groups, rest) = out.as_chunks_mut::<16>();
        let [a, b, c, d] = rows.map(|row| row.as_chunks::<16>().0);
        for (out, (((a, b), c), d)) in groups.iter_mut().zip(a.iter().zip(b).zip(c).zip(d)) {
            *out = bytemuck::cast(average_bytes([*a, *b, *c, *d].map(bytemuck::cast)));
        }
        for (out, i) in rest.iter_mut().zip(groups.len() * 16..) {
            *out = ((rows.iter().map(|row| u16::from(row[i])).sum::<u16>() + 2) / 4) as u8;
        }
        return;
    }
    let packing = Packing::from(format);
    for (i, out) in out.chunks_exact_mut(packing.bytes).enumerate() {
        let texels = rows.map(|row| words_of(&row[i * packing.bytes..][..packing.bytes]));
        if texels == [texels[0]; 4] {
            put_words(texels[0], out);
        } else {
            let [a, b, c, d] = texels.map(|words| bytemuck::cast::<_, f32x4>(packing.decode(words)) * 0.25);
            put_words(packing.encode(bytemuck::cast((a + b) + (c + d))), out);
        }
    }
}

/// Whether [`copy_tiles`] handles two images whose texels have the same bits.
pub(super) fn can_copy_tiles(from: Shape, to: Shape) -> bool {
    from.samples == to.samples || to.samples == 1
}

/// Copies or resolves the same rectangle from one tiled image to another, in tile order.
pub(super) fn copy_tiles(pool: &Pool, from: &Tiles, to: &mut Tiles, rect: Rect) {
    share(
        pool,
        rect.width as usize * rect.height as usize,
        to.tiles_in(rect),
        |TilePart { rect: part, whole, mut tile }| {
            let source = from.tile(from.index_of(part.x as u32, part.y as u32));
            if whole {
                return replace_tile(from.shape, source, &mut tile);
            }
            let shape = tile.shape;
            let (mut lines, mut cleared) = (vec![Line::default(); shape.tile_lines()], None);
            let mut resolved = TileMut { shape, lines: &mut lines, cleared: &mut cleared };
            replace_tile(from.shape, source, &mut resolved);
            resolved.settle();
            tile.settle();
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
        return tile.lines.copy_from_slice(lines);
    }
    let words = from.format.words();
    if is_bytewise(from.format) {
        let blocks: &[[[u16x8; 4]; 4]] = bytemuck::cast_slice(lines);
        for (out, [a, b, c, d]) in
            bytemuck::cast_slice_mut::<_, [u16x8; 4]>(tile.lines).iter_mut().zip(blocks)
        {
            let quad = |i: usize| average_bytes([a[i], b[i], c[i], d[i]]);
            *out = [quad(0), quad(1), quad(2), quad(3)];
        }
        return;
    }
    for (out, block) in tile.lines.chunks_exact_mut(words).zip(lines.chunks_exact(from.block_lines())) {
        out.copy_from_slice(&block[..words]);
        let differs = |sample: &[Line]| sample.iter().zip(block).any(|(a, b)| a.0 != b.0);
        if from.averages() && block.chunks_exact(words).skip(1).any(differs) {
            resolve_block(from, block, out);
        }
    }
}

fn resolve_block(from: Shape, block: &[Line], out: &mut [Line]) {
    let length = tile::BLOCK_SIZE as usize * from.format.bytes();
    for y in 0..tile::BLOCK_SIZE {
        let (mut samples, mut mean) = ([[0; 64]; 4], [0; 64]);
        for (row, sample) in samples.iter_mut().zip(0..) {
            from.read_row(block, sample, 0, y, &mut row[..length]);
        }
        average(from.format, samples.each_ref().map(|row| &row[..length]), &mut mean[..length]);
        Shape { samples: 1, ..from }.write_row(out, 0, 0, y, &mean[..length]);
    }
}
