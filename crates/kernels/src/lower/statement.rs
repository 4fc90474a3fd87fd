//! Blocks and statements.

use quadrille_shader::hir::{BlockId, Case, ExprId, LocalId, Stmt};

use super::analysis::{Summary, Traits, Variable};
use super::flow::{Jump, MIN_SKIPPED_COST};
use super::loops::Loop;
use super::lowering::{Lowering, Result, Words};

impl Lowering<'_, '_> {
    pub fn block(&mut self, block: BlockId) -> Result {
        let facts = self.analysis.block(block);
        let scope = self.scope();
        let (mut skips, mut rest_cost, mut may_have_jumped) = (Vec::new(), facts.whole.cost, false);
        for (stmt, summary) in self.module[block].iter().zip(&facts.statements) {
            if !self.flow.reachable {
                break;
            }
            // After a possible jump, the rest of the block is skipped if no lane is left. A cheap statement
            // that may jump again is run first, so that one test serves both.
            let is_cheap_jump = summary.has(Traits::JUMPS) && summary.cost < MIN_SKIPPED_COST;
            if may_have_jumped && rest_cost >= 2 * MIN_SKIPPED_COST && !is_cheap_jump {
                skips.push(self.open_skip()?);
                may_have_jumped = false;
            }
            self.visit(0)?;
            self.statement(stmt)?;
            rest_cost = rest_cost.saturating_sub(summary.cost);
            may_have_jumped |= summary.has(Traits::JUMPS);
        }
        self.end_scope(scope);
        skips.into_iter().rev().for_each(|skip| self.close_skip(skip, &mut []));
        Ok(())
    }

    fn statement(&mut self, stmt: &Stmt) -> Result {
        match *stmt {
            Stmt::Expr(expr) => self.expr(expr).map(drop),
            Stmt::Declare(local, value) => self.declare(local, value),
            Stmt::Block(block) => self.block(block),
            Stmt::If { condition, accept, reject } => {
                let condition = self.condition(condition)?;
                self.either_block(condition.value(), accept, reject)
            }
            Stmt::Loop { condition, test_first, body, step } => {
                self.lower_loop(Loop { condition, test_first, body, step })
            }
            Stmt::Switch { selector, ref cases } => self.switch(selector, cases),
            Stmt::Break => self.jump(Jump::Break),
            Stmt::Continue => self.jump(Jump::Continue),
            Stmt::Return(value) => self.lower_return(value),
            Stmt::Discard => {
                self.discard();
                Ok(())
            }
        }
    }

    #[inline(never)]
    fn declare(&mut self, local: LocalId, value: Option<ExprId>) -> Result {
        let variable = Variable::Local(local);
        let is_table = self.module[local].ty.numeric().is_none() && self.analysis.write_count(variable) == 0;
        let place = match value {
            Some(value) if is_table && self.module.constant(value).is_some() => self.place(value)?,
            _ => {
                let value = value.map(|value| self.expr(value)).transpose()?;
                self.allocate(variable, self.module[local].ty, value.as_deref())?
            }
        };
        self.bind(variable, place);
        Ok(())
    }

    fn either_block(
        &mut self,
        condition: quadrille_ir::Value,
        accept: BlockId,
        reject: Option<BlockId>,
    ) -> Result {
        let blocks = [Some(accept), reject];
        let costs = blocks.map(|block| block.map_or(0, |block| self.analysis.block(block).whole.cost));
        let mut branch = |this: &mut Self, accepted: bool| {
            blocks[usize::from(!accepted)].map(|block| this.block(block)).transpose()?;
            Ok(Words::new())
        };
        self.conditional(self.bool(condition), costs, &mut branch).map(drop)
    }

    /// Each case runs for the lanes that have matched it or one before it, and have not left.
    #[inline(never)]
    fn switch(&mut self, selector: ExprId, cases: &[Case]) -> Result {
        let selector = self.expr(selector)?[0];
        let (selector, none) = (self.int(selector), self.b.bool(false));
        let (Some(first), Some(last)) = (cases.first(), cases.last()) else { return Ok(()) };
        let analysis = self.analysis;
        let summary =
            cases.iter().fold(Summary::default(), |sum, case| sum + analysis.block(case.body).whole);
        let writes = analysis.block(first.body).writes.start..analysis.block(last.body).writes.end;
        let written = self.slots_written(summary, writes)?;

        let matches =
            |case: &Case| case.values.iter().fold(none, |any, &value| any | selector.eq(value as i32));
        let matches: Vec<_> = cases.iter().map(matches).collect();
        let unmatched = !matches.iter().fold(none, |any, &matched| any | matched);
        self.open_target(Jump::Break, written);
        let mut falling = none;
        for (case, matched) in cases.iter().zip(matches) {
            if !self.flow.reachable {
                break;
            }
            let entering = falling | matched | unmatched & case.is_default;
            self.either_block(entering.value(), case.body, None)?;
            let always_leaves = matches!(self.module[case.body].last(), Some(Stmt::Break | Stmt::Return(_)));
            falling = entering & !always_leaves;
        }
        self.close_target();
        Ok(())
    }
}
