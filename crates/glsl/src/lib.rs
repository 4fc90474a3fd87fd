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

mod builtins;
mod check;
mod diagnostic;
mod fold;
pub mod hir;
mod language;
mod link;
mod options;
mod preprocess;
pub mod program;
pub mod resources;
mod shader;
mod source;
mod span;
mod stack;
mod syntax;

pub use diagnostic::{Diagnostic, Diagnostics, Label, Position, Severity};
pub use link::link;
pub use options::{Dialect, Extension, Extensions, Limits, LinkOptions, Options, Stage, Stages, Version};
pub use program::Program;
pub use shader::{Shader, compile, compile_after};
pub use source::decode_source;
pub use span::Span;
