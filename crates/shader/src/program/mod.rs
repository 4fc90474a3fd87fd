//! A linked program: the typed trees of its stages, where their globals are bound, and its reflection.

mod reflection;

use std::ops::Range;
use std::sync::Arc;

pub use reflection::{
    Attribute, BasicType, FeedbackMode, FeedbackSource, FeedbackVarying, Flags, FragmentOutput, Sampler,
    Semantic, Uniform, UniformBlock, UniformPlace, Varying, VaryingSlot,
};

use crate::hir::{BuiltinVariable, GeometryLayout, GlobalId, Module};
use crate::{Diagnostic, Effects, LinkOptions, PerStage, Stage, Stages};

/// A linked program. "Active" means named in code that `main` reaches.
#[derive(Clone, Debug)]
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
    /// The locations that uniforms ask for, active or not, in ascending order.
    pub explicit_locations: Vec<Range<u32>>,
    /// The samplers, by slot.
    pub samplers: Vec<Sampler>,
    /// The uniform blocks, by index.
    pub blocks: Vec<UniformBlock>,
    /// The outputs of the last stage before the rasteriser that it or the fragment stage uses, or that
    /// transform feedback captures.
    pub varyings: Vec<Varying>,
    /// The components of those outputs, by slot.
    pub slots: Vec<VaryingSlot>,
    /// The fragment outputs.
    pub outputs: Vec<FragmentOutput>,
    /// What transform feedback captures, in the order given.
    pub feedback: Vec<FeedbackVarying>,
    /// How that is spread over buffers.
    pub feedback_mode: FeedbackMode,
    /// What the pipeline must know of the code.
    pub flags: Flags,
    pub(crate) options: LinkOptions,
}

impl Program {
    /// The given stage, if the program has it.
    pub fn stage(&self, stage: Stage) -> Option<&LinkedStage> {
        self.stages[stage].as_ref()
    }

    /// The stage whose outputs are captured, clipped and rasterised.
    pub fn last_vertex_stage(&self) -> Stage {
        if self.stages[Stage::Geometry].is_some() { Stage::Geometry } else { Stage::Vertex }
    }

    /// The layout of the geometry stage, if there is one.
    pub fn geometry(&self) -> Option<GeometryLayout> {
        self.stage(Stage::Geometry)?.module.geometry
    }

    /// The effects of a stage: none, if it is absent.
    pub fn effects(&self, stage: Stage) -> Effects {
        self.stage(stage).map_or(Effects::empty(), |stage| stage.effects)
    }

    /// The program with stages that it lacks, such as those that stand for fixed function.
    ///
    /// Its uniforms keep their words and sampler slots, and its blocks their indices. An input that
    /// nothing on the other side matches reads as zero.
    ///
    /// # Errors
    /// If the stages together use more than there is of some resource.
    pub fn completed(&self, added: &[Arc<Module>]) -> Result<Self, Vec<Diagnostic>> {
        let mut modules = PerStage::from_fn(|stage| self.stage(stage).map(|own| Arc::clone(&own.module)));
        let mut stages = Stages::empty();
        for module in added.iter().filter(|module| self.stage(module.stage).is_none()) {
            modules[module.stage] = Some(Arc::clone(module));
            stages |= module.stage.into();
        }
        crate::link::link_with(&modules, &self.options, stages)
    }

    /// One of its stages as a program of its own, whose uniforms are laid out anew.
    ///
    /// # Errors
    /// If the stage cannot be linked without the others.
    pub fn only(&self, kept: Stage) -> Result<Self, Vec<Diagnostic>> {
        let module = |stage| self.stage(stage).filter(|_| stage == kept).map(|own| Arc::clone(&own.module));
        crate::link(&PerStage::from_fn(module), &LinkOptions { feedback: Vec::new(), ..self.options.clone() })
    }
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
    /// What it does besides computing its outputs.
    pub effects: Effects,
}

impl LinkedStage {
    /// Where `global` is bound.
    pub fn binding(&self, global: GlobalId) -> Binding {
        self.bindings[global.index()]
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
    },
    /// In the uniform block with this index (those after it, for an array): see [`crate::hir::Std140`].
    Block(u32),
    /// In the attributes from this location on, one a column.
    Attribute(u32),
    /// In the slots that [`LinkedStage::input_slots`] lists from this entry on, or zero where it lists none.
    /// An array with an element for each vertex has the entries of one element.
    Input(u32),
    /// In the stage's own slots from this one on. A slot that it never writes holds zero.
    Varying(u32),
    /// In the fragment outputs from this location on, one an element.
    Output(u32),
    /// In the second source of the blend.
    SecondOutput,
    /// In the pipeline.
    Builtin(BuiltinVariable),
}
