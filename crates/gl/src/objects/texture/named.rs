//! Textures by their names, as direct state access and the calls that bind many at once find them.

use super::image_units::IMAGE_UNITS;
use super::kind::Kind;
use super::levels::Texture;
use super::target::Target;
use crate::error::{Result, natural};
use crate::names::gl::*;
use crate::objects::{Shared, lock};
use crate::state::Gl;
use crate::state::limits::TEXTURE_UNITS;

/// What a call binds to consecutive units.
#[derive(Clone, Copy)]
pub enum Bindable {
    Textures,
    Samplers,
    Images,
}

impl Gl {
    pub fn create_textures(&mut self, target: u32, names: &mut [u32]) -> Result {
        let (kind, mut textures) = (Kind::parse(target)?, lock(&self.group.textures));
        names.fill_with(|| textures.create(|name| Shared::new(name, Texture::new(kind))));
        Ok(())
    }

    /// `missing` is the error for a name that has no texture.
    pub fn find_texture(&self, name: u32, missing: u32) -> Result<Shared<Texture>> {
        let texture = lock(&self.group.textures).get(name).cloned();
        texture.ok_or_else(|| error!(missing, "{name} is not a texture"))
    }

    pub fn texture_named(&self, name: u32) -> Result<Shared<Texture>> {
        self.find_texture(name, INVALID_OPERATION)
    }

    /// A texture whose kind `suits` the call.
    pub fn texture_of_kind(&self, name: u32, suits: impl Fn(Kind) -> bool) -> Result<Shared<Texture>> {
        let texture = self.texture_named(name)?;
        let kind = texture.lock().kind;
        ensure!(suits(kind), INVALID_OPERATION, "the target of texture {name} does not suit this call");
        Ok(texture)
    }

    /// A level of such a texture; of a cube, its first face.
    pub fn named_target(&self, name: u32, level: i32, suits: impl Fn(Kind) -> bool) -> Result<Target> {
        let texture = self.texture_of_kind(name, suits)?;
        let kind = texture.lock().kind;
        Target::new(texture, kind, level)
    }

    /// The image that a call with so many dimensions writes to. A cube has three.
    pub fn writable_target(&mut self, dimensions: usize, name: u32, level: i32) -> Result<Target> {
        let suits = |kind: Kind| {
            kind.has_pixels() && kind.dimensions() + usize::from(kind == Kind::Cube) == dimensions
        };
        self.with_all_faces(self.named_target(name, level, suits)?)
    }

    /// Makes a cube's faces the layers of its target. They must be alike.
    pub fn with_all_faces(&mut self, target: Target) -> Result<Target> {
        if target.kind != Kind::Cube {
            return Ok(target);
        }
        let mut texture = target.texture.lock();
        let are_alike = texture.whole_level(target.level).is_some();
        ensure!(are_alike, INVALID_OPERATION, "the faces of level {} are missing or differ", target.level);
        if texture.join_faces(&mut self.queue, target.level)? {
            self.group.image_epoch.advance();
        }
        drop(texture);
        Ok(Target { has_all_faces: true, ..target })
    }

    /// Without `names`, the units are emptied. A wrong name leaves its own unit alone, and no other.
    pub fn bind_to_units(&mut self, what: Bindable, first: u32, count: i32, names: Option<&[u32]>) -> Result {
        let limit = if matches!(what, Bindable::Images) { IMAGE_UNITS } else { TEXTURE_UNITS };
        let bind = match what {
            Bindable::Textures => Gl::bind_texture_unit,
            Bindable::Samplers => Gl::bind_sampler,
            Bindable::Images => Gl::bind_whole_image,
        };
        let count: usize = natural(count, "the count")?;
        ensure!(first as usize + count <= limit, INVALID_OPERATION, "there are only {limit} units");
        let outcomes = (0..count).map(|i| bind(self, first + i as u32, names.map_or(0, |names| names[i])));
        outcomes.reduce(Result::and).unwrap_or(Ok(()))
    }
}
