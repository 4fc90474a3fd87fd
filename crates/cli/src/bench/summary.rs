//! What timing several scenes comes to.

use std::fmt::Write;

use serde::Serialize;

use super::{Report, Row};

/// What `--json` prints for several scenes. Fields may be added, but none may change.
#[derive(Serialize)]
pub struct Summary {
    version: &'static str,
    scenes: Vec<Report>,
    failures: Vec<Failure>,
    summary: Vec<Means>,
}

#[derive(Serialize)]
pub struct Failure {
    pub shader: String,
    pub error: String,
}

/// Geometric means over the scenes, so that a slow one does not drown the rest.
#[derive(Serialize)]
struct Means {
    backend: &'static str,
    threads: usize,
    compile_ms: f64,
    frame_ms: f64,
    slowest: String,
}

impl Summary {
    /// Every report has the same back ends and threads, in the same order.
    pub fn new(scenes: Vec<Report>, failures: Vec<Failure>) -> Summary {
        let means = |(index, first): (usize, &Row)| {
            let mean = |value: fn(&Row) -> f64| {
                let logarithms = scenes.iter().map(|scene| value(&scene.results[index]).ln());
                (logarithms.sum::<f64>() / scenes.len() as f64).exp()
            };
            let median = |scene: &Report| scene.results[index].frame_ms.median;
            let slowest = scenes.iter().max_by(|a, b| median(a).total_cmp(&median(b)));
            Means {
                backend: first.backend,
                threads: first.threads,
                compile_ms: mean(|row| row.compile_ms),
                frame_ms: mean(|row| row.frame_ms.median),
                slowest: slowest.map(|scene| scene.shader.clone()).unwrap_or_default(),
            }
        };
        let summary =
            scenes.iter().take(1).flat_map(|scene| scene.results.iter().enumerate()).map(means).collect();
        Summary { version: env!("CARGO_PKG_VERSION"), scenes, failures, summary }
    }

    pub fn table(&self) -> String {
        let mut text = format!("Summary: geometric means of {} scenes\n\n", self.scenes.len());
        text += "back end  threads compile ms  frame ms  slowest\n";
        for Means { backend, threads, compile_ms, frame_ms, slowest } in &self.summary {
            let _ = writeln!(text, "{backend:<9} {threads:>7} {compile_ms:>10.1} {frame_ms:>9.2}  {slowest}");
        }
        for failure in &self.failures {
            let _ = writeln!(text, "failed: {}", failure.shader);
        }
        text
    }
}
