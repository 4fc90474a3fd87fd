//! Calls of the built-in functions that are defined in GLSL.

use std::mem::take;

use super::Checker;
use super::expr::Value;
use super::function::Signature;
use super::scope::{Meaning, Root, Variable};
use crate::diagnostic::Checked;
use crate::hir::{ExprKind, Stmt, Type};
use crate::syntax::ast::Name;

const PARAMETERS: [&str; 4] = ["x", "y", "z", "w"];

impl Checker<'_> {
    /// Checks the definition `text` for the types of `arguments`. None of the shader's names is visible in it.
    pub(super) fn expand(&mut self, name: Name, text: &'static str, arguments: &[Value]) -> Checked<Value> {
        let outer = (take(&mut self.scopes), take(&mut self.overloads));
        let value = self.instantiate(name, text, arguments);
        (self.scopes, self.overloads) = outer;
        value.map(|value| self.temporary(value.id, name.span))
    }

    /// Constant arguments stand in the definition, so that it folds. The others are passed to a function
    /// made for this call, which evaluates each once. What it uses counts as used by the caller.
    fn instantiate(&mut self, name: Name, text: &'static str, arguments: &[Value]) -> Checked<Value> {
        let passed: Vec<Value> =
            arguments.iter().copied().filter(|&value| !self.is_constant(value)).collect();
        let signature = Signature::plain(passed.iter().map(|value| value.ty).collect(), Type::Void);
        let function = (!passed.is_empty()).then(|| self.add_function(name, signature));
        let mut locals = function.map(|id| self.module[id].parameters.clone()).into_iter().flatten();
        for (parameter, argument) in PARAMETERS.into_iter().zip(arguments) {
            let meaning = match self.module[argument.id].kind {
                ExprKind::Constant(constant) => Meaning::Constant(constant, argument.ty),
                _ => {
                    let local = locals.next().expect("each argument that is passed has a parameter").local;
                    self.module.locals[local].name = parameter.into();
                    Meaning::Variable(Variable { root: Root::Local(local), member: None, read_only: None })
                }
            };
            if let Some(symbol) = self.symbols.find(parameter) {
                self.scopes.insert(Name { symbol, ..name }, meaning);
            }
        }
        let value = self.deeper(name.span, |this| this.value(this.unit.definitions[text]))?;
        let Some(id) = function else { return Ok(value) };
        let body = self.module.blocks.add(vec![Stmt::Return(Some(value.id))]);
        let function = &mut self.module.functions[id];
        (function.result, function.body) = (value.ty, Some(body));
        self.linkage.instances.insert(id);
        self.emit(ExprKind::Call(id, passed.iter().map(|value| value.id).collect()), value.ty, name.span)
    }
}
