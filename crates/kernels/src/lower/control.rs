//! Stopping the loops of running shaders.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Shared by the kernels of a draw. Once it has a fault, every counted loop ends at its next iteration, and
/// what the kernels write is of no use.
#[derive(Debug, Default)]
#[repr(C)]
pub struct Control {
    /// Kernels poll this first word, and set it when an invocation passes the budget.
    stop: AtomicU32,
    /// Locked while the host changes `stop`, so that a cancellation never passes for a spent budget.
    cancelled: Mutex<bool>,
}

/// Why shaders were stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    LoopBudget,
    Cancelled,
}

impl Control {
    /// Stops the loops, from any thread.
    pub fn cancel(&self) {
        let mut cancelled = self.cancelled();
        *cancelled = true;
        self.stop.store(1, Ordering::Relaxed);
    }

    #[inline]
    pub fn should_stop(&self) -> bool {
        self.stop.load(Ordering::Relaxed) != 0
    }

    /// Returns the fault and forgets it. No kernel may be running.
    #[inline]
    pub fn take_fault(&self) -> Option<Fault> {
        let mut cancelled = self.should_stop().then(|| self.cancelled())?;
        self.stop.store(0, Ordering::Relaxed);
        Some(if std::mem::take(&mut *cancelled) { Fault::Cancelled } else { Fault::LoopBudget })
    }

    fn cancelled(&self) -> MutexGuard<'_, bool> {
        self.cancelled.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
