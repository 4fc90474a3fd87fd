//! Memoises the values that an inner loop computes identically each time that it runs.
//!
//! A shader's loop often works out a weight, an offset or a light's position from its counter and from
//! uniforms. That is the same for every pixel, but cannot be hoisted, as it differs between iterations. So
//! the first run to reach an iteration stores those values in a row of scratch, and later runs load them.
//! A table lasts for one call of the kernel, and holds only what the code that it skips would give.

mod editor;

use std::collections::BTreeMap;

use editor::{Editor, Table};
use rustc_hash::FxHashMap;

use crate::{Binary, Compare, Function, Inst, Memory, Op, Type, Value};

/// The iterations that are memoised. Later ones share one more row, which each of them fills anew.
const ITERATIONS: u32 = 256;
/// A value with a shorter chain of instructions behind it is as cheap to compute as to load.
const MIN_DEPTH: u8 = 3;
/// The instructions that an iteration must save, beyond its loads, to pay for finding and testing its row.
const MIN_SAVING: usize = 12;
/// Each sweep follows a value across its loop's back edge once more.
const MAX_SWEEPS: usize = 8;

/// What one loop memoises.
#[derive(Default)]
struct Plan {
    /// The instructions after its `While` that give the same values in each run.
    repeated: Vec<Value>,
    /// Those of them that are stored in the table.
    stored: Vec<Value>,
    /// How many of them become dead once those are loaded.
    dropped: usize,
}

/// Where an instruction stands.
#[derive(Clone, Copy, Default)]
struct Nesting {
    /// The innermost `Loop` around it, or the one that it opens or closes.
    within: Option<Value>,
    /// Whether that loop is in another.
    is_nested: bool,
    is_after_while: bool,
}

fn nestings(insts: &[Inst]) -> Vec<Nesting> {
    let (mut nesting, mut outer) = (Nesting::default(), Vec::new());
    let nesting_of = |(inst, value): (&Inst, Value)| {
        if inst.op == Op::Loop {
            outer.push(nesting);
            nesting =
                Nesting { within: Some(value), is_nested: nesting.within.is_some(), is_after_while: false };
        }
        let own = nesting;
        match inst.op {
            Op::While(_) => nesting.is_after_while = true,
            Op::EndLoop => nesting = outer.pop().expect("constructs nest"),
            _ => {}
        }
        own
    };
    insts.iter().zip((0..).map(Value)).map(nesting_of).collect()
}

/// Whether the operation has a single result, each lane of which depends only on that lane of the operands.
fn depends_on_operands_alone(op: &Op) -> bool {
    use Op::*;
    matches!(
        op,
        Unary(..)
            | Binary(..)
            | Compare(..)
            | Fma(..)
            | Select(..)
            | ShuffleBytes(..)
            | Load(_, Memory::Fixed)
    )
}

fn is_word(ty: Type) -> bool {
    matches!(ty, Type::F32 | Type::I32)
}

/// This finds most after loop invariants have been hoisted.
pub(super) fn memoise(function: &mut Function) {
    let nestings = nestings(&function.insts);
    let Some(depths) = depths(function, &nestings) else { return };
    let mut plans = plans(&function.insts, &nestings, &depths);
    plans.retain(|_, plan| plan.dropped >= MIN_SAVING);
    if plans.is_empty() {
        return;
    }
    let mut editor = Editor::new(function);
    let zero = editor.int(0);
    let with_table = |(start, plan): (Value, Plan)| {
        let table = editor.table(plan.stored.len() * (ITERATIONS as usize + 1))?;
        Some((start, (plan, table, zero)))
    };
    let mut loops: FxHashMap<_, _> = plans.into_iter().filter_map(with_table).collect();
    for (nesting, value) in nestings.iter().zip((0..).map(Value)) {
        editor.order.push(value);
        let Some((plan, table, offset)) = nesting.within.and_then(|start| loops.get_mut(&start)) else {
            continue;
        };
        match editor.inst(value).op {
            Op::Loop => *offset = editor.push(Op::LoopPhi { first: zero, next: zero }, Type::I32),
            Op::While(_) => {
                let next = begin_iteration(&mut editor, plan, *table, *offset);
                editor.inst(*offset).op = Op::LoopPhi { first: zero, next };
            }
            _ => {}
        }
    }
    editor.finish();
}

