//! ASTC's low dynamic range, decoded to 8 bits ("ASTC Compressed Texture Image Formats" in Khronos's Data Format
//! Specification). The crates that decode it do not give the error colour for every illegal block.

mod endpoints;
mod sequence;

use sequence::{Bits, RANGES, Range};

/// What an illegal block, and a texel of high dynamic range, decode to.
const ERROR_COLOR: [u8; 4] = [255, 0, 255, 255];
const MAX_WEIGHTS: usize = 64;
const MAX_COLOR_NUMBERS: usize = 18;
/// The columns of the widest grid of weights.
const MAX_SIDE: usize = 12;

/// Writes a block's texels to rows that are `pitch` texels apart.
pub(super) fn decode(block: u128, size: [usize; 2], is_srgb: bool, out: &mut [[u8; 4]], pitch: usize) {
    let rows = out.chunks_mut(pitch).take(size[1]).map(|row| &mut row[..size[0]]);
    let block = Bits(block);
    let is_void_extent = block.part(0, 9).0 == 0x1fc;
    let Some(block) = (!is_void_extent).then(|| Block::parse(block, size)).flatten() else {
        let color = is_void_extent.then(|| constant_color(block)).flatten();
        return rows.for_each(|row| row.fill(color.unwrap_or(ERROR_COLOR)));
    };
    let widened = block.endpoints.map(|ends| {
        ends.map(|ends| ends.map(|color| color.map(|byte| byte << 8 | if is_srgb { 0x80 } else { byte })))
    });
    let columns: [_; MAX_SIDE] = std::array::from_fn(|x| place_in_grid(x, size[0], block.grid.size[0]));
    for (y, row) in rows.enumerate() {
        let up = place_in_grid(y, size[1], block.grid.size[1]);
        for (x, texel) in row.iter_mut().enumerate() {
            *texel = widened[block.partitions.of(x, y)].map_or(ERROR_COLOR, |[first, second]| {
                let mut weights = [block.weight(0, columns[x], up); 4];
                if let Some(channel) = block.second_plane {
                    weights[channel] = block.weight(1, columns[x], up);
                }
                std::array::from_fn(|i| {
                    ((first[i] * (64 - weights[i]) + second[i] * weights[i] + 32) >> 14) as u8
                })
            });
        }
    }
}

/// The colour of a void-extent block.
fn constant_color(mut block: Bits) -> Option<[u8; 4]> {
    let is_hdr = block.take(12) >> 9 & 1 == 1;
    let extent = [(); 4].map(|()| block.take(13));
    let is_legal = extent == [0x1fff; 4] || (extent[0] < extent[1] && extent[2] < extent[3]);
    (is_legal && !is_hdr).then(|| [(); 4].map(|()| (block.take(16) >> 8) as u8))
}

/// Where a texel lies along a side of the grid, in sixteenths of its spacing.
fn place_in_grid(texel: usize, texels: usize, weights: usize) -> usize {
    ((1024 + texels / 2) / (texels - 1) * texel * (weights - 1) + 32) >> 6
}

/// What a block's mode says of its weights.
#[derive(Clone, Copy)]
struct Grid {
    size: [usize; 2],
    planes: usize,
    range: Range,
}

impl Grid {
    fn parse(mode: usize) -> Option<Grid> {
        let (a, b, mut flags) = (mode >> 5 & 3, mode >> 7 & 3, mode >> 9);
        let (size, range) = match (mode & 3, mode >> 2 & 3) {
            (0, 0) => return None,
            (0, range) => match (b, a) {
                (0, _) => ([12, a + 2], range),
                (1, _) => ([a + 2, 12], range),
                (2, _) => ([a + 6, std::mem::take(&mut flags) + 6], range),
                (_, 0) => ([6, 10], range),
                (_, 1) => ([10, 6], range),
                _ => return None,
            },
            (range, 0) => ([b + 4, a + 2], range),
            (range, 1) => ([b + 8, a + 2], range),
            (range, 2) => ([a + 2, b + 8], range),
            (range, _) => (if b < 2 { [a + 2, b + 6] } else { [b, a + 2] }, range),
        };
        let range = RANGES[6 * (flags & 1) + 2 * (range - 1) + (mode >> 4 & 1)];
        Some(Grid { size, planes: 1 + (flags >> 1), range })
    }

    fn count(self) -> usize {
        self.size[0] * self.size[1] * self.planes
    }
}

/// Which of up to four partitions each texel is in: the one whose sawtooth is highest there.
struct Partitions {
    /// The steps along x and y, and the height at the origin.
    teeth: [[usize; 3]; 4],
    count: usize,
}

