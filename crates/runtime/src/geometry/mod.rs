//! The geometry stage: from recorded draws to records in bins, a job at a time on each worker.

mod amplify;
mod assemble;
mod batch;
mod bins;
mod capture;
mod clip;
mod cull;
mod evaluate;
mod general;
mod large;
mod patches;
mod plan;
mod setup;
mod shade;
mod tessellator;
mod vertex_cache;

use quadrille_kernels::lower::Control;
use quadrille_kernels::stages::abi::{MAX_LANES, Positions, Record, VertexInputs};
use quadrille_shader::resources::MAX_VERTEX_STREAMS;

use crate::command::{BlockTable, Bytes, Command, Pass, Pipeline, PrimitiveState, RecordedDraw};
use crate::kernels::Scratch;
use crate::resource::grow;
use amplify::Amplifier;
use assemble::Marks;
use bins::Binner;
pub(crate) use bins::{Bins, Item, TileRect};
pub(crate) use capture::{Captured, CapturedVertex};
use evaluate::DomainPoints;
pub(crate) use large::{Cover, Large};
use patches::ControlLists;
pub(crate) use patches::{ControlJob, PatchRange, ShadedPatches};
pub(crate) use plan::{Job, Planner, Slice};
use vertex_cache::VertexCache;

/// Something for each vertex stream.
pub type PerStream<T> = [T; MAX_VERTEX_STREAMS as usize];

/// What one job makes, for the tile stage.
#[derive(Default)]
pub(crate) struct Chunk {
    /// An index into [`Pass::clears`]: a clear that comes before the records.
    pub clear: Option<usize>,
    /// Those of its job.
    pub primitives: usize,
    pub cost: crate::schedule::ChunkCost,
    /// In the order of drawing. That of a large primitive only names its parts in `large`.
    pub records: Vec<Record>,
    pub large: Vec<Large>,
    /// The batch of each segment of the records.
    pub batches: Vec<u32>,
    pub bins: Bins,
    /// Records point into this.
    varyings: Vec<u32>,
}

/// What jobs read.
pub(crate) struct Sources<'a> {
    pub pass: &'a Pass,
    pub control: &'a Control,
}

impl Sources<'_> {
    fn bytes(&self, bytes: &Bytes) -> &[u8] {
        &bytes.buffer.map_or(&self.pass.bytes[..], |index| &self.pass.buffers[index])[bytes.range.clone()]
    }

    fn draw(&self, slice: &Slice) -> &RecordedDraw {
        match &self.pass.commands[slice.command] {
            Command::Draw(draw) => draw,
            Command::Clear(_) => unreachable!("only draws are sliced"),
        }
    }

    fn pipeline(&self, slice: &Slice) -> &Pipeline {
        self.pass.pipeline_of(self.draw(slice).batch)
    }

    /// A geometry shader's outputs may fill a worker's memory, so each of its slices is a segment.
    fn segments<'s>(&self, slices: &'s [Slice]) -> impl Iterator<Item = &'s [Slice]> {
        slices.chunk_by(|a, b| {
            self.draw(a).batch == self.draw(b).batch && self.pipeline(a).geometry_kernel.is_none()
        })
    }
}

/// The memory of one thread. A segment is the slices of one batch that follow each other in a job.
pub(crate) struct Worker {
    inputs: Box<VertexInputs>,
    /// The segment's shaded vertices, of which there are `shaded`.
    positions: Box<Positions>,
    shaded: usize,
    /// The corners of the segment's primitives, as indices into `positions`.
    corners: Vec<u32>,
    /// The points that went to the vertex streams after the first, which are not drawn.
    other_streams: [Vec<u32>; MAX_VERTEX_STREAMS as usize - 1],
    /// Each primitive's number in its instance, if the fragment shader reads it.
    primitive_ids: Vec<u32>,
    /// Each primitive's, if [`needs_marks`].
    marks: Vec<Marks>,
    /// Each vertex's, if the draw has them.
    edge_flags: Vec<bool>,
    vertex_cache: VertexCache,
    control_lists: ControlLists,
    domain: DomainPoints,
    amplifier: Amplifier,
    survivors: Vec<u32>,
    tiles: Vec<[u8; 4]>,
    binner: Binner,
    blocks: BlockTable,
    scratch: Scratch,
    /// The varyings of a job that only captures.
    captured: Vec<u32>,
    /// A total, for statistics.
    pub vertices: u64,
}

