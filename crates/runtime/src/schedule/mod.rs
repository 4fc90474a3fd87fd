//! When recorded work runs, and on which threads.

pub(crate) mod pool;
pub(crate) mod queue;
