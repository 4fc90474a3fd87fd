//! The mean of four texels: resolving samples, and halving a level.

use quadrille_codegen::texel::host::{Columns, Packing};
use quadrille_types::{Aspect, Encoding, Format, Rect, tile};
use wide::u16x8;

use super::columns::{RUN, columns_of, put_columns};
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
    for (out, start) in out.chunks_mut(RUN * packing.bytes).zip((0..).step_by(RUN * packing.bytes)) {
        let samples = rows.map(|row| columns_of::<RUN>(&row[start..], packing.bytes));
        put_columns(&average_columns(&packing, &samples), out, packing.bytes);
    }
}

fn average_columns<const N: usize>(packing: &Packing, samples: &[Columns<N>; 4]) -> Columns<N> {
    let [mut a, b, c, d] = samples.each_ref().map(|words| packing.decode_columns(words));
    let quarter = |component: &u32| f32::from_bits(*component) * 0.25;
    let others = b.as_flattened().iter().zip(c.as_flattened()).zip(d.as_flattened());
    for (a, ((b, c), d)) in a.as_flattened_mut().iter_mut().zip(others) {
        *a = ((quarter(a) + quarter(b)) + (quarter(c) + quarter(d))).to_bits();
    }
    packing.encode_columns(&a)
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
            resolve_block(from.format, block, out);
        }
    }
}

/// A block's lines are already the columns that conversions work on.
fn resolve_block(format: Format, block: &[Line], out: &mut [Line]) {
    let packing = Packing::from(format);
    let samples = [0, 1, 2, 3].map(|sample| {
        let lines = &block[sample * format.words()..][..format.words()];
        std::array::from_fn(|word| lines.get(word).map_or([0; tile::BLOCK_LANES], |line| line.0))
    });
    out.iter_mut().zip(average_columns(&packing, &samples)).for_each(|(line, words)| line.0 = words);
}
