//! `quadrille render`

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use quadrille::{Backend, Format, Renderer};

use crate::options::{self, LimitArgs, backend_parser};
use crate::output::{Encoding, Output, picture};
use crate::scene::{self, Assets, Scene, SceneArgs};

#[derive(clap::Args)]
pub struct Args {
    /// A fragment shader, which may be Shadertoy's `mainImage`, its JSON or a folder of its tabs; or a model
    #[arg(value_name = "FRAG", required_unless_present = "mesh")]
    first: Option<PathBuf>,
    /// A vertex shader. Without one, the fragment shader fills the frame or covers the model
    #[arg(value_name = "VERT")]
    second: Option<PathBuf>,
    /// A PNG, EXR or Y4M file, or - for standard output. With --frames, each picture's number replaces %04d or ####
    #[arg(short, long, value_name = "FILE", required_unless_present_any = ["frames", "raw"])]
    output: Option<PathBuf>,
    /// Draw a film, from frame A to the one before B: numbered PNGs, or Y4M on standard output
    #[arg(long, value_name = "A..B", value_parser = parse_frames)]
    frames: Option<RangeInclusive<u32>>,
    /// The bits in each channel of a PNG
    #[arg(long, value_name = "BITS", default_value = "8", value_parser = ["8", "16"])]
    bit_depth: String,
    /// Write bare RGBA bytes to standard output. It serves the Python package, and may change in any release
    #[arg(long, hide = true, conflicts_with_all = ["output", "frames"])]
    raw: bool,
    #[command(flatten)]
    scene: SceneArgs,
    /// The code generator; each draws the same bits [default: QUADRILLE_BACKEND, or the fastest]
    #[arg(long, value_name = "NAME", value_parser = backend_parser(), help_heading = "Renderer")]
    backend: Option<Backend>,
    /// The threads that draw [default: QUADRILLE_THREADS, or one for each core]
    #[arg(long, value_name = "N", help_heading = "Renderer")]
    threads: Option<usize>,
    #[command(flatten)]
    limits: LimitArgs,
}

/// Reads `A..B`, `A..=B` or a lone frame.
fn parse_frames(text: &str) -> Result<RangeInclusive<u32>, String> {
    let number = |text: &str| {
        text.trim().parse::<u32>().map_err(|_| "expected whole numbers, as in 0..120".to_owned())
    };
    let (first, last) = match (text.split_once("..="), text.split_once("..")) {
        (Some((first, last)), _) => (number(first)?, Some(number(last)?)),
        (None, Some((first, end))) => (number(first)?, number(end)?.checked_sub(1)),
        (None, None) => (number(text)?, Some(number(text)?)),
    };
    let frames = last.map(|last| first..=last).filter(|frames| !frames.is_empty());
    frames.ok_or_else(|| "there is no frame in this range, which ends before B".into())
}

pub fn run(args: &Args) -> Result<()> {
    let mut builder = Renderer::builder().limits(args.limits.limits());
    if let Some(backend) = args.backend {
        builder = builder.backend(backend);
    }
    if let Some(threads) = args.threads {
        builder = builder.threads(threads);
    }
    let mut renderer = builder.build()?;
    renderer.set_deadline(args.limits.start_clock());
    render(&mut renderer, args).map_err(options::explain)
}

fn render(renderer: &mut Renderer, args: &Args) -> Result<()> {
    let is_film = args.frames.is_some();
    let mut output = match args.raw {
        true => Output::raw()?,
        false => Output::open(args.output.as_ref(), is_film, args.scene.fps, args.bit_depth == "16")?,
    };
    let paths: Vec<_> = args.first.iter().chain(&args.second).cloned().collect();
    let assets = Assets::read(&paths, &args.scene, is_film, &args.limits.limits())?;
    let programs = scene::compile(renderer, &assets)?;
    let encoding = output.encoding();
    let format =
        if matches!(encoding, Encoding::Png16 | Encoding::Exr) { Format::Rgba32Float } else { Format::Rgba8 };
    let mut scene = Scene::new(renderer, &args.scene, &assets, programs, format)?;

    let frames = args.frames.clone().unwrap_or(0..=0);
    let count = u64::from(frames.end() - frames.start()) + 1;
    let progress = progress_bar(count.saturating_add(scene.frames_to_replay(*frames.start())))?;
    for frame in frames {
        while scene.replay_one_before(renderer, frame)? {
            progress.inc(1);
        }
        scene.draw(renderer, frame)?;
        let (drawn, mixes_colors) = (scene.frame.clone(), scene.mixes_colors());
        let redraw =
            mixes_colors.then_some(|renderer: &mut Renderer| scene.draw_premultiplied(renderer, frame));
        output.write(frame, picture::read(renderer, &drawn, args.scene.supersample, encoding, redraw)?)?;
        progress.inc(1);
    }
    output.finish()
}

/// It shows only on a terminal, and from the end of the first frame on, when all warnings are out.
fn progress_bar(count: u64) -> Result<ProgressBar> {
    let bar = if count > 1 { ProgressBar::new(count) } else { ProgressBar::hidden() };
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} frames, {eta} left")?;
    Ok(bar.with_style(style).with_finish(ProgressFinish::AndClear))
}
