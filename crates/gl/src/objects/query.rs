//! Query objects. Ending one runs its draws, so a result is always available.

use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::Names;
use crate::state::Gl;
use crate::state::value::Values;

pub struct Query {
    target: u32,
    result: u64,
}

#[derive(Clone, Copy)]
struct Active {
    name: u32,
    target: u32,
}

#[derive(Default)]
pub struct Queries {
    pub names: Names<Query>,
    /// The two kinds of occlusion query share one place.
    occlusion: Option<Active>,
    feedback: Option<Active>,
    /// Since the last feedback query began.
    pub captured_primitives: u64,
}

impl Queries {
    fn active(&mut self, target: u32) -> Result<&mut Option<Active>> {
        match target {
            ANY_SAMPLES_PASSED | ANY_SAMPLES_PASSED_CONSERVATIVE => Ok(&mut self.occlusion),
            TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN => Ok(&mut self.feedback),
            _ => unknown(target, "a query target"),
        }
    }

    pub fn current(&mut self, target: u32, name: u32) -> Result<Values> {
        let active = self.active(target)?.filter(|active| active.target == target);
        ensure!(name == CURRENT_QUERY, INVALID_ENUM, "{name:#06x} is not GL_CURRENT_QUERY");
        Ok(active.map_or(0, |active| active.name).into())
    }

    pub fn result(&self, name: u32, parameter: u32) -> Result<Values> {
        let known = matches!(parameter, QUERY_RESULT | QUERY_RESULT_AVAILABLE);
        ensure!(known, INVALID_ENUM, "{parameter:#06x} is not a query parameter");
        let running = [self.occlusion, self.feedback].iter().flatten().any(|active| active.name == name);
        let query = self.names.get(name).filter(|_| !running);
        let query = query.ok_or_else(|| error!(INVALID_OPERATION, "{name} is not a query that has ended"))?;
        Ok(if parameter == QUERY_RESULT { (query.result as i64).into() } else { true.into() })
    }
}

impl Gl {
    pub fn begin_query(&mut self, target: u32, name: u32) -> Result {
        let queries = &mut self.queries;
        ensure!(
            queries.active(target)?.is_none(),
            INVALID_OPERATION,
            "a query of this kind is already active"
        );
        ensure!(queries.names.is_generated(name), INVALID_OPERATION, "{name} is not a query");
        let query = queries.names.get_or_create(name, || Query { target, result: 0 });
        ensure!(query.target == target, INVALID_OPERATION, "query {name} is of another kind");
        *queries.active(target)? = Some(Active { name, target });
        match target {
            TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN => queries.captured_primitives = 0,
            _ => self.queue.begin_counting(),
        }
        Ok(())
    }

    pub fn end_query(&mut self, target: u32) -> Result {
        let active = self.queries.active(target)?.take_if(|active| active.target == target);
        let active = active.ok_or_else(|| error!(INVALID_OPERATION, "no query of this kind is active"))?;
        let result = match target {
            TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN => self.queries.captured_primitives,
            _ => self.queue.end_counting().min(1),
        };
        // A query that was deleted while it ran has no name left to read its result by.
        if let Some(query) = self.queries.names.get_mut(active.name) {
            query.result = result;
        }
        Ok(())
    }
}
