//! How vertices lie in the caller's memory.

use std::fmt;

use quadrille_glsl::hir::Scalar;
use quadrille_types::{self as types, Conversion};

use crate::{ComponentType, VertexElement};

/// How one attribute is stored: 1 to 4 components of one type. For a matrix it describes a column, and
/// the others follow without gaps.
///
/// A shader that wants more components gets them from `(0, 0, 0, 1)`. Integers reach an `int` or `uint`
/// attribute unchanged, and a `float` one as the same number unless they are
/// [normalised](VertexFormat::normalized).
///
/// ```
/// use quadrille::{ComponentType, VertexFormat};
///
/// assert_eq!(VertexFormat::of::<[f32; 3]>(), VertexFormat::VEC3);
/// assert_eq!(VertexFormat::new(ComponentType::I2_10_10_10, 4).normalized().bytes(), 4);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VertexFormat {
    component: ComponentType,
    size: usize,
    normalized: bool,
}

impl VertexFormat {
    /// One `f32`.
    pub const FLOAT: Self = Self::new(ComponentType::F32, 1);
    /// Two `f32`s.
    pub const VEC2: Self = Self::new(ComponentType::F32, 2);
    /// Three `f32`s.
    pub const VEC3: Self = Self::new(ComponentType::F32, 3);
    /// Four `f32`s.
    pub const VEC4: Self = Self::new(ComponentType::F32, 4);

    /// `size` components of one type.
    pub const fn new(component: ComponentType, size: usize) -> Self {
        Self { component, size, normalized: false }
    }

    /// The format of a Rust type such as `[u8; 4]`.
    pub const fn of<T: VertexElement>() -> Self {
        Self::new(T::COMPONENT, if let Some(size) = T::SIZE { size } else { 1 })
    }

    /// Maps the range of an integer type to 0..=1, or to -1..=1 if it is signed.
    #[must_use]
    pub const fn normalized(self) -> Self {
        Self { normalized: true, ..self }
    }

    /// The size of one element in bytes.
    pub fn bytes(self) -> usize {
        self.with(Conversion::Float).bytes()
    }

    /// The runtime's format for an attribute of `scalar`s, if every value fits those.
    pub(super) fn read_as(self, scalar: Scalar) -> Option<types::VertexFormat> {
        use ComponentType::*;
        let conversion = match (scalar, self.normalized, self.component) {
            (Scalar::Float, true, _) => Conversion::Normalized,
            (Scalar::Float, false, _) => Conversion::Float,
            (Scalar::Int, false, I8 | I16 | I32 | I2_10_10_10 | U8 | U16 | U2_10_10_10)
            | (Scalar::Uint, false, U8 | U16 | U32 | U2_10_10_10) => Conversion::Integer,
            _ => return None,
        };
        (1..=4).contains(&self.size).then(|| self.with(conversion))
    }

    fn with(self, conversion: Conversion) -> types::VertexFormat {
        types::VertexFormat { component: self.component, size: self.size.min(255) as u8, conversion }
    }
}

impl fmt::Display for VertexFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let normalized = if self.normalized { "normalised " } else { "" };
        write!(f, "{} x {normalized}{:?}", self.size, self.component)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Field {
    pub name: String,
    pub offset: usize,
    pub format: VertexFormat,
}

/// Where attributes lie in a slice or a buffer. Strides and offsets are in bytes, with any alignment.
///
/// A slice of structs needs [`bytemuck::NoUninit`], which `#[derive(Pod, Zeroable)]` also gives.
///
/// ```
/// use quadrille::{Draw, Layout, Program, Renderer, VertexFormat};
/// use std::mem::offset_of;
///
/// #[derive(Clone, Copy, bytemuck::NoUninit)]
/// #[repr(C)]
/// struct Vertex {
///     position: [f32; 2],
///     color: [u8; 4],
/// }
///
/// let layout = Layout::of::<Vertex>()
///     .attribute("position", offset_of!(Vertex, position), VertexFormat::VEC2)
///     .attribute("color", offset_of!(Vertex, color), VertexFormat::of::<[u8; 4]>().normalized());
///
/// let mut renderer = Renderer::new()?;
/// let source = "attribute vec4 position, color; void main() { gl_Position = position * color; }";
/// let program = Program::vertex_only(&renderer, source)?;
/// let vertices = [Vertex { position: [5.0, 7.0], color: [255, 0, 0, 255] }];
/// let outputs = renderer.run_vertex_shader(&Draw::new(&program).vertices(&vertices, &layout))?;
/// assert_eq!(outputs.get::<[f32; 4]>("gl_Position")?, [[5.0, 0.0, 0.0, 1.0]]);
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Layout {
    pub(super) stride: usize,
    pub(super) divisor: u32,
    pub(super) fields: Vec<Field>,
}

impl Layout {
    /// Vertices that start every `stride` bytes. With 0, each attribute's elements follow each other
    /// without gaps, from its own offset.
    pub fn new(stride: usize) -> Layout {
        Layout { stride, divisor: 0, fields: Vec::new() }
    }

    /// Vertices that are `T`s.
    pub fn of<T>() -> Layout {
        Layout::new(size_of::<T>())
    }

    /// Adds an attribute, whose first element starts at `offset`.
    pub fn attribute(mut self, name: impl Into<String>, offset: usize, format: VertexFormat) -> Layout {
        self.fields.push(Field { name: name.into(), offset, format });
        self
    }

    /// Steps to the next element every so many instances, usually 1. With 0 it steps for each vertex.
    pub fn per_instance(self, instances: u32) -> Layout {
        Layout { divisor: instances, ..self }
    }
}
