//! The rasteriser: finds the samples that each primitive covers in a tile, a block at a time.
//!
//! Its sixteen lanes are first the 16-pixel squares of the tile and then the blocks of each square, to
//! find those worth visiting, and at last the pixels of each such block. A small primitive skips the
//! first step, and a tiny one the second too.

use quadrille_ir::{Bool, Builder, F32, I32, Memory, Ptr};
use quadrille_types::limits::SUBPIXEL_BITS;
use quadrille_types::tile::{self, BLOCK_SIZE, BLOCKS_ACROSS, SAMPLE_OFFSETS};

use super::abi::{BlockCoverage, Record, RecordFlags, SUBPIXELS, TileArgs};
use super::access::{field, fixed, fixed_words, halves};
use super::depth_stencil::{self, Depths};
use super::tile_runs::TileRuns;
use super::{RasterKey, Samples};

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

/// One of the sixteen lanes, as the offset of its word.
#[derive(Clone, Copy)]
struct Lane<'b>(I32<'b>);

impl<'b> Lane<'b> {
    fn word_of(self, words: Ptr<'b>) -> I32<'b> {
        (words + self.0).load(Memory::Changing)
    }

    /// A function of its position, from a table.
    fn look_up(self, of: impl Fn(i32, i32) -> i32) -> I32<'b> {
        self.word_of(
            self.0.builder().data(&(0..LANES).map(|lane| at_lane(lane, &of) as u32).collect::<Vec<_>>()),
        )
    }
}

/// Visits each lane whose bit is set.
fn for_each_lane<'b>(bits: I32<'b>, visit: impl FnOnce(Lane<'b>)) {
    let b = bits.builder();
    let left = b.var(bits);
    b.repeat(|| {
        b.keep_going(left.get().ne(0));
        let lane = Lane(left.get().trailing_zeros() << 2);
        left.set(left.get() & (left.get() - 1));
        visit(lane);
    });
}

