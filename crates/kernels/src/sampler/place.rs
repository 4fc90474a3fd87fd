//! From coordinates to a place in the atlas: wrapping, offsets and layers.
//!
//! A place along one axis is a float of [`ZERO`] plus a count of steps. Its last place is one step,
//! so one fused multiply-add scales, moves and rounds a coordinate, and the low bits of the result
//! are the texel and the filter weight.

use quadrille_ir::{Bool, F32, I32};
use quadrille_shader::hir::Dimension;
use quadrille_types::{ImageKind, Wrap};

use super::cube;
use super::descriptor::field;
use super::level::Level;
use super::lookup::Sampler;
use super::steps::{HALF, STEPS, ZERO};

/// The filter within a level.
#[derive(Clone, Copy)]
pub(super) enum Mode<'b> {
    Nearest,
    Linear,
    /// Linear, but the lanes of the mask move to the centre of their texel.
    NearestWhere(Bool<'b>),
}

/// A point of an image, at no particular level.
#[derive(Clone, Copy)]
pub(super) struct Point<'a, 'b> {
    /// As far as the image has axes; on a cube, within the face.
    pub coordinates: [F32<'b>; 3],
    /// Of an array or a cube, and inside it.
    pub layer: Option<I32<'b>>,
    /// Which of its cube's six the layer is.
    pub face: Option<I32<'b>>,
    pub offset: &'a [I32<'b>],
}

impl<'b> Point<'_, 'b> {
    /// Coordinate `i` with its offset, which counts the texels of `axis`.
    pub fn moved(&self, i: usize, axis: &Axis<'b>) -> F32<'b> {
        let (coordinate, offset) = (self.coordinates[i], self.offset.get(i));
        let offset = offset.filter(|offset| offset.as_const() != Some(0));
        offset.map_or(coordinate, |offset| coordinate + offset.to_float() * STEPS / axis.scale)
    }
}

/// The lower left texel of a sample.
#[derive(Clone, Copy)]
pub(super) struct Corner<'b> {
    /// The bits of the place along each axis.
    pub x: I32<'b>,
    pub y: I32<'b>,
    /// In an image with layers, the atlas row that `y` counts from.
    pub layer_row: Option<I32<'b>>,
}

