//! Where a step's lanes lie in the tiles of the targets.

use quadrille_ir::{Bool, I32, Memory, Ptr};
use quadrille_types::tile::BLOCK_LANES;

/// The bytes of one word of one sample of a block.
pub const LINE: i32 = 4 * BLOCK_LANES as i32;

/// The lanes in equal runs that are each contiguous: blocks or quads.
pub struct TileRuns<'b> {
    /// Of each run's first sample, in a tile of one word a sample.
    offsets: Vec<I32<'b>>,
}

impl<'b> TileRuns<'b> {
    pub fn blocks(indices: &[I32<'b>], samples: u32) -> Self {
        TileRuns { offsets: indices.iter().map(|&index| index * (LINE * samples as i32)).collect() }
    }

    pub fn quads(offsets: Vec<I32<'b>>) -> Self {
        TileRuns { offsets }
    }

    /// The same lanes, with `sample` in the place of the first.
    pub fn of_sample(&self, sample: I32<'b>) -> Self {
        TileRuns { offsets: self.offsets.iter().map(|&offset| offset + sample * LINE).collect() }
    }

    /// One word of one sample, in a tile of a format of `words` words.
    pub fn slot(&self, tile: Ptr<'b>, words: usize, sample: u32, word: usize) -> Slot<'b> {
        let widen = |offset: I32<'b>| match words {
            1 => offset,
            _ => (offset & -LINE) * words as i32 + (offset & (LINE - 1)),
        };
        let within_block = (sample as usize * words + word) * LINE as usize;
        Slot { runs: self.offsets.iter().map(|&offset| tile + widen(offset) + within_block).collect() }
    }
}

/// One word of each lane.
pub struct Slot<'b> {
    runs: Vec<Ptr<'b>>,
}

impl<'b> Slot<'b> {
    pub fn load(&self) -> I32<'b> {
        self.runs[0].builder().load_runs(&self.runs, Memory::Changing)
    }

    /// Runs may share their place, so long as their masks do not overlap.
    pub fn store(&self, value: I32<'b>, mask: Bool<'b>) {
        value.builder().store_runs(&self.runs, value, Some(mask));
    }

    /// Like [`Slot::store`], given what was `stored`. The next primitive often loads the same block at
    /// once, which it can do from a plain store but not from a masked one.
    pub fn update(&self, stored: I32<'b>, value: I32<'b>, mask: Bool<'b>) {
        match self.runs[..] {
            [only] => only.store_lanes(mask.select::<I32>(value, stored), None),
            _ => self.store(value, mask),
        }
    }
}
