//! Each lane's level, and where it lies in the atlas.

use std::mem::offset_of;

use quadrille_ir::{F32, I32, Memory};

use super::descriptor::Descriptor;
use super::lookup::Sampler;

/// A level in each lane, counted from the base level.
#[derive(Clone, Copy)]
pub(super) struct LevelIndex<'b> {
    /// Never past the last level.
    pub index: I32<'b>,
    /// Whether each quad's first lane speaks for the quad.
    pub per_quad: bool,
    /// Whether the level after `index` is meant.
    pub next: bool,
}

impl<'b> LevelIndex<'b> {
    pub fn new(index: I32<'b>) -> Self {
        LevelIndex { index, per_quad: false, next: false }
    }
}

/// A level's entries in the [`Descriptor`].
#[derive(Clone, Copy)]
pub(super) struct Level<'b> {
    /// The width, the height and the number of layers, in steps.
    pub size: [F32<'b>; 3],
    pub start: [F32<'b>; 2],
    pub first_row: I32<'b>,
}

impl<'b> Sampler<'b> {
    pub(super) fn base_level(&self) -> Level<'b> {
        self.level(LevelIndex::new(self.b.i32(0)))
    }

    pub(super) fn level(&self, level: LevelIndex<'b>) -> Level<'b> {
        let [width, height, x, y] = self.columns(offset_of!(Descriptor, planes), level);
        let [first_row, depth] = self.columns(offset_of!(Descriptor, first_rows), level);
        Level { size: [width, height, depth], start: [x, y], first_row: first_row.to_bits() }
    }

    fn columns<const N: usize>(&self, offset: usize, level: LevelIndex<'b>) -> [F32<'b>; N] {
        let table = self.descriptor + offset + 4 * usize::from(level.next);
        match level.index.as_const() {
            Some(index) => std::array::from_fn(|i| (table + 64 * i + 4 * index).load(Memory::Fixed)),
            None => table.table(level.index, level.per_quad),
        }
    }
}
