//! Records work, submits it, and waits for it when a result is needed.

mod buffers;
mod capture;
mod early;
mod feedback;
mod patches;
mod queries;
mod stores;
mod submit;
mod transfers;

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

use quadrille_jit::FloatMode;

use super::jobs::JobId;
use super::pass::{MIN_WAVE, Shaded, Workspace};
use super::query::Queries;
use crate::command::{Command, Framebuffer, Pass, RecordedDraw};
use crate::resource::grow::{self, Grow};
use crate::{CancelToken, Clear, Counter, Device, Draw, Error, Fault, Indices, Query, Targets};
use submit::Submission;

/// Totals of the work that a queue has run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub draws: u64,
    /// Vertex shader invocations.
    pub vertices: u64,
    /// Before clipping and culling.
    pub primitives: u64,
    /// Pixels that the fragment shader ran for, without helper lanes.
    pub fragments: u64,
    /// Lanes that the fragment shader ran with: `fragments` over this is the occupancy.
    pub fragment_lanes: u64,
    pub compile_time: Duration,
    /// The stages overlap, so these two share out the time that a blocking queue spent on passes.
    pub geometry_time: Duration,
    pub tile_time: Duration,
}

pub struct Queue {
    device: Device,
    workspace: Arc<Workspace>,

    /// The pass that is being recorded, and those of its primitives that are already shaded.
    pass: Pass,
    shaded: Shaded,
    /// All of its primitives.
    primitives: u64,
    queries: Queries,
    /// Queries that have ended, but whose last draws are still in `pass`.
    ending: Vec<Query>,

    /// Oldest first.
    in_flight: VecDeque<Submission>,
    /// The node that ends once all submitted work has.
    last: JobId,
    spare_passes: Vec<Pass>,
    /// The least memory that the device has had in use since this queue last held nothing.
    memory_floor: u64,

    draws: u64,
    compile_time: Duration,
    pass_time: Duration,
}

impl Queue {
    /// A queue whose work overlaps its caller's. A fault comes to light at some later call.
    pub fn new(device: &Device) -> Queue {
        Queue::with_mode(device, false)
    }

    /// A queue that waits for all that it submits, so that the same call meets a fault in every run.
    pub fn blocking(device: &Device) -> Queue {
        Queue::with_mode(device, true)
    }

    fn with_mode(device: &Device, is_blocking: bool) -> Queue {
        Queue {
            device: device.clone(),
            workspace: Arc::new(Workspace::new(device, is_blocking)),
            pass: Pass::default(),
            shaded: Shaded::default(),
            primitives: 0,
            queries: Queries::default(),
            ending: Vec::new(),
            in_flight: VecDeque::new(),
            last: JobId::default(),
            spare_passes: Vec::new(),
            memory_floor: device.memory_in_use(),
            draws: 0,
            compile_time: Duration::ZERO,
            pass_time: Duration::ZERO,
        }
    }

    pub fn device(&self) -> &Device {
        &self.device
    }

