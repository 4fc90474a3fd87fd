//! The recorded draws and clears of one set of targets, with snapshots of all that they read.

mod clear;
mod fragments;
mod framebuffer;
pub(crate) mod indices;
mod pipeline;
mod primitives;
mod reads;
mod shortcuts;
mod storage;
mod streams;
mod textures;
mod uniforms;
mod viewports;

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use quadrille_kernels::sampler::Descriptor;
use quadrille_kernels::stages::abi::{MAX_GEOMETRY_LANES, MAX_PRIMITIVES};
use quadrille_shader::Stage;
use quadrille_types::{Primitive, State, Topology, Viewport};
use rustc_hash::FxHashMap;

use crate::geometry::ShadedPatches;
use crate::resource::buffer::latest_version;
use crate::resource::grow::Grow;
use crate::resource::memory::Memory;
use crate::schedule::query::Queries;
use crate::{Attribute, Buffer, Counter, Device, Draw, DrawNumbers, Error, Image, Texture};
pub(crate) use clear::{ClearCommand, Fill};
pub(crate) use fragments::Traits;
pub(crate) use framebuffer::{DEPTH, Framebuffer, STENCIL, TARGETS, TargetSet, Tile};
pub(crate) use pipeline::{Pipeline, size_up_to};
pub(crate) use primitives::PrimitiveState;
pub(crate) use shortcuts::Shortcuts;
pub(crate) use streams::{Array, Bytes, Held, Sequence, Stream};
pub(crate) use textures::sampler_keys;
pub(crate) use uniforms::{BlockTable, Uniforms};
pub(crate) use viewports::View;

/// What compiling for a pipeline is taken to add to the memory that its pass keeps alive.
const COMPILED_BYTES: usize = 256 << 10;
/// A pass that is reused gives back the room for client arrays beyond this.
const KEPT_BYTES: usize = 32 << 20;

pub(crate) enum Command {
    Draw(RecordedDraw),
    /// An index into [`Pass::clears`].
    Clear(usize),
}

#[derive(Clone)]
pub(crate) struct RecordedDraw {
    /// An index into [`Pass::batches`].
    pub batch: u32,
    pub uniforms: Uniforms,
    /// Indices into [`Pass::streams`].
    pub streams: Range<usize>,
    pub topology: Topology,
    pub sequence: Sequence,
    pub vertices: u32,
    /// Indices into [`Pass::strips`]; empty unless an index is a restart.
    pub strips: Range<usize>,
    /// If it is tessellated. They then take the place of its vertices, and it has one instance.
    pub patches: Option<Arc<ShadedPatches>>,
    /// In each instance. Each counts once for each invocation of a geometry shader.
    pub primitives: u32,
    pub instances: u32,
    pub numbers: DrawNumbers,
    /// What each primitive counts for in the size of a job.
    pub weight: u32,
    /// An instance is not cut into slices of fewer primitives than this, but for its last.
    pub min_slice: u32,
}

/// Consecutive draws whose fragments can share registers.
pub(crate) struct Batch {
    /// An index into [`Pass::pipelines`].
    pub pipeline: usize,
    pub uniforms: Uniforms,
    pub queries: Queries,
    /// The one whose depth range its fragments are clamped to.
    pub viewport: u32,
}

/// What the last draw was given, so that the next can share what has not changed.
#[derive(Default)]
struct Previous {
    state: Option<(State, Primitive, bool)>,
    viewports: Vec<Viewport>,
    textures: Vec<Option<Texture>>,
    /// By position in the program's locations; only if none is in client memory.
    attributes: Vec<Attribute>,
    streams: Option<Range<usize>>,
    vertex_uniforms: Option<Uniforms>,
    /// The latest version of any buffer.
    version: u64,
}

#[derive(Default)]
pub(crate) struct Pass {
    pub framebuffer: Framebuffer,
    pub pipelines: Vec<Pipeline>,
    pub batches: Vec<Batch>,
    pub clears: Vec<ClearCommand>,
    /// Uniforms and uniform blocks.
    pub words: Vec<u32>,
    pub descriptors: Vec<Descriptor>,
    pub storage: storage::Storage,
    /// The images that are sampled, by id.
    pub textures: FxHashMap<usize, Image>,
    /// The targets that it may have changed, and those that it samples. No target is both.
    pub written_targets: TargetSet,
    pub sampled_targets: TargetSet,
    /// The contents of the buffers that are sampled, by version.
    sampled_buffers: FxHashMap<u64, Arc<Memory>>,
    /// Whether a kernel needs more stack than a caller's thread is sure to have.
    pub needs_large_stack: bool,
    pub samples_in_vertex_stage: bool,
    pub has_fragment_loops: bool,
    pub compile_time: Duration,
    /// The pipelines that had kernels compiled for them.
    compiled: usize,

