//! Removes trivial phis: those whose sources are all the same value.

use smallvec::SmallVec;

use crate::{Inst, Op, Value};

/// Bounds the search through selections, which keeps the pass linear.
const MAX_CHOICES: usize = 16;

/// Points every use of a trivial phi at the value that it stands for. In its place is left a `Phi` with
/// that value as both sources, for which the rewriter emits nothing, so the phis around it stay adjacent.
pub(super) fn remove_trivial_phis(insts: &mut [Inst]) {
    let mut alias: Vec<Value> = (0..insts.len() as u32).map(Value).collect();
    let mut loops = Vec::new();
    let mut found = false;
    for (at, inst) in insts.iter().enumerate() {
        match inst.op {
            Op::Loop => loops.push(at),
            Op::Phi { then, otherwise } if resolve(&mut alias, then) == resolve(&mut alias, otherwise) => {
                alias[at] = resolve(&mut alias, then);
                found = true;
            }
            Op::EndLoop => {
                let start = loops.pop().expect("constructs nest");
                for (at, inst) in insts.iter().enumerate().skip(start + 1) {
                    let Op::LoopPhi { first, next } = inst.op else { break };
                    let first = resolve(&mut alias, first);
                    if chooses_among(insts, &mut alias, next, [first, Value(at as u32)]) {
                        alias[at] = first;
                        found = true;
                    }
                }
            }
            _ => {}
        }
    }
    if !found {
        return;
    }
    for (at, inst) in insts.iter_mut().enumerate() {
        if alias[at].index() == at {
            inst.op.map_operands(|operand| resolve(&mut alias, operand));
        } else {
            let value = resolve(&mut alias, Value(at as u32));
            inst.op = Op::Phi { then: value, otherwise: value };
        }
    }
}

/// Whether `value` is one of `choices`, or a small tree of selections and phis whose leaves all are.
fn chooses_among(insts: &[Inst], alias: &mut [Value], value: Value, choices: [Value; 2]) -> bool {
    let mut pending = SmallVec::<[Value; 8]>::from_slice(&[value]);
    for _ in 0..MAX_CHOICES {
        let Some(value) = pending.pop().map(|value| resolve(alias, value)) else { return true };
        match insts[value.index()].op {
            _ if choices.contains(&value) => {}
            Op::Select(_, a, b) | Op::Phi { then: a, otherwise: b } => pending.extend([a, b]),
            _ => return false,
        }
    }
    false
}

fn resolve(alias: &mut [Value], mut value: Value) -> Value {
    while alias[value.index()] != value {
        alias[value.index()] = alias[alias[value.index()].index()];
        value = alias[value.index()];
    }
    value
}
