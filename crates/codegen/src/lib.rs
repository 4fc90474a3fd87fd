//! Internal to Quadrille: shaders and state to machine code.

pub mod backend;
pub mod math;
pub mod sampler;
pub mod shader;
pub mod texel;
