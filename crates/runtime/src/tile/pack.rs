//! Packs one batch's coverage into the steps of its fragment kernels, and runs them.

use std::ops::Range;
use std::time::{Duration, Instant};

use quadrille_kernels::stages::Packing;
use quadrille_kernels::stages::abi::{BlockCoverage, BlockRun, MAX_LANES, QuadCoverage, TileArgs};
use quadrille_shader::Stage;
use quadrille_types::tile::{self, BLOCK_LANES};

use super::{Counts, Scene};
use crate::command::{Pipeline, Traits};
use crate::kernels::{Kernel, Scratch};
use crate::program::FragmentKernels;
use crate::resource::memory::Line;
use crate::tuning::{Task, Variant};

/// A primitive with fewer blocks in the tile is always shaded as quads.
const FEWEST_BLOCKS: usize = 4;
/// Quads are shaded once there are this many.
const MAX_QUADS: usize = 1024;

/// Every block of a tile, wholly covered.
static WHOLE_TILE: [BlockCoverage; tile::BLOCKS] = {
    let mut blocks = [BlockCoverage { mask: !0, block: 0, primitive: 0 }; tile::BLOCKS];
    let mut block = 0;
    while block < tile::BLOCKS {
        blocks[block].block = block as u32;
        block += 1;
    }
    blocks
};

/// Two rows of blocks.
const STRIP: usize = 2 * tile::BLOCKS_ACROSS as usize;

/// The same, with each strip in squares of four blocks. The pixels of a compact step take more nearly the
/// same path through a shader.
static WHOLE_TILE_IN_SQUARES: [BlockCoverage; tile::BLOCKS] = {
    let mut blocks = WHOLE_TILE;
    let mut index = 0;
    while index < tile::BLOCKS {
        let (strip, square, corner) = (index / STRIP, index % STRIP / 4, index % 4);
        blocks[index].block = (strip * STRIP + corner / 2 * (STRIP / 2) + 2 * square + corner % 2) as u32;
        index += 1;
    }
    blocks
};

#[derive(Default)]
pub(super) struct PackLists {
    runs: Vec<BlockRun>,
    blocks: Vec<BlockCoverage>,
    quads: Vec<QuadCoverage>,
    /// For each block, the last step that has a quad of it, and the samples that the step has.
    in_step: Vec<(u64, u64)>,
    /// The steps of quads before those in `quads`.
    steps: u64,
}

pub(super) struct Packer<'a> {
    scene: &'a Scene<'a>,
    kernels: &'a FragmentKernels,
    /// By packing: the kernel, if it is compiled, and its lanes.
    ready: [Option<Kernel<'a, TileArgs>>; 2],
    lanes: [usize; 2],
    /// Roughly, the instructions for a register of lanes, by packing.
    costs: [usize; 2],
    /// Whether fragments may share samples, so that their order matters.
    ordered: bool,
    has_loops: bool,
    all_samples: u64,
    block_bytes: u32,
    args: TileArgs,
    lists: &'a mut PackLists,
    quads: usize,
    /// The blocks whose better packing was not compiled.
    missed: usize,
    scratch: &'a mut Scratch,
    counts: &'a mut Counts,
}

const BLOCKS: usize = Packing::Blocks as usize;
const QUADS: usize = Packing::Quads as usize;

