//! Internal formats: which of them each API has, and what follows from a row of their table.

mod classes;
mod client;
pub mod paletted;
mod table;

use quadrille_runtime::CompressedFormat;
use quadrille_types::{Aspect, Encoding, Swizzle};

pub use client::{ClientFormat, Content};
pub use table::Internal;
use table::{COMPRESSED, Es, GENERIC_COMPRESSED, SIZED, UNSIZED};

use crate::Api;
use crate::error::Result;
use crate::names::gl::*;

/// What a format's colours are to a shader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Fixed,
    Float,
    Signed,
    Unsigned,
}

/// Desktop OpenGL has several names for one format, such as `GL_RGBA` and `GL_RGBA8`.
impl PartialEq for Internal {
    fn eq(&self, other: &Self) -> bool {
        let alike =
            (self.storage, self.base, self.compressed) == (other.storage, other.base, other.compressed);
        self.name == other.name || (alike && (self.es == Es::Absent || other.es == Es::Absent))
    }
}

/// Whether `name` is an internal format of OpenGL ES that leaves its size to the pixels' type.
pub fn is_unsized(name: u32) -> bool {
    matches!(
        name,
        RGBA | RGB
            | RG
            | RED
            | BGRA_EXT
            | LUMINANCE
            | ALPHA
            | LUMINANCE_ALPHA
            | DEPTH_COMPONENT
            | DEPTH_STENCIL
    )
}

pub fn is_generic_compressed(name: u32) -> bool {
    GENERIC_COMPRESSED.iter().any(|format| format.name == name)
}

/// The answer to `GL_COMPRESSED_TEXTURE_FORMATS`. Desktop OpenGL leaves out those for special uses.
pub fn listed_compressed_formats(api: Api) -> impl Iterator<Item = u32> {
    let general =
        [COMPRESSED_RGB_S3TC_DXT1_EXT, COMPRESSED_RGBA_S3TC_DXT3_EXT, COMPRESSED_RGBA_S3TC_DXT5_EXT];
    let etc2 = COMPRESSED_R11_EAC..=COMPRESSED_SRGB8_ALPHA8_ETC2_EAC;
    let offered = COMPRESSED.iter().filter(move |format| format.is_in(api));
    offered
        .map(|format| format.name)
        .filter(move |name| {
            api.check(*name).is_ok() && (api.is_es() || etc2.contains(name) || general.contains(name))
        })
        .chain(paletted::PALETTED_FORMATS.filter(move |_| api == Api::Es1))
}

impl Internal {
    pub const RGBA8: &Self = &SIZED[0];

