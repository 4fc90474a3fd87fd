//! Points in a queue's work that any thread can wait for.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::jobs::{Client, JobId, SCHEDULER};

/// A thread that polls one fence again this soon has nothing else to do.
const BUSY_POLLING: Duration = Duration::from_micros(50);

/// Signalled once all that its queue had recorded before it has run.
#[derive(Clone, Copy, Debug)]
pub struct Fence {
    pub(super) client: Client,
    pub(super) job: JobId,
}

impl Fence {
    pub fn is_signalled(&self) -> bool {
        SCHEDULER.inspect(|graph, _| graph.is_done(self.job))
    }

    /// Like [`Fence::is_signalled`], but a thread that asks in a tight loop is put to work for a moment.
    pub fn poll(&self) -> bool {
        thread_local!(static LAST: Cell<Option<(JobId, Instant)>> = const { Cell::new(None) });
        let is_idle = LAST.get().is_some_and(|(job, time)| job == self.job && time.elapsed() < BUSY_POLLING);
        let signalled =
            if is_idle { self.wait(Some(Instant::now() + BUSY_POLLING)) } else { self.is_signalled() };
        LAST.set((!signalled).then(|| (self.job, Instant::now())));
        signalled
    }

    /// Helps with the queue's work, and returns whether the fence was signalled by `deadline`.
    pub fn wait(&self, deadline: Option<Instant>) -> bool {
        SCHEDULER.wait(self.client, self.job, deadline)
    }
}
