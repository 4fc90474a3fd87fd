//! The texture units, and the making, binding and deleting of textures and samplers.

use quadrille_runtime::Queue;
use quadrille_types::limits::{MAX_IMAGE_SIZE, MAX_SAMPLES};

use super::buffer::{MAX_TEXELS, OFFSET_ALIGNMENT};
use super::image_units::{IMAGE_UNITS, ImageUnit};
use super::kind::Kind;
use super::levels::Texture;
use super::parameters::{Parameters, Sampling};
use super::sample::{Description, Reader, Sampled};
use crate::Api;
use crate::error::{Result, below};
use crate::names::gl::*;
use crate::objects::{Shared, lock, name_of, unbind};
use crate::state::Gl;
use crate::state::limits::TEXTURE_UNITS;
use crate::state::value::Values;
use crate::translate::draw::Dirty;
use crate::translate::format::listed_compressed_formats;

#[derive(Clone, Default)]
struct Unit {
    /// By kind; `None` is the default texture.
    textures: [Option<Shared<Texture>>; Kind::COUNT],
    sampler: Option<Shared<Sampling>>,
    lod_bias: f32,
}

/// What a shader's variable does with its unit.
#[derive(Clone, Copy)]
pub enum Use {
    Sampled(Kind),
    Image { writes: bool },
}

pub struct TextureUnits {
    api: Api,
    active: usize,
    units: [Unit; TEXTURE_UNITS],
    pub(super) images: [ImageUnit; IMAGE_UNITS],
    defaults: [Shared<Texture>; Kind::COUNT],
    proxies: [Option<Shared<Texture>>; Kind::COUNT],
    /// `GL_TEXTURE_CUBE_MAP_SEAMLESS`, which OpenGL ES always has.
    pub seamless: bool,
}

/// What `GL_TEXTURE_BIT` saves of the units and of the textures that are bound to them.
pub struct SavedTextures {
    active: usize,
    units: Vec<Unit>,
    parameters: Vec<(Shared<Texture>, Parameters)>,
}

impl TextureUnits {
    pub fn new(api: Api) -> Self {
        Self {
            api,
            active: 0,
            units: std::array::from_fn(|_| Unit::default()),
            images: std::array::from_fn(|_| ImageUnit::new(api)),
            defaults: Kind::all().map(|kind| Shared::new(0, Texture::new(kind))),
            proxies: Default::default(),
            seamless: api.is_es(),
        }
    }

    fn texture(&self, unit: usize, kind: Kind) -> &Shared<Texture> {
        self.units[unit].textures[kind as usize].as_ref().unwrap_or(&self.defaults[kind as usize])
    }

    /// The active unit's texture.
    pub fn bound(&self, kind: Kind) -> &Shared<Texture> {
        self.texture(self.active, kind)
    }

    pub(super) fn proxy(&mut self, kind: Kind) -> &Shared<Texture> {
        self.proxies[kind as usize].get_or_insert_with(|| Shared::new(0, Texture::new(kind)))
    }

    pub fn active(&self) -> usize {
        self.active
    }

    /// The active unit's.
    pub fn lod_bias(&self) -> f32 {
        self.units[self.active].lod_bias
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

    fn reader(&self, unit: usize) -> Reader {
        let Unit { sampler, lod_bias, .. } = &self.units[unit];
        let sampling = sampler.as_ref().map(|sampler| *sampler.lock());
        Reader { api: self.api, sampling, lod_bias: *lod_bias, seamless: self.seamless }
    }

    /// What a shader finds in a texture unit, or in an image unit.
    pub fn resolve(&self, unit: usize, wanted: Use, queue: &mut Queue) -> Result<Sampled> {
        let kind = match wanted {
            Use::Sampled(kind) => kind,
            Use::Image { writes } => return self.images[unit].resolve(queue, writes),
        };
        let (reader, texture) = (self.reader(unit), self.texture(unit, kind));
        if kind == Kind::Buffer {
            let source = texture.lock().buffer.clone();
            return source.map_or(Ok(Sampled::default()), |source| source.sample());
        }
        texture.lock().sample(&reader, queue)
    }

    /// What fixed function needs to know of a unit's texture; `None` if that is incomplete.
    pub fn describe(&self, unit: usize, kind: Kind) -> Option<Description> {
        let reader = self.reader(unit);
        self.texture(unit, kind).lock().describe(&reader)
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        let buffer = || self.bound(Kind::Buffer).lock().buffer.clone();
        Some(match name {
            ACTIVE_TEXTURE => (TEXTURE0 + self.active as u32).into(),
            SAMPLER_BINDING => name_of(&self.units[self.active].sampler).into(),
            TEXTURE_BUFFER_DATA_STORE_BINDING => buffer().map_or(0, |source| name_of(&source.buffer)).into(),
            TEXTURE_BUFFER_FORMAT_ARB => self.bound(Kind::Buffer).lock().buffer_format(self.api).into(),
            NUM_COMPRESSED_TEXTURE_FORMATS => listed_compressed_formats(self.api).count().into(),
            COMPRESSED_TEXTURE_FORMATS => listed_compressed_formats(self.api).collect(),
            MAX_RECTANGLE_TEXTURE_SIZE => MAX_IMAGE_SIZE.into(),
            MAX_TEXTURE_BUFFER_SIZE => MAX_TEXELS.into(),
            TEXTURE_BUFFER_OFFSET_ALIGNMENT => OFFSET_ALIGNMENT.into(),
            MAX_COLOR_TEXTURE_SAMPLES | MAX_DEPTH_TEXTURE_SAMPLES | MAX_INTEGER_SAMPLES => MAX_SAMPLES.into(),
            _ => self.bound(Kind::of_binding(name)?).name().into(),
        })
    }

    /// The bindings of one unit.
    pub fn get_indexed(&self, name: u32, index: u32) -> Option<Result<Values>> {
        let kind = Kind::of_binding(name);
        (self.api.is_desktop() && (kind.is_some() || name == SAMPLER_BINDING)).then(|| {
            let unit = &self.units[below(index, TEXTURE_UNITS, "the texture unit")?];
            Ok(kind.map_or(name_of(&unit.sampler), |kind| name_of(&unit.textures[kind as usize])).into())
        })
    }
}

impl Gl {
    pub fn bind_texture(&mut self, target: u32, name: u32) -> Result {
        let kind = Kind::parse(target)?;
        let mut texture = None;
        if name != 0 {
            let mut textures = lock(&self.group.textures);
            let known = self.api != Api::Core || textures.is_generated(name);
            ensure!(known, INVALID_OPERATION, "{name} did not come from glGenTextures");
            texture = Some(textures.get_or_create(name, || Shared::new(name, Texture::new(kind))).clone());
        }
        let binding = &mut self.units.units[self.units.active].textures[kind as usize];
        if *binding != texture {
            let fits = texture.as_ref().is_none_or(|texture| texture.lock().kind == kind);
            ensure!(fits, INVALID_OPERATION, "texture {name} was first bound to another target");
            *binding = texture;
            self.dirty.mark(Dirty::TEXTURES);
        }
        Ok(())
    }

