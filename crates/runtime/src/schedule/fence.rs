//! Points in a queue's work that any thread can wait for.

use std::time::Instant;

use super::jobs::{Client, JobId, SCHEDULER};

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

    /// Helps with the queue's work, and returns whether the fence was signalled by `deadline`.
    pub fn wait(&self, deadline: Option<Instant>) -> bool {
        SCHEDULER.wait(self.client, self.job, deadline)
    }
}
