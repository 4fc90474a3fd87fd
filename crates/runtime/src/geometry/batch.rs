//! Fills the vertex kernel's inputs.

use quadrille_kernels::stages::abi::{BATCH, DrawInputs, VertexInputs};

use super::vertex_cache::Vertices;
use super::{Slice, Sources};
use crate::command::{Array, Held, RecordedDraw, Sequence, Stream};

/// `count` lanes from `first`, where all of a slice's `vertices` follow each other for each instance.
pub(super) struct Batch<'a> {
    pub sources: &'a Sources<'a>,
    pub draw: &'a RecordedDraw,
    pub slice: &'a Slice,
    pub vertices: Vertices<'a>,
    pub first: usize,
    pub count: usize,
}

impl Batch<'_> {
    pub fn fetch(&self, inputs: &mut VertexInputs) {
        let pipeline = self.sources.pass.pipeline_of(self.draw.batch);
        let program = &pipeline.program.0;
        let VertexInputs { attributes, vertex_ids, instance_ids, draw } = inputs;
        let base_vertex = match self.draw.sequence {
            Sequence::From(_) => 0,
            Sequence::Indices { base_vertex, .. } => base_vertex,
        };
        *draw = DrawInputs {
            base_vertex,
            base_instance: self.draw.numbers.first_instance,
            id: self.draw.numbers.id,
        };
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
        for (stream, location) in
            self.sources.pass.streams[self.draw.streams.clone()].iter().zip(pipeline.locations())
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
        let Array { stride, fetcher, divisor, .. } = *array;
        let bytes = self.sources.bytes(&array.bytes);
        let mut fetch_mapped = |numbers: &[u32], element: &dyn Fn(u32) -> u32| {
            let mut elements = [0; BATCH];
            elements.iter_mut().zip(numbers).for_each(|(out, &number)| *out = element(number));
            fetcher.fetch(bytes, stride, &elements[..numbers.len()], rows);
        };
        let first = match &array.held {
            &Held::From(first) => first,
            Held::Listed(listed) => {
                let listed = &self.sources.pass.listed_vertices[listed.clone()];
                let mut elements = [u32::MAX; BATCH];
                for (i, element) in elements[..vertices.len()].iter_mut().enumerate() {
                    *element = listed.binary_search(&vertices.get(i)).map_or(u32::MAX, |at| at as u32);
                }
                return fetcher.fetch(bytes, stride, &elements[..vertices.len()], rows);
            }
        };
        let first_instance = self.draw.numbers.first_instance;
        match (divisor, vertices) {
            (0, Vertices::Run { first: vertex, count }) => {
                fetcher.fetch_range(bytes, stride, vertex.wrapping_sub(first), count, rows)
            }
            (0, Vertices::List(list)) if first == 0 => fetcher.fetch(bytes, stride, list, rows),
            (0, Vertices::List(list)) => fetch_mapped(list, &|vertex| vertex.wrapping_sub(first)),
            (1, _) if first_instance == first => fetcher.fetch(bytes, stride, instances, rows),
            _ => {
                fetch_mapped(instances, &|instance| first_instance.saturating_add(instance / divisor) - first)
            }
        }
    }
}