impl<'a> Packer<'a> {
    pub fn new(
        scene: &'a Scene<'a>,
        pipeline: &'a Pipeline,
        args: TileArgs,
        lists: &'a mut PackLists,
        scratch: &'a mut Scratch,
        counts: &'a mut Counts,
    ) -> Option<Self> {
        let (kernels, program) = (pipeline.fragment_kernels.as_deref()?, &pipeline.program.0);
        let samples = scene.pass.framebuffer.samples();
        lists.quads.resize(MAX_QUADS + MAX_LANES, QuadCoverage::default());
        lists.in_step.resize(tile::BLOCKS, (0, 0));
        lists.steps += 1;
        let shading = 30 + program.costs[Stage::Fragment].operations as usize;
        let packings = [Packing::Blocks, Packing::Quads];
        let mut packer = Packer {
            scene,
            kernels,
            ready: packings.map(|packing| kernels.get(packing)),
            lanes: packings.map(|packing| kernels.lanes(packing).unwrap_or(0)),
            costs: [shading, shading + 60 + 10 * program.varyings.stride() + 12 * samples as usize],
            ordered: !pipeline.traits.contains(Traits::OPAQUE),
            has_loops: program.costs[Stage::Fragment].has_loops,
            all_samples: u64::MAX >> (64 - BLOCK_LANES as u32 * samples),
            block_bytes: samples * size_of::<Line>() as u32,
            args,
            lists,
            quads: 0,
            missed: 0,
            scratch,
            counts,
        };
        if let Some(best) = kernels.tuner.as_ref().and_then(|tuner| tuner.best()) {
            packer.adopt(best);
        }
        Some(packer)
    }

    fn adopt(&mut self, Variant { packing, lanes, kernel }: Variant<'a>) {
        (self.ready[packing as usize], self.lanes[packing as usize]) = (Some(kernel), lanes);
    }

    /// Shades every sample of whole rows of blocks.
    pub fn cover(mut self, record: usize, blocks: Range<usize>) {
        // Until the kernel for blocks is compiled, it is not what would be timed.
        let is_steady = self.ready[BLOCKS].is_some() || self.lanes[BLOCKS] == 0;
        let tuner = self.kernels.tuner.as_ref().filter(|_| is_steady && blocks.len() == tile::BLOCKS);
        match tuner.and_then(|tuner| Some((tuner, tuner.task()?))) {
            None => self.cover_rows(record, blocks),
            Some((tuner, Task::Time)) => tuner.spent(self.time_rows(record, blocks)),
            Some((tuner, Task::Compare(rung, challenger))) => {
                tuner.compared(rung, self.compare(record, challenger))
            }
        }
        self.finish();
    }

    /// Shades the whole tile, and gives the times for the present kernel's half and for the challenger's.
    fn compare(&mut self, record: usize, challenger: Variant<'a>) -> [Duration; 2] {
        let (usual, mut times) = ((self.ready, self.lanes), [Duration::ZERO; 2]);
        // In this order, neither gains from a picture that gets harder towards the top.
        for (start, side) in (0..tile::BLOCKS).step_by(STRIP).zip([0, 1, 1, 0].into_iter().cycle()) {
            if side == 1 {
                self.adopt(challenger);
            }
            times[side] += self.time_rows(record, start..start + STRIP);
            (self.ready, self.lanes) = usual;
        }
        times
    }

    fn time_rows(&mut self, record: usize, blocks: Range<usize>) -> Duration {
        let start = Instant::now();
        self.cover_rows(record, blocks);
        self.run_quads();
        start.elapsed()
    }

    fn cover_rows(&mut self, record: usize, blocks: Range<usize>) {
        if self.ready[BLOCKS].is_some() {
            let in_squares = self.has_loops && (blocks.start | blocks.end).is_multiple_of(STRIP);
            let list = if in_squares { &WHOLE_TILE_IN_SQUARES } else { &WHOLE_TILE };
            let [start, end] =
                [blocks.start, blocks.end].map(|block| (block * size_of::<BlockCoverage>()) as u32);
            let run = BlockRun { record: record as u64, start, end };
            self.args.blocks = list.as_ptr().cast_mut();
            self.run(BLOCKS, (&raw const run).cast(), 1, blocks.len() * BLOCK_LANES);
            self.counts.fragments += (blocks.len() * BLOCK_LANES) as u64;
        } else {
            self.missed += blocks.len();
            for entry in &WHOLE_TILE[blocks] {
                self.add_quads(record, BlockCoverage { mask: self.all_samples, ..*entry });
            }
        }
    }

