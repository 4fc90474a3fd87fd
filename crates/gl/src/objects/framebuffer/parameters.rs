//! Queries of framebuffers and their attachments (ES 3.0, section 6.1.13).

use quadrille_types::ImageKind;
use quadrille_types::limits::MAX_COLOR_TARGETS;

use super::{Attached, DEPTH_POINT, Framebuffers, STENCIL_POINT, points};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::name_of;
use crate::objects::texture_image::TextureImage;
use crate::state::value::Values;
use crate::translate::format::{Class, Internal};

/// The parameters that come from the attachment's format, which an empty attachment lacks.
fn format_parameter(format: Option<&Internal>, point: usize, name: u32) -> Result<u32> {
    Ok(match name {
        FRAMEBUFFER_ATTACHMENT_RED_SIZE..=FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE => {
            format.map_or(0, |format| format.bits()[(name - FRAMEBUFFER_ATTACHMENT_RED_SIZE) as usize])
        }
        FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING if format.is_some_and(Internal::is_srgb) => SRGB,
        FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING => LINEAR,
        FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => match format.map(Internal::class) {
            None => NONE,
            Some(_) if point == STENCIL_POINT => UNSIGNED_INT,
            Some(Class::Fixed) if format.is_some_and(|format| format.types == [BYTE]) => SIGNED_NORMALIZED,
            Some(Class::Fixed) => UNSIGNED_NORMALIZED,
            Some(Class::Float) => FLOAT,
            Some(Class::Signed) => INT,
            Some(Class::Unsigned) => UNSIGNED_INT,
        },
        _ => return unknown(name, "a parameter of this attachment"),
    })
}

fn object_parameter(attached: &Attached, name: u32) -> Option<u32> {
    match (attached, name) {
        (Attached::Renderbuffer(_), FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) => Some(RENDERBUFFER),
        (Attached::Renderbuffer(renderbuffer), FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) => {
            Some(renderbuffer.name())
        }
        (Attached::Renderbuffer(_), _) => None,
        (Attached::Texture { texture, level, face, layer }, _) => Some(match name {
            FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => TEXTURE,
            FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => texture.name(),
            FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL => *level,
            FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER => *layer,
            FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE => match texture.lock().kind {
                ImageKind::Cube => TEXTURE_CUBE_MAP_POSITIVE_X + face,
                _ => NONE,
            },
            _ => return None,
        }),
    }
}

impl Framebuffers {
    pub fn attachment_parameter(&mut self, target: u32, attachment: u32, name: u32) -> Result<Values> {
        let framebuffer = self.binding(target)?.name;
        let points = match (framebuffer, attachment) {
            (0, BACK) => 0..1,
            (0, DEPTH) => DEPTH_POINT..DEPTH_POINT + 1,
            (0, STENCIL) => STENCIL_POINT..STENCIL_POINT + 1,
            (0, _) | (_, BACK | DEPTH | STENCIL) => {
                return Err(error!(
                    INVALID_OPERATION,
                    "this framebuffer has no attachment {attachment:#06x}"
                ));
            }
            _ => points(attachment)?,
        };
        let format = self.resolve(target)?.texture_images[points.start]
            .as_ref()
            .map(|texture_image| texture_image.format);
        let attachments = &self.object(framebuffer).attachments[points.clone()];
        let one = attachments.first() == attachments.last();
        ensure!(one, INVALID_OPERATION, "different objects are attached for depth and stencil");
        let ambiguous = points.len() > 1 && name == FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE;
        ensure!(!ambiguous, INVALID_OPERATION, "depth and stencil have different component types");
        let value = match (&attachments[0], format, name) {
            (Some(attached), ..) => object_parameter(attached, name)
                .map_or_else(|| format_parameter(format, points.start, name), Ok)?,
            (None, Some(_), FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) => FRAMEBUFFER_DEFAULT,
            (None, Some(_), _) => format_parameter(format, points.start, name)?,
            (None, None, FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE | FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) => NONE,
            (None, None, _) => return Err(error!(INVALID_OPERATION, "nothing is attached there")),
        };
        Ok(value.into())
    }

    /// The state that `glGet*` reads; `None` if `name` is none of it.
    pub fn get(&mut self, name: u32) -> Result<Option<Values>> {
        let buffer_name = |framebuffer: u32, color: Option<usize>| match (framebuffer, color) {
            (_, None) => NONE,
            (0, Some(_)) => BACK,
            (_, Some(index)) => COLOR_ATTACHMENT0 + index as u32,
        };
        let bits = |texture_image: Option<&TextureImage>, index: usize| {
            texture_image.map_or(0, |texture_image| texture_image.format.bits()[index])
        };
        let value = match name {
            DRAW_FRAMEBUFFER_BINDING => self.draw.name,
            READ_FRAMEBUFFER_BINDING => self.read.name,
            RENDERBUFFER_BINDING => name_of(&self.renderbuffer),
            READ_BUFFER => buffer_name(self.read.name, self.object(self.read.name).reads),
            DRAW_BUFFER0..=DRAW_BUFFER15 if ((name - DRAW_BUFFER0) as usize) < MAX_COLOR_TARGETS => {
                let index = (name - DRAW_BUFFER0) as usize;
                buffer_name(self.draw.name, self.object(self.draw.name).draws[index].then_some(index))
            }
            SAMPLES => self.resolve(DRAW_FRAMEBUFFER)?.samples(),
            SAMPLE_BUFFERS => self.resolve(DRAW_FRAMEBUFFER)?.samples().min(1),
            RED_BITS..=ALPHA_BITS => {
                bits(self.resolve(DRAW_FRAMEBUFFER)?.draw_color(0), (name - RED_BITS) as usize)
            }
            DEPTH_BITS => bits(self.resolve(DRAW_FRAMEBUFFER)?.depth(), 4),
            STENCIL_BITS => bits(self.resolve(DRAW_FRAMEBUFFER)?.stencil(), 5),
            IMPLEMENTATION_COLOR_READ_FORMAT | IMPLEMENTATION_COLOR_READ_TYPE => {
                let source =
                    self.complete(READ_FRAMEBUFFER).ok().and_then(|resolved| resolved.read_color().cloned());
                let pixels = source
                    .ok_or_else(|| error!(INVALID_OPERATION, "there is no read buffer"))?
                    .format
                    .natural_pixels();
                if name == IMPLEMENTATION_COLOR_READ_FORMAT { pixels.format } else { pixels.kind }
            }
            _ => return Ok(None),
        };
        Ok(Some(value.into()))
    }
}
