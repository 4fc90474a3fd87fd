//! The kernels of the pipeline, as IR.
//!
//! In the order in which they run: the vertex kernel shades a batch of vertices, the control and
//! evaluation kernels may make patches of them and place the tessellator's vertices, a geometry kernel
//! may turn their primitives into others, the set-up kernel turns small triangles into records, the
//! rasteriser lists the samples that records cover in a tile, and a fragment kernel shades and writes them.
//! One more halves the levels of mipmaps, and a compute kernel stands alone.
//! [`abi`] has the memory that they share with the runtime.

pub mod abi;
mod access;
mod color;
mod compute;
mod depth_stencil;
mod downsample;
mod fragment;
mod geometry;
mod interpolate;
mod key;
mod output;
mod raster;
mod setup;
mod smooth;
mod step;
mod tessellation;
mod tile_runs;
mod varyings;
mod vertex;

use quadrille_ir::{Builder, Function, optimise};
use quadrille_shader::{Program, Stage};
use quadrille_types::{Backend, Format};

use crate::lower::{Cost, Limits, LowerError};
use crate::sampler::SamplerKey;
pub(crate) use access::transpose;
pub use compute::WorkgroupShape;
pub use key::{
    ColorKey, Combine, FragmentKey, FragmentSteps, OutputKey, Packing, RasterKey, Samples, StencilKey, Tests,
    VertexKey,
};
pub use varyings::{VaryingLayout, VertexWord, captured, stage_stride};

/// Such a shader has work enough for the CPU in one register a value, and compile time matters more.
fn is_huge(cost: Cost) -> bool {
    cost.operations > 6000 || cost.instructions > 30_000
}

fn vertex_lanes(cost: Cost, backend: Backend) -> u32 {
    match backend.register_lanes() {
        one if is_huge(cost) => one,
        one if cost.has_loops => 2 * one,
        one => (2 * one).min(16),
    }
}

/// The lanes of the kernel of any stage before the rasteriser.
pub fn stage_lanes(program: &Program, stage: Stage, cost: Cost, backend: Backend) -> u32 {
    let lanes = vertex_lanes(cost, backend);
    match stage {
        Stage::TessControl => lanes.max(program.patch_vertices().unwrap_or(1).next_power_of_two()),
        Stage::Geometry => lanes.min(abi::MAX_GEOMETRY_LANES as u32),
        _ => lanes,
    }
}

/// The lanes of a fragment kernel, or `None` if it is not worth packing that way.
///
/// A long shader waits on its own results unless several registers are in flight. In a short one
/// the CPU overlaps the steps by itself, and more lanes would only spill and go unused. The CPUs
/// that have only AVX2 look less far ahead, and Cranelift's compile time grows with the registers.
pub fn fragment_lanes(cost: Cost, packing: Packing, backend: Backend) -> Option<u32> {
    if is_huge(cost) {
        return (packing == Packing::Quads).then_some(backend.register_lanes());
    }
    let longest_short = if backend == Backend::Avx2 { 20 } else { 150 };
    let is_long = cost.has_loops || cost.lookups > 0 || cost.operations > longest_short;
    let registers = if is_long { 4 } else { 2 };
    let lanes = (registers * backend.register_lanes()).min(abi::MAX_LANES as u32);
    Some(if packing == Packing::Blocks { lanes.max(raster::LANES) } else { lanes })
}

/// That of any stage before the rasteriser. Needs a stack with [`crate::lower::stack_bytes`] to spare.
pub fn vertex_kernel(
    program: &Program,
    stage: Stage,
    key: &VertexKey,
    lanes: u32,
    limits: Limits,
) -> Result<Function, LowerError> {
    let b = Builder::new(lanes);
    let build = match stage {
        Stage::TessControl => tessellation::control,
        Stage::TessEvaluation => tessellation::evaluation,
        Stage::Geometry => geometry::build,
        _ => vertex::build,
    };
    build(&b, program, key, limits)?;
    Ok(optimise(b.finish()))
}

/// Needs a stack with [`crate::lower::stack_bytes`] to spare.
pub fn compute_kernel(
    program: &Program,
    samplers: &[SamplerKey],
    shape: WorkgroupShape,
    limits: Limits,
) -> Result<Function, LowerError> {
    compute::build(program, samplers, shape, limits)
}

pub fn setup_kernel(backend: Backend) -> Function {
    let b = Builder::new(backend.register_lanes());
    setup::build(&b);
    optimise(b.finish())
}

/// A texel of `format` has whole words, and is not an integer one.
pub fn downsample_kernel(format: Format, backend: Backend) -> Function {
    let b = Builder::new(backend.register_lanes());
    downsample::build(&b, format);
    optimise(b.finish())
}

pub fn raster_kernel(key: &RasterKey) -> Function {
    let b = Builder::new(raster::LANES);
    raster::build(&b, key);
    optimise(b.finish())
}

/// Needs a stack with [`crate::lower::stack_bytes`] to spare.
pub fn fragment_kernel(
    program: &Program,
    key: &FragmentKey,
    packing: Packing,
    lanes: u32,
    limits: Limits,
) -> Result<Function, LowerError> {
    let b = Builder::new(lanes);
    fragment::build(&b, program, key, packing, limits)?;
    Ok(optimise(b.finish()))
}
