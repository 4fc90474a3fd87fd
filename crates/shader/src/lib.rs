//! Internal to Quadrille: what any front end makes of a shader, and what the rest of the renderer reads.
//!
//! A front end gives a typed tree ([`hir::Module`]) for each stage. [`link()`] joins the stages into a
//! [`Program`], which says where every global is bound, lists what the program takes in and gives out, and
//! sums up each stage's [`Effects`]. Any stage may be absent, and each can be linked alone.
//!
//! Nothing here knows the syntax of any language.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod diagnostic;
mod effects;
pub mod hir;
mod link;
pub mod program;
pub mod resources;
mod span;
mod stage;
mod version;

pub use diagnostic::Diagnostic;
pub use effects::Effects;
pub use link::{LinkLimits, LinkOptions, OutputLocation, link};
pub use program::Program;
pub use span::Span;
pub use stage::{PerStage, Stage, Stages};
pub use version::Version;