    /// What the geometry stage has yet to do, and below, what only that stage reads.
    pub commands: Vec<Command>,
    pub streams: Vec<Stream>,
    pub strips: Vec<indices::Strip>,
    /// The vertices of each draw whose client arrays are [`Held::Listed`].
    pub listed_vertices: Vec<u32>,
    /// The size of the commands' patches.
    patch_bytes: usize,
    /// Copies of client arrays and indices.
    pub bytes: Vec<u8>,
    /// The contents that buffers had when the draws were recorded.
    pub buffers: Vec<Arc<Memory>>,
    /// Indices into `buffers`, by version.
    buffer_indices: FxHashMap<u64, usize>,
    read_ranges: reads::ReadRanges,

    previous: Previous,
}

impl Pass {
    /// Snapshots a draw to the current framebuffer, unless it has no primitive.
    pub fn snapshot(
        &mut self,
        device: &Device,
        draw: &Draw<'_>,
        queries: &Queries,
    ) -> Result<Option<RecordedDraw>, Error> {
        self.notice_new_contents();
        let counts = queries.has(Counter::SamplesPassed);
        let geometry = draw.program.linked().geometry();
        draw.program.linked().check_topology(draw.topology).map_err(Error::Invalid)?;
        let first_strip = self.strips.len();
        let (sequence, vertices, primitives) = self.record_elements(draw)?;
        if primitives == 0 || draw.instances == 0 {
            return Ok(None);
        }
        let invocations =
            geometry.filter(|_| draw.topology != Topology::Patches).map_or(1, |layout| layout.invocations);
        let runs = u64::from(primitives) * u64::from(invocations);
        Error::limit("the runs of a geometry shader in one instance", runs, u32::MAX.into())?;
        self.record_pipeline(device, draw, counts, u64::from(primitives) * u64::from(draw.instances))?;
        let (program, pipeline) = (&draw.program.0, self.pipelines.len() - 1);

        let shared =
            self.batches.last().filter(|batch| batch.pipeline == pipeline).map(|batch| batch.uniforms);
        let uniforms =
            uniforms::snapshot(&mut self.words, &program.reads[Stage::Fragment], draw.into(), shared);
        if shared != Some(uniforms) || self.batches.last().is_some_and(|batch| batch.queries != *queries) {
            let viewports = (0..self.pipelines[pipeline].primitives.batches()).rev();
            self.batches.add_all(viewports.map(|viewport| Batch {
                pipeline,
                uniforms,
                queries: queries.clone(),
                viewport,
            }));
        }
        let uniforms = uniforms::snapshot(
            &mut self.words,
            &program.reads[Stage::Vertex],
            draw.into(),
            self.previous.vertex_uniforms,
        );
        self.previous.vertex_uniforms = Some(uniforms);
        let streams = self.record_streams(draw)?;
        let batch = self.batches.len() as u32 - 1;
        let (weight, min_slice) = match geometry {
            // Its outputs must fit a job, and so must the six inputs of a triangle with adjacency.
            Some(layout) => {
                let weight = layout.max_vertices.max(2);
                (weight, (MAX_PRIMITIVES as u32 / weight).min(MAX_GEOMETRY_LANES as u32))
            }
            // A slice starts the stipple again, so where one ends must not depend on the number of threads.
            None if self.pipelines[pipeline].primitives.stipples_lines() => (1, MAX_PRIMITIVES as u32),
            // Each of a slice's batches needs a number in its chunk.
            None if self.pipelines[pipeline].primitives.batches() > 1 => (2, 1),
            None => (1, 1),
        };
        Ok(Some(RecordedDraw {
            weight,
            min_slice,
            strips: first_strip..self.strips.len(),
            batch,
            uniforms,
            streams,
            topology: draw.topology,
            sequence,
            vertices,
            patches: None,
            primitives: runs as u32,
            instances: draw.instances,
            numbers: draw.numbers,
        }))
    }

    /// Turns a draw of patches into one of the primitives that they make.
    pub fn tessellate(&mut self, draw: &mut RecordedDraw, patches: Arc<ShadedPatches>) {
        let geometry = self.pipeline_of(draw.batch).program.linked().geometry();
        draw.primitives = patches.primitives() * geometry.map_or(1, |layout| layout.invocations);
        (draw.instances, draw.sequence, draw.streams) = (1, Sequence::From(0), 0..0);
        self.patch_bytes += patches.bytes();
        draw.patches = Some(patches);
    }

