//! The state that changes a kernel's code.

use quadrille_types::limits::{MAX_COLOR_TARGETS, MAX_SAMPLES};
use quadrille_types::{AdvancedBlend, Blend, ClipDepth, Compare, DepthTest, Format, LogicOp, StencilOp};

use crate::sampler::SamplerKey;

/// The key of a stage that processes vertices: any before the rasteriser.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct VertexKey {
    /// By sampler slot; unbound where the stage does not sample.
    pub samplers: Box<[SamplerKey]>,
    /// Only the last such stage uses it.
    pub output: OutputKey,
}

/// What is done to vertices after their last shader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct OutputKey {
    /// A bit for each clip distance in use. If the program writes none, they come from the clip planes.
    pub clip_distances: u8,
    pub clip_depth: ClipDepth,
    pub depth_clamp: bool,
    pub clamp_colors: bool,
    /// Whether `gl_ViewportIndex` has an effect.
    pub chooses_viewport: bool,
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
    pub depth_clamp: bool,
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

/// The samples of a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Samples {
    #[default]
    One,
    /// Each has its own position.
    Spread,
    /// All lie at the centre, as when a multisampled target is drawn to with multisampling off.
    Centred,
}

impl Samples {
    pub fn count(self) -> u32 {
        if self == Samples::One { 1 } else { MAX_SAMPLES }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RasterKey {
    pub samples: Samples,
    /// A bit for each sample that may be covered.
    pub sample_mask: u8,
    pub tests: Tests,
    /// Whether to list the blocks that pass.
    pub lists_blocks: bool,
    pub stipples_polygons: bool,
}

/// How a fragment's colour meets the one that is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Combine {
    Replace,
    Blend(Blend),
    Advanced(AdvancedBlend),
    Logic(LogicOp),
}

/// The write of one colour target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ColorKey {
    pub format: Format,
    pub mask: [bool; 4],
    pub combine: Combine,
}

impl From<Format> for ColorKey {
    fn from(format: Format) -> ColorKey {
        ColorKey { format, mask: [true; 4], combine: Combine::Replace }
    }
}

bitflags::bitflags! {
    /// The steps around the fragment shader that state switches on.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct FragmentSteps: u16 {
        const FLAT_COLORS = 1 << 0;
        const TWO_SIDED_COLORS = 1 << 1;
        const CLAMP_COLORS = 1 << 2;
        /// Points are discs: with spread samples they cover those inside, and otherwise scale alpha.
        const ROUND_POINTS = 1 << 3;
        /// Alpha is scaled at the edges that records mark as smooth.
        const SMOOTH_EDGES = 1 << 4;
        const ALPHA_TO_COVERAGE = 1 << 5;
        const ALPHA_TO_ONE = 1 << 6;
        /// The alpha test compares bytes, as its target stores them.
        const ALPHA_IN_BYTES = 1 << 7;
        /// The shader runs for each covered sample.
        const PER_SAMPLE = 1 << 8;
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct FragmentKey {
    /// By sampler slot; unbound where the stage does not sample.
    pub samplers: Box<[SamplerKey]>,
    pub samples: Samples,
    /// The targets that are written.
    pub colors: [Option<ColorKey>; MAX_COLOR_TARGETS],
    pub steps: FragmentSteps,
    /// A bit for each set of texture coordinates that a point's own replace.
    pub coord_replace: u8,
    pub alpha_test: Option<Compare>,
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
