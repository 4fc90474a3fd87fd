//! The portable back end: 128-bit vectors through Cranelift.
//!
//! The IR arrives optimised and in the order that we want, so Cranelift's own optimiser is off: it
//! would undo the interleaving of parts. Each x86-only instruction has a portable twin.

mod arithmetic;
mod constants;
mod control;
mod double;
mod gather;
mod half;
mod lanes;
mod long_lived;
mod memory;
mod translate;

use std::sync::{LazyLock, Mutex, PoisonError};

use cranelift::codegen::Context;
use cranelift::codegen::control::ControlPlane;
use cranelift::codegen::isa::{self, OwnedTargetIsa};
use cranelift::prelude::{Configurable, settings};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Linkage, Module, ModuleError, default_libcall_names};
use quadrille_ir::Function;

use super::kernel::Sizes;
use super::{CompileError, Kernel, Listing};

/// Covers the return address, saved registers, and the library calls of a CPU without SSE4.1 or FMA.
const STACK_MARGIN: usize = 1024;

/// A CPU to compile for.
pub(super) struct Target {
    isa: OwnedTargetIsa,
    /// Whether to use the x86 instructions up to SSE4.1 that Cranelift names.
    x86: bool,
    /// Whether an instruction may take an unaligned vector from memory.
    avx: bool,
    /// See [`long_lived::choose`].
    pub(super) crossings: usize,
}

impl Target {
    pub(super) fn new(builder: isa::Builder) -> Result<Target, CompileError> {
        let mut flags = settings::builder();
        let verify = if cfg!(test) { "true" } else { "false" };
        for (name, value) in [
            ("opt_level", "none"),
            ("enable_verifier", verify),
            ("unwind_info", "false"),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("use_colocated_libcalls", "false"),
            ("is_pic", "false"),
        ] {
            flags.set(name, value).map_err(failure)?;
        }
        let isa = builder.finish(settings::Flags::new(flags)).map_err(failure)?;
        let has = |name| isa.isa_flags().iter().any(|flag| flag.name == name && flag.as_bool() == Some(true));
        let (x86, avx) = (has("has_ssse3") && has("has_sse41"), has("has_avx"));
        Ok(Target { isa, x86, avx, crossings: long_lived::CROSSINGS })
    }

    fn host() -> Result<&'static Target, CompileError> {
        static HOST: LazyLock<Result<Target, CompileError>> =
            LazyLock::new(|| Target::new(cranelift_native::builder().map_err(failure)?));
        HOST.as_ref().map_err(Clone::clone)
    }

    /// Compiles for a target that this CPU runs.
    pub(super) fn compile(&self, function: &Function, name: &str) -> Result<Kernel, CompileError> {
        let data = Data::new(function);
        let mut context = Context::for_function(translate::translate(function, self, &data));
        let mut builder = JITBuilder::with_isa(self.isa.clone(), default_libcall_names());
        builder.symbols(library_calls());
        let mut module = JITModule::new(builder);
        let defined = define(&mut module, &mut context, name);
        let constants = size_of_val(&data.lines[..]);
        let memory = Box::new(Memory { module: Mutex::new(Some(module)), _data: data });
        let entry = defined?;
        let code = context.compiled_code().ok_or_else(|| failure("no code"))?;
        let frame = code.buffer.frame_layout().map_or(0, |layout| layout.frame_to_fp_offset as usize);
        let sizes = Sizes {
            code: code.code_buffer().len(),
            constants,
            stack: frame + STACK_MARGIN,
            scratch: function.scratch_bytes as usize,
        };
        // SAFETY: the module finalised the function, and `memory` holds the module and the data.
        Ok(unsafe { Kernel::new(entry, sizes, memory) })
    }

    /// The code and the data for another process to run, which puts the data at `address`.
    #[cfg(test)]
    pub(super) fn image(&self, function: &Function, address: usize) -> (Vec<u8>, Vec<u32>) {
        let data = Data { address, ..Data::new(function) };
        let mut context = Context::for_function(translate::translate(function, self, &data));
        let code = context.compile(&*self.isa, &mut ControlPlane::default()).unwrap();
        assert!(code.buffer.relocs().is_empty(), "the code calls a library");
        (code.code_buffer().to_vec(), data.lines.iter().flat_map(|line| line.0).collect())
    }

    pub(super) fn listing(&self, function: &Function, form: Listing) -> Result<String, CompileError> {
        let clif = translate::translate(function, self, &Data::new(function));
        if form == Listing::Clif {
            return Ok(clif.display().to_string());
        }
        let mut context = Context::for_function(clif);
        context.set_disasm(true);
        let code = context.compile(&*self.isa, &mut ControlPlane::default());
        let code = code.map_err(|error| failure(format!("{:?}", error.inner)))?;
        Ok(code.vcode.clone().unwrap_or_default())
    }
}

