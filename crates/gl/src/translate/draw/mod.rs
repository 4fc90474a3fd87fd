//! Draw calls: the checks that each one needs, and the hand-over to the runtime.

mod indirect;
mod state;

use quadrille_glsl::Stage;
use quadrille_glsl::hir::BLEND_EQUATIONS;
use quadrille_runtime::{Attribute, Draw, DrawNumbers, Elements, IndexSource, Indices, Queue};
use quadrille_types::{AdvancedBlend, IndexType, Topology};

pub use indirect::Commands;
pub use state::{Dirty, Translated};

use crate::client::Pointer;
use crate::compat::{Compat, slot};
use crate::dispatch::{Api, Gate};
use crate::error::{Result, natural};
use crate::names::gl::*;
use crate::objects::feedback::Feedbacks;
use crate::objects::query::Queries;
use crate::state::Gl;
use crate::translate::enums::Named;

/// Which vertices of the bound vertex array a draw call names.
#[derive(Clone, Copy)]
pub enum Vertices {
    From(u32),
    /// The indices start `skipped` of them after `at`.
    Indexed {
        index_type: IndexType,
        at: Pointer,
        skipped: u32,
        base_vertex: i32,
    },
}

/// The vertices of a draw, and where their attributes are. The fields are those of [`Draw`].
#[derive(Clone, Copy)]
pub struct Geometry<'a> {
    pub attributes: &'a [Attribute],
    pub client_arrays: &'a [&'a [u8]],
    pub topology: Topology,
    pub elements: Elements<'a>,
    pub instances: u32,
    pub numbers: DrawNumbers,
}

/// One draw from the bound vertex array, with valid arguments.
#[derive(Clone, Copy)]
pub struct Call {
    pub vertices: Vertices,
    pub count: u32,
    pub instances: u32,
    pub numbers: DrawNumbers,
}

impl Call {
    /// It only meets the errors of the state.
    const EMPTY: Call = Call {
        vertices: Vertices::From(0),
        count: 0,
        instances: 1,
        numbers: DrawNumbers { first_instance: 0, id: 0 },
    };

    #[inline]
    pub fn new(vertices: Vertices, count: i32, instances: i32) -> Result<Call> {
        let (count, instances) = (natural(count, "the count")?, natural(instances, "the instance count")?);
        Ok(Call { vertices, count, instances, ..Call::EMPTY })
    }
}

impl Gl {
    /// Every API with tessellation has `GL_QUADS`, for a domain, but only one draws them.
    #[inline]
    pub fn topology(&self, mode: u32) -> Result<Topology> {
        ensure!(mode != QUADS || self.api == Api::Compatibility, INVALID_ENUM, "{} draws no quads", self.api);
        Topology::parse(mode)
    }

    #[inline]
    pub fn draw(&mut self, mode: u32, vertices: Vertices, count: i32, instances: i32) -> Result {
        self.draw_instances(mode, vertices, count, instances, 0)
    }

    pub fn draw_instances(
        &mut self,
        mode: u32,
        vertices: Vertices,
        count: i32,
        instances: i32,
        first_instance: u32,
    ) -> Result {
        let (topology, numbers) = (self.topology(mode)?, DrawNumbers { first_instance, id: 0 });
        self.issue_draw(topology, &Call { numbers, ..Call::new(vertices, count, instances)? })
    }

    /// Draws nothing if any of the draws has an invalid argument.
    pub fn multi_draw(
        &mut self,
        mode: u32,
        counts: &[i32],
        vertices: impl Fn(usize) -> Result<Vertices>,
    ) -> Result {
        let topology = self.topology(mode)?;
        let calls = (0..).zip(counts).map(|(id, &count)| {
            let numbers = DrawNumbers { first_instance: 0, id };
            Ok(Call { numbers, ..Call::new(vertices(id as usize)?, count, 1)? })
        });
        calls.clone().try_for_each(|call: Result<Call>| call.map(drop))?;
        calls.into_iter().try_for_each(|call| self.issue_draw(topology, &call?))
    }

    /// Lists a draw or executes it, or both.
    #[inline]
    fn issue_draw(&mut self, topology: Topology, call: &Call) -> Result {
        if self.gate.contains(Gate::COMPILING) {
            self.list_draw(topology, call)?;
            if self.compat.lists.only_records() {
                return Ok(());
            }
        }
        self.execute_draw(topology, call)
    }

    /// Every draw from the bound vertex array comes through here. A command that a display list holds as a
    /// call starts here.
    pub fn execute_draw(&mut self, topology: Topology, call: &Call) -> Result {
        let &Call { ref vertices, count, instances, numbers } = call;
        self.check_vertex_array_is_bound()?;
        self.translate()?;
        self.check_draw(topology)?;
        if count == 0 || instances == 0 || self.translated.executable.is_none() || self.lacks_positions() {
            return Ok(());
        }
        let translated = &self.translated;
        let elements = match *vertices {
            Vertices::From(first) => Elements::Range { first, count },
            Vertices::Indexed { index_type, ref at, skipped, base_vertex } => Elements::Indexed(Indices {
                source: translated
                    .index_source(at, [skipped, count].map(|n| n as usize * index_type.bytes()))?,
                index_type,
                count,
                restart: self.raster.restart(index_type).filter(|_| topology != Topology::Patches),
                base_vertex,
            }),
        };
        let client_arrays = match translated.client_arrays.is_empty() {
            true => None,
            false => Some(translated.borrow_client_arrays(&self.queue, &elements, call)?),
        };
        let client_arrays = client_arrays.as_ref().map_or(&[][..], |arrays| arrays);
        let attributes = &translated.attributes;
        let geometry = Geometry { attributes, client_arrays, topology, elements, instances, numbers };
        translated.with_draw(&geometry, |draw| {
            hand_over(&mut self.queue, &self.queries, &mut self.feedback, &mut self.compat, draw)
        })
    }

