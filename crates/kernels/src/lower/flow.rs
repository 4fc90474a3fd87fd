//! Divergent control flow: which lanes are running, jumps, and skipping what no lane needs.
//!
//! A `break`, `continue` or `return` saves the variables of the lanes that take it, on the mask stack.
//! Those lanes go on executing, with values that no longer matter, until the end of the construct that they
//! left. There they get the saved values back. Masks are kept relative to that construct, so they are
//! uniform whenever the conditions inside it are.
//!
//! In an inactive lane, a variable's value can depend on which code other quads made the kernel skip or
//! repeat. A derivative would expose that, so in a shader that takes any, inactive lanes are restored after
//! each skipped region and each loop.

use std::mem::replace;
use std::ops::Range;

use quadrille_ir::{Bool, Op, Type, Value};

use super::lowering::{Lowering, Result, Words};

/// Code that costs less is run for every lane without a test.
pub(super) const MIN_SKIPPED_COST: u32 = 20;

/// The entry of the mask stack that holds the lanes that are not discarded.
pub(super) const KEPT: usize = 0;
/// The entry that counts each lane's loop iterations against the budget.
pub(super) const ITERATIONS: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Jump {
    Break,
    Continue,
    Return,
}

/// A construct that lanes can jump to the end of.
struct Target<'b> {
    jump: Jump,
    /// The conjunction of the branch conditions from the enclosing target to the start of this one.
    path: Bool<'b>,
    /// The slots that a jump saves.
    saved: Vec<usize>,
    /// Its position on the mask stack: the mask of lanes that have not jumped, followed by the saved
    /// values.
    entry: usize,
}

pub(super) struct Flow<'b> {
    pub live: Bool<'b>,
    /// Whether the shader takes derivatives.
    pub takes_derivatives: bool,
    /// The conjunction of the branch conditions since the start of the innermost target.
    pub path: Bool<'b>,
    /// False where every lane has certainly jumped.
    pub reachable: bool,
    targets: Vec<Target<'b>>,
    /// The mask and the saved values of each open target. Every update to them is masked, so unlike
    /// variables they need no merging where branches join.
    pub mask_stack: Vec<Value>,
    /// The product of the known trip counts of the enclosing loops, or `None` inside a loop that counts
    /// against the budget.
    pub unbudgeted_iterations: Option<u32>,
    /// How many loops that count against the budget have been lowered.
    pub counted_loops: u32,
}

impl<'b> Flow<'b> {
    pub fn new(live: Bool<'b>, takes_derivatives: bool) -> Self {
        let b = live.builder();
        let path = b.bool(true);
        let mask_stack = vec![path.value(), b.i32(0).value()];
        let (unbudgeted_iterations, targets) = (Some(1), Vec::new());
        Self {
            live,
            takes_derivatives,
            path,
            reachable: true,
            targets,
            mask_stack,
            unbudgeted_iterations,
            counted_loops: 0,
        }
    }

    fn innermost(&self, jump: Jump) -> Option<usize> {
        self.targets.iter().rposition(|target| target.jump == jump)
    }

    /// The part of the mask stack that a jump changes.
    pub fn entries(&self, jump: Jump) -> Range<usize> {
        let target = self.innermost(jump).map(|index| &self.targets[index]);
        target.map_or(0..0, |target| target.entry..target.entry + 1 + target.saved.len())
    }
}

/// The variables and the mask stack at some point.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub slots: Vec<Value>,
    pub mask_stack: Vec<Value>,
}

/// A region of code that the kernel branches over when no lane is running it.
pub(super) struct Skip<'b> {
    before: Snapshot,
    running: Bool<'b>,
}

