//! Kernels that are compiled when first needed, and the bounded caches that hold them.

use std::hash::Hash;
use std::marker::PhantomData;
use std::sync::{Arc, Mutex, OnceLock};

use quadrille_ir::Function;
use quadrille_jit as jit;
use quadrille_kernels::lower::{self, Limits};
use quadrille_kernels::sampler::SamplerKey;
use quadrille_kernels::stages::abi::{
    ComputeArgs, ControlArgs, DownsampleArgs, EvaluationArgs, GeometryArgs, SetupArgs, TileArgs, VertexArgs,
};
use quadrille_kernels::stages::{self, FragmentKey, Packing, RasterKey, VertexKey, WorkgroupShape};
use quadrille_kernels::transfer::{self, ConvertArgs, ConvertKey, VolumeArgs};
use quadrille_shader::{Program as Linked, Stage};
use quadrille_types::{Backend, Format};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::resource::grow::{Grow, check_headroom};
use crate::resource::memory::Line;
use crate::schedule::jobs::{STACK_BYTES, lock, on_large_stack};

/// A kernel with a frame up to this size may run on the caller's thread, whose stack may be small.
pub(crate) const SMALL_FRAME: usize = 96 << 10;

/// A linked program, and the lanes and limits to lower it with.
pub(crate) struct Source {
    pub linked: Arc<Linked>,
    pub lanes: u32,
    pub limits: Limits,
}

pub(crate) enum KernelKey {
    /// Of any stage before the rasteriser.
    Vertex(Source, Stage, VertexKey),
    Setup,
    Raster(RasterKey),
    Downsample(Format),
    Volume(Format),
    Convert(ConvertKey),
    Fragment(Source, FragmentKey, Packing),
    Compute(Source, Box<[SamplerKey]>, WorkgroupShape),
}

impl KernelKey {
    /// Needs a stack of [`STACK_BYTES`].
    pub fn build(&self, backend: Backend) -> Result<Function, Error> {
        let function = match self {
            KernelKey::Vertex(Source { linked, lanes, limits }, stage, key) => {
                lowering(linked, STACK_BYTES / 2, || {
                    stages::vertex_kernel(linked, *stage, key, *lanes, *limits)
                })?
            }
            KernelKey::Compute(Source { linked, limits, .. }, samplers, shape) => {
                lowering(linked, STACK_BYTES / 2, || {
                    stages::compute_kernel(linked, samplers, *shape, *limits)
                })?
            }
            KernelKey::Setup => Ok(stages::setup_kernel(backend)),
            KernelKey::Raster(key) => Ok(stages::raster_kernel(key)),
            KernelKey::Downsample(format) => Ok(stages::downsample_kernel(*format, backend)),
            KernelKey::Volume(format) => Ok(transfer::volume_kernel(*format, backend)),
            KernelKey::Convert(key) => Ok(transfer::convert_kernel(key, backend)),
            KernelKey::Fragment(Source { linked, lanes, limits }, key, packing) => {
                lowering(linked, STACK_BYTES / 2, || {
                    stages::fragment_kernel(linked, key, *packing, *lanes, *limits)
                })?
            }
        };
        function.map_err(|error| Error::Compile(error.to_string()))
    }

    pub fn name(&self) -> &'static str {
        match self {
            KernelKey::Vertex(_, Stage::TessControl, _) => "control",
            KernelKey::Vertex(_, Stage::TessEvaluation, _) => "evaluation",
            KernelKey::Vertex(_, Stage::Geometry, _) => "geometry",
            KernelKey::Vertex(..) => "vertex",
            KernelKey::Compute(..) => "compute",
            KernelKey::Setup => "setup",
            KernelKey::Raster(_) => "raster",
            KernelKey::Downsample(_) => "downsample",
            KernelKey::Volume(_) => "downsample_volume",
            KernelKey::Convert(_) => "convert",
            KernelKey::Fragment(.., Packing::Blocks) => "fragment_blocks",
            KernelKey::Fragment(.., Packing::Quads) => "fragment_quads",
        }
    }
}

/// The type that some kinds of kernel take as their argument.
pub(crate) trait Args {
    fn suit(key: &KernelKey) -> bool;
}

macro_rules! args {
    ($($args:ty: $keys:pat,)*) => {$(
        impl Args for $args {
            #[inline]
            fn suit(key: &KernelKey) -> bool {
                matches!(key, $keys)
            }
        }
    )*};
}

args! {
    VertexArgs: KernelKey::Vertex(_, Stage::Vertex, _),
    ControlArgs: KernelKey::Vertex(_, Stage::TessControl, _),
    EvaluationArgs: KernelKey::Vertex(_, Stage::TessEvaluation, _),
    GeometryArgs: KernelKey::Vertex(_, Stage::Geometry, _),
    ComputeArgs: KernelKey::Compute(..),
    SetupArgs: KernelKey::Setup,
    TileArgs: KernelKey::Raster(_) | KernelKey::Fragment(..),
    DownsampleArgs: KernelKey::Downsample(_),
    VolumeArgs: KernelKey::Volume(_),
    ConvertArgs: KernelKey::Convert(_),
}

/// Compiled code that takes an `A`.
pub(crate) struct Kernel<'a, A> {
    code: &'a jit::Kernel,
    args: PhantomData<fn(&mut A)>,
}

