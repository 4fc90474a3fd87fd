//! Bilinear samples for a view whose image has the wrong border: a cube that is made of an array's layers, or
//! a face that repeats. Each of the four texels is found by itself.

use quadrille_ir::{F32, I32};

use super::cube;
use super::level::Level;
use super::lookup::Sampler;
use super::place::{Corner, Mode, Point};
use super::steps::STEPS;

impl<'b> Sampler<'b> {
    /// Where the texels of [`Sampler::four_texels`] lie inside the layers, for a point's place along each axis.
    pub(super) fn four_places(
        &self,
        level: &Level<'b>,
        point: &Point<'_, 'b>,
        place: [I32<'b>; 2],
    ) -> [Corner<'b>; 4] {
        let axes = [0, 1].map(|i| self.axis(level, i));
        let sides = axes.map(|axis| axis.size * (1.0 / STEPS));
        let first =
            [0, 1].map(|i| ((place[i].as_float() - axes[i].centre(self.b.f32(0.0))) * (1.0 / STEPS)).floor());
        [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|step| {
            let texel = [0, 1].map(|i| first[i] + step[i]);
            let ([x, y], layer) = match point.layer.zip(point.face) {
                Some((layer, face)) => {
                    let (adjacent, at) = across_edge(face, texel, sides[0]);
                    ([0, 1].map(|i| axes[i].place(at[i], Mode::Nearest)), Some(layer - face + adjacent))
                }
                None => ([0, 1].map(|i| axes[i].centre(repeated(texel[i], sides[i])).to_bits()), point.layer),
            };
            Corner { x, y, layer_row: layer.map(|layer| self.layer_row(level, layer)) }
        })
    }
}

/// A texel from -1 to `side`, wrapped around.
fn repeated<'b>(texel: F32<'b>, side: F32<'b>) -> F32<'b> {
    texel.lt(0.0).select(side - 1.0, texel.ge(side).select(0.0, texel))
}

/// The face and the coordinates of a texel that may lie one beyond an edge. Beyond a corner, it is one of the
/// three that meet there.
fn across_edge<'b>(face: I32<'b>, texel: [F32<'b>; 2], side: F32<'b>) -> (I32<'b>, [F32<'b>; 2]) {
    // In half texels from the cube's centre, folded over the edge.
    let along = texel.map(|texel| texel.mul_add(2.0, 1.0 - side));
    let length = along[0].abs().max(along[1].abs()).gt(side).select(side - 1.0, side);
    cube::project(cube::direction(face, along.map(|at| at.clamp(-side, side)), length))
}
