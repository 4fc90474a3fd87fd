//! The raster state's share of each attribute group.

use super::Raster;
use crate::names::gl::*;

impl Raster {
    /// Takes from `saved` what belongs to the groups in `mask`, as `glPopAttrib` does.
    pub fn restore(&mut self, saved: &Raster, mask: u32) {
        macro_rules! groups {
            ($($bits:expr => $($field:ident),+;)*) => {$(
                if mask & ($bits) != 0 {
                    $(self.$field = saved.$field;)+
                }
            )*};
        }
        self.enabled.restore(saved.enabled, mask);
        self.viewports.restore(&saved.viewports, mask);
        groups! {
            TRANSFORM_BIT => clip_origin, clip_depth;
            LIGHTING_BIT => provoking_vertex, flat_shading;
            LIGHTING_BIT | ENABLE_BIT => clamp_vertex_color;
            POINT_BIT => point;
            LINE_BIT => line;
            POLYGON_BIT => cull, front_face, polygon_modes, depth_bias;
            POLYGON_STIPPLE_BIT => polygon_stipple;
            MULTISAMPLE_BIT => coverage, min_sample_shading;
            STENCIL_BUFFER_BIT => stencil, clear_stencil;
            DEPTH_BUFFER_BIT => depth, clear_depth;
            COLOR_BUFFER_BIT => alpha_test, blend, blend_color, logic_op, color_mask, clear_color, clear_index, index_mask;
            COLOR_BUFFER_BIT | ENABLE_BIT => blends, clamp_fragment_color, clamp_read_color;
            HINT_BIT => hints;
        }
    }
}
