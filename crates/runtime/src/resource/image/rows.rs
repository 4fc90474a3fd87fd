//! Images stored row by row, as samplers read them.

use quadrille_types::{Format, ImageDesc, RowLayout};

use crate::Error;
use crate::resource::memory::Memory;

pub(crate) struct Rows {
    pub format: Format,
    pub layout: RowLayout,
    pub memory: Memory,
}

impl Rows {
    pub fn new(desc: &ImageDesc, allocate: impl Fn(usize) -> Result<Memory, Error>) -> Result<Rows, Error> {
        let layout = RowLayout::new(desc);
        Ok(Rows { format: desc.format, layout, memory: allocate(layout.bytes)? })
    }

    /// Where a texel starts in `memory`.
    pub fn offset(&self, level: u32, layer: u32, x: u32, y: u32) -> usize {
        let level = &self.layout.levels[level as usize];
        let row = level.offset + layer as usize * level.layer_pitch + y as usize * level.row_pitch;
        row + x as usize * self.format.bytes()
    }
}
