//! Pixel transfer: the scales, biases and maps that pixels pass on their way in and out (OpenGL 2.1, 3.6.5).

use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::pixels::Pixels;
use crate::state::Gl;
use crate::state::raster::saturate;
use crate::state::value::Values;

use super::maps::Maps;

/// The state that `GL_PIXEL_MODE_BIT` saves, but for the read buffer.
#[derive(Clone, Copy, PartialEq)]
pub struct Transfer {
    /// The scale and the bias of red, green, blue, alpha and depth.
    linear: [[f32; 2]; 5],
    index_shift: i32,
    index_offset: i32,
    maps_colors: bool,
    maps_stencil: bool,
    pub zoom: [f32; 2],
}

const IDENTITY: [f32; 2] = [1.0, 0.0];
const DEPTH_CHANNEL: usize = 4;

/// The names of [`Transfer::linear`].
const LINEAR: [[u32; 2]; 5] = [
    [RED_SCALE, RED_BIAS],
    [GREEN_SCALE, GREEN_BIAS],
    [BLUE_SCALE, BLUE_BIAS],
    [ALPHA_SCALE, ALPHA_BIAS],
    [DEPTH_SCALE, DEPTH_BIAS],
];

impl Default for Transfer {
    fn default() -> Self {
        Self {
            linear: [IDENTITY; 5],
            index_shift: 0,
            index_offset: 0,
            maps_colors: false,
            maps_stencil: false,
            zoom: [1.0; 2],
        }
    }
}

fn linear_position(name: u32) -> Option<usize> {
    LINEAR.as_flattened().iter().position(|&known| known == name)
}

impl Transfer {
    pub fn set(&mut self, name: u32, value: f64) -> Result {
        match (name, linear_position(name)) {
            (_, Some(position)) => self.linear.as_flattened_mut()[position] = value as f32,
            (INDEX_SHIFT, _) => self.index_shift = value.round() as i32,
            (INDEX_OFFSET, _) => self.index_offset = value.round() as i32,
            (MAP_COLOR, _) => self.maps_colors = value != 0.0,
            (MAP_STENCIL, _) => self.maps_stencil = value != 0.0,
            _ => return unknown(name, "a mode of pixel transfer"),
        }
        Ok(())
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        Some(match name {
            INDEX_SHIFT => self.index_shift.into(),
            INDEX_OFFSET => self.index_offset.into(),
            MAP_COLOR => self.maps_colors.into(),
            MAP_STENCIL => self.maps_stencil.into(),
            ZOOM_X => self.zoom[0].into(),
            ZOOM_Y => self.zoom[1].into(),
            _ => self.linear.as_flattened()[linear_position(name)?].into(),
        })
    }

    fn changes_colors(&self) -> bool {
        self.maps_colors || self.linear[..DEPTH_CHANNEL] != [IDENTITY; 4]
    }

    fn changes_depth(&self) -> bool {
        self.linear[DEPTH_CHANNEL] != IDENTITY
    }

    fn changes_stencil(&self) -> bool {
        self.maps_stencil || (self.index_shift, self.index_offset) != (0, 0)
    }

    fn shift(&self, index: u32) -> u32 {
        let bits = self.index_shift.unsigned_abs();
        let shifted =
            if self.index_shift < 0 { index.unbounded_shr(bits) } else { index.unbounded_shl(bits) };
        shifted.wrapping_add_signed(self.index_offset)
    }

    fn colors(&self, maps: &Maps, colors: &mut [[f32; 4]]) {
        for color in colors {
            for (channel, (value, [scale, bias])) in color.iter_mut().zip(self.linear).enumerate() {
                let scaled = *value * scale + bias;
                *value = if self.maps_colors { maps.color(channel, scaled) } else { scaled };
            }
        }
    }

    fn depths(&self, depths: &mut [f32]) {
        let [scale, bias] = self.linear[DEPTH_CHANNEL];
        if self.changes_depth() {
            depths.iter_mut().for_each(|depth| *depth = saturate(*depth * scale + bias));
        }
    }

    fn stencils(&self, maps: &Maps, indices: &mut [u32]) {
        for index in indices {
            let shifted = self.shift(*index);
            *index = if self.maps_stencil { maps.stencil(shifted) } else { shifted };
        }
    }
}

impl Gl {
    /// Whether [`Gl::transfer`] would change pixels of a client format.
    pub fn transfers(&self, format: u32) -> bool {
        let transfer = &self.compat.pixels.transfer;
        match format {
            COLOR_INDEX => true,
            DEPTH_COMPONENT => transfer.changes_depth(),
            STENCIL_INDEX => transfer.changes_stencil(),
            DEPTH_STENCIL => transfer.changes_depth() || transfer.changes_stencil(),
            _ => transfer.changes_colors(),
        }
    }

    /// Colour indices become colours, and integers pass unchanged.
    pub fn transfer(&self, mut pixels: Pixels) -> Pixels {
        let (transfer, maps) = (&self.compat.pixels.transfer, &self.compat.pixels.maps);
        match &mut pixels {
            Pixels::Color(colors) if transfer.changes_colors() => transfer.colors(maps, colors),
            Pixels::Color(_) | Pixels::Integer { .. } => {}
            Pixels::Index(indices) => {
                let color = |&index: &u32| maps.color_of_index(transfer.shift(index));
                return Pixels::Color(indices.iter().map(color).collect());
            }
            Pixels::Depth(depths) => transfer.depths(depths),
            Pixels::Stencil(indices) => transfer.stencils(maps, indices),
            Pixels::DepthStencil(depths, indices) => {
                transfer.depths(depths);
                transfer.stencils(maps, indices);
            }
        }
        pixels
    }
}
