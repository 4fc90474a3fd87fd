//! Generated programs: the unoptimised interpreter and every other engine agree bit for bit.

use crate::generator::{Dialect, generate, integer_uniforms, seeded};
use crate::harness::Job;
use crate::resources::bind_arbitrary;
use crate::snippet::bits;

/// For a longer run, or to repeat one program, set `QUADRILLE_SEEDS=first..end`.
pub fn seeds() -> std::ops::Range<u64> {
    let seeds = std::env::var("QUADRILLE_SEEDS").unwrap_or("0..60".into());
    let (first, end) = seeds.split_once("..").expect("a range");
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn all_engines_agree_on_generated_programs() {
    for seed in seeds() {
        let dialect = [Dialect::Portable, Dialect::Wild, Dialect::Desktop, Dialect::Wild][seed as usize % 4];
        let source = generate(&mut seeded(seed), dialect);
        let mut job = Job::fragment(&source).unwrap_or_else(|errors| panic!("seed {seed}: {errors}"));
        job.set("ui", &integer_uniforms());
        job.set("uf", &bits((0..32).map(|n| n as f32 * 0.37 - 2.0)));
        job.live = (0..64).map(|id| id / 4 % 5 != 3).collect();
        job.loop_budget = 300;
        bind_arbitrary(&mut job, &mut seeded(!seed));
        let outcome = std::panic::catch_unwind(|| job.run_everywhere(1 << (seed % 3)));
        assert!(outcome.is_ok(), "seed {seed}:\n{source}");
    }
}
