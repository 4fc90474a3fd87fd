//! Each draw buffer's blend equations and factors.

use quadrille_types::limits::MAX_COLOR_TARGETS;
use quadrille_types::{AdvancedBlend, Blend, BlendEquation, BlendFactor, BlendOp};

use super::Raster;
use crate::error::{Result, below};
use crate::names::gl::*;
use crate::translate::enums::{Named, named};

named! {
    AdvancedBlend, "a blend equation": MULTIPLY Multiply, SCREEN Screen, OVERLAY Overlay, DARKEN Darken,
        LIGHTEN Lighten, COLORDODGE ColorDodge, COLORBURN ColorBurn, HARDLIGHT HardLight, SOFTLIGHT SoftLight,
        DIFFERENCE Difference, EXCLUSION Exclusion, HSL_HUE Hue, HSL_SATURATION Saturation, HSL_COLOR Color,
        HSL_LUMINOSITY Luminosity;
}

#[derive(Clone, Copy)]
pub(super) struct Blending {
    pub ordinary: Blend,
    /// Takes the place of both equations. The factors are kept, and unused.
    pub advanced: Option<AdvancedBlend>,
}

impl Default for Blending {
    fn default() -> Self {
        let replace =
            BlendEquation { op: BlendOp::Add, source: BlendFactor::One, destination: BlendFactor::Zero };
        Blending { ordinary: Blend { color: replace, alpha: replace }, advanced: None }
    }
}

impl Blending {
    /// The enumerant that the query `name` answers, if it is one of blending.
    pub fn get(&self, name: u32) -> Option<u32> {
        let Blend { color, alpha } = self.ordinary;
        Some(match name {
            BLEND_EQUATION_RGB => self.advanced.map_or(color.op.name(), Named::name),
            BLEND_EQUATION_ALPHA => self.advanced.map_or(alpha.op.name(), Named::name),
            BLEND_SRC_RGB | BLEND_SRC => color.source.name(),
            BLEND_SRC_ALPHA => alpha.source.name(),
            BLEND_DST_RGB | BLEND_DST => color.destination.name(),
            BLEND_DST_ALPHA => alpha.destination.name(),
            _ => return None,
        })
    }
}

impl Raster {
    /// An advanced equation that is in use allows no draw buffer but the first.
    pub fn check_advanced_blending(&self, draw_buffers: impl FnOnce() -> [u32; MAX_COLOR_TARGETS]) -> Result {
        let is_advanced = |buffer: usize| self.blends[buffer] && self.blend[buffer].advanced.is_some();
        if (0..MAX_COLOR_TARGETS).any(is_advanced) {
            let buffers = draw_buffers();
            let mut used = (0..MAX_COLOR_TARGETS).filter(|&buffer| buffers[buffer] != NONE);
            let is_allowed = used.clone().all(|buffer| buffer == 0) || !used.any(is_advanced);
            ensure!(is_allowed, INVALID_OPERATION, "an advanced blend equation has one draw buffer");
        }
        Ok(())
    }

    /// That of one draw buffer, or of all.
    fn blending(&mut self, buffer: Option<u32>) -> Result<&mut [Blending]> {
        let Some(buffer) = buffer else { return Ok(&mut self.blend) };
        Ok(std::slice::from_mut(&mut self.blend[below(buffer, MAX_COLOR_TARGETS, "the draw buffer")?]))
    }

    /// Only an equation for both colour and alpha can be an advanced one.
    pub fn set_blend_equation(&mut self, buffer: Option<u32>, both: u32) -> Result {
        match AdvancedBlend::NAMES.iter().find(|row| row.0 == both) {
            Some(&(_, mode)) => {
                self.blending(buffer)?.iter_mut().for_each(|blend| blend.advanced = Some(mode))
            }
            None => self.set_blend_equations(buffer, both, both)?,
        }
        Ok(())
    }

    pub fn set_blend_equations(&mut self, buffer: Option<u32>, color: u32, alpha: u32) -> Result {
        let buffers = self.blending(buffer)?;
        let ops = (BlendOp::parse(color)?, BlendOp::parse(alpha)?);
        for Blending { ordinary, advanced } in buffers {
            ((ordinary.color.op, ordinary.alpha.op), *advanced) = (ops, None);
        }
        Ok(())
    }

    /// Each pair is the factor of the source and that of the destination.
    pub fn set_blend_factors(&mut self, buffer: Option<u32>, color: [u32; 2], alpha: [u32; 2]) -> Result {
        let buffers = self.blending(buffer)?;
        let parse = |[source, destination]: [u32; 2]| -> Result<_> {
            Ok((BlendFactor::parse(source)?, BlendFactor::parse(destination)?))
        };
        let factors = (parse(color)?, parse(alpha)?);
        for Blending { ordinary: Blend { color, alpha }, .. } in buffers {
            ((color.source, color.destination), (alpha.source, alpha.destination)) = factors;
        }
        Ok(())
    }
}
