//! Every internal format, one to a row (ES 3.0, tables 3.2 and 3.13; OpenGL 3.3, tables 3.16 to 3.20).

use quadrille_runtime::CompressedFormat;
use quadrille_types::Format;

use crate::names::gl::*;

/// An internal format.
#[derive(Debug)]
pub struct Internal {
    pub name: u32,
    /// The colour or the depth; the stencil if there is nothing else. Luminance and intensity are stored as
    /// red. It may have more channels than `base`, which are then never seen.
    pub storage: Format,
    /// The base internal format.
    pub base: u32,
    pub es: Es,
    /// The types of the pixels that may fill it in OpenGL ES, the one closest to the storage first.
    pub types: &'static [u32],
    pub compressed: Option<CompressedFormat>,
}

/// What OpenGL ES can do with a format. Desktop OpenGL's rules follow from the other columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Es {
    Drawn,
    Sampled,
    /// An unsized format may stand for it, but no call accepts its name.
    Unsized,
    Absent,
}

macro_rules! internal_formats {
    ($($name:ident $storage:ident $base:ident $es:ident [$($type:ident)*];)*) => {
        &[$(Internal {
            name: $name,
            storage: Format::$storage,
            base: $base,
            es: Es::$es,
            types: &[$($type),*],
            compressed: None,
        }),*]
    };
}

