//! The threads that we start, and their stacks.

use std::cell::Cell;
use std::{io, panic, thread};

use quadrille_jit::FloatMode;
use quadrille_types::thread::without_signals;

use super::fork::{exempt_this_thread, postpone_fork};
use super::sync::JoinHandle;
use crate::Error;

/// The stack of each thread that we start. Only the pages in use take memory.
pub(crate) const STACK_BYTES: usize = 16 << 20;

thread_local! {
    static WORKER_INDEX: Cell<usize> = const { Cell::new(0) };
    static HAS_LARGE_STACK: Cell<bool> = const { Cell::new(false) };
}

/// From 1 on a worker, and 0 on any other thread.
pub(crate) fn worker_index() -> usize {
    WORKER_INDEX.get()
}

pub(super) fn spawn_worker(
    index: usize,
    serve: impl FnOnce() + Send + 'static,
) -> io::Result<JoinHandle<()>> {
    let builder = thread::Builder::new().name("quadrille".into()).stack_size(STACK_BYTES);
    without_signals(|| {
        builder.spawn(move || {
            WORKER_INDEX.set(index);
            as_our_thread(serve);
        })
    })
}

/// Runs `work` on a new stack of [`STACK_BYTES`] and `more`, whatever the caller's is.
pub(crate) fn on_large_stack<T: Send>(more: usize, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    let _fork = postpone_fork();
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_BYTES + more);
        let thread = without_signals(|| builder.spawn_scoped(scope, || as_our_thread(work)));
        let outcome = thread.map_err(|_| Error::OutOfMemory(STACK_BYTES + more))?.join();
        Ok(outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}

/// Runs `work` here, unless it `needs` a large stack and this thread is a caller's.
pub(crate) fn ensure_large_stack<T: Send>(needs: bool, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    if needs && !HAS_LARGE_STACK.get() { on_large_stack(0, work) } else { Ok(work()) }
}

fn as_our_thread<T>(work: impl FnOnce() -> T) -> T {
    let _mode = FloatMode::enter();
    exempt_this_thread();
    HAS_LARGE_STACK.set(true);
    work()
}
