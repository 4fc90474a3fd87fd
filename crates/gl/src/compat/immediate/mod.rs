//! Immediate mode: current values, and the vertices between `glBegin` and `glEnd`.
//!
//! Vertices wait in a batch, across any number of `glBegin` and `glEnd` pairs, until a call that could change
//! or see how they are drawn. The current values are always up to date.

mod batch;
pub mod slot;
mod stream;

use std::mem::take;

pub use batch::{Batch, Bits, Run, merged};
use quadrille_glsl::Stage;
use quadrille_runtime::{Attribute, IndexSource};
use quadrille_types::Topology;
pub use stream::{Stream, Traits, float_format, packed_array};

use super::fixed_function::{Materials, color_values};
use super::lists::Command;
use super::matrix::{Vec4, xyz};
use super::{Changes, MAX_TEXTURE_COORDS, Parameter};
use crate::dispatch::Gate;
use crate::error::{Result, below, unknown};
use crate::names::gl::*;
use crate::objects::vertex::Constant;
use crate::state::Gl;
use crate::state::limits::generic_attributes;
use crate::state::value::{Value, Values};
use crate::translate::draw::Dirty;
use crate::translate::enums::Named;

/// A batch with this many is drawn at the next `glEnd`, while it is still in the caches.
const BATCH_VERTICES: usize = 8192;
/// A run of this many vertices costs less as a draw of its own than as indices of a merged one.
const LONG_RUN: usize = 64;
/// The most vertices between one `glBegin` and its `glEnd`.
const MAX_VERTICES: usize = 1 << 26;

#[derive(Default)]
pub struct Immediate {
    /// `None` while it is being drawn, and before the first `glBegin`.
    batch: Option<Box<Batch>>,
    /// What `glBegin` was given, until `glEnd`.
    topology: Option<Topology>,
    /// Materials that were given inside a primitive of a user's vertex shader, which takes those at `glBegin`.
    deferred_materials: [Option<Bits>; Materials::COUNT],
    has_deferred_materials: bool,
    /// By location, for [`Gl::draw_stream`] to fill. Between draws none holds a buffer.
    attributes: Vec<Attribute>,
}

/// The current values that do not start as (0, 0, 0, 1).
pub const INITIAL_VALUES: [(usize, Vec4); 4] = [
    (slot::NORMAL, [0.0, 0.0, 1.0, 1.0]),
    (slot::COLOR, [1.0; 4]),
    (slot::INDEX, [1.0, 0.0, 0.0, 1.0]),
    (slot::EDGE_FLAG, [1.0, 0.0, 0.0, 1.0]),
];

impl Gl {
    /// Lists `value` or makes it current, or both.
    #[inline(always)]
    pub fn specify(&mut self, slot: usize, value: Constant) -> Result {
        if self.gate.contains(Gate::COMPILING) {
            return self.issue(Ok(Command::Attribute(slot as u8, value)));
        }
        self.execute_attribute(slot, value)
    }

    #[inline(always)]
    pub fn specify_floats(&mut self, slot: usize, value: Vec4) -> Result {
        self.specify_float_bits(slot, bytemuck::cast(value))
    }

    /// An integer is passed in registers. An array would be stored a float at a time and loaded whole, which
    /// stalls for as long as the rest of the call takes.
    #[inline(never)]
    fn specify_float_bits(&mut self, slot: usize, bits: u128) -> Result {
        self.specify(slot, Constant::Float(bytemuck::cast(bits)))
    }

    pub fn specify_generic(&mut self, index: u32, value: Constant) -> Result {
        match below(index, generic_attributes(self.api), "the attribute index") {
            Ok(slot) => self.specify(slot, value),
            Err(error) => self.issue(Err(error)),
        }
    }

    pub fn specify_coordinates(&mut self, unit: u32, value: Vec4) -> Result {
        match unit.wrapping_sub(TEXTURE0) as usize {
            index @ 0..MAX_TEXTURE_COORDS => self.specify_floats(slot::TEX_COORD + index, value),
            _ => self.issue(unknown(unit, "a texture unit with coordinates")),
        }
    }

