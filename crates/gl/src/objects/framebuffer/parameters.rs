//! Queries of framebuffers and their attachments (ES 3.0, section 6.1.13).

use quadrille_types::Encoding;
use quadrille_types::limits::MAX_COLOR_TARGETS;
use quadrille_types::tile::SAMPLE_OFFSETS;

use super::{Attached, DEPTH_POINT, Framebuffers, STENCIL_POINT, points};
use crate::error::{Result, below, unknown};
use crate::names::gl::*;
use crate::objects::surface::{ColorBuffer, Surface};
use crate::objects::texture::Kind;
use crate::objects::texture_image::TextureImage;
use crate::objects::{Selector, name_of};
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
        FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE if point == STENCIL_POINT => {
            format.map_or(NONE, |_| UNSIGNED_INT)
        }
        FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => format.map_or(NONE, Internal::component_type),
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
            FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER => layer.unwrap_or(0),
            FRAMEBUFFER_ATTACHMENT_LAYERED => layer.is_none().into(),
            FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE => match texture.lock().kind {
                Kind::Cube => TEXTURE_CUBE_MAP_POSITIVE_X + face,
                _ => NONE,
            },
            _ => return None,
        }),
    }
}

impl Framebuffers {
    /// The point that a name stands for in the default framebuffer, and the format there.
    fn window_attachment(
        &self,
        surface: Option<&Surface>,
        attachment: u32,
    ) -> Result<(usize, Option<&'static Internal>)> {
        let depth = || surface?.depth_stencil().map(|image| image.format);
        // Both colour buffers have one format, and asking for the front would make it.
        let color = || surface?.color(ColorBuffer::Back).map(|image| image.format);
        Ok(match attachment {
            BACK => (0, color()),
            FRONT_LEFT | BACK_LEFT if self.api.is_desktop() => (0, color()),
            FRONT_RIGHT | BACK_RIGHT | AUX0..=AUX3 if self.api.is_desktop() => (0, None),
            DEPTH => (DEPTH_POINT, depth()),
            STENCIL => (STENCIL_POINT, depth().filter(|format| format.has_stencil())),
            _ if self.api.is_desktop() => return unknown(attachment, "a buffer of the default framebuffer"),
            _ => {
                return Err(error!(
                    INVALID_OPERATION,
                    "this framebuffer has no attachment {attachment:#06x}"
                ));
            }
        })
    }

    pub fn attachment_parameter(&self, which: Selector, attachment: u32, name: u32) -> Result<Values> {
        let binding = self.select(which)?;
        let (point, attached, format) = if binding.name == 0 {
            let (point, format) = self.window_attachment(binding.surface.as_ref(), attachment)?;
            (point, None, format)
        } else {
            let of_window = matches!(attachment, BACK | DEPTH | STENCIL) && self.api.is_es();
            ensure!(!of_window, INVALID_OPERATION, "this framebuffer has no attachment {attachment:#06x}");
            let points = points(attachment)?;
            let attachments = &self.attachments(binding.name)[points.clone()];
            let one = attachments.first() == attachments.last();
            ensure!(one, INVALID_OPERATION, "different objects are attached for depth and stencil");
            let ambiguous = points.len() > 1 && name == FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE;
            ensure!(!ambiguous, INVALID_OPERATION, "depth and stencil have different component types");
            let attached = attachments[0].as_ref();
            (points.start, attached, attached.and_then(Attached::image).map(|image| image.format))
        };
        let value = match (attached, format, name) {
            (Some(attached), ..) => {
                object_parameter(attached, name).map_or_else(|| format_parameter(format, point, name), Ok)?
            }
            (None, Some(_), FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) => FRAMEBUFFER_DEFAULT,
            (None, Some(_), _) => format_parameter(format, point, name)?,
            (None, None, FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE | FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) => NONE,
            (None, None, _) => return Err(error!(INVALID_OPERATION, "nothing is attached there")),
        };
        Ok(value.into())
    }

    /// Where a sample of the draw framebuffer lies in its pixel.
    pub fn sample_position(&self, name: u32, index: u32) -> Result<Values> {
        ensure!(name == SAMPLE_POSITION, INVALID_ENUM, "{name:#06x} is not GL_SAMPLE_POSITION");
        let index = below(index, self.resolve(DRAW_FRAMEBUFFER)?.samples() as usize, "the sample")?;
        Ok(Values::of(SAMPLE_OFFSETS[index].map(|eighths| 0.5 + eighths as f32 / 8.0)))
    }

