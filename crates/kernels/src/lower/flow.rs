//! Divergent control flow: which lanes are running, jumps, and skipping what no lane needs.
//!
//! A jump saves the variables for the lanes that take it. Those lanes then run on with garbage until the
//! end of the construct that they left, where they get the saved values back. Masks are kept relative to
//! that construct, so they are uniform whenever the conditions inside it are.
//!
//! In a lane that is not running, a variable's value can depend on what other quads made the kernel skip
//! or repeat. A derivative would show that, so in a shader that takes any, such lanes are put back as they
//! were after each skip and loop.

use std::mem::replace;
use std::ops::Range;

use quadrille_ir::{Bool, Op, Type, Value};

use super::lowering::{Lowering, Result, Words};

/// Code that costs less is run for every lane without a test.
pub(super) const MIN_SKIPPED_COST: u32 = 20;

/// The ledger's mask of lanes that are not discarded.
pub(super) const KEPT: usize = 0;
/// The ledger's count of each lane's loop rounds.
pub(super) const ROUNDS: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Jump {
    Break,
    Continue,
    Return,
}

/// A construct that lanes can jump to the end of.
struct Target<'b> {
    jump: Jump,
    /// The conditions between the target around it and its start.
    path: Bool<'b>,
    /// The slots that a jump saves.
    saved: Vec<usize>,
    /// Where the ledger has the mask of lanes that have not jumped, and after it the saved values.
    entry: usize,
}

pub(super) struct Flow<'b> {
    pub live: Bool<'b>,
    /// Whether the shader takes derivatives.
    pub keeps_quads: bool,
    /// The conditions since the start of the innermost target.
    pub path: Bool<'b>,
    /// False where every lane has certainly jumped.
    pub reachable: bool,
    targets: Vec<Target<'b>>,
    /// Values that are right in every lane at all times, and so are not merged where paths join.
    pub ledger: Vec<Value>,
    /// The product of the rounds of the loops around this point; `None` inside a loop with a budget.
    pub free_rounds: Option<u32>,
    /// The loops with a budget so far.
    pub counted_loops: u32,
}

impl<'b> Flow<'b> {
    pub fn new(live: Bool<'b>, keeps_quads: bool) -> Self {
        let b = live.builder();
        let path = b.bool(true);
        let ledger = vec![path.value(), b.i32(0).value()];
        let (free_rounds, targets) = (Some(1), Vec::new());
        Self { live, keeps_quads, path, reachable: true, targets, ledger, free_rounds, counted_loops: 0 }
    }

    fn innermost(&self, jump: Jump) -> Option<usize> {
        self.targets.iter().rposition(|target| target.jump == jump)
    }

    /// The part of the ledger that a jump changes.
    pub fn entries(&self, jump: Jump) -> Range<usize> {
        let target = self.innermost(jump).map(|index| &self.targets[index]);
        target.map_or(0..0, |target| target.entry..target.entry + 1 + target.saved.len())
    }
}

/// The variables and the ledger at some point.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub slots: Vec<Value>,
    pub ledger: Vec<Value>,
}

/// An open stretch of code that is jumped over when no lane runs it.
pub(super) struct Skip<'b> {
    before: Snapshot,
    running: Bool<'b>,
}

