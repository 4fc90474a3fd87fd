//! Where pixels lie in client memory or in a pixel buffer (ES 3.0, sections 3.7.1 to 3.7.2 and 4.3.2).

use std::ops::Range;

use quadrille_runtime::{BufferRange, PixelLayout};
use quadrille_types::Extent;

use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::buffer::BufferObject;
use crate::state::Gl;
use crate::translate::format::ClientFormat;

#[derive(Clone, Copy)]
pub struct PixelStore {
    alignment: u32,
    pub(super) row_length: u32,
    pub(super) image_height: u32,
    pub(super) skip_pixels: u32,
    pub(super) skip_rows: u32,
    pub(super) skip_images: u32,
    /// The width, height and depth of a compressed block.
    pub(super) block: [u32; 3],
    pub(super) block_bytes: u32,
    /// These two are 0 or 1.
    swap_bytes: u32,
    lsb_first: u32,
}

impl Default for PixelStore {
    fn default() -> Self {
        Self {
            alignment: 4,
            row_length: 0,
            image_height: 0,
            skip_pixels: 0,
            skip_rows: 0,
            skip_images: 0,
            block: [0; 3],
            block_bytes: 0,
            swap_bytes: 0,
            lsb_first: 0,
        }
    }
}

/// The bytes of a transfer, counted from the call's pointer.
pub struct Span {
    pub bytes: Range<usize>,
    /// What an offset into a buffer must be a multiple of.
    pub datum: usize,
}

impl PixelStore {
    /// The modes for images count only if `layered`. The span of a bitmap starts at its first pixel's byte.
    pub fn locate(&self, pixels: ClientFormat, extent: Extent, layered: bool) -> Result<(PixelLayout, Span)> {
        let (format, datum) = pixels.describe()?;
        let or = |mode: u32, default: u32| u128::from(if mode == 0 { default } else { mode });
        let bits = if pixels.kind == BITMAP { 1 } else { 8 * format.bytes() as u128 };
        let row =
            (or(self.row_length, extent.width) * bits).div_ceil(8).next_multiple_of(self.alignment.into());
        let (image_height, skip_images) =
            if layered { (self.image_height, self.skip_images) } else { (0, 0) };
        let layer = row * or(image_height, extent.height);
        let bit =
            |x: u32, y: u32, z: u32| u128::from(x) * bits + 8 * (u128::from(y) * row + u128::from(z) * layer);
        let first = bit(self.skip_pixels, self.skip_rows, skip_images);
        let bytes = match extent.width.min(extent.height).min(extent.layers) {
            0 => 0..0,
            _ => first / 8..(first + bit(extent.width, extent.height - 1, extent.layers - 1)).div_ceil(8),
        };
        ensure!(
            bytes.end.max(layer) <= isize::MAX as u128,
            INVALID_OPERATION,
            "the pixels span too many bytes"
        );
        let layout =
            PixelLayout { format, row_stride: row as usize, layer_stride: layer as usize, flipped: false };
        Ok((layout, Span { bytes: bytes.start as usize..bytes.end as usize, datum }))
    }

    /// How far from the call's pointer a bitmap ends.
    pub fn bitmap_bytes(&self, width: u32, height: u32) -> Option<usize> {
        let bitmap = ClientFormat { format: COLOR_INDEX, kind: BITMAP };
        Some(self.locate(bitmap, Extent { width, height, layers: 1 }, false).ok()?.1.bytes.end)
    }

    /// The modes that locate the part of a box of `whole` pixels that starts at `offset`.
    pub fn for_part(&self, whole: Extent, [x, y, z]: [u32; 3]) -> PixelStore {
        let or = |mode: u32, default: u32| if mode == 0 { default } else { mode };
        PixelStore {
            row_length: or(self.row_length, whole.width),
            image_height: or(self.image_height, whole.height),
            skip_pixels: self.skip_pixels.saturating_add(x),
            skip_rows: self.skip_rows.saturating_add(y),
            skip_images: self.skip_images.saturating_add(z),
            ..*self
        }
    }

    /// Whether the bytes of each datum lie in reverse.
    pub(super) fn swaps(&self, span: &Span) -> bool {
        self.swap_bytes != 0 && span.datum > 1
    }

    /// The byte of a bitmap's row that holds a column, and the mask of its bit.
    pub(super) fn bitmap_bit(&self, column: usize) -> (usize, u8) {
        let bit = self.skip_pixels as usize % 8 + column;
        (bit / 8, if self.lsb_first != 0 { 1 << (bit % 8) } else { 0x80 >> (bit % 8) })
    }
}

