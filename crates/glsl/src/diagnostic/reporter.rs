//! Collects the diagnostics of one compilation, and enforces its limits.

use super::{Diagnostic, Severity};
use crate::stack::Stack;
use crate::{Limits, Span};

/// After this many errors the rest of the source is not read. Further warnings are dropped.
const MAX_DIAGNOSTICS: usize = 50;

/// A token that only reporting an error can make. Code that gets one need not report another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failed(());

pub(crate) type Checked<T> = Result<T, Failed>;

/// One of the fields of [`Limits`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    SourceSize,
    MacroExpansion,
    Nesting,
    TreeDepth,
    StructNesting,
    TypeSize,
    ConstantData,
    Overloads,
}

impl Limit {
    /// Its value, its name, and what passing it means.
    fn row(self, limits: &Limits) -> (u32, &'static str, &'static str) {
        match self {
            Self::SourceSize => (limits.source_size, "source_size", "the source has too many bytes"),
            Self::MacroExpansion => {
                (limits.macro_expansion, "macro_expansion", "macros expand to too many tokens")
            }
            Self::Nesting => (limits.nesting, "nesting", "the nesting is too deep"),
            Self::TreeDepth => {
                (limits.tree_depth, "tree_depth", "a chain of operations or calls is too long")
            }
            Self::StructNesting => (
                limits.struct_nesting.min(Limits::MAX_STRUCT_NESTING),
                "struct_nesting",
                "structs are nested too deeply",
            ),
            Self::TypeSize => (limits.type_size, "type_size", "the type has too many components"),
            Self::ConstantData => {
                (limits.constant_data, "constant_data", "constants have too many components")
            }
            Self::Overloads => (limits.overloads, "overloads", "the function has too many overloads"),
        }
    }
}

pub(crate) struct Reporter {
    limits: Limits,
    stack: Stack,
    list: Vec<Diagnostic>,
    errors: usize,
    stopped: bool,
    out_of_stack: bool,
}

impl Reporter {
    pub fn new(limits: Limits, stack: Stack) -> Self {
        Self { limits, stack, list: Vec::new(), errors: 0, stopped: false, out_of_stack: false }
    }

    #[cold]
    pub fn report(&mut self, diagnostic: Diagnostic) -> Failed {
        debug_assert_eq!(diagnostic.severity, Severity::Error);
        if !self.stopped {
            self.list.push(diagnostic);
            self.errors += 1;
            self.stopped = self.errors >= MAX_DIAGNOSTICS;
        }
        Failed(())
    }

    #[cold]
    pub fn error(&mut self, span: Span, message: impl Into<String>) -> Failed {
        self.report(Diagnostic::error(message).at(span))
    }

    /// Reports an error after which nothing more can be understood.
    #[cold]
    pub fn fatal(&mut self, diagnostic: Diagnostic) -> Failed {
        let failed = self.report(diagnostic);
        self.stopped = true;
        failed
    }

    #[cold]
    pub fn warn(&mut self, span: Span, message: impl Into<String>) {
        if !self.stopped && self.list.len() - self.errors < MAX_DIAGNOSTICS {
            self.list.push(Diagnostic::warning(message).at(span));
        }
    }

    /// Fails once the compilation has been given up.
    pub fn proceed(&self) -> Checked<()> {
        if self.stopped { Err(Failed(())) } else { Ok(()) }
    }

    /// Fails if there has been any error.
    pub fn clean(&self) -> Checked<()> {
        if self.errors > 0 { Err(Failed(())) } else { Ok(()) }
    }

    /// Gives up the compilation if `amount` is past `limit`.
    #[inline]
    pub fn within(&mut self, limit: Limit, amount: usize, span: Span) -> Checked<()> {
        if amount <= limit.row(&self.limits).0 as usize { Ok(()) } else { Err(self.exceeded(limit, span)) }
    }

    #[cold]
    fn exceeded(&mut self, limit: Limit, span: Span) -> Failed {
        let (value, name, meaning) = limit.row(&self.limits);
        self.fatal(Diagnostic::error(format!("{meaning}: the limit `{name}` is {value}")).at(span))
    }

    /// As [`Self::within`], for a pass that is about to recurse.
    #[inline]
    pub fn descend(&mut self, limit: Limit, depth: u32, span: Span) -> Checked<()> {
        self.proceed()?;
        if self.stack.is_exhausted() {
            return Err(self.exhausted(limit, span));
        }
        self.within(limit, depth as usize, span)
    }

    #[cold]
    fn exhausted(&mut self, limit: Limit, span: Span) -> Failed {
        self.out_of_stack = true;
        let (_, name, meaning) = limit.row(&self.limits);
        self.fatal(
            Diagnostic::error(format!("{meaning} for the compiler's stack, within the limit `{name}`"))
                .at(span),
        )
    }

    pub fn ran_out_of_stack(&self) -> bool {
        self.out_of_stack
    }

    /// The diagnostics of all passes, in the order of the source.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.list
            .sort_by_key(|diagnostic| diagnostic.labels.first().map_or(u32::MAX, |label| label.span.start));
        self.list
    }
}
