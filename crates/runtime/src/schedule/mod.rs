//! When recorded work runs, and on which threads.
//!
//! A [`queue`] records a pass and submits it. [`pass`] turns it into a graph of jobs, which [`jobs`] runs.

pub(crate) mod cancel;
pub(crate) mod fence;
pub(crate) mod jobs;
mod pass;
pub(crate) mod query;
pub(crate) mod queue;

pub(crate) use pass::ChunkCost;
