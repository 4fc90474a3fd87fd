//! The formats that shaders declare their images with.

use quadrille_shader::hir::ImageFormat;
use quadrille_types::Format;

/// How the texels of an image with this layout qualifier are stored.
pub fn format_of_image(qualifier: ImageFormat) -> Format {
    match qualifier {
        ImageFormat::Rgba32f => Format::Rgba32Float,
        ImageFormat::Rgba16f => Format::Rgba16Float,
        ImageFormat::Rg32f => Format::Rg32Float,
        ImageFormat::Rg16f => Format::Rg16Float,
        ImageFormat::R11fG11fB10f => Format::Rg11B10Float,
        ImageFormat::R32f => Format::R32Float,
        ImageFormat::R16f => Format::R16Float,
        ImageFormat::Rgba16 => Format::Rgba16,
        ImageFormat::Rgb10A2 => Format::Rgb10A2,
        ImageFormat::Rgba8 => Format::Rgba8,
        ImageFormat::Rg16 => Format::Rg16,
        ImageFormat::Rg8 => Format::Rg8,
        ImageFormat::R16 => Format::R16,
        ImageFormat::R8 => Format::R8,
        ImageFormat::Rgba16Snorm => Format::Rgba16Snorm,
        ImageFormat::Rgba8Snorm => Format::Rgba8Snorm,
        ImageFormat::Rg16Snorm => Format::Rg16Snorm,
        ImageFormat::Rg8Snorm => Format::Rg8Snorm,
        ImageFormat::R16Snorm => Format::R16Snorm,
        ImageFormat::R8Snorm => Format::R8Snorm,
        ImageFormat::Rgba32i => Format::Rgba32Sint,
        ImageFormat::Rgba16i => Format::Rgba16Sint,
        ImageFormat::Rgba8i => Format::Rgba8Sint,
        ImageFormat::Rg32i => Format::Rg32Sint,
        ImageFormat::Rg16i => Format::Rg16Sint,
        ImageFormat::Rg8i => Format::Rg8Sint,
        ImageFormat::R32i => Format::R32Sint,
        ImageFormat::R16i => Format::R16Sint,
        ImageFormat::R8i => Format::R8Sint,
        ImageFormat::Rgba32ui => Format::Rgba32Uint,
        ImageFormat::Rgba16ui => Format::Rgba16Uint,
        ImageFormat::Rgb10A2ui => Format::Rgb10A2Uint,
        ImageFormat::Rgba8ui => Format::Rgba8Uint,
        ImageFormat::Rg32ui => Format::Rg32Uint,
        ImageFormat::Rg16ui => Format::Rg16Uint,
        ImageFormat::Rg8ui => Format::Rg8Uint,
        ImageFormat::R32ui => Format::R32Uint,
        ImageFormat::R16ui => Format::R16Uint,
        ImageFormat::R8ui => Format::R8Uint,
    }
}
