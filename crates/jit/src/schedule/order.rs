//! Reduces register pressure by deferring an instruction until its first use, if its result would take more
//! registers than the operands that it frees.
//!
//! The order of the source is a good one otherwise: it finishes one thing before it starts the next.

use quadrille_ir::{Function, Op, Value};

use super::{Role, Shape, followers};

/// The function, or the inside of a construct.
#[derive(Default)]
struct Scope {
    /// The `If` or `Loop` that opens the scope. It is placed after every outside value that the scope
    /// needs.
    opening: Option<Value>,
    order: Vec<Value>,
    deferred: Vec<Value>,
}

#[derive(Clone, Copy)]
struct Progress {
    /// While the instruction is deferred, the depth of the scope that it belongs to.
    waiting_in: Option<u32>,
    /// The share of a register that each of its users keeps alive until that user is placed.
    weight: f32,
    has_user: bool,
}

struct Orderer<'a> {
    function: &'a Function,
    shape: &'a Shape,
    /// The open scopes, outermost first.
    scopes: Vec<Scope>,
    values: Vec<Progress>,
    /// Deferred loads, which must be placed before the next store or control-flow edge.
    loads: Vec<Value>,
    stack: Vec<Value>,
}

/// Orders the instructions that emit code. One may move past a whole conditional or loop, but never into or
/// out of one.
pub fn order(function: &Function, shape: &Shape) -> Vec<Value> {
    let all = (0..function.insts.len() as u32).map(Value);
    let progress =
        |value| Progress { waiting_in: None, weight: 1.0 / shape.uses(value).max(1) as f32, has_user: false };
    let (values, scopes) = (all.clone().map(progress).collect(), vec![Scope::default()]);
    let mut orderer = Orderer { function, shape, scopes, values, loads: Vec::new(), stack: Vec::new() };
    all.for_each(|value| orderer.visit(value));
    orderer.scopes.swap_remove(0).order
}

impl Orderer<'_> {
    fn innermost(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("constructs nest")
    }

    fn visit(&mut self, value: Value) {
        let op = &self.function.insts[value.index()].op;
        let role = Role::of(op);
        if let Role::Store | Role::Edge = role {
            std::mem::take(&mut self.loads).into_iter().for_each(|load| self.place(load));
        }
        match (role, op) {
            (_, Op::Const(_) | Op::ConstLanes(_)) => self.values[value.index()].weight = 0.0,
            (Role::Implied, _) => {}
            (Role::Edge, _) => self.edge(value, op),
            _ => {
                let weight = self.weigh_operands(value);
                self.values[value.index()].waiting_in = Some(self.scopes.len() as u32 - 1);
                if !matches!(role, Role::Pure | Role::Load) || weight >= 1.0 || op.results() > 1 {
                    return self.place(value);
                } else if self.shape.uses(value) == 1 {
                    self.values[value.index()].weight = weight;
                }
                self.innermost().deferred.push(value);
                self.loads.extend((role == Role::Load).then_some(value));
            }
        }
    }

    fn edge(&mut self, value: Value, op: &Op) {
        if let Op::If(_) | Op::Loop = op {
            op.for_each_operand(|condition| self.place(condition));
            return self.scopes.push(Scope { opening: Some(value), ..Scope::default() });
        }
        // Place the instructions that have no user first: each pulls in its operands in depth-first order.
        let deferred = std::mem::take(&mut self.innermost().deferred);
        for &last in &deferred {
            if !self.values[last.index()].has_user {
                self.place(last);
            }
        }
        deferred.into_iter().for_each(|other| self.place(other));
        op.for_each_operand(|condition| self.place(condition));
        self.innermost().order.push(value);
        if let Op::EndIf | Op::EndLoop = op {
            let Some(Scope { opening: Some(opening), order, .. }) = self.scopes.pop() else {
                unreachable!("constructs nest")
            };
            let after = if *op == Op::EndIf { value } else { opening };
            for (_, phi) in
                followers(self.function, after, |op| matches!(op, Op::Phi { .. } | Op::LoopPhi { .. }))
            {
                phi.for_each_operand(|source| self.place(source));
            }
            self.innermost().order.extend([opening].into_iter().chain(order));
        }
    }

    /// The registers that placing the instruction would free. Uniform operands do not count for a varying
    /// result, nor the reverse, as they use other registers.
    fn weigh_operands(&mut self, value: Value) -> f32 {
        let mut sum = 0.0;
        self.function.insts[value.index()].op.for_each_operand(|operand| {
            let progress = &mut self.values[operand.index()];
            progress.has_user = true;
            if self.shape.is_varying(operand) == self.shape.is_varying(value) {
                sum += progress.weight;
            }
        });
        sum
    }

    /// Places a value that is still waiting, after whatever it waits for.
    fn place(&mut self, value: Value) {
        self.stack.push(value);
        while let Some(&top) = self.stack.last() {
            let height = self.stack.len();
            if self.values[top.index()].waiting_in.is_some() {
                self.function.insts[top.index()].op.for_each_operand(|operand| {
                    self.stack.extend(self.values[operand.index()].waiting_in.map(|_| operand));
                });
                self.stack[height..].reverse();
            }
            if self.stack.len() == height {
                self.stack.pop();
                let progress = &mut self.values[top.index()];
                if let Some(depth) = progress.waiting_in.take() {
                    progress.weight = 1.0 / self.shape.uses(top).max(1) as f32;
                    self.scopes[depth as usize].order.push(top);
                }
            }
        }
    }
}
