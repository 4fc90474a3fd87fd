//! Stands in for `x11` on targets that have no X: no server can be reached, so no window exists.

use std::sync::Arc;

use crate::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Server;

impl Server {
    pub const DEFAULT: Self = Self;

    /// # Safety
    /// Nothing is required here.
    pub unsafe fn new(_native: *mut (), _xcb: bool) -> Self {
        Self
    }

    pub fn is_xcb(self) -> bool {
        false
    }
}

pub fn is_configured() -> bool {
    false
}

pub enum WindowSystem {}

impl WindowSystem {
    pub fn connect(_server: Server, _screen: Option<usize>) -> Option<Self> {
        None
    }

    pub fn visual(&self) -> u32 {
        match *self {}
    }
}

pub enum Window {}

impl Window {
    pub fn new(system: Arc<WindowSystem>, _id: u32) -> Result<Self> {
        match *system {}
    }

    pub fn id(&self) -> u32 {
        match *self {}
    }

    pub fn size(&self) -> Result<[u32; 2]> {
        match *self {}
    }

    pub fn show(&self, _buffers: &quadrille_gl::Surface) -> Result {
        match *self {}
    }
}
