//! Any bytes, through decoding, the preprocessor, the parser and the checker, and on to machine code.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    quadrille_fuzz::compile_and_run(&quadrille_glsl::decode_source(bytes));
});
