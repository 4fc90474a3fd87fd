//! Lowering one stage of a linked program to IR, in the middle of a kernel.
//!
//! Every call is inlined and every value is split into scalars. All lanes run every instruction, and
//! assignments are not masked: paths are merged with selections where they join ([`flow`]). So a value
//! that is the same in all lanes stays uniform even inside divergent code, and nothing here depends on
//! knowing which values those are.

mod access;
mod access_path;
mod analysis;
mod arithmetic;
mod builtin;
mod call;
mod conditional;
mod control;
mod counted;
mod emit;
mod expr;
mod flow;
mod geometric;
mod image;
mod interface;
mod interpolate;
mod loops;
mod lowering;
mod memory;
mod operator;
mod patch;
mod real;
mod statement;
mod sums;
mod texture;

pub use control::{Control, Fault};
pub use emit::EmittedVertex;
pub use interpolate::At;
pub use memory::Workgroup;
pub use patch::{PatchBindings, PatchLayout, Patches};
use quadrille_shader::hir::{Builtin, BuiltinVariable, ExprKind, Level, TextureOp};
pub use sums::summed_blocks;

use quadrille_ir::{Bool, Builder, F32, I32, Memory, Ptr};
use quadrille_shader::{PerStage, Program, Stage};
use quadrille_types::limits::MAX_COLOR_TARGETS;

use self::analysis::{Analysis, Traits};
use self::lowering::Lowering;
use crate::sampler::SamplerKey;

/// One word that the pipeline gives a shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Attribute {
        location: u32,
        /// In words: up to 8 for doubles.
        component: u32,
    },
    VertexId,
    InstanceId,
    Varying(u32),
    /// The same slot, interpolated elsewhere. Only this input is asked for inside control flow.
    VaryingAt(u32, At),
    /// A slot of one of the vertices of the primitive that a geometry shader runs for.
    VertexSlot {
        vertex: u32,
        slot: u32,
    },
    ClipDistance(u32),
    FragCoord(u32),
    /// Zero for a back face.
    FrontFacing,
    PointCoord(u32),
    PrimitiveId,
    /// A word of any other built-in input.
    Builtin(BuiltinVariable, u32),
}

/// Where a shader finds what is the same for a whole draw. All but `control` is fixed memory.
#[derive(Clone, Copy, Debug)]
pub struct Bindings<'a, 'b> {
    /// The words of the default block.
    pub uniforms: Ptr<'b>,
    /// A pointer for each uniform block, to at least the block's size.
    pub blocks: Ptr<'b>,
    /// A [`crate::sampler::Descriptor`] for each sampler slot.
    pub descriptors: Ptr<'b>,
    /// The key of each sampler slot.
    pub samplers: &'a [SamplerKey],
    /// A [`crate::stages::abi::StorageBuffer`] for each storage block, and then for each counter buffer.
    pub storage: Ptr<'b>,
    /// Only a compute shader has one.
    pub workgroup: Option<Workgroup<'b>>,
    /// Only a tessellation shader has them.
    pub patches: Option<PatchBindings<'b>>,
    /// The lanes that are live only for the sake of derivatives, and so write no memory.
    pub helpers: Bool<'b>,
    /// Near and far.
    pub depth_range: [F32<'b>; 2],
    /// The loop iterations that one invocation may run, unsigned. Short loops of a known length are free.
    pub loop_budget: I32<'b>,
    /// A [`Control`].
    pub control: Ptr<'b>,
    pub limits: Limits,
}

/// Bounds on what a shader may grow into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    /// Instructions after inlining and unrolling.
    pub code_size: u32,
    /// Scalar components in the arrays that an invocation keeps in memory.
    pub array_storage: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self { code_size: 1 << 19, array_storage: 1 << 16 }
    }
}

/// The limit that a shader passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LowerError {
    #[error("the shader has more than {0} instructions after inlining and unrolling (limit `code_size`)")]
    CodeSize(u32),
    #[error("the shader's arrays hold more than {0} components (limit `array_storage`)")]
    ArrayStorage(u32),
    #[error("the invocations of a workgroup keep more than {0} bytes across its barriers")]
    WorkgroupStorage(u32),
}

