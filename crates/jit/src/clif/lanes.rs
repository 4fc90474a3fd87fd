//! Operations that move bytes and lanes about.

use cranelift::codegen::ir::{self as clif, ConstantData};
use cranelift::prelude::InstBuilder;
use cranelift::prelude::types::{I8X16, I32, I32X4};
use quadrille_ir::{Binary, Value};

use super::translate::Translator;
use crate::shuffle::{QuadShuffle, byte_indices};

impl Translator<'_> {
    pub fn shuffle_bytes(&mut self, a: clif::Value, pattern: [u8; 4]) -> clif::Value {
        if self.x86 {
            return self.pshufb(a, byte_indices(pattern));
        }
        let mut result = self.repeated(0, I32X4);
        for (to, from) in (0..).zip(pattern.map(u32::from)).filter(|&(_, from)| from < 4) {
            let moved = if to > from {
                self.shift_by(Binary::Shl, a, 8 * (to - from))
            } else {
                self.shift_by(Binary::UShr, a, 8 * (from - to))
            };
            let mask = self.repeated(0xff << (8 * to), I32X4);
            let byte = self.b.ins().band(moved, mask);
            result = self.b.ins().bor(result, byte);
        }
        result
    }

    pub fn pshufb(&mut self, a: clif::Value, indices: [u32; 4]) -> clif::Value {
        let (a, indices) = (self.cast(a, I8X16), self.constant(indices, I8X16));
        self.b.ins().x86_pshufb(a, indices)
    }

    pub fn pack_bytes(&mut self, [a, b, c, d]: [clif::Value; 4]) -> clif::Value {
        let (low, high) = (self.b.ins().snarrow(a, b), self.b.ins().snarrow(c, d));
        let mut bytes = self.b.ins().unarrow(low, high);
        if self.x86 {
            return self.pshufb(bytes, crate::shuffle::TRANSPOSE_BYTES);
        }
        // Interleaving the halves twice transposes the sixteen bytes.
        for _ in 0..2 {
            let upper = self.shuffle_words(bytes, bytes, [2, 3, 2, 3]);
            bytes = self.shuffle(bytes, upper, std::array::from_fn(|i| (i / 2 + i % 2 * 16) as u8));
        }
        bytes
    }

    /// Keeps to the patterns that are one instruction in SSE2, for the others need a library call.
    pub fn shuffle_quads(&mut self, a: clif::Value, b: clif::Value, pattern: [u8; 4]) -> clif::Value {
        match QuadShuffle::of(pattern) {
            QuadShuffle::Blend(_) if self.x86 => self.shuffle_words(a, b, pattern),
            QuadShuffle::Blend(_) | QuadShuffle::General => {
                let [p, q, r, s] = pattern;
                let (low, high) =
                    (self.shuffle_words(a, b, [p, p, q, q]), self.shuffle_words(a, b, [r, r, s, s]));
                self.shuffle_words(low, high, [0, 2, 4, 6])
            }
            QuadShuffle::Interleave { swapped: true, .. } => {
                self.shuffle_words(b, a, pattern.map(|lane| lane ^ 4))
            }
            _ => self.shuffle_words(a, b, pattern),
        }
    }

    pub fn shuffle_words(&mut self, a: clif::Value, b: clif::Value, pattern: [u8; 4]) -> clif::Value {
        self.shuffle(a, b, std::array::from_fn(|i| pattern[i / 4] * 4 + i as u8 % 4))
    }

    pub fn shuffle(&mut self, a: clif::Value, b: clif::Value, bytes: [u8; 16]) -> clif::Value {
        let (a, b) = (self.cast(a, I8X16), self.cast(b, I8X16));
        let immediate = self.b.func.dfg.immediates.push(ConstantData::from(&bytes[..]));
        self.b.ins().shuffle(a, b, immediate)
    }

    pub fn any(&mut self, mask: Value) -> clif::Value {
        let mut union = self.vector(mask, 0, I32X4);
        for part in 1..self.shape.period(mask) {
            let next = self.vector(mask, part, I32X4);
            union = self.b.ins().bor(union, next);
        }
        self.b.ins().vany_true(union)
    }

    pub fn mask_bits(&mut self, mask: Value, first: u8) -> clif::Value {
        let (first, skipped) = (usize::from(first / 4), u32::from(first % 4));
        let mut bits = self.sixteen_mask_bits(mask, first);
        if skipped != 0 {
            if first + 4 < self.shape.parts {
                let more = self.sixteen_mask_bits(mask, first + 4);
                let more = self.shift_by(Binary::Shl, more, 16);
                bits = self.b.ins().bor(bits, more);
            }
            bits = self.shift_by(Binary::Shl, bits, 16 - skipped);
            bits = self.shift_by(Binary::UShr, bits, 16);
        }
        bits
    }

    fn sixteen_mask_bits(&mut self, mask: Value, first_part: usize) -> clif::Value {
        let [a, b, c, d] = std::array::from_fn(|i| match first_part + i {
            part if part < self.shape.parts => self.vector(mask, part, I32X4),
            _ => self.repeated(0, I32X4),
        });
        if first_part + 1 == self.shape.parts {
            return self.b.ins().vhigh_bits(I32, a);
        }
        let (low, high) = (self.b.ins().snarrow(a, b), self.b.ins().snarrow(c, d));
        let bytes = self.b.ins().snarrow(low, high);
        self.b.ins().vhigh_bits(I32, bytes)
    }
}
