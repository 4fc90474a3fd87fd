//! Runs the geometry shader on a slice's primitives, and assembles the strips that it emits.

use quadrille_kernels::stages::abi::{GeometryArgs, MAX_EMITTED, MAX_GEOMETRY_LANES};
use quadrille_kernels::stages::stage_stride;
use quadrille_shader::Stage;
use quadrille_shader::hir::GeometryLayout;
use quadrille_types::{ProvokingVertex, Topology};

use super::assemble::{Marks, Shape};
use super::{Slice, Sources, Worker};
use crate::command::PrimitiveState;

/// A worker's lists for geometry shaders.
#[derive(Default)]
pub(super) struct Amplifier {
    /// The vertex shader's outputs.
    inputs: Vec<u32>,
    input_ids: Vec<u32>,
    first_vertices: Vec<u32>,
    vertex_counts: Vec<u32>,
}

/// The places that the vertices emitted for `primitives` may take.
pub(super) fn room_for_vertices(layout: GeometryLayout, primitives: usize) -> usize {
    primitives.next_multiple_of(MAX_GEOMETRY_LANES) * layout.max_vertices as usize
}

impl Worker {
    /// Leaves the emitted vertices and their primitives as [`Worker::shade_slice`] leaves a vertex shader's.
    pub(super) fn amplify(
        &mut self,
        sources: &Sources<'_>,
        slice: &Slice,
        layout: GeometryLayout,
        varyings: &mut [u32],
    ) {
        let draw = sources.draw(slice);
        let pipeline = sources.pass.pipeline_of(draw.batch);
        let program = &pipeline.program.0;
        let Some((kernel, lanes)) = &pipeline.geometry_kernel else { return };
        let Some(kernel) = kernel.get() else { return };

        let mut lists = std::mem::take(&mut self.amplifier);
        let (count, each) = (slice.len(), layout.input.vertices() as usize);
        let padded = count + MAX_GEOMETRY_LANES;
        let words = super::room_for_varyings(count * each, stage_stride(&program.linked, Stage::Vertex));
        lists.inputs.resize(words.max(lists.inputs.len()), 0);
        self.shade_slice(sources, slice, &mut lists.inputs);
        std::mem::swap(&mut lists.input_ids, &mut self.primitive_ids);
        self.corners.resize(padded * each, 0);
        for list in [&mut lists.input_ids, &mut lists.first_vertices, &mut lists.vertex_counts] {
            list.resize(padded, 0);
        }

        let room = room_for_vertices(layout, count);
        assert!(room <= MAX_EMITTED && room * program.varyings.stride() <= varyings.len());
        let reads = &program.reads[Stage::Geometry];
        let mut args = GeometryArgs {
            shader: sources.pass.shader_args(
                pipeline,
                reads,
                draw.uniforms,
                &mut self.blocks,
                sources.control,
            ),
            inputs: lists.inputs.as_ptr(),
            corners: self.corners.as_ptr(),
            primitive_ids: lists.input_ids.as_ptr(),
            count: count as u32,
            output: self.output_args(&pipeline.primitives, 0, varyings),
            first_vertices: lists.first_vertices.as_mut_ptr(),
            vertex_counts: lists.vertex_counts.as_mut_ptr(),
        };
        // SAFETY: the kernel was built for this pipeline's program and textures, which the pass keeps alive.
        // Each corner is a shaded vertex or 0, each list has a step to spare, and the outputs have room for
        // all that the shader can emit.
        unsafe { self.scratch.call(kernel, &mut args) };
        self.shaded = args.count as usize;

        self.corners.clear();
        self.marks.clear();
        self.primitive_ids.clear();
        let flags = &program.linked.flags;
        for i in 0..count {
            let (first, emitted) = (lists.first_vertices[i], lists.vertex_counts[i]);
            self.assemble_emitted(&pipeline.primitives, layout.output.topology(), emitted, |k| {
                first + k * lanes
            });
            if flags.uses_primitive_id {
                let each = pipeline.primitives.kind.vertices();
                let provoking =
                    if pipeline.primitives.provoking == ProvokingVertex::First { 0 } else { each - 1 };
                let new = self.corners[self.primitive_ids.len() * each..].chunks_exact(each);
                self.primitive_ids.extend(new.map(|corners| match flags.writes_primitive_id {
                    true => self.positions.primitive_id[corners[provoking] as usize],
                    false => lists.input_ids[i],
                }));
            }
        }
        self.amplifier = lists;
    }

    /// Appends the primitives of one invocation, whose `count` vertices are at `place(k)`.
    fn assemble_emitted(
        &mut self,
        state: &PrimitiveState,
        topology: Topology,
        count: u32,
        place: impl Fn(u32) -> u32,
    ) {
        let shape = Shape { topology, provoking: state.provoking, with_adjacency: false };
        let starts = (1..count).filter(|&k| self.positions.starts_strip[place(k) as usize] != 0);
        let mut start = 0;
        for end in starts.chain([count]) {
            let primitives = 0..topology.primitive_count(end - start);
            shape.assemble(end - start, primitives.clone(), |k| place(start + k), &mut self.corners);
            if super::needs_marks(state) {
                self.marks.extend(primitives.map(|i| Marks::new(topology, end - start, i, state.provoking)));
            }
            start = end;
        }
    }
}
