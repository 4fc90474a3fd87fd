//! Memoises, in scratch memory, results that a kernel would compute repeatedly but that cannot be hoisted.
//!
//! A table lasts for one call of the kernel, and holds only what the code that it skips would give.

mod cells;
mod iterations;

use rustc_hash::FxHashMap;

use super::Passes;
use super::dead_code::remove_dead_code;
use crate::{Address, Binary, Function, Inst, Memory, Op, Type, Value};

/// The scratch that the tables of each kind may take.
const MAX_BYTES: usize = 256 << 10;

/// This finds most after loop invariants have been hoisted.
pub(super) fn memoise(function: &mut Function, passes: Passes) {
    if passes.contains(Passes::MEMOISE_CELLS) {
        cells::memoise(function);
    }
    if passes.contains(Passes::MEMOISE_ITERATIONS) {
        iterations::memoise(function);
    }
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

/// A table in scratch memory: a head word, which is zeroed when the kernel starts, followed by rows.
#[derive(Clone, Copy)]
struct Table {
    head: Address,
}

impl Table {
    /// A word of the row that `row` points to, as [`Editor::row`] gave it.
    fn word(self, row: Value, word: usize) -> Address {
        Address { base: row, offset: self.head.offset + 4 + 4 * word as i32 }
    }
}

/// Adds instructions to a function, and lists all of them in the order of execution.
struct Editor<'a> {
    function: &'a mut Function,
    order: Vec<Value>,
    scratch: Value,
    room: usize,
}

impl<'a> Editor<'a> {
    fn new(function: &'a mut Function) -> Self {
        let mut editor = Editor { function, order: Vec::new(), scratch: Value(0), room: MAX_BYTES };
        editor.scratch = editor.push(Op::Scratch, Type::Ptr);
        editor
    }

    fn inst(&mut self, value: Value) -> &mut Inst {
        &mut self.function.insts[value.index()]
    }

    fn push(&mut self, op: Op, ty: Type) -> Value {
        let value = Value(self.function.insts.len() as u32);
        self.function.insts.push(Inst { op, ty });
        self.order.push(value);
        value
    }

    fn effect(&mut self, op: Op) {
        self.push(op, Type::Void);
    }

    fn int(&mut self, bits: u32) -> Value {
        self.push(Op::Const(bits), Type::I32)
    }

    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        self.push(Op::Binary(op, a, b), Type::I32)
    }

    fn with_constant(&mut self, op: Binary, a: Value, bits: u32) -> Value {
        let b = self.int(bits);
        self.binary(op, a, b)
    }

    /// A table with so many words in all its rows, if there is room. Call it before any code is listed.
    fn table(&mut self, words: usize) -> Option<Table> {
        let bytes = (4 + 4 * words).next_multiple_of(64);
        self.room = self.room.checked_sub(bytes)?;
        let head = Address { base: self.scratch, offset: self.function.scratch_bytes as i32 };
        self.function.scratch_bytes += bytes as u32;
        let zero = self.int(0);
        self.effect(Op::Store(head, zero));
        Some(Table { head })
    }

    /// The row that is so many bytes past a table's first.
    fn row(&mut self, bytes: Value) -> Value {
        self.push(Op::Binary(Binary::PtrAdd, self.scratch, bytes), Type::Ptr)
    }

    /// Repeats instructions, and gives what each became.
    fn copy(&mut self, values: &[Value]) -> FxHashMap<Value, Value> {
        let mut copies = FxHashMap::default();
        for &value in values {
            let Inst { mut op, ty } = self.inst(value).clone();
            op.map_operands(|operand| copies.get(&operand).copied().unwrap_or(operand));
            copies.insert(value, self.push(op, ty));
        }
        copies
    }

    /// Puts the instructions in their new order, and drops those that are now dead.
    fn finish(self) {
        self.function.insts = remove_dead_code(std::mem::take(&mut self.function.insts), &self.order);
    }
}
