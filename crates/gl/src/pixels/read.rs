//! From images to pixels, for `glReadPixels`, `glGetTexImage` and the copies.

use quadrille_runtime::{Image, PixelLayout, Region};
use quadrille_types::{Encoding, Extent};
use smallvec::SmallVec;

use super::rectangle::Pixels;
use super::store::PixelStore;
use crate::client::PointerMut;
use crate::error::Result;
use crate::names::gl::*;
use crate::state::Gl;
use crate::translate::format::{Class, ClientFormat, Content, Internal};

/// A box of texels to be read.
pub struct ReadSource {
    /// Of the first plane.
    pub format: &'static Internal,
    pub content: Content,
    /// The colour, the depth, the stencil, or the last two.
    pub planes: SmallVec<[(Image, Region); 2]>,
    /// As the client sees it, for whom the layers of a 1D array are rows.
    pub extent: Extent,
}

/// What a call does to the pixels that it reads.
#[derive(Clone, Copy, Default)]
pub struct ReadRules {
    /// Whether the modes for images count.
    pub layered: bool,
    /// Whether luminance is the sum of red, green and blue, rather than red.
    pub sums_luminance: bool,
    pub clamps: bool,
}

impl ReadSource {
    fn layout_for(&self, region: Region, layout: PixelLayout) -> PixelLayout {
        let rows_are_layers = region.layers != self.extent.layers;
        PixelLayout {
            layer_stride: if rows_are_layers { layout.row_stride } else { layout.layer_stride },
            ..layout
        }
    }
}

impl Gl {
    /// The source's texels, before any transfer.
    pub fn fetch_pixels(&mut self, source: &ReadSource) -> Result<Pixels> {
        let extent = source.extent;
        let mut pixels = Pixels::zeros(source.content, source.format.class() == Class::Signed, extent)?;
        for (image, region) in &source.planes {
            let Some((format, out)) = pixels.plane_mut(image.desc().format.aspect()) else { continue };
            let layout = source.layout_for(*region, PixelLayout::packed(format, extent.width, extent.height));
            self.queue.download(image, *region, layout, out)?;
        }
        if source.format.has_spare_channels() {
            pixels.keep_components(source.format.components());
        }
        Ok(pixels)
    }

    /// Writes the source's texels as `store` says.
    pub fn read_into(
        &mut self,
        source: &ReadSource,
        store: &PixelStore,
        client: ClientFormat,
        rules: ReadRules,
        pointer: PointerMut,
    ) -> Result {
        let (layout, span) = store.locate(client, source.extent, rules.layered)?;
        let transfers = self.transfers(client.format);
        let in_range = matches!(source.format.storage.encoding(), Encoding::Unorm | Encoding::Srgb);
        let sums = rules.sums_luminance && client.is_luminance();
        let clamps = rules.clamps && source.content == Content::Color && client.is_unclamped() && !in_range;
        let masks = source.content == Content::Stencil
            && !matches!(client.kind, UNSIGNED_BYTE | UNSIGNED_SHORT | UNSIGNED_INT);
        if transfers || sums || clamps || masks || store.swaps(&span) || source.format.has_spare_channels() {
            let pixels = self.fetch_pixels(source)?;
            let mut pixels = if transfers { self.transfer(pixels) } else { pixels };
            if sums {
                if rules.clamps {
                    pixels.clamp_colors();
                }
                pixels.sum_luminance();
            }
            if rules.clamps {
                pixels.clamp_colors();
            }
            if source.content == Content::DepthStencil {
                pixels.mask_stencil();
            }
            return self.pack_pixels(store, &pixels, client, (source.extent, rules.layered), pointer);
        }
        if let Some(buffer) = &self.buffers.pack {
            let Some(range) = span.within(buffer, pointer.offset())? else { return Ok(()) };
            return source.planes.iter().try_for_each(|(image, region)| {
                Ok(self.queue.download_to_buffer(
                    image,
                    *region,
                    source.layout_for(*region, layout),
                    &range,
                )?)
            });
        }
        self.pack_bytes(pointer, &span, |queue, bytes| {
            source.planes.iter().try_for_each(|(image, region)| {
                Ok(queue.download(image, *region, source.layout_for(*region, layout), bytes)?)
            })
        })
    }
}
