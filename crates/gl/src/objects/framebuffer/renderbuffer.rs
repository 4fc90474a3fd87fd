//! Renderbuffer objects.

use quadrille_runtime::Queue;
use quadrille_types::ImageKind;
use quadrille_types::limits::{MAX_IMAGE_SIZE, MAX_SAMPLES};

use super::Attached;
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::shared_image::ShareError;
use crate::objects::texture_image::TextureImage;
use crate::objects::{Shared, lock, unbind};
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::format::Internal;

#[derive(Default)]
pub struct Renderbuffer {
    pub texture_image: Option<TextureImage>,
}

impl Renderbuffer {
    /// Marks the image as an `EGLImage`'s, once it is stored so that textures can sample it.
    pub fn share(&mut self, queue: &mut Queue) -> std::result::Result<TextureImage, ShareError> {
        let usable =
            |texture_image: &&mut TextureImage| texture_image.place.is_some() && texture_image.samples() == 0;
        let texture_image = self.texture_image.as_mut().filter(usable).ok_or(ShareError::Unusable)?;
        if texture_image.is_sibling {
            return Err(ShareError::AlreadyShared);
        }
        *texture_image = TextureImage {
            is_sibling: true,
            ..texture_image.flat_copy(queue).map_err(|_| ShareError::Unusable)?
        };
        Ok(texture_image.clone())
    }
}

pub(super) fn check_target(target: u32) -> Result {
    if target == RENDERBUFFER { Ok(()) } else { unknown(target, "GL_RENDERBUFFER") }
}

fn renderable(name: u32) -> Result<&'static Internal> {
    // Alone among the unsized formats, BGRA is allowed by its extension.
    Internal::sized(if name == BGRA_EXT { BGRA8_EXT } else { name })
        .filter(|format| format.renderable)
        .map_or_else(|| unknown(name, "a format that can be drawn to"), Ok)
}

/// The most samples that a format can have; 0 if it cannot be multisampled.
fn most_samples(format: &Internal) -> u32 {
    if format.is_integer() { 0 } else { MAX_SAMPLES }
}

/// The answer of `glGetInternalformativ`.
pub fn sample_counts(target: u32, format: u32, name: u32) -> Result<Values> {
    check_target(target)?;
    let effective = match format {
        RGB => RGB8,
        RGBA => RGBA8,
        _ => format,
    };
    let counts = Some(most_samples(renderable(effective)?)).filter(|&most| most > 0);
    match name {
        NUM_SAMPLE_COUNTS => Ok(counts.is_some().into()),
        SAMPLES => Ok(Values::of(counts)),
        _ => unknown(name, "a parameter of a format"),
    }
}

impl Gl {
    pub fn bind_renderbuffer(&mut self, target: u32, name: u32) -> Result {
        check_target(target)?;
        self.framebuffers.renderbuffer = lock(&self.group.renderbuffers).bind(name);
        Ok(())
    }

    pub fn bound_renderbuffer(&self, target: u32) -> Result<Shared<Renderbuffer>> {
        check_target(target)?;
        self.framebuffers
            .renderbuffer
            .clone()
            .ok_or_else(|| error!(INVALID_OPERATION, "no renderbuffer is bound"))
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
        target: u32,
        samples: i32,
        internal: u32,
        width: i32,
        height: i32,
    ) -> Result {
        check_target(target)?;
        let format = renderable(internal)?;
        let size: [u32; 2] = [natural(width, "the width")?, natural(height, "the height")?];
        ensure!(
            size[0].max(size[1]) <= MAX_IMAGE_SIZE,
            INVALID_VALUE,
            "a side is longer than the limit of {MAX_IMAGE_SIZE}"
        );
        let (samples, most) = (natural::<u32, _>(samples, "the number of samples")?, most_samples(format));
        ensure!(samples <= most, INVALID_OPERATION, "this format has at most {most} samples");
        let renderbuffer = self.bound_renderbuffer(target)?;
        let samples = if samples == 0 { 1 } else { MAX_SAMPLES };
        renderbuffer.lock().texture_image =
            Some(TextureImage::alone(self.queue.device(), format, ImageKind::Renderbuffer, size, samples)?);
        self.group.image_epoch.advance();
        Ok(())
    }

    pub fn renderbuffer_parameter(&self, target: u32, name: u32) -> Result<Values> {
        check_target(target)?;
        let texture_image =
            self.framebuffers.renderbuffer.as_ref().and_then(|bound| bound.lock().texture_image.clone());
        let of = |value: &dyn Fn(&TextureImage) -> u32| texture_image.as_ref().map_or(0, value);
        let value = match name {
            RENDERBUFFER_WIDTH => of(&|texture_image| texture_image.extent.width),
            RENDERBUFFER_HEIGHT => of(&|texture_image| texture_image.extent.height),
            RENDERBUFFER_SAMPLES => of(&TextureImage::samples),
            RENDERBUFFER_INTERNAL_FORMAT => {
                texture_image.as_ref().map_or(RGBA4, |texture_image| texture_image.format.name)
            }
            RENDERBUFFER_RED_SIZE..=RENDERBUFFER_STENCIL_SIZE => {
                of(&|texture_image| texture_image.format.bits()[(name - RENDERBUFFER_RED_SIZE) as usize])
            }
            _ => return unknown(name, "a renderbuffer parameter"),
        };
        self.bound_renderbuffer(target).and(Ok(value.into()))
    }
}
