//! Buffer textures (OpenGL 4.5, section 8.9).

use quadrille_runtime::BufferRange;
use quadrille_types::{Encoding, Extent, Format, Swizzle};

use super::kind::Kind;
use super::levels::Texture;
use super::sample::Sampled;
use crate::Api;
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::buffer::BufferObject;
use crate::objects::texture_image::TextureImage;
use crate::objects::{Shared, lock};
use crate::state::Gl;
use crate::translate::format::{Internal, swizzle_of};

/// As many of the largest texels as fit in half of the largest buffer.
pub const MAX_TEXELS: usize = 1 << 26;
/// Where a range may start: no texel then straddles more words than it has.
pub(super) const OFFSET_ALIGNMENT: usize = 16;

#[derive(Clone)]
pub(super) struct BufferSource {
    pub buffer: Option<BufferObject>,
    pub format: &'static Internal,
    /// Unlike an image's storage, it has no channel to spare, and alpha is its last.
    texels: Format,
    pub offset: usize,
    /// `None` follows the size of the buffer.
    size: Option<usize>,
}

/// How a format's texels lie in a buffer, if it is one of those that buffers may have.
fn texels_of(format: &Internal) -> Option<Format> {
    let (encoding, count) =
        (format.storage.encoding(), format.components().into_iter().filter(|&has| has).count());
    let bits = format.storage.channels()[0].bits;
    let inexact = matches!(
        format.name,
        RGBA12
            | ALPHA4
            | ALPHA12
            | LUMINANCE4
            | LUMINANCE12
            | INTENSITY4
            | INTENSITY12
            | LUMINANCE4_ALPHA4
            | LUMINANCE6_ALPHA2
            | LUMINANCE12_ALPHA4
            | LUMINANCE12_ALPHA12
    );
    let plain = matches!(encoding, Encoding::Unorm | Encoding::Float | Encoding::Uint | Encoding::Sint);
    let fits = |other: &Format| {
        (other.encoding(), other.channels().len()) == (encoding, count)
            && other.bytes_in_buffer() * 8 == count * bits as usize
            && other.channels().iter().all(|channel| channel.bits == bits)
    };
    Format::ALL.iter().copied().find(fits).filter(|_| plain && !inexact && bits >= 8)
}

/// A format that buffers may have, and how its texels lie in one.
pub fn buffer_texels(api: Api, internal: u32) -> Result<(&'static Internal, Format)> {
    let found = Internal::sized_in(api, internal).and_then(|format| Some((format, texels_of(format)?)));
    found.map_or_else(|| unknown(internal, "a format of buffer textures"), Ok)
}

impl BufferSource {
    /// The size of the range as it was given, in bytes.
    pub fn size(&self) -> usize {
        let whole = || Some(self.buffer.as_ref()?.lock().storage()?.len());
        self.size.or_else(whole).unwrap_or(0)
    }

    pub fn range(&self) -> Option<BufferRange> {
        let buffer = self.buffer.as_ref()?.lock().storage()?;
        let size = self.size.unwrap_or(usize::MAX).min(MAX_TEXELS * self.texels.bytes_in_buffer());
        let bytes = self.offset.min(buffer.len())..buffer.len().min(self.offset + size);
        Some(BufferRange { buffer, bytes })
    }

    pub fn sample(&self) -> Result<Sampled> {
        let alpha = Swizzle::IDENTITY[self.texels.channels().len() - 1];
        let (format, swizzle) = (self.texels, swizzle_of(self.format.base, alpha));
        let texture = self.range().map(|range| quadrille_runtime::Texture::Buffer { range, format, swizzle });
        Ok(Sampled { texture, moved: false, is_volatile: true })
    }

    /// What queries of level 0 see.
    pub fn image(&self) -> TextureImage {
        let width = self.range().map_or(0, |range| range.bytes.len() / self.texels.bytes_in_buffer()) as u32;
        TextureImage::unplaced(self.format, Extent { width, height: 1, layers: 1 })
    }
}

impl Texture {
    pub(super) fn buffer_format(&self, api: Api) -> u32 {
        self.buffer
            .as_ref()
            .map_or(if api == Api::Compatibility { LUMINANCE8 } else { R8 }, |source| source.format.name)
    }
}

impl Gl {
    pub fn buffer_texture(&self, target: u32) -> Result<Shared<Texture>> {
        ensure!(target == TEXTURE_BUFFER, INVALID_ENUM, "{target:#06x} is not GL_TEXTURE_BUFFER");
        Ok(self.units.bound(Kind::Buffer).clone())
    }

    /// `range` is an offset and a size.
    pub fn attach_buffer(
        &mut self,
        texture: &Shared<Texture>,
        internal: u32,
        name: u32,
        range: Option<[isize; 2]>,
    ) -> Result {
        let (format, texels) = buffer_texels(self.api, internal)?;
        let buffer = lock(&self.group.buffers).get(name).cloned();
        ensure!(name == 0 || buffer.is_some(), INVALID_OPERATION, "{name} is not a buffer");
        let mut source = BufferSource { buffer, format, texels, offset: 0, size: None };
        if let Some([offset, size]) = range.filter(|_| name != 0) {
            let (offset, size): (usize, usize) = (natural(offset, "the offset")?, natural(size, "the size")?);
            let is_inside = size > 0 && offset + size <= source.size();
            ensure!(is_inside, INVALID_VALUE, "the range is empty, or ends outside the buffer");
            let is_aligned = offset.is_multiple_of(OFFSET_ALIGNMENT);
            ensure!(is_aligned, INVALID_VALUE, "the offset is not a multiple of {OFFSET_ALIGNMENT}");
            (source.offset, source.size) = (offset, Some(size));
        }
        texture.lock().buffer = Some(source);
        self.group.image_epoch.advance();
        Ok(())
    }
}
