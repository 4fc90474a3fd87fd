//! `quadrille bench`

mod scenes;
mod summary;
mod table;

use std::io::Write as _;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use quadrille::{Backend, Format, Renderer};
use serde::Serialize;

use crate::options::{self, LimitArgs, backend_parser, parse_seconds};
use crate::report;
use crate::scene::{self, Assets, ComputeArgs, Dispatch, Scene, SceneArgs};
use crate::shaders::ShaderFile;
use summary::{Failure, Summary};
use table::table;

/// Fewer frames say nothing of the spread.
const MIN_FRAMES: usize = 3;

#[derive(clap::Args)]
pub struct Args {
    /// A scene as `render` takes it, or a compute shader; or several shaders, models or folders, each of which is timed
    #[arg(value_name = "FILE", required_unless_present = "mesh")]
    files: Vec<PathBuf>,
    /// Print JSON in place of a table
    #[arg(long)]
    json: bool,
    /// How long to time each row for
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = parse_seconds)]
    seconds: Duration,
    #[command(flatten)]
    scene: SceneArgs,
    #[command(flatten)]
    compute: ComputeArgs,
    /// The back ends to time [default: QUADRILLE_BACKEND, or all that the CPU runs]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = backend_parser())]
    #[arg(help_heading = "Renderer")]
    backend: Vec<Backend>,
    /// The numbers of threads to time [default: QUADRILLE_THREADS, or 1 and one for each core]
    #[arg(long, value_name = "N,...", value_delimiter = ',', help_heading = "Renderer")]
    threads: Vec<usize>,
    #[command(flatten)]
    limits: LimitArgs,
}

/// What `--json` prints. Fields may be added, but none may change.
#[derive(Serialize)]
struct Report {
    version: &'static str,
    shader: String,
    width: u32,
    height: u32,
    samples: u32,
    /// Only for a compute shader, whose frame is one dispatch.
    #[serde(skip_serializing_if = "Option::is_none")]
    workgroups: Option<[u32; 3]>,
    results: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    backend: &'static str,
    threads: usize,
    /// From source text to machine code.
    compile_ms: f64,
    frames: usize,
    frame_ms: Spread,
    fragments_per_second: f64,
    vertices_per_second: f64,
    primitives_per_second: f64,
    lane_occupancy: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    invocations_per_second: Option<f64>,
}

#[derive(Debug, PartialEq, Serialize)]
struct Spread {
    median: f64,
    mean: f64,
    standard_deviation: f64,
    min: f64,
    max: f64,
}

impl Spread {
    /// Of at least two values.
    fn of(mut values: Vec<f64>) -> Spread {
        values.sort_by(f64::total_cmp);
        let count = values.len();
        let mean = values.iter().sum::<f64>() / count as f64;
        let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
        Spread {
            median: (values[(count - 1) / 2] + values[count / 2]) / 2.0,
            mean,
            standard_deviation: (squares / (count - 1) as f64).sqrt(),
            min: values[0],
            max: values[count - 1],
        }
    }
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let deadline = args.limits.start_clock();
    if scenes::is_one(args) {
        let report = time_scene(&args.files, args, deadline).map_err(options::explain)?;
        print(&if args.json { serde_json::to_string_pretty(&report)? + "\n" } else { table(&report) })?;
        return Ok(ExitCode::SUCCESS);
    }
    let (mut reports, mut failures) = (Vec::new(), Vec::new());
    for paths in scenes::all(args)? {
        let shader = paths[0].display().to_string();
        match time_scene(&paths, args, deadline) {
            Ok(report) => {
                let report = Report { shader, ..report };
                print(&if args.json { String::new() } else { table(&report) + "\n" })?;
                reports.push(report);
            }
            Err(error) if deadline.is_some_and(|deadline| Instant::now() >= deadline) => {
                return Err(options::explain(error));
            }
            Err(error) => {
                report::error(&error);
                failures.push(Failure { shader, error: format!("{error:#}") });
            }
        }
    }
    let status = if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    let summary = Summary::new(reports, failures);
    print(&if args.json { serde_json::to_string_pretty(&summary)? + "\n" } else { summary.table() })?;
    Ok(status)
}

fn print(text: &str) -> Result<()> {
    std::io::stdout().write_all(text.as_bytes()).context("cannot write to standard output")
}

