//! Errors and warnings.

mod render;
mod reporter;

use std::fmt::{self, Write};
use std::sync::Arc;

pub(crate) use reporter::{Checked, Failed, Limit, Reporter, closest};

use crate::source::Source;
use crate::{Span, Stage};

/// Longer messages are cut: they quote the source, whose names can have any length.
const LONGEST_MESSAGE: usize = 2000;

/// How bad a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The shader or program is refused.
    Error,
    /// It is accepted, but may not do what its author meant.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// A marked piece of a source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// Whose source it is, in a diagnostic of the linker.
    pub stage: Option<Stage>,
    /// The piece.
    pub span: Span,
    /// What is said of it, if anything.
    pub message: String,
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How bad it is.
    pub severity: Severity,
    /// The cause, in one line.
    pub message: String,
    /// The place of the cause first, if it has one, and then related places.
    pub labels: Vec<Label>,
    /// Explanations and advice, each starting with `note:` or `help:`.
    pub notes: Vec<String>,
}

fn clipped(text: impl Into<String>) -> String {
    let text = text.into();
    if text.len() <= LONGEST_MESSAGE {
        return text;
    }
    format!("{}...", &text[..text.floor_char_boundary(LONGEST_MESSAGE)])
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: clipped(message), labels: Vec::new(), notes: Vec::new() }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub(crate) fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    pub(crate) fn label(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { stage: None, span, message: clipped(message) });
        self
    }

    pub(crate) fn label_in(mut self, stage: Stage, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { stage: Some(stage), span, message: clipped(message) });
        self
    }

    pub(crate) fn note(mut self, text: impl fmt::Display) -> Self {
        self.notes.push(clipped(format!("note: {text}")));
        self
    }

    pub(crate) fn help(mut self, text: impl fmt::Display) -> Self {
        self.notes.push(clipped(format!("help: {text}")));
        self
    }

    pub(crate) fn maybe_help(self, text: Option<String>) -> Self {
        text.into_iter().fold(self, Self::help)
    }
}

/// Where a label starts, as an editor counts: from one, in characters, and whatever `#line` says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// Whose source it is.
    pub stage: Stage,
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

/// The errors and warnings of one compilation or link, with the sources that they point into.
#[derive(Clone)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    /// At least one.
    sources: Vec<(Stage, Arc<Source>)>,
}

impl Diagnostics {
    pub(crate) fn new(list: Vec<Diagnostic>, sources: Vec<(Stage, Arc<Source>)>) -> Self {
        Self { list, sources }
    }

    /// Each diagnostic, in the order of the source.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.list.iter()
    }

    /// Whether there is neither an error nor a warning.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The errors alone.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.iter().filter(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Where one of these diagnostics' labels starts.
    pub fn position(&self, label: &Label) -> Position {
        let (stage, source) = &self.sources[self.source_index(label)];
        let (line, column) = source.line_and_column(label.span.start);
        Position { stage: *stage, line, column }
    }

    /// Where it ends: just past its last character.
    pub fn end_position(&self, label: &Label) -> Position {
        let span = Span { start: label.span.end, ..label.span };
        self.position(&Label { stage: label.stage, span, message: String::new() })
    }

    /// An OpenGL info log: a line such as `ERROR: 0:12: cause` for each diagnostic, then its notes.
    pub fn gl_log(&self) -> String {
        let mut log = String::new();
        for diagnostic in &self.list {
            log += if diagnostic.severity == Severity::Error { "ERROR: " } else { "WARNING: " };
            let label = diagnostic.labels.first();
            if let Some(label) = label {
                let at = self.sources[self.source_index(label)].1.lines.logical(label.span.start);
                let _ = write!(log, "{}:{}: ", at.file, at.line);
            }
            log += &diagnostic.message;
            if let Some(label) = label.filter(|label| label.stage.is_none() && !label.message.is_empty()) {
                let _ = write!(log, ": {}", label.message);
            }
            log.push('\n');
            for line in diagnostic.notes.iter().flat_map(|note| note.lines()) {
                let _ = writeln!(log, "    {line}");
            }
        }
        log.replace('\0', "\\0")
    }

    fn source_index(&self, label: &Label) -> usize {
        self.sources.iter().position(|(stage, _)| Some(*stage) == label.stage).unwrap_or(0)
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render_files(|stage| format!("{stage} shader"), false).trim_end())
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostics {}