pub(super) fn compile(function: &Function, name: &str) -> Result<Kernel, CompileError> {
    Target::host()?.compile(function, name)
}

pub(super) fn listing(function: &Function, form: Listing) -> Result<String, CompileError> {
    Target::host()?.listing(function, form)
}

/// Under `perf record`, Cranelift writes a map of its own, with this name.
fn define(module: &mut JITModule, context: &mut Context, name: &str) -> Result<*const u8, CompileError> {
    let describe = |error| match error {
        ModuleError::Allocation { err, .. } => CompileError::Memory(err.to_string()),
        other => failure(format!("{other:?}")),
    };
    let id = module.declare_function(name, Linkage::Local, &context.func.signature).map_err(describe)?;
    module.define_function(id, context).map_err(describe)?;
    module.finalize_definitions().map_err(describe)?;
    Ok(module.get_finalized_function(id))
}

fn failure(cause: impl ToString) -> CompileError {
    CompileError::Cranelift(cause.to_string())
}

/// What Cranelift calls on a CPU that lacks the instruction. The platform's versions may be inexact.
fn library_calls() -> [(&'static str, *const u8); 10] {
    macro_rules! calls {
        ($($name:literal => $function:ident($($argument:ident),*) -> $ty:ty,)*) => {
            [$({
                extern "C" fn call($($argument: $ty),*) -> $ty {
                    libm::$function($($argument),*)
                }
                ($name, call as *const u8)
            }),*]
        };
    }
    calls! {
        "ceilf" => ceilf(x) -> f32,
        "floorf" => floorf(x) -> f32,
        "truncf" => truncf(x) -> f32,
        "nearbyintf" => roundevenf(x) -> f32,
        "fmaf" => fmaf(a, b, c) -> f32,
        "ceil" => ceil(x) -> f64,
        "floor" => floor(x) -> f64,
        "trunc" => trunc(x) -> f64,
        "nearbyint" => roundeven(x) -> f64,
        "fma" => fma(a, b, c) -> f64,
    }
}

/// A cache line of constant data.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([u32; 16]);

impl Line {
    fn table(words: &[u32]) -> Vec<Line> {
        let line = |chunk: &[u32]| Line(std::array::from_fn(|i| chunk.get(i).copied().unwrap_or(0)));
        words.chunks(16).map(line).collect()
    }
}

/// What a kernel's code points to.
struct Data {
    /// What [`constants::choose`] gave.
    constants: Vec<u32>,
    /// [`Function::data`], and from `vectors_offset` on a vector of each constant.
    lines: Vec<Line>,
    vectors_offset: usize,
    /// Where the code expects the lines.
    address: usize,
}

impl Data {
    fn new(function: &Function) -> Data {
        let (constants, mut lines) = (constants::choose(function), Line::table(&function.data));
        let vectors_offset = size_of_val(&lines[..]);
        lines.extend(Line::table(&constants.iter().flat_map(|&bits| [bits; 4]).collect::<Vec<_>>()));
        Data { constants, vectors_offset, address: lines.as_ptr().expose_provenance(), lines }
    }
}

/// A kernel's code and data. The mutex is never locked: it makes the module `Sync`.
struct Memory {
    module: Mutex<Option<JITModule>>,
    _data: Data,
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(module) = self.module.get_mut().unwrap_or_else(PoisonError::into_inner).take() {
            // SAFETY: the kernel that owned the only pointer to the code is being dropped.
            unsafe { module.free_memory() };
        }
    }
}
