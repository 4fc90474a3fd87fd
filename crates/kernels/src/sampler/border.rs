//! The border colour, for the wrap modes that read it.
//!
//! The image's own border holds its opposite edges, for repeating. So these modes sample as if clamped to the
//! edge, and mix the border colour in afterwards by the share of the filter that lies outside. A linear
//! filter is separable, which makes the two the same.

use quadrille_ir::{F32, I32};
use quadrille_types::Wrap;

use super::descriptor::field;
use super::level::Level;
use super::lookup::Sampler;
use super::place::{Axis, Mode, Point};
use super::steps::STEPS;

impl<'b> Axis<'b> {
    /// The share of the filter at a coordinate that lies inside the image, unless it always does.
    pub fn share_inside(&self, coordinate: F32<'b>, mode: Mode<'b>) -> Option<F32<'b>> {
        let (b, steps) = (coordinate.builder(), coordinate * self.scale);
        let (nearest, least) = match self.wrap {
            Wrap::ClampToBorder => ((steps.ge(0.0) & steps.lt(self.size)).select(1.0, 0.0), 0.0),
            Wrap::Clamp => (b.f32(1.0), 0.5),
            _ => return None,
        };
        let linear = steps.min(self.size - steps).mul_add(1.0 / STEPS, 0.5).clamp(least, 1.0);
        Some(match mode {
            Mode::Nearest => nearest,
            Mode::Linear => linear,
            Mode::NearestWhere(mask) => mask.select(nearest, linear),
        })
    }
}

impl<'b> Sampler<'b> {
    /// The weight of the border colour at a point, if the sampler ever reads it.
    pub(super) fn border_weight(
        &self,
        level: &Level<'b>,
        point: &Point<'_, 'b>,
        mode: Mode<'b>,
    ) -> Option<F32<'b>> {
        let shares = (0..3).filter(|&i| self.state.reads_border_along(i)).filter_map(|i| {
            let axis = self.axis(level, i);
            axis.share_inside(point.moved(i, &axis), mode)
        });
        shares.reduce(|product, share| product * share).map(|inside| 1.0 - inside)
    }

    /// The border colour's components, or the result of comparing it in the first.
    pub(super) fn border(&self, reference: Option<F32<'b>>) -> [I32<'b>; 4] {
        let mut color: [I32; 4] = std::array::from_fn(|i| field!(self, border[i]));
        if let Some(passes) = self.compare(field!(self, border_depth), reference) {
            color[0] = passes.select::<F32>(1.0, 0.0).to_bits();
        }
        color
    }
}
