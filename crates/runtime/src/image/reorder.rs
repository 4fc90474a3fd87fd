//! Moving texels between the order of a tile and rows.

use quadrille_types::tile;

use super::tiles::Shape;
use super::with_size;
use crate::memory::Line;

const SIDE: usize = tile::BLOCK_SIZE as usize;

/// Half a row of a quad of four-byte texels, which moves as one.
type Pair = [u8; 8];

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
                    let [a, b, c, d] = [a, b, c, d].map(bytemuck::cast_slice::<u8, [Pair; 2]>);
                    let blocks =
                        bytemuck::cast_slice_mut::<Line, [Pair; 8]>(&mut lines[tile::block_of(0, y)..]);
                    for (block, (((a, b), c), d)) in blocks.iter_mut().zip(a.iter().zip(b).zip(c).zip(d)) {
                        *block = [a[0], b[0], a[1], b[1], c[0], d[0], c[1], d[1]];
                    }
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
                    let [a, b, c, d] = [a, b, c, d].map(|row| bytemuck::cast_slice_mut::<u8, [Pair; 2]>(row));
                    let blocks = bytemuck::cast_slice::<Line, [Pair; 8]>(&lines[tile::block_of(0, y)..]);
                    for (block, (((a, b), c), d)) in blocks.iter().zip(a.iter_mut().zip(b).zip(c).zip(d)) {
                        [*a, *b] = [[block[0], block[2]], [block[1], block[3]]];
                        [*c, *d] = [[block[4], block[6]], [block[5], block[7]]];
                    }
                }
                _ => rows.iter_mut().zip(y..).for_each(|(row, y)| self.read_row(lines, 0, 0, y, row)),
            }
        }
    }

    /// Whether rows of `length` bytes make whole blocks of one line each.
    fn moves_blocks(self, length: usize) -> bool {
        self.format.bytes() == 4 && self.samples == 1 && length.is_multiple_of(4 * SIDE)
    }

    fn first_line(self, sample: u32, x: u32, y: u32) -> usize {
        tile::block_of(x, y) * self.block_lines() + sample as usize * self.format.words()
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
