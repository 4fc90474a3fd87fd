//! The order in which the parts of instructions are emitted.

use std::ops::Range;

use quadrille_ir::{Function, Op, Value};

/// Some parts of one instruction. An instruction that is not lane by lane has one step.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub value: Value,
    pub parts: Range<usize>,
}

/// Orders a function whose varying values have `parts` parts.
pub(super) fn schedule(function: &Function, parts: usize) -> Vec<Step> {
    (0..function.insts.len() as u32).map(|index| Step { value: Value(index), parts: 0..parts }).collect()
}

/// The instructions that directly follow `value` and satisfy `belongs`.
pub(super) fn followers(
    function: &Function,
    value: Value,
    belongs: fn(&Op) -> bool,
) -> impl Iterator<Item = (Value, &Op)> {
    let after = (value.0 + 1..).map(Value).zip(&function.insts[value.index() + 1..]);
    after.map(|(value, inst)| (value, &inst.op)).take_while(move |(_, op)| belongs(op))
}

/// The values that hold the words of an instruction with several results, where they are used.
pub(super) fn words(function: &Function, value: Value) -> impl Iterator<Item = (Value, usize)> {
    let further = followers(function, value, |op| matches!(op, Op::Word(..)));
    let further = further.filter_map(|(value, op)| match op {
        Op::Word(_, word) => Some((value, usize::from(*word))),
        _ => None,
    });
    std::iter::once((value, 0)).chain(further)
}
