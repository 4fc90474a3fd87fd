//! Assembles a segment's primitives, and fetches and shades their vertices.

use quadrille_kernels::stages::abi::{BATCH, MAX_LANES, MAX_VERTICES, VertexArgs, VertexInputs};
use quadrille_shader::Stage;

use super::vertex_cache::Vertices;
use super::{Slice, Sources, Worker};
use crate::command::indices::{IndexSlice, assemble, is_list};
use crate::command::{Array, RecordedDraw, Sequence, Stream};

impl Worker {
    /// Fills `positions`, `corners` and the start of `varyings`.
    pub(super) fn shade_segment(&mut self, sources: &Sources<'_>, segment: &[Slice], varyings: &mut [u32]) {
        self.shaded = 0;
        self.corners.clear();
        self.primitive_ids.clear();
        for slice in segment {
            self.shade_slice(sources, slice, varyings);
        }
        self.vertices += self.shaded as u64;
    }

    fn shade_slice(&mut self, sources: &Sources<'_>, slice: &Slice, varyings: &mut [u32]) {
        let draw = sources.draw(slice);
        let pipeline = sources.pass.pipeline_of(draw.batch);
        let program = &pipeline.program.0;
        let Some(kernel) = pipeline.vertex_kernel.get() else { return };

        let start = self.corners.len();
        list_corners(sources, draw, slice, &mut self.corners);
        let corners = self.corners.len() - start;
        let longest_run = match draw.sequence {
            Sequence::From(_) if draw.topology != quadrille_types::Topology::TriangleFan => corners,
            // A vertex that no index names must not be able to exhaust the loop budget.
            _ if program.costs[Stage::Vertex].has_loops => 0,
            _ => (corners / 3 + 16).min(corners),
        };
        let vertices =
            self.vertex_cache.renumber(&mut self.corners[start..], self.shaded as u32, longest_run);
        for _ in 1..slice.instances.len() {
            let next = self.corners.len();
            self.corners.extend_from_within(next - corners..);
            self.corners[next..].iter_mut().for_each(|corner| *corner += vertices.len() as u32);
        }
        if program.linked.flags.uses_primitive_id {
            self.primitive_ids.extend(slice.instances.clone().flat_map(|_| slice.primitives.clone()));
        }

        let (total, stride) = (vertices.len() * slice.instances.len(), program.varyings.stride());
        assert!(
            self.shaded + total <= MAX_VERTICES
                && (self.shaded + total + MAX_LANES) * stride <= varyings.len()
        );
        let shader = sources.pass.shader_args(
            pipeline,
            &program.reads[Stage::Vertex],
            draw.uniforms,
            &mut self.blocks,
            sources.control,
        );
        for first in (0..total).step_by(BATCH) {
            let count = BATCH.min(total - first);
            Batch { sources, draw, slice, vertices, first, count }.fetch(&mut self.inputs);
            let mut args = VertexArgs {
                shader,
                inputs: &*self.inputs,
                count: count as u32,
                first: self.shaded as u32,
                positions: &mut *self.positions,
                varyings: varyings[self.shaded * stride..].as_mut_ptr(),
                viewport: pipeline.viewport,
            };
            // SAFETY: the kernel was built for this pipeline's program and textures, which the pass
            // keeps alive and locked. The assertion above leaves room for a last, whole step.
            unsafe { self.scratch.call(kernel, &mut args) };
            self.shaded += count;
        }
    }
}

/// Appends the vertex of each corner of one instance of the slice.
fn list_corners(sources: &Sources<'_>, draw: &RecordedDraw, slice: &Slice, out: &mut Vec<u32>) {
    let primitives = slice.primitives.clone();
    match &draw.sequence {
        Sequence::From(first) => assemble(draw.topology, draw.vertices, primitives, |i| first + i, out),
        Sequence::Indices(bytes, index_type) => {
            let indices = IndexSlice { bytes: sources.bytes(bytes), index_type: *index_type };
            if is_list(draw.topology) {
                let corners = quadrille_types::Primitive::from(draw.topology).vertices();
                indices.extend(primitives.start as usize * corners..primitives.end as usize * corners, out);
            } else {
                assemble(draw.topology, draw.vertices, primitives, |i| indices.get(i), out);
            }
        }
    }
}

/// `count` lanes from `first`, where all of a slice's `vertices` follow each other for each instance.
struct Batch<'a> {
    sources: &'a Sources<'a>,
    draw: &'a RecordedDraw,
    slice: &'a Slice,
    vertices: Vertices<'a>,
    first: usize,
    count: usize,
}

impl Batch<'_> {
    fn fetch(&self, inputs: &mut VertexInputs) {
        let program = &self.sources.pass.pipeline_of(self.draw.batch).program.0;
        let VertexInputs { attributes, vertex_ids, instance_ids } = inputs;
        let (vertex_ids, instance_ids) = (&mut vertex_ids[..self.count], &mut instance_ids[..self.count]);
        let (mut instance, mut vertex) = (self.slice.instances.start, self.first);
        if self.slice.instances.len() > 1 {
            (instance, vertex) =
                (instance + (vertex / self.vertices.len()) as u32, vertex % self.vertices.len());
        }
        instance_ids.fill(instance);
        let vertices = if vertex + self.count <= self.vertices.len() {
            let part = self.vertices.part(vertex..vertex + self.count);
            if program.linked.flags.uses_vertex_id {
                vertex_ids.iter_mut().enumerate().for_each(|(i, id)| *id = part.get(i));
            }
            part
        } else {
            for ids in vertex_ids.iter_mut().zip(&mut *instance_ids) {
                (*ids.0, *ids.1) = (self.vertices.get(vertex), instance);
                (instance, vertex) = if vertex + 1 == self.vertices.len() {
                    (instance + 1, 0)
                } else {
                    (instance, vertex + 1)
                };
            }
            Vertices::List(vertex_ids)
        };
        for (stream, &location) in
            self.sources.pass.streams[self.draw.streams.clone()].iter().zip(&program.locations)
        {
            let rows = &mut attributes[location];
            match stream {
                Stream::Constant(words) => {
                    rows.iter_mut().zip(words).for_each(|(row, &word)| row[..self.count].fill(word))
                }
                Stream::Array(array) => self.fetch_array(array, vertices, instance_ids, rows),
            }
        }
    }

    fn fetch_array(
        &self,
        array: &Array,
        vertices: Vertices<'_>,
        instances: &[u32],
        rows: &mut [[u32; BATCH]; 4],
    ) {
        let Array { first, stride, fetcher, divisor, .. } = *array;
        let bytes = self.sources.bytes(&array.bytes);
        let mut fetch_mapped = |numbers: &[u32], element: &dyn Fn(u32) -> u32| {
            let mut elements = [0; BATCH];
            elements.iter_mut().zip(numbers).for_each(|(out, &number)| *out = element(number));
            fetcher.fetch(bytes, stride, &elements[..numbers.len()], rows);
        };
        match (divisor, vertices) {
            (0, Vertices::Run { first: vertex, count }) => {
                fetcher.fetch_range(bytes, stride, vertex.wrapping_sub(first), count, rows)
            }
            (0, Vertices::List(list)) if first == 0 => fetcher.fetch(bytes, stride, list, rows),
            (0, Vertices::List(list)) => fetch_mapped(list, &|vertex| vertex.wrapping_sub(first)),
            (1, _) => fetcher.fetch(bytes, stride, instances, rows),
            _ => fetch_mapped(instances, &|instance| instance / divisor),
        }
    }
}
