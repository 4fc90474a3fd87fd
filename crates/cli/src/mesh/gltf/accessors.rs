//! Checks accessors, and describes them for vertex fetch as they lie in their buffers.

use std::ops::Range;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use quadrille::ComponentType;

use super::schema::{Accessor, Document, item};
use crate::mesh::{Array, Element};

/// The most bytes that are made up for the accessors of one file which no buffer holds in full.
const MAX_UNPACKED_BYTES: usize = 1 << 30;

pub struct Accessors<'a> {
    document: &'a Document,
    buffers: Vec<Rc<Vec<u8>>>,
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

impl<'a> Accessors<'a> {
    pub fn new(document: &'a Document, buffers: Vec<Vec<u8>>) -> Self {
        let buffers = buffers.into_iter().map(Rc::new).collect();
        Accessors { document, buffers, known: vec![None; document.accessors.len()], unpacked_bytes: 0 }
    }

    /// The buffer of a view, and the view's bytes in it.
    pub fn view(&self, index: usize) -> Result<(&Rc<Vec<u8>>, Range<usize>)> {
        let view = item(&self.document.buffer_views, "buffer view", index)?;
        let buffer = item(&self.buffers, "buffer", view.buffer)?;
        let (end, available) = (view.byte_offset.saturating_add(view.byte_length), buffer.len());
        ensure!(end <= available, "buffer view {index} ends at byte {end}, but its buffer has {available}");
        Ok((buffer, view.byte_offset..end))
    }

    pub fn array(&mut self, index: usize) -> Result<Array> {
        let accessor = item(&self.document.accessors, "accessor", index)?;
        let array = match self.known[index].take() {
            Some(array) => array,
            None => self.resolve(accessor).with_context(|| format!("accessor {index}"))?,
        };
        Ok(self.known[index].insert(array).clone())
    }

    /// An accessor that has a scalar or a vector for each of so many vertices.
    pub fn attribute(&mut self, name: &str, index: usize, vertices: u32) -> Result<Array> {
        let array = self.array(index)?;
        ensure!(array.element.size <= 4, "{name:.40} is a matrix, which a vertex cannot have");
        ensure!(array.count >= vertices, "{name:.40} has {} of {vertices} elements", array.count);
        Ok(array)
    }

    /// Every component of an accessor.
    pub fn numbers(&mut self, index: usize) -> Result<Vec<f64>> {
        let array = self.array(index)?;
        self.count_unpacked(array.count, size_of::<f64>() * array.element.size)?;
        Ok(array.numbers().collect())
    }

    /// An accessor of indices, each of which is below `vertices`.
    pub fn indices(&mut self, index: usize, vertices: u32) -> Result<Array> {
        use ComponentType::{U8, U16, U32};
        let array = self.array(index)?;
        let is_unsigned =
            matches!(array.element, Element { component: U8 | U16 | U32, size: 1, normalized: false });
        ensure!(is_unsigned, "accessor {index} holds indices, which must be unsigned scalars");
        if let Some(outside) = array.numbers().find(|&index| index >= f64::from(vertices)) {
            bail!("accessor {index} holds the index {outside}, but its primitive has {vertices} vertices");
        }
        self.count_unpacked(array.count, array.element.bytes())?;
        Ok(Array::packed(array.gather(array.indices()), array.element))
    }

    fn resolve(&mut self, accessor: &Accessor) -> Result<Array> {
        let size = match accessor.shape.as_str() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            other => bail!("the type `{other:.20}` cannot be read"),
        };
        let &Accessor { count, normalized, byte_offset, .. } = accessor;
        let element = Element { component: component_type(accessor.component_type)?, size, normalized };
        let stored = accessor.buffer_view.map(|view| self.locate(element, count, view, byte_offset));
        let stored = match (stored.transpose()?, &accessor.sparse) {
            (Some(stored), None) => return Ok(stored),
            (stored, _) => stored,
        };

        self.count_unpacked(count, element.bytes())?;
        let mut bytes = match stored {
            Some(stored) => stored.gather(stored.indices()),
            None => vec![0; count as usize * element.bytes()],
        };
        if let Some(sparse) = &accessor.sparse {
            let (values, indices) = (&sparse.values, &sparse.indices);
            let component = component_type(indices.component_type)?;
            let index = Element { component, size: 1, normalized: false };
            let values = self.locate(element, sparse.count, values.buffer_view, values.byte_offset)?;
            let indices = self.locate(index, sparse.count, indices.buffer_view, indices.byte_offset)?;
            for (value, index) in indices.numbers().enumerate() {
                let replaced = bytes.chunks_mut(element.bytes()).nth(index as usize);
                replaced
                    .with_context(|| format!("the sparse index {index} is not below {count}"))?
                    .copy_from_slice(values.bytes_at(value));
            }
        }
        Ok(Array::packed(bytes, element))
    }

    /// Counts bytes toward [`MAX_UNPACKED_BYTES`].
    pub fn count_unpacked(&mut self, count: u32, bytes_each: usize) -> Result<()> {
        self.unpacked_bytes = self.unpacked_bytes.saturating_add((count as usize).saturating_mul(bytes_each));
        ensure!(
            self.unpacked_bytes <= MAX_UNPACKED_BYTES,
            "it unpacks to more than {MAX_UNPACKED_BYTES} bytes"
        );
        Ok(())
    }

    /// The elements that start at `offset` in a view.
    fn locate(&self, element: Element, count: u32, view: usize, offset: usize) -> Result<Array> {
        let (buffer, range) = self.view(view)?;
        let stride = self.document.buffer_views[view].byte_stride;
        let stride = stride.filter(|&stride| stride > 0).unwrap_or(element.bytes());
        let last = (count as usize).saturating_sub(1).saturating_mul(stride);
        let (end, available) = (offset.saturating_add(last).saturating_add(element.bytes()), range.len());
        ensure!(end <= available, "it ends at byte {end}, but buffer view {view} has {available}");
        Ok(Array { data: Rc::clone(buffer), offset: range.start + offset, stride, count, element })
    }
}