    /// Draws with all of the context's state but its vertex array. The state is translated.
    pub fn submit(&mut self, geometry: &Geometry<'_>) -> Result {
        self.check_draw(geometry.topology)?;
        self.translated.with_draw(geometry, |draw| {
            hand_over(&mut self.queue, &self.queries, &mut self.feedback, &mut self.compat, draw)
        })
    }

    /// The errors that depend on the program and on the state together. The state is translated.
    #[inline]
    fn check_draw(&mut self, topology: Topology) -> Result {
        self.translated
            .state
            .advanced_blend
            .map_or(Ok(()), |mode| self.translated.check_advanced_blend(mode))?;
        self.check_topology(topology)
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

    /// Checks that the program and transform feedback can take such primitives. The state is translated.
    #[inline]
    pub fn check_topology(&mut self, topology: Topology) -> Result {
        let program = self.translated.executable.as_ref().map(|executable| executable.linked());
        if let Some(Err(reason)) = program.map(|program| program.check_topology(topology)) {
            return Err(error!(INVALID_OPERATION, "{reason}"));
        }
        let made = || program.map_or(topology.into(), |program| program.primitive(topology));
        let is_captured = self.feedback.primitive().is_none_or(|captured| captured == made());
        ensure!(is_captured, INVALID_OPERATION, "transform feedback began with another mode");
        Ok(())
    }
}

/// Where every draw leaves the state machine: dropped by conditional rendering, turned into hits or tokens by
/// the render mode, or recorded and perhaps captured.
#[inline]
fn hand_over(
    queue: &mut Queue,
    queries: &Queries,
    feedback: &mut Feedbacks,
    compat: &mut Compat,
    draw: &Draw<'_>,
) -> Result {
    if queries.discards() {
        Ok(())
    } else if compat.select.intercepts() {
        compat.select.intercept(queue, draw)
    } else {
        feedback.draw(queue, draw)
    }
}

impl Translated {
    /// Lends `run` the runtime's draw, unless there is no program to draw with.
    #[inline]
    pub fn with_draw(&self, geometry: &Geometry<'_>, run: impl FnOnce(&Draw<'_>) -> Result) -> Result {
        let Some(executable) = &self.executable else { return Ok(()) };
        let &Geometry { attributes, client_arrays, topology, elements, instances, numbers } = geometry;
        run(&Draw {
            program: &executable.program,
            uniforms: &executable.values().words,
            blocks: &self.blocks,
            textures: &self.textures,
            storage: &self.storage,
            attributes,
            client_arrays,
            state: &self.state,
            viewports: &self.viewports,
            targets: &self.targets,
            topology,
            elements,
            instances,
            numbers,
        })
    }

    #[cold]
    fn check_advanced_blend(&self, mode: AdvancedBlend) -> Result {
        let Some(executable) = &self.executable else { return Ok(()) };
        let support =
            executable.linked().stage(Stage::Fragment).map_or(0, |stage| stage.module.blend_support);
        ensure!(
            support >> mode as u16 & 1 != 0,
            INVALID_OPERATION,
            "the fragment shader lacks layout(blend_support_{})",
            BLEND_EQUATIONS[mode as usize]
        );
        Ok(())
    }

    fn index_source<'a>(&'a self, at: &'a Pointer, [skipped, size]: [usize; 2]) -> Result<IndexSource<'a>> {
        match &self.indices {
            state::IndexBuffer::Unbound => Ok(IndexSource::Client(at.bytes(skipped..skipped + size)?)),
            state::IndexBuffer::Ready(buffer) => {
                Ok(IndexSource::Buffer(buffer, at.offset().saturating_add(skipped)))
            }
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
        call: &Call,
    ) -> Result<[&[u8]; slot::READ_BY_SHADERS]> {
        let last_vertex = match elements {
            Elements::Range { first, count } => Some(first + (count - 1)),
            Elements::Indexed(indices) => queue.index_range(indices)?.map(|range| *range.end()),
        };
        let mut arrays = [&[][..]; _];
        let Some(last_vertex) = last_vertex else { return Ok(arrays) };
        for (location, pointer) in &self.client_arrays {
            let Attribute::Array(array) = &self.attributes[*location] else { continue };
            let instanced = call.numbers.instanced_elements(call.instances, array.divisor);
            let last = instanced.map_or(last_vertex, |elements| *elements.end());
            arrays[*location] = pointer.bytes(0..array.end_of(last))?;
        }
        Ok(arrays)
    }
}
