//! What the fuzz targets share.

#[path = "../../crates/kernels/tests/shaders/generator.rs"]
pub mod generator;
mod guard;
#[path = "../../crates/kernels/tests/shaders/harness.rs"]
pub mod harness;
#[path = "../../crates/kernels/tests/shaders/patterns.rs"]
pub mod patterns;
#[path = "../../crates/kernels/tests/shaders/resources.rs"]
mod resources;

use std::hash::{DefaultHasher, Hasher};

use quadrille_glsl::{Effects, LinkOptions, Options, Stage};
use quadrille_kernels::lower::{self, Limits};

use harness::Job;

#[global_allocator]
static ALLOCATOR: guard::Guarded = guard::Guarded::new();

/// Three inputs in four have a guard page right after their memory, and the others right before it.
pub fn place_guards(input: &[u8]) {
    guard::guard_start(input.len() % 4 == 3);
}

/// Small enough to keep one input to about a second.
const LIMITS: Limits = Limits { code_size: 20_000, array_storage: 4096 };

/// Takes any text as each stage, and lowers it where it is valid. As a vertex or a fragment shader that
/// names no writable memory, it is also run on every engine.
pub fn compile_and_run(source: &str) {
    for stage in [Stage::TessControl, Stage::TessEvaluation, Stage::Geometry, Stage::Compute] {
        lower_alone(source, stage);
    }
    for job in [Job::linked(source, None), Job::fragment(source)] {
        match job {
            Ok(job) => run(job, source.as_bytes()),
            Err(errors) => assert!(!errors.gl_log().is_empty() && !errors.render("fuzz", false).is_empty()),
        }
    }
}

fn lower_alone(source: &str, stage: Stage) {
    let options = LinkOptions { separable: true, ..LinkOptions::default() };
    let shader = quadrille_glsl::compile(source, stage, &Options::default());
    let Ok(program) = shader.and_then(|shader| quadrille_glsl::link(&[&shader], &options)) else { return };
    let thread = std::thread::Builder::new().stack_size(lower::stack_bytes(&program) + (1 << 20));
    let work = move || _ = lower::measure(&program, LIMITS);
    thread.spawn(work).expect("there is memory for a stack").join().expect("nothing panics");
}

/// Runs a job on the stack that it asks for.
/// The input chooses its textures, and the lanes of its kernels.
pub fn run(mut job: Job, input: &[u8]) {
    let mut hasher = DefaultHasher::new();
    hasher.write(input);
    let seed = hasher.finish();
    place_guards(input);
    resources::bind_arbitrary(&mut job, &mut generator::seeded(seed));
    job.loop_budget = 50;
    let thread = std::thread::Builder::new().stack_size(lower::stack_bytes(&job.program) + (1 << 20));
    let names_memory = job.program.effects(job.stage).contains(Effects::READS_MEMORY);
    let work = move || {
        if lower::measure(&job.program, LIMITS).is_ok() && !names_memory {
            let _verdict = job.run_everywhere([1, 1, 2, 4][seed as usize % 4]);
        }
    };
    thread.spawn(work).expect("there is memory for a stack").join().expect("nothing panics");
}
