//! Compressed images, which are decoded as they are uploaded.

mod bc;
mod eac;
mod etc2;

use quadrille_types::{Encoding, Format, Rect};

use super::Region;
use super::client::store;
use super::convert::Converter;
use super::pixels::{ComponentType, Components, PixelFormat, PixelLayout};
use super::rows::{Source, Strided, share};
use crate::resource::image::with_size;
use crate::{Error, Image, Queue};
use bc::Codec;

/// The side of a block in texels.
const BLOCK: usize = 4;

/// ETC2 and EAC, then S3TC and RGTC. ETC1 data is valid `Etc2Rgb8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CompressedFormat {
    Etc2Rgb8,
    Etc2Srgb8,
    Etc2Rgb8A1,
    Etc2Srgb8A1,
    Etc2Rgba8,
    Etc2Srgba8,
    EacR11,
    EacR11Snorm,
    EacRg11,
    EacRg11Snorm,
    Bc1Rgb,
    Bc1Srgb,
    Bc1Rgba,
    Bc1Srgba,
    Bc2,
    Bc2Srgb,
    Bc3,
    Bc3Srgb,
    Bc4,
    Bc4Snorm,
    Bc5,
    Bc5Snorm,
}

impl CompressedFormat {
    /// The format of the image that holds the texels.
    pub const fn decoded(self) -> Format {
        match self {
            Self::Etc2Rgb8 | Self::Bc1Rgb => Format::Rgb8,
            Self::Etc2Srgb8 | Self::Bc1Srgb => Format::Srgb8,
            Self::Etc2Rgb8A1 | Self::Etc2Rgba8 | Self::Bc1Rgba | Self::Bc2 | Self::Bc3 => Format::Rgba8,
            Self::Etc2Srgb8A1 | Self::Etc2Srgba8 | Self::Bc1Srgba | Self::Bc2Srgb | Self::Bc3Srgb => {
                Format::Srgba8
            }
            Self::EacR11 => Format::R16,
            Self::EacR11Snorm => Format::R16Snorm,
            Self::EacRg11 => Format::Rg16,
            Self::EacRg11Snorm => Format::Rg16Snorm,
            Self::Bc4 => Format::R8,
            Self::Bc4Snorm => Format::R8Snorm,
            Self::Bc5 => Format::Rg8,
            Self::Bc5Snorm => Format::Rg8Snorm,
        }
    }

    fn codec(self) -> Option<Codec> {
        use texpresso::Format::*;
        let format = match self {
            Self::Bc1Rgb | Self::Bc1Srgb | Self::Bc1Rgba | Self::Bc1Srgba => Bc1,
            Self::Bc2 | Self::Bc2Srgb => Bc2,
            Self::Bc3 | Self::Bc3Srgb => Bc3,
            Self::Bc4 | Self::Bc4Snorm => Bc4,
            Self::Bc5 | Self::Bc5Snorm => Bc5,
            _ => return None,
        };
        Some(Codec { format, decoded: self.decoded() })
    }

    /// Whether [`Queue::download_compressed`] can make it.
    pub fn can_encode(self) -> bool {
        self.codec().is_some()
    }

    /// The size of a block of 4 by 4 texels.
    pub fn block_bytes(self) -> usize {
        match self {
            Self::Etc2Rgba8 | Self::Etc2Srgba8 | Self::EacRg11 | Self::EacRg11Snorm => 16,
            _ => self.codec().map_or(8, |codec| codec.format.block_size()),
        }
    }