impl<'b> Lowering<'_, 'b> {
    pub fn snapshot(&mut self) -> Result<Snapshot> {
        self.charge(self.slots.len() + self.flow.mask_stack.len())?;
        Ok(Snapshot { slots: self.slots.clone(), mask_stack: self.flow.mask_stack.clone() })
    }

    pub fn kept(&self) -> Bool<'b> {
        self.bool(self.flow.mask_stack[KEPT])
    }

    /// Of `lanes`, which entered the target with the index `first`, those that are still running here.
    fn running_since(&self, first: usize, lanes: Bool<'b>) -> Bool<'b> {
        let targets = self.flow.targets[first..].iter();
        targets
            .fold(lanes, |lanes, target| lanes & target.path & self.bool(self.flow.mask_stack[target.entry]))
            & self.flow.path
    }

    /// Of `lanes`, those that are running. In a shader with derivatives a discarded lane stays on as a
    /// helper, except in a loop with a budget, which it might never leave.
    fn running_among(&self, lanes: Bool<'b>) -> Bool<'b> {
        let runs_on = self.flow.takes_derivatives && self.flow.unbudgeted_iterations.is_some();
        self.running_since(0, if runs_on { lanes } else { lanes & self.kept() })
    }

    /// The lanes that are running, live or not.
    pub fn running(&self) -> Bool<'b> {
        self.running_among(self.b.bool(true))
    }

    pub fn running_live(&self) -> Bool<'b> {
        self.running_among(self.flow.live)
    }

    /// The lanes whose stores take effect: running, live, not discarded and no helpers.
    pub fn store_mask(&self) -> Bool<'b> {
        self.running_since(0, (self.flow.live & self.kept()).and_not(self.bindings.helpers))
    }

    pub fn open_target(&mut self, jump: Jump, saved: Vec<usize>) {
        let all = self.b.bool(true);
        let entry = self.flow.mask_stack.len();
        self.flow.mask_stack.push(all.value());
        self.flow.mask_stack.extend(saved.iter().map(|&slot| self.slots[slot]));
        let path = replace(&mut self.flow.path, all);
        self.flow.targets.push(Target { jump, path, saved, entry });
    }

    /// Ends the innermost target: the lanes that jumped to it get their saved values, and run again.
    pub fn close_target(&mut self) {
        let target = self.flow.targets.pop().expect("a target is open");
        let entries = self.flow.mask_stack.split_off(target.entry);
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
        self.charge(self.flow.targets.len() + self.flow.targets[index].saved.len())?;
        // Values are saved for every lane that has not jumped yet, not only for those that jump now. The
        // others overwrite or ignore them later, and the selection need not wait for the branch condition.
        self.leave(
            index,
            self.bool(self.flow.mask_stack[entry]),
            self.running_since(index + 1, self.b.bool(true)),
        );
        self.flow.reachable = false;
        Ok(())
    }

    /// Makes the lanes that fail a loop's test leave it. If the test is uniform the loop has already ended
    /// where it fails, and the optimiser removes this code.
    pub fn leave_loop_unless(&mut self, test: Bool<'b>) {
        let index = self.flow.targets.len() - 1;
        let stayed = self.bool(self.flow.mask_stack[self.flow.targets[index].entry]);
        self.leave(index, stayed.and_not(test), !test);
    }

    fn leave(&mut self, index: usize, saving: Bool<'b>, leaving: Bool<'b>) {
        let Target { ref saved, entry, .. } = self.flow.targets[index];
        for (at, &slot) in (entry + 1..).zip(saved) {
            self.flow.mask_stack[at] = self.select(saving, self.slots[slot], self.flow.mask_stack[at]);
        }
        self.flow.mask_stack[entry] = self.bool(self.flow.mask_stack[entry]).and_not(leaving).value();
    }

    pub fn discard(&mut self) {
        self.flow.mask_stack[KEPT] = self.kept().and_not(self.running_since(0, self.b.bool(true))).value();
        self.flow.reachable = false;
    }

    pub fn open_skip(&mut self) -> Result<Skip<'b>> {
        self.charge(8 * self.flow.targets.len())?;
        let mut needed = self.running_live().any();
        if self.flow.takes_derivatives && self.kept().as_const().is_none() {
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
        if self.flow.takes_derivatives {
            self.restore_inactive(&skip.before, skip.running, skip.running);
            for value in values {
                *value = self.select(skip.running, *value, b.emit(Op::Const(0), b.type_of(*value)));
            }
        }
    }

    pub fn replace_state(&mut self, Snapshot { slots, mask_stack }: Snapshot) -> Snapshot {
        Snapshot {
            slots: replace(&mut self.slots, slots),
            mask_stack: replace(&mut self.flow.mask_stack, mask_stack),
        }
    }

    /// Ends an `If` whose first branch left `then`, and whose second left the present state and `values`.
    pub fn join(&mut self, then: (&Snapshot, &[Value]), values: &mut [Value]) {
        let b = self.b;
        b.emit(Op::EndIf, Type::Void);
        let variables = self.slots.iter_mut().zip(&then.0.slots);
        let mask_stack = self.flow.mask_stack.iter_mut().zip(&then.0.mask_stack);
        for (value, &then) in variables.chain(mask_stack).chain(values.iter_mut().zip(then.1)) {
            if *value != then {
                *value = b.emit(Op::Phi { then, otherwise: *value }, b.type_of(then));
            }
        }
    }

    /// Undoes the changes since `before`: to the variables in the lanes outside `variables`, and to the
    /// targets' entries in the lanes outside `mask_stack`.
    pub fn restore_inactive(&mut self, before: &Snapshot, variables: Bool<'b>, mask_stack: Bool<'b>) {
        for slot in 0..self.slots.len().min(before.slots.len()) {
            self.slots[slot] = self.select(variables, self.slots[slot], before.slots[slot]);
        }
        for entry in ITERATIONS + 1..self.flow.mask_stack.len() {
            self.flow.mask_stack[entry] =
                self.select(mask_stack, self.flow.mask_stack[entry], before.mask_stack[entry]);
        }
    }
}