/// Name, storage, base format, and the use and pixel types that OpenGL ES allows.
pub const SIZED: &[Internal] = internal_formats! {
    RGBA8 Rgba8 RGBA Drawn [UNSIGNED_BYTE];
    RGB8 Rgb8 RGB Drawn [UNSIGNED_BYTE];
    RG8 Rg8 RG Drawn [UNSIGNED_BYTE];
    R8 R8 RED Drawn [UNSIGNED_BYTE];
    BGRA8_EXT Rgba8 RGBA Drawn [UNSIGNED_BYTE];
    RGB565 Rgb565 RGB Drawn [UNSIGNED_SHORT_5_6_5 UNSIGNED_BYTE];
    RGBA4 Rgba4 RGBA Drawn [UNSIGNED_SHORT_4_4_4_4 UNSIGNED_BYTE];
    RGB10_A2 Rgb10A2 RGBA Drawn [UNSIGNED_INT_2_10_10_10_REV];
    RGB5_A1 Rgb5A1 RGBA Drawn [UNSIGNED_SHORT_5_5_5_1 UNSIGNED_BYTE UNSIGNED_INT_2_10_10_10_REV];
    SRGB8_ALPHA8 Srgba8 RGBA Drawn [UNSIGNED_BYTE];
    SRGB8 Srgb8 RGB Sampled [UNSIGNED_BYTE];
    RGBA8_SNORM Rgba8Snorm RGBA Drawn [BYTE];
    RGB8_SNORM Rgb8Snorm RGB Sampled [BYTE];
    RG8_SNORM Rg8Snorm RG Drawn [BYTE];
    R8_SNORM R8Snorm RED Drawn [BYTE];
    RGBA32F Rgba32Float RGBA Drawn [FLOAT];
    RGB32F Rgb32Float RGB Sampled [FLOAT];
    RG32F Rg32Float RG Drawn [FLOAT];
    R32F R32Float RED Drawn [FLOAT];
    RGBA16F Rgba16Float RGBA Drawn [HALF_FLOAT FLOAT];
    RGB16F Rgb16Float RGB Drawn [HALF_FLOAT FLOAT];
    RG16F Rg16Float RG Drawn [HALF_FLOAT FLOAT];
    R16F R16Float RED Drawn [HALF_FLOAT FLOAT];
    R11F_G11F_B10F Rg11B10Float RGB Drawn [UNSIGNED_INT_10F_11F_11F_REV HALF_FLOAT FLOAT];
    RGB9_E5 Rgb9E5 RGB Sampled [UNSIGNED_INT_5_9_9_9_REV HALF_FLOAT FLOAT];
    RGBA8UI Rgba8Uint RGBA Drawn [UNSIGNED_BYTE];
    RGBA8I Rgba8Sint RGBA Drawn [BYTE];
    RGBA16UI Rgba16Uint RGBA Drawn [UNSIGNED_SHORT];
    RGBA16I Rgba16Sint RGBA Drawn [SHORT];
    RGBA32UI Rgba32Uint RGBA Drawn [UNSIGNED_INT];
    RGBA32I Rgba32Sint RGBA Drawn [INT];
    RGB10_A2UI Rgb10A2Uint RGBA Drawn [UNSIGNED_INT_2_10_10_10_REV];
    RGB8UI Rgb8Uint RGB Sampled [UNSIGNED_BYTE];
    RGB8I Rgb8Sint RGB Sampled [BYTE];
    RGB16UI Rgb16Uint RGB Sampled [UNSIGNED_SHORT];
    RGB16I Rgb16Sint RGB Sampled [SHORT];
    RGB32UI Rgb32Uint RGB Sampled [UNSIGNED_INT];
    RGB32I Rgb32Sint RGB Sampled [INT];
    RG8UI Rg8Uint RG Drawn [UNSIGNED_BYTE];
    RG8I Rg8Sint RG Drawn [BYTE];
    RG16UI Rg16Uint RG Drawn [UNSIGNED_SHORT];
    RG16I Rg16Sint RG Drawn [SHORT];
    RG32UI Rg32Uint RG Drawn [UNSIGNED_INT];
    RG32I Rg32Sint RG Drawn [INT];
    R8UI R8Uint RED Drawn [UNSIGNED_BYTE];
    R8I R8Sint RED Drawn [BYTE];
    R16UI R16Uint RED Drawn [UNSIGNED_SHORT];
    R16I R16Sint RED Drawn [SHORT];
    R32UI R32Uint RED Drawn [UNSIGNED_INT];
    R32I R32Sint RED Drawn [INT];
    DEPTH_COMPONENT24 Depth24 DEPTH_COMPONENT Drawn [UNSIGNED_INT];
    DEPTH_COMPONENT16 Depth16 DEPTH_COMPONENT Drawn [UNSIGNED_SHORT UNSIGNED_INT];
    DEPTH_COMPONENT32F Depth32Float DEPTH_COMPONENT Drawn [FLOAT];
    DEPTH24_STENCIL8 Depth24 DEPTH_STENCIL Drawn [UNSIGNED_INT_24_8];
    DEPTH32F_STENCIL8 Depth32Float DEPTH_STENCIL Drawn [FLOAT_32_UNSIGNED_INT_24_8_REV];
    STENCIL_INDEX8 Stencil8 STENCIL_INDEX Drawn [UNSIGNED_BYTE];
    R16 R16 RED Drawn [UNSIGNED_SHORT];
    R16_SNORM R16Snorm RED Drawn [SHORT];
    RG16 Rg16 RG Drawn [UNSIGNED_SHORT];
    RG16_SNORM Rg16Snorm RG Drawn [SHORT];
    RGB16 Rgb16 RGB Sampled [UNSIGNED_SHORT];
    RGB16_SNORM Rgb16Snorm RGB Sampled [SHORT];
    RGBA16 Rgba16 RGBA Drawn [UNSIGNED_SHORT];
    RGBA16_SNORM Rgba16Snorm RGBA Drawn [SHORT];
    R3_G3_B2 Rgb565 RGB Absent [];
    RGB4 Rgb565 RGB Absent [];
    RGB5 Rgb565 RGB Absent [];
    RGB10 Rgb16 RGB Absent [];
    RGB12 Rgb16 RGB Absent [];
    RGBA2 Rgba4 RGBA Absent [];
    RGBA12 Rgba16 RGBA Absent [];
    DEPTH_COMPONENT32 Depth24 DEPTH_COMPONENT Absent [];
    STENCIL_INDEX1 Stencil8 STENCIL_INDEX Absent [];
    STENCIL_INDEX4 Stencil8 STENCIL_INDEX Absent [];
    STENCIL_INDEX16 Stencil8 STENCIL_INDEX Absent [];
    LUMINANCE4 R8 LUMINANCE Absent [];
    LUMINANCE8 R8 LUMINANCE Unsized [UNSIGNED_BYTE];
    LUMINANCE12 R16 LUMINANCE Absent [];
    LUMINANCE16 R16 LUMINANCE Absent [];
    LUMINANCE8_SNORM R8Snorm LUMINANCE Absent [];
    LUMINANCE16_SNORM R16Snorm LUMINANCE Absent [];
    LUMINANCE16F_ARB R16Float LUMINANCE Unsized [HALF_FLOAT];
    LUMINANCE32F_ARB R32Float LUMINANCE Unsized [FLOAT];
    LUMINANCE8UI_EXT R8Uint LUMINANCE Absent [];
    LUMINANCE8I_EXT R8Sint LUMINANCE Absent [];
    LUMINANCE16UI_EXT R16Uint LUMINANCE Absent [];
    LUMINANCE16I_EXT R16Sint LUMINANCE Absent [];
    LUMINANCE32UI_EXT R32Uint LUMINANCE Absent [];
    LUMINANCE32I_EXT R32Sint LUMINANCE Absent [];
    INTENSITY4 R8 INTENSITY Absent [];
    INTENSITY8 R8 INTENSITY Absent [];
    INTENSITY12 R16 INTENSITY Absent [];
    INTENSITY16 R16 INTENSITY Absent [];
    INTENSITY8_SNORM R8Snorm INTENSITY Absent [];
    INTENSITY16_SNORM R16Snorm INTENSITY Absent [];
    INTENSITY16F_ARB R16Float INTENSITY Absent [];
    INTENSITY32F_ARB R32Float INTENSITY Absent [];
    INTENSITY8UI_EXT R8Uint INTENSITY Absent [];
    INTENSITY8I_EXT R8Sint INTENSITY Absent [];
    INTENSITY16UI_EXT R16Uint INTENSITY Absent [];
    INTENSITY16I_EXT R16Sint INTENSITY Absent [];
    INTENSITY32UI_EXT R32Uint INTENSITY Absent [];
    INTENSITY32I_EXT R32Sint INTENSITY Absent [];
    ALPHA4 A8 ALPHA Absent [];
    ALPHA8 A8 ALPHA Unsized [UNSIGNED_BYTE];
    ALPHA12 Rgba16 ALPHA Absent [];
    ALPHA16 Rgba16 ALPHA Absent [];
    ALPHA8_SNORM Rgba8Snorm ALPHA Absent [];
    ALPHA16_SNORM Rgba16Snorm ALPHA Absent [];
    ALPHA16F_ARB Rgba16Float ALPHA Unsized [HALF_FLOAT];
    ALPHA32F_ARB Rgba32Float ALPHA Unsized [FLOAT];
    ALPHA8UI_EXT Rgba8Uint ALPHA Absent [];
    ALPHA8I_EXT Rgba8Sint ALPHA Absent [];
    ALPHA16UI_EXT Rgba16Uint ALPHA Absent [];
    ALPHA16I_EXT Rgba16Sint ALPHA Absent [];
    ALPHA32UI_EXT Rgba32Uint ALPHA Absent [];
    ALPHA32I_EXT Rgba32Sint ALPHA Absent [];
    LUMINANCE4_ALPHA4 Ra8 LUMINANCE_ALPHA Absent [];
    LUMINANCE6_ALPHA2 Ra8 LUMINANCE_ALPHA Absent [];
    LUMINANCE12_ALPHA4 Rgba16 LUMINANCE_ALPHA Absent [];
    LUMINANCE8_ALPHA8 Ra8 LUMINANCE_ALPHA Unsized [UNSIGNED_BYTE];
    LUMINANCE12_ALPHA12 Rgba16 LUMINANCE_ALPHA Absent [];
    LUMINANCE16_ALPHA16 Rgba16 LUMINANCE_ALPHA Absent [];
    LUMINANCE8_ALPHA8_SNORM Rgba8Snorm LUMINANCE_ALPHA Absent [];
    LUMINANCE16_ALPHA16_SNORM Rgba16Snorm LUMINANCE_ALPHA Absent [];
    LUMINANCE_ALPHA16F_ARB Rgba16Float LUMINANCE_ALPHA Unsized [HALF_FLOAT];
    LUMINANCE_ALPHA32F_ARB Rgba32Float LUMINANCE_ALPHA Unsized [FLOAT];
    LUMINANCE_ALPHA8UI_EXT Rgba8Uint LUMINANCE_ALPHA Absent [];
    LUMINANCE_ALPHA8I_EXT Rgba8Sint LUMINANCE_ALPHA Absent [];
    LUMINANCE_ALPHA16UI_EXT Rgba16Uint LUMINANCE_ALPHA Absent [];
    LUMINANCE_ALPHA16I_EXT Rgba16Sint LUMINANCE_ALPHA Absent [];
    LUMINANCE_ALPHA32UI_EXT Rgba32Uint LUMINANCE_ALPHA Absent [];
    LUMINANCE_ALPHA32I_EXT Rgba32Sint LUMINANCE_ALPHA Absent [];
    SLUMINANCE8 Srgb8 LUMINANCE Absent [];
    SLUMINANCE8_ALPHA8 Srgba8 LUMINANCE_ALPHA Absent [];
};

