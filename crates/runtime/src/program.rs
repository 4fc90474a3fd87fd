//! A linked program, and what drawing with it needs to know.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use quadrille_jit::FloatMode;
use quadrille_kernels::lower::{self, Cost, Limits};
use quadrille_kernels::sampler::SamplerKey;
use quadrille_kernels::stages::abi::TileArgs;
use quadrille_kernels::stages::{self, FragmentKey, Packing, VaryingLayout, VertexKey, WorkgroupShape};
use quadrille_shader::program::{Semantic, UniformBlock};
use quadrille_shader::{Effects, PerStage, Program as Linked, Stage};
use quadrille_types::Backend;
use quadrille_types::limits::MAX_COLOR_TARGETS;

use crate::Error;
use crate::command::Shortcuts;
use crate::compute::ComputeKernel;
use crate::kernels::{Cache, Kernel, KernelKey, LazyKernel, SMALL_FRAME, Source, lowering};
use crate::schedule::jobs::on_large_stack;
use crate::tuning::Tuner;

/// The kernels that a program keeps for each stage, one for each state that it was drawn with.
const VARIANTS: usize = 1024;

/// The blocks that must have wanted the other packing before it repays its compile time.
const BLOCKS_BEFORE_SECOND_KERNEL: usize = 30_000;

/// The uniforms that a stage reads.
#[derive(Default)]
pub(crate) struct Reads {
    /// Of the default block, ascending.
    pub words: Vec<Range<usize>>,
    /// Each block's index, and its size in bytes.
    pub blocks: Vec<(usize, usize)>,
}

impl Reads {
    /// The stages that process vertices run in one job, and share one snapshot.
    fn new(linked: &Linked, stage: Stage) -> Reads {
        let shares = |other: &Stage| (*other == Stage::Fragment) == (stage == Stage::Fragment);
        let stages = Stage::ALL.into_iter().filter(shares);
        let linked_stages = stages.clone().filter_map(|stage| linked.stage(stage));
        let mut words: Vec<_> = linked_stages.flat_map(|stage| stage.uniform_words.iter().cloned()).collect();
        words.sort_unstable_by_key(|words| words.start);
        words.dedup_by(|next, last| {
            let overlaps = next.start <= last.end;
            last.end = if overlaps { last.end.max(next.end) } else { last.end };
            overlaps
        });
        let is_read = |block: &UniformBlock| stages.clone().any(|stage| block.stages.has(stage));
        let blocks = linked.blocks.iter().enumerate().filter(|(_, block)| is_read(block));
        Reads {
            words: words.iter().map(|words| words.start as usize..words.end as usize).collect(),
            blocks: blocks.map(|(index, block)| (index, block.size as usize)).collect(),
        }
    }

    /// From the first word that is read to the last.
    pub fn range(&self) -> Range<usize> {
        self.words.first().zip(self.words.last()).map_or(0..0, |(first, last)| first.start..last.end)
    }
}

/// Which of the compatibility profile's varyings a program has, so that state for the others makes no variant.
#[derive(Clone, Copy, Default)]
pub(crate) struct BuiltInVaryings {
    pub colors: bool,
    /// The fragment shader reads a colour that has another for back faces.
    pub back_colors: bool,
    /// A bit for each set of texture coordinates that the fragment shader reads.
    pub tex_coords: u8,
}

impl BuiltInVaryings {
    fn new(linked: &Linked) -> Self {
        let mut found = Self::default();
        for slot in &linked.slots {
            match slot.semantic {
                Semantic::Color { back, .. } => {
                    found.colors = true;
                    found.back_colors |= back.is_some() && slot.used_by_fragment;
                }
                Semantic::BackColor => found.colors = true,
                Semantic::TexCoord { unit, .. } if slot.used_by_fragment => {
                    found.tex_coords |= 1u8.checked_shl(unit.into()).unwrap_or(0)
                }
                _ => {}
            }
        }
        found
    }
}

