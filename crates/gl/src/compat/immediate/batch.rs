//! Vertices that were given one at a time, in a column for each attribute that differs between them.

use quadrille_types::{Primitive, ProvokingVertex, Topology};

use super::slot;
use crate::compat::bits;
use quadrille_runtime::Grow;

/// The bits of an attribute's four components.
pub type Bits = [u32; 4];

/// The vertices, or the indices, of one draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub topology: Topology,
    pub first: u32,
    pub count: u32,
}

pub struct Batch {
    /// A bit for each slot that has a column. The position always has.
    varying: u64,
    columns: [Vec<Bits>; slot::COUNT],
    /// What each column gets for the next vertex.
    latest: [Bits; slot::COUNT],
    /// One for each `glBegin` that has met its `glEnd`.
    runs: Vec<Run>,
    /// The first vertex that is in no run.
    open: u32,
}

impl Default for Batch {
    fn default() -> Self {
        let columns = std::array::from_fn(|_| Vec::new());
        Self { varying: 1, columns, latest: [[0; 4]; slot::COUNT], runs: Vec::new(), open: 0 }
    }
}

/// The number of vertices of each primitive, if they share none.
fn separate_vertices(topology: Topology) -> Option<u32> {
    match topology {
        Topology::Points => Some(1),
        Topology::Lines => Some(2),
        Topology::Triangles => Some(3),
        Topology::Quads | Topology::LinesAdjacency => Some(4),
        Topology::TrianglesAdjacency => Some(6),
        _ => None,
    }
}

impl Batch {
    #[inline]
    pub fn len(&self) -> usize {
        self.columns[slot::POSITION].len()
    }

    pub fn varying(&self) -> u64 {
        self.varying
    }

    pub fn column(&self, slot: usize) -> &[Bits] {
        &self.columns[slot]
    }

    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// Gives the vertices to come `value`. Unless the slot has a column, those so far all have `previous`.
    #[inline(always)]
    pub fn set(&mut self, slot: usize, value: Bits, previous: Bits) {
        self.latest[slot] = value;
        if self.varying >> slot & 1 == 0 && self.len() > 0 && value != previous {
            let count = self.len();
            self.columns[slot].set_length(count, previous);
            self.varying |= 1 << slot;
        }
    }

    #[inline(always)]
    pub fn push(&mut self, position: Bits) {
        self.columns[slot::POSITION].add(position);
        for slot in bits(self.varying & !1) {
            self.columns[slot].add(self.latest[slot]);
        }
    }

    /// Makes a run of the vertices since the last one, without those that complete no primitive.
    pub fn end_run(&mut self, topology: Topology) {
        let given = self.len() as u32 - self.open;
        let count = match separate_vertices(topology) {
            Some(vertices) => given - given % vertices,
            None if topology.primitive_count(given) == 0 => 0,
            None => given,
        };
        if count > 0 {
            self.runs.add(Run { topology, first: self.open, count });
        }
        self.open += count;
        if count < given {
            bits(self.varying).for_each(|slot| self.columns[slot].truncate(self.open as usize));
        }
    }

    /// Keeps the memory of an ordinary batch for the next.
    pub fn clear(&mut self) {
        for slot in bits(self.varying) {
            self.columns[slot].clear();
            self.columns[slot].shrink_to(2 * super::BATCH_VERTICES);
        }
        self.runs.clear();
        (self.varying, self.open) = (1, 0);
    }

    /// A bit for each texture unit whose column has a q other than 1.
    pub fn projective(&self) -> u8 {
        let has_q =
            |&unit: &usize| self.columns[slot::TEX_COORD + unit].iter().any(|bits| bits[3] != 1f32.to_bits());
        bits(slot::texture_units(self.varying)).filter(has_q).fold(0, |units, unit| units | 1 << unit)
    }
}

/// All the runs as one, if they are separate primitives of one kind.
pub fn concatenated(runs: &[Run]) -> Option<Run> {
    let (&first, rest) = runs.split_first()?;
    let joins = |run: &Run| run.topology == first.topology && separate_vertices(run.topology).is_some();
    rest.iter().all(joins).then(|| Run { count: runs.iter().map(|run| run.count).sum(), ..first })
}

/// The same points, lines and triangles as `runs` make, in as few runs as keep their order. Their corners,
/// as `vertex` numbers them, are appended to `indices`.
pub fn merged(runs: &[Run], vertex: impl Fn(u32) -> u32, indices: &mut Vec<u32>) -> Vec<Run> {
    let mut merged = Vec::<Run>::new();
    for run in runs {
        let (primitive, first) = (Primitive::from(run.topology), indices.len() as u32);
        let primitives = run.topology.primitive_count(run.count);
        indices.make_room(primitives as usize * primitive.vertices());
        for index in 0..primitives {
            let corners = run.topology.corners(run.count, index, ProvokingVertex::Last);
            indices.extend(corners[..primitive.vertices()].iter().map(|corner| vertex(run.first + corner)));
        }
        let topology = match primitive {
            _ if run.topology == Topology::Patches => Topology::Patches,
            Primitive::Point => Topology::Points,
            Primitive::Line => Topology::Lines,
            Primitive::Triangle => Topology::Triangles,
        };
        let count = indices.len() as u32 - first;
        // A run of patches may end with part of one.
        match merged.last_mut().filter(|last| last.topology == topology && topology != Topology::Patches) {
            Some(last) => last.count += count,
            None => merged.push(Run { topology, first, count }),
        }
    }
    merged
}