/// For each value that depends only on its loop's iteration and on what is outside all loops, the longest
/// chain of instructions behind it in that iteration. `None` if no loop is nested, or the sweeps do not settle.
fn depths(function: &Function, nestings: &[Nesting]) -> Option<Vec<Option<u8>>> {
    nestings.iter().find(|nesting| nesting.is_nested)?;
    let (insts, varying) = (&function.insts, function.varying());
    let mut depths = vec![Some(0u8); insts.len()];
    for _ in 0..MAX_SWEEPS {
        let mut is_settled = true;
        for (at, (inst, nesting)) in insts.iter().zip(nestings).enumerate() {
            let of = |operand: Value| match nestings[operand.index()].within {
                None => Some(0),
                within => depths[operand.index()].filter(|_| within == nesting.within),
            };
            let mut deepest = Some(0);
            inst.op.for_each_operand(|operand| deepest = deepest.zip(of(operand)).map(|(a, b)| a.max(b)));
            let depth = match inst.op {
                _ if varying[at] || !nesting.is_nested => None,
                Op::LoopPhi { .. } => deepest.map(|_| 0),
                ref op if depends_on_operands_alone(op) => deepest.map(|depth| depth.saturating_add(1)),
                _ => None,
            };
            is_settled &= depth.is_some() == depths[at].is_some();
            depths[at] = depth;
        }
        if is_settled {
            return Some(depths);
        }
    }
    None
}

/// For each `Loop` that has any such values.
fn plans(insts: &[Inst], nestings: &[Nesting], depths: &[Option<u8>]) -> BTreeMap<Value, Plan> {
    let is_repeated = |at: usize| depths[at].is_some() && nestings[at].is_after_while;
    let mut is_needed = vec![false; insts.len()];
    for (_, inst) in insts.iter().enumerate().filter(|&(at, _)| !is_repeated(at)) {
        inst.op.for_each_operand(|operand| is_needed[operand.index()] = true);
    }
    let mut plans = BTreeMap::<Value, Plan>::new();
    for at in (0..insts.len()).rev().filter(|&at| is_repeated(at)) {
        let Some(start) = nestings[at].within else { continue };
        let (plan, inst) = (plans.entry(start).or_default(), &insts[at]);
        plan.repeated.push(Value(at as u32));
        if !is_needed[at] {
            plan.dropped += 1;
        } else if is_word(inst.ty) && depths[at] >= Some(MIN_DEPTH) {
            plan.stored.push(Value(at as u32));
        } else {
            inst.op.for_each_operand(|operand| is_needed[operand.index()] = true);
        }
    }
    plans.values_mut().for_each(|plan| plan.repeated.reverse());
    plans
}

/// Fills the row at `offset` unless an earlier run did, turns the stored values into loads from it, and
/// gives the next iteration's offset. The table's head is the offset of the first row that is not filled.
fn begin_iteration(editor: &mut Editor<'_>, plan: &Plan, table: Table, offset: Value) -> Value {
    let stride = 4 * plan.stored.len() as u32;
    let after = editor.with_constant(Binary::IAdd, offset, stride);
    let (next, row) = (editor.with_constant(Binary::UMin, after, stride * ITERATIONS), editor.row(offset));
    let filled = editor.push(Op::Load(table.head, Memory::Changing), Type::I32);
    let is_new = editor.push(Op::Compare(Compare::ULe, filled, offset), Type::Bool);
    editor.effect(Op::If(is_new));
    let copies = editor.copy(&plan.repeated);
    for (word, &value) in plan.stored.iter().enumerate() {
        editor.effect(Op::Store(table.word(row, word), copies[&value]));
        editor.inst(value).op = Op::Load(table.word(row, word), Memory::Changing);
    }
    [Op::Store(table.head, next), Op::Else, Op::EndIf].into_iter().for_each(|op| editor.effect(op));
    next
}