/// Where each row of a box starts.
pub(super) fn row_starts(layout: PixelLayout, extent: Extent) -> impl Iterator<Item = usize> {
    let rows = move |layer: usize| {
        (0..extent.height as usize).map(move |y| layer * layout.layer_stride + y * layout.row_stride)
    };
    (0..extent.layers as usize).flat_map(rows)
}

impl Span {
    /// The span in a pixel buffer; `None` if it is empty.
    pub(super) fn within(&self, buffer: &BufferObject, offset: usize) -> Result<Option<BufferRange>> {
        let storage = buffer.lock().unmapped()?;
        ensure!(
            offset.is_multiple_of(self.datum),
            INVALID_OPERATION,
            "the offset is not a multiple of {}",
            self.datum
        );
        if self.bytes.is_empty() {
            return Ok(None);
        }
        let bytes = offset.saturating_add(self.bytes.start)..offset.saturating_add(self.bytes.end);
        let buffer = storage.filter(|storage| bytes.end <= storage.len());
        let buffer =
            buffer.ok_or_else(|| error!(INVALID_OPERATION, "the pixels end outside the pixel buffer"))?;
        Ok(Some(BufferRange { buffer, bytes }))
    }
}

impl Gl {
    pub fn pixel_mode(&mut self, name: u32) -> Option<&mut u32> {
        Some(match name {
            PACK_ALIGNMENT => &mut self.pack.alignment,
            PACK_ROW_LENGTH => &mut self.pack.row_length,
            PACK_SKIP_PIXELS => &mut self.pack.skip_pixels,
            PACK_SKIP_ROWS => &mut self.pack.skip_rows,
            UNPACK_ALIGNMENT => &mut self.unpack.alignment,
            UNPACK_ROW_LENGTH => &mut self.unpack.row_length,
            UNPACK_IMAGE_HEIGHT => &mut self.unpack.image_height,
            UNPACK_SKIP_PIXELS => &mut self.unpack.skip_pixels,
            UNPACK_SKIP_ROWS => &mut self.unpack.skip_rows,
            UNPACK_SKIP_IMAGES => &mut self.unpack.skip_images,
            _ if self.api.is_es() => return None,
            PACK_IMAGE_HEIGHT => &mut self.pack.image_height,
            PACK_SKIP_IMAGES => &mut self.pack.skip_images,
            PACK_SWAP_BYTES => &mut self.pack.swap_bytes,
            PACK_LSB_FIRST => &mut self.pack.lsb_first,
            UNPACK_SWAP_BYTES => &mut self.unpack.swap_bytes,
            UNPACK_LSB_FIRST => &mut self.unpack.lsb_first,
            PACK_COMPRESSED_BLOCK_WIDTH => &mut self.pack.block[0],
            PACK_COMPRESSED_BLOCK_HEIGHT => &mut self.pack.block[1],
            PACK_COMPRESSED_BLOCK_DEPTH => &mut self.pack.block[2],
            PACK_COMPRESSED_BLOCK_SIZE => &mut self.pack.block_bytes,
            UNPACK_COMPRESSED_BLOCK_WIDTH => &mut self.unpack.block[0],
            UNPACK_COMPRESSED_BLOCK_HEIGHT => &mut self.unpack.block[1],
            UNPACK_COMPRESSED_BLOCK_DEPTH => &mut self.unpack.block[2],
            UNPACK_COMPRESSED_BLOCK_SIZE => &mut self.unpack.block_bytes,
            _ => return None,
        })
    }

    pub fn set_pixel_mode(&mut self, name: u32, value: f64) -> Result {
        let Some(mode) = self.pixel_mode(name) else { return unknown(name, "a pixel storage mode") };
        let is_flag = matches!(name, PACK_SWAP_BYTES | PACK_LSB_FIRST | UNPACK_SWAP_BYTES | UNPACK_LSB_FIRST);
        let value = if is_flag { i32::from(value != 0.0) } else { value.round() as i32 };
        let aligned = !matches!(name, PACK_ALIGNMENT | UNPACK_ALIGNMENT) || matches!(value, 1 | 2 | 4 | 8);
        ensure!(aligned, INVALID_VALUE, "the alignment is {value}, but must be 1, 2, 4 or 8");
        *mode = natural(value, "the mode")?;
        Ok(())
    }
}
