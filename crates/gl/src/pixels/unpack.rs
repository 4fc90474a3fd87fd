//! From client memory, or a pixel buffer, to pixels.

use std::borrow::Cow;

use quadrille_runtime::{BufferRange, PixelLayout};
use quadrille_types::{Aspect, Extent};

use super::indices;
use super::rectangle::{Pixels, zeros};
use super::store::{PixelStore, Span, row_starts};
use crate::client::Pointer;
use crate::error::Result;
use crate::state::Gl;
use crate::translate::format::{ClientFormat, Content};

pub(super) const ASPECTS: [Aspect; 3] = [Aspect::Color, Aspect::Depth, Aspect::Stencil];

/// Pixels that the runtime can upload.
pub enum Unpacked<'a> {
    /// As the client has them.
    Direct(Content, PixelLayout, Cow<'a, [u8]>),
    Converted(Pixels, Extent),
}

impl Unpacked<'_> {
    /// What goes to an image of one aspect, if anything does.
    pub fn plane(&self, aspect: Aspect) -> Option<(PixelLayout, &[u8])> {
        match self {
            Unpacked::Direct(Content::Depth, ..) if aspect == Aspect::Stencil => None,
            Unpacked::Direct(_, layout, bytes) => Some((*layout, bytes)),
            Unpacked::Converted(pixels, extent) => {
                let (format, bytes) = pixels.plane(aspect)?;
                Some((PixelLayout::packed(format, extent.width, extent.height), bytes))
            }
        }
    }
}

impl Gl {
    pub(super) fn copy_from_buffer(&mut self, range: &BufferRange) -> Result<Vec<u8>> {
        let mut copy = zeros(range.bytes.len())?;
        self.queue.read_buffer(&range.buffer, range.bytes.clone(), |bytes| copy.copy_from_slice(bytes))?;
        Ok(copy)
    }

    /// The bytes that an upload reads; `None` if there are none.
    pub fn unpack_bytes<'a>(&mut self, pointer: &'a Pointer, span: &Span) -> Result<Option<Cow<'a, [u8]>>> {
        match &self.buffers.unpack {
            Some(buffer) => {
                let range = span.within(buffer, pointer.offset())?;
                range.map(|range| self.copy_from_buffer(&range).map(Cow::Owned)).transpose()
            }
            None if pointer.is_null() || span.bytes.is_empty() => Ok(None),
            None => pointer.bytes(span.bytes.clone()).map(|bytes| Some(Cow::Borrowed(bytes))),
        }
    }

    /// The bytes of a box of pixels, each datum in the machine's order.
    fn unpack_box<'a>(
        &mut self,
        store: &PixelStore,
        client: ClientFormat,
        extent: Extent,
        layered: bool,
        pointer: &'a Pointer,
    ) -> Result<Option<(PixelLayout, Cow<'a, [u8]>)>> {
        let (layout, span) = store.locate(client, extent, layered)?;
        let Some(mut bytes) = self.unpack_bytes(pointer, &span)? else { return Ok(None) };
        if store.swaps(&span) {
            let mut swapped = zeros(bytes.len())?;
            swapped.copy_from_slice(&bytes);
            swapped.chunks_exact_mut(span.datum).for_each(<[u8]>::reverse);
            bytes = Cow::Owned(swapped);
        }
        Ok(Some((layout, bytes)))
    }

    fn convert_box(
        &self,
        store: &PixelStore,
        client: ClientFormat,
        extent: Extent,
        (layout, bytes): (PixelLayout, &[u8]),
    ) -> Result<Pixels> {
        let mut pixels = Pixels::zeros(client.content(), client.is_signed(), extent)?;
        if let Pixels::Index(values) | Pixels::Stencil(values) = &mut pixels {
            for (row, start) in values.chunks_exact_mut(extent.width as usize).zip(row_starts(layout, extent))
            {
                indices::unpack_row(store, client.kind, &bytes[start..], row);
            }
            return Ok(pixels);
        }
        for aspect in ASPECTS {
            let Some((format, out)) = pixels.plane_mut(aspect) else { continue };
            let packed = PixelLayout::packed(format, extent.width, extent.height);
            self.queue.device().convert_pixels(aspect, extent, (layout, bytes), (packed, out))?;
        }
        Ok(pixels)
    }

    /// A box of client pixels under the unpacking modes, before any transfer; `None` if there are none.
    pub fn unpack_pixels(
        &mut self,
        client: ClientFormat,
        extent: Extent,
        layered: bool,
        pointer: &Pointer,
    ) -> Result<Option<Pixels>> {
        let store = self.unpack;
        let found = self.unpack_box(&store, client, extent, layered, pointer)?;
        found.map(|(layout, bytes)| self.convert_box(&store, client, extent, (layout, &bytes))).transpose()
    }

    /// A box of client pixels for a texture, after the pixel transfer; `None` if there are none.
    pub fn unpack_texels<'a>(
        &mut self,
        store: &PixelStore,
        client: ClientFormat,
        extent: Extent,
        layered: bool,
        pointer: &'a Pointer,
    ) -> Result<Option<Unpacked<'a>>> {
        let Some((layout, bytes)) = self.unpack_box(store, client, extent, layered, pointer)? else {
            return Ok(None);
        };
        let content = client.content();
        if !matches!(content, Content::ColorIndex | Content::Stencil) && !self.transfers(client.format) {
            return Ok(Some(Unpacked::Direct(content, layout, bytes)));
        }
        Ok(Some(self.transferred(self.convert_box(store, client, extent, (layout, &bytes))?, extent)))
    }

    /// Pixels for a texture, after the pixel transfer.
    pub fn transferred(&self, pixels: Pixels, extent: Extent) -> Unpacked<'static> {
        let mut pixels = self.transfer(pixels);
        pixels.mask_stencil();
        Unpacked::Converted(pixels, extent)
    }
}
