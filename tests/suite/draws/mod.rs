//! Vertex layouts, buffers, draws and dispatches made from arbitrary bytes, for a seeded test and for the fuzzer.

mod canvas;
mod choices;
pub mod decode;
mod engine;
mod exact;
mod state;
mod storage;
mod vertices;
mod wild;

use choices::Choices;

/// Makes the draws that `bytes` choose, and checks them. Returns a measure of how much was drawn.
pub fn run(bytes: &[u8]) -> u64 {
    let choices = &mut Choices::new(bytes);
    match choices.below(8) {
        0..4 => exact::check(choices),
        4..6 => wild::check(choices),
        _ => storage::check(choices),
    }
}
