//! What a shader computes from the cell of a grid that a pixel is in.
//!
//! Noise and patterns round a position down, and hash the whole numbers. Neighbouring pixels mostly share
//! a cell. So the results for one lane are kept under the rounded values, its *key*, and the work is
//! skipped when every lane has a key that is kept.

mod groups;

use rustc_hash::FxHashMap;

use super::{Editor, Table};
use crate::{Binary, Compare, Function, Memory, Op, Type, Unary, Value};
use groups::{Group, is_rounding};

/// A table's head has a bit for each row that is filled.
const ROWS: u32 = 32;
/// With fewer lanes, looking a key up costs too much beside the work that it may save.
const MIN_LANES: u32 = 16;

pub(super) fn memoise(function: &mut Function) {
    if function.lanes < MIN_LANES || !function.insts.iter().any(|inst| is_rounding(&inst.op)) {
        return;
    }
    let varying = function.varying();
    let groups = groups::find(&function.insts, &varying);
    if groups.is_empty() {
        return;
    }
    let mut editor = Editor::new(function);
    let with_table = |group: Group| {
        let table = editor.table(ROWS as usize * group.words())?;
        Some((group.start(), (group, table)))
    };
    let groups: FxHashMap<_, _> = groups.into_iter().filter_map(with_table).collect();
    let mut merged = FxHashMap::default();
    for value in (0..varying.len() as u32).map(Value) {
        if let Some((group, table)) = groups.get(&value) {
            merged.extend(group.results.iter().copied().zip(look_up(&mut editor, group, *table, &varying)));
        }
        editor.order.push(value);
    }
    for inst in &mut editor.function.insts {
        inst.op.map_operands(|operand| merged.get(&operand).copied().unwrap_or(operand));
    }
    editor.finish();
}

/// The group's results: from its table if that has every lane's key, or else computed and kept.
fn look_up(editor: &mut Editor<'_>, group: &Group, table: Table, varying: &[bool]) -> Vec<Value> {
    let bits_of = |&value: &Value| {
        let is_float = editor.inst(value).ty == Type::F32;
        let bits = if is_float { editor.push(Op::Unary(Unary::Bitcast, value), Type::I32) } else { value };
        (bits, if varying[value.index()] { editor.push(Op::Extract(bits, 0), Type::I32) } else { bits })
    };
    let (key, first_key): (Vec<_>, Vec<_>) = group.key.iter().map(bits_of).unzip();
    let index = hash(editor, &first_key);
    let offset = editor.with_constant(Binary::IMul, index, 4 * group.words() as u32);
    let (row, one) = (editor.row(offset), editor.int(1));
    let bit = editor.binary(Binary::Shl, one, index);
    let filled = editor.push(Op::Load(table.head, Memory::Changing), Type::I32);
    let filled_after = editor.binary(Binary::Or, filled, bit);

    let mut uniform = vec![(filled, filled_after)];
    let mut by_lane = Vec::new();
    for (word, (&bits, value)) in key.iter().zip(&group.key).enumerate() {
        let kept = editor.push(Op::Load(table.word(row, word), Memory::Changing), Type::I32);
        if varying[value.index()] { &mut by_lane } else { &mut uniform }.push((bits, kept));
    }
    let (uniform, by_lane) = (differ(editor, &uniform), differ(editor, &by_lane));
    let any = editor.push(Op::Any(by_lane), Type::Bool);
    let is_missing = editor.push(Op::Binary(Binary::Or, any, uniform), Type::Bool);

    editor.effect(Op::If(is_missing));
    editor.effect(Op::Store(table.head, filled_after));
    (0..).zip(first_key).for_each(|(word, bits)| editor.effect(Op::Store(table.word(row, word), bits)));
    let copies = editor.copy(&group.work);
    let places = (key.len()..).zip(&group.results);
    let results: Vec<_> =
        places.map(|(word, &value)| (copies[&value], editor.inst(value).ty, table.word(row, word))).collect();
    for &(value, ty, address) in &results {
        let first = editor.push(Op::Extract(value, 0), ty);
        editor.effect(Op::Store(address, first));
    }
    editor.effect(Op::Else);
    let kept: Vec<_> = results
        .iter()
        .map(|&(_, ty, address)| editor.push(Op::Load(address, Memory::Changing), ty))
        .collect();
    editor.effect(Op::EndIf);
    results
        .iter()
        .zip(kept)
        .map(|(&(then, ty, _), otherwise)| editor.push(Op::Phi { then, otherwise }, ty))
        .collect()
}

/// Whether the words of any pair differ.
fn differ(editor: &mut Editor<'_>, pairs: &[(Value, Value)]) -> Value {
    let mut all = None;
    for &(a, b) in pairs {
        let same = editor.push(Op::Compare(Compare::IEq, a, b), Type::Bool);
        all = Some(all.map_or(same, |all| editor.push(Op::Binary(Binary::And, all, same), Type::Bool)));
    }
    editor.push(Op::Unary(Unary::Not, all.expect("a varying value has a varying key")), Type::Bool)
}

/// Below [`ROWS`]. Whole floats differ only in their high bits, which a product moves to the highest.
fn hash(editor: &mut Editor<'_>, key: &[Value]) -> Value {
    let (mut sum, mut factor) = (None, 1u32);
    for &bits in key {
        factor = factor.wrapping_mul(0x9e37_79b1);
        let term = editor.with_constant(Binary::IMul, bits, factor);
        sum = Some(sum.map_or(term, |sum| editor.binary(Binary::IAdd, sum, term)));
    }
    editor.with_constant(Binary::UShr, sum.expect("a varying value has a key"), 32 - ROWS.ilog2())
}
