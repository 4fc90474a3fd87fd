//! What the fuzz targets share.

#[path = "../../crates/codegen/tests/shaders/generator.rs"]
pub mod generator;
#[path = "../../crates/codegen/tests/shaders/harness.rs"]
pub mod harness;

use quadrille_codegen::shader::{self, Limits};

use harness::Job;

/// Takes any text as each stage and, where it is valid, compiles and runs it on every engine.
pub fn compile_and_run(source: &str) {
    for job in [Job::linked(source, None), Job::fragment(source)] {
        match job {
            Ok(job) => run(job),
            Err(errors) => assert!(!errors.gl_log().is_empty() && !errors.render("fuzz", false).is_empty()),
        }
    }
}

/// Runs a job on the stack that it asks for, with limits that keep one input to about a second.
pub fn run(mut job: Job) {
    job.loop_budget = 50;
    let thread = std::thread::Builder::new().stack_size(shader::stack_bytes(&job.program) + (1 << 20));
    let work = move || {
        if shader::check(&job.program, Limits { code_size: 20_000, array_storage: 4096 }).is_ok() {
            let _verdict = job.run_everywhere(2);
        }
    };
    thread.spawn(work).expect("there is memory for a stack").join().expect("nothing panics");
}
