//! Clips triangles and lines to the depth range, the clip distances and the guard band.

use quadrille_kernels::stages::OutputKey;
use quadrille_kernels::stages::abi::{
    GUARD_CENTRE, GUARD_RADIUS, NEEDS_CLIPPING, Positions, SUBPIXELS, ViewportTransform, WindowVertex,
};
use quadrille_types::ClipDepth;
use quadrille_types::limits::MAX_CLIP_DISTANCES;
use smallvec::SmallVec;

/// A little wider than the vertex kernel's, so that a vertex that it passed is never cut off.
const GUARD: f64 = (GUARD_RADIUS + 64 * SUBPIXELS) as f64;

/// Near, far, the guard band's four sides, and the clip distances.
const PLANES: usize = 6 + MAX_CLIP_DISTANCES;

/// A corner in the window.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    /// In subpixels.
    pub at: [i32; 2],
    pub z: f64,
    pub inverse_w: f64,
    /// Of the primitive's second and third vertex. Clipping changes these, and makes no vertex.
    pub weights: [f64; 2],
    /// The vertex that it is, unless clipping made it.
    pub vertex: Option<u32>,
    /// Whether it starts a boundary edge.
    pub is_boundary: bool,
}

impl Corner {
    pub fn new(vertex: WindowVertex, weights: [f64; 2]) -> Corner {
        Corner {
            at: [vertex.x, vertex.y],
            z: vertex.z.into(),
            inverse_w: vertex.inverse_w.into(),
            weights,
            vertex: None,
            is_boundary: true,
        }
    }
}

#[derive(Clone, Copy)]
struct Point {
    position: [f64; 4],
    /// From each plane: negative outside.
    distances: [f64; PLANES],
    weights: [f64; 2],
    /// A vertex keeps the kernel's position, which its unclipped neighbours have too.
    window: Option<WindowVertex>,
    vertex: Option<u32>,
    is_boundary: bool,
}

impl Point {
    /// Where the way to `outside` leaves a plane. Going from the inside makes it the same for both
    /// triangles of an edge.
    fn cut(&self, outside: &Point, plane: usize) -> Point {
        fn mix<const N: usize>(a: [f64; N], b: [f64; N], t: f64) -> [f64; N] {
            std::array::from_fn(|i| a[i] + t * (b[i] - a[i]))
        }
        let t = self.distances[plane] / (self.distances[plane] - outside.distances[plane]);
        Point {
            position: mix(self.position, outside.position, t),
            distances: mix(self.distances, outside.distances, t),
            weights: mix(self.weights, outside.weights, t),
            window: None,
            vertex: None,
            // As on GPUs, the cut of a clip distance shows in an outline, and that of the view volume does not.
            is_boundary: plane >= 6,
        }
    }
}

pub(super) struct Clipper<'a> {
    pub positions: &'a Positions,
    pub viewport: &'a ViewportTransform,
    /// If vertices name their viewports. Those that name another are projected again.
    pub viewport_index: Option<u32>,
    pub key: OutputKey,
}

