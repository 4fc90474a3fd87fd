//! Internal to Quadrille: shaders and state to machine code.

pub mod backend;
