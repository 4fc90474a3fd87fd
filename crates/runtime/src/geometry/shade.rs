//! Fetches and shades the vertices of a segment's primitives.

use quadrille_kernels::stages::abi::{BATCH, MAX_VERTICES, OutputArgs, VertexArgs};
use quadrille_shader::Stage;
use quadrille_types::Topology;

use super::assemble::{Assembler, Marks};
use super::batch::Batch;
use super::{Slice, Sources, Worker, needs_marks, room_for_varyings};
use crate::command::{PrimitiveState, Sequence, Shortcuts};

impl Worker {
    /// Runs the stages that process vertices. Fills `positions`, the start of `varyings`, and the lists of primitives.
    pub(super) fn shade_segment(&mut self, sources: &Sources<'_>, segment: &[Slice], varyings: &mut [u32]) {
        self.begin_segment();
        let geometry = sources.pipeline(&segment[0]).program.linked().geometry();
        for slice in segment {
            match geometry {
                Some(layout) => self.amplify(sources, slice, layout, varyings),
                None => self.shade_or_evaluate(sources, slice, varyings),
            }
        }
    }

    pub(super) fn begin_segment(&mut self) {
        self.shaded = 0;
        self.corners.clear();
        self.other_streams.iter_mut().for_each(Vec::clear);
        self.marks.clear();
        self.primitive_ids.clear();
    }

    /// Appends the slice's primitives as they are before any geometry shader.
    pub(super) fn shade_or_evaluate(&mut self, sources: &Sources<'_>, slice: &Slice, varyings: &mut [u32]) {
        match &sources.draw(slice).patches {
            Some(patches) => self.evaluate_slice(sources, slice, patches, varyings),
            None => self.shade_slice(sources, slice, varyings),
        }
    }

    /// Appends the slice's primitives, and runs the vertex shader for them.
    pub(super) fn shade_slice(&mut self, sources: &Sources<'_>, slice: &Slice, varyings: &mut [u32]) {
        let (draw, pipeline) = (sources.draw(slice), sources.pipeline(slice));
        let (program, state) = (&pipeline.program.0, &pipeline.primitives);
        let Some(kernel) = pipeline.vertex_kernel.get() else { return };
        let is_last = program.linked.last_vertex_stage() == Stage::Vertex;

        let assembler = Assembler::new(sources, slice, state.provoking);
        let (start, first_mark) = (self.corners.len(), self.marks.len());
        assembler.corners(!is_last, &mut self.corners);
        let corners = self.corners.len() - start;
        let has_gaps = matches!(draw.topology, Topology::TriangleFan | Topology::Polygon)
            || draw.topology.has_adjacency();
        let longest_run = match draw.sequence {
            Sequence::From(_) if !has_gaps => corners,
            _ if program.shortcuts.contains(Shortcuts::SHADE_UNNAMED_VERTICES) => {
                (corners / 3 + 16).min(corners)
            }
            _ => 0,
        };
        let mut cache = std::mem::take(&mut self.vertex_cache);
        let vertices = cache.renumber(&mut self.corners[start..], self.shaded as u32, longest_run);
        for _ in 1..slice.instances.len() {
            let next = self.corners.len();
            self.corners.extend_from_within(next - corners..);
            self.corners[next..].iter_mut().for_each(|corner| *corner += vertices.len() as u32);
        }
        if program.linked.flags.uses_primitive_id || !is_last {
            slice.instances.clone().for_each(|_| assembler.primitive_ids(&mut self.primitive_ids));
        }
        if needs_marks(state) && is_last {
            slice.instances.clone().for_each(|_| assembler.marks(&mut self.marks));
        }

        let total = vertices.len() * slice.instances.len();
        let stride = program.stride_after(Stage::Vertex);
        assert!(
            self.shaded + total <= MAX_VERTICES
                && room_for_varyings(self.shaded + total, stride) <= varyings.len()
        );
        let reads = &program.reads[Stage::Vertex];
        let shader =
            sources.pass.shader_args(pipeline, reads, draw.uniforms, &mut self.blocks, sources.control);
        let edge_flags = state.edge_flags.filter(|_| draw.topology.has_edge_flags());
        for first in (0..total).step_by(BATCH) {
            let count = BATCH.min(total - first);
            Batch { sources, draw, slice, vertices, first, count }.fetch(&mut self.inputs);
            if let Some(location) = edge_flags {
                self.edge_flags.resize(self.shaded, true);
                let flags = &self.inputs.attributes[location][0][..count];
                self.edge_flags.extend(flags.iter().map(|&flag| f32::from_bits(flag) != 0.0));
            }
            let output = self.output_args(state, self.shaded, &mut varyings[self.shaded * stride..]);
            let mut args = VertexArgs { shader, inputs: &*self.inputs, count: count as u32, output };
            // SAFETY: the kernel was built for this pipeline's program and textures, which the pass
            // keeps alive and locked. The assertion above leaves room for a last, whole step.
            unsafe { self.scratch.call(kernel, &mut args) };
            self.shaded += count;
        }
        self.vertices += total as u64;
        self.vertex_cache = cache;
        if edge_flags.is_some() {
            for (marks, corners) in
                self.marks[first_mark..].iter_mut().zip(self.corners[start..].as_chunks::<3>().0)
            {
                let hidden = (0..3).filter(|&edge| !self.edge_flags[corners[edge] as usize]);
                hidden.for_each(|edge| marks.remove(Marks::from_bits_retain(1 << edge)));
            }
        }
    }

    /// For vertices from `first` on, whose varyings go to the start of `varyings`.
    pub(super) fn output_args(
        &mut self,
        state: &PrimitiveState,
        first: usize,
        varyings: &mut [u32],
    ) -> OutputArgs {
        OutputArgs {
            first: first as u32,
            positions: &mut *self.positions,
            varyings: varyings.as_mut_ptr(),
            viewport: state.view.transform,
            viewports: state.views.as_ref().map_or(std::ptr::null(), |views| &views.transforms),
            clip_planes: state.clip_planes.as_deref().map_or(std::ptr::null(), std::ptr::from_ref),
        }
    }
}
