//! The uniforms and the buffers of a linked program, flattened and named as OpenGL lists them.

use std::fmt;
use std::ops::Range;

use crate::Stages;
use crate::hir::{FunctionId, ImageFormat, ImageType, Numeric, SamplerType};

/// A type without members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BasicType {
    /// A scalar, vector or matrix.
    Numeric(Numeric),
    /// A sampler.
    Sampler(SamplerType),
    /// An image.
    Image(ImageType),
    /// `atomic_uint`
    AtomicCounter,
}

impl fmt::Display for BasicType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numeric(numeric) => numeric.fmt(f),
            Self::Sampler(sampler) => sampler.fmt(f),
            Self::Image(image) => image.fmt(f),
            Self::AtomicCounter => f.write_str("atomic_uint"),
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
    /// In this image slot, and those after it for an array.
    Image(u32),
    /// In a buffer of atomic counters. Elements are four bytes apart.
    Counter {
        /// An index into [`super::Program::counter_buffers`].
        buffer: u32,
        /// In bytes.
        offset: u32,
    },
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

/// One image of an active uniform. Its slot is its position in [`super::Program::images`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Image {
    /// Its type.
    pub ty: ImageType,
    /// Its format qualifier, which one that is only written may lack.
    pub format: Option<ImageFormat>,
    /// The stages that use it.
    pub stages: Stages,
    /// Those of them that may store to it.
    pub writers: Stages,
    /// Its uniform, as an index into [`super::Program::uniforms`].
    pub uniform: u32,
    /// The image unit that it starts with.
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
    pub uniforms: Range<u32>,
    /// The stages that use it. Blocks that none uses are listed too, unless they are `packed`.
    pub stages: Stages,
    /// Those of them that may choose this element, if it is one of an array.
    pub named_by: Stages,
}

/// A storage block, or one element of an array of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StorageBlock {
    /// Such as `Particles` or `Particles[2]`.
    pub name: String,
    /// In bytes, with one element of an array whose length the buffer decides.
    pub size: u32,
    /// The binding point that it starts with.
    pub binding: u32,
    /// Its members, as indices into [`super::Program::buffer_variables`].
    pub variables: Range<u32>,
    /// The stages that use it. Blocks that none uses are listed too, unless they are `packed`.
    pub stages: Stages,
    /// Those of them that may choose this element, if it is one of an array.
    pub named_by: Stages,
    /// Those of them that may store to it.
    pub writers: Stages,
}

/// A part of a storage block that has a basic type, or is an array of one. Of a member that is an array of
/// structs or of arrays, only the first element is listed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BufferVariable {
    /// Such as `particles[0].speed`. An array's own `[0]` is left out.
    pub name: String,
    /// The type of one element.
    pub ty: Numeric,
    /// The length, if it is an array: 0 if the buffer decides it.
    pub array_length: Option<u32>,
    /// The block's index; that of its first element, for an array of blocks.
    pub block: u32,
    /// In bytes.
    pub offset: u32,
    /// In bytes; 0 unless it is an array.
    pub array_stride: u32,
    /// In bytes; 0 unless it is a matrix.
    pub matrix_stride: u32,
    /// False unless it is a matrix.
    pub row_major: bool,
    /// The length of the member that holds it, if that is an array of structs or of arrays, or else 1.
    pub top_level_length: u32,
    /// The bytes between those elements, or else 0.
    pub top_level_stride: u32,
    /// The stages that use its block.
    pub stages: Stages,
}

/// The atomic counters at one binding point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CounterBuffer {
    /// The binding point, which no call can change.
    pub binding: u32,
    /// The bytes up to the end of its last counter.
    pub size: u32,
    /// Its counters, as indices into [`super::Program::uniforms`].
    pub uniforms: Vec<u32>,
    /// The stages that use any of them.
    pub stages: Stages,
}

/// A function that a stage's subroutine uniforms can choose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subroutine {
    /// Its name.
    pub name: String,
    /// The value that chooses it.
    pub index: u32,
    /// Its code.
    pub function: FunctionId,
}

/// A subroutine uniform of one stage, or an array of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SubroutineUniform {
    /// Its name. An array's own `[0]` is left out.
    pub name: String,
    /// The length, if it is an array.
    pub array_length: Option<u32>,
    /// The location of its first element, among those of the stage's subroutine uniforms.
    pub location: u32,
    /// The word of the default block that holds the choice for its first element.
    pub word: u32,
    /// The indices of the subroutines of its type.
    pub compatible: Vec<u32>,
}
