//! The pipeline, from vertices to pixels, through the runtime and on every back end that the CPU runs.

mod coverage;
mod fragments;
mod geometry_shaders;
mod interpolation;
mod operations;
mod order;
mod pending;
mod primitives;
pub mod rig;
mod same_bits;
mod stopping;
mod vertex_input;
