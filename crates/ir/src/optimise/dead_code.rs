//! Dead code elimination: drops what no store depends on, conditionals and loops included.

use crate::{Inst, Op, Value};

const NONE: u32 = u32::MAX;

/// The live instructions in the given order, numbered by their new positions.
pub(super) fn remove_dead_code(mut insts: Vec<Inst>, order: &[Value]) -> Vec<Inst> {
    let live = find_live(&insts, order);
    narrow_gathers(&mut insts, &live);
    renumber(insts, order.iter().filter(|value| live[value.index()]))
}

/// The `kept` instructions in that order, numbered by their new positions.
pub(super) fn renumber<'a>(mut insts: Vec<Inst>, kept: impl Iterator<Item = &'a Value> + Clone) -> Vec<Inst> {
    let mut position = vec![NONE; insts.len()];
    for (value, at) in kept.clone().zip(0..) {
        position[value.index()] = at;
    }
    let renumbered = kept.map(|value| {
        let Inst { op, ty } = &mut insts[value.index()];
        let mut op = std::mem::replace(op, Op::Else);
        op.map_operands(|operand| Value(position[operand.index()]));
        Inst { op, ty: *ty }
    });
    renumbered.collect()
}

/// For each instruction, up to two control-flow instructions that are live if it is. The instructions of
/// one construct refer to each other in a cycle, and its first also refers to the construct around it.
fn control_needs(insts: &[Inst], order: &[Value]) -> Vec<[u32; 2]> {
    let mut needs = vec![[NONE; 2]; insts.len()];
    let mut open: Vec<(u32, u32)> = Vec::new();
    let mut just_ended = NONE;
    for &Value(at) in order {
        let around = open.last().map_or(NONE, |&(first, _)| first);
        needs[at as usize][0] = around;
        match insts[at as usize].op {
            Op::If(_) | Op::Loop => open.push((at, at)),
            Op::Phi { .. } => needs[at as usize][0] = just_ended,
            ref op @ (Op::Else | Op::While(_) | Op::EndIf | Op::EndLoop) => {
                let (_, latest) = open.last_mut().expect("constructs nest");
                needs[std::mem::replace(latest, at) as usize][1] = at;
                if matches!(op, Op::EndIf | Op::EndLoop) {
                    open.pop();
                    just_ended = around;
                }
            }
            _ => {}
        }
    }
    needs
}

fn find_live(insts: &[Inst], order: &[Value]) -> Vec<bool> {
    let needs = control_needs(insts, order);
    let mut live: Vec<bool> = insts.iter().map(|inst| inst.op.is_store()).collect();
    let mut pending: Vec<usize> = (0..insts.len()).filter(|&at| live[at]).collect();
    while let Some(at) = pending.pop() {
        let mut mark = |needed: u32| {
            if needed != NONE && !std::mem::replace(&mut live[needed as usize], true) {
                pending.push(needed as usize);
            }
        };
        needs[at].into_iter().for_each(&mut mark);
        insts[at].op.for_each_operand(|operand| mark(operand.0));
    }
    live
}

/// Makes each gather no wider than its last live word needs.
fn narrow_gathers(insts: &mut [Inst], live: &[bool]) {
    let mut needed = vec![1; insts.len()];
    for (at, inst) in insts.iter_mut().enumerate().rev().filter(|&(at, _)| live[at]) {
        match &mut inst.op {
            Op::Word(first, word) => needed[first.index()] = needed[first.index()].max(*word + 1),
            Op::Gather { words, .. } => *words = needed[at].next_power_of_two(),
            Op::Table { words, .. } => *words = needed[at],
            _ => {}
        }
    }
}

#[test]
fn a_gather_stays_wide_enough_when_its_earlier_words_are_gone() {
    use crate::{Builder, I32, Memory};
    let b = Builder::new(4);
    let words: [I32; 4] = b.args().gather_words(b.args().load_lanes(Memory::Fixed), Memory::Fixed);
    b.args().store_lanes(words[3], None);
    let mut insts = b.finish().insts;
    for _ in 0..2 {
        let order: Vec<_> = (0..insts.len() as u32).map(Value).collect();
        insts = remove_dead_code(insts, &order);
        assert!(insts.iter().any(|inst| matches!(inst.op, Op::Gather { words: 4, .. })));
    }
}
