//! Reads the enabled arrays as immediate-mode vertices: for `glArrayElement`, and for draws in display lists.

use quadrille_runtime::fetch::{BATCH, Fetcher};
use quadrille_runtime::{Attribute, AttributeArray};
use quadrille_types::{ComponentType, Conversion, IndexType, Topology};

use crate::client::Pointer;
use crate::compat::lists::Command;
use crate::compat::{bits, slot};
use crate::error::{Result, natural};
use crate::names::gl::*;
use crate::objects::vertex::Constant;
use crate::state::Gl;
use crate::translate::draw::{Call, Vertices};

/// The bits of x, y, z and w for each of some elements.
type Rows = [[u32; BATCH]; 4];

fn constant(array: &AttributeArray, bits: [u32; 4]) -> Constant {
    use ComponentType::{I8, I16, I32};
    match (array.format.conversion, array.format.component) {
        (Conversion::Integer, I8 | I16 | I32) => Constant::Int(bits.map(u32::cast_signed)),
        (Conversion::Integer, _) => Constant::Uint(bits),
        (Conversion::DoublesXy | Conversion::DoublesZw, _) => Constant::Doubles(bits),
        _ => Constant::Float(bits.map(f32::from_bits)),
    }
}

impl Gl {
    fn fetch(&mut self, array: &AttributeArray, client: Option<Pointer>, elements: &[u32]) -> Result<Rows> {
        let fetch = |bytes: &[u8]| {
            let mut rows = [[0; BATCH]; 4];
            Fetcher::new(array.format).fetch(bytes, array.stride, elements, &mut rows);
            rows
        };
        let last = elements.iter().copied().max().unwrap_or(0);
        Ok(match (&array.buffer, client) {
            (Some(buffer), _) => {
                self.queue.read_buffer(buffer, array.offset.min(buffer.len())..buffer.len(), fetch)?
            }
            (None, Some(pointer)) => fetch(pointer.bytes(array.offset..array.end_of(last))?),
            (None, None) => fetch(&[]),
        })
    }

    fn specify_elements(&mut self, elements: &[u32]) -> Result {
        let others = self.vertex.bound().enabled_slots() & !(1 << slot::POSITION | 1 << slot::VERTEX_ARRAY);
        for elements in elements.chunks(BATCH) {
            let mut arrays = Vec::new();
            // The position is last, because it makes the vertex.
            for slot in bits(others).chain([slot::POSITION]) {
                if let (Attribute::Array(array), client) = self.vertex.translate(slot)? {
                    let elements = if array.divisor == 0 { elements } else { &[0; BATCH][..elements.len()] };
                    arrays.push((slot, self.fetch(&array, client, elements)?, array));
                }
            }
            for lane in 0..elements.len() {
                for (slot, rows, array) in &arrays {
                    self.specify(*slot, constant(array, rows.each_ref().map(|row| row[lane])))?;
                }
            }
        }
        Ok(())
    }

    pub fn specify_element(&mut self, index: i32) -> Result {
        match natural(index, "the index")? {
            index if self.raster.restart(IndexType::U32) == Some(index) => self.issue(Ok(Command::Restart)),
            index => self.specify_elements(&[index]),
        }
    }

    fn read_indices(&mut self, index_type: IndexType, at: Pointer, count: usize) -> Result<Vec<u32>> {
        let decode = |bytes: &[u8]| match index_type {
            IndexType::U8 => bytes.iter().map(|&index| index.into()).collect(),
            IndexType::U16 => {
                bytes.as_chunks().0.iter().map(|&index| u16::from_ne_bytes(index).into()).collect()
            }
            IndexType::U32 => bytemuck::pod_collect_to_vec(bytes),
        };
        let size = count * index_type.bytes();
        let Some(object) = self.vertex.bound().indices.clone() else { return at.bytes(0..size).map(decode) };
        let buffer = object
            .lock()
            .unmapped()?
            .ok_or_else(|| error!(INVALID_OPERATION, "the index buffer is empty"))?;
        Ok(self.queue.read_buffer(&buffer, at.offset()..at.offset().saturating_add(size), decode)?)
    }

    /// Adds a draw to the list that is being recorded, which keeps the vertices and not the arrays.
    pub fn list_draw(&mut self, topology: Topology, call: &Call) -> Result {
        let is_plain = call.instances == 1 && call.numbers.first_instance == 0;
        ensure!(is_plain, INVALID_OPERATION, "a display list cannot hold an instanced draw");
        self.record_only(|gl| gl.specify_vertices(topology, call.vertices, call.count))
    }

    fn specify_vertices(&mut self, topology: Topology, vertices: Vertices, count: u32) -> Result {
        let (index_type, at, base_vertex) = match vertices {
            Vertices::Indexed { index_type, at, base_vertex, .. } => (index_type, at, base_vertex),
            Vertices::From(first) => {
                let end = first + count;
                let batch = |start: u32| Vec::from_iter((start..end).take(BATCH));
                return self.specify_primitive(topology, |gl| {
                    (first..end).step_by(BATCH).try_for_each(|start| gl.specify_elements(&batch(start)))
                });
            }
        };
        let (mut indices, restart) =
            (self.read_indices(index_type, at, count as usize)?, self.raster.restart(index_type));
        for indices in indices.split_mut(|&index| Some(index) == restart) {
            indices.iter_mut().for_each(|index| *index = index.wrapping_add_signed(base_vertex));
            self.specify_primitive(topology, |gl| gl.specify_elements(indices))?;
        }
        Ok(())
    }
}
