//! Vertex layouts, buffers and draws made from arbitrary bytes, for a seeded test and for the fuzzer.

mod canvas;
mod choices;
pub mod decode;
mod engine;
mod exact;
mod state;
mod vertices;
mod wild;

use choices::Choices;

/// Makes the draws that `bytes` choose, and checks them. Returns a measure of how much was drawn.
pub fn run(bytes: &[u8]) -> u64 {
    let choices = &mut Choices::new(bytes);
    if choices.one_in(3) { wild::check(choices) } else { exact::check(choices) }
}
