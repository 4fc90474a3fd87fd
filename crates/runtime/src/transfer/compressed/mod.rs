//! Compressed images, which are decoded as they are uploaded.

mod astc;
mod bc;
mod bptc;
mod eac;
mod etc2;
mod format;
#[cfg(test)]
mod tests;

use quadrille_types::{Encoding, Rect};

use super::Region;
use super::client::store;
use super::convert::Converter;
use super::pixels::{ComponentType, Components, PixelFormat, PixelLayout};
use super::rows::{Source, Strided, share};
use crate::{Error, Image, Queue};
pub use format::CompressedFormat;

impl Queue {
    /// Replaces a region of an image of the [`CompressedFormat::decoded`] format. `data` has whole
    /// blocks, row by row and layer by layer; their texels past the region are dropped.
    pub fn upload_compressed(
        &mut self,
        image: &Image,
        region: Region,
        format: CompressedFormat,
        data: &[u8],
    ) -> Result<(), Error> {
        let decoded = format.decoded();
        region.check(image.desc())?;
        if image.desc().format != decoded {
            return Err(Error::Invalid("the image's format is not the one that the blocks decode to"));
        }
        let [across, up] = format.blocks_in(region.width, region.height);
        let [width, height] = format.block_size().map(|side| side as usize);
        let (block_rows, row_bytes) = (up * region.layers as usize, across * format.block_bytes());
        let blocks = data.get(..block_rows * row_bytes);
        let blocks = blocks.ok_or(Error::Invalid("the memory is too short for the region's blocks"))?;
        if region.is_empty() {
            return Ok(());
        }
        let pitch = across * width * decoded.bytes();
        let mut texels = self.device().memory(block_rows * height * pitch)?;
        let rows = blocks.chunks_exact(row_bytes).zip(texels.chunks_exact_mut(height * pitch));
        share(self.device().pool(), block_rows * across * width * height, rows, |(blocks, out)| {
            format.decode_row(blocks, out)
        });

        let strided = Strided::upright(pitch, decoded.bytes(), Rect::sized(region.width, region.height));
        let layer =
            |layer: u32| Source::Strided(strided.over(&texels[layer as usize * up * height * pitch..]));
        let converter = Converter::verbatim(decoded.into(), decoded.into())?;
        self.prepare_to_write(image, region);
        let _access = self.access(&[], &[image]);
        store(self.device(), image, region, &converter, layer);
        Ok(())
    }

    /// Compresses a region to blocks, laid out as [`Queue::upload_compressed`] takes them.
    pub fn download_compressed(
        &mut self,
        image: &Image,
        region: Region,
        format: CompressedFormat,
    ) -> Result<Vec<u8>, Error> {
        if !format.can_encode() {
            return Err(Error::Invalid("texels cannot be compressed to this format"));
        }
        region.check(image.desc())?;
        if region.is_empty() {
            return Ok(Vec::new());
        }
        let component = match format.decoded().encoding() {
            Encoding::Snorm => ComponentType::Snorm8,
            Encoding::Float => ComponentType::Half,
            _ => ComponentType::Unorm8,
        };
        let pixels = PixelFormat::Plain(Components::Rgba, component);
        let layout = PixelLayout::packed(pixels, region.width, region.height);
        let mut texels = self.device().memory(region.texels() * pixels.bytes())?;
        self.download(image, region, layout, &mut texels)?;

        let [across, up] = format.blocks_in(region.width, region.height);
        let (row_bytes, height) = (across * format.block_bytes(), format.block_size()[1] as usize);
        let bytes = row_bytes * up * region.layers as usize;
        let mut blocks = bytemuck::try_zeroed_vec(bytes).map_err(|()| Error::OutOfMemory(bytes))?;
        let bands =
            texels.chunks(layout.layer_stride).flat_map(|layer| layer.chunks(height * layout.row_stride));
        // A texel takes far longer to compress than to move.
        share(
            self.device().pool(),
            64 * region.texels(),
            bands.zip(blocks.chunks_mut(row_bytes)),
            |(band, out)| format.encode_row(band, region.width as usize, out),
        );
        Ok(blocks)
    }
}

/// `count` bits of a block, from bit `high` down.
fn field(block: u64, high: u32, count: u32) -> i32 {
    (block >> (high + 1 - count) & ((1 << count) - 1)) as i32
}
