//! Fences. Making one flushes. A `GLsync` is a name.

use std::time::{Duration, Instant};

use quadrille_runtime::Fence;

use crate::context::call;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::lock;
use crate::state::Gl;
use crate::state::value::Values;

/// Flushes the calling thread's context, and gives a fence for its work; `None` if it has none, or a lost one.
pub fn fence_current() -> Option<Fence> {
    let mut fence = None;
    call("making a fence", |gl| {
        gl.draw_pending_vertices();
        fence = Some(gl.queue.fence());
        gl.present_front();
        Ok(())
    });
    fence
}

impl Gl {
    pub fn create_fence(&mut self, condition: u32, flags: u32) -> Result<usize> {
        ensure!(condition == SYNC_GPU_COMMANDS_COMPLETE, INVALID_ENUM, "{condition:#06x} is not a condition");
        ensure!(flags == 0, INVALID_VALUE, "a fence has no flags");
        let fence = self.queue.fence();
        Ok(lock(&self.group.fences).create(|_| fence) as usize)
    }

    pub fn is_fence(&self, fence: usize) -> bool {
        u32::try_from(fence).is_ok_and(|name| lock(&self.group.fences).exists(name))
    }

    fn fence(&self, fence: usize) -> Result<Fence> {
        let found = u32::try_from(fence).ok().and_then(|name| lock(&self.group.fences).get(name).copied());
        found.ok_or_else(|| error!(INVALID_VALUE, "{fence:#x} is not a fence"))
    }

    pub fn delete_fence(&mut self, fence: usize) -> Result {
        if fence != 0 {
            self.fence(fence)?;
            lock(&self.group.fences).remove(fence as u32);
        }
        Ok(())
    }

    pub fn client_wait(&self, fence: usize, flags: u32, timeout: u64) -> Result<u32> {
        ensure!(flags & !SYNC_FLUSH_COMMANDS_BIT == 0, INVALID_VALUE, "the flags {flags:#x} are unknown");
        let fence = self.fence(fence)?;
        Ok(if fence.poll() {
            ALREADY_SIGNALED
        } else if timeout > 0 && fence.wait(Instant::now().checked_add(Duration::from_nanos(timeout))) {
            CONDITION_SATISFIED
        } else {
            TIMEOUT_EXPIRED
        })
    }

    /// The scheduler already orders all flushed work that shares a resource.
    pub fn server_wait(&self, fence: usize, flags: u32, timeout: u64) -> Result {
        ensure!(flags == 0 && timeout == u64::MAX, INVALID_VALUE, "the wait has no flags and no timeout");
        self.fence(fence).map(drop)
    }

    pub fn fence_parameter(&self, fence: usize, name: u32) -> Result<Values> {
        let fence = self.fence(fence)?;
        match name {
            OBJECT_TYPE => Ok(SYNC_FENCE.into()),
            SYNC_STATUS => Ok(if fence.poll() { SIGNALED } else { UNSIGNALED }.into()),
            SYNC_CONDITION => Ok(SYNC_GPU_COMMANDS_COMPLETE.into()),
            SYNC_FLAGS => Ok(0.into()),
            _ => unknown(name, "a fence parameter"),
        }
    }
}
