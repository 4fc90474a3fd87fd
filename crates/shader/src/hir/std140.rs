//! The std140 layout, which every uniform block has whatever layout it asks for.

use super::types::{Field, Type, Types};

/// Where a struct's fields lie, in bytes.
#[derive(Clone, Debug)]
pub(super) struct StructLayout {
    offsets: Vec<u32>,
    size: u32,
}

impl StructLayout {
    pub(super) fn new(types: &Types, fields: &[Field], row_major: bool) -> Self {
        let mut end = 0;
        let place = |field: &Field| {
            let member = Std140 { ty: field.ty, row_major: field.row_major.unwrap_or(row_major), offset: 0 };
            let offset = round_up(end, member.alignment());
            end = offset.saturating_add(member.size(types));
            offset
        };
        let offsets = fields.iter().map(place).collect();
        Self { offsets, size: round_up(end, 16) }
    }
}

fn round_up(value: u32, multiple: u32) -> u32 {
    value.checked_next_multiple_of(multiple).unwrap_or(u32::MAX)
}

/// A value inside a uniform block. Start at [`Std140::block`] and follow the access path.
///
/// Booleans in a block are true when their word is not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Std140 {
    /// The value's type.
    pub ty: Type,
    /// Whether matrices in it are stored row by row. For a vector: whether it is a column of one.
    pub row_major: bool,
    /// Bytes from the start of the block.
    pub offset: u32,
}

impl Std140 {
    /// The distance between the columns of a matrix, or between its rows when it is row-major.
    pub const MATRIX_STRIDE: u32 = 16;

    /// A whole block, whose type is a [`Type::Struct`].
    pub fn block(ty: Type) -> Self {
        Self { ty, row_major: false, offset: 0 }
    }

    /// A field of this struct.
    ///
    /// # Panics
    /// If this is not a struct with such a field.
    pub fn field(self, types: &Types, index: u32) -> Self {
        let Type::Struct(id) = self.ty else { panic!("only structs have fields") };
        let field = &types[id].fields[index as usize];
        let offset = types[id].layouts[usize::from(self.row_major)].offsets[index as usize];
        let inside = Self::holding(types, field.ty, field.row_major.unwrap_or(self.row_major));
        Self { offset: self.offset.saturating_add(offset), ..inside }
    }

    /// Element 0 of this array, matrix or vector, and the bytes from each element to the next.
    ///
    /// # Panics
    /// If this cannot be indexed.
    pub fn element(self, types: &Types) -> (Self, u32) {
        let (ty, _) = types.indexed(self.ty).expect("only arrays, matrices and vectors have elements");
        let first = Self { ty, ..self };
        let stride = match self.ty {
            Type::Numeric(n) if n.is_matrix() == self.row_major => 4,
            Type::Numeric(_) => Self::MATRIX_STRIDE,
            _ => round_up(first.size(types), 16),
        };
        (first, stride)
    }

    /// The offset of a component of this scalar, vector (`column` is 0) or matrix.
    pub fn component(self, column: u32, row: u32) -> u32 {
        let (major, minor) = if self.row_major { (row, column) } else { (column, row) };
        self.offset + major * Self::MATRIX_STRIDE + minor * 4
    }

    /// The bytes that the value takes.
    pub fn size(self, types: &Types) -> u32 {
        match self.ty {
            Type::Void | Type::Sampler(_) => 0,
            Type::Numeric(n) if n.is_matrix() => {
                u32::from(if self.row_major { n.rows } else { n.columns }) * Self::MATRIX_STRIDE
            }
            Type::Numeric(n) => 4 * n.components(),
            Type::Struct(id) => types[id].layouts[usize::from(self.row_major)].size,
            Type::Array(id) => self.element(types).1.saturating_mul(types[id].length),
        }
    }

    /// Scalars, vectors and their arrays drop an inherited `row_major`, which would change their strides.
    fn holding(types: &Types, ty: Type, row_major: bool) -> Self {
        let is_plain = types.innermost(ty).0.numeric().is_some_and(|n| !n.is_matrix());
        Self { ty, row_major: row_major && !is_plain, offset: 0 }
    }

    fn alignment(self) -> u32 {
        match self.ty {
            Type::Numeric(n) if !n.is_matrix() && n.rows <= 2 => 4 * n.components(),
            _ => 16,
        }
    }
}
