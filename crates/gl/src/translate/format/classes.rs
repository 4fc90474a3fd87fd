//! Which formats may stand for one another: in views, in copies and in image units (OpenGL 4.5, tables 8.21,
//! 8.27 and 18.4).

use quadrille_runtime::CompressedFormat;

use super::table::{Es, Internal, SIZED, UNSIZED};
use crate::Api;
use crate::names::gl::*;

impl Internal {
    /// The sized format that an unsized one of desktop OpenGL stands for; any other stands for itself.
    pub fn effective_sized(&self) -> &Self {
        let is_unsized = UNSIZED.iter().any(|format| format.name == self.name);
        SIZED.iter().find(|format| is_unsized && *format == self).unwrap_or(self)
    }

    /// The `GL_VIEW_CLASS_*` that it is in, if any.
    pub fn view_class(&self) -> Option<u32> {
        if let Some(blocks) = self.compressed {
            return (self.name != ETC1_RGB8_OES).then(|| class_of_blocks(blocks, self.name));
        }
        // The formats whose layout is defined are those that OpenGL ES has too, but for a few.
        let is_plain = !matches!(self.name, RGB565 | RGBA4 | RGB5_A1 | BGRA8_EXT);
        if !(is_plain && self.is_color() && matches!(self.es, Es::Drawn | Es::Sampled)) {
            return None;
        }
        Some(match self.storage.channels().iter().map(|channel| channel.bits).sum::<u32>() {
            8 => VIEW_CLASS_8_BITS,
            16 => VIEW_CLASS_16_BITS,
            24 => VIEW_CLASS_24_BITS,
            48 => VIEW_CLASS_48_BITS,
            64 => VIEW_CLASS_64_BITS,
            96 => VIEW_CLASS_96_BITS,
            128 => VIEW_CLASS_128_BITS,
            _ => VIEW_CLASS_32_BITS,
        })
    }

    /// Whether a texture of this format may be viewed as `other`.
    pub fn is_viewable_as(&self, other: &Self) -> bool {
        self.name == other.name || self.view_class().is_some_and(|class| other.view_class() == Some(class))
    }

    /// Whether `glCopyImageSubData` copies between the two, in either direction.
    pub fn is_copyable_with(&self, other: &Self) -> bool {
        let [ours, theirs] = [self, other].map(Self::effective_sized);
        let holds_a_block = |plain: &Self, blocks: CompressedFormat| {
            plain.view_class()
                == Some(if blocks.block_bytes() == 8 { VIEW_CLASS_64_BITS } else { VIEW_CLASS_128_BITS })
        };
        match (ours.compressed, theirs.compressed) {
            (Some(blocks), None) => holds_a_block(theirs, blocks),
            (None, Some(blocks)) => holds_a_block(ours, blocks),
            _ => ours.is_viewable_as(theirs),
        }
    }

    /// The `GL_IMAGE_CLASS_*` that it is in, if an image unit of desktop OpenGL can have it.
    pub fn image_class(&self) -> Option<u32> {
        self.view_class().filter(|_| self.compressed.is_none() && !self.is_srgb())?;
        let channels = self.storage.channels();
        Some(match (channels.len(), channels[0].bits) {
            (4, 32) => IMAGE_CLASS_4_X_32,
            (4, 16) => IMAGE_CLASS_4_X_16,
            (4, 10) => IMAGE_CLASS_10_10_10_2,
            (4, 8) => IMAGE_CLASS_4_X_8,
            (3, 11) => IMAGE_CLASS_11_11_10,
            (2, 32) => IMAGE_CLASS_2_X_32,
            (2, 16) => IMAGE_CLASS_2_X_16,
            (2, 8) => IMAGE_CLASS_2_X_8,
            (1, 32) => IMAGE_CLASS_1_X_32,
            (1, 16) => IMAGE_CLASS_1_X_16,
            (1, 8) => IMAGE_CLASS_1_X_8,
            _ => return None,
        })
    }

    /// Whether `glBindImageTexture` takes it.
    pub fn is_image_format(&self, api: Api) -> bool {
        match self.image_class() {
            Some(_) if api.is_desktop() => true,
            Some(IMAGE_CLASS_4_X_16) => !matches!(self.name, RGBA16 | RGBA16_SNORM),
            Some(IMAGE_CLASS_4_X_32 | IMAGE_CLASS_4_X_8 | IMAGE_CLASS_1_X_32) => true,
            _ => false,
        }
    }

    /// The width and the height of a block, or of one texel if it is not compressed.
    pub fn block_size(&self) -> [u32; 2] {
        self.compressed.map_or([1; 2], CompressedFormat::block_size)
    }
}

fn class_of_blocks(blocks: CompressedFormat, name: u32) -> u32 {
    use CompressedFormat::*;
    match blocks {
        Etc2Rgb8 | Etc2Srgb8 => VIEW_CLASS_ETC2_RGB,
        Etc2Rgb8A1 | Etc2Srgb8A1 => VIEW_CLASS_ETC2_RGBA,
        Etc2Rgba8 | Etc2Srgba8 => VIEW_CLASS_ETC2_EAC_RGBA,
        EacR11 | EacR11Snorm => VIEW_CLASS_EAC_R11,
        EacRg11 | EacRg11Snorm => VIEW_CLASS_EAC_RG11,
        Bc1Rgb | Bc1Srgb => VIEW_CLASS_S3TC_DXT1_RGB,
        Bc1Rgba | Bc1Srgba => VIEW_CLASS_S3TC_DXT1_RGBA,
        Bc2 | Bc2Srgb => VIEW_CLASS_S3TC_DXT3_RGBA,
        Bc3 | Bc3Srgb => VIEW_CLASS_S3TC_DXT5_RGBA,
        Bc4 | Bc4Snorm => VIEW_CLASS_RGTC1_RED,
        Bc5 | Bc5Snorm => VIEW_CLASS_RGTC2_RG,
        Bc6Unsigned | Bc6Signed => VIEW_CLASS_BPTC_FLOAT,
        Bc7 | Bc7Srgb => VIEW_CLASS_BPTC_UNORM,
        // The classes are numbered in the order of the formats.
        Astc(..) => VIEW_CLASS_ASTC_4x4_RGBA + (name - COMPRESSED_RGBA_ASTC_4x4),
        AstcSrgb(..) => VIEW_CLASS_ASTC_4x4_RGBA + (name - COMPRESSED_SRGB8_ALPHA8_ASTC_4x4),
    }
}
