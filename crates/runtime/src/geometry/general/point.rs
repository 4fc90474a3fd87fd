//! Points. The fragment kernel cuts round ones out of their squares.

use quadrille_kernels::stages::abi::{Plane, Record, RecordFlags, SUBPIXELS};
use quadrille_types::limits::{MAX_POINT_SIZE, SUBPIXEL_BITS};
use quadrille_types::{Origin, PointShape};

use super::{Bounds, General, PIXEL};
use crate::command::size_up_to;
use crate::geometry::Large;
use crate::geometry::clip::{Corner, nearest};
use crate::resource::grow::Grow;

/// Where a point is, in subpixels, and its size in pixels.
#[derive(Clone, Copy)]
struct Square {
    centre: [i32; 2],
    size: f32,
}

impl General<'_> {
    /// Returns the record of a point, or adds to `out` if it is multisampled.
    #[inline]
    pub fn point(&self, vertex: u32, out: &mut Vec<Large>) -> Option<Record> {
        let window = self.clipper().unclipped(vertex)?;
        let square = self.square(vertex, [window.x, window.y])?;
        if self.is_multisampled() {
            self.multisampled_point(square, Corner::new(window, [0.0; 2]), None, [vertex; 3], out);
            return None;
        }
        let [x, y] = square.centre.map(|at| (at & (SUBPIXELS - 1)) as f32 / SUBPIXELS as f32);
        let (middle, step) = (0.5 * window.inverse_w, window.inverse_w / square.size);
        let up = if self.state.points.origin == Origin::UpperLeft { -step } else { step };
        Some(Record {
            edges: Default::default(),
            depth: Plane { dx: 0.0, dy: 0.0, at_origin: window.z },
            bounds: self.bounds(square)?,
            flags: RecordFlags::POINT.bits(),
            origin: square.centre.map(|at| (at >> SUBPIXEL_BITS) as i16),
            weights: [
                Plane { dx: step, dy: 0.0, at_origin: middle - x * step },
                Plane { dx: 0.0, dy: up, at_origin: middle - y * up },
                Plane { dx: 0.0, dy: 0.0, at_origin: window.inverse_w },
            ],
            primitive_id: 0,
            vertices: self.addresses([vertex; 3]),
        })
    }

    /// A polygon's corner as a point. A record's weights hold either a point's coordinates or its place in the
    /// triangle, so only a point that needs no coordinates takes flat varyings from the provoking vertex.
    pub(super) fn corner_point(&self, corner: Corner, triangle: [u32; 3], out: &mut Vec<Large>) {
        let Some(vertex) = corner.vertex else { return };
        let Some(square) = self.square(vertex, corner.at) else { return };
        let (vertices, weights) = match self.state.reads_point_coords {
            true => ([vertex; 3], None),
            false => (triangle, Some(corner.weights)),
        };
        if self.is_multisampled() {
            return self.multisampled_point(square, corner, weights, vertices, out);
        }
        let Some(bounds) = self.bounds(square) else { return };
        let corners = [[0, 0], [1, 0], [0, 1]]
            .map(|at| Corner { weights: weights.unwrap_or(self.coords(at)), ..corner });
        let step = 1.0 / f64::from(square.size);
        let [x, y] = square.centre.map(|at| 0.5 - f64::from(at) / PIXEL * step);
        let shares = [Plane { dx: step, dy: 0.0, at_origin: x }, Plane { dx: 0.0, dy: step, at_origin: y }];
        out.add(Large {
            flags: RecordFlags::POINT,
            ..self.large(Default::default(), bounds, &corners, shares, vertices)
        });
    }

    /// `None` if the point is clipped away.
    #[inline]
    fn square(&self, vertex: u32, centre: [i32; 2]) -> Option<Square> {
        let (points, vertex) = (&self.state.points, vertex as usize);
        let clip = |row: usize| self.positions.clip[row][vertex];
        if points.clipped_by_centre && clip(0).abs().max(clip(1).abs()) > clip(3) {
            return None;
        }
        let size = if points.size_from_shader { self.positions.point_size[vertex] } else { points.size };
        let size = size_up_to(MAX_POINT_SIZE, size.max(points.size_range[0]).min(points.size_range[1]));
        if points.shape != PointShape::Square || self.is_multisampled() {
            return Some(Square { centre, size });
        }
        // An odd square is centred on a pixel, and an even one on a corner between pixels.
        let size = nearest(size.into());
        let [before, after] = if size % 2 == 1 { [SUBPIXELS / 2, 0] } else { [0, SUBPIXELS / 2] };
        Some(Square { centre: centre.map(|at| ((at + before) & -SUBPIXELS) + after), size: size as f32 })
    }

    #[inline]
    fn bounds(&self, square: Square) -> Option<Bounds> {
        let margin = if self.state.points.shape == PointShape::Smooth { SUBPIXELS / 2 } else { 0 };
        let [low, high] = square.extent(margin);
        self.visible(self.pixels(low, high))
    }

    /// A point's coordinates at a corner of its square, counted from the lower left.
    fn coords(&self, [x, y]: [usize; 2]) -> [f64; 2] {
        [x as f64, if self.state.points.origin == Origin::UpperLeft { 1.0 - y as f64 } else { y as f64 }]
    }

    /// Without `weights`, those of the record are the point's coordinates.
    fn multisampled_point(
        &self,
        square: Square,
        centre: Corner,
        weights: Option<[f64; 2]>,
        vertices: [u32; 3],
        out: &mut Vec<Large>,
    ) {
        let extent = square.extent(0);
        let corners = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[x, y]| Corner {
            at: [extent[x][0], extent[y][1]],
            weights: weights.unwrap_or(self.coords([x, y])),
            ..centre
        });
        self.rectangle(corners, vertices, RecordFlags::POINT, out);
    }
}

impl Square {
    /// The lower left and the upper right corner, `margin` subpixels further out.
    #[inline]
    fn extent(self, margin: i32) -> [[i32; 2]; 2] {
        let radius = nearest(f64::from(self.size) * PIXEL / 2.0) + margin;
        [-radius, radius].map(|offset| self.centre.map(|at| at + offset))
    }
}
