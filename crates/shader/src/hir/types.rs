//! GLSL's types, and how their values are flattened into 32-bit words.

use std::fmt;
use std::ops::Index;

use rustc_hash::FxHashMap;

use super::arena::{Arena, Handle};
use super::std140::StructLayout;

/// The type of one component. Each takes one word; `Bool` is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// `float`
    Float,
    /// `int`
    Int,
    /// `uint`
    Uint,
    /// `bool`
    Bool,
}

impl Scalar {
    /// Whether this is `int` or `uint`.
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Uint)
    }

    fn prefix(self) -> &'static str {
        match self {
            Self::Float => "",
            Self::Int => "i",
            Self::Uint => "u",
            Self::Bool => "b",
        }
    }
}

/// A scalar (1 by 1), a vector (one column) or a matrix, whose components go column by column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Numeric {
    /// The type of each component.
    pub scalar: Scalar,
    /// 1, or 2 to 4 for a matrix.
    pub columns: u8,
    /// The size of the vector, or of one column.
    pub rows: u8,
}

impl Numeric {
    /// A vector, or a scalar when `size` is 1.
    pub const fn vector(scalar: Scalar, size: u8) -> Self {
        Self { scalar, columns: 1, rows: size }
    }

    /// A matrix of floats.
    pub const fn matrix(columns: u8, rows: u8) -> Self {
        Self { scalar: Scalar::Float, columns, rows }
    }

    /// The number of components.
    pub const fn components(self) -> u32 {
        self.columns as u32 * self.rows as u32
    }

    /// Whether there is one component.
    pub const fn is_scalar(self) -> bool {
        self.rows == 1
    }

    /// Whether there is one column of several components.
    pub const fn is_vector(self) -> bool {
        self.columns == 1 && self.rows > 1
    }

    /// Whether there are several columns.
    pub const fn is_matrix(self) -> bool {
        self.columns > 1
    }

    /// The same shape with components of another type.
    pub const fn with_scalar(self, scalar: Scalar) -> Self {
        Self { scalar, ..self }
    }
}

impl fmt::Display for Numeric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.columns, self.rows) {
            (1, 1) => f.write_str(match self.scalar {
                Scalar::Float => "float",
                Scalar::Int => "int",
                Scalar::Uint => "uint",
                Scalar::Bool => "bool",
            }),
            (1, rows) => write!(f, "{}vec{rows}", self.scalar.prefix()),
            (columns, rows) if columns == rows => write!(f, "mat{rows}"),
            (columns, rows) => write!(f, "mat{columns}x{rows}"),
        }
    }
}

/// The shape of the texture behind a sampler.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dimension {
    /// `sampler1D`
    D1,
    /// `sampler2D`
    D2,
    /// `sampler3D`
    D3,
    /// `samplerCube`. Arrays of cubes never pass the link.
    Cube,
    /// `sampler2DRect`: coordinates in texels, and one level.
    Rect,
    /// `samplerBuffer`
    Buffer,
    /// `sampler2DMS`. The level of a fetch is its sample.
    Multisample,
}

impl Dimension {
    /// The number of coordinates, without the layer.
    pub const fn coordinates(self) -> u8 {
        match self {
            Self::D1 | Self::Buffer => 1,
            Self::D2 | Self::Rect | Self::Multisample => 2,
            Self::D3 | Self::Cube => 3,
        }
    }
}

/// One of the `sampler*` types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    /// The shape of the texture.
    pub dimension: Dimension,
    /// Whether the texture has layers.
    pub arrayed: bool,
    /// Whether lookups compare with a reference depth.
    pub shadow: bool,
    /// The type of a texel's components: never `Bool`.
    pub scalar: Scalar,
}

impl SamplerType {
    /// The number of coordinates, with the layer.
    pub const fn coordinates(self) -> u8 {
        self.dimension.coordinates() + self.arrayed as u8
    }
}

impl fmt::Display for SamplerType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dimension = match self.dimension {
            Dimension::D1 => "1D",
            Dimension::D2 => "2D",
            Dimension::D3 => "3D",
            Dimension::Cube => "Cube",
            Dimension::Rect => "2DRect",
            Dimension::Buffer => "Buffer",
            Dimension::Multisample => "2DMS",
        };
        let array = if self.arrayed { "Array" } else { "" };
        let shadow = if self.shadow { "Shadow" } else { "" };
        write!(f, "{}sampler{dimension}{array}{shadow}", self.scalar.prefix())
    }
}

/// A type. Within one module, equal types compare equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// No value.
    Void,
    /// A scalar, vector or matrix.
    Numeric(Numeric),
    /// A sampler, which takes no words.
    Sampler(SamplerType),
    /// A struct, or the members of an interface block.
    Struct(StructId),
    /// An array.
    Array(ArrayId),
}

