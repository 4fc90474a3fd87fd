//! Typed elements in a buffer, described as vertex fetch reads them.

use std::rc::Rc;

use quadrille::{ComponentType, VertexFormat};

use crate::matrix::Vector;

/// Elements that all lie inside `data`.
#[derive(Clone)]
pub struct Array {
    pub data: Rc<Vec<u8>>,
    pub offset: usize,
    pub stride: usize,
    pub count: u32,
    pub element: Element,
}

#[derive(Clone, Copy)]
pub struct Element {
    pub component: ComponentType,
    /// The number of components.
    pub size: usize,
    pub normalized: bool,
}

impl Element {
    pub const fn floats(size: usize) -> Element {
        Element { component: ComponentType::F32, size, normalized: false }
    }

    pub fn bytes(self) -> usize {
        self.component_bytes() * self.size
    }

    /// Only for elements of up to four components.
    pub fn format(self) -> VertexFormat {
        let format = VertexFormat::new(self.component, self.size);
        if self.normalized { format.normalized() } else { format }
    }

    fn component_bytes(self) -> usize {
        VertexFormat::new(self.component, 1).bytes()
    }

    fn number(self, bytes: &[u8]) -> f64 {
        let word = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        let (value, max) = match self.component {
            ComponentType::F32 => return f32::from_bits(word).into(),
            ComponentType::I8 => (f64::from(word as i8), 127),
            ComponentType::I16 => (f64::from(word as i16), 32767),
            _ => (f64::from(word), u32::MAX >> (32 - 8 * bytes.len())),
        };
        if self.normalized { (value / f64::from(max)).max(-1.0) } else { value }
    }
}

impl Array {
    /// Elements with no gaps between them.
    pub fn packed(bytes: Vec<u8>, element: Element) -> Array {
        let (stride, count) = (element.bytes(), (bytes.len() / element.bytes()) as u32);
        Array { data: Rc::new(bytes), offset: 0, stride, count, element }
    }

    /// The first `size` components of each vector, as floats.
    pub fn of_floats<const N: usize>(vectors: &[[f64; N]], size: usize) -> Array {
        let floats = vectors.iter().flat_map(|vector| &vector[..size]);
        Array::packed(floats.flat_map(|&n| (n as f32).to_le_bytes()).collect(), Element::floats(size))
    }

    pub fn bytes_at(&self, index: usize) -> &[u8] {
        &self.data[self.offset + index * self.stride..][..self.element.bytes()]
    }

    /// A copy of the elements at some indices, with no gaps.
    pub fn gather(&self, indices: impl Iterator<Item = usize>) -> Vec<u8> {
        indices.flat_map(|index| self.bytes_at(index)).copied().collect()
    }

    /// The first `N` components of an element. Those that it lacks are zero.
    pub fn at<const N: usize>(&self, index: usize) -> [f64; N] {
        let mut components = self.bytes_at(index).chunks(self.element.component_bytes());
        [(); N].map(|()| components.next().map_or(0.0, |bytes| self.element.number(bytes)))
    }

    pub fn points(&self) -> impl Iterator<Item = Vector> + Clone {
        self.indices().map(|index| self.at(index))
    }

    /// Every component of every element.
    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        let components = |index| self.bytes_at(index).chunks(self.element.component_bytes());
        self.indices().flat_map(components).map(|bytes| self.element.number(bytes))
    }

    pub fn indices(&self) -> std::ops::Range<usize> {
        0..self.count as usize
    }
}
