//! Lights, materials and the lighting model.

use std::array::from_fn;

use super::color_values;
use crate::compat::matrix::{Vec3, Vec4, extend, normalize, xyz};
use crate::compat::{Changes, Parameter, bits};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::draw::Dirty;

pub const LIGHTS: usize = 8;

const BLACK: Vec4 = [0.0, 0.0, 0.0, 1.0];

#[derive(Clone, Copy)]
pub struct Light {
    pub enabled: bool,
    pub ambient: Vec4,
    pub diffuse: Vec4,
    pub specular: Vec4,
    /// In eye coordinates, like the direction.
    pub position: Vec4,
    pub spot_direction: Vec3,
    pub spot_exponent: f32,
    /// In degrees; 180 unless the light is a spotlight.
    pub spot_cutoff: f32,
    /// Constant, linear and quadratic.
    pub attenuation: Vec3,
}

impl Light {
    pub fn spot_cosine(&self) -> f32 {
        libm::cosf(self.spot_cutoff.to_radians())
    }

    /// Half way between the directions to the light and to a distant viewer.
    pub fn half_vector(&self) -> Vec3 {
        let [x, y, z] = normalize(xyz(self.position));
        normalize([x, y, z + 1.0])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    Front,
    Back,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Emission,
    Ambient,
    Diffuse,
    Specular,
    Shininess,
    ColorIndexes,
}

impl Property {
    /// Its place in [`Lighting::materials`].
    pub fn index(self, face: Face) -> usize {
        2 * self as usize + face as usize
    }
}

/// A set of properties of the two faces' materials: a bit for each [`Property::index`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Materials(pub u16);

impl Materials {
    pub const COUNT: usize = 12;

    pub fn parse(face: u32, name: u32) -> Result<Self> {
        let faces = match face {
            FRONT => 0b01,
            BACK => 0b10,
            FRONT_AND_BACK => 0b11,
            _ => return unknown(face, "a face"),
        };
        let properties: &[Property] = match name {
            EMISSION => &[Property::Emission],
            AMBIENT => &[Property::Ambient],
            DIFFUSE => &[Property::Diffuse],
            AMBIENT_AND_DIFFUSE => &[Property::Ambient, Property::Diffuse],
            SPECULAR => &[Property::Specular],
            SHININESS => &[Property::Shininess],
            COLOR_INDEXES => &[Property::ColorIndexes],
            _ => return unknown(name, "a material parameter"),
        };
        Ok(Self(properties.iter().fold(0, |set, property| set | faces << property.index(Face::Front))))
    }

    pub fn contains(self, index: usize) -> bool {
        self.0 >> index & 1 != 0
    }

    pub fn indices(self) -> impl Iterator<Item = usize> {
        bits(self.0)
    }
}

#[derive(Clone)]
pub struct Lighting {
    pub enabled: bool,
    pub lights: [Light; LIGHTS],
    /// By [`Property::index`].
    pub materials: [Vec4; Materials::COUNT],
    pub ambient: Vec4,
    pub local_viewer: bool,
    pub two_sided: bool,
    pub separate_specular: bool,
    pub color_material: bool,
    /// The face and the parameter that `glColorMaterial` was given, and what they stand for.
    color_material_target: (u32, u32, Materials),
}

impl Default for Lighting {
    fn default() -> Self {
        let grey = |level| extend([level; 3], 1.0);
        let light = |index| Light {
            enabled: false,
            ambient: BLACK,
            diffuse: if index == 0 { grey(1.0) } else { BLACK },
            specular: if index == 0 { grey(1.0) } else { BLACK },
            position: [0.0, 0.0, 1.0, 0.0],
            spot_direction: [0.0, 0.0, -1.0],
            spot_exponent: 0.0,
            spot_cutoff: 180.0,
            attenuation: [1.0, 0.0, 0.0],
        };
        let material = [BLACK, grey(0.2), grey(0.8), BLACK, BLACK, [0.0, 1.0, 1.0, 1.0]];
        let tracked = Materials::parse(FRONT_AND_BACK, AMBIENT_AND_DIFFUSE).unwrap_or_default();
        Self {
            enabled: false,
            lights: from_fn(light),
            materials: from_fn(|index| material[index / 2]),
            ambient: grey(0.2),
            local_viewer: false,
            two_sided: false,
            separate_specular: false,
            color_material: false,
            color_material_target: (FRONT_AND_BACK, AMBIENT_AND_DIFFUSE, tracked),
        }
    }
}

impl Lighting {
    pub fn material(&self, property: Property, face: Face) -> Vec4 {
        self.materials[property.index(face)]
    }

