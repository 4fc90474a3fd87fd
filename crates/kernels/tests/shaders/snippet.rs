//! Checking a few lines of GLSL against values computed in Rust.

use crate::harness::Job;

/// A fragment shader whose `main` ends with `body`. It has `id`, which counts the invocations from 0 to
/// 63, `x`, which is `id / 4.0 - 8.0`, and the uniform `one`. It writes `o`, of the given type.
pub fn job(version: &str, output: &str, globals: &str, body: &str) -> Job {
    let source = format!(
        "#version {version}\nprecision highp float; precision highp int;\nuniform int one; out {output} o;\n{globals}\n\
         void main() {{ int id = int(gl_FragCoord.x); float x = gl_FragCoord.y;\n{body}\n}}"
    );
    let mut job = Job::fragment(&source).unwrap_or_else(|errors| panic!("{errors}"));
    job.set("one", &[1]);
    job
}

/// `None` stands for a discarded invocation.
#[track_caller]
pub fn check_job<const N: usize>(job: &Job, expected: impl Fn(i32) -> Option<[i32; N]>) {
    for (id, words) in (0..).zip(job.run_everywhere(2).expect("the loops end")) {
        assert_eq!(
            words.map(|words| std::array::from_fn(|i| words[i] as i32)),
            expected(id),
            "invocation {id}"
        );
    }
}

#[track_caller]
pub fn check_job_floats<const N: usize>(job: &Job, expected: impl Fn(f32) -> [f32; N]) {
    for (id, words) in job.run_everywhere(2).expect("the loops end").into_iter().enumerate() {
        let words = words.expect("nothing is discarded");
        let (found, expected): ([f32; N], _) =
            (std::array::from_fn(|i| f32::from_bits(words[i])), expected(id as f32 * 0.25 - 8.0));
        let is_close = |(a, b): (&f32, &f32)| a == b || (a - b).abs() <= 4e-6 * b.abs().clamp(1.0, f32::MAX);
        assert!(found.iter().zip(&expected).all(is_close), "invocation {id}: {found:?} is not {expected:?}");
    }
}

/// In GLSL ES 3.00, the first components of `ivec4 o` as a function of `id`.
#[track_caller]
pub fn ints<const N: usize>(globals: &str, body: &str, expected: impl Fn(i32) -> [i32; N]) {
    check_job(&job("300 es", "ivec4", globals, body), |id| Some(expected(id)));
}

/// In GLSL ES 3.00, the first components of `vec4 o` as a function of `x`.
#[track_caller]
pub fn floats<const N: usize>(globals: &str, body: &str, expected: impl Fn(f32) -> [f32; N]) {
    check_job_floats(&job("300 es", "vec4", globals, body), expected);
}

pub fn bits(floats: impl IntoIterator<Item = f32>) -> Vec<u32> {
    floats.into_iter().map(f32::to_bits).collect()
}
