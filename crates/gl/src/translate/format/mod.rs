//! Internal formats: how each is stored, and which client pixels may fill it (ES 3.0, tables 3.2 and 3.13).

mod client;

use quadrille_runtime::CompressedFormat;
use quadrille_types::{Aspect, Encoding, Format, Swizzle};

pub use client::{ClientFormat, read_format};

use crate::names::gl::*;

/// A sized or compressed internal format.
#[derive(Debug)]
pub struct Internal {
    pub name: u32,
    /// The colour or the depth; the stencil if there is nothing else.
    pub storage: Format,
    /// The format of client pixels that fill it, which is also its base format but for `_INTEGER`.
    pub format: u32,
    /// The types of those pixels, the one closest to the storage first.
    pub types: &'static [u32],
    pub renderable: bool,
    pub compressed: Option<CompressedFormat>,
}

macro_rules! internal_formats {
    ($($name:ident $storage:ident $format:ident [$($type:ident)*] $renderable:literal;)*) => {
        &[$(Internal {
            name: $name,
            storage: Format::$storage,
            format: $format,
            types: &[$($type),*],
            renderable: $renderable,
            compressed: None,
        }),*]
    };
}

/// Name, storage, client format, client types, and whether it can be drawn to.
const PLAIN: &[Internal] = internal_formats! {
    RGBA8 Rgba8 RGBA [UNSIGNED_BYTE] true;
    RGB8 Rgb8 RGB [UNSIGNED_BYTE] true;
    RG8 Rg8 RG [UNSIGNED_BYTE] true;
    R8 R8 RED [UNSIGNED_BYTE] true;
    BGRA8_EXT Rgba8 BGRA_EXT [UNSIGNED_BYTE] true;
    RGB565 Rgb565 RGB [UNSIGNED_SHORT_5_6_5 UNSIGNED_BYTE] true;
    RGBA4 Rgba4 RGBA [UNSIGNED_SHORT_4_4_4_4 UNSIGNED_BYTE] true;
    RGB10_A2 Rgb10A2 RGBA [UNSIGNED_INT_2_10_10_10_REV] true;
    RGB5_A1 Rgb5A1 RGBA [UNSIGNED_SHORT_5_5_5_1 UNSIGNED_BYTE UNSIGNED_INT_2_10_10_10_REV] true;
    SRGB8_ALPHA8 Srgba8 RGBA [UNSIGNED_BYTE] true;
    SRGB8 Srgb8 RGB [UNSIGNED_BYTE] false;
    RGBA8_SNORM Rgba8Snorm RGBA [BYTE] false;
    RGB8_SNORM Rgb8Snorm RGB [BYTE] false;
    RG8_SNORM Rg8Snorm RG [BYTE] false;
    R8_SNORM R8Snorm RED [BYTE] false;
    RGBA32F Rgba32Float RGBA [FLOAT] true;
    RGB32F Rgb32Float RGB [FLOAT] false;
    RG32F Rg32Float RG [FLOAT] true;
    R32F R32Float RED [FLOAT] true;
    RGBA16F Rgba16Float RGBA [HALF_FLOAT FLOAT] true;
    RGB16F Rgb16Float RGB [HALF_FLOAT FLOAT] true;
    RG16F Rg16Float RG [HALF_FLOAT FLOAT] true;
    R16F R16Float RED [HALF_FLOAT FLOAT] true;
    R11F_G11F_B10F Rg11B10Float RGB [UNSIGNED_INT_10F_11F_11F_REV HALF_FLOAT FLOAT] true;
    RGB9_E5 Rgb9E5 RGB [UNSIGNED_INT_5_9_9_9_REV HALF_FLOAT FLOAT] false;
    RGBA8UI Rgba8Uint RGBA_INTEGER [UNSIGNED_BYTE] true;
    RGBA8I Rgba8Sint RGBA_INTEGER [BYTE] true;
    RGBA16UI Rgba16Uint RGBA_INTEGER [UNSIGNED_SHORT] true;
    RGBA16I Rgba16Sint RGBA_INTEGER [SHORT] true;
    RGBA32UI Rgba32Uint RGBA_INTEGER [UNSIGNED_INT] true;
    RGBA32I Rgba32Sint RGBA_INTEGER [INT] true;
    RGB10_A2UI Rgb10A2Uint RGBA_INTEGER [UNSIGNED_INT_2_10_10_10_REV] true;
    RGB8UI Rgb8Uint RGB_INTEGER [UNSIGNED_BYTE] false;
    RGB8I Rgb8Sint RGB_INTEGER [BYTE] false;
    RGB16UI Rgb16Uint RGB_INTEGER [UNSIGNED_SHORT] false;
    RGB16I Rgb16Sint RGB_INTEGER [SHORT] false;
    RGB32UI Rgb32Uint RGB_INTEGER [UNSIGNED_INT] false;
    RGB32I Rgb32Sint RGB_INTEGER [INT] false;
    RG8UI Rg8Uint RG_INTEGER [UNSIGNED_BYTE] true;
    RG8I Rg8Sint RG_INTEGER [BYTE] true;
    RG16UI Rg16Uint RG_INTEGER [UNSIGNED_SHORT] true;
    RG16I Rg16Sint RG_INTEGER [SHORT] true;
    RG32UI Rg32Uint RG_INTEGER [UNSIGNED_INT] true;
    RG32I Rg32Sint RG_INTEGER [INT] true;
    R8UI R8Uint RED_INTEGER [UNSIGNED_BYTE] true;
    R8I R8Sint RED_INTEGER [BYTE] true;
    R16UI R16Uint RED_INTEGER [UNSIGNED_SHORT] true;
    R16I R16Sint RED_INTEGER [SHORT] true;
    R32UI R32Uint RED_INTEGER [UNSIGNED_INT] true;
    R32I R32Sint RED_INTEGER [INT] true;
    DEPTH_COMPONENT24 Depth24 DEPTH_COMPONENT [UNSIGNED_INT] true;
    DEPTH_COMPONENT16 Depth16 DEPTH_COMPONENT [UNSIGNED_SHORT UNSIGNED_INT] true;
    DEPTH_COMPONENT32F Depth32Float DEPTH_COMPONENT [FLOAT] true;
    DEPTH24_STENCIL8 Depth24 DEPTH_STENCIL [UNSIGNED_INT_24_8] true;
    DEPTH32F_STENCIL8 Depth32Float DEPTH_STENCIL [FLOAT_32_UNSIGNED_INT_24_8_REV] true;
    STENCIL_INDEX8 Stencil8 STENCIL_INDEX [] true;
};

