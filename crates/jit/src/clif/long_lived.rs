//! Chooses the long-lived values that are spilled before Cranelift sees them.
//!
//! Cranelift's register allocator works in proportion to the sum, over all values, of the blocks that each
//! lives through. That can be the square of a function's size. Where it is, the values that live longest
//! are stored when they are made and loaded at each use, as most of them would have been anyway.

use quadrille_ir::{Function, Op};

/// The budget for each instruction of a function: how many control-flow instructions its values may be live
/// across, in total.
pub(super) const CROSSINGS: usize = 12;

/// Small functions get the allowance of one of this size.
const MIN_INSTRUCTIONS: usize = 4096;

/// For each value, whether it is spilled. On average the others are live across at most `allowance`
/// control-flow instructions.
pub(super) fn choose(function: &Function, allowance: usize) -> Vec<bool> {
    let crossings = crossings(function);
    // Values are bucketed by the bit length of their count of crossings, and each bucket is summed.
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
    // The number of control-flow instructions before each instruction, and the end of each loop.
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
            Op::LoopPhi { next, .. } => note(next.index(), ends[*loops.last().expect("it is in a loop")]),
            _ => {}
        }
        // The first value of a `LoopPhi` is used before its loop.
        let around = &loops[..loops.len() - usize::from(matches!(inst.op, Op::LoopPhi { .. }))];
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
