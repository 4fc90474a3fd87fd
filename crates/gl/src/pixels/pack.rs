//! From pixels to client memory, or a pixel buffer.

use quadrille_runtime::{PixelLayout, Queue};
use quadrille_types::Extent;

use super::indices;
use super::rectangle::Pixels;
use super::store::{PixelStore, Span, row_starts};
use super::unpack::ASPECTS;
use crate::client::PointerMut;
use crate::error::Result;
use crate::state::Gl;
use crate::translate::format::ClientFormat;

impl Gl {
    /// Checks that a read may write `span`.
    pub fn check_pack(&self, pointer: &mut PointerMut, span: &Span) -> Result {
        match &self.buffers.pack {
            Some(buffer) => span.within(buffer, pointer.offset()).map(drop),
            None => pointer.bytes(span.bytes.clone()).map(drop),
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
                let mut copy = self.copy_from_buffer(&range)?;
                fill(&mut self.queue, &mut copy)?;
                Ok(self
                    .queue
                    .write_buffer(&range.buffer, range.bytes, |bytes| bytes.copy_from_slice(&copy))?)
            }
            None if span.bytes.is_empty() => Ok(()),
            None => fill(&mut self.queue, pointer.bytes(span.bytes.clone())?),
        }
    }

    /// Writes a box of pixels as `store` says. Luminance is taken from red.
    pub fn pack_pixels(
        &mut self,
        store: &PixelStore,
        pixels: &Pixels,
        client: ClientFormat,
        (extent, layered): (Extent, bool),
        pointer: PointerMut,
    ) -> Result {
        let (layout, span) = store.locate(client, extent, layered)?;
        self.pack_bytes(pointer, &span, |queue, bytes| {
            if let Pixels::Index(values) | Pixels::Stencil(values) = pixels {
                for (row, start) in values.chunks_exact(extent.width as usize).zip(row_starts(layout, extent))
                {
                    indices::pack_row(store, client.kind, row, &mut bytes[start..]);
                }
            } else {
                for (aspect, (format, plane)) in
                    ASPECTS.into_iter().filter_map(|aspect| Some((aspect, pixels.plane(aspect)?)))
                {
                    let packed = PixelLayout::packed(format, extent.width, extent.height);
                    queue.device().convert_pixels(aspect, extent, (packed, plane), (layout, bytes))?;
                }
            }
            for start in row_starts(layout, extent).filter(|_| store.swaps(&span)) {
                let row = &mut bytes[start..][..extent.width as usize * layout.format.bytes()];
                row.chunks_exact_mut(span.datum).for_each(<[u8]>::reverse);
            }
            Ok(())
        })
    }
}
