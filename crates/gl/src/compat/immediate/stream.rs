//! Draws of vertices that are in no vertex array: a batch's, or a display list's.

use quadrille_glsl::Stage;
use quadrille_runtime::{Attribute, AttributeArray, DrawNumbers, Elements, IndexSource, Indices};
use quadrille_types::{ComponentType, Conversion, IndexType, VertexFormat};

use super::{Bits, Run, slot};
use crate::compat::bits;
use crate::error::Result;
use crate::state::Gl;
use crate::translate::draw::Geometry;

/// What the fixed function must know of a draw's vertices.
#[derive(Clone, Copy)]
pub struct Traits {
    /// A bit for each slot that is read from an array rather than from its current value.
    pub varying: u64,
    /// A bit for each texture unit whose array may have a q other than 1.
    pub projective: u8,
}

pub struct Stream<'a> {
    pub traits: Traits,
    /// A varying slot's array, and its bytes if it has no buffer.
    pub array: &'a dyn Fn(usize) -> (AttributeArray, &'a [u8]),
}

/// Integer attributes pass through it too: floats are fetched bit for bit.
pub fn float_format(size: u8) -> VertexFormat {
    VertexFormat { component: ComponentType::F32, size, conversion: Conversion::Float }
}

/// Four floats a vertex, in the caller's memory.
pub fn packed_array() -> AttributeArray {
    AttributeArray { buffer: None, offset: 0, stride: size_of::<Bits>(), format: float_format(4), divisor: 0 }
}

fn elements<'a>(run: &Run, indices: Option<IndexSource<'a>>) -> Elements<'a> {
    let start = size_of::<u32>() * run.first as usize;
    let source = match indices {
        None => return Elements::Range { first: run.first, count: run.count },
        Some(IndexSource::Buffer(buffer, offset)) => IndexSource::Buffer(buffer, offset + start),
        Some(IndexSource::Client(bytes)) => IndexSource::Client(&bytes[start..]),
    };
    Elements::Indexed(Indices {
        source,
        index_type: IndexType::U32,
        count: run.count,
        restart: None,
        base_vertex: 0,
    })
}

impl Gl {
    /// Draws `runs` of `indices`, or of the vertices themselves.
    pub(in crate::compat) fn draw_stream(
        &mut self,
        stream: &Stream<'_>,
        runs: &[Run],
        indices: Option<IndexSource<'_>>,
    ) -> Result {
        if runs.is_empty() {
            return Ok(());
        }
        self.compat.stream = Some(stream.traits);
        let outcome = self.draw_runs(stream, runs, indices);
        self.compat.stream = None;
        outcome
    }

    fn draw_runs(&mut self, stream: &Stream<'_>, runs: &[Run], indices: Option<IndexSource<'_>>) -> Result {
        self.translate_without_arrays()?;
        let read = self.translated.locations_read();
        let has_materials = slot::materials(stream.traits.varying).0 != 0 && self.is_fixed(Stage::Vertex);
        let mut attributes = std::mem::take(&mut self.compat.immediate.attributes);
        attributes.resize(slot::READ_BY_SHADERS, Attribute::default());
        let mut client_arrays = [&[][..]; slot::READ_BY_SHADERS];
        for location in bits(read) {
            let slot = match location {
                slot::MATERIAL_LOCATION..slot::VERTEX_ARRAY if has_materials => {
                    slot::MATERIAL + location - slot::MATERIAL_LOCATION
                }
                _ => location,
            };
            attributes[location] = if stream.traits.varying >> slot & 1 != 0 {
                let (array, bytes) = (stream.array)(slot);
                client_arrays[location] = bytes;
                Attribute::Array(array)
            } else {
                Attribute::Constant(self.vertex.constants[location].bits())
            };
        }
        let outcome = runs.iter().try_for_each(|run| {
            self.submit(&Geometry {
                attributes: &attributes,
                client_arrays: &client_arrays,
                topology: run.topology,
                elements: elements(run, indices),
                instances: 1,
                numbers: DrawNumbers::default(),
            })
        });
        bits(read).for_each(|location| attributes[location] = Attribute::default());
        self.compat.immediate.attributes = attributes;
        outcome
    }
}
