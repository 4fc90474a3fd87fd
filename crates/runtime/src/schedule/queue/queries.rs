//! Beginning, ending and reading queries.

use super::Queue;
use crate::{Counter, Fence, Query, timestamp};

impl Queue {
    /// Starts counting in the following draws.
    pub fn begin_query(&mut self, counter: Counter) -> Query {
        let query = Query::new(counter);
        match counter {
            Counter::TimeElapsed => self.stamp(&query, u64::wrapping_neg),
            _ => self.queries = self.queries.with(&query),
        }
        query
    }

    pub fn end_query(&mut self, query: &Query) {
        match query.counter() {
            Counter::TimeElapsed => self.stamp(query, std::convert::identity),
            _ => self.queries = self.queries.without(query),
        }
        if self.pass.batches.is_empty() {
            _ = query.fence().set(self.last_fence());
        } else {
            self.ending.push(query.clone());
        }
    }

    /// A query of the [`timestamp`] at which all work so far has ended.
    pub fn timestamp(&mut self) -> Query {
        let query = Query::new(Counter::TimeElapsed);
        self.end_query(&query);
        query
    }

    /// The result of a query that has ended, if its draws have run. They will, without any further call.
    pub fn poll_query(&mut self, query: &Query) -> Option<u64> {
        self.fence_of(query, false).poll().then(|| query.value())
    }

    /// Waits for the result of a query that has ended.
    pub fn query_result(&mut self, query: &Query) -> u64 {
        let fence = self.fence_of(query, true);
        self.wait(fence.job);
        query.value()
    }

    fn fence_of(&mut self, query: &Query, waits: bool) -> Fence {
        if query.fence().get().is_none() {
            self.submit_pass(waits);
        }
        query.fence().get().copied().unwrap_or(self.last_fence())
    }

    /// Adds the time, with a sign, once all work so far has ended.
    fn stamp(&mut self, query: &Query, sign: fn(u64) -> u64) {
        self.flush();
        let (query, after) = (query.clone(), self.last);
        self.submit_job(
            0,
            |graph, _, [start, _]| graph.depend(start, after),
            move |_| {
                query.add(sign(timestamp()));
                Ok(())
            },
        );
    }
}
