//! Well-typed programs, on which the unoptimised interpreter and every back end must agree bit for bit.
#![no_main]

use quadrille_fuzz::generator::{Dialect, generate, integer_uniforms};
use quadrille_fuzz::harness::Job;
use quadrille_fuzz::patterns;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choices = bytes.iter().copied();
    let mut choose = || choices.next().unwrap_or(0);
    let kind = choose() % 4;
    let (is_pattern, dialect) = (kind == 3, if kind == 2 { Dialect::Desktop } else { Dialect::Wild });
    let source = if is_pattern { patterns::generate(&mut choose) } else { generate(&mut choose, dialect) };
    let mut job = Job::fragment(&source).unwrap_or_else(|errors| panic!("{errors}"));
    if is_pattern {
        (job.inputs, job.live) = (patterns::positions(256), vec![true; 256]);
        job.set("rounds", &[3]);
    }
    let floats: Vec<u32> =
        bytes.as_rchunks().1.iter().take(32).map(|&word| u32::from_le_bytes(word)).collect();
    job.set("ui", &integer_uniforms());
    job.set("uf", &floats);
    quadrille_fuzz::run(job, bytes);
});
