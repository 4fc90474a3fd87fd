//! Renderbuffer objects.

use quadrille_runtime::Queue;
use quadrille_types::ImageKind;
use quadrille_types::limits::{MAX_IMAGE_SIZE, MAX_SAMPLES};

use super::Attached;
use crate::Api;
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::shared_image::ShareError;
use crate::objects::texture_image::TextureImage;
use crate::objects::{Selector, Shared, lock, unbind};
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::format::{Internal, is_generic_compressed};

#[derive(Default)]
pub struct Renderbuffer {
    pub image: Option<TextureImage>,
}

impl Renderbuffer {
    /// Marks the image as an `EGLImage`'s, once it is stored so that textures can sample it.
    pub fn share(&mut self, queue: &mut Queue) -> std::result::Result<TextureImage, ShareError> {
        let usable = |image: &&mut TextureImage| image.place.is_some() && image.samples() == 0;
        let image = self.image.as_mut().filter(usable).ok_or(ShareError::Unusable)?;
        if image.is_sibling {
            return Err(ShareError::AlreadyShared);
        }
        *image =
            TextureImage { is_sibling: true, ..image.flat_copy(queue).map_err(|_| ShareError::Unusable)? };
        Ok(image.clone())
    }
}

pub(super) fn check_target(target: u32) -> Result {
    if target == RENDERBUFFER { Ok(()) } else { unknown(target, "GL_RENDERBUFFER") }
}

pub fn renderable(api: Api, name: u32) -> Result<&'static Internal> {
    let format = match api.is_es() {
        // Alone among the unsized formats, BGRA is allowed by its extension.
        true => Internal::sized_in(api, if name == BGRA_EXT { BGRA8_EXT } else { name }),
        false => Internal::desktop(api, name).filter(|_| !is_generic_compressed(name)),
    };
    // Its extension lets a renderbuffer have a shared exponent, though no framebuffer with it is complete.
    format
        .filter(|format| format.is_renderable(api) || (name == RGB9_E5 && api.is_desktop()))
        .map_or_else(|| unknown(name, "a format that can be drawn to"), Ok)
}

impl Gl {
    pub fn bind_renderbuffer(&mut self, target: u32, name: u32) -> Result {
        check_target(target)?;
        let mut names = lock(&self.group.renderbuffers);
        let known = self.api != Api::Core || name == 0 || names.is_generated(name);
        ensure!(known, INVALID_OPERATION, "{name} did not come from glGenRenderbuffers");
        self.framebuffers.renderbuffer = names.bind(name);
        Ok(())
    }

    pub fn renderbuffer(&self, which: Selector) -> Result<Shared<Renderbuffer>> {
        match which {
            Selector::Bound(target) => {
                check_target(target)?;
                let bound = self.framebuffers.renderbuffer.clone();
                bound.ok_or_else(|| error!(INVALID_OPERATION, "no renderbuffer is bound"))
            }
            Selector::Named(name) => (lock(&self.group.renderbuffers).get(name).cloned())
                .ok_or_else(|| error!(INVALID_OPERATION, "{name} is not a renderbuffer")),
        }
    }

    pub fn delete_renderbuffer(&mut self, name: u32) {
        let Some(deleted) = lock(&self.group.renderbuffers).remove(name) else { return };
        unbind(&mut self.framebuffers.renderbuffer, &deleted);
        self.framebuffers
            .detach(|attached| matches!(attached, Attached::Renderbuffer(other) if *other == deleted));
        self.translated.forget_images();
        self.group.image_epoch.advance();
    }

    pub fn renderbuffer_storage(
        &mut self,
        which: Selector,
        samples: i32,
        internal: u32,
        width: i32,
        height: i32,
    ) -> Result {
        if let Selector::Bound(target) = which {
            check_target(target)?;
        }
        let format = renderable(self.api, internal)?;
        let size: [u32; 2] = [natural(width, "the width")?, natural(height, "the height")?];
        ensure!(
            size[0].max(size[1]) <= MAX_IMAGE_SIZE,
            INVALID_VALUE,
            "a side is longer than the limit of {MAX_IMAGE_SIZE}"
        );
        let samples: u32 = natural(samples, "the number of samples")?;
        ensure!(samples <= MAX_SAMPLES, INVALID_OPERATION, "there are at most {MAX_SAMPLES} samples");
        let renderbuffer = self.renderbuffer(which)?;
        let samples = if samples == 0 { 1 } else { MAX_SAMPLES };
        renderbuffer.lock().image =
            Some(TextureImage::alone(self.queue.device(), format, ImageKind::Renderbuffer, size, samples)?);
        self.group.image_epoch.advance();
        Ok(())
    }

    pub fn renderbuffer_parameter(&self, which: Selector, name: u32) -> Result<Values> {
        let renderbuffer = self.renderbuffer(which);
        let image = renderbuffer.as_ref().ok().and_then(|renderbuffer| renderbuffer.lock().image.clone());
        let of = |value: &dyn Fn(&TextureImage) -> u32| image.as_ref().map_or(0, value);
        let initial = if self.api.is_es() { RGBA4 } else { RGBA };
        let value = match name {
            RENDERBUFFER_WIDTH => of(&|image| image.extent.width),
            RENDERBUFFER_HEIGHT => of(&|image| image.extent.height),
            RENDERBUFFER_SAMPLES => of(&TextureImage::samples),
            RENDERBUFFER_INTERNAL_FORMAT => image.as_ref().map_or(initial, |image| image.format.name),
            RENDERBUFFER_RED_SIZE..=RENDERBUFFER_STENCIL_SIZE => {
                of(&|image| image.format.bits()[(name - RENDERBUFFER_RED_SIZE) as usize])
            }
            _ => return unknown(name, "a renderbuffer parameter"),
        };
        renderbuffer.and(Ok(value.into()))
    }
}
