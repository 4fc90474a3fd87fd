//! What the fixed function keeps for each texture unit.

use std::array::from_fn;

use super::Environment;
use crate::compat::matrix::{Matrix, Vec4};
use crate::compat::{Changes, MAX_TEXTURE_COORDS, Parameter};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::draw::Dirty;
use crate::translate::enums::{Named, named};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TexGen {
    ObjectLinear,
    EyeLinear,
    SphereMap,
    ReflectionMap,
    NormalMap,
}

named! {
    TexGen, "a way to generate coordinates": OBJECT_LINEAR ObjectLinear, EYE_LINEAR EyeLinear, SPHERE_MAP SphereMap,
        REFLECTION_MAP ReflectionMap, NORMAL_MAP NormalMap;
}

/// How one component of a texture coordinate is generated.
#[derive(Clone, Copy)]
pub struct Generator {
    pub enabled: bool,
    pub mode: TexGen,
    pub object_plane: Vec4,
    pub eye_plane: Vec4,
}

#[derive(Clone, Copy)]
pub struct TextureUnit {
    /// In the order of [`TextureUnit::TARGETS`].
    pub enabled: [bool; 5],
    pub environment: Environment,
    /// For s, t, r and q.
    pub generators: [Generator; 4],
    /// Whether a point sprite's own coordinates replace the unit's.
    pub coord_replace: bool,
}

impl TextureUnit {
    /// The first of these that is enabled is used.
    pub const TARGETS: [u32; 5] = [TEXTURE_CUBE_MAP, TEXTURE_3D, TEXTURE_RECTANGLE, TEXTURE_2D, TEXTURE_1D];

    pub fn enabled_target(&self) -> Option<u32> {
        self.enabled.iter().position(|&enabled| enabled).map(|index| Self::TARGETS[index])
    }
}

impl Default for TextureUnit {
    fn default() -> Self {
        let generators = from_fn(|component| {
            let plane = if component < 2 { Matrix::IDENTITY.0[component] } else { [0.0; 4] };
            Generator { enabled: false, mode: TexGen::EyeLinear, object_plane: plane, eye_plane: plane }
        });
        Self { enabled: [false; 5], environment: Environment::default(), generators, coord_replace: false }
    }
}

fn component(coordinate: u32) -> Result<usize> {
    if (S..=Q).contains(&coordinate) {
        Ok((coordinate - S) as usize)
    } else {
        unknown(coordinate, "a coordinate")
    }
}

impl Gl {
    /// The active texture unit, which must be one of those that have coordinates.
    pub(in crate::compat) fn active_coordinate_unit(&self) -> Result<usize> {
        let unit = self.units.active();
        let has_coordinates = unit < MAX_TEXTURE_COORDS;
        ensure!(
            has_coordinates,
            INVALID_OPERATION,
            "only {MAX_TEXTURE_COORDS} texture units have coordinates"
        );
        Ok(unit)
    }

    pub fn set_texture_environment(&mut self, target: u32, given: Parameter) -> Result {
        match (target, given.name) {
            (TEXTURE_FILTER_CONTROL, TEXTURE_LOD_BIAS) => self.set_unit_lod_bias(given.scalar()),
            (POINT_SPRITE, COORD_REPLACE) => {
                ensure!(given.word <= 1, INVALID_VALUE, "the value is {}, but must be a boolean", given.word);
                let unit = self.active_coordinate_unit()?;
                self.compat.texturing[unit].coord_replace = given.flag();
                self.dirty.mark(Dirty::RASTER);
            }
            (TEXTURE_ENV, _) => {
                let unit = self.active_coordinate_unit()?;
                self.compat.texturing[unit].environment.set(given)?;
            }
            (_, name) => return Err(error!(INVALID_ENUM, "{target:#06x} has no parameter {name:#06x}")),
        }
        self.compat.changes |= Changes::TEXTURING | Changes::KEY;
        Ok(())
    }

    pub fn texture_environment(&mut self, target: u32, name: u32) -> Result<Values> {
        let unit = || self.active_coordinate_unit().map(|unit| &self.compat.texturing[unit]);
        match (target, name) {
            (TEXTURE_FILTER_CONTROL, TEXTURE_LOD_BIAS) => Ok(self.units.lod_bias().into()),
            (POINT_SPRITE, COORD_REPLACE) => Ok(unit()?.coord_replace.into()),
            (TEXTURE_ENV, TEXTURE_ENV_COLOR) => Ok(self.fragment_color_values(unit()?.environment.color)),
            (TEXTURE_ENV, _) => unit()?.environment.get(name),
            _ => Err(error!(INVALID_ENUM, "{target:#06x} has no parameter {name:#06x}")),
        }
    }

    pub fn set_generator(&mut self, coordinate: u32, given: Parameter) -> Result {
        let (unit, component) = (self.active_coordinate_unit()?, component(coordinate)?);
        let compat = &mut *self.compat;
        let generator = &mut compat.texturing[unit].generators[component];
        match given.name {
            TEXTURE_GEN_MODE => {
                let mode = TexGen::parse(given.word)?;
                let components = match mode {
                    TexGen::SphereMap => 2,
                    TexGen::ReflectionMap | TexGen::NormalMap => 3,
                    TexGen::ObjectLinear | TexGen::EyeLinear => 4,
                };
                ensure!(component < components, INVALID_ENUM, "that mode makes only {components} components");
                generator.mode = mode;
                compat.changes |= Changes::KEY;
            }
            OBJECT_PLANE => generator.object_plane = given.vector,
            EYE_PLANE => generator.eye_plane = compat.matrices.modelview.top.transform_plane(given.vector),
            name => return unknown(name, "a parameter of coordinate generation"),
        }
        compat.changes |= Changes::TEXTURING;
        Ok(())
    }

    pub fn generator(&self, coordinate: u32, name: u32) -> Result<Values> {
        let generator =
            &self.compat.texturing[self.active_coordinate_unit()?].generators[component(coordinate)?];
        match name {
            TEXTURE_GEN_MODE => Ok(generator.mode.name().into()),
            OBJECT_PLANE => Ok(Values::of(generator.object_plane)),
            EYE_PLANE => Ok(Values::of(generator.eye_plane)),
            _ => unknown(name, "a parameter of coordinate generation"),
        }
    }
}
