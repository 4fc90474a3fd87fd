//! Seeded programs of every instruction, with nested control flow and more values than registers.

use quadrille_ir::{
    Address, Binary, Compare, Memory, Op, Passes, Type, Unary, Value, Width, interpret_within, optimise_with,
};

use super::operations::{FLOAT_BINARIES, FLOAT_COMPARES, FLOAT_UNARIES, INT_BINARIES, INT_COMPARES, LOGIC};
use super::program::{NOISE, OUTPUT, Program, Random};
use super::{LANE_COUNTS, check, output};

const WORDS: [Type; 2] = [Type::F32, Type::I32];
const TYPES: [Type; 6] = [Type::F32, Type::F32, Type::F64, Type::I32, Type::I32, Type::Bool];

struct Generator {
    program: Program,
    random: Random,
    /// The values in scope, and whether each may be varying.
    visible: Vec<(Value, bool)>,
    /// How far back operands are looked for, which sets the pressure on registers.
    reach: usize,
    /// One in this many values is uniform.
    uniform_odds: usize,
    budget: usize,
}

impl Generator {
    fn add(&mut self, op: Op, ty: Type, varying: bool) -> Value {
        let value = self.program.push(op, ty);
        self.visible.push((value, varying));
        value
    }

    /// A value that is uniform unless `varying` allows otherwise.
    fn operand(&mut self, ty: Type, varying: bool) -> Value {
        let varying = varying && !self.random.one_in(6);
        let reach = if self.random.one_in(2) { 1 } else { self.reach };
        let fitting =
            self.visible.iter().rev().filter(|&&(value, v)| self.program.ty(value) == ty && v == varying);
        let found = fitting.clone().nth(self.random.below(reach)).or_else(|| fitting.clone().next());
        match found {
            Some(&(value, _)) if !self.random.one_in(16) => value,
            _ => self.source(ty, varying),
        }
    }

    fn source(&mut self, ty: Type, varying: bool) -> Value {
        let lanes = self.program.function.lanes;
        let op = match (ty, varying, self.random.below(3)) {
            (Type::Bool, false, 0) => Op::Const(self.random.below(2) as u32),
            (Type::Bool, ..) => {
                Op::Compare(Compare::FLt, self.source(Type::F32, varying), self.source(Type::F32, false))
            }
            (Type::F64, _, 0) => Op::Unary(Unary::FloatToDouble, self.source(Type::F32, varying)),
            (Type::F64, ..) => Op::Binary(
                Binary::JoinWords,
                self.source(Type::I32, varying),
                self.source(Type::I32, varying),
            ),
            (_, false, 0) => Op::Const(self.random.word()),
            (_, false, 1) => Op::Const(self.random.pick(&[0, 0, 0xffff, 0xffff_0000, u32::MAX])),
            (_, true, 0) => Op::ConstLanes((0..lanes).map(|_| self.random.word()).collect()),
            _ => return self.load(ty, varying),
        };
        self.add(op, ty, varying)
    }

    /// With 1,024 bytes after it, in the noise or in the shared output.
    fn address(&mut self, memory: Memory) -> Address {
        let start = if memory == Memory::Fixed { NOISE } else { OUTPUT };
        let address = self.program.at(start + self.random.pick(&[1, 4, 64]) * self.random.below(8) as i32);
        if self.random.one_in(2) {
            return address;
        }
        let [a, b] = [(); 2].map(|()| {
            let offset = self.masked(0x1fc, false);
            self.program.push(Op::Binary(Binary::PtrAdd, address.base, offset), Type::Ptr)
        });
        let base = if self.random.one_in(4) {
            let condition = self.operand(Type::Bool, false);
            self.program.push(Op::Select(condition, a, b), Type::Ptr)
        } else {
            a
        };
        Address { base, ..address }
    }

    fn masked(&mut self, bits: u32, varying: bool) -> Value {
        let word = self.operand(Type::I32, varying);
        self.program.with(Binary::And, word, bits)
    }

    fn runs(&mut self, memory: Memory) -> Box<[Address]> {
        let count = (self.program.function.lanes / self.random.pick(&[4, 8, 16, 64, 64])).max(1);
        let first = self.address(memory);
        (0..count).map(|run| Address { offset: first.offset + (run as i32 * 12) % 100, ..first }).collect()
    }

