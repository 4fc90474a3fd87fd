//! Internal to Quadrille: the GLSL front end.
//!
//! [`compile`] turns the text of one shader into a typed tree ([`hir`]), or into [`Diagnostics`].
//! [`link`] joins a vertex and a fragment shader into a [`Program`], which says where every global is
//! bound and lists what the program takes in and gives out.
//!
//! No input makes either panic, overflow the caller's stack, or take more than linear time and memory:
//! see [`Limits`].

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod hir;
mod options;
pub mod program;
mod span;

pub use options::{Dialect, Extension, Extensions, Limits, LinkOptions, Options, Stage, Stages, Version};
pub use program::Program;
pub use span::Span;
