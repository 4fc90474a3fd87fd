//! Shares the targets out among workers, a tile at a time.

use std::marker::PhantomData;
use std::slice;

use quadrille_types::{Extent, Rect, tile};
use smallvec::SmallVec;

use super::stream;
use crate::command::{Fill, Framebuffer, TARGETS, TargetSet, Tile};
use crate::resource::grow::Grow;
use crate::resource::image::Texels;
use crate::resource::image::rows::{TileState, tile_counts};
use crate::resource::image::tiles::{Shape, TileMut, Words, repeat};
use crate::resource::memory::Line;

#[derive(Clone, Copy)]
enum Storage {
    /// Drawn to in place.
    Tiles { lines: *mut Line, cleared: *mut Option<Words>, across: usize },
    /// Drawn to in a worker's copy.
    Rows { first: *mut u8, pitch: usize, states: *mut TileState, extent: Extent },
}

#[derive(Clone, Copy)]
struct Target {
    shape: Shape,
    storage: Storage,
    /// The first layer that is drawn to, and the step from one to the next: in tiles, or in bytes for rows.
    first_layer: usize,
    layer_pitch: usize,
    /// The pixels that drawing to a tile may change.
    area: Rect,
}

/// The memory of a framebuffer's targets, which it borrows.
pub(crate) struct RenderTargets<'a> {
    targets: [Option<Target>; TARGETS],
    texels: PhantomData<&'a mut Texels>,
}

// SAFETY: the pointers are used only through `TileBuffer::open`, whose caller has a tile to itself.
unsafe impl Sync for RenderTargets<'_> {}

impl<'a> RenderTargets<'a> {
    /// `images` has each image that the framebuffer draws to, with its id.
    pub fn new(
        framebuffer: &Framebuffer,
        images: impl Iterator<Item = (usize, &'a mut Texels)>,
    ) -> RenderTargets<'a> {
        let mut targets = [None; TARGETS];
        for (id, texels) in images {
            let memory = match texels {
                Texels::Tiles(tiles) => {
                    let (lines, cleared) = tiles.parts_mut();
                    (lines.as_mut_ptr().cast::<u8>(), cleared.as_mut_ptr())
                }
                Texels::Rows(rows) => (rows.memory.as_mut_ptr(), std::ptr::null_mut()),
            };
            for (target, attachment) in
                framebuffer.attachments().filter(|(_, attachment)| attachment.image.id() == id)
            {
                let (desc, level) = (attachment.image.desc(), attachment.level);
                let extent = desc.level_extent(level);
                let (storage, area, layer_pitch) = match texels {
                    Texels::Rows(rows) => {
                        let (first, layout) = (
                            memory.0.wrapping_add(rows.offset(level, 0, 0, 0)),
                            rows.layout.levels[level as usize],
                        );
                        let states = rows.tile_states(level, extent).as_mut_ptr();
                        (
                            Storage::Rows { first, pitch: layout.row_pitch, states, extent },
                            framebuffer.area,
                            layout.layer_pitch,
                        )
                    }
                    Texels::Tiles(tiles) => {
                        let storage = Storage::Tiles {
                            lines: memory.0.cast(),
                            cleared: memory.1,
                            across: tiles.across,
                        };
                        (storage, Rect::sized(extent.width, extent.height), tiles.per_layer)
                    }
                };
                targets[target] = Some(Target {
                    shape: Shape { format: desc.format, samples: desc.samples },
                    storage,
                    first_layer: attachment.layer as usize,
                    layer_pitch,
                    area,
                });
            }
        }
        RenderTargets { targets, texels: PhantomData }
    }
}

/// A worker's copies of the targets that are stored in rows.
#[derive(Default)]
pub(super) struct Copies([(Vec<Line>, Option<Words>); TARGETS]);

/// One tile of each target, for one worker.
pub(super) struct TileBuffer<'a> {
    render_targets: &'a RenderTargets<'a>,
    copies: &'a mut Copies,
    pub tile: Tile,
    /// A bit for each target whose copy is up to date, and for each that has changed.
    loaded: TargetSet,
    changed: TargetSet,
}

