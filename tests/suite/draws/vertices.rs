//! Arbitrary vertex input, and the scalar reference for which vertices a draw has and what they read.

use quadrille_runtime::{Attribute, AttributeArray, Buffer, Draw, Elements, IndexSource, Indices, Queue};
use quadrille_types::{Conversion, IndexType, Topology, VertexFormat};

use super::choices::Choices;
use super::decode::{COMPONENTS, element};

/// The shaders read floats from the first two locations, and integers from the others.
pub const LOCATIONS: usize = 4;

const TOPOLOGIES: [Topology; 10] = {
    use Topology::*;
    [Triangles, Triangles, Triangles, TriangleStrip, TriangleFan, Points, Points, Lines, LineStrip, LineLoop]
};

/// Bytes, both in a buffer and in client memory.
pub struct Store {
    bytes: Vec<u8>,
    buffer: Buffer,
}

impl Store {
    pub fn new(queue: &mut Queue, bytes: Vec<u8>) -> Store {
        let buffer = queue.device().buffer(bytes.len()).unwrap();
        queue.write_buffer(&buffer, 0..bytes.len(), |out| out.copy_from_slice(&bytes)).unwrap();
        Store { bytes, buffer }
    }

    pub fn arbitrary(queue: &mut Queue, choices: &mut Choices<'_>) -> Store {
        let most = choices.pick(&[4096, 4096, 300, 20, 65536]);
        let length = choices.below(most) as usize;
        Store::new(queue, choices.noise().flat_map(u32::to_le_bytes).take(length).collect())
    }

    /// Changes some bytes, which draws that are recorded already must not see.
    pub fn rewrite(&mut self, queue: &mut Queue, choices: &mut Choices<'_>) {
        let start = (choices.below(64) as usize).min(self.bytes.len());
        let range = start..self.bytes.len().min(start + choices.below(1024) as usize);
        let part = &mut self.bytes[range.clone()];
        part.iter_mut().zip(choices.noise()).for_each(|(byte, word)| *byte = word as u8);
        queue.write_buffer(&self.buffer, range, |out| out.copy_from_slice(part)).unwrap();
    }

    pub fn buffer(&self) -> &Buffer {
        &self.buffer
    }
}

enum Source {
    Constant([u32; 4]),
    Array { store: usize, array: AttributeArray },
}

enum Sequence {
    Range { first: u32, count: u32 },
    Indexed { indices: Vec<u32>, index_type: IndexType, restart: bool, stored: Store, offset: Option<usize> },
}

/// All that decides a draw's vertices.
pub struct Input {
    sources: [Source; LOCATIONS],
    sequence: Sequence,
    pub topology: Topology,
    instances: u32,
}

/// What the vertex shader is given.
#[derive(Clone, Copy)]
pub struct Vertex {
    pub attributes: [[u32; 4]; LOCATIONS],
    pub id: u32,
    pub instance: u32,
}

impl Input {
    /// It has up to about `most` vertices, over all its instances.
    pub fn new(queue: &mut Queue, choices: &mut Choices<'_>, stores: &[Store], most: u32) -> Input {
        let instances = choices.pick(&[1, 1, 1, 1, 1, 1, 2, 3, 7, 100, 300, 0]).min(most);
        let count = choices.size(most / instances.max(1) + 5) - 1;
        Input {
            sources: std::array::from_fn(|location| source(choices, stores, location >= 2)),
            sequence: sequence(queue, choices, count),
            topology: choices.pick(&TOPOLOGIES),
            instances,
        }
    }

    /// Lends `act` a draw like `base`, but with this input.
    pub fn with_draw<T>(&self, stores: &[Store], base: Draw<'_>, act: impl FnOnce(&Draw<'_>) -> T) -> T {
        let attributes = &self.sources.each_ref().map(|source| match source {
            Source::Constant(words) => Attribute::Constant(*words),
            Source::Array { array, .. } => Attribute::Array(array.clone()),
        });
        let client_arrays = &self.sources.each_ref().map(|source| match source {
            Source::Array { store, array } if array.buffer.is_none() => &stores[*store].bytes[..],
            _ => &[],
        });
        let elements = match self.sequence {
            Sequence::Range { first, count } => Elements::Range { first, count },
            Sequence::Indexed { ref indices, index_type, restart, ref stored, offset } => {
                let in_buffer = offset.map(|offset| IndexSource::Buffer(&stored.buffer, offset));
                let source = in_buffer.unwrap_or(IndexSource::Client(&stored.bytes));
                let restart = restart.then_some(index_type.restart_index());
                Elements::Indexed(Indices {
                    source,
                    index_type,
                    count: indices.len() as u32,
                    restart,
                    base_vertex: 0,
                })
            }
        };
        let Input { topology, instances, .. } = *self;
        act(&Draw { attributes, client_arrays, elements, topology, instances, ..base })
    }

    /// The corners of each primitive in the order of drawing, the provoking one last.
    pub fn primitives(&self, stores: &[Store]) -> Vec<Vec<Vertex>> {
        let ids: Vec<Vec<u32>> = match &self.sequence {
            &Sequence::Range { first, count } => {
                assemble(self.topology, &(0..count).map(|i| first + i).collect::<Vec<_>>())
            }
            Sequence::Indexed { indices, index_type, restart, .. } => indices
                .split(|&index| *restart && index == index_type.restart_index())
                .flat_map(|run| assemble(self.topology, run))
                .collect(),
        };
        let vertices =
            |ids: &[u32], instance| ids.iter().map(|&id| self.vertex(stores, id, instance)).collect();
        (0..self.instances).flat_map(|instance| ids.iter().map(move |ids| vertices(ids, instance))).collect()
    }

    fn vertex(&self, stores: &[Store], id: u32, instance: u32) -> Vertex {
        let attributes = self.sources.each_ref().map(|source| match source {
            Source::Constant(words) => *words,
            Source::Array { store, array } => {
                let index = instance.checked_div(array.divisor).unwrap_or(id);
                let start = array.offset as u128 + u128::from(index) * array.stride as u128;
                element(array.format, &stores[*store].bytes, start)
            }
        });
        Vertex { attributes, id, instance }
    }
}

