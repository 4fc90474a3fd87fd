//! Rasterises the primitives of one tile, and decides when their fragments are shaded.

use quadrille_kernels::stages::abi::{BlockCoverage, FragmentState, Record, TileArgs};
use quadrille_shader::Stage;
use quadrille_types::{Rect, tile};

use super::hidden::Hidden;
use super::pack::{PackLists, Packer};
use super::render_targets::TileBuffer;
use super::{Counts, Scene};
use crate::Counter;
use crate::command::{BlockTable, ClearCommand, DEPTH, Pipeline, STENCIL, TargetSet, Traits};
use crate::geometry::{Cover, Large};
use crate::kernels::Scratch;
use crate::resource::grow::Grow;
use crate::resource::memory::prefetch;

/// Shading begins when this many blocks, primitives, or records of large primitives are waiting.
const MAX_BLOCKS: usize = 4096;
const MAX_PRIMITIVES: usize = 4096;
const MAX_DERIVED: usize = 256;

const ENTRY: usize = size_of::<BlockCoverage>();

#[derive(Default)]
pub(super) struct Lists {
    /// The address of each primitive's record.
    primitives: Vec<usize>,
    /// The records of large primitives. It never grows past its first capacity, so they stay put.
    derived: Vec<Record>,
    blocks: Vec<BlockCoverage>,
    /// Each batch in `blocks`, and where it ends.
    segments: Vec<(u32, usize)>,
    packed: PackLists,
    table: BlockTable,
    scratch: Scratch,
}

pub(super) struct TileRasteriser<'a> {
    scene: &'a Scene<'a>,
    tile_buffer: TileBuffer<'a>,
    lists: &'a mut Lists,
    counts: &'a mut Counts,
    /// The batch of the primitives that are being added.
    batch: Option<u32>,
    /// The primitives that the rasteriser has done, and the blocks that it has listed.
    rasterised: usize,
    listed: usize,
}

impl<'a> TileRasteriser<'a> {
    pub fn new(
        scene: &'a Scene<'a>,
        tile_buffer: TileBuffer<'a>,
        lists: &'a mut Lists,
        counts: &'a mut Counts,
    ) -> Self {
        lists.primitives.clear();
        lists.segments.clear();
        lists.derived.clear();
        lists.derived.reserve(MAX_DERIVED);
        // The rasteriser may begin a primitive at the limit, and writes one entry ahead.
        lists.blocks.set_length(MAX_BLOCKS + tile::BLOCKS + 1, BlockCoverage::default());
        TileRasteriser { scene, tile_buffer, lists, counts, batch: None, rasterised: 0, listed: 0 }
    }

    pub fn clear(&mut self, clear: &ClearCommand) {
        self.drain();
        for (target, fill) in clear.fills.iter().enumerate() {
            if let Some(fill) = *fill {
                self.tile_buffer.fill(target, clear.area, fill);
            }
        }
    }

    pub fn select(&mut self, batch: u32) {
        if self.batch == Some(batch) {
            return;
        }
        match self.pipeline() {
            // The next batch's tests must see what this one's shader is yet to write.
            Some(pipeline) if pipeline.traits.contains(Traits::SHADED_IN_ORDER) => self.drain(),
            _ => self.rasterise(),
        }
        self.batch = Some(batch);
    }

    pub fn add(&mut self, records: impl Iterator<Item = &'a Record>) {
        if self.lists.primitives.len() >= MAX_PRIMITIVES {
            self.drain();
        }
        // Another core may have written these, and the kernels would wait for each in turn.
        let shades = self.pipeline().is_some_and(|pipeline| pipeline.fragment_kernels.is_some());
        self.lists.primitives.add_all(records.map(|record| {
            let address = std::ptr::from_ref(record).expose_provenance();
            prefetch(address);
            if shades {
                record.vertices.iter().for_each(|&vertex| prefetch(vertex as usize));
            }
            address
        }));
    }