    /// Name 0 empties all of the unit's targets.
    pub fn bind_texture_unit(&mut self, unit: u32, name: u32) -> Result {
        let unit = below(unit, TEXTURE_UNITS, "the texture unit")?;
        if name == 0 {
            self.units.units[unit].textures = Default::default();
        } else {
            let texture = self.texture_named(name)?;
            let kind = texture.lock().kind;
            self.units.units[unit].textures[kind as usize] = Some(texture);
        }
        self.dirty.mark(Dirty::TEXTURES);
        Ok(())
    }

    pub fn delete_texture(&mut self, name: u32) {
        let Some(texture) = lock(&self.group.textures).remove(name) else { return };
        let kind = texture.lock().kind;
        texture.lock().release(&mut self.queue);
        self.units.units.iter_mut().for_each(|unit| unbind(&mut unit.textures[kind as usize], &texture));
        for unit in self.units.images.iter_mut().filter(|unit| unit.texture.as_ref() == Some(&texture)) {
            *unit = ImageUnit::new(self.api);
        }
        self.framebuffers.detach_texture(&texture);
        self.translated.forget_images();
        self.group.image_epoch.advance();
    }

    pub fn set_unit_lod_bias(&mut self, bias: f32) {
        self.units.units[self.units.active].lod_bias = bias;
        self.dirty.mark(Dirty::TEXTURES);
    }

    pub fn set_seamless_cubes(&mut self, seamless: bool) {
        self.units.seamless = seamless;
        self.dirty.mark(Dirty::TEXTURES);
    }

    pub fn save_textures(&self) -> SavedTextures {
        let bound =
            self.units.units.iter().flat_map(|unit| &unit.textures).flatten().chain(&self.units.defaults);
        let parameters = bound.map(|texture| (texture.clone(), texture.lock().parameters)).collect();
        SavedTextures { active: self.units.active, units: self.units.units.to_vec(), parameters }
    }

    /// What has been deleted meanwhile is not bound again.
    pub fn restore_textures(&mut self, saved: SavedTextures) {
        saved.parameters.iter().for_each(|(texture, parameters)| texture.lock().parameters = *parameters);
        let (textures, samplers) = (lock(&self.group.textures), lock(&self.group.samplers));
        for (unit, mut saved) in self.units.units.iter_mut().zip(saved.units) {
            for binding in &mut saved.textures {
                binding.take_if(|texture| textures.get(texture.name()) != Some(&*texture));
            }
            saved.sampler.take_if(|sampler| samplers.get(sampler.name()) != Some(&*sampler));
            *unit = saved;
        }
        self.units.active = saved.active;
        self.group.image_epoch.advance();
    }

    /// Unlike other objects, a sampler exists as soon as it is named.
    pub fn generate_samplers(&mut self, names: &mut [u32]) {
        let mut samplers = lock(&self.group.samplers);
        names.fill_with(|| samplers.create(|name| Shared::new(name, Sampling::default())));
    }

    pub(super) fn sampler(&self, name: u32) -> Result<Shared<Sampling>> {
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

    /// Every texture is resident, so this only checks the names.
    pub fn check_resident(&self, names: &[u32]) -> Result {
        let textures = lock(&self.group.textures);
        names.iter().try_for_each(|&name| {
            ensure!(textures.exists(name), INVALID_VALUE, "{name} is not a texture");
            Ok(())
        })
    }

    pub fn prioritize_textures(&mut self, names: &[u32], priorities: &[f32]) {
        for (&name, priority) in names.iter().zip(priorities) {
            let texture = lock(&self.group.textures).get(name).cloned();
            if let Some(texture) = texture {
                texture.lock().parameters.priority = priority.clamp(0.0, 1.0);
            }
        }
    }
}
