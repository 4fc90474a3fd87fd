//! From a draw's state to its kernels and the values that they read.

use std::sync::Arc;
use std::time::Instant;

use quadrille_kernels::stages::abi::{BlockStipple, FragmentState, StencilValues};
use quadrille_kernels::stages::{OutputKey, Packing, VertexKey};
use quadrille_shader::Stage;
use quadrille_types::limits::MAX_SMOOTH_LINE_WIDTH;
use quadrille_types::{PolygonStipple, Primitive, State, Topology, tile};

use super::fragments::{Fragments, Traits};
use super::primitives::PrimitiveState;
use super::textures::sampler_keys;
use super::{Framebuffer, Pass, TargetSet};
use crate::kernels::{LazyKernel, SMALL_FRAME};
use crate::program::FragmentKernels;
use crate::schedule::jobs::on_large_stack;
use crate::{Device, Draw, Error, Program};

/// A draw of no more primitives than this is expected to have large ones.
const FEW_PRIMITIVES: u64 = 32;

pub(crate) struct Pipeline {
    pub program: Program,
    /// The index of the first in [`Pass::descriptors`].
    pub descriptors: usize,
    /// The same, among the descriptors of [`Pass::storage`].
    pub storage: usize,
    pub loop_budget: u32,
    pub depth_range: [f32; 2],
    pub primitives: PrimitiveState,
    pub fragment_state: FragmentState,
    pub stipple: Option<Box<BlockStipple>>,

    pub vertex_kernel: Arc<LazyKernel>,
    pub control_kernel: Option<Arc<LazyKernel>>,
    pub evaluation_kernel: Option<Arc<LazyKernel>>,
    /// With its lanes.
    pub geometry_kernel: Option<(Arc<LazyKernel>, u32)>,
    pub setup_kernel: Arc<LazyKernel>,
    /// `None` if no primitive can have an effect.
    pub raster_kernel: Option<Arc<LazyKernel>>,
    /// `None` if the fragment shader can have no effect.
    pub fragment_kernels: Option<Arc<FragmentKernels>>,
    /// The targets that are read or written, and those that are written.
    pub uses: TargetSet,
    pub writes: TargetSet,
    pub traits: Traits,
}

impl Pipeline {
    pub fn new(
        device: &Device,
        pass: &mut Pass,
        draw: &Draw<'_>,
        counts: bool,
        primitive_count: u64,
    ) -> Result<Pipeline, Error> {
        let (program, state, framebuffer, backend) =
            (&*draw.program.0, draw.state, &pass.framebuffer, device.backend());
        let primitives = PrimitiveState::new(framebuffer, draw);
        let fragments = Fragments { framebuffer, program, state, primitives: &primitives, counts };
        let plan = fragments.plan(|| sampler_keys(draw.program.linked(), draw.textures, Stage::Fragment));
        let raster = plan.raster.filter(|_| primitives.is_visible);
        let is_few = primitive_count <= FEW_PRIMITIVES && draw.topology != Topology::Patches;
        let likely = if is_few { Packing::Blocks } else { Packing::Quads };
        let vertex_kernel = |stage| {
            let is_last = stage == program.linked.last_vertex_stage();
            let output = if is_last { primitives.output } else { OutputKey::default() };
            program.vertex_kernel(
                backend,
                stage,
                VertexKey { samplers: sampler_keys(draw.program.linked(), draw.textures, stage), output },
            )
        };
        let optional = |stage| program.linked.stage(stage).map(|_| vertex_kernel(stage));
        let pipeline = Pipeline {
            program: draw.program.clone(),
            descriptors: pass.descriptors.len(),
            storage: pass.storage.descriptors.len(),
            loop_budget: device.options().loop_budget,
            depth_range: state.depth_range,
            fragment_state: fragment_state(framebuffer, state, &primitives),
            stipple: state.polygons.stipple.as_ref().map(in_blocks),
            vertex_kernel: vertex_kernel(Stage::Vertex),
            control_kernel: optional(Stage::TessControl),
            evaluation_kernel: optional(Stage::TessEvaluation),
            geometry_kernel: optional(Stage::Geometry)
                .map(|kernel| (kernel, program.vertex_lanes(backend, Stage::Geometry))),
            setup_kernel: device.setup_kernel().clone(),
            raster_kernel: raster.map(|key| device.raster_kernel(key)),
            fragment_kernels: raster
                .and(plan.fragment)
                .map(|key| program.fragment_kernels(backend, key, likely)),
            uses: plan.uses,
            writes: plan.writes,
            traits: plan.traits,
            primitives,
        };
        pipeline.compile(device, pass)?;
        pass.describe_textures(draw.program.linked(), draw.textures);
        pass.describe_storage(&program.linked, draw.storage);
        Ok(pipeline)
    }

    /// The attribute locations that are fetched.
    pub fn locations(&self) -> impl Iterator<Item = usize> + Clone {
        self.program.0.locations.iter().copied().chain(self.primitives.edge_flags)
    }

    fn compile(&self, device: &Device, pass: &mut Pass) -> Result<(), Error> {
        let sets_up = self.raster_kernel.is_some() && self.primitives.kind == Primitive::Triangle;
        let kernels = [
            self.fragment_kernels.as_ref().and_then(|kernels| kernels.first()),
            sets_up.then_some(&*self.setup_kernel),
            Some(&*self.vertex_kernel),
            self.control_kernel.as_deref(),
            self.evaluation_kernel.as_deref(),
            self.geometry_kernel.as_ref().map(|(kernel, _)| &**kernel),
            self.raster_kernel.as_deref(),
        ];
        let kernels = kernels.into_iter().flatten();
        if kernels.clone().any(|kernel| !kernel.is_compiled()) {
            let start = Instant::now();
            // An error is kept with its kernel, and reported below.
            on_large_stack(0, || device.pool().for_each(kernels.clone(), |kernel| _ = kernel.compile()))?;
            pass.compile_time += start.elapsed();
        }
        for kernel in kernels {
            pass.needs_large_stack |= kernel.compile()? > SMALL_FRAME;
        }
        Ok(())
    }
}

fn fragment_state(framebuffer: &Framebuffer, state: &State, primitives: &PrimitiveState) -> FragmentState {
    let stencil = state.stencil.unwrap_or_default();
    FragmentState {
        stencil: [stencil.front, stencil.back].map(|face| StencilValues {
            reference: face.reference.into(),
            read_mask: face.read_mask.into(),
            write_mask: face.write_mask.into(),
        }),
        blend_color: state.blend_color,
        frame_height: framebuffer.area.height as f32,
        alpha_reference: state.alpha_test.map_or(0.0, |test| test.reference),
        depth_bounds: primitives.view.depth_bounds,
        line_width: size_up_to(MAX_SMOOTH_LINE_WIDTH, state.lines.width),
    }
}

/// At least 1, also for NaN.
pub(crate) fn size_up_to(greatest: f32, size: f32) -> f32 {
    if size > 1.0 { size.min(greatest) } else { 1.0 }
}

fn in_blocks(rows: &PolygonStipple) -> Box<BlockStipple> {
    Box::new(std::array::from_fn(|block| {
        let first = [block as u32 % 8, block as u32 / 8].map(|block| block * tile::BLOCK_SIZE);
        (0..tile::BLOCK_LANES as u32).fold(0, |kept, lane| {
            let [x, y] = tile::lane_position(lane);
            kept | (rows[(first[1] + y) as usize] >> (first[0] + x) & 1) << lane
        })
    }))
}
