//! The fixed-function state of a draw.

use crate::limits::MAX_COLOR_TARGETS;
use crate::{Clipping, Lines, Patches, Points, Polygons, ProvokingVertex, VertexColors};

/// Pixels from `(x, y)` up to, and without, `(x + width, y + height)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    /// The first column.
    pub x: i32,
    /// The first row.
    pub y: i32,
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
}

impl Rect {
    /// A rectangle at the origin.
    pub fn sized(width: u32, height: u32) -> Rect {
        Rect { x: 0, y: 0, width, height }
    }

    /// Whether it holds no pixel.
    pub fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    /// The pixels that are in both.
    pub fn intersect(self, other: Rect) -> Rect {
        let overlap = |a: i32, a_size: u32, b: i32, b_size: u32| {
            let end = (i64::from(a) + i64::from(a_size)).min(i64::from(b) + i64::from(b_size));
            (a.max(b), (end - i64::from(a.max(b))).max(0) as u32)
        };
        let (x, width) = overlap(self.x, self.width, other.x, other.width);
        let (y, height) = overlap(self.y, self.height, other.y, other.height);
        Rect { x, y, width, height }
    }
}

/// One of several viewports among which primitives choose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// x, y, width and height, which need not be whole.
    pub area: [f32; 4],
    /// Near and far, each in 0..=1.
    pub depth_range: [f32; 2],
    pub scissor: Option<Rect>,
}

/// A test of an incoming value, on the left, against a stored one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compare {
    /// Always fails.
    Never,
    /// `<`
    Less,
    /// `==`
    Equal,
    /// `<=`
    LessEqual,
    /// `>`
    Greater,
    /// `!=`
    NotEqual,
    /// `>=`
    GreaterEqual,
    /// Always passes.
    Always,
}

/// Which triangles are dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Cull {
    /// None.
    #[default]
    None,
    /// Those that face the viewer.
    Front,
    /// Those that face away.
    Back,
    /// All; points and lines are still drawn.
    Both,
}

/// The order of a front-facing triangle's corners, with y up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Winding {
    /// Anticlockwise.
    #[default]
    CounterClockwise,
    /// Clockwise.
    Clockwise,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DepthTest {
    pub compare: Compare,
    pub write: bool,
}

/// What becomes of a stencil value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StencilOp {
    /// It stays.
    Keep,
    /// It becomes 0.
    Zero,
    /// It becomes the reference.
    Replace,
    /// It grows by one, up to 255.
    Increment,
    /// It shrinks by one, down to 0.
    Decrement,
    /// Its bits are flipped.
    Invert,
    /// It grows by one, from 255 to 0.
    IncrementWrap,
    /// It shrinks by one, from 0 to 255.
    DecrementWrap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StencilFace {
    pub compare: Compare,
    pub reference: u8,
    pub read_mask: u8,
    pub write_mask: u8,
    pub fail: StencilOp,
    pub depth_fail: StencilOp,
    pub pass: StencilOp,
}

impl Default for StencilFace {
    fn default() -> Self {
        StencilFace {
            compare: Compare::Always,
            reference: 0,
            read_mask: 0xff,
            write_mask: 0xff,
            fail: StencilOp::Keep,
            depth_fail: StencilOp::Keep,
            pass: StencilOp::Keep,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct StencilTest {
    pub front: StencilFace,
    pub back: StencilFace,
}

/// What a colour is multiplied by before blending. The source is the fragment's colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlendFactor {
    /// 0.
    Zero,
    /// 1.
    One,
    /// The source.
    Source,
    /// 1 - the source.
    OneMinusSource,
    /// The source's alpha.
    SourceAlpha,
    /// 1 - the source's alpha.
    OneMinusSourceAlpha,
    /// The stored colour.
    Destination,
    /// 1 - the stored colour.
    OneMinusDestination,
    /// The stored alpha.
    DestinationAlpha,
    /// 1 - the stored alpha.
    OneMinusDestinationAlpha,
    /// The constant blend colour.
    Constant,
    /// 1 - the constant blend colour.
    OneMinusConstant,
    /// The constant blend colour's alpha.
    ConstantAlpha,
    /// 1 - the constant blend colour's alpha.
    OneMinusConstantAlpha,
    /// The lesser of the source's alpha and 1 - the stored alpha; 1 for alpha itself.
    SourceAlphaSaturate,
    /// The fragment's second colour.
    #[doc(hidden)]
    Source1,
    /// 1 - the fragment's second colour.
    #[doc(hidden)]
    OneMinusSource1,
    /// The alpha of the fragment's second colour.
    #[doc(hidden)]
    Source1Alpha,
    /// 1 - the alpha of the fragment's second colour.
    #[doc(hidden)]
    OneMinusSource1Alpha,
}

/// How the two weighted colours are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlendOp {
    /// Source + destination.
    Add,
    /// Source - destination.
    Subtract,
    /// Destination - source.
    ReverseSubtract,
    /// The lesser, without factors.
    Min,
    /// The greater, without factors.
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlendEquation {
    pub op: BlendOp,
    pub source: BlendFactor,
    pub destination: BlendFactor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Blend {
    pub color: BlendEquation,
    pub alpha: BlendEquation,
}

impl Blend {
    /// Whether it reads the fragment's second colour.
    pub fn is_dual_source(self) -> bool {
        use BlendFactor::*;
        [self.color.source, self.color.destination, self.alpha.source, self.alpha.destination]
            .iter()
            .any(|factor| matches!(factor, Source1 | OneMinusSource1 | Source1Alpha | OneMinusSource1Alpha))
    }
}

/// A blend mode of PDF and of compositing, for premultiplied colours. It has no factors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AdvancedBlend {
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColorDodge,
    ColorBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
    Hue,
    Saturation,
    Color,
    Luminosity,
}

/// Combines the bits of a fragment's colour, `s`, with those that are stored, `d`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LogicOp {
    Clear,
    And,
    /// `s & !d`
    AndReverse,
    Copy,
    /// `!s & d`
    AndInverted,
    Noop,
    Xor,
    Or,
    Nor,
    Equivalent,
    /// `!d`
    Invert,
    /// `s | !d`
    OrReverse,
    CopyInverted,
    /// `!s | d`
    OrInverted,
    Nand,
    Set,
}

/// Drops a fragment unless the alpha of its first colour passes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AlphaTest {
    pub compare: Compare,
    pub reference: f32,
}