    pub fn specify_material(&mut self, face: u32, given: Result<Parameter>) -> Result {
        let checked = given.and_then(|given| {
            if given.name == SHININESS {
                given.up_to(128.0, "the shininess")?;
            }
            Ok((Materials::parse(face, given.name)?, given.vector))
        });
        match checked {
            Ok((set, value)) => {
                set.indices().try_for_each(|index| self.specify_floats(slot::MATERIAL + index, value))
            }
            Err(error) => self.issue(Err(error)),
        }
    }

    pub fn begin(&mut self, mode: u32) -> Result {
        self.issue(Topology::parse(mode).map(Command::Begin))
    }

    pub fn end(&mut self) -> Result {
        self.issue(Ok(Command::End))
    }

    pub fn rectangle(&mut self, [left, bottom]: [f32; 2], [right, top]: [f32; 2]) -> Result {
        self.specify_primitive(Topology::Polygon, |gl| {
            let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
            corners.into_iter().try_for_each(|[x, y]| gl.specify_floats(slot::POSITION, [x, y, 0.0, 1.0]))
        })
    }

    /// A command that stands for `glBegin`, the calls of `vertices` and `glEnd`.
    pub(super) fn specify_primitive(
        &mut self,
        topology: Topology,
        vertices: impl FnOnce(&mut Self) -> Result,
    ) -> Result {
        if self.gate.contains(Gate::INSIDE_PRIMITIVE) || self.compat.lists.is_inside_primitive() {
            return self.issue(Err(error!(
                INVALID_OPERATION,
                "the command is not allowed between glBegin and glEnd"
            )));
        }
        self.issue(Ok(Command::Begin(topology)))?;
        let outcome = vertices(self);
        self.end().and(outcome)
    }

    #[inline(always)]
    pub(super) fn execute_attribute(&mut self, slot: usize, value: Constant) -> Result {
        if slot >= slot::MATERIAL {
            self.execute_material(slot - slot::MATERIAL, value.bits());
            return Ok(());
        }
        let immediate = &mut self.compat.immediate;
        if let Some(batch) = &mut immediate.batch {
            if slot != slot::POSITION {
                batch.set(slot, value.bits(), self.vertex.constants[slot].bits());
            } else if immediate.topology.is_some() {
                ensure!(
                    batch.len() < MAX_VERTICES,
                    OUT_OF_MEMORY,
                    "glBegin takes at most {MAX_VERTICES} vertices"
                );
                batch.push(value.bits());
                return Ok(());
            }
        }
        self.vertex.constants[slot] = value;
        self.dirty.mark(Dirty::ATTRIBUTES);
        if slot == slot::COLOR {
            self.follow_color(value.bits().map(f32::from_bits));
        }
        Ok(())
    }

    /// Between primitives a new material is a new uniform. Within one it becomes an attribute.
    fn execute_material(&mut self, index: usize, value: Bits) {
        if self.compat.immediate.topology.is_some() && !self.is_fixed(Stage::Vertex) {
            self.compat.immediate.deferred_materials[index] = Some(value);
            self.compat.immediate.has_deferred_materials = true;
            return;
        }
        let previous = self.compat.lighting.materials[index].map(f32::to_bits);
        if value == previous || self.compat.lighting.tracked().contains(index) {
            return;
        }
        if self.compat.immediate.topology.is_none() {
            self.draw_pending_vertices();
        }
        if let Some(batch) = &mut self.compat.immediate.batch {
            batch.set(slot::MATERIAL + index, value, previous);
        }
        self.compat.lighting.materials[index] = value.map(f32::from_bits);
        self.compat.changes |= Changes::MATERIALS;
    }

    /// Copies the current colour to the properties of the materials that follow it.
    pub(super) fn track_color(&mut self) {
        self.follow_color(self.current(slot::COLOR));
    }

    #[inline(always)]
    fn follow_color(&mut self, color: Vec4) {
        for index in self.compat.lighting.tracked().indices() {
            self.compat.lighting.materials[index] = color;
            self.compat.changes |= Changes::MATERIALS;
        }
    }