    /// The properties that follow the current colour.
    #[inline]
    pub fn tracked(&self) -> Materials {
        if self.color_material { self.color_material_target.2 } else { Materials::default() }
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        Some(match name {
            LIGHT_MODEL_AMBIENT => color_values(self.ambient),
            LIGHT_MODEL_LOCAL_VIEWER => self.local_viewer.into(),
            LIGHT_MODEL_TWO_SIDE => self.two_sided.into(),
            LIGHT_MODEL_COLOR_CONTROL if self.separate_specular => SEPARATE_SPECULAR_COLOR.into(),
            LIGHT_MODEL_COLOR_CONTROL => SINGLE_COLOR.into(),
            COLOR_MATERIAL_FACE => self.color_material_target.0.into(),
            COLOR_MATERIAL_PARAMETER => self.color_material_target.1.into(),
            MAX_LIGHTS => LIGHTS.into(),
            _ => return None,
        })
    }
}

fn light_index(name: u32) -> Result<usize> {
    let index = name.wrapping_sub(LIGHT0) as usize;
    if index < LIGHTS { Ok(index) } else { unknown(name, "a light") }
}

impl Gl {
    pub fn set_light(&mut self, light: u32, given: Parameter) -> Result {
        let compat = &mut *self.compat;
        let (light, modelview) =
            (&mut compat.lighting.lights[light_index(light)?], &compat.matrices.modelview.top);
        match given.name {
            AMBIENT => light.ambient = given.vector,
            DIFFUSE => light.diffuse = given.vector,
            SPECULAR => light.specular = given.vector,
            POSITION => light.position = modelview * given.vector,
            SPOT_DIRECTION => light.spot_direction = xyz(modelview * extend(given.triple(), 0.0)),
            SPOT_EXPONENT => light.spot_exponent = given.up_to(128.0, "the exponent")?,
            SPOT_CUTOFF if given.scalar() == 180.0 => light.spot_cutoff = 180.0,
            SPOT_CUTOFF => light.spot_cutoff = given.up_to(90.0, "a cutoff other than 180")?,
            name @ CONSTANT_ATTENUATION..=QUADRATIC_ATTENUATION => {
                light.attenuation[(name - CONSTANT_ATTENUATION) as usize] =
                    given.non_negative("the attenuation")?;
            }
            name => return unknown(name, "a light parameter"),
        }
        compat.changes |= Changes::LIGHTS | Changes::KEY;
        Ok(())
    }

    pub fn light(&self, light: u32, name: u32) -> Result<Values> {
        let light = &self.compat.lighting.lights[light_index(light)?];
        Ok(match name {
            AMBIENT => color_values(light.ambient),
            DIFFUSE => color_values(light.diffuse),
            SPECULAR => color_values(light.specular),
            POSITION => Values::of(light.position),
            SPOT_DIRECTION => Values::of(light.spot_direction),
            SPOT_EXPONENT => light.spot_exponent.into(),
            SPOT_CUTOFF => light.spot_cutoff.into(),
            CONSTANT_ATTENUATION..=QUADRATIC_ATTENUATION => {
                light.attenuation[(name - CONSTANT_ATTENUATION) as usize].into()
            }
            _ => return unknown(name, "a light parameter"),
        })
    }

    pub fn set_light_model(&mut self, given: Parameter) -> Result {
        let lighting = &mut self.compat.lighting;
        match (given.name, given.word) {
            (LIGHT_MODEL_AMBIENT, _) => lighting.ambient = given.vector,
            (LIGHT_MODEL_LOCAL_VIEWER, _) => lighting.local_viewer = given.flag(),
            (LIGHT_MODEL_TWO_SIDE, _) => {
                lighting.two_sided = given.flag();
                self.dirty.mark(Dirty::RASTER);
            }
            (LIGHT_MODEL_COLOR_CONTROL, SINGLE_COLOR) => lighting.separate_specular = false,
            (LIGHT_MODEL_COLOR_CONTROL, SEPARATE_SPECULAR_COLOR) => lighting.separate_specular = true,
            (LIGHT_MODEL_COLOR_CONTROL, word) => return unknown(word, "a colour control"),
            (name, _) => return unknown(name, "a parameter of the lighting model"),
        }
        self.compat.changes |= Changes::LIGHTS | Changes::KEY;
        Ok(())
    }

    pub fn set_color_material(&mut self, face: u32, name: u32) -> Result {
        ensure!(!matches!(name, SHININESS | COLOR_INDEXES), INVALID_ENUM, "{name:#06x} is not a colour");
        self.compat.lighting.color_material_target = (face, name, Materials::parse(face, name)?);
        self.compat.changes |= Changes::KEY;
        self.track_color();
        Ok(())
    }

    pub fn material(&self, face: u32, name: u32) -> Result<Values> {
        let mut indices = Materials::parse(face, name)?.indices();
        let (Some(index), None) = (indices.next(), indices.next()) else {
            return Err(error!(INVALID_ENUM, "a query must name one parameter of one face"));
        };
        let value = self.compat.lighting.materials[index];
        Ok(match name {
            SHININESS => value[0].into(),
            COLOR_INDEXES => Values::of(xyz(value)),
            _ => color_values(value),
        })
    }
}