    /// A block's texels, column by column.
    fn decode(self, block: &[u8]) -> [u32; 16] {
        let half = |i: usize| u64::from_be_bytes(block.as_chunks().0[i]);
        let join =
            |low: [u32; 16], high: [u32; 16], shift: u32| std::array::from_fn(|i| low[i] | high[i] << shift);
        match self {
            Self::Etc2Rgb8 | Self::Etc2Srgb8 => etc2::opaque(half(0)),
            Self::Etc2Rgb8A1 | Self::Etc2Srgb8A1 => etc2::punched_through(half(0)),
            Self::Etc2Rgba8 | Self::Etc2Srgba8 => {
                join(etc2::opaque(half(1)).map(|color| color & 0x00ff_ffff), eac::alpha(half(0)), 24)
            }
            Self::EacR11 => eac::unsigned(half(0)),
            Self::EacR11Snorm => eac::signed(half(0)),
            Self::EacRg11 => join(eac::unsigned(half(0)), eac::unsigned(half(1)), 16),
            Self::EacRg11Snorm => join(eac::signed(half(0)), eac::signed(half(1)), 16),
            _ => self.codec().map_or([0; 16], |codec| codec.decode(block)),
        }
    }

    /// Decodes a row of blocks into four rows of texels.
    fn decode_row(self, blocks: &[u8], out: &mut [u8]) {
        with_size!(self.decoded().bytes(), N in [1, 2, 4] => {
            let out = out.as_chunks_mut::<N>().0;
            let pitch = out.len() / BLOCK;
            for (column, block) in blocks.chunks_exact(self.block_bytes()).enumerate() {
                for (i, texel) in self.decode(block).into_iter().enumerate() {
                    out[i % BLOCK * pitch + column * BLOCK + i / BLOCK].copy_from_slice(&texel.to_le_bytes()[..N]);
                }
            }
        });
    }
}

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
        let [across, up] = [region.width, region.height].map(|side| (side as usize).div_ceil(BLOCK));
        let (block_rows, row_bytes) = (up * region.layers as usize, across * format.block_bytes());
        let blocks = data.get(..block_rows * row_bytes);
        let blocks = blocks.ok_or(Error::Invalid("the memory is too short for the region's blocks"))?;
        if region.is_empty() {
            return Ok(());
        }
        let pitch = across * BLOCK * decoded.bytes();
        let mut texels = self.device().memory(block_rows * BLOCK * pitch)?;
        let rows = blocks.chunks_exact(row_bytes).zip(texels.chunks_exact_mut(BLOCK * pitch));
        share(self.device().pool(), block_rows * across * BLOCK * BLOCK, rows, |(blocks, out)| {
            format.decode_row(blocks, out)
        });

        let strided = Strided::upright(pitch, decoded.bytes(), Rect::sized(region.width, region.height));
        let layer =
            |layer: u32| Source::Strided(strided.over(&texels[layer as usize * up * BLOCK * pitch..]));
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
        let codec = format.codec().ok_or(Error::Invalid("texels cannot be compressed to this format"))?;
        region.check(image.desc())?;
        if region.is_empty() {
            return Ok(Vec::new());
        }
        let signed = format.decoded().encoding() == Encoding::Snorm;
        let pixels = PixelFormat::Plain(
            Components::Rgba,
            if signed { ComponentType::Snorm8 } else { ComponentType::Unorm8 },
        );
        let layout = PixelLayout::packed(pixels, region.width, region.height);
        let mut texels = self.device().memory(region.texels() * 4)?;
        self.download(image, region, layout, &mut texels)?;

        let row_bytes = (region.width as usize).div_ceil(BLOCK) * format.block_bytes();
        let bytes = row_bytes * (region.height as usize).div_ceil(BLOCK) * region.layers as usize;
        let mut blocks = bytemuck::try_zeroed_vec(bytes).map_err(|()| Error::OutOfMemory(bytes))?;
        let bands =
            texels.chunks(layout.layer_stride).flat_map(|layer| layer.chunks(BLOCK * layout.row_stride));
        // A texel takes far longer to compress than to move.
        share(
            self.device().pool(),
            64 * region.texels(),
            bands.zip(blocks.chunks_mut(row_bytes)),
            |(band, out)| codec.encode_row(band.as_chunks().0, region.width as usize, out),
        );
        Ok(blocks)
    }
}

/// `count` bits of a block, from bit `high` down.
fn field(block: u64, high: u32, count: u32) -> i32 {
    (block >> (high + 1 - count) & ((1 << count) - 1)) as i32
}
