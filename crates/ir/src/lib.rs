//! The lane IR, internal to Quadrille: a typed SSA form with structured control flow.
//!
//! A value is uniform (one scalar) or varying (one a lane), and four adjacent lanes are a 2x2 quad.
//! A function knows how many lanes it has, but not how wide a register is. Control flow is always
//! uniform; divergence is written with masks. Every operation has one result for every input.
//!
//! A [`Builder`] writes a [`Function`], [`optimise`] shortens it without changing a bit of what it
//! stores (but for which NaN a NaN is), and the interpreter defines what every back end must compute.
#![forbid(unsafe_code)]

mod build;
mod eval;
mod inst;
mod interpret;
mod operands;
mod optimise;
mod print;
mod range;
mod uniformity;
mod verify;

pub use build::{Atomic, Bool, Builder, F32, F64, Float, Handle, I32, IntoHandle, Ptr, Var, Word};
pub use inst::*;
pub use interpret::{OutOfBounds, interpret_within};
pub use optimise::{Passes, optimise, optimise_with};
pub use range::greatest;
pub use verify::Invalid;
