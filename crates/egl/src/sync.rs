//! Fences. Creating one runs the context's pending work, so every fence is born signalled.

use crate::attributes::Attributes;
use crate::display::{Display, new_handle};
use crate::names::*;
use crate::{Error, Handle, Result, require, thread};

fn require_context(display: &Display) -> Result {
    require(thread::binding().is_some_and(|binding| binding.display.handle() == display.handle()), BAD_MATCH)
}

/// `bad_type` is the error for an unknown kind, on which EGL 1.5 and the extension differ.
pub fn create(
    display: &Display,
    kind: i32,
    mut attributes: impl Attributes,
    bad_type: i32,
) -> Result<Handle> {
    require(kind == SYNC_FENCE, bad_type)?;
    require(attributes.next().is_none(), BAD_ATTRIBUTE)?;
    require_context(display)?;
    quadrille_gl::finish_current();
    let handle = new_handle();
    display.with(|objects| Ok(objects.fences.insert(handle)))?;
    Ok(handle)
}

pub fn destroy(display: &Display, fence: Handle) -> Result {
    display.with(|objects| require(objects.fences.remove(&fence), BAD_PARAMETER))
}

pub fn client_wait(display: &Display, fence: Handle) -> Result<i32> {
    display.with(|objects| require(objects.fences.contains(&fence), BAD_PARAMETER))?;
    Ok(CONDITION_SATISFIED)
}

pub fn server_wait(display: &Display, fence: Handle, flags: i32) -> Result {
    client_wait(display, fence)?;
    require_context(display)?;
    require(flags == 0, BAD_PARAMETER)
}

pub fn query(display: &Display, fence: Handle, name: i32) -> Result<i32> {
    client_wait(display, fence)?;
    match name {
        SYNC_TYPE => Ok(SYNC_FENCE),
        SYNC_STATUS => Ok(SIGNALED),
        SYNC_CONDITION => Ok(SYNC_PRIOR_COMMANDS_COMPLETE),
        _ => Err(Error(BAD_ATTRIBUTE)),
    }
}
