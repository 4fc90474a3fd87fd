//! Internal to Quadrille: the GLSL front end.
//!
//! [`compile`] turns the text of one shader into a typed tree ([`hir`]), or into [`Diagnostics`].
//! [`link()`] joins shaders into a [`Program`]. The tree and the program are those of `quadrille_shader`,
//! whose items this crate passes on.
//!
//! No input makes either panic, overflow the caller's stack, or take more than linear time and memory:
//! see [`Limits`].

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod builtins;
mod check;
mod diagnostic;
mod extension;
mod feature;
mod fold;
mod language;
mod link;
mod options;
mod preprocess;
mod shader;
mod source;
mod stack;
mod subroutine;
mod syntax;
mod usage;

pub use diagnostic::{Diagnostic, Diagnostics, Label, Position, Severity};
pub use extension::{Extension, Extensions};
pub use link::link;
pub use options::{Dialect, Limits, Options};
pub use preprocess::Resolver;
pub use quadrille_shader::{
    Effects, LinkOptions, OutputLocation, PerStage, Program, Span, Stage, Stages, Version, hir, program,
    resources,
};
pub use shader::{Expansion, Input, Shader, compile, compile_after};
pub use source::decode_source;