    #[inline]
    pub fn current(&self, slot: usize) -> Vec4 {
        self.vertex.constants[slot].bits().map(f32::from_bits)
    }

    pub(super) fn execute_begin(&mut self, topology: Topology) -> Result {
        ensure!(self.compat.immediate.topology.is_none(), INVALID_OPERATION, "glBegin has not met its glEnd");
        self.check_assembly_programs()?;
        if self.program.is_some() || self.shading.is_pending() {
            self.translate_without_arrays()?;
            self.check_topology(topology)?;
        }
        self.compat.immediate.batch.get_or_insert_default();
        self.compat.immediate.topology = Some(topology);
        self.gate.insert(Gate::INSIDE_PRIMITIVE);
        Ok(())
    }

    pub(super) fn execute_end(&mut self) -> Result {
        let immediate = &mut self.compat.immediate;
        let (Some(topology), Some(batch)) = (immediate.topology.take(), &mut immediate.batch) else {
            return Err(error!(INVALID_OPERATION, "glEnd follows no glBegin"));
        };
        batch.end_run(topology);
        self.gate.remove(Gate::INSIDE_PRIMITIVE);
        self.gate.insert(Gate::PENDING_VERTICES);
        let is_full = batch.len() >= BATCH_VERTICES;
        if take(&mut immediate.has_deferred_materials) {
            for (index, value) in take(&mut immediate.deferred_materials).into_iter().enumerate() {
                value.into_iter().for_each(|value| self.execute_material(index, value));
            }
        }
        if is_full { self.flush_vertices() } else { Ok(()) }
    }

    pub(super) fn execute_restart(&mut self) -> Result {
        let topology = self.compat.immediate.topology;
        self.execute_end()?;
        topology.map_or(Ok(()), |topology| self.execute_begin(topology))
    }

    /// Draws the waiting vertices. Those of a primitive that is still open wait for its `glEnd`.
    pub fn flush_vertices(&mut self) -> Result {
        let immediate = &mut self.compat.immediate;
        let Some(mut batch) = immediate.batch.take_if(|_| immediate.topology.is_none()) else {
            return Ok(());
        };
        self.gate.remove(Gate::PENDING_VERTICES);
        let outcome = self.draw_batch(&batch);
        batch.clear();
        self.compat.immediate.batch = Some(batch);
        outcome
    }

    fn draw_batch(&mut self, batch: &Batch) -> Result {
        let array = |slot| (packed_array(), bytemuck::cast_slice(batch.column(slot)));
        let stream = Stream {
            traits: Traits { varying: batch.varying(), projective: batch.projective() },
            array: &array,
        };
        let runs = batch.runs();
        if runs.len() < 2 || !self.can_merge_primitives() {
            return self.draw_stream(&stream, runs, None);
        }
        if let Some(run) = batch::concatenated(runs) {
            return self.draw_stream(&stream, &[run], None);
        }
        if batch.len() >= LONG_RUN * runs.len() {
            return self.draw_stream(&stream, runs, None);
        }
        let mut indices = Vec::new();
        let runs = merged(runs, |vertex| vertex, &mut indices);
        self.draw_stream(&stream, &runs, Some(IndexSource::Client(bytemuck::cast_slice(&indices))))
    }

    pub(super) fn current_state(&mut self, name: u32) -> Result<Option<Values>> {
        Ok(Some(match name {
            CURRENT_COLOR => color_values(self.current(slot::COLOR)),
            CURRENT_SECONDARY_COLOR => color_values(self.current(slot::SECONDARY_COLOR)),
            CURRENT_NORMAL => Values::of(xyz(self.current(slot::NORMAL)).map(Value::Normalized)),
            CURRENT_TEXTURE_COORDS => {
                Values::of(self.current(slot::TEX_COORD + self.active_coordinate_unit()?))
            }
            CURRENT_FOG_COORD => self.current(slot::FOG_COORD)[0].into(),
            CURRENT_INDEX => self.current(slot::INDEX)[0].into(),
            EDGE_FLAG => (self.current(slot::EDGE_FLAG)[0] != 0.0).into(),
            _ => return Ok(None),
        }))
    }
}
