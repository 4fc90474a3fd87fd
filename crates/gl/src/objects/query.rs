//! Query objects, and the conditional rendering that reads them.

use bytemuck::Pod;
use quadrille_glsl::resources::MAX_VERTEX_STREAMS;
use quadrille_runtime::Counter;

use crate::dispatch::Api;
use crate::error::{Result, below, natural, unknown};
use crate::names::gl::*;
use crate::objects::Names;
use crate::objects::buffer::BufferObject;
use crate::state::Gl;
use crate::state::value::{FromValue, Value, Values};

#[derive(Clone)]
pub struct Query {
    target: u32,
    /// `None` until it is first begun.
    counted: Option<quadrille_runtime::Query>,
}

struct Active {
    name: u32,
    target: u32,
    counter: Counter,
    counted: quadrille_runtime::Query,
}

/// What `glBeginQueryIndexed` counts. Targets that share a counter cannot be active at once.
fn counter(target: u32, index: u32) -> Result<Counter> {
    let stream = || below(index, MAX_VERTEX_STREAMS as usize, "the stream").map(|stream| stream as u8);
    let unindexed = |counter| below(index, 1, "the index").and(Ok(counter));
    match target {
        SAMPLES_PASSED | ANY_SAMPLES_PASSED | ANY_SAMPLES_PASSED_CONSERVATIVE => {
            unindexed(Counter::SamplesPassed)
        }
        TIME_ELAPSED => unindexed(Counter::TimeElapsed),
        PRIMITIVES_GENERATED => stream().map(Counter::PrimitivesGenerated),
        TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN => stream().map(Counter::PrimitivesWritten),
        _ => unknown(target, "a query target"),
    }
}

/// As [`counter`], where `GL_TIMESTAMP` is allowed too, and has none.
fn counter_or_timestamp(target: u32, index: u32) -> Result<Option<Counter>> {
    if target == TIMESTAMP {
        below(index, 1, "the index").and(Ok(None))
    } else {
        counter(target, index).map(Some)
    }
}

fn is_boolean(target: u32) -> bool {
    matches!(target, ANY_SAMPLES_PASSED | ANY_SAMPLES_PASSED_CONSERVATIVE)
}

#[derive(Default)]
pub struct Queries {
    pub names: Names<Query>,
    /// In OpenGL ES, one that is deleted goes on until it is ended.
    active: Vec<Active>,
    /// While rendering is conditional: whether the condition holds.
    condition: Option<bool>,
}

impl Queries {
    /// Whether conditional rendering drops draws, clears and blits.
    #[inline]
    pub fn discards(&self) -> bool {
        self.condition == Some(false)
    }

    pub fn create(&mut self, target: u32, names: &mut [u32]) -> Result {
        counter_or_timestamp(target, 0)?;
        names.fill_with(|| self.names.create(|_| Query { target, counted: None }));
        Ok(())
    }

    fn is_active(&self, name: u32) -> bool {
        self.active.iter().any(|active| active.name == name)
    }

    fn position(&self, target: u32, counter: Counter) -> Option<usize> {
        self.active.iter().position(|active| (active.target, active.counter) == (target, counter))
    }

    fn ended(&self, name: u32) -> Result<Query> {
        let query = self.names.get(name).filter(|_| !self.is_active(name)).cloned();
        query.ok_or_else(|| error!(INVALID_OPERATION, "{name} is not a query that has ended"))
    }

