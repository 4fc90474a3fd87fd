//! Loops: unrolled, or rolled with a budget unless they are known to be short.

use quadrille_ir::{Bool, I32, Memory, Op, Type, Value};
use quadrille_shader::hir::{BlockId, ExprId, ExprKind};

use super::analysis::{Traits, Variable};
use super::counted::{Counted, MAX_FREE_ROUNDS, is_worth_unrolling};
use super::flow::{Jump, KEPT, MIN_SKIPPED_COST, ROUNDS};
use super::lowering::{Lowering, Result};

/// The parts of [`quadrille_shader::hir::Stmt::Loop`].
#[derive(Clone, Copy)]
pub(super) struct Loop {
    pub condition: Option<ExprId>,
    pub test_first: bool,
    pub body: BlockId,
    pub step: Option<ExprId>,
}

/// The `Carried`s of a loop, each with its place among the slots or in the ledger.
struct Carried {
    slots: Vec<(usize, Value)>,
    ledger: Vec<(usize, Value)>,
}

impl<'b> Lowering<'_, 'b> {
    pub fn lower_loop(&mut self, parts: Loop) -> Result {
        let facts = self.analysis.block(parts.body);
        let written = self.slots_written(facts.round, facts.round_writes.clone())?;
        let rounds = self.known_rounds(parts);
        self.spend(rounds.unwrap_or(MAX_FREE_ROUNDS) as usize)?;
        if let Some(rounds) = rounds.filter(|&rounds| is_worth_unrolling(rounds, facts.round.cost)) {
            return self.unroll(parts, rounds, written);
        }
        let outer = self.flow.free_rounds;
        let product = outer.zip(rounds).map(|(outer, rounds)| outer * rounds);
        self.flow.free_rounds = product.filter(|&product| product <= MAX_FREE_ROUNDS);
        self.roll(parts, written, outer == Some(1))?;
        self.flow.free_rounds = outer;
        Ok(())
    }

    /// The rounds that a lane runs unless it jumps out.
    fn known_rounds(&self, parts: Loop) -> Option<u32> {
        let counted =
            Counted::recognise(self.module, parts.condition, parts.step).filter(|_| parts.test_first)?;
        let writes = &self.analysis.writes[self.analysis.block(parts.body).round_writes.clone()];
        let value_of = |local, allowed_writes| {
            let variable = Variable::Local(local);
            let is_steady = writes.iter().filter(|&&written| written == variable).count() == allowed_writes;
            self.b.constant_bits(self.slots[self.slots_of(variable).next().filter(|_| is_steady)?])
        };
        let bound = match self.module[counted.bound].kind {
            ExprKind::Local(local) => value_of(local, 0)?,
            _ => self.module.constant(counted.bound)?[0],
        };
        counted.rounds(value_of(counted.counter, 1)?, bound, MAX_FREE_ROUNDS)
    }

    /// The body and the step.
    fn round(&mut self, parts: Loop) -> Result {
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

    fn unroll(&mut self, parts: Loop, rounds: u32, written: Vec<usize>) -> Result {
        let summary = self.analysis.block(parts.body).round;
        let may_leave = [Traits::BREAKS, Traits::RETURNS].into_iter().any(|jump| summary.has(jump));
        let (mut skips, mut untested_cost) = (Vec::new(), 0);
        self.open_target(Jump::Break, written);
        for _ in 0..rounds {
            if may_leave && untested_cost >= 2 * MIN_SKIPPED_COST {
                skips.push(self.open_skip()?);
                untested_cost = 0;
            }
            self.round(parts)?;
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

    fn roll(&mut self, parts: Loop, written: Vec<usize>, runs_once: bool) -> Result {
        let b = self.b;
        let has_budget = self.flow.free_rounds.is_none();
        let (before, entered, entered_live) = (self.snapshot()?, self.running(), self.running_live());
        self.open_target(Jump::Break, written.clone());

        let zero = b.i32(0);
        b.emit(Op::Loop, Type::Void);
        let carried = self.carry(parts, written);
        let round = self.int(b.carry(zero.value()));
        let test = self.test(parts.condition.filter(|_| parts.test_first))?;
        let unfinished = (self.running_live() & test).any();
        b.emit(
            Op::While(if has_budget { unfinished & self.may_run(round) } else { unfinished }.value()),
            Type::Void,
        );
        let at_exit = self.snapshot()?;

        self.flow.reachable = true;
        self.leave_loop_unless(test);
        if has_budget {
            let rounds = self.int(self.flow.ledger[ROUNDS]);
            self.flow.ledger[ROUNDS] = self.running().select(rounds + 1, rounds).value();
        }
        self.flow.counted_loops += u32::from(has_budget);
        self.round(parts)?;
        if !parts.test_first && self.flow.reachable {
            let test = self.test(parts.condition)?;
            self.leave_loop_unless(test);
        }
        b.set_next(round.value(), (round + 1).value());
        carried.slots.iter().for_each(|&(slot, value)| b.set_next(value, self.slots[slot]));
        carried.ledger.iter().for_each(|&(entry, value)| b.set_next(value, self.flow.ledger[entry]));
        b.emit(Op::EndLoop, Type::Void);

        self.replace_state(at_exit);
        self.flow.reachable = true;
        self.close_target();
        if self.flow.keeps_quads {
            self.put_back(&before, self.running(), entered);
        }
        if has_budget {
            // Where this loop's rounds are all that there are, its own count has decided already, and
            // the lanes' counts are dead code unless a later loop looks at them.
            let is_alone = runs_once && self.flow.counted_loops == 1;
            self.stop_if(
                unfinished | if is_alone { b.bool(false) } else { self.any_overspent(entered_live) },
            );
        }
        Ok(())
    }

    fn carry(&mut self, parts: Loop, written: Vec<usize>) -> Carried {
        let summary = self.analysis.block(parts.body).round;
        let returns = if summary.has(Traits::RETURNS) { self.flow.entries(Jump::Return) } else { 0..0 };
        let kept = summary.has(Traits::DISCARDS).then_some(KEPT);
        let entries = self.flow.entries(Jump::Break).chain(returns).chain(kept).chain([ROUNDS]);
        let carry = |values: &mut [Value], at: usize| {
            values[at] = self.b.carry(values[at]);
            (at, values[at])
        };
        Carried {
            slots: written.into_iter().map(|slot| carry(&mut self.slots, slot)).collect(),
            ledger: entries.map(|entry| carry(&mut self.flow.ledger, entry)).collect(),
        }
    }

    /// No sum of counts can overflow this.
    fn budget(&self) -> I32<'b> {
        self.bindings.loop_budget.umin(1 << 30)
    }

    fn may_run(&self, round: I32<'b>) -> Bool<'b> {
        round.lt(self.budget()) & self.bindings.control.load::<I32>(Memory::Changing).eq(0)
    }

    fn any_overspent(&self, lanes: Bool<'b>) -> Bool<'b> {
        (lanes & self.int(self.flow.ledger[ROUNDS]).gt(self.budget())).any()
    }

    fn stop_if(&self, condition: Bool<'b>) {
        self.b.when(condition, || self.bindings.control.store(1));
    }
}
