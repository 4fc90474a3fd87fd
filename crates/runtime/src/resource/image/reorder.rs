//! Moving texels between the order of a tile and rows.

use bytemuck::{bytes_of, cast, pod_read_unaligned};
use quadrille_types::tile;
use wide::{f32x4, u32x4, u64x2};

use super::tiles::Shape;
use super::with_size;
use crate::resource::memory::Line;

const SIDE: usize = tile::BLOCK_SIZE as usize;

/// A block's four rows of texels of `N` bytes.
type BlockRows<'a, const N: usize> = [&'a [[u8; N]; SIDE]; SIDE];
type BlockRowsMut<'a, const N: usize> = [&'a mut [[u8; N]; SIDE]; SIDE];

impl Shape {
    /// Copies texels of one tile from `(x, y)` rightwards into row order.
    pub fn read_row(self, lines: &[Line], sample: u32, x: u32, y: u32, out: &mut [u8]) {
        with_size!(self.format.bytes(), N in [1, 2, 4, 8, 16] => {
            let texels = out.as_chunks_mut::<N>().0;
            let before = (x.next_multiple_of(tile::BLOCK_SIZE) - x).min(texels.len() as u32);
            let (head, rest) = texels.split_at_mut(before as usize);
            let (groups, tail) = rest.as_chunks_mut::<SIDE>();
            let after = x + before + (groups.len() * SIDE) as u32;
            let blocks = lines[self.first_line(sample, x + before, y)..].chunks(self.block_lines());
            let lane = tile::lane_of(0, y);
            for (group, block) in groups.iter_mut().zip(blocks) {
                *group = [get(block, lane), get(block, lane + 1), get(block, lane + 4), get(block, lane + 5)];
            }
            for (texel, x) in head.iter_mut().zip(x..).chain(tail.iter_mut().zip(after..)) {
                *texel = get(&lines[self.first_line(sample, x, y)..], tile::lane_of(x, y));
            }
        });
    }

    /// The inverse of [`Shape::read_row`].
    pub fn write_row(self, lines: &mut [Line], sample: u32, x: u32, y: u32, texels: &[u8]) {
        with_size!(self.format.bytes(), N in [1, 2, 4, 8, 16] => {
            let texels = texels.as_chunks::<N>().0;
            let before = (x.next_multiple_of(tile::BLOCK_SIZE) - x).min(texels.len() as u32);
            let (head, rest) = texels.split_at(before as usize);
            let (groups, tail) = rest.as_chunks::<SIDE>();
            let after = x + before + (groups.len() * SIDE) as u32;
            let blocks = lines[self.first_line(sample, x + before, y)..].chunks_mut(self.block_lines());
            let lane = tile::lane_of(0, y);
            for ([a, b, c, d], block) in groups.iter().zip(blocks) {
                put(block, lane, a);
                put(block, lane + 1, b);
                put(block, lane + 4, c);
                put(block, lane + 5, d);
            }
            for (texel, x) in head.iter().zip(x..).chain(tail.iter().zip(after..)) {
                put(&mut lines[self.first_line(sample, x, y)..], tile::lane_of(x, y), texel);
            }
        });
    }

    /// The inverse of [`Shape::store_tile`].
    pub fn load_tile(self, lines: &mut [Line], rows: &[&[u8]]) {
        for (rows, y) in rows.chunks(SIDE).zip((0..).step_by(SIDE)) {
            match *rows {
                [a, b, c, d] if self.moves_blocks(a.len()) => {
                    let lines = &mut lines[self.first_line(0, 0, y)..];
                    with_size!(self.format.bytes(), N in [1, 2, 4, 8, 16] => {
                        let rows = fours::<N>(a).zip(fours(b)).zip(fours(c).zip(fours(d)));
                        for (block, ((a, b), (c, d))) in lines.chunks_exact_mut(N.div_ceil(4)).zip(rows) {
                            load_block(block, [a, b, c, d]);
                        }
                    });
                }
                _ => rows.iter().zip(y..).for_each(|(row, y)| self.write_row(lines, 0, 0, y, row)),
            }
        }
    }

