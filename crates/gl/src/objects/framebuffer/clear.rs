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
    /// Clears under the write masks and the scissor. The targets are translated.
    fn clear_with(&mut self, values: Clear) -> Result {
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
                (mask & COLOR_BUFFER_BIT != 0).then(|| self.color_for(target, raster.clear_color))
            }),
            depth: (mask & DEPTH_BUFFER_BIT != 0).then_some(raster.clear_depth),
            stencil: (mask & STENCIL_BUFFER_BIT != 0).then_some(raster.clear_stencil as u8),
            ..Clear::default()
        })
    }

    /// What a colour of another kind does to an integer buffer is undefined. Desktop programs count on `glClear` to
    /// make zeros, and on either sign to work, so there the buffer gets the colour's bits. The targets are translated.
    fn color_for(&self, target: usize, color: Color) -> Color {
        let target = self.translated.targets.colors[target].as_ref().filter(|_| self.api.is_desktop());
        let bits = match color {
            Color::Float(floats) => bytemuck::cast(floats),
            Color::Sint(integers) => bytemuck::cast(integers),
            Color::Uint(integers) => integers,
        };
        match target.map(|target| target.image.desc().format.encoding()) {
            Some(Encoding::Sint) => Color::Sint(bytemuck::cast(bits)),
            Some(Encoding::Uint) => Color::Uint(bits),
            _ => color,
        }
    }

    pub fn clear_color_buffer(&mut self, index: i32, color: Color) -> Result {
        let mut values = Clear::default();
        let index = below(natural(index, "the draw buffer")?, MAX_COLOR_TARGETS, "the draw buffer")?;
        let buffer = self.framebuffers.draw_buffers()[index];
        self.translate_for_clear()?;
        let color = self.color_for(index, color);
        let count = window_buffers(buffer).map_or(usize::from(buffer != NONE), <[_]>::len);
        values.colors.iter_mut().skip(index).take(count).for_each(|value| *value = Some(color));
        self.clear_with(values)
    }

    pub fn clear_depth_stencil(&mut self, index: i32, depth: Option<f32>, stencil: Option<i32>) -> Result {
        ensure!(index == 0, INVALID_VALUE, "depth and stencil have only draw buffer 0");
        self.translate_for_clear()?;
        self.clear_with(Clear { depth, stencil: stencil.map(|stencil| stencil as u8), ..Clear::default() })
    }
}
