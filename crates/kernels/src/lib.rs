//! Internal to Quadrille: a linked program and pipeline state go in, kernels in the lane IR come out.
//!
//! [`stages`] writes each kernel around the shader that it runs, which [`lower`] turns into IR. [`math`],
//! [`sampler`] and [`texel`] are libraries in that IR, so each exists once for all back ends.

mod affine;
pub mod lower;
pub mod math;
mod region;
pub mod sampler;
pub mod stages;
pub mod texel;
pub mod transfer;
mod workgroup;
