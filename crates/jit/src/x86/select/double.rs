//! Doubles, of which one part takes two registers, its *halves*.
//!
//! The lanes are shared out so that masks and words convert cheaply. With AVX2 the first half has lanes 0 and
//! 1 of each quad. With AVX-512 it has the first eight lanes. A uniform double is one splat for both.

use quadrille_ir::{Binary, Op, Unary, Value};

use super::Selector;
use super::vector::QUIET;
use crate::schedule::Piece;
use crate::x86::code::{Class, Form, Inst, Reg};
use crate::x86::encode::Width;
use crate::x86::opcode as op;

const SIGN: u64 = 1 << 63;
/// For `vpermq`: exchanges the second and third pair of words.
const MIDDLE_PAIRS: u8 = 0b11_01_10_00;

impl Selector<'_> {
    /// One register of a value of any type.
    pub(super) fn half(&mut self, value: Value, Piece { part, half }: Piece) -> Reg {
        if half == 1 && self.shape.is_varying(value) {
            self.second_halves[&self.shape.entry(value, part)]
        } else {
            self.vector(value, part)
        }
    }

    pub(super) fn define_half(&mut self, value: Value, Piece { part, half }: Piece, reg: Reg) {
        if half == 0 {
            return self.define_part(value, part, reg);
        }
        self.second_halves.insert(self.shape.entry(value, part), reg);
        self.note_sharing(value, reg);
    }

    /// An operation that gives a double.
    pub(super) fn double_op(&mut self, value: Value, part: usize) {
        for half in 0..1 + usize::from(self.shape.is_varying(value)) {
            let result = self.half_op(value, Piece { part, half });
            self.define_half(value, Piece { part, half }, result);
        }
    }

    fn half_op(&mut self, value: Value, piece: Piece) -> Reg {
        match *self.op(value) {
            Op::Binary(Binary::JoinWords, low, high) => self.join_words(low, high, piece),
            Op::Unary(Unary::FloatToDouble, a) => {
                let floats = self.vector(a, piece.part);
                let floats = self.in_order_of_halves(floats);
                let floats = self.piece(floats, self.half_width(), piece.half);
                self.unary(op::VCVTPS2PD, floats)
            }
            Op::Unary(unary, a) => {
                let a = self.half(a, piece);
                self.double_unary(unary, a)
            }
            Op::Binary(binary, a, b) => {
                let opcode = match binary {
                    Binary::FAdd => op::VADDPS,
                    Binary::FSub => op::VSUBPS,
                    Binary::FMul => op::VMULPS,
                    Binary::FDiv => op::VDIVPS,
                    Binary::FMin => op::VMINPS,
                    Binary::FMax => op::VMAXPS,
                    other => unreachable!("{other:?} takes no doubles"),
                };
                let [a, b] = [a, b].map(|operand| self.half(operand, piece));
                self.binary(opcode.on_doubles(), a, b)
            }
            Op::Fma(a, b, c) => {
                let (opcode, operands) = self.fold_negations(op::VFMADD132PD, [a, b, c]);
                let [a, b, c] = operands.map(|operand| self.half(operand, piece));
                self.emit_vector(self.wide(opcode, a, b).form(Form::Fma, c))
            }
            Op::Select(condition, a, b) => self.select_doubles(condition, a, b, piece),
            ref other => unreachable!("{other:?} gives no double"),
        }
    }

    fn double_constant(&mut self, bits: u64) -> Reg {
        self.constant_lanes(|lane| (bits >> (lane % 2 * 32)) as u32)
    }

    fn double_unary(&mut self, unary: Unary, a: Reg) -> Reg {
        let mut round = |mode| self.with_immediate(op::VROUNDPD, Reg::NONE, a, QUIET | mode);
        let (opcode, bits) = match unary {
            Unary::RoundEven => return round(0),
            Unary::Floor => return round(1),
            Unary::Ceil => return round(2),
            Unary::Trunc => return round(3),
            Unary::Sqrt => return self.unary(op::VSQRTPS.on_doubles(), a),
            Unary::FNeg => (op::VPXOR, SIGN),
            Unary::FAbs => (op::VPAND, !SIGN),
            other => unreachable!("{other:?} gives no double"),
        };
        let constant = self.double_constant(bits);
        self.binary(opcode, a, constant)
    }

    fn join_words(&mut self, low: Value, high: Value, Piece { part, half }: Piece) -> Reg {
        if let Some((low, high)) = self.constant_of(low).zip(self.constant_of(high)) {
            return self.double_constant(u64::from(high) << 32 | u64::from(low));
        }
        let words = [low, high].map(|word| self.vector(word, part));
        // Both halves read the words, so neither may take over their loads.
        words.iter().for_each(|word| self.origins[word.index()].shared = true);
        if !self.evex {
            return self.binary([op::VUNPCKLPS, op::VUNPCKHPS][half], words[0], words[1]);
        }
        let indices = self.constant_lanes(|lane| (8 * half + lane / 2 + lane % 2 * 16) as u32);
        self.permute_pair(indices, words[0], words[1])
    }

    /// The width of the floats that go with one half.
    fn half_width(&self) -> Width {
        if self.evex { Width::Y } else { Width::X }
    }

    /// Reorders words so that those of the first half come first, or back again.
    fn in_order_of_halves(&mut self, words: Reg) -> Reg {
        if self.evex { words } else { self.with_immediate(op::VPERMQ, Reg::NONE, words, MIDDLE_PAIRS) }
    }

    /// An operation that gives a word of a double.
    pub(super) fn narrow_double(&mut self, unary: Unary, a: Value, part: usize) -> Reg {
        let halves @ [first, second] = [0, 1].map(|half| self.half(a, Piece { part, half }));
        if unary == Unary::DoubleToFloat {
            let [first, second] = halves.map(|half| self.unary(op::VCVTPD2PS, half));
            let insert = if self.evex { op::VINSERT256 } else { op::VINSERT128 };
            let floats = self.with_immediate(insert, first, second, 1);
            return self.in_order_of_halves(floats);
        }
        let word = u8::from(unary == Unary::HighWord);
        if !self.evex {
            return self.shuffle_quads(first, second, [0, 2, 4, 6].map(|lane| lane + word));
        }
        let indices = self.constant_lanes(|lane| 2 * lane as u32 + u32::from(word));
        self.permute_pair(indices, first, second)
    }

    pub(super) fn compare_doubles(&mut self, predicate: i32, a: Value, b: Value, part: usize) -> Reg {
        let class = if self.evex { Class::Mask } else { Class::Vector };
        let halves @ [first, second] = [0, 1].map(|half| {
            let [a, b] = [a, b].map(|operand| self.half(operand, Piece { part, half }));
            self.emit(class, self.wide(op::VCMPPS.on_doubles(), a, b).immediate(predicate))
        });
        let mask = if self.evex {
            self.emit(class, Inst::new(op::KUNPCKBW, Width::Y, second, first))
        } else {
            self.shuffle_quads(first, second, [0, 2, 4, 6])
        };
        self.widened.insert(mask, (halves, self.block_start));
        mask
    }

    /// The masks for both halves.
    fn widen(&mut self, mask: Reg) -> [Reg; 2] {
        if let Some(&(halves, _)) = self.widened.get(&mask).filter(|(_, block)| *block == self.block_start) {
            return halves;
        }
        let halves = if self.evex {
            [mask, self.emit(Class::Mask, Inst::narrow(op::KSHIFTRW, mask).immediate(8))]
        } else {
            [op::VUNPCKLPS, op::VUNPCKHPS].map(|opcode| self.binary(opcode, mask, mask))
        };
        self.widened.insert(mask, (halves, self.block_start));
        halves
    }

    fn select_doubles(&mut self, condition: Value, a: Value, b: Value, piece: Piece) -> Reg {
        let mask = self.vector(condition, piece.part);
        let (mask, a, b) = self.complemented(mask).map_or((mask, a, b), |inner| (inner, b, a));
        let mask = if self.shape.is_varying(condition) { self.widen(mask)[piece.half] } else { mask };
        let [a, b] = [a, b].map(|operand| self.half(operand, piece));
        self.emit_vector(if self.evex {
            Inst { mask, ..self.wide(op::VBLENDMPS.on_doubles(), b, a) }
        } else {
            self.wide(op::VBLENDVPS, b, a).form(Form::Blend, mask)
        })
    }
}