/// Desktop OpenGL's unsized formats. In OpenGL ES the pixels' type chooses the size instead.
pub const UNSIZED: &[Internal] = internal_formats! {
    RGBA Rgba8 RGBA Absent [];
    RGB Rgb8 RGB Absent [];
    RG Rg8 RG Absent [];
    RED R8 RED Absent [];
    SRGB Srgb8 RGB Absent [];
    SRGB_ALPHA Srgba8 RGBA Absent [];
    RGBA_SNORM Rgba8Snorm RGBA Absent [];
    RGB_SNORM Rgb8Snorm RGB Absent [];
    RG_SNORM Rg8Snorm RG Absent [];
    RED_SNORM R8Snorm RED Absent [];
    DEPTH_COMPONENT Depth24 DEPTH_COMPONENT Absent [];
    DEPTH_STENCIL Depth24 DEPTH_STENCIL Absent [];
    STENCIL_INDEX Stencil8 STENCIL_INDEX Absent [];
    LUMINANCE R8 LUMINANCE Absent [];
    INTENSITY R8 INTENSITY Absent [];
    ALPHA A8 ALPHA Absent [];
    LUMINANCE_ALPHA Ra8 LUMINANCE_ALPHA Absent [];
    SLUMINANCE Srgb8 LUMINANCE Absent [];
    SLUMINANCE_ALPHA Srgba8 LUMINANCE_ALPHA Absent [];
    LUMINANCE_SNORM R8Snorm LUMINANCE Absent [];
    INTENSITY_SNORM R8Snorm INTENSITY Absent [];
    ALPHA_SNORM Rgba8Snorm ALPHA Absent [];
    LUMINANCE_ALPHA_SNORM Rgba8Snorm LUMINANCE_ALPHA Absent [];
};