    /// `records` has the address of each primitive's.
    pub fn shade(mut self, mut blocks: &[BlockCoverage], records: &[usize]) {
        while let Some(first) = blocks.first() {
            let record = records[first.primitive as usize];
            let is_few = blocks.get(FEWEST_BLOCKS - 1).is_none_or(|later| later.primitive != first.primitive);
            if is_few && self.ready[QUADS].is_some() {
                self.add_quads(record, *first);
                blocks = &blocks[1..];
                continue;
            }
            let tally = Tally::of_first_primitive(blocks);
            let same;
            (same, blocks) = blocks.split_at(tally.blocks);
            let better = if is_few { QUADS } else { self.better_packing(tally) };
            let packing = if self.ready[better].is_some() { better } else { 1 - better };
            self.missed += if packing == better { 0 } else { same.len() };
            match packing {
                BLOCKS => self.add_run(record, same, tally),
                _ => same.iter().for_each(|&entry| self.add_quads(record, entry)),
            }
        }
        self.finish();
    }

    fn better_packing(&self, Tally { live, quads, .. }: Tally) -> usize {
        if self.lanes[BLOCKS] == 0 {
            return QUADS;
        }
        // Beginning a run costs about as much as a block, and so does a step cut short for its sake.
        let as_blocks = (live * BLOCK_LANES).next_multiple_of(self.lanes[BLOCKS]) + BLOCK_LANES;
        if as_blocks * self.costs[BLOCKS] < 4 * quads * self.costs[QUADS] { BLOCKS } else { QUADS }
    }

    fn add_run(&mut self, record: usize, entries: &[BlockCoverage], tally: Tally) {
        if self.ordered {
            self.run_quads();
        }
        let blocks = &mut self.lists.blocks;
        let start = blocks.len();
        blocks.extend_from_slice(entries);
        if tally.live < tally.blocks {
            let mut next = start;
            for entry in entries {
                blocks[next] = *entry;
                next += usize::from(entry.mask != 0);
            }
        }
        let end = start + tally.live;
        blocks.truncate(end);
        self.counts.fragments += tally.pixels as u64;
        if end > start {
            let padding = BlockCoverage { mask: 0, ..blocks[end - 1] };
            blocks.resize(end.next_multiple_of(self.lanes[BLOCKS] / BLOCK_LANES), padding);
            let [start, end] = [start, blocks.len()].map(|block| (block * size_of::<BlockCoverage>()) as u32);
            self.lists.runs.push(BlockRun { record: record as u64, start, end });
        }
    }

    #[inline(always)]
    fn add_quads(&mut self, record: usize, entry: BlockCoverage) {
        if self.ordered {
            self.keep_order(entry);
        }
        let slots = &mut self.lists.quads[self.quads..][..4];
        let (mut count, offset) = (0, entry.block * self.block_bytes);
        for quad in 0..4 {
            let nibbles = entry.mask >> (4 * quad) & 0x000f_000f_000f_000f;
            let mask = (nibbles | nibbles >> 28) as u32;
            slots[count & 3] = QuadCoverage { record: record as u64, offset: offset + 16 * quad, mask };
            count += usize::from(mask != 0);
        }
        self.quads += count;
        self.counts.fragments += PIXEL_COUNTS.of(pixels(entry.mask)) as u64;
        if self.quads >= MAX_QUADS {
            self.run_quads();
        }
    }

    /// A step reads all its samples before it writes any, so none may be in it twice.
    fn keep_order(&mut self, entry: BlockCoverage) {
        if !self.lists.runs.is_empty() {
            self.run_blocks();
        }
        let step_of = |packer: &Self, quad: usize| {
            packer.lists.steps + ((4 * quad) >> packer.lanes[QUADS].trailing_zeros()) as u64
        };
        let (step, samples) = self.lists.in_step[entry.block as usize];
        let mut samples = if step == step_of(self, self.quads) { samples } else { 0 };
        if samples & entry.mask != 0 {
            self.end_step();
            samples = 0;
        }
        let last = self.quads + QUAD_COUNTS.of(pixels(entry.mask)).saturating_sub(1);
        self.lists.in_step[entry.block as usize] = (step_of(self, last), samples | entry.mask);
    }