    fn load(&mut self, ty: Type, varying: bool) -> Value {
        let memory = self.random.pick(&[Memory::Fixed, Memory::Changing]);
        let op = if varying {
            Op::LoadRuns(self.runs(memory), memory)
        } else {
            Op::Load(self.address(memory), memory)
        };
        self.add(op, ty, varying)
    }

    fn arithmetic(&mut self, ty: Type, varying: bool) -> Op {
        let mut operands = |ty| [(); 4].map(|()| self.operand(ty, varying));
        let ([a, b, c, _], floats, ints) = (operands(ty), operands(Type::F32), operands(Type::I32));
        let doubles = self.random.one_in(8).then(|| [(); 2].map(|()| self.operand(Type::F64, varying)));
        match (ty, self.random.below(12)) {
            (Type::F32, _) if let Some([a, _]) = doubles => Op::Unary(Unary::DoubleToFloat, a),
            (Type::Bool, _) if let Some([a, b]) = doubles => {
                Op::Compare(self.random.pick(&FLOAT_COMPARES), a, b)
            }
            (Type::F64, 4) => Op::Unary(Unary::FloatToDouble, floats[0]),
            (Type::F64, 5) => Op::Binary(Binary::JoinWords, ints[0], ints[1]),
            (_, 0 | 1) => Op::Select(self.operand(Type::Bool, varying), a, b),
            (Type::F32 | Type::F64, 2 | 3) => Op::Unary(self.random.pick(&FLOAT_UNARIES), a),
            (Type::F32, 4) => {
                Op::Unary(self.random.pick(&[Unary::IntToFloat, Unary::UintToFloat, Unary::Bitcast]), ints[0])
            }
            (Type::F32 | Type::F64, 9..) => Op::Fma(a, b, c),
            (Type::F32 | Type::F64, _) => Op::Binary(self.random.pick(&FLOAT_BINARIES), a, b),
            (_, 2) => Op::Unary(Unary::Not, a),
            (_, 3..6) => Op::Binary(self.random.pick(&LOGIC), a, b),
            (Type::Bool, 6..9) => Op::Compare(self.random.pick(&FLOAT_COMPARES), floats[0], floats[1]),
            (Type::Bool, _) => Op::Compare(self.random.pick(&INT_COMPARES), ints[0], ints[1]),
            (_, 6) => {
                let op = self.random.pick(&[Unary::FloatToInt, Unary::RoundToInt, Unary::Bitcast]);
                Op::Unary(op, self.program.visible(floats[0]))
            }
            (_, 7) if self.random.one_in(2) => Op::PackBytes(ints),
            (_, 7) => Op::ShuffleBytes(a, [(); 4].map(|()| self.random.below(5) as u8)),
            _ => Op::Binary(self.random.pick(&INT_BINARIES), a, b),
        }
    }

    /// A value that nothing but its one user sees, which invites the back ends to fuse the two.
    fn private(&mut self, ty: Type, varying: bool, depth: u32) -> Value {
        let mut op = self.arithmetic(ty, varying);
        op.map_operands(|operand| match self.program.ty(operand) {
            // A bit cast must keep the operand whose NaNs were made repeated.
            Type::F32 if ty == Type::I32 => operand,
            inner if depth > 0 && self.random.one_in(2) => self.private(inner, varying, depth - 1),
            _ => operand,
        });
        self.program.push(op, ty)
    }

    fn across_lanes(&mut self) {
        let (ty, lanes) = (self.random.pick(&WORDS), self.program.function.lanes as usize);
        let (a, b, mask) = (self.operand(ty, true), self.operand(ty, true), self.operand(Type::Bool, true));
        let lane = self.random.below(lanes) as u8;
        let (op, ty, varying) = match self.random.below(5) {
            0 => (Op::ShuffleQuads(a, b, [(); 4].map(|()| self.random.below(8) as u8)), ty, true),
            1 => (Op::Join((0..lanes.div_ceil(16)).map(|_| self.operand(ty, false)).collect()), ty, true),
            2 => (Op::Extract(a, lane), ty, false),
            3 => (Op::Any(mask), Type::Bool, false),
            _ => (Op::MaskBits { mask, first: lane }, Type::I32, false),
        };
        self.add(op, ty, varying);
    }

