//! Stands in for `window_system` on targets that have neither X11 nor Wayland: no server can be reached.

use std::ffi::c_void;
use std::sync::Arc;

use quadrille_wsi::Window;

use super::error::{Error, Result};
use super::names::NOT_INITIALIZED;
use super::platform::{NativeKind, Platform};

pub fn has_default_server() -> bool {
    false
}

pub fn detect_platform(_native: *const c_void) -> Option<i32> {
    None
}

#[derive(Clone)]
pub enum WindowSystem {}

impl WindowSystem {
    pub fn connect(_platform: Platform) -> Result<Self> {
        Err(Error::new(NOT_INITIALIZED, "this system has no X11 or Wayland"))
    }

    pub fn is_open(&self) -> bool {
        match *self {}
    }

    pub fn close(&self) {
        match *self {}
    }

    pub fn visual(&self, _with_alpha: bool) -> Option<u32> {
        match *self {}
    }

    /// # Safety
    /// Nothing is required here.
    pub unsafe fn open(&self, _: NativeKind, _native: usize, _with_alpha: bool) -> Result<Arc<dyn Window>> {
        match *self {}
    }
}
