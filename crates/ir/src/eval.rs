//! The result of each lane-wise operation, on the bits of one lane. A Bool is 0 or 1.

use half::f16;

use crate::{Binary, Compare, Op, Type, Unary, Value};

/// Applies a lane-wise operation on words whose result has type `ty`. `None` for any other operation,
/// and if `bits` does not know an operand.
#[inline]
pub(crate) fn lane(op: &Op, ty: Type, bits: impl Fn(Value) -> Option<u32>) -> Option<u32> {
    Some(match *op {
        Op::Unary(op, a) => unary(op, ty, bits(a)?)?,
        Op::Binary(op, a, b) => binary(op, bits(a)?, bits(b)?)?,
        Op::Compare(op, a, b) => compare(op, bits(a)?, bits(b)?).into(),
        Op::Fma(a, b, c) => libm::fmaf(float(bits(a)?), float(bits(b)?), float(bits(c)?)).to_bits(),
        Op::Select(condition, a, b) => bits(if bits(condition)? != 0 { a } else { b })?,
        Op::ShuffleBytes(a, pattern) => {
            let bytes = bits(a)?.to_le_bytes();
            u32::from_le_bytes(pattern.map(|i| bytes.get(usize::from(i)).copied().unwrap_or(0)))
        }
        Op::PackBytes([r, g, b, a]) => {
            let words = [bits(r)?, bits(g)?, bits(b)?, bits(a)?];
            u32::from_le_bytes(words.map(|word| (word as i32).clamp(0, 255) as u8))
        }
        _ => return None,
    })
}

fn float(bits: u32) -> f32 {
    f32::from_bits(bits)
}

fn to_int(x: f32) -> u32 {
    if (-2147483648.0..2147483648.0).contains(&x) { x as i32 as u32 } else { i32::MIN as u32 }
}

fn unary(op: Unary, ty: Type, a: u32) -> Option<u32> {
    let x = float(a);
    Some(match op {
        Unary::FNeg => a ^ 0x8000_0000,
        Unary::FAbs => a & 0x7fff_ffff,
        Unary::Sqrt => libm::sqrtf(x).to_bits(),
        Unary::Floor => libm::floorf(x).to_bits(),
        Unary::Ceil => libm::ceilf(x).to_bits(),
        Unary::Trunc => libm::truncf(x).to_bits(),
        Unary::RoundEven => libm::roundevenf(x).to_bits(),
        Unary::FloatToInt => to_int(x),
        Unary::RoundToInt => to_int(libm::roundevenf(x)),
        Unary::IntToFloat => (a as i32 as f32).to_bits(),
        Unary::UintToFloat => (a as f32).to_bits(),
        Unary::HalfToFloat => f16::from_bits(a as u16).to_f32().to_bits(),
        Unary::FloatToHalf => f16::from_f32(if x.is_nan() { f32::INFINITY } else { x }).to_bits().into(),
        Unary::Bitcast => a,
        Unary::Not if ty == Type::Bool => a ^ 1,
        Unary::Not => !a,
        Unary::TrailingZeros => a.trailing_zeros(),
        Unary::CountOnes => a.count_ones(),
        Unary::FloatToDouble | Unary::DoubleToFloat | Unary::LowWord | Unary::HighWord => return None,
    })
}

fn binary(op: Binary, a: u32, b: u32) -> Option<u32> {
    let (x, y) = (float(a), float(b));
    let halves = |f: fn(u32, u32) -> u32| f(a & 0xffff, b & 0xffff) & 0xffff | f(a >> 16, b >> 16) << 16;
    let low_half = 0xffff_u32;
    Some(match op {
        Binary::FAdd => (x + y).to_bits(),
        Binary::FSub => (x - y).to_bits(),
        Binary::FMul => (x * y).to_bits(),
        Binary::FDiv => (x / y).to_bits(),
        Binary::FMin if x < y => a,
        Binary::FMax if x > y => a,
        Binary::FMin | Binary::FMax => b,
        Binary::IAdd => a.wrapping_add(b),
        Binary::ISub => a.wrapping_sub(b),
        Binary::IMul => a.wrapping_mul(b),
        Binary::SMin => (a as i32).min(b as i32) as u32,
        Binary::SMax => (a as i32).max(b as i32) as u32,
        Binary::UMin => a.min(b),
        Binary::UMax => a.max(b),
        Binary::And => a & b,
        Binary::Or => a | b,
        Binary::Xor => a ^ b,
        Binary::Shl => a.wrapping_shl(b),
        Binary::UShr => a.wrapping_shr(b),
        Binary::SShr => (a as i32).wrapping_shr(b) as u32,
        Binary::Add16 => halves(u32::wrapping_add),
        Binary::Sub16 => halves(u32::wrapping_sub),
        Binary::Mul16 => halves(u32::wrapping_mul),
        Binary::MulHigh16 => halves(|a, b| (a * b) >> 16),
        Binary::MulRound16 => halves(|a, b| ((signed_product(a, b) + 0x4000) >> 15) as u32),
        Binary::Shl16 => (a << (b & 15)) & low_half | (a & !low_half) << (b & 15),
        Binary::UShr16 => (a & low_half) >> (b & 15) | (a >> (b & 15)) & !low_half,
        Binary::Dot16 => signed_product(a, b).wrapping_add(signed_product(a >> 16, b >> 16)) as u32,
        Binary::JoinWords | Binary::PtrAdd => return None,
    })
}

/// The product of the low halves, as signed numbers.
fn signed_product(a: u32, b: u32) -> i32 {
    i32::from(a as i16) * i32::from(b as i16)
}

fn compare(op: Compare, a: u32, b: u32) -> bool {
    match op {
        Compare::FEq => float(a) == float(b),
        Compare::FNe => float(a) != float(b),
        Compare::FLt => float(a) < float(b),
        Compare::FLe => float(a) <= float(b),
        Compare::IEq => a == b,
        Compare::INe => a != b,
        Compare::SLt => (a as i32) < b as i32,
        Compare::SLe => a as i32 <= b as i32,
        Compare::ULt => a < b,
        Compare::ULe => a <= b,
    }
}