impl Partitions {
    fn new(count: usize, seed: u32, size: [usize; 2]) -> Partitions {
        let mut hash = seed + 1024 * (count as u32 - 1);
        hash = (hash ^ hash >> 15).wrapping_mul(0xeede_0891);
        hash = (hash ^ hash >> 5).wrapping_mul(0x1_0001);
        hash ^= hash >> 7;
        hash ^= hash >> 3;
        hash ^= hash << 6;
        hash ^= hash >> 17;
        let mut shifts = [if count == 3 { 6 } else { 5 }, if seed & 2 != 0 { 4 } else { 5 }];
        shifts.rotate_left(seed as usize & 1);
        let (hash, scale) = (hash as usize, if size[0] * size[1] < 31 { 2 } else { 1 });
        let teeth = std::array::from_fn(|i| {
            let [x, y] =
                [0, 1].map(|axis| scale * ((hash >> (8 * i + 4 * axis) & 15).pow(2) >> shifts[axis]));
            [x, y, hash >> (14 - 4 * i)]
        });
        Partitions { teeth, count }
    }

    fn of(&self, x: usize, y: usize) -> usize {
        let height = |&i: &usize| (self.teeth[i][0] * x + self.teeth[i][1] * y + self.teeth[i][2]) & 63;
        (0..self.count).rev().max_by_key(height).unwrap_or(0)
    }
}

struct Block {
    grid: Grid,
    /// With room for the neighbours of the last one, which count for nothing.
    weights: [u8; MAX_WEIGHTS + 2 * (MAX_SIDE + 1)],
    /// The channel that has weights of its own.
    second_plane: Option<usize>,
    partitions: Partitions,
    endpoints: [Option<[[i32; 4]; 2]>; 4],
}

impl Block {
    /// `None` if it is illegal.
    fn parse(block: Bits, size: [usize; 2]) -> Option<Block> {
        let mut low = block;
        let (grid, count) = (Grid::parse(low.take(11) as usize)?, low.take(2) + 1);
        let weight_bits = grid.range.length(grid.count());
        let fits = grid.size[0] <= size[0] && grid.size[1] <= size[1] && grid.count() <= MAX_WEIGHTS;
        if !fits || !(24..=96).contains(&weight_bits) || (count, grid.planes) == (4, 2) {
            return None;
        }
        // The weights fill the block from the top, and some fields follow below them.
        let mut end = 128 - weight_bits;
        let mut below_weights = |bits: u32| {
            end -= bits;
            block.part(end, bits).0 as u32
        };
        let (seed, start) = if count == 1 { (0, 17) } else { (low.take(10), 29) };
        let class = if count == 1 { 0 } else { low.take(2) };
        let mut modes = [low.take(4); 4];
        if class != 0 {
            let fields = modes[0] | below_weights(3 * count - 4) << 4;
            modes =
                [0, 1, 2, 3].map(|i| (class - 1 + (fields >> i & 1)) << 2 | fields >> (count + 2 * i) & 3);
        }
        let second_plane = (grid.planes == 2).then(|| below_weights(2) as usize);

        let modes = &modes[..count as usize];
        let mut numbers = [0; MAX_COLOR_NUMBERS];
        let mut numbers = numbers.get_mut(..modes.iter().copied().map(endpoints::count).sum())?;
        let range = RANGES[4..].iter().rfind(|range| start + range.length(numbers.len()) <= end)?;
        range.decode(low, numbers, Range::color);
        let endpoints = std::array::from_fn(|i| {
            let mode = *modes.get(i)?;
            endpoints::decode(mode, numbers.split_off_mut(..endpoints::count(mode))?)
        });
        let mut weights = [0; _];
        grid.range.decode(Bits(block.0.reverse_bits()), &mut weights[..grid.count()], Range::weight);
        let partitions = Partitions::new(count as usize, seed, size);
        Some(Block { grid, weights, second_plane, partitions, endpoints })
    }

    /// The bilinear mean of a plane's weights at a place in the grid.
    fn weight(&self, plane: usize, x: usize, y: usize) -> i32 {
        let (width, [right, up]) = (self.grid.size[0], [x & 15, y & 15]);
        let at = |step: usize| {
            usize::from(self.weights[((y >> 4) * width + (x >> 4) + step) * self.grid.planes + plane])
        };
        let both = (right * up + 8) >> 4;
        let lower = at(0) * (16 + both - right - up) + at(1) * (right - both);
        ((lower + at(width) * (up - both) + at(width + 1) * both + 8) >> 4) as i32
    }
}
