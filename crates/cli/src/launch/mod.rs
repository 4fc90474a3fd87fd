//! `quadrille run` and `quadrille info`: starting other programs on the shared library.

mod layout;

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Result, anyhow};
use layout::Layout;
use quadrille::Renderer;
use quadrille_gl::Api;

use crate::report;

#[derive(clap::Args)]
pub struct InfoArgs {
    /// The shared library [default: libquadrille_egl.so beside this command, or in ../lib].
    #[arg(long, value_name = "FILE")]
    library: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct RunArgs {
    #[command(flatten)]
    common: InfoArgs,
    /// The program and its arguments.
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
    command: Vec<OsString>,
}

/// Replaces this process with the program, so it returns only on failure, with the status that a shell
/// would give.
pub fn run(args: &RunArgs) -> Result<ExitCode> {
    // A wrong `QUADRILLE_*` setting is clearer here than as a context that the program fails to make.
    Renderer::new()?;
    let variables = Layout::find(args.common.library.as_deref())?.variables()?;
    let Some((program, arguments)) = args.command.split_first() else { return Ok(ExitCode::FAILURE) };
    let error = Command::new(program).args(arguments).envs(variables).exec();
    report::error(&anyhow!("cannot run {}: {error}", program.display()));
    Ok(ExitCode::from(if error.kind() == ErrorKind::NotFound { 127 } else { 126 }))
}

pub fn info(args: &InfoArgs) -> Result<()> {
    let renderer = Renderer::new()?;
    let mut out = std::io::stdout().lock();
    writeln!(out, "version: {}", env!("CARGO_PKG_VERSION"))?;
    writeln!(out, "back end: {}\nthreads: {}", renderer.backend(), renderer.threads())?;
    for api in Api::offered() {
        writeln!(out, "API: {api}")?;
    }
    writeln!(out, "window systems: EGL 1.5, GLX 1.4, OSMesa")?;
    let layout = match Layout::find(args.library.as_deref()) {
        Err(error) if args.library.is_none() => return Ok(writeln!(out, "library: {error:#}")?),
        layout => layout?,
    };
    writeln!(out, "library: {}\n`quadrille run` sets:", layout.library.display())?;
    for (name, value) in layout.variables()? {
        writeln!(out, "  {name}={}", value.display())?;
    }
    Ok(())
}
