//! Internal to Quadrille: lane IR goes in, machine code comes out. Nothing here knows of graphics.
//!
//! A varying value is split into *parts* of one register each. [`schedule`] orders the parts of
//! all instructions, and a back end translates them in that order: [`clif`] through Cranelift, for
//! every CPU, and [`x86`] by itself, for AVX2 and AVX-512.
//! Each back end gives the bits that the IR's interpreter gives.

mod clif;
mod float_mode;
mod kernel;
mod perf_map;
mod schedule;
mod shuffle;
#[cfg(test)]
mod tests;
mod x86;

pub use float_mode::FloatMode;
pub use kernel::Kernel;
use quadrille_ir::Function;
use quadrille_types::Backend;

/// Why a function did not become a kernel.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CompileError {
    #[error("this CPU cannot run the {0} back end")]
    UnsupportedCpu(Backend),
    #[error("the {backend} back end cannot compile a kernel of {lanes} lanes")]
    Lanes { backend: Backend, lanes: u32 },
    #[error("no memory for a kernel's code: {0}")]
    Memory(String),
    #[error("Cranelift failed: {0}")]
    Cranelift(String),
}

/// The forms of a kernel that [`listing`] prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    /// Cranelift's input, whichever back end is named.
    Clif,
    /// The machine instructions.
    Asm,
}

/// Compiles a well-formed function for this CPU. `name` is what profilers show.
pub fn compile(function: &Function, backend: Backend, name: &str) -> Result<Kernel, CompileError> {
    if !backend.is_supported() {
        return Err(CompileError::UnsupportedCpu(backend));
    }
    check_lanes(function, backend)?;
    let kernel = match backend {
        Backend::Avx2 | Backend::Avx512 => x86::compile(function, backend)?,
        _ => clif::compile(function, name)?,
    };
    perf_map::record(&kernel, name);
    Ok(kernel)
}

/// The text of a function's code, or of the error that compiling it gives.
pub fn listing(function: &Function, backend: Backend, form: Listing) -> String {
    let text = check_lanes(function, backend).and_then(|()| match (backend, form) {
        (Backend::Avx2 | Backend::Avx512, Listing::Asm) => Ok(x86::listing(function, backend)),
        _ => clif::listing(function, form),
    });
    text.unwrap_or_else(|error| format!("; {error}\n"))
}

fn check_lanes(function: &Function, backend: Backend) -> Result<(), CompileError> {
    let lanes = function.lanes;
    if lanes.is_power_of_two() && (backend.register_lanes()..=64).contains(&lanes) {
        Ok(())
    } else {
        Err(CompileError::Lanes { backend, lanes })
    }
}
