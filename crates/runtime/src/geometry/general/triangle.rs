//! Triangles: filled, smooth, or drawn as their edges or vertices.

use quadrille_kernels::stages::abi::{RecordFlags, SUBPIXELS};
use quadrille_types::{PolygonMode, ProvokingVertex};

use super::{General, PIXEL, area};
use crate::geometry::Large;
use crate::geometry::assemble::Marks;
use crate::geometry::clip::Corner;
use crate::resource::grow::Grow;

impl General<'_> {
    /// `provoking` says which end of `corners` the provoking vertex is at.
    pub fn triangle(
        &mut self,
        corners: [u32; 3],
        provoking: ProvokingVertex,
        marks: Marks,
        out: &mut Vec<Large>,
    ) {
        let boundary = (marks & Marks::BOUNDARY_EDGES).bits();
        let (vertices, boundary, first_corner) = match provoking {
            ProvokingVertex::First => (corners, boundary, 0),
            ProvokingVertex::Last => ([corners[2], corners[0], corners[1]], boundary << 1 | boundary >> 2, 1),
        };
        let Some(mut polygon) = self.clipper().triangle(vertices, boundary) else { return };
        let sign = fan(&polygon).map(|corners| area(&corners)).sum::<i64>().signum();
        let clockwise = usize::from(sign < 0);
        let Some(mode) = self.state.polygon_modes[clockwise] else { return };
        let first_part = out.len();
        if mode == PolygonMode::Fill {
            self.fill(&polygon, sign, vertices, out);
        } else {
            let widest = fan(&polygon).max_by_key(|corners| area(corners).abs());
            let bias = widest.map_or(0.0, |corners| self.bias(mode, depth_slope(&corners), &polygon));
            polygon.iter_mut().for_each(|corner| corner.z += bias);
            for i in first_corner..first_corner + polygon.len() {
                let [from, to] = [i, i + 1].map(|i| polygon[i % polygon.len()]);
                match mode {
                    _ if !from.is_boundary => {}
                    PolygonMode::Line => self.line_parts([from, to], vertices, out),
                    _ => self.corner_point(from, vertices, out),
                }
            }
        }
        let facing = RecordFlags::from_bits_retain(self.state.setup.facing[clockwise]);
        out[first_part..].iter_mut().for_each(|part| part.flags |= facing);
    }

    fn fill(&self, polygon: &[Corner], sign: i64, vertices: [u32; 3], out: &mut Vec<Large>) {
        let margin = if self.state.smooth_polygons { SUBPIXELS } else { 0 };
        // Snapping can turn over a sliver of the polygon, which its neighbours then cover.
        for (i, corners) in fan(polygon).enumerate().filter(|(_, corners)| area(corners).signum() == sign) {
            let Some(mut part) = self.part(&corners, vertices, margin) else { continue };
            let slope = part.depth.dx.abs().max(part.depth.dy.abs());
            part.depth.at_origin += self.bias(PolygonMode::Fill, slope, &corners);
            if self.state.smooth_polygons {
                let [p, q, r] = corners.map(|corner| corner.is_boundary);
                smooth(&mut part, [q, r && i + 3 == polygon.len(), p && i == 0]);
            }
            out.add(part);
        }
    }

    fn bias(&self, mode: PolygonMode, slope: f64, corners: &[Corner]) -> f64 {
        let bias = self.state.biases[mode as usize];
        let deepest = corners.iter().fold(0.0, |deepest: f32, corner| deepest.max(corner.z as f32));
        let magnitude = f32::from_bits(deepest.to_bits() & 0x7f80_0000);
        let [least, greatest] = self.state.setup.bias_bounds.map(f64::from);
        (slope * f64::from(bias.slope) + f64::from(bias.constant + magnitude * bias.relative))
            .clamp(least, greatest)
    }
}

fn fan(polygon: &[Corner]) -> impl Iterator<Item = [Corner; 3]> {
    polygon.windows(2).skip(1).map(|pair| [polygon[0], pair[0], pair[1]])
}

/// The greater change of depth across a pixel, in x or in y; none if the triangle is seen edge on.
fn depth_slope(corners: &[Corner; 3]) -> f64 {
    let ([p, q, r], area) = (corners, area(corners));
    let along =
        |i: usize| (q.z - p.z) * f64::from(r.at[i] - p.at[i]) - (r.z - p.z) * f64::from(q.at[i] - p.at[i]);
    if area == 0 { 0.0 } else { along(0).abs().max(along(1).abs()) * PIXEL / area.abs() as f64 }
}

/// Moves edges out by half a pixel, so that coverage is a half where they were.
fn smooth(part: &mut Large, edges: [bool; 3]) {
    for (i, edge) in part.edges.iter_mut().enumerate().filter(|&(i, _)| edges[i]) {
        let length = ((edge.dx * edge.dx + edge.dy * edge.dy) as f64).sqrt();
        edge.at_origin += (length * PIXEL / 2.0) as i64;
        part.flags |= RecordFlags::SMOOTH_EDGES[i];
    }
}
