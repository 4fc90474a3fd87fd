//! The forward pass: each instruction goes through the rules into a [`Graph`].

use super::Passes;
use super::graph::Graph;
use crate::{Binary, Function, Inst, Op, Type, Unary, Value};

pub(super) struct Rewritten {
    /// Operands are positions in this list.
    pub insts: Vec<Inst>,
    /// The order of execution.
    pub order: Vec<Value>,
    pub worth_repeating: bool,
}

enum Construct {
    /// A conditional, with its condition and the number of facts known outside it.
    Conditional(Value, usize),
    /// A conditional of which only this branch is kept.
    Decided(bool),
    /// A loop, with its phis, whose `next` is still the old value, and the number of facts known outside
    /// it.
    Loop(Vec<Value>, usize),
}

struct Rewriter {
    graph: Graph,
    /// What each old value became.
    new: Vec<Value>,
    open: Vec<Construct>,
    /// The conditional that just ended.
    ended: Option<Construct>,
    /// Uniform conditions that the enclosing constructs have tested, each with the constant it must be.
    facts: Vec<(Value, Value)>,
    /// The results of the latest instruction with several, if it became separate instructions.
    separate: Vec<Value>,
    worth_repeating: bool,
}

/// Only the latest facts are used, which keeps the pass linear.
const FACTS_IN_USE: usize = 24;

/// Takes the function's instructions.
pub(super) fn rewrite(function: &mut Function, passes: Passes) -> Rewritten {
    let varying = function.varying();
    let count = function.insts.len();
    let mut rewriter = Rewriter {
        graph: Graph::new(function.lanes, count, passes),
        new: vec![Value(0); count],
        open: Vec::new(),
        ended: None,
        facts: Vec::new(),
        separate: Vec::new(),
        worth_repeating: false,
    };
    let mut insts = std::mem::take(&mut function.insts).into_iter().enumerate();
    while let Some((at, inst)) = insts.next() {
        if rewriter.control(&inst.op) == Flow::SkipBranch {
            skip_branch(&mut insts);
            rewriter.after_skipped_branch();
        } else if !inst.op.is_control() {
            rewriter.new[at] = rewriter.value(inst, varying[at]);
        }
    }
    let order = rewriter.graph.order();
    Rewritten { insts: rewriter.graph.insts, order, worth_repeating: rewriter.worth_repeating }
}

#[derive(PartialEq)]
enum Flow {
    Next,
    SkipBranch,
}

/// Passes over a branch and the `Else` or `EndIf` that ends it.
fn skip_branch(insts: &mut impl Iterator<Item = (usize, Inst)>) {
    let mut depth = 0;
    for (_, inst) in insts {
        match inst.op {
            Op::If(_) => depth += 1,
            Op::Else | Op::EndIf if depth == 0 => return,
            Op::EndIf => depth -= 1,
            _ => {}
        }
    }
}

impl Rewriter {
    fn is_on(&self, pass: Passes) -> bool {
        self.graph.passes.contains(pass)
    }

    fn operand(&self, old: Value) -> Value {
        let value = self.new[old.index()];
        if self.graph.ty(value) != Type::Bool {
            return value;
        }
        self.fact(value).unwrap_or_else(|| match *self.graph.op(value) {
            // Inside `for (; i < n && t < far; ...)`, the mask need not have the uniform test in it.
            Op::Binary(Binary::And, mask, test)
                if self.fact(test).and_then(|fact| self.graph.bits(fact)) == Some(1) =>
            {
                mask
            }
            _ => value,
        })
    }

    /// The constant that a condition is known to be.
    fn fact(&self, condition: Value) -> Option<Value> {
        self.facts.iter().rev().take(FACTS_IN_USE).find(|fact| fact.0 == condition).map(|fact| fact.1)
    }

    /// Notes that a condition holds, and what follows from that for its operands.
    fn assume(&mut self, condition: Value) {
        if !self.is_on(Passes::BRANCHES) {
            return;
        }
        let mut pending = vec![(condition, true)];
        for _ in 0..FACTS_IN_USE {
            let Some((value, holds)) = pending.pop() else { break };
            self.facts.push((value, self.graph.constant(holds.into(), Type::Bool)));
            match *self.graph.op(value) {
                Op::Unary(Unary::Not, a) => pending.push((a, !holds)),
                Op::Binary(Binary::And, a, b) if holds => pending.extend([(a, true), (b, true)]),
                Op::Binary(Binary::Or, a, b) if !holds => pending.extend([(a, false), (b, false)]),
                _ => {}
            }
        }
    }

