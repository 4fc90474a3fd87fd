//! A linked program: the typed trees of its stages, where their globals are bound, and its reflection.

mod reflection;

use std::ops::Range;
use std::sync::Arc;

pub use reflection::{
    Attribute, BasicType, FeedbackMode, FeedbackSource, FeedbackVarying, Flags, FragmentOutput, Sampler,
    Uniform, UniformBlock, UniformPlace, Varying, VaryingSlot,
};

use crate::Stage;
use crate::hir::{BuiltinVariable, GlobalId, Module};

/// A linked program. "Active" means named in code that `main` reaches.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Program {
    /// The vertex stage.
    pub vertex: LinkedStage,
    /// The fragment stage, unless the vertex shader was linked alone.
    pub fragment: Option<LinkedStage>,
    /// The active attributes, without `gl_VertexID` and `gl_InstanceID` (see [`Flags`]).
    pub attributes: Vec<Attribute>,
    /// The active uniforms of the default block, then the members of each uniform block.
    pub uniforms: Vec<Uniform>,
    /// The default block, which both stages share, as it is before any uniform is set.
    pub initial_words: Vec<u32>,
    /// The samplers, by slot.
    pub samplers: Vec<Sampler>,
    /// The uniform blocks, by index.
    pub blocks: Vec<UniformBlock>,
    /// The vertex outputs that either stage uses or that transform feedback captures.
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
}

impl Program {
    /// The given stage, if the program has it.
    pub fn stage(&self, stage: Stage) -> Option<&LinkedStage> {
        match stage {
            Stage::Vertex => Some(&self.vertex),
            Stage::Fragment => self.fragment.as_ref(),
        }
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
    /// In the varying slots from this one on. A slot that the vertex shader never writes holds zero.
    Varying(u32),
    /// In the fragment outputs from this location on, one an element.
    Output(u32),
    /// In the pipeline.
    Builtin(BuiltinVariable),
}
