//! Texture and sampler objects, and the units that they are bound to.

mod copy;
mod levels;
mod parameters;
mod specify;

use quadrille_runtime::Queue;
use quadrille_types::ImageKind;

pub use levels::{Sampled, Texture};
pub use parameters::Sampling;
pub use specify::{Target, level_index};

use crate::error::{Result, below};
use crate::names::gl::*;
use crate::objects::{Shared, lock, name_of, unbind};
use crate::state::Gl;
use crate::state::limits::TEXTURE_UNITS;
use crate::state::value::Values;
use crate::translate::draw::Dirty;
use crate::translate::enums::Named;

pub type Kind = ImageKind;

/// What the fixed function must know of a complete texture.
pub struct Description {
    pub base_format: u32,
    pub compares: bool,
}

const KINDS: [ImageKind; 4] = [ImageKind::D2, ImageKind::Cube, ImageKind::D3, ImageKind::Array];

fn slot(kind: ImageKind) -> usize {
    KINDS.iter().position(|&other| other == kind).unwrap_or(0)
}

#[derive(Default)]
struct Unit {
    /// In the order of `KINDS`; `None` is the default texture.
    textures: [Option<Shared<Texture>>; KINDS.len()],
    sampler: Option<Shared<Sampling>>,
    lod_bias: f32,
}

pub struct TextureUnits {
    active: usize,
    units: [Unit; TEXTURE_UNITS],
    defaults: [Shared<Texture>; KINDS.len()],
}

impl Default for TextureUnits {
    fn default() -> Self {
        let defaults = KINDS.map(|kind| Shared::new(0, Texture::new(kind)));
        Self { active: 0, units: std::array::from_fn(|_| Unit::default()), defaults }
    }
}

impl TextureUnits {
    fn texture(&self, unit: usize, kind: ImageKind) -> &Shared<Texture> {
        self.units[unit].textures[slot(kind)].as_ref().unwrap_or(&self.defaults[slot(kind)])
    }

    /// The active unit's texture.
    pub fn bound(&self, kind: ImageKind) -> &Shared<Texture> {
        self.texture(self.active, kind)
    }

    pub fn active(&self) -> usize {
        self.active
    }

    /// The active unit's.
    pub fn lod_bias(&self) -> f32 {
        self.units[self.active].lod_bias
    }

    /// `None` if the texture is incomplete.
    pub fn describe(&self, unit: usize, kind: Kind) -> Option<Description> {
        let sampling = self.units[unit].sampler.as_ref().map(|sampler| *sampler.lock());
        self.texture(unit, kind).lock().describe(sampling)
    }

    pub fn activate(&mut self, name: u32) -> Result {
        let unit = name.wrapping_sub(TEXTURE0) as usize;
        ensure!(
            unit < TEXTURE_UNITS,
            INVALID_ENUM,
            "{name:#06x} is not one of the {TEXTURE_UNITS} texture units"
        );
        self.active = unit;
        Ok(())
    }

    /// What a sampler of `kind` reads from `unit`.
    pub fn sample(&self, unit: usize, kind: ImageKind, queue: &mut Queue) -> Result<Sampled> {
        let sampling = self.units[unit].sampler.as_ref().map(|sampler| *sampler.lock());
        self.texture(unit, kind).lock().sample(sampling, queue)
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        Some(match name {
            ACTIVE_TEXTURE => (TEXTURE0 + self.active as u32).into(),
            TEXTURE_BINDING_2D => self.bound(ImageKind::D2).name().into(),
            TEXTURE_BINDING_CUBE_MAP => self.bound(ImageKind::Cube).name().into(),
            TEXTURE_BINDING_3D => self.bound(ImageKind::D3).name().into(),
            TEXTURE_BINDING_2D_ARRAY => self.bound(ImageKind::Array).name().into(),
            SAMPLER_BINDING => name_of(&self.units[self.active].sampler).into(),
            _ => return None,
        })
    }
}

impl Gl {
    pub fn set_unit_lod_bias(&mut self, bias: f32) {
        self.units.units[self.units.active].lod_bias = bias;
        self.dirty.mark(Dirty::TEXTURES);
    }

    pub fn bind_texture(&mut self, target: u32, name: u32) -> Result {
        let kind = ImageKind::parse(target)?;
        let binding = &mut self.units.units[self.units.active].textures[slot(kind)];
        let make = || Shared::new(name, Texture::new(kind));
        let texture = (name != 0).then(|| lock(&self.group.textures).get_or_create(name, make).clone());
        if *binding != texture {
            let fits = texture.as_ref().is_none_or(|texture| texture.lock().kind == kind);
            ensure!(fits, INVALID_OPERATION, "texture {name} was first bound to another target");
            *binding = texture;
            self.dirty.mark(Dirty::TEXTURES);
        }
        Ok(())
    }

    pub fn delete_texture(&mut self, name: u32) {
        let Some(texture) = lock(&self.group.textures).remove(name) else { return };
        for binding in self.units.units.iter_mut().flat_map(|unit| &mut unit.textures) {
            unbind(binding, &texture);
        }
        self.framebuffers.detach_texture(&texture);
        self.translated.forget_images();
        self.group.image_epoch.advance();
    }

    /// Unlike other objects, a sampler exists as soon as it is named.
    pub fn generate_samplers(&mut self, names: &mut [u32]) {
        let mut samplers = lock(&self.group.samplers);
        names.fill_with(|| samplers.create(|name| Shared::new(name, Sampling::default())));
    }

    fn sampler(&self, name: u32) -> Result<Shared<Sampling>> {
        let sampler = lock(&self.group.samplers).get(name).cloned();
        sampler.ok_or_else(|| error!(INVALID_OPERATION, "{name} is not a sampler"))
    }

    pub fn bind_sampler(&mut self, unit: u32, name: u32) -> Result {
        let unit = below(unit, TEXTURE_UNITS, "the texture unit")?;
        self.units.units[unit].sampler = (name != 0).then(|| self.sampler(name)).transpose()?;
        self.dirty.mark(Dirty::TEXTURES);
        Ok(())
    }

    pub fn delete_sampler(&mut self, name: u32) {
        let Some(sampler) = lock(&self.group.samplers).remove(name) else { return };
        for unit in &mut self.units.units {
            unbind(&mut unit.sampler, &sampler);
        }
        self.dirty.mark(Dirty::TEXTURES);
    }
}
