//! Internal to Quadrille: a linked program and pipeline state go in, machine code comes out.
//!
//! [`pipeline`] writes each kernel in the lane IR, around the [`shader`] that it runs. [`math`],
//! [`sampler`] and [`texel`] are libraries in that IR, so each exists once for all of [`backend`].

pub mod backend;
pub mod math;
pub mod pipeline;
pub mod sampler;
pub mod shader;
pub mod texel;
