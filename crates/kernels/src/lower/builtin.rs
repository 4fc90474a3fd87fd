//! Calls of the built-in functions other than the texture functions.

use std::f32::consts::PI;
use std::iter::once;

use quadrille_ir::{Bool, F32, F64, I32};
use quadrille_shader::hir::{BinaryOp, Builtin, ExprId, Numeric, Scalar, Type};
use smallvec::{SmallVec, smallvec};

use super::expr::{element, matrix};
use super::lowering::{Lowering, Result, Words};
use super::operator::{components, numeric};
use super::real::{Real, Reals, words_of};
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
        let shape = numeric(self.module[read[0]].ty);
        if written.is_empty() {
            return Ok(self.evaluate(builtin, &values, shape, numeric(ty)));
        }
        self.evaluate_with_outputs(builtin, &values, shape.scalar, written)
    }

    /// `scalar` is the type of the first argument's components.
    #[inline(never)]
    fn evaluate_with_outputs(
        &mut self,
        builtin: Builtin,
        values: &[Words],
        scalar: Scalar,
        written: &[ExprId],
    ) -> Result<Words> {
        let pairs =
            components(&values[0], scalar).zip(&values[values.len() - 1]).map(|(a, &b)| match scalar {
                Scalar::Float => split(builtin, self.float(a[0])),
                Scalar::Double => split(builtin, self.double(a)),
                _ => extended(builtin, self.int(a[0]), self.int(b)).map(|word| smallvec![word.value()]),
            });
        let (mut first, mut second) = (Words::new(), Words::new());
        for [a, b] in pairs {
            first.extend(a);
            second.extend(b);
        }
        let (result, outputs) =
            if written.len() == 2 { (Words::new(), vec![first, second]) } else { (first, vec![second]) };
        let from = if builtin == Builtin::Frexp { Scalar::Int } else { scalar };
        let places: Vec<_> = written.iter().map(|&place| self.place(place)).collect::<Result<_>>()?;
        for (place, output) in places.iter().zip(outputs) {
            self.store(place, &self.convert(&output, from, numeric(place.ty).scalar))?;
        }
        Ok(result)
    }

    /// `shape` is that of the first argument.
    #[inline(never)]
    fn evaluate(&self, builtin: Builtin, values: &[Words], shape: Numeric, result: Numeric) -> Words {
        use Builtin::*;
        let (first, scalar) = (&values[0], shape.scalar);
        let compare = |op| self.compare_each(op, first, &values[1], scalar);
        let bools = first.iter().map(|&x| self.bool(x));
        match builtin {
            LessThan => compare(BinaryOp::Less),
            LessThanEqual => compare(BinaryOp::LessEqual),
            GreaterThan => compare(BinaryOp::Greater),
            GreaterThanEqual => compare(BinaryOp::GreaterEqual),
            Equal => compare(BinaryOp::Equal),
            NotEqual => compare(BinaryOp::NotEqual),
            Not => bools.map(|x| (!x).value()).collect(),
            Any => smallvec![bools.fold(self.b.bool(false), |any, x| any | x).value()],
            All => smallvec![bools.fold(self.b.bool(true), |all, x| all & x).value()],
            Select => {
                let condition = |word: usize| self.bool(values[2][word / scalar.words() as usize]);
                (0..first.len())
                    .map(|word| self.select(condition(word), values[1][word], first[word]))
                    .collect()
            }
            Transpose => matrix(result, |column, row| element(first, shape, row, column)),
            PackDouble2x32 | UnpackDouble2x32 => first.clone(),
            PackSnorm2x16 | PackUnorm2x16 | PackHalf2x16 | PackSnorm4x8 | PackUnorm4x8 => {
                smallvec![self.pack(builtin, &self.reals(first)).value()]
            }
            UnpackSnorm2x16 | UnpackUnorm2x16 | UnpackHalf2x16 | UnpackSnorm4x8 | UnpackUnorm4x8 => {
                words_of((0..result.rows).map(|field| unpack(builtin, self.int(first[0]), field.into())))
            }
            BitCast if scalar == Scalar::Float => {
                first.iter().map(|&x| math::canonical_bits(self.float(x)).value()).collect()
            }
            BitCast => first.iter().map(|&x| self.decode(self.int(x), result.scalar)).collect(),
            _ if scalar == Scalar::Float => self.of_vectors(builtin, values, Self::of_floats),
            _ if scalar == Scalar::Double => self.of_vectors(builtin, values, Self::of_reals::<F64>),
            _ => {
                let each =
                    |i| of_integers(builtin, operands(values, i).map(|x| self.int(x)), scalar == Scalar::Int);
                (0..first.len()).map(|i| each(i).value()).collect()
            }
        }
    }

    /// A function of floats or of doubles. `each` has those that work on one component at a time.
    fn of_vectors<T: Real<'b>>(
        &self,
        builtin: Builtin,
        values: &[Words],
        each: fn(&Self, Builtin, [T; 3]) -> T,
    ) -> Words {
        use Builtin::*;
        let vector = |index: usize| self.reals::<T>(&values[index]);
        let (first, arithmetic) = (vector(0), self.arithmetic);
        let numbers: Reals<T> = match builtin {
            Length => smallvec![arithmetic.length(&first)],
            Distance => {
                let difference: Reals<T> = first.into_iter().zip(vector(1)).map(|(a, b)| a - b).collect();
                smallvec![arithmetic.length(&difference)]
            }
            Dot => smallvec![arithmetic.dot_product(&first, &vector(1))],
            Cross => arithmetic.cross(&first, &vector(1)),
            Normalize => arithmetic.normalize(&first),
            FaceForward => arithmetic.face_forward(&first, &vector(1), &vector(2)),
            Reflect => arithmetic.reflect(&first, &vector(1)),
            Refract => arithmetic.refract(&first, &vector(1), vector(2)[0]),
            Determinant => smallvec![arithmetic.determinant(&first)],
            Inverse => arithmetic.inverse(&first),
            OuterProduct => vector(1).into_iter().flat_map(|b| first.iter().map(move |&a| a * b)).collect(),
            Ldexp => {
                first.into_iter().zip(&values[1]).map(|(x, &exponent)| x.ldexp(self.int(exponent))).collect()
            }
            IsNan => return first.into_iter().map(|x| x.is_nan().value()).collect(),
            IsInf => return first.into_iter().map(|x| is_infinite(x).value()).collect(),
            _ => {
                let count = first.len();
                let vectors: SmallVec<[_; 3]> = once(first).chain((1..values.len()).map(vector)).collect();
                (0..count).map(|i| each(self, builtin, operands(&vectors, i))).collect()
            }
        };
        words_of(numbers)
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

    /// The functions that only floats have, and then the others.
    fn of_floats(&self, builtin: Builtin, [x, y, z]: [F32<'b>; 3]) -> F32<'b> {
        use Builtin::*;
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
            Dfdx => dx(),
            Dfdy => dy(),
            Fwidth => dx().abs() + dy().abs(),
            SmoothStep => smooth_step(x, y, z),
            _ => self.of_reals(builtin, [x, y, z]),
        }
    }

    fn of_reals<T: Real<'b>>(&self, builtin: Builtin, [x, y, z]: [T; 3]) -> T {
        use Builtin::*;
        // For a NaN, `min` and `max` give their second operand. A constant bound is the more useful result,
        // so it goes second.
        let (loose, bound) = if x.known().is_some() { (y, x) } else { (x, y) };
        let tests_bound = self.module.min_max_skip_nan && bound.known().is_none_or(f64::is_nan);
        let unless_nan = |result: T| if tests_bound { bound.is_nan().select(loose, result) } else { result };
        let number = |value| x.number(value);
        match builtin {
            Sqrt => x.sqrt(),
            InverseSqrt => number(1.0) / x.sqrt(),
            Abs => x.abs(),
            Sign => {
                number(0.0).lt(x).select(number(1.0), x.lt(number(0.0)).select(number(-1.0), number(0.0)))
            }
            Floor => x.floor(),
            Trunc => x.trunc(),
            Round | RoundEven => x.round_even(),
            Ceil => x.ceil(),
            Fract => x - x.floor(),
            Mod => self.arithmetic.multiply_add(-y, (x / y).floor(), x),
            Min => unless_nan(loose.min(bound)),
            Max => unless_nan(loose.max(bound)),
            Clamp => x.max(y).min(z),
            Mix => self.mix(x, y, z),
            Step => x.le(y).select(number(1.0), number(0.0)),
            SmoothStep => hermite((z - x) / (y - x)),
            Fma => x.mul_add(y, z),
            MatrixCompMult => x * y,
            _ => unreachable!("{builtin:?} takes no floats"),
        }
    }

    /// The result is exactly `x` for a weight of 0, and exactly `y` for 1.
    fn mix<T: Real<'b>>(&self, x: T, y: T, weight: T) -> T {
        let arithmetic = self.arithmetic;
        if x.known().zip(y.known()).is_some() && (x + (y - x)).known() == y.known() {
            return arithmetic.multiply_add(y - x, weight, x);
        }
        arithmetic.multiply_add(y, weight, arithmetic.multiply_add(-weight, x, x))
    }
}

