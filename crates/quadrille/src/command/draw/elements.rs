//! The Rust types that slices of attributes and indices may have.

use bytemuck::Pod;
use quadrille_types::IndexType;

use crate::ComponentType;

/// A type whose slices are attributes as they are: `f32` or an integer of up to 32 bits, an array of up
/// to four of one, or for a matrix an array of such columns.
pub trait VertexElement: Pod + sealed::Element {}

impl<T: Pod + sealed::Element> VertexElement for T {}

/// `u8`, `u16` or `u32`, or an array of one, such as `[u32; 3]` for a triangle.
pub trait IndexElement: Pod + sealed::Index {}

impl<T: Pod + sealed::Index> IndexElement for T {}

pub(crate) mod sealed {
    use super::{ComponentType, IndexType};

    pub trait Element {
        const COMPONENT: ComponentType;
        /// The length of the innermost array, if there is one.
        const SIZE: Option<usize>;
    }

    pub trait Index {
        const INDEX_TYPE: IndexType;
    }
}

macro_rules! components {
    ($($rust:ty: $component:ident),*) => {$(
        impl sealed::Element for $rust {
            const COMPONENT: ComponentType = ComponentType::$component;
            const SIZE: Option<usize> = None;
        }
    )*};
}

components!(i8: I8, u8: U8, i16: I16, u16: U16, i32: I32, u32: U32, f32: F32);

impl<T: sealed::Element, const N: usize> sealed::Element for [T; N] {
    const COMPONENT: ComponentType = T::COMPONENT;
    const SIZE: Option<usize> = if T::SIZE.is_some() { T::SIZE } else { Some(N) };
}

impl sealed::Index for u8 {
    const INDEX_TYPE: IndexType = IndexType::U8;
}

impl sealed::Index for u16 {
    const INDEX_TYPE: IndexType = IndexType::U16;
}

impl sealed::Index for u32 {
    const INDEX_TYPE: IndexType = IndexType::U32;
}

impl<T: sealed::Index, const N: usize> sealed::Index for [T; N] {
    const INDEX_TYPE: IndexType = T::INDEX_TYPE;
}
