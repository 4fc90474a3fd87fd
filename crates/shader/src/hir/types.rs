//! GLSL's types, and how their values are flattened into 32-bit words.

use std::fmt;
use std::ops::Index;

use rustc_hash::FxHashMap;

use super::arena::{Arena, Handle};
use super::layout::StructLayout;
use super::{ImageType, Qualifiers, SamplerType};

/// The type of one component. Each takes one word, but `Double` two with the low one first. `Bool` is 0 or 1.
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
    /// `double`
    Double,
}

impl Scalar {
    /// Whether this is `int` or `uint`.
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Uint)
    }

    /// Whether this is `float` or `double`.
    pub fn is_real(self) -> bool {
        matches!(self, Self::Float | Self::Double)
    }

    /// The words in one.
    pub const fn words(self) -> u32 {
        if matches!(self, Self::Double) { 2 } else { 1 }
    }

    pub(super) fn prefix(self) -> &'static str {
        match self {
            Self::Float => "",
            Self::Int => "i",
            Self::Uint => "u",
            Self::Bool => "b",
            Self::Double => "d",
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

    /// The number of words.
    pub const fn words(self) -> u32 {
        self.components() * self.scalar.words()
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
                Scalar::Double => "double",
            }),
            (1, rows) => write!(f, "{}vec{rows}", self.scalar.prefix()),
            (columns, rows) if columns == rows => write!(f, "{}mat{rows}", self.scalar.prefix()),
            (columns, rows) => write!(f, "{}mat{columns}x{rows}", self.scalar.prefix()),
        }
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
    /// An image, which takes no words.
    Image(ImageType),
    /// `atomic_uint`, which takes no words and is in no struct.
    AtomicCounter,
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
    /// `double`
    pub const DOUBLE: Self = Self::vector(Scalar::Double, 1);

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
    /// In a checked module, 0 only for the last member of a storage block, whose buffer gives the length.
    pub length: u32,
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
    /// Set for members of a uniform or storage block; a struct's fields inherit it from the member that holds them.
    pub row_major: Option<bool>,
    /// Whether it is an array whose length comes from the elements that the shader uses.
    pub has_implicit_length: bool,
    /// The number of words in the fields before it.
    pub word_offset: u32,
    /// The number of samplers in the fields before it.
    pub sampler_offset: u32,
    /// The number of images in the fields before it.
    pub image_offset: u32,
    /// The location of a member of an input or output block. All of a block's members have one, or none.
    pub location: Option<u32>,
    /// Its `layout(offset)` in a uniform or storage block, in bytes.
    pub offset: Option<u32>,
    /// Its `layout(align)` there, or that of the block.
    pub align: Option<u32>,
}

impl Field {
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
            image_offset: 0,
            location: None,
            offset: None,
            align: None,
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
    images: u32,
    locations: u32,
    varying_locations: u32,
    has_doubles: bool,
    /// In std140 and in std430, with column-major and with row-major matrices.
    pub(super) layouts: [[StructLayout; 2]; 2],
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
        let (mut words, mut samplers, mut images) = (0u32, 0u32, 0u32);
        for field in &mut fields {
            (field.word_offset, field.sampler_offset, field.image_offset) = (words, samplers, images);
            words = words.saturating_add(self.words(field.ty));
            samplers = samplers.saturating_add(self.samplers(field.ty));
            images = images.saturating_add(self.images(field.ty));
        }
        let layouts = [false, true].map(|is_std430| {
            [false, true].map(|row_major| StructLayout::new(self, &fields, is_std430, row_major))
        });
        let locations =
            fields.iter().map(|field| self.uniform_locations(field.ty)).fold(0, u32::saturating_add);
        let varying_locations =
            fields.iter().map(|field| self.varying_locations(field.ty)).fold(0, u32::saturating_add);
        let has_doubles = fields.iter().any(|field| self.has_doubles(field.ty));
        StructType {
            name,
            fields,
            words,
            samplers,
            images,
            locations,
            varying_locations,
            has_doubles,
            layouts,
        }
    }

    /// The size of a value of `ty` in words, when packed.
    pub fn words(&self, ty: Type) -> u32 {
        match ty {
            Type::Void | Type::Sampler(_) | Type::Image(_) | Type::AtomicCounter => 0,
            Type::Numeric(numeric) => numeric.words(),
            Type::Struct(id) => self[id].words,
            Type::Array(id) => self.words(self[id].element).saturating_mul(self[id].length),
        }
    }

    /// The number of samplers in a value of `ty`.
    pub fn samplers(&self, ty: Type) -> u32 {
        match ty {
            Type::Void | Type::Numeric(_) | Type::Image(_) | Type::AtomicCounter => 0,
            Type::Sampler(_) => 1,
            Type::Struct(id) => self[id].samplers,
            Type::Array(id) => self.samplers(self[id].element).saturating_mul(self[id].length),
        }
    }

    /// The number of images in a value of `ty`.
    pub fn images(&self, ty: Type) -> u32 {
        match self.innermost(ty) {
            (Type::Image(_), count) => count,
            (Type::Struct(id), count) => self[id].images.saturating_mul(count),
            _ => 0,
        }
    }

    /// The number of atomic counters in a value of `ty`.
    pub fn counters(&self, ty: Type) -> u32 {
        match self.innermost(ty) {
            (Type::AtomicCounter, count) => count,
            _ => 0,
        }
    }

    /// Whether `ty` is or holds a sampler, an image or an atomic counter.
    pub fn is_opaque(&self, ty: Type) -> bool {
        match self.innermost(ty).0 {
            Type::Sampler(_) | Type::Image(_) | Type::AtomicCounter => true,
            Type::Struct(id) => self[id].samplers > 0 || self[id].images > 0,
            _ => false,
        }
    }

    /// Whether `ty` is or holds a `double`.
    pub fn has_doubles(&self, ty: Type) -> bool {
        match self.innermost(ty).0 {
            Type::Numeric(numeric) => numeric.scalar == Scalar::Double,
            Type::Struct(id) => self[id].has_doubles,
            _ => false,
        }
    }

    /// The number of locations that a varying of `ty` takes: one a column, but two for `dvec3` and `dvec4`.
    pub fn varying_locations(&self, ty: Type) -> u32 {
        let (element, count) = self.innermost(ty);
        count.saturating_mul(match element {
            Type::Numeric(n) => u32::from(n.columns) * (u32::from(n.rows) * n.scalar.words()).div_ceil(4),
            Type::Struct(id) => self[id].varying_locations,
            _ => 0,
        })
    }

    /// The number of locations that a uniform of `ty` takes: one for each scalar, vector, matrix, sampler or image.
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
                Type::Void | Type::Sampler(_) | Type::Image(_) | Type::AtomicCounter => {}
                Type::Numeric(n) => scalars.extend((0..n.words()).map(|_| n.scalar)),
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
            Type::Image(image) => image.to_string(),
            Type::AtomicCounter => "atomic_uint".into(),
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
