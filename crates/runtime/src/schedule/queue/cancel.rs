//! Ending a queue's work early.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use quadrille_kernels::lower::Control;

use crate::schedule::pool::lock;

/// A shared handle that stops a queue's work, from any thread.
#[derive(Clone, Default)]
pub struct CancelToken(Arc<Shared>);

#[derive(Default)]
struct Shared {
    control: Control,
    deadline: Mutex<Option<Instant>>,
}

impl CancelToken {
    /// Ends the work that is running, or else the next, with [`crate::Fault::Cancelled`].
    pub fn cancel(&self) {
        self.0.control.cancel();
    }

    /// Work that starts from now on, and is not done by `deadline`, ends with [`crate::Fault::Deadline`].
    pub fn set_deadline(&self, deadline: Option<Instant>) {
        *lock(&self.0.deadline) = deadline;
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        *lock(&self.0.deadline)
    }

    pub(super) fn control(&self) -> &Control {
        &self.0.control
    }
}
