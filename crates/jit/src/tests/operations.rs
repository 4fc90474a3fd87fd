//! Every operation on edge values: constant, uniform and varying.

use quadrille_ir::{Address, Binary, Compare, Memory, Op, Texels, Type, Unary, Value};

use super::program::{COLUMNS, EDGES, NOISE, PAIRS, Program, Random};
use super::{LANE_COUNTS, check};

pub const FLOAT_UNARIES: [Unary; 7] =
    [Unary::FNeg, Unary::FAbs, Unary::Sqrt, Unary::Floor, Unary::Ceil, Unary::Trunc, Unary::RoundEven];
pub const FLOAT_BINARIES: [Binary; 6] =
    [Binary::FAdd, Binary::FSub, Binary::FMul, Binary::FDiv, Binary::FMin, Binary::FMax];
pub const LOGIC: [Binary; 3] = [Binary::And, Binary::Or, Binary::Xor];
pub const INT_BINARIES: [Binary; 19] = {
    use Binary::*;
    [
        IAdd, ISub, IMul, SMin, SMax, UMin, UMax, And, Or, Xor, Shl, UShr, SShr, Add16, Sub16, Mul16,
        MulHigh16, MulRound16, Dot16,
    ]
};
pub const FLOAT_COMPARES: [Compare; 4] = [Compare::FEq, Compare::FNe, Compare::FLt, Compare::FLe];
pub const INT_COMPARES: [Compare; 6] =
    [Compare::IEq, Compare::INe, Compare::SLt, Compare::SLe, Compare::ULt, Compare::ULe];

pub fn load(program: &mut Program, address: Address, ty: Type, varying: bool) -> Value {
    if ty == Type::Bool {
        let (word, limit) = (load(program, address, Type::I32, varying), program.int(256));
        return program.push(Op::Compare(Compare::SLt, word, limit), ty);
    }
    program.push(
        if varying {
            Op::LoadRuns([address].into(), Memory::Fixed)
        } else {
            Op::Load(address, Memory::Fixed)
        },
        ty,
    )
}

/// Applies an operation to every pair of edges, each of them as a constant, a uniform and lanes.
pub fn on_pairs(name: &str, ty: Type, apply: impl Fn(&mut Program, Value, Value) -> Value) {
    let observe = |program: &mut Program, a, b, varying| {
        let result = apply(program, a, b);
        program.observe(result);
        if varying == [false; 2] && !program.function.varying()[result.index()] {
            program.observe_uniform(result);
        }
    };
    for lanes in LANE_COUNTS {
        // Sixteen lanes suit every back end; the other counts only repeat a register's work.
        let thorough = lanes == 16;
        let mut program = Program::new(lanes);
        program.repeat(if thorough { PAIRS } else { 3 }, |program, base| {
            for varying in [[false, false], [false, true], [true, false], [true, true]] {
                let [a, b] =
                    [0, 1].map(|i| load(program, Address { base, offset: COLUMNS[i] }, ty, varying[i]));
                observe(program, a, b, varying);
            }
        });
        program.repeat(EDGES.len() as u32, |program, base| {
            for (bits, varying) in
                EDGES.into_iter().filter(|_| thorough).flat_map(|bits| [(bits, false), (bits, true)])
            {
                let constant = program.push(Op::Const(if ty == Type::Bool { bits & 1 } else { bits }), ty);
                let loaded = load(program, Address { base, offset: COLUMNS[0] }, ty, varying);
                observe(program, loaded, constant, [varying, false]);
                observe(program, constant, loaded, [false, varying]);
            }
        });
        check(name, program);
    }
}

