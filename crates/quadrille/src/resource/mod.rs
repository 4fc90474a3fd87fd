//! What holds data: buffers, textures and frames, their parts, and the layout of their pixels.

pub(crate) mod buffer;
pub(crate) mod frame;
pub(crate) mod pixels;
pub(crate) mod region;
pub(crate) mod texture;
