//! The pixel transfer that uploads, copies and reads apply.

use super::Pixels;
use crate::state::Gl;

impl Gl {
    /// Whether the transfer changes pixels of a client format.
    pub fn transfers(&self, _format: u32) -> bool {
        false
    }

    pub fn transfer(&self, pixels: Pixels) -> Pixels {
        pixels
    }
}
