//! Where pixels lie in client memory or in a pixel buffer (ES 3.0, sections 3.7.1 to 3.7.2 and 4.3.2).

use std::borrow::Cow;
use std::ops::Range;

use quadrille_runtime::{BufferRange, PixelLayout, Queue};
use quadrille_types::Extent;

use crate::client::{Pointer, PointerMut};
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::buffer::BufferObject;
use crate::state::Gl;
use crate::translate::format::ClientFormat;

#[derive(Clone, Copy)]
pub struct PixelStore {
    alignment: u32,
    row_length: u32,
    image_height: u32,
    skip_pixels: u32,
    skip_rows: u32,
    skip_images: u32,
}

impl Default for PixelStore {
    fn default() -> Self {
        Self { alignment: 4, row_length: 0, image_height: 0, skip_pixels: 0, skip_rows: 0, skip_images: 0 }
    }
}

/// The bytes of a transfer, counted from the call's pointer.
pub struct Span {
    pub bytes: Range<usize>,
    /// What an offset into a buffer must be a multiple of.
    pub datum: usize,
}

impl PixelStore {
    /// How far from the call's pointer a bitmap ends.
    pub fn bitmap_bytes(&self, width: u32, height: u32) -> Option<usize> {
        let row_bits = if self.row_length == 0 { width } else { self.row_length };
        let row = (row_bits.div_ceil(8) as usize).next_multiple_of(self.alignment as usize);
        let last_row = self.skip_rows as usize + height.checked_sub(1)? as usize;
        row.checked_mul(last_row)?.checked_add((self.skip_pixels as usize + width as usize).div_ceil(8))
    }

    /// The modes for images count only if `layered`.
    pub fn locate(&self, pixels: ClientFormat, extent: Extent, layered: bool) -> Result<(PixelLayout, Span)> {
        let (format, datum) = pixels.describe()?;
        let or = |mode: u32, default: u32| u128::from(if mode == 0 { default } else { mode });
        let size = format.bytes() as u128;
        let row = (or(self.row_length, extent.width) * size).next_multiple_of(self.alignment.into());
        let (image_height, skip_images) =
            if layered { (self.image_height, self.skip_images) } else { (0, 0) };
        let layer = row * or(image_height, extent.height);
        let offset =
            |x: u32, y: u32, z: u32| u128::from(x) * size + u128::from(y) * row + u128::from(z) * layer;
        let start = offset(self.skip_pixels, self.skip_rows, skip_images);
        let bytes = match extent.width.min(extent.height).min(extent.layers) {
            0 => 0..0,
            _ => start..start + offset(extent.width, extent.height - 1, extent.layers - 1),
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
}

impl Span {
    /// The span in a pixel buffer; `None` if it is empty.
    fn within(&self, buffer: &BufferObject, offset: usize) -> Result<Option<BufferRange>> {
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

fn copy_out(queue: &Queue, range: &BufferRange) -> Result<Vec<u8>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(range.bytes.len()).map_err(|error| error!(OUT_OF_MEMORY, "{error}"))?;
    queue.read_buffer(&range.buffer, range.bytes.clone(), |bytes| copy.extend_from_slice(bytes))?;
    Ok(copy)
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
            _ => return None,
        })
    }

    pub fn set_pixel_mode(&mut self, name: u32, value: i32) -> Result {
        let Some(mode) = self.pixel_mode(name) else { return unknown(name, "a pixel storage mode") };
        let aligned = !matches!(name, PACK_ALIGNMENT | UNPACK_ALIGNMENT) || matches!(value, 1 | 2 | 4 | 8);
        ensure!(aligned, INVALID_VALUE, "the alignment is {value}, but must be 1, 2, 4 or 8");
        *mode = natural(value, "the mode")?;
        Ok(())
    }

    /// The bytes that an upload reads; `None` if there are none.
    pub fn unpack_bytes<'a>(&self, pointer: &'a Pointer, span: &Span) -> Result<Option<Cow<'a, [u8]>>> {
        match &self.buffers.unpack {
            Some(buffer) => {
                let range = span.within(buffer, pointer.offset())?;
                range.map(|range| copy_out(&self.queue, &range).map(Cow::Owned)).transpose()
            }
            None if pointer.is_null() || span.bytes.is_empty() => Ok(None),
            None => pointer.bytes(span.bytes.clone()).map(|bytes| Some(Cow::Borrowed(bytes))),
        }
    }

    /// Lends `fill` the bytes that a read writes, unless there are none.
    pub fn pack_bytes(
        &mut self,
        mut pointer: PointerMut,
        span: &Span,
        fill: impl FnOnce(&mut Queue, &mut [u8]) -> Result,
    ) -> Result {
        match &self.buffers.pack {
            Some(buffer) => {
                let Some(range) = span.within(buffer, pointer.offset())? else { return Ok(()) };
                let mut copy = copy_out(&self.queue, &range)?;
                fill(&mut self.queue, &mut copy)?;
                Ok(self
                    .queue
                    .write_buffer(&range.buffer, range.bytes, |bytes| bytes.copy_from_slice(&copy))?)
            }
            None if span.bytes.is_empty() => Ok(()),
            None => fill(&mut self.queue, pointer.bytes(span.bytes.clone())?),
        }
    }
}
