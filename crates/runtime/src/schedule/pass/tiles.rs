//! Gathers a wave's bins by tile, and draws the tiles.

use std::ops::Range;
use std::sync::Arc;

use super::CommandBuffer;
use crate::geometry::Chunk;
use crate::resource::grow::{self, Grow};
use crate::schedule::jobs::{JobId, Nanos, SCHEDULER, Task, lock};
use crate::tile::{Bin, Scene};

/// Tiles share a job until it has about this cost,
const MIN_JOB_COST: Nanos = 3_000;
/// or this fraction of each thread's share of the cost that is left. The last jobs are thus the shortest.
const JOBS_FOR_EACH_THREAD: u64 = 16;

struct Tile {
    index: u32,
    bins: Range<usize>,
    cost: Nanos,
}

/// Its parts are runs of tiles.
pub(super) struct Tiles {
    commands: Arc<CommandBuffer>,
    chunks: Vec<Chunk>,
    bins: Vec<Bin>,
    /// Each once, the costliest first, so that the threads end together.
    tiles: Vec<Tile>,
    /// Each job's tiles, and their cost.
    jobs: Vec<(Range<usize>, Nanos)>,
}

impl Tiles {
    /// Adds the tile jobs of a wave, and makes `drawn` wait for them.
    pub fn schedule(commands: &Arc<CommandBuffer>, chunks: Vec<Chunk>, wave: u64, drawn: JobId) {
        let (mut tiles, bins) = commands.workspace.with_tile_table(|table| gather(&chunks, table));
        tiles.sort_unstable_by_key(|tile| (tile.cost.leading_zeros(), tile.index));
        let jobs = group(&tiles, commands.workspace.client.threads);
        let task = Arc::new(Tiles { commands: commands.clone(), chunks, bins, tiles, jobs });
        let mut last_jobs = lock(&commands.targets.last_jobs);
        let new_tiles = task.tiles.len().saturating_sub(last_jobs.len());
        last_jobs
            .try_reserve(new_tiles)
            .unwrap_or_else(|_| grow::give_up(new_tiles * size_of::<(u32, JobId)>()));
        SCHEDULER.edit(|graph, _| {
            for (part, (tiles, cost)) in task.jobs.iter().enumerate() {
                let (id, mut latest) = (graph.reserve(), commands.ready);
                graph.depend(id, latest);
                for tile in &task.tiles[tiles.clone()] {
                    if let Some(earlier) = last_jobs.insert(tile.index, id).filter(|&job| job != latest) {
                        graph.depend(id, earlier);
                        latest = earlier;
                    }
                }
                graph.release(id, Some(commands.job(task.clone(), part, wave, *cost)));
                graph.depend(drawn, id);
            }
        });
    }

    fn draw(&self, tiles: &[Tile]) {
        let CommandBuffer { pass, targets, control, workspace, .. } = &*self.commands;
        // SAFETY: every tile job waits for `ready`.
        let render_targets = unsafe { targets.render_targets(pass) };
        let scene = Scene { pass, chunks: &self.chunks, render_targets, control };
        workspace.with_tile_worker(|worker| {
            for tile in tiles {
                // SAFETY: bins name only tiles of the framebuffer. A wave lists each once, and this job waited
                // for the last one that had it.
                unsafe { worker.draw(&scene, tile.index as usize, &self.bins[tile.bins.clone()]) }
            }
        });
    }
}

impl Task for Tiles {
    fn label(&self, _: usize) -> &'static str {
        "tiles"
    }

    fn run(self: Arc<Self>, part: usize) {
        self.commands.guard(|| self.draw(&self.tiles[self.jobs[part].0.clone()]));
    }
}

impl Drop for Tiles {
    fn drop(&mut self) {
        self.commands.workspace.recycle(self.chunks.drain(..));
    }
}

/// A counting sort of the chunks' bins. `table` is zeros before and after; meanwhile it has each tile's
/// place in the list, from 1.
fn gather(chunks: &[Chunk], table: &mut Vec<u32>) -> (Vec<Tile>, Vec<Bin>) {
    let mut tiles = Vec::<Tile>::new();
    tiles.make_room(chunks.first().map_or(0, |chunk| chunk.bins.tiles.len()));
    for chunk in chunks {
        for &(index, ref items) in &chunk.bins.tiles {
            if table.len() <= index as usize {
                table.set_length((index as usize + 1).next_power_of_two(), 0);
            }
            let place = &mut table[index as usize];
            if *place == 0 {
                tiles.add(Tile { index, bins: 0..0, cost: 0 });
                *place = tiles.len() as u32;
            }
            let tile = &mut tiles[*place as usize - 1];
            tile.bins.end += 1;
            tile.cost += chunk.cost.of_bin(items.len());
        }
    }
    let mut total = 0;
    for tile in &mut tiles {
        total += std::mem::replace(&mut tile.bins, total..total).end;
    }
    let mut bins = grow::filled(Bin { chunk: 0, items: 0..0 }, total);
    for (chunk, number) in chunks.iter().zip(0..) {
        for (index, items) in &chunk.bins.tiles {
            let filled = &mut tiles[table[*index as usize] as usize - 1].bins;
            bins[filled.end] = Bin { chunk: number, items: items.clone() };
            filled.end += 1;
        }
    }
    tiles.iter().for_each(|tile| table[tile.index as usize] = 0);
    (tiles, bins)
}

fn group(tiles: &[Tile], threads: usize) -> Vec<(Range<usize>, Nanos)> {
    let mut left: Nanos = tiles.iter().map(|tile| tile.cost).sum();
    let mut jobs = Vec::<(Range<usize>, Nanos)>::new();
    for (i, tile) in tiles.iter().enumerate() {
        let enough = (left / (JOBS_FOR_EACH_THREAD * threads as u64)).max(MIN_JOB_COST);
        match jobs.last_mut() {
            Some((run, cost)) if *cost + tile.cost <= enough => (run.end, *cost) = (i + 1, *cost + tile.cost),
            _ => jobs.push((i..i + 1, tile.cost)),
        }
        left -= tile.cost;
    }
    jobs
}
