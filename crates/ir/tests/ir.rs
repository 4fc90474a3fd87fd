//! The builder, the verifier, the interpreter and the optimiser, on small functions.

use quadrille_ir::{
    Bool, Builder, F32, Function, I32, Memory, Op, Passes, Texels, Type, Value, interpret_within, optimise,
    optimise_with,
};

/// Words 0 to 3 of the arguments are the varying input, word 4 the uniform one, and 8 to 11 the output.
fn function(body: impl for<'b> FnOnce(I32<'b>, I32<'b>) -> I32<'b>) -> Function {
    let b = Builder::new(4);
    let result = body(b.args().load_lanes(Memory::Fixed), (b.args() + 16_u32).load(Memory::Fixed));
    (b.args() + 32_u32).store_lanes(result, None);
    b.finish()
}

fn run(function: &Function, lanes: [u32; 4], uniform: u32) -> [u32; 4] {
    let mut args: Vec<u8> = lanes.into_iter().chain([uniform; 8]).flat_map(u32::to_ne_bytes).collect();
    interpret_within(function, &mut [&mut args]).unwrap();
    std::array::from_fn(|lane| u32::from_ne_bytes(args[32 + 4 * lane..][..4].try_into().unwrap()))
}

#[test]
fn variables_change_at_once_in_a_loop() {
    let fibonacci = function(|first, count| {
        let b = first.builder();
        let (low, high, iteration) = (b.var(first), b.var(1), b.var(0));
        b.repeat(|| {
            b.keep_going(iteration.get().lt(count));
            let sum = low.get() + high.get();
            low.set(high.get());
            high.set(sum);
            b.branch(iteration.get().eq(2), || iteration.set(4), || iteration.set(iteration.get() + 1));
        });
        low.get()
    });
    assert_eq!(run(&fibonacci, [0, 1, 2, 3], 11), [55, 89, 123, 157]);
    assert_eq!(run(&optimise(fibonacci), [0, 1, 2, 3], 11), [55, 89, 123, 157]);
}

/// A loop with work for every pass but those that memoise and that join doubles.
fn wasteful_loop() -> Function {
    function(|x, n| {
        let b = x.builder();
        let (sum, unused, steady, iteration) = (b.var(x), b.var(x), b.var(0), b.var(0));
        b.repeat(|| {
            b.keep_going(iteration.get().lt(n));
            b.when(steady.get().ne(0), || sum.set(0));
            b.when(iteration.get().gt(1), || sum.set((sum.get() * 1 + n * n) ^ (n * n).as_float().to_bits()));
            b.when(iteration.get().gt(2), || unused.set(unused.get() * x));
            iteration.set(iteration.get() + 1);
        });
        sum.get()
    })
}

/// A loop that carries a double as its two words.
fn doubling_loop() -> Function {
    function(|x, n| {
        let b = x.builder();
        let (words, iteration) = (x.to_double().words().map(|word| b.var(word)), b.var(0));
        b.repeat(|| {
            b.keep_going(iteration.get().lt(n));
            let double = quadrille_ir::F64::from_words(words[0].get(), words[1].get());
            words.iter().zip((double + double).words()).for_each(|(variable, word)| variable.set(word));
            iteration.set(iteration.get() + 1);
        });
        words[0].get() ^ words[1].get()
    })
}

#[test]
fn each_pass_can_be_turned_off_alone() {
    for pass in Passes::all() - Passes::MEMOISE {
        let function = if pass == Passes::JOIN_WORDS { doubling_loop() } else { wasteful_loop() };
        let all = optimise(function.clone());
        let without = optimise_with(function.clone(), Passes::all() - pass);
        assert_ne!(without.to_string(), all.to_string(), "{pass:?} has no effect");
        assert_eq!(run(&without, [1, 2, 3, 4], 5), run(&function, [1, 2, 3, 4], 5), "without {pass:?}");
    }
}

#[test]
fn the_optimiser_hoists_reuses_values_and_drops_dead_code() {
    let function = wasteful_loop();
    let expected = "kernel of 4 lanes, 0 bytes of scratch, 0 words of data
  s0: Ptr = Args
  v1: I32 = LoadRuns [s0+0]
  s2: I32 = Load [s0+16]
  s5: I32 = IMul s2, s2
  Loop
    v7: I32 = LoopPhi v1, v17
    s8: I32 = LoopPhi 0, s18
    s9: Bool = SLt s8, s2
    While s9
    s11: Bool = SLt 1, s8
    If s11
      v13: I32 = IAdd v7, s5
      v14: I32 = Xor v13, s5
    Else
    EndIf
    v17: I32 = Phi v14, v7
    s18: I32 = IAdd s8, 1
  EndLoop
  StoreRuns [s0+32], v7
";
    assert_eq!(optimise(function).to_string(), expected);
}

#[test]
fn the_verifier_names_the_broken_rule() {
    let rule = |function: Function| function.verify().unwrap_err().rule;
    let escaping = function(|x, n| {
        let mut inside = x;
        x.builder().when(n.eq(0), || inside = x + 1);
        inside
    });
    assert_eq!(rule(escaping), "an operand is not visible here");
    let divergent = function(|x, _| {
        x.builder().when(x.eq(0), || {});
        x
    });
    assert_eq!(rule(divergent), "an operand must be uniform");
    let ill_typed = function(|x, _| {
        x.builder().emit(Op::Any(Value(0)), Type::Bool);
        x
    });
    assert_eq!(rule(ill_typed), "wrong types or immediates");
}

