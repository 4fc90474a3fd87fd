//! Compute shaders, and barriers.

use crate::translate::compute::memory_barrier;

entry_points! {
    gl;

    glDispatchCompute(x, y, z) => gl.dispatch_compute([x, y, z]);
    #[unlisted] glDispatchComputeIndirect(offset) => gl.dispatch_compute_indirect(offset);
    #[unlisted] glMemoryBarrier(barriers) => memory_barrier(barriers, false);
    #[unlisted] glMemoryBarrierByRegion(barriers) => memory_barrier(barriers, true);
    // A draw that samples its own target already sees all that earlier draws wrote.
    #[unlisted] glTextureBarrier() => Ok(());
}
