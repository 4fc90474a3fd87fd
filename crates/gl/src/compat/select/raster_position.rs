//! The raster position: one vertex, which `glDrawPixels`, `glBitmap` and `glCopyPixels` start from.

use std::array::from_fn;

use bytemuck::Zeroable;
use quadrille_glsl::Stage;
use quadrille_types::Topology;

use super::capture::{Captured, ClipSource, Vertex};
use super::clip::Clipper;
use crate::compat::fixed_function::{MatrixName, color_values};
use crate::compat::immediate::{Run, Stream, Traits, packed_array};
use crate::compat::matrix::{dot, xyz};
use crate::compat::{MAX_TEXTURE_COORDS, Vec4, slot};
use crate::error::Result;
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::Values;

#[derive(Clone, Copy)]
pub struct RasterPosition {
    pub is_valid: bool,
    /// x, y and z in the window, and the w of clip coordinates.
    pub window: Vec4,
    /// What fog is computed from.
    pub distance: f32,
    pub color: Vec4,
    pub secondary_color: Vec4,
    pub coordinates: [Vec4; MAX_TEXTURE_COORDS],
}

impl Default for RasterPosition {
    fn default() -> Self {
        let origin = [0.0, 0.0, 0.0, 1.0];
        Self {
            is_valid: true,
            window: origin,
            distance: 0.0,
            color: [1.0; 4],
            secondary_color: origin,
            coordinates: [origin; MAX_TEXTURE_COORDS],
        }
    }
}

impl Gl {
    /// A vertex with the current values as they are.
    fn current_vertex(&mut self) -> Vertex {
        let mut vertex = Vertex {
            color: self.current(slot::COLOR),
            secondary_color: self.current(slot::SECONDARY_COLOR),
            coordinates: from_fn(|unit| self.current(slot::TEX_COORD + unit)),
            fog_distance: if self.compat.fog.from_coordinate {
                self.current(slot::FOG_COORD)[0]
            } else {
                0.0
            },
            ..Vertex::zeroed()
        };
        if self.clamps_vertex_colors() {
            vertex.clamp_colors();
        }
        vertex
    }

    fn move_raster_position(&mut self, vertex: Option<Vertex>) {
        let Some(vertex) = vertex else { return self.compat.raster_position.is_valid = false };
        let Vertex { position: window, fog_distance: distance, color, secondary_color, coordinates, .. } =
            vertex;
        self.compat.raster_position =
            RasterPosition { is_valid: true, window, distance, color, secondary_color, coordinates };
        if self.compat.select.mode == SELECT {
            self.compat.select.report(POINT_TOKEN, &[vertex]);
        }
    }

    pub fn set_window_position(&mut self, [x, y, z, _]: Vec4) {
        let [near, far] = self.raster.viewports.depth_range();
        let position = [x, y, near + z.clamp(0.0, 1.0) * (far - near), 1.0];
        let vertex = Vertex { position, ..self.current_vertex() };
        self.move_raster_position(Some(vertex));
    }

    /// Text is placed with many of these, so a vertex that only meets matrices is transformed on the host.
    pub fn set_raster_position(&mut self, position: Vec4) -> Result {
        let mut vertex = self.current_vertex();
        let (compat, is_fixed) = (&*self.compat, self.is_fixed(Stage::Vertex));
        let generates =
            compat.texturing.iter().flat_map(|unit| &unit.generators).any(|generator| generator.enabled);
        let eye = &compat.matrix(MatrixName::Modelview) * position;
        let (mut vertex, clipped) = if is_fixed && !compat.lighting.enabled && !generates {
            vertex.position = &compat.matrix(MatrixName::Projection) * eye;
            vertex.clip_vertex = eye;
            vertex.coordinates =
                from_fn(|unit| &compat.matrix(MatrixName::Texture(unit)) * vertex.coordinates[unit]);
            (Some(vertex), ClipSource::ClipVertex)
        } else {
            let Some(captured) = self.capture_point(position)? else { return Ok(()) };
            (captured.primitives().next().map(|corners| corners[0]), captured.clipped)
        };
        if let Some(vertex) = vertex.as_mut().filter(|_| is_fixed && !self.compat.fog.from_coordinate) {
            vertex.fog_distance = dot(xyz(eye), xyz(eye)).sqrt();
        }
        let clipper = Clipper::new(&self.complete_state(), clipped);
        self.move_raster_position(vertex.and_then(|vertex| clipper.point(vertex)));
        Ok(())
    }

    fn capture_point(&mut self, position: Vec4) -> Result<Option<Captured>> {
        let array = |_| (packed_array(), bytemuck::bytes_of(&position));
        let stream = Stream { traits: Traits { varying: 1 << slot::POSITION, projective: 0 }, array: &array };
        self.compat.select.wants_point = true;
        let outcome =
            self.draw_stream(&stream, &[Run { topology: Topology::Points, first: 0, count: 1 }], None);
        self.compat.select.wants_point = false;
        outcome.map(|()| self.compat.select.point.take())
    }

    /// Takes the place of `glBitmap`, `glDrawPixels` or `glCopyPixels` in selection and feedback.
    pub fn report_raster_position(&mut self, token: u32) {
        let RasterPosition { is_valid, window: position, color, coordinates, .. } =
            self.compat.raster_position;
        if is_valid && self.compat.select.mode == FEEDBACK {
            self.compat.select.report(token, &[Vertex { position, color, coordinates, ..Vertex::zeroed() }]);
        }
    }

    pub(in crate::compat) fn raster_position_state(&mut self, name: u32) -> Result<Option<Values>> {
        let raster = &self.compat.raster_position;
        Ok(Some(match name {
            CURRENT_RASTER_POSITION => Values::of(raster.window),
            CURRENT_RASTER_POSITION_VALID => raster.is_valid.into(),
            CURRENT_RASTER_DISTANCE => raster.distance.into(),
            CURRENT_RASTER_COLOR => color_values(raster.color),
            CURRENT_RASTER_SECONDARY_COLOR => color_values(raster.secondary_color),
            CURRENT_RASTER_INDEX => 1f32.into(),
            CURRENT_RASTER_TEXTURE_COORDS => Values::of(raster.coordinates[self.active_coordinate_unit()?]),
            _ => return Ok(None),
        }))
    }
}
