//! Statements.

use std::collections::HashMap;

use super::Checker;
use super::expr::Value;
use super::scope::Root;
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{BlockId, Case, ExprId, ExprKind, Stmt, Type};
use crate::syntax::ast::{self, Condition, StmtId, StmtKind};
use crate::{Effects, Extension, Span, Stage, feature};

/// The state of the function body being checked.
#[derive(Default)]
pub(super) struct Body {
    result: Option<Type>,
    loops: u32,
    switches: u32,
    /// The branches of `if` and `?:` and the heads of loops around this point.
    pub branches: u32,
    is_main: bool,
    /// Whether it has a `return`, or text that could not be parsed.
    pub may_return: bool,
    /// Whether this is a branch that a constant condition never takes.
    pub is_dead: bool,
}

impl Body {
    pub fn returning(result: Type, is_main: bool) -> Self {
        Self { result: Some(result), is_main, ..Self::default() }
    }

    /// Whether every invocation comes to this point, and once.
    pub fn is_always_reached(&self) -> bool {
        self.is_main && !self.may_return && self.loops + self.switches + self.branches == 0
    }
}

/// The labels of a `switch` so far. `default` has the value `None`.
type Labels = HashMap<Option<u32>, Span>;

impl Checker<'_> {
    /// Checks statements in the current scope. An error in one does not stop the others.
    pub(super) fn block(&mut self, statements: &[StmtId]) -> Checked<BlockId> {
        let mut out = Vec::with_capacity(statements.len());
        for &statement in statements {
            self.statement(statement, &mut out)?;
        }
        Ok(self.module.blocks.add(out))
    }

    /// Fails only when the whole compilation is given up.
    fn statement(&mut self, id: StmtId, out: &mut Vec<Stmt>) -> Checked<()> {
        let statement = &self.unit.stmts[id];
        self.deeper(statement.span, |this| this.dispatch(statement, out)).or_else(|_| self.reporter.proceed())
    }

    fn dispatch(&mut self, statement: &ast::Stmt, out: &mut Vec<Stmt>) -> Checked<()> {
        let checked = match &statement.kind {
            StmtKind::Empty => return Ok(()),
            StmtKind::Broken => {
                self.body.may_return = true;
                return Ok(());
            }
            StmtKind::Declaration(id) => return self.declaration(&self.unit.local_declarations[*id], out),
            StmtKind::Expr(expr) => Stmt::Expr(self.value(*expr)?.id),
            StmtKind::Block(statements) => Stmt::Block(self.scoped(|this| this.block(statements))?),
            StmtKind::If(condition, accept, reject) => {
                let condition = self.condition(*condition);
                let known = condition.ok().and_then(|value| Some(self.module.constant(value.id)?[0] != 0));
                let accept = self.branch(*accept, known == Some(false))?;
                let reject = reject.map(|reject| self.branch(reject, known == Some(true))).transpose()?;
                Stmt::If { condition: condition?.id, accept, reject }
            }
            StmtKind::While(condition, body) => {
                self.scoped(|this| this.tested_loop(None, Some(condition), None, *body))?
            }
            StmtKind::For { init, condition, step, body } => {
                self.scoped(|this| this.tested_loop(Some(*init), condition.as_ref(), *step, *body))?
            }
            StmtKind::Do(body, condition) => {
                let body = self.scoped(|this| this.loop_body(*body))?;
                Stmt::Loop {
                    condition: Some(self.condition(*condition)?.id),
                    test_first: false,
                    body,
                    step: None,
                }
            }
            StmtKind::Switch(selector, body) => self.switch(*selector, body)?,
            other => self.jump(other, statement.span)?,
        };
        out.push(checked);
        Ok(())
    }

    /// The statement under an `if` or a loop, whose own braces add no scope.
    fn substatement(&mut self, id: StmtId) -> Checked<BlockId> {
        match &self.unit.stmts[id].kind {
            StmtKind::Block(statements) => self.block(statements),
            _ => self.block(&[id]),
        }
    }

    fn branch(&mut self, id: StmtId, is_dead: bool) -> Checked<BlockId> {
        let outer = self.body.is_dead;
        self.body.is_dead |= is_dead;
        self.body.branches += 1;
        let block = self.scoped(|this| this.substatement(id));
        self.body.branches -= 1;
        self.body.is_dead = outer;
        block
    }

    fn loop_body(&mut self, id: StmtId) -> Checked<BlockId> {
        self.body.loops += 1;
        let body = self.substatement(id);
        self.body.loops -= 1;
        body
    }

    pub(super) fn condition(&mut self, expr: ast::ExprId) -> Checked<Value> {
        let value = self.value(expr)?;
        self.coerce(value, Type::BOOL)
    }

    #[inline(never)]
    fn tested_loop(
        &mut self,
        init: Option<StmtId>,
        condition: Option<&Condition>,
        step: Option<ast::ExprId>,
        body: StmtId,
    ) -> Checked<Stmt> {
        let mut out = Vec::new();
        if let Some(init) = init {
            self.statement(init, &mut out)?;
        }
        self.body.branches += 1;
        let condition = condition.map(|condition| self.loop_condition(condition, &mut out)).transpose();
        let step = step.map(|step| self.value(step).map(|value| value.id)).transpose();
        self.body.branches -= 1;
        let body = self.loop_body(body)?;
        let repeat = Stmt::Loop { condition: condition?, test_first: true, body, step: step? };
        Ok(self.after(out, repeat))
    }

    /// `last`, in a block with the statements that must come before it.
    fn after(&mut self, mut before: Vec<Stmt>, last: Stmt) -> Stmt {
        if before.is_empty() {
            return last;
        }
        before.push(last);
        Stmt::Block(self.module.blocks.add(before))
    }

    fn loop_condition(&mut self, condition: &Condition, before: &mut Vec<Stmt>) -> Checked<ExprId> {
        let variable = match condition {
            Condition::Expr(expr) => return Ok(self.condition(*expr)?.id),
            Condition::Variable(variable) => variable,
        };
        let mut declared = Vec::new();
        self.variables(variable, &mut declared)?;
        let test = match declared.pop().and_then(|declaration| self.hoist(declaration, before)) {
            Some(Stmt::Expr(assignment)) => self.temporary(assignment, variable.ty.span),
            _ => self.name(variable.declarators[0].name)?,
        };
        Ok(self.coerce(test, Type::BOOL)?.id)
    }

    /// Moves a declaration to `before`, and gives what is left to run in its place.
    fn hoist(&mut self, statement: Stmt, before: &mut Vec<Stmt>) -> Option<Stmt> {
        let Stmt::Declare(local, initial) = statement else { return Some(statement) };
        before.push(Stmt::Declare(local, None));
        let (value, ty) = (initial?, self.module[local].ty);
        let target = self.mention(Root::Local(local));
        Some(Stmt::Expr(self.add_expr(ExprKind::Assign { target, op: None, value }, ty)))
    }

    #[inline(never)]
    fn jump(&mut self, kind: &StmtKind, span: Span) -> Checked<Stmt> {
        match *kind {
            StmtKind::Break if self.body.loops + self.body.switches > 0 => Ok(Stmt::Break),
            StmtKind::Break => self.fail(span, "`break` must be inside a loop or a `switch`"),
            StmtKind::Continue if self.body.loops > 0 => Ok(Stmt::Continue),
            StmtKind::Continue => self.fail(span, "`continue` must be inside a loop"),
            StmtKind::Discard if self.language.stage == Stage::Fragment => {
                self.usage.effects |= Effects::DISCARDS;
                Ok(Stmt::Discard)
            }
            StmtKind::Discard => self.fail(span, "`discard` is for fragment shaders only"),
            StmtKind::Return(value) => self.return_statement(value, span),
            _ => self.fail(span, "a label must be directly inside a `switch`"),
        }
    }

    fn return_statement(&mut self, value: Option<ast::ExprId>, span: Span) -> Checked<Stmt> {
        self.body.may_return = true;
        let result = self.body.result.unwrap_or(Type::Void);
        match value.map(|value| self.value(value)).transpose()? {
            None if result == Type::Void => Ok(Stmt::Return(None)),
            None => self.fail(span, format!("`return` needs a value of type `{}`", self.type_name(result))),
            Some(value) if result == Type::Void => {
                self.fail(value.span, "a `void` function cannot return a value")
            }
            Some(value)
                if self.language.has(feature::PACK_420.or(Extension::ExtShaderImplicitConversions)) =>
            {
                Ok(Stmt::Return(Some(self.coerce(value, result)?.id)))
            }
            Some(value) if value.ty != result => Err(self.mismatch(value, result)),
            Some(value) => Ok(Stmt::Return(Some(value.id))),
        }
    }

    #[inline(never)]
    fn switch(&mut self, selector: ast::ExprId, body: &[StmtId]) -> Checked<Stmt> {
        let selector =
            self.value(selector).and_then(|value| self.scalar_integer(value, "the selector of a `switch`"));
        let mut before = Vec::new();
        self.body.switches += 1;
        let cases = self.scoped(|this| this.cases(body, selector.ok().map(|value| value.ty), &mut before));
        self.body.switches -= 1;
        let switch = Stmt::Switch { selector: selector?.id, cases: cases? };
        Ok(self.after(before, switch))
    }

    fn cases(
        &mut self,
        body: &[StmtId],
        selector: Option<Type>,
        before: &mut Vec<Stmt>,
    ) -> Checked<Vec<Case>> {
        let statements = &self.unit.stmts;
        let is_label = |id: &StmtId| matches!(statements[*id].kind, StmtKind::Label(_));
        let (mut cases, mut seen) = (Vec::new(), Labels::new());
        for run in body.chunk_by(|first, second| is_label(first) || !is_label(second)) {
            let (labels, rest) = run.split_at(run.partition_point(is_label));
            if labels.is_empty() {
                self.reporter.error(statements[run[0]].span, "a `switch` must start with a label");
            } else if rest.is_empty() {
                self.reporter.error(
                    statements[run[run.len() - 1]].span,
                    "the last label of a `switch` needs a statement",
                );
            }
            let values: Vec<_> = labels
                .iter()
                .filter_map(|&id| self.label(&statements[id], selector, &mut seen).ok())
                .collect();
            let body = self.block(rest)?;
            let checked = std::mem::take(&mut self.module.blocks[body]);
            self.module.blocks[body] =
                checked.into_iter().filter_map(|statement| self.hoist(statement, before)).collect();
            cases.push(Case {
                is_default: values.contains(&None),
                values: values.into_iter().flatten().collect(),
                body,
            });
        }
        Ok(cases)
    }

    fn label(
        &mut self,
        label: &ast::Stmt,
        selector: Option<Type>,
        seen: &mut Labels,
    ) -> Checked<Option<u32>> {
        let (mut bits, mut span) = (None, label.span);
        if let StmtKind::Label(Some(expr)) = label.kind {
            let value = self.value(expr)?;
            (bits, span) = (Some(self.constant_integer(value, "a `case` label")? as u32), value.span);
            if let Some(ty) = selector.filter(|&ty| ty != value.ty && !self.language.has(feature::TO_UINT)) {
                return Err(self.mismatch(value, ty));
            }
        }
        match seen.insert(bits, span) {
            Some(earlier) => self.reject(
                Diagnostic::error("the `switch` already has this label")
                    .at(span)
                    .label(earlier, "first here"),
            ),
            None => Ok(bits),
        }
    }
}
