//! Fog, and the colour sum, which is saved with it.

use crate::compat::matrix::Vec4;
use crate::compat::{Changes, Parameter};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::enums::{Named, named};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FogMode {
    Linear,
    Exponential,
    SquaredExponential,
}

named! {
    FogMode, "a fog mode": LINEAR Linear, EXP Exponential, EXP2 SquaredExponential;
}

#[derive(Clone)]
pub struct Fog {
    pub enabled: bool,
    pub mode: FogMode,
    pub color: Vec4,
    pub density: f32,
    pub start: f32,
    pub end: f32,
    index: f32,
    /// Whether the distance is the fog coordinate rather than the depth in eye coordinates.
    pub from_coordinate: bool,
    pub color_sum: bool,
}

impl Default for Fog {
    fn default() -> Self {
        Self {
            enabled: false,
            mode: FogMode::Exponential,
            color: [0.0; 4],
            density: 1.0,
            start: 0.0,
            end: 1.0,
            index: 0.0,
            from_coordinate: false,
            color_sum: false,
        }
    }
}

impl Fog {
    /// How much linear fog thickens in a unit of distance.
    pub fn scale(&self) -> f32 {
        if self.end == self.start { 1.0 } else { 1.0 / (self.end - self.start) }
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        Some(match name {
            FOG_MODE => self.mode.name().into(),
            FOG_DENSITY => self.density.into(),
            FOG_START => self.start.into(),
            FOG_END => self.end.into(),
            FOG_INDEX => self.index.into(),
            FOG_COORD_SRC => if self.from_coordinate { FOG_COORD } else { FRAGMENT_DEPTH }.into(),
            _ => return None,
        })
    }
}

impl Gl {
    pub fn set_fog(&mut self, given: Parameter) -> Result {
        let fog = &mut self.compat.fog;
        match given.name {
            FOG_MODE => fog.mode = FogMode::parse(given.word)?,
            FOG_COLOR => fog.color = given.vector,
            FOG_DENSITY => fog.density = given.non_negative("the density")?,
            FOG_START => fog.start = given.scalar(),
            FOG_END => fog.end = given.scalar(),
            FOG_INDEX => fog.index = given.scalar(),
            FOG_COORD_SRC if matches!(given.word, FOG_COORD | FRAGMENT_DEPTH) => {
                fog.from_coordinate = given.word == FOG_COORD;
            }
            FOG_COORD_SRC => return unknown(given.word, "a source of fog coordinates"),
            name => return unknown(name, "a fog parameter"),
        }
        self.compat.changes |= Changes::FOG | Changes::KEY;
        Ok(())
    }
}
