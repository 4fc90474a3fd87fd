//! Loads and stores at uniform addresses, and scatters.

use cranelift::codegen::ir::{self as clif, AtomicRmwOp};
use cranelift::prelude::InstBuilder;
use cranelift::prelude::types::{I8X16, I32, I32X4, I64};
use quadrille_ir::{Address, Binary, Op, Value, Width};

use super::translate::{MEMORY, Translator};

/// For each mask of a quad, the `pshufb` indices that move its lanes to the front.
static COMPRESS: [[u32; 4]; 16] = {
    let mut table = [[0; 4]; 16];
    let mut entry = 0;
    while entry < 64 {
        let (mask, lane): (usize, usize) = (entry / 4, entry % 4);
        if mask >> lane & 1 == 1 {
            let position = (mask & ((1 << lane) - 1)).count_ones() as usize;
            table[mask][position] = 0x0302_0100 + 0x0404_0404 * lane as u32;
        }
        entry += 1;
    }
    table
};

impl Translator<'_> {
    /// A base and an offset, with room for `extra` bytes more in the offset.
    pub fn address(&mut self, address: Address, extra: i32) -> (clif::Value, i32) {
        let base = self.scalar(address.base);
        match address.offset.checked_add(extra) {
            Some(_) => (base, address.offset),
            None => (self.b.ins().iadd_imm_s(base, i64::from(address.offset)), 0),
        }
    }

    pub fn run_address(&mut self, runs: &[Address], part: usize) -> (clif::Value, i32) {
        let run_parts = self.shape.parts / runs.len();
        let within = (part % run_parts * 16) as i32;
        let (base, offset) = self.address(runs[part / run_parts], within);
        (base, offset + within)
    }

    pub fn store(&mut self, address: Address, value: Value) {
        let (base, value) = (self.scalar(address.base), self.scalar(value));
        self.b.ins().store(MEMORY, value, base, address.offset);
    }

    pub fn store_narrow(&mut self, address: Address, value: Value, width: Width) {
        let (base, value) = (self.scalar(address.base), self.scalar(value));
        match width {
            Width::Byte => self.b.ins().istore8(MEMORY, value, base, address.offset),
            Width::Half => self.b.ins().istore16(MEMORY, value, base, address.offset),
        };
    }

    pub fn atomic(&mut self, old: Value) {
        let op = &self.function.insts[old.index()].op;
        let (&Op::AtomicAdd(address, value)
        | &Op::Exchange(address, value)
        | &Op::CompareExchange { address, value, .. }) = op
        else {
            unreachable!("{op:?} is not atomic")
        };
        let (base, value) = (self.scalar(address.base), self.scalar(value));
        let target = self.b.ins().iadd_imm_s(base, i64::from(address.offset));
        let result = match *op {
            Op::CompareExchange { expected, .. } => {
                let expected = self.scalar(expected);
                self.b.ins().atomic_cas(MEMORY, target, expected, value)
            }
            Op::AtomicAdd(..) => self.b.ins().atomic_rmw(I32, MEMORY, AtomicRmwOp::Add, target, value),
            _ => self.b.ins().atomic_rmw(I32, MEMORY, AtomicRmwOp::Xchg, target, value),
        };
        self.define(old, result);
    }

    pub fn store_runs(&mut self, runs: &[Address], value: Value, mask: Option<Value>, part: usize) {
        let (base, offset) = self.run_address(runs, part);
        let mut value = self.vector(value, part, I32X4);
        if let Some(mask) = mask {
            let mask = self.vector(mask, part, I32X4);
            let old = self.b.ins().load(I32X4, MEMORY, base, offset);
            value = self.blend(mask, value, old);
        }
        self.b.ins().store(MEMORY, value, base, offset);
    }

    pub fn store_compressed(&mut self, address: Address, value: Value, mask: Value) {
        let mut end = self.scalar(address.base);
        for part in 0..self.shape.parts {
            let (value, mask) = (self.vector(value, part, I32X4), self.vector(mask, part, I32X4));
            if self.x86 {
                let bits = self.b.ins().vhigh_bits(I32, mask);
                let bits = self.b.ins().uextend(I64, bits);
                let table = self.b.ins().iconst(I64, COMPRESS.as_ptr().expose_provenance() as i64);
                let row = self.shift_by(Binary::Shl, bits, 4);
                let row = self.b.ins().iadd(table, row);
                let value = self.cast(value, I8X16);
                let indices = self.b.ins().load(I8X16, MEMORY, row, 0);
                let packed = self.b.ins().x86_pshufb(value, indices);
                self.b.ins().store(MEMORY, packed, end, address.offset);
                let count = self.b.ins().popcnt(bits);
                let bytes = self.shift_by(Binary::Shl, count, 2);
                end = self.b.ins().iadd(end, bytes);
            } else {
                for lane in 0..4 {
                    let word = self.b.ins().extractlane(value, lane);
                    self.b.ins().store(MEMORY, word, end, address.offset);
                    let kept = self.b.ins().extractlane(mask, lane);
                    let bytes = self.b.ins().band_imm_u(kept, 4);
                    end = self.offset_by(end, bytes);
                }
            }
        }
    }

    /// Lanes outside the mask go to the stack, so that no branch is needed.
    pub fn scatter(&mut self, address: Address, operands: [Value; 3], part: usize) {
        let base = self.scalar(address.base);
        let base = self.b.ins().iadd_imm_s(base, i64::from(address.offset));
        let nowhere = self.b.ins().stack_addr(I64, self.staging, 0);
        let vectors = operands.map(|operand| self.vector(operand, part, I32X4));
        for lane in 0..4 {
            let [offset, word, kept] = vectors.map(|vector| self.b.ins().extractlane(vector, lane));
            let target = self.offset_by(base, offset);
            let target = self.b.ins().select(kept, target, nowhere);
            self.b.ins().store(MEMORY, word, target, 0);
        }
    }

    pub fn offset_by(&mut self, base: clif::Value, bytes: clif::Value) -> clif::Value {
        let bytes = self.b.ins().uextend(I64, bytes);
        self.b.ins().iadd(base, bytes)
    }
}
