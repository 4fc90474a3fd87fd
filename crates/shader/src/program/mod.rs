//! A linked program: the typed trees of its stages, where their globals are bound, and its reflection.

mod feedback;
mod flags;
mod interface;
mod primitives;
mod relink;
mod uniforms;

use std::ops::Range;
use std::sync::Arc;

pub use feedback::{FeedbackBuffer, FeedbackGap, FeedbackMode, FeedbackSource, FeedbackVarying};
pub use flags::Flags;
pub use interface::{Attribute, FragmentOutput, Semantic, StageVariable, Varying, VaryingSlot};
pub use uniforms::{
    BasicType, BufferVariable, CounterBuffer, Image, Sampler, StorageBlock, Subroutine, SubroutineUniform,
    Uniform, UniformBlock, UniformPlace,
};

use crate::hir::{BuiltinVariable, Domain, GeometryLayout, GlobalId, Module, Spacing, Storage, Winding};
pub use crate::link::Locations;
use crate::resources::MAX_FEEDBACK_BUFFERS;
use crate::{Diagnostic, Effects, LinkOptions, PerStage, Stage};

/// The stages that work on vertices, in order.
const VERTEX_STAGES: [Stage; 4] = [Stage::Vertex, Stage::TessControl, Stage::TessEvaluation, Stage::Geometry];

/// A linked program. "Active" means named in code that `main` reaches.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// Its stages.
    pub stages: PerStage<Option<LinkedStage>>,
    /// The active attributes, without `gl_VertexID` and `gl_InstanceID` (see [`Flags`]).
    pub attributes: Vec<Attribute>,
    /// The active uniforms of the default block, then the members of each uniform block.
    pub uniforms: Vec<Uniform>,
    /// The default block, which all stages share, as it is before any uniform is set.
    pub initial_words: Vec<u32>,
    /// The words at its start that hold the choices of subroutine uniforms.
    pub subroutine_words: u32,
    /// The locations that uniforms ask for, active or not.
    pub explicit_locations: Locations,
    /// The samplers, by slot.
    pub samplers: Vec<Sampler>,
    /// The images, by slot.
    pub images: Vec<Image>,
    /// The uniform blocks, by index.
    pub blocks: Vec<UniformBlock>,
    /// The storage blocks, by index.
    pub storage_blocks: Vec<StorageBlock>,
    /// Their members.
    pub buffer_variables: Vec<BufferVariable>,
    /// The buffers of the active atomic counters, in the order of their binding points.
    pub counter_buffers: Vec<CounterBuffer>,
    /// The words in a workgroup's shared variables.
    pub shared_words: u32,
    /// The outputs of the last stage before the rasteriser that it or the fragment stage uses, or that
    /// transform feedback captures.
    pub varyings: Vec<Varying>,
    /// The words of those outputs, by slot.
    pub slots: Vec<VaryingSlot>,
    /// The fragment outputs.
    pub outputs: Vec<FragmentOutput>,
    /// What transform feedback captures, in the order given.
    pub feedback: Vec<FeedbackVarying>,
    /// The gaps that the list of names leaves between those.
    pub feedback_gaps: Vec<FeedbackGap>,
    /// The layout of each buffer that it captures into.
    pub feedback_buffers: [FeedbackBuffer; MAX_FEEDBACK_BUFFERS as usize],
    /// The mode that gave that layout.
    pub feedback_mode: FeedbackMode,
    /// What the pipeline must know of the code.
    pub flags: Flags,
    pub(crate) options: LinkOptions,
    /// In a composed program, the first stage that came from the same program as each. Only stages of one
    /// origin share uniforms.
    pub(crate) origins: PerStage<Option<Stage>>,
}

impl Program {
    /// The given stage, if the program has it.
    pub fn stage(&self, stage: Stage) -> Option<&LinkedStage> {
        self.stages[stage].as_ref()
    }

    /// The stage whose outputs are captured, clipped and rasterised.
    pub fn last_vertex_stage(&self) -> Stage {
        self.stage_before(Stage::Fragment).unwrap_or(Stage::Vertex)
    }

    /// The stage of the program whose outputs `stage` would read.
    pub fn stage_before(&self, stage: Stage) -> Option<Stage> {
        VERTEX_STAGES.into_iter().rfind(|&earlier| earlier < stage && self.stages[earlier].is_some())
    }

    /// How patches are tessellated, if there is an evaluation stage.
    pub fn tessellation(&self) -> Option<Tessellation> {
        let layout = self.stage(Stage::TessEvaluation)?.module.tessellation;
        Some(Tessellation {
            domain: layout.domain?,
            spacing: layout.spacing.unwrap_or_default(),
            winding: layout.winding.unwrap_or_default(),
            point_mode: layout.point_mode,
        })
    }

    /// The vertices in each patch that the control stage makes, if there is one.
    pub fn patch_vertices(&self) -> Option<u32> {
        self.stage(Stage::TessControl)?.module.tessellation.vertices
    }