impl Type {
    /// `float`
    pub const FLOAT: Self = Self::vector(Scalar::Float, 1);
    /// `int`
    pub const INT: Self = Self::vector(Scalar::Int, 1);
    /// `uint`
    pub const UINT: Self = Self::vector(Scalar::Uint, 1);
    /// `bool`
    pub const BOOL: Self = Self::vector(Scalar::Bool, 1);

    /// A vector, or a scalar when `size` is 1.
    pub const fn vector(scalar: Scalar, size: u8) -> Self {
        Self::Numeric(Numeric::vector(scalar, size))
    }

    /// The shape of a scalar, vector or matrix.
    pub const fn numeric(self) -> Option<Numeric> {
        match self {
            Self::Numeric(numeric) => Some(numeric),
            _ => None,
        }
    }
}

/// A handle to a [`StructType`].
pub type StructId = Handle<StructType>;
/// A handle to an [`ArrayType`].
pub type ArrayId = Handle<ArrayType>;

/// An array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ArrayType {
    /// The type of each element.
    pub element: Type,
    /// At least 1 for the type of every variable and expression of a checked module.
    pub length: u32,
}

/// A precision qualifier. It is matched at link time and changes no result: everything is `highp`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Precision {
    /// `lowp`
    Low,
    /// `mediump`
    Medium,
    /// `highp`
    High,
}

/// How a varying changes across a primitive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Interpolation {
    /// Correct in perspective.
    #[default]
    Smooth,
    /// The provoking vertex's value.
    Flat,
    /// Linear on the screen.
    NoPerspective,
}

/// The qualifiers of a variable or member that the linker looks at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Qualifiers {
    /// As declared, or the default in force. `None` outside GLSL ES, and for types that have none.
    pub precision: Option<Precision>,
    /// For varyings.
    pub interpolation: Interpolation,
    /// Whether `interpolation` was written out. If not, a built-in colour follows the shade model.
    pub is_interpolation_explicit: bool,
    /// For varyings.
    pub centroid: bool,
    /// For varyings.
    pub invariant: bool,
}

/// A member of a struct or block.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// Its qualifiers.
    pub qualifiers: Qualifiers,
    /// Set for members of a uniform block; a struct's fields inherit it from the member that holds them.
    pub row_major: Option<bool>,
    /// Whether it is an array whose length comes from the elements that the shader uses.
    pub has_implicit_length: bool,
    /// The number of words in the fields before it.
    pub word_offset: u32,
    /// The number of samplers in the fields before it.
    pub sampler_offset: u32,
}

impl Field {
    /// A field whose offsets [`Types::add_struct`] will fill in.
    /// A field whose offsets [`Types::add_struct`] will fill in.
    pub fn new(name: &str, ty: Type, qualifiers: Qualifiers) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            qualifiers,
            row_major: None,
            has_implicit_length: false,
            word_offset: 0,
            sampler_offset: 0,
        }
    }
}

/// A struct, or the members of an interface block.
#[derive(Clone, Debug)]
pub struct StructType {
    /// The struct's or block's name; empty when it has none.
    pub name: String,
    /// At least one.
    pub fields: Vec<Field>,
    words: u32,
    samplers: u32,
    locations: u32,
    /// With column-major and with row-major matrices.
    pub(super) layouts: [StructLayout; 2],
}

/// The structs and arrays of a module. Index it with a [`StructId`] or an [`ArrayId`].
#[derive(Clone, Debug, Default)]
pub struct Types {
    structs: Arena<StructType>,
    arrays: Arena<ArrayType>,
    known_arrays: FxHashMap<ArrayType, ArrayId>,
}

impl Types {
    /// The type `element[length]`.
    pub fn array(&mut self, element: Type, length: u32) -> Type {
        let array = ArrayType { element, length };
        Type::Array(*self.known_arrays.entry(array).or_insert_with(|| self.arrays.add(array)))
    }

    /// Adds a struct, and fills in the offsets of its fields.
    pub fn add_struct(&mut self, name: String, fields: Vec<Field>) -> StructId {
        self.structs.add(self.lay_out(name, fields))
    }

    /// Gives new fields to a struct that no other struct holds.
    pub fn replace_fields(&mut self, id: StructId, fields: Vec<Field>) {
        self.structs[id] = self.lay_out(self[id].name.clone(), fields);
    }

    /// Every struct, each after those that it holds.
    pub fn structs(&self) -> impl Iterator<Item = (StructId, &StructType)> {
        self.structs.iter()
    }

