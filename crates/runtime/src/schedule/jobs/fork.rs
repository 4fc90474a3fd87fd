//! Makes `fork` safe at any time.
//!
//! Before the process is copied, all submitted work ends and the workers exit. Parent and child then each
//! hold whole pictures, no lock is taken, and both start new workers when they next need them.

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

/// Read by each thread that is inside the scheduler, and written by one that forks.
static GATE: RwLock<()> = RwLock::new(());

thread_local! {
    /// Whether a fork already has to wait for this thread.
    static INSIDE: Cell<bool> = const { Cell::new(false) };
}

/// While it lives, a fork on another thread waits.
pub(crate) struct ForkGuard {
    gate: Option<RwLockReadGuard<'static, ()>>,
    _this_thread: PhantomData<*const ()>,
}

pub(crate) fn postpone_fork() -> ForkGuard {
    let gate = (!INSIDE.replace(true)).then(|| GATE.read().unwrap_or_else(PoisonError::into_inner));
    ForkGuard { gate, _this_thread: PhantomData }
}

impl Drop for ForkGuard {
    fn drop(&mut self) {
        if self.gate.is_some() {
            INSIDE.set(false);
        }
    }
}

/// For a thread of our own, which a fork waits for by other means.
pub(super) fn exempt_this_thread() {
    INSIDE.set(true);
}

#[cfg(unix)]
pub(super) fn install_handlers() {
    use std::mem::ManuallyDrop;
    use std::sync::RwLockWriteGuard;
    use std::sync::atomic::{AtomicBool, Ordering};

    use super::scheduler::SCHEDULER;

    thread_local! {
        static CLOSED: Cell<Option<ManuallyDrop<RwLockWriteGuard<'static, ()>>>> = const { Cell::new(None) };
    }
    extern "C" fn prepare() {
        // A signal handler that forks in the middle of one of our calls cannot wait for that call.
        if !INSIDE.get() {
            CLOSED.set(Some(ManuallyDrop::new(GATE.write().unwrap_or_else(PoisonError::into_inner))));
            SCHEDULER.drain();
        }
    }
    extern "C" fn in_parent() {
        drop(CLOSED.take().map(ManuallyDrop::into_inner));
    }
    extern "C" fn in_child() {
        if let Some(gate) = CLOSED.take() {
            SCHEDULER.end_trace();
            drop(ManuallyDrop::into_inner(gate));
        }
    }

    static INSTALLED: AtomicBool = AtomicBool::new(false);
    if !INSTALLED.swap(true, Ordering::Relaxed) {
        // SAFETY: the handlers may run on any thread, and the C library forgets them if we are unloaded.
        unsafe { libc::pthread_atfork(Some(prepare), Some(in_parent), Some(in_child)) };
    }
}

#[cfg(not(unix))]
pub(super) fn install_handlers() {}
