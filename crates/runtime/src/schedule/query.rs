//! Counters that jobs add to while the program goes on.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::fence::Fence;
use crate::PerStream;

/// What a query counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counter {
    /// Samples that pass the depth and stencil tests.
    SamplesPassed,
    /// Primitives that the last shader before the rasteriser gives to a vertex stream, also if they are discarded.
    PrimitivesGenerated(u8),
    /// Primitives of a vertex stream that transform feedback stores.
    PrimitivesWritten(u8),
    /// Nanoseconds from the end of the work before the query to the end of the work in it.
    TimeElapsed,
}

/// A shared handle to a count, read through the [`crate::Queue`] that began it.
#[derive(Clone, Debug)]
pub struct Query(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    counter: Counter,
    value: AtomicU64,
    /// Set once all the work that it counts is submitted.
    fence: OnceLock<Fence>,
}

impl Query {
    pub(super) fn new(counter: Counter) -> Query {
        Query(Arc::new(Shared { counter, value: AtomicU64::new(0), fence: OnceLock::new() }))
    }

    pub(super) fn counter(&self) -> Counter {
        self.0.counter
    }

    /// Wraps around.
    pub(super) fn add(&self, amount: u64) {
        self.0.value.fetch_add(amount, Ordering::Relaxed);
    }

    pub(super) fn value(&self) -> u64 {
        self.0.value.load(Ordering::Relaxed)
    }

    pub(super) fn fence(&self) -> &OnceLock<Fence> {
        &self.0.fence
    }
}

impl PartialEq for Query {
    fn eq(&self, other: &Query) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// The queries that were active when a draw was recorded.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Queries(Option<Arc<[Query]>>);

impl Queries {
    pub fn has(&self, counter: Counter) -> bool {
        self.of(counter).next().is_some()
    }

    pub fn add(&self, counter: Counter, amount: u64) {
        self.of(counter).for_each(|query| query.add(amount));
    }

    pub fn counts_primitives(&self) -> bool {
        self.all().iter().any(|query| matches!(query.counter(), Counter::PrimitivesGenerated(_)))
    }

    pub fn add_generated(&self, primitives: PerStream<usize>) {
        for (stream, primitives) in (0..).zip(primitives) {
            self.add(Counter::PrimitivesGenerated(stream), primitives as u64);
        }
    }

    pub(super) fn with(&self, query: &Query) -> Queries {
        Queries(Some(self.all().iter().chain([query]).cloned().collect()))
    }

    pub(super) fn without(&self, query: &Query) -> Queries {
        let others = self.all().iter().filter(|other| *other != query);
        Queries(others.clone().next().map(|_| others.cloned().collect()))
    }

    fn all(&self) -> &[Query] {
        self.0.as_deref().unwrap_or_default()
    }

    fn of(&self, counter: Counter) -> impl Iterator<Item = &Query> {
        self.all().iter().filter(move |query| query.counter() == counter)
    }
}

/// The clock of timestamp queries, in nanoseconds. It is never 0.
pub fn timestamp() -> u64 {
    static EPOCH: OnceLock<Instant> = OnceLock::new();
    EPOCH.get_or_init(Instant::now).elapsed().as_nanos() as u64 + 1
}
