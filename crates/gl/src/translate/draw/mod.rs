//! Draw calls: the checks that each one needs, and the hand-over to the runtime.

mod state;

use quadrille_runtime::{Attribute, Draw, Elements, IndexSource, Indices, Queue};
use quadrille_types::limits::MAX_ATTRIBUTES;
use quadrille_types::{IndexType, Topology};

pub use state::{Dirty, Translated};

use crate::client::Pointer;
use crate::error::{Result, natural};
use crate::names::gl::*;
use crate::state::Gl;
use crate::translate::enums::Named;

/// Which vertices a draw call names.
#[derive(Clone, Copy)]
enum Vertices {
    From(u32),
    Indexed(IndexType, Pointer),
}

impl Gl {
    pub fn draw_arrays(&mut self, mode: u32, first: i32, count: i32, instances: i32) -> Result {
        self.draw(
            Topology::parse(mode)?,
            Vertices::From(natural(first, "the first vertex")?),
            count,
            instances,
        )
    }

    pub fn draw_elements(
        &mut self,
        mode: u32,
        count: i32,
        index_type: u32,
        at: Pointer,
        instances: i32,
    ) -> Result {
        let (topology, index_type) = (Topology::parse(mode)?, IndexType::parse(index_type)?);
        ensure!(
            !self.feedback.is_capturing(),
            INVALID_OPERATION,
            "transform feedback cannot capture indexed draws"
        );
        self.draw(topology, Vertices::Indexed(index_type, at), count, instances)
    }

    fn draw(&mut self, topology: Topology, vertices: Vertices, count: i32, instances: i32) -> Result {
        let (count, instances) = (natural(count, "the count")?, natural(instances, "the instance count")?);
        self.translate()?;
        let capture = match self.feedback.is_capturing() {
            true => Some(self.feedback.destination(topology, count, instances)?),
            false => None,
        };
        let Some(program) = self.program.as_ref().filter(|_| count > 0 && instances > 0) else {
            return Ok(());
        };
        let translated = &self.translated;
        let elements = match &vertices {
            Vertices::From(first) => Elements::Range { first: *first, count },
            Vertices::Indexed(index_type, at) => Elements::Indexed(Indices {
                source: translated.index_source(at, count as usize * index_type.bytes())?,
                index_type: *index_type,
                count,
                restart: self.raster.has(PRIMITIVE_RESTART_FIXED_INDEX).then_some(index_type.restart_index()),
                base_vertex: 0,
            }),
        };
        let client_arrays = match translated.client_arrays.is_empty() {
            true => None,
            false => Some(translated.borrow_client_arrays(&self.queue, &elements, instances)?),
        };
        let draw = Draw {
            program: &program.executable.program,
            uniforms: &program.executable.values().words,
            blocks: &translated.blocks,
            textures: &translated.textures,
            attributes: &translated.attributes,
            client_arrays: client_arrays.as_ref().map_or(&[], |arrays| arrays),
            state: &translated.state,
            targets: &translated.targets,
            topology,
            elements,
            instances,
        };
        let Some(capture) = capture else { return Ok(self.queue.draw(&draw)?) };
        self.queries.captured_primitives += self.queue.draw_and_capture(&draw, &capture.ranges)?;
        self.feedback.advance(&capture)
    }
}

impl Translated {
    fn index_source<'a>(&'a self, at: &'a Pointer, bytes: usize) -> Result<IndexSource<'a>> {
        match &self.indices {
            state::IndexBuffer::Unbound => Ok(IndexSource::Client(at.bytes(0..bytes)?)),
            state::IndexBuffer::Ready(buffer) => Ok(IndexSource::Buffer(buffer, at.offset())),
            state::IndexBuffer::Unusable => {
                Err(error!(INVALID_OPERATION, "the index buffer is empty or mapped"))
            }
        }
    }

    /// Each array in the caller's memory, up to the last element that the draw reads.
    fn borrow_client_arrays(
        &self,
        queue: &Queue,
        elements: &Elements<'_>,
        instances: u32,
    ) -> Result<[&[u8]; MAX_ATTRIBUTES]> {
        let last_vertex = match elements {
            Elements::Range { first, count } => Some(first + (count - 1)),
            Elements::Indexed(indices) => queue.index_range(indices)?.map(|range| *range.end()),
        };
        let mut arrays = [&[][..]; MAX_ATTRIBUTES];
        let Some(last_vertex) = last_vertex else { return Ok(arrays) };
        for (location, pointer) in &self.client_arrays {
            let Attribute::Array(array) = &self.attributes[*location] else { continue };
            let last = (instances - 1).checked_div(array.divisor).unwrap_or(last_vertex) as usize;
            let size = array.format.bytes();
            let stride = if array.stride == 0 { size } else { array.stride };
            arrays[*location] = pointer.bytes(0..last.saturating_mul(stride).saturating_add(size))?;
        }
        Ok(arrays)
    }
}
