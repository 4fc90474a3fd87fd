//! Stopping the loops of running shaders.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

/// Shared by the kernels of a draw. Once it has a fault, every counted loop ends at its next round, and
/// what the kernels write is of no use.
#[derive(Debug, Default)]
#[repr(C)]
pub struct Control {
    /// Kernels poll this first word, and set it when an invocation passes the budget.
    stop: AtomicU32,
    cancelled: AtomicBool,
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
        self.cancelled.store(true, Ordering::SeqCst);
        self.stop.store(1, Ordering::SeqCst);
    }

    pub fn fault(&self) -> Option<Fault> {
        let cause =
            || if self.cancelled.load(Ordering::SeqCst) { Fault::Cancelled } else { Fault::LoopBudget };
        (self.stop.load(Ordering::SeqCst) != 0).then(cause)
    }

    #[inline]
    pub fn should_stop(&self) -> bool {
        self.stop.load(Ordering::Relaxed) != 0
    }

    /// Returns the fault and forgets it. No kernel may be running.
    pub fn take_fault(&self) -> Option<Fault> {
        let fault = self.fault()?;
        self.stop.store(0, Ordering::SeqCst);
        self.cancelled.store(false, Ordering::SeqCst);
        Some(fault)
    }
}