    /// Copies a tile of one sample to its rows, lowest first, which have one length and start at
    /// the tile's left edge.
    pub fn store_tile(self, lines: &[Line], rows: &mut [&mut [u8]]) {
        for (rows, y) in rows.chunks_mut(SIDE).zip((0..).step_by(SIDE)) {
            match rows {
                [a, b, c, d] if self.moves_blocks(a.len()) => {
                    let lines = &lines[self.first_line(0, 0, y)..];
                    with_size!(self.format.bytes(), N in [1, 2, 4, 8, 16] => {
                        let rows = fours_mut::<N>(a).zip(fours_mut(b)).zip(fours_mut(c).zip(fours_mut(d)));
                        for (block, ((a, b), (c, d))) in lines.chunks_exact(N.div_ceil(4)).zip(rows) {
                            store_block(block, [a, b, c, d]);
                        }
                    });
                }
                _ => rows.iter_mut().zip(y..).for_each(|(row, y)| self.read_row(lines, 0, 0, y, row)),
            }
        }
    }

    /// Whether rows of `length` bytes make whole blocks.
    fn moves_blocks(self, length: usize) -> bool {
        self.samples == 1 && length.is_multiple_of(SIDE * self.format.bytes())
    }

    fn first_line(self, sample: u32, x: u32, y: u32) -> usize {
        tile::block_of(x, y) * self.block_lines() + sample as usize * self.format.words()
    }
}

#[inline(always)]
fn fours<const N: usize>(row: &[u8]) -> std::slice::Iter<'_, [[u8; N]; SIDE]> {
    row.as_chunks::<N>().0.as_chunks().0.iter()
}

#[inline(always)]
fn fours_mut<const N: usize>(row: &mut [u8]) -> std::slice::IterMut<'_, [[u8; N]; SIDE]> {
    row.as_chunks_mut::<N>().0.as_chunks_mut().0.iter_mut()
}

/// Two quads side by side as their two rows, or the reverse.
#[inline(always)]
fn regroup(a: u32x4, b: u32x4) -> [u32x4; 2] {
    let (a, b): (u64x2, u64x2) = (cast(a), cast(b));
    [cast(a.interleave_low(b)), cast(a.interleave_high(b))]
}

/// Four words of a quad as its four texels, or the reverse.
#[inline(always)]
fn transpose(rows: [u32x4; 4]) -> [u32x4; 4] {
    cast(f32x4::transpose(cast(rows)))
}

#[inline(always)]
fn store_block<const N: usize>(block: &[Line], rows: BlockRowsMut<'_, N>) {
    let [a, b, c, d] = rows;
    store_quads(block, 0, a, b);
    store_quads(block, 2, c, d);
}

#[inline(always)]
fn load_block<const N: usize>(block: &mut [Line], [a, b, c, d]: BlockRows<'_, N>) {
    load_quads(block, 0, a, b);
    load_quads(block, 2, c, d);
}

/// The quad `left` of a block and the next, to their two rows.
#[inline(always)]
fn store_quads<const N: usize>(
    block: &[Line],
    left: usize,
    lower: &mut [[u8; N]; SIDE],
    upper: &mut [[u8; N]; SIDE],
) {
    let quad = |word: usize, right: usize| cast::<Line, [u32x4; 4]>(block[word])[left + right];
    match N {
        4 => {
            let rows = regroup(quad(0, 0), quad(0, 1));
            lower.as_flattened_mut().copy_from_slice(bytes_of(&rows[0]));
            upper.as_flattened_mut().copy_from_slice(bytes_of(&rows[1]));
        }
        8 => {
            let (a, b, c, d) = (quad(0, 0), quad(1, 0), quad(0, 1), quad(1, 1));
            lower.as_flattened_mut().copy_from_slice(bytes_of(&[a.interleave_low(b), c.interleave_low(d)]));
            upper.as_flattened_mut().copy_from_slice(bytes_of(&[a.interleave_high(b), c.interleave_high(d)]));
        }
        16 => {
            for right in 0..2 {
                let [a, b, c, d] =
                    transpose([quad(0, right), quad(1, right), quad(2, right), quad(3, right)]);
                lower.as_flattened_mut()[32 * right..][..32].copy_from_slice(bytes_of(&[a, b]));
                upper.as_flattened_mut()[32 * right..][..32].copy_from_slice(bytes_of(&[c, d]));
            }
        }
        _ => {
            let texel = |lane: usize| get(block, 4 * left + lane);
            (*lower, *upper) =
                ([texel(0), texel(1), texel(4), texel(5)], [texel(2), texel(3), texel(6), texel(7)]);
        }
    }
}

