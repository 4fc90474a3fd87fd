//! How vertices and indices are stored.

use crate::limits::MAX_ATTRIBUTES;

/// A slot holds four words of a vertex. A location has the slot of its number, and a second for z and w
/// if they are doubles.
pub const ATTRIBUTE_SLOTS: usize = 2 * MAX_ATTRIBUTES;

/// The second slot of a location.
pub const fn second_slot(location: usize) -> usize {
    MAX_ATTRIBUTES + location
}

/// The type of each component of an attribute in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ComponentType {
    /// A signed byte.
    I8,
    /// An unsigned byte.
    U8,
    /// A signed 16-bit integer.
    I16,
    /// An unsigned 16-bit integer.
    U16,
    /// A signed 32-bit integer.
    I32,
    /// An unsigned 32-bit integer.
    U32,
    /// A half float.
    F16,
    /// A float.
    F32,
    /// Signed 16.16 fixed point.
    Fixed,
    /// Four signed components in one word: 10, 10, 10 and 2 bits from the lowest up.
    I2_10_10_10,
    /// Four unsigned components in one word: 10, 10, 10 and 2 bits from the lowest up.
    U2_10_10_10,
    /// A double, which is rounded to a float.
    #[doc(hidden)]
    F64,
    /// Four unsigned bytes: blue, green, red and alpha.
    #[doc(hidden)]
    U8Bgra,
    /// Like `I2_10_10_10`, with the first and the third component exchanged.
    #[doc(hidden)]
    I2_10_10_10Bgra,
    /// Like `U2_10_10_10`, with the first and the third component exchanged.
    #[doc(hidden)]
    U2_10_10_10Bgra,
    /// Three unsigned floats in one word: 11, 11 and 10 bits from the lowest up.
    #[doc(hidden)]
    F10_11_11,
}

impl ComponentType {
    /// Whether the third component is stored first.
    #[doc(hidden)]
    pub fn is_bgra(self) -> bool {
        matches!(self, Self::U8Bgra | Self::I2_10_10_10Bgra | Self::U2_10_10_10Bgra)
    }
}

/// What a shader sees of an integer component. Floats and fixed point are always just converted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Conversion {
    /// The same number, as a float.
    Float,
    /// A float in 0..=1, or -1..=1 if signed.
    Normalized,
    /// The same number, as an integer.
    Integer,
    /// The components are words: those of the doubles x and y, which are filled with 0.
    DoublesXy,
    /// Likewise those of z and w, which are filled with 0 and 1.
    DoublesZw,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VertexFormat {
    pub component: ComponentType,
    /// 1 to 4; the rest are filled from (0, 0, 0, 1).
    pub size: u8,
    pub conversion: Conversion,
}

impl VertexFormat {
    /// The size of one element.
    pub fn bytes(self) -> usize {
        use ComponentType::*;
        match self.component {
            I8 | U8 => self.size as usize,
            I16 | U16 | F16 => 2 * self.size as usize,
            I32 | U32 | F32 | Fixed => 4 * self.size as usize,
            F64 => 8 * self.size as usize,
            I2_10_10_10 | U2_10_10_10 | U8Bgra | I2_10_10_10Bgra | U2_10_10_10Bgra | F10_11_11 => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IndexType {
    U8,
    U16,
    U32,
}

impl IndexType {
    pub fn bytes(self) -> usize {
        1 << self as usize
    }

    /// The greatest index of the type, which in OpenGL ES restarts a primitive.
    pub fn restart_index(self) -> u32 {
        u32::MAX >> (32 - 8 * self.bytes())
    }
}
