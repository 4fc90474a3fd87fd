//! The compressed formats, and how each one's blocks are decoded and encoded.

use quadrille_types::Format;

use super::bc::Codec;
use super::{astc, bptc, eac, etc2};
use crate::resource::image::with_size;

/// ETC2 and EAC, S3TC and RGTC, BPTC, and ASTC. ETC1 data is valid `Etc2Rgb8`.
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
    Bc6Unsigned,
    Bc6Signed,
    Bc7,
    Bc7Srgb,
    /// The width and the height of a block, each from 4 to 12.
    Astc(u8, u8),
    AstcSrgb(u8, u8),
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
            Self::Bc6Unsigned | Self::Bc6Signed => Format::Rgb16Float,
            Self::Bc7 | Self::Astc(..) => Format::Rgba8,
            Self::Bc7Srgb | Self::AstcSrgb(..) => Format::Srgba8,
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

    pub fn is_bptc(self) -> bool {
        matches!(self, Self::Bc6Unsigned | Self::Bc6Signed | Self::Bc7 | Self::Bc7Srgb)
    }

    pub fn is_astc(self) -> bool {
        matches!(self, Self::Astc(..) | Self::AstcSrgb(..))
    }

    /// Whether [`crate::Queue::download_compressed`] can make it.
    pub fn can_encode(self) -> bool {
        self.codec().is_some() || self.is_bptc()
    }

    /// The width and the height of a block in texels.
    pub fn block_size(self) -> [u32; 2] {
        match self {
            Self::Astc(width, height) | Self::AstcSrgb(width, height) => [width.into(), height.into()],
            _ => [4; 2],
        }
    }

    pub fn block_bytes(self) -> usize {
        match self {
            Self::Etc2Rgb8 | Self::Etc2Srgb8 | Self::Etc2Rgb8A1 | Self::Etc2Srgb8A1 => 8,
            Self::EacR11 | Self::EacR11Snorm => 8,
            _ => self.codec().map_or(16, |codec| codec.format.block_size()),
        }
    }

    /// The columns and the rows of blocks that cover so many texels.
    pub fn blocks_in(self, width: u32, height: u32) -> [usize; 2] {
        let [across, up] = self.block_size();
        [width.div_ceil(across) as usize, height.div_ceil(up) as usize]
    }

    /// The texels of a block of ETC2, EAC, S3TC or RGTC, column by column.
    fn columns(self, block: &[u8]) -> [u32; 16] {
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

    /// Decodes a row of blocks into as many rows of texels as a block has.
    pub(super) fn decode_row(self, blocks: &[u8], out: &mut [u8]) {
        let (size, bytes) = (self.block_size().map(|side| side as usize), self.decoded().bytes());
        let pitch = out.len() / size[1] / bytes;
        for (column, block) in blocks.chunks_exact(self.block_bytes()).enumerate() {
            let out = &mut out[column * size[0] * bytes..];
            match self {
                Self::Bc6Unsigned | Self::Bc6Signed => {
                    bptc::decode_floats(block, self == Self::Bc6Signed, out.as_chunks_mut().0, pitch);
                }
                Self::Bc7 | Self::Bc7Srgb => bcdec_rs::bc7(block, out, pitch * bytes),
                Self::Astc(..) | Self::AstcSrgb(..) => {
                    let (bits, is_srgb) =
                        (u128::from_le_bytes(block.as_chunks().0[0]), matches!(self, Self::AstcSrgb(..)));
                    astc::decode(bits, size, is_srgb, out.as_chunks_mut().0, pitch);
                }
                _ => with_size!(bytes, N in [1, 2, 4] => {
                    let out = out.as_chunks_mut::<N>().0;
                    for (i, texel) in self.columns(block).into_iter().enumerate() {
                        out[i % 4 * pitch + i / 4].copy_from_slice(&texel.to_le_bytes()[..N]);
                    }
                }),
            }
        }
    }

    /// Encodes up to four rows of RGBA texels, of bytes or for BC6H of half floats, to a row of blocks.
    pub(super) fn encode_row(self, texels: &[u8], width: usize, blocks: &mut [u8]) {
        if let Some(codec) = self.codec() {
            return codec.encode_row(texels.as_chunks().0, width, blocks);
        }
        for (column, block) in blocks.as_chunks_mut().0.iter_mut().enumerate() {
            *block = match self {
                Self::Bc7 | Self::Bc7Srgb => bptc::encode_bytes(square(texels.as_chunks().0, width, column)),
                _ => {
                    let halves = square::<8>(texels.as_chunks().0, width, column).map(bytemuck::cast);
                    bptc::encode_floats(halves, self == Self::Bc6Signed)
                }
            };
        }
    }
}

/// A block's texels, row by row. Those past an edge repeat the last.
fn square<const N: usize>(texels: &[[u8; N]], width: usize, column: usize) -> [[u8; N]; 16] {
    let last_row = texels.len() / width - 1;
    std::array::from_fn(|i| texels[(i / 4).min(last_row) * width + (4 * column + i % 4).min(width - 1)])
}
