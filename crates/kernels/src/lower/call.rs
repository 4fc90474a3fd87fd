//! Inlining functions.

use quadrille_shader::hir::{BlockId, Direction, ExprId, FunctionId, Parameter, Stmt};

use super::access_path::AccessPath;
use super::analysis::{Traits, Variable};
use super::flow::Jump;
use super::lowering::{Lowering, Result, Words};

/// An argument, evaluated.
struct Argument<'b> {
    place: AccessPath<'b>,
    /// The value to copy in.
    value: Option<Words>,
}

impl<'b> Lowering<'_, 'b> {
    pub fn run_main(&mut self) -> Result {
        self.run_prologue()?;
        self.module.main.map_or(Ok(()), |main| self.call(main, &[]).map(drop))
    }

    #[inline(never)]
    pub fn call(&mut self, id: FunctionId, arguments: &[ExprId]) -> Result<Words> {
        let function = &self.module[id];
        let mut evaluated = Vec::with_capacity(arguments.len());
        for (parameter, &argument) in function.parameters.iter().zip(arguments) {
            evaluated.push(self.argument(parameter, argument)?);
        }
        let scope = self.scope();
        let first = self.slots.len();
        self.slots.extend(self.zeros(function.result));
        let callers_result = std::mem::replace(&mut self.result, first..self.slots.len());
        for (parameter, argument) in function.parameters.iter().zip(&evaluated) {
            self.pass(parameter, argument)?;
        }
        if let Some(body) = function.body {
            self.body(body, &function.parameters)?;
        }
        let result = Words::from_slice(&self.slots[std::mem::replace(&mut self.result, callers_result)]);
        for (parameter, argument) in function.parameters.iter().zip(&evaluated) {
            if parameter.direction != Direction::In {
                self.copy_back(parameter, &argument.place)?;
            }
        }
        self.end_scope(scope);
        Ok(result)
    }

    fn argument(&mut self, parameter: &Parameter, argument: ExprId) -> Result<Argument<'b>> {
        let place = self.place(argument)?;
        let is_copied = parameter.direction != Direction::Out && !self.can_alias(parameter, &place);
        let value = if is_copied { Some(self.load(&place)?) } else { None };
        Ok(Argument { place, value })
    }

    /// Whether the parameter can alias its argument, which saves copying an array or a struct.
    fn can_alias(&self, parameter: &Parameter, place: &AccessPath<'b>) -> bool {
        let is_written = self.analysis.write_count(Variable::Local(parameter.local)) > 0;
        parameter.direction == Direction::In
            && !is_written
            && place.is_fixed()
            && place.ty.numeric().is_none()
    }

    #[inline(never)]
    fn pass(&mut self, parameter: &Parameter, argument: &Argument<'b>) -> Result {
        let variable = Variable::Local(parameter.local);
        let place = if self.can_alias(parameter, &argument.place) {
            argument.place.clone()
        } else {
            let copy = self.allocate(variable, self.module[parameter.local].ty, argument.value.as_deref())?;
            AccessPath {
                sampler: argument.place.sampler.clone(),
                image: argument.place.image.clone(),
                ..copy
            }
        };
        self.bind(variable, place);
        Ok(())
    }

    #[inline(never)]
    fn copy_back(&mut self, parameter: &Parameter, to: &AccessPath<'b>) -> Result {
        let from = self.lookup(Variable::Local(parameter.local)).expect("parameters are in scope").clone();
        let mut value = self.load(&from)?;
        if let (Some(from), Some(to)) = (from.ty.numeric(), to.ty.numeric()) {
            value = self.convert(&value, from.scalar, to.scalar);
        }
        self.store(to, &value)
    }

    fn body(&mut self, body: BlockId, parameters: &[Parameter]) -> Result {
        let facts = self.analysis.block(body);
        let returns_early = (facts.statements.iter().zip(&self.module[body]))
            .any(|(summary, stmt)| summary.has(Traits::RETURNS) && !matches!(stmt, Stmt::Return(_)));
        let mut saved: Vec<usize> = self.result.clone().collect();
        for parameter in parameters.iter().filter(|parameter| parameter.direction != Direction::In) {
            saved.extend(self.slots_of(Variable::Local(parameter.local)));
        }
        if returns_early && facts.whole.has(Traits::WRITES_GLOBALS) {
            saved.extend(&self.written_globals);
        }
        // Without an early `return`, all lanes come to the last one together, with nothing to merge.
        self.open_target(Jump::Return, if returns_early { saved } else { Vec::new() });
        self.block(body)?;
        self.close_target();
        Ok(())
    }

    pub fn lower_return(&mut self, value: Option<ExprId>) -> Result {
        if let Some(value) = value {
            let value = self.expr(value)?;
            self.slots[self.result.clone()].copy_from_slice(&value);
        }
        self.jump(Jump::Return)
    }
}
