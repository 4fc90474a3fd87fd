//! The changes to the raster state that must be checked first.

use quadrille_types::limits::MAX_COLOR_TARGETS;
use quadrille_types::{AlphaTest, Compare, Cull, StencilOp};

use super::{HINTS, Raster, Stencil};
use crate::dispatch::Api;
use crate::error::{Result, below, unknown};
use crate::names::gl::*;
use crate::translate::enums::Named;

/// The faces that a name stands for, among front and back.
fn faces(face: u32) -> Result<std::ops::Range<usize>> {
    Ok(match Cull::parse(face)? {
        Cull::Front => 0..1,
        Cull::Back => 1..2,
        Cull::Both | Cull::None => 0..2,
    })
}

impl Raster {
    pub fn set_clip_control(&mut self, origin: u32, depth: u32) -> Result {
        (self.clip_origin, self.clip_depth) = (Named::parse(origin)?, Named::parse(depth)?);
        Ok(())
    }

    pub fn set_shade_model(&mut self, model: u32) -> Result {
        ensure!(matches!(model, FLAT | SMOOTH), INVALID_ENUM, "{model:#06x} is not a shade model");
        self.flat_shading = model == FLAT;
        Ok(())
    }

    pub fn set_point_size(&mut self, size: f32) -> Result {
        ensure!(size > 0.0, INVALID_VALUE, "the point size is {size}, but must be positive");
        self.point.size = size;
        Ok(())
    }

    pub fn set_point_parameter(&mut self, name: u32, value: f32) -> Result {
        let size = match name {
            POINT_SIZE_MIN => &mut self.point.size_range[0],
            POINT_SIZE_MAX => &mut self.point.size_range[1],
            POINT_FADE_THRESHOLD_SIZE => &mut self.point.fade_threshold,
            POINT_SPRITE_COORD_ORIGIN => {
                self.point.origin = Named::parse(value as u32)?;
                return Ok(());
            }
            _ => return unknown(name, "a point parameter"),
        };
        ensure!(value >= 0.0, INVALID_VALUE, "the size is {value}, but must not be negative");
        *size = value;
        Ok(())
    }

    /// A forward-compatible context has no wide lines.
    pub fn set_line_width(&mut self, width: f32, forward_compatible: bool) -> Result {
        ensure!(width > 0.0, INVALID_VALUE, "the line width is {width}, but must be positive");
        let is_removed = forward_compatible && self.api == Api::Core && width > 1.0;
        ensure!(!is_removed, INVALID_VALUE, "a forward-compatible context has no lines wider than 1");
        self.line.width = width;
        Ok(())
    }

    pub fn set_line_stipple(&mut self, factor: i32, pattern: u16) {
        (self.line.stipple_factor, self.line.stipple_pattern) = (factor.clamp(1, 256) as u16, pattern);
    }

    pub fn set_polygon_mode(&mut self, face: u32, mode: u32) -> Result {
        let is_allowed = self.api != Api::Core || face == FRONT_AND_BACK;
        ensure!(is_allowed, INVALID_ENUM, "in the core profile both faces have the same polygon mode");
        self.polygon_modes[faces(face)?].fill(Named::parse(mode)?);
        Ok(())
    }

    pub fn set_sample_mask(&mut self, word: u32, mask: u32) -> Result {
        below(word, 1, "the word of the sample mask")?;
        self.sample_mask = mask;
        Ok(())
    }

    pub fn set_alpha_test(&mut self, compare: u32, reference: f32) -> Result {
        self.alpha_test = AlphaTest { compare: Compare::parse(compare)?, reference };
        Ok(())
    }

    pub fn set_color_clamp(&mut self, target: u32, mode: u32) -> Result {
        ensure!(matches!(mode, TRUE | FALSE | FIXED_ONLY), INVALID_ENUM, "{mode:#06x} is not a clamp mode");
        match target {
            CLAMP_VERTEX_COLOR => self.clamp_vertex_color = mode,
            CLAMP_FRAGMENT_COLOR => self.clamp_fragment_color = mode,
            CLAMP_READ_COLOR => self.clamp_read_color = mode,
            _ => return unknown(target, "a colour that can be clamped"),
        }
        Ok(())
    }

    pub fn set_color_mask(&mut self, buffer: u32, mask: [u8; 4]) -> Result {
        self.color_mask[below(buffer, MAX_COLOR_TARGETS, "the draw buffer")?] = mask.map(|write| write != 0);
        Ok(())
    }

    fn change_stencil(&mut self, face: u32, change: impl Fn(&mut Stencil)) -> Result {
        self.stencil[faces(face)?].iter_mut().for_each(change);
        Ok(())
    }

    pub fn set_stencil_test(&mut self, face: u32, compare: u32, reference: i32, read_mask: u32) -> Result {
        let compare = Compare::parse(compare)?;
        self.change_stencil(face, |stencil| *stencil = Stencil { compare, reference, read_mask, ..*stencil })
    }

    pub fn set_stencil_operations(&mut self, face: u32, [fail, depth_fail, pass]: [u32; 3]) -> Result {
        let operations = [StencilOp::parse(fail)?, StencilOp::parse(depth_fail)?, StencilOp::parse(pass)?];
        self.change_stencil(face, |stencil| stencil.operations = operations)
    }

    pub fn set_stencil_mask(&mut self, face: u32, mask: u32) -> Result {
        self.change_stencil(face, |stencil| stencil.write_mask = mask)
    }

    pub fn set_hint(&mut self, target: u32, mode: u32) -> Result {
        ensure!(matches!(mode, FASTEST | NICEST | DONT_CARE), INVALID_ENUM, "{mode:#06x} is not a hint mode");
        let Some(index) = HINTS.iter().position(|&hint| hint == target) else {
            return unknown(target, "a hint");
        };
        self.hints[index] = mode;
        Ok(())
    }
}
