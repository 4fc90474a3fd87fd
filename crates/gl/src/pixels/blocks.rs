//! Where compressed blocks lie in client memory or in a pixel buffer (OpenGL 4.5, section 8.7).

use std::borrow::Cow;

use quadrille_runtime::CompressedFormat;
use quadrille_types::Extent;

use super::rectangle::zeros;
use super::store::{PixelStore, Span};
use crate::client::{Pointer, PointerMut};
use crate::error::Result;
use crate::names::gl::*;
use crate::state::Gl;

/// Rows of blocks, from the start of a [`Span`].
struct BlockLayout {
    row_bytes: usize,
    rows: usize,
    layers: usize,
    row_stride: usize,
    layer_stride: usize,
}

impl BlockLayout {
    fn row_starts(&self) -> impl Iterator<Item = usize> {
        let rows = move |layer: usize| {
            (0..self.rows).map(move |row| layer * self.layer_stride + row * self.row_stride)
        };
        (0..self.layers).flat_map(rows)
    }

    fn is_packed(&self) -> bool {
        self.row_stride == self.row_bytes && self.layer_stride == self.rows * self.row_bytes
    }
}

impl PixelStore {
    /// The modes along an axis count only if the call has that axis, and the size of a block along it is set.
    fn locate_blocks(
        &self,
        format: CompressedFormat,
        extent: Extent,
        dimensions: usize,
    ) -> Result<(BlockLayout, Span)> {
        let given = |axis: usize| {
            Some(self.block[axis]).filter(|&side| side > 0 && self.block_bytes > 0 && axis < dimensions)
        };
        let skips = [self.skip_pixels, self.skip_rows, self.skip_images];
        let whole = (0..3).all(|axis| given(axis).is_none_or(|side| skips[axis].is_multiple_of(side)));
        ensure!(whole, INVALID_OPERATION, "the pixels that are skipped are not whole blocks");
        let [x, y, z] = [0, 1, 2].map(|axis| given(axis).map_or(0, |side| u128::from(skips[axis] / side)));
        let ([across, rows], bytes) = (format.blocks_in(extent.width, extent.height), format.block_bytes());
        let count = |axis: usize, mode: u32, own: usize| {
            given(axis).filter(|_| mode > 0).map_or(own as u128, |side| mode.div_ceil(side).into())
        };
        let row = count(0, self.row_length, across) * bytes as u128;
        let (layer, layers) = (count(1, self.image_height, rows) * row, extent.layers as usize);
        let first = x * bytes as u128 + y * row + z * layer;
        let span = match across.min(rows).min(layers) {
            0 => 0..0,
            _ => {
                first
                    ..first
                        + (layers as u128 - 1) * layer
                        + (rows as u128 - 1) * row
                        + (across * bytes) as u128
            }
        };
        ensure!(
            span.end.max(layer) <= isize::MAX as u128,
            INVALID_OPERATION,
            "the blocks span too many bytes"
        );
        let (row_stride, layer_stride) = (row as usize, layer as usize);
        let layout = BlockLayout { row_bytes: across * bytes, rows, layers, row_stride, layer_stride };
        Ok((layout, Span { bytes: span.start as usize..span.end as usize, datum: 1 }))
    }

    /// The same modes, but compressed blocks follow one another.
    pub fn without_blocks(mut self) -> PixelStore {
        self.block_bytes = 0;
        self
    }
}

impl Gl {
    /// The blocks that an upload reads, with nothing between them; `None` if there are none.
    pub fn unpack_blocks<'a>(
        &mut self,
        format: CompressedFormat,
        (extent, dimensions): (Extent, usize),
        pointer: &'a Pointer,
    ) -> Result<Option<Cow<'a, [u8]>>> {
        let (layout, span) = self.unpack.locate_blocks(format, extent, dimensions)?;
        let Some(bytes) = self.unpack_bytes(pointer, &span)? else { return Ok(None) };
        if layout.is_packed() {
            return Ok(Some(bytes));
        }
        let mut packed: Vec<u8> = zeros(layout.row_bytes * layout.rows * layout.layers)?;
        for (row, start) in packed.chunks_exact_mut(layout.row_bytes).zip(layout.row_starts()) {
            row.copy_from_slice(&bytes[start..][..row.len()]);
        }
        Ok(Some(Cow::Owned(packed)))
    }

    /// The inverse of [`Gl::unpack_blocks`].
    pub fn pack_blocks(
        &mut self,
        format: CompressedFormat,
        (extent, dimensions): (Extent, usize),
        blocks: &[u8],
        pointer: PointerMut,
    ) -> Result {
        let (layout, span) = self.pack.locate_blocks(format, extent, dimensions)?;
        self.pack_bytes(pointer, &span, |_, out| {
            for (row, start) in blocks.chunks_exact(layout.row_bytes).zip(layout.row_starts()) {
                out[start..][..row.len()].copy_from_slice(row);
            }
            Ok(())
        })
    }
}
