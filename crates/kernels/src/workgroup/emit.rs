//! Writing the split kernel.

use std::ops::Range;

use quadrille_ir::{Bool, Builder, F32, F64, Function, Handle, I32, Inst, Memory, Op, Ptr, Type, Value};
use rustc_hash::FxHashMap;

use super::plan::{Plan, Segment};
use super::{SCOPE, STEP, is_mark};

/// The scope outside every construct that diverges, which all steps are in.
const OUTERMOST: i32 = 0;

struct Emitter<'a, 'b> {
    b: &'b Builder,
    function: &'a Function,
    plan: &'a Plan<'a>,
    steps: u32,
    /// What each common value became.
    common: Vec<Value>,
    /// The scope of each open construct that diverges.
    scopes: Vec<i32>,
}

/// One turn of the loop over the steps.
struct Step<'b> {
    number: I32<'b>,
    frame: Ptr<'b>,
    /// What the values that are at hand became.
    values: FxHashMap<Value, Value>,
}

pub(super) fn emit(b: &Builder, function: &Function, plan: &Plan<'_>, steps: u32) {
    let common = vec![Value(0); function.insts.len()];
    let mut emitter = Emitter { b, function, plan, steps, common, scopes: Vec::new() };
    // For each open conditional that diverges, whether any step takes its second branch.
    let mut rejections = Vec::new();
    for segment in &plan.segments {
        let items = segment.items.iter().filter(|item| plan.is_common[item.start]);
        items.flat_map(Range::clone).for_each(|at| emitter.copy_common(at));
        let taken = emitter.run_steps(segment);
        if let Some(cut) = segment.cut.filter(|&cut| function.insts[cut].op.is_control()) {
            emitter.edge(cut, segment.construct, taken, &mut rejections);
        }
    }
}

/// The scope of a construct's first branch or body, or of its second branch.
fn scope(construct: usize, is_second: bool) -> i32 {
    2 * construct as i32 + 1 + i32::from(is_second)
}

