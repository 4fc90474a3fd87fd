//! Adds tables in scratch memory, and the code that uses them, to a finished function.

use rustc_hash::FxHashMap;

use crate::optimise::dead_code::remove_dead_code;
use crate::{Address, Binary, Function, Inst, Op, Type, Value};

/// The scratch that all the tables may take.
const MAX_BYTES: usize = 256 << 10;

/// A table in scratch memory: a head word, which is zeroed when the kernel starts, followed by rows.
#[derive(Clone, Copy)]
pub struct Table {
    pub head: Address,
}

impl Table {
    /// A word of the row that `row` points to, as [`Editor::row`] gave it.
    pub fn word(self, row: Value, word: usize) -> Address {
        Address { base: row, offset: self.head.offset + 4 + 4 * word as i32 }
    }
}

/// Adds instructions to a function, and lists all of them in the order of execution.
pub struct Editor<'a> {
    function: &'a mut Function,
    pub order: Vec<Value>,
    scratch: Value,
    room: usize,
}

impl<'a> Editor<'a> {
    pub fn new(function: &'a mut Function) -> Self {
        let mut editor = Editor { function, order: Vec::new(), scratch: Value(0), room: MAX_BYTES };
        editor.scratch = editor.push(Op::Scratch, Type::Ptr);
        editor
    }

    pub fn inst(&mut self, value: Value) -> &mut Inst {
        &mut self.function.insts[value.index()]
    }

    pub fn push(&mut self, op: Op, ty: Type) -> Value {
        let value = Value(self.function.insts.len() as u32);
        self.function.insts.push(Inst { op, ty });
        self.order.push(value);
        value
    }

    pub fn effect(&mut self, op: Op) {
        self.push(op, Type::Void);
    }

    pub fn int(&mut self, bits: u32) -> Value {
        self.push(Op::Const(bits), Type::I32)
    }

    pub fn with_constant(&mut self, op: Binary, a: Value, bits: u32) -> Value {
        let b = self.int(bits);
        self.push(Op::Binary(op, a, b), Type::I32)
    }

    /// A table with so many words in all its rows, if there is room. Call it before any code is listed.
    pub fn table(&mut self, words: usize) -> Option<Table> {
        let bytes = (4 + 4 * words).next_multiple_of(64);
        self.room = self.room.checked_sub(bytes)?;
        let head = Address { base: self.scratch, offset: self.function.scratch_bytes as i32 };
        self.function.scratch_bytes += bytes as u32;
        let zero = self.int(0);
        self.effect(Op::Store(head, zero));
        Some(Table { head })
    }

    /// The row that is so many bytes past a table's first.
    pub fn row(&mut self, bytes: Value) -> Value {
        self.push(Op::Binary(Binary::PtrAdd, self.scratch, bytes), Type::Ptr)
    }

    /// Repeats instructions, and gives what each became.
    pub fn copy(&mut self, values: &[Value]) -> FxHashMap<Value, Value> {
        let mut copies = FxHashMap::default();
        for &value in values {
            let Inst { mut op, ty } = self.inst(value).clone();
            op.map_operands(|operand| copies.get(&operand).copied().unwrap_or(operand));
            copies.insert(value, self.push(op, ty));
        }
        copies
    }

    /// Puts the instructions in their new order, and drops those that are now dead.
    pub fn finish(self) {
        self.function.insts = remove_dead_code(std::mem::take(&mut self.function.insts), &self.order);
    }
}
