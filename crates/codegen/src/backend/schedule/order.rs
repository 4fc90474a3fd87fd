//! Puts off the instructions whose results take more registers than what they are made from.
//!
//! The order of the source is a good one otherwise: it finishes one thing before it starts the next.

use quadrille_ir::{Function, Value};

use super::{Role, Shape, producer};

struct Orderer<'a> {
    function: &'a Function,
    order: Vec<Value>,
    /// By value: whether it is put off and not yet placed.
    waiting: Vec<bool>,
    /// By value: the registers that its users keep alive between them until it is placed, at most 1.
    weights: Vec<f32>,
    stack: Vec<Value>,
}

/// The instructions that have steps, each still between the edges of control flow that it was between.
pub fn order(function: &Function, shape: &Shape) -> Vec<Value> {
    let count = function.insts.len();
    let (waiting, weights) = (vec![false; count], vec![1.0; count]);
    let mut orderer =
        Orderer { function, order: Vec::with_capacity(count), waiting, weights, stack: Vec::new() };
    let (mut put_off, mut loads) = (Vec::new(), Vec::new());
    for (value, inst) in (0..).map(Value).zip(&function.insts) {
        let role = Role::of(&inst.op);
        let weight = orderer.weight_of_operands(value, shape);
        match role {
            Role::Implied => {
                let is_constant =
                    matches!(inst.op, quadrille_ir::Op::Const(_) | quadrille_ir::Op::ConstLanes(_));
                orderer.weights[value.index()] = if is_constant { 0.0 } else { 1.0 };
                continue;
            }
            Role::Pure | Role::Load if weight < 1.0 && inst.op.results() == 1 => {
                (orderer.waiting[value.index()], orderer.weights[value.index()]) = (true, weight);
                put_off.push(value);
                loads.extend((role == Role::Load).then_some(value));
                continue;
            }
            Role::Store => loads.drain(..).for_each(|load| orderer.place_if_waiting(load)),
            Role::Edge => put_off.drain(..).for_each(|value| orderer.place_if_waiting(value)),
            _ => {}
        }
        orderer.waiting[value.index()] = true;
        orderer.place_if_waiting(value);
    }
    orderer.order
}

impl Orderer<'_> {
    /// An operand is charged to its users in equal shares. Uniform values do not weigh on varying ones.
    fn weight_of_operands(&self, value: Value, shape: &Shape) -> f32 {
        let mut sum = 0.0;
        self.function.insts[value.index()].op.for_each_operand(|operand| {
            if shape.is_varying(operand) == shape.is_varying(value) {
                sum += self.weights[operand.index()] / shape.uses(operand) as f32;
            }
        });
        sum
    }

    /// After whatever it waits for.
    fn place_if_waiting(&mut self, value: Value) {
        self.stack.push(value);
        while let Some(&top) = self.stack.last() {
            let height = self.stack.len();
            if self.waiting[top.index()] {
                self.function.insts[top.index()].op.for_each_operand(|operand| {
                    let operand = producer(self.function, operand);
                    self.stack.extend(self.waiting[operand.index()].then_some(operand));
                });
                self.stack[height..].reverse();
            }
            if self.stack.len() == height {
                self.stack.pop();
                if std::mem::take(&mut self.waiting[top.index()]) {
                    self.order.push(top);
                    self.weights[top.index()] = 1.0;
                }
            }
        }
    }
}
