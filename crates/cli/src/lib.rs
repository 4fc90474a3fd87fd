//! The `quadrille` command. This library serves only that and its fuzz target, and may change in any release.
//!
//! The command exits with 0 on success, 1 if the input is refused or the work fails, and 2 on a usage error.
#![deny(unsafe_code)]

mod allocator;
mod bench;
mod check;
mod files;
#[doc(hidden)]
pub mod fuzzing;
#[cfg(target_os = "linux")]
mod launch;
mod matrix;
mod mesh;
mod options;
mod output;
mod render;
mod report;
mod scene;
mod shaders;
mod shadertoy;
mod texture;

use std::process::ExitCode;

#[doc(hidden)]
pub use allocator::ExitsWhenFull;
use clap::{Parser, Subcommand};

/// Render, check and time GLSL shaders on the CPU.
#[derive(Parser)]
#[command(name = "quadrille", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Draw a shader or a model to a PNG or EXR file, or to a film.
    Render(render::Args),
    /// Say whether shaders are valid, and why not.
    Check(check::Args),
    /// Time shaders or a model, by back end and number of threads.
    Bench(bench::Args),
    /// Start a program that uses OpenGL, on Quadrille.
    #[cfg(target_os = "linux")]
    Run(launch::RunArgs),
    /// Print the versions, the back end, the threads, and the variables that `run` sets.
    #[cfg(target_os = "linux")]
    Info(launch::InfoArgs),
}

fn run(cli: Cli) -> anyhow::Result<ExitCode> {
    match cli.command {
        Command::Render(args) => render::run(&args).map(|()| ExitCode::SUCCESS),
        Command::Check(args) => check::run(&args),
        Command::Bench(args) => bench::run(&args),
        #[cfg(target_os = "linux")]
        Command::Run(args) => launch::run(&args),
        #[cfg(target_os = "linux")]
        Command::Info(args) => launch::info(&args).map(|()| ExitCode::SUCCESS),
    }
}

#[doc(hidden)]
pub fn main() -> ExitCode {
    run(Cli::parse()).unwrap_or_else(|error| {
        report::error(&error);
        ExitCode::FAILURE
    })
}