    fn gather(&mut self, varying: bool) {
        let (ty, memory) = (self.random.pick(&WORDS), self.random.pick(&[Memory::Fixed, Memory::Changing]));
        let (op, words) = if self.random.one_in(3) {
            let (index, words) = (self.masked(15, varying), 1 + self.random.below(3) as u8);
            let address = Address { base: self.program.push(Op::Data, Type::Ptr), offset: 12 };
            (Op::Table { address, index, words, per_quad: self.random.one_in(2) }, words)
        } else {
            let (offsets, words) = (self.masked(0x1ff, varying), self.random.pick(&[1, 2, 4]));
            (Op::Gather { address: self.address(memory), offsets, words, memory }, words)
        };
        let first = self.add(op, ty, varying);
        for word in 1..words {
            if !self.random.one_in(4) {
                self.add(Op::Word(first, word), ty, varying);
            }
        }
    }

    fn store(&mut self, varying: bool) {
        let ty = self.random.pick(&WORDS);
        let (value, mask) = (self.operand(ty, varying), self.operand(Type::Bool, true));
        let (value, address) = (self.program.visible(value), self.address(Memory::Changing));
        let op = match self.random.below(4) {
            0 if !varying => return self.update(),
            _ if !varying => Op::Store(address, value),
            0 => Op::Scatter { address, offsets: self.masked(0xfc, true), value, mask },
            1 => return self.compress(value, mask),
            kind => {
                Op::StoreRuns { runs: self.runs(Memory::Changing), value, mask: (kind == 2).then_some(mask) }
            }
        };
        self.program.effect(op);
    }

    /// The stores that are meant for memory that threads share.
    fn update(&mut self) {
        let [value, expected] = [(); 2].map(|()| self.operand(Type::I32, false));
        let address = self.address(Memory::Changing);
        let aligned = Address { offset: address.offset & !3, ..address };
        let op = match self.random.below(7) {
            0 => return self.program.effect(Op::Fence),
            1 => return self.program.effect(Op::StoreNarrow(address, value, Width::Byte)),
            2 => return self.program.effect(Op::StoreNarrow(address, value, Width::Half)),
            3 => Op::AtomicAdd(aligned, value),
            4 => Op::Exchange(aligned, value),
            5 => Op::CompareExchange { address: aligned, expected, value },
            _ => {
                let expected = self.add(Op::Load(aligned, Memory::Changing), Type::I32, false);
                Op::CompareExchange { address: aligned, expected, value }
            }
        };
        self.add(op, Type::I32, false);
    }

    /// Overwrites what follows the stored lanes, which may be anything.
    fn compress(&mut self, value: Value, mask: Value) {
        let program = &mut self.program;
        let mut address = Address { base: program.push(Op::Scratch, Type::Ptr), offset: 0 };
        program.effect(Op::StoreCompressed { address, value, mask });
        let load = Op::LoadRuns([address].into(), Memory::Changing);
        for first in (0..program.function.lanes as u8).step_by(16) {
            let bits = program.push(Op::MaskBits { mask, first }, Type::I32);
            let count = program.push(Op::Unary(Unary::CountOnes, bits), Type::I32);
            let bytes = program.with(Binary::Shl, count, 2);
            address.base = program.push(Op::Binary(Binary::PtrAdd, address.base, bytes), Type::Ptr);
        }
        let zero = program.int(0);
        program.effect(Op::StoreRuns { runs: [address].into(), value: zero, mask: None });
        let packed = self.add(load, Type::I32, true);
        self.program.observe(packed);
    }

    fn kinds(&mut self) -> Vec<(Type, bool)> {
        let count = self.random.below(2 + self.reach.min(24));
        (0..count).map(|_| (self.random.pick(&TYPES), !self.random.one_in(self.uniform_odds))).collect()
    }

    fn operands(&mut self, kinds: &[(Type, bool)]) -> Vec<Value> {
        kinds.iter().map(|&(ty, varying)| self.operand(ty, varying)).collect()
    }

