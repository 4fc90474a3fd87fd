//! The rasteriser: finds the samples that each primitive covers in a tile, a block at a time.
//!
//! Its sixteen lanes are first the blocks of a 16-pixel square, to find those worth visiting, and
//! then the pixels of each such block.

use quadrille_ir::{Bool, Builder, F32, I32, Memory, Ptr};
use quadrille_types::limits::SUBPIXEL_BITS;
use quadrille_types::tile::{self, BLOCK_SIZE, BLOCKS_ACROSS, SAMPLE_OFFSETS};

use super::RasterKey;
use super::abi::{BlockCoverage, Record, SUBPIXELS, TileArgs};
use super::access::{field, fixed, fixed_words, halves};
use super::depth_stencil::{self, Depths};
use super::places::Places;

pub const LANES: u32 = tile::BLOCK_LANES as u32;
const SQUARE: i32 = 4 * BLOCK_SIZE as i32;

/// A pixel's distances from the four sides of the bounds, each plus 128, are the bytes of one word.
/// This is what a step in x and in y adds to it.
const BOUNDS_STEP: [i32; 2] = [1 - (1 << 16), (1 << 8) - (1 << 24)];
const INSIDE_BOUNDS: i32 = 0x8080_8080_u32 as i32;

pub fn build(b: &Builder, key: &RasterKey) {
    let args = b.args();
    let (start, used) = (field!(args, TileArgs, start), field!(args, TileArgs, blocks_used));
    let (index, written) =
        (b.var(start.load::<I32>(Memory::Changing)), b.var(used.load::<I32>(Memory::Changing)));
    b.repeat(|| {
        let room = written.get().le(fixed::<I32>(field!(args, TileArgs, blocks_limit)));
        b.keep_going(index.get().lt(fixed::<I32>(field!(args, TileArgs, end))) & room);
        let record = (fixed::<Ptr>(field!(args, TileArgs, list)) + (index.get() << 3)).load(Memory::Changing);
        let primitive = Primitive::new(key, record);
        primitive.for_each_block(|block| {
            let masks = primitive.test(&block);
            if key.lists_blocks {
                written.set(list(written.get(), block.index, index.get(), &masks));
            }
        });
        index.set(index.get() + 1);
    });
    start.store(index.get());
    used.store(written.get());
}

/// Appends a [`BlockCoverage`] unless it is empty, and returns the new length.
fn list<'b>(length: I32<'b>, block: I32<'b>, primitive: I32<'b>, masks: &[Bool<'b>]) -> I32<'b> {
    let b = length.builder();
    let entry: Ptr = fixed::<Ptr>(field!(b.args(), TileArgs, blocks)) + length;
    let bits = |sample: usize| -> I32<'b> { masks.get(sample).map_or(b.i32(0), |mask| mask.mask_bits(0)) };
    let (low, high) = (bits(0) | (bits(1) << 16), bits(2) | (bits(3) << 16));
    field!(entry, BlockCoverage, mask).store(low);
    (field!(entry, BlockCoverage, mask) + 4usize).store(high);
    field!(entry, BlockCoverage, block).store(block);
    field!(entry, BlockCoverage, primitive).store(primitive);
    (low | high).ne(0).select(length + size_of::<BlockCoverage>() as i32, length)
}

/// A function of the position of each lane in a block.
fn by_position<'b>(b: &'b Builder, of: impl Fn(i32, i32) -> i32) -> I32<'b> {
    b.lanes_i32(|lane| at_lane(lane, &of))
}

fn at_lane(lane: u32, of: impl Fn(i32, i32) -> i32) -> i32 {
    let [x, y] = tile::lane_position(lane);
    of(x as i32, y as i32)
}

/// A table of a function of the position, in blocks, of each block in a square.
fn by_block(b: &Builder, of: impl Fn(i32, i32) -> i32) -> Ptr<'_> {
    b.data(&(0..LANES).map(|lane| at_lane(lane, &of) as u32).collect::<Vec<_>>())
}

