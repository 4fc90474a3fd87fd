//! Calls of the built-in functions other than the texture functions.

use std::f32::consts::PI;

use quadrille_ir::{F32, I32, Value};
use quadrille_shader::hir::{BinaryOp, Builtin, ExprId, Numeric, Scalar, Type};
use smallvec::smallvec;

use super::expr::matrix;
use super::geometric::Vector;
use super::lowering::{Lowering, Result, Words};
use super::operator::numeric;
use crate::math;

/// How many of a call's arguments are read. The rest are written.
pub(super) fn inputs(builtin: Builtin, arguments: usize) -> usize {
    use Builtin::*;
    match builtin {
        Modf | Frexp => 1,
        UaddCarry | UsubBorrow | UmulExtended | ImulExtended => 2,
        _ => arguments,
    }
}

/// The bits of each field of a packed word, and whether it is signed.
fn packing(builtin: Builtin) -> (i32, bool) {
    use Builtin::*;
    let bits =
        if matches!(builtin, PackSnorm4x8 | UnpackSnorm4x8 | PackUnorm4x8 | UnpackUnorm4x8) { 8 } else { 16 };
    (bits, matches!(builtin, PackSnorm2x16 | UnpackSnorm2x16 | PackSnorm4x8 | UnpackSnorm4x8))
}

