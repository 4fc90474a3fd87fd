//! Directives, and the stack of open conditionals.

use super::Preprocessor;
use crate::diagnostic::{Checked, Diagnostic, Limit, closest};
use crate::language::Since;
use crate::source::LogicalLine;
use crate::syntax::token::{Token, TokenKind};
use crate::{Span, Stage};

const DIRECTIVES: [&str; 14] = [
    "define",
    "undef",
    "if",
    "ifdef",
    "ifndef",
    "else",
    "elif",
    "endif",
    "error",
    "pragma",
    "extension",
    "version",
    "line",
    "include",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    /// The current branch is read.
    Taken,
    /// No branch has been taken yet.
    Waiting,
    /// An earlier branch was taken.
    Done,
    /// The whole conditional lies in skipped text.
    Skipped,
}

pub(super) struct Conditional {
    pub span: Span,
    branch: Branch,
    has_else: bool,
}

impl Preprocessor<'_, '_> {
    pub(super) fn is_skipping(&self) -> bool {
        self.conditionals.last().is_some_and(|open| open.branch != Branch::Taken)
    }

    /// Obeys the directive whose tokens after the `#` are `line`.
    pub(super) fn directive(&mut self, hash: Span, line: &[Token]) -> Checked<()> {
        let (first, rest) = (line[0], &line[1..]);
        let span = hash.to(first.span);
        match DIRECTIVES.into_iter().find(|&name| name == self.word_text(first)).unwrap_or_default() {
            name @ ("if" | "ifdef" | "ifndef") => self.open_conditional(name, span, rest),
            name @ ("elif" | "else") => self.next_branch(name, span, rest),
            "endif" => match self.conditionals.pop() {
                None => Err(self.reporter.error(span, "`#endif` without `#if`")),
                Some(Conditional { branch: Branch::Skipped, .. }) => Ok(()),
                Some(_) => self.expect_line_end(rest[0]),
            },
            _ if self.is_skipping() || first.kind == TokenKind::Newline => Ok(()),
            "define" => self.define(rest),
            "undef" => self.undefine(rest),
            "extension" => self.extension(span, rest),
            "include" => self.include(span, rest[0]),
            "line" => self.line(rest),
            "pragma" => self.pragma(span, rest),
            "error" => {
                let message = format!("#error {}", self.spell_line(rest, " ").trim());
                Err(self.reporter.error(span, message))
            }
            "version" => {
                let error = Diagnostic::error("`#version` must come first").at(span);
                Err(self.reporter.fatal(error.note("only comments and white space may stand before it")))
            }
            _ => {
                let error =
                    Diagnostic::error(format!("unknown directive {}", self.symbols.describe(first.kind)));
                let suggestion = closest(self.word_text(first), DIRECTIVES.into_iter());
                Err(self.reporter.report(error.at(span).maybe_help(suggestion)))
            }
        }
    }

    fn open_conditional(&mut self, name: &str, span: Span, line: &[Token]) -> Checked<()> {
        self.reporter.within(Limit::Nesting, self.conditionals.len() + 1, span)?;
        let branch = if self.is_skipping() { Branch::Skipped } else { self.test(name, line) };
        self.conditionals.push(Conditional { span, branch, has_else: false });
        self.reporter.proceed()
    }

    fn next_branch(&mut self, name: &str, span: Span, line: &[Token]) -> Checked<()> {
        let Some(&Conditional { span: opening, branch, has_else }) = self.conditionals.last() else {
            return Err(self.reporter.error(span, format!("`#{name}` without `#if`")));
        };
        if has_else {
            return Err(self.reporter.error(span, format!("`#{name}` after `#else`")));
        }
        let next = match branch {
            Branch::Waiting if name == "else" => Branch::Taken,
            Branch::Waiting => self.test(name, line),
            Branch::Taken | Branch::Done => Branch::Done,
            Branch::Skipped => Branch::Skipped,
        };
        self.conditionals.pop();
        self.conditionals.push(Conditional { span: opening, branch: next, has_else: name == "else" });
        if name == "else" && next != Branch::Skipped {
            self.expect_line_end(line[0])
        } else {
            self.reporter.proceed()
        }
    }

    /// Decides a branch. One whose condition is faulty is not taken.
    fn test(&mut self, name: &str, line: &[Token]) -> Branch {
        let holds = match (name, line[0].word()) {
            ("if" | "elif", _) => self.condition(line),
            (_, Some(symbol)) => {
                self.expect_line_end(line[1]).map(|()| self.is_defined(symbol) == (name == "ifdef"))
            }
            (_, None) => self.expected("the name of a macro", line[0]),
        };
        if matches!(holds, Ok(true)) { Branch::Taken } else { Branch::Waiting }
    }

    fn line(&mut self, line: &[Token]) -> Checked<()> {
        let end = line[line.len() - 1].span.start;
        let tokens = self.expand_alone(line)?;
        let mut rest = &tokens[..];
        let number = self.evaluate(&mut rest)? as u32;
        let has_file = rest[0].kind != TokenKind::Newline;
        let file = if has_file { self.evaluate(&mut rest)? as u32 } else { self.lines.logical(end).file };
        self.expect_line_end(rest[0])?;
        // Before 3.30, desktop GLSL numbers the directive's own line.
        let line = number.wrapping_add(u32::from(!self.language.has(Since::both(100, 330))));
        self.lines.renumber_after(end, LogicalLine { file, line });
        Ok(())
    }

    fn pragma(&mut self, span: Span, line: &[Token]) -> Checked<()> {
        let text = self.spell_line(line, "");
        let is_switch = matches!(&*text, "debug(on)" | "debug(off)" | "optimize(on)" | "optimize(off)");
        if is_switch && self.open_braces > 0 && self.language.is_in_desktop_context() {
            return Err(self.reporter.error(span, format!("`#pragma {text}` must stand outside functions")));
        }
        if text == "once" {
            self.includes.read_current_once();
        } else if text == "STDGLinvariant(all)" {
            if self.language.stage == Stage::Fragment && self.language.has(Since::es(300)) {
                return Err(self
                    .reporter
                    .error(span, "`invariant(all)` is not allowed in a fragment shader"));
            }
            self.language.invariant_all = true;
        }
        Ok(())
    }

    fn spell_line(&self, line: &[Token], space: &str) -> String {
        let mut text = String::new();
        for token in line {
            text += if token.spaced { space } else { "" };
            text += &self.symbols.spell(token.kind);
        }
        text
    }
}
