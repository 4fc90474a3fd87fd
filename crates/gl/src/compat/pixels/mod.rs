//! Rectangles of pixels: `glDrawPixels`, `glCopyPixels`, `glBitmap`, pixel transfer and accumulation.
//!
//! Each becomes a draw, so that tests, blending and multisampling apply to it as they do to primitives.

mod accumulation;
mod image;
mod maps;
mod placement;
mod spans;
mod transfer;

use quadrille_types::{Compare, DepthTest, Extent, Rect, State};

use self::image::Source;
use self::placement::Placement;
pub use self::transfer::Transfer;
use crate::client::{Pointer, PointerMut};
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::pixels::{Pixels, Unpacked};
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::format::{ClientFormat, Content};

#[derive(Default)]
pub struct PixelPath {
    pub transfer: Transfer,
    pub accumulation_clear: [f32; 4],
    maps: maps::Maps,
    programs: image::Programs,
    fragment_stage: spans::FragmentStage,
}

const STIPPLE: Extent = Extent { width: 32, height: 32, layers: 1 };

fn extent(width: i32, height: i32) -> Result<Extent> {
    Ok(Extent { width: natural(width, "the width")?, height: natural(height, "the height")?, layers: 1 })
}

impl Gl {
    pub(super) fn pixel_state(&mut self, name: u32) -> Option<Values> {
        let path = &self.compat.pixels;
        (path.transfer.get(name)).or_else(|| path.maps.get(name)).or_else(|| self.accumulation_state(name))
    }

    /// Whether pixels reach the framebuffer, rather than being dropped or reported to the program as `token`.
    fn draws_pixels(&mut self, token: u32) -> bool {
        if self.compat.select.intercepts() {
            self.report_raster_position(token);
            return false;
        }
        self.compat.raster_position.is_valid && !self.queries.discards()
    }

    fn check_destination(&mut self, content: Content) -> Result {
        self.translate_for_clear()?;
        let targets = &self.translated.targets;
        let is_there = match content {
            Content::Color | Content::ColorIndex => true,
            Content::Integer => return Err(error!(INVALID_OPERATION, "integer pixels cannot be drawn")),
            Content::Depth => targets.depth.is_some(),
            Content::Stencil => targets.stencil.is_some(),
            Content::DepthStencil => targets.depth.is_some() && targets.stencil.is_some(),
        };
        ensure!(is_there, INVALID_OPERATION, "the framebuffer has no buffer for these pixels");
        Ok(())
    }

    pub fn draw_pixels(&mut self, width: i32, height: i32, client: ClientFormat, pointer: Pointer) -> Result {
        let extent = extent(width, height)?;
        self.check_destination(client.content())?;
        if !self.draws_pixels(DRAW_PIXEL_TOKEN) {
            return Ok(());
        }
        let placement = self.placement([0; 2], extent);
        if client.content() == Content::Color && client.kind == UNSIGNED_BYTE && self.shades_plainly() {
            let store = self.unpack;
            let Some(pixels) = self.unpack_texels(&store, client, extent, false, &pointer)? else {
                return Ok(());
            };
            let state = self.fragment_state();
            return self.draw_image(&placement, Source::Colors(&pixels), state);
        }
        let Some(pixels) = self.unpack_pixels(client, extent, false, &pointer)? else { return Ok(()) };
        self.draw_rectangle(&placement, pixels)
    }

    pub fn copy_pixels(&mut self, area: Rect, buffer: u32) -> Result {
        let content = match buffer {
            COLOR => Content::Color,
            DEPTH => Content::Depth,
            STENCIL => Content::Stencil,
            DEPTH_STENCIL => Content::DepthStencil,
            _ => return unknown(buffer, "a kind of pixels to copy"),
        };
        self.check_destination(content)?;
        let read = self.read_rectangle(area, content)?;
        let (true, Some((inside, pixels))) = (self.draws_pixels(COPY_PIXEL_TOKEN), read) else {
            return Ok(());
        };
        let skipped = [inside.x.abs_diff(area.x), inside.y.abs_diff(area.y)];
        let placement =
            self.placement(skipped, Extent { width: inside.width, height: inside.height, layers: 1 });
        self.draw_rectangle(&placement, pixels)
    }