#[test]
fn unary_operations_match() {
    let floats = FLOAT_UNARIES.map(|op| (op, Type::F32, Type::F32));
    let others = [
        (Unary::FloatToInt, Type::F32, Type::I32),
        (Unary::RoundToInt, Type::F32, Type::I32),
        (Unary::Bitcast, Type::F32, Type::I32),
        (Unary::Bitcast, Type::I32, Type::F32),
        (Unary::IntToFloat, Type::I32, Type::F32),
        (Unary::UintToFloat, Type::I32, Type::F32),
        (Unary::HalfToFloat, Type::I32, Type::F32),
        (Unary::FloatToHalf, Type::F32, Type::I32),
        (Unary::Not, Type::I32, Type::I32),
        (Unary::Not, Type::Bool, Type::Bool),
    ];
    for (op, from, to) in floats.into_iter().chain(others) {
        on_pairs(&format!("{op:?} of {from:?}"), from, |program, a, _| program.push(Op::Unary(op, a), to));
    }
    for op in [Unary::TrailingZeros, Unary::CountOnes] {
        on_pairs(&format!("{op:?}"), Type::I32, |program, a, _| {
            let lane = program.push(Op::Extract(a, program.function.lanes as u8 - 2), Type::I32);
            program.push(Op::Unary(op, lane), Type::I32)
        });
    }
}

#[test]
fn binary_operations_match() {
    for (ops, ty) in [(&FLOAT_BINARIES[..], Type::F32), (&INT_BINARIES, Type::I32), (&LOGIC, Type::Bool)] {
        for &op in ops {
            on_pairs(&format!("{op:?} of {ty:?}"), ty, |program, a, b| {
                program.push(Op::Binary(op, a, b), ty)
            });
        }
    }
    for (op, count) in [(Binary::Shl16, 1), (Binary::Shl16, 15), (Binary::UShr16, 0), (Binary::UShr16, 9)] {
        on_pairs(&format!("{op:?} by {count}"), Type::I32, |program, a, _| program.with(op, a, count));
    }
}

#[test]
fn shifts_by_counts_with_a_known_bound_match() {
    for op in [Binary::Shl, Binary::UShr, Binary::SShr] {
        for bound in [0, 1, 7, 16, 63] {
            on_pairs(&format!("{op:?} by at most {bound}"), Type::I32, |program, a, b| {
                let count = program.with(Binary::UMin, b, bound);
                program.push(Op::Binary(op, a, count), Type::I32)
            });
        }
    }
}

#[test]
fn both_halves_of_a_word_convert() {
    for count in [15, 16] {
        on_pairs(&format!("HalfToFloat from bits 0 and {count}"), Type::I32, |program, word, _| {
            let low = program.push(Op::Unary(Unary::HalfToFloat, word), Type::F32);
            program.observe(low);
            let high = program.with(Binary::UShr, word, count);
            program.push(Op::Unary(Unary::HalfToFloat, high), Type::F32)
        });
    }
}

#[test]
fn comparisons_and_their_negations_match() {
    for (ops, ty) in [(&FLOAT_COMPARES[..], Type::F32), (&INT_COMPARES, Type::I32)] {
        for (&op, negated) in ops.iter().flat_map(|op| [(op, false), (op, true)]) {
            on_pairs(&format!("{op:?}, negated: {negated}"), ty, |program, a, b| {
                let result = program.push(Op::Compare(op, a, b), Type::Bool);
                if negated { program.push(Op::Unary(Unary::Not, result), Type::Bool) } else { result }
            });
        }
    }
}

#[test]
fn multiply_adds_round_once_with_any_signs() {
    for signs in 0..8 {
        on_pairs(&format!("Fma with signs {signs:03b}"), Type::F32, |program, a, b| {
            let operands = [a, b, program.push(Op::Binary(Binary::FMul, a, b), Type::F32)];
            let [a, b, c] = std::array::from_fn(|index| match signs >> index & 1 {
                0 => operands[index],
                _ => program.push(Op::Unary(Unary::FNeg, operands[index]), Type::F32),
            });
            program.push(Op::Fma(a, b, c), Type::F32)
        });
    }
}

