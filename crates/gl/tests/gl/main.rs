//! Drives the state machine through its C entry points, as a program would.
#![expect(clippy::undocumented_unsafe_blocks, reason = "each block is GL calls on pointers to locals")]

mod attribute_bindings;
mod buffers;
mod calls;
mod compat;
mod compute;
mod debug;
mod dispatch;
mod draws;
mod fragments;
mod framebuffers;
mod harness;
mod locations;
mod primitives;
mod programs;
mod queries;
mod robustness;
mod sharing;
mod textures;
mod uniforms;
mod vertex_input;
