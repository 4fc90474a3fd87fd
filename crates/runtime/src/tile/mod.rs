//! The tile stage: one worker takes a tile's bins, in order, to pixels.
//!
//! The rasteriser lists the samples that pass, block by block, across many primitives and draws.
//! Shading waits until the list is full or something depends on it. Then [`hidden`] strikes out what
//! later opaque primitives cover, and [`pack`] fills the fragment kernels' registers with the rest.

mod canvas;
mod hidden;
mod pack;
mod paint;

use std::ops::Range;

use quadrille_codegen::shader::Control;

use crate::geometry::{Chunk, Item};
use crate::pass::Pass;
pub(crate) use canvas::Canvas;
use canvas::{Copies, Easel};
use paint::{Lists, Painter};

/// The part of one chunk's bins that is for one tile.
#[derive(Clone)]
pub(crate) struct Bin {
    pub chunk: u32,
    pub items: Range<u32>,
}

/// Totals, for queries and statistics.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    pub samples_passed: u64,
    pub fragments: u64,
    pub lanes: u64,
}

/// What all tiles read.
pub(crate) struct Scene<'a> {
    pub pass: &'a Pass,
    pub chunks: &'a [Chunk],
    pub canvas: &'a Canvas<'a>,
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
    /// `tile` is in the frame, and no other worker draws it meanwhile.
    pub unsafe fn draw(&mut self, scene: &Scene<'_>, tile: [usize; 2], bins: &[Bin]) {
        // SAFETY: as the caller promises.
        let easel = unsafe { Easel::open(scene.canvas, &mut self.copies, tile) };
        let mut painter = Painter::new(scene, easel, &mut self.lists, &mut self.counts);
        for bin in bins.iter().take_while(|_| !scene.control.should_stop()) {
            let chunk = &scene.chunks[bin.chunk as usize];
            if let Some(wipe) = chunk.wipe {
                painter.wipe(&scene.pass.wipes[wipe]);
            }
            let mut items = &chunk.bins.items[bin.items.start as usize..bin.items.end as usize];
            for &(broad, _) in chunk.bins.broad.iter().filter(|(_, tiles)| tiles.contains(tile)) {
                let before;
                (before, items) = items.split_at(items.iter().take_while(|&&item| item < broad).count());
                add(&mut painter, chunk, before);
                add(&mut painter, chunk, &[broad]);
            }
            add(&mut painter, chunk, items);
        }
        painter.finish();
    }
}

fn add<'a>(painter: &mut Painter<'a>, chunk: &'a Chunk, items: &[Item]) {
    for alike in items.chunk_by(|a, b| a.is_like(*b)) {
        painter.select(chunk.batches[alike[0].segment()]);
        let records = alike.iter().map(|item| &chunk.records[item.record()]);
        if alike[0].is_large() {
            for record in records {
                chunk.large[crate::geometry::Large::named_by(record)]
                    .iter()
                    .for_each(|part| painter.add_large(part, record.primitive_id));
            }
        } else {
            painter.add(records);
        }
    }
}
