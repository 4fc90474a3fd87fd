//! Keeps doubles whole across selections and phis.
//!
//! A front end holds a double as two words, joins them for each operation, and splits the result. Where the
//! joined words were selected or merged alike, this pass selects or merges doubles instead. The words are
//! then dead, so a loop repacks nothing.

use rustc_hash::FxHashMap;

use super::dead_code::renumber;
use crate::build::double_of_words;
use crate::{Binary, Function, Inst, Op, Type, Value};

/// The low and the high word.
type Words = [Value; 2];

struct Joiner<'a> {
    insts: &'a mut Vec<Inst>,
    /// For each old instruction, the last of the phis or `Word`s that go with it, or else itself.
    group_ends: Vec<Value>,
    /// For a low word that is selected or merged, its high word and their double. A word that is joined with
    /// several others is followed only for the first, which keeps the pass linear.
    merged: FxHashMap<Value, (Value, Value)>,
    /// The new selections and phis whose two sources are still words.
    pending: Vec<(Value, [Words; 2])>,
    /// Each new instruction, with the old one that it follows.
    added: Vec<(Value, Value)>,
}

pub(super) fn join_words(function: &mut Function) {
    let joined = |(inst, value): (&Inst, Value)| match inst.op {
        Op::Binary(Binary::JoinWords, low, high) => Some((value, [low, high])),
        _ => None,
    };
    let joins: Vec<_> = function.insts.iter().zip((0..).map(Value)).filter_map(joined).collect();
    if joins.is_empty() {
        return;
    }
    let count = function.insts.len() as u32;
    let mut joiner = Joiner {
        group_ends: group_ends(&function.insts),
        insts: &mut function.insts,
        merged: FxHashMap::default(),
        pending: Vec::new(),
        added: Vec::new(),
    };
    let replacements: FxHashMap<Value, Value> =
        joins.into_iter().filter_map(|(join, words)| Some((join, joiner.whole(words)?))).collect();
    joiner.join_sources();

    let Joiner { insts, mut added, .. } = joiner;
    for inst in insts.iter_mut() {
        inst.op.map_operands(|mut operand| {
            while let Some(&replacement) = replacements.get(&operand) {
                operand = replacement;
            }
            operand
        });
    }
    added.extend((0..count).map(|old| (Value(old), Value(old))));
    added.sort_unstable_by_key(|&(after, value)| (after, !is_phi(&insts[value.index()].op), value));
    *insts = renumber(std::mem::take(insts), added.iter().map(|(_, value)| value));
}

fn is_phi(op: &Op) -> bool {
    matches!(op, Op::Phi { .. } | Op::LoopPhi { .. })
}

fn group_ends(insts: &[Inst]) -> Vec<Value> {
    let mut ends: Vec<Value> = (0..insts.len() as u32).map(Value).collect();
    for at in (1..insts.len()).rev() {
        if is_phi(&insts[at].op) || matches!(insts[at].op, Op::Word(..)) {
            ends[at - 1] = ends[at];
        }
    }
    ends
}

impl Joiner<'_> {
    /// Adds a double where both of its words are first visible.
    fn add(&mut self, op: Op, [low, high]: Words) -> Value {
        let value = Value(self.insts.len() as u32);
        self.insts.push(Inst { op, ty: Type::F64 });
        self.added.push((self.group_ends[low.max(high).index()], value));
        value
    }

    /// The double of two words, if it can be had without joining them.
    fn whole(&mut self, words @ [low, high]: Words) -> Option<Value> {
        if let Some(&(partner, double)) = self.merged.get(&low) {
            return (partner == high).then_some(double);
        }
        let together = self.group_ends[low.index()] == self.group_ends[high.index()];
        let op = self.insts[low.index()].op.clone();
        let sources = match (&op, &self.insts[high.index()].op) {
            (&Op::Select(condition, a, b), &Op::Select(other, c, d)) if condition == other => {
                [[a, c], [b, d]]
            }
            (&Op::Phi { then: a, otherwise: b }, &Op::Phi { then: c, otherwise: d })
            | (&Op::LoopPhi { first: a, next: b }, &Op::LoopPhi { first: c, next: d })
                if together =>
            {
                [[a, c], [b, d]]
            }
            _ => return double_of_words(self.insts, low, high),
        };
        let double = self.add(op, words);
        self.merged.insert(low, (high, double));
        self.pending.push((double, sources));
        Some(double)
    }

    fn join_sources(&mut self) {
        while let Some((double, sources)) = self.pending.pop() {
            let [first, second] = sources.map(|words @ [low, high]| {
                self.whole(words).unwrap_or_else(|| self.add(Op::Binary(Binary::JoinWords, low, high), words))
            });
            match &mut self.insts[double.index()].op {
                Op::Select(_, a, b)
                | Op::Phi { then: a, otherwise: b }
                | Op::LoopPhi { first: a, next: b } => {
                    (*a, *b) = (first, second);
                }
                op => unreachable!("{op:?} has no sources"),
            }
        }
    }
}
