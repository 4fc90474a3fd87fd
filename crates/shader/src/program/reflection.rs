//! What a linked program takes in and gives out, flattened and named as OpenGL lists it.

use std::fmt;

use crate::Stages;
use crate::hir::{Interpolation, Numeric, SamplerType, Scalar};

/// A type without members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BasicType {
    /// A scalar, vector or matrix.
    Numeric(Numeric),
    /// A sampler.
    Sampler(SamplerType),
}

impl fmt::Display for BasicType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numeric(numeric) => numeric.fmt(f),
            Self::Sampler(sampler) => sampler.fmt(f),
        }
    }
}

/// An active uniform of a basic type, or an array of one. Structs are listed member by member.
#[derive(Clone, Debug, PartialEq)]
pub struct Uniform {
    /// Such as `lights[1].colour`. An array's own `[0]` is left out.
    pub name: String,
    /// The type of one element.
    pub ty: BasicType,
    /// The length, if it is an array.
    pub array_length: Option<u32>,
    /// Where its value is.
    pub place: UniformPlace,
    /// The location of its first element, if the shader gives one.
    pub location: Option<u32>,
    /// The stages that use it.
    pub stages: Stages,
}

/// Where the value of a uniform is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UniformPlace {
    /// From this word of the default block on, tightly packed.
    Words(u32),
    /// In this sampler slot, and those after it for an array.
    Sampler(u32),
    /// In a uniform block.
    Block {
        /// The block's index; that of its first element, for an array of blocks.
        block: u32,
        /// In bytes.
        offset: u32,
        /// In bytes; 0 unless it is an array.
        array_stride: u32,
        /// In bytes; 0 unless it is a matrix.
        matrix_stride: u32,
        /// False unless it is a matrix.
        row_major: bool,
    },
}

/// One sampler of an active uniform. Its slot is its position in [`super::Program::samplers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sampler {
    /// Its type.
    pub ty: SamplerType,
    /// The stages that use it. In desktop GLSL, that may be none for a part of a struct or an array.
    pub stages: Stages,
    /// Its uniform, as an index into [`super::Program::uniforms`].
    pub uniform: u32,
    /// The texture unit that it starts with.
    pub binding: u32,
}

/// A uniform block, or one element of an array of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UniformBlock {
    /// Such as `Lights` or `Lights[2]`.
    pub name: String,
    /// In bytes.
    pub size: u32,
    /// The binding point that it starts with.
    pub binding: u32,
    /// Its members, as indices into [`super::Program::uniforms`].
    pub uniforms: std::ops::Range<u32>,
    /// The stages that use it. Blocks that none uses are listed too, unless they are `packed`.
    pub stages: Stages,
}

/// An active vertex attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attribute {
    /// Its name.
    pub name: String,
    /// The type of one element.
    pub ty: Numeric,
    /// The length, if it is an array (from desktop GLSL 1.50 on).
    pub array_length: Option<u32>,
    /// Its first location. Each column of each element takes one.
    pub location: u32,
}

impl Attribute {
    /// The number of consecutive locations that it takes.
    pub fn locations(&self) -> u32 {
        u32::from(self.ty.columns) * self.array_length.unwrap_or(1)
    }
}

/// A fragment output, or `gl_FragColor` or `gl_FragData` at location 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FragmentOutput {
    /// Its name.
    pub name: String,
    /// The type of one element: a scalar or a vector.
    pub ty: Numeric,
    /// The length, if it is an array.
    pub array_length: Option<u32>,
    /// Its first location. Each element takes one.
    pub location: u32,
    /// 1 for the second source of the blend, or else 0.
    pub index: u32,
}

/// A vertex output of a basic type, or an array of one. Structs and blocks are listed member by member.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Varying {
    /// Such as `normal`, `light.colour` or `Block.member`.
    pub name: String,
    /// The type of one element.
    pub ty: Numeric,
    /// The length, if it is an array.
    pub array_length: Option<u32>,
    /// The slot of its first component.
    pub slot: u32,
}

