//! A box of pixels in the form that the specification's pixel transfers work on.

use bytemuck::{cast_slice, cast_slice_mut};
use quadrille_runtime::{ComponentType, Components, PixelFormat};
use quadrille_types::{Aspect, Extent};

use crate::error::Result;
use crate::names::gl::*;
use crate::translate::format::Content;

/// Pixels with nothing between them, row by row from the lowest.
#[derive(Clone, Debug, PartialEq)]
pub enum Pixels {
    Color(Vec<[f32; 4]>),
    Integer {
        signed: bool,
        values: Vec<[u32; 4]>,
    },
    /// Colour indices.
    Index(Vec<u32>),
    Depth(Vec<f32>),
    Stencil(Vec<u32>),
    DepthStencil(Vec<f32>, Vec<u32>),
}

pub(super) fn zeros<T: bytemuck::Pod>(count: usize) -> Result<Vec<T>> {
    bytemuck::try_zeroed_vec(count)
        .map_err(|()| error!(OUT_OF_MEMORY, "there is no memory for {count} pixels"))
}

impl Pixels {
    /// `signed` counts only for integers.
    pub(super) fn zeros(content: Content, signed: bool, extent: Extent) -> Result<Pixels> {
        let sides = [extent.width, extent.height, extent.layers];
        let count = sides.iter().fold(1usize, |count, &side| count.saturating_mul(side as usize));
        Ok(match content {
            Content::Color => Pixels::Color(zeros(count)?),
            Content::Integer => Pixels::Integer { signed, values: zeros(count)? },
            Content::ColorIndex => Pixels::Index(zeros(count)?),
            Content::Depth => Pixels::Depth(zeros(count)?),
            Content::Stencil => Pixels::Stencil(zeros(count)?),
            Content::DepthStencil => Pixels::DepthStencil(zeros(count)?, zeros(count)?),
        })
    }

    fn format(&self, aspect: Aspect) -> PixelFormat {
        match (aspect, self) {
            (Aspect::Depth, _) => PixelFormat::Plain(Components::Depth, ComponentType::Float),
            (Aspect::Stencil, _) => PixelFormat::Plain(Components::Stencil, ComponentType::Uint32),
            (_, Pixels::Integer { signed: true, .. }) => {
                PixelFormat::Plain(Components::Rgba, ComponentType::Sint32)
            }
            (_, Pixels::Integer { .. }) => PixelFormat::Plain(Components::Rgba, ComponentType::Uint32),
            _ => PixelFormat::Plain(Components::Rgba, ComponentType::Float),
        }
    }

    /// One aspect in the runtime's terms, if the pixels have it.
    pub fn plane(&self, aspect: Aspect) -> Option<(PixelFormat, &[u8])> {
        let bytes = match (aspect, self) {
            (Aspect::Color, Pixels::Color(values)) => cast_slice(values),
            (Aspect::Color, Pixels::Integer { values, .. }) => cast_slice(values),
            (Aspect::Depth, Pixels::Depth(values) | Pixels::DepthStencil(values, _)) => cast_slice(values),
            (Aspect::Stencil, Pixels::Stencil(values) | Pixels::DepthStencil(_, values)) => {
                cast_slice(values)
            }
            _ => return None,
        };
        Some((self.format(aspect), bytes))
    }

    pub(super) fn plane_mut(&mut self, aspect: Aspect) -> Option<(PixelFormat, &mut [u8])> {
        let format = self.format(aspect);
        let bytes = match (aspect, self) {
            (Aspect::Color, Pixels::Color(values)) => cast_slice_mut(values),
            (Aspect::Color, Pixels::Integer { values, .. }) => cast_slice_mut(values),
            (Aspect::Depth, Pixels::Depth(values) | Pixels::DepthStencil(values, _)) => {
                cast_slice_mut(values)
            }
            (Aspect::Stencil, Pixels::Stencil(values) | Pixels::DepthStencil(_, values)) => {
                cast_slice_mut(values)
            }
            _ => return None,
        };
        Some((format, bytes))
    }

    /// Drops the bits that a stencil buffer has no room for, where a conversion would clamp.
    pub(super) fn mask_stencil(&mut self) {
        if let Pixels::Stencil(values) | Pixels::DepthStencil(_, values) = self {
            values.iter_mut().for_each(|value| *value &= 0xff);
        }
    }

    /// Gives the colour components that are not `kept` their defaults, (0, 0, 0, 1).
    pub(super) fn keep_components(&mut self, kept: [bool; 4]) {
        let (values, one): (&mut [[u32; 4]], _) = match self {
            Pixels::Color(values) => (cast_slice_mut(values), 1f32.to_bits()),
            Pixels::Integer { values, .. } => (values, 1),
            _ => return,
        };
        for value in values {
            *value = std::array::from_fn(|i| if kept[i] { value[i] } else { [0, 0, 0, one][i] });
        }
    }

    /// Replaces red with the sum of red, green and blue.
    pub(super) fn sum_luminance(&mut self) {
        match self {
            Pixels::Color(values) => values.iter_mut().for_each(|[r, g, b, _]| *r += *g + *b),
            Pixels::Integer { signed: false, values } => {
                values.iter_mut().for_each(|[r, g, b, _]| *r = r.saturating_add(*g).saturating_add(*b));
            }
            Pixels::Integer { values, .. } => {
                let values: &mut [[i32; 4]] = cast_slice_mut(values);
                values.iter_mut().for_each(|[r, g, b, _]| *r = r.saturating_add(*g).saturating_add(*b));
            }
            _ => {}
        }
    }

    pub(super) fn clamp_colors(&mut self) {
        if let Pixels::Color(values) = self {
            values.as_flattened_mut().iter_mut().for_each(|value| *value = value.clamp(0.0, 1.0));
        }
    }
}
