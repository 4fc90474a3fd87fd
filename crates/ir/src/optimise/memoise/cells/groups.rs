//! Finds the instructions that depend on rounded values alone, and what those values are.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::optimise::memoise::{depends_on_operands_alone, is_word, nestings};
use crate::{Binary, Inst, Op, Unary, Value};

const MAX_KEY_WORDS: usize = 8;
/// The instructions that a hit must save, beyond so many for each word of the key and the results.
/// Where lanes never agree, these keep the loss under a fifth.
const MIN_SAVING: usize = 16;
const SAVING_FOR_EACH_WORD: usize = 4;

/// The values, in order, that decide another within one call of the kernel.
type Key = SmallVec<[Value; 4]>;

/// Connected instructions with keys, between the same two edges of control flow.
#[derive(Default)]
pub struct Group {
    pub key: Key,
    /// Those that come after all of the key, last first.
    members: Vec<Value>,
    /// The members that other instructions read.
    pub results: Vec<Value>,
    /// What the results need from the first member on, in order: members, and uniform values among them.
    pub work: Vec<Value>,
}

pub fn is_rounding(op: &Op) -> bool {
    use Unary::*;
    matches!(op, Op::Unary(Floor | Ceil | Trunc | RoundEven | FloatToInt, _))
}

fn add_to(key: &mut Key, more: &Key) {
    for &value in more {
        if let Err(at) = key.binary_search(&value) {
            key.insert(at, value);
        }
    }
}

/// The key of each value that is uniform, or likely to be the same in every lane.
fn keys(insts: &[Inst], varying: &[bool]) -> Vec<Option<Key>> {
    let mut keys: Vec<Option<Key>> = Vec::with_capacity(insts.len());
    // Whether a value is the pixel's own position, moved or rounded, and so differs in every lane.
    let mut is_position = vec![false; insts.len()];
    for (at, (Inst { op, ty }, nesting)) in insts.iter().zip(nestings(insts)).enumerate() {
        is_position[at] = match *op {
            Op::ConstLanes(_) => true,
            Op::Binary(Binary::FAdd | Binary::FSub, a, b) => is_position[a.index()] || is_position[b.index()],
            Op::Unary(_, a) => is_position[a.index()],
            _ => false,
        };
        let mut derived = depends_on_operands_alone(op).then(Key::new);
        op.for_each_operand(|operand| match (&mut derived, keys.get(operand.index())) {
            (Some(key), Some(Some(more))) => add_to(key, more),
            _ => derived = None,
        });
        let is_stepwise = match *op {
            Op::Select(_, a, b) => keys[a.index()].is_some() && keys[b.index()].is_some(),
            _ => is_rounding(op) && !is_position[at],
        };
        let own = (is_word(*ty) && (is_stepwise || !varying[at])).then(|| smallvec![Value(at as u32)]);
        keys.push(match nesting.within {
            None => (!varying[at]).then(Key::new),
            Some(_) => derived.filter(|key| key.len() <= MAX_KEY_WORDS).or(own),
        });
    }
    keys
}

/// The groups that are worth memoising.
pub fn find(insts: &[Inst], varying: &[bool]) -> Vec<Group> {
    let keys = keys(insts, varying);
    let leaders = connect(insts, varying, &keys);
    let mut groups = BTreeMap::<Value, Group>::new();
    let members = (0..).map(Value).zip(&leaders).filter_map(|(value, leader)| Some((value, (*leader)?)));
    for (value, leader) in members {
        let key = &mut groups.entry(leader).or_default().key;
        if let Some(more) = keys[value.index()].as_ref().filter(|_| key.len() <= MAX_KEY_WORDS) {
            add_to(key, more);
        }
    }
    let mut is_read = vec![false; insts.len()];
    for (at, inst) in insts.iter().enumerate() {
        if leaders[at].is_none() {
            inst.op.for_each_operand(|operand| is_read[operand.index()] = true);
        }
    }
    for (at, inst) in insts.iter().enumerate().rev() {
        let (value, group) = (Value(at as u32), leaders[at].and_then(|leader| groups.get_mut(&leader)));
        let Some(group) = group else { continue };
        // A mask is no word to keep, so one that others read stays outside.
        let is_inside = group.key.last() < Some(&value) && (is_word(inst.ty) || !is_read[at]);
        if is_inside {
            group.members.push(value);
            group.results.extend(is_read[at].then_some(value));
        }
        inst.op.for_each_operand(|operand| {
            is_read[operand.index()] |= !is_inside || leaders[operand.index()] != leaders[at];
        });
    }
    groups.into_values().filter(Group::is_worth_it).filter_map(|group| group.with_work(insts)).collect()
}

/// For each varying value that is derived from its key, the first of its group.
fn connect(insts: &[Inst], varying: &[bool], keys: &[Option<Key>]) -> Vec<Option<Value>> {
    fn leader(leaders: &mut [Option<Value>], mut value: Value) -> Option<Value> {
        loop {
            let parent = leaders[value.index()]?;
            if parent == value {
                return Some(value);
            }
            leaders[value.index()] = leaders[parent.index()];
            value = parent;
        }
    }
    let (mut leaders, mut edge) = (vec![None; insts.len()], Value(0));
    // For each value from outside the groups, the latest member to read it. Its readers form one group.
    let mut readers = FxHashMap::<Value, Value>::default();
    for (inst, value) in insts.iter().zip((0..).map(Value)) {
        if inst.op.is_control() {
            edge = value;
        }
        if !varying[value.index()] || keys[value.index()].as_ref().is_none_or(|key| key[..] == [value]) {
            continue;
        }
        leaders[value.index()] = Some(value);
        inst.op.for_each_operand(|operand| {
            let is_member = operand > edge && leaders[operand.index()].is_some();
            let other = match varying[operand.index()] {
                true if is_member => Some(operand),
                true => readers.insert(operand, value).filter(|&reader| reader > edge),
                false => None,
            };
            let ends = other.and_then(|other| leader(&mut leaders, other)).zip(leader(&mut leaders, value));
            if let Some((a, b)) = ends {
                leaders[a.max(b).index()] = Some(a.min(b));
            }
        });
    }
    (0..insts.len() as u32).map(|at| leader(&mut leaders, Value(at))).collect()
}

impl Group {
    /// The first member.
    pub fn start(&self) -> Value {
        self.members[self.members.len() - 1]
    }

    pub fn words(&self) -> usize {
        self.key.len() + self.results.len()
    }

    fn is_worth_it(&self) -> bool {
        self.key.len() <= MAX_KEY_WORDS
            && self.members.len() >= MIN_SAVING + SAVING_FOR_EACH_WORD * self.words()
    }

    /// The work is copied and groups can share it, so it must be in proportion to the members.
    fn with_work(mut self, insts: &[Inst]) -> Option<Group> {
        let (first, mut seen) = (self.start(), FxHashSet::from_iter(self.results.iter().copied()));
        let mut pending = self.results.clone();
        while let Some(value) = pending.pop() {
            if self.work.len() == 4 * self.members.len() {
                return None;
            }
            self.work.push(value);
            insts[value.index()].op.for_each_operand(|operand| {
                pending.extend((operand >= first && seen.insert(operand)).then_some(operand));
            });
        }
        self.work.sort_unstable();
        Some(self)
    }
}