#[test]
fn selections_and_packing_match() {
    for ty in [Type::F32, Type::I32, Type::Bool] {
        on_pairs(&format!("Select of {ty:?}"), ty, |program, a, b| {
            let mask = load(program, program.at(NOISE), Type::Bool, true);
            program.push(Op::Select(mask, a, b), ty)
        });
    }
    on_pairs("PackBytes", Type::I32, |program, a, b| {
        let [c, d] = [a, b].map(|byte| program.with(Binary::ISub, byte, 3));
        program.push(Op::PackBytes([a, b, c, d]), Type::I32)
    });
}

#[test]
fn every_shuffle_pattern_matches() {
    for first in 0..8 {
        let mut program = Program::new(16);
        let [a, b] = [0, 64].map(|offset| program.changing_lanes(offset));
        for rest in 0..512_u32 {
            let pattern = [first, rest & 7, rest >> 3 & 7, rest >> 6].map(|index| index as u8);
            let lanes = program.push(Op::ShuffleQuads(a, b, pattern), Type::I32);
            program.observe(lanes);
            if pattern.iter().all(|&byte| byte <= 4) {
                let noise = load(&mut program, Address { base: Value(0), offset: NOISE }, Type::I32, true);
                let bytes = program.push(Op::ShuffleBytes(noise, pattern), Type::I32);
                program.observe(bytes);
            }
        }
        check("shuffles", program);
    }
}

#[test]
fn any_and_mask_bits_see_each_lane() {
    for lanes in LANE_COUNTS {
        let mut program = Program::new(lanes);
        let numbers = program.push(Op::ConstLanes((0..lanes).collect()), Type::I32);
        for (lane, compare) in (0..=lanes).flat_map(|lane| [(lane, Compare::IEq), (lane, Compare::INe)]) {
            let number = program.int(lane);
            let mask = program.push(Op::Compare(compare, numbers, number), Type::Bool);
            let complement = program.push(Op::Unary(Unary::Not, mask), Type::Bool);
            for (op, ty) in [
                (Op::Any(mask), Type::Bool),
                (Op::Any(complement), Type::Bool),
                (Op::MaskBits { mask, first: (lane * 5 % lanes) as u8 }, Type::I32),
                (Op::MaskBits { mask, first: (lane % lanes / 16 * 16) as u8 }, Type::I32),
            ] {
                let result = program.push(op, ty);
                program.observe_uniform(result);
            }
        }
        check("masks", program);
    }
}

#[test]
fn footprints_match_whether_texels_are_close_or_apart() {
    const PITCH: u32 = 96;
    let mut random = Random(1);
    for (lanes, texels) in LANE_COUNTS.into_iter().flat_map(|lanes| {
        [Texels::Word, Texels::Bytes, Texels::Halves, Texels::Words, Texels::SplitWords]
            .map(|texels| (lanes, texels))
    }) {
        let mut program = Program::new(lanes);
        for (width, height) in [
            (1, 1),
            (3, 2),
            (4, 4),
            (5, 5),
            (6, 3),
            (7, 7),
            (8, 4),
            (4, 8),
            (9, 2),
            (15, 3),
            (17, 9),
            (40, 40),
        ] {
            let (x, y) = (random.below(20), random.below(20));
            // A block's least column and row are at its corners, as in a picture.
            let positions = (0..lanes).map(|lane| {
                let right = if lane % 16 == 5 { 0 } else { random.below(width) };
                let up = if lane % 16 == 15 { 0 } else { random.below(height) };
                ((x + right) | (y + up) << 16) as u32
            });
            let (position, steps) =
                (program.push(Op::ConstLanes(positions.collect()), Type::I32), program.int(PITCH << 16 | 1));
            let address = program.at(NOISE + 4 * (8 * PITCH as i32 + 16));
            let op = Op::Footprint { address, steps, position, texels };
            let (count, first) = (op.results(), program.push(op, Type::I32));
            let further: Vec<_> =
                (1..count).map(|word| program.push(Op::Word(first, word), Type::I32)).collect();
            [first].into_iter().chain(further).for_each(|word| program.observe(word));
        }
        check("footprints", program);
    }
}