/// What the unsized luminance and alpha formats stand for. No call accepts these names.
const LEGACY: &[Internal] = internal_formats! {
    LUMINANCE8_EXT R8 LUMINANCE [UNSIGNED_BYTE] false;
    LUMINANCE16F_EXT R16Float LUMINANCE [HALF_FLOAT] false;
    LUMINANCE32F_EXT R32Float LUMINANCE [FLOAT] false;
    ALPHA8_EXT R8 ALPHA [UNSIGNED_BYTE] false;
    ALPHA16F_EXT R16Float ALPHA [HALF_FLOAT] false;
    ALPHA32F_EXT R32Float ALPHA [FLOAT] false;
    LUMINANCE8_ALPHA8_EXT Rg8 LUMINANCE_ALPHA [UNSIGNED_BYTE] false;
    LUMINANCE_ALPHA16F_EXT Rg16Float LUMINANCE_ALPHA [HALF_FLOAT] false;
    LUMINANCE_ALPHA32F_EXT Rg32Float LUMINANCE_ALPHA [FLOAT] false;
};

const fn compressed(name: u32, blocks: CompressedFormat, format: u32) -> Internal {
    Internal {
        name,
        storage: blocks.decoded(),
        format,
        types: &[],
        renderable: false,
        compressed: Some(blocks),
    }
}

pub const COMPRESSED: &[Internal] = &[
    compressed(COMPRESSED_R11_EAC, CompressedFormat::EacR11, RED),
    compressed(COMPRESSED_SIGNED_R11_EAC, CompressedFormat::EacR11Snorm, RED),
    compressed(COMPRESSED_RG11_EAC, CompressedFormat::EacRg11, RG),
    compressed(COMPRESSED_SIGNED_RG11_EAC, CompressedFormat::EacRg11Snorm, RG),
    compressed(COMPRESSED_RGB8_ETC2, CompressedFormat::Etc2Rgb8, RGB),
    compressed(COMPRESSED_SRGB8_ETC2, CompressedFormat::Etc2Srgb8, RGB),
    compressed(COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, CompressedFormat::Etc2Rgb8A1, RGBA),
    compressed(COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2, CompressedFormat::Etc2Srgb8A1, RGBA),
    compressed(COMPRESSED_RGBA8_ETC2_EAC, CompressedFormat::Etc2Rgba8, RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ETC2_EAC, CompressedFormat::Etc2Srgba8, RGBA),
    compressed(ETC1_RGB8_OES, CompressedFormat::Etc2Rgb8, RGB),
];