impl Default for Worker {
    fn default() -> Worker {
        Worker {
            inputs: grow::zeroed(),
            positions: grow::zeroed(),
            shaded: 0,
            corners: Vec::new(),
            other_streams: Default::default(),
            primitive_ids: Vec::new(),
            marks: Vec::new(),
            edge_flags: Vec::new(),
            vertex_cache: VertexCache::default(),
            control_lists: ControlLists::default(),
            domain: DomainPoints::default(),
            amplifier: Amplifier::default(),
            survivors: Vec::new(),
            tiles: Vec::new(),
            binner: Binner::default(),
            blocks: BlockTable::default(),
            scratch: Scratch::default(),
            captured: Vec::new(),
            vertices: 0,
        }
    }
}

impl Worker {
    /// `inspect` is shown each segment, and its varyings, before it is set up.
    pub fn run(
        &mut self,
        sources: &Sources<'_>,
        job: &Job,
        slices: &[Slice],
        chunk: &mut Chunk,
        mut inspect: impl FnMut(&Worker, &Pipeline, &[u32]),
    ) {
        (chunk.clear, chunk.primitives) = (job.clear, job.primitives);
        chunk.records.clear();
        chunk.large.clear();
        chunk.batches.clear();
        self.binner.begin(&sources.pass.framebuffer);
        reserve_varyings(sources, slices, &mut chunk.varyings);

        let mut used = 0;
        for segment in sources.segments(slices) {
            let batch = sources.draw(&segment[0]).batch;
            let pipeline = sources.pass.pipeline_of(batch);
            let varyings = &mut chunk.varyings[used..];
            self.shade_segment(sources, segment, varyings);
            inspect(self, pipeline, varyings);
            let address = varyings.as_ptr().expose_provenance() as u64;
            used += self.shaded * pipeline.program.0.varyings.stride();
            if pipeline.geometry_kernel.is_some() {
                let each = pipeline.primitives.kind.vertices();
                sources
                    .pass
                    .queries_of(batch)
                    .add_generated(std::array::from_fn(|i| self.corners_of(i).len() / each));
            }
            self.set_up(pipeline, batch, address, chunk);
        }
        let cleared = job.clear.map(|clear| TileRect::of_area(sources.pass.clears[clear].area));
        self.binner.finish(cleared, &mut chunk.bins);
    }

    fn corners_of(&self, stream: usize) -> &[u32] {
        stream.checked_sub(1).map_or(&self.corners, |other| &self.other_streams[other])
    }
}

fn needs_marks(state: &PrimitiveState) -> bool {
    state.has_outlines() || state.stipples_lines()
}

/// The words that a kernel may write for `vertices`, as its last step is whole.
fn room_for_varyings(vertices: usize, stride: usize) -> usize {
    (vertices + MAX_LANES) * stride
}

/// Makes room for the most that `slices` can need, so that `varyings` need not move later.
fn reserve_varyings(sources: &Sources<'_>, slices: &[Slice], varyings: &mut Vec<u32>) {
    let (mut words, mut widest) = (0, 0);
    for slice in slices {
        let pipeline = sources.pipeline(slice);
        let stride = pipeline.program.0.varyings.stride();
        words += stride
            * match pipeline.program.linked().geometry() {
                Some(layout) => amplify::room_for_vertices(layout, slice.len()),
                None => slice.len() * pipeline.primitives.kind.vertices(),
            };
        widest = stride.max(widest);
    }
    let words = words + MAX_LANES * widest;
    if varyings.len() < words {
        // Fresh zeros take memory only where vertices are written.
        *varyings = grow::zeros(words.next_power_of_two());
    }
}