/// One scalar component of a vertex output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VaryingSlot {
    /// Its type: never `Bool`.
    pub scalar: Scalar,
    /// How it is interpolated.
    pub interpolation: Interpolation,
    /// Whether it is interpolated inside the covered part of the pixel.
    pub centroid: bool,
    /// Whether the fragment shader uses the variable that it belongs to.
    pub used_by_fragment: bool,
    /// What it is to the compatibility profile's state.
    pub semantic: Semantic,
}

/// Which built-in varying of the compatibility profile a slot belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Semantic {
    /// None that any state applies to.
    Generic,
    /// The primary or the secondary colour of front faces.
    Color {
        /// The slot that back faces take in its place when colours are two-sided, if that is written.
        back: Option<u32>,
        /// Whether the shade model decides its interpolation, since no shader does.
        follows_shade_model: bool,
    },
    /// The primary or the secondary colour of back faces.
    BackColor,
    /// `gl_TexCoord`, which a point sprite may replace.
    TexCoord {
        /// The element.
        unit: u8,
        /// Its component.
        component: u8,
    },
}

/// How captured varyings are spread over buffers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FeedbackMode {
    /// All in one buffer.
    #[default]
    Interleaved,
    /// One buffer each.
    Separate,
}

/// A varying that transform feedback captures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FeedbackVarying {
    /// The name as it was given.
    pub name: String,
    /// The type of one element.
    pub ty: Numeric,
    /// The number of elements captured: 1 unless it is a whole array.
    pub elements: u32,
    /// Where its [`FeedbackVarying::words`] come from.
    pub source: FeedbackSource,
}

impl FeedbackVarying {
    /// The number of words captured for each vertex.
    pub fn words(&self) -> u32 {
        self.ty.components() * self.elements
    }
}

/// Where the words of a captured varying come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FeedbackSource {
    /// Consecutive slots from this one.
    Slots(u32),
    /// `gl_Position`
    Position,
    /// `gl_PointSize`
    PointSize,
    /// `gl_ClipDistance`, from this element on.
    ClipDistance(u32),
    /// `gl_ClipVertex`
    ClipVertex,
    /// `gl_Layer`
    Layer,
    /// The `gl_PrimitiveID` that a geometry shader writes.
    PrimitiveId,
}

/// The built-in variables that the pipeline must give to or take from the code that `main` reaches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    /// The vertex shader reads `gl_VertexID`.
    pub uses_vertex_id: bool,
    /// The vertex shader reads `gl_InstanceID`.
    pub uses_instance_id: bool,
    /// The last stage before the rasteriser writes `gl_PointSize`.
    pub writes_point_size: bool,
    /// The length of `gl_ClipDistance`, if that stage writes it, or else 0.
    pub clip_distances: u32,
    /// That stage writes `gl_ClipVertex`.
    pub writes_clip_vertex: bool,
    /// The geometry shader writes `gl_Layer`.
    pub writes_layer: bool,
    /// The geometry shader writes `gl_PrimitiveID`.
    pub writes_primitive_id: bool,
    /// The geometry shader reads `gl_PrimitiveIDIn`.
    pub uses_primitive_id_in: bool,
    /// The fragment shader reads `gl_ClipDistance`.
    pub uses_clip_distance: bool,
    /// The fragment shader reads `gl_FragCoord`.
    pub uses_frag_coord: bool,
    /// The layout qualifiers of `gl_FragCoord`.
    pub frag_coord: crate::hir::FragCoordLayout,
    /// The fragment shader reads `gl_FrontFacing`.
    pub uses_front_facing: bool,
    /// The fragment shader reads `gl_PointCoord`.
    pub uses_point_coord: bool,
    /// The fragment shader reads `gl_PrimitiveID`.
    pub uses_primitive_id: bool,
    /// The fragment shader writes `gl_FragColor`, which goes to every draw buffer.
    pub broadcasts_color: bool,
    /// The fragment shader has an output for the second source of the blend.
    pub dual_source: bool,
}
