//! Errors and warnings.

mod render;
mod reporter;

use std::fmt::{self, Write};
use std::sync::Arc;

pub(crate) use quadrille_shader::diagnostic::closest;
pub use quadrille_shader::diagnostic::{Diagnostic, Label, Severity};
pub(crate) use reporter::{Checked, Failed, Limit, Reporter};

use crate::source::Source;
use crate::{Span, Stage};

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

    /// The name of the included file that it starts in, unless that is the shader's own text.
    pub fn included_file(&self, label: &Label) -> Option<&str> {
        let lines = &self.sources[self.source_index(label)].1.lines;
        lines.included_file(lines.index(label.span.start)).map(|(_, name)| name)
    }

    /// Where it ends: just past its last character.
    pub fn end_position(&self, label: &Label) -> Position {
        let span = Span { start: self.shown_span(label).end, ..label.span };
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

    fn shown_span(&self, label: &Label) -> Span {
        self.sources[self.source_index(label)].1.within_one_file(label.span)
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