    fn conditional(&mut self, depth: u32) {
        let (condition, kinds) = (self.operand(Type::Bool, false), self.kinds());
        let passed_on = self.random.one_in(2).then(|| self.operands(&kinds));
        let scope = self.visible.len();
        self.program.effect(Op::If(condition));
        self.block(depth);
        let first = self.operands(&kinds);
        self.visible.truncate(scope);
        self.program.effect(Op::Else);
        let second = passed_on.unwrap_or_else(|| {
            self.block(depth);
            self.operands(&kinds)
        });
        self.visible.truncate(scope);
        self.program.effect(Op::EndIf);
        for ((&(ty, varying), then), otherwise) in kinds.iter().zip(first).zip(second) {
            self.add(Op::Phi { then, otherwise }, ty, varying);
        }
    }

    fn repeat(&mut self, depth: u32) {
        let (iterations, kinds) = (self.masked(3, false), self.kinds());
        let (zero, firsts) = (self.program.int(0), self.operands(&kinds));
        self.program.effect(Op::Loop);
        let iteration = self.add(Op::LoopPhi { first: zero, next: zero }, Type::I32, false);
        let loop_phis: Vec<Value> = (kinds.iter().zip(firsts))
            .map(|(&(ty, varying), first)| self.add(Op::LoopPhi { first, next: first }, ty, varying))
            .collect();
        self.block(depth);
        let more = self.program.push(Op::Compare(Compare::ULe, iteration, iterations), Type::Bool);
        self.program.effect(Op::While(more));
        let scope = self.visible.len();
        self.block(depth);
        for (&loop_phi, next) in loop_phis.iter().zip(self.operands(&kinds)) {
            self.program.set_next(loop_phi, next);
        }
        let next = self.program.with(Binary::IAdd, iteration, 1);
        self.program.set_next(iteration, next);
        self.visible.truncate(scope);
        self.program.effect(Op::EndLoop);
    }

    fn statement(&mut self, depth: u32) {
        let (ty, varying) = (self.random.pick(&TYPES), !self.random.one_in(self.uniform_odds));
        match self.random.below(32) {
            0 | 1 if depth < 4 => self.conditional(depth + 1),
            2 if depth < 4 => self.repeat(depth + 1),
            3 | 4 => self.across_lanes(),
            5 => self.gather(varying),
            6 => self.store(varying),
            7..11 => {
                let value = self.operand(ty, varying);
                if varying { self.program.observe(value) } else { self.program.observe_uniform(value) }
            }
            _ => {
                let depth = self.random.below(3) as u32;
                let value = self.private(ty, varying, depth);
                self.visible.push((value, varying));
            }
        }
    }

    fn block(&mut self, depth: u32) {
        for _ in 0..self.random.below(14) {
            if let Some(rest) = self.budget.checked_sub(1) {
                self.budget = rest;
                self.statement(depth);
            }
        }
    }
}

pub fn program(seed: u64) -> Program {
    let mut random = Random(seed);
    let mut generator = Generator {
        program: Program::new(random.pick(&[&LANE_COUNTS[..], &[16, 16, 32]].concat())),
        reach: random.pick(&[2, 5, 12, 40]),
        uniform_odds: random.pick(&[1, 2, 4, 8]),
        budget: random.pick(&[15, 60, 150]),
        visible: Vec::new(),
        random,
    };
    while generator.budget > 0 {
        generator.block(0);
    }
    for (value, _) in generator.visible.into_iter().rev().step_by(2).take(4 * generator.reach) {
        generator.program.observe(value);
    }
    generator.program
}

/// `QUADRILLE_TEST_SEEDS` asks for a longer run.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("QUADRILLE_TEST_SEEDS").map_or(150, |count| count.parse().unwrap())
}

#[test]
fn random_programs_match() {
    for seed in seeds() {
        check(&format!("seed {seed}"), program(seed));
    }
}

#[test]
fn no_pass_of_the_optimiser_changes_a_result() {
    for (seed, pass) in seeds().zip(Passes::all().iter().collect::<Vec<_>>().into_iter().cycle()) {
        let (function, words) = program(seed).finish();
        let run = |function: &_| output(words, |memory| interpret_within(function, &mut [memory]).unwrap());
        let expected = run(&function);
        for passes in [pass, Passes::all() - pass] {
            assert!(run(&optimise_with(function.clone(), passes)) == expected, "seed {seed}, {passes:?}");
        }
    }
}
