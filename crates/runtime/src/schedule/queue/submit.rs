//! Hands recorded work to the scheduler, and bounds how much of it there is.

use std::sync::Arc;

use super::Queue;
use crate::Fence;
use crate::command::Pass;
use crate::schedule::jobs::{JobId, SCHEDULER, ensure_large_stack, postpone_fork};
use crate::schedule::pass::CommandBuffer;

/// A pass is submitted once it holds this many bytes, and those in flight hold at most twice as many.
const PASS_BYTES: usize = 16 << 20;
/// A queue runs no further ahead than this many submissions.
const MAX_IN_FLIGHT: usize = 32;
const MAX_SPARE_PASSES: usize = 4;
/// Resources that the program has let go of live on in pending work. That work is therefore finished whenever
/// the device's memory has grown by this much, or by an eighth of its limit.
const MEMORY_GROWTH: u64 = 32 << 20;

pub(super) struct Submission {
    /// The node that ends once this and all earlier submissions have.
    pub fence: JobId,
    /// `None` for a transfer.
    pub commands: Option<Arc<CommandBuffer>>,
}

impl Submission {
    pub fn pass(&self) -> Option<&Pass> {
        self.commands.as_ref().map(|commands| &commands.pass)
    }
}

impl Queue {
    /// Submits what is recorded. It will run without any further call.
    pub fn flush(&mut self) {
        self.submit_pass(false);
    }

    /// Runs all that is recorded, and waits for it.
    pub fn finish(&mut self) {
        self.flush_and_wait();
        SCHEDULER.mark_frame();
    }

    /// Flushes, and returns a fence for all work so far.
    pub fn fence(&mut self) -> Fence {
        self.flush();
        self.last_fence()
    }

    pub(super) fn last_fence(&self) -> Fence {
        Fence { client: self.workspace.client, job: self.last }
    }

    pub(super) fn flush_and_wait(&mut self) {
        self.submit_pass(true);
        if !self.in_flight.is_empty() {
            self.wait(self.last);
        }
        self.memory_floor = self.device.memory_in_use();
    }

    /// With `waits`, the pass has ended when this returns.
    pub(super) fn submit_pass(&mut self, waits: bool) {
        self.primitives = 0;
        if self.pass.commands.is_empty() && self.shaded.chunks.is_empty() {
            self.pass.reset();
        } else {
            let (_fork, elapsed) = (postpone_fork(), self.workspace.stopwatch());
            self.compile_time += std::mem::take(&mut self.pass.compile_time);
            let pass = std::mem::replace(&mut self.pass, self.spare_passes.pop().unwrap_or_default());
            let previous = self.in_flight.back().and_then(|previous| previous.commands.as_deref());
            let shaded = std::mem::take(&mut self.shaded);
            let commands = CommandBuffer::submit(&self.workspace, pass, shaded, previous, &mut self.last);
            self.launch(Submission { fence: self.last, commands: Some(commands) }, waits);
            self.pass_time += elapsed();
        }
        let fence = self.last_fence();
        self.ending.drain(..).for_each(|query| _ = query.fence().set(fence));
    }

    /// Sees to it that jobs which were just added will run.
    pub(super) fn launch(&mut self, submission: Submission, waits: bool) {
        self.in_flight.push_back(submission);
        let passes = || self.in_flight.iter().filter_map(Submission::pass);
        if self.in_flight.len() > MAX_IN_FLIGHT
            || (self.in_flight.len() > 2 && passes().map(Pass::bytes_held).sum::<usize>() > 2 * PASS_BYTES)
            || waits
            || self.workspace.is_blocking
            || self.workspace.token.has_deadline()
        {
            self.wait(self.last);
        } else {
            SCHEDULER.flush(self.workspace.client, self.last);
            self.retire();
        }
    }

    /// Works on this queue's jobs until `job` has ended.
    pub(super) fn wait(&mut self, job: JobId) {
        let mut passes = self.in_flight.iter().filter_map(Submission::pass);
        let (client, needs_large_stack) = (self.workspace.client, passes.any(|pass| pass.needs_large_stack));
        self.workspace.token.watch(|| {
            // Otherwise each job would start a thread for its stack.
            let wait = || SCHEDULER.wait(client, job, None);
            ensure_large_stack(needs_large_stack, wait).unwrap_or_else(|_| wait());
        });
        self.retire();
    }

    /// Lets go of the submissions that have ended, and of what they kept alive.
    pub(super) fn retire(&mut self) {
        if self.in_flight.is_empty() {
            return;
        }
        let ended = SCHEDULER
            .inspect(|graph, _| self.in_flight.iter().take_while(|s| graph.is_done(s.fence)).count());
        for commands in self.in_flight.drain(..ended).filter_map(|ended| Arc::into_inner(ended.commands?)) {
            if self.spare_passes.len() < MAX_SPARE_PASSES {
                let mut pass = commands.pass;
                pass.reset();
                self.spare_passes.push(pass);
            }
        }
    }

    #[inline]
    pub(super) fn keep_to_budget(&mut self) {
        let in_use = self.device.memory_in_use();
        self.memory_floor = self.memory_floor.min(in_use);
        if in_use - self.memory_floor > MEMORY_GROWTH.min(self.device.options().memory_limit / 8) {
            self.flush_and_wait();
        } else if self.pass.bytes_held() > PASS_BYTES {
            self.flush();
        }
    }
}