impl<'a> TileBuffer<'a> {
    /// # Safety
    /// `tile` is in the framebuffer, and no other tile buffer has it until this one is gone.
    pub unsafe fn open(
        render_targets: &'a RenderTargets<'a>,
        copies: &'a mut Copies,
        tile: Tile,
    ) -> TileBuffer<'a> {
        TileBuffer { render_targets, copies, tile, loaded: TargetSet::empty(), changed: TargetSet::empty() }
    }

    pub fn area(&self) -> Rect {
        let [x, y] = self.tile.position.map(|i| i as i32 * tile::SIZE as i32);
        Rect { x, y, width: tile::SIZE, height: tile::SIZE }
    }

    /// The tile of each target that `uses` has a bit for, and null for the others. Those in
    /// `replaces` are about to be overwritten in all of `drawn`.
    pub fn addresses(
        &mut self,
        uses: TargetSet,
        writes: TargetSet,
        replaces: TargetSet,
        drawn: Rect,
    ) -> [*mut u32; TARGETS] {
        self.changed |= writes;
        std::array::from_fn(|index| match self.render_targets.targets[index] {
            Some(target) if uses.has(index) => {
                let keep = !replaces.has(index) || !self.is_within(target, drawn);
                let mut tile = self.tile_mut(index, target, keep);
                if keep {
                    tile.resolve_fast_clear()
                } else {
                    *tile.cleared = None
                }
                tile.lines.as_mut_ptr().cast()
            }
            _ => std::ptr::null_mut(),
        })
    }

    /// Clears the part of one target's tile that is in `area`.
    pub fn fill(&mut self, index: usize, area: Rect, fill: Fill) {
        let (Some(target), part) = (self.render_targets.targets[index], self.area().intersect(area)) else {
            return;
        };
        if part.is_empty() {
            return;
        }
        self.changed |= TargetSet::only(index);
        let words = target.shape.format.words();
        if self.is_within(target, area) && fill.mask[..words].iter().all(|&mask| mask == !0) {
            return *self.tile_mut(index, target, false).cleared = Some(fill.texel);
        }
        let mut tile = self.tile_mut(index, target, true);
        tile.resolve_fast_clear();
        let blocks = |start: i32, length: u32| {
            (start as u32 & !3..start as u32 + length).step_by(tile::BLOCK_SIZE as usize)
        };
        for (x, y) in
            blocks(part.y, part.height).flat_map(|y| blocks(part.x, part.width).map(move |x| (x, y)))
        {
            let inside: [u32; 16] = std::array::from_fn(|lane| {
                let [dx, dy] = tile::lane_position(lane as u32);
                let inside = ((x + dx).wrapping_sub(part.x as u32) < part.width)
                    & ((y + dy).wrapping_sub(part.y as u32) < part.height);
                u32::from(inside).wrapping_neg()
            });
            let lines = &mut tile.lines[tile::block_of(x, y) * target.shape.block_lines()..]
                [..target.shape.block_lines()];
            for (Line(line), word) in lines.iter_mut().zip((0..words).cycle()) {
                for (stored, inside) in line.iter_mut().zip(inside) {
                    *stored ^= (*stored ^ fill.texel[word]) & fill.mask[word] & inside;
                }
            }
        }
    }

    /// Stores the copies that have changed.
    pub fn close(self) {
        for (index, target) in self.render_targets.targets.into_iter().enumerate() {
            let Some(target) = target.filter(|_| (self.changed & self.loaded).has(index)) else {
                continue;
            };
            let words = target.shape.format.words();
            let solid = self.copies.0[index]
                .1
                .map(|texel| std::array::from_fn(|i| if i < words { texel[i] } else { 0 }));
            // SAFETY: the state and the rows are dropped in this round.
            let Some((state, is_whole)) = (unsafe { self.state(target) }) else { continue };
            if solid.is_some() && state.solid == solid {
                continue;
            }
            *state = TileState { solid: solid.filter(|_| is_whole), is_drawn: true };
            // SAFETY: as above.
            let mut rows = unsafe { self.rows(target) };
            let bytes =
                target.area.width as usize * target.area.height as usize * target.shape.format.bytes();
            match &mut self.copies.0[index] {
                (lines, texel) if stream::suits(bytes, &rows) => {
                    stream::store_tile(target.shape, texel.map_or(Ok(lines), Err), &mut rows)
                }
                (_, Some(texel)) => {
                    rows.iter_mut().for_each(|row| repeat(*texel, target.shape.format.bytes(), row))
                }
                (lines, None) => target.shape.store_tile(lines, &mut rows),
            }
        }
    }

    fn layer_start(&self, target: Target) -> usize {
        (target.first_layer + self.tile.layer) * target.layer_pitch
    }

    fn is_within(&self, target: Target, area: Rect) -> bool {
        let part = self.area().intersect(target.area);
        part.intersect(area) == part
    }

    /// Without `keep`, the caller replaces the contents.
    fn tile_mut(&mut self, index: usize, target: Target, keep: bool) -> TileMut<'_> {
        let (shape, length) = (target.shape, target.shape.tile_lines());
        if let Storage::Tiles { lines, cleared, across } = target.storage {
            let at = self.layer_start(target) + self.tile.position[1] * across + self.tile.position[0];
            // SAFETY: the framebuffer is no larger than the image, so the image has this tile, and it is
            // ours alone. The result borrows the tile buffer, so there is one at a time.
            return unsafe {
                TileMut {
                    shape,
                    lines: slice::from_raw_parts_mut(lines.add(at * length), length),
                    cleared: &mut *cleared.add(at),
                }
            };
        }
        if !self.loaded.has(index) {
            self.loaded |= TargetSet::only(index);
            // SAFETY: the state is dropped at once.
            let solid = unsafe { self.state(target) }.and_then(|(state, _)| state.solid);
            // SAFETY: the rows are dropped in this block.
            let rows = if keep && solid.is_none() { unsafe { self.rows(target) } } else { SmallVec::new() };
            let (lines, cleared) = &mut self.copies.0[index];
            lines.set_length(length, Line::default());
            shape.load_tile(lines, &rows.iter().map(|row| &**row).collect::<SmallVec<[&[u8]; 64]>>());
            *cleared = solid;
        }
        let (lines, cleared) = &mut self.copies.0[index];
        TileMut { shape, lines, cleared }
    }

    /// What is known of this tile of a target that is stored in rows, and whether all of it is drawn to.
    ///
    /// # Safety
    /// As for [`TileBuffer::rows`].
    unsafe fn state(&self, target: Target) -> Option<(&'a mut TileState, bool)> {
        let Storage::Rows { states, extent, .. } = target.storage else { return None };
        let ([across, down], [x, y]) = (tile_counts(extent), self.tile.position);
        let is_whole = self.area().intersect(Rect::sized(extent.width, extent.height))
            == self.area().intersect(target.area);
        // SAFETY: the tile is in the framebuffer and so in the level, and it is ours alone.
        Some((
            unsafe { &mut *states.add(((target.first_layer + self.tile.layer) * down + y) * across + x) },
            is_whole,
        ))
    }

    /// This tile's part of each row of a target that is stored in rows.
    ///
    /// # Safety
    /// No earlier result is alive, and this one is dropped before the tile buffer.
    unsafe fn rows(&self, target: Target) -> SmallVec<[&'a mut [u8]; 64]> {
        let Storage::Rows { first, pitch, .. } = target.storage else { return SmallVec::new() };
        let (part, bytes) = (self.area().intersect(target.area), target.shape.format.bytes());
        // SAFETY: the part is in the framebuffer and so in the level, and it is ours alone.
        let row = |y| unsafe {
            slice::from_raw_parts_mut(
                first.add(self.layer_start(target) + y * pitch + part.x as usize * bytes),
                part.width as usize * bytes,
            )
        };
        (part.y as usize..part.y as usize + part.height as usize).map(row).collect()
    }
}