/// The inverse of [`store_quads`].
#[inline(always)]
fn load_quads<const N: usize>(
    block: &mut [Line],
    left: usize,
    lower: &[[u8; N]; SIDE],
    upper: &[[u8; N]; SIDE],
) {
    let vector =
        |row: &[[u8; N]; SIDE], i: usize| pod_read_unaligned::<u32x4>(&row.as_flattened()[16 * i..][..16]);
    let mut set = |word: usize, right: usize, quad: u32x4| {
        block[word].0[4 * (left + right)..][..4].copy_from_slice(&quad.to_array());
    };
    match N {
        4 => {
            let [a, b] = regroup(vector(lower, 0), vector(upper, 0));
            set(0, 0, a);
            set(0, 1, b);
        }
        8 => {
            for right in 0..2 {
                let (a, b) = (vector(lower, right), vector(upper, right));
                let (even, odd) = (a.interleave_low(b), a.interleave_high(b));
                set(0, right, even.interleave_low(odd));
                set(1, right, even.interleave_high(odd));
            }
        }
        16 => {
            for right in 0..2 {
                let x = 2 * right;
                let texels = [vector(lower, x), vector(lower, x + 1), vector(upper, x), vector(upper, x + 1)];
                (0..).zip(transpose(texels)).for_each(|(word, quad)| set(word, right, quad));
            }
        }
        _ => {
            for x in 0..SIDE {
                let lane = 4 * left + tile::lane_of(x as u32, 0);
                put(block, lane, &lower[x]);
                put(block, lane + 2, &upper[x]);
            }
        }
    }
}

#[inline(always)]
fn get<const N: usize>(lines: &[Line], lane: usize) -> [u8; N] {
    let mut texel = [0; N];
    for word in 0..N.div_ceil(4) {
        texel[4 * word..][..N.min(4)].copy_from_slice(&lines[word].0[lane].to_le_bytes()[..N.min(4)]);
    }
    texel
}

#[inline(always)]
fn put<const N: usize>(lines: &mut [Line], lane: usize, texel: &[u8; N]) {
    for word in 0..N.div_ceil(4) {
        let mut bytes = [0; 4];
        bytes[..N.min(4)].copy_from_slice(&texel[4 * word..][..N.min(4)]);
        lines[word].0[lane] = u32::from_le_bytes(bytes);
    }
}

#[test]
fn whole_blocks_move_as_single_texels_do() {
    use quadrille_types::Format::*;
    for format in [R8, Rgb565, Rgba8, Rgba16Float, Rgba32Float] {
        let (shape, pitch) = (Shape { format, samples: 1 }, 12 * format.bytes());
        let texels: Vec<u8> = (0..9 * pitch).map(|i| (i % 251) as u8).collect();
        let mut lines = vec![Line::default(); shape.tile_lines()];
        shape.load_tile(&mut lines, &texels.chunks(pitch).collect::<Vec<_>>());
        let (mut by_rows, mut by_blocks) = (vec![0; texels.len()], vec![0; texels.len()]);
        by_rows.chunks_mut(pitch).zip(0..).for_each(|(row, y)| shape.read_row(&lines, 0, 0, y, row));
        shape.store_tile(&lines, &mut by_blocks.chunks_mut(pitch).collect::<Vec<_>>());
        assert!(by_rows == texels && by_blocks == texels, "{format:?}");
    }
}
