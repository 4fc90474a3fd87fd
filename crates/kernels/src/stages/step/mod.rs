//! Fills the lanes of a fragment kernel, from blocks of one primitive or from quads of many.

mod samples;

use std::mem::offset_of;

use quadrille_ir::{Bool, Builder, F32, I32, Memory, Ptr};
use quadrille_types::tile::{self, BLOCK_LANES, BLOCK_SIZE, BLOCKS_ACROSS};

pub use self::samples::{Sample, for_each_sample};
use super::Packing;
use super::abi::{BlockCoverage, BlockRun, QUAD_SAMPLE_SHIFTS, QuadCoverage, Record, RecordFlags, TileArgs};
use super::access::{field, fixed, fixed_words, halves};
use super::tile_runs::{LINE, TileRuns};

/// The fragments that one iteration of a kernel's loop shades.
pub struct Step<'b> {
    pub primitives: Primitives<'b>,
    pub runs: TileRuns<'b>,
    /// For each sample.
    pub covered: Vec<Bool<'b>>,
    /// The one sample that `runs` and `covered` are for, if each is shaded apart.
    pub only_sample: Option<Sample<'b>>,
    /// Whether the lane's pixel has a covered sample.
    pub pixel_covered: Bool<'b>,
    /// Whether the lane's quad has one.
    pub quad_covered: Bool<'b>,
    /// The pixel, from the tile's first.
    pub in_tile: [F32<'b>; 2],
    /// The pixel, from its record's origin.
    pub position: [F32<'b>; 2],
}

impl<'b> Step<'b> {
    /// The sample that an entry of `covered` is for.
    pub fn sample(&self, entry: u32) -> Sample<'b> {
        self.only_sample.unwrap_or_else(|| Sample::new(self.pixel_covered.builder().u32(entry)))
    }
}

/// The record of each lane.
#[derive(Clone)]
pub enum Primitives<'b> {
    One(Ptr<'b>),
    ByQuad(Vec<Ptr<'b>>),
}

/// A varying at the provoking vertex, and how it differs at the other two.
#[derive(Clone, Copy)]
pub struct Corners<'b> {
    pub first: F32<'b>,
    pub to_second: F32<'b>,
    pub to_third: F32<'b>,
}

impl<'b> Primitives<'b> {
    /// Consecutive words of each lane's record, from `offset` bytes into it.
    pub fn words<const N: usize>(&self, offset: usize) -> [I32<'b>; N] {
        match self {
            Primitives::One(record) => fixed_words(*record + offset),
            Primitives::ByQuad(records) => std::array::from_fn(|i| {
                // Fours that start at the origin serve it and the weights with three loads.
                let word = offset / 4 + i;
                let first = ((word + 1) / 4 * 4).saturating_sub(1);
                let runs: Vec<_> = records.iter().map(|&record| record + 4 * first).collect();
                let four: I32 = runs[0].builder().load_runs(&runs, Memory::Fixed);
                four.swizzle_quads([(word - first) as u8; 4])
            }),
        }
    }

    pub fn has(&self, flag: RecordFlags) -> Bool<'b> {
        (self.words::<1>(offset_of!(Record, flags))[0] & flag.bits() as i32).ne(0)
    }

    /// Word `word` of the vertices of each lane's primitive.
    pub fn varying(&self, word: usize) -> Corners<'b> {
        let vertex =
            |record: Ptr<'b>, corner: usize| fixed::<Ptr>(field!(record, Record, vertices) + 8 * corner);
        match self {
            Primitives::One(record) => {
                let [p, q, r] = [0, 1, 2].map(|corner| fixed::<F32>(vertex(*record, corner) + 4 * word));
                Corners { first: p, to_second: q - p, to_third: r - p }
            }
            Primitives::ByQuad(records) => {
                let [p, q, r] = [0, 1, 2].map(|corner| {
                    let runs: Vec<_> =
                        records.iter().map(|&record| vertex(record, corner) + word / 4 * 16).collect();
                    runs[0].builder().load_runs::<F32>(&runs, Memory::Fixed)
                });
                let [first, to_second, to_third] =
                    [p, q - p, r - p].map(|four| four.swizzle_quads([word as u8 % 4; 4]));
                Corners { first, to_second, to_third }
            }
        }
    }

    /// The tile's first pixel, from each lane's origin.
    fn corner(&self) -> [F32<'b>; 2] {
        let [origin] = self.words(offset_of!(Record, origin));
        let tile: [I32; 2] = fixed_words(field!(origin.builder().args(), TileArgs, origin));
        [0, 1].map(|i| (tile[i] - halves(origin)[i]).to_float())
    }
}

