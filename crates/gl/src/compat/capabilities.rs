//! What `glEnable` turns on in this layer.

use super::fixed_function::TextureUnit;
use super::{Changes, Compat};
use crate::error::Result;
use crate::names::gl::*;
use crate::state::Gl;
use crate::translate::draw::Dirty;

impl Compat {
    /// `unit` is the active texture unit.
    fn capability(&mut self, name: u32, unit: usize) -> Option<&mut bool> {
        if let Some(target) = TextureUnit::TARGETS.iter().position(|&target| target == name) {
            return Some(&mut self.texturing.get_mut(unit)?.enabled[target]);
        }
        Some(match name {
            LIGHTING => &mut self.lighting.enabled,
            LIGHT0..=LIGHT7 => &mut self.lighting.lights[(name - LIGHT0) as usize].enabled,
            COLOR_MATERIAL => &mut self.lighting.color_material,
            NORMALIZE => &mut self.transform.normalize,
            RESCALE_NORMAL => &mut self.transform.rescale_normal,
            FOG => &mut self.fog.enabled,
            COLOR_SUM => &mut self.fog.color_sum,
            TEXTURE_GEN_S..=TEXTURE_GEN_Q => {
                &mut self.texturing.get_mut(unit)?.generators[(name - TEXTURE_GEN_S) as usize].enabled
            }
            _ => return self.assembly.capability(name).or_else(|| self.evaluators.capability(name)),
        })
    }
}

impl Gl {
    /// `None` if `name` is not of this layer.
    pub fn set_compat_capability(&mut self, name: u32, on: bool) -> Option<Result> {
        if !self.api.has_fixed_function() {
            return None;
        }
        let Some(enabled) = self.compat.capability(name, self.units.active()) else {
            return match self.compat.capability(name, 0) {
                Some(_) => Some(self.active_coordinate_unit().map(drop)),
                None => self.enable_client_array(name, on).is_ok().then_some(Ok(())),
            };
        };
        if std::mem::replace(enabled, on) != on {
            self.compat.changes |= Changes::KEY;
            match name {
                COLOR_MATERIAL => self.track_color(),
                RESCALE_NORMAL => self.compat.changes |= Changes::MODELVIEW,
                LIGHTING if self.compat.lighting.two_sided => self.dirty.mark(Dirty::RASTER),
                VERTEX_PROGRAM_ARB => self.dirty.mark(Dirty::RASTER),
                _ => {}
            }
        }
        Some(Ok(()))
    }

    pub fn compat_capability(&mut self, name: u32) -> Option<bool> {
        if !self.api.has_fixed_function() {
            return None;
        }
        (self.compat.capability(name, self.units.active()).copied())
            .or_else(|| self.compat.capability(name, 0).map(|_| false))
            .or_else(|| self.is_client_array_enabled(name))
    }
}