    /// Makes the last of `pipelines` the draw's.
    fn record_pipeline(
        &mut self,
        device: &Device,
        draw: &Draw<'_>,
        counts: bool,
        primitives: u64,
    ) -> Result<(), Error> {
        let primitive = Primitive::from(draw.topology);
        let same_program = self.pipelines.last().is_some_and(|last| last.program == *draw.program);
        let same_state = |(state, was, counted): &(State, _, _)| {
            state == draw.state && (*was, *counted) == (primitive, counts)
        };
        if same_program
            && self.previous.state.as_ref().is_some_and(same_state)
            && self.previous.viewports == draw.viewports
            && self.previous.textures == draw.textures
            && self.has_present_buffers(draw.textures)
            && self.storage.is_latest(draw.storage)
        {
            return Ok(());
        }
        let compile_time = self.compile_time;
        let pipeline = Pipeline::new(device, self, draw, counts, primitives)?;
        self.compiled += usize::from(self.compile_time != compile_time);
        self.pipelines.add(pipeline);
        self.has_fragment_loops |= draw.program.0.costs[Stage::Fragment].has_loops;
        if !same_program {
            (self.previous.streams, self.previous.vertex_uniforms) = (None, None);
        }
        self.previous.state = Some((*draw.state, primitive, counts));
        draw.viewports.clone_into(&mut self.previous.viewports);
        draw.textures.clone_into(&mut self.previous.textures);
        Ok(())
    }

    pub fn pipeline_of(&self, batch: u32) -> &Pipeline {
        &self.pipelines[self.batches[batch as usize].pipeline]
    }

    pub fn queries_of(&self, batch: u32) -> &Queries {
        &self.batches[batch as usize].queries
    }

    /// A buffer's bytes may have moved since the last draw, whose snapshots then cannot be shared.
    fn notice_new_contents(&mut self) {
        if std::mem::replace(&mut self.previous.version, latest_version()) != self.previous.version {
            self.previous.streams = None;
            self.previous.state.take_if(|_| !self.sampled_buffers.is_empty());
        }
    }

    /// Keeps a buffer's present bytes for the geometry stage.
    fn refer(&mut self, buffer: &Buffer, range: Range<usize>) -> Bytes {
        let index = *self.buffer_indices.entry(buffer.version()).or_insert_with(|| {
            self.buffers.add(buffer.contents());
            self.buffers.len() - 1
        });
        Bytes { buffer: Some(index), range }
    }

    /// Keeps a buffer's present bytes, in place, until the pass ends.
    pub fn sample_buffer(&mut self, buffer: &Buffer) -> &[u8] {
        self.sampled_buffers.entry(buffer.version()).or_insert_with(|| buffer.contents())
    }

    /// Whether the geometry stage reads a buffer's present bytes as vertices or indices.
    pub fn reads_buffer(&self, buffer: &Buffer) -> bool {
        self.buffer_indices.contains_key(&buffer.version())
    }

    /// The memory that it keeps alive, apart from buffers and images.
    pub fn bytes_held(&self) -> usize {
        let lists =
            size_of_val(&self.commands[..]) + size_of_val(&self.streams[..]) + size_of_val(&self.clears[..]);
        let state = size_of_val(&self.pipelines[..])
            + size_of_val(&self.descriptors[..])
            + size_of_val(&self.storage.descriptors[..])
            + size_of_val(&self.batches[..]);
        let indices = size_of_val(&self.strips[..]) + size_of_val(&self.listed_vertices[..]);
        lists
            + indices
            + state
            + size_of_val(&self.words[..])
            + self.bytes.len()
            + self.patch_bytes
            + self.compiled * COMPILED_BYTES
    }

    /// Lets go of what only the geometry stage reads.
    pub fn forget_commands(&mut self) {
        self.commands.clear();
        self.streams.clear();
        self.strips.clear();
        self.listed_vertices.clear();
        self.patch_bytes = 0;
        self.bytes.clear();
        self.bytes.shrink_to(KEPT_BYTES);
        self.buffers.clear();
        self.buffer_indices.clear();
        self.read_ranges.clear();
        self.previous.streams = None;
        self.previous.attributes.clear();
    }

    /// Lets go of every resource, and keeps the lists' memory for the next pass.
    pub fn reset(&mut self) {
        self.forget_commands();
        self.framebuffer = Framebuffer::default();
        self.pipelines.clear();
        self.batches.clear();
        self.clears.clear();
        self.words.clear();
        self.descriptors.clear();
        self.storage.clear();
        self.textures.clear();
        (self.written_targets, self.sampled_targets) = (TargetSet::empty(), TargetSet::empty());
        self.sampled_buffers.clear();
        self.compiled = 0;
        self.previous.textures.clear();
        (self.needs_large_stack, self.samples_in_vertex_stage, self.has_fragment_loops) =
            (false, false, false);
    }
}