    pub fn add_large(&mut self, part: &Large, primitive_id: u32) {
        let tile = self.tile_buffer.tile.position;
        let Some((record, cover)) = part.in_tile(tile, primitive_id) else { return };
        if let Some(dashes) = &part.dashes {
            return dashes
                .for_each(record.bounds, tile, |bounds| self.add_derived(Record { bounds, ..record }));
        }
        let [[x0, y0], [x1, y1]] = record.bounds.map(|pixel| pixel.map(u32::from));
        let drawn = Rect { x: x0 as i32, y: y0 as i32, width: x1 + 1 - x0, height: y1 + 1 - y0 }
            .intersect(self.tile_buffer.area());
        let whole_rows =
            drawn.width == tile::SIZE && (drawn.y as u32 | drawn.height).is_multiple_of(tile::BLOCK_SIZE);
        if cover == Cover::Bounds
            && whole_rows
            && self.pipeline().is_some_and(|pipeline| pipeline.traits.contains(Traits::LISTS_ALL))
        {
            return self.cover(&record, drawn);
        }
        self.add_derived(record);
    }

    fn add_derived(&mut self, record: Record) {
        if self.lists.derived.len() == MAX_DERIVED {
            self.drain();
        }
        self.lists.derived.push(record);
        let address = self.lists.derived.last().map(|record| std::ptr::from_ref(record).expose_provenance());
        self.lists.primitives.add_all(address);
    }

    pub fn finish(mut self) {
        self.drain();
        self.tile_buffer.close();
    }

