//! Images stored row by row, as samplers read them.

use quadrille_types::limits::MAX_LEVELS;
use quadrille_types::{Extent, Format, ImageDesc, Rect, RowLayout, tile};

use super::tiles::Words;
use crate::Error;
use crate::resource::grow;
use crate::resource::memory::Memory;

/// What is known of the texels of one tile, as draws cut a level up.
#[derive(Clone, Copy)]
pub(crate) struct TileState {
    /// The texel that all of them are. Clearing to it again costs nothing, and nor does loading the tile.
    pub solid: Option<Words>,
    /// Whether it has been drawn to since the borders were refreshed.
    pub is_drawn: bool,
}

#[derive(Default)]
enum LevelState {
    /// It still holds the zeros that it was made with.
    #[default]
    Untouched,
    Unknown,
    /// Row by row and layer by layer. The list never moves.
    Drawn(Box<[TileState]>),
}

/// The columns and rows of tiles in each layer.
pub(crate) fn tile_counts(extent: Extent) -> [usize; 2] {
    [extent.width, extent.height].map(|side| side.div_ceil(tile::SIZE) as usize)
}

pub(crate) struct Rows {
    pub format: Format,
    pub layout: RowLayout,
    pub memory: Memory,
    levels: [LevelState; MAX_LEVELS],
}

impl Rows {
    pub fn new(desc: &ImageDesc, allocate: impl Fn(usize) -> Result<Memory, Error>) -> Result<Rows, Error> {
        let layout = RowLayout::new(desc);
        Ok(Rows { format: desc.format, layout, memory: allocate(layout.bytes)?, levels: Default::default() })
    }

    /// The tiles of a level of size `extent`, for drawing to it.
    pub fn tile_states(&mut self, level: u32, extent: Extent) -> &mut [TileState] {
        let state = &mut self.levels[level as usize];
        if !matches!(state, LevelState::Drawn(_)) {
            let tile = TileState {
                solid: matches!(state, LevelState::Untouched).then_some([0; 4]),
                is_drawn: false,
            };
            *state = LevelState::Drawn(
                grow::filled(tile, tile_counts(extent).iter().product::<usize>() * extent.layers as usize)
                    .into(),
            );
        }
        if let LevelState::Drawn(tiles) = state { tiles } else { &mut [] }
    }

    /// Notes that something other than a draw has written a rectangle of a layer.
    pub fn forget_tiles(&mut self, level: u32, extent: Extent, layer: u32, rect: Rect) {
        let LevelState::Drawn(tiles) = &mut self.levels[level as usize] else {
            return self.levels[level as usize] = LevelState::Unknown;
        };
        let ([across, down], size) = (tile_counts(extent), tile::SIZE as usize);
        let span = |start: i32, length: u32| {
            start as usize / size..(start as usize + length as usize).div_ceil(size)
        };
        for row in span(rect.y, rect.height) {
            let row = &mut tiles[(layer as usize * down + row) * across..];
            row[span(rect.x, rect.width)].iter_mut().for_each(|tile| tile.solid = None);
        }
    }

    /// Where a texel starts in `memory`.
    pub fn offset(&self, level: u32, layer: u32, x: u32, y: u32) -> usize {
        let level = &self.layout.levels[level as usize];
        let row = level.offset + layer as usize * level.layer_pitch + y as usize * level.row_pitch;
        row + x as usize * self.format.bytes()
    }
}
