//! Checks accessors, and describes them for vertex fetch as they lie in their buffers.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use quadrille::{ComponentType, VertexFormat};

use super::schema::{Accessor, Document, item};
use crate::matrix::Vector;
use crate::mesh::{Attribute, IndexWidth};

/// The most bytes that are made up for the accessors of one file which no buffer holds in full.
const MAX_UNPACKED_BYTES: usize = 1 << 30;

/// An accessor whose elements are all inside their buffer.
#[derive(Clone, Copy)]
pub struct Array {
    buffer: usize,
    offset: usize,
    stride: usize,
    pub count: u32,
    component: ComponentType,
    size: usize,
    normalized: bool,
}

pub struct Accessors<'a> {
    document: &'a Document,
    pub buffers: Vec<Vec<u8>>,
    known: Vec<Option<Array>>,
    unpacked_bytes: usize,
}

fn component_type(code: u32) -> Result<ComponentType> {
    Ok(match code {
        5120 => ComponentType::I8,
        5121 => ComponentType::U8,
        5122 => ComponentType::I16,
        5123 => ComponentType::U16,
        5125 => ComponentType::U32,
        5126 => ComponentType::F32,
        _ => bail!("{code} is not a component type"),
    })
}

impl Array {
    fn format(&self) -> VertexFormat {
        let format = VertexFormat::new(self.component, self.size);
        if self.normalized { format.normalized() } else { format }
    }

    pub fn attribute(&self, role: String) -> Attribute {
        Attribute {
            role,
            buffer: self.buffer,
            offset: self.offset,
            stride: self.stride,
            format: self.format(),
        }
    }

    fn elements<'a>(&self, buffers: &'a [Vec<u8>]) -> impl Iterator<Item = &'a [u8]> + Clone + use<'a> {
        let (Array { buffer, offset, stride, count, .. }, bytes) = (*self, self.format().bytes());
        (0..count as usize).map(move |index| &buffers[buffer][offset + index * stride..][..bytes])
    }

    /// The first three components of each element, for fitting the camera.
    pub fn points<'a>(&self, buffers: &'a [Vec<u8>]) -> impl Iterator<Item = Vector> + Clone + use<'a> {
        let array = *self;
        self.elements(buffers).map(move |element| {
            let mut components = element.chunks(element.len() / array.size);
            [(); 3].map(|()| components.next().map_or(0.0, |bytes| array.number(bytes)))
        })
    }

    fn number(&self, bytes: &[u8]) -> f64 {
        let word = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        let (value, greatest) = match self.component {
            ComponentType::F32 => return f32::from_bits(word).into(),
            ComponentType::I8 => (f64::from(word as i8), 127),
            ComponentType::I16 => (f64::from(word as i16), 32767),
            _ => (f64::from(word), u32::MAX >> (32 - 8 * bytes.len())),
        };
        if self.normalized { (value / f64::from(greatest)).max(-1.0) } else { value }
    }
}

impl<'a> Accessors<'a> {
    pub fn new(document: &'a Document, buffers: Vec<Vec<u8>>) -> Self {
        Accessors { document, buffers, known: vec![None; document.accessors.len()], unpacked_bytes: 0 }
    }

    /// The buffer of a view, and the view's bytes in it.
    pub fn view(&self, index: usize) -> Result<(usize, Range<usize>)> {
        let view = item(&self.document.buffer_views, "buffer view", index)?;
        let available = item(&self.buffers[..self.document.buffers.len()], "buffer", view.buffer)?.len();
        let end = view.byte_offset.saturating_add(view.byte_length);
        ensure!(end <= available, "buffer view {index} ends at byte {end}, but its buffer has {available}");
        Ok((view.buffer, view.byte_offset..end))
    }

    pub fn array(&mut self, index: usize) -> Result<Array> {
        let accessor = item(&self.document.accessors, "accessor", index)?;
        let array = match self.known[index] {
            Some(array) => array,
            None => self.resolve(accessor).with_context(|| format!("accessor {index}"))?,
        };
        self.known[index] = Some(array);
        Ok(array)
    }

