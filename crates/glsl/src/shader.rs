//! Compiling one shader.

use std::fmt;
use std::sync::Arc;

use crate::diagnostic::{Checked, Limit, Reporter};
use crate::hir::Module;
use crate::language::Language;
use crate::preprocess::{declares_version, preprocess};
use crate::source::{Lines, Source};
use crate::stack::Stack;
use crate::syntax::parser::parse;
use crate::{Diagnostic, Diagnostics, Dialect, Limits, Options, Span, Stage, Version, check};

const GUESSED_DESKTOP: Version = Version::Desktop(120);

/// A shader that compiled. Cloning it is cheap.
#[derive(Clone)]
pub struct Shader {
    module: Arc<Module>,
    source: Arc<Source>,
    warnings: Arc<Diagnostics>,
    options: Options,
    is_version_guessed: bool,
}

impl Shader {
    /// Its typed tree.
    pub fn module(&self) -> &Arc<Module> {
        &self.module
    }

    /// The stage that it was compiled for.
    pub fn stage(&self) -> Stage {
        self.module.stage
    }

    /// The language that it was compiled as.
    pub fn version(&self) -> Version {
        self.module.version
    }

    /// Its warnings.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    pub(crate) fn source(&self) -> Arc<Source> {
        Arc::clone(&self.source)
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.options.limits
    }

    pub(crate) fn is_version_guessed(&self) -> bool {
        self.is_version_guessed
    }

    /// The same text as desktop GLSL, if it was only guessed to be ES and is valid as both.
    pub(crate) fn as_desktop(&self) -> Option<Self> {
        let job = Job {
            text: &self.source.text,
            preamble: self.source.lines.preamble,
            stage: self.stage(),
            options: &self.options,
        };
        (self.is_version_guessed && self.version().is_es())
            .then(|| job.run(GUESSED_DESKTOP, true).ok())
            .flatten()
    }
}

impl fmt::Debug for Shader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shader")
            .field("stage", &self.stage())
            .field("version", &self.version())
            .finish_non_exhaustive()
    }
}

/// Compiles one shader. It needs no `main` until it is linked.
///
/// # Errors
/// If the shader is invalid, or passes one of the [`Limits`]. The warnings come with the errors.
pub fn compile(source: &str, stage: Stage, options: &Options) -> Result<Shader, Diagnostics> {
    Job { text: source, preamble: 0, stage, options }.compile()
}

/// Compiles `source` with whole lines before it that its author does not see: they are numbered 0, and
/// the first line of `source` is line 1. Spans count from the start of the preamble.
///
/// # Errors
/// As [`compile`].
pub fn compile_after(
    preamble: &str,
    source: &str,
    stage: Stage,
    options: &Options,
) -> Result<Shader, Diagnostics> {
    let text = [preamble, source].concat();
    Job { text: &text, preamble: Lines::new(preamble, 0).index(u32::MAX), stage, options }.compile()
}

#[derive(Clone, Copy)]
struct Job<'a> {
    text: &'a str,
    /// In lines.
    preamble: usize,
    stage: Stage,
    options: &'a Options,
}

struct Attempt {
    module: Checked<Module>,
    lines: Lines,
    reporter: Reporter,
}

impl Job<'_> {
    fn compile(self) -> Result<Shader, Diagnostics> {
        let mut reporter = Reporter::new(self.options.limits, Stack::borrowed());
        if reporter.within(Limit::SourceSize, self.text.len(), Span::default()).is_err() {
            let source = Source::empty();
            let list = reporter.finish().into_iter().map(|error| Diagnostic::error(error.message)).collect();
            return Err(Diagnostics::new(list, vec![(self.stage, Arc::new(source))]));
        }
        let is_guess = self.options.dialect == Dialect::Any && !declares_version(self.text);
        let as_es = match self.run(Version::Es(100), is_guess) {
            Err(errors) if is_guess => errors,
            result => return result,
        };
        // If neither version accepts it, the one that finds less fault is more likely the one meant.
        self.run(GUESSED_DESKTOP, true).map_err(|as_desktop| {
            if as_desktop.errors().count() < as_es.errors().count() { as_desktop } else { as_es }
        })
    }

    /// Compiles the text as `version`, unless it has a `#version`.
    fn run(self, version: Version, is_version_guessed: bool) -> Result<Shader, Diagnostics> {
        let mut attempt = self.attempt(version, Stack::borrowed());
        if attempt.reporter.ran_out_of_stack() {
            attempt = Stack::on_own_thread(|stack| self.attempt(version, stack)).unwrap_or(attempt);
        }
        let source = Arc::new(Source { text: self.text.into(), lines: attempt.lines });
        let diagnostics =
            Diagnostics::new(attempt.reporter.finish(), vec![(self.stage, Arc::clone(&source))]);
        let Ok(module) = attempt.module else { return Err(diagnostics) };
        Ok(Shader {
            module: Arc::new(module),
            source,
            warnings: Arc::new(diagnostics),
            options: *self.options,
            is_version_guessed,
        })
    }

    fn attempt(self, version: Version, stack: Stack) -> Attempt {
        let (mut lines, mut reporter) =
            (Lines::new(self.text, self.preamble), Reporter::new(self.options.limits, stack));
        let language = Language::new(self.stage, version, self.options);
        let module = preprocess(self.text, language, &mut lines, &mut reporter).and_then(|mut input| {
            let unit = parse(&input, &lines, &mut reporter)?;
            input.tokens = Vec::new();
            check::check(&unit, &input.symbols, input.language, &mut reporter)
        });
        Attempt { module, lines, reporter }
    }
}
