//! Diagnostics for people: the source line, with the span marked.

use std::fmt::Write;
use std::ops::Range;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::{Diagnostic, Diagnostics, Label, Severity};
use crate::Stage;

/// Longer lines, as minifiers write them, are named and not shown.
const LONGEST_LINE: usize = 500;

struct Named<'a> {
    diagnostics: &'a Diagnostics,
    names: Vec<String>,
    /// The sources, with a space for each control character, which a terminal would obey.
    texts: Vec<String>,
}

/// The index of a source, and the name of a file that it includes.
type FileId<'a> = (usize, Option<&'a str>);

impl<'a> Files<'a> for Named<'a> {
    type FileId = FileId<'a>;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (id, included): FileId<'a>) -> Result<&'a str, Error> {
        Ok(included.unwrap_or(&self.names[id]))
    }

    fn source(&'a self, (id, _): FileId<'a>) -> Result<&'a str, Error> {
        Ok(&self.texts[id])
    }

    fn line_index(&'a self, (id, _): FileId<'a>, offset: usize) -> Result<usize, Error> {
        Ok(self.diagnostics.sources[id].1.lines.index(offset as u32))
    }

    fn line_number(&'a self, (id, _): FileId<'a>, index: usize) -> Result<usize, Error> {
        Ok(self.diagnostics.sources[id].1.lines.number(index) as usize)
    }

    fn line_range(&'a self, (id, _): FileId<'a>, index: usize) -> Result<Range<usize>, Error> {
        Ok(self.diagnostics.sources[id].1.line_range(index))
    }
}

impl<'a> Named<'a> {
    fn can_show(&self, label: &Label) -> bool {
        let source = &self.diagnostics.sources[self.diagnostics.source_index(label)].1;
        let span = source.within_one_file(label.span);
        let (first, last) = (source.lines.index(span.start), source.lines.index(span.end));
        // The preamble's lines are numbered 0, which the renderer cannot print.
        source.lines.number(first) > 0
            && (first..=last).all(|line| source.line_range(line).len() <= LONGEST_LINE)
    }

    fn convert(&self, diagnostic: &Diagnostic) -> codespan::Diagnostic<FileId<'a>> {
        let mut converted = match diagnostic.severity {
            Severity::Error => codespan::Diagnostic::error(),
            Severity::Warning => codespan::Diagnostic::warning(),
        };
        for (index, label) in diagnostic.labels.iter().enumerate() {
            let (id, included) =
                (self.diagnostics.source_index(label), self.diagnostics.included_file(label));
            if self.can_show(label) {
                let new = if index == 0 { codespan::Label::primary } else { codespan::Label::secondary };
                let range = self.diagnostics.shown_span(label).range();
                converted.labels.push(new((id, included), range).with_message(&label.message));
            } else {
                let at = self.diagnostics.position(label);
                let mut note =
                    format!("at {}:{}:{}", included.unwrap_or(&self.names[id]), at.line, at.column);
                if !label.message.is_empty() {
                    let _ = write!(note, ": {}", label.message);
                }
                converted.notes.push(note);
            }
        }
        converted.notes.extend(diagnostic.notes.iter().cloned());
        converted.with_message(&diagnostic.message)
    }
}

impl Diagnostics {
    /// The diagnostics in the manner of rustc, with ANSI colours if `colour` is set.
    pub fn render(&self, file_name: &str, colour: bool) -> String {
        self.render_files(|_| file_name.to_owned(), colour)
    }

    /// As [`Self::render`], with a name for each stage's source: a link error may show both.
    pub fn render_files(&self, file_name: impl Fn(Stage) -> String, colour: bool) -> String {
        if self.is_empty() {
            return String::new();
        }
        let is_hidden = |c: char| c.is_ascii_control() && !matches!(c, '\t' | '\n' | '\r');
        let files = Named {
            diagnostics: self,
            names: self.sources.iter().map(|(stage, _)| file_name(*stage)).collect(),
            texts: self.sources.iter().map(|(_, source)| source.text.replace(is_hidden, " ")).collect(),
        };
        let config = term::Config { chars: term::Chars::ascii(), ..term::Config::default() };
        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        for diagnostic in &self.list {
            // Writing to memory cannot fail, and neither can any method of `Named`.
            let _ = term::emit_to_write_style(&mut buffer, &config, &files, &files.convert(diagnostic));
        }
        String::from_utf8_lossy(buffer.as_slice()).into_owned()
    }
}