const fn compressed(name: u32, blocks: CompressedFormat, base: u32) -> Internal {
    Internal { name, storage: blocks.decoded(), base, es: Es::Sampled, types: &[], compressed: Some(blocks) }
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
    compressed(COMPRESSED_RGB_S3TC_DXT1_EXT, CompressedFormat::Bc1Rgb, RGB),
    compressed(COMPRESSED_RGBA_S3TC_DXT1_EXT, CompressedFormat::Bc1Rgba, RGBA),
    compressed(COMPRESSED_RGBA_S3TC_DXT3_EXT, CompressedFormat::Bc2, RGBA),
    compressed(COMPRESSED_RGBA_S3TC_DXT5_EXT, CompressedFormat::Bc3, RGBA),
    compressed(COMPRESSED_SRGB_S3TC_DXT1_EXT, CompressedFormat::Bc1Srgb, RGB),
    compressed(COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT, CompressedFormat::Bc1Srgba, RGBA),
    compressed(COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT, CompressedFormat::Bc2Srgb, RGBA),
    compressed(COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, CompressedFormat::Bc3Srgb, RGBA),
    compressed(COMPRESSED_RED_RGTC1, CompressedFormat::Bc4, RED),
    compressed(COMPRESSED_SIGNED_RED_RGTC1, CompressedFormat::Bc4Snorm, RED),
    compressed(COMPRESSED_RG_RGTC2, CompressedFormat::Bc5, RG),
    compressed(COMPRESSED_SIGNED_RG_RGTC2, CompressedFormat::Bc5Snorm, RG),
    compressed(COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT, CompressedFormat::Bc6Unsigned, RGB),
    compressed(COMPRESSED_RGB_BPTC_SIGNED_FLOAT, CompressedFormat::Bc6Signed, RGB),
    compressed(COMPRESSED_RGBA_BPTC_UNORM, CompressedFormat::Bc7, RGBA),
    compressed(COMPRESSED_SRGB_ALPHA_BPTC_UNORM, CompressedFormat::Bc7Srgb, RGBA),
    compressed(COMPRESSED_RGBA_ASTC_4x4, CompressedFormat::Astc(4, 4), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_5x4, CompressedFormat::Astc(5, 4), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_5x5, CompressedFormat::Astc(5, 5), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_6x5, CompressedFormat::Astc(6, 5), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_6x6, CompressedFormat::Astc(6, 6), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_8x5, CompressedFormat::Astc(8, 5), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_8x6, CompressedFormat::Astc(8, 6), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_8x8, CompressedFormat::Astc(8, 8), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_10x5, CompressedFormat::Astc(10, 5), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_10x6, CompressedFormat::Astc(10, 6), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_10x8, CompressedFormat::Astc(10, 8), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_10x10, CompressedFormat::Astc(10, 10), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_12x10, CompressedFormat::Astc(12, 10), RGBA),
    compressed(COMPRESSED_RGBA_ASTC_12x12, CompressedFormat::Astc(12, 12), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_4x4, CompressedFormat::AstcSrgb(4, 4), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_5x4, CompressedFormat::AstcSrgb(5, 4), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_5x5, CompressedFormat::AstcSrgb(5, 5), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_6x5, CompressedFormat::AstcSrgb(6, 5), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_6x6, CompressedFormat::AstcSrgb(6, 6), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_8x5, CompressedFormat::AstcSrgb(8, 5), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_8x6, CompressedFormat::AstcSrgb(8, 6), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_8x8, CompressedFormat::AstcSrgb(8, 8), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_10x5, CompressedFormat::AstcSrgb(10, 5), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_10x6, CompressedFormat::AstcSrgb(10, 6), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_10x8, CompressedFormat::AstcSrgb(10, 8), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_10x10, CompressedFormat::AstcSrgb(10, 10), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_12x10, CompressedFormat::AstcSrgb(12, 10), RGBA),
    compressed(COMPRESSED_SRGB8_ALPHA8_ASTC_12x12, CompressedFormat::AstcSrgb(12, 12), RGBA),
];

/// The formats that leave the choice of a compression to us. We choose none.
pub const GENERIC_COMPRESSED: &[Internal] = internal_formats! {
    COMPRESSED_RGBA Rgba8 RGBA Absent [];
    COMPRESSED_RGB Rgb8 RGB Absent [];
    COMPRESSED_RG Rg8 RG Absent [];
    COMPRESSED_RED R8 RED Absent [];
    COMPRESSED_SRGB Srgb8 RGB Absent [];
    COMPRESSED_SRGB_ALPHA Srgba8 RGBA Absent [];
    COMPRESSED_LUMINANCE R8 LUMINANCE Absent [];
    COMPRESSED_INTENSITY R8 INTENSITY Absent [];
    COMPRESSED_ALPHA A8 ALPHA Absent [];
    COMPRESSED_LUMINANCE_ALPHA Ra8 LUMINANCE_ALPHA Absent [];
    COMPRESSED_SLUMINANCE Srgb8 LUMINANCE Absent [];
    COMPRESSED_SLUMINANCE_ALPHA Srgba8 LUMINANCE_ALPHA Absent [];
};
