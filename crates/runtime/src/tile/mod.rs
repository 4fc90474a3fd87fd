//! The tile stage: one worker takes a tile's bins, in order, to pixels.
//!
//! The rasteriser lists the samples that pass, block by block, across many primitives and draws.
//! Shading waits until the list is full or something depends on it. Then [`hidden`] culls what
//! later opaque primitives cover, and [`pack`] fills the fragment kernels' registers with the rest.

mod hidden;
mod pack;
mod rasterise;
mod render_targets;
mod stream;

use std::ops::Range;

use quadrille_kernels::lower::Control;

use crate::command::Pass;
use crate::geometry::{Chunk, Item};
use rasterise::{Lists, TileRasteriser};
pub(crate) use render_targets::RenderTargets;
use render_targets::{Copies, TileBuffer};

/// The part of one chunk's bins that is for one tile.
#[derive(Clone)]
pub(crate) struct Bin {
    pub chunk: u32,
    pub items: Range<u32>,
}

/// Totals, for queries and statistics.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    /// Those that have not been added to their batch's queries yet.
    pub samples_passed: u64,
    pub fragments: u64,
    pub lanes: u64,
}

/// What all tiles read.
pub(crate) struct Scene<'a> {
    pub pass: &'a Pass,
    pub chunks: &'a [Chunk],
    pub render_targets: &'a RenderTargets<'a>,
    pub control: &'a Control,
}

/// The memory of one thread.
#[derive(Default)]
pub(crate) struct Worker {
    copies: Copies,
    lists: Lists,
    pub counts: Counts,
}

impl Worker {
    /// # Safety
    /// `index` is that of a tile of the framebuffer, and no other worker draws it meanwhile.
    pub unsafe fn draw(&mut self, scene: &Scene<'_>, index: usize, bins: &[Bin]) {
        let tile = scene.pass.framebuffer.tile(index);
        // SAFETY: as the caller promises.
        let tile_buffer = unsafe { TileBuffer::open(scene.render_targets, &mut self.copies, tile) };
        let mut rasteriser = TileRasteriser::new(scene, tile_buffer, &mut self.lists, &mut self.counts);
        for bin in bins.iter().take_while(|_| !scene.control.should_stop()) {
            let chunk = &scene.chunks[bin.chunk as usize];
            if let Some(clear) = chunk.clear {
                rasteriser.clear(&scene.pass.clears[clear]);
            }
            let mut items = &chunk.bins.items[bin.items.start as usize..bin.items.end as usize];
            for broad in chunk.bins.broad.iter().filter(|broad| broad.may_touch(tile)).map(|broad| broad.item)
            {
                let before;
                (before, items) = items.split_at(items.iter().take_while(|&&item| item < broad).count());
                add(&mut rasteriser, chunk, before);
                add(&mut rasteriser, chunk, &[broad]);
            }
            add(&mut rasteriser, chunk, items);
        }
        rasteriser.finish();
    }
}

fn add<'a>(rasteriser: &mut TileRasteriser<'a>, chunk: &'a Chunk, items: &[Item]) {
    for alike in items.chunk_by(|a, b| a.is_like(*b)) {
        rasteriser.select(chunk.batches[alike[0].segment()]);
        let records = alike.iter().map(|item| &chunk.records[item.record()]);
        if alike[0].is_large() {
            for record in records {
                chunk.large[crate::geometry::Large::named_by(record)]
                    .iter()
                    .for_each(|part| rasteriser.add_large(part, record.primitive_id));
            }
        } else {
            rasteriser.add(records);
        }
    }
}
