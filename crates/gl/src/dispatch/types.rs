//! The types that signatures name, besides Rust's numbers.

pub use std::ffi::{c_char, c_void};

pub use crate::client::DebugFunction;

/// `GLfixed`: 16 bits on each side of the binary point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Fixed(pub i32);

impl From<Fixed> for f32 {
    fn from(fixed: Fixed) -> f32 {
        fixed.0 as f32 / 65536.0
    }
}
