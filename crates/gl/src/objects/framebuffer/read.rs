//! `glReadPixels`.

use quadrille_types::{Extent, Rect};

use crate::client::PointerMut;
use crate::error::Result;
use crate::state::Gl;
use crate::translate::format::{ClientFormat, read_format};

impl Gl {
    /// Pixels outside the framebuffer keep what the destination holds.
    pub fn read_pixels(&mut self, area: Rect, pixels: ClientFormat, destination: PointerMut) -> Result {
        let source = self.framebuffers.read_source()?;
        read_format(source.format, pixels)?;
        let extent = |area: Rect| Extent { width: area.width, height: area.height, layers: 1 };
        let (layout, span) = self.pack.locate(pixels, extent(area), false)?;
        let inside = area.intersect(Rect::sized(source.extent.width, source.extent.height));
        self.pack_bytes(destination, &span, |queue, bytes| {
            let Some(place) = source.place.filter(|_| !inside.is_empty()) else { return Ok(()) };
            let skipped = inside.y.abs_diff(area.y) as usize * layout.row_stride
                + inside.x.abs_diff(area.x) as usize * layout.format.bytes();
            let region = place.region([inside.x as u32, inside.y as u32, 0], extent(inside));
            Ok(queue.download(&place.storage.main, region, layout, &mut bytes[skipped..])?)
        })
    }
}