/// Added to a triangle's depth: `factor` times its slope plus `units` steps of the depth format.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DepthBias {
    pub factor: f32,
    pub units: f32,
    /// The greatest bias if positive, the least if negative, and otherwise no bound.
    pub clamp: f32,
}

/// Keeps a share of a multisampled pixel's samples, or with `invert` the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleCoverage {
    pub share: f32,
    pub invert: bool,
}

/// A test whose target is missing passes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct State {
    pub viewport: Rect,
    /// Near and far, each in 0..=1.
    pub depth_range: [f32; 2],
    pub scissor: Option<Rect>,
    pub cull: Cull,
    pub front_face: Winding,
    pub depth_bias: DepthBias,
    pub provoking_vertex: ProvokingVertex,
    pub patches: Patches,
    pub clipping: Clipping,
    pub points: Points,
    pub lines: Lines,
    pub polygons: Polygons,
    pub colors: VertexColors,
    /// Stop after vertices are shaded and captured.
    pub discard_primitives: bool,
    /// Whether the fragment shader's float colours are clamped to 0..=1.
    pub clamp_fragment_colors: bool,
    /// Without it all samples of a pixel share its centre, and the next five fields have no effect.
    pub multisample: bool,
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    pub sample_coverage: Option<SampleCoverage>,
    /// A bit for each sample that may be covered.
    pub sample_mask: u32,
    /// Whether the fragment shader runs for each sample, even if it does not ask to.
    pub sample_shading: bool,
    pub alpha_test: Option<AlphaTest>,
    pub stencil: Option<StencilTest>,
    pub depth: Option<DepthTest>,
    /// By colour target.
    pub blend: [Option<Blend>; MAX_COLOR_TARGETS],
    /// Takes the place of the first target's blend.
    pub advanced_blend: Option<AdvancedBlend>,
    pub blend_color: [f32; 4],
    /// Turns blending off. Float and sRGB targets are then simply written.
    pub logic_op: Option<LogicOp>,
    /// Without it an sRGB target is blended and written as if it were linear.
    pub srgb_write: bool,
    /// By colour target.
    pub color_mask: [[bool; 4]; MAX_COLOR_TARGETS],
}

impl State {
    /// The initial state of OpenGL ES.
    pub fn new(viewport: Rect) -> State {
        State {
            viewport,
            depth_range: [0.0, 1.0],
            scissor: None,
            cull: Cull::None,
            front_face: Winding::CounterClockwise,
            depth_bias: DepthBias::default(),
            provoking_vertex: ProvokingVertex::default(),
            patches: Patches::default(),
            clipping: Clipping::default(),
            points: Points::default(),
            lines: Lines::default(),
            polygons: Polygons::default(),
            colors: VertexColors::default(),
            discard_primitives: false,
            clamp_fragment_colors: false,
            multisample: true,
            alpha_to_coverage: false,
            alpha_to_one: false,
            sample_coverage: None,
            sample_mask: u32::MAX,
            sample_shading: false,
            alpha_test: None,
            stencil: None,
            depth: None,
            blend: [None; MAX_COLOR_TARGETS],
            advanced_blend: None,
            blend_color: [0.0; 4],
            logic_op: None,
            srgb_write: true,
            color_mask: [[true; 4]; MAX_COLOR_TARGETS],
        }
    }
}

/// Four components, for a target of the matching kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Color {
    Float([f32; 4]),
    Sint([i32; 4]),
    Uint([u32; 4]),
}
