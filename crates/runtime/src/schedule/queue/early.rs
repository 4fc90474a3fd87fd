//! Runs geometry before its pass is submitted, so that the buffers that it reads are free to change.

use quadrille_jit::FloatMode;
use smallvec::SmallVec;

use super::Queue;
use crate::geometry::{Chunk, Sources};
use crate::resource::grow;
use crate::schedule::jobs::{Pool, ensure_large_stack};
use crate::schedule::pass::{Cut, Workspace};
use crate::{Fault, Image};

/// Fewer primitives than this are not worth waking workers for.
const SHARED_FROM: usize = 4096;

impl Queue {
    /// Shades the recorded draws, and leaves their tiles waiting. A pass that would fill a wave is submitted.
    pub(super) fn shade_recorded_draws(&mut self) {
        let Cut { jobs, slices, rest: None } = Cut::early(&self.pass, &self.shaded) else {
            return self.flush();
        };
        let primitives = jobs.iter().map(|job| job.primitives).sum();
        let mut chunks = std::mem::take(&mut self.shaded.chunks);
        let first = chunks.len();
        chunks.resize_with(first + jobs.len(), Chunk::default);
        let ran = self.run_geometry(|pool, workspace, sources| {
            share(pool, primitives, jobs.iter().zip(&mut chunks[first..]), |(job, chunk)| {
                *chunk = workspace.shade(sources, job, &slices);
            });
        });
        if ran {
            self.shaded.chunks = chunks;
            self.shaded.primitives += primitives;
            self.pass.forget_commands();
        }
    }

    /// Runs `stage` on the pass that is being recorded. After a fault, the pass is dropped and this is false.
    pub(super) fn run_geometry(
        &mut self,
        stage: impl FnOnce(&Pool, &Workspace, &Sources<'_>) + Send,
    ) -> bool {
        let (_mode, elapsed) = (FloatMode::enter(), self.workspace.stopwatch());
        let textures = self.pass.samples_in_vertex_stage.then(|| {
            let textures: SmallVec<[Image; 8]> = self.pass.textures.values().cloned().collect();
            self.acquire(&textures.iter().collect::<SmallVec<[_; 8]>>(), &[])
        });
        let (workspace, pass, pool) = (&*self.workspace, &self.pass, self.device.pool());
        let (token, control) = (&workspace.token, workspace.token.begin());
        let run = || stage(pool, workspace, &Sources { pass, control: &control });
        if let Err(error) = token.watch(|| grow::catch(|| ensure_large_stack(pass.needs_large_stack, run))) {
            token.stop(&Fault::Failed(error));
        }
        drop(textures);
        let ran = token.end(&control, workspace.loop_budget);
        if !ran {
            self.abandon();
        }
        self.pass_time += elapsed();
        ran
    }
}

/// Works through `jobs`, on all cores if they come to many primitives.
pub(super) fn share<I: Iterator + Send>(
    pool: &Pool,
    primitives: usize,
    jobs: I,
    work: impl Fn(I::Item) + Sync,
) {
    if primitives < SHARED_FROM { jobs.for_each(work) } else { pool.for_each(jobs, work) }
}
