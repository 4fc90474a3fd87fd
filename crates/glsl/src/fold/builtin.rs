//! Folding of the built-in functions that work on each component.

use std::f64::consts::PI;

use super::{Operand, Words, binary, bits, double, linear, packing, words_of};
use crate::hir::{BinaryOp, Builtin as B, Numeric, Scalar};

/// The result of any built-in function without `out` parameters.
pub(super) fn call(function: B, arguments: &[Operand], ty: Numeric) -> Option<Words> {
    if let Some(words) =
        linear::call(function, arguments, ty).or_else(|| packing::call(function, arguments[0], ty))
    {
        return Some(words);
    }
    if arguments[0].ty.scalar == Scalar::Double {
        let each = (0..ty.components() as usize).map(|index| double::component(function, arguments, index));
        let components: Vec<_> = each.collect::<Option<_>>()?;
        return Some(words_of(ty, |index| components[index]));
    }
    let each = |index: usize| {
        let words = std::array::from_fn(|position| {
            arguments.get(position).map_or(0, |argument| argument.words[index])
        });
        component(function, arguments[0].ty.scalar, words)
    };
    (0..ty.components() as usize).map(each).collect()
}

fn component(function: B, scalar: Scalar, [a, b, c, d]: [u32; 4]) -> Option<u32> {
    let less = |a, b| binary(BinaryOp::Less, scalar, a, b) != 0;
    let is_nan = |a| scalar == Scalar::Float && f32::from_bits(a).is_nan();
    let min = |a, b| if less(b, a) || is_nan(a) { b } else { a };
    let max = |a, b| if less(a, b) || is_nan(a) { b } else { a };
    Some(match function {
        B::Min => min(a, b),
        B::Max => max(a, b),
        B::Clamp => min(max(a, b), c),
        B::Select => [a, b][c as usize],
        B::BitCast => a,
        B::Not => a ^ 1,
        B::LessThan => binary(BinaryOp::Less, scalar, a, b),
        B::LessThanEqual => binary(BinaryOp::LessEqual, scalar, a, b),
        B::GreaterThan => binary(BinaryOp::Greater, scalar, a, b),
        B::GreaterThanEqual => binary(BinaryOp::GreaterEqual, scalar, a, b),
        B::Equal => binary(BinaryOp::Equal, scalar, a, b),
        B::NotEqual => binary(BinaryOp::NotEqual, scalar, a, b),
        B::IsNan => f32::from_bits(a).is_nan().into(),
        B::IsInf => f32::from_bits(a).is_infinite().into(),
        B::Ldexp => bits(libm::ldexpf(f32::from_bits(a), b as i32)),
        _ if scalar == Scalar::Float => bits(float(function, [a, b, c].map(f32::from_bits))?),
        _ => integer(function, scalar == Scalar::Int, [a, b, c, d])?,
    })
}

fn float(function: B, [x, y, z]: [f32; 3]) -> Option<f32> {
    let wide = |function: fn(f64) -> f64| function(x.into()) as f32;
    Some(match function {
        B::Radians => wide(|x| x * (PI / 180.0)),
        B::Degrees => wide(|x| x * (180.0 / PI)),
        B::Sin => wide(libm::sin),
        B::Cos => wide(libm::cos),
        B::Tan => wide(libm::tan),
        B::Asin => wide(libm::asin),
        B::Acos => wide(libm::acos),
        B::Atan => wide(libm::atan),
        B::Atan2 => libm::atan2(x.into(), y.into()) as f32,
        B::Sinh => wide(libm::sinh),
        B::Cosh => wide(libm::cosh),
        B::Tanh => wide(libm::tanh),
        B::Asinh => wide(libm::asinh),
        B::Acosh => wide(libm::acosh),
        B::Atanh => wide(libm::atanh),
        B::Pow => libm::pow(x.into(), y.into()) as f32,
        B::Exp => wide(libm::exp),
        B::Log => wide(libm::log),
        B::Exp2 => wide(libm::exp2),
        B::Log2 => wide(libm::log2),
        B::Sqrt => x.sqrt(),
        B::InverseSqrt => wide(|x| 1.0 / x.sqrt()),
        B::Abs => x.abs(),
        B::Sign => f32::from(x > 0.0) - f32::from(x < 0.0),
        B::Floor => libm::floorf(x),
        B::Trunc => libm::truncf(x),
        B::Round | B::RoundEven => libm::roundevenf(x),
        B::Ceil => libm::ceilf(x),
        B::Fract => x - libm::floorf(x),
        B::Mod => x - y * libm::floorf(x / y),
        B::Mix => x * (1.0 - z) + y * z,
        B::Step => f32::from(y >= x),
        B::SmoothStep => {
            let t = (z - x) / (y - x);
            // GPUs saturate NaN to zero.
            let t = if t > 0.0 { t.min(1.0) } else { 0.0 };
            t * t * (3.0 - 2.0 * t)
        }
        B::Fma => libm::fmaf(x, y, z),
        B::MatrixCompMult => x * y,
        B::Dfdx | B::Dfdy | B::Fwidth => 0.0,
        _ => return None,
    })
}

fn integer(function: B, is_signed: bool, [a, b, c, d]: [u32; 4]) -> Option<u32> {
    let low_bits = |count: u32| 1u32.unbounded_shl(count).wrapping_sub(1);
    Some(match function {
        B::Abs => (a as i32).wrapping_abs() as u32,
        B::Sign => (a as i32).signum() as u32,
        B::BitfieldExtract => {
            let field = a.wrapping_shr(b) & low_bits(c);
            let is_negative = is_signed && field.unbounded_shr(c.wrapping_sub(1)) == 1;
            if is_negative { field | !low_bits(c) } else { field }
        }
        B::BitfieldInsert => {
            let mask = low_bits(d).wrapping_shl(c);
            a & !mask | b.wrapping_shl(c) & mask
        }
        B::BitfieldReverse => a.reverse_bits(),
        B::BitCount => a.count_ones(),
        B::FindLsb if a == 0 => u32::MAX,
        B::FindLsb => a.trailing_zeros(),
        B::FindMsb => 31u32.wrapping_sub(if is_signed && (a as i32) < 0 { !a } else { a }.leading_zeros()),
        _ => return None,
    })
}
