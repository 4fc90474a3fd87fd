//! How much of a pixel a round point, a smooth line or a smooth polygon covers.

use std::mem::offset_of;

use quadrille_ir::{Bool, F32, I32};

use super::abi::{LINE_END, LINE_SIDE, Record, RecordFlags, TileArgs};
use super::access::{field, fixed};
use super::depth_stencil::evaluate;
use super::step::{Sample, Step};

/// The share of each pixel that is inside the record's smooth edges.
pub fn edge_coverage<'b>(step: &Step<'b>) -> F32<'b> {
    let edges = [0, 1, 2].map(|edge| {
        let plane = step.primitives.words(offset_of!(Record, edges) + 12 * edge).map(I32::to_float);
        let length = plane[0].mul_add(plane[0], plane[1] * plane[1]).sqrt();
        // An edge that is far from the tile has been left out.
        let is_smooth = step.primitives.has(RecordFlags::SMOOTH_EDGES[edge]) & length.ne(0.0);
        (is_smooth, evaluate(plane, step.position) / length)
    });
    let [first, second, third] =
        edges.map(|(is_smooth, distance)| is_smooth.select::<F32>(distance.clamp(0.0, 1.0), 1.0));

    // The far side of a line belongs to its other half, but runs at a known distance from the near one.
    let width: F32 = fixed(field!(first.builder().args(), TileArgs, state.line_width));
    let (is_smooth, distance) = edges[LINE_SIDE];
    let across = distance.min((width + 1.0) - distance).clamp(0.0, 1.0);
    let is_line = step.primitives.has(RecordFlags::LINE) & is_smooth;
    is_line.select(across * [first, second, third][LINE_END], first * second * third)
}

/// A point as a disc.
pub struct Disc<'b> {
    is_point: Bool<'b>,
    radius: F32<'b>,
    /// Of each pixel's centre from the point's, in pixels.
    offset: [F32<'b>; 2],
}

impl<'b> Disc<'b> {
    pub fn new(step: &Step<'b>) -> Self {
        let [s, t, inverse_w] = [0, 1, 2]
            .map(|i| step.primitives.words::<3>(offset_of!(Record, weights) + 12 * i).map(I32::as_float));
        let middle = inverse_w[2] * 0.5;
        Disc {
            is_point: step.primitives.has(RecordFlags::POINT),
            radius: middle / s[0],
            offset: [
                (evaluate(s, step.position) - middle) / s[0],
                (evaluate(t, step.position) - middle) / t[1],
            ],
        }
    }

    /// The share of each pixel that is inside; all of it for other primitives.
    pub fn coverage(&self) -> F32<'b> {
        let [x, y] = self.offset;
        let inside = (self.radius + 0.5) - x.mul_add(x, y * y).sqrt();
        self.is_point.select(inside.clamp(0.0, 1.0), 1.0)
    }

    /// Whether a sample is inside, or belongs to another primitive.
    pub fn holds(&self, sample: Sample<'b>) -> Bool<'b> {
        let [x, y] = [0, 1].map(|i| self.offset[i] + sample.offset[i]);
        x.mul_add(x, y * y).le(self.radius * self.radius) | !self.is_point
    }
}