/// What a format's colours are to a shader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Fixed,
    Float,
    Signed,
    Unsigned,
}

impl PartialEq for Internal {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// Whether `name` is an internal format that leaves its size to the pixels' type.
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

/// Which of red, green, blue and alpha a base format has; luminance counts as red.
pub fn components(format: u32) -> [bool; 4] {
    match format {
        RGBA | RGBA_INTEGER | BGRA_EXT => [true; 4],
        RGB | RGB_INTEGER => [true, true, true, false],
        RG | RG_INTEGER => [true, true, false, false],
        RED | RED_INTEGER | LUMINANCE => [true, false, false, false],
        LUMINANCE_ALPHA => [true, false, false, true],
        ALPHA => [false, false, false, true],
        _ => [false; 4],
    }
}

impl Internal {
    pub const RGBA8: &Self = &PLAIN[0];

    /// An uncompressed format.
    pub fn sized(name: u32) -> Option<&'static Self> {
        PLAIN.iter().find(|format| format.name == name)
    }

    pub fn compressed(name: u32) -> Option<&'static Self> {
        COMPRESSED.iter().find(|format| format.name == name)
    }

    /// The effective format of an unsized one: the first that stores such pixels as they are.
    pub fn effective(pixels: ClientFormat) -> Option<&'static Self> {
        let mut formats = PLAIN.iter().chain(LEGACY).filter(|format| is_unsized(format.format));
        let sized_only = matches!(
            pixels.kind,
            UNSIGNED_INT_10F_11F_11F_REV | UNSIGNED_INT_5_9_9_9_REV | UNSIGNED_INT_2_10_10_10_REV | BYTE
        );
        formats.find(|format| !sized_only && format.natural_pixels() == pixels)
    }

    pub fn natural_pixels(&self) -> ClientFormat {
        ClientFormat { format: self.format, kind: self.types.first().copied().unwrap_or(NONE) }
    }

    pub fn accepts(&self, pixels: ClientFormat) -> bool {
        self.format == pixels.format && self.types.contains(&pixels.kind)
    }

    pub fn is_color(&self) -> bool {
        self.storage.aspect() == Aspect::Color
    }

    pub fn has_depth(&self) -> bool {
        self.storage.aspect() == Aspect::Depth
    }

    pub fn has_stencil(&self) -> bool {
        matches!(self.format, DEPTH_STENCIL | STENCIL_INDEX)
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

    /// The sizes of red, green, blue, alpha, depth and stencil.
    pub fn bits(&self) -> [u32; 6] {
        let mut bits = [0; 6];
        let places =
            if self.is_color() { &mut bits[..4] } else { &mut bits[4 + usize::from(!self.has_depth())..] };
        for (place, channel) in places.iter_mut().zip(self.storage.channels()) {
            *place = channel.bits;
        }
        bits[5] = 8 * u32::from(self.has_stencil());
        bits
    }

    /// Where a sample's components are in the stored channels.
    pub fn unpacking(&self) -> [Swizzle; 4] {
        use Swizzle::{Green, One, Red, Zero};
        match self.format {
            LUMINANCE => [Red, Red, Red, One],
            ALPHA => [Zero, Zero, Zero, Red],
            LUMINANCE_ALPHA => [Red, Red, Red, Green],
            _ => Swizzle::IDENTITY,
        }
    }

    /// Where the stored channels are in a colour.
    pub fn packing(&self) -> [Swizzle; 4] {
        match self.format {
            ALPHA => [Swizzle::Alpha; 4],
            LUMINANCE_ALPHA => [Swizzle::Red, Swizzle::Alpha, Swizzle::Zero, Swizzle::One],
            _ => Swizzle::IDENTITY,
        }
    }
}
