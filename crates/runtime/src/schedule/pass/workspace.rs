//! What all of a queue's jobs share: working memory, totals, and the way to report a fault.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use super::cost::ChunkCost;
use crate::geometry::{self, Chunk, Slice, Sources};
use crate::schedule::jobs::{Client, ensure_large_stack, lock, worker_index};
use crate::{CancelToken, Device, Error, Fault, Statistics, compute, exhaustion, tile};

/// Chunks for no more primitives than this are kept apart, so that many small draws hold little memory.
const SMALL_CHUNK: usize = 256;

/// The memory of one thread, made when it first works and kept apart from the others' cache lines.
#[derive(Default)]
#[repr(align(128))]
struct Worker {
    geometry: Option<geometry::Worker>,
    tile: tile::Worker,
    compute: compute::Worker,
    tile_table: Vec<u32>,
    primitives: u64,
    geometry_time: Duration,
    tile_time: Duration,
}

pub(crate) struct Workspace {
    pub client: Client,
    pub token: CancelToken,
    pub loop_budget: u32,
    /// Whether the queue waits for all that it submits. Only then do its stages have times.
    pub is_blocking: bool,
    /// By worker index.
    workers: Box<[Mutex<Worker>]>,
    /// Small ones, and large ones.
    spare_chunks: Mutex<[Vec<Chunk>; 2]>,
}

impl Workspace {
    pub fn new(device: &Device, is_blocking: bool) -> Workspace {
        Workspace {
            client: Client::new(device.threads()),
            token: CancelToken::new(device.options().timeout),
            is_blocking,
            loop_budget: device.options().loop_budget,
            workers: (0..device.threads()).map(|_| Mutex::default()).collect(),
            spare_chunks: Mutex::default(),
        }
    }

    /// Runs the body of a job on a stack that suits it. If it cannot run, or panics, all work is stopped.
    pub fn guard(&self, needs_large_stack: bool, body: impl FnOnce() + Send) {
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| ensure_large_stack(needs_large_stack, body)));
        let panicked = Error::Invalid("an internal error, which is a fault in Quadrille");
        if let Err(error) = outcome.unwrap_or_else(|payload| Err(exhaustion(payload).unwrap_or(panicked))) {
            let fault = Fault::Failed(error);
            self.token.stop(&fault);
            self.token.report(fault);
        }
    }

    /// Runs a geometry job, whose slices are among `slices`.
    pub fn shade(&self, sources: &Sources<'_>, job: &geometry::Job, slices: &[Slice]) -> Chunk {
        let spare = lock(&self.spare_chunks)[usize::from(job.primitives > SMALL_CHUNK)].pop();
        let mut chunk = spare.unwrap_or_default();
        self.with_geometry_worker(job.primitives, |worker| {
            worker.run(sources, job, &slices[job.slices.clone()], &mut chunk, |_, _, _| ());
        });
        chunk.cost = ChunkCost::new(sources.pass, &chunk);
        chunk
    }

    pub fn recycle(&self, chunks: impl Iterator<Item = Chunk>) {
        let mut spare = lock(&self.spare_chunks);
        for chunk in chunks {
            spare[usize::from(chunk.primitives > SMALL_CHUNK)].push(chunk);
        }
    }

    /// `primitives` is for the statistics.
    pub fn with_geometry_worker<T>(
        &self,
        primitives: usize,
        work: impl FnOnce(&mut geometry::Worker) -> T,
    ) -> T {
        let (mut worker, elapsed) = (self.worker(), self.stopwatch());
        let result = work(worker.geometry.get_or_insert_default());
        worker.primitives += primitives as u64;
        worker.geometry_time += elapsed();
        result
    }

    pub fn with_tile_worker(&self, work: impl FnOnce(&mut tile::Worker)) {
        let (mut worker, elapsed) = (self.worker(), self.stopwatch());
        work(&mut worker.tile);
        worker.tile_time += elapsed();
    }

    pub fn with_compute_worker(&self, work: impl FnOnce(&mut compute::Worker)) {
        work(&mut self.worker().compute);
    }

    pub fn with_tile_table<T>(&self, work: impl FnOnce(&mut Vec<u32>) -> T) -> T {
        work(&mut self.worker().tile_table)
    }

    /// The totals of the jobs that have ended since the last call. Times are summed over the threads.
    pub fn take_statistics(&self) -> Statistics {
        let mut totals = Statistics::default();
        for worker in &self.workers {
            let Worker { geometry, tile, primitives, geometry_time, tile_time, .. } = &mut *lock(worker);
            let counts = std::mem::take(&mut tile.counts);
            totals.fragments += counts.fragments;
            totals.fragment_lanes += counts.lanes;
            totals.vertices += geometry.as_mut().map_or(0, |geometry| std::mem::take(&mut geometry.vertices));
            totals.primitives += std::mem::take(primitives);
            totals.geometry_time += std::mem::take(geometry_time);
            totals.tile_time += std::mem::take(tile_time);
        }
        totals
    }

    /// A function that gives the time since this call, for the statistics.
    pub fn stopwatch(&self) -> impl Fn() -> Duration + use<> {
        let start = self.is_blocking.then(Instant::now);
        move || start.map_or(Duration::ZERO, |start| start.elapsed())
    }

    fn worker(&self) -> MutexGuard<'_, Worker> {
        let slot = &self.workers[worker_index() % self.workers.len()];
        slot.lock().unwrap_or_else(|poisoned| {
            // A job that panicked left it half way.
            let mut worker = poisoned.into_inner();
            *worker = Worker::default();
            slot.clear_poison();
            worker
        })
    }
}
