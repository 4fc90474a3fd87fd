//! Writes test functions instruction by instruction, so that nothing is folded away.
//!
//! Their argument points to [`input`], which the output follows.

use std::sync::LazyLock;

use quadrille_ir::{Address, Binary, Compare, Function, Inst, Memory, Op, Type, Unary, Value};

/// Words at the edges of floats, integers, halves, bytes and shift counts.
pub const EDGES: [u32; 28] = [
    0,
    1,
    5,
    31,
    32,
    255,
    256,
    0x7fff,
    0x8000_8000,
    0x0001_ffff,
    0x007f_ffff,
    0x3eff_ffff,
    0x3f00_0000,
    0x3f80_0000,
    0x3fc0_0000,
    0x4020_0000,
    0x4b00_0001,
    0x4eff_ffff,
    0x4f00_0000,
    0x7f7f_ffff,
    0x7f80_0000,
    0x7fff_ffff,
    0x8000_0000,
    0xbf00_0000,
    0xc049_0fdb,
    0xcf00_0000,
    0xff80_0000,
    0xffff_ffff,
];
pub const PAIRS: u32 = (EDGES.len() * EDGES.len()) as u32;

/// Byte offsets in the input: two columns that hold every pair of edges, and random words.
pub const COLUMNS: [i32; 2] = [0, 4096];
pub const NOISE: i32 = 8192;
pub const NOISE_BYTES: i32 = 32768;
/// The output starts with this many bytes that any instruction may read and write.
pub const OUTPUT: i32 = NOISE + NOISE_BYTES;
pub const SHARED_BYTES: i32 = 2048;

pub fn input() -> &'static [u32] {
    static INPUT: LazyLock<Vec<u32>> = LazyLock::new(|| {
        let mut random = Random(0);
        let column = |step: usize| (0..1024).map(move |index| EDGES[index / step % EDGES.len()]);
        column(1).chain(column(EDGES.len())).chain((0..NOISE_BYTES / 4).map(|_| random.word())).collect()
    });
    &INPUT
}

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % limit as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Mostly a float of moderate size, which arithmetic does not soon turn into NaN.
    pub fn word(&mut self) -> u32 {
        if self.one_in(12) {
            self.pick(&EDGES)
        } else {
            (self.below(1 << 24) as f32 / 1048573.0 - 8.0).to_bits()
        }
    }
}

#[derive(Clone)]
pub struct Program {
    pub function: Function,
    pub args: Value,
    /// What [`Program::observe`] stores relative to, and how many bytes it has used there.
    cursor: (Value, i32),
}

impl Program {
    pub fn new(lanes: u32) -> Program {
        let insts = vec![Inst { op: Op::Args, ty: Type::Ptr }];
        let function = Function { lanes, insts, scratch_bytes: 512, data: input()[2048..2300].to_vec() };
        Program { function, args: Value(0), cursor: (Value(0), OUTPUT + SHARED_BYTES) }
    }

    /// The function, and the words of output that it needs.
    pub fn finish(self) -> (Function, usize) {
        (self.function, (self.cursor.1 - OUTPUT) as usize / 4)
    }

    pub fn push(&mut self, op: Op, ty: Type) -> Value {
        self.function.insts.push(Inst { op, ty });
        Value(self.function.insts.len() as u32 - 1)
    }

    pub fn effect(&mut self, op: Op) {
        self.push(op, Type::Void);
    }

    pub fn ty(&self, value: Value) -> Type {
        self.function.insts[value.index()].ty
    }

    pub fn int(&mut self, bits: u32) -> Value {
        self.push(Op::Const(bits), Type::I32)
    }

    pub fn with(&mut self, op: Binary, a: Value, bits: u32) -> Value {
        let b = self.int(bits);
        self.push(Op::Binary(op, a, b), self.ty(a))
    }

    pub fn at(&self, offset: i32) -> Address {
        Address { base: self.args, offset }
    }

    pub fn changing_lanes(&mut self, offset: i32) -> Value {
        self.push(Op::LoadRuns([self.at(OUTPUT + offset)].into(), Memory::Changing), Type::I32)
    }

    /// A word that is the same on every CPU: one NaN stands for all.
    pub fn visible(&mut self, value: Value) -> Value {
        let (op, ty) = match self.ty(value) {
            Type::F32 => {
                let is_nan = self.push(Op::Compare(Compare::FNe, value, value), Type::Bool);
                (Op::Select(is_nan, self.push(Op::Const(0x7fc0_0000), Type::F32), value), Type::F32)
            }
            Type::F64 => {
                let [low, high] = self.words(value);
                let scrambled = self.with(Binary::IMul, high, 0x9e37_79b9);
                (Op::Binary(Binary::Xor, low, scrambled), Type::I32)
            }
            Type::Bool => (Op::Select(value, self.int(7), self.int(9)), Type::I32),
            _ => return value,
        };
        self.push(op, ty)
    }

    pub fn double(&mut self, x: f64) -> Value {
        let [low, high] = [0, 32].map(|shift| self.int((x.to_bits() >> shift) as u32));
        self.push(Op::Binary(Binary::JoinWords, low, high), Type::F64)
    }

    /// The words of a double, with one NaN for all.
    pub fn words(&mut self, double: Value) -> [Value; 2] {
        let (is_nan, nan) =
            (self.push(Op::Compare(Compare::FNe, double, double), Type::Bool), self.double(f64::NAN));
        let canonical = self.push(Op::Select(is_nan, nan, double), Type::F64);
        [Unary::LowWord, Unary::HighWord].map(|word| self.push(Op::Unary(word, canonical), Type::I32))
    }

    /// Fresh output for all lanes.
    pub fn reserve(&mut self) -> Address {
        let address = Address { base: self.cursor.0, offset: self.cursor.1 };
        self.cursor.1 += 4 * self.function.lanes as i32;
        address
    }

    pub fn observe(&mut self, value: Value) {
        let (value, runs) = (self.visible(value), [self.reserve()].into());
        self.effect(Op::StoreRuns { runs, value, mask: None });
    }

    /// Through the scalar form of a uniform value.
    pub fn observe_uniform(&mut self, value: Value) {
        let (value, address) = (self.visible(value), self.reserve());
        self.effect(Op::Store(address, value));
    }

    pub fn set_next(&mut self, loop_phi: Value, value: Value) {
        if let Op::LoopPhi { next, .. } = &mut self.function.insts[loop_phi.index()].op {
            *next = value;
        }
    }

    /// A loop, each iteration of which has its own output, and is given the arguments moved on by a word.
    pub fn repeat(&mut self, iterations: u32, body: impl FnOnce(&mut Program, Value)) {
        let (zero, start) = (self.int(0), self.cursor.1);
        self.effect(Op::Loop);
        let [base, cursor] =
            [(); 2].map(|()| self.push(Op::LoopPhi { first: self.args, next: zero }, Type::Ptr));
        let iteration = self.push(Op::LoopPhi { first: zero, next: zero }, Type::I32);
        let limit = self.int(iterations);
        let more = self.push(Op::Compare(Compare::ULt, iteration, limit), Type::Bool);
        self.effect(Op::While(more));
        self.cursor.0 = cursor;
        body(self, base);
        let stride = self.cursor.1 - start;
        for (loop_phi, op, step) in
            [(base, Binary::PtrAdd, 4), (cursor, Binary::PtrAdd, stride), (iteration, Binary::IAdd, 1)]
        {
            let next = self.with(op, loop_phi, step as u32);
            self.set_next(loop_phi, next);
        }
        self.effect(Op::EndLoop);
        self.cursor = (self.args, start + stride * iterations as i32);
    }
}
