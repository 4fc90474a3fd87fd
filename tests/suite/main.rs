//! Tests that drive Quadrille from outside, in one binary so that it is linked once.

mod arbitrary;
mod draws;
mod fetch;
mod pipeline;
