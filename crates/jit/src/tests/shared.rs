//! Memory that threads share.

use std::sync::atomic::{AtomicU32, Ordering};

use quadrille_ir::{Atomic, Bool, Builder, Function, I32, Ptr, Width, interpret_within, optimise};

use super::program::OUTPUT;
use super::{LANE_COUNTS, Line, check_function, kernels, output};

const WORDS: usize = 256;
/// Where the results are put, in words.
const RESULTS: usize = 128;

fn is_active(lane: usize) -> bool {
    lane % 3 != 1
}

fn operand(lane: usize) -> u32 {
    (lane as u32 + 1).wrapping_mul(0x9e37_79b9)
}

/// Checks an operation on the memory, offsets, operands and mask against a model of one lane, which is
/// given the memory and the offset. The lanes outside the mask have wild offsets, unless all have one.
fn check_lanes(
    offset: Option<fn(usize) -> usize>,
    emit: impl for<'b> Fn(Ptr<'b>, I32<'b>, I32<'b>, Bool<'b>) -> I32<'b>,
    model: impl Fn(&mut [u8], u32) -> u32,
) {
    for lanes in LANE_COUNTS {
        let b = Builder::new(lanes);
        let mask = b.lanes_i32(|lane| is_active(lane as usize).into()).ne(0);
        let offsets =
            offset.map_or(b.i32(8), |of| mask.select(b.lanes_i32(|lane| of(lane as usize) as i32), -4));
        let results =
            emit(b.args() + OUTPUT, offsets, b.lanes_i32(|lane| operand(lane as usize) as i32), mask);
        (b.args() + OUTPUT + 4 * RESULTS).store_lanes(results, None);
        let function = optimise(b.finish());

        let mut expected = output(WORDS, |_| ());
        for lane in 0..lanes as usize {
            let memory = &mut bytemuck::cast_slice_mut(&mut expected)[offset.map_or(8, |of| of(lane))..];
            expected[RESULTS + lane] = if is_active(lane) { model(memory, operand(lane)) } else { 0 };
        }
        assert_eq!(output(WORDS, |memory| interpret_within(&function, &mut [memory]).unwrap()), expected);
        check_function("shared memory", &function, WORDS);
    }
}

fn replace(memory: &mut [u8], new: impl FnOnce(u32) -> u32) -> u32 {
    let old = bytemuck::pod_read_unaligned(&memory[..4]);
    memory[..4].copy_from_slice(&new(old).to_ne_bytes());
    old
}

#[test]
fn atomics_take_the_lanes_in_order() {
    type Model = fn(u32, u32) -> u32;
    let models: [(Atomic, Model); 9] = [
        (Atomic::Add, u32::wrapping_add),
        (Atomic::SMin, |a, b| (a as i32).min(b as i32) as u32),
        (Atomic::SMax, |a, b| (a as i32).max(b as i32) as u32),
        (Atomic::UMin, u32::min),
        (Atomic::UMax, u32::max),
        (Atomic::And, |a, b| a & b),
        (Atomic::Or, |a, b| a | b),
        (Atomic::Xor, |a, b| a ^ b),
        (Atomic::Exchange, |_, b| b),
    ];
    let offsets = [None, Some((|lane| lane % 5 * 4) as fn(usize) -> usize)];
    for ((op, apply), offset) in models.into_iter().flat_map(|model| offsets.map(|offset| (model, offset))) {
        let model = |memory: &mut [u8], value| replace(memory, |old| apply(old, value));
        check_lanes(offset, |start, offsets, value, mask| start.atomic(op, offsets, value, mask), model);
        check_lanes(
            offset,
            |start, offsets, value, mask| start.atomic_unshared(op, offsets, value, mask),
            model,
        );
    }
    check_lanes(
        offsets[1],
        |start, offsets, value, mask| start.compare_exchange(offsets, start.builder().i32(0), value, mask),
        |memory, value| replace(memory, |old| if old == 0 { value } else { old }),
    );
}

#[test]
fn exact_stores_leave_other_bytes_alone() {
    let store = |bytes: usize| {
        move |memory: &mut [u8], value: u32| {
            memory[..bytes].copy_from_slice(&value.to_le_bytes()[..bytes]);
            0
        }
    };
    for width in [Width::Byte, Width::Half] {
        check_lanes(
            Some(|lane| lane * 3),
            |start, offsets, value, mask| {
                start.scatter_narrow(offsets, value, mask, width);
                start.builder().i32(0)
            },
            store(width as usize),
        );
    }
    check_lanes(
        Some(|lane| lane * 4),
        |start, _, value, mask| {
            start.store_lanes_exactly(value, mask);
            start.builder().i32(0)
        },
        store(4),
    );
}

/// Adds to the first two words in turn, and toggles a bit of the third once for each lane.
fn contending_function(rounds: i32) -> Function {
    let b = Builder::new(16);
    let (round, all) = (b.var(0), b.bool(true));
    b.repeat(|| {
        b.keep_going(round.get().lt(rounds));
        b.args().atomic(Atomic::Add, b.lanes_i32(|lane| lane as i32 % 2 * 4), b.i32(1), all);
        b.args().atomic(Atomic::Xor, b.lanes_i32(|_| 8), b.lanes_i32(|lane| 1 << lane), all);
        b.fence();
        round.set(round.get() + 1);
    });
    b.finish()
}

#[test]
fn threads_lose_no_update() {
    const ROUNDS: u32 = 5001;
    const THREADS: u32 = 3;
    for (target, kernel) in kernels(&contending_function(ROUNDS as i32)) {
        let words = [0; 3].map(AtomicU32::new);
        let run = || {
            let mut scratch = vec![Line([0; 64]); kernel.scratch_bytes().div_ceil(64)];
            // SAFETY: the kernel touches its own scratch, and the three words only atomically.
            unsafe { kernel.call(words.as_ptr().cast_mut().cast(), scratch.as_mut_ptr().cast()) };
        };
        std::thread::scope(|scope| (0..THREADS).for_each(|_| drop(scope.spawn(run))));
        let sum = 8 * ROUNDS * THREADS;
        assert_eq!(words.each_ref().map(|word| word.load(Ordering::Relaxed)), [sum, sum, 0xffff], "{target}");
    }
}
