//! Lookups that give whole texels, and sizes.

use quadrille_ir::{F32, I32};
use quadrille_shader::hir::Dimension;
use quadrille_types::ImageKind;

use super::descriptor::field;
use super::level::LevelIndex;
use super::place::{Mode, Place, STEPS, texels_in};
use super::{Lookup, Sampler};
use crate::texel::{self, Words};

impl<'b> Sampler<'b> {
    /// The texels in the order of `textureGather`: clockwise from the upper left.
    pub(super) fn gather(&self, lookup: &Lookup<'_, 'b>) -> [[I32<'b>; 4]; 4] {
        let (level, point) = (self.base_level(), self.point(lookup.coordinates, lookup.offset));
        let layer_row = point.layer.map(|layer| self.layer_row(&level, layer));
        let texels = if self.dimension == Dimension::Cube {
            let [x, y] = [0, 1].map(|axis| self.along(&level, &point, axis, Mode::Linear));
            self.four_texels(Place { x, y, layer_row })
        } else {
            // Each texel is wrapped by itself: at an edge, it matters which of a pair is which.
            let [columns, rows] = [0, 1].map(|i| {
                let axis = self.axis(&level, i);
                let steps = (point.coordinates[i] * axis.scale).round_even();
                let first = steps.mul_add(1.0 / STEPS, -0.5).floor();
                let first = point.offset.get(i).map_or(first, |offset| first + offset.to_float());
                [0.5, 1.5].map(|centre| axis.place((first + centre) * (STEPS / axis.scale), Mode::Nearest))
            });
            [0, 1, 2, 3].map(|i| self.texel(Place { x: columns[i & 1], y: rows[i >> 1], layer_row }))
        };
        [2, 3, 1, 0].map(|i| self.read(&texels[i], lookup.reference))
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
        let layer_row = (self.state.kind != ImageKind::D2).then(|| self.layer_row(&level, clamped(2)));
        let words: Words =
            self.texel(Place { x, y, layer_row }).iter().map(|&word| inside.select(word, 0)).collect();
        texel::decode(self.b, self.state.format, &words)
    }

    pub(super) fn size(&self, level: I32<'b>) -> [I32<'b>; 3] {
        let size: [F32; 3] = self.level(LevelIndex::new(self.existing_level(level))).size;
        let [width, height, layers] = size.map(texels_in);
        if self.dimension == Dimension::D1 { [width, layers, layers] } else { [width, height, layers] }
    }

    fn existing_level(&self, level: I32<'b>) -> I32<'b> {
        let last: I32 = field!(self, last_level);
        if level.as_const() == Some(0) { level } else { level.umin(last) }
    }
}
