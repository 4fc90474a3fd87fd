//! The result of each operation that takes or gives a double, on the bits of one lane.

use crate::{Binary, Compare, Op, Unary, Value};

pub(super) fn lane(op: &Op, bits: impl Fn(Value) -> u64) -> u64 {
    let double = |value| f64::from_bits(bits(value));
    match *op {
        Op::Unary(op, a) => unary(op, bits(a)),
        Op::Binary(Binary::JoinWords, low, high) => bits(low) | bits(high) << 32,
        Op::Binary(op, a, b) => binary(op, double(a), double(b)).to_bits(),
        Op::Compare(Compare::FEq, a, b) => (double(a) == double(b)).into(),
        Op::Compare(Compare::FNe, a, b) => (double(a) != double(b)).into(),
        Op::Compare(Compare::FLt, a, b) => (double(a) < double(b)).into(),
        Op::Compare(Compare::FLe, a, b) => (double(a) <= double(b)).into(),
        Op::Fma(a, b, c) => libm::fma(double(a), double(b), double(c)).to_bits(),
        _ => unreachable!("{op:?} takes no doubles"),
    }
}

fn unary(op: Unary, a: u64) -> u64 {
    const SIGN: u64 = 1 << 63;
    let x = f64::from_bits(a);
    match op {
        Unary::FNeg => a ^ SIGN,
        Unary::FAbs => a & !SIGN,
        Unary::Sqrt => libm::sqrt(x).to_bits(),
        Unary::Floor => libm::floor(x).to_bits(),
        Unary::Ceil => libm::ceil(x).to_bits(),
        Unary::Trunc => libm::trunc(x).to_bits(),
        Unary::RoundEven => libm::roundeven(x).to_bits(),
        Unary::FloatToDouble => f64::from(f32::from_bits(a as u32)).to_bits(),
        Unary::DoubleToFloat => (x as f32).to_bits().into(),
        Unary::LowWord => a & 0xffff_ffff,
        Unary::HighWord => a >> 32,
        _ => unreachable!("{op:?} takes no doubles"),
    }
}

fn binary(op: Binary, x: f64, y: f64) -> f64 {
    match op {
        Binary::FAdd => x + y,
        Binary::FSub => x - y,
        Binary::FMul => x * y,
        Binary::FDiv => x / y,
        Binary::FMin if x < y => x,
        Binary::FMax if x > y => x,
        Binary::FMin | Binary::FMax => y,
        _ => unreachable!("{op:?} takes no doubles"),
    }
}
