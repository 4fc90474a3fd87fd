//! The raster state as the runtime takes it.

use quadrille_types::limits::MAX_SAMPLES;
use quadrille_types::{
    AlphaTest, Clipping, Compare, Cull, IndexType, LineStipple, Lines, PointShape, Points, Polygons, State,
    StencilFace, StencilTest, VertexColors,
};

use super::{Raster, Stencil, saturate};
use crate::dispatch::Api;
use crate::names::gl::*;
use crate::state::Gl;

impl Stencil {
    fn translate(self) -> StencilFace {
        let [fail, depth_fail, pass] = self.operations;
        let (read_mask, write_mask) = (self.read_mask as u8, self.write_mask as u8);
        let reference = self.reference.clamp(0, 255) as u8;
        StencilFace { compare: self.compare, reference, read_mask, write_mask, fail, depth_fail, pass }
    }
}

impl Raster {
    /// The index that starts a new primitive, if any.
    pub fn restart(&self, index_type: IndexType) -> Option<u32> {
        match self.has(PRIMITIVE_RESTART_FIXED_INDEX) {
            true => Some(index_type.restart_index()),
            false => self.has(PRIMITIVE_RESTART).then_some(self.restart_index),
        }
    }

    /// The per-fragment operations, with the initial state of all that comes before them.
    fn fragment_state(&self, clamps: bool) -> State {
        let [front, back] = self.stencil.map(Stencil::translate);
        let clamp = |value| if clamps { saturate(value) } else { value };
        let alpha_test = AlphaTest { reference: clamp(self.alpha_test.reference), ..self.alpha_test };
        State {
            scissor: self.active_scissor(),
            discard_primitives: self.has(RASTERIZER_DISCARD),
            clamp_fragment_colors: clamps,
            multisample: self.has(MULTISAMPLE),
            alpha_to_coverage: self.has(SAMPLE_ALPHA_TO_COVERAGE),
            alpha_to_one: self.has(SAMPLE_ALPHA_TO_ONE),
            sample_coverage: self.has(SAMPLE_COVERAGE).then_some(self.coverage),
            sample_mask: if self.has(SAMPLE_MASK) { self.sample_mask } else { u32::MAX },
            alpha_test: Some(alpha_test)
                .filter(|test| self.has(ALPHA_TEST) && test.compare != Compare::Always),
            stencil: self.has(STENCIL_TEST).then_some(StencilTest { front, back }),
            depth: self.has(DEPTH_TEST).then_some(self.depth),
            blend: std::array::from_fn(|buffer| self.blends[buffer].then_some(self.blend[buffer].ordinary)),
            advanced_blend: self.blend[0].advanced.filter(|_| self.blends[0]),
            blend_color: self.blend_color,
            logic_op: self.has(COLOR_LOGIC_OP).then_some(self.logic_op),
            srgb_write: self.writes_srgb(),
            color_mask: self.color_mask,
            ..State::new(self.viewports.area())
        }
    }

    fn points(&self) -> Points {
        Points {
            size: self.point.size,
            size_from_shader: self.has(PROGRAM_POINT_SIZE),
            size_range: self.point.size_range,
            shape: match (self.has(POINT_SPRITE), self.has(POINT_SMOOTH)) {
                (true, _) => PointShape::Sprite,
                (false, true) => PointShape::Smooth,
                (false, false) => PointShape::Square,
            },
            origin: self.point.origin,
            coord_replace: 0,
            clipped_by_centre: self.api != Api::Es3,
        }
    }

    fn lines(&self) -> Lines {
        let stipple = LineStipple { pattern: self.line.stipple_pattern, factor: self.line.stipple_factor };
        Lines {
            width: self.line.width,
            smooth: self.has(LINE_SMOOTH),
            ends_between_pixels: self.api.is_desktop(),
            stipple: Some(stipple).filter(|stipple| self.has(LINE_STIPPLE) && stipple.pattern != u16::MAX),
        }
    }

    fn polygons(&self) -> Polygons {
        Polygons {
            modes: self.polygon_modes,
            biased: [
                self.has(POLYGON_OFFSET_POINT),
                self.has(POLYGON_OFFSET_LINE),
                self.has(POLYGON_OFFSET_FILL),
            ],
            edge_flags: None,
            smooth: self.has(POLYGON_SMOOTH),
            stipple: self.has(POLYGON_STIPPLE).then_some(self.polygon_stipple),
        }
    }
}

impl Gl {
    /// The per-fragment operations alone, as pixel rectangles and bitmaps meet them.
    pub fn fragment_state(&mut self) -> State {
        let clamps = self.clamps_fragment_colors();
        self.raster.fragment_state(clamps)
    }

    pub fn translate_raster(&mut self) -> State {
        let (clamped, fragments) = (self.clamps_vertex_colors(), self.fragment_state());
        let raster = &self.raster;
        State {
            depth_range: raster.viewports.depth_range(),
            patches: raster.patches,
            sample_shading: raster.has(SAMPLE_SHADING)
                && raster.min_sample_shading * MAX_SAMPLES as f32 > 1.0,
            cull: if raster.has(CULL_FACE) { raster.cull } else { Cull::None },
            front_face: raster.front_face,
            depth_bias: raster.depth_bias,
            provoking_vertex: raster.provoking_vertex,
            clipping: Clipping {
                distances: raster.enabled.clip_distances(),
                planes: None,
                depth: raster.clip_depth,
                depth_clamp: raster.has(DEPTH_CLAMP),
                origin: raster.clip_origin,
            },
            points: raster.points(),
            lines: raster.lines(),
            polygons: raster.polygons(),
            colors: VertexColors {
                clamped,
                flat: raster.flat_shading,
                two_sided: raster.has(VERTEX_PROGRAM_TWO_SIDE),
            },
            ..fragments
        }
    }
}
