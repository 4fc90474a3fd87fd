//! Rendering contexts, and the attributes that they are asked for with.

use quadrille_gl::{Api, ContextOptions};
use quadrille_runtime::Device;

use super::config::Config;
use super::error::{Error, Result, boolean, one_of};
use super::handle::{Exclusive, Handle};
use super::names::*;
use crate::boundary::Attributes;
use crate::request::{Flags, Profile, Request, sharing_conflict};

pub struct Context {
    pub handle: Handle,
    /// A context without a configuration draws on any surface.
    pub config: Option<Config>,
    pub gl: quadrille_gl::Context,
    pub exclusive: Exclusive,
    options: ContextOptions,
}

/// `api` is the one that `eglBindAPI` chose.
pub fn parse(api: i32, attributes: impl Attributes) -> Result<ContextOptions> {
    let desktop = api == OPENGL_API;
    let mut request = Request::new(if desktop { Profile::Core } else { Profile::Es });
    let mut profile_mask = CONTEXT_OPENGL_CORE_PROFILE_BIT as isize;
    for (name, value) in attributes {
        match name {
            CONTEXT_MAJOR_VERSION => request.version.0 = value,
            CONTEXT_MINOR_VERSION => request.version.1 = value,
            CONTEXT_OPENGL_PROFILE_MASK if desktop => profile_mask = value,
            CONTEXT_OPENGL_DEBUG => request.flags.set(Flags::DEBUG, boolean(value)?),
            CONTEXT_OPENGL_FORWARD_COMPATIBLE if desktop => {
                request.flags.set(Flags::FORWARD_COMPATIBLE, boolean(value)?);
            }
            CONTEXT_OPENGL_ROBUST_ACCESS | CONTEXT_OPENGL_ROBUST_ACCESS_EXT => {
                request.flags.set(Flags::ROBUST_ACCESS, boolean(value)?);
            }
            CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY | CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT => {
                let strategy = one_of(value, &[NO_RESET_NOTIFICATION, LOSE_CONTEXT_ON_RESET])?;
                request.lose_on_reset = strategy == LOSE_CONTEXT_ON_RESET;
            }
            CONTEXT_OPENGL_NO_ERROR_KHR => request.no_error = boolean(value)?,
            CONTEXT_FLAGS_KHR => {
                let flags = i32::try_from(value).ok().and_then(Flags::from_bits);
                let flags = flags.filter(|flags| desktop || !flags.contains(Flags::FORWARD_COMPATIBLE));
                request.flags |= flags.ok_or_else(|| Error::new(BAD_ATTRIBUTE, "a flag is unknown"))?;
            }
            _ => return Err(Error::unknown_attribute(name)),
        }
    }
    if desktop && request.version >= (3, 2) {
        request.profile = match i32::try_from(profile_mask) {
            Ok(CONTEXT_OPENGL_CORE_PROFILE_BIT) => Profile::Core,
            Ok(CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT) => Profile::Compatibility,
            _ => return Err(Error::new(BAD_MATCH, "the mask must name exactly one profile")),
        };
    }
    let options = request.options().map_err(|refusal| Error::new(BAD_MATCH, request.explain(refusal)))?;
    // `EGL_KHR_create_context` answers a request for 3.1 with that version, or with a later core profile.
    let needs_core = desktop && request.version == (3, 1);
    Ok(ContextOptions { api: if needs_core { Api::Core } else { options.api }, ..options })
}

impl Context {
    pub fn new(
        device: &Device,
        config: Option<Config>,
        options: ContextOptions,
        share: Option<&Self>,
    ) -> Result<Self> {
        if let Some(reason) = share.and_then(|share| sharing_conflict(options, share.options)) {
            return Err(Error::new(BAD_MATCH, reason));
        }
        let gl = quadrille_gl::Context::new(device, options, share.map(|share| &share.gl));
        Ok(Self { handle: Handle::unique(), config, gl, exclusive: Exclusive::default(), options })
    }

    /// `EGL_RENDER_BUFFER` belongs to the thread's binding.
    pub fn query(&self, name: i32) -> Result<i32> {
        match name {
            CONFIG_ID => Ok(self.config.map_or(0, Config::id)),
            CONTEXT_CLIENT_TYPE => Ok(if self.options.api.is_es() { OPENGL_ES_API } else { OPENGL_API }),
            CONTEXT_CLIENT_VERSION if self.options.es2 => Ok(2),
            CONTEXT_CLIENT_VERSION => Ok(self.options.api.version().0.into()),
            _ => Err(Error::unknown_attribute(name)),
        }
    }
}
