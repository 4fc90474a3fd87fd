//! The wide back end: AVX2 and AVX-512 on x86-64.
//!
//! [`select`] chooses instructions on virtual registers, [`dead_code`] drops the unused ones,
//! [`loop_closed`] renames the values that leave loops, [`allocate`] assigns registers, and [`assemble`]
//! writes the bytes.
//!
//! The allocator and the encoder are our own, because compile time is a user's first frame. Our
//! code is one list with structured control flow, which a single walk can allocate, with spilled
//! values, constants and uniforms as memory operands and each multiply-add in the form that needs
//! no copy; a general allocator such as regalloc2 does none of these. We use a hundred opcodes, so
//! the encoder is a short table; iced-x86 reads its output in listings and in tests.

mod allocate;
mod anchors;
mod assemble;
mod code;
mod dead_code;
mod disassemble;
mod encode;
mod liveness;
mod loop_closed;
mod opcode;
mod pool;
mod select;

use memmap2::MmapMut;
use quadrille_ir::Function;
use quadrille_types::Backend;

use super::kernel::Sizes;
use super::{CompileError, Kernel};
use assemble::Image;

/// Jumps and constants are reached by signed 32-bit distances.
const MAX_IMAGE_BYTES: usize = i32::MAX as usize;

pub(super) fn image(function: &Function, backend: Backend) -> Image {
    let mut code = select::select(function, backend);
    dead_code::remove_dead(&mut code);
    loop_closed::close_loops(&mut code);
    let allocation = allocate::allocate(&mut code);
    assemble::assemble(&code, &allocation)
}

/// Compiles for a back end that this CPU runs.
pub(super) fn compile(function: &Function, backend: Backend) -> Result<Kernel, CompileError> {
    let Image { bytes, entry, stack_bytes } = image(function, backend);
    if bytes.len() > MAX_IMAGE_BYTES {
        return Err(CompileError::Memory(format!("{} bytes are too many for one kernel", bytes.len())));
    }
    let no_memory = |error: std::io::Error| CompileError::Memory(error.to_string());
    let mut memory = MmapMut::map_anon(bytes.len()).map_err(no_memory)?;
    memory.copy_from_slice(&bytes);
    let memory = memory.make_exec().map_err(no_memory)?;
    let sizes = Sizes {
        code: bytes.len() - entry,
        constants: entry,
        stack: stack_bytes,
        scratch: function.scratch_bytes as usize,
    };
    // SAFETY: the code starts at `entry`, and the mapping does not move with its handle.
    Ok(unsafe { Kernel::new(memory[entry..].as_ptr(), sizes, Box::new(memory)) })
}

pub(super) fn listing(function: &Function, backend: Backend) -> String {
    let image = image(function, backend);
    disassemble::disassemble(&image.bytes[image.entry..], image.entry)
}
