//! Rendering contexts. A handle is valid on every display, so all are in one table.

use std::sync::{Arc, Weak};

use quadrille_gl::ContextOptions;

use super::config::Config;
use super::error::{Code, Error, Result, require};
use super::names::*;
use crate::boundary::Attributes;
use crate::device;
use crate::request::{Flags, Profile, Refusal, Request, sharing_conflict};
use crate::table::Table;

static CONTEXTS: Table<Vec<Entry>> = Table::new(Vec::new());

/// A context that is destroyed while it is current keeps its handle until it is released.
struct Entry {
    context: Weak<Context>,
    owner: Option<Arc<Context>>,
}

/// A `GLXContext`: the context's address, since libglvnd needs one that only we can have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct ContextHandle(pub usize);

pub struct Context {
    pub gl: quadrille_gl::Context,
    /// `GLX_EXT_no_config_context` lets it have none.
    pub config: Option<Config>,
    screen: usize,
    options: ContextOptions,
    /// The address of the Xlib display that it was made on, with which it is freed.
    display: usize,
}

/// What `glXCreateContextAttribsARB` was asked for.
pub struct Settings {
    request: Request,
    pub screen: Option<usize>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { request: Request::new(Profile::Compatibility), screen: None }
    }
}

pub fn check_render_type(render_type: i32) -> Result {
    require(render_type != COLOR_INDEX_TYPE, Code::Match, "no config has colour indices")?;
    require(render_type == RGBA_TYPE, Code::Value, "the render type is unknown")
}

impl Settings {
    pub fn parse(attributes: impl Attributes) -> Result<Self> {
        let (mut request, mut screen) = (Request::new(Profile::Core), None);
        for (name, value) in attributes {
            match (name, value as i32) {
                (CONTEXT_MAJOR_VERSION_ARB, _) => request.version.0 = value,
                (CONTEXT_MINOR_VERSION_ARB, _) => request.version.1 = value,
                (CONTEXT_FLAGS_ARB, flags) => {
                    request.flags =
                        Flags::from_bits(flags).ok_or(Code::Value.because("a flag is unknown"))?;
                }
                (CONTEXT_PROFILE_MASK_ARB, CONTEXT_CORE_PROFILE_BIT_ARB) => request.profile = Profile::Core,
                (CONTEXT_PROFILE_MASK_ARB, CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB) => {
                    request.profile = Profile::Compatibility;
                }
                (CONTEXT_PROFILE_MASK_ARB, CONTEXT_ES_PROFILE_BIT_EXT) => request.profile = Profile::Es,
                (CONTEXT_PROFILE_MASK_ARB, _) => {
                    return Err(Code::GlxProfile.because("the mask must name exactly one profile"));
                }
                (CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, strategy) => {
                    request.lose_on_reset = strategy == LOSE_CONTEXT_ON_RESET_ARB;
                    let known = request.lose_on_reset || strategy == NO_RESET_NOTIFICATION_ARB;
                    require(known, Code::Value, "the reset strategy is unknown")?;
                }
                (CONTEXT_OPENGL_NO_ERROR_ARB, _) => request.no_error = value != 0,
                (RENDER_TYPE, render_type) => check_render_type(render_type)?,
                (SCREEN, _) => screen = Some(value as usize),
                _ => return Err(Error::unknown_attribute(name)),
            }
        }
        Ok(Self { request, screen })
    }
}

impl Context {
    pub fn create(
        display: usize,
        config: Option<Config>,
        share: ContextHandle,
        Settings { request, screen }: Settings,
    ) -> Result<ContextHandle> {
        let screen = config.map(|config| config.screen).or(screen);
        let screen = screen.ok_or(Code::GlxFbConfig.because("a context needs a config or a screen"))?;
        let options = request.options().map_err(|refusal| {
            let code = match (refusal, request.profile) {
                (Refusal::Undefined, Profile::Es) => Code::GlxProfile,
                (Refusal::Undefined | Refusal::Contradictory, _) => Code::Match,
                (Refusal::TooNew, _) => Code::GlxFbConfig,
            };
            code.because(request.explain(refusal))
        })?;
        let share = (share.0 != 0).then(|| Self::find(share)).transpose()?;
        if let Some(reason) = share.as_ref().and_then(|share| sharing_conflict(options, share.options)) {
            return Err(Code::Match.because(reason));
        }
        let device = device::shared().ok_or(Code::Alloc.because("a setting is wrong"))?;
        let gl = quadrille_gl::Context::new(&device, options, share.as_ref().map(|share| &share.gl));
        let context = Arc::new(Self { gl, config, screen, options, display });
        let handle = context.handle();
        CONTEXTS.with(|entries| {
            entries.retain(|entry| entry.context.strong_count() > 0);
            entries.push(Entry { context: Arc::downgrade(&context), owner: Some(context) });
        });
        Ok(handle)
    }

    pub fn find(handle: ContextHandle) -> Result<Arc<Self>> {
        let is_it = |entry: &&Entry| entry.context.as_ptr().addr() == handle.0;
        let found = CONTEXTS.with(|entries| entries.iter().find(is_it)?.context.upgrade());
        found.ok_or(Code::GlxContext.because("there is no such context"))
    }

    pub fn destroy(handle: ContextHandle) -> Result {
        Self::find(handle).map(|_| Self::destroy_where(|context| context.handle() == handle))
    }

    pub fn destroy_all_of(display: usize) {
        Self::destroy_where(|context| context.display == display);
    }

    fn destroy_where(condition: impl Fn(&Self) -> bool) {
        let disown = |entry: &mut Entry| entry.owner.take_if(|context| condition(context));
        let _destroyed: Vec<_> = CONTEXTS.with(|entries| entries.iter_mut().filter_map(disown).collect());
    }

    pub fn handle(&self) -> ContextHandle {
        ContextHandle(std::ptr::from_ref(self).addr())
    }

    /// `None` if there is no such attribute.
    pub fn attribute(&self, name: i32) -> Option<i32> {
        match name {
            FBCONFIG_ID => Some(self.config.map_or(0, |config| config.id())),
            VISUAL_ID_EXT => Some(self.config.map_or(0, |config| config.visual.id.cast_signed())),
            RENDER_TYPE => Some(RGBA_TYPE),
            SCREEN => Some(self.screen as i32),
            _ => None,
        }
    }
}
