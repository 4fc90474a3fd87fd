//! All the state of one context, and how a call's failure is recorded in it.

mod capabilities;
pub(crate) mod debug;
pub(crate) mod format_query;
pub(crate) mod get;
pub(crate) mod limits;
pub(crate) mod raster;
mod strings;
pub(crate) mod value;

use std::ffi::CString;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use quadrille_runtime::{Device, Queue};
use quadrille_types::Rect;

use crate::compat::Compat;
use crate::context::ContextOptions;
use crate::dispatch::{Api, Gate};
use crate::error::Error;
use crate::names::gl::*;
use crate::objects::ShareGroup;
use crate::objects::buffer::BufferBindings;
use crate::objects::feedback::Feedbacks;
use crate::objects::framebuffer::Framebuffers;
use crate::objects::program::{InUse, Shading};
use crate::objects::query::Queries;
use crate::objects::surface::Surface;
use crate::objects::texture::TextureUnits;
use crate::objects::vertex::VertexInput;
use crate::pixels::PixelStore;
use crate::state::debug::Debug;
use crate::state::raster::Raster;
use crate::translate::draw::{Dirty, Translated};

pub struct Gl {
    pub api: Api,
    pub gate: Gate,
    pub queue: Queue,
    pub group: Arc<ShareGroup>,
    pub options: ContextOptions,
    pub renderer: CString,
    pub debug: Debug,
    pub raster: Raster,
    pub buffers: BufferBindings,
    pub vertex: VertexInput,
    pub units: TextureUnits,
    pub framebuffers: Framebuffers,
    pub shading: Shading,
    /// What draws run, once [`Gl::choose_shaders`] has composed it of the programs in `shading`.
    pub program: Option<InUse>,
    pub feedback: Feedbacks,
    pub queries: Queries,
    pub pack: PixelStore,
    pub unpack: PixelStore,
    pub compat: Box<Compat>,
    pub dirty: Dirty,
    pub translated: Translated,
    error: u32,
    /// What `glGetGraphicsResetStatus` says, once, when the context is lost.
    reset_status: u32,
    had_surface: bool,
}

impl Gl {
    pub fn new(device: &Device, options: ContextOptions, group: Arc<ShareGroup>) -> Self {
        Self {
            api: options.api,
            gate: options.api.into(),
            queue: Queue::new(device),
            group,
            options,
            renderer: CString::new(format!("Quadrille ({})", device.backend())).unwrap_or_default(),
            debug: Debug::new(options.debug),
            raster: Raster::new(options.api),
            buffers: BufferBindings::default(),
            vertex: VertexInput::new(options.api),
            units: TextureUnits::new(options.api),
            framebuffers: Framebuffers::new(options.api, options.es2),
            shading: Shading::default(),
            program: None,
            feedback: Feedbacks::default(),
            queries: Queries::default(),
            pack: PixelStore::default(),
            unpack: PixelStore::default(),
            compat: Box::default(),
            dirty: Dirty::ALL,
            translated: Translated::default(),
            error: NO_ERROR,
            reset_status: INNOCENT_CONTEXT_RESET,
            had_surface: false,
        }
    }

    /// The first surface that a context draws on gives the viewport and the scissor their size.
    pub fn set_surfaces(&mut self, draw: Option<&Surface>, read: Option<&Surface>) {
        if let Some(surface) = draw.filter(|_| !self.had_surface) {
            let [width, height] = surface.size();
            self.raster.viewports.set_all_areas(Rect::sized(width, height));
            self.raster.viewports.set_all_scissors(Rect::sized(width, height));
            self.had_surface = true;
        }
        self.framebuffers.set_surfaces(draw, read);
        self.translated = Translated::default();
        self.dirty = Dirty::ALL;
    }

    /// Only the first error is kept until it is read, but each makes a debug message.
    #[cold]
    pub fn record(&mut self, function: &str, error: &Error) {
        if self.error == NO_ERROR {
            self.error = error.code;
        }
        crate::log!("{function}: {error}");
        self.debug.report_error(function, error);
    }

    pub fn take_error(&mut self) -> u32 {
        std::mem::replace(&mut self.error, NO_ERROR)
    }

    pub fn is_lost(&self) -> bool {
        self.group.lost.load(Ordering::Relaxed)
    }

    /// Work was abandoned. A context that asked to hear of resets is lost; any other gets the one error that
    /// every call may raise, and goes on working.
    #[cold]
    pub fn reset(&mut self, function: &str, cause: &str) {
        let code = if self.options.lose_on_reset { CONTEXT_LOST } else { OUT_OF_MEMORY };
        if self.options.lose_on_reset {
            self.reset_status = GUILTY_CONTEXT_RESET;
            self.group.lost.store(true, Ordering::Relaxed);
        }
        self.dirty = Dirty::ALL;
        self.record(function, &error!(code, "the context was reset: {cause}"));
    }

    pub fn take_reset_status(&mut self) -> u32 {
        if self.is_lost() { std::mem::replace(&mut self.reset_status, NO_ERROR) } else { NO_ERROR }
    }
}

impl Drop for Gl {
    fn drop(&mut self) {
        self.release_programs();
    }
}
