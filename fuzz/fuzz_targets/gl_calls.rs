//! Sequences of OpenGL ES calls, none of which may meet an internal error or change state when it fails.
#![no_main]

#[path = "../../crates/gl/tests/gl/calls/mod.rs"]
mod calls;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../crates/gl/tests/gl/harness.rs"]
mod harness;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    quadrille_fuzz::place_guards(bytes);
    calls::run(bytes);
});