/// What a shader wrote, as raw words; zero where it wrote nothing. A NaN may have any bits.
#[derive(Clone, Debug)]
pub struct Outputs<'b> {
    pub position: [I32<'b>; 4],
    pub point_size: I32<'b>,
    pub clip_distances: Vec<I32<'b>>,
    pub cull_distances: Vec<I32<'b>>,
    pub clip_vertex: Option<[I32<'b>; 4]>,
    pub layer: Option<I32<'b>>,
    pub viewport_index: Option<I32<'b>>,
    pub primitive_id: Option<I32<'b>>,
    /// By slot. A stage that is not the last before the rasteriser has all its outputs here.
    pub varyings: Vec<I32<'b>>,
    /// By location. `gl_FragColor` is at every one.
    pub colors: [Option<[I32<'b>; 4]>; MAX_COLOR_TARGETS],
    /// The second source of the blend.
    pub second_color: Option<[I32<'b>; 4]>,
    pub depth: Option<I32<'b>>,
    pub sample_mask: Option<I32<'b>>,
    /// Among the live lanes, those that were not discarded.
    pub kept: Bool<'b>,
}

/// Emits a stage, on a stack with [`stack_bytes`] to spare. `input` is asked before any control flow.
///
/// Lanes outside `live` may hold anything: they touch no memory out of bounds, keep no loop running and
/// do not count against the budget. If the shader [`takes_derivatives`], `live` holds whole quads.
/// After an error the builder's function is of no use.
pub fn lower<'b>(
    b: &'b Builder,
    program: &Program,
    stage: Stage,
    bindings: &Bindings<'_, 'b>,
    live: Bool<'b>,
    input: &dyn Fn(Input) -> I32<'b>,
) -> Result<Outputs<'b>, LowerError> {
    let Some(linked) = program.stage(stage) else { return Ok(Outputs::unwritten(b, program, stage)) };
    let analysis = Analysis::new(&linked.module);
    let needs_helpers = stage == Stage::Fragment && takes_derivatives(program);
    let mut lowering = Lowering::new(b, program, linked, &analysis, *bindings, live, needs_helpers);
    lowering.input = Some(input);
    lowering.bind_globals(input)?;
    lowering.run_main()?;
    Ok(lowering.outputs())
}

/// As [`lower`], for the geometry stage, whose lanes are primitives. Gives the number of vertices that each
/// lane emitted. `emit` is called inside control flow, so all that it makes must be masked stores.
pub fn lower_geometry<'b>(
    b: &'b Builder,
    program: &Program,
    bindings: &Bindings<'_, 'b>,
    live: Bool<'b>,
    input: &dyn Fn(Input) -> I32<'b>,
    emit: &dyn Fn(&EmittedVertex<'b>),
) -> Result<I32<'b>, LowerError> {
    let Some((linked, layout)) = program.stage(Stage::Geometry).zip(program.geometry()) else {
        return Ok(b.i32(0));
    };
    let analysis = Analysis::new(&linked.module);
    let emitter = emit::Emitter::new(b, layout.max_vertices, emit);
    let mut lowering = Lowering::new(b, program, linked, &analysis, *bindings, live, false);
    lowering.emitter = Some(emitter);
    lowering.bind_globals(input)?;
    lowering.run_main()?;
    Ok(emitter.count())
}

/// The cost of each stage, if all are within the limits as far as that is known before textures are bound.
/// Needs a stack with [`stack_bytes`] to spare.
pub fn measure(program: &Program, limits: Limits) -> Result<PerStage<Cost>, LowerError> {
    let mut costs = PerStage::<Cost>::default();
    for module in program.stages.present().map(|stage| &stage.module) {
        let b = Builder::new(4);
        let memory = b.args();
        let unknown: I32 = memory.load_lanes(Memory::Fixed);
        let patches = Patches { start: memory, offsets: unknown, vertices: unknown };
        let bindings = Bindings {
            patches: Some(PatchBindings { inputs: patches, outputs: patches }),
            uniforms: memory,
            blocks: memory,
            descriptors: memory,
            samplers: &[],
            storage: memory,
            workgroup: Some(Workgroup::anywhere(memory)),
            helpers: b.bool(false),
            depth_range: [memory.load(Memory::Fixed); 2],
            loop_budget: memory.load(Memory::Fixed),
            control: memory,
            limits,
        };
        match module.stage {
            Stage::Geometry => {
                _ = lower_geometry(&b, program, &bindings, unknown.ne(0), &|_| unknown, &|_| ())?
            }
            stage => _ = lower(&b, program, stage, &bindings, unknown.ne(0), &|_| unknown)?,
        }
        let whole = Analysis::new(module).whole;
        costs[module.stage] = Cost {
            operations: whole.cost,
            instructions: b.inst_count() as u32,
            has_loops: whole.has(Traits::LOOPS),
            lookups: whole.lookups,
            loops_over_memory: whole.has(Traits::LOOPS_OVER_MEMORY),
            spins: whole.has(Traits::SPINS),
        };
    }
    Ok(costs)
}

/// Whether the fragment shader looks at the other lanes of a quad.
pub fn takes_derivatives(program: &Program) -> bool {
    let mut exprs = program.stage(Stage::Fragment).into_iter().flat_map(|stage| stage.module.exprs.iter());
    exprs.any(|(_, expr)| match &expr.kind {
        ExprKind::Builtin(builtin, _) => matches!(builtin, Builtin::Dfdx | Builtin::Dfdy | Builtin::Fwidth),
        ExprKind::Texture(texture) => {
            matches!(texture.op, TextureOp::Sample(Level::Implicit | Level::Bias(_)) | TextureOp::QueryLod)
        }
        _ => false,
    })
}

/// A rough measure of a stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    /// The work that the source asks for, after inlining and unrolling.
    pub operations: u32,
    /// What the optimiser is given: that, and the constants, copies and merging of paths.
    pub instructions: u32,
    /// Whether a loop is left after unrolling.
    pub has_loops: bool,
    /// The texture lookups among the operations.
    pub lookups: u32,
    /// Whether such a loop reaches a buffer, an image or a shared variable.
    pub loops_over_memory: bool,
    /// Whether one seems to wait for a lock.
    pub spins: bool,
}

/// The stack that [`lower`] and [`measure`] may use, as they recurse on the depth of the program's trees.
pub fn stack_bytes(program: &Program) -> usize {
    const BASE: usize = 48 << 10;
    const LEVEL: usize = 3 << 10;
    BASE + LEVEL * program.stages.present().map(|stage| stage.module.depth as usize).max().unwrap_or(0)
}
