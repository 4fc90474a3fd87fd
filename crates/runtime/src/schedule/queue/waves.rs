//! Runs a pass in waves: geometry for a bounded number of primitives, then their tiles.
//!
//! A wave's records are thus still in the caches when they are drawn, and a draw of any size needs
//! no more memory than one wave.

use std::sync::{Mutex, PoisonError, RwLockReadGuard, RwLockWriteGuard};
use std::time::Instant;

use quadrille_kernels::lower::Control;
use smallvec::SmallVec;

use super::Statistics;
use crate::command::Pass;
use crate::geometry::{self, Chunk, Job, Planner, Slice, Sources};
use crate::resource::image::Texels;
use crate::schedule::pool::lock;
use crate::tile::{self, Bin, RenderTargets, Scene};
use crate::transfer::refresh_borders;
use crate::{Device, Image};

const PRIMITIVES_FOR_EACH_THREAD: usize = 32 << 10;
/// Hidden surfaces are removed within a wave, so even one thread gains from a longer one.
const MIN_PRIMITIVES: usize = 64 << 10;
const MAX_PRIMITIVES: usize = 256 << 10;
const MAX_CHUNKS: usize = 512;
/// A chunk that is used for few primitives gives back the memory that it has for more than this.
const SMALL_CHUNK: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Work<'a> {
    pub device: &'a Device,
    pub pass: &'a Pass,
    pub control: &'a Control,
}

/// Each worker's memory is made when it first works, and kept apart from the others' cache lines.
#[derive(Default)]
#[repr(align(128))]
struct Worker {
    geometry: Option<geometry::Worker>,
    tile: tile::Worker,
}

#[derive(Default)]
pub(super) struct Waves {
    workers: Vec<Mutex<Worker>>,
    jobs: Vec<Job>,
    slices: Vec<Slice>,
    /// The first `filled` wait for the tile stage, and have `primitives` in all.
    chunks: Vec<Chunk>,
    filled: usize,
    primitives: usize,
    /// For each tile; empty between waves.
    bins: Vec<Vec<Bin>>,
    /// The tiles whose bins are not empty.
    busy: Vec<u32>,
    pub samples_passed: u64,
    pub statistics: Statistics,
}

impl Waves {
    pub fn new(threads: usize) -> Waves {
        Waves { workers: (0..threads).map(|_| Mutex::default()).collect(), ..Waves::default() }
    }

    pub fn has_chunks(&self) -> bool {
        self.filled > 0
    }

    pub fn abandon(&mut self) {
        (self.filled, self.primitives) = (0, 0);
    }

    /// Turns all of the pass's commands into chunks, drawing those of each wave that fills up.
    pub fn run_geometry(&mut self, work: &Work<'_>) {
        let commands = &work.pass.commands;
        let most_primitives =
            (PRIMITIVES_FOR_EACH_THREAD * self.workers.len()).clamp(MIN_PRIMITIVES, MAX_PRIMITIVES);
        let mut planner = Planner::new(commands, 0, self.workers.len());
        while !work.control.should_stop() {
            self.jobs.clear();
            self.slices.clear();
            let mut is_full = false;
            while !is_full && let Some(job) = planner.next(commands, &mut self.slices) {
                self.primitives += job.primitives;
                self.statistics.primitives += job.primitives as u64;
                self.jobs.push(job);
                is_full = self.primitives >= most_primitives || self.filled + self.jobs.len() >= MAX_CHUNKS;
            }
            self.run_jobs(work);
            if !is_full {
                break;
            }
            self.run_tiles(work);
        }
    }

    fn run_jobs(&mut self, work: &Work<'_>) {
        let (start, end) = (Instant::now(), self.filled + self.jobs.len());
        if self.chunks.len() < end {
            self.chunks.resize_with(end, Chunk::default);
        }
        with_sources(work, |sources| {
            let jobs = self.jobs.iter().zip(&mut self.chunks[self.filled..end]);
            work.device.pool().for_each(jobs, |worker, (job, chunk)| {
                if job.primitives < SMALL_CHUNK && chunk.records.capacity() > 4 * SMALL_CHUNK {
                    *chunk = Chunk::default();
                }
                let mut worker = lock(&self.workers[worker]);
                worker.geometry.get_or_insert_default().run(
                    sources,
                    job,
                    &self.slices[job.slices.clone()],
                    chunk,
                );
            });
        });
        self.filled = end;
        self.statistics.geometry_time += start.elapsed();
    }

    /// See [`geometry::Worker::capture`].
    pub fn capture(
        &mut self,
        work: &Work<'_>,
        words: &[Vec<(usize, bool)>],
        primitives: usize,
        outputs: &mut [Vec<u32>],
    ) {
        let mut worker = lock(&self.workers[0]);
        with_sources(work, |sources| {
            worker.geometry.get_or_insert_default().capture(sources, words, primitives, outputs)
        });
    }

