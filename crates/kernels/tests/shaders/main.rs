//! Shaders run from source text, on the interpreter and on every back end that the CPU has.

mod accuracy;
mod builtins;
mod desktop;
mod doubles;
mod flow;
mod generated;
mod generator;
mod harness;
mod language;
mod limits;
mod memoised;
mod patterns;
mod peer;
mod quality;
mod resources;
mod snippet;
mod textures;
