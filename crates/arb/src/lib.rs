//! Internal to Quadrille: the assembly languages of `ARB_vertex_program` and `ARB_fragment_program`.
//!
//! [`assemble`] checks the text of a program, and gives the typed tree of one stage. Its attributes and
//! varyings have the names that GLSL's compatibility profile gives them, so it links with a fixed-function
//! or a GLSL stage. All the state that it reads is one uniform array, whose elements the caller fills as
//! [`Assembled::parameters`] says.
//!
//! Any bytes give a tree or an [`Error`], in time and memory that are bounded by their length.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod emit;
mod lexer;
pub mod limits;
pub mod parameter;
mod parse;
mod program;
mod usage;

use parameter::Parameter;
use quadrille_shader::Stage;
use quadrille_shader::hir::Module;
pub use usage::Usage;

/// The two languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// `!!ARBvp1.0`
    Vertex,
    /// `!!ARBfp1.0`
    Fragment,
}

impl Target {
    /// The stage that its programs run in.
    pub fn stage(self) -> Stage {
        match self {
            Target::Vertex => Stage::Vertex,
            Target::Fragment => Stage::Fragment,
        }
    }

    /// The name of the uniform array of `vec4` that holds a program's parameters. No GLSL name is like it.
    pub fn parameters_name(self) -> &'static str {
        match self {
            Target::Vertex => "$vertex_parameters",
            Target::Fragment => "$fragment_parameters",
        }
    }
}

/// The name of the sampler through which a fragment program reads a texture unit.
pub fn sampler_name(unit: u8) -> String {
    format!("$texture{unit}")
}

/// A program that has loaded.
#[derive(Debug)]
pub struct Assembled {
    /// Its typed tree. With `ARB_position_invariant` this also reads GLSL's built-in matrices.
    pub module: Module,
    /// What each element of the array that [`Target::parameters_name`] names must hold.
    pub parameters: Vec<Parameter>,
    /// The texture units that it samples.
    pub texture_units: Vec<u8>,
    /// The resources that it uses.
    pub usage: Usage,
}

/// Why a program does not load.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct Error {
    /// The offset of the mistake in bytes, or the length of the text if only the whole program shows it.
    pub position: usize,
    line: usize,
    column: usize,
    message: String,
}

impl Error {
    fn new(text: &[u8], position: usize, message: String) -> Error {
        let lines = text[..position].split(|&byte| byte == b'\n');
        let (line, column) = lines.fold((0, 0), |(count, _), line| (count + 1, line.len() + 1));
        Error { position, line, column, message }
    }
}

/// Checks a program, and translates it.
///
/// # Errors
/// At the first broken rule of the grammar or of the semantics, or if the program is past the [`limits`].
pub fn assemble(text: &[u8], target: Target) -> Result<Assembled, Error> {
    let program = parse::parse(text, target)?;
    let usage = usage::count(&program).map_err(|message| Error::new(text, text.len(), message))?;
    let (module, parameters) = emit::emit(&program);
    let texture_units = program.textures.keys().copied().collect();
    Ok(Assembled { module, parameters, texture_units, usage })
}
