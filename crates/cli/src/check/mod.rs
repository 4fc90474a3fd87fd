//! `quadrille check`: compiles shaders without drawing, and reports on them.

mod emit;
mod input;
mod json;
mod short;

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use quadrille::Backend;
use quadrille_glsl::{Diagnostics, LinkOptions, Options, Program, Shader, Stage, link};

use crate::options::{LimitArgs, backend_parser};
use crate::report;
use crate::shaders::{self, SourceArgs};
use emit::Emit;
use input::{Input, StageName};

const WRONG_CALL: u8 = 2;

#[derive(clap::Args)]
pub struct Args {
    /// Shaders, exports of Shadertoy, or folders of them; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The stage of every file, whatever its suffix says
    #[arg(long)]
    stage: Option<StageName>,
    /// Also link the files, of which there is at most one for each stage
    #[arg(long)]
    link: bool,
    /// Print diagnostics and reflection as JSON, on standard output
    #[arg(long)]
    json: bool,
    /// How diagnostics are printed
    #[arg(long, value_name = "FORM", default_value = "full", conflicts_with = "json")]
    format: Format,
    /// Print a stage of the compilation, on standard output
    #[arg(long, value_name = "FORM")]
    emit: Option<Emit>,
    /// The back end that `--emit ir` and `--emit asm` are for
    #[arg(long, value_name = "NAME", value_parser = backend_parser(), requires = "emit")]
    backend: Option<Backend>,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// With the lines of the source
    Full,
    /// One line each, as `file:line:column: error: message`
    Short,
}

/// Why a file or a program is not valid.
enum Refusal {
    Diagnosed(Diagnostics),
    /// A cause with no place in a source.
    Other(anyhow::Error),
}

/// What became of one file.
struct Checked {
    name: String,
    shader: Result<Shader, Refusal>,
    /// What `--emit` gives, or why it gives nothing.
    emitted: Option<Result<String, Refusal>>,
}

impl Checked {
    fn refusal(&self) -> Option<&Refusal> {
        self.shader.as_ref().err().or(self.emitted.as_ref().and_then(|emitted| emitted.as_ref().err()))
    }

    fn stage(&self) -> Option<Stage> {
        self.shader.as_ref().ok().map(Shader::stage)
    }
}

type Linked = Result<Arc<Program>, Refusal>;

pub fn run(args: &Args) -> Result<ExitCode> {
    args.limits.start_clock();
    let inputs = match read_all(args) {
        Ok(inputs) => inputs,
        Err(errors) => {
            errors.iter().for_each(report::error);
            return Ok(ExitCode::from(WRONG_CALL));
        }
    };
    let options = Options { compatibility: true, ..args.limits.limits().frontend_options() };
    let mut files: Vec<_> = inputs.into_iter().map(|input| input.compile(&options)).collect();
    let shaders: Option<Vec<_>> = files.iter().map(|file| file.shader.as_ref().ok()).collect();
    let program = shaders.filter(|_| args.link).map(|shaders| link_shaders(&shaders));
    if let Some(form) = args.emit {
        emit::all(form, args, &mut files, program.as_ref());
    }
    let is_valid = files.iter().all(|file| file.refusal().is_none()) && !matches!(program, Some(Err(_)));
    if args.json {
        print(&(serde_json::to_string_pretty(&json::report(is_valid, &files, program.as_ref()))? + "\n"))?;
    } else {
        print_text(&files, program.as_ref(), args.format)?;
    }
    Ok(if is_valid { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Reads every file, or gives all that is wrong with the call.
fn read_all(args: &Args) -> Result<Vec<Input>, Vec<anyhow::Error>> {
    let (mut inputs, mut errors) = (Vec::new(), Vec::new());
    for path in &args.files {
        let paths = shaders::find_all(path).map_err(|error| errors.push(error)).unwrap_or_default();
        for path in paths {
            match Input::read(&path, args) {
                Ok(read) => inputs.extend(read),
                Err(error) => errors.push(error),
            }
        }
    }
    for stage in Stage::ALL {
        if args.link && inputs.iter().filter(|input| input.stage() == Some(stage)).count() > 1 {
            errors.push(anyhow!("--link takes at most one {stage} shader"));
        }
    }
    if errors.is_empty() { Ok(inputs) } else { Err(errors) }
}

/// Links shaders of different stages.
fn link_shaders(shaders: &[&Shader]) -> Linked {
    link(shaders, &LinkOptions::default()).map(Arc::new).map_err(Refusal::Diagnosed)
}

/// The name of the file that holds a stage.
fn file_of(files: &[Checked], stage: Stage) -> &str {
    &files.iter().find(|file| file.stage() == Some(stage)).unwrap_or(&files[0]).name
}

fn print_text(files: &[Checked], program: Option<&Linked>, format: Format) -> Result<()> {
    let diagnose = |list: &Diagnostics, files: &[Checked]| match format {
        Format::Full => {
            report::text(&list.render_files(|stage| file_of(files, stage).to_owned(), report::color()))
        }
        Format::Short => report::text(&short::lines(list, files)),
    };
    let explain = |refusal: &Refusal, files: &[Checked]| match (refusal, format) {
        (Refusal::Diagnosed(list), _) => diagnose(list, files),
        (Refusal::Other(error), Format::Full) => report::error(error),
        (Refusal::Other(error), Format::Short) => report::text(&short::whole_file(&files[0].name, error)),
    };
    for file in files {
        if let Ok(shader) = &file.shader {
            diagnose(shader.warnings(), std::slice::from_ref(file));
        }
        if let Some(refusal) = file.refusal() {
            explain(refusal, std::slice::from_ref(file));
        }
        if let Some(Ok(text)) = &file.emitted {
            let heading = if files.len() > 1 { format!("==> {} <==\n", file.name) } else { String::new() };
            print(&format!("{heading}{}\n", text.trim_end()))?;
        }
    }
    if let Some(Err(refusal)) = program {
        explain(refusal, files);
    }
    Ok(())
}

/// A reader that has seen enough, as `head` does, is no failure.
fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}
