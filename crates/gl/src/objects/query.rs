//! Query objects.

use quadrille_runtime::{self as runtime, Counter};

use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::Names;
use crate::state::Gl;
use crate::state::value::Values;

pub struct Query {
    target: u32,
    count: runtime::Query,
}

struct Active {
    count: runtime::Query,
    name: u32,
    target: u32,
}

#[derive(Default)]
pub struct Queries {
    pub names: Names<Query>,
    /// The two kinds of occlusion query share one place.
    occlusion: Option<Active>,
    feedback: Option<Active>,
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
        let active = self.active(target)?.as_ref().filter(|active| active.target == target);
        ensure!(name == CURRENT_QUERY, INVALID_ENUM, "{name:#06x} is not GL_CURRENT_QUERY");
        Ok(active.map_or(0, |active| active.name).into())
    }
}

impl Gl {
    pub fn query_result(&mut self, name: u32, parameter: u32) -> Result<Values> {
        let known = matches!(parameter, QUERY_RESULT | QUERY_RESULT_AVAILABLE);
        ensure!(known, INVALID_ENUM, "{parameter:#06x} is not a query parameter");
        let Queries { names, occlusion, feedback, .. } = &self.queries;
        let running = occlusion.iter().chain(feedback).any(|active| active.name == name);
        let query = names.get(name).filter(|_| !running);
        let query = query.ok_or_else(|| error!(INVALID_OPERATION, "{name} is not a query that has ended"))?;
        if parameter == QUERY_RESULT_AVAILABLE {
            return Ok(self.queue.poll_query(&query.count).is_some().into());
        }
        let count = self.queue.query_result(&query.count);
        let result = if query.target == TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN { count } else { count.min(1) };
        Ok((result as i64).into())
    }

    pub fn begin_query(&mut self, target: u32, name: u32) -> Result {
        let queries = &mut self.queries;
        ensure!(
            queries.active(target)?.is_none(),
            INVALID_OPERATION,
            "a query of this kind is already active"
        );
        ensure!(queries.names.is_generated(name), INVALID_OPERATION, "{name} is not a query");
        let same_kind = queries.names.get(name).is_none_or(|query| query.target == target);
        ensure!(same_kind, INVALID_OPERATION, "query {name} is of another kind");
        let count = self.queue.begin_query(match target {
            TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN => Counter::PrimitivesWritten,
            _ => Counter::SamplesPassed,
        });
        queries.names.get_or_create(name, || Query { target, count: count.clone() }).count = count.clone();
        *queries.active(target)? = Some(Active { count, name, target });
        Ok(())
    }

    pub fn end_query(&mut self, target: u32) -> Result {
        let active = self.queries.active(target)?.take_if(|active| active.target == target);
        let active = active.ok_or_else(|| error!(INVALID_OPERATION, "no query of this kind is active"))?;
        self.queue.end_query(&active.count);
        Ok(())
    }
}
