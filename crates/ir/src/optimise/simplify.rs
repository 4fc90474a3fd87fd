//! Rules for arithmetic. Each holds for every input, signed zeros and infinities included.

use super::Passes;
use super::graph::Graph;
use crate::build::double_constant;
use crate::{Binary, Compare, Inst, Op, Type, Unary, Value, eval, greatest};

const SIGN: u32 = 0x8000_0000;
const ONE: u32 = 1f32.to_bits();
const MINUS_ONE: u32 = ONE | SIGN;

/// Rules make instructions, to which rules apply in turn, but only to this depth.
const MAX_NESTING: u32 = 6;

impl Binary {
    fn commutes(self) -> bool {
        use Binary::*;
        matches!(self, FAdd | FMul | Add16 | Mul16 | MulHigh16 | MulRound16 | Dot16) || self.associates()
    }

    fn associates(self) -> bool {
        use Binary::*;
        matches!(self, IAdd | IMul | SMin | SMax | UMin | UMax | And | Or | Xor)
    }
}

impl Graph {
    /// Adds an instruction in its simplest form.
    pub fn add(&mut self, mut op: Op, ty: Type) -> Value {
        if !self.passes.contains(Passes::SIMPLIFY) {
            return self.number_value(Inst { op, ty });
        }
        if let Some(bits) = eval::lane(&op, ty, |operand| self.bits(operand)) {
            return self.constant(bits, ty);
        }
        self.order_operands(&mut op);
        if self.nesting < MAX_NESTING {
            self.nesting += 1;
            self.cheapest_access(&mut op);
            let simpler = self.fold_lanes(&op, ty).or_else(|| self.simplify(&op, ty));
            self.nesting -= 1;
            if let Some(value) = simpler {
                return value;
            }
        }
        self.number_value(Inst { op, ty })
    }

    pub fn unary(&mut self, op: Unary, a: Value) -> Value {
        self.add(Op::Unary(op, a), self.ty(a))
    }

