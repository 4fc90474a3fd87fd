//! The state that changes a kernel's code.

use quadrille_types::limits::MAX_COLOR_TARGETS;
use quadrille_types::{Blend, Compare, DepthTest, Format, StencilOp};

use crate::sampler::SamplerKey;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct VertexKey {
    /// By sampler slot; unbound where the stage does not sample.
    pub samplers: Box<[SamplerKey]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StencilKey {
    pub compare: Compare,
    pub fail: StencilOp,
    pub depth_fail: StencilOp,
    pub pass: StencilOp,
}

/// The depth and stencil tests that one kernel does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tests {
    pub depth: Option<(Format, DepthTest)>,
    /// Front, then back.
    pub stencil: Option<[StencilKey; 2]>,
}

impl Tests {
    pub fn writes_depth(&self) -> bool {
        self.depth.is_some_and(|(_, test)| test.write)
    }

    pub fn writes_stencil(&self) -> bool {
        let writes = |face: &StencilKey| [face.fail, face.depth_fail, face.pass] != [StencilOp::Keep; 3];
        self.stencil.is_some_and(|faces| faces.iter().any(writes))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RasterKey {
    pub samples: u32,
    /// A bit for each sample that may be covered.
    pub sample_mask: u8,
    pub tests: Tests,
    /// Whether to list the blocks that pass.
    pub lists_blocks: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FragmentKey {
    /// By sampler slot; unbound where the stage does not sample.
    pub samplers: Box<[SamplerKey]>,
    pub samples: u32,
    /// The targets that are written.
    pub colors: [Option<Format>; MAX_COLOR_TARGETS],
    pub color_mask: [bool; 4],
    pub blend: Option<Blend>,
    pub alpha_to_coverage: bool,
    /// The tests that had to wait for the shader.
    pub tests: Tests,
    pub counts_samples: bool,
}

/// What a fragment kernel takes its lanes from. Both give the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Packing {
    /// Blocks of one primitive at a time, whose vertices are scalars.
    Blocks,
    /// Quads of any primitives, so that small ones fill the registers.
    Quads,
}