fn time_scene(paths: &[PathBuf], args: &Args, deadline: Option<Instant>) -> Result<Report> {
    let rows = |measure: &mut dyn FnMut(&mut Renderer) -> Result<Row>| {
        let row = |(backend, threads)| {
            let mut renderer =
                Renderer::builder().backend(backend).threads(threads).limits(args.limits.limits()).build()?;
            renderer.set_deadline(deadline);
            measure(&mut renderer)
        };
        configurations(args)?.into_iter().map(row).collect::<Result<Vec<_>>>()
    };
    let mut workgroups = None;
    let (results, shader) = match scenes::compute_shader(paths, args) {
        Some(file) => {
            (rows(&mut |renderer| measure_dispatch(renderer, args, &file, &mut workgroups))?, file.name)
        }
        None => {
            let assets = Assets::read(paths, &args.scene, false, &args.limits.limits())?;
            (rows(&mut |renderer| measure_scene(renderer, args, &assets))?, assets.name)
        }
    };
    let ([width, height], samples) = (args.scene.size, args.scene.samples);
    Ok(Report { version: env!("CARGO_PKG_VERSION"), shader, width, height, samples, workgroups, results })
}

fn configurations(args: &Args) -> Result<Vec<(Backend, usize)>> {
    let is_set = |variable| std::env::var_os(variable).is_some_and(|value| !value.is_empty());
    let backends = match args.backend[..] {
        [] if is_set("QUADRILLE_BACKEND") => vec![Renderer::builder().threads(1).build()?.backend()],
        [] => Backend::supported().collect(),
        _ => args.backend.clone(),
    };
    let mut threads = args.threads.clone();
    if threads.is_empty() {
        threads.extend((!is_set("QUADRILLE_THREADS")).then_some(1));
        threads.push(Renderer::builder().backend(backends[0]).build()?.threads());
        threads.dedup();
    }
    Ok(backends.into_iter().flat_map(|backend| threads.iter().map(move |&count| (backend, count))).collect())
}

/// Draws the same moment again and again, so that the spread is the machine's and not the shader's.
fn measure_scene(renderer: &mut Renderer, args: &Args, assets: &Assets) -> Result<Row> {
    let started = Instant::now();
    let programs = scene::compile(renderer, assets)?;
    let front_end_time = started.elapsed();
    let mut scene = Scene::new(renderer, &args.scene, assets, programs, Format::Rgba8)?;
    while scene.replay_one_before(renderer, 0)? {}
    measure(renderer, args, front_end_time, |renderer| scene.draw(renderer, 0))
}

/// Each dispatch finds in memory what the one before left there.
fn measure_dispatch(
    renderer: &mut Renderer,
    args: &Args,
    file: &ShaderFile,
    workgroups: &mut Option<[u32; 3]>,
) -> Result<Row> {
    let started = Instant::now();
    let program = Dispatch::compile(renderer, file)?;
    let front_end_time = started.elapsed();
    let job = Dispatch::new(renderer, program, &args.scene, &args.compute)?;
    *workgroups = Some(job.workgroups);
    let row = measure(renderer, args, front_end_time, |renderer| {
        Ok(renderer.dispatch(&job.program, job.workgroups)?)
    })?;
    Ok(Row { invocations_per_second: Some(job.count() as f64 / (row.frame_ms.median / 1e3)), ..row })
}

fn measure(
    renderer: &mut Renderer,
    args: &Args,
    front_end_time: Duration,
    mut frame: impl FnMut(&mut Renderer) -> Result<()>,
) -> Result<Row> {
    let mut draw = |renderer: &mut Renderer| -> Result<f64> {
        let started = Instant::now();
        frame(renderer)?;
        renderer.finish()?;
        Ok(1e3 * started.elapsed().as_secs_f64())
    };
    draw(renderer)?;
    let compile_time = front_end_time + renderer.take_statistics()?.compile_time;

    let (started, mut times) = (Instant::now(), Vec::new());
    while times.len() < MIN_FRAMES || started.elapsed() < args.seconds {
        times.push(draw(renderer)?);
    }
    let (totals, frames) = (renderer.take_statistics()?, times.len());
    let frame_ms = Spread::of(times);
    let per_second = |count: u64| count as f64 / frames as f64 / (frame_ms.median / 1e3);
    Ok(Row {
        backend: renderer.backend().name(),
        threads: renderer.threads(),
        compile_ms: 1e3 * compile_time.as_secs_f64(),
        frames,
        fragments_per_second: per_second(totals.fragments),
        vertices_per_second: per_second(totals.vertices),
        primitives_per_second: per_second(totals.primitives),
        lane_occupancy: totals.lane_occupancy(),
        invocations_per_second: None,
        frame_ms,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spread_is_that_of_a_sample() {
        let expected = Spread {
            median: 2.5,
            mean: 4.0,
            standard_deviation: (50.0f64 / 3.0).sqrt(),
            min: 1.0,
            max: 10.0,
        };
        assert_eq!(Spread::of(vec![3.0, 10.0, 1.0, 2.0]), expected);
    }
}
