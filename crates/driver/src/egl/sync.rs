//! Fences. Creating one flushes the context. That of a lost context is `None`, and signalled.

use std::time::{Duration, Instant};

use quadrille_runtime::Fence;

use super::binding;
use super::display::Display;
use super::error::{Error, Result, require};
use super::handle::Handle;
use super::names::*;
use crate::boundary::Attributes;

fn require_context(display: &Display) -> Result {
    require(binding::on(display).is_some(), BAD_MATCH, "no context of the display is current")
}

fn no_fence() -> Error {
    Error::new(BAD_PARAMETER, "the display has no such fence")
}

/// `bad_type` is the error for an unknown kind, on which EGL 1.5 and the extension differ.
pub fn create(display: &Display, kind: i32, mut list: impl Attributes, bad_type: i32) -> Result<Handle> {
    require(kind == SYNC_FENCE, bad_type, "the only kind of sync is a fence")?;
    require(list.next().is_none(), BAD_ATTRIBUTE, "a fence has no attributes")?;
    require_context(display)?;
    let (handle, fence) = (Handle::unique(), quadrille_gl::fence_current());
    display.with(|objects| Ok(objects.fences.insert(handle, fence)))?;
    Ok(handle)
}

pub fn destroy(display: &Display, fence: Handle) -> Result {
    display.remove(fence, |objects| &mut objects.fences, no_fence())
}

fn find(display: &Display, fence: Handle) -> Result<Option<Fence>> {
    display.with(|objects| objects.fences.get(&fence).copied().ok_or_else(no_fence))
}

pub fn client_wait(display: &Display, fence: Handle, timeout: u64) -> Result<i32> {
    let deadline = Instant::now().checked_add(Duration::from_nanos(timeout));
    let is_signalled = |fence: Fence| if timeout == 0 { fence.poll() } else { fence.wait(deadline) };
    Ok(if find(display, fence)?.is_none_or(is_signalled) { CONDITION_SATISFIED } else { TIMEOUT_EXPIRED })
}

/// The scheduler already orders all flushed work that shares a resource.
pub fn server_wait(display: &Display, fence: Handle, flags: i32) -> Result {
    find(display, fence)?;
    require_context(display)?;
    require(flags == 0, BAD_PARAMETER, "the wait has no flags")
}

pub fn query(display: &Display, fence: Handle, name: i32) -> Result<i32> {
    let fence = find(display, fence)?;
    match name {
        SYNC_TYPE => Ok(SYNC_FENCE),
        SYNC_STATUS => Ok(if fence.is_none_or(|fence| fence.poll()) { SIGNALED } else { UNSIGNALED }),
        SYNC_CONDITION => Ok(SYNC_PRIOR_COMMANDS_COMPLETE),
        _ => Err(Error::unknown_attribute(name)),
    }
}
