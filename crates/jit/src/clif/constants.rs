//! A table of a long function's most used constants.
//!
//! Cranelift loads a vector constant before each use, and such loads are a third of a shader's instructions.
//! Code that outgrows the CPU's caches of instructions runs only as fast as its bytes are fetched. A load near a
//! register that points into this table takes little more than half the bytes of one from Cranelift's own pool.

use quadrille_ir::{Function, Op, Type};
use rustc_hash::FxHashMap;

/// The vectors that a displacement of one byte reaches, and how many registers may point to such a page.
pub(super) const PAGE: usize = 16;
const MAX_PAGES: usize = 3;
/// Shorter code, in instructions times parts, fits the caches anyway.
const MIN_SIZE: usize = 2000;
/// A constant with fewer uses is not worth a place.
const MIN_USES: u32 = 4;

/// The bits of the constants, most used first.
pub(super) fn choose(function: &Function) -> Vec<u32> {
    if function.insts.len() * (function.lanes as usize / 4) < MIN_SIZE {
        return Vec::new();
    }
    let mut uses = FxHashMap::<u32, u32>::default();
    for inst in function.insts.iter().filter(|inst| inst.ty == Type::F32) {
        inst.op.for_each_operand(|operand| {
            if let Op::Const(bits @ 1..) = function.insts[operand.index()].op {
                *uses.entry(bits).or_default() += 1;
            }
        });
    }
    let mut constants: Vec<u32> = uses.keys().copied().filter(|bits| uses[bits] >= MIN_USES).collect();
    constants.sort_unstable_by_key(|bits| (std::cmp::Reverse(uses[bits]), *bits));
    constants.truncate(PAGE * MAX_PAGES);
    constants
}