impl<A> Kernel<'_, A> {
    pub fn stack_bytes(self) -> usize {
        self.code.stack_bytes()
    }
}

impl<A> Clone for Kernel<'_, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A> Copy for Kernel<'_, A> {}

/// Runs `work`, which walks the program's trees, here if `spare` bytes of stack are enough.
pub(crate) fn lowering<T: Send>(
    linked: &Linked,
    spare: usize,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Error> {
    let needed = lower::stack_bytes(linked);
    if needed <= spare { Ok(work()) } else { on_large_stack(needed, work) }
}

/// The most memory that a back end takes for each instruction that it is given.
const COMPILING_BYTES: usize = 2 << 10;

pub(crate) struct LazyKernel {
    kernel_key: KernelKey,
    backend: Backend,
    compiled: OnceLock<Result<jit::Kernel, Error>>,
    compiling: Mutex<()>,
}

impl LazyKernel {
    pub fn new(kernel_key: KernelKey, backend: Backend) -> LazyKernel {
        LazyKernel { kernel_key, backend, compiled: OnceLock::new(), compiling: Mutex::new(()) }
    }

    pub fn is_compiled(&self) -> bool {
        self.compiled.get().is_some_and(Result::is_ok)
    }

    /// The kernel, if it has been compiled.
    #[inline]
    pub fn get<A: Args>(&self) -> Option<Kernel<'_, A>> {
        assert!(A::suit(&self.kernel_key), "the {} kernel takes another type", self.kernel_key.name());
        Some(Kernel { code: self.compiled.get()?.as_ref().ok()?, args: PhantomData })
    }

    /// Needs a stack of [`STACK_BYTES`], unless the kernel is compiled already. Returns the stack that
    /// the kernel needs.
    pub fn compile(&self) -> Result<usize, Error> {
        let compile = || {
            check_headroom(0)?;
            let function = self.kernel_key.build(self.backend)?;
            check_headroom(function.insts.len() * COMPILING_BYTES)?;
            let kernel =
                jit::compile(&function, self.backend, self.kernel_key.name()).map_err(
                    |error| match error {
                        jit::CompileError::Memory(_) => Error::OutOfMemory(size_of_val(&function.insts[..])),
                        _ => Error::Compile(error.to_string()),
                    },
                )?;
            let limit = (STACK_BYTES - (1 << 20)) as u64;
            Error::limit("the stack of a shader in bytes", kernel.stack_bytes() as u64, limit)?;
            Ok(kernel)
        };
        if self.compiled.get().is_none() {
            let _compiling = lock(&self.compiling);
            match self.compiled.get().is_none().then(compile) {
                // There may be memory the next time.
                Some(Err(error @ Error::OutOfMemory(_))) => return Err(error),
                Some(outcome) => _ = self.compiled.set(outcome),
                None => {}
            }
        }
        self.compiled.wait().as_ref().map(jit::Kernel::stack_bytes).map_err(Error::clone)
    }
}

/// A worker's scratch memory for kernels.
#[derive(Default)]
pub(crate) struct Scratch(Vec<Line>);

impl Scratch {
    /// # Safety
    /// `args` holds all that its fields promise, for the state that `kernel` was built for.
    #[inline]
    pub unsafe fn call<A>(&mut self, Kernel { code: kernel, .. }: Kernel<'_, A>, args: &mut A) {
        let lines = kernel.scratch_bytes().div_ceil(size_of::<Line>());
        if self.0.len() < lines {
            self.0.set_length(lines, Line::default());
        }
        // SAFETY: the caller vouches for `args`. The scratch is aligned, large enough and ours
        // alone, and a kernel with more than a small frame is only run on a stack of our own.
        unsafe { kernel.call(std::ptr::from_mut(args).cast(), self.0.as_mut_ptr().cast()) }
    }
}

struct Entries<K, V> {
    /// With the time of each one's last use.
    map: FxHashMap<K, (Arc<V>, u64)>,
    now: u64,
}

/// Forgets what was used longest ago, whose memory is freed once no recorded draw needs it.
pub(crate) struct Cache<K, V> {
    capacity: usize,
    entries: Mutex<Entries<K, V>>,
}

impl<K: Clone + Eq + Hash, V> Cache<K, V> {
    pub fn new(capacity: usize) -> Self {
        Cache { capacity, entries: Mutex::new(Entries { map: FxHashMap::default(), now: 0 }) }
    }

    pub fn get(&self, key: &K, make: impl FnOnce() -> V) -> Arc<V> {
        let Entries { map, now } = &mut *lock(&self.entries);
        *now += 1;
        if let Some((value, used)) = map.get_mut(key) {
            *used = *now;
            return value.clone();
        }
        if map.len() >= self.capacity {
            let oldest = map.values().map(|&(_, used)| used).min();
            map.retain(|_, (_, used)| Some(*used) != oldest);
        }
        let value = Arc::new(make());
        map.insert(key.clone(), (value.clone(), *now));
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_cache_frees_what_was_used_longest_ago() {
        let cache = Cache::new(2);
        let [first, second] = [1, 2].map(|key| Arc::downgrade(&cache.get(&key, || key)));
        cache.get(&1, || unreachable!());
        cache.get(&3, || 3);
        assert!(first.upgrade().is_some() && second.upgrade().is_none());
    }
}
