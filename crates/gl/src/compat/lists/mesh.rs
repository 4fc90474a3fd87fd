//! A list's primitives, compiled once into a buffer of distinct vertices and their indices.
//!
//! Whatever cannot be known until the list is called stays a sequence of immediate-mode commands: a primitive
//! that the list does not both begin and end, one with no vertex or with other commands inside it, and one that first gives an
//! attribute after its first vertex.

use std::collections::VecDeque;

use quadrille_glsl::Stage;
use quadrille_runtime::{AttributeArray, Buffer, IndexSource, Queue};
use rustc_hash::FxHashMap;

use super::Command;
use crate::compat::bits;
use crate::compat::immediate::{Batch, Bits, Run, Stream, Traits, float_format, merged, slot};
use crate::dispatch::Gate;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::vertex::Constant;
use crate::state::Gl;
use quadrille_runtime::Grow;

/// A mesh with this many takes no more primitives, which bounds the memory that compiling it needs.
const MESH_VERTICES: usize = 1 << 20;

pub struct Mesh {
    /// The vertices, then the indices.
    buffer: Buffer,
    traits: Traits,
    /// By slot: the first word in a vertex, and the number of words.
    layout: [(u8, u8); slot::COUNT],
    stride: usize,
    indices_offset: usize,
    /// One for each `glBegin`.
    runs: Box<[Run]>,
    /// The same, for when nothing can tell the difference.
    merged: Box<[Run]>,
    /// The last value of each slot that the primitives set. Those that are not varying hold throughout.
    values: Box<[(usize, Constant)]>,
}

/// What the commands from a `glBegin` to its `glEnd` set.
struct Survey {
    commands: usize,
    /// The slots that are set before the first vertex.
    early: u64,
    late: u64,
}

fn survey<'a>(after_begin: impl Iterator<Item = &'a Command>) -> Option<Survey> {
    let (mut early, mut late, mut has_vertex) = (0, 0, false);
    for (index, command) in after_begin.enumerate() {
        match *command {
            Command::End if has_vertex => return Some(Survey { commands: index + 1, early, late }),
            Command::Attribute(slot, _) if usize::from(slot) == slot::POSITION => has_vertex = true,
            Command::Attribute(slot, _) if has_vertex => late |= 1 << slot,
            Command::Attribute(slot, _) => early |= 1 << slot,
            _ => break,
        }
    }
    None
}

struct Compiler<'a> {
    queue: &'a mut Queue,
    compiled: Vec<Command>,
    batch: Box<Batch>,
    /// The slots that were set since the last command of another kind, and their values.
    known: u64,
    values: [Constant; slot::COUNT],
}

/// Replaces the commands of whole primitives with meshes.
pub fn compile(commands: Vec<Command>, queue: &mut Queue) -> Result<Vec<Command>> {
    let values = [Constant::Float([0.0; 4]); slot::COUNT];
    let mut compiler = Compiler { queue, compiled: Vec::new(), batch: Box::default(), known: 0, values };
    let mut commands = VecDeque::from(commands);
    while let Some(command) = commands.pop_front() {
        let whole = match command {
            Command::Begin(topology) => survey(commands.iter()).map(|survey| (topology, survey)),
            _ => None,
        };
        match (command, whole) {
            (_, Some((topology, Survey { commands: count, early, late })))
                if late & !(compiler.known | early) == 0 =>
            {
                compiler.make_room_for(early)?;
                for command in commands.drain(..count) {
                    if let Command::Attribute(slot, value) = command {
                        compiler.attribute(slot.into(), value);
                    }
                }
                compiler.batch.end_run(topology);
            }
            (Command::Attribute(slot, value), _) if (1..slot::MATERIAL).contains(&slot.into()) => {
                compiler.make_room_for(1 << slot)?;
                compiler.attribute(slot.into(), value);
            }
            (command, _) => {
                compiler.finish_mesh()?;
                compiler.known = 0;
                compiler.compiled.add(command);
            }
        }
    }
    compiler.finish_mesh()?;
    Ok(compiler.compiled)
}

/// How many leading components differ from those that a fetch fills in.
fn components(column: &[Bits]) -> u8 {
    let filled = [0, 0, 0, 1f32.to_bits()];
    (1..4).rfind(|&component| column.iter().any(|bits| bits[component] != filled[component])).unwrap_or(0)
        as u8
        + 1
}

