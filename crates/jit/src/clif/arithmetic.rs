//! Operations that work lane by lane, on scalars and on vectors.

use cranelift::codegen::ir as clif;
use cranelift::prelude::types::{F32, F32X4, F64, I8, I16X8, I32, I32X4, I64, I64X2};
use cranelift::prelude::{FloatCC, InstBuilder, IntCC};
use quadrille_ir::{Binary, Compare, Op, Type, Unary, Value, greatest};

use super::translate::{MEMORY, Translator, scalar_type, vector_type};

const SIGN: u32 = 0x8000_0000;

impl Translator<'_> {
    pub fn scalar_op(&mut self, value: Value) -> clif::Value {
        let ty = self.ty(value);
        match self.function.insts[value.index()].op {
            Op::Unary(op, a)
                if !matches!(
                    op,
                    Unary::FloatToInt | Unary::RoundToInt | Unary::HalfToFloat | Unary::FloatToHalf
                ) =>
            {
                let a = self.scalar(a);
                self.scalar_unary(op, a, ty)
            }
            Op::Binary(op, a, b) if !works_on_halves(op) => {
                let (a, b) = (self.scalar(a), self.scalar(b));
                self.binary(op, a, b)
            }
            Op::Compare(op, a, b) => {
                let (a, b) = (self.scalar(a), self.scalar(b));
                self.compare(op, a, b)
            }
            Op::Fma(a, b, c) => {
                let [a, b, c] = [a, b, c].map(|operand| self.scalar(operand));
                self.b.ins().fma(a, b, c)
            }
            Op::Select(condition, a, b) => {
                let [condition, a, b] = [condition, a, b].map(|operand| self.scalar(operand));
                self.b.ins().select(condition, a, b)
            }
            Op::Extract(source, lane) => {
                let vector = self.vector(source, usize::from(lane / 4), vector_type(ty));
                self.b.ins().extractlane(vector, lane % 4)
            }
            Op::Any(mask) => self.any(mask),
            Op::MaskBits { mask, first } => self.mask_bits(mask, first),
            Op::Load(address, _) => {
                let base = self.scalar(address.base);
                self.b.ins().load(scalar_type(ty), MEMORY, base, address.offset)
            }
            // Operations that are rare on uniform values have no scalar form, and are done in a vector.
            _ => {
                let vector = self.vector_op(value, 0);
                let vector = self.cast(vector, vector_type(ty));
                self.b.ins().extractlane(vector, 0)
            }
        }
    }

    pub fn vector_op(&mut self, value: Value, part: usize) -> clif::Value {
        let ty = vector_type(self.ty(value));
        match &self.function.insts[value.index()].op {
            &Op::Unary(Unary::HalfToFloat, a) => self.half_to_float(a, part),
            &Op::Unary(op, a) => self.vector_unary(op, a, part),
            &Op::Binary(op @ (Binary::Shl | Binary::UShr | Binary::SShr), a, count) => {
                self.vector_shift(op, a, count, part)
            }
            &Op::Binary(op, a, b) if works_on_halves(op) => self.halves(op, a, b, part),
            &Op::Binary(op, a, b) => {
                let (a, b) = (self.vector(a, part, ty), self.vector(b, part, ty));
                self.binary(op, a, b)
            }
            &Op::Compare(op, a, b) => {
                let ty = vector_type(self.ty(a));
                let (a, b) = (self.vector(a, part, ty), self.vector(b, part, ty));
                self.compare(op, a, b)
            }
            &Op::Fma(a, b, c) => {
                // Cranelift overwrites the first factor, after a copy if it is needed again.
                let dies =
                    |factor| self.shape.uses(factor) == 1 && self.shape.period(factor) == self.shape.parts;
                let (a, b) = if dies(b) && !dies(a) { (b, a) } else { (a, b) };
                let [a, b, c] = [a, b, c].map(|operand| self.fma_operand(operand, part));
                self.b.ins().fma(a, b, c)
            }
            &Op::Select(mask, a, b) => self.vector_select(mask, a, b, part),
            &Op::ShuffleBytes(a, pattern) => {
                let a = self.vector(a, part, I32X4);
                self.shuffle_bytes(a, pattern)
            }
            Op::PackBytes(bytes) => {
                let bytes = bytes.map(|byte| self.vector(byte, part, I32X4));
                self.pack_bytes(bytes)
            }
            &Op::ShuffleQuads(a, b, pattern) => {
                let (a, b) = (self.vector(a, part, ty), self.vector(b, part, ty));
                self.shuffle_quads(a, b, pattern)
            }
            Op::Join(runs) => self.vector(runs[part * runs.len() / self.shape.parts], 0, ty),
            Op::LoadRuns(runs, _) => {
                let (base, offset) = self.run_address(runs, part);
                // Cranelift folds even an unaligned load into SSE's `cmpps`, which faults on it.
                // A type that no operation has puts a cast between the two.
                self.b.ins().load(if self.avx { ty } else { I64X2 }, MEMORY, base, offset)
            }
            other => unreachable!("{other:?} has no vector result"),
        }
    }

    fn scalar_unary(&mut self, op: Unary, a: clif::Value, ty: Type) -> clif::Value {
        match op {
            Unary::FNeg => self.b.ins().fneg(a),
            Unary::FAbs => self.b.ins().fabs(a),
            Unary::IntToFloat => self.b.ins().fcvt_from_sint(F32, a),
            Unary::UintToFloat => self.b.ins().fcvt_from_uint(F32, a),
            Unary::Bitcast => self.cast(a, scalar_type(ty)),
            Unary::FloatToDouble => self.b.ins().fpromote(F64, a),
            Unary::DoubleToFloat => self.b.ins().fdemote(F32, a),
            Unary::LowWord | Unary::HighWord => {
                let bits = self.cast(a, I64);
                let bits = if op == Unary::HighWord { self.shift_by(Binary::UShr, bits, 32) } else { bits };
                self.b.ins().ireduce(I32, bits)
            }
            Unary::Not if ty == Type::Bool => {
                let zero = self.b.ins().iconst(I8, 0);
                self.b.ins().icmp(IntCC::Equal, a, zero)
            }
            _ => self.unary(op, a),
        }
    }

    fn vector_unary(&mut self, op: Unary, a: Value, part: usize) -> clif::Value {
        let a = self.vector(a, part, vector_type(self.ty(a)));
        match op {
            // Cranelift's own `fneg` and `fabs` build their constants anew, in two instructions.
            Unary::FNeg => {
                let sign = self.repeated(SIGN, F32X4);
                self.b.ins().bxor(a, sign)
            }
            Unary::FAbs => {
                let magnitude = self.repeated(!SIGN, F32X4);
                self.b.ins().band(a, magnitude)
            }
            Unary::FloatToInt => self.float_to_int(a),
            Unary::RoundToInt => {
                let rounded = self.b.ins().nearest(a);
                self.float_to_int(rounded)
            }
            Unary::IntToFloat => self.b.ins().fcvt_from_sint(F32X4, a),
            Unary::UintToFloat if self.x86 => self.uint_to_float(a),
            Unary::UintToFloat => self.b.ins().fcvt_from_uint(F32X4, a),
            Unary::FloatToHalf => self.float_to_half(a),
            Unary::Bitcast => a,
            _ => self.unary(op, a),
        }
    }

    /// The operations that Cranelift writes alike for scalars and vectors.
    pub fn unary(&mut self, op: Unary, a: clif::Value) -> clif::Value {
        let ins = self.b.ins();
        match op {
            Unary::Sqrt => ins.sqrt(a),
            Unary::Floor => ins.floor(a),
            Unary::Ceil => ins.ceil(a),
            Unary::Trunc => ins.trunc(a),
            Unary::RoundEven => ins.nearest(a),
            Unary::Not => ins.bnot(a),
            Unary::TrailingZeros => ins.ctz(a),
            Unary::CountOnes => ins.popcnt(a),
            other => unreachable!("{other:?} differs between scalars and vectors"),
        }
    }

    fn float_to_int(&mut self, a: clif::Value) -> clif::Value {
        if self.x86 {
            return self.b.ins().x86_cvtt2dq(I32X4, a);
        }
        let limit = self.repeated(2_147_483_648_f32.to_bits(), F32X4);
        let fits = self.b.ins().fcmp(FloatCC::LessThan, a, limit);
        let saturated = self.b.ins().fcvt_to_sint_sat(I32X4, a);
        let minimum = self.repeated(SIGN, I32X4);
        self.b.ins().bitselect(fits, saturated, minimum)
    }

    /// Converts the two 16-bit halves exactly, as the mantissas of floats, so that only their sum is
    /// rounded.
    fn uint_to_float(&mut self, a: clif::Value) -> clif::Value {
        let [low_unit, high_unit] = [23, 39].map(|exponent| (1u64 << exponent) as f32);
        let low = self.with_constant(Binary::And, a, 0xffff);
        let low = self.with_constant(Binary::Or, low, low_unit.to_bits());
        let high = self.shift_by(Binary::UShr, a, 16);
        let high = self.with_constant(Binary::Or, high, high_unit.to_bits());
        let high = self.with_constant(Binary::FSub, high, (high_unit + low_unit).to_bits());
        let low = self.cast(low, F32X4);
        self.binary(Binary::FAdd, high, low)
    }

    /// Writes a negation as the `fneg` that Cranelift folds into a multiply-add.
    fn fma_operand(&mut self, operand: Value, part: usize) -> clif::Value {
        match self.function.insts[operand.index()].op {
            Op::Unary(Unary::FNeg, negated) if self.shape.is_varying(operand) => {
                let negated = self.vector(negated, part, F32X4);
                self.b.ins().fneg(negated)
            }
            _ => self.vector(operand, part, F32X4),
        }
    }

    pub fn binary(&mut self, op: Binary, a: clif::Value, b: clif::Value) -> clif::Value {
        let ins = self.b.ins();
        match op {
            Binary::FAdd => ins.fadd(a, b),
            Binary::FSub => ins.fsub(a, b),
            Binary::FMul => ins.fmul(a, b),
            Binary::FDiv => ins.fdiv(a, b),
            Binary::FMin => self.pick_if_less([a, b], a, b),
            Binary::FMax => self.pick_if_less([b, a], a, b),
            Binary::IAdd => ins.iadd(a, b),
            Binary::ISub => ins.isub(a, b),
            Binary::IMul => ins.imul(a, b),
            Binary::SMin => ins.smin(a, b),
            Binary::SMax => ins.smax(a, b),
            Binary::UMin => ins.umin(a, b),
            Binary::UMax => ins.umax(a, b),
            Binary::And => ins.band(a, b),
            Binary::Or => ins.bor(a, b),
            Binary::Xor => ins.bxor(a, b),
            Binary::Shl => ins.ishl(a, b),
            Binary::UShr => ins.ushr(a, b),
            Binary::SShr => ins.sshr(a, b),
            Binary::JoinWords => {
                let [low, high] = [a, b].map(|word| self.b.ins().uextend(I64, word));
                let high = self.shift_by(Binary::Shl, high, 32);
                let bits = self.b.ins().bor(low, high);
                self.cast(bits, F64)
            }
            Binary::PtrAdd => {
                let offset = ins.uextend(I64, b);
                self.b.ins().iadd(a, offset)
            }
            other => unreachable!("{other:?} works on halves"),
        }
    }

    /// A minimum or maximum, written in the pattern that Cranelift turns into one `minps` or `maxps`.
    fn pick_if_less(&mut self, [x, y]: [clif::Value; 2], a: clif::Value, b: clif::Value) -> clif::Value {
        let less = self.b.ins().fcmp(FloatCC::LessThan, x, y);
        let ty = self.b.func.dfg.value_type(a);
        if !ty.is_vector() {
            return self.b.ins().select(less, a, b);
        }
        let less = self.cast(less, ty);
        self.b.ins().bitselect(less, a, b)
    }

    pub fn compare(&mut self, op: Compare, a: clif::Value, b: clif::Value) -> clif::Value {
        let ins = self.b.ins();
        match op {
            Compare::FEq => ins.fcmp(FloatCC::Equal, a, b),
            Compare::FNe => ins.fcmp(FloatCC::NotEqual, a, b),
            Compare::FLt => ins.fcmp(FloatCC::LessThan, a, b),
            Compare::FLe => ins.fcmp(FloatCC::LessThanOrEqual, a, b),
            Compare::IEq => ins.icmp(IntCC::Equal, a, b),
            Compare::INe => ins.icmp(IntCC::NotEqual, a, b),
            Compare::SLt => ins.icmp(IntCC::SignedLessThan, a, b),
            Compare::SLe => ins.icmp(IntCC::SignedLessThanOrEqual, a, b),
            Compare::ULt => ins.icmp(IntCC::UnsignedLessThan, a, b),
            Compare::ULe => ins.icmp(IntCC::UnsignedLessThanOrEqual, a, b),
        }
    }

    fn vector_select(&mut self, mask: Value, a: Value, b: Value, part: usize) -> clif::Value {
        let mask = self.vector(mask, part, I32X4);
        if self.constant_of(b) == Some(0) {
            let a = self.vector(a, part, I32X4);
            self.b.ins().band(mask, a)
        } else if self.constant_of(a) == Some(0) {
            let b = self.vector(b, part, I32X4);
            self.b.ins().band_not(b, mask)
        } else {
            let (b, a) = (self.vector(b, part, I32X4), self.vector(a, part, I32X4));
            self.blend(mask, a, b)
        }
    }

    pub fn blend(&mut self, mask: clif::Value, a: clif::Value, b: clif::Value) -> clif::Value {
        if self.x86 { self.b.ins().blendv(mask, a, b) } else { self.b.ins().bitselect(mask, a, b) }
    }

    pub fn with_constant(&mut self, op: Binary, a: clif::Value, bits: u32) -> clif::Value {
        let ty = if matches!(op, Binary::FMul | Binary::FSub | Binary::FMin) { F32X4 } else { I32X4 };
        let (a, constant) = (self.cast(a, ty), self.repeated(bits, ty));
        self.binary(op, a, constant)
    }

    pub fn shift_by(&mut self, op: Binary, a: clif::Value, count: u32) -> clif::Value {
        let count = self.b.ins().iconst(I32, i64::from(count));
        self.binary(op, a, count)
    }

    /// Cranelift shifts all lanes alike, so counts by the lane are applied one bit at a time.
    fn vector_shift(&mut self, op: Binary, a: Value, count: Value, part: usize) -> clif::Value {
        let mut a = self.vector(a, part, I32X4);
        if !self.shape.is_varying(count) {
            let count = self.scalar(count);
            return self.binary(op, a, count);
        }
        let counts = self.vector(count, part, I32X4);
        if op == Binary::Shl && self.x86 {
            // A power of two, built as a float. 2^31 does not fit, and so converts to itself.
            let high = self.shift_by(Binary::Shl, counts, 27);
            let exponent = self.shift_by(Binary::UShr, high, 4);
            let one = self.repeated(1_f32.to_bits(), I32X4);
            let power = self.b.ins().iadd(exponent, one);
            let power = self.cast(power, F32X4);
            let factor = self.float_to_int(power);
            return self.b.ins().imul(a, factor);
        }
        let bits = greatest(&self.function.insts, count).clamp(1, 31).ilog2() + 1;
        let mut sign = self.shift_by(Binary::Shl, counts, 32 - bits);
        for bit in (0..bits).rev() {
            let mask = if self.x86 { sign } else { self.shift_by(Binary::SShr, sign, 31) };
            let shifted = self.shift_by(op, a, 1 << bit);
            a = self.blend(mask, shifted, a);
            sign = self.binary(Binary::IAdd, sign, sign);
        }
        a
    }

    fn halves(&mut self, op: Binary, a: Value, b: Value, part: usize) -> clif::Value {
        let a = self.vector(a, part, I16X8);
        if let Binary::Shl16 | Binary::UShr16 = op {
            let count = self.scalar(b);
            return self.binary(if op == Binary::Shl16 { Binary::Shl } else { Binary::UShr }, a, count);
        }
        let b = self.vector(b, part, I16X8);
        match op {
            Binary::Add16 => self.b.ins().iadd(a, b),
            Binary::Sub16 => self.b.ins().isub(a, b),
            Binary::Mul16 => self.b.ins().imul(a, b),
            Binary::MulRound16 if self.x86 => self.b.ins().x86_pmulhrsw(a, b),
            Binary::MulRound16 => {
                // Only -32768 squared saturates, to 32767, whose complement is the wrapped result.
                let minimum = self.repeated(0x8000_8000, I16X8);
                let larger = self.b.ins().smax(a, b);
                let saturates = self.b.ins().icmp(IntCC::Equal, larger, minimum);
                let product = self.b.ins().sqmul_round_sat(a, b);
                self.b.ins().bxor(product, saturates)
            }
            Binary::MulHigh16 => {
                let low = [a, b].map(|half| self.b.ins().uwiden_low(half));
                let high = [a, b].map(|half| self.b.ins().uwiden_high(half));
                let [low, high] = [low, high].map(|[a, b]| {
                    let product = self.b.ins().imul(a, b);
                    self.shift_by(Binary::SShr, product, 16)
                });
                self.b.ins().snarrow(low, high)
            }
            _ => self.dot(a, b),
        }
    }

    /// A dot product of 16-bit pairs, written in the pattern that Cranelift turns into one `pmaddwd`.
    pub fn dot(&mut self, a: clif::Value, b: clif::Value) -> clif::Value {
        let low = [a, b].map(|half| self.b.ins().swiden_low(half));
        let high = [a, b].map(|half| self.b.ins().swiden_high(half));
        let [low, high] = [low, high].map(|[a, b]| self.b.ins().imul(a, b));
        self.b.ins().iadd_pairwise(low, high)
    }
}

fn works_on_halves(op: Binary) -> bool {
    use Binary::*;
    matches!(op, Add16 | Sub16 | Mul16 | MulHigh16 | MulRound16 | Shl16 | UShr16 | Dot16)
}
