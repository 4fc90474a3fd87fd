//! Doubles, of which one part takes two registers, its *halves*: for lanes 0 and 1, and for 2 and 3.

use std::ops::Range;

use cranelift::codegen::ir as clif;
use cranelift::prelude::InstBuilder;
use cranelift::prelude::types::{F32X4, F64X2, I32X4};
use quadrille_ir::{Binary, Op, Type, Unary, Value};

use super::translate::Translator;
use crate::schedule::Piece;

const SIGN: u32 = 0x8000_0000;
/// For each half, the shuffle that pairs its lanes of two vectors.
const PAIRS: [[u8; 4]; 2] = [[0, 4, 1, 5], [2, 6, 3, 7]];
const LOW_WORDS: [u8; 4] = [0, 2, 4, 6];
const HIGH_WORDS: [u8; 4] = [1, 3, 5, 7];

impl Translator<'_> {
    /// An operation that takes or gives a double.
    pub fn double_op(&mut self, value: Value, parts: Range<usize>) {
        if !self.shape.is_varying(value) {
            let result = self.scalar_op(value);
            return self.define(value, result);
        }
        for part in parts {
            let pieces = [0, 1].map(|half| Piece { part, half });
            if self.ty(value) != Type::F64 {
                let result = self.narrow_double(value, pieces);
                self.define_part(value, part, result);
                continue;
            }
            for piece in pieces {
                let result = self.half_op(value, piece);
                self.define_half(value, piece, result);
            }
        }
    }

    /// One register of a double.
    fn doubles(&mut self, value: Value, piece: Piece) -> clif::Value {
        let half = self.half(value, piece);
        self.cast(half, F64X2)
    }

    fn half_op(&mut self, value: Value, piece @ Piece { part, half }: Piece) -> clif::Value {
        let result = match self.function.insts[value.index()].op {
            Op::Binary(Binary::JoinWords, low, high) => {
                let [low, high] = [low, high].map(|word| self.vector(word, part, I32X4));
                self.shuffle_words(low, high, PAIRS[half])
            }
            Op::Unary(Unary::FloatToDouble, a) => {
                let floats = self.vector(a, part, F32X4);
                let floats =
                    if half == 0 { floats } else { self.shuffle_words(floats, floats, [2, 3, 2, 3]) };
                let floats = self.cast(floats, F32X4);
                self.b.ins().fvpromote_low(floats)
            }
            Op::Unary(Unary::FNeg, a) => {
                let (a, sign) = (self.doubles(a, piece), self.constant([0, SIGN, 0, SIGN], F64X2));
                self.b.ins().bxor(a, sign)
            }
            Op::Unary(Unary::FAbs, a) => {
                let (a, magnitude) = (self.doubles(a, piece), self.constant([!0, !SIGN, !0, !SIGN], F64X2));
                self.b.ins().band(a, magnitude)
            }
            Op::Unary(op, a) => {
                let a = self.doubles(a, piece);
                self.unary(op, a)
            }
            Op::Binary(op, a, b) => {
                let [a, b] = [a, b].map(|operand| self.doubles(operand, piece));
                self.binary(op, a, b)
            }
            Op::Fma(a, b, c) => {
                let [a, b, c] = [a, b, c].map(|operand| match self.function.insts[operand.index()].op {
                    // Cranelift folds its own negation into the multiply-add.
                    Op::Unary(Unary::FNeg, negated) if self.shape.is_varying(operand) => {
                        let negated = self.doubles(negated, piece);
                        self.b.ins().fneg(negated)
                    }
                    _ => self.doubles(operand, piece),
                });
                self.b.ins().fma(a, b, c)
            }
            Op::Select(mask, a, b) => {
                let mask = self.vector(mask, part, I32X4);
                let mask = self.shuffle_words(mask, mask, PAIRS[half]);
                let [a, b] = [a, b].map(|operand| self.half(operand, piece));
                let [mask, a, b] = [mask, a, b].map(|operand| self.cast(operand, I32X4));
                self.blend(mask, a, b)
            }
            ref other => unreachable!("{other:?} gives no double"),
        };
        self.cast(result, F64X2)
    }

    /// An operation that gives a word or a mask of doubles.
    fn narrow_double(&mut self, value: Value, pieces: [Piece; 2]) -> clif::Value {
        let op = &self.function.insts[value.index()].op;
        let [first, second] = pieces.map(|piece| match *op {
            Op::Compare(op, a, b) => {
                let [a, b] = [a, b].map(|operand| self.doubles(operand, piece));
                self.compare(op, a, b)
            }
            Op::Unary(Unary::DoubleToFloat, a) => {
                let a = self.doubles(a, piece);
                self.b.ins().fvdemote(a)
            }
            Op::Unary(_, a) => self.half(a, piece),
            ref other => unreachable!("{other:?} takes no double"),
        });
        let pattern = match op {
            Op::Unary(Unary::DoubleToFloat, _) => [0, 1, 4, 5],
            Op::Unary(Unary::HighWord, _) => HIGH_WORDS,
            _ => LOW_WORDS,
        };
        self.shuffle_words(first, second, pattern)
    }
}
