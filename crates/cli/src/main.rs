//! The `quadrille` command.
//!
//! It exits with 0 on success, 1 if the input is refused or the work fails, and 2 on a usage error.
#![forbid(unsafe_code)]

#[expect(dead_code, reason = "no command is in yet")]
mod files;
#[expect(dead_code, reason = "no command is in yet")]
mod report;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Render, check and time GLSL shaders on the CPU.
#[derive(Parser)]
#[command(name = "quadrille", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {}

fn run(cli: Cli) -> anyhow::Result<ExitCode> {
    match cli.command {}
}

fn main() -> ExitCode {
    Cli::try_parse().map_or_else(|usage| usage.exit(), run).unwrap_or_else(|error| {
        report::error(&error);
        ExitCode::FAILURE
    })
}
