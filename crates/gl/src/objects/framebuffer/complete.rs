//! The images that a framebuffer stands for, and whether it is complete (ES 3.0, section 4.4.4).

use quadrille_runtime::Targets;
use quadrille_types::limits::MAX_COLOR_TARGETS;

use super::{Attached, DEPTH_POINT, Framebuffers, POINTS, STENCIL_POINT};
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::surface::ColorBuffer;
use crate::objects::texture_image::TextureImage;

/// A framebuffer as it is at one moment.
pub struct Resolved {
    pub is_default: bool,
    pub texture_images: [Option<TextureImage>; POINTS],
    pub draws: [bool; MAX_COLOR_TARGETS],
    pub reads: Option<usize>,
    /// The status and its reason, unless it is complete.
    fault: Option<(u32, &'static str)>,
}

impl Attached {
    /// The image, if there is one, and whether it may be drawn to.
    fn resolve(&self) -> (Option<TextureImage>, bool) {
        match self {
            Self::Renderbuffer(renderbuffer) => (renderbuffer.lock().texture_image.clone(), true),
            Self::Texture { texture, level, face, layer } => {
                let texture = texture.lock();
                (
                    texture
                        .texture_image(*level, *face)
                        .and_then(|texture_image| texture_image.layer(*layer)),
                    texture.is_attachable(*level),
                )
            }
        }
    }
}

fn attachment_fault(
    point: usize,
    texture_image: Option<&TextureImage>,
    attachable: bool,
) -> Option<&'static str> {
    let Some(texture_image) = texture_image.filter(|texture_image| texture_image.place.is_some()) else {
        return Some("an attachment has no image");
    };
    let format = texture_image.format;
    match point {
        _ if !attachable => Some("an attached level is not part of a complete texture"),
        DEPTH_POINT => (!format.has_depth()).then_some("the depth attachment has no depth"),
        STENCIL_POINT => (!format.has_stencil()).then_some("the stencil attachment has no stencil"),
        _ => (!format.is_color() || !texture_image.is_renderable())
            .then_some("a colour attachment's format cannot be drawn to"),
    }
}

impl Resolved {
    pub fn samples(&self) -> u32 {
        self.texture_images.iter().flatten().next().map_or(0, TextureImage::samples)
    }

    pub fn depth(&self) -> Option<&TextureImage> {
        self.texture_images[DEPTH_POINT].as_ref()
    }

    pub fn stencil(&self) -> Option<&TextureImage> {
        self.texture_images[STENCIL_POINT].as_ref()
    }

    pub fn draw_color(&self, index: usize) -> Option<&TextureImage> {
        self.texture_images[index].as_ref().filter(|_| self.draws[index])
    }

    pub fn read_color(&self) -> Option<&TextureImage> {
        self.texture_images[self.reads?].as_ref()
    }

    pub fn targets(&self) -> Targets {
        Targets {
            layers: 0,
            colors: std::array::from_fn(|index| self.draw_color(index)?.main()),
            depth: self.depth().and_then(TextureImage::main),
            stencil: self.stencil().and_then(TextureImage::stencil),
        }
    }

    /// What is wrong with attachments that are each complete.
    fn combination_fault(&self, separate_stencil: bool) -> Option<(u32, &'static str)> {
        if self.texture_images.iter().all(Option::is_none) {
            Some((FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT, "nothing is attached"))
        } else if self
            .texture_images
            .iter()
            .flatten()
            .any(|texture_image| texture_image.samples() != self.samples())
        {
            Some((FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, "the attachments differ in their number of samples"))
        } else if !separate_stencil
            && self.depth().zip(self.stencil()).is_some_and(|(depth, stencil)| depth != stencil)
        {
            Some((FRAMEBUFFER_UNSUPPORTED, "depth and stencil are different images"))
        } else {
            None
        }
    }
}

impl Framebuffers {
    pub(super) fn resolve(&mut self, target: u32) -> Result<Resolved> {
        let binding = self.binding(target)?;
        let (name, surface) = (binding.name, binding.surface.clone());
        let object = self.object(name);
        let texture_images = Default::default();
        let mut resolved = Resolved {
            is_default: name == 0,
            texture_images,
            draws: object.draws,
            reads: object.reads,
            fault: None,
        };
        match (name, surface) {
            (0, None) => resolved.fault = Some((FRAMEBUFFER_UNDEFINED, "the context has no surface")),
            (0, Some(surface)) => {
                resolved.texture_images[0] = surface.color(ColorBuffer::Back);
                resolved.texture_images[DEPTH_POINT] = surface.depth_stencil();
                resolved.texture_images[STENCIL_POINT] =
                    surface.depth_stencil().filter(|both| both.format.has_stencil());
            }
            _ => {
                for (point, attached) in object.attachments.iter().enumerate() {
                    let Some((texture_image, attachable)) = attached.as_ref().map(Attached::resolve) else {
                        continue;
                    };
                    let fault = attachment_fault(point, texture_image.as_ref(), attachable);
                    resolved.fault =
                        resolved.fault.or(fault.map(|reason| (FRAMEBUFFER_INCOMPLETE_ATTACHMENT, reason)));
                    resolved.texture_images[point] = texture_image;
                }
                resolved.fault = resolved.fault.or_else(|| resolved.combination_fault(self.separate_stencil));
            }
        }
        Ok(resolved)
    }

    pub fn status(&mut self, target: u32) -> Result<u32> {
        Ok(self.resolve(target)?.fault.map_or(FRAMEBUFFER_COMPLETE, |(status, _)| status))
    }

    /// The framebuffer at `target`, for a command that needs a complete one.
    pub fn complete(&mut self, target: u32) -> Result<Resolved> {
        let resolved = self.resolve(target)?;
        match resolved.fault {
            Some((_, reason)) => {
                Err(error!(INVALID_FRAMEBUFFER_OPERATION, "the framebuffer is incomplete: {reason}"))
            }
            None => Ok(resolved),
        }
    }

    /// The colour buffer that reads and copies take their pixels from.
    pub fn read_source(&mut self) -> Result<TextureImage> {
        let resolved = self.complete(READ_FRAMEBUFFER)?;
        let single = resolved.is_default || resolved.samples() == 0;
        ensure!(single, INVALID_OPERATION, "a multisampled framebuffer must be resolved with a blit first");
        resolved.read_color().cloned().ok_or_else(|| error!(INVALID_OPERATION, "there is no read buffer"))
    }
}
