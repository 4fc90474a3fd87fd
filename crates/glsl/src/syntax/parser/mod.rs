//! A recursive-descent parser, which needs no table of names and goes on after an error.

#[cfg(test)]
mod comparison;
mod declaration;
mod expr;
mod stmt;

use super::ast::{Name, Unit};
use super::keyword::{self, Keyword, Word};
use super::token::{Punct, SymbolMap, Symbols, Token, TokenKind};
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic, Failed, Limit, Reporter};
use crate::hir::Arena;
use crate::language::{Language, Since};
use crate::preprocess::Preprocessed;
use crate::source::Lines;

/// The longest identifier of GLSL ES 3.00.
const LONGEST_ES_IDENTIFIER: usize = 1024;

/// Parses a whole shader. Syntax errors are reported, and what lies around them is still given.
pub(crate) fn parse(input: &Preprocessed, lines: &Lines, reporter: &mut Reporter) -> Checked<Unit> {
    let mut words = SymbolMap::default();
    let tokens = input.tokens.iter().chain(input.definitions.iter().flat_map(|(_, tokens)| tokens));
    for symbol in tokens.filter_map(|token| token.word()) {
        let word: &mut Option<Word> = words.entry(symbol);
        word.get_or_insert_with(|| keyword::classify(input.symbols.text(symbol), &input.language));
    }
    let mut parser = Parser {
        tokens: &input.tokens,
        symbols: &input.symbols,
        language: input.language,
        words,
        lines,
        reporter,
        unit: Unit { exprs: Arena::with_capacity(input.tokens.len() / 2), ..Unit::default() },
        at: 0,
        construct_start: 0,
        nesting: 0,
        depth: 0,
    };
    while parser.peek().kind != TokenKind::End {
        // Drivers accept a stray `;` here, and shaders rely on it.
        if parser.eat(Punct::Semicolon) {
            continue;
        }
        if let Some(declaration) = parser.recovering(|parser| parser.declaration(true))? {
            parser.unit.declarations.push(declaration);
        } else {
            parser.eat(Punct::RightBrace);
        }
    }
    for (text, tokens) in &input.definitions {
        (parser.tokens, parser.at, parser.construct_start) = (tokens, 0, 0);
        let definition = parser.expression()?;
        parser.unit.definitions.insert(text, definition);
    }
    Ok(parser.unit)
}

struct Parser<'a> {
    tokens: &'a [Token],
    symbols: &'a Symbols<'a>,
    language: Language,
    words: SymbolMap<Option<Word>>,
    lines: &'a Lines,
    reporter: &'a mut Reporter,
    unit: Unit,
    at: usize,
    /// The first token of the innermost statement or declaration.
    construct_start: usize,
    nesting: u32,
    depth: u32,
}

