//! Loads at varying addresses.

use std::ops::Range;

use cranelift::codegen::ir as clif;
use cranelift::prelude::InstBuilder;
use cranelift::prelude::types::{F32, F32X4, F64, F64X2, I8X16, I16X8, I32X4, I64};
use quadrille_ir::{Address, Binary, Texels, Value};
use smallvec::{SmallVec, smallvec};

use super::translate::{MEMORY, Translator, scalar_type};
use crate::schedule::words;

/// The addresses of a quad's lanes, less a displacement.
type Starts = [clif::Value; 4];

impl Translator<'_> {
    fn define_words(&mut self, first: Value, part: usize, results: &[clif::Value]) {
        for (value, word) in words(self.function, first) {
            self.define_part(value, part, results[word]);
        }
    }

    fn element(&mut self, base: clif::Value, index: clif::Value, shift: u32) -> clif::Value {
        let bytes = if shift == 0 { index } else { self.shift_by(Binary::Shl, index, shift) };
        self.b.ins().iadd(base, bytes)
    }

    /// Loads words that are `stride` bytes apart, starting at the address plus `index << shift`.
    pub fn gather_uniform(&mut self, first: Value, address: Address, index: Value, shift: u32, stride: i32) {
        let ((base, displacement), index) = (self.address(address, 4 * stride), self.scalar(index));
        let index = self.b.ins().uextend(I64, index);
        let start = self.element(base, index, shift);
        for (value, word) in words(self.function, first) {
            let ty = scalar_type(self.ty(value));
            let loaded = self.b.ins().load(ty, MEMORY, start, displacement + stride * word as i32);
            self.define(value, loaded);
        }
    }

    pub fn gather(&mut self, first: Value, address: Address, offsets: Value, count: u8, part: usize) {
        let ((base, displacement), offsets) = (self.address(address, 0), self.vector(offsets, part, I32X4));
        let starts = self.lanes_of(offsets).map(|offset| self.element(base, offset, 0));
        match count {
            1 => {
                let word = self.gather_words(starts, displacement);
                self.define_words(first, part, &[word]);
            }
            2 => {
                let pairs = self.gather_pairs(starts, displacement);
                let results = self.unzip(pairs);
                self.define_words(first, part, &results);
            }
            _ => {
                let results = self.gather_quadruples(starts, displacement);
                self.define_words(first, part, &results);
            }
        }
    }

    pub fn table(&mut self, first: Value, address: Address, index: Value, per_quad: bool, part: usize) {
        let ((base, displacement), indices) = (self.address(address, 256), self.vector(index, part, I32X4));
        let starts = if per_quad {
            let index = self.b.ins().extractlane(indices, 0);
            let index = self.b.ins().uextend(I64, index);
            [self.element(base, index, 2); 4]
        } else {
            self.lanes_of(indices).map(|index| self.element(base, index, 2))
        };
        for (value, word) in words(self.function, first) {
            let row = displacement + 64 * word as i32;
            let entries = if per_quad {
                let entry = self.b.ins().load(F32, MEMORY, starts[0], row);
                self.b.ins().splat(F32X4, entry)
            } else {
                self.gather_words(starts, row)
            };
            self.define_part(value, part, entries);
        }
    }

    pub fn footprint(
        &mut self,
        first: Value,
        address: Address,
        [steps, position]: [Value; 2],
        texels: Texels,
        parts: Range<usize>,
    ) {
        let ((lower, displacement), shift) = (self.address(address, 0), texels.bytes().ilog2());
        let pitch = self.scalar(steps);
        let pitch = self.shift_by(Binary::UShr, pitch, 16);
        let pitch = self.b.ins().uextend(I64, pitch);
        let upper = self.element(lower, pitch, shift);
        let row_count = if words(self.function, first).count() == 1 { 1 } else { 2 };
        for part in parts {
            let [position, steps] = [position, steps].map(|halves| self.vector(halves, part, I16X8));
            let indices = self.dot(position, steps);
            let indices = self.lanes_of(indices);
            let mut results = SmallVec::<[_; 4]>::new();
            for row in [lower, upper].into_iter().take(row_count) {
                // Cranelift takes several instructions to load less than a whole vector into one.
                let loaded = indices.map(|index| {
                    let start = self.element(row, index, shift);
                    self.b.ins().load(I8X16, MEMORY, start, displacement)
                });
                results.extend(self.neighbours(loaded, texels));
            }
            self.define_words(first, part, &results);
        }
    }

    /// A footprint's results for one row, from the bytes that start at each lane's texel.
    fn neighbours(&mut self, [a, b, c, d]: [clif::Value; 4], texels: Texels) -> SmallVec<[clif::Value; 2]> {
        let pairs = [(a, b), (c, d)].map(|(a, b)| self.shuffle_words(a, b, [0, 1, 4, 5]));
        match texels {
            Texels::Words => self.unzip(pairs).into(),
            Texels::SplitWords => {
                let pairs = pairs.map(|pairs| self.regroup_halves(pairs));
                self.unzip(pairs).into()
            }
            Texels::Word | Texels::Halves | Texels::Bytes => {
                let words = self.shuffle_words(pairs[0], pairs[1], [0, 2, 4, 6]);
                let words = self.cast(words, I32X4);
                smallvec![if texels == Texels::Bytes {
                    self.shuffle_bytes(words, [0, 4, 1, 4])
                } else {
                    words
                }]
            }
        }
    }

    /// Turns each pair of words into its low halves and its high halves.
    fn regroup_halves(&mut self, pairs: clif::Value) -> clif::Value {
        if self.x86 {
            return self.pshufb(pairs, crate::shuffle::PAIR_HALVES);
        }
        [[0, 2, 1, 3, 4, 5, 6, 7], [0, 1, 2, 3, 4, 6, 5, 7]].into_iter().fold(
            pairs,
            |pairs, halves: [u8; 8]| {
                self.shuffle(pairs, pairs, std::array::from_fn(|i| halves[i / 2] * 2 + i as u8 % 2))
            },
        )
    }

    /// Extracts the lanes through memory, which keeps the vector units free.
    fn lanes_of(&mut self, vector: clif::Value) -> [clif::Value; 4] {
        let staging = self.b.ins().stack_addr(I64, self.staging, 0);
        self.b.ins().store(MEMORY, vector, staging, 0);
        [0, 4, 8, 12].map(|lane| self.b.ins().uload32(MEMORY, staging, lane))
    }

    fn gather_words(&mut self, starts: Starts, displacement: i32) -> clif::Value {
        let word = self.b.ins().load(F32, MEMORY, starts[0], displacement);
        let mut vector = self.b.ins().scalar_to_vector(F32X4, word);
        for lane in 1..4 {
            let word = self.b.ins().load(F32, MEMORY, starts[usize::from(lane)], displacement);
            vector = self.b.ins().insertlane(vector, word, lane);
        }
        vector
    }

    /// The pairs of words for lanes 0 and 1, and for 2 and 3.
    fn gather_pairs(&mut self, [a, b, c, d]: Starts, displacement: i32) -> [clif::Value; 2] {
        [[a, b], [c, d]].map(|[first, second]| {
            let pair = self.b.ins().load(F64, MEMORY, first, displacement);
            let vector = self.b.ins().scalar_to_vector(F64X2, pair);
            let pair = self.b.ins().load(F64, MEMORY, second, displacement);
            let pairs = self.b.ins().insertlane(vector, pair, 1);
            self.cast(pairs, I8X16)
        })
    }

    /// Splits pairs of words into a vector of the first words and a vector of the second.
    fn unzip(&mut self, [low, high]: [clif::Value; 2]) -> [clif::Value; 2] {
        [[0, 2, 4, 6], [1, 3, 5, 7]].map(|pattern| self.shuffle_words(low, high, pattern))
    }

    fn gather_quadruples(&mut self, starts: Starts, displacement: i32) -> [clif::Value; 4] {
        let [a, b, c, d] = starts.map(|start| self.b.ins().load(I8X16, MEMORY, start, displacement));
        let [[x, y], [z, w]] = [[0, 4, 1, 5], [2, 6, 3, 7]].map(|pattern| {
            let (low, high) = (self.shuffle_words(a, b, pattern), self.shuffle_words(c, d, pattern));
            [[0, 1, 4, 5], [2, 3, 6, 7]].map(|pattern| self.shuffle_words(low, high, pattern))
        });
        [x, y, z, w]
    }
}
