//! The process's scheduler. It runs a graph of jobs, and knows nothing of graphics.
//!
//! [`graph`] and [`hazards`] are plain data, under the one lock of [`scheduler`]. All that threads
//! synchronise with comes from [`sync`], which the model checker of `tests/interleavings.rs` replaces.

mod fork;
mod graph;
mod hazards;
mod pool;
mod scheduler;
mod signal;
mod sync;
#[cfg(test)]
mod tests;
mod threads;
mod trace;

pub(crate) use fork::{ForkGuard, postpone_fork};
pub(super) use graph::{Client, Graph, Job, JobId, Nanos, Task};
pub(super) use hazards::{Hazards, Usage};
pub(crate) use pool::Pool;
pub(super) use scheduler::SCHEDULER;
pub(crate) use sync::lock;
pub(super) use threads::ensure_large_stack;
pub(crate) use threads::{STACK_BYTES, on_large_stack, worker_index};
