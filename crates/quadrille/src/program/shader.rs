//! Compiled shaders, and what the compiler says of them.

use std::fmt;
use std::sync::Arc;

use quadrille_glsl::{self as frontend, PerStage, Stage};
use quadrille_jit::FloatMode;

use crate::{Error, Renderer, Result, Source};

/// One checked shader, which any number of programs can link: see [`crate::ProgramBuilder`].
///
/// It may be written in GLSL ES from 1.00 to 3.20, or in desktop GLSL from 1.10 to 4.60.
///
/// ```
/// use quadrille::{Renderer, Shader};
///
/// let shader = Shader::vertex(&Renderer::new()?, "void main() { gl_Position = vec4(0); }")?;
/// assert!(shader.warnings().is_empty());
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone)]
pub struct Shader {
    checked: frontend::Shader,
    pub(crate) name: Arc<str>,
}

impl Shader {
    /// Compiles a vertex shader.
    pub fn vertex<'a>(renderer: &Renderer, source: impl Into<Source<'a>>) -> Result<Shader> {
        Shader::compile(renderer, Stage::Vertex, source.into())
    }

    /// Compiles a fragment shader.
    pub fn fragment<'a>(renderer: &Renderer, source: impl Into<Source<'a>>) -> Result<Shader> {
        Shader::compile(renderer, Stage::Fragment, source.into())
    }

    /// Compiles a tessellation control shader.
    pub fn tess_control<'a>(renderer: &Renderer, source: impl Into<Source<'a>>) -> Result<Shader> {
        Shader::compile(renderer, Stage::TessControl, source.into())
    }

    /// Compiles a tessellation evaluation shader.
    pub fn tess_evaluation<'a>(renderer: &Renderer, source: impl Into<Source<'a>>) -> Result<Shader> {
        Shader::compile(renderer, Stage::TessEvaluation, source.into())
    }

    /// Compiles a geometry shader.
    pub fn geometry<'a>(renderer: &Renderer, source: impl Into<Source<'a>>) -> Result<Shader> {
        Shader::compile(renderer, Stage::Geometry, source.into())
    }

    /// Compiles a compute shader.
    pub fn compute<'a>(renderer: &Renderer, source: impl Into<Source<'a>>) -> Result<Shader> {
        Shader::compile(renderer, Stage::Compute, source.into())
    }

    /// What the compiler accepted, but doubts.
    pub fn warnings(&self) -> Diagnostics {
        Diagnostics::new(self.checked.warnings().clone(), &self.name)
    }

    #[doc(hidden)]
    pub fn checked(&self) -> &frontend::Shader {
        &self.checked
    }

    fn compile(renderer: &Renderer, stage: Stage, source: Source<'_>) -> Result<Shader> {
        // Literals and constant expressions are computed on this thread, or on one that inherits its mode.
        let _mode = FloatMode::enter();
        Shader::named(&source, stage, source.compile(stage, &renderer.limits().frontend_options()))
    }

    /// Gives the outcome of compiling a source that source's name.
    pub(crate) fn named(
        source: &Source<'_>,
        stage: Stage,
        outcome: Result<frontend::Shader, frontend::Diagnostics>,
    ) -> Result<Shader> {
        let name = source.name.clone().unwrap_or_else(|| format!("{stage} shader").into());
        match outcome {
            Ok(checked) => Ok(Shader { checked, name }),
            Err(list) => Err(Error::Shader(Diagnostics::new(list, &name))),
        }
    }
}

impl fmt::Debug for Shader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Shader").field(&self.name).finish()
    }
}

/// The errors and warnings of a compilation or a link. They display as rustc's do, with the source.
///
/// ```
/// use quadrille::{Error, Renderer, Shader};
///
/// let result = Shader::vertex(&Renderer::new()?, "void main() {\n  gl_Position = p;\n}");
/// let Err(Error::Shader(diagnostics)) = result else { panic!("`p` is not declared") };
/// let first = diagnostics.iter().next().unwrap();
/// assert_eq!((first.is_error, first.line, first.column), (true, Some(2), Some(17)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Diagnostics {
    list: frontend::Diagnostics,
    names: Arc<PerStage<Option<Arc<str>>>>,
}

impl Diagnostics {
    fn new(list: frontend::Diagnostics, name: &Arc<str>) -> Self {
        Diagnostics::of_stages(list, PerStage::from_fn(|_| Some(name.clone())))
    }

    pub(crate) fn of_stages(list: frontend::Diagnostics, names: PerStage<Option<Arc<str>>>) -> Self {
        Diagnostics { list, names: Arc::new(names) }
    }

    /// Whether there is neither an error nor a warning.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Each error and warning, in the order of the source.
    pub fn iter(&self) -> impl Iterator<Item = Diagnostic<'_>> {
        self.list.iter().map(|diagnostic| {
            let label = diagnostic.labels.first();
            let position = label.map(|label| self.list.position(label));
            let included = label.and_then(|label| self.list.included_file(label));
            Diagnostic {
                is_error: diagnostic.severity == frontend::Severity::Error,
                message: &diagnostic.message,
                source: included.or(position.map(|position| self.name(position.stage))),
                line: position.map(|position| position.line),
                column: position.map(|position| position.column),
            }
        })
    }

    /// The text that they display as, with ANSI colours for a terminal.
    pub fn to_colored_string(&self) -> String {
        self.render(true)
    }

    fn render(&self, color: bool) -> String {
        self.list.render_files(|stage| self.name(stage).to_owned(), color).trim_end().to_owned()
    }

    fn name(&self, stage: Stage) -> &str {
        self.names[stage].as_deref().unwrap_or_default()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

/// Readable too, since this is what `unwrap` and a `main` that returns an error print.
impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}\n")
    }
}

/// One error or warning among [`Diagnostics`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic<'a> {
    /// Whether it is an error and not a warning.
    pub is_error: bool,
    /// The cause, in one line.
    pub message: &'a str,
    /// The name of the [`Source`] that it points into, if it points into one.
    pub source: Option<&'a str>,
    /// The line there, from 1.
    pub line: Option<u32>,
    /// The column there, from 1, in characters.
    pub column: Option<u32>,
}