    /// Draws pixels that have not been through the pixel transfer yet.
    fn draw_rectangle(&mut self, placement: &Placement, pixels: Pixels) -> Result {
        let (pixels, state, is_plain) = (self.transfer(pixels), self.fragment_state(), self.shades_plainly());
        let position = self.compat.raster_position;
        match pixels {
            Pixels::Color(colors) if !is_plain => {
                self.draw_spans(placement, |at| Some((colors[at], position.window[2])))
            }
            Pixels::Depth(depths) if !is_plain => {
                self.draw_spans(placement, |at| Some((position.color, depths[at])))
            }
            Pixels::Color(_) => self.draw_image(
                placement,
                Source::Colors(&Unpacked::Converted(pixels, placement.extent)),
                state,
            ),
            Pixels::Depth(depths) => self.draw_image(placement, Source::Depths(&depths), state),
            Pixels::Stencil(indices) => self.draw_stencil(placement, &indices),
            Pixels::DepthStencil(depths, indices) => {
                // Unlike depths alone, these pass no test.
                let depth = Some(DepthTest { compare: Compare::Always, write: self.raster.depth.write });
                self.draw_image(
                    placement,
                    Source::Depths(&depths),
                    State { depth, ..self.colorless_state() },
                )?;
                self.draw_stencil(placement, &indices)
            }
            Pixels::Integer { .. } | Pixels::Index(_) => {
                Err(error!(INVALID_OPERATION, "integer pixels cannot be drawn"))
            }
        }
    }

    fn unpack_bitmap(&mut self, extent: Extent, pointer: &Pointer) -> Result<Option<Vec<u32>>> {
        let client = ClientFormat::new(self.api, COLOR_INDEX, BITMAP)?;
        match self.unpack_pixels(client, extent, false, pointer)? {
            Some(Pixels::Index(bits)) => Ok(Some(bits)),
            _ => Ok(None),
        }
    }

    pub fn bitmap(&mut self, size: [i32; 2], origin: [f32; 2], step: [f32; 2], pointer: Pointer) -> Result {
        let extent = extent(size[0], size[1])?;
        self.translate_for_clear()?;
        if self.draws_pixels(BITMAP_TOKEN)
            && let Some(bits) = self.unpack_bitmap(extent, &pointer)?
        {
            let position = self.compat.raster_position;
            // Programs place text at whole coordinates, which the transformation may leave just short.
            const SLACK: f32 = 1e-4;
            let corner = [0, 1].map(|axis| (position.window[axis] + SLACK - origin[axis]).floor().into());
            let placement = Placement { corner, zoom: [1.0; 2], extent };
            self.draw_spans(&placement, |at| {
                (bits[at] != 0).then_some((position.color, position.window[2]))
            })?;
        }
        let position = &mut self.compat.raster_position;
        if position.is_valid {
            position.window.iter_mut().zip(step).for_each(|(coordinate, step)| *coordinate += step);
        }
        Ok(())
    }

    pub fn set_polygon_stipple(&mut self, pointer: Pointer) -> Result {
        let Some(bits) = self.unpack_bitmap(STIPPLE, &pointer)? else { return Ok(()) };
        for (row, bits) in self.raster_mut().polygon_stipple.iter_mut().zip(bits.chunks(32)) {
            *row = bits.iter().rev().fold(0, |row, bit| row << 1 | bit);
        }
        Ok(())
    }

    pub fn get_polygon_stipple(&mut self, out: PointerMut) -> Result {
        let bits = self.raster.polygon_stipple.iter().flat_map(|row| (0..32).map(move |x| row >> x & 1));
        let (pixels, store) = (Pixels::Index(bits.collect()), self.pack);
        self.pack_pixels(
            &store,
            &pixels,
            ClientFormat::new(self.api, COLOR_INDEX, BITMAP)?,
            (STIPPLE, false),
            out,
        )
    }
}
