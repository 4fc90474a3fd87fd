//! Which values wait in the stack, and not in Cranelift's registers.
//!
//! Cranelift's register allocator works in proportion to the sum, over all values, of the blocks that each
//! lives through. That can be the square of a function's size. Where it is, the values that live longest
//! are stored when they are made and loaded at each use, as most of them would have been anyway.

use quadrille_ir::{Function, Op};

/// The control flow instructions that values may live through in all, for each instruction.
pub(super) const CROSSINGS: usize = 12;

/// Small functions get the allowance of one of this size.
const MIN_INSTRUCTIONS: usize = 4096;

/// For each value, whether it waits in the stack. The others cross `allowance` on average, at most.
pub(super) fn choose(function: &Function, allowance: usize) -> Vec<bool> {
    let crossings = crossings(function);
    // The sum for each length in bits.
    let mut sums = [0; u32::BITS as usize + 1];
    let bits = |count: u32| (u32::BITS - count.leading_zeros()) as usize;
    crossings.iter().for_each(|&count| sums[bits(count)] += count as usize);
    let mut left = Some(allowance * function.insts.len().max(MIN_INSTRUCTIONS));
    let too_long = sums.iter().position(|&sum| {
        left = left.and_then(|left| left.checked_sub(sum));
        left.is_none()
    });
    crossings.iter().map(|&count| too_long.is_some_and(|too_long| bits(count) >= too_long)).collect()
}

/// For each value, the control flow instructions between it and its last use.
fn crossings(function: &Function) -> Vec<u32> {
    let insts = &function.insts;
    // How many come before each instruction, and where each loop ends.
    let (mut before, mut ends, mut loops, mut count) = (Vec::new(), vec![0; insts.len()], Vec::new(), 0);
    for (at, inst) in insts.iter().enumerate() {
        before.push(count);
        count += u32::from(inst.op.is_control());
        match inst.op {
            Op::Loop => loops.push(at),
            Op::EndLoop => ends[loops.pop().expect("constructs nest")] = at,
            _ => {}
        }
    }
    let mut crossings = vec![0; insts.len()];
    for (at, inst) in insts.iter().enumerate() {
        let mut note = |value: usize, last: usize| {
            crossings[value] = crossings[value].max(before[last].saturating_sub(before[value]));
        };
        match inst.op {
            Op::Loop => loops.push(at),
            Op::EndLoop => drop(loops.pop()),
            Op::Carried { next, .. } => note(next.index(), ends[*loops.last().expect("it is in a loop")]),
            _ => {}
        }
        // The first value of a `Carried` is used before its loop.
        let around = &loops[..loops.len() - usize::from(matches!(inst.op, Op::Carried { .. }))];
        inst.op.for_each_operand(|operand| {
            // A value lives to the end of the outermost loop that uses it but does not make it.
            let outermost = around.get(around.partition_point(|&start| start < operand.index()));
            note(operand.index(), outermost.map_or(at, |&start| ends[start]));
        });
    }
    // Constants are made again at each use.
    let kept = |(inst, count): (&quadrille_ir::Inst, u32)| {
        if matches!(inst.op, Op::Const(_) | Op::ConstLanes(_)) { 0 } else { count }
    };
    insts.iter().zip(crossings).map(kept).collect()
}