impl Compiler<'_> {
    /// Starts another mesh if the vertices so far take one of `slots` from the list's caller.
    fn make_room_for(&mut self, slots: u64) -> Result {
        let inherits = self.batch.len() > 0 && slots & !self.known != 0;
        if inherits || self.batch.len() >= MESH_VERTICES { self.finish_mesh() } else { Ok(()) }
    }

    fn attribute(&mut self, slot: usize, value: Constant) {
        if slot == slot::POSITION {
            return self.batch.push(value.bits());
        }
        self.batch.set(slot, value.bits(), self.values[slot].bits());
        self.values[slot] = value;
        self.known |= 1 << slot;
    }

    fn finish_mesh(&mut self) -> Result {
        let values = bits(self.known).map(|slot| (slot, self.values[slot]));
        if self.batch.runs().is_empty() {
            self.compiled.add_all(values.map(|(slot, value)| Command::Attribute(slot as u8, value)));
        } else {
            self.compiled.add(Command::Mesh(Box::new(Mesh::new(&self.batch, values.collect(), self.queue)?)));
        }
        self.batch.clear();
        Ok(())
    }
}

impl Mesh {
    fn new(batch: &Batch, values: Box<[(usize, Constant)]>, queue: &mut Queue) -> Result<Self> {
        let (mut layout, mut words) = ([(0, 0); slot::COUNT], 0);
        for slot in bits(batch.varying()) {
            layout[slot] = (words, components(batch.column(slot)));
            words += layout[slot].1;
        }
        let mut rows = Vec::new();
        rows.make_room(batch.len() * usize::from(words));
        for vertex in 0..batch.len() {
            for slot in bits(batch.varying()) {
                rows.extend_from_slice(&batch.column(slot)[vertex][..layout[slot].1.into()]);
            }
        }

        let (mut contents, mut numbers) = (Vec::new(), FxHashMap::default());
        contents.make_room(rows.len());
        numbers.try_reserve(batch.len()).map_err(|error| error!(OUT_OF_MEMORY, "{error}"))?;
        let number = |row| {
            let next = numbers.len() as u32;
            *numbers.entry(row).or_insert_with(|| {
                contents.extend_from_slice(row);
                next
            })
        };
        let (mut sequence, mut indices) = (Vec::new(), Vec::new());
        sequence.add_all(rows.chunks_exact(words.into()).map(number));
        indices.add_all(sequence.iter().copied());
        let merged = merged(batch.runs(), |vertex| sequence[vertex as usize], &mut indices).into();

        let indices_offset = size_of_val(&contents[..]);
        contents.add_all(indices);
        let bytes = bytemuck::cast_slice(&contents);
        Ok(Self {
            buffer: queue.replace_buffer(None, bytes.len(), Some(bytes))?,
            traits: Traits { varying: batch.varying(), projective: batch.projective() },
            layout,
            stride: size_of::<u32>() * usize::from(words),
            indices_offset,
            runs: batch.runs().into(),
            merged,
            values,
        })
    }
}

impl Gl {
    pub(super) fn draw_mesh(&mut self, mesh: &Mesh) -> Result {
        ensure!(
            !self.gate.contains(Gate::INSIDE_PRIMITIVE),
            INVALID_OPERATION,
            "glBegin has not met its glEnd"
        );
        self.draw_pending_vertices();
        // A user's vertex shader takes the materials from before the primitives.
        let is_early = |&(slot, _): &(usize, Constant)| slot < slot::MATERIAL;
        let early = if self.is_fixed(Stage::Vertex) {
            mesh.values.len()
        } else {
            mesh.values.partition_point(is_early)
        };
        let (before, after) = mesh.values.split_at(early);
        before.iter().try_for_each(|&(slot, value)| self.execute_attribute(slot, value))?;
        let array = |slot: usize| {
            let (word, size) = mesh.layout[slot];
            let (buffer, offset) = (Some(mesh.buffer.clone()), size_of::<u32>() * usize::from(word));
            (
                AttributeArray {
                    buffer,
                    offset,
                    stride: mesh.stride,
                    format: float_format(size),
                    divisor: 0,
                },
                &[][..],
            )
        };
        let runs = if self.can_merge_primitives() { &mesh.merged } else { &mesh.runs };
        let indices = IndexSource::Buffer(&mesh.buffer, mesh.indices_offset);
        self.draw_stream(&Stream { traits: mesh.traits, array: &array }, runs, Some(indices))?;
        after.iter().try_for_each(|&(slot, value)| self.execute_attribute(slot, value))
    }
}
