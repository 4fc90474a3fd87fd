//! Renderbuffer objects.

use quadrille_runtime::Queue;
use quadrille_types::ImageKind;
use quadrille_types::limits::{MAX_IMAGE_SIZE, MAX_SAMPLES};

use super::Attached;
use crate::error::{Result, natural, unknown};
use crate::format::Internal;
use crate::names::gl::*;
use crate::objects::{Shared, lock, unbind};
use crate::picture::Picture;
use crate::shared_image::ShareError;
use crate::state::Gl;
use crate::value::Values;

#[derive(Default)]
pub struct Renderbuffer {
    pub picture: Option<Picture>,
}

impl Renderbuffer {
    /// Marks the picture as an `EGLImage`'s, once it is stored so that textures can sample it.
    pub fn share(&mut self, queue: &mut Queue) -> std::result::Result<Picture, ShareError> {
        let usable = |picture: &&mut Picture| picture.place.is_some() && picture.samples() == 0;
        let picture = self.picture.as_mut().filter(usable).ok_or(ShareError::Unusable)?;
        if picture.is_sibling {
            return Err(ShareError::AlreadyShared);
        }
        *picture =
            Picture { is_sibling: true, ..picture.flat_copy(queue).map_err(|_| ShareError::Unusable)? };
        Ok(picture.clone())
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
        renderbuffer.lock().picture =
            Some(Picture::alone(self.queue.device(), format, ImageKind::Target, size, samples)?);
        self.group.image_epoch.advance();
        Ok(())
    }

    pub fn renderbuffer_parameter(&self, target: u32, name: u32) -> Result<Values> {
        check_target(target)?;
        let picture = self.framebuffers.renderbuffer.as_ref().and_then(|bound| bound.lock().picture.clone());
        let of = |value: &dyn Fn(&Picture) -> u32| picture.as_ref().map_or(0, value);
        let value = match name {
            RENDERBUFFER_WIDTH => of(&|picture| picture.extent.width),
            RENDERBUFFER_HEIGHT => of(&|picture| picture.extent.height),
            RENDERBUFFER_SAMPLES => of(&Picture::samples),
            RENDERBUFFER_INTERNAL_FORMAT => picture.as_ref().map_or(RGBA4, |picture| picture.format.name),
            RENDERBUFFER_RED_SIZE..=RENDERBUFFER_STENCIL_SIZE => {
                of(&|picture| picture.format.bits()[(name - RENDERBUFFER_RED_SIZE) as usize])
            }
            _ => return unknown(name, "a renderbuffer parameter"),
        };
        self.bound_renderbuffer(target).and(Ok(value.into()))
    }
}
