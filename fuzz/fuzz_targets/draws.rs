//! Vertex layouts, buffers and draws, against a scalar reference and against each other.
#![no_main]

#[path = "../../tests/suite/draws/mod.rs"]
mod draws;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    quadrille_fuzz::place_guards(bytes);
    draws::run(bytes);
});
