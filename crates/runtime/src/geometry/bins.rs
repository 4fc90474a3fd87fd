//! Sorts a job's primitives by tile, keeping their order within each.

use std::ops::Range;

use quadrille_kernels::stages::abi::MAX_PRIMITIVES;
use quadrille_types::{Rect, tile};

use super::Large;
use crate::command::{Framebuffer, Tile};
use crate::resource::grow::Grow;

/// A primitive that spans more tiles than this is listed once, for each tile to check. So is any
/// that is not small, once a job has this many entries. Bins thus have a bounded size.
const MAX_TILES: usize = 128;
const MAX_ENTRIES: usize = 1 << 16;

/// A record of a chunk. Items order as their records do.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Item(u32);

const _: () = assert!(MAX_PRIMITIVES <= 1 << 15);

impl Item {
    pub fn new(record: usize, segment: usize, is_large: bool) -> Item {
        Item((record << 16 | segment << 1) as u32 | u32::from(is_large))
    }

    pub fn record(self) -> usize {
        (self.0 >> 16) as usize
    }

    pub fn segment(self) -> usize {
        (self.0 as usize & 0xffff) >> 1
    }

    pub fn is_large(self) -> bool {
        self.0 & 1 != 0
    }

    /// Whether both are small or both large, and of one segment.
    pub fn is_like(self, other: Item) -> bool {
        self.0 as u16 == other.0 as u16
    }
}

/// The column and row of a first tile and of a last.
#[derive(Clone, Copy)]
pub(crate) struct TileRect {
    first: [u8; 2],
    last: [u8; 2],
}

impl TileRect {
    pub fn from_bytes([x0, y0, x1, y1]: [u8; 4]) -> TileRect {
        TileRect { first: [x0, y0], last: [x1, y1] }
    }

    pub fn of_bounds(bounds: [[u16; 2]; 2]) -> TileRect {
        let [first, last] = bounds.map(|pixel| pixel.map(|x| (u32::from(x) / tile::SIZE) as u8));
        TileRect { first, last }
    }

    /// `area` is in the framebuffer, and not empty.
    pub fn of_area(area: Rect) -> TileRect {
        let (x, y) = (area.x as u16, area.y as u16);
        TileRect::of_bounds([[x, y], [x + area.width as u16 - 1, y + area.height as u16 - 1]])
    }

    fn union(self, other: TileRect) -> TileRect {
        TileRect {
            first: [0, 1].map(|i| self.first[i].min(other.first[i])),
            last: [0, 1].map(|i| self.last[i].max(other.last[i])),
        }
    }

    fn contains(self, tile: [usize; 2]) -> bool {
        (0..2).all(|i| (usize::from(self.first[i])..=self.last[i].into()).contains(&tile[i]))
    }

    fn len(self) -> usize {
        (0..2).map(|i| usize::from(self.last[i] - self.first[i]) + 1).product()
    }

