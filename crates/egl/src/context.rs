//! Rendering contexts: their attributes, creation and queries.

use std::sync::Arc;

use quadrille_gl::ContextOptions;

use crate::attributes::{Attributes, boolean, one_of};
use crate::config::Config;
use crate::display::{Display, new_handle};
use crate::names::*;
use crate::thread::{self, Exclusive};
use crate::{Error, Handle, Result, require};

pub struct Context {
    pub handle: Handle,
    /// A context without a configuration draws on any surface.
    pub config: Option<Config>,
    pub gl: quadrille_gl::Context,
    pub exclusive: Exclusive,
    options: ContextOptions,
}

/// Every context is OpenGL ES 3.0, which includes 2.0.
fn parse(attributes: impl Attributes) -> Result<ContextOptions> {
    let mut version = (1, 0);
    let mut options = ContextOptions::default();
    for (name, value) in attributes {
        match name {
            CONTEXT_MAJOR_VERSION => version.0 = value,
            CONTEXT_MINOR_VERSION => version.1 = value,
            CONTEXT_OPENGL_DEBUG => options.debug = boolean(value)?,
            CONTEXT_OPENGL_ROBUST_ACCESS | CONTEXT_OPENGL_ROBUST_ACCESS_EXT => {
                options.robust_access = boolean(value)?;
            }
            CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY | CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT => {
                let strategy = one_of(value, &[NO_RESET_NOTIFICATION, LOSE_CONTEXT_ON_RESET])?;
                options.lose_on_reset = strategy == LOSE_CONTEXT_ON_RESET;
            }
            CONTEXT_FLAGS_KHR => {
                let (debug, robust) = (CONTEXT_OPENGL_DEBUG_BIT_KHR, CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR);
                let flags = one_of(value, &[0, debug, robust, debug | robust])?;
                options.debug |= flags & debug != 0;
                options.robust_access |= flags & robust != 0;
            }
            _ => return Err(Error(BAD_ATTRIBUTE)),
        }
    }
    require(matches!(version, (2 | 3, 0)), BAD_MATCH)?;
    Ok(ContextOptions { es2: version.0 == 2, ..options })
}

pub fn create(display: &Display, config: Handle, share: Handle, list: impl Attributes) -> Result<Handle> {
    let config = (config != Handle::NONE).then(|| Config::from_handle(config)).transpose()?;
    let share = (share != Handle::NONE).then(|| display.context(share)).transpose()?;
    let options = parse(list)?;
    let same_strategy = |share: &Arc<Context>| share.options.lose_on_reset == options.lose_on_reset;
    require(share.as_ref().is_none_or(same_strategy), BAD_MATCH)?;
    display.with(|objects| {
        let gl = quadrille_gl::Context::new(&objects.device, options, share.as_ref().map(|share| &share.gl));
        let handle = new_handle();
        let context = Context { handle, config, gl, exclusive: Exclusive::default(), options };
        objects.contexts.insert(handle, Arc::new(context));
        Ok(handle)
    })
}

pub fn destroy(display: &Display, handle: Handle) -> Result {
    display.with(|objects| objects.contexts.remove(&handle).ok_or(Error(BAD_CONTEXT))).map(drop)
}

pub fn query(display: &Display, handle: Handle, name: i32) -> Result<i32> {
    let context = display.context(handle)?;
    match name {
        CONFIG_ID => Ok(context.config.map_or(0, Config::id)),
        CONTEXT_CLIENT_TYPE => Ok(OPENGL_ES_API),
        CONTEXT_CLIENT_VERSION => Ok(if context.options.es2 { 2 } else { 3 }),
        RENDER_BUFFER => {
            let binding = thread::binding().filter(|binding| binding.context.handle == handle);
            Ok(if binding.is_some_and(|binding| binding.surfaces.is_some()) { BACK_BUFFER } else { NONE })
        }
        _ => Err(Error(BAD_ATTRIBUTE)),
    }
}
