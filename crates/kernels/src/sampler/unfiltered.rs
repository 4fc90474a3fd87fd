//! Lookups that give whole texels, and sizes.

use quadrille_ir::{F32, I32};
use quadrille_shader::hir::Dimension;
use quadrille_types::Wrap;

use super::descriptor::field;
use super::level::LevelIndex;
use super::lookup::{Lookup, Sampler};
use super::place::{Axis, Corner, Mode, texels_in};
use super::steps::STEPS;
use crate::texel::{self, Words};

impl<'b> Sampler<'b> {
    /// The texels in the order of `textureGather`: clockwise from the upper left.
    pub(super) fn gather(&self, lookup: &Lookup<'_, 'b>) -> [[I32<'b>; 4]; 4] {
        let (level, point) = (self.base_level(), self.point(lookup.coordinates, lookup.offset));
        let layer_row = point.layer.map(|layer| self.layer_row(&level, layer));
        const ORDER: [usize; 4] = [2, 3, 1, 0];
        if self.state.seamless {
            let [x, y] = [0, 1].map(|axis| self.along(&level, &point, axis, Mode::Linear));
            let texels = match self.state.lacks_border {
                true => self.four_places(&level, &point, [x, y]).map(|place| self.texel(place)),
                false => self.four_texels(Corner { x, y, layer_row }),
            };
            return ORDER.map(|i| self.read(&texels[i], lookup.reference));
        }
        // Each texel is wrapped by itself: at an edge, it matters which of a pair is which.
        let [columns, rows] = [0, 1].map(|i| {
            let axis = self.axis(&level, i);
            let steps = (point.coordinates[i] * axis.scale).round_even();
            let first = steps.mul_add(1.0 / STEPS, -0.5).floor();
            let first = point.offset.get(i).map_or(first, |offset| first + offset.to_float());
            let (first, axis) = match axis.wrap {
                Wrap::Clamp => {
                    let last = axis.size.mul_add(1.0 / STEPS, -1.0);
                    (first.clamp(-1.0, last), Axis { wrap: Wrap::ClampToBorder, ..axis })
                }
                _ => (first, axis),
            };
            [0.5, 1.5].map(|centre| {
                let coordinate = (first + centre) * (STEPS / axis.scale);
                (axis.place(coordinate, Mode::Nearest), axis.share_inside(coordinate, Mode::Nearest))
            })
        });
        ORDER.map(|i| {
            let ((x, across), (y, up)) = (columns[i & 1], rows[i >> 1]);
            let texel = self.read(&self.texel(Corner { x, y, layer_row }), lookup.reference);
            let Some(inside) = across.into_iter().chain(up).reduce(|a, b| a * b) else { return texel };
            let (mut mixed, border) = (texel, self.border(lookup.reference));
            for &i in self.state.format.components() {
                mixed[i] = inside.gt(0.0).select(texel[i], border[i]);
            }
            mixed
        })
    }

    pub(super) fn fetch(&self, coordinates: &[I32<'b>], level: I32<'b>, offset: &[I32<'b>]) -> [I32<'b>; 4] {
        let index = self.existing_level(level);
        let mut inside = index.eq(level);
        let level = self.level(LevelIndex::new(index));
        let mut wanted = [self.b.i32(0); 3];
        for (i, &coordinate) in coordinates.iter().enumerate() {
            let axis = if i < self.axes() { i } else { 2 };
            wanted[axis] = offset.get(i).map_or(coordinate, |&offset| coordinate + offset);
        }
        let mut clamped = |axis: usize| {
            let texel = wanted[axis].umin(texels_in(level.size[axis]) - 1);
            inside &= texel.eq(wanted[axis]);
            texel
        };
        let [x, y] =
            [0, 1].map(|i| self.axis(&level, i).centre(self.b.f32(0.0)).to_bits() + (clamped(i) << 8));
        let layer_row = self.state.counts_rows_in_layers().then(|| self.layer_row(&level, clamped(2)));
        let words: Words =
            self.texel(Corner { x, y, layer_row }).iter().map(|&word| inside.select(word, 0)).collect();
        texel::decode(self.b, self.state.fetched_format, &words)
    }

    pub(super) fn size(&self, level: I32<'b>) -> [I32<'b>; 3] {
        let size: [F32; 3] = self.level(LevelIndex::new(self.existing_level(level))).size;
        let [width, height, layers] = size.map(texels_in);
        reported_size(self.dimension, [width, height, layers])
    }

    pub(super) fn levels(&self) -> I32<'b> {
        let last: I32 = field!(self, last_level);
        last + 1
    }

    fn existing_level(&self, level: I32<'b>) -> I32<'b> {
        let last: I32 = field!(self, last_level);
        if level.as_const() == Some(0) { level } else { level.umin(last) }
    }
}

/// What `textureSize` and `imageSize` make of a width, a height and a count of layers.
pub(super) fn reported_size(dimension: Dimension, [width, height, layers]: [I32<'_>; 3]) -> [I32<'_>; 3] {
    match dimension {
        Dimension::D1 => [width, layers, layers],
        Dimension::Cube => [width, height, (layers.to_float() / 6.0).to_int()],
        _ => [width, height, layers],
    }
}