#[test]
fn the_interpreter_refuses_an_access_out_of_bounds() {
    let gather = function(|x, _| x.builder().args().gather(x + 45, Memory::Fixed));
    assert!(interpret_within(&gather, &mut [&mut [0; 49]]).is_ok());
    assert!(interpret_within(&gather, &mut [&mut [0; 48]]).is_err());
}

#[test]
fn texels_at_a_uniform_position_are_uniform() {
    let image: Vec<u8> = (0..4096u32).map(|i| (i.wrapping_mul(0x9e37_79b1) >> 24) as u8).collect();
    for texels in [Texels::Word, Texels::Bytes, Texels::Halves, Texels::Words, Texels::SplitWords] {
        let b = Builder::new(4);
        let (start, pitch, position) =
            (b.args() + 1024_u32, b.i32(20), b.args().load::<I32>(Memory::Fixed) & 0x7_0007 | 1);
        let results = match texels.results() {
            1 => start.footprint::<1>(pitch, position, texels).to_vec(),
            2 => start.footprint::<2>(pitch, position, texels).to_vec(),
            _ => start.footprint::<4>(pitch, position, texels).to_vec(),
        };
        (1..).zip(results).for_each(|(i, word)| (b.args() + 16_u32 * i).store_lanes(word, None));
        let function = b.finish();
        let optimised = optimise(function.clone());
        assert!(!optimised.varying().contains(&true), "{optimised}");
        let [before, after] = [function, optimised].map(|function| {
            let mut memory = image.clone();
            memory[2] = 3;
            interpret_within(&function, &mut [&mut memory]).unwrap();
            memory
        });
        assert!(before == after, "{texels:?}");
    }
}

/// The words that rules go wrong on.
const EDGES: [u32; 16] = [
    0,
    1,
    2,
    4,
    31,
    32,
    0xff,
    u32::MAX,
    0x8000_0000,
    0x3f80_0000,
    0xbf80_0000,
    0x4000_0000,
    0x3fc0_0000,
    0x7f00_0000,
    0x7f80_0000,
    0x7fc0_0000,
];

/// Values of each type, from which operations take recent ones, so that they form the rules' patterns.
struct Pool<'b> {
    ints: Vec<I32<'b>>,
    floats: Vec<F32<'b>>,
    bools: Vec<Bool<'b>>,
    state: u64,
}

impl<'b> Pool<'b> {
    fn below(&mut self, count: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % count
    }

    fn operands<T: Copy>(&mut self, list: fn(&Self) -> &[T], constant: impl Fn(u32) -> T) -> [T; 3] {
        [(); 3].map(|()| match (self.below(5), self.below(16)) {
            (0, edge) => constant(EDGES[edge]),
            (1, any) => list(self)[any % list(self).len()],
            (_, recent) => list(self)[list(self).len() - 1 - recent % 2],
        })
    }

    fn grow(&mut self, b: &'b Builder) {
        let [i, j, _] = self.operands(|pool| &pool.ints, |bits| b.u32(bits));
        let [x, y, z] = self.operands(|pool| &pool.floats, |bits| b.f32(f32::from_bits(bits)));
        let [p, q, r] = self.operands(|pool| &pool.bools, |bits| b.bool(bits & 1 == 1));
        let (ints, floats, bools) = (
            [
                i + j,
                i - j,
                i * j,
                i & j,
                i | j,
                i ^ j,
                !i,
                i << j,
                i >> j,
                i.sshr(j),
                i.min(j),
                i.umin(j),
                i.umax(j),
            ]
            .into_iter()
            .chain([
                p.select(i, j),
                x.to_int(),
                x.round_to_int(),
                i + b.lanes_i32(|lane| lane as i32),
            ]),
            [x + y, x - y, x * y, x / y, -x, -y, x.abs(), x.min(y), x.max(y), x.clamp(y, z), x.mul_add(y, z)]
                .into_iter()
                .chain([
                    x.trunc(),
                    x.round_even(),
                    i.to_float(),
                    p.select(x, y),
                    x.lt(y).select(y, x),
                    x.extract(1),
                ]),
            [
                p & q,
                p | q,
                p ^ q,
                !p,
                p.any(),
                p.select(q, r),
                i.eq(j),
                i.le(j),
                i.ult(j),
                x.lt(y),
                x.le(y),
                x.ne(y),
            ],
        );
        let choice = self.below(1 << 16);
        self.ints.extend(ints.cycle().nth(choice % 17));
        self.floats.extend(floats.cycle().nth(choice / 17 % 17));
        self.bools.push(bools[choice / 289 % bools.len()]);
    }
}

#[test]
fn optimising_changes_no_bit() {
    for seed in 0..3000 {
        let original = function(|x, n| {
            let (ints, bools) = (vec![n, x], vec![n.lt(3), x.lt(3)]);
            let mut pool = Pool { floats: vec![n.as_float(), x.as_float()], ints, bools, state: seed };
            (0..8).for_each(|_| pool.grow(x.builder()));
            let floats = pool.floats.into_iter().map(|x| x.is_nan().select(1, x.to_bits()));
            let words = floats.chain(pool.ints).chain(pool.bools.into_iter().map(|p| p.select(1, 0)));
            words.reduce(|hash, word| (hash ^ hash >> 15) * 0x2c1b_3c6d + word).unwrap()
        });
        let optimised = optimise(original.clone());
        for (lanes, uniform) in EDGES.as_chunks().0.iter().zip(EDGES.iter().cycle().skip(seed as usize % 16))
        {
            assert_eq!(
                run(&optimised, *lanes, *uniform),
                run(&original, *lanes, *uniform),
                "{original}{optimised}"
            );
        }
    }
}
