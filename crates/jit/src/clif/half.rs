//! Half floats, which Cranelift cannot convert in vectors. Neither way makes a slow denormal float.

use cranelift::codegen::ir as clif;
use cranelift::prelude::types::{F32X4, I32X4};
use quadrille_ir::{Binary, Value};

use super::translate::Translator;
use crate::shuffle::word_of_half;

/// The bits of the least normal half as a float.
const MIN_NORMAL: u32 = 113 << 23;
const INFINITY: u32 = 0x7f80_0000;

impl Translator<'_> {
    pub fn half_to_float(&mut self, half: Value, part: usize) -> clif::Value {
        let (word, is_high) = word_of_half(self.function, half);
        let word = self.vector(word, part, I32X4);
        let top = match is_high {
            true => self.with_constant(Binary::And, word, 0xffff_0000),
            false => self.shift_by(Binary::Shl, word, 16),
        };
        let sign = self.with_constant(Binary::And, top, 0x8000_0000);
        let size = self.shift_by(Binary::UShr, top, 3);
        // Setting the top bits of the exponent also overwrites the sign. The greatest exponent of a half
        // becomes that of a float's infinities, which scaling leaves alone.
        let raised = self.with_constant(Binary::Or, size, 224 << 23);
        let normal = self.with_constant(Binary::FMul, raised, (127 - 112) << 23);
        // Doubling and subtracting the least normal number removes the hidden bit from a denormal. It makes
        // any other number greater, so a minimum picks the right one.
        let doubled = self.binary(Binary::FAdd, normal, normal);
        let denormal = self.with_constant(Binary::FSub, doubled, MIN_NORMAL);
        let size = self.binary(Binary::FMin, normal, denormal);
        let sign = self.cast(sign, F32X4);
        self.binary(Binary::Or, size, sign)
    }

    pub fn float_to_half(&mut self, float: clif::Value) -> clif::Value {
        let number = self.with_constant(Binary::FMin, float, INFINITY);
        let size = self.with_constant(Binary::And, number, 0x7fff_ffff);
        let size = self.with_constant(Binary::FMin, size, 65536f32.to_bits());
        // Adding a number whose last place equals that of the half makes the CPU round to half precision,
        // denormals included.
        let exponent = self.with_constant(Binary::And, size, INFINITY);
        let exponent = self.with_constant(Binary::SMax, exponent, MIN_NORMAL);
        let rounder = self.with_constant(Binary::IAdd, exponent, 13 << 23);
        let addend = self.cast(rounder, F32X4);
        let sum = self.binary(Binary::FAdd, size, addend);
        let sum = self.cast(sum, I32X4);
        let steps = self.binary(Binary::ISub, sum, rounder);
        let base = self.with_constant(Binary::ISub, exponent, MIN_NORMAL);
        let base = self.shift_by(Binary::UShr, base, 13);
        let size = self.binary(Binary::IAdd, base, steps);
        let sign = self.with_constant(Binary::And, number, 0x8000_0000);
        let sign = self.shift_by(Binary::UShr, sign, 16);
        self.binary(Binary::Or, size, sign)
    }
}