    /// The invocations along each axis of a workgroup, if there is a compute stage.
    pub fn workgroup_size(&self) -> Option<[u32; 3]> {
        self.stage(Stage::Compute)?.module.workgroup_size
    }

    /// Whether its stages may be drawn with beside those of other programs.
    pub fn is_separable(&self) -> bool {
        self.options.separable
    }

    /// The layout of the geometry stage, if there is one.
    pub fn geometry(&self) -> Option<GeometryLayout> {
        self.stage(Stage::Geometry)?.module.geometry
    }

    /// The effects of a stage: none, if it is absent.
    pub fn effects(&self, stage: Stage) -> Effects {
        self.stage(stage).map_or(Effects::empty(), |stage| stage.effects)
    }

    /// The active inputs of the first stage, with the built-in ones.
    ///
    /// # Errors
    /// If the list passes the limit `reflection_size`.
    pub fn first_inputs(&self) -> Result<Vec<StageVariable>, Diagnostic> {
        let first = self.stages.present().next();
        first.map_or(Ok(Vec::new()), |stage| crate::link::boundary::list(self, stage, Storage::Input))
    }

    /// The active outputs of the last stage, with the built-in ones.
    ///
    /// # Errors
    /// If the list passes the limit `reflection_size`.
    pub fn last_outputs(&self) -> Result<Vec<StageVariable>, Diagnostic> {
        let last = self.stages.present().next_back();
        last.map_or(Ok(Vec::new()), |stage| crate::link::boundary::list(self, stage, Storage::Output))
    }
}

/// How a program's patches are tessellated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tessellation {
    /// The shape that is divided.
    pub domain: Domain,
    /// How an edge is divided.
    pub spacing: Spacing,
    /// Which way the triangles turn.
    pub winding: Winding,
    /// Whether each vertex becomes a point.
    pub point_mode: bool,
}

/// One stage of a linked program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LinkedStage {
    /// Its typed tree.
    pub module: Arc<Module>,
    /// Where each global is bound, by [`GlobalId::index`].
    pub bindings: Vec<Binding>,
    /// The words of the default block that it can read: ascending, and not touching.
    pub uniform_words: Vec<Range<u32>>,
    /// The slot of the stage before it that each word of its inputs comes from: see [`Binding::Input`].
    pub input_slots: Vec<Option<u32>>,
    /// The number of slots that it writes for the stage after it.
    pub output_slots: u32,
    /// The number of slots that it writes for a whole patch.
    pub patch_slots: u32,
    /// Its subroutines, in the order of their indices.
    pub subroutines: Vec<Subroutine>,
    /// Its active subroutine uniforms.
    pub subroutine_uniforms: Vec<SubroutineUniform>,
    /// The location after the last that a subroutine uniform has.
    pub subroutine_locations: u32,
    /// What it does besides computing its outputs.
    pub effects: Effects,
}

impl LinkedStage {
    /// Where `global` is bound.
    pub fn binding(&self, global: GlobalId) -> Binding {
        self.bindings[global.index()]
    }

    /// Whether code that `main` reaches names `variable`.
    pub fn uses(&self, variable: BuiltinVariable) -> bool {
        self.module.globals.iter().any(|(_, own)| own.active && own.storage == Storage::Builtin(variable))
    }

    /// Whether such code writes it.
    pub fn writes(&self, variable: BuiltinVariable) -> bool {
        self.module.globals.iter().any(|(_, own)| own.written && own.storage == Storage::Builtin(variable))
    }
}

/// Where a global's value is. Its parts follow each other in the order of [`crate::hir::Types::words`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    /// Nowhere: no code that `main` reaches names it.
    Unused,
    /// In the invocation, starting as zero.
    Private,
    /// In the default block.
    Uniform {
        /// Its first word.
        word: u32,
        /// The slot of its first sampler, if it holds any.
        sampler: u32,
        /// The slot of its first image, if it holds any.
        image: u32,
    },
    /// In the uniform block with this index (those after it, for an array): see [`crate::hir::BlockLayout`].
    Block(u32),
    /// In the storage block with this index, in the same way.
    Storage(u32),
    /// In a buffer of atomic counters. Elements are four bytes apart.
    Counter {
        /// An index into [`Program::counter_buffers`].
        buffer: u32,
        /// In bytes.
        offset: u32,
    },
    /// In the workgroup's memory, from this word on.
    Shared(u32),
    /// In the attributes from this location on, one a column, from the word that its `component` says.
    Attribute(u32),
    /// In the slots that [`LinkedStage::input_slots`] lists from this entry on, or zero where it lists none.
    /// An array with an element for each vertex has the entries of one element.
    Input(u32),
    /// The same, for slots of the patch.
    PatchInput(u32),
    /// In the stage's own slots from this one on. A slot that it never writes holds zero. An array with an
    /// element for each vertex has the slots of one element.
    Varying(u32),
    /// In the slots of the patch from this one on.
    PatchOutput(u32),
    /// In the fragment outputs from this location on, one an element, from the channel that its `component` says.
    Output(u32),
    /// In the second source of the blend.
    SecondOutput,
    /// In the pipeline.
    Builtin(BuiltinVariable),
}