    fn lay_out(&self, name: String, mut fields: Vec<Field>) -> StructType {
        let (mut words, mut samplers) = (0u32, 0u32);
        for field in &mut fields {
            (field.word_offset, field.sampler_offset) = (words, samplers);
            words = words.saturating_add(self.words(field.ty));
            samplers = samplers.saturating_add(self.samplers(field.ty));
        }
        let layouts = [false, true].map(|row_major| StructLayout::new(self, &fields, row_major));
        let locations =
            fields.iter().map(|field| self.uniform_locations(field.ty)).fold(0, u32::saturating_add);
        StructType { name, fields, words, samplers, locations, layouts }
    }

    /// The number of scalar components in a value of `ty`, which is its size in words when packed.
    pub fn words(&self, ty: Type) -> u32 {
        match ty {
            Type::Void | Type::Sampler(_) => 0,
            Type::Numeric(numeric) => numeric.components(),
            Type::Struct(id) => self[id].words,
            Type::Array(id) => self.words(self[id].element).saturating_mul(self[id].length),
        }
    }

    /// The number of samplers in a value of `ty`.
    pub fn samplers(&self, ty: Type) -> u32 {
        match ty {
            Type::Void | Type::Numeric(_) => 0,
            Type::Sampler(_) => 1,
            Type::Struct(id) => self[id].samplers,
            Type::Array(id) => self.samplers(self[id].element).saturating_mul(self[id].length),
        }
    }

    /// The number of locations that a uniform of `ty` takes: one for each scalar, vector, matrix or sampler.
    pub fn uniform_locations(&self, ty: Type) -> u32 {
        match self.innermost(ty) {
            (Type::Struct(id), count) => self[id].locations.saturating_mul(count),
            (_, count) => count,
        }
    }

    /// The element type and length of an array; any other type as it is, with no length.
    pub fn split_array(&self, ty: Type) -> (Type, Option<u32>) {
        match ty {
            Type::Array(id) => (self[id].element, Some(self[id].length)),
            _ => (ty, None),
        }
    }

    /// What an array holds under all its dimensions, and how many of those; any other type as it is, and 1.
    pub fn innermost(&self, mut ty: Type) -> (Type, u32) {
        let mut count = 1u32;
        while let Type::Array(id) = ty {
            (ty, count) = (self[id].element, count.saturating_mul(self[id].length));
        }
        (ty, count)
    }

    /// The length of each dimension of `ty`, from the outermost on.
    pub fn lengths(&self, ty: Type) -> impl Iterator<Item = u32> {
        let array = |ty| if let Type::Array(id) = ty { Some(self[id]) } else { None };
        std::iter::successors(array(ty), move |outer| array(outer.element)).map(|array| array.length)
    }

    /// What indexing `ty` gives, and how many of those it holds: elements, columns or components.
    pub fn indexed(&self, ty: Type) -> Option<(Type, u32)> {
        match ty {
            Type::Array(id) => Some((self[id].element, self[id].length)),
            Type::Numeric(n) if n.is_matrix() => Some((Type::vector(n.scalar, n.rows), n.columns.into())),
            Type::Numeric(n) if n.is_vector() => Some((Type::vector(n.scalar, 1), n.rows.into())),
            _ => None,
        }
    }

    /// The type of each word of a value of `ty`, in order.
    pub fn scalars(&self, ty: Type) -> Vec<Scalar> {
        let mut scalars = Vec::new();
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            match ty {
                Type::Void | Type::Sampler(_) => {}
                Type::Numeric(n) => scalars.extend((0..n.components()).map(|_| n.scalar)),
                Type::Struct(id) => pending.extend(self[id].fields.iter().rev().map(|field| field.ty)),
                Type::Array(id) => pending.extend((0..self[id].length).map(|_| self[id].element)),
            }
        }
        scalars
    }

    /// The type as GLSL spells it.
    pub fn name(&self, ty: Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Numeric(numeric) => numeric.to_string(),
            Type::Sampler(sampler) => sampler.to_string(),
            Type::Struct(id) if self[id].name.is_empty() => "struct".into(),
            Type::Struct(id) => self[id].name.clone(),
            Type::Array(_) => {
                self.lengths(ty).fold(self.name(self.innermost(ty).0), |name, length| match length {
                    0 => format!("{name}[]"),
                    _ => format!("{name}[{length}]"),
                })
            }
        }
    }
}

impl Index<StructId> for Types {
    type Output = StructType;

    fn index(&self, id: StructId) -> &StructType {
        &self.structs[id]
    }
}

impl Index<ArrayId> for Types {
    type Output = ArrayType;

    fn index(&self, id: ArrayId) -> &ArrayType {
        &self.arrays[id]
    }
}
