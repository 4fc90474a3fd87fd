//! Buffers and images, and the memory that holds them.

pub(crate) mod buffer;
pub(crate) mod grow;
pub(crate) mod image;
pub(crate) mod memory;
