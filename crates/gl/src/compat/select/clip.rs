//! Clipping and the viewport transformation, for vertices on the host.

use quadrille_types::{ClipDepth, Origin, ProvokingVertex, State, Winding};

use super::capture::{ClipSource, Vertex};
use crate::compat::bits;
use crate::compat::matrix::{cross, dot};

/// The planes of the view volume come first, then the user's.
const FRUSTUM_PLANES: usize = 6;

pub struct Clipper {
    state: State,
    by: ClipSource,
    /// A bit for each plane that clips.
    planes: u16,
}

impl Clipper {
    pub fn new(state: &State, by: ClipSource) -> Self {
        let frustum = if state.clipping.depth_clamp { 0x0f } else { 0x3f };
        Self { state: *state, by, planes: frustum | u16::from(state.clipping.distances) << FRUSTUM_PLANES }
    }

    /// Negative outside the plane.
    fn distance(&self, vertex: &Vertex, plane: usize) -> f32 {
        let (position, clipping) = (vertex.position, &self.state.clipping);
        let Some(plane) = plane.checked_sub(FRUSTUM_PLANES) else {
            return match (position[plane / 2], plane) {
                (z, 4) if clipping.depth == ClipDepth::ZeroToOne => z,
                (coordinate, 0 | 2 | 4) => position[3] + coordinate,
                (coordinate, _) => position[3] - coordinate,
            };
        };
        let equation = clipping.planes.unwrap_or_default()[plane];
        match self.by {
            ClipSource::Distances => vertex.clip_distances[plane],
            ClipSource::ClipVertex => dot(equation, vertex.clip_vertex),
            ClipSource::Position => dot(equation, position),
        }
    }

    /// The position keeps its w.
    fn to_window(&self, mut vertex: Vertex) -> Vertex {
        let State { viewport, depth_range: [near, far], clipping, .. } = self.state;
        let [x, y, z, _] = vertex.position.map(|coordinate| coordinate / vertex.position[3]);
        let y = if clipping.origin == Origin::UpperLeft { -y } else { y };
        let z = if clipping.depth == ClipDepth::ZeroToOne { z } else { 0.5 * z + 0.5 };
        let [half_width, half_height] = [viewport.width, viewport.height].map(|side| 0.5 * side as f32);
        vertex.position = [
            x * half_width + (viewport.x as f32 + half_width),
            y * half_height + (viewport.y as f32 + half_height),
            near + z.clamp(0.0, 1.0) * (far - near),
            vertex.position[3],
        ];
        vertex
    }

    pub fn point(&self, vertex: Vertex) -> Option<Vertex> {
        bits(self.planes).all(|plane| self.distance(&vertex, plane) >= 0.0).then(|| self.to_window(vertex))
    }

    pub fn line(&self, mut ends: [Vertex; 2]) -> Option<[Vertex; 2]> {
        for plane in bits(self.planes) {
            let [from, to] = ends.each_ref().map(|end| self.distance(end, plane));
            match (from >= 0.0, to >= 0.0) {
                (true, true) => {}
                (false, false) => return None,
                (keeps_first, _) => {
                    ends[usize::from(keeps_first)] = ends[0].towards(&ends[1], from / (from - to))
                }
            }
        }
        Some(ends.map(|end| self.to_window(end)))
    }

    pub fn polygon(&self, corners: &[Vertex]) -> Vec<Vertex> {
        let mut polygon = corners.to_vec();
        for plane in bits(self.planes) {
            if polygon.iter().all(|vertex| self.distance(vertex, plane) >= 0.0) {
                continue;
            }
            let mut kept = Vec::new();
            for (vertex, next) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let [from, to] = [vertex, next].map(|end| self.distance(end, plane));
                kept.extend((from >= 0.0).then_some(vertex));
                if (from >= 0.0) != (to >= 0.0) {
                    kept.push(vertex.towards(next, from / (from - to)));
                }
            }
            polygon = kept;
        }
        polygon.into_iter().map(|vertex| self.to_window(vertex)).collect()
    }

    /// From the homogeneous coordinates, so that it holds for corners behind the eye too.
    pub fn faces_front(&self, corners: &[Vertex]) -> bool {
        let [a, b, c] = [0, 1, 2].map(|corner| [0, 1, 3].map(|axis| corners[corner].position[axis]));
        (dot(a, cross(b, c)) > 0.0) == (self.state.front_face == Winding::CounterClockwise)
    }

    /// Gives the corners the colours that their primitive is drawn with.
    pub fn shade(&self, corners: &mut [Vertex], is_front: bool) {
        let colors = self.state.colors;
        let provoking =
            if self.state.provoking_vertex == ProvokingVertex::First { 0 } else { corners.len() - 1 };
        let provoking = corners[provoking];
        for corner in corners {
            let source = if colors.flat { &provoking } else { &*corner };
            corner.color = if colors.two_sided && !is_front { source.back_color } else { source.color };
        }
    }
}