fn source(choices: &mut Choices<'_>, stores: &[Store], is_integer: bool) -> Source {
    if choices.one_in(6) {
        return Source::Constant([(); 4].map(|()| choices.word()));
    }
    let (components, conversion) = match is_integer {
        true => (&COMPONENTS[..8], Conversion::Integer),
        false => (&COMPONENTS[..], choices.pick(&[Conversion::Float, Conversion::Normalized])),
    };
    let format =
        VertexFormat { component: choices.pick(components), size: choices.pick(&[4, 3, 2, 1]), conversion };
    let mut distance = || match choices.below(16) {
        0..4 => 0,
        15 => choices.pick(&[2047, 65536, 1 << 31, u32::MAX as usize, usize::MAX / 2 + 1, usize::MAX]),
        _ => choices.below(40) as usize,
    };
    let (offset, stride) = (distance(), distance());
    let (store, divisor) =
        (choices.below(stores.len() as u32) as usize, choices.pick(&[0, 0, 0, 0, 1, 3, !0]));
    let buffer = (!choices.one_in(3)).then(|| stores[store].buffer.clone());
    Source::Array { store, array: AttributeArray { buffer, offset, stride, format, divisor } }
}

fn sequence(queue: &mut Queue, choices: &mut Choices<'_>, count: u32) -> Sequence {
    let first =
        choices.pick(&[0, 0, 0, 0, 1, 5, 250, 65530, (1 << 31) - 2, u32::MAX - count.saturating_sub(1)]);
    if !choices.one_in(2) {
        return Sequence::Range { first, count };
    }
    let index_type = choices.pick(&[IndexType::U16, IndexType::U8, IndexType::U32]);
    let (greatest, restart) = (index_type.restart_index(), choices.one_in(2));
    // Meshes that advance, indices that jump about, and ones that differ in their high bits alone.
    let (advance, spread) = (choices.below(4), choices.pick(&[3, 15, 255, 0x0fff, 0x0007_8003, u32::MAX]));
    let rarity = choices.pick(&[u32::MAX, 4, 9, 200]);
    let index = |(i, noise): (u32, u32)| match (noise >> 8) % rarity {
        0 => greatest,
        _ => first.wrapping_add(i * advance / 3).wrapping_add(noise & spread) & greatest,
    };
    let indices: Vec<u32> = (0..count).zip(choices.noise()).map(index).collect();
    let offset = (!choices.one_in(3)).then(|| choices.below(8) as usize);
    let mut bytes = vec![0xee; offset.unwrap_or(0)];
    bytes.extend(indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(index_type.bytes())));
    Sequence::Indexed { indices, index_type, restart, stored: Store::new(queue, bytes), offset }
}

/// OpenGL ES 3.0, section 2.7.1.
fn assemble(topology: Topology, ids: &[u32]) -> Vec<Vec<u32>> {
    let separate = |corners| ids.chunks_exact(corners).map(<[u32]>::to_vec).collect();
    let joined = |corners| ids.windows(corners).map(<[u32]>::to_vec);
    let wound = |(index, mut corners): (usize, Vec<u32>)| {
        corners.swap(0, index % 2);
        corners
    };
    match (topology, ids) {
        (Topology::Points, _) => separate(1),
        (Topology::Lines, _) => separate(2),
        (Topology::Triangles, _) => separate(3),
        (Topology::LineStrip, _) => joined(2).collect(),
        (Topology::LineLoop, &[first, .., last]) => joined(2).chain([vec![last, first]]).collect(),
        (Topology::TriangleStrip, _) => joined(3).enumerate().map(wound).collect(),
        (Topology::TriangleFan, _) => joined(3).map(|corners| vec![ids[0], corners[1], corners[2]]).collect(),
        _ => Vec::new(),
    }
}