/// The texel of a place along one axis.
pub(super) fn texel_of(place: I32<'_>) -> I32<'_> {
    place.shuffle_bytes([1, 2, 4, 4])
}

/// The weight of the next texel, from 0 to below 1.
pub(super) fn weight_of(place: I32<'_>) -> F32<'_> {
    (place & 0xff).to_float() * (1.0 / STEPS)
}

/// A size in steps as a count of texels.
pub(super) fn texels_in(size: F32<'_>) -> I32<'_> {
    size.to_int() >> 8
}

/// One axis of a level.
#[derive(Clone, Copy)]
pub(super) struct Axis<'b> {
    pub wrap: Wrap,
    /// In steps.
    pub size: F32<'b>,
    /// The steps in a coordinate of 1.
    pub scale: F32<'b>,
    /// The place of coordinate 0.
    pub start: F32<'b>,
    /// Whether coordinates are known to be in 0..=1, and the border is to be filtered with.
    pub seamless: bool,
}

impl<'b> Axis<'b> {
    pub fn place(&self, coordinate: F32<'b>, mode: Mode<'b>) -> I32<'b> {
        let wrapped = match self.wrap {
            Wrap::Repeat => coordinate - coordinate.floor(),
            Wrap::MirroredRepeat => (coordinate * 0.5).round_even().mul_add(-2.0, coordinate).abs(),
            Wrap::MirrorClampToEdge => coordinate.abs(),
            _ => coordinate,
        };
        let place = match mode {
            Mode::Nearest => self.nearest(wrapped),
            Mode::Linear => self.linear(wrapped),
            Mode::NearestWhere(mask) => mask.select(self.nearest(wrapped), self.linear(wrapped)),
        };
        place.to_bits()
    }

    /// The place of a whole texel's centre.
    pub fn centre(&self, texel: F32<'b>) -> F32<'b> {
        texel.mul_add(STEPS, self.start + HALF)
    }

    fn nearest(&self, wrapped: F32<'b>) -> F32<'b> {
        let texel = (wrapped * (self.scale * (1.0 / STEPS))).floor();
        let texel =
            if matches!(self.wrap, Wrap::Repeat | Wrap::MirroredRepeat) { texel } else { texel.max(0.0) };
        self.centre(texel.min(self.size.mul_add(1.0 / STEPS, -1.0)))
    }

    fn linear(&self, wrapped: F32<'b>) -> F32<'b> {
        match self.wrap {
            _ if self.seamless => wrapped.mul_add(self.scale, self.start),
            // The limit only catches NaN: the border stands for the opposite edge.
            Wrap::Repeat => wrapped.min(1.0).mul_add(self.scale, self.start),
            // At the last texel's centre the border has no weight.
            _ => {
                let first = self.start + HALF;
                wrapped.mul_add(self.scale, self.start).clamp(first, first + (self.size - STEPS))
            }
        }
    }
}

impl<'b> Sampler<'b> {
    pub(super) fn point<'a>(&self, coordinates: &[F32<'b>], offset: &'a [I32<'b>]) -> Point<'a, 'b> {
        let (along, layer) = coordinates.split_at(self.axes());
        let layers: F32 = field!(self, size[2]);
        let nearest = |index: F32<'b>, count: F32<'b>| (index + 0.5).clamp(0.0, count - 1.0).to_int();
        if self.dimension == Dimension::Cube {
            let (face, [s, t]) = cube::project([0, 1, 2].map(|i| along[i]));
            let layer = Some(layer.first().map_or(face, |&cube| nearest(cube, layers / 6.0) * 6 + face));
            return Point { coordinates: [s, t, self.b.f32(0.0)], layer, face: Some(face), offset: &[] };
        }
        let layer = match self.state.kind {
            ImageKind::Array => layer.first().map(|&layer| nearest(layer, layers)),
            ImageKind::D2 if self.state.tall => Some(self.b.i32(0)),
            _ => None,
        };
        let coordinates = std::array::from_fn(|i| along.get(i).copied().unwrap_or(self.b.f32(0.0)));
        Point { coordinates, layer, face: None, offset }
    }

    pub(super) fn axis(&self, level: &Level<'b>, axis: usize) -> Axis<'b> {
        let size = level.size[axis];
        Axis {
            wrap: if axis < self.axes() { self.state.wrap[axis] } else { Wrap::ClampToEdge },
            size,
            scale: if self.dimension == Dimension::Rect { self.b.f32(STEPS) } else { size },
            // Layers have no border: they count from 1 so that layer -1 has a place.
            start: level.start.get(axis).copied().unwrap_or(self.b.f32(ZERO + HALF)),
            seamless: self.state.seamless,
        }
    }

    /// The point's place along an axis of a level.
    pub(super) fn along(
        &self,
        level: &Level<'b>,
        point: &Point<'_, 'b>,
        i: usize,
        mode: Mode<'b>,
    ) -> I32<'b> {
        let axis = self.axis(level, i);
        axis.place(point.moved(i, &axis), mode)
    }

    pub(super) fn layer_row(&self, level: &Level<'b>, layer: I32<'b>) -> I32<'b> {
        level.first_row + layer * (texels_in(level.size[1]) + 2)
    }

    /// The two layers of a volume that a place along its depth lies between.
    pub(super) fn layers_at(&self, level: &Level<'b>, z: I32<'b>) -> [I32<'b>; 2] {
        let (above, depth) = (texel_of(z), texels_in(level.size[2]));
        [(above - 1).umin(depth - 1), above.eq(depth).select(0, above)]
    }
}
