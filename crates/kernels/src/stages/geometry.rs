//! The geometry kernel: runs a geometry shader with one invocation for one primitive in each lane.
//!
//! Emitted vertices wait in scratch, in a row of lanes for each vertex and word. When the shader has ended they
//! leave a row at a time, as those of the vertex kernel do, so that code is written once however often the
//! shader emits.

use quadrille_ir::{Bool, Builder, I32, Memory, Ptr};
use quadrille_shader::hir::{BuiltinVariable, GeometryLayout};
use quadrille_shader::{Program, Stage};

use super::abi::{GeometryArgs, Positions, STARTS_STRIP, STREAM_SHIFT};
use super::access::{bindings, field, fixed, for_each_step, lane_index};
use super::output::Vertices;
use super::{VaryingLayout, VertexKey, VertexWord, stage_stride};
use crate::lower::{self, EmittedVertex, Input, Limits, LowerError};

pub fn build(b: &Builder, program: &Program, key: &VertexKey, limits: Limits) -> Result<(), LowerError> {
    let Some(layout) = program.geometry() else { return Ok(()) };
    let args = b.args();
    let bindings = bindings(field!(args, GeometryArgs, shader), &key.samplers, limits);
    let emitted = Emitted::new(b, program, layout);
    let (used, mut result) = (b.var(0), Ok(()));
    for_each_step(field!(args, GeometryArgs, count).load(Memory::Changing), |first, live| {
        let input = |input| read(args, first, program, layout, input);
        let emit = |vertex: &EmittedVertex<'_>| b.scoped(|| emitted.add(vertex));
        result = lower::lower_geometry(b, program, &bindings, live, &input, &emit).map(|count| {
            let count = live.select::<I32>(count, 0);
            let entry = |list| fixed::<Ptr>(list) + (first << 2);
            entry(field!(args, GeometryArgs, first_vertices)).store_lanes(used.get() + lane_index(b), None);
            entry(field!(args, GeometryArgs, vertex_counts)).store_lanes(count, None);
            let index = b.var(0);
            b.repeat(|| {
                let live = count.gt(index.get());
                b.keep_going(live.any());
                let (words, emission) = emitted.row(index.get());
                let args = field!(args, GeometryArgs, output);
                let word = &|word| emitted.load(words, word);
                let vertices = Vertices { program, key: key.output, args, first: used.get(), live, word };
                vertices.store();
                let emission = emission.load_lanes::<I32>(Memory::Changing);
                field!(vertices.rows(), Positions, emission).store_lanes(emission, None);
                index.set(index.get() + 1);
                used.set(used.get() + b.lanes() as i32);
            });
        });
    });
    field!(args, GeometryArgs, count).store(used.get());
    result
}

fn read<'b>(
    args: Ptr<'b>,
    first: I32<'b>,
    program: &Program,
    layout: GeometryLayout,
    input: Input,
) -> I32<'b> {
    let b = args.builder();
    let listed = |list| (fixed::<Ptr>(list) + (first << 2)).load_lanes(Memory::Fixed);
    match input {
        Input::VertexSlot { vertex, slot } => {
            let corners = fixed::<Ptr>(field!(args, GeometryArgs, corners)) + 4 * vertex;
            let offsets = (first + lane_index(b)) * (4 * layout.input.vertices() as i32);
            let corner: I32 = corners.gather(offsets, Memory::Fixed);
            let inputs = fixed::<Ptr>(field!(args, GeometryArgs, inputs)) + slot / 4 * 16;
            let stride = program
                .stage_before(Stage::Geometry)
                .map_or(0, |before| 4 * stage_stride(program, before) as i32);
            inputs.gather_words::<I32, 4>(corner * stride, Memory::Fixed)[slot as usize % 4]
        }
        Input::PrimitiveId => listed(field!(args, GeometryArgs, primitive_ids)),
        Input::Builtin(BuiltinVariable::InvocationId, _) if layout.invocations > 1 => {
            listed(field!(args, GeometryArgs, invocation_ids))
        }
        _ => b.i32(0),
    }
}

/// The vertices that one step has emitted.
struct Emitted<'b> {
    /// Those that anything after the shader may read.
    words: Vec<VertexWord>,
    rows: Ptr<'b>,
    /// Scratch for reading one lane's index.
    indices: Ptr<'b>,
}

impl<'b> Emitted<'b> {
    fn new(b: &'b Builder, program: &Program, layout: GeometryLayout) -> Self {
        let mut words = VaryingLayout::new(program).words().to_vec();
        for word in VertexWord::built_in(program) {
            if !words.contains(&word) {
                words.push(word);
            }
        }
        let rows = b.scratch(layout.max_vertices.max(1) * (words.len() as u32 + 1) * 4 * b.lanes());
        Emitted { words, rows, indices: b.scratch(4 * b.lanes()) }
    }

    fn row_bytes(&self) -> usize {
        4 * self.rows.builder().lanes() as usize
    }

    /// The rows of the words of each lane's vertex `index`, and the row for [`Positions::emission`].
    fn row(&self, index: I32<'b>) -> (Ptr<'b>, Ptr<'b>) {
        let emission = self.rows + index * ((self.words.len() + 1) * self.row_bytes()) as i32;
        (emission + self.row_bytes(), emission)
    }

    fn load(&self, rows: Ptr<'b>, word: VertexWord) -> I32<'b> {
        let row = self.words.iter().position(|&kept| kept == word);
        row.map_or(rows.builder().i32(0), |row| (rows + row * self.row_bytes()).load_lanes(Memory::Changing))
    }

    /// Lanes nearly always agree on the index, so each distinct one is stored with masks, not scattered.
    fn add(&self, vertex: &EmittedVertex<'b>) {
        let b = self.rows.builder();
        if vertex.index.as_const().is_some() {
            return b.when(vertex.lanes.any(), || self.store(vertex, vertex.index, vertex.lanes));
        }
        self.indices.store_lanes(vertex.index, None);
        let left = b.var(vertex.lanes);
        b.repeat(|| {
            b.keep_going(left.get().any());
            let lane = left.get().mask_bits(0).trailing_zeros();
            let index: I32 = (self.indices + (lane << 2)).load(Memory::Changing);
            let lanes = left.get() & vertex.index.eq(index);
            self.store(vertex, index, lanes);
            left.set(left.get().and_not(lanes));
        });
    }

    fn store(&self, vertex: &EmittedVertex<'b>, index: I32<'b>, lanes: Bool<'b>) {
        let ((words, emission), stream) = (self.row(index), i32::from(vertex.stream) << STREAM_SHIFT);
        emission.store_lanes(
            vertex.starts_strip.select::<I32>(stream | STARTS_STRIP as i32, stream),
            Some(lanes),
        );
        for (row, word) in self.words.iter().enumerate() {
            (words + row * self.row_bytes()).store_lanes(word.of(&vertex.outputs), Some(lanes));
        }
    }
}
