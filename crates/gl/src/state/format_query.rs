//! `glGetInternalformat*`: what can be done with a format on a target (OpenGL 4.5, section 22.3).

use quadrille_types::Encoding;
use quadrille_types::limits::{self, MAX_IMAGE_SIZE};

use crate::Api;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::framebuffer::renderable;
use crate::objects::texture::{Kind, MAX_BUFFER_TEXELS, buffer_texels};
use crate::state::value::Values;
use crate::translate::format::{ClientFormat, Internal};

/// A format on a target that can have it.
#[derive(Clone, Copy)]
struct Resource {
    api: Api,
    format: &'static Internal,
    /// `None` for a renderbuffer.
    kind: Option<Kind>,
}

impl Resource {
    fn find(api: Api, kind: Option<Kind>, internal: u32) -> Option<Self> {
        let format = match kind {
            Some(Kind::Buffer) => buffer_texels(api, internal).ok()?.0,
            Some(kind) if kind.has_pixels() => {
                Internal::desktop(api, internal).filter(|format| kind.check_format(format).is_ok())?
            }
            _ => {
                renderable(api, internal).ok().filter(|format| kind.is_none() || format.is_renderable(api))?
            }
        };
        Some(Self { api, format, kind })
    }

    fn is(self, test: fn(Kind) -> bool) -> bool {
        self.kind.is_some_and(test)
    }

    fn is_renderable(self) -> bool {
        self.kind != Some(Kind::Buffer) && self.format.is_renderable(self.api)
    }

    fn is_multisampled(self) -> bool {
        self.kind.is_none_or(Kind::is_multisample) && self.is_renderable()
    }

    fn is_filtered(self) -> bool {
        self.is(Kind::has_pixels) && !self.format.is_integer() && self.format.base != STENCIL_INDEX
    }

    fn is_gathered(self) -> bool {
        self.is(|kind| {
            matches!(kind, Kind::D2 | Kind::D2Array | Kind::Cube | Kind::CubeArray | Kind::Rectangle)
        })
    }

    fn is_image(self) -> bool {
        self.kind.is_some() && self.format.is_image_format(self.api)
    }

    /// The greatest width, height and depth; 0 for an axis that it lacks.
    fn max_size(self) -> [u32; 3] {
        let Some(kind) = self.kind else { return [MAX_IMAGE_SIZE, MAX_IMAGE_SIZE, 0] };
        std::array::from_fn(|axis| match axis + 1 {
            _ if axis >= kind.dimensions() => 0,
            _ if kind == Kind::Buffer => MAX_BUFFER_TEXELS as u32,
            count if count == kind.dimensions() && kind.is_array() => limits::MAX_LAYERS,
            _ => kind.longest_side(),
        })
    }

    fn max_texels(self) -> i64 {
        let samples = if self.is(Kind::is_multisample) { limits::MAX_SAMPLES } else { 1 };
        let factors =
            self.max_size().into_iter().chain([samples, if self.is(Kind::is_cube) { 6 } else { 1 }]);
        factors.map(|factor| i64::from(factor.max(1))).product()
    }

    /// The questions that are answered with yes or no.
    fn truth(self, name: u32) -> Option<bool> {
        let format = self.format;
        Some(match name {
            INTERNALFORMAT_SUPPORTED => true,
            NUM_SAMPLE_COUNTS => self.is_multisampled(),
            COLOR_COMPONENTS => format.is_color(),
            DEPTH_COMPONENTS => format.has_depth(),
            STENCIL_COMPONENTS => format.has_stencil(),
            COLOR_RENDERABLE => self.is_renderable() && format.is_color(),
            DEPTH_RENDERABLE => self.is_renderable() && format.has_depth(),
            STENCIL_RENDERABLE => self.is_renderable() && format.has_stencil(),
            MIPMAP => self.is(Kind::has_mipmaps),
            TEXTURE_COMPRESSED => format.compressed.is_some(),
            _ => return None,
        })
    }

    /// The questions that are answered with a level of support.
    fn support(self, name: u32) -> Option<bool> {
        let (format, is_texture) = (self.format, self.kind.is_some());
        Some(match name {
            FRAMEBUFFER_RENDERABLE | READ_PIXELS => self.is_renderable(),
            FRAMEBUFFER_RENDERABLE_LAYERED => self.is_renderable() && self.is(Kind::has_layers),
            FRAMEBUFFER_BLEND => self.is_renderable() && format.is_color() && !format.is_integer(),
            MANUAL_GENERATE_MIPMAP | AUTO_GENERATE_MIPMAP => {
                let is_offered = name == MANUAL_GENERATE_MIPMAP || self.api.has_fixed_function();
                is_offered && self.is(Kind::has_mipmaps) && self.is_filtered() && !format.has_stencil()
            }
            SRGB_READ | SRGB_DECODE_ARB => is_texture && format.is_srgb(),
            SRGB_WRITE => self.is_renderable() && format.is_srgb(),
            FILTER => self.is_filtered(),
            VERTEX_TEXTURE..=COMPUTE_TEXTURE => is_texture,
            TEXTURE_SHADOW => self.is(Kind::has_pixels) && format.has_depth(),
            TEXTURE_GATHER => self.is_gathered(),
            TEXTURE_GATHER_SHADOW => self.is_gathered() && format.has_depth(),
            SHADER_IMAGE_LOAD | SHADER_IMAGE_STORE => self.is_image(),
            SHADER_IMAGE_ATOMIC => self.is_image() && matches!(format.name, R32I | R32UI),
            SIMULTANEOUS_TEXTURE_AND_DEPTH_TEST | SIMULTANEOUS_TEXTURE_AND_DEPTH_WRITE => {
                is_texture && format.has_depth()
            }
            SIMULTANEOUS_TEXTURE_AND_STENCIL_TEST | SIMULTANEOUS_TEXTURE_AND_STENCIL_WRITE => {
                is_texture && format.has_stencil()
            }
            CLEAR_BUFFER => self.kind == Some(Kind::Buffer),
            CLEAR_TEXTURE => self.is(|kind| kind != Kind::Buffer) && format.compressed.is_none(),
            TEXTURE_VIEW => self.is(|kind| kind != Kind::Buffer),
            _ => return None,
        })
    }