    fn control(&mut self, op: &Op) -> Flow {
        match (op, self.open.last_mut()) {
            (&Op::If(condition), _) => return self.open_conditional(self.operand(condition)),
            (Op::Else, Some(Construct::Decided(_))) => return Flow::SkipBranch,
            (Op::Else, Some(&mut Construct::Conditional(_, facts))) => {
                self.facts.truncate(facts);
                self.graph.enter_else();
            }
            (Op::EndIf, _) => self.close_conditional(),
            (Op::Loop, _) => {
                self.open.push(Construct::Loop(Vec::new(), self.facts.len()));
                self.graph.enter(Op::Loop);
            }
            (&Op::While(condition), _) => {
                let condition = self.operand(condition);
                self.graph.enter(Op::While(condition));
                self.assume(condition);
            }
            (Op::EndLoop, _) => self.close_loop(),
            _ => {}
        }
        Flow::Next
    }

    fn open_conditional(&mut self, condition: Value) -> Flow {
        if let Some(bits) = self.graph.bits(condition).filter(|_| self.is_on(Passes::BRANCHES)) {
            self.open.push(Construct::Decided(bits != 0));
            return if bits == 0 { Flow::SkipBranch } else { Flow::Next };
        }
        self.open.push(Construct::Conditional(condition, self.facts.len()));
        self.graph.enter(Op::If(condition));
        self.assume(condition);
        Flow::Next
    }

    fn after_skipped_branch(&mut self) {
        if matches!(self.open.last(), Some(Construct::Decided(true))) {
            self.close_conditional();
        }
    }

    fn close_conditional(&mut self) {
        self.ended = self.open.pop();
        if matches!(self.ended, Some(Construct::Conditional(..))) {
            self.graph.leave();
            self.graph.append(Inst { op: Op::EndIf, ty: Type::Void }, false);
        }
    }

    fn phi(&mut self, then: Value, otherwise: Value, ty: Type) -> Value {
        match self.ended {
            Some(Construct::Decided(false)) => otherwise,
            Some(Construct::Conditional(condition, _))
                if then != otherwise || !self.is_on(Passes::TRIVIAL_PHIS) =>
            {
                // If both sources have been hoisted out of the loop, the phi can be hoisted too, as a
                // selection.
                if self.is_on(Passes::HOISTING)
                    && [condition, then, otherwise].into_iter().all(|value| self.graph.is_invariant(value))
                {
                    return self.graph.add(Op::Select(condition, then, otherwise), ty);
                }
                let varying = self.graph.varies(then) || self.graph.varies(otherwise);
                self.graph.append(Inst { op: Op::Phi { then, otherwise }, ty }, varying)
            }
            _ => then,
        }
    }

    fn close_loop(&mut self) {
        let Some(Construct::Loop(loop_phis, facts)) = self.open.pop() else { panic!("constructs nest") };
        for value in loop_phis {
            let Op::LoopPhi { first, next } = *self.graph.op(value) else { continue };
            let next = self.operand(next);
            self.graph.insts[value.index()].op = Op::LoopPhi { first, next };
            let turned_uniform =
                self.graph.varies(value) && !self.graph.varies(first) && !self.graph.varies(next);
            self.worth_repeating |= next == first || next == value || turned_uniform;
        }
        self.facts.truncate(facts);
        self.graph.append(Inst { op: Op::EndLoop, ty: Type::Void }, false);
        self.graph.leave();
        self.graph.leave();
    }

    fn value(&mut self, Inst { mut op, ty }: Inst, was_varying: bool) -> Value {
        match op {
            Op::Phi { then, otherwise } => self.phi(self.new[then.index()], self.new[otherwise.index()], ty),
            Op::LoopPhi { first, next } => {
                let op = Op::LoopPhi { first: self.operand(first), next };
                let value = self.graph.append(Inst { op, ty }, was_varying);
                if let Some(Construct::Loop(loop_phis, _)) = self.open.last_mut() {
                    loop_phis.push(value);
                }
                value
            }
            Op::Word(_, word) if let Some(&value) = self.separate.get(usize::from(word)) => value,
            Op::Word(of, word) => self.graph.word(self.new[of.index()], word, ty),
            _ => {
                op.map_operands(|operand| self.operand(operand));
                self.separate = match op {
                    Op::Footprint { address, steps, position, texels }
                        if self.is_on(Passes::SIMPLIFY) && !self.graph.varies(position) =>
                    {
                        self.graph.uniform_footprint(address, steps, position, texels)
                    }
                    _ => Vec::new(),
                };
                self.separate.first().copied().unwrap_or_else(|| self.graph.add(op, ty))
            }
        }
    }
}