struct Edge<'b> {
    slopes: [I32<'b>; 2],
    at_origin: I32<'b>,
    /// What each pixel of a block adds to the value at the block's first.
    across_block: I32<'b>,
    /// The most that any sample of a block adds.
    reach: I32<'b>,
    /// Scratch for the value at the first pixel of each block of a square.
    at_blocks: Ptr<'b>,
    /// Scratch for what each sample adds to the value at its pixel's centre.
    at_samples: Ptr<'b>,
}

impl<'b> Edge<'b> {
    fn new(record: Ptr<'b>, index: usize, multisampled: bool) -> Self {
        let b = record.builder();
        let [dx, dy, at_origin] = fixed_words::<I32, 3>(field!(record, Record, edges) + 12 * index);
        let mut reach = (dx.max(0) + dy.max(0)) * (BLOCK_SIZE as i32 - 1);
        let at_samples = b.scratch(4 * LANES);
        if multisampled {
            reach += ((dx.max(-dx) + dy.max(-dy)) >> 1) + 1;
            let fraction = (fixed::<I32>(field!(record, Record, flags)) >> (8 * index as i32)) & 0xff;
            let [x, y] =
                [0, 1].map(|i| b.lanes_i32(|lane| SAMPLE_OFFSETS[lane as usize % 4][i] * SUBPIXELS / 8));
            at_samples.store_lanes((dx * x + dy * y + fraction).sshr(SUBPIXEL_BITS as i32), None);
        }
        let across_block = dx * by_position(b, |x, _| x) + dy * by_position(b, |_, y| y);
        Edge { slopes: [dx, dy], at_origin, across_block, reach, at_blocks: b.scratch(4 * LANES), at_samples }
    }
}

