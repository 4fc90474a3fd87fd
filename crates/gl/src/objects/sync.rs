//! Fences. Making one runs the pending work, so every fence is born signalled. A `GLsync` is a name.

use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::lock;
use crate::state::Gl;
use crate::state::value::Values;

impl Gl {
    pub fn create_fence(&mut self, condition: u32, flags: u32) -> Result<usize> {
        ensure!(condition == SYNC_GPU_COMMANDS_COMPLETE, INVALID_ENUM, "{condition:#06x} is not a condition");
        ensure!(flags == 0, INVALID_VALUE, "a fence has no flags");
        self.queue.finish();
        Ok(lock(&self.group.fences).create(|_| ()) as usize)
    }

    pub fn is_fence(&self, fence: usize) -> bool {
        u32::try_from(fence).is_ok_and(|name| lock(&self.group.fences).exists(name))
    }

    fn check_fence(&self, fence: usize) -> Result {
        ensure!(self.is_fence(fence), INVALID_VALUE, "{fence:#x} is not a fence");
        Ok(())
    }

    pub fn delete_fence(&mut self, fence: usize) -> Result {
        if fence != 0 {
            self.check_fence(fence)?;
            lock(&self.group.fences).remove(fence as u32);
        }
        Ok(())
    }

    pub fn client_wait(&self, fence: usize, flags: u32) -> Result<u32> {
        ensure!(flags & !SYNC_FLUSH_COMMANDS_BIT == 0, INVALID_VALUE, "the flags {flags:#x} are unknown");
        self.check_fence(fence).and(Ok(ALREADY_SIGNALED))
    }

    pub fn server_wait(&self, fence: usize, flags: u32, timeout: u64) -> Result {
        ensure!(flags == 0 && timeout == u64::MAX, INVALID_VALUE, "the wait has no flags and no timeout");
        self.check_fence(fence)
    }

    pub fn fence_parameter(&self, fence: usize, name: u32) -> Result<Values> {
        self.check_fence(fence)?;
        match name {
            OBJECT_TYPE => Ok(SYNC_FENCE.into()),
            SYNC_STATUS => Ok(SIGNALED.into()),
            SYNC_CONDITION => Ok(SYNC_GPU_COMMANDS_COMPLETE.into()),
            SYNC_FLAGS => Ok(0.into()),
            _ => unknown(name, "a fence parameter"),
        }
    }
}
