//! `#include`, which works as C's does. The embedder finds the files.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::Arc;

use super::Preprocessor;
use super::macros::BYTES_A_UNIT;
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic, Limit};
use crate::syntax::lexer::Lexer;
use crate::syntax::token::Token;

const MAX_DEPTH: usize = 64;
const MAX_FILES: usize = 4096;

/// Gives the name and the text of the file that a directive asks for, or the reason why there is none.
///
/// The arguments are the name in the directive, and that of the included file which holds the directive,
/// if it is not in the shader itself. Files of the same name are the same file.
pub type Resolver = Arc<dyn Fn(&str, Option<&str>) -> Result<(Arc<str>, String), String> + Send + Sync>;

/// Owns the texts of included files, which tokens borrow.
#[derive(Default)]
pub(crate) struct Texts {
    resolver: Option<Resolver>,
    slots: Vec<OnceCell<String>>,
}

impl Texts {
    pub fn new(resolver: Option<&Resolver>) -> Self {
        let slots = resolver.map(|_| vec![OnceCell::new(); MAX_FILES]).unwrap_or_default();
        Self { resolver: resolver.cloned(), slots }
    }

    /// The shader's text and then each file's, as spans count them.
    pub fn joined_to(&self, shader: &str) -> String {
        let files = self.slots.iter().map_while(OnceCell::get).flat_map(|text| ["\n", text]);
        std::iter::once(shader).chain(files).collect()
    }
}

/// A text that is being read.
#[derive(Clone)]
pub(super) struct File<'a> {
    /// The shader itself has none.
    name: Option<Arc<str>>,
    text: &'a str,
    /// Where the text starts in [`Texts::joined_to`].
    pub base: u32,
}

/// A text whose reading goes on when an included file ends.
struct Suspended<'a> {
    file: File<'a>,
    lexer: Lexer<'a>,
    directive: Span,
}

pub(super) struct Includes<'a> {
    texts: &'a Texts,
    pub current: File<'a>,
    suspended: Vec<Suspended<'a>>,
    /// What each directive gave, so that the resolver is asked once for it.
    by_directive: HashMap<Span, File<'a>>,
    by_name: HashMap<Arc<str>, File<'a>>,
    /// The bases of the files that have said `#pragma once`.
    read_once: Vec<u32>,
    joined_length: usize,
}

impl<'a> Includes<'a> {
    pub fn new(text: &'a str, texts: &'a Texts) -> Self {
        Self {
            texts,
            current: File { name: None, text, base: 0 },
            suspended: Vec::new(),
            by_directive: HashMap::new(),
            by_name: HashMap::new(),
            read_once: Vec::new(),
            joined_length: text.len(),
        }
    }

    pub fn read_current_once(&mut self) {
        if let Err(at) = self.read_once.binary_search(&self.current.base) {
            self.read_once.insert(at, self.current.base);
        }
    }
}

impl<'a> Preprocessor<'a, '_> {
    pub(super) fn include(&mut self, directive: Span, first: Token) -> Checked<()> {
        let (name, span) = self.included_name(directive, first)?;
        let file = match self.includes.by_directive.get(&span) {
            Some(file) => file.clone(),
            None => self.resolve(name, span)?,
        };
        if self.includes.read_once.binary_search(&file.base).is_ok() {
            return Ok(());
        }
        // A guard ends a cycle before it reaches the same directive again.
        let suspended = &self.includes.suspended;
        if let Some(first) = suspended.iter().position(|open| open.directive == span) {
            let files = suspended[first..].iter().map(|open| &open.file).chain([&self.includes.current]);
            let cycle = files.filter_map(|file| file.name.as_deref()).collect::<Vec<_>>().join(" -> ");
            let error = Diagnostic::error(format!("the includes form a cycle: {cycle}")).at(span);
            return Err(self.reporter.fatal(error.help("guard a file with `#pragma once` or `#ifndef`")));
        }
        if suspended.len() >= MAX_DEPTH {
            let message = format!("includes are nested deeper than the limit of {MAX_DEPTH}");
            return Err(self.reporter.fatal(Diagnostic::error(message).at(span)));
        }
        self.charge(1 + file.text.len() / BYTES_A_UNIT, span)?;
        let mut lexer = Lexer::new(file.text);
        lexer.continues_comments = self.lexer.continues_comments;
        self.includes.suspended.push(Suspended {
            file: std::mem::replace(&mut self.includes.current, file),
            lexer: std::mem::replace(&mut self.lexer, lexer),
            directive: span,
        });
        Ok(())
    }

    /// At the end of a text, goes back to the one that included it. Gives false if there is none.
    #[cold]
    pub(super) fn leave_included_file(&mut self) -> Checked<bool> {
        let Some(Suspended { file, lexer, .. }) = self.includes.suspended.pop() else { return Ok(false) };
        let closed = self.expect_closed_comments();
        (self.includes.current, self.lexer, self.at_line_start) = (file, lexer, true);
        closed.map(|()| true)
    }

    /// Reads the name from the text itself, since a path is not made of tokens.
    fn included_name(&mut self, directive: Span, first: Token) -> Checked<(&'a str, Span)> {
        let File { text, base, .. } = self.includes.current;
        let line = text[(first.span.start - base) as usize..].split(['\n', '\r']).next().unwrap_or_default();
        let between = |open, close| Some(line.strip_prefix(open)?.split_once(close)?.0);
        match between('"', '"').or_else(|| between('<', '>')) {
            Some(name) => Ok((name, Span { end: first.span.start + name.len() as u32 + 2, ..first.span })),
            None => {
                Err(self.reporter.error(directive, "`#include` takes a name in quotes or in `<` and `>`"))
            }
        }
    }

    /// What follows a missing file would only give errors that mislead, so a failure is fatal.
    fn resolve(&mut self, wanted: &str, span: Span) -> Checked<File<'a>> {
        let includes = &mut self.includes;
        let mut refuse = |reason: &str| {
            self.reporter.fatal(Diagnostic::error(format!("cannot include `{wanted}`: {reason}")).at(span))
        };
        let texts = includes.texts;
        let resolver = texts.resolver.as_ref().ok_or_else(|| refuse("this shader was given no files"))?;
        let (name, text) = resolver(wanted, includes.current.name.as_deref()).map_err(|why| refuse(&why))?;
        if !includes.by_name.contains_key(&name) {
            let slot = texts.slots.get(includes.by_name.len());
            let slot = slot.ok_or_else(|| refuse(&format!("the limit is {MAX_FILES} files")))?;
            let base = includes.joined_length + 1;
            self.reporter.within(Limit::SourceSize, base + text.len(), span)?;
            includes.joined_length = base + text.len();
            let file =
                File { name: Some(Arc::clone(&name)), text: slot.get_or_init(|| text), base: base as u32 };
            self.lines.append(Arc::clone(&name), file.text, file.base);
            includes.by_name.insert(Arc::clone(&name), file);
        }
        Ok(includes.by_directive.entry(span).or_insert(includes.by_name[&name].clone()).clone())
    }
}
