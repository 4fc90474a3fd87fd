//! Splitting a kernel at its barriers.
//!
//! A workgroup with more invocations than a kernel has lanes takes several steps. Its kernel is written and
//! optimised as if for one of them, with marks for the step's number and for the barriers. It is then cut into
//! segments at each barrier and at each edge of a construct that holds one, and each segment becomes a loop over
//! the steps. What is the same in all steps is computed once, outside those loops. What a later segment needs of the
//! rest is computed again if that is cheap, and otherwise kept in the step's own frame of scratch memory.
//!
//! Each step still follows its own path. A barrier that only some steps reach is thus harmless: it waits for those.

mod emit;
mod plan;

use quadrille_ir::{Address, Builder, Function, I32, Memory, Op, Passes, Ptr, optimise, optimise_with};

use crate::lower::LowerError;

/// The most scratch memory in the frames of all steps.
const MAX_FRAMES: u32 = 64 << 20;

/// The marks are accesses to these words of scratch memory, which the optimiser keeps in order with all others.
const STEP: i32 = 0;
const BARRIER: i32 = 4;
/// Once the marks are gone, this word of a frame says which branch or loop the step is in.
const SCOPE: i32 = 8;

/// The marks in a kernel that is yet to be [`split`].
#[derive(Clone, Copy, Debug)]
pub struct Marks<'b>(Ptr<'b>);

impl<'b> Marks<'b> {
    /// Must come before any other use of scratch memory.
    pub(crate) fn new(b: &'b Builder) -> Self {
        let line = b.scratch(64);
        assert_eq!(line.address().offset, 0, "the marks are the first words of scratch memory");
        Self(line)
    }

    /// The number of the step.
    pub(crate) fn step(self) -> I32<'b> {
        (self.0 + STEP).load(Memory::Changing)
    }

    pub(crate) fn barrier(self) {
        (self.0 + BARRIER).store(0);
    }
}

fn is_mark(function: &Function, at: usize, mark: i32) -> bool {
    let (Op::Load(Address { base, offset }, _) | Op::Store(Address { base, offset }, _)) =
        function.insts[at].op
    else {
        return false;
    };
    offset == mark && function.insts[base.index()].op == Op::Scratch
}

/// The optimised kernel that runs `function` for each of `steps`, and lets none pass a barrier before the others.
pub(crate) fn split(function: Function, steps: u32) -> Result<Function, LowerError> {
    let function = optimise_with(function, Passes::default() - Passes::MEMOISE);
    let plan = plan::Plan::new(&function);
    let scratch_bytes = plan.frame_bytes.checked_mul(steps).filter(|&bytes| bytes <= MAX_FRAMES);
    let scratch_bytes = scratch_bytes.ok_or(LowerError::WorkgroupStorage(MAX_FRAMES))?;
    let b = Builder::new(function.lanes);
    emit::emit(&b, &function, &plan, steps);
    Ok(optimise(Function { scratch_bytes, data: function.data, ..b.finish() }))
}
