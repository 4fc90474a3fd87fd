//! Removing the `Phi`s and `Carried`s that merge a value with itself.

use crate::{Inst, Op, Value};

/// Points every use of such a merge at the value that it stands for, and leaves a constant in its place.
pub(super) fn bypass_trivial_merges(insts: &mut [Inst]) {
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
                    let Op::Carried { first, next } = inst.op else { break };
                    let (first, next) = (resolve(&mut alias, first), resolve(&mut alias, next));
                    if next == first || next.index() == at {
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
            *inst = Inst { op: Op::Const(0), ty: crate::Type::I32 };
        }
    }
}

fn resolve(alias: &mut [Value], mut value: Value) -> Value {
    while alias[value.index()] != value {
        alias[value.index()] = alias[alias[value.index()].index()];
        value = alias[value.index()];
    }
    value
}
