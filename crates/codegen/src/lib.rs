//! Internal to Quadrille: shaders and state to machine code.

pub mod backend;
pub mod sampler;
pub mod texel;