    /// An uncompressed, sized format of any API.
    pub fn sized(name: u32) -> Option<&'static Self> {
        SIZED.iter().find(|format| format.name == name)
    }

    /// An uncompressed, sized format that `api` has.
    pub fn sized_in(api: Api, name: u32) -> Option<&'static Self> {
        Self::sized(name).filter(|format| format.is_in(api))
    }

    pub fn compressed(api: Api, name: u32) -> Option<&'static Self> {
        COMPRESSED.iter().find(|format| format.name == name && format.is_in(api))
    }

    /// Any format of desktop OpenGL.
    pub fn desktop(api: Api, name: u32) -> Option<&'static Self> {
        UNSIZED
            .iter()
            .chain(SIZED)
            .chain(COMPRESSED)
            .chain(GENERIC_COMPRESSED)
            .find(|format| format.name == name && format.is_in(api))
    }

    /// The effective format of an unsized one in OpenGL ES: the first that stores such pixels as they are.
    pub fn effective(pixels: ClientFormat) -> Option<&'static Self> {
        let sized_only = matches!(
            pixels.kind,
            UNSIGNED_INT_10F_11F_11F_REV
                | UNSIGNED_INT_5_9_9_9_REV
                | UNSIGNED_INT_2_10_10_10_REV
                | BYTE
                | SHORT
        ) || (pixels.kind == UNSIGNED_SHORT && pixels.format != DEPTH_COMPONENT);
        let mut formats = SIZED.iter().filter(|_| is_unsized(pixels.format) && !sized_only);
        formats.find(|format| format.es != Es::Absent && format.natural_pixels() == pixels)
    }

    fn is_in(&self, api: Api) -> bool {
        match api.is_es() {
            true => matches!(self.es, Es::Drawn | Es::Sampled),
            false => {
                !matches!(self.name, BGRA8_EXT | ETC1_RGB8_OES)
                    && (api.has_fixed_function() || !self.is_legacy())
            }
        }
    }

    /// Whether it is one of the alpha, luminance and intensity formats, which the core profile lacks.
    pub fn is_legacy(&self) -> bool {
        matches!(self.base, ALPHA | LUMINANCE | LUMINANCE_ALPHA | INTENSITY)
    }

    pub fn is_renderable(&self, api: Api) -> bool {
        if api.is_es() {
            self.es == Es::Drawn
        } else {
            self.compressed.is_none() && self.storage.can_be_target()
        }
    }

    /// What `GL_TEXTURE_INTERNAL_FORMAT` says. A generic compressed format that is not compressed is its base.
    pub fn reported_name(&self) -> u32 {
        if is_generic_compressed(self.name) { self.base } else { self.name }
    }

    /// The pixels that are closest to the storage.
    pub fn natural_pixels(&self) -> ClientFormat {
        let format = match (self.base, self.is_integer()) {
            _ if self.name == BGRA8_EXT => BGRA_EXT,
            (RED, true) => RED_INTEGER,
            (RG, true) => RG_INTEGER,
            (RGB, true) => RGB_INTEGER,
            (_, true) => RGBA_INTEGER,
            (INTENSITY, _) => RED,
            (base, _) => base,
        };
        let otherwise = match self.storage.encoding() {
            Encoding::Unorm => UNSIGNED_SHORT,
            Encoding::Snorm => SHORT,
            _ => UNSIGNED_BYTE,
        };
        ClientFormat { format, kind: self.pixel_types().first().copied().unwrap_or(otherwise) }
    }

    /// [`Internal::types`], or if it has none, those of a format with the same storage.
    fn pixel_types(&self) -> &'static [u32] {
        let like = |other: &&Self| other.storage == self.storage && !other.types.is_empty();
        if self.types.is_empty() { SIZED.iter().find(like).unwrap_or(self).types } else { self.types }
    }

    /// Whether OpenGL ES lets such pixels fill it.
    pub fn accepts(&self, pixels: ClientFormat) -> bool {
        self.compressed.is_none_or(CompressedFormat::can_encode)
            && self.pixel_types().contains(&pixels.kind)
            && self.natural_pixels().format == pixels.format
    }

    /// Checks that desktop OpenGL can convert between it and such pixels.
    pub fn check_converts(&self, pixels: ClientFormat) -> Result {
        let suits = match pixels.content() {
            Content::Color | Content::ColorIndex => self.is_color() && !self.is_integer(),
            Content::Integer => self.is_integer(),
            Content::Depth | Content::DepthStencil => self.has_depth(),
            Content::Stencil => self.base == STENCIL_INDEX,
        };
        ensure!(
            suits,
            INVALID_OPERATION,
            "the format {:#06x} does not suit an image of {:#06x}",
            pixels.format,
            self.name
        );
        Ok(())
    }

    /// Checks that OpenGL ES's `glReadPixels` can give `pixels` from a colour buffer: in the one form that its
    /// class always has, or as it is stored, which is the implementation's choice.
    pub fn check_es_read(&self, pixels: ClientFormat) -> Result {
        let has_all_four = pixels == ClientFormat { format: RGBA, ..self.natural_pixels() };
        let standard = match self.class() {
            Class::Fixed if self.storage.encoding() == Encoding::Snorm => has_all_four,
            Class::Fixed => {
                let is_wide = has_all_four && pixels.kind == UNSIGNED_SHORT;
                is_wide || matches!((pixels.format, pixels.kind), (RGBA | BGRA_EXT, UNSIGNED_BYTE))
            }
            Class::Float => (pixels.format, pixels.kind) == (RGBA, FLOAT),
            Class::Signed => (pixels.format, pixels.kind) == (RGBA_INTEGER, INT),
            Class::Unsigned => (pixels.format, pixels.kind) == (RGBA_INTEGER, UNSIGNED_INT),
        };
        let allowed = standard || pixels == self.natural_pixels();
        ensure!(
            allowed,
            INVALID_OPERATION,
            "a buffer of format {:#06x} cannot be read in this format and type",
            self.name
        );
        Ok(())
    }

    pub fn is_color(&self) -> bool {
        self.storage.aspect() == Aspect::Color
    }

    pub fn has_depth(&self) -> bool {
        self.storage.aspect() == Aspect::Depth
    }

    pub fn has_stencil(&self) -> bool {
        matches!(self.base, DEPTH_STENCIL | STENCIL_INDEX)
    }

    pub fn is_srgb(&self) -> bool {
        self.storage.encoding() == Encoding::Srgb
    }

    pub fn is_integer(&self) -> bool {
        self.is_color() && self.storage.is_integer()
    }

    pub fn class(&self) -> Class {
        match self.storage.encoding() {
            Encoding::Unorm | Encoding::Snorm | Encoding::Srgb => Class::Fixed,
            Encoding::Float | Encoding::SharedExponent => Class::Float,
            Encoding::Sint => Class::Signed,
            Encoding::Uint => Class::Unsigned,
        }
    }

    /// What queries call the numbers in its channels.
    pub fn component_type(&self) -> u32 {
        match self.class() {
            Class::Fixed if self.storage.encoding() == Encoding::Snorm => SIGNED_NORMALIZED,
            Class::Fixed => UNSIGNED_NORMALIZED,
            Class::Float => FLOAT,
            Class::Signed => INT,
            Class::Unsigned => UNSIGNED_INT,
        }
    }

    /// Which of red, green, blue and alpha it has. Luminance and intensity count as red.
    pub fn components(&self) -> [bool; 4] {
        match self.base {
            RGBA => [true; 4],
            RGB => [true, true, true, false],
            RG => [true, true, false, false],
            RED | LUMINANCE | INTENSITY => [true, false, false, false],
            LUMINANCE_ALPHA => [true, false, false, true],
            ALPHA => [false, false, false, true],
            _ => [false; 4],
        }
    }

    /// Whether the storage has channels that mean nothing.
    pub fn has_spare_channels(&self) -> bool {
        self.is_color() && self.storage.components().iter().any(|&component| !self.components()[component])
    }

    /// The size of one of [`Internal::components`]. For S3TC it is that of the endpoints.
    pub fn component_bits(&self, component: usize) -> u32 {
        use CompressedFormat::*;
        let stored = self.storage.channel_of(component).map_or(0, |channel| channel.bits);
        let bits = match self.compressed {
            Some(Bc1Rgb | Bc1Srgb | Bc1Rgba | Bc1Srgba) => [5, 6, 5, 1][component],
            Some(Bc2 | Bc2Srgb) => [5, 6, 5, 4][component],
            Some(Bc3 | Bc3Srgb) => [5, 6, 5, 8][component],
            _ => stored,
        };
        if self.components()[component] { bits } else { 0 }
    }

    /// The sizes of red, green, blue, alpha, depth and stencil.
    pub fn bits(&self) -> [u32; 6] {
        let [red, green, blue, alpha] = [0, 1, 2, 3].map(|component| self.component_bits(component));
        let depth = if self.has_depth() { self.storage.channels()[0].bits } else { 0 };
        [if self.is_legacy() { 0 } else { red }, green, blue, alpha, depth, 8 * u32::from(self.has_stencil())]
    }

    /// Where the components of a sample are in a texel.
    pub fn swizzle(&self) -> [Swizzle; 4] {
        swizzle_of(self.base, Swizzle::Alpha)
    }
}

/// Where the components of a sample are in a texel of a base format, whose alpha is stored at `alpha`.
pub fn swizzle_of(base: u32, alpha: Swizzle) -> [Swizzle; 4] {
    use Swizzle::{One, Red, Zero};
    match base {
        LUMINANCE => [Red, Red, Red, One],
        INTENSITY => [Red; 4],
        ALPHA => [Zero, Zero, Zero, alpha],
        LUMINANCE_ALPHA => [Red, Red, Red, alpha],
        _ => Swizzle::IDENTITY,
    }
}
