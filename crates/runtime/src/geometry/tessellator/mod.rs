//! The primitive generator: cuts the domain of a patch into points, lines or triangles.
//!
//! The vertices on an outer edge depend on that edge's level alone, and are symmetric about its middle, so
//! patches that share an edge leave no crack.

mod spacing;
#[cfg(test)]
mod tests;

use quadrille_shader::hir::{Domain, Spacing, Winding};
use quadrille_shader::program::Tessellation;

use spacing::{Edge, ONE};

/// How finely one patch is cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Subdivision {
    layout: Tessellation,
    /// Those that the domain does not use are whole.
    outer: [Edge; 4],
    inner: [Edge; 2],
}

impl Subdivision {
    /// `None` if the levels discard the patch.
    pub fn new(layout: Tessellation, outer: [f32; 4], inner: [f32; 2]) -> Option<Subdivision> {
        let (outer_used, inner_used) = match layout.domain {
            Domain::Isolines => (2, 0),
            Domain::Triangles => (3, 1),
            Domain::Quads => (4, 2),
        };
        if !outer[..outer_used].iter().all(|&level| level > 0.0) {
            return None;
        }
        let edge = |is_used, level| if is_used { Edge::new(level, layout.spacing) } else { Edge::WHOLE };
        let mut cut = Subdivision {
            layout,
            outer: std::array::from_fn(|i| edge(i < outer_used, outer[i])),
            inner: std::array::from_fn(|i| edge(i < inner_used, inner[i])),
        };
        if layout.domain == Domain::Isolines {
            cut.outer[0] = Edge::new(outer[0], Spacing::Equal);
        } else if cut.outer.iter().chain(&cut.inner).any(|edge| edge.segments > 1) {
            cut.inner[..inner_used].iter_mut().for_each(|edge| *edge = edge.subdivided(layout.spacing));
        }
        Some(cut)
    }

    /// The number of primitives in its [`Pattern`].
    pub fn primitives(&self) -> u32 {
        let ([a, b, c, d], [m, n]) =
            (self.outer.map(|edge| edge.segments), self.inner.map(|edge| edge.segments));
        let (boundary, interior) = match self.layout.domain {
            Domain::Isolines => return a * (b + u32::from(self.layout.point_mode)),
            Domain::Triangles => (a + b + c, 3 * (m / 2) * ((m - 1) / 2) + (m + 1) % 2),
            Domain::Quads => (a + b + c + d, (m - 1) * (n - 1)),
        };
        // Euler's formula gives the triangles.
        if self.layout.point_mode { boundary + interior } else { boundary + 2 * interior - 2 }
    }
}

/// The vertices and the primitives of one patch.
#[derive(Default)]
pub(crate) struct Pattern {
    /// The coordinates of each vertex. In a triangle the third is what they leave of 1.
    pub u: Vec<f32>,
    pub v: Vec<f32>,
    /// The vertices of each primitive.
    pub corners: Vec<u32>,
    /// Neighbouring patches are often cut alike.
    made_for: Option<Subdivision>,
}

/// Vertices along a line: `segments + 1` numbers at equal steps, but for the last.
#[derive(Clone, Copy)]
struct Side {
    first: u32,
    step: i32,
    last: u32,
    segments: u32,
}

impl Side {
    fn vertex(self, i: u32) -> u32 {
        if i == self.segments { self.last } else { self.first.wrapping_add_signed(i as i32 * self.step) }
    }
}

impl Pattern {
    pub fn make(&mut self, cut: Subdivision) {
        if self.made_for.replace(cut) == Some(cut) {
            return;
        }
        self.u.clear();
        self.v.clear();
        self.corners.clear();
        match cut.layout.domain {
            Domain::Isolines => self.isolines(cut.outer[0], cut.outer[1]),
            Domain::Triangles => self.triangle(cut.outer, cut.inner[0]),
            Domain::Quads => self.quad(cut.outer, cut.inner),
        }
        if cut.layout.point_mode {
            self.corners.clear();
            self.corners.extend(0..self.u.len() as u32);
        } else if cut.layout.domain != Domain::Isolines && cut.layout.winding == Winding::Clockwise {
            self.corners.as_chunks_mut::<3>().0.iter_mut().for_each(|corners| corners.swap(1, 2));
        }
    }

    /// Returns the number of the first.
    fn add_vertices(&mut self, vertices: impl Iterator<Item = [u32; 2]> + Clone) -> u32 {
        let (first, scale) = (self.u.len() as u32, |at: u32| at as i32 as f32 * (1.0 / ONE as f32));
        self.u.extend(vertices.clone().map(|[u, _]| scale(u)));
        self.v.extend(vertices.map(|[_, v]| scale(v)));
        first
    }