    /// Draws the chunks that wait.
    pub fn run_tiles(&mut self, work: &Work<'_>) {
        let (start, Work { device, pass, control }) = (Instant::now(), *work);
        let [across, down] = pass.framebuffer.tiles();
        self.sort_bins(across * down);
        let mut images = Images::lock(pass);
        let render_targets = RenderTargets::new(
            &pass.framebuffer,
            images.targets.iter_mut().map(|(image, texels)| (image.id(), &mut **texels)),
        );
        let scene = Scene { pass, chunks: &self.chunks, render_targets: &render_targets, control };
        device.pool().for_each(self.busy.iter().map(|&tile| tile as usize), |worker, tile| {
            // SAFETY: `busy` lists tiles of the framebuffer, each once.
            unsafe {
                lock(&self.workers[worker]).tile.draw(
                    &scene,
                    [tile % across, tile / across],
                    &self.bins[tile],
                )
            }
        });
        images.refresh_borders(pass);
        self.abandon();
        self.collect_counts();
        self.statistics.tile_time += start.elapsed();
    }

    /// Gathers each tile's bins from the chunks.
    fn sort_bins(&mut self, tiles: usize) {
        self.busy.drain(..).for_each(|tile| self.bins[tile as usize].clear());
        if self.bins.len() < tiles {
            self.bins.resize_with(tiles, Vec::new);
        }
        for (chunk, index) in self.chunks[..self.filled].iter().zip(0..) {
            for (tile, items) in &chunk.bins.tiles {
                let bins = &mut self.bins[*tile as usize];
                if bins.is_empty() {
                    self.busy.push(*tile);
                }
                bins.push(Bin { chunk: index, items: items.clone() });
            }
        }
        // The fullest go first, so that the workers end together.
        let items = |tile: u32| self.bins[tile as usize].iter().map(|bin| bin.items.len()).sum::<usize>();
        self.busy.sort_by_cached_key(|&tile| ((items(tile) / 32).leading_zeros(), tile));
    }

    fn collect_counts(&mut self) {
        for worker in &mut self.workers {
            let worker = worker.get_mut().unwrap_or_else(PoisonError::into_inner);
            let counts = std::mem::take(&mut worker.tile.counts);
            self.samples_passed += counts.samples_passed;
            self.statistics.fragments += counts.fragments;
            self.statistics.fragment_lanes += counts.lanes;
            self.statistics.vertices +=
                worker.geometry.as_mut().map_or(0, |geometry| std::mem::take(&mut geometry.vertices));
        }
    }
}

/// Locks what the geometry stage reads.
fn with_sources(work: &Work<'_>, stage: impl FnOnce(&Sources<'_>)) {
    let pass = work.pass;
    let mut order: SmallVec<[usize; 8]> = (0..pass.buffers.len()).collect();
    order.sort_unstable_by_key(|&index| pass.buffers[index].id());
    let locked: SmallVec<[_; 8]> = order.iter().map(|&index| pass.buffers[index].read()).collect();
    let mut buffers: SmallVec<[&[u8]; 8]> = SmallVec::from_elem(&[][..], order.len());
    order.iter().zip(&locked).for_each(|(&index, memory)| buffers[index] = memory);
    let _images = pass.samples_in_vertex_stage.then(|| Images::lock(pass));
    stage(&Sources { pass, buffers: &buffers, control: work.control });
}

/// The locks on a pass's images.
#[derive(Default)]
struct Images<'a> {
    textures: SmallVec<[RwLockReadGuard<'a, Texels>; 8]>,
    targets: SmallVec<[(&'a Image, RwLockWriteGuard<'a, Texels>); 4]>,
}

impl<'a> Images<'a> {
    fn lock(pass: &'a Pass) -> Images<'a> {
        let targets = pass.framebuffer.attachments().map(|(_, attachment)| &attachment.image);
        let mut all: SmallVec<[&Image; 12]> = targets.chain(pass.textures.values()).collect();
        all.sort_unstable_by_key(|image| image.id());
        all.dedup();
        let mut images = Images::default();
        for image in all {
            if pass.framebuffer.draws_to(image) {
                images.targets.push((image, image.write()))
            } else {
                images.textures.push(image.read())
            }
        }
        images
    }

    fn refresh_borders(&mut self, pass: &Pass) {
        for (image, texels) in &mut self.targets {
            let Texels::Rows(rows) = &mut **texels else { continue };
            for (_, attachment) in
                pass.framebuffer.attachments().filter(|(_, attachment)| attachment.image == **image)
            {
                refresh_borders(
                    image.desc(),
                    &rows.layout,
                    &mut rows.memory,
                    attachment.level,
                    attachment.layer,
                );
            }
        }
    }
}
