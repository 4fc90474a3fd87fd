//! Attaching textures and renderbuffers to framebuffer objects.

use quadrille_types::limits::MAX_LAYERS;

use super::{Attached, points, renderbuffer};
use crate::error::{Result, below, natural};
use crate::names::gl::*;
use crate::objects::texture::{Kind, Texture, face_of};
use crate::objects::{Selector, Shared, lock};
use crate::state::Gl;
use crate::translate::draw::Dirty;

fn layer_index(layer: i32) -> Result<u32> {
    Ok(below(natural(layer, "the layer")?, MAX_LAYERS as usize, "the layer")? as u32)
}

impl Gl {
    /// Name 0 detaches, and `find` is then not asked.
    fn attach(
        &mut self,
        which: Selector,
        point: u32,
        name: u32,
        find: impl FnOnce(&Self) -> Result<Attached>,
    ) -> Result {
        let (framebuffer, points) = (self.framebuffers.select(which)?.name, points(point)?);
        let attached = (name != 0).then(|| find(self)).transpose()?;
        if let Some(Attached::Texture { texture, level, .. }) = &attached {
            let has_level = texture.lock().immutable_levels.is_none_or(|levels| *level < levels);
            ensure!(has_level, INVALID_VALUE, "texture {name} has no level {level}");
        }
        ensure!(framebuffer != 0, INVALID_OPERATION, "nothing can be attached to the default framebuffer");
        self.framebuffers.object(framebuffer).attachments[points].fill(attached);
        self.dirty.mark(Dirty::TARGETS);
        Ok(())
    }

    /// `missing` is the error for a name that has no texture.
    fn named_texture(&self, name: u32, missing: u32) -> Result<(Shared<Texture>, Kind)> {
        let texture = lock(&self.group.textures).get(name).cloned();
        let texture = texture.ok_or_else(|| error!(missing, "{name} is not a texture"))?;
        let kind = texture.lock().kind;
        Ok((texture, kind))
    }

    /// `glFramebufferTexture1D`, `2D` and `3D`.
    pub fn attach_texture(
        &mut self,
        [target, point]: [u32; 2],
        dimensions: usize,
        texture_target: u32,
        name: u32,
        [level, layer]: [i32; 2],
    ) -> Result {
        self.attach(Selector::Bound(target), point, name, |gl| {
            let (kind, face) = face_of(texture_target)?;
            let suits = kind.dimensions() == dimensions && !kind.is_array() && kind != Kind::Buffer;
            let code = if gl.api.is_es() { INVALID_ENUM } else { INVALID_OPERATION };
            ensure!(suits, code, "{texture_target:#06x} is not a target of this call");
            let (level, layer) = (kind.level(level)?, Some(layer_index(layer)?));
            let (texture, its_kind) = gl.named_texture(name, INVALID_OPERATION)?;
            ensure!(its_kind == kind, INVALID_OPERATION, "texture {name} has another target");
            Ok(Attached::Texture { texture, level, face, layer })
        })
    }

    pub fn attach_layer(&mut self, which: Selector, point: u32, name: u32, level: i32, layer: i32) -> Result {
        self.attach(which, point, name, |gl| {
            let (texture, kind) = gl.named_texture(name, INVALID_OPERATION)?;
            let is_cube = kind == Kind::Cube && gl.api.is_desktop();
            ensure!(
                kind.has_layers() && (is_cube || kind != Kind::Cube),
                INVALID_OPERATION,
                "texture {name} has no layers"
            );
            let layer = layer_index(layer)?;
            let (face, layer) = if is_cube { (below(layer, 6, "the face")? as u32, 0) } else { (0, layer) };
            Ok(Attached::Texture { texture, level: kind.level(level)?, face, layer: Some(layer) })
        })
    }

    /// Attaches all the layers or faces of a level.
    pub fn attach_level(&mut self, which: Selector, point: u32, name: u32, level: i32) -> Result {
        self.attach(which, point, name, |gl| {
            let (texture, kind) = gl.named_texture(name, INVALID_VALUE)?;
            ensure!(kind != Kind::Buffer, INVALID_OPERATION, "a buffer texture cannot be drawn to");
            Ok(Attached::Texture {
                texture,
                level: kind.level(level)?,
                face: 0,
                layer: (!kind.has_layers()).then_some(0),
            })
        })
    }

    pub fn attach_renderbuffer(
        &mut self,
        which: Selector,
        point: u32,
        renderbuffer_target: u32,
        name: u32,
    ) -> Result {
        self.attach(which, point, name, |gl| {
            renderbuffer::check_target(renderbuffer_target)?;
            let found = lock(&gl.group.renderbuffers).get(name).cloned();
            found
                .map(Attached::Renderbuffer)
                .ok_or_else(|| error!(INVALID_OPERATION, "{name} is not a renderbuffer"))
        })
    }
}