impl Clipper<'_> {
    /// What is left of a triangle; nothing if a vertex is not finite. `boundary` has a bit for each vertex that
    /// starts a boundary edge.
    pub fn triangle(&self, vertices: [u32; 3], boundary: u8) -> Option<SmallVec<[Corner; 8]>> {
        let weights = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
        if let [Some(a), Some(b), Some(c)] = vertices.map(|vertex| self.unclipped(vertex)) {
            let window = [a, b, c];
            let corner = |i: usize| Corner {
                vertex: Some(vertices[i]),
                is_boundary: boundary >> i & 1 != 0,
                ..Corner::new(window[i], weights[i])
            };
            return Some((0..3).map(corner).collect());
        }
        let point = |i: usize| {
            Some(Point { is_boundary: boundary >> i & 1 != 0, ..self.point(vertices[i], weights[i])? })
        };
        let mut polygon: SmallVec<[Point; 6]> = (0..3).map(point).collect::<Option<_>>()?;
        for plane in 0..6 + self.clip_distances() {
            let inside = |point: &Point| point.distances[plane] >= 0.0;
            if polygon.iter().all(inside) {
                continue;
            }
            let before = std::mem::take(&mut polygon);
            for (point, next) in before.iter().zip(before.iter().cycle().skip(1)) {
                match (inside(point), inside(next)) {
                    (true, true) => polygon.push(*point),
                    (true, false) => polygon.extend([*point, point.cut(next, plane)]),
                    (false, true) => {
                        polygon.push(Point { is_boundary: point.is_boundary, ..next.cut(point, plane) })
                    }
                    (false, false) => {}
                }
            }
        }
        polygon.iter().map(|point| self.project(point)).collect()
    }

    /// What is left of a line.
    pub fn line(&self, vertices: [u32; 2], weights: [[f64; 2]; 2]) -> Option<[Corner; 2]> {
        if let [Some(start), Some(end)] = vertices.map(|vertex| self.unclipped(vertex)) {
            return Some([Corner::new(start, weights[0]), Corner::new(end, weights[1])]);
        }
        let [mut start, mut end] =
            [self.point(vertices[0], weights[0])?, self.point(vertices[1], weights[1])?];
        for plane in 0..6 + self.clip_distances() {
            match [start, end].map(|point| point.distances[plane] >= 0.0) {
                [true, true] => {}
                [true, false] => end = start.cut(&end, plane),
                [false, true] => start = end.cut(&start, plane),
                [false, false] => return None,
            }
        }
        Some([self.project(&start)?, self.project(&end)?])
    }

    fn clip_distances(&self) -> usize {
        self.key.clip_distances.count_ones() as usize
    }

    /// The vertex, unless it needs clipping.
    pub fn unclipped(&self, vertex: u32) -> Option<WindowVertex> {
        let is_own =
            self.viewport_index.is_none_or(|index| index == self.positions.viewport[vertex as usize]);
        Some(self.positions.window[vertex as usize]).filter(|window| is_own && window.x != NEEDS_CLIPPING)
    }

    fn point(&self, vertex: u32, weights: [f64; 2]) -> Option<Point> {
        let position = self.positions.clip.each_ref().map(|row| f64::from(row[vertex as usize]));
        let [_, _, z, w] = position;
        let mut distances = [0.0; PLANES];
        [distances[0], distances[1]] = match self.key.clip_depth {
            // The guard band's sides still cut off all that is behind the eye.
            _ if self.key.depth_clamp => [z.abs(); 2],
            ClipDepth::NegativeOneToOne => [w + z, w - z],
            ClipDepth::ZeroToOne => [z, w - z],
        };
        for axis in 0..2 {
            let (scale, offset) = (
                f64::from(self.viewport.scale[axis]),
                f64::from(self.viewport.offset[axis] - GUARD_CENTRE as f32),
            );
            for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
                let limit = GUARD - sign * offset;
                distances[2 + 2 * axis + side] = limit * w - sign * scale * position[axis];
            }
        }
        for (distance, row) in
            distances[6..].iter_mut().zip(&self.positions.clip_distances).take(self.clip_distances())
        {
            *distance = row[vertex as usize].into();
        }
        let window = self.unclipped(vertex);
        distances.iter().all(|distance| distance.is_finite()).then_some(Point {
            position,
            distances,
            weights,
            window,
            vertex: Some(vertex),
            is_boundary: true,
        })
    }

    fn project(&self, point: &Point) -> Option<Corner> {
        let Point { weights, vertex, is_boundary, .. } = *point;
        if let Some(window) = point.window {
            return Some(Corner { vertex, is_boundary, ..Corner::new(window, weights) });
        }
        let inverse_w = 1.0 / point.position[3];
        let [x, y, z] = [0, 1, 2].map(|i| {
            point.position[i] * inverse_w * f64::from(self.viewport.scale[i])
                + f64::from(self.viewport.offset[i])
        });
        let at = [x, y].map(|at| GUARD_CENTRE + nearest((at - f64::from(GUARD_CENTRE)).clamp(-GUARD, GUARD)));
        (inverse_w > 0.0 && inverse_w.is_finite()).then_some(Corner {
            at,
            z,
            inverse_w,
            weights,
            vertex,
            is_boundary,
        })
    }
}

/// Rounds a number below 2^30, halves upwards, without the platform's mathematical library.
pub(super) fn nearest(x: f64) -> i32 {
    const SHIFT: i64 = 1 << 30;
    ((x + (SHIFT as f64 + 0.5)) as i64 - SHIFT) as i32
}