    fn pipeline(&self) -> Option<&'a Pipeline> {
        self.batch.map(|batch| self.scene.pass.pipeline_of(batch))
    }

    /// Shades whole rows of blocks, with no coverage to work out.
    fn cover(&mut self, record: &Record, drawn: Rect) {
        let (Some(batch), Some(pipeline)) = (self.batch, self.pipeline()) else { return };
        let framebuffer = &self.scene.pass.framebuffer;
        self.rasterise();
        if pipeline.traits.contains(Traits::OPAQUE)
            && drawn == self.tile_buffer.area().intersect(framebuffer.area)
        {
            // All that waits is hidden, and has had its tests.
            self.lists.segments.clear();
        }
        self.drain();
        if pipeline.traits.contains(Traits::COUNTS_EARLY) {
            self.counts.samples_passed += u64::from(drawn.width * drawn.height * framebuffer.samples());
        }
        let first = tile::block_of(0, drawn.y as u32);
        let blocks = first..first + (drawn.height / tile::BLOCK_SIZE * tile::BLOCKS_ACROSS) as usize;
        let args = self.args(
            batch,
            if pipeline.traits.contains(Traits::OPAQUE) { pipeline.writes } else { TargetSet::empty() },
            drawn,
        );
        let Lists { packed, scratch, .. } = self.lists;
        if let Some(packer) = Packer::new(self.scene, pipeline, args, packed, scratch, self.counts) {
            packer.cover(std::ptr::from_ref(record).expose_provenance(), blocks);
        }
        self.report_samples(batch);
    }

    fn report_samples(&mut self, batch: u32) {
        if let samples @ 1.. = std::mem::take(&mut self.counts.samples_passed) {
            self.scene.pass.queries_of(batch).add(Counter::SamplesPassed, samples);
        }
    }

    /// Rasterises and shades all that waits.
    fn drain(&mut self) {
        self.rasterise();
        self.shade();
        self.lists.primitives.clear();
        self.lists.derived.clear();
        self.rasterised = 0;
    }

    fn rasterise(&mut self) {
        let (Some(batch), Some(pipeline)) = (self.batch, self.pipeline()) else { return };
        let Some(kernel) = pipeline.raster_kernel.as_ref().and_then(|kernel| kernel.get()) else { return };
        while self.rasterised < self.lists.primitives.len() {
            let mut args = TileArgs {
                start: self.rasterised as u32,
                end: self.lists.primitives.len() as u32,
                blocks_used: (self.listed * ENTRY) as u32,
                blocks_limit: (MAX_BLOCKS * ENTRY) as u32,
                ..self.args(batch, TargetSet::empty(), Rect::default())
            };
            (args.list, args.blocks) =
                (self.lists.primitives.as_ptr().cast(), self.lists.blocks.as_mut_ptr());
            // SAFETY: the kernel was built for this pipeline's targets, whose tiles are in `args`.
            // Each record is alive and has bounds that meet this tile, and `blocks` has room for
            // a whole tile past the limit.
            unsafe { self.lists.scratch.call(kernel, &mut args) };
            self.rasterised = args.start as usize;
            let new = self.listed..args.blocks_used as usize / ENTRY;
            if pipeline.traits.contains(Traits::COUNTS_EARLY) {
                let samples =
                    self.lists.blocks[new.clone()].iter().map(|entry| u64::from(entry.mask.count_ones()));
                self.counts.samples_passed += samples.sum::<u64>();
                self.report_samples(batch);
            }
            if pipeline.fragment_kernels.is_some() && !new.is_empty() {
                self.listed = new.end;
                self.lists.segments.pop_if(|(last, _)| *last == batch);
                self.lists.segments.push((batch, new.end));
            }
            if self.listed > MAX_BLOCKS {
                self.shade();
            }
        }
    }

    /// Shades the blocks that are listed.
    fn shade(&mut self) {
        let (pass, segments) = (self.scene.pass, std::mem::take(&mut self.lists.segments));
        let blocks_of = |i: usize| i.checked_sub(1).map_or(0, |before| segments[before].1)..segments[i].1;
        let traits = |i: usize| pass.pipeline_of(segments[i].0).traits;
        if let Some(last_opaque) = (0..segments.len()).rfind(|&i| traits(i).contains(Traits::OPAQUE)) {
            let mut hidden = Hidden::new();
            // Nothing follows a batch that is shaded in order, so none of its fragments is culled.
            (0..=last_opaque).rev().for_each(|i| {
                hidden.cull_occluded(&mut self.lists.blocks[blocks_of(i)], traits(i).contains(Traits::OPAQUE))
            });
        }
        for (i, &(batch, _)) in segments.iter().enumerate() {
            let args = self.args(batch, TargetSet::empty(), Rect::default());
            let Lists { primitives, blocks, packed, scratch, .. } = self.lists;
            if let Some(packer) =
                Packer::new(self.scene, pass.pipeline_of(batch), args, packed, scratch, self.counts)
            {
                packer.shade(&blocks[blocks_of(i)], primitives);
            }
            self.report_samples(batch);
        }
        self.lists.segments = segments;
        self.lists.segments.clear();
        self.listed = 0;
    }

    /// A batch's arguments, but for the lists. The colours in `replaces` need not be kept in `drawn`.
    fn args(&mut self, batch: u32, replaces: TargetSet, drawn: Rect) -> TileArgs {
        let Scene { pass, control, .. } = *self.scene;
        let (pipeline, uniforms) = (pass.pipeline_of(batch), pass.batches[batch as usize].uniforms);
        let targets = self.tile_buffer.addresses(pipeline.uses, pipeline.writes, replaces, drawn);
        let Rect { x, y, .. } = self.tile_buffer.area();
        TileArgs {
            shader: pass.shader_args(
                pipeline,
                &pipeline.program.0.reads[Stage::Fragment],
                uniforms,
                &mut self.lists.table,
                control,
            ),
            state: FragmentState {
                depth_bounds: pipeline.primitives.depth_bounds(pass.batches[batch as usize].viewport),
                ..pipeline.fragment_state
            },
            origin: [x, y],
            colors: std::array::from_fn(|target| targets[target]),
            depth: targets[DEPTH],
            stencil: targets[STENCIL],
            list: std::ptr::null(),
            start: 0,
            end: 0,
            blocks: std::ptr::null_mut(),
            blocks_used: 0,
            blocks_limit: 0,
            samples_passed: 0,
            stipple: pipeline.stipple.as_deref().map_or(std::ptr::null(), std::ptr::from_ref),
        }
    }
}