impl<'b> Emitter<'_, 'b> {
    fn copy_common(&mut self, at: usize) {
        let Inst { mut op, ty } = self.function.insts[at].clone();
        self.common[at] = match op {
            Op::LoopPhi { first, .. } => self.b.carry(self.common[first.index()]),
            _ => {
                op.map_operands(|operand| self.common[operand.index()]);
                self.b.emit(op, ty)
            }
        };
    }

    /// `taken` says whether any step's condition held, and whether any's failed.
    fn edge(&mut self, at: usize, construct: usize, taken: [Bool<'b>; 2], rejections: &mut Vec<Bool<'b>>) {
        let (b, plan, op) = (self.b, self.plan, &self.function.insts[at].op);
        let control = |op| _ = b.emit(op, Type::Void);
        if !plan.diverges(construct) {
            let phis = plan.constructs[construct].phis.clone().filter(|&phi| plan.is_common[phi]);
            for phi in phis.clone().filter(|_| *op == Op::EndLoop) {
                let Op::LoopPhi { next, .. } = self.function.insts[phi].op else { continue };
                b.set_next(self.common[phi], self.common[next.index()]);
            }
            self.copy_common(at);
            return phis.filter(|_| matches!(op, Op::Loop | Op::EndIf)).for_each(|phi| self.copy_common(phi));
        }
        if matches!(op, Op::Else | Op::EndIf | Op::EndLoop) {
            self.scopes.pop();
        }
        if matches!(op, Op::If(_) | Op::Else | Op::Loop) {
            self.scopes.push(scope(construct, *op == Op::Else));
        }
        // Both branches may have steps to run, so each becomes a conditional of its own.
        match op {
            Op::If(_) => {
                rejections.push(taken[1]);
                control(Op::If(taken[0].value()));
            }
            Op::Else | Op::EndIf => {
                [Op::Else, Op::EndIf].into_iter().for_each(control);
                if let Some(rejected) = rejections.pop_if(|_| *op == Op::Else) {
                    control(Op::If(rejected.value()));
                }
            }
            Op::While(_) => control(Op::While(taken[0].value())),
            _ => control(op.clone()),
        }
    }

    /// Runs what a segment does in each step of the present scope. Where it ends in a test that diverges, gives
    /// whether any step passed that, and whether any failed.
    fn run_steps(&self, segment: &Segment) -> [Bool<'b>; 2] {
        let (b, plan) = (self.b, self.plan);
        let items: Vec<_> = segment.items.iter().filter(|item| !plan.is_common[item.start]).collect();
        let edge = segment.cut.map(|cut| &self.function.insts[cut].op);
        let edge = edge.filter(|op| op.is_control() && plan.diverges(segment.construct));
        let copies = plan.copies(segment);
        if items.is_empty() && copies.is_empty() && edge.is_none() {
            return [b.bool(false); 2];
        }
        b.scoped(|| {
            let (number, taken) = (b.var(0), [b.var(false), b.var(false)]);
            b.repeat(|| {
                b.keep_going(number.get().lt(self.steps as i32));
                let scratch = Ptr::from_value(b, b.emit(Op::Scratch, Type::Ptr));
                let frame = scratch + number.get() * plan.frame_bytes as i32;
                let is_here =
                    self.scopes.last().map(|&scope| (frame + SCOPE).load::<I32>(Memory::Changing).eq(scope));
                b.when(is_here.unwrap_or(b.bool(true)), || {
                    let mut step = Step { number: number.get(), frame, values: FxHashMap::default() };
                    items.iter().for_each(|&item| self.copy_item(&mut step, item.clone()));
                    // All phis change at once.
                    let sources: Vec<_> =
                        copies.iter().map(|&(_, source)| self.fetch(&mut step, source)).collect();
                    copies.iter().zip(sources).for_each(|(&(phi, _), source)| self.keep(&step, phi, source));
                    if let Some(passes) =
                        edge.and_then(|edge| self.follow(&mut step, edge, segment.construct))
                    {
                        taken[0].set(taken[0].get() | passes);
                        taken[1].set(taken[1].get() | !passes);
                    }
                });
                number.set(number.get() + 1);
            });
            taken.map(|taken| taken.get())
        })
    }

    /// Moves a step to the scope that an edge leads it to, and gives the edge's condition.
    fn follow(&self, step: &mut Step<'b>, edge: &Op, construct: usize) -> Option<Bool<'b>> {
        let outer = self.scopes.iter().rev().nth(1).copied().unwrap_or(OUTERMOST);
        let (place, first) = (step.frame + SCOPE, scope(construct, false));
        let (condition, otherwise) = match *edge {
            Op::If(condition) => (condition, scope(construct, true)),
            Op::While(condition) => (condition, outer),
            _ => {
                place.store(if matches!(edge, Op::Loop | Op::EndLoop) { first } else { outer });
                return None;
            }
        };
        let condition = Bool::from_value(self.b, self.fetch(step, condition));
        place.store(condition.select::<I32>(first, otherwise));
        Some(condition)
    }

    fn copy_item(&self, step: &mut Step<'b>, item: Range<usize>) {
        // What comes from other segments is fetched first, so that it is visible in every branch.
        for inst in &self.function.insts[item.clone()] {
            inst.op.for_each_operand(|operand| {
                if !item.contains(&operand.index()) {
                    self.fetch(step, operand);
                }
            });
        }
        let mut loop_phis = Vec::new();
        for at in item.clone() {
            let value = match self.function.insts[at].op {
                Op::LoopPhi { first, next } => {
                    let phi = self.b.carry(self.fetch(step, first));
                    loop_phis.push((phi, next));
                    phi
                }
                _ => self.compute(step, at),
            };
            step.values.insert(Value(at as u32), value);
        }
        loop_phis.into_iter().for_each(|(phi, next)| self.b.set_next(phi, self.fetch(step, next)));
        item.for_each(|at| self.keep(step, at, step.values[&Value(at as u32)]));
    }

    fn compute(&self, step: &mut Step<'b>, at: usize) -> Value {
        let Inst { mut op, ty } = self.function.insts[at].clone();
        match op {
            Op::Scratch => step.frame.value(),
            _ if is_mark(self.function, at, STEP) => step.number.value(),
            _ => {
                op.map_operands(|operand| self.fetch(step, operand));
                self.b.emit(op, ty)
            }
        }
    }

    /// What a value is in this step.
    fn fetch(&self, step: &mut Step<'b>, value: Value) -> Value {
        let at = value.index();
        if let Some(&known) = step.values.get(&value).or(self.plan.is_common[at].then(|| &self.common[at])) {
            return known;
        }
        let fetched = match self.plan.slots[at] {
            Some(slot) => self.load(step.frame + slot, at),
            None => self.compute(step, at),
        };
        step.values.insert(value, fetched);
        fetched
    }

    /// The bytes from one word of a kept value to the next.
    fn pitch(&self, at: usize) -> u32 {
        if self.plan.is_varying[at] { 4 * self.b.lanes() } else { 4 }
    }

    fn load(&self, slot: Ptr<'b>, at: usize) -> Value {
        let word = |slot: Ptr<'b>| -> I32<'b> {
            if self.plan.is_varying[at] {
                slot.load_lanes(Memory::Changing)
            } else {
                slot.load(Memory::Changing)
            }
        };
        match self.function.insts[at].ty {
            Type::Ptr => slot.load::<Ptr>(Memory::Changing).value(),
            Type::Bool => word(slot).ne(0).value(),
            Type::F32 => word(slot).as_float().value(),
            Type::F64 => F64::from_words(word(slot), word(slot + self.pitch(at))).value(),
            Type::I32 | Type::Void => word(slot).value(),
        }
    }

    /// Stores a value in the slot of the one at `at`, if that has any.
    fn keep(&self, step: &Step<'b>, at: usize, value: Value) {
        let (b, Some(slot)) = (self.b, self.plan.slots[at].map(|slot| step.frame + slot)) else { return };
        let words = match self.function.insts[at].ty {
            Type::Ptr => return slot.store(Ptr::from_value(b, value)),
            Type::Bool => vec![Bool::from_value(b, value).select(-1, 0)],
            Type::F32 => vec![F32::from_value(b, value).to_bits()],
            Type::F64 => F64::from_value(b, value).words().into(),
            Type::I32 | Type::Void => vec![I32::from_value(b, value)],
        };
        for (slot, word) in (0..).map(|index| slot + index * self.pitch(at)).zip(words) {
            if self.plan.is_varying[at] { slot.store_lanes(word, None) } else { slot.store(word) }
        }
    }
}
