//! The raster state's answers to `glGet`.

use quadrille_types::Color;
use quadrille_types::limits::{MAX_COLOR_TARGETS, MAX_POINT_SIZE, MAX_SMOOTH_LINE_WIDTH, SUBPIXEL_BITS};

use super::{HINTS, Raster, saturate};
use crate::error::{Result, below};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::{Value, Values};
use crate::translate::enums::Named;

/// Sizes are rounded to twice the spacing of positions.
const SIZE_GRANULARITY: f32 = 2.0 / (1 << SUBPIXEL_BITS) as f32;

impl Gl {
    pub fn raster_state(&mut self, name: u32) -> Option<Values> {
        let color: &[f32] = match name {
            BLEND_COLOR => &{ self.raster.blend_color },
            COLOR_CLEAR_VALUE => &match self.raster.clear_color {
                Color::Float(color) => color,
                Color::Sint(color) => return Some(Values::of(color)),
                Color::Uint(color) => return Some(Values::of(color)),
            },
            ALPHA_TEST_REF => &[self.raster.alpha_test.reference],
            _ => return self.raster.viewports.get(name).or_else(|| self.raster.get(name)),
        };
        let clamps = self.clamps_fragment_colors();
        Some(
            color
                .iter()
                .map(|&value| Value::Normalized(if clamps { saturate(value) } else { value }))
                .collect(),
        )
    }
}

impl Raster {
    /// `None` if the name is not of the raster state's.
    pub fn get_indexed(&self, name: u32, index: u32) -> Option<Result<Values>> {
        let buffer = || below(index, MAX_COLOR_TARGETS, "the draw buffer");
        Some(match name {
            BLEND => buffer().map(|buffer| self.blends[buffer].into()),
            COLOR_WRITEMASK => buffer().map(|buffer| Values::of(self.color_mask[buffer])),
            SAMPLE_MASK_VALUE => below(index, 1, "the word").map(|_| self.sample_mask.cast_signed().into()),
            _ if self.blend[0].get(name).is_none() => return self.viewports.get_indexed(name, index),
            _ => buffer().map(|buffer| Values::of(self.blend[buffer].get(name))),
        })
    }

    fn get(&self, name: u32) -> Option<Values> {
        let [front, back] = &self.stencil;
        Some(match name {
            PATCH_VERTICES => self.patches.vertices.into(),
            PATCH_DEFAULT_OUTER_LEVEL => Values::of(self.patches.outer),
            PATCH_DEFAULT_INNER_LEVEL => Values::of(self.patches.inner),
            PRIMITIVE_RESTART_FOR_PATCHES_SUPPORTED => false.into(),
            PRIMITIVE_BOUNDING_BOX => Values::of(self.bounding_box),
            CULL_FACE_MODE => self.cull.name().into(),
            FRONT_FACE => self.front_face.name().into(),
            POLYGON_OFFSET_FACTOR => self.depth_bias.factor.into(),
            POLYGON_OFFSET_UNITS => self.depth_bias.units.into(),
            POLYGON_OFFSET_CLAMP => self.depth_bias.clamp.into(),
            MIN_SAMPLE_SHADING_VALUE => self.min_sample_shading.into(),
            LINE_WIDTH => self.line.width.into(),
            SAMPLE_COVERAGE_VALUE => self.coverage.share.into(),
            SAMPLE_COVERAGE_INVERT => self.coverage.invert.into(),
            STENCIL_FUNC => front.compare.name().into(),
            STENCIL_REF => front.reference.into(),
            STENCIL_VALUE_MASK => Value::Mask(front.read_mask).into(),
            STENCIL_WRITEMASK => Value::Mask(front.write_mask).into(),
            STENCIL_FAIL => front.operations[0].name().into(),
            STENCIL_PASS_DEPTH_FAIL => front.operations[1].name().into(),
            STENCIL_PASS_DEPTH_PASS => front.operations[2].name().into(),
            STENCIL_BACK_FUNC => back.compare.name().into(),
            STENCIL_BACK_REF => back.reference.into(),
            STENCIL_BACK_VALUE_MASK => Value::Mask(back.read_mask).into(),
            STENCIL_BACK_WRITEMASK => Value::Mask(back.write_mask).into(),
            STENCIL_BACK_FAIL => back.operations[0].name().into(),
            STENCIL_BACK_PASS_DEPTH_FAIL => back.operations[1].name().into(),
            STENCIL_BACK_PASS_DEPTH_PASS => back.operations[2].name().into(),
            DEPTH_FUNC => self.depth.compare.name().into(),
            DEPTH_WRITEMASK => self.depth.write.into(),
            COLOR_WRITEMASK => Values::of(self.color_mask[0]),
            DEPTH_CLEAR_VALUE => Value::Normalized(self.clear_depth).into(),
            STENCIL_CLEAR_VALUE => self.clear_stencil.into(),
            LOGIC_OP_MODE => self.logic_op.name().into(),
            ALPHA_TEST_FUNC => self.alpha_test.compare.name().into(),
            CLAMP_VERTEX_COLOR => self.clamp_vertex_color.into(),
            CLAMP_FRAGMENT_COLOR => self.clamp_fragment_color.into(),
            CLAMP_READ_COLOR => self.clamp_read_color.into(),
            CLIP_ORIGIN => self.clip_origin.name().into(),
            CLIP_DEPTH_MODE => self.clip_depth.name().into(),
            PRIMITIVE_RESTART_INDEX | PRIMITIVE_RESTART_INDEX_NV => Value::Mask(self.restart_index).into(),
            LAYER_PROVOKING_VERTEX | VIEWPORT_INDEX_PROVOKING_VERTEX if self.api.is_es() => {
                LAST_VERTEX_CONVENTION.into()
            }
            LAYER_PROVOKING_VERTEX | VIEWPORT_INDEX_PROVOKING_VERTEX => PROVOKING_VERTEX.into(),
            PROVOKING_VERTEX => self.provoking_vertex.name().into(),
            QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION if self.api.has_fixed_function() => true.into(),
            SHADE_MODEL => if self.flat_shading { FLAT } else { SMOOTH }.into(),
            POINT_SIZE => self.point.size.into(),
            POINT_DISTANCE_ATTENUATION => Values::of(self.point.attenuation),
            POINT_SIZE_MIN => self.point.size_range[0].into(),
            POINT_SIZE_MAX => self.point.size_range[1].into(),
            POINT_FADE_THRESHOLD_SIZE => self.point.fade_threshold.into(),
            POINT_SPRITE_COORD_ORIGIN => self.point.origin.name().into(),
            SMOOTH_POINT_SIZE_RANGE => Values::of([1.0, MAX_POINT_SIZE]),
            SMOOTH_LINE_WIDTH_RANGE => Values::of([1.0, MAX_SMOOTH_LINE_WIDTH]),
            SMOOTH_POINT_SIZE_GRANULARITY | SMOOTH_LINE_WIDTH_GRANULARITY => SIZE_GRANULARITY.into(),
            LINE_STIPPLE_PATTERN => u32::from(self.line.stipple_pattern).into(),
            LINE_STIPPLE_REPEAT => u32::from(self.line.stipple_factor).into(),
            POLYGON_MODE => Values::of(self.polygon_modes.map(Named::name)),
            MAX_SAMPLE_MASK_WORDS => 1.into(),
            _ => match HINTS.iter().position(|&hint| hint == name) {
                Some(index) => self.hints[index].into(),
                None => self.blend[0].get(name)?.into(),
            },
        })
    }
}
