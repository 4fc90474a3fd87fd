//! What queues share: the back end, the threads and the memory limit.

use std::sync::Arc;
use std::time::Duration;

use quadrille_kernels::stages::RasterKey;
use quadrille_types::{Backend, ImageDesc};

use crate::kernels::{Cache, KernelKey, LazyKernel};
use crate::resource::memory::{Budget, Memory};
use crate::schedule::jobs::{Pool, postpone_fork};
use crate::transfer::TransferKernels;
use crate::{Buffer, Error, Image, Program, ShaderLimits};

pub(crate) const MAX_THREADS: usize = 256;
const RASTER_KERNELS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DeviceOptions {
    /// `None`: `QUADRILLE_BACKEND`, or else the fastest that the CPU runs.
    pub backend: Option<Backend>,
    /// `None`: `QUADRILLE_THREADS`, or else the cores that the process may use.
    pub threads: Option<usize>,
    /// The most bytes in all buffers and images together.
    pub memory_limit: u64,
    /// The most bytes in one buffer; never above `i32::MAX`.
    pub buffer_limit: u64,
    /// The longest side of an image; never above `MAX_IMAGE_SIZE`.
    pub image_limit: u32,
    /// The most loop iterations in one shader invocation.
    pub loop_budget: u32,
    pub shader_limits: ShaderLimits,
    /// How long the work of one call may take. A call ends with [`crate::Queue::take_fault`].
    pub timeout: Option<Duration>,
}

impl Default for DeviceOptions {
    fn default() -> Self {
        DeviceOptions {
            backend: None,
            threads: None,
            memory_limit: 16 << 30,
            buffer_limit: i32::MAX as u64,
            image_limit: quadrille_types::limits::MAX_IMAGE_SIZE,
            loop_budget: 4_000_000,
            shader_limits: ShaderLimits::default(),
            timeout: None,
        }
    }
}

struct Shared {
    options: DeviceOptions,
    backend: Backend,
    budget: Arc<Budget>,
    pool: Pool,
    setup_kernel: Arc<LazyKernel>,
    raster_kernels: Cache<RasterKey, LazyKernel>,
    transfer_kernels: TransferKernels,
}

/// A shared handle. Threads start at the first draw and end with the last handle.
#[derive(Clone)]
pub struct Device(Arc<Shared>);

impl Device {
    pub fn new(options: DeviceOptions) -> Result<Device, Error> {
        let backend = choose_backend(options.backend)?;
        let pool = Pool::new(choose_threads(options.threads)?)?;
        Ok(Device(Arc::new(Shared {
            options,
            backend,
            budget: Budget::new(options.memory_limit),
            pool,
            setup_kernel: Arc::new(LazyKernel::new(KernelKey::Setup, backend)),
            raster_kernels: Cache::new(RASTER_KERNELS),
            transfer_kernels: TransferKernels::new(backend),
        })))
    }

    pub fn backend(&self) -> Backend {
        self.0.backend
    }

    pub fn threads(&self) -> usize {
        self.0.pool.threads()
    }

    /// A buffer of zeros.
    pub fn buffer(&self, bytes: usize) -> Result<Buffer, Error> {
        self.buffer_with(bytes, &[])
    }

    /// A buffer of `start`, and then zeros.
    pub(crate) fn buffer_with(&self, bytes: usize, start: &[u8]) -> Result<Buffer, Error> {
        let limit = self.options().buffer_limit.min(i32::MAX as u64);
        Error::limit("the size of a buffer in bytes (`buffer_size`)", bytes as u64, limit)?;
        Ok(Buffer::new(Memory::new(bytes, start, &self.0.budget)?))
    }

    /// An image of zeros. Levels and tiles that are never written take no physical memory.
    pub fn image(&self, desc: ImageDesc) -> Result<Image, Error> {
        Image::new(self, desc)
    }

    /// Makes a linked program ready to draw with. Machine code is made when a draw needs it.
    pub fn program(&self, linked: Arc<quadrille_shader::Program>) -> Result<Program, Error> {
        Program::new(linked, self.options().shader_limits)
    }

    pub(crate) fn options(&self) -> &DeviceOptions {
        &self.0.options
    }

    pub(crate) fn pool(&self) -> &Pool {
        &self.0.pool
    }

    pub(crate) fn setup_kernel(&self) -> &Arc<LazyKernel> {
        &self.0.setup_kernel
    }

    pub(crate) fn raster_kernel(&self, key: RasterKey) -> Arc<LazyKernel> {
        let _fork = postpone_fork();
        self.0.raster_kernels.get(&key, || LazyKernel::new(KernelKey::Raster(key), self.backend()))
    }

    pub(crate) fn transfer_kernels(&self) -> &TransferKernels {
        &self.0.transfer_kernels
    }

    pub(crate) fn memory(&self, bytes: usize) -> Result<Memory, Error> {
        Memory::new(bytes, &[], &self.0.budget)
    }

    /// The bytes in all buffers and images.
    #[inline]
    pub(crate) fn memory_in_use(&self) -> u64 {
        self.0.budget.used()
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var_os(name).filter(|value| !value.is_empty()).map(|value| value.to_string_lossy().into())
}

fn choose_backend(asked: Option<Backend>) -> Result<Backend, Error> {
    let backend = match (asked, variable("QUADRILLE_BACKEND")) {
        (Some(backend), _) => backend,
        (None, Some(name)) => Backend::from_name(&name).ok_or(Error::UnknownBackend(name))?,
        (None, None) => Backend::supported().last().unwrap_or(Backend::Cranelift),
    };
    if backend.is_supported() { Ok(backend) } else { Err(Error::UnsupportedBackend(backend)) }
}

fn choose_threads(asked: Option<usize>) -> Result<usize, Error> {
    match asked.map(|count| count.to_string()).or_else(|| variable("QUADRILLE_THREADS")) {
        Some(text) => {
            text.parse().ok().filter(|n| (1..=MAX_THREADS).contains(n)).ok_or(Error::ThreadCount(text))
        }
        None => Ok(std::thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS)),
    }
}
