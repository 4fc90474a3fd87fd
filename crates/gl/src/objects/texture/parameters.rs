//! The parameters of textures and samplers.

use quadrille_types::limits::MAX_ANISOTROPY;
use quadrille_types::{Compare, Filter, ImageKind, SamplerState};

use super::Texture;
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::{Value, Values};
use crate::translate::enums::Named;

/// What a sampler object holds, and a texture holds for when no sampler is bound.
#[derive(Clone, Copy, PartialEq)]
pub struct Sampling {
    /// Without the comparison, which applies to depth formats only.
    pub state: SamplerState,
    pub compares: bool,
    pub comparison: Compare,
}

impl Default for Sampling {
    fn default() -> Self {
        let state =
            SamplerState { minify: Filter::Nearest, mipmap: Some(Filter::Linear), ..SamplerState::default() };
        Self { state, compares: false, comparison: Compare::LessEqual }
    }
}

impl Sampling {
    fn set(&mut self, name: u32, value: Value) -> Result {
        let (state, word) = (&mut self.state, value.get::<i32>() as u32);
        match name {
            TEXTURE_MIN_FILTER => (state.minify, state.mipmap) = Named::parse(word)?,
            TEXTURE_MAG_FILTER => state.magnify = Named::parse(word)?,
            TEXTURE_WRAP_S => state.wrap[0] = Named::parse(word)?,
            TEXTURE_WRAP_T => state.wrap[1] = Named::parse(word)?,
            TEXTURE_WRAP_R => state.wrap[2] = Named::parse(word)?,
            TEXTURE_MIN_LOD => state.min_lod = value.get(),
            TEXTURE_MAX_LOD => state.max_lod = value.get(),
            TEXTURE_COMPARE_FUNC => self.comparison = Named::parse(word)?,
            TEXTURE_COMPARE_MODE if matches!(word, NONE | COMPARE_REF_TO_TEXTURE) => {
                self.compares = word != NONE
            }
            TEXTURE_COMPARE_MODE => return unknown(word, "a comparison mode"),
            TEXTURE_MAX_ANISOTROPY_EXT => {
                ensure!(value.get::<f32>() >= 1.0, INVALID_VALUE, "the anisotropy must be at least 1");
                state.max_anisotropy = value.get::<f32>().min(MAX_ANISOTROPY as f32);
            }
            _ => return unknown(name, "a parameter that can be set here"),
        }
        Ok(())
    }

    fn get(&self, name: u32) -> Result<Values> {
        let state = &self.state;
        Ok(match name {
            TEXTURE_MIN_FILTER => (state.minify, state.mipmap).name().into(),
            TEXTURE_MAG_FILTER => state.magnify.name().into(),
            TEXTURE_WRAP_S => state.wrap[0].name().into(),
            TEXTURE_WRAP_T => state.wrap[1].name().into(),
            TEXTURE_WRAP_R => state.wrap[2].name().into(),
            TEXTURE_MIN_LOD => state.min_lod.into(),
            TEXTURE_MAX_LOD => state.max_lod.into(),
            TEXTURE_COMPARE_FUNC => self.comparison.name().into(),
            TEXTURE_COMPARE_MODE => if self.compares { COMPARE_REF_TO_TEXTURE } else { NONE }.into(),
            TEXTURE_MAX_ANISOTROPY_EXT => state.max_anisotropy.into(),
            _ => return unknown(name, "a parameter of this object"),
        })
    }
}

impl Texture {
    fn set(&mut self, name: u32, value: Value) -> Result {
        match name {
            TEXTURE_BASE_LEVEL => self.base_level = natural(value.get::<i32>(), "the base level")?,
            TEXTURE_MAX_LEVEL => self.max_level = natural(value.get::<i32>(), "the greatest level")?,
            TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_A => {
                self.swizzle[(name - TEXTURE_SWIZZLE_R) as usize] = Named::parse(value.get::<i32>() as u32)?;
            }
            _ => self.sampling.set(name, value)?,
        }
        Ok(())
    }

    fn get(&self, name: u32) -> Result<Values> {
        Ok(match name {
            TEXTURE_BASE_LEVEL => self.base_level.into(),
            TEXTURE_MAX_LEVEL => self.max_level.into(),
            TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_A => {
                self.swizzle[(name - TEXTURE_SWIZZLE_R) as usize].name().into()
            }
            TEXTURE_IMMUTABLE_FORMAT => self.immutable_levels.is_some().into(),
            TEXTURE_IMMUTABLE_LEVELS => self.immutable_levels.unwrap_or(0).into(),
            _ => return self.sampling.get(name),
        })
    }
}

impl Gl {
    pub fn set_texture_parameter(&mut self, target: u32, name: u32, value: Value) -> Result {
        self.units.bound(ImageKind::parse(target)?).lock().set(name, value)?;
        self.group.image_epoch.advance();
        Ok(())
    }

    pub fn texture_parameter(&self, target: u32, name: u32) -> Result<Values> {
        self.units.bound(ImageKind::parse(target)?).lock().get(name)
    }

    pub fn set_sampler_parameter(&mut self, sampler: u32, name: u32, value: Value) -> Result {
        self.sampler(sampler)?.lock().set(name, value)?;
        self.group.image_epoch.advance();
        Ok(())
    }

    pub fn sampler_parameter(&self, sampler: u32, name: u32) -> Result<Values> {
        self.sampler(sampler)?.lock().get(name)
    }
}
