//! What every thread that Quadrille starts has in common.

/// Calls `spawn` with signals blocked. The threads that it starts inherit that, and so never take a signal
/// that the program meant for one of its own. Faults stay unblocked: they belong to the thread that causes them.
#[cfg(unix)]
pub fn without_signals<T>(spawn: impl FnOnce() -> T) -> T {
    use nix::sys::signal::Signal::{SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};
    use nix::sys::signal::{SigSet, SigmaskHow};

    let mut blocked = SigSet::all();
    [SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGSYS].into_iter().for_each(|fault| blocked.remove(fault));
    let before = blocked.thread_swap_mask(SigmaskHow::SIG_BLOCK);
    let spawned = spawn();
    // Setting a mask fails only for an unknown way of setting it.
    let _ = before.and_then(|mask| mask.thread_set_mask());
    spawned
}

/// Only Unix has signals.
#[cfg(not(unix))]
pub fn without_signals<T>(spawn: impl FnOnce() -> T) -> T {
    spawn()
}