struct Primitive<'a, 'b> {
    key: &'a RasterKey,
    record: Ptr<'b>,
    edges: [Edge<'b>; 3],
    /// The bounds within the tile.
    first: [I32<'b>; 2],
    last: [I32<'b>; 2],
    /// The tile's first pixel, from the record's origin.
    corner: [I32<'b>; 2],
}

struct Block<'b> {
    index: I32<'b>,
    /// At each pixel's centre.
    edges: [I32<'b>; 3],
    in_bounds: Bool<'b>,
    /// From the record's origin.
    position: [F32<'b>; 2],
}

impl<'a, 'b> Primitive<'a, 'b> {
    fn new(key: &'a RasterKey, record: Ptr<'b>) -> Self {
        let tile: [I32; 2] = fixed_words(field!(record.builder().args(), TileArgs, origin));
        let [first, last] =
            fixed_words::<I32, 2>(field!(record, Record, bounds)).map(|xy| [xy & 0xffff, xy >> 16]);
        let origin = halves(fixed(field!(record, Record, origin)));
        Primitive {
            key,
            record,
            edges: std::array::from_fn(|index| Edge::new(record, index, key.samples > 1)),
            first: [0, 1].map(|i| (first[i] - tile[i]).max(0)),
            last: [0, 1].map(|i| (last[i] - tile[i]).min(tile::SIZE as i32 - 1)),
            corner: [0, 1].map(|i| tile[i] - origin[i]),
        }
    }

    fn for_each_block(&self, visit: impl FnOnce(Block<'b>)) {
        let b = self.record.builder();
        let start = self.first.map(|first| first & -(BLOCK_SIZE as i32));
        let (x, y) = (b.var(start[0]), b.var(start[1]));
        b.repeat(|| {
            self.for_each_block_of([x.get(), y.get()], visit);
            let wraps = (x.get() + SQUARE).gt(self.last[0]);
            x.set(wraps.select::<I32>(start[0], x.get() + SQUARE));
            y.set(wraps.select::<I32>(y.get() + SQUARE, y.get()));
            b.keep_going(y.get().le(self.last[1]));
        });
    }

    /// Visits the blocks that may be covered in the square whose first pixel is `square`.
    fn for_each_block_of(&self, square: [I32<'b>; 2], visit: impl FnOnce(Block<'b>)) {
        let b = self.record.builder();
        let size = BLOCK_SIZE as i32;
        let from_origin = [0, 1].map(|i| square[i] + self.corner[i]);
        let mut signs = (self.last[0] - square[0]) - by_position(b, |x, _| x * size);
        signs |= (self.last[1] - square[1]) - by_position(b, |_, y| y * size);
        for edge in &self.edges {
            let at_square =
                edge.at_origin + edge.slopes[0] * from_origin[0] + edge.slopes[1] * from_origin[1];
            let at_blocks = (edge.across_block << size.ilog2() as i32) + at_square;
            edge.at_blocks.store_lanes(at_blocks, None);
            signs |= at_blocks + edge.reach;
        }
        let [past_first, before_last] = [[square, self.first], [self.last, square]]
            .map(|[high, low]| (high[0] - low[0]) + ((high[1] - low[1]) << 8));
        let bounds = (past_first + (before_last << 16) + INSIDE_BOUNDS)
            + by_position(b, |x, y| x * BOUNDS_STEP[0] + y * BOUNDS_STEP[1]);
        let position = [from_origin[0] + by_position(b, |x, _| x), from_origin[1] + by_position(b, |_, y| y)];
        let position = position.map(I32::to_float);
        let first_block = (square[0] + square[1] * BLOCKS_ACROSS as i32) >> size.ilog2() as i32;

        let left = b.var(signs.ge(0).mask_bits(0));
        b.repeat(|| {
            b.keep_going(left.get().ne(0));
            let entry = left.get().trailing_zeros() << 2;
            left.set(left.get() & (left.get() - 1));
            let look_up =
                |of: &dyn Fn(i32, i32) -> i32| (by_block(b, of) + entry).load::<I32>(Memory::Changing);
            let pixels = |blocks: i32| ((blocks * size) as f32).to_bits() as i32;
            let bounds = bounds + look_up(&|x, y| (x * BOUNDS_STEP[0] + y * BOUNDS_STEP[1]) * size);
            visit(Block {
                index: first_block + look_up(&|x, y| x + y * BLOCKS_ACROSS as i32),
                edges: self
                    .edges
                    .each_ref()
                    .map(|e| e.across_block + (e.at_blocks + entry).load::<I32>(Memory::Changing)),
                in_bounds: (bounds & INSIDE_BOUNDS).eq(INSIDE_BOUNDS),
                position: [
                    position[0] + look_up(&|x, _| pixels(x)).as_float(),
                    position[1] + look_up(&|_, y| pixels(y)).as_float(),
                ],
            });
        });
    }

    /// For each sample, the pixels where it is covered and passes the tests.
    fn test(&self, block: &Block<'b>) -> Vec<Bool<'b>> {
        let b = self.record.builder();
        let covered = |sample: u32| {
            let [p, q, r] = std::array::from_fn(|i| match self.key.samples {
                1 => block.edges[i],
                _ => block.edges[i] + (self.edges[i].at_samples + 4 * sample).load::<I32>(Memory::Changing),
            });
            (p | q | r).ge(0) & block.in_bounds & b.bool(self.key.sample_mask >> sample & 1 != 0)
        };
        let places = Places::blocks(&[block.index], self.key.samples);
        let depths = Depths::of_plane(
            fixed_words(field!(self.record, Record, depth)),
            block.position,
            self.key.samples,
        );
        let back = fixed::<I32>(field!(self.record, Record, flags)).lt(0);
        (0..self.key.samples)
            .map(|sample| {
                depth_stencil::test(&self.key.tests, &places, sample, &depths, back, covered(sample))
            })
            .collect()
    }
}