    #[inline]
    fn for_each(self, mut visit: impl FnMut([usize; 2])) {
        for y in usize::from(self.first[1])..usize::from(self.last[1]) + 1 {
            for x in usize::from(self.first[0])..usize::from(self.last[0]) + 1 {
                visit([x, y]);
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Bins {
    pub items: Vec<Item>,
    /// The index of each tile that the chunk may touch, and its part of `items`.
    pub tiles: Vec<(u32, Range<u32>)>,
    /// The primitives that are not in `items`.
    pub broad: Vec<Broad>,
}

/// A primitive that each tile of a rectangle checks for itself.
#[derive(Clone, Copy)]
pub(crate) struct Broad {
    pub item: Item,
    layer: usize,
    tiles: TileRect,
}

impl Broad {
    pub fn may_touch(&self, tile: Tile) -> bool {
        self.layer == tile.layer && self.tiles.contains(tile.position)
    }
}

#[derive(Default)]
pub(super) struct Binner {
    across: usize,
    /// The tiles of one layer.
    in_layer: usize,
    /// The index of the first tile of the layer that primitives are added to.
    first_tile: usize,
    /// Each item, with a tile that it is for.
    entries: Vec<(u32, Item)>,
    broad: Vec<Broad>,
    /// For each tile: zero between jobs.
    counts: Vec<u32>,
}

impl Binner {
    pub fn begin(&mut self, framebuffer: &Framebuffer) {
        let [across, down] = framebuffer.tiles();
        (self.across, self.in_layer, self.first_tile) = (across, across * down, 0);
        self.entries.clear();
        self.broad.clear();
        self.counts.set_length(framebuffer.tile_count(), 0);
    }

    pub fn select_layer(&mut self, layer: u32) {
        self.first_tile = layer as usize * self.in_layer;
    }

    #[inline]
    pub fn add(&mut self, item: Item, tiles: TileRect) {
        let Binner { across, first_tile, .. } = *self;
        let mut push = |[x, y]: [usize; 2]| self.entries.add(((first_tile + y * across + x) as u32, item));
        if tiles.first == tiles.last { push(tiles.first.map(usize::from)) } else { tiles.for_each(push) }
    }

    /// Like [`Binner::add`], for any number of tiles.
    pub fn add_any(&mut self, item: Item, tiles: TileRect) {
        if self.is_broad(tiles) {
            self.broad.add(Broad { item, layer: self.first_tile / self.in_layer, tiles })
        } else {
            self.add(item, tiles)
        }
    }

    pub fn add_large(&mut self, item: Item, parts: &[Large]) {
        let Some(tiles) = parts.iter().map(|part| TileRect::of_bounds(part.bounds)).reduce(TileRect::union)
        else {
            return;
        };
        if self.is_broad(tiles) || tiles.len() <= 2 {
            return self.add_any(item, tiles);
        }
        tiles.for_each(|[x, y]| {
            if parts.iter().any(|part| part.may_touch([x, y])) {
                self.entries.add(((self.first_tile + y * self.across + x) as u32, item));
            }
        });
    }

    fn is_broad(&self, tiles: TileRect) -> bool {
        tiles.len() > MAX_TILES || self.entries.len() > MAX_ENTRIES
    }

    /// A counting sort. The tiles of `cleared` are listed in every layer, even if no primitive touches them.
    pub fn finish(&mut self, cleared: Option<TileRect>, bins: &mut Bins) {
        // A count is one more than its tile's items, so that a listed tile is never at zero.
        let Binner { across, in_layer, entries, broad, counts, .. } = self;
        let layers = counts.len() / (*in_layer).max(1);
        bins.tiles.clear();
        let mut note = |tile: u32, items: u32| {
            let count = &mut counts[tile as usize];
            if *count == 0 {
                bins.tiles.add((tile, 0..0));
                *count = 1;
            }
            *count += items;
        };
        entries.iter().for_each(|&(tile, _)| note(tile, 1));
        let broad_layers = broad.chunk_by(|a, b| a.layer == b.layer).filter_map(|alike| {
            Some((alike[0].layer, alike.iter().map(|broad| broad.tiles).reduce(TileRect::union)?))
        });
        let cleared_layers =
            cleared.into_iter().flat_map(|tiles| (0..layers).map(move |layer| (layer, tiles)));
        for (layer, tiles) in broad_layers.chain(cleared_layers) {
            tiles.for_each(|[x, y]| note((layer * *in_layer + y * *across + x) as u32, 0));
        }
        let mut end = 0;
        for (tile, items) in &mut bins.tiles {
            let start = end;
            end += std::mem::replace(&mut counts[*tile as usize], start) - 1;
            *items = start..end;
        }
        bins.items.set_length(entries.len(), Item::default());
        for &(tile, item) in &*entries {
            bins.items[counts[tile as usize] as usize] = item;
            counts[tile as usize] += 1;
        }
        bins.tiles.iter().for_each(|&(tile, _)| counts[tile as usize] = 0);
        std::mem::swap(&mut bins.broad, broad);
    }
}