/// One component of each argument. Arguments that the function does not have repeat its last.
fn operands<T: Copy, const N: usize>(vectors: &[Reals<T>], component: usize) -> [T; N] {
    std::array::from_fn(|n| vectors[n.min(vectors.len() - 1)][component])
}

fn is_infinite<'b>(x: impl Real<'b>) -> Bool<'b> {
    x.abs().eq(x.number(f64::INFINITY))
}

/// The two results of `modf` or `frexp`.
fn split<'b, T: Real<'b>>(builtin: Builtin, x: T) -> [Words; 2] {
    if builtin == Builtin::Modf {
        return [is_infinite(x).select(x.number(0.0), x - x.trunc()), x.trunc()].map(T::to_words);
    }
    let (significand, exponent) = x.frexp();
    [significand.to_words(), smallvec![exponent.value()]]
}

/// The two results of arithmetic that does not fit in a word.
fn extended<'b>(builtin: Builtin, i: I32<'b>, j: I32<'b>) -> [I32<'b>; 2] {
    match builtin {
        Builtin::UaddCarry => [i + j, (i + j).ult(i).select(1, 0)],
        Builtin::UsubBorrow => [i - j, i.ult(j).select(1, 0)],
        _ => [math::multiply_high(i, j, builtin == Builtin::ImulExtended), i * j],
    }
}

fn hermite<'b, T: Real<'b>>(t: T) -> T {
    let t = t.max(t.number(0.0)).min(t.number(1.0));
    t * t * t.mul_add(t.number(-2.0), t.number(3.0))
}

fn smooth_step<'b>(low: F32<'b>, high: F32<'b>, x: F32<'b>) -> F32<'b> {
    hermite(match (high - low).as_const() {
        Some(width) if (1.0 / width).is_normal() => (x - low) * (1.0 / width),
        // GPUs negate in place of subtracting from zero, so an edge of no width still falls.
        None if high.as_const() == Some(0.0) => (x - low) / -low,
        _ => (x - low) / (high - low),
    })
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
