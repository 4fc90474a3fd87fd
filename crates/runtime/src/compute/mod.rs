//! Compute: the arguments of a dispatch, and running its workgroups.

mod sums;

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use quadrille_kernels::stages::WorkgroupShape;
use quadrille_kernels::stages::abi::{ComputeArgs, ShaderArgs, StorageBuffer};

use crate::kernels::{Kernel, LazyKernel, Scratch};
use crate::resource::grow::Grow;
use crate::resource::memory::Line;
use crate::{BufferRange, Program, Texture};
pub(crate) use sums::Sums;

/// The most invocations in one call of a kernel, between which a cancellation is noticed.
const MAX_CALL: u32 = 1 << 16;
/// A dispatch that takes less than twice this many nanoseconds is not worth waking workers for.
const MIN_JOB: f32 = 10_000.0;
const JOBS_FOR_EACH_THREAD: usize = 32;

/// Everything that one run of a compute shader depends on. The slices are as in a [`crate::Draw`].
#[derive(Clone, Copy)]
pub struct Dispatch<'a> {
    pub program: &'a Program,
    pub uniforms: &'a [u32],
    pub blocks: &'a [Option<BufferRange>],
    pub textures: &'a [Option<Texture>],
    pub storage: &'a [Option<BufferRange>],
    /// How many there are along each axis.
    pub workgroups: [u32; 3],
}

pub(crate) struct ComputeKernel {
    pub code: LazyKernel,
    pub shape: WorkgroupShape,
    /// The storage blocks that it only adds to.
    pub summed: Vec<usize>,
    /// The bits of the nanoseconds that a workgroup took the last time. Loops make any estimate a guess.
    time: AtomicU32,
}

impl ComputeKernel {
    pub fn new(code: LazyKernel, shape: WorkgroupShape, summed: Vec<usize>) -> ComputeKernel {
        ComputeKernel { code, shape, summed, time: AtomicU32::new(f32::INFINITY.to_bits()) }
    }

    /// Cuts workgroups, which are numbered row by row, into jobs. For one thread that does not depend on time.
    pub fn jobs(&self, workgroups: u64, threads: usize) -> impl Iterator<Item = Range<u64>> + use<> {
        let time = f32::from_bits(self.time.load(Ordering::Relaxed)) * workgroups as f32;
        let most = if threads == 1 { 1 } else { JOBS_FOR_EACH_THREAD * threads };
        let jobs = ((time / MIN_JOB) as usize).clamp(1, most);
        let length = workgroups.div_ceil(jobs as u64).next_multiple_of(self.shape.groups.into());
        (0..workgroups.div_ceil(length)).map(move |job| job * length..workgroups.min((job + 1) * length))
    }

    pub fn note_time(&self, workgroups: u64, time: Duration) {
        self.time.store((time.as_nanos() as f32 / workgroups as f32).to_bits(), Ordering::Relaxed);
    }
}

/// What the jobs of a dispatch share.
pub(crate) struct Grid<'a> {
    pub kernel: Kernel<'a, ComputeArgs>,
    pub shape: WorkgroupShape,
    pub shader: ShaderArgs,
    pub workgroups: [u32; 3],
}

// SAFETY: the pointers are to tables that nothing changes while a grid lives.
unsafe impl Sync for Grid<'_> {}

/// One thread's memory for compute kernels.
#[derive(Default)]
pub(crate) struct Worker {
    scratch: Scratch,
    shared: Vec<Line>,
}

impl Worker {
    /// # Safety
    /// The grid's arguments and `storage` hold all that they promise, for the state that its kernel was built for.
    pub unsafe fn run(&mut self, grid: &Grid<'_>, storage: &[StorageBuffer], mut job: Range<u64>) {
        let Grid { kernel, shape, shader, workgroups } = *grid;
        self.shared.set_length((shape.shared_bytes() as usize).div_ceil(size_of::<Line>()), Line::default());
        let [columns, rows, _] = workgroups.map(u64::from);
        // SAFETY: the caller vouches for the control.
        while !job.is_empty() && !unsafe { &*shader.control }.should_stop() {
            let (x, row) = (job.start % columns, job.start / columns);
            let count = (job.end - job.start).min(columns - x).min((MAX_CALL / shape.invocations()).into());
            let mut args = ComputeArgs {
                shader: ShaderArgs { storage: storage.as_ptr(), ..shader },
                workgroups,
                first: [x, row % rows, row / rows].map(|place| place as u32),
                count: count as u32,
                shared: self.shared.as_mut_ptr().cast(),
            };
            // SAFETY: the caller vouches for the shader's arguments, and the shared memory is large enough.
            unsafe { self.scratch.call(kernel, &mut args) };
            job.start += count;
        }
    }
}