impl<'b> Lowering<'_, 'b> {
    #[inline(never)]
    pub fn builtin(&mut self, builtin: Builtin, arguments: &[ExprId], ty: Type) -> Result<Words> {
        let (read, written) = arguments.split_at(inputs(builtin, arguments.len()));
        let mut values = Vec::with_capacity(read.len());
        for &argument in read {
            values.push(self.expr(argument)?);
        }
        if written.is_empty() {
            return Ok(self.evaluate(builtin, &values, numeric(self.module[read[0]].ty), numeric(ty)));
        }
        self.evaluate_with_outputs(builtin, &values, written)
    }

    #[inline(never)]
    fn evaluate_with_outputs(
        &mut self,
        builtin: Builtin,
        values: &[Words],
        written: &[ExprId],
    ) -> Result<Words> {
        let second = &values[values.len() - 1];
        let pairs = values[0].iter().zip(second).map(|(&a, &b)| self.two_results(builtin, a, b));
        let (first, second): (Words, Words) = pairs.unzip();
        let (result, outputs) =
            if written.len() == 2 { (Words::new(), vec![first, second]) } else { (first, vec![second]) };
        let from = match builtin {
            Builtin::Modf => Scalar::Float,
            Builtin::Frexp | Builtin::ImulExtended => Scalar::Int,
            _ => Scalar::Uint,
        };
        let places: Vec<_> = written.iter().map(|&place| self.place(place)).collect::<Result<_>>()?;
        for (place, output) in places.iter().zip(outputs) {
            let to = numeric(place.ty).scalar;
            self.store(
                place,
                &output.into_iter().map(|word| self.convert(word, from, to)).collect::<Words>(),
            )?;
        }
        Ok(result)
    }

    fn two_results(&self, builtin: Builtin, a: Value, b: Value) -> (Value, Value) {
        let (x, i, j) = (self.float(a), self.int(a), self.int(b));
        match builtin {
            Builtin::Modf => {
                (x.abs().eq(f32::INFINITY).select(0.0, x - x.trunc()).value(), x.trunc().value())
            }
            Builtin::Frexp => {
                let (significand, exponent) = math::frexp(x);
                (significand.value(), exponent.value())
            }
            Builtin::UaddCarry => ((i + j).value(), (i + j).ult(i).select(1, 0).value()),
            Builtin::UsubBorrow => ((i - j).value(), i.ult(j).select(1, 0).value()),
            _ => (math::multiply_high(i, j, builtin == Builtin::ImulExtended).value(), (i * j).value()),
        }
    }

    /// `shape` is that of the first argument.
    #[inline(never)]
    fn evaluate(&self, builtin: Builtin, values: &[Words], shape: Numeric, result: Numeric) -> Words {
        use Builtin::*;
        let vector =
            |index: usize| -> Vector<'b> { values[index].iter().map(|&word| self.float(word)).collect() };
        let (first, arithmetic) = (&values[0], self.arithmetic);
        let floats: Vector<'b> = match builtin {
            Length => smallvec![arithmetic.length(&vector(0))],
            Distance => {
                let difference: Vector = vector(0).into_iter().zip(vector(1)).map(|(a, b)| a - b).collect();
                smallvec![arithmetic.length(&difference)]
            }
            Dot => smallvec![arithmetic.dot_product(&vector(0), &vector(1))],
            Cross => arithmetic.cross(&vector(0), &vector(1)),
            Normalize => arithmetic.normalize(&vector(0)),
            FaceForward => arithmetic.face_forward(&vector(0), &vector(1), &vector(2)),
            Reflect => arithmetic.reflect(&vector(0), &vector(1)),
            Refract => arithmetic.refract(&vector(0), &vector(1), vector(2)[0]),
            Determinant => smallvec![arithmetic.determinant(&vector(0))],
            Inverse => arithmetic.inverse(&vector(0)),
            OuterProduct => {
                vector(1).into_iter().flat_map(|b| vector(0).into_iter().map(move |a| a * b)).collect()
            }
            Transpose => return matrix(result, |column, row| first[usize::from(row * shape.rows + column)]),
            Any => {
                return smallvec![
                    first.iter().fold(self.b.bool(false), |any, &x| any | self.bool(x)).value()
                ];
            }
            All => {
                return smallvec![first.iter().fold(self.b.bool(true), |all, &x| all & self.bool(x)).value()];
            }
            PackSnorm2x16 | PackUnorm2x16 | PackHalf2x16 | PackSnorm4x8 | PackUnorm4x8 => {
                return smallvec![self.pack(builtin, &vector(0)).value()];
            }
            UnpackSnorm2x16 | UnpackUnorm2x16 | UnpackHalf2x16 | UnpackSnorm4x8 | UnpackUnorm4x8 => {
                (0..result.rows).map(|field| unpack(builtin, self.int(first[0]), field.into())).collect()
            }
            _ => {
                let operands = |i: usize| std::array::from_fn(|n| values[n.min(values.len() - 1)][i]);
                let component = |i| self.each_component(builtin, operands(i), shape.scalar, result.scalar);
                return (0..first.len()).map(component).collect();
            }
        };
        floats.into_iter().map(F32::value).collect()
    }

    fn pack(&self, builtin: Builtin, fields: &[F32<'b>]) -> I32<'b> {
        let (bits, signed) = packing(builtin);
        let mask = (1 << bits) - 1;
        let field = |x: F32<'b>| match (builtin, signed) {
            (Builtin::PackHalf2x16, _) => math::float_to_half(x),
            (_, true) => (x.clamp(-1.0, 1.0) * (mask >> 1) as f32).round_to_int() & mask,
            (_, false) => (x.clamp(0.0, 1.0) * mask as f32).round_to_int(),
        };
        fields.iter().zip(0..).fold(self.b.i32(0), |word, (&x, index)| word | field(x) << (index * bits))
    }

    /// Arguments that the function does not have repeat its last.
    fn each_component(
        &self,
        builtin: Builtin,
        operands: [Value; 4],
        scalar: Scalar,
        result: Scalar,
    ) -> Value {
        use Builtin::*;
        let [a, b, c, _] = operands;
        let compare = |op| self.compare(op, a, b, scalar).value();
        match builtin {
            LessThan => compare(BinaryOp::Less),
            LessThanEqual => compare(BinaryOp::LessEqual),
            GreaterThan => compare(BinaryOp::Greater),
            GreaterThanEqual => compare(BinaryOp::GreaterEqual),
            Equal => compare(BinaryOp::Equal),
            NotEqual => compare(BinaryOp::NotEqual),
            Not => (!self.bool(a)).value(),
            Select => self.select(self.bool(c), b, a),
            IsNan => self.float(a).is_nan().value(),
            IsInf => self.float(a).abs().eq(f32::INFINITY).value(),
            Ldexp => math::ldexp(self.float(a), self.int(b)).value(),
            BitCast if scalar == Scalar::Float => math::canonical_bits(self.float(a)).value(),
            BitCast => self.decode(self.int(a), result),
            _ if scalar == Scalar::Float => self.of_floats(builtin, [a, b, c].map(|x| self.float(x))).value(),
            _ => of_integers(builtin, operands.map(|x| self.int(x)), scalar == Scalar::Int).value(),
        }
    }

    fn of_floats(&self, builtin: Builtin, [x, y, z]: [F32<'b>; 3]) -> F32<'b> {
        use Builtin::*;
        // For a NaN, `min` and `max` give their second operand. A constant bound is the more useful result,
        // so it goes second.
        let (loose, bound) = if x.as_const().is_some() { (y, x) } else { (x, y) };
        let tests_bound = self.module.min_max_skip_nan && bound.as_const().is_none_or(f32::is_nan);
        let unless_nan =
            |result: F32<'b>| if tests_bound { bound.is_nan().select(loose, result) } else { result };
        let across = |high: [u8; 4], low: [u8; 4]| x.swizzle_quads(high) - x.swizzle_quads(low);
        let (dx, dy) = (|| across([1, 1, 3, 3], [0, 0, 2, 2]), || across([2, 3, 2, 3], [0, 1, 0, 1]));
        match builtin {
            Radians => x * (PI / 180.0),
            Degrees => x * 1f32.to_degrees(),
            Sin => math::sin(x),
            Cos => math::cos(x),
            Tan => math::tan(x),
            Asin => math::asin(x),
            Acos => math::acos(x),
            Atan => math::atan(x),
            Atan2 => math::atan2(x, y),
            Sinh => math::sinh(x),
            Cosh => math::cosh(x),
            Tanh => math::tanh(x),
            Asinh => math::asinh(x),
            Acosh => math::acosh(x),
            Atanh => math::atanh(x),
            Pow => math::pow(x, y),
            Exp => math::exp(x),
            Log => math::log(x),
            Exp2 => math::exp2(x),
            Log2 => math::log2(x),
            Sqrt => x.sqrt(),
            InverseSqrt => 1.0 / x.sqrt(),
            Abs => x.abs(),
            Sign => x.gt(0.0).select(1.0, x.lt(0.0).select(-1.0, 0.0)),
            Floor => x.floor(),
            Trunc => x.trunc(),
            Round | RoundEven => x.round_even(),
            Ceil => x.ceil(),
            Fract => x - x.floor(),
            Mod => self.arithmetic.multiply_add(-y, (x / y).floor(), x),
            Min => unless_nan(loose.min(bound)),
            Max => unless_nan(loose.max(bound)),
            Clamp => x.clamp(y, z),
            Mix => self.mix(x, y, z),
            Step => y.ge(x).select(1.0, 0.0),
            SmoothStep => smooth_step(x, y, z),
            Fma => x.mul_add(y, z),
            MatrixCompMult => x * y,
            Dfdx => dx(),
            Dfdy => dy(),
            Fwidth => dx().abs() + dy().abs(),
            _ => unreachable!("{builtin:?} takes no floats"),
        }
    }

    /// The result is exactly `x` for a weight of 0, and exactly `y` for 1.
    fn mix(&self, x: F32<'b>, y: F32<'b>, weight: F32<'b>) -> F32<'b> {
        let arithmetic = self.arithmetic;
        match (x.as_const(), y.as_const()) {
            (Some(from), Some(to)) if from + (to - from) == to => arithmetic.multiply_add(y - x, weight, x),
            _ => arithmetic.multiply_add(y, weight, arithmetic.multiply_add(-weight, x, x)),
        }
    }
}

fn smooth_step<'b>(low: F32<'b>, high: F32<'b>, x: F32<'b>) -> F32<'b> {
    let t = match (high - low).as_const() {
        Some(width) if (1.0 / width).is_normal() => (x - low) * (1.0 / width),
        // GPUs negate in place of subtracting from zero, so an edge of no width still falls.
        None if high.as_const() == Some(0.0) => (x - low) / -low,
        _ => (x - low) / (high - low),
    };
    let t = t.clamp(0.0, 1.0);
    t * t * t.mul_add(-2.0, 3.0)
}

fn unpack(builtin: Builtin, word: I32<'_>, field: i32) -> F32<'_> {
    let (bits, signed) = packing(builtin);
    let mask = (1 << bits) - 1;
    match (builtin, signed) {
        (Builtin::UnpackHalf2x16, _) => math::half_to_float(word >> (field * bits)),
        (_, true) => {
            ((word << (32 - bits - field * bits)).sshr(32 - bits).to_float() / (mask >> 1) as f32).max(-1.0)
        }
        (_, false) => (word >> (field * bits) & mask).to_float() / mask as f32,
    }
}

fn of_integers(builtin: Builtin, [a, b, c, d]: [I32<'_>; 4], signed: bool) -> I32<'_> {
    use Builtin::*;
    match (builtin, signed) {
        (Abs, _) => a.max(-a),
        (Sign, _) => a.clamp(-1, 1),
        (Min, true) => a.min(b),
        (Min, false) => a.umin(b),
        (Max, true) => a.max(b),
        (Max, false) => a.umax(b),
        (Clamp, true) => a.clamp(b, c),
        (Clamp, false) => a.umax(b).umin(c),
        (BitfieldExtract, _) => math::bitfield_extract(a, b, c, signed),
        (BitfieldInsert, _) => math::bitfield_insert(a, b, c, d),
        (BitfieldReverse, _) => math::bitfield_reverse(a),
        (BitCount, _) => math::bit_count(a),
        (FindLsb, _) => math::find_lsb(a),
        (FindMsb, _) => math::find_msb(a, signed),
        _ => unreachable!("{builtin:?} takes no integers"),
    }
}