    pub fn target_parameter(&self, target: u32, index: u32, name: u32) -> Result<Values> {
        let active = counter_or_timestamp(target, index)?.and_then(|counter| self.position(target, counter));
        match name {
            CURRENT_QUERY => Ok(active.map_or(0, |position| self.active[position].name).into()),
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

    fn store(&mut self, name: u32, target: u32, counted: quadrille_runtime::Query) {
        self.names.get_or_create(name, || Query { target, counted: None }).counted = Some(counted);
    }
}

impl Gl {
    pub fn begin_query(&mut self, target: u32, index: u32, name: u32) -> Result {
        let (queries, counter) = (&mut self.queries, counter(target, index)?);
        let is_busy = queries.active.iter().any(|active| active.counter == counter);
        ensure!(!is_busy, INVALID_OPERATION, "a query of this kind is already active");
        queries.check_reusable(name, target, self.api != Api::Compatibility)?;
        let counted = self.queue.begin_query(counter);
        queries.store(name, target, counted.clone());
        queries.active.push(Active { name, target, counter, counted });
        Ok(())
    }

    pub fn end_query(&mut self, target: u32, index: u32) -> Result {
        let position = self.queries.position(target, counter(target, index)?);
        let position =
            position.ok_or_else(|| error!(INVALID_OPERATION, "no query of this kind is active"))?;
        self.queue.end_query(&self.queries.active.swap_remove(position).counted);
        Ok(())
    }

    /// Desktop programs count on an active query ending with its name, as it does in Mesa.
    pub fn delete_query(&mut self, name: u32) {
        if self.api.is_desktop() {
            let deleted = self.queries.active.extract_if(.., |active| active.name == name);
            deleted.for_each(|active| self.queue.end_query(&active.counted));
        }
        self.queries.names.remove(name);
    }

    pub fn query_counter(&mut self, name: u32, target: u32) -> Result {
        ensure!(target == TIMESTAMP, INVALID_ENUM, "{target:#06x} is not GL_TIMESTAMP");
        self.queries.check_reusable(name, target, self.api != Api::Compatibility)?;
        self.queries.store(name, target, self.queue.timestamp());
        Ok(())
    }

    fn query_result(&mut self, query: &Query) -> u64 {
        let result = query.counted.as_ref().map_or(0, |counted| self.queue.query_result(counted));
        result.min(if is_boolean(query.target) { 1 } else { i64::MAX as u64 })
    }

    /// With `waits`, a result is always available. `None` for one that is not, and is not to be waited for.
    pub fn query_parameter(&mut self, name: u32, parameter: u32, waits: bool) -> Result<Option<Value>> {
        let is_known =
            matches!(parameter, QUERY_RESULT | QUERY_RESULT_AVAILABLE | QUERY_RESULT_NO_WAIT | QUERY_TARGET);
        ensure!(is_known, INVALID_ENUM, "{parameter:#06x} is not a query parameter");
        let query = self.queries.ended(name)?;
        let mut is_available =
            || waits || query.counted.as_ref().is_none_or(|counted| self.queue.poll_query(counted).is_some());
        Ok(match parameter {
            QUERY_TARGET => Some(query.target.into()),
            QUERY_RESULT_AVAILABLE => Some(is_available().into()),
            QUERY_RESULT_NO_WAIT if !is_available() => None,
            _ => Some(self.query_result(&query).cast_signed().into()),
        })
    }

    /// Shaders may read what goes to a buffer, so it is waited for: a picture does not depend on timing.
    pub fn store_query_parameter<T: FromValue + Pod>(
        &mut self,
        name: u32,
        parameter: u32,
        buffer: &BufferObject,
        offset: isize,
    ) -> Result {
        let start: usize = natural(offset, "the offset")?;
        let value = self.query_parameter(name, parameter, true)?.map_or(T::zeroed(), Value::get);
        let (storage, bytes) = (buffer.lock().unmapped()?, start..start + size_of::<T>());
        let storage = storage.filter(|storage| bytes.end <= storage.len());
        let storage =
            storage.ok_or_else(|| error!(INVALID_OPERATION, "the result does not fit in the buffer"))?;
        Ok(self
            .queue
            .overwrite_buffer(&storage, bytes, |bytes| bytes.copy_from_slice(bytemuck::bytes_of(&value)))?)
    }

    /// Every mode waits for the result, so that the picture does not depend on timing.
    pub fn begin_conditional_render(&mut self, name: u32, mode: u32) -> Result {
        ensure!(self.queries.condition.is_none(), INVALID_OPERATION, "rendering is already conditional");
        ensure!(self.queries.names.exists(name), INVALID_VALUE, "{name} is not a query");
        let is_inverted = match mode {
            QUERY_WAIT..=QUERY_BY_REGION_NO_WAIT => false,
            QUERY_WAIT_INVERTED..=QUERY_BY_REGION_NO_WAIT_INVERTED => true,
            _ => return unknown(mode, "a way to wait"),
        };
        let query = self.queries.ended(name)?;
        let is_occlusion = counter(query.target, 0).is_ok_and(|counter| counter == Counter::SamplesPassed);
        ensure!(is_occlusion, INVALID_OPERATION, "query {name} is not an occlusion query");
        self.queries.condition = Some((self.query_result(&query) != 0) != is_inverted);
        Ok(())
    }

    pub fn end_conditional_render(&mut self) -> Result {
        ensure!(self.queries.condition.take().is_some(), INVALID_OPERATION, "rendering is not conditional");
        Ok(())
    }
}
