//! Shaders that write buffers and images.
//!
//! Their work has ended when the call that asked for it returns. Nothing later thus has to wait for it, whether it
//! takes the memory for vertices, indices, uniforms or arguments, samples, copies or maps it.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use quadrille_jit::FloatMode;
use quadrille_shader::Stage;
use quadrille_shader::resources::MAX_WORKGROUP_COUNT;
use smallvec::SmallVec;

use super::Queue;
use super::transfers::Access;
use crate::command::{BlockTable, Pass, sampler_keys};
use crate::compute::{ComputeKernel, Grid, Sums};
use crate::kernels::SMALL_FRAME;
use crate::resource::grow;
use crate::schedule::jobs::{ensure_large_stack, on_large_stack};
use crate::transfer::after_stores;
use crate::{BufferRange, Dispatch, Draw, Error, Fault, Image, Program, Texture};

type Images<'a> = SmallVec<[&'a Image; 8]>;

fn written_images(textures: &[Option<Texture>]) -> Images<'_> {
    let written = textures.iter().flatten().filter_map(|texture| match texture {
        Texture::Storage { image, writes: true, .. } => Some(image),
        _ => None,
    });
    written.collect()
}

/// Makes what was stored ready to be sampled.
fn finish_stores(textures: &[Option<Texture>], _access: Access) {
    for texture in textures.iter().flatten() {
        if let Texture::Storage { image, region, writes: true, .. } = texture {
            after_stores(image, *region);
        }
    }
}

impl Queue {
    /// Runs a compute shader on all cores, and returns when it has ended.
    pub fn dispatch(&mut self, dispatch: &Dispatch<'_>) -> Result<(), Error> {
        let (_mode, linked) = (FloatMode::enter(), dispatch.program.linked());
        if linked.stage(Stage::Compute).is_none() {
            return Err(Error::Invalid("the program has no compute shader"));
        }
        for count in dispatch.workgroups {
            Error::limit("the number of workgroups along an axis", count.into(), MAX_WORKGROUP_COUNT.into())?;
        }
        if dispatch.workgroups.contains(&0) {
            return Ok(());
        }
        let keys = sampler_keys(linked, dispatch.textures, Stage::Compute);
        let kernel = dispatch.program.0.compute_kernel(self.device.backend(), keys);
        if !kernel.code.is_compiled() {
            let start = Instant::now();
            on_large_stack(0, || kernel.code.compile())??;
            self.compile_time += start.elapsed();
        }
        let images = dispatch.textures.iter().flatten().filter_map(|texture| match texture {
            Texture::Image { image, .. } | Texture::Storage { image, .. } => Some(image),
            _ => None,
        });
        let images: Images<'_> = images.collect();
        images.iter().for_each(|image| self.prepare_to_sample(image));
        self.own_written_buffers(dispatch.program, dispatch.textures, dispatch.storage)?;

        let mut pass = self.spare_passes.pop().unwrap_or_default();
        let access = self.access(&images, &written_images(dispatch.textures));
        let result = self.run_workgroups(dispatch, &kernel, &mut pass);
        finish_stores(dispatch.textures, access);
        pass.reset();
        self.spare_passes.push(pass);
        result
    }

    /// `pass` is empty, and gets the snapshots.
    fn run_workgroups(
        &mut self,
        dispatch: &Dispatch<'_>,
        kernel: &ComputeKernel,
        pass: &mut Pass,
    ) -> Result<(), Error> {
        let needs_large_stack = kernel.code.compile()? > SMALL_FRAME;
        let (workspace, pool, elapsed) = (&*self.workspace, self.device.pool(), self.workspace.stopwatch());
        let (token, control, mut table) = (&workspace.token, workspace.token.begin(), BlockTable::default());
        let grid = Grid {
            kernel: kernel.code.get().expect("it has just been compiled"),
            shape: kernel.shape,
            shader: pass.snapshot_dispatch(dispatch, &mut table, &control, workspace.loop_budget),
            workgroups: dispatch.workgroups,
        };
        let (workgroups, nanos): (u64, _) =
            (dispatch.workgroups.map(u64::from).iter().product(), AtomicU64::new(0));
        let invocations = workgroups * u64::from(kernel.shape.invocations());
        let sums =
            Sums::new(&kernel.summed, dispatch, &pass.storage.descriptors, invocations, pool.threads());
        let run = || {
            pool.for_each(kernel.jobs(workgroups, pool.threads()), |job| {
                let start = Instant::now();
                sums.with_table(|storage| {
                    // SAFETY: the pass keeps every buffer and image, and the kernel's key came from the same textures.
                    workspace.with_compute_worker(|worker| unsafe { worker.run(&grid, storage, job) });
                });
                nanos.fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
            });
        };
        if let Err(error) = token.watch(|| grow::catch(|| ensure_large_stack(needs_large_stack, run))) {
            token.stop(&Fault::Failed(error));
        }
        // SAFETY: the pass keeps the buffers, and those that the shader adds to were made ours to write.
        unsafe { sums.add_up() };
        token.end(&control, workspace.loop_budget);
        kernel.note_time(workgroups, Duration::from_nanos(nanos.into_inner()));
        self.pass_time += elapsed();
        Ok(())
    }

    /// Calls `record`, which records a draw. If that writes memory, it is a pass of its own, which is waited for.
    #[inline]
    pub(super) fn with_stores<T>(
        &mut self,
        draw: &Draw<'_>,
        record: impl FnOnce(&mut Queue) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if !draw.program.0.writes_memory {
            return record(self);
        }
        let written = written_images(draw.textures);
        self.flush();
        self.own_written_buffers(draw.program, draw.textures, draw.storage)?;
        drop(self.access(&[], &written));
        let result = record(self);
        self.flush_and_wait();
        finish_stores(draw.textures, self.access(&[], &written));
        result
    }

    /// Gives each buffer that may be written bytes that no pending work reads.
    fn own_written_buffers(
        &mut self,
        program: &Program,
        textures: &[Option<Texture>],
        storage: &[Option<BufferRange>],
    ) -> Result<(), Error> {
        let blocks = &program.linked().storage_blocks;
        let is_written = |slot: usize| blocks.get(slot).is_none_or(|block| !block.writers.is_empty());
        let storage = storage
            .iter()
            .enumerate()
            .filter_map(|(slot, range)| range.as_ref().filter(|_| is_written(slot)));
        let texels = textures.iter().flatten().filter_map(|texture| match texture {
            Texture::StorageBuffer { range, writes: true, .. } => Some(range),
            _ => None,
        });
        storage.chain(texels).try_for_each(|range| {
            self.own(&range.buffer, 0..0).map(|mut memory| _ = memory.part_mut(range.clamped()))
        })
    }
}
