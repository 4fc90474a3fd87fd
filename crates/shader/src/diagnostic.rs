//! One error or warning, as data. A front end has the sources, and shows it.

use std::fmt;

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
    /// An error with no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: clipped(message), labels: Vec::new(), notes: Vec::new() }
    }

    /// A warning with no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// Marks a place without a word on it.
    pub fn at(self, span: Span) -> Self {
        self.label(span, "")
    }

    /// Marks a place.
    pub fn label(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { stage: None, span, message: clipped(message) });
        self
    }

    /// Marks a place in the source of one of a program's stages.
    pub fn label_in(mut self, stage: Stage, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { stage: Some(stage), span, message: clipped(message) });
        self
    }

    /// Adds an explanation.
    pub fn note(mut self, text: impl fmt::Display) -> Self {
        self.notes.push(clipped(format!("note: {text}")));
        self
    }

    /// Adds advice.
    pub fn help(mut self, text: impl fmt::Display) -> Self {
        self.notes.push(clipped(format!("help: {text}")));
        self
    }

    /// Adds advice, if there is any.
    pub fn maybe_help(self, text: Option<String>) -> Self {
        text.into_iter().fold(self, Self::help)
    }
}

/// Suggests the candidate that `name` is most likely a misspelling of.
pub fn closest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    const LONGEST_NAME: usize = 64;
    const MAX_CANDIDATES: usize = 4096;
    if name.len() > LONGEST_NAME {
        return None;
    }
    let allowed = name.len() / 3;
    let distance =
        |other: &str| if other.eq_ignore_ascii_case(name) { 0 } else { strsim::osa_distance(name, other) };
    let near = candidates
        .take(MAX_CANDIDATES)
        .filter(|other| *other != name && other.len().abs_diff(name.len()) <= allowed);
    let (distance, best) =
        near.map(|other| (distance(other), other)).min_by_key(|&(distance, _)| distance)?;
    (distance <= allowed).then(|| format!("did you mean `{best}`?"))
}
