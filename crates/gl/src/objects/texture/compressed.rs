//! The calls that give and read compressed images.

use quadrille_runtime::{CompressedFormat, Queue, Region};
use quadrille_types::Extent;

use super::blocks::{BlockRegion, compressed_bytes};
use super::levels::Texture;
use super::target::{Area, Part, Target, extent};
use crate::client::{Pointer, PointerMut};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::lock;
use crate::objects::texture_image::TextureImage;
use crate::state::Gl;
use crate::translate::format::Internal;

fn check_size(blocks: CompressedFormat, extent: Extent, given: i32) -> Result {
    let bytes = compressed_bytes(blocks, extent);
    ensure!(usize::try_from(given) == Ok(bytes), INVALID_VALUE, "the image has {bytes} bytes, not {given}");
    Ok(())
}

impl Part {
    /// Checks that it has whole blocks, if its image is compressed. `code` is the error if not.
    pub(super) fn check_blocks(&self, code: u32) -> Result {
        let Some(blocks) = self.image.format.compressed else { return Ok(()) };
        let sizes = [self.extent.width, self.extent.height];
        let aligned = (0..2).all(|axis| {
            let (start, size, block) = (self.origin[axis], sizes[axis], blocks.block_size()[axis]);
            start.is_multiple_of(block)
                && (size.is_multiple_of(block) || start + size == self.image.size()[axis])
        });
        ensure!(aligned, code, "the region cuts through blocks");
        Ok(())
    }
}

impl Texture {
    fn block_region(&self, (level, face): (u32, u32), part: &Part) -> Result<BlockRegion> {
        let format = part.image.format.compressed;
        let format = format.ok_or_else(|| error!(INVALID_OPERATION, "the image is not compressed"))?;
        let (origin, [x, y, z]) = (self.origin.unwrap_or_default(), part.origin);
        let Extent { width, height, layers } = part.extent;
        let (level, layer) = (origin.level + level, origin.layer + face + z);
        Ok(BlockRegion {
            format,
            region: Region { level, x, y, layer, width, height, layers },
            size: part.image.size(),
        })
    }

    pub(super) fn read_blocks(&self, slot: (u32, u32), part: &Part) -> Result<Vec<u8>> {
        lock(&self.blocks).read(self.block_region(slot, part)?)
    }

    pub(super) fn write_blocks(
        &self,
        queue: &mut Queue,
        slot: (u32, u32),
        part: &Part,
        data: &[u8],
    ) -> Result {
        let area = self.block_region(slot, part)?;
        part.planes()
            .try_for_each(|(image, region)| queue.upload_compressed(image, region, area.format, data))?;
        lock(&self.blocks).write(queue, area, data)
    }

    /// If the image is compressed, replaces the texels of a part, or of all, with what their blocks decode to.
    pub(super) fn compress(&self, queue: &mut Queue, slot: (u32, u32), part: Option<&Part>) -> Result {
        let Some((image, blocks)) =
            self.image(slot.0, slot.1).and_then(|image| Some((image, image.format.compressed?)))
        else {
            return Ok(());
        };
        let whole = Part::whole(self.kind, image.clone());
        let part = part.unwrap_or(&whole);
        for (image, region) in part.planes() {
            let data = queue.download_compressed(image, region, blocks)?;
            self.write_blocks(queue, slot, part, &data)?;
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
        target.kind.check_format(format)?;
        check_size(blocks, extent, bytes)?;
        let data = match target.is_proxy {
            true => None,
            false => self.unpack_blocks(blocks, (extent, target.dimensions()), &data)?,
        };
        self.define(target, TextureImage::unplaced(format, extent), data.is_some(), |_, _| Ok(()))?;
        let Some(data) = data else { return Ok(()) };
        let part = target.whole()?;
        target.texture.lock().write_blocks(&mut self.queue, target.slot(), &part, &data)?;
        self.follow_base_level(target)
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
        target.kind.check_format(format)?;
        check_size(blocks, extent(size)?, bytes)?;
        let part = target.part(origin, size)?;
        ensure!(part.image.format == format, INVALID_OPERATION, "the texture has another format");
        ensure!(internal != ETC1_RGB8_OES, INVALID_OPERATION, "an ETC1 image can only be replaced whole");
        part.check_blocks(INVALID_OPERATION)?;
        let Some(data) = self.unpack_blocks(blocks, (part.extent, target.dimensions()), &data)? else {
            return Ok(());
        };
        target.texture.lock().write_blocks(&mut self.queue, target.slot(), &part, &data)?;
        self.follow_base_level(target)
    }

    /// Without an `area`, all of the image.
    pub fn get_compressed_image(&mut self, target: &Target, area: Option<Area>, out: PointerMut) -> Result {
        let part = area.map_or_else(|| target.whole(), |(origin, size)| target.part(origin, size))?;
        let blocks = part.image.format.compressed;
        let blocks = blocks.ok_or_else(|| error!(INVALID_OPERATION, "the image is not compressed"))?;
        part.check_blocks(INVALID_VALUE)?;
        let data = target.texture.lock().read_blocks(target.slot(), &part)?;
        self.pack_blocks(blocks, (part.extent, target.dimensions()), &data, out)
    }
}
