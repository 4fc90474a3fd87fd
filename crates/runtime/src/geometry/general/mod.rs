//! Sets up what the kernel does not: large, clipped, smooth or unfilled triangles, lines and points.

mod line;
mod point;
mod triangle;

use quadrille_kernels::stages::Samples;
use quadrille_kernels::stages::abi::{Plane, Positions, RecordFlags, SUBPIXELS};
use quadrille_types::limits::SUBPIXEL_BITS;

use super::Large;
use super::clip::{Clipper, Corner};
use crate::command::{Pipeline, PrimitiveState, View};
use crate::resource::grow::Grow;

const PIXEL: f64 = SUBPIXELS as f64;

type Bounds = [[u16; 2]; 2];

pub(super) struct General<'a> {
    state: &'a PrimitiveState,
    view: &'a View,
    /// Its index, if primitives choose among several.
    viewport: Option<u32>,
    positions: &'a Positions,
    /// The address of the first vertex's varyings, and the bytes from one vertex to the next.
    varyings: u64,
    stride: u64,
    /// The line stipple's counter, in pixels.
    pub stipple_counter: f64,
}

impl<'a> General<'a> {
    pub fn new(pipeline: &'a Pipeline, positions: &'a Positions, varyings: u64) -> Self {
        let stride = 4 * pipeline.program.0.varyings.stride() as u64;
        let state = &pipeline.primitives;
        General {
            state,
            view: &state.view,
            viewport: None,
            positions,
            varyings,
            stride,
            stipple_counter: 0.0,
        }
    }

    /// Takes the viewport that a provoking vertex names. Returns which of [`PrimitiveState::batches`] goes with it.
    pub fn select_viewport(&mut self, vertex: u32) -> usize {
        let (Some(views), index) = (&self.state.views, self.positions.viewport[vertex as usize]) else {
            return 0;
        };
        (self.view, self.viewport) = (&views.all[index as usize], Some(index));
        if self.state.batches() > 1 { index as usize } else { 0 }
    }

    fn rectangle(
        &self,
        [a, b, c, d]: [Corner; 4],
        vertices: [u32; 3],
        flags: RecordFlags,
        out: &mut Vec<Large>,
    ) {
        let parts = [[a, b, c], [a, c, d]].into_iter().filter_map(|corners| self.part(&corners, vertices, 0));
        out.add_all(parts.map(|part| Large { flags, ..part }));
    }

    /// A front-facing triangle, unless it is unseen. Its bounds reach `margin` subpixels past its corners.
    fn part(&self, corners: &[Corner; 3], vertices: [u32; 3], margin: i32) -> Option<Large> {
        let area = Some(area(corners)).filter(|&area| area != 0)?;
        let [p, q, r] = corners.map(|corner| corner.at);
        let bounds = self.visible(self.pixels(
            [0, 1].map(|i| p[i].min(q[i]).min(r[i]) - margin),
            [0, 1].map(|i| p[i].max(q[i]).max(r[i]) + margin),
        ))?;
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
            flags: RecordFlags::empty(),
            dashes: None,
            vertices: self.addresses(vertices),
        }
    }

    /// The first and the last pixel with a sample from `low` up to, and without, `high`.
    fn pixels(&self, low: [i32; 2], high: [i32; 2]) -> [[i32; 2]; 2] {
        let reach = self.state.setup.sample_reach;
        [
            low.map(|low| (low - reach + SUBPIXELS - 1) >> SUBPIXEL_BITS),
            high.map(|high| (high + reach - 1) >> SUBPIXEL_BITS),
        ]
    }

    pub fn visible(&self, [first, last]: [[i32; 2]; 2]) -> Option<Bounds> {
        let [low, high] = self.view.bounds;
        let [first, last] = [[0, 1].map(|i| first[i].max(low[i])), [0, 1].map(|i| last[i].min(high[i]))];
        (first[0] <= last[0] && first[1] <= last[1])
            .then(|| [first, last].map(|pixel| pixel.map(|at| at as u16)))
    }

    fn addresses(&self, vertices: [u32; 3]) -> [u64; 3] {
        vertices.map(|vertex| self.varyings + u64::from(vertex) * self.stride)
    }

    fn is_multisampled(&self) -> bool {
        self.state.samples == Samples::Spread
    }

    fn clipper(&self) -> Clipper<'_> {
        Clipper {
            positions: self.positions,
            viewport: &self.view.transform,
            viewport_index: self.viewport,
            key: self.state.output,
        }
    }
}

/// Twice the area; negative if the corners run clockwise.
fn area(corners: &[Corner; 3]) -> i64 {
    let [p, q, r] = corners.map(|corner| corner.at.map(i64::from));
    (q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1])
}