fn block_index([x, y]: [I32<'_>; 2]) -> I32<'_> {
    (x + y * BLOCKS_ACROSS as i32) >> BLOCK_SIZE.ilog2() as i32
}

fn is_inside(distances: I32<'_>) -> Bool<'_> {
    (distances & INSIDE_BOUNDS).eq(INSIDE_BOUNDS)
}

struct Edge<'b> {
    slopes: [I32<'b>; 2],
    at_origin: I32<'b>,
    /// What each pixel of a block adds to the value at the block's first.
    across_block: I32<'b>,

    /// Scratch for the value at the first pixel of each block of a square.
    at_blocks: Ptr<'b>,
    /// Scratch for what each sample adds to the value at its pixel's centre.
    at_samples: Ptr<'b>,
}

impl<'b> Edge<'b> {
    fn new(record: Ptr<'b>, index: usize, multisampled: bool) -> Self {
        let b = record.builder();
        let [dx, dy, at_origin] = fixed_words::<I32, 3>(field!(record, Record, edges) + 12 * index);

        let at_samples = b.scratch(4 * LANES);
        if multisampled {
            let fraction = (fixed::<I32>(field!(record, Record, flags)) >> (8 * index as i32)) & 0xff;
            let [x, y] =
                [0, 1].map(|i| b.lanes_i32(|lane| SAMPLE_OFFSETS[lane as usize % 4][i] * SUBPIXELS / 8));
            at_samples.store_lanes((dx * x + dy * y + fraction).sshr(SUBPIXEL_BITS as i32), None);
        }
        let across_block = dx * by_position(b, |x, _| x) + dy * by_position(b, |_, y| y);
        Edge { slopes: [dx, dy], at_origin, across_block, at_blocks: b.scratch(4 * LANES), at_samples }
    }

    /// The value at a pixel, from the record's origin.
    fn at(&self, [x, y]: [I32<'b>; 2]) -> I32<'b> {
        self.at_origin + self.slopes[0] * x + self.slopes[1] * y
    }

    /// The most that any sample in a square of `side` pixels adds to the value at its first.
    fn reach(&self, side: i32, multisampled: bool) -> I32<'b> {
        let [dx, dy] = self.slopes;
        let centres = (dx.max(0) + dy.max(0)) * (side - 1);
        if multisampled { centres + ((dx.max(-dx) + dy.max(-dy)) >> 1) + 1 } else { centres }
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
            edges: std::array::from_fn(|index| Edge::new(record, index, key.samples == Samples::Spread)),
            first: [0, 1].map(|i| (first[i] - tile[i]).max(0)),
            last: [0, 1].map(|i| (last[i] - tile[i]).min(tile::SIZE as i32 - 1)),
            corner: [0, 1].map(|i| tile[i] - origin[i]),
        }
    }

    fn for_each_block(&self, visit: impl Fn(Block<'b>)) {
        let start = self.first.map(|first| first & -(BLOCK_SIZE as i32));
        let extent = (self.last[0] - start[0]) | (self.last[1] - start[1]);
        self.record.builder().branch(
            extent.lt(2 * BLOCK_SIZE as i32),
            || self.for_each_block_in_bounds(start, &visit),
            || self.for_each_square(start, extent, |square| self.for_each_block_of(square, &visit)),
        );
    }

    fn for_each_block_in_bounds(&self, start: [I32<'b>; 2], visit: impl FnOnce(Block<'b>)) {
        let (b, size) = (self.record.builder(), BLOCK_SIZE as i32);
        let (x, y) = (b.var(start[0]), b.var(start[1]));
        b.repeat(|| {
            let block = [x.get(), y.get()];
            visit(Block {
                index: block_index(block),
                edges: self.edges.each_ref().map(|edge| edge.across_block + edge.at(self.past_origin(block))),
                in_bounds: is_inside(self.bounds_across(block)),
                position: self.positions_across(block),
            });
            let wraps = (block[0] + size).gt(self.last[0]);
            x.set(wraps.select::<I32>(start[0], block[0] + size));
            y.set(wraps.select::<I32>(block[1] + size, block[1]));
            b.keep_going(y.get().le(self.last[1]));
        });
    }

    /// Visits the first pixel of each square from `start` that may be covered.
    fn for_each_square(&self, start: [I32<'b>; 2], extent: I32<'b>, visit: impl FnOnce([I32<'b>; 2])) {
        let b = self.record.builder();
        let squares = b.var(1);
        b.when(extent.ge(SQUARE), || squares.set(self.may_cover(start, SQUARE, |_, _| {})));
        for_each_lane(squares.get(), |lane| {
            visit([start[0] + lane.look_up(|x, _| x * SQUARE), start[1] + lane.look_up(|_, y| y * SQUARE)]);
        });
    }

    /// A bit for each of the 4 by 4 squares of `side` pixels from `first` that the primitive may cover.
    /// `keep` is shown each edge's value at their first pixels.
    fn may_cover(&self, first: [I32<'b>; 2], side: i32, keep: impl Fn(&Edge<'b>, I32<'b>)) -> I32<'b> {
        let b = self.record.builder();
        let mut signs = (self.last[0] - first[0]) - by_position(b, |x, _| x * side);
        signs |= (self.last[1] - first[1]) - by_position(b, |_, y| y * side);
        for edge in &self.edges {
            let values = (edge.across_block << side.ilog2() as i32) + edge.at(self.past_origin(first));
            keep(edge, values);
            signs |= values + edge.reach(side, self.key.samples == Samples::Spread);
        }
        signs.ge(0).mask_bits(0)
    }

    /// A pixel of the tile, from the record's origin.
    fn past_origin(&self, pixel: [I32<'b>; 2]) -> [I32<'b>; 2] {
        [0, 1].map(|i| pixel[i] + self.corner[i])
    }

    /// The distances from the bounds of each pixel of the block that starts at `first`.
    fn bounds_across(&self, first: [I32<'b>; 2]) -> I32<'b> {
        let [past_first, before_last] = [[first, self.first], [self.last, first]]
            .map(|[high, low]| (high[0] - low[0]) + ((high[1] - low[1]) << 8));
        (past_first + (before_last << 16) + INSIDE_BOUNDS)
            + by_position(self.record.builder(), |x, y| x * BOUNDS_STEP[0] + y * BOUNDS_STEP[1])
    }

    /// Each pixel of the block that starts at `first`, from the record's origin.
    fn positions_across(&self, first: [I32<'b>; 2]) -> [F32<'b>; 2] {
        let (b, [x, y]) = (self.record.builder(), self.past_origin(first));
        [x + by_position(b, |x, _| x), y + by_position(b, |_, y| y)].map(I32::to_float)
    }

    /// Visits the blocks that may be covered in the square whose first pixel is `square`.
    fn for_each_block_of(&self, square: [I32<'b>; 2], visit: impl FnOnce(Block<'b>)) {
        let size = BLOCK_SIZE as i32;
        let blocks = self.may_cover(square, size, |edge, values| edge.at_blocks.store_lanes(values, None));
        let (bounds, position, first_block) =
            (self.bounds_across(square), self.positions_across(square), block_index(square));

        for_each_lane(blocks, |lane| {
            let pixels = |blocks: i32| ((blocks * size) as f32).to_bits() as i32;
            let bounds = bounds + lane.look_up(|x, y| (x * BOUNDS_STEP[0] + y * BOUNDS_STEP[1]) * size);
            visit(Block {
                index: first_block + lane.look_up(|x, y| x + y * BLOCKS_ACROSS as i32),
                edges: self.edges.each_ref().map(|e| e.across_block + lane.word_of(e.at_blocks)),
                in_bounds: is_inside(bounds),
                position: [
                    position[0] + lane.look_up(|x, _| pixels(x)).as_float(),
                    position[1] + lane.look_up(|_, y| pixels(y)).as_float(),
                ],
            });
        });
    }

    /// The pixels that the polygon stipple keeps. It repeats twice across a tile, and spares points and lines.
    fn stipple(&self, block: &Block<'b>) -> Bool<'b> {
        let b = self.record.builder();
        let index = (block.index & 7) | ((block.index >> 1) & 0x38);
        let kept: I32 = fixed(fixed::<Ptr>(field!(b.args(), TileArgs, stipple)) + (index << 2));
        let unfilled = (RecordFlags::POINT | RecordFlags::LINE).bits() as i32;
        let is_filled = (fixed::<I32>(field!(self.record, Record, flags)) & unfilled).eq(0);
        (is_filled.select::<I32>(kept, -1) & b.lanes_i32(|lane| 1 << lane)).ne(0)
    }

    /// For each sample, the pixels where it is covered and passes the tests.
    fn test(&self, block: &Block<'b>) -> Vec<Bool<'b>> {
        let b = self.record.builder();
        let inside =
            if self.key.stipples_polygons { block.in_bounds & self.stipple(block) } else { block.in_bounds };
        let covered = |sample: u32| {
            let [p, q, r] = std::array::from_fn(|i| match self.key.samples {
                Samples::One | Samples::Centred => block.edges[i],
                Samples::Spread => {
                    block.edges[i] + (self.edges[i].at_samples + 4 * sample).load::<I32>(Memory::Changing)
                }
            });
            (p | q | r).ge(0) & inside & b.bool(self.key.sample_mask >> sample & 1 != 0)
        };
        let runs = TileRuns::blocks(&[block.index], self.key.samples.count());
        let depths = Depths::of_plane(
            fixed_words(field!(self.record, Record, depth)),
            block.position,
            self.key.samples,
        );
        let back = fixed::<I32>(field!(self.record, Record, flags)).lt(0);
        (0..self.key.samples.count())
            .map(|sample| depth_stencil::test(&self.key.tests, &runs, sample, &depths, back, covered(sample)))
            .collect()
    }
}
