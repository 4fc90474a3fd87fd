//! Dispatches of compute shaders, and memory barriers.

use quadrille_glsl::resources::{MAX_WORKGROUP_COUNT, MAX_WORKGROUP_SIZE};
use quadrille_runtime::Dispatch;

use crate::dispatch::Gate;
use crate::error::{Result, below, natural};
use crate::names::gl::*;
use crate::objects::program::Executable;
use crate::state::Gl;
use crate::state::value::Values;

/// The barriers that concern only what a fragment shader reads.
const BY_REGION: u32 = ATOMIC_COUNTER_BARRIER_BIT
    | FRAMEBUFFER_BARRIER_BIT
    | SHADER_IMAGE_ACCESS_BARRIER_BIT
    | SHADER_STORAGE_BARRIER_BIT
    | TEXTURE_FETCH_BARRIER_BIT
    | UNIFORM_BARRIER_BIT;
const OTHER_BARRIERS: u32 = VERTEX_ATTRIB_ARRAY_BARRIER_BIT
    | ELEMENT_ARRAY_BARRIER_BIT
    | COMMAND_BARRIER_BIT
    | PIXEL_BUFFER_BARRIER_BIT
    | TEXTURE_UPDATE_BARRIER_BIT
    | BUFFER_UPDATE_BARRIER_BIT
    | TRANSFORM_FEEDBACK_BARRIER_BIT
    | CLIENT_MAPPED_BUFFER_BARRIER_BIT
    | QUERY_BUFFER_BARRIER_BIT;

/// The runtime orders all that shaders write before whatever follows, so there is nothing to do but check.
pub fn memory_barrier(barriers: u32, by_region: bool) -> Result {
    let known = if by_region { BY_REGION } else { BY_REGION | OTHER_BARRIERS };
    let unknown = if barriers == ALL_BARRIER_BITS { 0 } else { barriers & !known };
    ensure!(unknown == 0, INVALID_VALUE, "the bits {unknown:#x} are not barriers of this command");
    Ok(())
}

/// The limits that have a value for each axis.
pub fn axis_limit(name: u32, axis: u32) -> Option<Result<Values>> {
    let limits = match name {
        MAX_COMPUTE_WORK_GROUP_COUNT => [MAX_WORKGROUP_COUNT; 3],
        MAX_COMPUTE_WORK_GROUP_SIZE => MAX_WORKGROUP_SIZE,
        _ => return None,
    };
    Some(below(axis, limits.len(), "the axis").map(|axis| limits[axis].into()))
}

impl Gl {
    pub fn dispatch_compute(&mut self, workgroups: [u32; 3]) -> Result {
        let executable = self.compute_executable()?;
        let fits = workgroups.iter().all(|&count| count <= MAX_WORKGROUP_COUNT);
        ensure!(
            fits,
            INVALID_VALUE,
            "a dispatch has at most {MAX_WORKGROUP_COUNT} workgroups along each axis"
        );
        self.run_compute(&executable, workgroups)
    }

    pub fn dispatch_compute_indirect(&mut self, offset: isize) -> Result {
        ensure!(
            !self.gate.contains(Gate::COMPILING),
            INVALID_OPERATION,
            "a display list cannot hold an indirect dispatch"
        );
        let offset: usize = natural(offset, "the offset")?;
        ensure!(offset.is_multiple_of(4), INVALID_VALUE, "the offset is not a multiple of 4");
        let executable = self.compute_executable()?;
        let buffer =
            self.buffers.dispatch_indirect.as_ref().map(|buffer| buffer.lock().unmapped()).transpose()?;
        let bytes = offset..offset + size_of::<[u32; 3]>();
        let Some(buffer) = buffer.flatten().filter(|buffer| bytes.end <= buffer.len()) else {
            return Err(error!(INVALID_OPERATION, "no buffer is bound that has a dispatch at {offset}"));
        };
        let workgroups: [u32; 3] = self.queue.read_buffer(&buffer, bytes, bytemuck::pod_read_unaligned)?;
        // Counts past the limit are no error here, and their result is undefined.
        let fits = workgroups.iter().all(|&count| count <= MAX_WORKGROUP_COUNT);
        if fits { self.run_compute(&executable, workgroups) } else { Ok(()) }
    }

    fn run_compute(&mut self, executable: &Executable, workgroups: [u32; 3]) -> Result {
        if self.queries.discards() {
            return Ok(());
        }
        let (mut textures, mut blocks, mut storage) = Default::default();
        self.resolve_textures(executable, &mut textures)?;
        self.buffers.resolve(executable, &mut blocks, &mut storage)?;
        Ok(self.queue.dispatch(&Dispatch {
            program: &executable.program,
            uniforms: &executable.values().words,
            blocks: &blocks,
            textures: &textures,
            storage: &storage,
            workgroups,
        })?)
    }
}