    fn isolines(&mut self, lines: Edge, along: Edge) {
        let positions = along.positions();
        for &v in &lines.positions()[..lines.segments as usize] {
            let first = self.add_vertices(positions.iter().map(|&u| [u, v]));
            self.corners.extend((first..first + along.segments).flat_map(|i| [i, i + 1]));
        }
    }

    /// A closed loop. `place` turns a side's number and a position along it into coordinates.
    fn ring<const N: usize>(
        &mut self,
        sides: [&[u32]; N],
        place: impl Fn(usize, u32) -> [u32; 2],
    ) -> [Side; N] {
        let start = self.u.len() as u32;
        std::array::from_fn(|side| {
            let segments = sides[side].len() - 1;
            let first = self.add_vertices(sides[side][..segments].iter().map(|&at| place(side, at)));
            let last = if side + 1 == N { start } else { first + segments as u32 };
            Side { first, step: 1, last, segments: segments as u32 }
        })
    }

    /// Concentric triangles, each with two segments fewer to a side than the one around it.
    fn triangle(&mut self, outer: [Edge; 4], inner: Edge) {
        // Anticlockwise from the corner where u is 1. A ring's vertices are those of the edge, moved straight in.
        let place = |inset: u32| {
            move |side: usize, along: u32| {
                let (behind, ahead, opposite) = (ONE - along - inset, along - inset, 2 * inset);
                [[behind, ahead], [opposite, behind], [ahead, opposite]][side]
            }
        };
        let boundary = [outer[2], outer[0], outer[1]].map(Edge::positions);
        let mut ring = self.ring(boundary.each_ref().map(|side| &side[..]), place(0));
        let positions = inner.positions();
        for depth in 1..=inner.segments as usize / 2 {
            let side = &positions[depth..positions.len() - depth];
            let next = self.ring([side; 3], place((side[0] + 1) / 3));
            if side.len() == 1 {
                self.add_vertices([[ONE / 3; 2]].into_iter());
            }
            ring.into_iter().zip(next).for_each(|(outer, inner)| self.stitch(outer, inner));
            ring = next;
        }
        if inner.segments % 2 == 1 {
            self.corners.extend(ring.map(|side| side.first));
        }
    }

    /// A grid, and a border of one cell that joins it to the edges.
    fn quad(&mut self, outer: [Edge; 4], inner: [Edge; 2]) {
        let boundary = [outer[1], outer[2], outer[3], outer[0]].map(Edge::positions);
        let ring = self.ring(boundary.each_ref().map(|side| &side[..]), |side, along| {
            [[along, 0], [ONE, along], [ONE - along, ONE], [0, ONE - along]][side]
        });
        if inner[0].segments == 1 {
            return self.corners.extend([0, 1, 2, 0, 2, 3]);
        }
        let [across, up] = inner.map(|edge| edge.segments - 2);
        let ([us, vs], origin, pitch) = (inner.map(Edge::positions), self.u.len() as u32, across + 1);
        for &v in &vs[1..vs.len() - 1] {
            self.add_vertices(us[1..us.len() - 1].iter().map(|&u| [u, v]));
        }
        let (mut first, steps) = (origin, [1, pitch as i32, -1, -(pitch as i32)]);
        for ((outer, step), segments) in ring.into_iter().zip(steps).zip([across, up, across, up]) {
            let last = first.wrapping_add_signed(step * segments as i32);
            self.stitch(outer, Side { first, step, last, segments });
            first = last;
        }
        for row in 0..up {
            let first = origin + row * pitch;
            let middle = first + across.div_ceil(2);
            // Diagonals point at the middle of the patch, so that the pattern has the square's symmetry.
            for (cells, rises) in [(first..middle, 2 * row < up), (middle..first + across, 2 * row >= up)] {
                let above = pitch;
                let offsets = match rises {
                    true => [0, 1, above + 1, 0, above + 1, above],
                    false => [0, 1, above, 1, above + 1, above],
                };
                self.corners.extend(cells.flat_map(|cell| offsets.map(|offset| cell + offset)));
            }
        }
    }

    /// Fills the strip between two parallel sides, of which `inner` is the shorter by a cell at each end.
    fn stitch(&mut self, outer: Side, inner: Side) {
        let (mut i, mut j) = (0, 0);
        while i < outer.segments || j < inner.segments {
            // The segment whose middle comes first is taken. Ties go opposite ways in the two halves.
            let [outer_middle, inner_middle] =
                [(2 * i + 1) * (inner.segments + 2), (2 * j + 3) * outer.segments];
            let is_first = outer_middle < inner_middle + u32::from(2 * i < outer.segments);
            let (a, b) = (outer.vertex(i), inner.vertex(j));
            if j == inner.segments || (i < outer.segments && is_first) {
                i += 1;
                self.corners.extend([a, outer.vertex(i), b]);
            } else {
                j += 1;
                self.corners.extend([a, inner.vertex(j), b]);
            }
        }
    }
}
