//! Folding of what works on each component of doubles.

use super::Operand;
use crate::hir::{BinaryOp as Op, Builtin as B, Scalar};

const TWO_TO_31: f64 = 2_147_483_648.0;

/// The bits of a computed double. Those of a NaN would depend on the CPU.
pub(super) fn bits(value: f64) -> u64 {
    if value.is_nan() { 0x7FF8 << 48 } else { value.to_bits() }
}

pub(super) fn binary(op: Op, x: f64, y: f64) -> u64 {
    match op {
        Op::Add => bits(x + y),
        Op::Subtract => bits(x - y),
        Op::Divide => bits(x / y),
        Op::Less => (x < y).into(),
        Op::LessEqual => (x <= y).into(),
        Op::Greater => (x > y).into(),
        Op::GreaterEqual => (x >= y).into(),
        _ => bits(x * y),
    }
}

/// What is out of range gives the least `int`, as it does at run time.
fn truncate(value: f64) -> u32 {
    if (-TWO_TO_31..TWO_TO_31).contains(&value) { value as i32 as u32 } else { 1 << 31 }
}

pub(super) fn narrow(value: f64, to: Scalar) -> u64 {
    match to {
        Scalar::Double => value.to_bits(),
        Scalar::Float => super::bits(value as f32).into(),
        Scalar::Bool => (value != 0.0).into(),
        Scalar::Uint if value >= TWO_TO_31 => (truncate(value - TWO_TO_31) ^ 1 << 31).into(),
        Scalar::Int | Scalar::Uint => truncate(value).into(),
    }
}

pub(super) fn widen(from: Scalar, word: u32) -> u64 {
    bits(match from {
        Scalar::Float => f32::from_bits(word).into(),
        Scalar::Int => (word as i32).into(),
        _ => word.into(),
    })
}

/// One component of the result of a function whose first argument is of doubles.
pub(super) fn component(function: B, arguments: &[Operand], index: usize) -> Option<u64> {
    let raw = |position: usize| arguments.get(position).map_or(0, |argument| argument.component(index));
    let [x, y, z] = [0, 1, 2].map(|position| f64::from_bits(raw(position)));
    let min = |a: f64, b: f64| if b < a || a.is_nan() { b } else { a };
    let max = |a: f64, b: f64| if a < b || a.is_nan() { b } else { a };
    let truth = |holds: bool| Some(holds.into());
    Some(bits(match function {
        B::LessThan => return truth(x < y),
        B::LessThanEqual => return truth(x <= y),
        B::GreaterThan => return truth(x > y),
        B::GreaterThanEqual => return truth(x >= y),
        B::Equal => return truth(x == y),
        B::NotEqual => return truth(x != y),
        B::IsNan => return truth(x.is_nan()),
        B::IsInf => return truth(x.is_infinite()),
        B::Select => return Some(raw(usize::from(raw(2) != 0))),
        B::Min => min(x, y),
        B::Max => max(x, y),
        B::Clamp => min(max(x, y), z),
        B::Ldexp => libm::ldexp(x, raw(1) as i32),
        B::Sqrt => x.sqrt(),
        B::InverseSqrt => 1.0 / x.sqrt(),
        B::Abs => x.abs(),
        B::Sign => f64::from(x > 0.0) - f64::from(x < 0.0),
        B::Floor => libm::floor(x),
        B::Trunc => libm::trunc(x),
        B::Round | B::RoundEven => libm::roundeven(x),
        B::Ceil => libm::ceil(x),
        B::Fract => x - libm::floor(x),
        B::Mod => x - y * libm::floor(x / y),
        B::Mix => x * (1.0 - z) + y * z,
        B::Step => f64::from(y >= x),
        B::SmoothStep => {
            let t = min(max((z - x) / (y - x), 0.0), 1.0);
            t * t * (3.0 - 2.0 * t)
        }
        B::Fma => libm::fma(x, y, z),
        B::MatrixCompMult => x * y,
        _ => return None,
    }))
}
