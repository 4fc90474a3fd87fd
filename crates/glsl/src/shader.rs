//! Compiling one shader.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::diagnostic::{Checked, Limit, Reporter};
use crate::hir::Module;
use crate::language::Language;
use crate::link::Linkage;
use crate::preprocess::{Resolver, Texts, declares_version, preprocess};
use crate::source::{Lines, Source};
use crate::stack::Stack;
use crate::syntax::parser::parse;
use crate::{Diagnostic, Diagnostics, Dialect, Options, Span, Stage, Version, check};

const GUESSED_DESKTOP: Version = Version::Desktop(120);

/// A shader that compiled. Cloning it is cheap.
#[derive(Clone)]
pub struct Shader {
    module: Arc<Module>,
    linkage: Arc<Linkage>,
    source: Arc<Source>,
    warnings: Arc<Diagnostics>,
    /// The bytes at the start of `source` that are not from included files.
    own_length: usize,
    /// Wrapped, so that a shader stays unwind safe.
    resolver: Option<Arc<AssertUnwindSafe<Resolver>>>,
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

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn linkage(&self) -> &Linkage {
        &self.linkage
    }

    pub(crate) fn is_version_guessed(&self) -> bool {
        self.is_version_guessed
    }

    /// The same text as desktop GLSL, if it was only guessed to be ES and is valid as both.
    pub(crate) fn as_desktop(&self) -> Option<Self> {
        let job = Job {
            text: &self.source.text[..self.own_length],
            resolver: self.resolver.as_ref().map(|resolver| &resolver.0),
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
/// If the shader is invalid, or passes one of the [`crate::Limits`]. The warnings come with the errors.
pub fn compile(source: &str, stage: Stage, options: &Options) -> Result<Shader, Diagnostics> {
    Job { text: source, preamble: 0, resolver: None, stage, options }.compile()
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
    Input { preamble, text: source, resolver: None }.compile(stage, options)
}

/// A shader's text, with the lines that go before it and the files that it may include.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// See [`compile_after`].
    pub preamble: &'a str,
    /// What the author wrote.
    pub text: &'a str,
    /// Without one, `#include` is an error.
    pub resolver: Option<&'a Resolver>,
}

/// What the preprocessor makes of a shader.
#[derive(Debug)]
pub struct Expansion {
    /// The tokens, with a space after each.
    pub tokens: String,
    /// Whether no directive was at fault.
    pub is_clean: bool,
}

impl Input<'_> {
    /// Compiles it.
    ///
    /// # Errors
    /// As [`compile`].
    pub fn compile(self, stage: Stage, options: &Options) -> Result<Shader, Diagnostics> {
        let text = [self.preamble, self.text].concat();
        Job { text: &text, preamble: self.preamble_lines(), resolver: self.resolver, stage, options }
            .compile()
    }

    /// Only preprocesses it, as GLSL ES 1.00 if it has no `#version`. Gives nothing if that cannot finish.
    pub fn expand(self, stage: Stage, options: &Options) -> Option<Expansion> {
        let text = [self.preamble, self.text].concat();
        let mut reporter = Reporter::new(options.limits, Stack::borrowed());
        reporter.within(Limit::SourceSize, text.len(), Span::default()).ok()?;
        let (mut lines, included) = (Lines::new(&text, self.preamble_lines()), Texts::new(self.resolver));
        let language = Language::new(stage, Version::Es(100), options);
        let input = preprocess(&text, &included, language, &mut lines, &mut reporter).ok()?;
        let tokens = input.tokens.iter().flat_map(|token| [input.symbols.spell(token.kind), " ".into()]);
        Some(Expansion { tokens: tokens.collect(), is_clean: reporter.clean().is_ok() })
    }

    fn preamble_lines(self) -> usize {
        Lines::new(self.preamble, 0).index(u32::MAX)
    }
}

#[derive(Clone, Copy)]
struct Job<'a> {
    text: &'a str,
    /// In lines.
    preamble: usize,
    resolver: Option<&'a Resolver>,
    stage: Stage,
    options: &'a Options,
}

struct Attempt {
    module: Checked<(Module, Linkage)>,
    source: Source,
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
        // No earlier version has these stages, so that is what a shader without `#version` means.
        match (self.stage, self.options.dialect) {
            (Stage::Geometry, Dialect::Any | Dialect::Desktop(_)) => {
                return self.run(Version::Desktop(150), false);
            }
            (Stage::TessControl | Stage::TessEvaluation, Dialect::Any) => {
                return self.run(Version::Desktop(400), false);
            }
            (Stage::Compute, Dialect::Any) => return self.run(Version::Desktop(430), false),
            _ => {}
        }
        if matches!(self.options.dialect, Dialect::Desktop(_)) {
            return self.run(Version::Desktop(110), false);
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
        let source = Arc::new(attempt.source);
        let diagnostics =
            Diagnostics::new(attempt.reporter.finish(), vec![(self.stage, Arc::clone(&source))]);
        let Ok((module, linkage)) = attempt.module else { return Err(diagnostics) };
        Ok(Shader {
            module: Arc::new(module),
            linkage: Arc::new(linkage),
            source,
            warnings: Arc::new(diagnostics),
            own_length: self.text.len(),
            resolver: self.resolver.map(|resolver| Arc::new(AssertUnwindSafe(Arc::clone(resolver)))),
            options: *self.options,
            is_version_guessed,
        })
    }

    fn attempt(self, version: Version, stack: Stack) -> Attempt {
        let (mut lines, mut reporter) =
            (Lines::new(self.text, self.preamble), Reporter::new(self.options.limits, stack));
        let language = Language::new(self.stage, version, self.options);
        let included = Texts::new(self.resolver);
        let module =
            preprocess(self.text, &included, language, &mut lines, &mut reporter).and_then(|mut input| {
                let unit = parse(&input, &lines, &mut reporter)?;
                input.tokens = Vec::new();
                check::check(&unit, &input.symbols, input.language, &mut reporter)
            });
        Attempt { module, source: Source { text: included.joined_to(self.text).into(), lines }, reporter }
    }
}
