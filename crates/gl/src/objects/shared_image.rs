//! `EGLImage` and `OES_EGL_image`: one image that textures and renderbuffers of any context stand for.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use quadrille_runtime::Queue;

use crate::context::Context;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::texture::Kind;
use crate::objects::texture_image::TextureImage;
use crate::objects::{Selector, lock};
use crate::state::Gl;

/// GL is given only the handle, so it must be able to tell a living one from any other number.
static IMAGES: Mutex<BTreeMap<usize, TextureImage>> = Mutex::new(BTreeMap::new());

/// Which image of an object is shared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageSource {
    Texture2d { level: u32 },
    CubeFace { level: u32, face: u32 },
    Texture3d { level: u32, layer: u32 },
    Renderbuffer,
}

/// Why an image cannot be shared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShareError {
    /// The object does not exist, is of another kind, or is incomplete, empty or multisampled.
    Unusable,
    NoSuchLevel,
    AlreadyShared,
}

/// Keeps its handle valid for `glEGLImageTarget*OES`.
pub struct SharedImage(usize);

impl SharedImage {
    pub fn handle(&self) -> usize {
        self.0
    }
}

impl Drop for SharedImage {
    fn drop(&mut self) {
        lock(&IMAGES).remove(&self.0);
    }
}

impl Context {
    /// Shares an image of the texture or renderbuffer `name`.
    pub fn share_image(
        &self,
        name: u32,
        source: ImageSource,
    ) -> std::result::Result<SharedImage, ShareError> {
        static NEXT: AtomicUsize = AtomicUsize::new(1);
        let queue = &mut Queue::new(self.device());
        let mut from_texture = |kind, level, face, layer| {
            let texture = lock(&self.group().textures).get(name).cloned().ok_or(ShareError::Unusable)?;
            texture.lock().share(queue, kind, level, face, layer)
        };
        let texture_image = match source {
            ImageSource::Texture2d { level } => from_texture(Kind::D2, level, 0, 0),
            ImageSource::CubeFace { level, face } => from_texture(Kind::Cube, level, face, 0),
            ImageSource::Texture3d { level, layer } => from_texture(Kind::D3, level, 0, layer),
            ImageSource::Renderbuffer => {
                let renderbuffer = lock(&self.group().renderbuffers).get(name).cloned();
                renderbuffer.ok_or(ShareError::Unusable)?.lock().share(queue)
            }
        };
        self.group().image_epoch.advance();
        let handle = NEXT.fetch_add(1, Ordering::Relaxed);
        lock(&IMAGES).insert(handle, texture_image?);
        Ok(SharedImage(handle))
    }
}

fn find(handle: usize) -> Result<TextureImage> {
    lock(&IMAGES).get(&handle).cloned().ok_or_else(|| error!(INVALID_VALUE, "{handle:#x} is not an EGLImage"))
}

impl Gl {
    pub fn texture_from_image(&mut self, target: u32, handle: usize) -> Result {
        ensure!(target == TEXTURE_2D, INVALID_ENUM, "an EGLImage can only become a 2D texture");
        let texture_image = find(handle)?;
        ensure!(
            texture_image.format.base != STENCIL_INDEX,
            INVALID_OPERATION,
            "a texture cannot hold stencil alone"
        );
        self.units.bound(Kind::D2).lock().adopt(texture_image)?;
        self.group.image_epoch.advance();
        Ok(())
    }

    pub fn renderbuffer_from_image(&mut self, target: u32, handle: usize) -> Result {
        let renderbuffer = self.renderbuffer(Selector::Bound(target))?;
        let texture_image = find(handle)?;
        ensure!(
            texture_image.is_renderable(self.api),
            INVALID_OPERATION,
            "the image's format cannot be drawn to"
        );
        renderbuffer.lock().image = Some(texture_image);
        self.group.image_epoch.advance();
        Ok(())
    }
}
