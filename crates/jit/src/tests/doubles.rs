//! Every operation on doubles, at their edges, and doubles that a front end holds as words.

use quadrille_ir::{Binary, Builder, F64, Float, I32, Memory, Op, Type, Unary, Value, optimise};

use super::operations::{FLOAT_BINARIES, FLOAT_COMPARES, FLOAT_UNARIES, load, on_pairs};
use super::program::{NOISE, OUTPUT, Program, SHARED_BYTES};
use super::{check_function, output};

/// Applies an operation to doubles with the edges as their words, which gives denormals and NaN among
/// others, and to the edges as floats, which gives infinities and ties.
fn on_doubles(name: &str, apply: impl Fn(&mut Program, Value, Value) -> Value) {
    on_pairs(name, Type::I32, |program, a, b| {
        let [x, y] = [(b, a), (a, b)]
            .map(|(low, high)| program.push(Op::Binary(Binary::JoinWords, low, high), Type::F64));
        let result = apply(program, x, y);
        program.observe(result);
        let [x, y] = [a, b].map(|word| {
            let float = program.push(Op::Unary(Unary::Bitcast, word), Type::F32);
            program.push(Op::Unary(Unary::FloatToDouble, float), Type::F64)
        });
        apply(program, x, y)
    });
}

#[test]
fn arithmetic_on_doubles_matches() {
    on_doubles("arithmetic on doubles", |program, a, b| {
        let unaries = FLOAT_UNARIES.map(|op| (Op::Unary(op, a), Type::F64));
        let binaries = FLOAT_BINARIES.map(|op| (Op::Binary(op, a, b), Type::F64));
        let compares = FLOAT_COMPARES.map(|op| (Op::Compare(op, a, b), Type::Bool));
        for (op, ty) in unaries.into_iter().chain(binaries).chain(compares) {
            let result = program.push(op, ty);
            program.observe(result);
        }
        let product = program.push(Op::Binary(Binary::FMul, a, b), Type::F64);
        let negated = program.push(Op::Unary(Unary::FNeg, product), Type::F64);
        let mask = load(program, program.at(NOISE), Type::Bool, true);
        for op in [Op::Fma(a, b, negated), Op::Fma(negated, a, b), Op::Select(mask, a, b)] {
            let result = program.push(op, Type::F64);
            program.observe(result);
        }
        program.push(Op::Unary(Unary::DoubleToFloat, product), Type::F32)
    });
}

#[test]
fn a_loop_over_the_words_of_a_double_repacks_nothing() {
    let b = Builder::new(16);
    let start: I32 = b.args().load_lanes(Memory::Fixed);
    let (words, count) = (start.to_double().words().map(|word| b.var(word)), b.var(0));
    let double = || F64::from_words(words[0].get(), words[1].get());
    b.repeat(|| {
        b.keep_going(count.get().lt(5));
        let (is_small, next) = (double().lt(b.f64(100.0)), double().mul_add(b.f64(3.0), b.f64(0.5)));
        b.when(count.get().ne(2), || {
            words
                .iter()
                .zip(next.words())
                .for_each(|(word, next)| word.set(is_small.select(next, word.get())));
        });
        count.set(count.get() + 1);
    });
    (b.args() + OUTPUT).store_lanes(double().to_int(), None);
    let function = optimise(b.finish());

    let in_loop = function.insts.iter().skip_while(|inst| inst.op != Op::Loop);
    let mut in_loop = in_loop.take_while(|inst| inst.op != Op::EndLoop);
    assert!(
        !in_loop.any(|inst| matches!(inst.op, Op::Binary(Binary::JoinWords, ..) | Op::Unary(..))),
        "{function}"
    );
    let found = output(16, |memory| quadrille_ir::interpret_within(&function, &mut [memory]).unwrap());
    // 0, 1, 5, 31, 32 and 255 are tripled four times, or until they reach 100.
    assert_eq!(found[..6], [20, 101, 141, 281, 290, 255]);
    check_function("a loop of doubles", &function, SHARED_BYTES as usize / 4);
}
