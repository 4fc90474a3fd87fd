//! Draw calls: the checks that each one needs, and the hand-over to the runtime.

mod state;

use quadrille_glsl::hir::InputPrimitive;
use quadrille_runtime::{Attribute, Draw, Elements, IndexSource, Indices, Queue};
use quadrille_types::limits::MAX_ATTRIBUTES;
use quadrille_types::{IndexType, Primitive, Topology};

pub use state::{Dirty, Translated};

use crate::client::Pointer;
use crate::dispatch::{Api, Gate};
use crate::error::{Result, natural};
use crate::names::gl::*;
use crate::state::Gl;
use crate::translate::enums::Named;

/// Which vertices of the bound vertex array a draw call names.
#[derive(Clone, Copy)]
pub enum Vertices {
    From(u32),
    Indexed { index_type: IndexType, at: Pointer, base_vertex: i32 },
}

/// The vertices of a draw, and where their attributes are. The fields are those of [`Draw`].
#[derive(Clone, Copy)]
pub struct Geometry<'a> {
    pub attributes: &'a [Attribute],
    pub client_arrays: &'a [&'a [u8]],
    pub topology: Topology,
    pub elements: Elements<'a>,
    pub instances: u32,
}

impl Gl {
    /// Every draw from the bound vertex array comes through here.
    pub fn draw(&mut self, mode: u32, vertices: Vertices, count: i32, instances: i32) -> Result {
        let topology = Topology::parse(mode)?;
        let (count, instances) = (natural(count, "the count")?, natural(instances, "the instance count")?);
        if self.gate.contains(Gate::COMPILING) {
            return self.list_draw(topology, vertices, count, instances);
        }
        self.check_vertex_array_is_bound()?;
        self.translate()?;
        self.check_topology(topology)?;
        if self.api.is_es() && self.feedback.is_capturing() {
            let is_indexed = matches!(vertices, Vertices::Indexed { .. });
            ensure!(!is_indexed, INVALID_OPERATION, "transform feedback cannot capture indexed draws");
            self.feedback.check_room(topology, count, instances)?;
        }
        if count == 0 || instances == 0 || self.translated.executable.is_none() || self.lacks_positions() {
            return Ok(());
        }
        let translated = &self.translated;
        let elements = match vertices {
            Vertices::From(first) => Elements::Range { first, count },
            Vertices::Indexed { index_type, ref at, base_vertex } => Elements::Indexed(Indices {
                source: translated.index_source(at, count as usize * index_type.bytes())?,
                index_type,
                count,
                restart: self.raster.restart(index_type),
                base_vertex,
            }),
        };
        let client_arrays = match translated.client_arrays.is_empty() {
            true => None,
            false => Some(translated.borrow_client_arrays(&self.queue, &elements, instances)?),
        };
        let client_arrays = client_arrays.as_ref().map_or(&[][..], |arrays| arrays);
        let geometry =
            Geometry { attributes: &translated.attributes, client_arrays, topology, elements, instances };
        translated.with_draw(&geometry, |draw| match self.compat.select.intercepts() {
            false => self.feedback.draw(&mut self.queue, &self.queries, draw),
            true => self.compat.select.intercept(&mut self.queue, draw),
        })
    }

    /// Draws nothing if any of the draws has an invalid argument.
    pub fn multi_draw(
        &mut self,
        mode: u32,
        counts: &[i32],
        vertices: impl Fn(usize) -> Result<Vertices>,
    ) -> Result {
        Topology::parse(mode)?;
        for (i, &count) in counts.iter().enumerate() {
            natural::<u32, _>(count, "a count").and(vertices(i))?;
        }
        counts.iter().enumerate().try_for_each(|(i, &count)| self.draw(mode, vertices(i)?, count, 1))
    }

    /// Draws with all of the context's state but its vertex array. The state is translated.
    pub fn submit(&mut self, geometry: &Geometry<'_>) -> Result {
        self.check_topology(geometry.topology)?;
        self.translated.with_draw(geometry, |draw| match self.compat.select.intercepts() {
            false => self.feedback.draw(&mut self.queue, &self.queries, draw),
            true => self.compat.select.intercept(&mut self.queue, draw),
        })
    }

    pub fn check_vertex_array_is_bound(&self) -> Result {
        let is_bound = self.api != Api::Core || self.vertex.bound_name != 0;
        ensure!(
            is_bound,
            INVALID_OPERATION,
            "the core profile needs a vertex array object, and none is bound"
        );
        Ok(())
    }

    /// Checks that the geometry shader and transform feedback can take such primitives. The state is translated.
    #[inline]
    pub fn check_topology(&mut self, topology: Topology) -> Result {
        let mut primitive = Primitive::from(topology);
        let executable = self.translated.executable.as_ref();
        if let Some(layout) = executable.and_then(|executable| executable.linked().geometry()) {
            let is_taken = InputPrimitive::of(topology) == Some(layout.input);
            ensure!(
                is_taken,
                INVALID_OPERATION,
                "the geometry shader takes other primitives than {topology:?}"
            );
            primitive = layout.output.topology().into();
        }
        let is_captured = self.feedback.primitive().is_none_or(|captured| captured == primitive);
        ensure!(is_captured, INVALID_OPERATION, "transform feedback began with another mode");
        Ok(())
    }
}

impl Translated {
    /// Lends `run` the runtime's draw, unless there is no program to draw with.
    #[inline]
    pub fn with_draw(&self, geometry: &Geometry<'_>, run: impl FnOnce(&Draw<'_>) -> Result) -> Result {
        let Some(executable) = &self.executable else { return Ok(()) };
        let &Geometry { attributes, client_arrays, topology, elements, instances } = geometry;
        run(&Draw {
            program: &executable.program,
            uniforms: &executable.values().words,
            blocks: &self.blocks,
            textures: &self.textures,
            attributes,
            client_arrays,
            state: &self.state,
            targets: &self.targets,
            topology,
            elements,
            instances,
        })
    }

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
