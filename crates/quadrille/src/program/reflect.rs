//! What a program takes in and gives out.

use std::fmt;

use quadrille_glsl::hir::{Numeric, Scalar};
use quadrille_glsl::program::{BasicType, FeedbackVarying, Uniform, UniformPlace};

use crate::Program;

/// The type of each component of a GLSL value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ScalarType {
    /// `float`
    Float,
    /// `int`
    Int,
    /// `uint`
    Uint,
    /// `bool`
    Bool,
    /// `double`
    Double,
}

impl ScalarType {
    pub(crate) fn of(scalar: Scalar) -> ScalarType {
        match scalar {
            Scalar::Float => ScalarType::Float,
            Scalar::Int => ScalarType::Int,
            Scalar::Uint => ScalarType::Uint,
            Scalar::Bool => ScalarType::Bool,
            Scalar::Double => ScalarType::Double,
        }
    }

    pub(crate) fn glsl(self) -> Scalar {
        match self {
            ScalarType::Float => Scalar::Float,
            ScalarType::Int => Scalar::Int,
            ScalarType::Uint => Scalar::Uint,
            ScalarType::Bool => Scalar::Bool,
            ScalarType::Double => Scalar::Double,
        }
    }
}

/// A GLSL scalar, vector, matrix, sampler, image or atomic counter, or an array of one. It displays as GLSL spells it.
///
/// ```
/// # use quadrille::*;
/// let source = "uniform mat4 bones[8]; void main() { gl_Position = bones[7][0]; }";
/// let program = Program::vertex_only(&Renderer::new()?, source)?;
/// let ty = program.uniforms().next().unwrap().ty;
/// assert_eq!(ty.to_string(), "mat4[8]");
/// assert_eq!((ty.scalar(), ty.rows(), ty.columns(), ty.array_length()), (Some(ScalarType::Float), 4, 4, Some(8)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type {
    pub(crate) basic: BasicType,
    pub(crate) array_length: Option<u32>,
}

impl Type {
    pub(crate) fn numeric(numeric: Numeric, array_length: Option<u32>) -> Type {
        Type { basic: BasicType::Numeric(numeric), array_length }
    }

    pub(crate) fn of_uniform(uniform: &Uniform) -> Type {
        Type { basic: uniform.ty, array_length: uniform.array_length }
    }

    pub(crate) fn of_capture(capture: &FeedbackVarying) -> Type {
        Type::numeric(capture.ty, Some(capture.elements).filter(|&elements| elements > 1))
    }

    /// The type of each component, or `None` for a sampler, an image or an atomic counter.
    pub fn scalar(self) -> Option<ScalarType> {
        self.shape().map(|shape| ScalarType::of(shape.scalar))
    }

    /// The size of a vector or of a matrix's column; otherwise 1.
    pub fn rows(self) -> usize {
        self.shape().map_or(1, |shape| shape.rows.into())
    }

    /// The columns of a matrix; otherwise 1.
    pub fn columns(self) -> usize {
        self.shape().map_or(1, |shape| shape.columns.into())
    }

    /// The length, if it is an array.
    pub fn array_length(self) -> Option<usize> {
        self.array_length.map(|length| length as usize)
    }

    fn shape(self) -> Option<Numeric> {
        match self.basic {
            BasicType::Numeric(numeric) => Some(numeric),
            BasicType::Sampler(_) | BasicType::Image(_) | BasicType::AtomicCounter => None,
        }
    }

    /// The words in each component.
    pub(crate) fn scalar_words(self) -> usize {
        if self.scalar() == Some(ScalarType::Double) { 2 } else { 1 }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.basic)?;
        self.array_length.map_or(Ok(()), |length| write!(f, "[{length}]"))
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A uniform, an attribute or an output of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable<'a> {
    /// Its name. Structs are listed member by member, as in `lights[1].color`.
    pub name: &'a str,
    /// Its type.
    pub ty: Type,
}

impl Program {
    /// The attributes that the vertex shader uses. A draw must supply each.
    pub fn attributes(&self) -> impl Iterator<Item = Variable<'_>> {
        let attributes = self.linked().attributes.iter();
        attributes.map(|it| Variable { name: &it.name, ty: Type::numeric(it.ty, it.array_length) })
    }

    /// The uniforms that any shader uses, and the members of the uniform blocks.
    pub fn uniforms(&self) -> impl Iterator<Item = Variable<'_>> {
        self.linked().uniforms.iter().map(|it| Variable { name: &it.name, ty: Type::of_uniform(it) })
    }

    /// The uniforms that have been given no value. They read zero, and samplers `(0, 0, 0, 1)`.
    pub fn unset_uniforms(&self) -> impl Iterator<Item = Variable<'_>> {
        let linked = self.linked();
        let is_unset = |index: usize| match linked.uniforms[index].place {
            _ if self.is_set[index] => false,
            UniformPlace::Block { block, .. } => {
                !self.blocks[block as usize].is_bound() && !linked.blocks[block as usize].stages.is_empty()
            }
            UniformPlace::Counter { buffer, .. } => self.storage[self.counter_storage(buffer)].is_none(),
            _ => true,
        };
        self.uniforms().enumerate().filter_map(move |(index, uniform)| is_unset(index).then_some(uniform))
    }

    /// The name of each uniform block, with its size in bytes.
    pub fn blocks(&self) -> impl Iterator<Item = (&str, usize)> {
        self.linked().blocks.iter().map(|block| (block.name.as_str(), block.size as usize))
    }

    /// The name of each storage block, with its size in bytes. An array without a length counts one element.
    pub fn storage_blocks(&self) -> impl Iterator<Item = (&str, usize)> {
        self.linked().storage_blocks.iter().map(|block| (block.name.as_str(), block.size as usize))
    }

    /// The invocations of a workgroup along x, y and z, if it is a compute shader.
    pub fn workgroup_size(&self) -> Option<[u32; 3]> {
        self.linked().workgroup_size()
    }

    /// The vertex outputs that the program captures, in the order that they are recorded in.
    pub fn captures(&self) -> impl Iterator<Item = Variable<'_>> {
        self.linked().feedback.iter().map(|it| Variable { name: &it.name, ty: Type::of_capture(it) })
    }

    /// The fragment shader's outputs, each with the index of the colour attachment that it goes to.
    pub fn outputs(&self) -> impl Iterator<Item = (usize, Variable<'_>)> {
        self.linked().outputs.iter().map(|it| {
            (it.location as usize, Variable { name: &it.name, ty: Type::numeric(it.ty, it.array_length) })
        })
    }
}
