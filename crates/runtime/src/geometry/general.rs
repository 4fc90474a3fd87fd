//! Sets up what the kernel does not: large or clipped triangles, lines and points.

use quadrille_kernels::stages::abi::{Plane, Positions, Record, SUBPIXELS};
use quadrille_types::limits::{MAX_LINE_WIDTH, MAX_POINT_SIZE, SUBPIXEL_BITS};

use super::Large;
use super::clip::{Clipper, Corner, nearest};
use crate::command::Pipeline;

const PIXEL: f64 = SUBPIXELS as f64;

/// In subpixels. A shorter line is not worth cutting down to the tiles that it really touches.
const SHORT_LINE: i32 = 48 * SUBPIXELS;

type Bounds = [[u16; 2]; 2];

pub(super) struct General<'a> {
    pub pipeline: &'a Pipeline,
    pub positions: &'a Positions,
    /// The address of the first vertex's varyings.
    pub varyings: u64,
}

impl General<'_> {
    /// The provoking vertex is the last.
    pub fn triangle(&self, [second, third, first]: [u32; 3], out: &mut Vec<Large>) {
        let (vertices, state) = ([first, second, third], &self.pipeline.setup);
        let Some(polygon) = self.clipper().triangle(vertices) else { return };
        let fan = || polygon.windows(2).skip(1).map(|pair| [polygon[0], pair[0], pair[1]]);
        let sign = fan().map(|corners| area(&corners)).sum::<i64>().signum();
        let clockwise = usize::from(sign < 0);
        if state.keep[clockwise] == 0 {
            return;
        }
        // Snapping can turn over a sliver of the polygon, which its neighbours then cover.
        for corners in fan().filter(|corners| area(corners).signum() == sign) {
            let Some(mut part) = self.part(&corners, vertices) else { continue };
            let deepest = corners.iter().fold(0.0, |deepest: f32, corner| deepest.max(corner.z as f32));
            let magnitude = f32::from_bits(deepest.to_bits() & 0x7f80_0000);
            part.depth.at_origin += part.depth.dx.abs().max(part.depth.dy.abs())
                * f64::from(state.bias_slope)
                + f64::from(state.bias_constant + magnitude * state.bias_relative);
            out.push(Large { facing: state.facing[clockwise], ..part });
        }
    }

    /// Returns the record of a short line, and adds any other to `out`.
    pub fn line(&self, [start, end]: [u32; 2], out: &mut Vec<Large>) -> Option<Record> {
        let [from, to] = self.clipper().line([start, end]).filter(|[from, to]| from.at != to.at)?;
        let (vertices, width) =
            ([end, start, end], f64::from(size_up_to(MAX_LINE_WIDTH, self.pipeline.line_width)));
        if !self.is_multisampled() {
            let line = self.aliased_line([from, to], nearest(width), vertices)?;
            if (0..2).all(|i| (to.at[i] - from.at[i]).abs() < SHORT_LINE) {
                return Some(
                    line.record([from.at[0] >> SUBPIXEL_BITS, from.at[1] >> SUBPIXEL_BITS], [true; 3]),
                );
            }
            out.push(line);
            return None;
        }
        let [dx, dy] = [0, 1].map(|i| f64::from(to.at[i] - from.at[i]));
        let scale = width * PIXEL / 2.0 / (dx * dx + dy * dy).sqrt();
        let side = [nearest(-dy * scale), nearest(dx * scale)];
        let moved = |corner: Corner, sign: i32| Corner {
            at: [0, 1].map(|i| corner.at[i] + sign * side[i]),
            ..corner
        };
        self.rectangle([moved(from, -1), moved(to, -1), moved(to, 1), moved(from, 1)], vertices, out);
        None
    }

    /// Returns the record of a point, or adds to `out` if it is multisampled.
    pub fn point(&self, vertex: u32, out: &mut Vec<Large>) -> Option<Record> {
        // A point whose centre has left the viewport sideways still draws its part inside.
        let centre = self.clipper().unclipped(vertex)?;
        let written = self.pipeline.program.linked().flags.writes_point_size;
        let size =
            if written { self.positions.point_size[vertex as usize] } else { self.pipeline.point_size };
        let size = size_up_to(MAX_POINT_SIZE, size);
        let radius = nearest(f64::from(size) * PIXEL / 2.0);
        let [low, high] = [-radius, radius].map(|offset| [centre.x + offset, centre.y + offset]);
        if self.is_multisampled() {
            let corner = |x: usize, y: usize| Corner {
                at: [[low, high][x][0], [low, high][y][1]],
                ..Corner::new(centre, [x as f64, 1.0 - y as f64])
            };
            self.rectangle([corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1)], [vertex; 3], out);
            return None;
        }
        let bounds = self.visible(self.pixels(low, high))?;
        let origin = [centre.x, centre.y].map(|at| at >> SUBPIXEL_BITS);
        let [x, y] = [centre.x, centre.y].map(|at| (at & (SUBPIXELS - 1)) as f32 / SUBPIXELS as f32);
        let (middle, step) = (0.5 * centre.inverse_w, centre.inverse_w / size);
        let weights = [
            Plane { dx: step, dy: 0.0, at_origin: middle - x * step },
            Plane { dx: 0.0, dy: -step, at_origin: middle + y * step },
            Plane { dx: 0.0, dy: 0.0, at_origin: centre.inverse_w },
        ];
        Some(Record {
            edges: Default::default(),
            depth: Plane { dx: 0.0, dy: 0.0, at_origin: centre.z },
            bounds,
            flags: 0,
            origin: origin.map(|at| at as i16),
            weights,
            primitive_id: 0,
            vertices: self.addresses([vertex; 3]),
        })
    }

    fn rectangle(&self, [a, b, c, d]: [Corner; 4], vertices: [u32; 3], out: &mut Vec<Large>) {
        out.extend([[a, b, c], [a, c, d]].iter().filter_map(|corners| self.part(corners, vertices)));
    }

    /// A front-facing triangle, unless it is unseen.
    fn part(&self, corners: &[Corner; 3], vertices: [u32; 3]) -> Option<Large> {
        let area = Some(area(corners)).filter(|&area| area != 0)?;
        let [p, q, r] = corners.map(|corner| corner.at);
        let bounds = self.visible(
            self.pixels([0, 1].map(|i| p[i].min(q[i]).min(r[i])), [0, 1].map(|i| p[i].max(q[i]).max(r[i]))),
        )?;
        let edges = [(q, r), (r, p), (p, q)].map(|(from, to)| {
            let [dx, dy] = [from[1] - to[1], to[0] - from[0]].map(|slope| i64::from(slope) * area.signum());
            Plane { dx, dy, at_origin: -(dx * i64::from(from[0]) + dy * i64::from(from[1])) }
        });
        let scale = 1.0 / area.abs() as f64;
        let shares = [edges[1], edges[2]].map(|edge| Plane {
            dx: edge.dx as f64 * PIXEL * scale,
            dy: edge.dy as f64 * PIXEL * scale,
            at_origin: edge.at_origin as f64 * scale,
        });
        // The fill rule: a sample on an edge is inside if the edge is on the left, or level and below.
        let edges = edges
            .map(|edge| Plane { at_origin: edge.at_origin - i64::from((edge.dx, edge.dy) < (0, 0)), ..edge });
        Some(self.large(edges, bounds, corners, shares, vertices))
    }

    /// A line by the diamond-exit rule: `width` pixels in each column, or in each row if it is steep.
    fn aliased_line(&self, ends: [Corner; 2], width: i32, vertices: [u32; 3]) -> Option<Large> {
        let [from, to] = ends.map(|end| end.at);
        let step = [0, 1].map(|i| i64::from(to[i] - from[i]));
        let major = usize::from(step[1].abs() > step[0].abs());
        let (minor, direction) = (1 - major, step[major].signum());

        // The first column whose diamond the line has yet to leave at `at`. The specification
        // breaks ties by moving the line a little to the left, and much less down.
        let column = |mut at: [i32; 2]| {
            at[minor] -= (width - 1) * SUBPIXELS / 2;
            let fine = [4 * at[0] - 2, 4 * at[1] - 1];
            let pixel = fine.map(|fine| (fine + 2 * SUBPIXELS) >> (SUBPIXEL_BITS + 2));
            let offset = [0, 1].map(|i| fine[i] - pixel[i] * 4 * SUBPIXELS);
            let has_left =
                offset[0].abs() + offset[1].abs() > 2 * SUBPIXELS && offset[major] * direction as i32 > 0;
            pixel[major] + direction as i32 * i32::from(has_left)
        };
        let reach = (width + 2) * SUBPIXELS / 2;
        let mut pixels = self
            .pixels([0, 1].map(|i| from[i].min(to[i]) - reach), [0, 1].map(|i| from[i].max(to[i]) + reach));
        [pixels[0][major], pixels[1][major]] =
            if direction > 0 { [column(from), column(to) - 1] } else { [column(to) + 1, column(from)] };
        let bounds = self.visible(pixels)?;

        // How far a pixel is past the line along the minor axis, times the line's length along the major.
        let mut slopes = [0; 2];
        (slopes[minor], slopes[major]) = (step[major].abs(), -step[minor] * direction);
        let at_origin = -(slopes[0] * i64::from(from[0]) + slopes[1] * i64::from(from[1]));
        let half = step[major].abs() * i64::from(width * SUBPIXELS / 2);
        let ties_go_up = i64::from(major == 0 && step[1] * direction > 0);
        let edges = [
            Plane { dx: slopes[0], dy: slopes[1], at_origin: half + at_origin - ties_go_up },
            Plane { dx: -slopes[0], dy: -slopes[1], at_origin: half - at_origin - (1 - ties_go_up) },
            Plane::default(),
        ];

        // The pixels of one column of a wide line have the same values.
        let along = [0, 1].map(|i| if width == 1 || i == major { step[i] as f64 } else { 0.0 });
        let [dx, dy] = along.map(|part| part / (along[0] * along[0] + along[1] * along[1]));
        let share = Plane {
            dx: dx * PIXEL,
            dy: dy * PIXEL,
            at_origin: -(dx * f64::from(from[0]) + dy * f64::from(from[1])),
        };
        Some(self.large(edges, bounds, &[ends[0], ends[1], ends[0]], [share, Plane::default()], vertices))
    }

    /// `shares` are the weights on the screen of the second and the third corner.
    fn large(
        &self,
        edges: [Plane<i64>; 3],
        bounds: Bounds,
        corners: &[Corner; 3],
        shares: [Plane<f64>; 2],
        vertices: [u32; 3],
    ) -> Large {
        let plane = |[p, q, r]: [f64; 3]| {
            let mix = |second: f64, third: f64| second * (q - p) + third * (r - p);
            let [second, third] = shares;
            Plane {
                dx: mix(second.dx, third.dx),
                dy: mix(second.dy, third.dy),
                at_origin: p + mix(second.at_origin, third.at_origin),
            }
        };
        let over_w = |i: usize| plane(corners.map(|corner| corner.weights[i] * corner.inverse_w));
        Large {
            edges,
            depth: plane(corners.map(|corner| corner.z)),
            weights: [over_w(0), over_w(1), plane(corners.map(|corner| corner.inverse_w))],
            bounds,
            facing: 0,
            vertices: self.addresses(vertices),
        }
    }

    /// The first and the last pixel with a sample from `low` up to, and without, `high`.
    fn pixels(&self, low: [i32; 2], high: [i32; 2]) -> [[i32; 2]; 2] {
        let reach = self.pipeline.setup.sample_reach;
        [
            low.map(|low| (low - reach + SUBPIXELS - 1) >> SUBPIXEL_BITS),
            high.map(|high| (high + reach - 1) >> SUBPIXEL_BITS),
        ]
    }

    fn visible(&self, [first, last]: [[i32; 2]; 2]) -> Option<Bounds> {
        let [low, high] = self.pipeline.setup.bounds;
        let [first, last] = [[0, 1].map(|i| first[i].max(low[i])), [0, 1].map(|i| last[i].min(high[i]))];
        (first[0] <= last[0] && first[1] <= last[1])
            .then(|| [first, last].map(|pixel| pixel.map(|at| at as u16)))
    }

    fn addresses(&self, vertices: [u32; 3]) -> [u64; 3] {
        let stride = 4 * self.pipeline.program.0.varyings.stride() as u64;
        vertices.map(|vertex| self.varyings + u64::from(vertex) * stride)
    }

    fn is_multisampled(&self) -> bool {
        self.pipeline.setup.sample_reach != 0
    }

    fn clipper(&self) -> Clipper<'_> {
        let clip_distances = self.pipeline.program.linked().flags.clip_distances as usize;
        Clipper { positions: self.positions, viewport: &self.pipeline.viewport, clip_distances }
    }
}

/// At least 1, also for NaN.
fn size_up_to(most: f32, size: f32) -> f32 {
    if size > 1.0 { size.min(most) } else { 1.0 }
}

/// Twice the area; negative if the corners run clockwise.
fn area(corners: &[Corner; 3]) -> i64 {
    let [p, q, r] = corners.map(|corner| corner.at.map(i64::from));
    (q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1])
}
