//! `glEnable` and `glIsEnabled`: finds the part of the state that a capability belongs to.

use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::Gl;

impl Gl {
    pub fn set_capability(&mut self, name: u32, on: bool) -> Result {
        (self.set_raster_capability(name, on))
            .or_else(|| (name == TEXTURE_CUBE_MAP_SEAMLESS).then(|| self.set_seamless_cubes(on)))
            .or_else(|| self.debug.capability(name).map(|enabled| *enabled = on))
            .map(Ok)
            .or_else(|| self.set_compat_capability(name, on))
            .unwrap_or_else(|| unknown(name, "a capability"))
    }

    pub fn capability(&mut self, name: u32) -> Option<bool> {
        (self.raster_capability(name))
            .or_else(|| (name == TEXTURE_CUBE_MAP_SEAMLESS).then_some(self.units.seamless))
            .or_else(|| self.debug.capability(name).copied())
            .or_else(|| self.compat_capability(name))
    }
}
