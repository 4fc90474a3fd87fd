//! The layouts std140 and std430. A block that asks for `shared` or `packed` has std140.

use super::{Field, Numeric, Packing, StructId, Type, Types};

/// Where a struct's fields lie, in bytes.
#[derive(Clone, Debug)]
pub(super) struct StructLayout {
    offsets: Vec<u32>,
    size: u32,
    alignment: u32,
}

impl StructLayout {
    pub(super) fn new(types: &Types, fields: &[Field], is_std430: bool, row_major: bool) -> Self {
        let outer = BlockLayout { ty: Type::Void, is_std430, row_major, offset: 0, row_stride: 0 };
        let (mut end, mut alignment) = (0, outer.aggregate(4));
        let place = |field: &Field| {
            let member = outer.holding(types, field);
            let own = member.alignment(types);
            let offset = round_up(field.offset.unwrap_or(end), own.max(field.align.unwrap_or(1)));
            (end, alignment) = (offset.saturating_add(member.size(types)), alignment.max(own));
            offset
        };
        let offsets = fields.iter().map(place).collect();
        Self { offsets, size: round_up(end, alignment), alignment }
    }
}

fn round_up(value: u32, multiple: u32) -> u32 {
    value.checked_next_multiple_of(multiple).unwrap_or(u32::MAX)
}

/// A value inside a uniform or storage block. Start at [`BlockLayout::of`] and follow the access path.
///
/// Booleans in a block are true when their word is not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockLayout {
    /// The value's type.
    pub ty: Type,
    /// Whether arrays and structs are aligned only as far as what they hold is.
    pub is_std430: bool,
    /// Whether matrices in it are stored row by row. For a vector: whether it is a column of one.
    pub row_major: bool,
    /// Bytes from the start of the block.
    pub offset: u32,
    /// The distance between the components of a column of a row-major matrix.
    pub row_stride: u32,
}

impl BlockLayout {
    /// A whole block, whose type is a [`Type::Struct`].
    pub fn of(ty: Type, packing: Packing) -> Self {
        Self { ty, is_std430: packing == Packing::Std430, row_major: false, offset: 0, row_stride: 0 }
    }

    /// A field of this struct.
    ///
    /// # Panics
    /// If this is not a struct with such a field.
    pub fn field(self, types: &Types, index: u32) -> Self {
        let Type::Struct(id) = self.ty else { panic!("only structs have fields") };
        let offset = self.offset.saturating_add(self.of_struct(types, id).offsets[index as usize]);
        Self { offset, ..self.holding(types, &types[id].fields[index as usize]) }
    }

    /// Element 0 of this array, matrix or vector, and the bytes from each element to the next.
    ///
    /// # Panics
    /// If this cannot be indexed.
    pub fn element(self, types: &Types) -> (Self, u32) {
        let (ty, _) = types.indexed(self.ty).expect("only arrays, matrices and vectors have elements");
        let first = Self { ty, ..self };
        match self.ty {
            Type::Numeric(n) if n.is_matrix() => {
                (Self { row_stride: self.matrix_stride(), ..first }, self.component(1, 0) - self.offset)
            }
            Type::Numeric(_) => (first, self.component(0, 1) - self.offset),
            _ => (first, round_up(first.size(types), self.alignment(types))),
        }
    }

    /// The distance between the columns of a matrix, or between its rows when it is row-major. 0 for
    /// anything but a matrix.
    pub fn matrix_stride(self) -> u32 {
        match self.ty {
            Type::Numeric(n) if n.is_matrix() => {
                self.aggregate(vector_alignment(n, if self.row_major { n.columns } else { n.rows }))
            }
            _ => 0,
        }
    }

    /// The offset of a component of this scalar, vector (`column` is 0) or matrix.
    pub fn component(self, column: u32, row: u32) -> u32 {
        let (major, minor) = if self.row_major { (row, column) } else { (column, row) };
        let (stride, words) = match self.ty {
            Type::Numeric(n) if n.is_matrix() => (self.matrix_stride(), n.scalar.words()),
            other => (self.row_stride, other.numeric().map_or(1, |n| n.scalar.words())),
        };
        self.offset.saturating_add(major * stride + minor * 4 * words)
    }

    /// The bytes that the value takes. An array whose buffer gives its length counts as one element.
    pub fn size(self, types: &Types) -> u32 {
        match self.ty {
            Type::Void | Type::Sampler(_) | Type::Image(_) | Type::AtomicCounter => 0,
            Type::Numeric(n) if n.is_matrix() => {
                u32::from(if self.row_major { n.rows } else { n.columns }) * self.matrix_stride()
            }
            Type::Numeric(n) => 4 * n.words(),
            Type::Struct(id) => self.of_struct(types, id).size,
            Type::Array(id) => self.element(types).1.saturating_mul(types[id].length.max(1)),
        }
    }

    /// What the specification calls the base alignment, in bytes.
    pub fn alignment(self, types: &Types) -> u32 {
        match self.ty {
            Type::Void | Type::Sampler(_) | Type::Image(_) | Type::AtomicCounter => 4,
            Type::Numeric(n) if n.is_matrix() => self.matrix_stride(),
            Type::Numeric(n) => vector_alignment(n, n.rows),
            Type::Struct(id) => self.of_struct(types, id).alignment,
            Type::Array(_) => {
                self.aggregate(Self { ty: types.innermost(self.ty).0, ..self }.alignment(types))
            }
        }
    }

    fn of_struct(self, types: &Types, id: StructId) -> &StructLayout {
        &types[id].layouts[usize::from(self.is_std430)][usize::from(self.row_major)]
    }

    /// The alignment of an array, a matrix or a struct whose parts have `alignment`.
    fn aggregate(self, alignment: u32) -> u32 {
        if self.is_std430 { alignment } else { alignment.max(16) }
    }

    /// Scalars, vectors and their arrays drop an inherited `row_major`, which would change their strides.
    fn holding(self, types: &Types, field: &Field) -> Self {
        let is_plain = types.innermost(field.ty).0.numeric().is_some_and(|n| !n.is_matrix());
        Self { ty: field.ty, row_major: field.row_major.unwrap_or(self.row_major) && !is_plain, ..self }
    }
}

fn vector_alignment(of: Numeric, components: u8) -> u32 {
    4 * of.scalar.words() * u32::from(components.next_power_of_two())
}
