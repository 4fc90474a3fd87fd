//! A submitted pass as a graph of jobs.
//!
//! A pass runs in waves of a bounded number of primitives, so that a draw of any size needs a fixed amount of
//! memory, and its records are still in the caches when they are drawn. A wave is geometry jobs, one job that
//! gathers their bins by tile, and tile jobs. A tile job waits for its wave's bins, for the same tiles in the
//! wave or pass before, and for the passes that draw what it samples. All else may overlap.

mod cost;
mod targets;
mod tiles;
mod wave;
mod workspace;

use std::sync::Arc;

use quadrille_kernels::lower::Control;

use super::jobs::{Job, JobId, Nanos, SCHEDULER, Task, Usage};
use crate::command::Pass;
use crate::geometry::Sources;
pub(crate) use cost::ChunkCost;
use targets::TargetGroup;
pub(super) use wave::{Cut, MIN_WAVE, Shaded};
use wave::{Predecessors, Wave};
pub(super) use workspace::Workspace;

/// A pass that can no longer change, and the nodes that stand for its progress.
pub(super) struct CommandBuffer {
    pub pass: Pass,
    workspace: Arc<Workspace>,
    control: Arc<Control>,
    targets: Arc<TargetGroup>,
    /// Earlier uses of its images have ended.
    ready: JobId,
    /// All its tile jobs exist.
    binned: JobId,
    /// Its last job.
    done: JobId,
}

impl CommandBuffer {
    /// Adds the jobs of a pass, whose first primitives may be `shaded` already. `previous` is the queue's
    /// last pass, and `fence` becomes a node that also waits for this one.
    pub fn submit(
        workspace: &Arc<Workspace>,
        pass: Pass,
        shaded: Shaded,
        previous: Option<&CommandBuffer>,
        fence: &mut JobId,
    ) -> Arc<CommandBuffer> {
        let (cut, control) = (Cut::first(&pass, workspace.client.threads, &shaded), workspace.token.begin());
        SCHEDULER.edit(|graph, hazards| {
            let [ready, binned, done] = [(); 3].map(|()| graph.reserve());
            let previous =
                previous.filter(|previous| previous.targets.try_join(&previous.pass, &pass, hazards));
            let targets = previous.map_or_else(|| TargetGroup::new(&pass, done), |pass| pass.targets.clone());
            for image in targets::images(&pass) {
                hazards.add(graph, image.id(), targets.usage, [ready, done]);
            }
            for image in pass.textures.values().filter(|image| !pass.framebuffer.draws_to(image)) {
                hazards.add(graph, image.id(), Usage::Read, [ready, done]);
            }
            let workspace = workspace.clone();
            let commands = Arc::new(CommandBuffer { pass, workspace, control, targets, ready, binned, done });
            let predecessors = Predecessors::new(previous.map(|pass| pass.binned).unwrap_or_default());
            Wave::schedule(graph, &commands, cut, shaded.chunks, predecessors);
            graph.depend(done, ready);
            graph.release(ready, None);
            graph.release(binned, None);
            graph.release(done, Some(commands.job(commands.clone(), 0, 0, 0)));
            *fence = graph.join([*fence, done]);
            commands
        })
    }

    /// Earlier passes and waves go first, which frees their memory soonest.
    fn job(&self, task: Arc<dyn Task>, part: usize, wave: u64, cost: Nanos) -> Job {
        Job { client: self.workspace.client, rank: [self.done.sequence(), wave], cost, task, part }
    }

    fn sources(&self) -> Sources<'_> {
        Sources { pass: &self.pass, control: &self.control }
    }

    /// Runs the body of a job, unless the pass has been stopped.
    fn guard(&self, body: impl FnOnce() + Send) {
        if !self.control.should_stop() {
            self.workspace.guard(self.pass.needs_large_stack, body);
        }
    }
}

impl Task for CommandBuffer {
    fn label(&self, _: usize) -> &'static str {
        "finish"
    }

    fn run(self: Arc<Self>, _: usize) {
        self.workspace.guard(false, || self.targets.leave(&self.pass));
        self.workspace.token.end(&self.control, self.workspace.loop_budget);
    }
}