pub(crate) struct Prepared {
    pub linked: Arc<Linked>,
    pub varyings: VaryingLayout,
    /// The slots of the active attributes.
    pub locations: Vec<usize>,
    pub reads: PerStage<Reads>,
    /// Whether the fragment shader has an output for each colour target.
    pub writes_color: [bool; MAX_COLOR_TARGETS],
    pub costs: PerStage<Cost>,
    pub shortcuts: Shortcuts,
    pub built_ins: BuiltInVaryings,
    /// Whether any stage stores to a buffer or an image.
    pub writes_memory: bool,
    limits: Limits,
    vertex_kernels: Cache<(Backend, Stage, VertexKey), LazyKernel>,
    fragment_kernels: Cache<(Backend, FragmentKey), FragmentKernels>,
    compute_kernels: Cache<(Backend, Box<[SamplerKey]>), ComputeKernel>,
}

/// A shared handle. Handles are equal if they share their kernels.
#[derive(Clone)]
pub struct Program(pub(crate) Arc<Prepared>);

impl Program {
    pub(crate) fn new(linked: Arc<Linked>, limits: Limits) -> Result<Program, Error> {
        let measure = || {
            let _mode = FloatMode::enter();
            lower::measure(&linked, limits)
        };
        let costs =
            lowering(&linked, SMALL_FRAME, measure)?.map_err(|error| Error::Compile(error.to_string()))?;
        let mut locations: Vec<_> = linked.attributes.iter().flat_map(attribute_slots).collect();
        locations.sort_unstable();
        locations.dedup();
        let writes_color = std::array::from_fn(|target| {
            let covers = |first: u32, count: u32| (first..first + count).contains(&(target as u32));
            linked.flags.broadcasts_color
                || linked.outputs.iter().any(|o| covers(o.location, o.array_length.unwrap_or(1)))
        });
        Ok(Program(Arc::new(Prepared {
            varyings: VaryingLayout::new(&linked),
            locations,
            reads: PerStage::from_fn(|stage| Reads::new(&linked, stage)),
            writes_color,
            shortcuts: Shortcuts::new(&linked, &costs),
            built_ins: BuiltInVaryings::new(&linked),
            costs,
            limits,
            vertex_kernels: Cache::new(VARIANTS),
            fragment_kernels: Cache::new(VARIANTS),
            compute_kernels: Cache::new(VARIANTS),
            writes_memory: Stage::ALL.into_iter().any(|stage| !linked.effects(stage).is_pure()),
            linked,
        })))
    }

    /// A bit for each attribute slot that the vertex shader reads.
    pub fn attribute_mask(&self) -> u64 {
        self.0.locations.iter().fold(0, |mask, slot| mask | 1 << slot)
    }

    pub fn linked(&self) -> &Arc<Linked> {
        &self.0.linked
    }
}

impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Prepared {
    pub fn source(&self, lanes: u32) -> Source {
        Source { linked: self.linked.clone(), lanes, limits: self.limits }
    }

    /// `stage` is one that processes vertices.
    pub fn vertex_kernel_key(&self, backend: Backend, stage: Stage, key: VertexKey) -> KernelKey {
        KernelKey::Vertex(self.source(self.vertex_lanes(backend, stage)), stage, key)
    }

    pub fn vertex_lanes(&self, backend: Backend, stage: Stage) -> u32 {
        stages::stage_lanes(&self.linked, stage, self.costs[stage], backend)
    }

    /// The words from one vertex to the next among the outputs of a stage before the rasteriser.
    pub fn stride_after(&self, stage: Stage) -> usize {
        let is_last = stage == self.linked.last_vertex_stage();
        if is_last { self.varyings.stride() } else { stages::stage_stride(&self.linked, stage) }
    }

    pub fn vertex_kernel(&self, backend: Backend, stage: Stage, key: VertexKey) -> Arc<LazyKernel> {
        let key = (backend, stage, key);
        self.vertex_kernels
            .get(&key, || LazyKernel::new(self.vertex_kernel_key(backend, stage, key.2.clone()), backend))
    }

    pub fn compute_kernel_key(
        &self,
        backend: Backend,
        samplers: Box<[SamplerKey]>,
    ) -> (KernelKey, WorkgroupShape) {
        let shape = WorkgroupShape::new(&self.linked, self.costs[Stage::Compute], backend);
        (KernelKey::Compute(self.source(shape.lanes), samplers, shape), shape)
    }

    pub fn compute_kernel(&self, backend: Backend, samplers: Box<[SamplerKey]>) -> Arc<ComputeKernel> {
        let key = (backend, samplers);
        self.compute_kernels.get(&key, || {
            let (kernel_key, shape) = self.compute_kernel_key(backend, key.1.clone());
            ComputeKernel::new(
                LazyKernel::new(kernel_key, backend),
                shape,
                lower::summed_blocks(&self.linked),
            )
        })
    }

    /// `likely` is the packing to compile first.
    pub fn fragment_kernels(
        &self,
        backend: Backend,
        key: FragmentKey,
        likely: Packing,
    ) -> Arc<FragmentKernels> {
        let key = (backend, key);
        self.fragment_kernels.get(&key, || {
            let kernels = [Packing::Blocks, Packing::Quads].map(|packing| {
                let lanes = stages::fragment_lanes(self.costs[Stage::Fragment], packing, backend)?;
                let kernel_key = KernelKey::Fragment(self.source(lanes), key.1.clone(), packing);
                Some((LazyKernel::new(kernel_key, backend), lanes as usize))
            });
            let first = if kernels[likely as usize].is_some() { likely } else { Packing::Quads };
            let variant = |packing, lanes| KernelKey::Fragment(self.source(lanes), key.1.clone(), packing);
            // The order of a shader's stores depends on its lanes, and must not depend on the clock.
            let stores = self.linked.effects(Stage::Fragment).contains(Effects::WRITES_MEMORY);
            let tuner = if stores { None } else { Tuner::new(self.costs[Stage::Fragment], backend, variant) };
            FragmentKernels { kernels, first, missed: AtomicUsize::new(0), tuner }
        })
    }
}

/// The two packings of one fragment kernel. Either can shade anything, so only one is compiled
/// before the first draw, and the other once enough work would have suited it better.
pub(crate) struct FragmentKernels {
    /// By packing, with its lanes.
    kernels: [Option<(LazyKernel, usize)>; 2],
    first: Packing,
    missed: AtomicUsize,
    pub tuner: Option<Tuner>,
}

impl FragmentKernels {
    pub fn first(&self) -> Option<&LazyKernel> {
        self.kernels[self.first as usize].as_ref().map(|(kernel, _)| kernel)
    }

    /// The lanes that a packing has, or would have.
    pub fn lanes(&self, packing: Packing) -> Option<usize> {
        self.kernels[packing as usize].as_ref().map(|&(_, lanes)| lanes)
    }

    pub fn get(&self, packing: Packing) -> Option<Kernel<'_, TileArgs>> {
        let kernel = self.kernels[packing as usize].as_ref()?.0.get()?;
        // The stack that work runs on was chosen for the first kernel.
        (packing == self.first || kernel.stack_bytes() <= SMALL_FRAME).then_some(kernel)
    }

    /// Notes that `blocks` were shaded with the packing that suited them less.
    pub fn missed(&self, blocks: usize) {
        let before = self.missed.fetch_add(blocks, Ordering::Relaxed);
        if (before..before + blocks).contains(&BLOCKS_BEFORE_SECOND_KERNEL)
            && let Some((second, _)) = &self.kernels[1 - self.first as usize]
        {
            // If this fails, the first kernel goes on serving.
            let _ = on_large_stack(0, || second.compile().is_ok());
        }
    }
}

fn attribute_slots(attribute: &quadrille_shader::program::Attribute) -> impl Iterator<Item = usize> {
    let locations = attribute.location as usize..(attribute.location + attribute.locations()) as usize;
    let is_wide = u32::from(attribute.ty.rows) * attribute.ty.scalar.words() > 4;
    locations.clone().chain(locations.filter(move |_| is_wide).map(quadrille_types::second_slot))
}
