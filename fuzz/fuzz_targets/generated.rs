//! Well-typed programs, on which the unoptimised interpreter and every back end must agree bit for bit.
#![no_main]

use quadrille_fuzz::generator::{Dialect, generate, integer_uniforms};
use quadrille_fuzz::harness::Job;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choices = bytes.iter().copied();
    let source = generate(&mut || choices.next().unwrap_or(0), Dialect::Wild);
    let mut job = Job::fragment(&source).unwrap_or_else(|errors| panic!("{errors}"));
    let floats: Vec<u32> =
        bytes.as_rchunks().1.iter().take(32).map(|&word| u32::from_le_bytes(word)).collect();
    job.set("ui", &integer_uniforms());
    job.set("uf", &floats);
    quadrille_fuzz::run(job, bytes);
});
