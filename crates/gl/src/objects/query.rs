//! Query objects, and the conditional rendering that reads them.

use quadrille_runtime::Counter;

use crate::dispatch::Api;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::Names;
use crate::state::Gl;
use crate::state::value::Values;

#[derive(Clone)]
pub struct Query {
    target: u32,
    counted: quadrille_runtime::Query,
}

/// The targets of `glBeginQuery`. Those that share a counter cannot be active at once.
const TARGETS: [(u32, Counter); 6] = [
    (SAMPLES_PASSED, Counter::SamplesPassed),
    (ANY_SAMPLES_PASSED, Counter::SamplesPassed),
    (ANY_SAMPLES_PASSED_CONSERVATIVE, Counter::SamplesPassed),
    (PRIMITIVES_GENERATED, Counter::PrimitivesGenerated(0)),
    (TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, Counter::PrimitivesWritten(0)),
    (TIME_ELAPSED, Counter::TimeElapsed),
];

fn counter(target: u32) -> Result<Counter> {
    TARGETS
        .iter()
        .find(|row| row.0 == target)
        .map_or_else(|| unknown(target, "a query target"), |row| Ok(row.1))
}

fn is_boolean(target: u32) -> bool {
    matches!(target, ANY_SAMPLES_PASSED | ANY_SAMPLES_PASSED_CONSERVATIVE)
}

#[derive(Default)]
pub struct Queries {
    pub names: Names<Query>,
    /// With their names. One that is deleted goes on until it is ended.
    active: Vec<(u32, Query)>,
    /// While rendering is conditional: whether the condition holds.
    condition: Option<bool>,
}

impl Queries {
    /// Whether conditional rendering drops draws, clears and blits.
    #[inline]
    pub fn discards(&self) -> bool {
        self.condition == Some(false)
    }

    fn is_active(&self, name: u32) -> bool {
        self.active.iter().any(|active| active.0 == name)
    }

    fn ended(&self, name: u32) -> Result<Query> {
        let query = self.names.get(name).filter(|_| !self.is_active(name)).cloned();
        query.ok_or_else(|| error!(INVALID_OPERATION, "{name} is not a query that has ended"))
    }

    pub fn target_parameter(&self, target: u32, name: u32) -> Result<Values> {
        if target != TIMESTAMP {
            counter(target)?;
        }
        match name {
            CURRENT_QUERY => Ok(self
                .active
                .iter()
                .find(|(_, query)| query.target == target)
                .map_or(0, |active| active.0)
                .into()),
            QUERY_COUNTER_BITS => Ok(if is_boolean(target) { 1 } else { u64::BITS }.into()),
            _ => unknown(name, "a parameter of a query target"),
        }
    }

    /// Checks that `name` can count for `target`.
    fn check_reusable(&self, name: u32, target: u32, must_be_generated: bool) -> Result {
        let is_named = name != 0 && (!must_be_generated || self.names.is_generated(name));
        ensure!(is_named, INVALID_OPERATION, "{name} is not a query");
        ensure!(!self.is_active(name), INVALID_OPERATION, "query {name} is active");
        let is_alike = self.names.get(name).is_none_or(|query| query.target == target);
        ensure!(is_alike, INVALID_OPERATION, "query {name} is of another kind");
        Ok(())
    }

    fn store(&mut self, name: u32, query: &Query) {
        self.names.get_or_create(name, || query.clone()).clone_from(query);
    }
}

impl Gl {
    pub fn begin_query(&mut self, target: u32, name: u32) -> Result {
        let (queries, kind) = (&mut self.queries, counter(target)?);
        let is_busy =
            queries.active.iter().any(|(_, query)| counter(query.target).is_ok_and(|other| other == kind));
        ensure!(!is_busy, INVALID_OPERATION, "a query of this kind is already active");
        queries.check_reusable(name, target, self.api != Api::Compatibility)?;
        let query = Query { target, counted: self.queue.begin_query(kind) };
        queries.store(name, &query);
        queries.active.push((name, query));
        Ok(())
    }

    pub fn end_query(&mut self, target: u32) -> Result {
        counter(target)?;
        let position = self.queries.active.iter().position(|(_, query)| query.target == target);
        let position =
            position.ok_or_else(|| error!(INVALID_OPERATION, "no query of this kind is active"))?;
        self.queue.end_query(&self.queries.active.swap_remove(position).1.counted);
        Ok(())
    }

    /// Desktop programs count on an active query ending with its name, as it does in Mesa.
    pub fn delete_query(&mut self, name: u32) {
        if self.api.is_desktop() {
            let deleted = self.queries.active.extract_if(.., |active| active.0 == name);
            deleted.for_each(|(_, query)| self.queue.end_query(&query.counted));
        }
        self.queries.names.remove(name);
    }

    pub fn query_counter(&mut self, name: u32, target: u32) -> Result {
        ensure!(target == TIMESTAMP, INVALID_ENUM, "{target:#06x} is not GL_TIMESTAMP");
        self.queries.check_reusable(name, target, self.api != Api::Compatibility)?;
        self.queries.store(name, &Query { target, counted: self.queue.timestamp() });
        Ok(())
    }

    pub fn query_parameter(&mut self, name: u32, parameter: u32) -> Result<Values> {
        let is_known = matches!(parameter, QUERY_RESULT | QUERY_RESULT_AVAILABLE);
        ensure!(is_known, INVALID_ENUM, "{parameter:#06x} is not a query parameter");
        let Query { target, counted } = self.queries.ended(name)?;
        if parameter == QUERY_RESULT_AVAILABLE {
            return Ok(self.queue.poll_query(&counted).is_some().into());
        }
        let result =
            self.queue.query_result(&counted).min(if is_boolean(target) { 1 } else { i64::MAX as u64 });
        Ok(result.cast_signed().into())
    }

    /// Every mode waits for the result, so that the picture does not depend on timing.
    pub fn begin_conditional_render(&mut self, name: u32, mode: u32) -> Result {
        ensure!(self.queries.condition.is_none(), INVALID_OPERATION, "rendering is already conditional");
        ensure!(self.queries.names.exists(name), INVALID_VALUE, "{name} is not a query");
        ensure!(
            matches!(mode, QUERY_WAIT..=QUERY_BY_REGION_NO_WAIT),
            INVALID_ENUM,
            "{mode:#06x} is not a way to wait"
        );
        let query = self.queries.ended(name)?;
        let is_occlusion = counter(query.target).is_ok_and(|counter| counter == Counter::SamplesPassed);
        ensure!(is_occlusion, INVALID_OPERATION, "query {name} is not an occlusion query");
        self.queries.condition = Some(self.queue.query_result(&query.counted) != 0);
        Ok(())
    }

    pub fn end_conditional_render(&mut self) -> Result {
        ensure!(self.queries.condition.take().is_some(), INVALID_OPERATION, "rendering is not conditional");
        Ok(())
    }
}
