//! The kernels of transfers. The host's loops give the same bits, so each is compiled only once enough
//! texels have gone without it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use quadrille_kernels::transfer::ConvertKey;
use quadrille_types::{Backend, Format};

use crate::kernels::{Args, Cache, Kernel, KernelKey, LazyKernel};
use crate::schedule::jobs::on_large_stack;

const CAPACITY: usize = 256;
/// A smaller transfer is over before its kernel is found.
pub(super) const MIN_TEXELS: usize = 512;
/// The host takes about as long over this many texels as compiling does. Tests reach kernels with less.
const TEXELS_BEFORE_COMPILING: usize = if cfg!(test) { MIN_TEXELS } else { 1 << 16 };

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum TransferKey {
    Convert(ConvertKey),
    Downsample(Format),
    Volume(Format),
}

struct Entry {
    kernel: LazyKernel,
    texels: AtomicUsize,
}

pub(crate) struct TransferKernels {
    backend: Backend,
    cache: Cache<TransferKey, Entry>,
}

/// A kernel that has been compiled.
pub(super) struct Compiled(Arc<Entry>);

impl Compiled {
    pub fn kernel<A: Args>(&self) -> Option<Kernel<'_, A>> {
        self.0.kernel.get()
    }
}

impl TransferKernels {
    pub fn new(backend: Backend) -> Self {
        TransferKernels { backend, cache: Cache::new(CAPACITY) }
    }

    /// The kernel for a transfer of so many texels, if it pays.
    pub(super) fn get(&self, key: TransferKey, texels: usize) -> Option<Compiled> {
        if texels < MIN_TEXELS {
            return None;
        }
        let entry = self.cache.get(&key, || {
            let key = match key {
                TransferKey::Convert(key) => KernelKey::Convert(key),
                TransferKey::Downsample(format) => KernelKey::Downsample(format),
                TransferKey::Volume(format) => KernelKey::Volume(format),
            };
            Entry { kernel: LazyKernel::new(key, self.backend), texels: AtomicUsize::new(0) }
        });
        let is_ready = entry.kernel.is_compiled()
            || (entry.texels.fetch_add(texels, Ordering::Relaxed) + texels >= TEXELS_BEFORE_COMPILING
                && on_large_stack(0, || entry.kernel.compile().is_ok()) == Ok(true));
        is_ready.then_some(Compiled(entry))
    }
}
