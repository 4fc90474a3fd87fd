//! Orders transfers among the passes: on the caller's thread, or later as jobs.

use std::sync::{Arc, Mutex};

use super::Queue;
use super::submit::Submission;
use crate::schedule::jobs::{
    ForkGuard, Graph, Hazards, Job, JobId, Nanos, SCHEDULER, Task, Usage, lock, postpone_fork,
};
use crate::schedule::pass::Workspace;
use crate::{BufferRange, Device, Error, Image};

/// Roughly how many texels a transfer moves in a nanosecond.
const TEXEL_RATE: usize = 4;

/// While it lives, no job touches the images in a way that conflicts with the caller's use of them.
#[must_use]
pub(crate) struct Access {
    end: JobId,
    _fork: ForkGuard,
}

impl Drop for Access {
    fn drop(&mut self) {
        SCHEDULER.edit(|graph, _| graph.release(self.end, None));
    }
}

impl Queue {
    /// Waits until the caller may read some images and write others. It must not use the queue meanwhile.
    pub(crate) fn access(&mut self, reads: &[&Image], writes: &[&Image]) -> Access {
        if self.conflicts(reads, writes) {
            self.submit_pass(true);
        }
        self.acquire(reads, writes)
    }

    /// Whether writing an image would have to wait for recorded or submitted work.
    pub(crate) fn is_busy(&self, image: &Image) -> bool {
        self.conflicts(&[], &[image])
            || SCHEDULER.inspect(|graph, hazards| hazards.is_in_use(graph, image.id()))
    }

    /// Runs `write` and returns true, unless work uses the image. It holds up every scheduling decision
    /// meanwhile, which for a brief transfer costs less than entering it among the jobs.
    pub(crate) fn if_idle(&self, image: &Image, write: impl FnOnce(&Device)) -> bool {
        let attempt = |graph: &Graph, hazards: &Hazards| {
            (!hazards.is_in_use(graph, image.id())).then(|| write(&self.device))
        };
        !self.conflicts(&[], &[image]) && SCHEDULER.inspect(attempt).is_some()
    }

    /// Hands the recorded work over if it uses an image, so that it lets go of it soon.
    pub fn end_pass_that_uses(&mut self, image: &Image) {
        if self.conflicts(&[], &[image]) {
            self.flush();
        }
    }

    /// Runs a transfer of so many texels as a job, after the work so far that it conflicts with.
    pub(crate) fn defer(
        &mut self,
        reads: &[&Image],
        writes: &[&Image],
        texels: usize,
        transfer: impl FnOnce(&Device) -> Result<(), Error> + Send + 'static,
    ) {
        if self.conflicts(reads, writes) {
            self.flush();
        }
        let order =
            |graph: &mut Graph, hazards: &mut Hazards, span| add_uses(graph, hazards, reads, writes, span);
        self.submit_job((texels / TEXEL_RATE) as Nanos, order, transfer);
        self.keep_to_budget();
    }

    /// Like [`Queue::defer`], for a transfer to a range that is known to lie in its buffer.
    pub(crate) fn defer_to_buffer(
        &mut self,
        reads: &[&Image],
        BufferRange { buffer, bytes }: &BufferRange,
        texels: usize,
        transfer: impl FnOnce(&Device, &mut [u8]) + Send + 'static,
    ) {
        if self.conflicts(reads, &[]) {
            self.flush();
        }
        self.finish_reading_if_pinned(buffer);
        let (client, pending, bytes) = (self.workspace.client, buffer.begin_transfer(), bytes.clone());
        let order = |graph: &mut Graph, hazards: &mut Hazards, span: [JobId; 2]| {
            add_uses(graph, hazards, reads, &[], span);
            hazards.add(graph, buffer.id(), Usage::Write, span);
            buffer.set_last_transfer(crate::Fence { client, job: span[1] });
        };
        self.submit_job((texels / TEXEL_RATE) as Nanos, order, move |device| {
            transfer(device, pending.own()?.part_mut(bytes));
            Ok(())
        });
    }

    /// Like [`Queue::access`], for submitted work only.
    pub(super) fn acquire(&mut self, reads: &[&Image], writes: &[&Image]) -> Access {
        let _fork = postpone_fork();
        let (start, end, is_free) = SCHEDULER.edit(|graph, hazards| {
            let [start, end] = [(); 2].map(|()| graph.reserve());
            add_uses(graph, hazards, reads, writes, [start, end]);
            graph.depend(end, start);
            graph.release(start, None);
            (start, end, graph.can_forget(start))
        });
        let access = Access { end, _fork };
        if !is_free {
            self.wait(start);
        }
        access
    }

    /// Submits one job. `order` is given the nodes that start and end it, to add what it waits for.
    pub(super) fn submit_job(
        &mut self,
        cost: Nanos,
        order: impl FnOnce(&mut Graph, &mut Hazards, [JobId; 2]),
        work: impl FnOnce(&Device) -> Result<(), Error> + Send + 'static,
    ) {
        let (_fork, client) = (postpone_fork(), self.workspace.client);
        let (device, workspace) = (self.device.clone(), self.workspace.clone());
        let task = Arc::new(Transfer { device, workspace, work: Mutex::new(Some(work)) });
        SCHEDULER.edit(|graph, hazards| {
            let done = graph.reserve();
            order(graph, hazards, [done; 2]);
            graph.release(done, Some(Job { client, rank: [done.sequence(), 0], cost, task, part: 0 }));
            self.last = graph.join([self.last, done]);
        });
        self.launch(Submission { fence: self.last, commands: None }, false);
    }

    /// Whether the pass that is being recorded must come first.
    fn conflicts(&self, reads: &[&Image], writes: &[&Image]) -> bool {
        reads.iter().chain(writes).any(|image| self.pass.framebuffer.draws_to(image))
            || writes.iter().any(|image| self.pass.textures.contains_key(&image.id()))
    }
}

fn add_uses(graph: &mut Graph, hazards: &mut Hazards, reads: &[&Image], writes: &[&Image], span: [JobId; 2]) {
    let uses = || {
        writes.iter().map(|image| (image, Usage::Write)).chain(reads.iter().map(|image| (image, Usage::Read)))
    };
    for (index, (image, usage)) in uses().enumerate() {
        if !uses().take(index.min(writes.len())).any(|(written, _)| written == image) {
            hazards.add(graph, image.id(), usage, span);
        }
    }
}

struct Transfer<F> {
    device: Device,
    workspace: Arc<Workspace>,
    work: Mutex<Option<F>>,
}

impl<F: FnOnce(&Device) -> Result<(), Error> + Send> Task for Transfer<F> {
    fn label(&self, _: usize) -> &'static str {
        "transfer"
    }

    fn run(self: Arc<Self>, _: usize) {
        let Some(work) = lock(&self.work).take() else { return };
        self.workspace.guard(false, || {
            if let Err(error) = work(&self.device) {
                self.workspace.token.report(error.into());
            }
        });
    }
}
