//! Arithmetic and shuffles on one part of a value.

use quadrille_ir::{Binary, Op, Type, Unary, Value, greatest};

use super::Selector;
use crate::shuffle::{QuadShuffle, TRANSPOSE_BYTES, byte_indices, word_of_half};
use crate::x86::code::{Form, Inst, Reg};
use crate::x86::encode::Width;
use crate::x86::opcode::{self as op, Opcode};

const SIGN: u32 = 0x8000_0000;
/// `vroundps` does not raise the inexact exception with this bit set.
pub(super) const QUIET: u8 = 8;

impl Selector<'_> {
    pub(super) fn vector_op(&mut self, value: Value, part: usize) -> Reg {
        let is_mask = self.ty(value) == Type::Bool;
        match self.op(value) {
            &Op::Unary(Unary::Not, a) if is_mask => {
                let a = self.vector(a, part);
                self.not(a)
            }
            &Op::Binary(binary, a, b) if is_mask => {
                let (a, b) = (self.vector(a, part), self.vector(b, part));
                self.combine(binary, a, b)
            }
            Op::Unary(Unary::Not, _) | Op::Binary(Binary::And | Binary::Or | Binary::Xor, ..) => {
                self.bitwise(value, part)
            }
            &Op::Unary(unary, a) if self.ty(a) == Type::F64 => self.narrow_double(unary, a, part),
            &Op::Unary(Unary::HalfToFloat, a) if !self.evex => self.half_to_float(a, part),
            &Op::Unary(unary, a) => {
                let a = self.vector(a, part);
                self.vector_unary(unary, a)
            }
            &Op::Binary(binary, a, b) => self.vector_binary(binary, a, b, part),
            &Op::Compare(compare, a, b) => self.compare(compare, a, b, part),
            &Op::Fma(a, b, c) => self.fma([a, b, c], part),
            &Op::Select(mask, a, b) => {
                let [mask, a, b] = [mask, a, b].map(|operand| self.vector(operand, part));
                if is_mask { self.select_mask(mask, a, b) } else { self.select(mask, a, b) }
            }
            &Op::ShuffleBytes(a, pattern) => {
                let a = self.vector(a, part);
                self.shuffle_bytes(a, byte_indices(pattern))
            }
            Op::PackBytes(bytes) => {
                let [a, b, c, d] = bytes.map(|byte| self.vector(byte, part));
                let (low, high) = (self.binary(op::VPACKSSDW, a, b), self.binary(op::VPACKSSDW, c, d));
                let planes = self.binary(op::VPACKUSWB, low, high);
                self.shuffle_bytes(planes, TRANSPOSE_BYTES)
            }
            &Op::ShuffleQuads(a, b, pattern) => {
                let (a, b) = (self.vector(a, part), self.vector(b, part));
                self.shuffle_quads(a, b, pattern)
            }
            Op::Join(runs) => self.vector(runs[part * runs.len() / self.shape.parts], 0),
            Op::LoadRuns(runs, _) => self.load_runs(runs, part),
            other => unreachable!("{other:?} has no vector result"),
        }
    }

    fn vector_unary(&mut self, unary: Unary, a: Reg) -> Reg {
        let mut round = |mode| self.with_immediate(op::VROUNDPS, Reg::NONE, a, QUIET | mode);
        match unary {
            Unary::RoundEven => round(0),
            Unary::Floor => round(1),
            Unary::Ceil => round(2),
            Unary::Trunc => round(3),
            Unary::FNeg => self.with_constant(op::VPXOR, a, SIGN),
            Unary::FAbs => self.with_constant(op::VPAND, a, !SIGN),
            Unary::Sqrt => self.unary(op::VSQRTPS, a),
            Unary::FloatToInt => self.unary(op::VCVTTPS2DQ, a),
            Unary::RoundToInt => self.unary(op::VCVTPS2DQ, a),
            Unary::IntToFloat => self.unary(op::VCVTDQ2PS, a),
            Unary::UintToFloat if self.evex => self.unary(op::VCVTUDQ2PS, a),
            Unary::UintToFloat => {
                // Both halves convert exactly, so only their sum rounds.
                let halves = [self.shift_by(op::VPSRLD, a, 16), self.with_constant(op::VPAND, a, 0xffff)];
                let [high, low] = halves.map(|half| self.unary(op::VCVTDQ2PS, half));
                let scale = self.constant(65536f32.to_bits());
                self.emit_vector(self.wide(op::VFMADD132PS, high, scale).form(Form::Fma, low))
            }
            Unary::HalfToFloat => {
                let halves =
                    self.emit_vector(self.wide(op::VPMOVDW, Reg::NONE, Reg::NONE).form(Form::Extract, a));
                self.unary(op::VCVTPH2PS, halves)
            }
            Unary::FloatToHalf => {
                let number = self.with_constant(op::VMINPS, a, f32::INFINITY.to_bits());
                let halves = self
                    .emit_vector(self.wide(op::VCVTPS2PH, Reg::NONE, Reg::NONE).form(Form::Extract, number));
                self.unary(op::VPMOVZXWD, halves)
            }
            Unary::Bitcast => a,
            other => unreachable!("{other:?} is not arithmetic on lanes"),
        }
    }

    /// For AVX2: reorders a vector into the low halves of all its lanes, followed by the high halves.
    fn sort_halves(&mut self, a: Reg) -> Reg {
        let in_quads = self.shuffle_bytes(a, [0x0504_0100, 0x0d0c_0908, 0x0706_0302, 0x0f0e_0b0a]);
        self.with_immediate(op::VPERMQ, Reg::NONE, in_quads, 0b11_01_10_00)
    }

    /// With AVX2, the two halves of a word share the shuffles that put each side by side.
    fn half_to_float(&mut self, half: Value, part: usize) -> Reg {
        let (word, is_high) = word_of_half(self.function, half);
        let word = self.vector(word, part);
        let sorted = match self.sorted_halves.get(&word) {
            Some(&(sorted, block)) if block == self.block_start => sorted,
            _ => self.sort_halves(word),
        };
        self.sorted_halves.insert(word, (sorted, self.block_start));
        let halves = self.piece(sorted, Width::X, is_high.into());
        self.unary(op::VCVTPH2PS, halves)
    }

    pub(super) fn with_constant(&mut self, opcode: Opcode, a: Reg, bits: u32) -> Reg {
        let constant = self.constant(bits);
        self.binary(opcode, a, constant)
    }

    fn vector_binary(&mut self, binary: Binary, a: Value, b: Value, part: usize) -> Reg {
        let opcode = match binary {
            Binary::FAdd => op::VADDPS,
            Binary::FSub => op::VSUBPS,
            Binary::FMul => op::VMULPS,
            Binary::FDiv => op::VDIVPS,
            Binary::FMin => op::VMINPS,
            Binary::FMax => op::VMAXPS,
            Binary::IAdd => op::VPADDD,
            Binary::ISub => op::VPSUBD,
            Binary::IMul => op::VPMULLD,
            Binary::SMin => op::VPMINSD,
            Binary::SMax => op::VPMAXSD,
            Binary::UMin => op::VPMINUD,
            Binary::UMax => op::VPMAXUD,
            Binary::Add16 => op::VPADDW,
            Binary::Sub16 => op::VPSUBW,
            Binary::Mul16 => op::VPMULLW,
            Binary::MulHigh16 => op::VPMULHUW,
            Binary::MulRound16 => op::VPMULHRSW,
            Binary::Dot16 => op::VPMADDWD,
            Binary::Shl => return self.shift([op::VPSLLD, op::VPSLLVD], a, b, part),
            Binary::UShr => return self.shift([op::VPSRLD, op::VPSRLVD], a, b, part),
            Binary::SShr => return self.shift([op::VPSRAD, op::VPSRAVD], a, b, part),
            // The counts of 16-bit shifts are always constant.
            Binary::Shl16 => return self.shift([op::VPSLLW; 2], a, b, part),
            Binary::UShr16 => return self.shift([op::VPSRLW; 2], a, b, part),
            other => unreachable!("{other:?} is not arithmetic on lanes"),
        };
        let (a, b) = (self.vector(a, part), self.vector(b, part));
        self.binary(opcode, a, b)
    }

    fn shift(&mut self, [by_constant, by_lane]: [Opcode; 2], a: Value, count: Value, part: usize) -> Reg {
        let a = self.vector(a, part);
        if let Some(count) = self.constant_of(count) {
            return self.shift_by(by_constant, a, count & 31);
        }
        let counts = self.vector(count, part);
        let in_range = greatest(&self.function.insts, count) < 32;
        let counts = if in_range { counts } else { self.with_constant(op::VPAND, counts, 31) };
        self.binary(by_lane, a, counts)
    }

    pub(super) fn shift_by(&mut self, opcode: Opcode, a: Reg, count: u32) -> Reg {
        self.emit_vector(self.wide(opcode, Reg::NONE, a).form(Form::Shift, Reg::NONE).immediate(count as i32))
    }

    fn fma(&mut self, operands: [Value; 3], part: usize) -> Reg {
        let (opcode, operands) = self.fold_negations(op::VFMADD132PS, operands);
        let [a, b, c] = operands.map(|operand| self.vector(operand, part));
        self.emit_vector(self.wide(opcode, a, b).form(Form::Fma, c))
    }

    /// The multiply-add that negates as its operands do, and those without their negations.
    pub(super) fn fold_negations(&self, plain: Opcode, operands: [Value; 3]) -> (Opcode, [Value; 3]) {
        let [(a, minus_a), (b, minus_b), (c, minus_c)] = operands.map(|operand| match *self.op(operand) {
            Op::Unary(Unary::FNeg, negated) => (negated, true),
            _ => (operand, false),
        });
        (plain.plus(4 * u8::from(minus_a != minus_b) + 2 * u8::from(minus_c)), [a, b, c])
    }

    pub(super) fn shuffle_bytes(&mut self, a: Reg, indices: [u32; 4]) -> Reg {
        let indices = self.constant_lanes(|lane| indices[lane % 4]);
        self.binary(op::VPSHUFB, a, indices)
    }

    pub(super) fn shuffle_quads(&mut self, a: Reg, b: Reg, pattern: [u8; 4]) -> Reg {
        let pattern = if a == b { pattern.map(|lane| lane % 4) } else { pattern };
        let source = |lane: u8| if lane < 4 { a } else { b };
        match QuadShuffle::of(pattern) {
            QuadShuffle::Halves => {
                let lanes = pattern.iter().rev().fold(0, |bits, lane| bits << 2 | lane & 3);
                match (source(pattern[0]), source(pattern[2])) {
                    (low, high) if low == high => self.with_immediate(op::VPSHUFD, Reg::NONE, low, lanes),
                    (low, high) => self.with_immediate(op::VSHUFPS, low, high, lanes),
                }
            }
            QuadShuffle::Interleave { high, .. } => {
                let opcode = if high { op::VUNPCKHPS } else { op::VUNPCKLPS };
                self.binary(opcode, source(pattern[0]), source(pattern[1]))
            }
            _ if self.evex => {
                let index = |lane: usize| u32::from(pattern[lane % 4] / 4 * 16 + pattern[lane % 4] % 4);
                let indices = self.constant_lanes(|lane| index(lane) + (lane as u32 & 12));
                self.permute_pair(indices, a, b)
            }
            QuadShuffle::Blend(bits) => self.with_immediate(op::VBLENDPS, a, b, bits * 0x11),
            QuadShuffle::General => {
                let [p, q, r, s] = pattern;
                let (low, high) =
                    (self.shuffle_quads(a, b, [p, p, q, q]), self.shuffle_quads(a, b, [r, r, s, s]));
                self.shuffle_quads(low, high, [0, 2, 4, 6])
            }
        }
    }

    /// Any of the 32 lanes of two vectors, with AVX-512.
    pub(super) fn permute_pair(&mut self, indices: Reg, a: Reg, b: Reg) -> Reg {
        self.emit_vector(Inst { c: indices, ..self.wide(op::VPERMI2PS, a, b) })
    }
}
