//! Choosing between two branches, for `if`, `switch`, `?:`, `&&` and `||`.

use std::mem::replace;

use quadrille_ir::{Bool, Op, Type};

use super::flow::MIN_SKIPPED_COST;
use super::lowering::{Lowering, Result, Words};

/// Lowers the first branch for `true` and the second for `false`, and returns its value.
type Branch<'f, L> = &'f mut dyn FnMut(&mut L, bool) -> Result<Words>;

impl<'b> Lowering<'_, 'b> {
    /// Runs one of two branches in each lane, and returns its value.
    pub fn conditional(
        &mut self,
        condition: Bool<'b>,
        costs: [u32; 2],
        branch: Branch<'_, Self>,
    ) -> Result<Words> {
        if let Some(which) = condition.as_const() {
            return branch(self, which);
        }
        if costs.iter().any(|&cost| cost >= MIN_SKIPPED_COST) && self.b.is_surely_uniform(condition.value()) {
            return self.uniform_conditional(condition, branch);
        }
        self.charge(self.slots.len())?;
        let before = self.slots.clone();
        let accepted = self.branch(condition, costs[0], true, branch)?;
        let after_accept = replace(&mut self.slots, before);
        let accept_reaches_end = replace(&mut self.flow.reachable, true);
        let rejected = self.branch(!condition, costs[1], false, branch)?;

        // No lane comes out of a branch that always jumps.
        let from_accept = (condition | !self.flow.reachable) & accept_reaches_end;
        self.flow.reachable |= accept_reaches_end;
        for (slot, accepted) in after_accept.into_iter().enumerate() {
            if accepted != self.slots[slot] {
                self.slots[slot] = self.select(from_accept, accepted, self.slots[slot]);
            }
        }
        Ok(accepted.into_iter().zip(rejected).map(|(a, b)| self.select(from_accept, a, b)).collect())
    }

    /// All lanes go the same way, so no mask changes.
    #[inline(never)]
    fn uniform_conditional(&mut self, condition: Bool<'b>, branch: Branch<'_, Self>) -> Result<Words> {
        let before = self.snapshot()?;
        self.b.emit(Op::If(condition.value()), Type::Void);
        let accepted = branch(self, true)?;
        let after_accept = self.replace_state(before);
        let accept_reaches_end = replace(&mut self.flow.reachable, true);
        self.b.emit(Op::Else, Type::Void);
        let mut values = branch(self, false)?;
        self.flow.reachable |= accept_reaches_end;
        self.join((&after_accept, &accepted), &mut values);
        Ok(values)
    }

    fn branch(
        &mut self,
        condition: Bool<'b>,
        cost: u32,
        which: bool,
        branch: Branch<'_, Self>,
    ) -> Result<Words> {
        let outer = self.flow.path;
        self.flow.path = outer & condition;
        let skip = if cost >= MIN_SKIPPED_COST { Some(self.open_skip()?) } else { None };
        let mut values = branch(self, which)?;
        if let Some(skip) = skip {
            self.close_skip(skip, &mut values);
        }
        self.flow.path = outer;
        Ok(values)
    }
}
