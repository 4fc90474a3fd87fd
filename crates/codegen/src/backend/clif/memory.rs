//! Loads and stores.

use cranelift::codegen::ir as clif;
use cranelift::prelude::InstBuilder;
use cranelift::prelude::types::{F32, F32X4, I8X16, I32, I32X4, I64, I64X2};
use quadrille_ir::{Address, Binary, Value};

use super::translate::{MEMORY, Translator, scalar_type};
use crate::backend::schedule::words;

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
    fn address(&mut self, address: Address, extra: i32) -> (clif::Value, i32) {
        let base = self.scalar(address.base);
        match address.offset.checked_add(extra) {
            Some(_) => (base, address.offset),
            None => (self.b.ins().iadd_imm_s(base, i64::from(address.offset)), 0),
        }
    }

    pub fn run_address(&mut self, runs: &[Address], part: usize) -> (clif::Value, i32) {
        let run_parts = self.parts / runs.len();
        let within = (part % run_parts * 16) as i32;
        let (base, offset) = self.address(runs[part / run_parts], within);
        (base, offset + within)
    }

    pub fn store(&mut self, address: Address, value: Value) {
        let (base, value) = (self.scalar(address.base), self.scalar(value));
        self.b.ins().store(MEMORY, value, base, address.offset);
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
        for part in 0..self.parts {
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
    pub fn scatter(&mut self, address: Address, offsets: Value, value: Value, mask: Value) {
        let base = self.scalar(address.base);
        let base = self.b.ins().iadd_imm_s(base, i64::from(address.offset));
        let nowhere = self.b.ins().stack_addr(I64, self.staging, 0);
        for part in 0..self.parts {
            let vectors = [offsets, value, mask].map(|operand| self.vector(operand, part, I32X4));
            for lane in 0..4 {
                let [offset, word, kept] = vectors.map(|vector| self.b.ins().extractlane(vector, lane));
                let target = self.offset_by(base, offset);
                let target = self.b.ins().select(kept, target, nowhere);
                self.b.ins().store(MEMORY, word, target, 0);
            }
        }
    }

    fn offset_by(&mut self, base: clif::Value, bytes: clif::Value) -> clif::Value {
        let bytes = self.b.ins().uextend(I64, bytes);
        self.b.ins().iadd(base, bytes)
    }

    pub fn gather_uniform(&mut self, first: Value, address: Address, offset: Value) {
        let ((base, displacement), offset) = (self.address(address, 16), self.scalar(offset));
        let start = self.offset_by(base, offset);
        for (value, word) in words(self.function, first) {
            let ty = scalar_type(self.ty(value));
            let loaded = self.b.ins().load(ty, MEMORY, start, displacement + 4 * word as i32);
            self.define(value, loaded);
        }
    }

    pub fn gather(&mut self, first: Value, address: Address, offsets: Value, count: u8, part: usize) {
        let (base, displacement) = self.address(address, 0);
        let starts = self.lane_offsets(offsets, part).map(|offset| self.b.ins().iadd(base, offset));
        let results = match count {
            1 => [self.gather_words(starts, displacement); 4],
            2 => {
                let [low, high] = self.gather_pairs(starts, displacement);
                [low, high, low, high]
            }
            _ => self.gather_quadruples(starts, displacement),
        };
        for (value, word) in words(self.function, first) {
            self.define_part(value, part, results[word]);
        }
    }

    /// Through memory, which keeps the vector units free.
    fn lane_offsets(&mut self, offsets: Value, part: usize) -> [clif::Value; 4] {
        let offsets = self.vector(offsets, part, I32X4);
        let staging = self.b.ins().stack_addr(I64, self.staging, 0);
        self.b.ins().store(MEMORY, offsets, staging, 0);
        [0, 4, 8, 12].map(|lane| self.b.ins().uload32(MEMORY, staging, lane))
    }

    fn gather_words(&mut self, starts: [clif::Value; 4], displacement: i32) -> clif::Value {
        let word = self.b.ins().load(F32, MEMORY, starts[0], displacement);
        let mut vector = self.b.ins().scalar_to_vector(F32X4, word);
        for lane in 1..4 {
            let word = self.b.ins().load(F32, MEMORY, starts[usize::from(lane)], displacement);
            vector = self.b.ins().insertlane(vector, word, lane);
        }
        vector
    }

    fn gather_pairs(&mut self, [a, b, c, d]: [clif::Value; 4], displacement: i32) -> [clif::Value; 2] {
        let [low, high] = [[a, b], [c, d]].map(|[first, second]| {
            let pair = self.b.ins().load(I64, MEMORY, first, displacement);
            let vector = self.b.ins().scalar_to_vector(I64X2, pair);
            let pair = self.b.ins().load(I64, MEMORY, second, displacement);
            self.b.ins().insertlane(vector, pair, 1)
        });
        [[0, 2, 4, 6], [1, 3, 5, 7]].map(|pattern| self.shuffle_words(low, high, pattern))
    }

    fn gather_quadruples(&mut self, starts: [clif::Value; 4], displacement: i32) -> [clif::Value; 4] {
        let [a, b, c, d] = starts.map(|start| self.b.ins().load(I8X16, MEMORY, start, displacement));
        let [[x, y], [z, w]] = [[0, 4, 1, 5], [2, 6, 3, 7]].map(|pattern| {
            let (low, high) = (self.shuffle_words(a, b, pattern), self.shuffle_words(c, d, pattern));
            [[0, 1, 4, 5], [2, 3, 6, 7]].map(|pattern| self.shuffle_words(low, high, pattern))
        });
        [x, y, z, w]
    }
}
