//! Ending a queue's work early, and telling the queue why it ended.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use quadrille_kernels::lower::{Control, Fault as Stop};
use quadrille_types::thread::without_signals;

use super::jobs::lock;
use crate::{Error, Fault};

const WATCHDOG_STACK: usize = 64 << 10;

/// A shared handle that stops a queue's work, from any thread.
#[derive(Clone)]
pub struct CancelToken(Arc<Shared>);

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    /// The first work of each call sets the deadline to this much later.
    timeout: Option<Duration>,
    /// Whether the state has a fault, or a deadline that ends with the call. Every OpenGL call asks.
    needs_look: AtomicBool,
    has_deadline: AtomicBool,
}

#[derive(Default)]
struct State {
    /// One for each pass that has not ended, so that an endless loop costs only its own pass.
    running: Vec<Running>,
    cancels_next: bool,
    deadline: Option<Instant>,
    fault: Option<Fault>,
}

struct Running {
    control: Arc<Control>,
    /// Why the host stopped it.
    cause: Option<Fault>,
}

impl State {
    fn stop(&mut self, cause: &Fault) {
        for running in &mut self.running {
            running.cause.get_or_insert_with(|| cause.clone());
            running.control.cancel();
        }
    }
}

impl CancelToken {
    pub(super) fn new(timeout: Option<Duration>) -> CancelToken {
        CancelToken(Arc::new(Shared { timeout, has_deadline: timeout.is_some().into(), ..Shared::default() }))
    }

    /// Ends the work that is submitted, or else the next, with [`Fault::Cancelled`].
    pub fn cancel(&self) {
        let mut state = lock(&self.0.state);
        state.cancels_next |= state.running.is_empty();
        state.stop(&Fault::Cancelled);
    }

    /// Work that is not done by `deadline` ends with [`Fault::Deadline`]. While there is a deadline, the
    /// queue waits for all that it submits.
    pub fn set_deadline(&self, deadline: Option<Instant>) {
        let mut state = lock(&self.0.state);
        state.deadline = deadline;
        self.0.has_deadline.store(deadline.is_some(), Ordering::Relaxed);
    }

    pub(super) fn has_deadline(&self) -> bool {
        self.0.has_deadline.load(Ordering::Relaxed)
    }

    /// The control of some new work, which must be passed to [`CancelToken::end`].
    pub(super) fn begin(&self) -> Arc<Control> {
        let (mut state, control) = (lock(&self.0.state), Arc::<Control>::default());
        state.running.push(Running { control: control.clone(), cause: None });
        if let Some(timeout) = self.0.timeout.filter(|_| state.deadline.is_none()) {
            state.deadline = Instant::now().checked_add(timeout);
            self.0.needs_look.store(true, Ordering::Relaxed);
        }
        if std::mem::take(&mut state.cancels_next) {
            state.stop(&Fault::Cancelled);
        } else if state.deadline.is_some_and(|deadline| deadline <= Instant::now()) {
            state.stop(&Fault::Deadline);
        }
        control
    }

    /// Returns whether the work ran to its end, and otherwise keeps its fault.
    pub(super) fn end(&self, control: &Arc<Control>, loop_budget: u32) -> bool {
        let mut state = lock(&self.0.state);
        let index = state.running.iter().position(|running| Arc::ptr_eq(&running.control, control));
        let cause = index.and_then(|index| state.running.swap_remove(index).cause);
        let fault = match control.take_fault() {
            None => return true,
            Some(Stop::LoopBudget) => Fault::LoopBudget(loop_budget),
            Some(Stop::Cancelled) => cause.unwrap_or(Fault::Cancelled),
        };
        drop(state);
        self.report(fault);
        false
    }

    /// Ends all work that has begun.
    pub(super) fn stop(&self, cause: &Fault) {
        lock(&self.0.state).stop(cause);
    }

    /// Only the first fault is kept.
    pub(super) fn report(&self, fault: Fault) {
        let mut state = lock(&self.0.state);
        state.fault.get_or_insert(fault);
        self.0.needs_look.store(true, Ordering::Relaxed);
    }

    #[inline]
    pub(super) fn may_have_fault(&self) -> bool {
        self.0.needs_look.load(Ordering::Relaxed)
    }

    pub(super) fn take_fault(&self) -> Option<Fault> {
        let mut state = lock(&self.0.state);
        self.0.needs_look.store(false, Ordering::Relaxed);
        state.deadline.take_if(|_| self.0.timeout.is_some());
        state.fault.take()
    }

    /// Whether the deadline has passed, which is then a fault.
    pub(super) fn is_overdue(&self) -> bool {
        let is_overdue = self.has_deadline()
            && lock(&self.0.state).deadline.is_some_and(|deadline| deadline <= Instant::now());
        if is_overdue {
            self.report(Fault::Deadline);
        }
        is_overdue
    }

    /// Calls `wait`, and stops the work that has begun if the deadline comes first.
    pub(super) fn watch<T>(&self, wait: impl FnOnce() -> T) -> T {
        let state = self.has_deadline().then(|| lock(&self.0.state));
        let deadline = state.and_then(|state| state.deadline.filter(|_| !state.running.is_empty()));
        let Some(deadline) = deadline else { return wait() };
        thread::scope(|scope| {
            let (_waiting, ended) = mpsc::channel::<()>();
            let watchdog = move || {
                let left = deadline.saturating_duration_since(Instant::now());
                if ended.recv_timeout(left) == Err(RecvTimeoutError::Timeout) {
                    self.stop(&Fault::Deadline);
                }
            };
            let builder = thread::Builder::new().stack_size(WATCHDOG_STACK);
            if without_signals(|| builder.spawn_scoped(scope, watchdog)).is_err() {
                self.stop(&Error::OutOfMemory(WATCHDOG_STACK).into());
            }
            wait()
        })
    }
}
