//! Runs a stage on a stack that suits it, watches the deadline, and turns a stop into a fault.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Instant;

use quadrille_jit::FloatMode;
use quadrille_kernels::lower::Fault as Stop;

use super::Queue;
use super::waves::{Waves, Work};
use crate::schedule::pool::on_large_stack;
use crate::{Error, Fault};

impl Queue {
    /// After a fault, nothing is left recorded.
    pub(super) fn run(&mut self, stage: impl FnOnce(&mut Waves, &Work<'_>) + Send) {
        let _mode = FloatMode::enter();
        let (waves, work) = (
            &mut self.waves,
            Work { device: &self.device, pass: &self.pass, control: self.cancel_token.control() },
        );
        let run = || {
            if work.pass.needs_large_stack {
                return on_large_stack(0, || stage(waves, &work));
            }
            stage(waves, &work);
            Ok(())
        };
        let late = AtomicBool::new(false);
        let expire = || {
            late.store(true, Ordering::Relaxed);
            work.control.cancel();
        };
        let outcome = match self.cancel_token.deadline() {
            Some(deadline) => watched(deadline, expire, run),
            None => run(),
        };
        let fault = match (work.control.take_fault(), outcome) {
            (_, Err(error)) => Fault::Failed(error),
            (Some(Stop::LoopBudget), _) => Fault::LoopBudget(self.device.options().loop_budget),
            (Some(Stop::Cancelled), _) if late.into_inner() => Fault::Deadline,
            (Some(Stop::Cancelled), _) => Fault::Cancelled,
            (None, Ok(())) => return,
        };
        self.fault.get_or_insert(fault);
        self.waves.abandon();
        self.pass.reset();
    }
}

/// Calls `expire` if `work` has not ended by `deadline`.
fn watched(
    deadline: Instant,
    expire: impl FnOnce() + Send,
    work: impl FnOnce() -> Result<(), Error>,
) -> Result<(), Error> {
    let Some(left) = deadline.checked_duration_since(Instant::now()) else {
        expire();
        return Ok(());
    };
    thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        let watch = move || {
            if ended.recv_timeout(left) == Err(RecvTimeoutError::Timeout) {
                expire();
            }
        };
        const STACK: usize = 64 << 10;
        thread::Builder::new()
            .stack_size(STACK)
            .spawn_scoped(scope, watch)
            .map_err(|_| Error::OutOfMemory(STACK))?;
        work()
    })
}