    /// The questions that are answered with a number or an enumerant, of which 0 means that there is none.
    fn number(self, name: u32) -> Option<u32> {
        let (format, bits) = (self.format, self.format.bits());
        let pixels = |is_offered: bool| Some(format.natural_pixels()).filter(|_| is_offered);
        let written = self.is(Kind::has_pixels);
        let format_of = |pixels: Option<ClientFormat>| pixels.map_or(NONE, |pixels| pixels.format);
        let type_of = |pixels: Option<ClientFormat>| pixels.map_or(NONE, |pixels| pixels.kind);
        Some(match name {
            INTERNALFORMAT_PREFERRED => format.name,
            INTERNALFORMAT_RED_SIZE..=INTERNALFORMAT_STENCIL_SIZE => {
                bits[(name - INTERNALFORMAT_RED_SIZE) as usize]
            }
            INTERNALFORMAT_SHARED_SIZE => {
                5 * u32::from(format.storage.encoding() == Encoding::SharedExponent)
            }
            INTERNALFORMAT_RED_TYPE..=INTERNALFORMAT_STENCIL_TYPE => match name {
                _ if bits[(name - INTERNALFORMAT_RED_TYPE) as usize] == 0 => NONE,
                INTERNALFORMAT_STENCIL_TYPE => UNSIGNED_INT,
                _ => format.component_type(),
            },
            MAX_WIDTH..=MAX_DEPTH => self.max_size()[(name - MAX_WIDTH) as usize],
            MAX_LAYERS => limits::MAX_LAYERS * u32::from(self.is(Kind::is_array)),
            READ_PIXELS_FORMAT => format_of(pixels(self.is_renderable())),
            READ_PIXELS_TYPE => type_of(pixels(self.is_renderable())),
            TEXTURE_IMAGE_FORMAT | GET_TEXTURE_IMAGE_FORMAT => format_of(pixels(written)),
            TEXTURE_IMAGE_TYPE | GET_TEXTURE_IMAGE_TYPE => type_of(pixels(written)),
            COLOR_ENCODING if format.is_srgb() => SRGB,
            COLOR_ENCODING => LINEAR * u32::from(format.is_color()),
            IMAGE_TEXEL_SIZE => 8 * format.storage.bytes() as u32 * u32::from(self.is_image()),
            IMAGE_COMPATIBILITY_CLASS => format.image_class().filter(|_| self.is_image()).unwrap_or(NONE),
            IMAGE_PIXEL_FORMAT => format_of(pixels(self.is_image())),
            IMAGE_PIXEL_TYPE => type_of(pixels(self.is_image())),
            IMAGE_FORMAT_COMPATIBILITY_TYPE => {
                IMAGE_FORMAT_COMPATIBILITY_BY_SIZE * u32::from(self.is(|kind| kind != Kind::Buffer))
            }
            TEXTURE_COMPRESSED_BLOCK_WIDTH => format.compressed.map_or(0, |blocks| blocks.block_size()[0]),
            TEXTURE_COMPRESSED_BLOCK_HEIGHT => format.compressed.map_or(0, |blocks| blocks.block_size()[1]),
            TEXTURE_COMPRESSED_BLOCK_SIZE => {
                format.compressed.map_or(0, |blocks| blocks.block_bytes() as u32)
            }
            VIEW_COMPATIBILITY_CLASS => {
                format.view_class().filter(|_| self.is(|kind| kind != Kind::Buffer)).unwrap_or(NONE)
            }
            _ => return None,
        })
    }

    fn answer(self, name: u32) -> Result<Values> {
        match name {
            SAMPLES => Ok(Values::of(self.is_multisampled().then_some(limits::MAX_SAMPLES))),
            MAX_COMBINED_DIMENSIONS => Ok(self.max_texels().into()),
            _ => (self.truth(name).map(u32::from))
                .or_else(|| self.support(name).map(|is_full| if is_full { FULL_SUPPORT } else { NONE }))
                .or_else(|| self.number(name))
                .map_or_else(|| unknown(name, "a parameter of a format"), |answer| Ok(answer.into())),
        }
    }
}

pub fn format_parameter(api: Api, target: u32, internal: u32, name: u32) -> Result<Values> {
    let kind = (target != RENDERBUFFER).then(|| Kind::parse(target)).transpose()?;
    if api.is_es() {
        ensure!(kind.is_none_or(Kind::is_multisample), INVALID_ENUM, "{target:#06x} cannot be multisampled");
        ensure!(
            matches!(name, SAMPLES | NUM_SAMPLE_COUNTS),
            INVALID_ENUM,
            "{name:#06x} is not about samples"
        );
        let sized = [(RGB, RGB8), (RGBA, RGBA8)].into_iter().find(|row| row.0 == internal);
        return Resource { api, format: renderable(api, sized.map_or(internal, |row| row.1))?, kind }
            .answer(name);
    }
    match Resource::find(api, kind, internal) {
        Some(resource) => resource.answer(name),
        None if name == SAMPLES => Ok(Values::default()),
        // Any resource can tell whether the question is a valid one.
        None => Resource { api, format: Internal::RGBA8, kind }.answer(name).and(Ok(0.into())),
    }
}