    fn end_step(&mut self) {
        let end = self.quads.next_multiple_of(self.lanes[QUADS] / 4);
        if end > self.quads {
            let padding = QuadCoverage { mask: 0, ..self.lists.quads[self.quads - 1] };
            self.lists.quads[self.quads..end].fill(padding);
            self.quads = end;
        }
    }

    fn run_quads(&mut self) {
        if self.quads > 0 {
            self.end_step();
            self.run(QUADS, self.lists.quads.as_ptr().cast(), self.quads, 4 * self.quads);
            self.lists.steps += std::mem::take(&mut self.quads) as u64;
        }
    }

    fn run_blocks(&mut self) {
        self.args.blocks = self.lists.blocks.as_mut_ptr();
        self.run(
            BLOCKS,
            self.lists.runs.as_ptr().cast(),
            self.lists.runs.len(),
            self.lists.blocks.len() * BLOCK_LANES,
        );
        self.lists.runs.clear();
        self.lists.blocks.clear();
    }

    /// `list` has `count` entries of the packing's kind, which make whole steps of `lanes` in all.
    fn run(&mut self, packing: usize, list: *const u8, count: usize, lanes: usize) {
        let Some(kernel) = self.ready[packing].filter(|_| count > 0 && !self.scene.control.should_stop())
        else {
            return;
        };
        (self.args.list, self.args.start, self.args.end) = (list, 0, count as u32);
        // SAFETY: the kernel was built for this pipeline's program, textures and targets, which
        // `args` has. Each entry, padding too, names a living record and a place in the tile.
        unsafe { self.scratch.call(kernel, &mut self.args) };
        self.counts.samples_passed += u64::from(std::mem::take(&mut self.args.samples_passed));
        self.counts.lanes += lanes as u64;
    }

    fn finish(mut self) {
        self.run_blocks();
        self.run_quads();
        if self.missed > 0 {
            self.kernels.missed(self.missed);
        }
    }
}

/// What one primitive covers in a tile.
#[derive(Clone, Copy, Default)]
struct Tally {
    blocks: usize,
    /// The blocks that are not wholly hidden.
    live: usize,
    quads: usize,
    pixels: usize,
}

impl Tally {
    fn of_first_primitive(entries: &[BlockCoverage]) -> Tally {
        let same = entries.iter().take_while(|entry| entry.primitive == entries[0].primitive);
        same.fold(Tally::default(), |sum, entry| Tally {
            blocks: sum.blocks + 1,
            live: sum.live + usize::from(entry.mask != 0),
            quads: sum.quads + QUAD_COUNTS.of(pixels(entry.mask)),
            pixels: sum.pixels + PIXEL_COUNTS.of(pixels(entry.mask)),
        })
    }
}

/// The lanes that have any sample of a block's mask.
fn pixels(mask: u64) -> u16 {
    let pairs = mask | mask >> 32;
    (pairs | pairs >> 16) as u16
}

/// A sum over the two bytes of a block's lanes. Not every CPU that we run on counts bits itself.
struct ByteTable([u8; 256]);

impl ByteTable {
    const fn new(quads: bool) -> ByteTable {
        let (mut table, mut byte) = ([0; 256], 0usize);
        while byte < 256 {
            table[byte] = if quads {
                (byte & 0xf != 0) as u8 + (byte >> 4 != 0) as u8
            } else {
                byte.count_ones() as u8
            };
            byte += 1;
        }
        ByteTable(table)
    }

    fn of(&self, lanes: u16) -> usize {
        lanes.to_le_bytes().iter().map(|&byte| usize::from(self.0[usize::from(byte)])).sum()
    }
}

static QUAD_COUNTS: ByteTable = ByteTable::new(true);
static PIXEL_COUNTS: ByteTable = ByteTable::new(false);
