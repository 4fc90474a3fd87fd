//! The units through which shaders load and store texels (OpenGL 4.5, section 8.26).

use quadrille_glsl::resources::MAX_IMAGE_UNITS;
use quadrille_runtime::Queue;
use quadrille_types::Extent;

use super::kind::Kind;
use super::levels::Texture;
use super::sample::Sampled;
use crate::Api;
use crate::error::{Result, below, natural};
use crate::names::gl::*;
use crate::objects::texture_image::Subresource;
use crate::objects::{Shared, name_of};
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::draw::Dirty;
use crate::translate::format::Internal;

pub(super) const IMAGE_UNITS: usize = MAX_IMAGE_UNITS as usize;

#[derive(Clone)]
pub(super) struct ImageUnit {
    pub texture: Option<Shared<Texture>>,
    level: u32,
    is_layered: bool,
    layer: u32,
    /// It is only reported: what a shader does against it is undefined, and harmless.
    access: u32,
    format: u32,
}

impl ImageUnit {
    pub fn new(api: Api) -> Self {
        let format = if api.is_es() { R32UI } else { R8 };
        Self { texture: None, level: 0, is_layered: false, layer: 0, access: READ_ONLY, format }
    }

    /// What a shader finds in it, which is nothing unless the binding is valid.
    pub fn resolve(&self, queue: &mut Queue, writes: bool) -> Result<Sampled> {
        let Some((texture, format)) = self.texture.as_ref().zip(Internal::sized(self.format)) else {
            return Ok(Sampled::default());
        };
        let format = format.storage;
        let suits = |own: &Internal| {
            own.effective_sized().image_class().is_some() && own.storage.bytes() == format.bytes()
        };
        let mut texture = texture.lock();
        if texture.kind == Kind::Buffer {
            let source = texture.buffer.clone().filter(|source| suits(source.format));
            drop(texture);
            let range = source.and_then(|source| source.range());
            let texture =
                range.map(|range| quadrille_runtime::Texture::StorageBuffer { range, format, writes });
            return Ok(Sampled { texture, moved: false, is_volatile: true });
        }
        if !texture.is_complete_at(self.level) {
            return Ok(Sampled::default());
        }
        let moved = texture.kind == Kind::Cube && texture.join_faces(queue, self.level)?;
        let is_one_of_many = texture.kind.has_layers() && !self.is_layered;
        let image = texture.whole_level(self.level).filter(|image| suits(image.format) && image.border == 0);
        let image =
            image.and_then(|image| if is_one_of_many { image.layer(self.layer) } else { Some(image) });
        let storage = |extent: Extent, place: Subresource| {
            let region = place.region([0; 3], extent);
            quadrille_runtime::Texture::Storage { image: place.storage.main, region, format, writes }
        };
        let texture = image.and_then(|image| Some(storage(image.extent, image.place?)));
        Ok(Sampled { texture, moved, is_volatile: false })
    }
}

impl Texture {
    /// Whether it is complete as far as an image unit needs for `level`: any but the base level needs mipmaps.
    fn is_complete_at(&self, level: u32) -> bool {
        self.base().is_some_and(|(first, levels)| {
            level == *levels.start() || (levels.contains(&level) && self.has_levels(first, levels))
        })
    }
}

impl Gl {
    pub fn bind_image_texture(
        &mut self,
        unit: u32,
        name: u32,
        (level, is_layered, layer): (i32, bool, i32),
        access: u32,
        format: u32,
    ) -> Result {
        let unit = below(unit, IMAGE_UNITS, "the image unit")?;
        let (level, layer) = (natural(level, "the level")?, natural(layer, "the layer")?);
        let code = if self.api.is_es() { INVALID_ENUM } else { INVALID_VALUE };
        ensure!(
            matches!(access, READ_ONLY | WRITE_ONLY | READ_WRITE),
            code,
            "{access:#06x} is not a kind of access"
        );
        let is_known = Internal::sized(format).is_some_and(|format| format.is_image_format(self.api));
        ensure!(is_known, INVALID_VALUE, "{format:#06x} is not a format of image units");
        let texture = (name != 0).then(|| self.find_texture(name, INVALID_VALUE)).transpose()?;
        if let Some(texture) = texture.as_ref().filter(|_| self.api.is_es()).map(Shared::lock) {
            let stays = texture.immutable_levels.is_some() || texture.kind == Kind::Buffer;
            ensure!(stays, INVALID_OPERATION, "texture {name} is not immutable");
        }
        self.units.images[unit] = ImageUnit { texture, level, is_layered, layer, access, format };
        self.dirty.mark(Dirty::TEXTURES);
        Ok(())
    }

    /// What `glBindImageTextures` does for one unit: all of level 0, in its own format.
    pub(super) fn bind_whole_image(&mut self, unit: u32, name: u32) -> Result {
        if name == 0 {
            return self.bind_image_texture(unit, 0, (0, false, 0), READ_ONLY, R8);
        }
        let texture = self.texture_named(name)?;
        let texture = texture.lock();
        let own = texture.image(0, 0).filter(|image| image.place.is_some()).map(|image| image.format);
        let format =
            own.or(texture.buffer.as_ref().map(|source| source.format)).map(Internal::effective_sized);
        let is_layered = texture.kind.has_layers();
        drop(texture);
        let format = format.filter(|format| format.is_image_format(self.api));
        let format = format
            .ok_or_else(|| error!(INVALID_OPERATION, "level 0 of texture {name} suits no image unit"))?;
        self.bind_image_texture(unit, name, (0, is_layered, 0), READ_WRITE, format.name)
    }

    pub fn image_unit_state(&self, name: u32, index: u32) -> Option<Result<Values>> {
        let read: fn(&ImageUnit) -> Values = match name {
            IMAGE_BINDING_NAME => |unit| name_of(&unit.texture).into(),
            IMAGE_BINDING_LEVEL => |unit| unit.level.into(),
            IMAGE_BINDING_LAYERED => |unit| unit.is_layered.into(),
            IMAGE_BINDING_LAYER => |unit| unit.layer.into(),
            IMAGE_BINDING_ACCESS => |unit| unit.access.into(),
            IMAGE_BINDING_FORMAT => |unit| unit.format.into(),
            _ => return None,
        };
        Some(below(index, IMAGE_UNITS, "the image unit").map(|index| read(&self.units.images[index])))
    }
}