    pub fn draw(&mut self, draw: &Draw<'_>) -> Result<(), Error> {
        let then = |queue: &mut Queue, _: &Draw<'_>| {
            // A wave ends here in any case, so the workers may as well draw it while the next is recorded.
            if queue.primitives >= MIN_WAVE as u64 && !queue.workspace.is_blocking {
                queue.flush();
            }
            Ok(())
        };
        self.with_stores(draw, |queue| queue.record(draw, then))
    }

    pub fn clear(&mut self, targets: &Targets, clear: &Clear) -> Result<(), Error> {
        self.order_clear(targets, clear)?;
        self.pass.record_clear(clear);
        self.keep_to_budget();
        Ok(())
    }

    /// The first fault since the last call.
    #[inline]
    pub fn take_fault(&mut self) -> Option<Fault> {
        if !self.workspace.token.may_have_fault() {
            return None;
        }
        // One cancellation may have ended several passes, and is reported once.
        self.wait(self.last);
        self.workspace.token.take_fault()
    }

    /// Whether the deadline has passed, so that a call which makes many draws can leave out the rest.
    #[inline]
    pub fn is_overdue(&self) -> bool {
        self.workspace.token.is_overdue()
    }

    /// The least and the greatest index, restarts aside; `None` if there is none.
    pub fn index_range(&self, indices: &Indices<'_>) -> Result<Option<RangeInclusive<u32>>, Error> {
        indices.range()
    }

    pub fn cancel_token(&self) -> &CancelToken {
        &self.workspace.token
    }

    /// Makes a call, which fails if the system refuses it working memory. Any other caller meets that as an
    /// unwinding, which [`crate::exhaustion`] explains, and must then [`Queue::abandon`].
    pub fn attempt<T>(&mut self, call: impl FnOnce(&mut Queue) -> Result<T, Error>) -> Result<T, Error> {
        grow::catch(|| Ok(call(self))).inspect_err(|_| self.abandon())?
    }

    /// Forgets what is recorded and not yet submitted. A call that panicked may have left it half done.
    pub fn abandon(&mut self) {
        (self.pass, self.shaded) = Default::default();
    }

    /// The totals of the submitted work since the last call.
    pub fn take_statistics(&mut self) -> Statistics {
        self.wait(self.last);
        let totals = self.workspace.take_statistics();
        let (time, all_jobs) = (std::mem::take(&mut self.pass_time), totals.geometry_time + totals.tile_time);
        let geometry_time = time.mul_f64(totals.geometry_time.div_duration_f64(all_jobs).min(1.0)).min(time);
        Statistics {
            draws: std::mem::take(&mut self.draws),
            compile_time: std::mem::take(&mut self.compile_time)
                + std::mem::take(&mut self.pass.compile_time),
            geometry_time,
            tile_time: time - geometry_time,
            ..totals
        }
    }

    /// Calls `then` when the draw has become the last command, unless it has no primitive. Patches are recorded in
    /// parts, and it is called with each.
    fn record(
        &mut self,
        draw: &Draw<'_>,
        mut then: impl FnMut(&mut Queue, &Draw<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if let Some(layout) = draw.program.linked().tessellation() {
            return self.record_patches(draw, layout, &mut then);
        }
        if let Some(recorded) = self.snapshot(draw)? {
            self.draws += 1;
            self.push(draw, recorded);
            then(self, draw)?;
        }
        self.keep_to_budget();
        Ok(())
    }

    fn snapshot(&mut self, draw: &Draw<'_>) -> Result<Option<RecordedDraw>, Error> {
        let _mode = FloatMode::enter();
        let copies = self.order_draw(draw)?;
        let draw = &Draw { textures: copies.as_deref().unwrap_or(draw.textures), ..*draw };
        self.pass.snapshot(&self.device, draw, &self.queries)
    }

    fn push(&mut self, draw: &Draw<'_>, recorded: RecordedDraw) {
        let primitives = u64::from(recorded.primitives) * u64::from(recorded.instances);
        self.primitives = self.primitives.saturating_add(primitives);
        if draw.program.linked().geometry().is_none() {
            self.queries.add(Counter::PrimitivesGenerated(0), primitives);
        }
        self.pass.commands.add(Command::Draw(recorded));
    }

    fn select_targets(&mut self, targets: &Targets) -> Result<(), Error> {
        if self.pass.framebuffer.targets != *targets {
            let framebuffer = Framebuffer::new(targets)?;
            self.flush();
            framebuffer.attachments().for_each(|(_, target)| self.prepare(&target.image));
            self.pass.framebuffer = framebuffer;
        }
        Ok(())
    }
}

impl Drop for Queue {
    /// Other queues may share the targets, and no job may outlive the device.
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.abandon();
            self.workspace.token.stop(&Fault::Cancelled);
        }
        self.flush_and_wait();
    }
}
