//! Results that the optimiser keeps in tables are those that the code would give.

use quadrille_ir::{Passes, optimise_with};

use crate::generated::seeds;
use crate::generator::seeded;
use crate::harness::Job;
use crate::patterns;
use crate::snippet::bits;

fn job(source: &str, rounds: u32, invocations: usize) -> Job {
    let mut job = Job::fragment(source).unwrap_or_else(|errors| panic!("{errors}\n{source}"));
    (job.inputs, job.live) = (patterns::positions(invocations), vec![true; invocations]);
    job.set("rounds", &[rounds]);
    job.set("uf", &bits((0..32).map(|n| n as f32 * 0.37 - 2.0)));
    job
}

fn shader(body: &str) -> String {
    format!(
        "#version 300 es
        precision highp float; uniform int rounds; out vec4 o;
        float hash(float x) {{ return sin(x) + cos(x * 1.3) + exp(fract(x * 0.7)); }}
        void main() {{ vec2 p = gl_FragCoord.xy; float sum = 0.0; {body} o = vec4(sum); }}"
    )
}

fn has_table(job: &Job) -> bool {
    quadrille_ir::optimise(job.kernel(16).unwrap()).scratch_bytes > 0
}

#[track_caller]
fn assert_memoised(body: &str, rounds: u32, invocations: usize) {
    let job = job(&shader(body), rounds, invocations);
    assert!(has_table(&job), "{body}");
    job.run_everywhere(4).unwrap();
}

#[test]
fn iterations_past_the_end_of_their_table_are_computed() {
    for rounds in [0, 1, 255, 256, 257, 259] {
        assert_memoised("for (int i = 0; i < rounds; i++) sum += hash(float(i)) * p.x;", rounds, 128);
    }
}

#[test]
fn a_later_run_may_go_further_than_the_first() {
    let body = "for (int i = 0; i < 99; i++) { if (float(i) > p.x * 4.0) break; sum += hash(float(i)); }";
    assert_memoised(body, 0, 512);
}

#[test]
fn what_is_cheap_or_differs_by_the_pixel_has_no_table() {
    for body in [
        "sum = floor(p.x) * 2.0 + floor(p.y);",
        "sum = sqrt(p.x) + exp(p.y);",
        "for (int i = 0; i < rounds; i++) sum += exp(p.x + float(i));",
    ] {
        assert!(!has_table(&job(&shader(body), 4, 64)), "{body}");
    }
}

#[test]
fn all_engines_agree_on_generated_patterns() {
    let mut with_tables = 0;
    for seed in seeds() {
        let source = patterns::generate(&mut seeded(seed));
        let job = job(&source, 3, 384);
        with_tables += usize::from(has_table(&job));
        let outcome = std::panic::catch_unwind(|| job.run_everywhere(4).unwrap());
        assert!(outcome.is_ok(), "seed {seed}:\n{source}");
    }
    assert!(2 * with_tables > seeds().count(), "only {with_tables} programs have a table");
}

#[test]
fn memoising_can_be_turned_off() {
    let job = job(&shader("for (int i = 0; i < rounds; i++) sum += hash(float(i)) * p.x;"), 4, 64);
    let without = optimise_with(job.kernel(16).unwrap(), Passes::all() - Passes::MEMOISE);
    assert!(has_table(&job) && without.scratch_bytes == 0);
}
