//! Loops. Short ones are unrolled. The others count against a budget, unless their trip count is known and
//! small.

use quadrille_ir::{Bool, I32, Memory, Op, Type, Value};
use quadrille_shader::hir::{BlockId, ExprId, ExprKind};

use super::analysis::{Traits, Variable};
use super::counted::{Counted, MAX_UNBUDGETED_ITERATIONS, is_worth_unrolling};
use super::flow::{ITERATIONS, Jump, KEPT, MIN_SKIPPED_COST};
use super::lowering::{Lowering, Result};

/// The parts of [`quadrille_shader::hir::Stmt::Loop`].
#[derive(Clone, Copy)]
pub(super) struct Loop {
    pub condition: Option<ExprId>,
    pub test_first: bool,
    pub body: BlockId,
    pub step: Option<ExprId>,
}

/// The phis of a loop, each with the index of its slot or of its entry on the mask stack.
struct LoopPhis {
    slots: Vec<(usize, Value)>,
    mask_stack: Vec<(usize, Value)>,
}

impl<'b> Lowering<'_, 'b> {
    pub fn lower_loop(&mut self, parts: Loop) -> Result {
        let facts = self.analysis.block(parts.body);
        let written = self.slots_written(facts.iteration, facts.iteration_writes.clone())?;
        let iterations = self.known_iterations(parts);
        self.charge(iterations.unwrap_or(MAX_UNBUDGETED_ITERATIONS) as usize)?;
        if let Some(iterations) =
            iterations.filter(|&iterations| is_worth_unrolling(iterations, facts.iteration.cost))
        {
            return self.unroll(parts, iterations, written);
        }
        let outer = self.flow.unbudgeted_iterations;
        let product = outer.zip(iterations).map(|(outer, iterations)| outer * iterations);
        self.flow.unbudgeted_iterations = product.filter(|&product| product <= MAX_UNBUDGETED_ITERATIONS);
        self.emit_loop(parts, written, outer == Some(1))?;
        self.flow.unbudgeted_iterations = outer;
        Ok(())
    }

    /// The trip count, if it is known. A lane may still leave early by a jump.
    fn known_iterations(&self, parts: Loop) -> Option<u32> {
        let counted =
            Counted::recognise(self.module, parts.condition, parts.step).filter(|_| parts.test_first)?;
        let writes = &self.analysis.writes[self.analysis.block(parts.body).iteration_writes.clone()];
        let value_of = |local, allowed_writes| {
            let variable = Variable::Local(local);
            let is_steady = writes.iter().filter(|&&written| written == variable).count() == allowed_writes;
            self.b.constant_bits(self.slots[self.slots_of(variable).next().filter(|_| is_steady)?])
        };
        let bound = match self.module[counted.bound].kind {
            ExprKind::Local(local) => value_of(local, 0)?,
            _ => self.module.constant(counted.bound)?[0],
        };
        counted.iterations(value_of(counted.counter, 1)?, bound, MAX_UNBUDGETED_ITERATIONS)
    }

    /// The body and the step.
    fn iteration(&mut self, parts: Loop) -> Result {
        let facts = self.analysis.block(parts.body);
        if facts.whole.has(Traits::CONTINUES) {
            let written = self.slots_written(facts.whole, facts.writes.clone())?;
            self.open_target(Jump::Continue, written);
            self.block(parts.body)?;
            self.close_target();
        } else {
            self.block(parts.body)?;
        }
        match parts.step {
            Some(step) if self.flow.reachable => self.expr(step).map(drop),
            _ => Ok(()),
        }
    }

    fn unroll(&mut self, parts: Loop, iterations: u32, written: Vec<usize>) -> Result {
        let summary = self.analysis.block(parts.body).iteration;
        let may_leave = [Traits::BREAKS, Traits::RETURNS].into_iter().any(|jump| summary.has(jump));
        let (mut skips, mut untested_cost) = (Vec::new(), 0);
        self.open_target(Jump::Break, written);
        for _ in 0..iterations {
            if may_leave && untested_cost >= 2 * MIN_SKIPPED_COST {
                skips.push(self.open_skip()?);
                untested_cost = 0;
            }
            self.iteration(parts)?;
            untested_cost += summary.cost.min(u16::MAX.into());
            if !self.flow.reachable {
                break;
            }
        }
        skips.into_iter().rev().for_each(|skip| self.close_skip(skip, &mut []));
        self.close_target();
        Ok(())
    }

    fn test(&mut self, condition: Option<ExprId>) -> Result<Bool<'b>> {
        condition.map_or(Ok(self.b.bool(true)), |condition| self.condition(condition))
    }

    fn emit_loop(&mut self, parts: Loop, written: Vec<usize>, runs_once: bool) -> Result {
        let b = self.b;
        let has_budget = self.flow.unbudgeted_iterations.is_none();
        let (before, entered, entered_live) = (self.snapshot()?, self.running(), self.running_live());
        self.open_target(Jump::Break, written.clone());

        let zero = b.i32(0);
        b.emit(Op::Loop, Type::Void);
        let phis = self.open_phis(parts, written);
        let iteration = self.int(b.carry(zero.value()));
        let test = self.test(parts.condition.filter(|_| parts.test_first))?;
        let unfinished = (self.running_live() & test).any();
        b.emit(
            Op::While(if has_budget { unfinished & self.may_run(iteration) } else { unfinished }.value()),
            Type::Void,
        );
        let at_exit = self.snapshot()?;

        self.flow.reachable = true;
        self.leave_loop_unless(test);
        if has_budget {
            let iterations = self.int(self.flow.mask_stack[ITERATIONS]);
            self.flow.mask_stack[ITERATIONS] = self.running().select(iterations + 1, iterations).value();
        }
        self.flow.counted_loops += u32::from(has_budget);
        self.iteration(parts)?;
        if !parts.test_first && self.flow.reachable {
            let test = self.test(parts.condition)?;
            self.leave_loop_unless(test);
        }
        b.set_next(iteration.value(), (iteration + 1).value());
        phis.slots.iter().for_each(|&(slot, value)| b.set_next(value, self.slots[slot]));
        phis.mask_stack.iter().for_each(|&(entry, value)| b.set_next(value, self.flow.mask_stack[entry]));
        b.emit(Op::EndLoop, Type::Void);

        self.replace_state(at_exit);
        self.flow.reachable = true;
        self.close_target();
        if self.flow.takes_derivatives {
            self.restore_inactive(&before, self.running(), entered);
        }
        if has_budget {
            // If this is the only loop with a budget so far, its uniform iteration count has already been
            // tested against the budget. Testing each lane's count would add nothing, and those counts are
            // then dead code unless a later loop needs them.
            let is_alone = runs_once && self.flow.counted_loops == 1;
            self.stop_if(
                unfinished | if is_alone { b.bool(false) } else { self.any_over_budget(entered_live) },
            );
        }
        Ok(())
    }

    fn open_phis(&mut self, parts: Loop, written: Vec<usize>) -> LoopPhis {
        let summary = self.analysis.block(parts.body).iteration;
        let returns = if summary.has(Traits::RETURNS) { self.flow.entries(Jump::Return) } else { 0..0 };
        let kept = summary.has(Traits::DISCARDS).then_some(KEPT);
        let entries = self.flow.entries(Jump::Break).chain(returns).chain(kept).chain([ITERATIONS]);
        let carry = |values: &mut [Value], at: usize| {
            values[at] = self.b.carry(values[at]);
            (at, values[at])
        };
        LoopPhis {
            slots: written.into_iter().map(|slot| carry(&mut self.slots, slot)).collect(),
            mask_stack: entries.map(|entry| carry(&mut self.flow.mask_stack, entry)).collect(),
        }
    }

    /// The budget is capped so that adding iteration counts cannot overflow.
    fn budget(&self) -> I32<'b> {
        self.bindings.loop_budget.umin(1 << 30)
    }

    fn may_run(&self, iteration: I32<'b>) -> Bool<'b> {
        iteration.lt(self.budget()) & self.bindings.control.load::<I32>(Memory::Changing).eq(0)
    }

    fn any_over_budget(&self, lanes: Bool<'b>) -> Bool<'b> {
        (lanes & self.int(self.flow.mask_stack[ITERATIONS]).gt(self.budget())).any()
    }

    fn stop_if(&self, condition: Bool<'b>) {
        self.b.when(condition, || self.bindings.control.store(1));
    }
}
