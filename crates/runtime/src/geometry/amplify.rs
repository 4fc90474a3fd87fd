//! Runs the geometry shader on a slice's primitives, and assembles the strips that it emits.

use quadrille_kernels::stages::abi::{
    GeometryArgs, MAX_EMITTED, MAX_GEOMETRY_LANES, STARTS_STRIP, STREAM_SHIFT,
};
use quadrille_shader::Stage;
use quadrille_shader::hir::{GeometryLayout, OutputPrimitive};
use quadrille_types::{ProvokingVertex, Topology};

use super::assemble::{Marks, Shape};
use super::{Slice, Sources, Worker};
use crate::command::PrimitiveState;
use crate::resource::grow::Grow;

/// A worker's lists for geometry shaders. All but `inputs` are by run of the shader.
#[derive(Default)]
pub(super) struct Amplifier {
    /// The outputs of the stage before.
    inputs: Vec<u32>,
    corners: Vec<u32>,
    input_ids: Vec<u32>,
    invocation_ids: Vec<u32>,
    first_vertices: Vec<u32>,
    vertex_counts: Vec<u32>,
}

/// The places that the vertices emitted in so many `runs` may take.
pub(super) fn room_for_vertices(layout: GeometryLayout, runs: usize) -> usize {
    runs.next_multiple_of(MAX_GEOMETRY_LANES) * layout.max_vertices as usize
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

        let (mut lists, count) = (std::mem::take(&mut self.amplifier), slice.len());
        self.list_runs(sources, slice, layout, &mut lists);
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
            corners: lists.corners.as_ptr(),
            primitive_ids: lists.input_ids.as_ptr(),
            invocation_ids: lists.invocation_ids.as_ptr(),
            count: count as u32,
            output: self.output_args(&pipeline.primitives, 0, varyings),
            first_vertices: lists.first_vertices.as_mut_ptr(),
            vertex_counts: lists.vertex_counts.as_mut_ptr(),
        };
        // SAFETY: the kernel was built for this pipeline's program and textures, which the pass keeps alive.
        // Each corner is a shaded vertex or 0, each list has a step to spare, and the outputs have room for
        // all that the shader can emit.
        unsafe { self.scratch.call(kernel, &mut args) };

        self.begin_segment();
        self.shaded = args.count as usize;
        let flags = &program.linked.flags;
        for i in 0..count {
            let (first, emitted) = (lists.first_vertices[i], lists.vertex_counts[i]);
            let place = |k| first + k * lanes;
            match layout.output {
                OutputPrimitive::Points => (0..emitted).for_each(|k| self.add_point(place(k))),
                strips => self.assemble_emitted(&pipeline.primitives, strips.topology(), emitted, place),
            }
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

    /// Runs the stages before, and lists the inputs of each run. The slice counts runs, so it may begin and end
    /// among the invocations for one primitive.
    fn list_runs(
        &mut self,
        sources: &Sources<'_>,
        slice: &Slice,
        layout: GeometryLayout,
        lists: &mut Amplifier,
    ) {
        let (runs, invocations, each) =
            (&slice.primitives, layout.invocations, layout.input.vertices() as usize);
        let primitives = runs.start / invocations..runs.end.div_ceil(invocations);
        let given = Slice { command: slice.command, instances: slice.instances.clone(), primitives };
        let program = &sources.pipeline(slice).program.0;
        let stride =
            program.linked.stage_before(Stage::Geometry).map_or(0, |stage| program.stride_after(stage));
        lists
            .inputs
            .set_length(super::room_for_varyings(given.len() * each, stride).max(lists.inputs.len()), 0);
        self.shade_or_evaluate(sources, &given, &mut lists.inputs);
        if invocations == 1 {
            std::mem::swap(&mut lists.corners, &mut self.corners);
            std::mem::swap(&mut lists.input_ids, &mut self.primitive_ids);
        } else {
            lists.corners.clear();
            lists.input_ids.clear();
            lists.invocation_ids.clear();
            for run in (runs.start % invocations..).take(slice.len()) {
                let primitive = (run / invocations) as usize;
                lists.corners.extend(self.corners[primitive * each..][..each].iter().copied());
                lists.input_ids.push(self.primitive_ids[primitive]);
                lists.invocation_ids.push(run % invocations);
            }
        }
        let padded = slice.len() + MAX_GEOMETRY_LANES;
        lists.corners.resize(padded * each, 0);
        for list in [
            &mut lists.input_ids,
            &mut lists.invocation_ids,
            &mut lists.first_vertices,
            &mut lists.vertex_counts,
        ] {
            list.resize(padded, 0);
        }
    }

    /// Only points can go to a stream other than the first.
    fn add_point(&mut self, vertex: u32) {
        match self.positions.emission[vertex as usize] >> STREAM_SHIFT {
            0 => self.corners.push(vertex),
            stream => self.other_streams[stream as usize - 1].push(vertex),
        }
    }

    /// Appends the primitives of one run, whose `count` vertices are at `place(k)`.
    fn assemble_emitted(
        &mut self,
        state: &PrimitiveState,
        topology: Topology,
        count: u32,
        place: impl Fn(u32) -> u32,
    ) {
        let shape = Shape { topology, provoking: state.provoking, with_adjacency: false };
        let starts = (1..count).filter(|&k| self.positions.emission[place(k) as usize] & STARTS_STRIP != 0);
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
