//! Primitive assembly: which vertices make each primitive of a slice, and what else set-up must know of it.

use std::ops::Range;

use quadrille_types::{Primitive, ProvokingVertex, Topology};

use super::{Slice, Sources};
use crate::command::indices::{IndexSlice, Strip};
use crate::command::{RecordedDraw, Sequence};

bitflags::bitflags! {
    /// A primitive's place in the strip or polygon that it is part of.
    #[derive(Clone, Copy)]
    pub(super) struct Marks: u8 {
        /// A bit for each corner that starts a boundary edge.
        const BOUNDARY_EDGES = 0b111;
        /// The line stipple starts again.
        const STARTS_STIPPLE = 1 << 3;
    }
}

impl Marks {
    /// Those of primitive `i` of `vertices`.
    pub fn new(topology: Topology, vertices: u32, i: u32, provoking: ProvokingVertex) -> Marks {
        let starts = match topology {
            Topology::LineStrip | Topology::LineLoop | Topology::LineStripAdjacency | Topology::Polygon => {
                i == 0
            }
            Topology::Quads | Topology::QuadStrip => i.is_multiple_of(2),
            _ => true,
        };
        let edges = Marks::from_bits_retain(topology.outer_edges(vertices, i, provoking));
        if starts { edges | Marks::STARTS_STIPPLE } else { edges }
    }
}

/// One instance of a slice.
pub(super) struct Assembler<'a> {
    sources: &'a Sources<'a>,
    draw: &'a RecordedDraw,
    primitives: Range<u32>,
    provoking: ProvokingVertex,
}

impl<'a> Assembler<'a> {
    pub fn new(sources: &'a Sources<'a>, slice: &Slice, provoking: ProvokingVertex) -> Self {
        Assembler { sources, draw: sources.draw(slice), primitives: slice.primitives.clone(), provoking }
    }

    /// Visits each strip that the slice meets: its number, and its primitives that are in the slice.
    #[inline]
    fn for_each_strip(&self, mut visit: impl FnMut(u32, Strip, Range<u32>)) {
        let (draw, Range { start, end }) = (self.draw, self.primitives.clone());
        if draw.strips.is_empty() {
            return visit(0, Strip { start: 0, vertices: draw.vertices, first_primitive: 0 }, start..end);
        }
        let strips = &self.sources.pass.strips[draw.strips.clone()];
        let first = strips.partition_point(|strip| strip.first_primitive <= start) - 1;
        let met = strips[first..].iter().take_while(|strip| strip.first_primitive < end);
        for (number, &strip) in (first as u32..).zip(met) {
            let count = draw.topology.primitive_count(strip.vertices).min(end - strip.first_primitive);
            visit(number, strip, start.saturating_sub(strip.first_primitive)..count);
        }
    }

    /// Appends the vertex of each corner. The neighbours of a topology with adjacency are left out unless asked for.
    pub fn corners(&self, with_adjacency: bool, out: &mut Vec<u32>) {
        let (topology, first_corner) = (self.draw.topology, out.len());
        let shape = Shape { topology, provoking: self.provoking, with_adjacency };
        match self.draw.sequence {
            Sequence::From(first) => {
                shape.assemble(self.draw.vertices, self.primitives.clone(), |i| first + i, out)
            }
            Sequence::Indices { ref bytes, index_type, base_vertex } => {
                let indices = IndexSlice { bytes: self.sources.bytes(bytes), index_type };
                self.for_each_strip(|_, strip, primitives| match shape.list_corners() {
                    Some(each) => {
                        let at = |primitive: u32| strip.start as usize + primitive as usize * each;
                        indices.extend(at(primitives.start)..at(primitives.end), out)
                    }
                    None => shape.assemble(strip.vertices, primitives, |i| indices.get(strip.start + i), out),
                });
                if base_vertex != 0 {
                    out[first_corner..]
                        .iter_mut()
                        .for_each(|index| *index = index.wrapping_add_signed(base_vertex));
                }
            }
        }
    }

    pub fn marks(&self, out: &mut Vec<Marks>) {
        self.for_each_strip(|_, strip, primitives| {
            out.extend(primitives.map(|i| Marks::new(self.draw.topology, strip.vertices, i, self.provoking)));
        });
    }

    /// The triangles of a quadrilateral or a polygon share its number.
    pub fn primitive_ids(&self, out: &mut Vec<u32>) {
        match self.draw.topology {
            Topology::Quads | Topology::QuadStrip => out.extend(self.primitives.clone().map(|i| i / 2)),
            Topology::Polygon => {
                self.for_each_strip(|number, _, primitives| out.extend(primitives.map(|_| number)))
            }
            _ => out.extend(self.primitives.clone()),
        }
    }
}

/// How corners are taken from a sequence of vertices.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub topology: Topology,
    pub provoking: ProvokingVertex,
    pub with_adjacency: bool,
}

impl Shape {
    /// The corners of each primitive, if they are simply the next so many vertices.
    fn list_corners(self) -> Option<usize> {
        let is_list = matches!(
            self.topology,
            Topology::Points | Topology::Lines | Topology::Triangles | Topology::Patches
        );
        is_list.then(|| Primitive::from(self.topology).vertices())
    }

    /// Appends `vertex(i)` for each corner of `primitives`, where `i` counts through a sequence of `vertices`.
    #[inline]
    pub fn assemble(
        self,
        vertices: u32,
        primitives: Range<u32>,
        vertex: impl Fn(u32) -> u32,
        out: &mut Vec<u32>,
    ) {
        use ProvokingVertex::Last;
        let Shape { topology, provoking, with_adjacency } = self;
        let each = Primitive::from(topology).vertices();
        if self.list_corners().is_some() {
            return out.extend((primitives.start * each as u32..primitives.end * each as u32).map(vertex));
        }
        // The commonest cases each get a loop in which the topology is a constant.
        macro_rules! triangles {
            ($topology:expr, $provoking:expr) => {
                out.extend(primitives.flat_map(|i| $topology.corners(vertices, i, $provoking).map(&vertex)))
            };
        }
        match (topology, provoking) {
            _ if with_adjacency && topology.has_adjacency() => primitives.for_each(|i| {
                out.extend(
                    topology.corners_with_adjacency(vertices, i)[..2 * each].iter().copied().map(&vertex),
                )
            }),
            (Topology::LineStrip, _) => out.extend(primitives.flat_map(|i| [i, i + 1].map(&vertex))),
            (Topology::TriangleStrip, Last) => triangles!(Topology::TriangleStrip, Last),
            (Topology::TriangleFan, Last) => triangles!(Topology::TriangleFan, Last),
            (Topology::Quads, Last) => triangles!(Topology::Quads, Last),
            (Topology::QuadStrip, Last) => triangles!(Topology::QuadStrip, Last),
            _ => primitives.for_each(|i| {
                out.extend(topology.corners(vertices, i, provoking)[..each].iter().copied().map(&vertex))
            }),
        }
    }
}