/// Runs `shade` for each step of the list in [`TileArgs`].
pub fn for_each<'b>(b: &'b Builder, packing: Packing, samples: u32, shade: impl FnOnce(&Step<'b>)) {
    let args = b.args();
    let list: Ptr = fixed(field!(args, TileArgs, list));
    let [start, end] = fixed_words::<I32, 2>(field!(args, TileArgs, start));
    match packing {
        Packing::Quads => {
            let size = size_of::<QuadCoverage>() as i32;
            let step = size * b.lanes() as i32 / 4;
            for_range(start * size, end * size, step, |offset| shade(&quads(list + offset, samples)));
        }
        Packing::Blocks => {
            let size = size_of::<BlockRun>() as i32;
            for_range(start * size, end * size, size, |offset| {
                let record = field!(list + offset, BlockRun, record).load(Memory::Changing);
                let [start, end] = fixed_words::<I32, 2>(field!(list + offset, BlockRun, start));
                let step = size_of::<BlockCoverage>() * b.lanes() as usize / BLOCK_LANES;
                let entries: Ptr = fixed(field!(args, TileArgs, blocks));
                for_range(start, end, step as i32, |offset| {
                    shade(&blocks(record, entries + offset, samples))
                });
            });
        }
    }
}

/// A loop over a range that is not empty.
fn for_range<'b>(start: I32<'b>, end: I32<'b>, step: i32, body: impl FnOnce(I32<'b>)) {
    let b = start.builder();
    let at = b.var(start);
    b.repeat(|| {
        body(at.get());
        at.set(at.get() + step);
        b.keep_going(at.get().lt(end));
    });
}

fn blocks<'b>(record: Ptr<'b>, entries: Ptr<'b>, samples: u32) -> Step<'b> {
    let b = record.builder();
    let each = |offset: usize| -> Vec<I32<'b>> {
        let entry = |i| entries + i * size_of::<BlockCoverage>() + offset;
        (0..b.lanes() as usize / BLOCK_LANES).map(|i| fixed(entry(i))).collect()
    };
    let indices = each(offset_of!(BlockCoverage, block));
    let masks = [0, 4].map(|half| b.join(&each(offset_of!(BlockCoverage, mask) + half)));
    let any_sample = if samples > 1 { masks[0] | masks[1] } else { masks[0] };
    let has =
        |mask: I32<'b>, bits: &dyn Fn(u32) -> u32| (mask & b.lanes_i32(|lane| bits(lane % 16) as i32)).ne(0);

    let pixel = |block: u32| {
        [block % BLOCKS_ACROSS, block / BLOCKS_ACROSS].map(|i| ((i * BLOCK_SIZE) as f32).to_bits())
    };
    let table = b.data(&(0..tile::BLOCKS as u32).flat_map(pixel).collect::<Vec<_>>());
    let block = [0, 4].map(|axis| {
        b.join(&indices.iter().map(|&index| fixed::<F32>(table + (index << 3) + axis)).collect::<Vec<_>>())
    });
    let in_block = [0, 1].map(|i| b.lanes_f32(|lane| tile::lane_position(lane)[i] as f32));
    let primitives = Primitives::One(record);
    let corner = primitives.corner();
    Step {
        primitives,
        runs: TileRuns::blocks(&indices, samples),
        covered: (0..samples).map(|s| has(masks[s as usize / 2], &|lane| 1 << (lane + s % 2 * 16))).collect(),
        only_sample: None,
        pixel_covered: has(any_sample, &|lane| if samples > 1 { 0x1_0001 << lane } else { 1 << lane }),
        quad_covered: has(any_sample, &|lane| 0xf_000f << (lane & !3)),
        in_tile: [0, 1].map(|i| in_block[i] + block[i]),
        position: [0, 1].map(|i| (in_block[i] + corner[i]) + block[i]),
    }
}

fn quads(entries: Ptr<'_>, samples: u32) -> Step<'_> {
    let b = entries.builder();
    let entry = |quad: u32| entries + quad as usize * size_of::<QuadCoverage>();
    let records = (0..b.lanes() / 4).map(|quad| fixed(field!(entry(quad), QuadCoverage, record))).collect();
    let offsets = (0..b.lanes() / 4).map(|quad| fixed(field!(entry(quad), QuadCoverage, offset))).collect();

    // An entry is as wide as a quad, so each quad's lanes hold the words of its own.
    let words: I32 = entries.load_lanes(Memory::Fixed);
    let [offset, mask] = [offset_of!(QuadCoverage, offset), offset_of!(QuadCoverage, mask)]
        .map(|bytes| words.swizzle_quads([bytes as u8 / 4; 4]));
    let has = |bits: u32| (mask & b.lanes_i32(|lane| (bits << (lane % 4)) as i32)).ne(0);
    let sample_bits = QUAD_SAMPLE_SHIFTS[..samples as usize].iter().map(|shift| 1 << shift);

    let block = offset >> (LINE * samples as i32).ilog2() as i32;
    let x = ((block << 2) & 0x3c) | ((offset >> 3) & 2) | b.lanes_i32(|lane| lane as i32 & 1);
    let y = ((block >> 2) & 0x3c) | ((offset >> 4) & 2) | b.lanes_i32(|lane| lane as i32 >> 1 & 1);
    let in_tile = [x.to_float(), y.to_float()];
    let primitives = Primitives::ByQuad(records);
    let corner = primitives.corner();
    Step {
        primitives,
        runs: TileRuns::quads(offsets),
        covered: sample_bits.clone().map(has).collect(),
        only_sample: None,
        pixel_covered: has(sample_bits.sum()),
        quad_covered: mask.ne(0),
        in_tile,
        position: [0, 1].map(|i| in_tile[i] + corner[i]),
    }
}