    /// The format that the queries of the draw framebuffer's colour describe. In OpenGL ES that is the
    /// first draw buffer's, while a desktop framebuffer has one whatever is being drawn to.
    fn color_format(&self) -> Result<Option<&'static Internal>> {
        let drawn = self.resolve(DRAW_FRAMEBUFFER)?.draw_color(0).map(|image| image.format);
        let attached = || {
            self.attachments(self.draw.name)[..MAX_COLOR_TARGETS].iter().flatten().find_map(Attached::image)
        };
        let window = || self.draw.surface.as_ref()?.color(ColorBuffer::Back);
        let any = || if self.draw.name == 0 { window() } else { attached() }.map(|image| image.format);
        Ok(if self.api.is_es() { drawn } else { drawn.or_else(any) })
    }

    /// The state that `glGet*` reads; `None` if `name` is none of it.
    pub fn get(&self, name: u32) -> Result<Option<Values>> {
        let bits =
            |image: Option<&TextureImage>, index: usize| image.map_or(0, |image| image.format.bits()[index]);
        let value = match name {
            DRAW_FRAMEBUFFER_BINDING => self.draw.name,
            READ_FRAMEBUFFER_BINDING => self.read.name,
            RENDERBUFFER_BINDING => name_of(&self.renderbuffer),
            READ_BUFFER => self.read_buffer(),
            DRAW_BUFFER => self.draw_buffers()[0],
            DRAW_BUFFER0..=DRAW_BUFFER15 if ((name - DRAW_BUFFER0) as usize) < MAX_COLOR_TARGETS => {
                self.draw_buffers()[(name - DRAW_BUFFER0) as usize]
            }
            DOUBLEBUFFER => (self.draw.name == 0
                && self.draw.surface.as_ref().is_some_and(Surface::is_double_buffered))
            .into(),
            STEREO | AUX_BUFFERS | INDEX_BITS | INDEX_MODE => 0,
            RGBA_MODE => 1,
            SAMPLES => self.resolve(DRAW_FRAMEBUFFER)?.samples(),
            SAMPLE_BUFFERS => self.resolve(DRAW_FRAMEBUFFER)?.samples().min(1),
            RED_BITS..=ALPHA_BITS => {
                self.color_format()?.map_or(0, |format| format.bits()[(name - RED_BITS) as usize])
            }
            DEPTH_BITS => bits(self.resolve(DRAW_FRAMEBUFFER)?.depth(), 4),
            STENCIL_BITS => bits(self.resolve(DRAW_FRAMEBUFFER)?.stencil(), 5),
            FRAMEBUFFER_SRGB_CAPABLE_EXT => self.color_format()?.is_some_and(Internal::is_srgb).into(),
            RGBA_FLOAT_MODE_ARB => self.resolve(DRAW_FRAMEBUFFER)?.has_float_color().into(),
            RGBA_INTEGER_MODE_EXT => {
                let attached = self.attachments(self.draw.name).iter().flatten();
                attached.filter_map(Attached::image).any(|image| image.format.is_integer()).into()
            }
            RGBA_SIGNED_COMPONENTS_EXT => {
                let drawn = self.resolve(DRAW_FRAMEBUFFER)?.draw_color(0).map(|image| image.format);
                let signed = drawn.filter(|format| has_sign(format));
                let components = signed.map_or([false; 4], |format| match format.base {
                    INTENSITY | LUMINANCE_ALPHA => [true; 4],
                    LUMINANCE => [true, true, true, false],
                    _ => format.components(),
                });
                return Ok(Some(Values::of(components)));
            }
            IMPLEMENTATION_COLOR_READ_FORMAT | IMPLEMENTATION_COLOR_READ_TYPE => {
                let source = self
                    .complete(READ_FRAMEBUFFER)
                    .ok()
                    .and_then(|resolved| Some(resolved.read_color()?.format));
                let pixels = source
                    .ok_or_else(|| error!(INVALID_OPERATION, "there is no read buffer"))?
                    .natural_pixels();
                if name == IMPLEMENTATION_COLOR_READ_FORMAT { pixels.format } else { pixels.kind }
            }
            _ => return Ok(None),
        };
        Ok(Some(value.into()))
    }
}

fn has_sign(format: &Internal) -> bool {
    let wide_float = format.storage.encoding() == Encoding::Float && format.storage.channels()[0].bits >= 16;
    wide_float || format.storage.encoding() == Encoding::Snorm || format.class() == Class::Signed
}
