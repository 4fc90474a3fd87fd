//! GL's names for the runtime's enums, in tables that are read both ways.

use quadrille_glsl::Stage;
use quadrille_glsl::hir::{InputPrimitive, OutputPrimitive};
use quadrille_glsl::program::FeedbackMode;
use quadrille_types::{
    BlendFactor, BlendOp, ClipDepth, Compare, ComponentType, Cull, Filter, IndexType, LogicOp, Origin,
    PolygonMode, ProvokingVertex, StencilOp, Swizzle, Topology, Winding, Wrap,
};

use crate::error::{Result, unknown};
use crate::names::gl::*;

pub trait Named: Copy + PartialEq + 'static {
    const WHAT: &'static str;
    const NAMES: &'static [(u32, Self)];

    fn parse(name: u32) -> Result<Self> {
        Self::NAMES
            .iter()
            .find(|row| row.0 == name)
            .map_or_else(|| unknown(name, Self::WHAT), |row| Ok(row.1))
    }

    fn name(self) -> u32 {
        Self::NAMES.iter().find(|row| row.1 == self).map_or(NONE, |row| row.0)
    }
}

macro_rules! named {
    ($($type:ident, $what:literal: $($name:ident $variant:ident),*;)*) => {$(
        impl Named for $type {
            const WHAT: &'static str = $what;
            const NAMES: &'static [(u32, Self)] = &[$(($name, Self::$variant)),*];
        }
    )*};
}
pub(crate) use named;

named! {
    Topology, "a primitive mode": TRIANGLES Triangles, TRIANGLE_STRIP TriangleStrip, TRIANGLE_FAN TriangleFan,
        LINES Lines, LINE_STRIP LineStrip, LINE_LOOP LineLoop, POINTS Points, QUADS Quads,
        QUAD_STRIP QuadStrip, POLYGON Polygon, LINES_ADJACENCY LinesAdjacency,
        LINE_STRIP_ADJACENCY LineStripAdjacency, TRIANGLES_ADJACENCY TrianglesAdjacency,
        TRIANGLE_STRIP_ADJACENCY TriangleStripAdjacency, PATCHES Patches;
    ProvokingVertex, "a provoking vertex": FIRST_VERTEX_CONVENTION First, LAST_VERTEX_CONVENTION Last;
    PolygonMode, "a polygon mode": POINT Point, LINE Line, FILL Fill;
    Origin, "an origin": LOWER_LEFT LowerLeft, UPPER_LEFT UpperLeft;
    ClipDepth, "a range of clip depth": NEGATIVE_ONE_TO_ONE NegativeOneToOne, ZERO_TO_ONE ZeroToOne;
    LogicOp, "a logic operation": CLEAR Clear, AND And, AND_REVERSE AndReverse, COPY Copy, AND_INVERTED AndInverted,
        NOOP Noop, XOR Xor, OR Or, NOR Nor, EQUIV Equivalent, INVERT Invert, OR_REVERSE OrReverse,
        COPY_INVERTED CopyInverted, OR_INVERTED OrInverted, NAND Nand, SET Set;
    IndexType, "an index type": UNSIGNED_SHORT U16, UNSIGNED_INT U32, UNSIGNED_BYTE U8;
    ComponentType, "a vertex type": FLOAT F32, BYTE I8, UNSIGNED_BYTE U8, SHORT I16, UNSIGNED_SHORT U16, INT I32,
        UNSIGNED_INT U32, HALF_FLOAT F16, HALF_FLOAT_OES F16, FIXED Fixed, INT_2_10_10_10_REV I2_10_10_10,
        UNSIGNED_INT_2_10_10_10_REV U2_10_10_10, DOUBLE F64;
    Compare, "a comparison": NEVER Never, LESS Less, EQUAL Equal, LEQUAL LessEqual, GREATER Greater,
        NOTEQUAL NotEqual, GEQUAL GreaterEqual, ALWAYS Always;
    Cull, "a face": FRONT Front, BACK Back, FRONT_AND_BACK Both;
    Winding, "a winding": CCW CounterClockwise, CW Clockwise;
    StencilOp, "a stencil operation": KEEP Keep, ZERO Zero, REPLACE Replace, INCR Increment, DECR Decrement,
        INVERT Invert, INCR_WRAP IncrementWrap, DECR_WRAP DecrementWrap;
    BlendOp, "a blend equation": FUNC_ADD Add, FUNC_SUBTRACT Subtract, FUNC_REVERSE_SUBTRACT ReverseSubtract,
        MIN Min, MAX Max;
    BlendFactor, "a blend factor": ZERO Zero, ONE One, SRC_ALPHA SourceAlpha,
        ONE_MINUS_SRC_ALPHA OneMinusSourceAlpha, SRC_COLOR Source, ONE_MINUS_SRC_COLOR OneMinusSource,
        DST_COLOR Destination, ONE_MINUS_DST_COLOR OneMinusDestination, DST_ALPHA DestinationAlpha,
        ONE_MINUS_DST_ALPHA OneMinusDestinationAlpha, CONSTANT_COLOR Constant,
        ONE_MINUS_CONSTANT_COLOR OneMinusConstant, CONSTANT_ALPHA ConstantAlpha,
        ONE_MINUS_CONSTANT_ALPHA OneMinusConstantAlpha, SRC_ALPHA_SATURATE SourceAlphaSaturate,
        SRC1_COLOR Source1, ONE_MINUS_SRC1_COLOR OneMinusSource1, SRC1_ALPHA Source1Alpha,
        ONE_MINUS_SRC1_ALPHA OneMinusSource1Alpha;
    Filter, "a filter": NEAREST Nearest, LINEAR Linear;
    Wrap, "a wrap mode": REPEAT Repeat, CLAMP_TO_EDGE ClampToEdge, MIRRORED_REPEAT MirroredRepeat;
    Swizzle, "a swizzle": RED Red, GREEN Green, BLUE Blue, ALPHA Alpha, ZERO Zero, ONE One;
    Stage, "a shader type": VERTEX_SHADER Vertex, GEOMETRY_SHADER Geometry, FRAGMENT_SHADER Fragment,
        TESS_CONTROL_SHADER TessControl, TESS_EVALUATION_SHADER TessEvaluation, COMPUTE_SHADER Compute;
    InputPrimitive, "a geometry shader's input": POINTS Points, LINES Lines, LINES_ADJACENCY LinesAdjacency,
        TRIANGLES Triangles, TRIANGLES_ADJACENCY TrianglesAdjacency;
    OutputPrimitive, "a geometry shader's output": POINTS Points, LINE_STRIP LineStrip, TRIANGLE_STRIP TriangleStrip;
    FeedbackMode, "a buffer mode": INTERLEAVED_ATTRIBS Interleaved, SEPARATE_ATTRIBS Separate;
}

/// The filter within a level, and the one between levels.
impl Named for (Filter, Option<Filter>) {
    const WHAT: &'static str = "a minification filter";
    const NAMES: &'static [(u32, Self)] = &[
        (NEAREST, (Filter::Nearest, None)),
        (LINEAR, (Filter::Linear, None)),
        (NEAREST_MIPMAP_NEAREST, (Filter::Nearest, Some(Filter::Nearest))),
        (LINEAR_MIPMAP_NEAREST, (Filter::Linear, Some(Filter::Nearest))),
        (NEAREST_MIPMAP_LINEAR, (Filter::Nearest, Some(Filter::Linear))),
        (LINEAR_MIPMAP_LINEAR, (Filter::Linear, Some(Filter::Linear))),
    ];
}
