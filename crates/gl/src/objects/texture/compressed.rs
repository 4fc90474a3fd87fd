//! Compressed images. Their texels are stored decoded. For desktop OpenGL, which can read the blocks back,
//! those are kept too.

use quadrille_runtime::{CompressedFormat, Queue};
use quadrille_types::Extent;

use super::levels::Texture;
use super::target::{Part, Target, extent};
use crate::client::{Pointer, PointerMut};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::texture_image::TextureImage;
use crate::pixels::Span;
use crate::state::Gl;
use crate::translate::format::Internal;

/// The side of a block.
const BLOCK: u32 = 4;

pub(super) fn compressed_bytes(blocks: CompressedFormat, extent: Extent) -> usize {
    let counts = [extent.width.div_ceil(BLOCK), extent.height.div_ceil(BLOCK), extent.layers];
    counts.iter().fold(blocks.block_bytes(), |bytes, &count| bytes.saturating_mul(count as usize))
}

fn span(blocks: CompressedFormat, extent: Extent, given: i32) -> Result<Span> {
    let bytes = compressed_bytes(blocks, extent);
    ensure!(usize::try_from(given) == Ok(bytes), INVALID_VALUE, "the image has {bytes} bytes, not {given}");
    Ok(Span { bytes: 0..bytes, datum: 1 })
}

fn decode(queue: &mut Queue, part: &Part, blocks: CompressedFormat, data: &[u8]) -> Result {
    part.planes().try_for_each(|(image, region)| Ok(queue.upload_compressed(image, region, blocks, data)?))
}

impl Part {
    /// Checks that it has whole blocks, if its image is compressed.
    pub(super) fn check_blocks(&self) -> Result {
        let whole = |start: u32, size: u32, side| {
            start.is_multiple_of(BLOCK) && (size.is_multiple_of(BLOCK) || start + size == side)
        };
        let aligned = whole(self.origin[0], self.extent.width, self.image.extent.width)
            && whole(self.origin[1], self.extent.height, self.image.extent.height);
        ensure!(
            aligned || self.image.format.compressed.is_none(),
            INVALID_OPERATION,
            "the region cuts through blocks"
        );
        Ok(())
    }
}

impl Texture {
    /// All the blocks of an image. Those that were never given are zeros.
    fn kept_blocks(
        &mut self,
        slot: (u32, u32),
        blocks: CompressedFormat,
        extent: Extent,
    ) -> Result<&mut [u8]> {
        let (kept, bytes) = (self.blocks.entry(slot).or_default(), compressed_bytes(blocks, extent));
        if kept.len() != bytes {
            *kept = bytemuck::try_zeroed_vec(bytes)
                .map_err(|()| error!(OUT_OF_MEMORY, "there is no memory for {bytes} bytes"))?;
        }
        Ok(kept)
    }

    fn keep_blocks(
        &mut self,
        slot: (u32, u32),
        part: &Part,
        blocks: CompressedFormat,
        data: &[u8],
    ) -> Result {
        let (whole, size) = (part.image.extent, blocks.block_bytes());
        let count = |texels: u32| texels.div_ceil(BLOCK) as usize;
        let ([x, y, z], rows) = (part.origin, count(part.extent.height));
        let kept = self.kept_blocks(slot, blocks, whole)?;
        for (index, row) in data.chunks((count(part.extent.width) * size).max(1)).enumerate() {
            let row_index = (z as usize + index / rows) * count(whole.height) + count(y) + index % rows;
            kept[(row_index * count(whole.width) + count(x)) * size..][..row.len()].copy_from_slice(row);
        }
        Ok(())
    }

    /// If the image is compressed, replaces the texels of a part, or of all, with what their blocks decode to.
    pub(super) fn compress(&mut self, queue: &mut Queue, slot: (u32, u32), part: Option<&Part>) -> Result {
        let Some((image, blocks)) =
            self.image(slot.0, slot.1).and_then(|image| Some((image, image.format.compressed?)))
        else {
            return Ok(());
        };
        let whole = Part::whole(self.kind, image.clone());
        let part = part.unwrap_or(&whole);
        for (image, region) in part.planes() {
            let data = queue.download_compressed(image, region, blocks)?;
            decode(queue, part, blocks, &data)?;
            self.keep_blocks(slot, part, blocks, &data)?;
        }
        Ok(())
    }
}

impl Gl {
    fn compressed_format(&self, name: u32) -> Result<(&'static Internal, CompressedFormat)> {
        let found =
            Internal::compressed(self.api, name).and_then(|format| Some((format, format.compressed?)));
        found.map_or_else(|| unknown(name, "a specific compressed format"), Ok)
    }

    pub(super) fn compress(&mut self, target: &Target, part: Option<&Part>) -> Result {
        target.texture.lock().compress(&mut self.queue, target.slot(), part)
    }

    fn after_blocks(
        &mut self,
        target: &Target,
        part: &Part,
        blocks: CompressedFormat,
        data: &[u8],
    ) -> Result {
        if self.api.is_desktop() {
            target.texture.lock().keep_blocks(target.slot(), part, blocks, data)?;
        }
        self.follow_base_level(target)
    }

    pub fn compressed_image(
        &mut self,
        target: &Target,
        internal: u32,
        size: [i32; 3],
        border: i32,
        bytes: i32,
        data: Pointer,
    ) -> Result {
        let (format, blocks) = self.compressed_format(internal)?;
        ensure!(border == 0 || self.api.is_es(), INVALID_OPERATION, "a compressed image has no border");
        let (extent, _) = target.shape(self.api, size, border)?;
        target.check_format(format)?;
        let (image, span) = (TextureImage::unplaced(format, extent), span(blocks, extent, bytes)?);
        let data = if target.is_proxy { None } else { self.unpack_bytes(&data, &span)? };
        let fill = |gl: &mut Gl, part: &Part| {
            data.iter().try_for_each(|data| decode(&mut gl.queue, part, blocks, data))
        };
        self.define(target, image.clone(), data.is_some(), fill)?;
        data.iter().try_for_each(|data| {
            self.after_blocks(target, &Part::whole(target.kind, image.clone()), blocks, data)
        })
    }

    pub fn compressed_sub_image(
        &mut self,
        target: &Target,
        origin: [i32; 3],
        size: [i32; 3],
        internal: u32,
        bytes: i32,
        data: Pointer,
    ) -> Result {
        let (format, blocks) = self.compressed_format(internal)?;
        target.check_format(format)?;
        let span = span(blocks, extent(size)?, bytes)?;
        let part = target.part(origin, size)?;
        ensure!(part.image.format == format, INVALID_OPERATION, "the texture has another format");
        ensure!(internal != ETC1_RGB8_OES, INVALID_OPERATION, "an ETC1 image can only be replaced whole");
        part.check_blocks()?;
        let Some(data) = self.unpack_bytes(&data, &span)? else { return Ok(()) };
        decode(&mut self.queue, &part, blocks, &data)?;
        self.after_blocks(target, &part, blocks, &data)
    }

    pub fn get_compressed_image(&mut self, target: &Target, out: PointerMut) -> Result {
        let mut texture = target.texture.lock();
        let found = texture
            .image(target.level, target.face)
            .and_then(|image| Some((image.format.compressed?, image.extent)));
        let (blocks, extent) =
            found.ok_or_else(|| error!(INVALID_OPERATION, "the image is not compressed"))?;
        let data = texture.kept_blocks(target.slot(), blocks, extent)?;
        self.pack_bytes(out, &Span { bytes: 0..data.len(), datum: 1 }, |_, out| {
            out.copy_from_slice(data);
            Ok(())
        })
    }
}