impl<'b> Lowering<'_, 'b> {
    pub fn snapshot(&mut self) -> Result<Snapshot> {
        self.spend(self.slots.len() + self.flow.ledger.len())?;
        Ok(Snapshot { slots: self.slots.clone(), ledger: self.flow.ledger.clone() })
    }

    pub fn kept(&self) -> Bool<'b> {
        self.bool(self.flow.ledger[KEPT])
    }

    /// Those of `lanes`, which reached the target at `first`, that are still running here.
    fn running_since(&self, first: usize, lanes: Bool<'b>) -> Bool<'b> {
        let targets = self.flow.targets[first..].iter();
        targets.fold(lanes, |lanes, target| lanes & target.path & self.bool(self.flow.ledger[target.entry]))
            & self.flow.path
    }

    /// Those of `lanes` that are running. For the sake of derivatives a discarded lane runs on, though
    /// not in a loop that it might never leave.
    fn running_among(&self, lanes: Bool<'b>) -> Bool<'b> {
        let runs_on = self.flow.keeps_quads && self.flow.free_rounds.is_some();
        self.running_since(0, if runs_on { lanes } else { lanes & self.kept() })
    }

    /// The lanes that are running, live or not.
    pub fn running(&self) -> Bool<'b> {
        self.running_among(self.b.bool(true))
    }

    pub fn running_live(&self) -> Bool<'b> {
        self.running_among(self.flow.live)
    }

    pub fn open_target(&mut self, jump: Jump, saved: Vec<usize>) {
        let all = self.b.bool(true);
        let entry = self.flow.ledger.len();
        self.flow.ledger.push(all.value());
        self.flow.ledger.extend(saved.iter().map(|&slot| self.slots[slot]));
        let path = replace(&mut self.flow.path, all);
        self.flow.targets.push(Target { jump, path, saved, entry });
    }

    /// Brings back the lanes that jumped.
    pub fn close_target(&mut self) {
        let target = self.flow.targets.pop().expect("a target is open");
        let entries = self.flow.ledger.split_off(target.entry);
        let stayed = self.bool(entries[0]);
        self.flow.path = target.path;
        if stayed.as_const() == Some(true) {
            return;
        }
        let stayed = stayed & self.flow.reachable;
        for (&slot, &saved) in target.saved.iter().zip(&entries[1..]) {
            self.slots[slot] = self.select(stayed, self.slots[slot], saved);
        }
        self.flow.reachable = true;
    }

    /// Makes the running lanes jump.
    pub fn jump(&mut self, jump: Jump) -> Result {
        let index = self.flow.innermost(jump).expect("a jump has a target");
        let entry = self.flow.targets[index].entry;
        self.spend(self.flow.targets.len() + self.flow.targets[index].saved.len())?;
        // Saving for every lane that has not jumped yet is as good, and does not wait for the condition.
        self.leave(
            index,
            self.bool(self.flow.ledger[entry]),
            self.running_since(index + 1, self.b.bool(true)),
        );
        self.flow.reachable = false;
        Ok(())
    }

    /// Makes the lanes that fail a loop's test leave it. If the test is uniform, none does, as the
    /// whole loop would have ended, and the optimiser finds that this code does nothing.
    pub fn leave_loop_unless(&mut self, test: Bool<'b>) {
        let index = self.flow.targets.len() - 1;
        let stayed = self.bool(self.flow.ledger[self.flow.targets[index].entry]);
        self.leave(index, stayed.and_not(test), !test);
    }

    fn leave(&mut self, index: usize, saving: Bool<'b>, leaving: Bool<'b>) {
        let Target { ref saved, entry, .. } = self.flow.targets[index];
        for (at, &slot) in (entry + 1..).zip(saved) {
            self.flow.ledger[at] = self.select(saving, self.slots[slot], self.flow.ledger[at]);
        }
        self.flow.ledger[entry] = self.bool(self.flow.ledger[entry]).and_not(leaving).value();
    }

    pub fn discard(&mut self) {
        self.flow.ledger[KEPT] = self.kept().and_not(self.running_since(0, self.b.bool(true))).value();
        self.flow.reachable = false;
    }

    pub fn open_skip(&mut self) -> Result<Skip<'b>> {
        self.spend(8 * self.flow.targets.len())?;
        let mut needed = self.running_live().any();
        if self.flow.keeps_quads && self.kept().as_const().is_none() {
            needed &= (self.flow.live & self.kept()).any();
        }
        let skip = Skip { before: self.snapshot()?, running: self.running() };
        self.b.emit(Op::If(needed.value()), Type::Void);
        Ok(skip)
    }

    /// The variables made since the skip was opened must be out of scope. `values`, which were made
    /// inside, are zero if it was skipped.
    pub fn close_skip(&mut self, skip: Skip<'b>, values: &mut [Value]) {
        let b = self.b;
        b.emit(Op::Else, Type::Void);
        let zeros: Words = values.iter().map(|&value| b.emit(Op::Const(0), b.type_of(value))).collect();
        let (inside, inside_values) = (self.replace_state(skip.before.clone()), Words::from_slice(values));
        values.copy_from_slice(&zeros);
        self.join((&inside, &inside_values), values);
        if self.flow.keeps_quads {
            self.put_back(&skip.before, skip.running, skip.running);
            for value in values {
                *value = self.select(skip.running, *value, b.emit(Op::Const(0), b.type_of(*value)));
            }
        }
    }

    pub fn replace_state(&mut self, Snapshot { slots, ledger }: Snapshot) -> Snapshot {
        Snapshot { slots: replace(&mut self.slots, slots), ledger: replace(&mut self.flow.ledger, ledger) }
    }

    /// Ends an `If` whose first branch left `then`, and whose second left the present state and `values`.
    pub fn join(&mut self, then: (&Snapshot, &[Value]), values: &mut [Value]) {
        let b = self.b;
        b.emit(Op::EndIf, Type::Void);
        let variables = self.slots.iter_mut().zip(&then.0.slots);
        let ledger = self.flow.ledger.iter_mut().zip(&then.0.ledger);
        for (value, &then) in variables.chain(ledger).chain(values.iter_mut().zip(then.1)) {
            if *value != then {
                *value = b.emit(Op::Phi { then, otherwise: *value }, b.type_of(then));
            }
        }
    }

    /// Restores the variables outside one mask, and the ledger's targets outside another.
    pub fn put_back(&mut self, before: &Snapshot, variables: Bool<'b>, ledger: Bool<'b>) {
        for slot in 0..self.slots.len().min(before.slots.len()) {
            self.slots[slot] = self.select(variables, self.slots[slot], before.slots[slot]);
        }
        for entry in ROUNDS + 1..self.flow.ledger.len() {
            self.flow.ledger[entry] = self.select(ledger, self.flow.ledger[entry], before.ledger[entry]);
        }
    }
}
