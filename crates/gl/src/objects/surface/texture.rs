//! `eglBindTexImage`: a pbuffer's colour buffer, lent to a texture.

use quadrille_types::{Extent, ImageKind};

use super::{Result, Surface, SurfaceError};
use crate::context::call;
use crate::objects::texture::{Kind, Texture};
use crate::objects::texture_image::TextureImage;
use crate::objects::{Shared, lock};
use crate::state::Gl;
use crate::translate::draw::Dirty;

fn holds(texture: &Shared<Texture>, color: &TextureImage) -> bool {
    texture.lock().image(0, 0).is_some_and(|image| image.place.is_some() && image.place == color.place)
}

impl Surface {
    /// Makes the colour buffer the one image of the 2D texture that the thread's context has bound, if there
    /// is a context. Nothing is copied after the first time.
    pub fn bind_to_texture(&self) -> Result {
        let mut result = Ok(());
        call("eglBindTexImage", |gl| {
            result = self.lend(gl);
            Ok(())
        });
        result
    }

    fn lend(&self, gl: &mut Gl) -> Result {
        gl.finish();
        let mut buffers = lock(&self.0.buffers);
        // Deleting the texture, or giving it another image, ends the loan too.
        let exists = |texture: &Shared<Texture>| {
            texture.name() == 0 || lock(&gl.group.textures).get(texture.name()) == Some(texture)
        };
        if buffers.texture.as_ref().is_some_and(|texture| exists(texture) && holds(texture, &buffers.color)) {
            return Err(SurfaceError::Failed("the surface is already bound to a texture".into()));
        }
        let is_tiled =
            |image: &TextureImage| image.main().is_some_and(|main| main.image.desc().kind != ImageKind::D2);
        if is_tiled(&buffers.color) {
            buffers.color = TextureImage { is_sibling: true, ..buffers.color.flat_copy(&mut gl.queue)? };
            gl.dirty.mark(Dirty::TARGETS);
        }
        let texture = gl.units.bound(Kind::D2).clone();
        texture.lock().adopt(buffers.color.clone())?;
        gl.group.image_epoch.advance();
        buffers.texture = Some(texture);
        Ok(())
    }

    /// Leaves the texture that has the colour buffer, if one has, without an image.
    pub fn release_texture(&self) {
        call("eglReleaseTexImage", |gl| {
            gl.finish();
            let mut buffers = lock(&self.0.buffers);
            let Some(texture) = buffers.texture.take().filter(|texture| holds(texture, &buffers.color))
            else {
                return Ok(());
            };
            gl.group.image_epoch.advance();
            let empty = Extent { width: 0, height: 0, layers: 1 };
            texture.lock().adopt(TextureImage::unplaced(buffers.color.format, empty))
        });
    }
}
