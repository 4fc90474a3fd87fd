//! The accumulation buffer: four signed 16-bit fractions a pixel, which a surface keeps in plain memory.

use quadrille_types::{Extent, Rect};

use super::image::Source;
use super::placement::Placement;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::surface::Surface;
use crate::pixels::{Pixels, Unpacked};
use crate::state::Gl;
use crate::state::value::{Value, Values};
use crate::translate::format::Content;
use quadrille_runtime::Grow;

const ONE: f32 = i16::MAX as f32;

fn store(value: f32) -> i16 {
    (value.clamp(-1.0, 1.0) * ONE).round_ties_even() as i16
}

/// Replaces each channel in `area` with what `change` makes of it, row by row from the lowest.
fn update(surface: &Surface, area: Rect, mut change: impl FnMut(f32) -> f32) -> Result {
    surface.with_accumulation(|width, pixels| {
        for row in pixels.chunks_exact_mut(width).skip(area.y as usize).take(area.height as usize) {
            let channels = row.iter_mut().skip(area.x as usize).take(area.width as usize).flatten();
            channels.for_each(|channel| *channel = store(change(f32::from(*channel) / ONE)));
        }
    })
}

impl Gl {
    fn accumulating_surface(&self) -> Option<&Surface> {
        let surface = self.framebuffers.draw_surface().filter(|_| self.framebuffers.draws_to_surface());
        surface.filter(|surface| surface.format().accumulation)
    }

    /// The surface and the part of it that an operation changes, unless that is empty.
    fn accumulation_area(&mut self) -> Result<Option<(Surface, Rect)>> {
        self.translate_for_clear()?;
        let is_dropped =
            self.queries.discards() || self.raster.has(RASTERIZER_DISCARD) || self.compat.select.intercepts();
        let Some(surface) = self.accumulating_surface().filter(|_| !is_dropped) else { return Ok(None) };
        let whole = Rect::sized(surface.size()[0], surface.size()[1]);
        let area = self.raster.active_scissor().map_or(whole, |scissor| scissor.intersect(whole));
        Ok((!area.is_empty()).then(|| (surface.clone(), area)))
    }

    pub(super) fn accumulation_state(&self, name: u32) -> Option<Values> {
        match name {
            ACCUM_CLEAR_VALUE => {
                Some(Values::of(self.compat.pixels.accumulation_clear.map(Value::Normalized)))
            }
            ACCUM_RED_BITS..=ACCUM_ALPHA_BITS => Some(
                self.accumulating_surface().map_or(0, |surface| surface.format().accumulation_bits()).into(),
            ),
            _ => None,
        }
    }

    pub fn clear_accumulation(&mut self) -> Result {
        let Some((surface, area)) = self.accumulation_area()? else { return Ok(()) };
        let mut channels = self.compat.pixels.accumulation_clear.into_iter().cycle();
        update(&surface, area, |_| channels.next().unwrap_or_default())
    }

    pub fn accumulate(&mut self, operation: u32, value: f32) -> Result {
        if !matches!(operation, ACCUM | LOAD | RETURN | MULT | ADD) {
            return unknown(operation, "an operation on the accumulation buffer");
        }
        ensure!(self.accumulating_surface().is_some(), INVALID_OPERATION, "there is no accumulation buffer");
        let Some((surface, area)) = self.accumulation_area()? else { return Ok(()) };
        match operation {
            MULT => update(&surface, area, |stored| stored * value),
            ADD => update(&surface, area, |stored| stored + value),
            RETURN => self.return_accumulation(&surface, area, value),
            _ => {
                let Some((area, Pixels::Color(colors))) = self.read_rectangle(area, Content::Color)? else {
                    return Ok(());
                };
                let (mut read, kept) = (colors.into_iter().flatten(), f32::from(operation == ACCUM));
                update(&surface, area, |stored| stored * kept + read.next().unwrap_or_default() * value)
            }
        }
    }

    fn return_accumulation(&mut self, surface: &Surface, area: Rect, scale: f32) -> Result {
        let mut colors = Vec::new();
        colors.set_length(area.width as usize * area.height as usize, [0.0; 4]);
        let mut channels = colors.iter_mut().flatten();
        update(surface, area, |stored| {
            channels.next().into_iter().for_each(|channel| *channel = stored * scale);
            stored
        })?;
        let extent = Extent { width: area.width, height: area.height, layers: 1 };
        let placement = Placement { corner: [area.x, area.y].map(f64::from), zoom: [1.0; 2], extent };
        let pixels = Unpacked::Converted(Pixels::Color(colors), extent);
        self.draw_image(&placement, Source::Colors(&pixels), self.untested_state())
    }
}
