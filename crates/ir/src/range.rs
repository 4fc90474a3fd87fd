//! Bounds on integers.

use crate::{Binary, Inst, Op, Value};

/// How many instructions back a bound is looked for.
const DEPTH: u32 = 3;

/// An upper bound on every lane of an I32 in `insts`, as an unsigned number.
pub fn greatest(insts: &[Inst], value: Value) -> u32 {
    bound(insts, value, DEPTH)
}

fn bound(insts: &[Inst], value: Value, depth: u32) -> u32 {
    let of = |operand| bound(insts, operand, depth - 1);
    match insts[value.index()].op {
        Op::Const(bits) => bits,
        _ if depth == 0 => u32::MAX,
        Op::Select(_, a, b) => of(a).max(of(b)),
        Op::Binary(Binary::And | Binary::UMin, a, b) => of(a).min(of(b)),
        Op::Binary(Binary::Or | Binary::Xor, a, b) => u32::MAX.unbounded_shr((of(a) | of(b)).leading_zeros()),
        Op::Binary(Binary::IAdd, a, b) => of(a).saturating_add(of(b)),
        Op::Binary(Binary::IMul, a, b) => of(a).saturating_mul(of(b)),
        Op::Binary(op @ (Binary::UShr | Binary::Shl), a, b) => match (op, &insts[b.index()].op) {
            (Binary::UShr, &Op::Const(count)) => of(a).wrapping_shr(count),
            (Binary::UShr, _) => of(a),
            (_, &Op::Const(count)) => of(a).saturating_mul(1u32.wrapping_shl(count)),
            _ => u32::MAX,
        },
        _ => u32::MAX,
    }
}
