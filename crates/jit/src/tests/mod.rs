//! One suite for all back ends: each must leave the memory that the interpreter leaves.

mod aarch64;
mod doubles;
mod encoding;
mod operations;
mod program;
mod random;
mod shared;

use std::io::Write;
use std::sync::LazyLock;

use iced_x86::{Decoder, DecoderOptions, Register};
use quadrille_ir::{Function, Memory, Op, Type, interpret_within};
use quadrille_types::Backend;

use super::clif::Target;
use super::{CompileError, FloatMode, Kernel, compile};
use program::{NOISE, OUTPUT, Program, input};

const LANE_COUNTS: [u32; 5] = [4, 8, 16, 32, 64];

/// Cranelift with no extension of the architecture, and so with the portable twins.
static BASELINE: LazyLock<Target> =
    LazyLock::new(|| Target::new(cranelift_native::builder_with_options(false).unwrap()).unwrap());

/// Cranelift as it compiles the largest functions, with values in the stack.
static STACKED: LazyLock<Target> = LazyLock::new(|| {
    let mut target = Target::new(cranelift_native::builder().unwrap()).unwrap();
    target.crossings = 0;
    target
});

static BACKENDS: LazyLock<Vec<Backend>> = LazyLock::new(|| {
    for backend in Backend::ALL.iter().filter(|backend| !backend.is_supported()) {
        // Past the harness, which hides what a passing test prints.
        writeln!(std::io::stderr(), "not tested: this CPU cannot run the {backend} back end").unwrap();
    }
    Backend::supported().collect()
});

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line(#[expect(dead_code, reason = "kernels reach it by address")] [u8; 64]);

/// The words that a run leaves behind, from [`OUTPUT`] on.
fn output(words: usize, run: impl FnOnce(&mut [u8])) -> Vec<u32> {
    let mut memory = input().to_vec();
    memory.extend((0..words as u32).map(|index| index.wrapping_mul(0x0101_0101)));
    let _mode = FloatMode::enter();
    run(bytemuck::cast_slice_mut(&mut memory));
    assert!(memory.starts_with(input()), "the input was overwritten");
    memory.split_off(OUTPUT as usize / 4)
}

fn kernels(function: &Function) -> Vec<(&'static str, Kernel)> {
    let wide_enough = BACKENDS.iter().filter(|backend| backend.register_lanes() <= function.lanes);
    let native = wide_enough.map(|&backend| (backend.name(), compile(function, backend, "test").unwrap()));
    let variants = [("baseline cranelift", &BASELINE), ("stacked cranelift", &STACKED)];
    native.chain(variants.map(|(name, target)| (name, target.compile(function, "test").unwrap()))).collect()
}

fn check(name: &str, program: Program) {
    let (function, words) = program.finish();
    check_function(name, &function, words);
}

fn check_function(name: &str, function: &Function, words: usize) {
    function.verify().unwrap();
    let expected = output(words, |memory| interpret_within(function, &mut [memory]).unwrap());
    let compare = |target: &str, found: Vec<u32>| {
        if let Some(word) = (0..words).find(|&word| found[word] != expected[word]) {
            let (lanes, found, expected) = (function.lanes, found[word], expected[word]);
            panic!("{name}, {lanes} lanes, {target}: word {word} is {found:#010x}, not {expected:#010x}");
        }
    };
    if let Some(loader) = aarch64::loader() {
        return compare("aarch64", output(words, |memory| aarch64::run(loader, function, memory)));
    }
    encoding::check(name, function);
    for (target, kernel) in kernels(function) {
        let mut scratch = vec![Line([0xcd; 64]); kernel.scratch_bytes().div_ceil(64)];
        // SAFETY: the interpreter has just seen the function stay within this memory and its scratch.
        compare(
            target,
            output(words, |memory| unsafe { kernel.call(memory.as_mut_ptr(), scratch.as_mut_ptr().cast()) }),
        );
    }
}

#[test]
fn too_few_lanes_are_refused() {
    for &backend in BACKENDS.iter() {
        let lanes = backend.register_lanes() / 2;
        let error = compile(&Function { lanes, ..Function::default() }, backend, "test").unwrap_err();
        assert_eq!(error, CompileError::Lanes { backend, lanes });
    }
}

#[test]
fn a_frame_of_many_pages_is_probed_and_reported() {
    const VALUES: usize = 300;
    let mut program = Program::new(64);
    let values: Vec<_> = (0..VALUES).map(|index| program.changing_lanes(index as i32 * 4)).collect();
    values.into_iter().rev().for_each(|value| program.observe(value));
    let stack: Vec<_> =
        kernels(&program.clone().finish().0).iter().map(|(_, kernel)| kernel.stack_bytes()).collect();
    assert!(stack.iter().all(|bytes| (VALUES * 240..VALUES * 320).contains(bytes)), "{stack:?}");
    check("large frame", program);
}

#[test]
fn long_code_reaches_its_constants_and_spills_through_anchors() {
    let mut program = Program::new(32);
    let mut values: Vec<_> = (0..80)
        .map(|index| {
            program.push(Op::LoadRuns([program.at(NOISE + 4 * index)].into(), Memory::Fixed), Type::F32)
        })
        .collect();
    for step in 0..1600 {
        let factor =
            program.push(Op::Const((0.3 + (step * step % 331) as f32 / 1000.0).to_bits()), Type::F32);
        let (a, b) = (step % values.len(), step * 7 % 73);
        values[a] = program.push(Op::Fma(values[b], factor, values[a]), Type::F32);
    }
    values.into_iter().for_each(|value| program.observe(value));
    let image = crate::x86::image(&program.function, Backend::Avx2);
    let code = Decoder::new(64, &image.bytes[image.entry..], DecoderOptions::NONE);
    assert!(code.into_iter().any(|inst| inst.memory_base() == Register::R15), "no anchors are used");
    check("long code", program);
}