    /// The bytes of an accessor of indices, each of which is below `vertices`.
    pub fn indices(&mut self, index: usize, vertices: u32) -> Result<(Vec<u8>, IndexWidth)> {
        let array = self.array(index)?;
        let width = match (array.component, array.size, array.normalized) {
            (ComponentType::U8, 1, false) => IndexWidth::U8,
            (ComponentType::U16, 1, false) => IndexWidth::U16,
            (ComponentType::U32, 1, false) => IndexWidth::U32,
            _ => bail!("accessor {index} holds indices, which must be unsigned scalars"),
        };
        if let Some([outside, ..]) =
            array.points(&self.buffers).find(|[index, ..]| *index >= f64::from(vertices))
        {
            bail!("accessor {index} holds the index {outside}, but its primitive has {vertices} vertices");
        }
        self.count_unpacked(array)?;
        Ok((array.elements(&self.buffers).flatten().copied().collect(), width))
    }

    fn resolve(&mut self, accessor: &Accessor) -> Result<Array> {
        let size = match accessor.shape.as_str() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            other => bail!("a vertex cannot have an attribute of type `{other:.20}`"),
        };
        let (component, &Accessor { count, normalized, .. }) =
            (component_type(accessor.component_type)?, accessor);
        let shape = Array { buffer: 0, offset: 0, stride: 0, count, component, size, normalized };
        let stored =
            accessor.buffer_view.map(|view| self.place(shape, view, accessor.byte_offset)).transpose()?;
        if let (Some(stored), None) = (stored, &accessor.sparse) {
            return Ok(stored);
        }

        let element_bytes = shape.format().bytes();
        self.count_unpacked(shape)?;
        let mut bytes: Vec<u8> = match stored {
            Some(stored) => stored.elements(&self.buffers).flatten().copied().collect(),
            None => vec![0; count as usize * element_bytes],
        };
        if let Some(sparse) = &accessor.sparse {
            let values = Array { count: sparse.count, ..shape };
            let indices = Array {
                component: component_type(sparse.indices.component_type)?,
                size: 1,
                normalized: false,
                ..values
            };
            let values = self.place(values, sparse.values.buffer_view, sparse.values.byte_offset)?;
            let indices = self.place(indices, sparse.indices.buffer_view, sparse.indices.byte_offset)?;
            for ([index, ..], value) in indices.points(&self.buffers).zip(values.elements(&self.buffers)) {
                let element = bytes.chunks_mut(element_bytes).nth(index as usize);
                element
                    .with_context(|| format!("the sparse index {index} is not below {count}"))?
                    .copy_from_slice(value);
            }
        }
        self.buffers.push(bytes);
        Ok(Array { buffer: self.buffers.len() - 1, stride: element_bytes, ..shape })
    }

    fn count_unpacked(&mut self, array: Array) -> Result<()> {
        let bytes = (array.count as usize).saturating_mul(array.format().bytes());
        self.unpacked_bytes = self.unpacked_bytes.saturating_add(bytes);
        ensure!(
            self.unpacked_bytes <= MAX_UNPACKED_BYTES,
            "it unpacks to more than {MAX_UNPACKED_BYTES} bytes"
        );
        Ok(())
    }

    /// Puts an array at `offset` in a view.
    fn place(&self, array: Array, view: usize, offset: usize) -> Result<Array> {
        let (buffer, range) = self.view(view)?;
        let element_bytes = array.format().bytes();
        let stride = self.document.buffer_views[view]
            .byte_stride
            .filter(|&stride| stride > 0)
            .unwrap_or(element_bytes);
        let last = (array.count as usize).saturating_sub(1).saturating_mul(stride);
        let (end, available) = (offset.saturating_add(last).saturating_add(element_bytes), range.len());
        ensure!(end <= available, "it ends at byte {end}, but buffer view {view} has {available}");
        Ok(Array { buffer, offset: range.start + offset, stride, ..array })
    }
}
