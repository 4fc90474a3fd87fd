//! `glClear` and `glClearBuffer*`.

use quadrille_runtime::Clear;
use quadrille_types::limits::MAX_COLOR_TARGETS;
use quadrille_types::{Color, Encoding};

use super::buffers::window_buffers;
use crate::dispatch::Api;
use crate::error::{Result, below, natural};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::raster::saturate;

pub(super) fn check_mask(mask: u32) -> Result {
    let known = COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT;
    ensure!(mask & !known == 0, INVALID_VALUE, "the mask {mask:#x} has unknown bits");
    Ok(())
}

impl Gl {
    /// Clears under the write masks and the scissor.
    fn clear_with(&mut self, values: Clear) -> Result {
        self.translate_for_clear()?;
        let raster = &self.raster;
        if raster.has(RASTERIZER_DISCARD) || self.queries.discards() {
            return Ok(());
        }
        let clear = Clear {
            color_mask: raster.color_mask,
            srgb_write: raster.writes_srgb(),
            depth: values.depth.filter(|_| raster.depth.write).map(saturate),
            stencil_mask: raster.stencil[0].write_mask as u8,
            scissor: raster.active_scissor(),
            ..values
        };
        Ok(self.queue.clear(&self.translated.targets, &clear)?)
    }

    pub fn clear(&mut self, mask: u32) -> Result {
        let accumulation = if self.api == Api::Compatibility { mask & ACCUM_BUFFER_BIT } else { 0 };
        check_mask(mask & !accumulation)?;
        if accumulation != 0 {
            self.clear_accumulation()?;
        }
        self.translate_for_clear()?;
        let raster = &self.raster;
        self.clear_with(Clear {
            colors: std::array::from_fn(|target| {
                (mask & COLOR_BUFFER_BIT != 0).then(|| self.clear_color_of(target))
            }),
            depth: (mask & DEPTH_BUFFER_BIT != 0).then_some(raster.clear_depth),
            stencil: (mask & STENCIL_BUFFER_BIT != 0).then_some(raster.clear_stencil as u8),
            ..Clear::default()
        })
    }

    /// What `glClear` does to an integer buffer is undefined. Desktop programs count on it to make zeros, so there
    /// the buffer gets the floats' bits.
    fn clear_color_of(&self, target: usize) -> Color {
        let target = self.translated.targets.colors[target].as_ref().filter(|_| self.api.is_desktop());
        match (self.raster.clear_color, target.map(|target| target.image.desc().format.encoding())) {
            (Color::Float(color), Some(Encoding::Sint)) => Color::Sint(bytemuck::cast(color)),
            (Color::Float(color), Some(Encoding::Uint)) => Color::Uint(bytemuck::cast(color)),
            (color, _) => color,
        }
    }

    /// Integers of the other sign give an undefined result, and desktop drivers agree on taking their bits.
    fn with_sign_of_target(&mut self, index: usize, color: Color) -> Result<Color> {
        self.translate_for_clear()?;
        let target = self.translated.targets.colors[index].as_ref();
        Ok(match (color, target.map(|target| target.image.desc().format.encoding())) {
            (Color::Sint(bits), Some(Encoding::Uint)) => Color::Uint(bits.map(i32::cast_unsigned)),
            (Color::Uint(bits), Some(Encoding::Sint)) => Color::Sint(bits.map(u32::cast_signed)),
            _ => color,
        })
    }

    pub fn clear_color_buffer(&mut self, index: i32, color: Color) -> Result {
        let mut values = Clear::default();
        let index = below(natural(index, "the draw buffer")?, MAX_COLOR_TARGETS, "the draw buffer")?;
        let buffer = self.framebuffers.draw_buffers()[index];
        let color = if self.api.is_desktop() { self.with_sign_of_target(index, color)? } else { color };
        let count = window_buffers(buffer).map_or(usize::from(buffer != NONE), <[_]>::len);
        values.colors.iter_mut().skip(index).take(count).for_each(|value| *value = Some(color));
        self.clear_with(values)
    }

    pub fn clear_depth_stencil(&mut self, index: i32, depth: Option<f32>, stencil: Option<i32>) -> Result {
        ensure!(index == 0, INVALID_VALUE, "depth and stencil have only draw buffer 0");
        self.clear_with(Clear { depth, stencil: stencil.map(|stencil| stencil as u8), ..Clear::default() })
    }
}
