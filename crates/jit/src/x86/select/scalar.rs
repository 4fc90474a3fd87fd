//! Uniform values, and conditions in the flags.

use quadrille_ir::{Binary, Compare, Op, Type, Unary, Value};

use super::Selector;
use crate::x86::code::{Backing, Class, Form, Inst, Memory, Operand, Reg};
use crate::x86::encode::Width;
use crate::x86::opcode::{self as op, Condition, Flags, Opcode};

impl Selector<'_> {
    pub(super) fn uniform_op(&mut self, value: Value) {
        let ty = self.ty(value);
        match *self.op(value) {
            Op::Load(address, memory) => self.load(value, address, memory),
            Op::Extract(source, lane) => {
                let vector = self.vector(source, usize::from(lane) / self.lanes);
                self.load_uniform(value, Operand::Lane(vector, lane % self.lanes as u8));
            }
            _ if ty == Type::F32 => {
                let splat = self.vector_op(value, 0);
                self.define_splat(value, splat);
            }
            _ => match self.scalar_op(value) {
                Some(scalar) => self.define_scalar(value, scalar),
                None => {
                    let splat = self.vector_op(value, 0);
                    self.define_splat(value, splat);
                    self.scalars[value.index()] = self.first_lane(splat);
                }
            },
        }
    }

    pub(super) fn first_lane(&mut self, vector: Reg) -> Reg {
        self.emit_general(Inst::narrow(op::VMOVD_OUT, Reg::NONE).form(Form::Extract, vector))
    }

    pub(super) fn define_scalar(&mut self, value: Value, scalar: Reg) {
        self.scalars[value.index()] = scalar;
        let splat = match self.ty(value) {
            Type::I32 => self.splat(scalar),
            Type::Bool => {
                let all = self.modify(op::NEG, scalar, 0);
                if self.evex {
                    self.emit(Class::Mask, Inst::narrow(op::KMOVW_IN, all))
                } else {
                    self.splat(all)
                }
            }
            _ => return,
        };
        self.define_splat(value, splat);
    }

    pub(super) fn splat(&mut self, scalar: Reg) -> Reg {
        if self.evex {
            return self.unary(op::VPBROADCASTD_GENERAL, scalar);
        }
        let word = self.emit_vector(Inst::narrow(op::VMOVD, scalar));
        self.unary(op::VBROADCASTSS, word)
    }

    /// Selects a uniform operation on general registers. Returns `None` for those that only vectors have.
    fn scalar_op(&mut self, value: Value) -> Option<Reg> {
        Some(match *self.op(value) {
            Op::Args => Reg::ARGS,
            Op::Scratch => Reg::SCRATCH,
            Op::Data => self.rematerialise(Class::General, Backing::Pool(0)),
            Op::Unary(Unary::Not, a) => {
                let scalar = self.scalar(a);
                self.modify(op::XOR_IMM, scalar, if self.ty(a) == Type::Bool { 1 } else { -1 })
            }
            Op::Unary(unary @ (Unary::TrailingZeros | Unary::CountOnes), a) => {
                let (opcode, a) =
                    (if unary == Unary::CountOnes { op::POPCNT } else { op::TZCNT }, self.scalar(a));
                self.emit_general(Inst::narrow(opcode, a))
            }
            Op::Binary(binary, a, b) => return self.scalar_binary(binary, a, b),
            Op::Compare(..) | Op::Any(_) => {
                let condition = self.evaluate(value);
                let set = Inst::narrow(op::SET.plus(condition.0), Reg::NONE).form(Form::Modify, Reg::NONE);
                let byte = self.emit_general(set);
                self.emit_general(Inst::narrow(op::MOVZX_BYTE, byte))
            }
            Op::Select(condition, a, b) => {
                let (a, b) = (self.scalar(a), self.scalar(b));
                let condition = self.condition(condition);
                self.choose(condition, a, b, self.ty(value))
            }
            Op::MaskBits { mask, first } => self.mask_bits(mask, first.into()),
            _ => return None,
        })
    }

    /// `a` if the flags meet the condition, or else `b`.
    pub(super) fn choose(&mut self, condition: Condition, a: Reg, b: Reg, ty: Type) -> Reg {
        let opcode = op::CMOV.plus(condition.0);
        self.two_address(if ty == Type::Ptr { opcode.with(Flags::W) } else { opcode }, b, a)
    }

    pub(super) fn two_address(&mut self, opcode: Opcode, a: Reg, b: Reg) -> Reg {
        self.emit_general(Inst::narrow(opcode, b).form(Form::Plain, a))
    }

    pub(super) fn modify(&mut self, opcode: Opcode, a: Reg, immediate: i32) -> Reg {
        self.emit_general(Inst::narrow(opcode, Reg::NONE).form(Form::Modify, a).immediate(immediate))
    }

    pub(super) fn address_of(&mut self, memory: Memory) -> Reg {
        self.emit_general(Inst::narrow(op::LEA.with(Flags::W), memory))
    }

    fn scalar_binary(&mut self, binary: Binary, a: Value, b: Value) -> Option<Reg> {
        let commutes = matches!(binary, Binary::IAdd | Binary::IMul | Binary::And | Binary::Or | Binary::Xor);
        let (a, b) = if commutes && self.constant_of(a).is_some() { (b, a) } else { (a, b) };
        let constant = self.constant_of(b).map(|bits| bits as i32);
        let (a, b) = (self.scalar(a), self.scalar(b));
        if let Some(result) = constant.and_then(|constant| self.scalar_with_constant(binary, a, constant)) {
            return Some(result);
        }
        let mut keep_first_if = |condition| {
            self.consume(Inst::narrow(op::CMP, b), a);
            Some(self.choose(Condition::negated(condition), b, a, Type::I32))
        };
        let shift = |opcode| Inst::new(opcode, Width::X, b, a);
        Some(match binary {
            Binary::SMin => return keep_first_if(Condition::LESS),
            Binary::SMax => return keep_first_if(Condition::GREATER_OR_EQUAL),
            Binary::UMin => return keep_first_if(Condition::BELOW),
            Binary::UMax => return keep_first_if(Condition::ABOVE_OR_EQUAL),
            Binary::IAdd => self.two_address(op::ADD, a, b),
            Binary::ISub => self.two_address(op::SUB, a, b),
            Binary::IMul => self.two_address(op::IMUL, a, b),
            Binary::And => self.two_address(op::AND, a, b),
            Binary::Or => self.two_address(op::OR, a, b),
            Binary::Xor => self.two_address(op::XOR, a, b),
            Binary::Shl => self.emit_general(shift(op::SHLX)),
            Binary::UShr => self.emit_general(shift(op::SHRX)),
            Binary::SShr => self.emit_general(shift(op::SARX)),
            Binary::PtrAdd => self.address_of(Memory::at(a, 0).indexed(b, 0)),
            _ => return None,
        })
    }

    fn scalar_with_constant(&mut self, binary: Binary, a: Reg, constant: i32) -> Option<Reg> {
        let sum = |addend| Inst::narrow(op::LEA, Memory::at(a, addend));
        Some(match binary {
            Binary::IAdd => self.emit_general(sum(constant)),
            Binary::ISub => self.emit_general(sum(constant.wrapping_neg())),
            Binary::IMul => self.emit_general(Inst::narrow(op::IMUL_IMM, a).immediate(constant)),
            Binary::And => self.modify(op::AND_IMM, a, constant),
            Binary::Or => self.modify(op::OR_IMM, a, constant),
            Binary::Xor => self.modify(op::XOR_IMM, a, constant),
            Binary::Shl => self.modify(op::SHL_IMM, a, constant & 31),
            Binary::UShr => self.modify(op::SHR_IMM, a, constant & 31),
            Binary::SShr => self.modify(op::SAR_IMM, a, constant & 31),
            Binary::PtrAdd if constant >= 0 => self.address_of(Memory::at(a, constant)),
            _ => return None,
        })
    }

    /// Sets the flags by a uniform Bool. Their reader must be the next instruction.
    pub(super) fn condition(&mut self, mut value: Value) -> Condition {
        let mut negated = false;
        while let (&Op::Unary(Unary::Not, inner), true) = (self.op(value), self.is_local(value)) {
            (value, negated) = (inner, !negated);
        }
        let condition = match self.op(value) {
            Op::Compare(..) | Op::Any(_) if self.is_local(value) => self.evaluate(value),
            _ => {
                let scalar = self.scalar(value);
                self.compare_with(scalar, 0);
                Condition::NOT_EQUAL
            }
        };
        if negated { condition.negated() } else { condition }
    }

    pub(super) fn compare_with(&mut self, scalar: Reg, constant: i32) {
        self.consume(Inst::narrow(op::CMP_IMM, scalar).immediate(constant), Reg::NONE);
    }

    /// Sets the flags by a uniform `Compare` or an `Any`.
    fn evaluate(&mut self, value: Value) -> Condition {
        let (compare, a, b) = match *self.op(value) {
            Op::Compare(compare, a, b) => (compare, a, b),
            Op::Any(mask) => return self.any(mask),
            ref other => unreachable!("{other:?} sets no flags"),
        };
        let [forward, mirrored] = match compare {
            Compare::FLt | Compare::FLe if self.ty(a) == Type::F32 => {
                // Unordered operands set the carry flag, as "below" does.
                let (a, b) = (self.vector(a, 0), self.vector(b, 0));
                self.consume(Inst::narrow(op::VUCOMISS, a), b);
                return if compare == Compare::FLt { Condition::ABOVE } else { Condition::ABOVE_OR_EQUAL };
            }
            Compare::FEq | Compare::FNe | Compare::FLt | Compare::FLe => {
                let mask = self.compare(compare, a, b, 0);
                return self.any_of(&[mask]);
            }
            Compare::IEq => [Condition::EQUAL; 2],
            Compare::INe => [Condition::NOT_EQUAL; 2],
            Compare::SLt => [Condition::LESS, Condition::GREATER],
            Compare::SLe => [Condition::LESS_OR_EQUAL, Condition::GREATER_OR_EQUAL],
            Compare::ULt => [Condition::BELOW, Condition::ABOVE],
            Compare::ULe => [Condition::BELOW_OR_EQUAL, Condition::ABOVE_OR_EQUAL],
        };
        let (a, b, condition) =
            if self.constant_of(a).is_some() { (b, a, mirrored) } else { (a, b, forward) };
        let a = self.scalar(a);
        match self.constant_of(b) {
            Some(bits) => self.compare_with(a, bits as i32),
            None => {
                let b = self.scalar(b);
                self.consume(Inst::narrow(op::CMP, b), a);
            }
        }
        condition
    }
}