impl Parser<'_> {
    fn ahead(&self, count: usize) -> Token {
        self.tokens[(self.at + count).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> Token {
        self.tokens[self.at]
    }

    fn bump(&mut self) -> Token {
        let token = self.peek();
        self.at += usize::from(token.kind != TokenKind::End);
        token
    }

    /// The span of the last token taken.
    fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    fn word(&self, token: Token) -> Option<Word> {
        *self.words.get(token.word()?)?
    }

    fn keyword(&self) -> Option<Keyword> {
        match self.word(self.peek()) {
            Some(Word::Keyword(keyword)) => Some(keyword),
            _ => None,
        }
    }

    fn is_identifier(&self, token: Token) -> bool {
        self.word(token) == Some(Word::Identifier)
    }

    fn eat(&mut self, punct: Punct) -> bool {
        let found = self.peek().is(punct);
        self.at += usize::from(found);
        found
    }

    fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        let found = self.keyword() == Some(keyword);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, punct: Punct) -> Checked<()> {
        if self.eat(punct) { Ok(()) } else { Err(self.expected(&format!("`{}`", punct.text()))) }
    }

    /// A `;` that is missing at the end of a line is reported there, and then taken as read.
    fn semicolon(&mut self) -> Checked<()> {
        let (last, next) = (self.previous(), self.peek());
        let ends_line = || self.lines.index(last.end) < self.lines.index(next.span.start);
        if next.is(Punct::Semicolon)
            || !(next.is(Punct::RightBrace) || ends_line())
            || self.version_advice().is_some()
        {
            return self.expect(Punct::Semicolon);
        }
        let message = format!("expected `;`, found {}", self.symbols.describe(next.kind));
        self.reporter
            .report(Diagnostic::error(message).label(Span { start: last.end, ..last }, "add `;` here"));
        Ok(())
    }

    fn identifier(&mut self) -> Checked<Name> {
        let token = self.peek();
        let Some(symbol) = token.word().filter(|_| self.is_identifier(token)) else {
            return Err(self.expected("a name"));
        };
        if self.symbols.text(symbol).len() > LONGEST_ES_IDENTIFIER && self.language.has(Since::es(300)) {
            self.reporter.error(token.span, format!("a name has at most {LONGEST_ES_IDENTIFIER} characters"));
        }
        self.bump();
        Ok(Name { symbol, span: token.span })
    }

    #[cold]
    fn expected(&mut self, what: &str) -> Failed {
        let token = self.peek();
        let found = self.symbols.describe(token.kind);
        let error = match (token.kind, self.word(token)) {
            (_, Some(Word::Reserved)) => {
                Diagnostic::error(format!("{found} is a reserved word in {}", self.language.version))
            }
            (_, Some(Word::Keyword(_))) => {
                Diagnostic::error(format!("expected {what}, found the keyword {found}"))
            }
            (TokenKind::Other(c), _) => Diagnostic::error(format!(
                "the character {found} (U+{:04X}) is not part of GLSL",
                u32::from(c)
            )),
            _ => Diagnostic::error(format!("expected {what}, found {found}")),
        };
        let span = if token.kind == TokenKind::End { self.previous() } else { token.span };
        let advice = self.version_advice();
        self.reporter.report(error.at(span).maybe_help(advice))
    }

    /// Explains a syntax error that comes from a keyword of another version, at the start of the
    /// construct or at the error itself.
    fn version_advice(&self) -> Option<String> {
        let suspects = [self.at, self.construct_start, self.at.saturating_sub(1).max(self.construct_start)];
        let mut words = suspects.into_iter().filter_map(|at| self.tokens[at].word());
        words.find_map(|word| keyword::advice(self.symbols.text(word), &self.language))
    }

    fn require(&mut self, since: Since, what: &str, span: Span) {
        if !self.language.has(since) {
            self.reporter.report(since.missing(what, &self.language, span));
        }
    }

    /// Parses something within brackets or under a statement.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.reporter.descend(Limit::Nesting, self.nesting + 1, self.peek().span)?;
        self.nesting += 1;
        let result = parse(self);
        self.nesting -= 1;
        result
    }

    /// Parses the right operand of a right-associative operator, or an `else if`, one level deeper in the
    /// tree.
    fn chained<T>(&mut self, parse: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.reporter.descend(Limit::TreeDepth, self.depth + 1, self.peek().span)?;
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// Parses a statement or declaration, or skips it after a syntax error.
    fn recovering<T>(&mut self, parse: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<Option<T>> {
        let start = self.at;
        self.construct_start = start;
        match parse(self) {
            Ok(parsed) => Ok(Some(parsed)),
            Err(failed) => {
                self.reporter.proceed()?;
                if self.peek().kind == TokenKind::End {
                    return Err(failed);
                }
                self.skip_construct(start);
                Ok(None)
            }
        }
    }

    /// Moves past the `;` or `}` that ends the construct at `start`, or up to the `}` of the block around it.
    #[cold]
    fn skip_construct(&mut self, start: usize) {
        let error = std::mem::replace(&mut self.at, start);
        let mut is_for_header = self.keyword() == Some(Keyword::For);
        let (mut braces, mut parentheses) = (0usize, 0usize);
        // The braces of a struct, a block or an initialiser are followed by more of the declaration.
        let mut ends_at_brace = true;
        while self.peek().kind != TokenKind::End && !(self.peek().is(Punct::RightBrace) && braces == 0) {
            let follows_header = self.at > start && self.tokens[self.at - 1].is(Punct::RightParen);
            let token = self.bump();
            self.unit.skipped.extend(token.word());
            let TokenKind::Punct(punct) = token.kind else { continue };
            let ends = match punct {
                Punct::LeftParen => {
                    parentheses += 1;
                    false
                }
                Punct::RightParen => {
                    parentheses = parentheses.saturating_sub(1);
                    is_for_header &= parentheses > 0;
                    false
                }
                Punct::LeftBrace => {
                    if braces == 0 {
                        ends_at_brace = follows_header
                            || self.word(self.tokens[self.at.saturating_sub(2)])
                                == Some(Word::Keyword(Keyword::Else));
                    }
                    braces += 1;
                    is_for_header = false;
                    false
                }
                Punct::RightBrace => {
                    braces -= 1;
                    ends_at_brace
                }
                _ => punct == Punct::Semicolon && !is_for_header,
            };
            if ends && braces == 0 && self.at > error && self.keyword() != Some(Keyword::Else) {
                break;
            }
        }
    }

    /// How far ahead the token is that follows the word here and any `[...]` after it.
    fn past_type_name(&self) -> usize {
        let (mut count, mut open) = (1, 0usize);
        loop {
            match self.ahead(count).kind {
                TokenKind::Punct(Punct::LeftBracket) => open += 1,
                TokenKind::Punct(Punct::RightBracket) if open > 0 => open -= 1,
                TokenKind::Punct(Punct::Semicolon) | TokenKind::End => return count,
                _ if open == 0 => return count,
                _ => {}
            }
            count += 1;
        }
    }

    fn starts_declaration(&self) -> bool {
        match self.word(self.peek()) {
            Some(Word::Keyword(Keyword::Type(_))) => !self.ahead(self.past_type_name()).is(Punct::LeftParen),
            Some(Word::Keyword(Keyword::Struct | Keyword::Precision)) => true,
            Some(Word::Keyword(keyword)) => declaration::is_qualifier(keyword),
            Some(Word::Identifier) => {
                let next = self.ahead(self.past_type_name());
                self.is_identifier(next) || self.word(next) == Some(Word::Reserved)
            }
            _ => false,
        }
    }
}
