//! The text of a shader, and the lines and columns of positions in it.

use std::ops::Range;
use std::sync::Arc;

use crate::Span;

/// Turns the bytes of a file into text, whichever way an editor saved it.
///
/// UTF-16 is recognised with or without a byte-order mark. What is not valid UTF-8 is read as Latin-1:
/// outside comments GLSL is ASCII, so the choice of legacy encoding changes no meaning.
pub fn decode_source(bytes: &[u8]) -> String {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
        char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=0x7F, 0, ..] if bytes.len().is_multiple_of(2) => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7F, ..] if bytes.len().is_multiple_of(2) => utf16(bytes, u16::from_be_bytes),
        _ => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            std::str::from_utf8(bytes).map_or_else(|_| decode_legacy(bytes), str::to_owned)
        }
    }
}

fn decode_legacy(bytes: &[u8]) -> String {
    // In Shift JIS, Big5 and GBK, the second byte of a character can be a backslash, which continues no line.
    let mut bytes = bytes.to_vec();
    for at in 1..bytes.len() {
        if matches!(bytes[at - 1..], [0x80..=0xFF, b'\\', b'\r' | b'\n', ..]) {
            bytes[at] = b' ';
        }
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}

/// A line as the shader itself counts them, after any `#line`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LogicalLine {
    pub file: u32,
    pub line: u32,
}

/// Where the lines of a text start, and how `#line` renumbers them.
#[derive(Clone, Debug)]
pub(crate) struct Lines {
    starts: Vec<u32>,
    /// The number of lines before the one that is called 1.
    pub preamble: usize,
    /// The included files, which follow the shader's own text: the index of each one's first line, and its name.
    included: Vec<(usize, Arc<str>)>,
    /// The index of the line after each `#line`, and what it is called.
    renumbered: Vec<(usize, LogicalLine)>,
}

impl Lines {
    pub fn new(text: &str, preamble: usize) -> Self {
        Self { starts: line_starts(text).collect(), preamble, included: Vec::new(), renumbered: Vec::new() }
    }

    /// Adds the lines of an included file that starts at `base`.
    pub fn append(&mut self, name: Arc<str>, text: &str, base: u32) {
        self.included.push((self.starts.len(), name));
        self.starts.extend(line_starts(text).map(|start| base + start));
    }

    pub fn preamble_end(&self) -> u32 {
        self.starts[self.preamble]
    }

    /// The included file that holds the line at `index`: the index of its first line, and its name.
    pub fn included_file(&self, index: usize) -> Option<(usize, &str)> {
        let before = &self.included[..self.included.partition_point(|&(first, _)| first <= index)];
        before.last().map(|(first, name)| (*first, &**name))
    }

    /// The line that holds `offset`, from zero.
    pub fn index(&self, offset: u32) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// What an editor calls the line at `index`.
    pub fn number(&self, index: usize) -> u32 {
        (index + 1).saturating_sub(self.included_file(index).map_or(self.preamble, |(first, _)| first)) as u32
    }

    /// Gives a name to the line after the one that holds `offset`.
    pub fn renumber_after(&mut self, offset: u32, next: LogicalLine) {
        let index = self.index(offset) + 1;
        self.renumbered.insert(self.renumbered.partition_point(|&(first, _)| first <= index), (index, next));
    }

    pub fn logical(&self, offset: u32) -> LogicalLine {
        let index = self.index(offset);
        let before = &self.renumbered[..self.renumbered.partition_point(|&(first, _)| first <= index)];
        let in_same_file =
            |(first, _): &&(usize, _)| self.included_file(first - 1) == self.included_file(index);
        let Some(&(first, named)) = before.last().filter(in_same_file) else {
            return LogicalLine { file: 0, line: self.number(index) };
        };
        LogicalLine { line: named.line.wrapping_add((index - first) as u32), ..named }
    }
}

fn line_starts(text: &str) -> impl Iterator<Item = u32> {
    let bytes = text.as_bytes();
    let ends_line =
        |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    std::iter::once(0).chain((0..bytes.len()).filter(ends_line).map(|at| at as u32 + 1))
}

/// A text with its lines, followed by the files that it includes.
#[derive(Debug)]
pub(crate) struct Source {
    pub text: Box<str>,
    pub lines: Lines,
}

impl Source {
    pub fn empty() -> Self {
        Self { text: "".into(), lines: Lines::new("", 0) }
    }

    /// The part of a span that lies in the file where it starts.
    pub fn within_one_file(&self, span: Span) -> Span {
        let file = |offset| self.lines.included_file(self.lines.index(offset));
        if file(span.start) == file(span.end) { span } else { Span { end: span.start, ..span } }
    }

    /// The sources end to end, with a line break after each. Each keeps its own line numbers in a log.
    pub fn joined(sources: &[std::sync::Arc<Self>]) -> Self {
        let text: String = sources.iter().flat_map(|source| [&*source.text, "\n"]).collect();
        let (mut lines, mut end) = (Lines::new(&text, 0), 0);
        for source in sources {
            end += source.text.len() as u32 + 1;
            lines.renumber_after(end - 1, LogicalLine { file: 0, line: 1 });
        }
        Self { text: text.into(), lines }
    }

    /// The bytes of a line, with its ending.
    pub fn line_range(&self, index: usize) -> Range<usize> {
        let start = |index: usize| self.lines.starts.get(index).map_or(self.text.len(), |&at| at as usize);
        start(index)..start(index + 1)
    }

    /// The line and the column in characters, both from one, as an editor counts them.
    pub fn line_and_column(&self, offset: u32) -> (u32, u32) {
        let index = self.lines.index(offset);
        let before = self.text.get(self.line_range(index).start..offset as usize).unwrap_or_default();
        (self.lines.number(index), before.chars().count() as u32 + 1)
    }
}