    pub fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        self.add(Op::Binary(op, a, b), self.ty(a))
    }

    pub fn with_constant(&mut self, op: Binary, a: Value, bits: u32) -> Value {
        let b = self.constant(bits, self.ty(a));
        self.binary(op, a, b)
    }

    /// Puts commuting operands in a canonical order: varying ones, then uniform ones, then constants.
    fn order_operands(&self, op: &mut Op) {
        let (a, b) = match op {
            Op::Binary(op, a, b) if op.commutes() => (a, b),
            Op::Compare(Compare::FEq | Compare::FNe | Compare::IEq | Compare::INe, a, b)
            | Op::Fma(a, b, _) => (a, b),
            _ => return,
        };
        let rank = |value: Value| (self.bits(value).is_some(), !self.varies(value), value);
        if rank(*a) > rank(*b) {
            std::mem::swap(a, b);
        }
    }

    /// Folds a lane-wise operation on constants that differ by lane.
    fn fold_lanes(&mut self, op: &Op, ty: Type) -> Option<Value> {
        let bits = |value: Value, lane: usize| match self.op(value) {
            Op::ConstLanes(lanes) => Some(lanes[lane]),
            _ => self.bits(value),
        };
        let fold = |lane| eval::lane(op, ty, |operand| bits(operand, lane));
        if ty == Type::Bool || matches!(op, Op::Select(..)) {
            return None;
        }
        fold(0)?;
        let lanes = (0..self.lanes as usize).map(fold).collect::<Option<_>>()?;
        Some(self.add(Op::ConstLanes(lanes), ty))
    }

    fn simplify(&mut self, op: &Op, ty: Type) -> Option<Value> {
        match *op {
            Op::Unary(op, a) => self.simplify_unary(op, a, ty),
            Op::Binary(Binary::JoinWords, ..) => None,
            Op::Binary(op, a, b) if matches!(ty, Type::F32 | Type::F64) => self.simplify_float(op, a, b),
            Op::Binary(op, a, b) if ty == Type::Bool => self.simplify_logic(op, a, b),
            Op::Binary(op, a, b) => self.simplify_integer(op, a, b),
            Op::Compare(op, a, b) => self.simplify_compare(op, a, b),
            Op::Fma(a, b, c) => self.simplify_fma(a, b, c),
            Op::Select(condition, a, b) => self.simplify_select(condition, a, b),
            Op::Any(mask) => self.simplify_any(mask),
            Op::ConstLanes(ref lanes) if lanes.iter().all(|&lane| lane == lanes[0]) => {
                Some(self.constant(lanes[0], ty))
            }
            Op::Join(ref parts) if parts.iter().all(|&part| part == parts[0]) => Some(parts[0]),
            Op::Extract(a, _) if !self.varies(a) => Some(a),
            Op::ShuffleBytes(a, [0, 1, 2, 3]) | Op::ShuffleQuads(a, _, [0, 1, 2, 3]) => Some(a),
            Op::ShuffleQuads(a, b, _) if a == b && !self.varies(a) => Some(a),
            _ => None,
        }
    }

    fn simplify_unary(&mut self, op: Unary, a: Value, ty: Type) -> Option<Value> {
        use Unary::*;
        match (op, self.op(a)) {
            (FNeg | Not | Bitcast, &Op::Unary(inner, x)) if inner == op => Some(x),
            (FAbs, &Op::Unary(FNeg | FAbs, x)) => Some(self.unary(FAbs, x)),
            (
                Floor | Ceil | Trunc | RoundEven,
                Op::Unary(Floor | Ceil | Trunc | RoundEven | IntToFloat | UintToFloat, _),
            ) => Some(a),
            (UintToFloat, _) if greatest(&self.insts, a) < SIGN => {
                Some(self.add(Op::Unary(IntToFloat, a), ty))
            }
            (FloatToInt, &Op::Unary(Trunc, x)) => Some(self.add(Op::Unary(FloatToInt, x), ty)),
            (FloatToInt | RoundToInt, &Op::Unary(RoundEven, x)) => {
                Some(self.add(Op::Unary(RoundToInt, x), ty))
            }
            (IntToFloat | Bitcast, &Op::Select(condition, x, y))
                if self.bits(x).and(self.bits(y)).is_some() =>
            {
                let [x, y] = [x, y].map(|value| self.add(Op::Unary(op, value), ty));
                Some(self.add(Op::Select(condition, x, y), ty))
            }
            _ => None,
        }
    }

    fn negated(&self, value: Value) -> Option<Value> {
        match *self.op(value) {
            Op::Unary(Unary::FNeg, x) => Some(x),
            _ => None,
        }
    }

    /// `a * b` as a product with fewer negations of varying values.
    fn without_negation(&mut self, a: Value, b: Value) -> Option<(Value, Value)> {
        let x = self.negated(a)?;
        let is_free =
            self.negated(b).is_some() || self.bits(b).is_some() || self.varies(a) && !self.varies(b);
        is_free.then(|| (x, self.unary(Unary::FNeg, b)))
    }

    fn simplify_float(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        use Binary::*;
        Some(match (op, self.bits(b)) {
            (FAdd, Some(SIGN)) | (FSub, Some(0)) | (FMul | FDiv, Some(ONE)) => a,
            (FMul, Some(MINUS_ONE)) => self.unary(Unary::FNeg, a),
            // Adding needs no constant, and leaves the multipliers to the many other products.
            (FMul, _) if self.is_two(b) => self.binary(FAdd, a, a),
            (FMul, _) if self.is_two(a) => self.binary(FAdd, b, b),
            // A power of two, whose reciprocal is exact.
            (FDiv, Some(bits)) if bits << 9 == 0 && (1..254).contains(&(bits >> 23 & 0xff)) => {
                self.with_constant(FMul, a, (1.0 / f32::from_bits(bits)).to_bits())
            }
            (FAdd, _) => match (self.negated(a), self.negated(b)) {
                (_, Some(y)) => self.binary(FSub, a, y),
                (Some(x), _) => self.binary(FSub, b, x),
                _ => return None,
            },
            (FSub, _) => self.binary(FAdd, a, self.negated(b)?),
            (FMul | FDiv, _) => {
                let (a, b) = self.without_negation(a, b)?;
                self.binary(op, a, b)
            }
            (FMin | FMax, _) if a == b || self.is_within(a, op, b) => a,
            _ => return None,
        })
    }

    fn is_two(&self, value: Value) -> bool {
        self.bits(value) == Some(2f32.to_bits()) || double_constant(&self.insts, value) == Some(2.0)
    }

    /// Whether `a` is already the result of bounding something by `bound`: `min(x, c)` for `FMin`, and
    /// either `max(x, c)` or `min(max(x, c), d)` with `c < d` for `FMax`.
    fn is_within(&self, a: Value, op: Binary, bound: Value) -> bool {
        let is_bounded =
            |value| matches!(*self.op(value), Op::Binary(inner, _, c) if inner == op && c == bound);
        let float = |value| self.bits(value).map_or(f32::NAN, f32::from_bits);
        is_bounded(a)
            || matches!(*self.op(a), Op::Binary(Binary::FMin, x, high) if op == Binary::FMax && is_bounded(x) && float(bound) < float(high))
    }

    fn simplify_fma(&mut self, a: Value, b: Value, c: Value) -> Option<Value> {
        Some(match (self.bits(a), self.bits(b), self.bits(c)) {
            (_, Some(ONE), _) => self.binary(Binary::FAdd, a, c),
            (_, Some(MINUS_ONE), _) => self.binary(Binary::FSub, c, a),
            (_, _, Some(SIGN)) => self.binary(Binary::FMul, a, b),
            (Some(x), Some(y), _) => {
                let (x, y) = (f32::from_bits(x), f32::from_bits(y));
                let is_exact = f64::from(x) * f64::from(y) == f64::from(x * y);
                is_exact.then(|| self.with_constant(Binary::FAdd, c, (x * y).to_bits()))?
            }
            _ => {
                let (a, b) = self.without_negation(a, b)?;
                self.add(Op::Fma(a, b, c), self.ty(c))
            }
        })
    }

    fn simplify_integer(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        use Binary::*;
        let Some(bits) = self.bits(b) else {
            return match op {
                And | Or | SMin | SMax | UMin | UMax if a == b => Some(a),
                ISub | Xor if a == b => Some(self.constant(0, Type::I32)),
                _ => self.regroup(op, a, b),
            };
        };
        Some(match (op, bits) {
            (IAdd | Or | Xor | UMax | PtrAdd | Add16 | Sub16 | Shl | UShr | SShr | Shl16 | UShr16, 0) => a,
            (And | UMin, u32::MAX) => a,
            (IMul | And | UMin | Mul16 | MulHigh16 | MulRound16 | Dot16, 0) | (Or, u32::MAX) => b,
            (ISub, _) => self.with_constant(IAdd, a, bits.wrapping_neg()),
            (IMul, _) if bits.is_power_of_two() => self.with_constant(Shl, a, bits.trailing_zeros()),
            (And, _) if self.possible_bits(a) & !bits == 0 => a,
            (UMin, _) if greatest(&self.insts, a) <= bits => a,
            (SShr, _) if greatest(&self.insts, a) < SIGN => self.binary(UShr, a, b),
            // Distributing the product lets the hashes of neighbouring grid cells share one multiplication.
            (IMul, _) if let Some((rest, term)) = self.without_constant_term(a) => {
                let product = self.binary(IMul, rest, b);
                self.with_constant(IAdd, product, term.wrapping_mul(bits))
            }
            (Shl | UShr, ..32) => match *self.op(a) {
                Op::Binary(inner, x, count) if inner == op => {
                    let total = self.bits(count)?.checked_add(bits).filter(|&total| total < 32)?;
                    self.with_constant(op, x, total)
                }
                _ => return None,
            },
            _ => return self.regroup(op, a, b),
        })
    }

    /// The bits of an I32 that can be set.
    fn possible_bits(&self, value: Value) -> u32 {
        let own = match *self.op(value) {
            Op::Binary(Binary::And, _, mask) => self.bits(mask),
            Op::Binary(Binary::Shl, _, count) => self.bits(count).map(|count| u32::MAX.wrapping_shl(count)),
            _ => None,
        };
        own.unwrap_or(u32::MAX) & u32::MAX.unbounded_shr(greatest(&self.insts, value).leading_zeros())
    }

    /// A sum without the constant that is a term of it or of its operands, and that constant.
    fn without_constant_term(&mut self, sum: Value) -> Option<(Value, u32)> {
        let split = |value| match *self.op(value) {
            Op::Binary(Binary::IAdd, rest, term) if let Some(term) = self.bits(term) => (rest, term),
            _ => (value, 0),
        };
        let Op::Binary(Binary::IAdd, a, b) = *self.op(sum) else { return None };
        match (split(sum), split(a), split(b)) {
            ((_, 0), (_, 0), (_, 0)) => None,
            ((_, 0), (a, first), (b, second)) => {
                Some((self.binary(Binary::IAdd, a, b), first.wrapping_add(second)))
            }
            (whole, ..) => Some(whole),
        }
    }

    /// `(x op c) op b` as `x op (c op b)`, where the latter is a constant, or uniform while `x` varies.
    fn regroup(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        let Op::Binary(inner, x, c) = *self.op(a) else { return None };
        let constants = self.bits(c).and(self.bits(b)).is_some();
        let scalars = self.varies(x) && !self.varies(c) && !self.varies(b);
        (inner == op && op.associates() && (constants || scalars)).then(|| {
            let rest = self.binary(op, c, b);
            self.binary(op, x, rest)
        })
    }
}
