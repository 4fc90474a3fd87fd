//! The preprocessor: directives, conditionals and macros.

mod condition;
mod directive;
mod include;
mod macros;
mod version;

use crate::diagnostic::{Checked, Diagnostic, Reporter};
use crate::language::Language;
use crate::source::Lines;
use crate::syntax::lexer::Lexer;
use crate::syntax::token::{Punct, Symbol, SymbolMap, Symbols, Token, TokenKind};
use crate::{Extension, Extensions, Span, builtins};
use directive::Conditional;
use include::Includes;
pub use include::Resolver;
pub(crate) use include::Texts;
use macros::{MacroSlot, Pending};
pub(crate) use version::declares_version;

/// A shader as the parser reads it.
pub(crate) struct Preprocessed<'a> {
    /// Ends with [`TokenKind::End`].
    pub tokens: Vec<Token>,
    /// The text and the tokens of each built-in function's definition that it may call.
    pub definitions: Vec<(&'static str, Vec<Token>)>,
    pub symbols: Symbols<'a>,
    pub language: Language,
}

/// Preprocesses `text`, which is in `language` unless it has a `#version`, and notes each `#line` in `lines`.
pub(crate) fn preprocess<'a>(
    text: &'a str,
    included: &'a Texts,
    language: Language,
    lines: &mut Lines,
    reporter: &mut Reporter,
) -> Checked<Preprocessed<'a>> {
    let mut symbols = Symbols::default();
    let mut preprocessor = Preprocessor {
        lexer: Lexer::new(text),
        includes: Includes::new(text, included),
        preamble_end: lines.preamble_end(),
        defined: symbols.intern("defined"),
        symbols,
        language,
        lines,
        reporter,
        macros: SymbolMap::default(),
        pending: Vec::new(),
        conditionals: Vec::new(),
        at_line_start: true,
        has_seen_code: false,
        open_braces: 0,
        in_condition: false,
        expanded: 0,
        depth: 0,
    };
    if declares_version(text) {
        preprocessor.version()?;
    }
    // Older shaders use rectangles without asking for their extension, and drivers let them.
    if preprocessor.language.offers(Extension::ArbTextureRectangle) {
        preprocessor.language.enabled = Extensions::NONE.with(Extension::ArbTextureRectangle);
    }
    preprocessor.predefine();
    let mut tokens = preprocessor.run(text.len())?;
    let mut symbols = preprocessor.symbols;
    if preprocessor.language.enabled.contains(Extension::ExtGpuShader4) {
        join_keywords(&mut tokens, &mut symbols);
    }
    let named: Vec<_> = builtins::definitions().filter(|(name, _)| symbols.find(name).is_some()).collect();
    let definitions = named.into_iter().map(|(_, text)| (text, lex(text, &mut symbols))).collect();
    Ok(Preprocessed { tokens, definitions, symbols, language: preprocessor.language })
}

/// `GL_EXT_gpu_shader4` spells `uint` and a fragment shader's `out` in two words.
fn join_keywords(tokens: &mut Vec<Token>, symbols: &mut Symbols) {
    for words in [["unsigned", "int", "uint"], ["varying", "out", "out"]] {
        let [first, second, joined] = words.map(|word| TokenKind::Word(symbols.intern(word)));
        tokens.dedup_by(|next, previous| {
            let is_pair = previous.kind == first && next.kind == second;
            if is_pair {
                (previous.kind, previous.span) = (joined, previous.span.to(next.span));
            }
            is_pair
        });
    }
}

/// The tokens of a line to which no macro applies.
fn lex<'a>(text: &'a str, symbols: &mut Symbols<'a>) -> Vec<Token> {
    let (mut lexer, mut tokens) = (Lexer::new(text), Vec::<Token>::new());
    while tokens.last().is_none_or(|last| last.kind != TokenKind::End) {
        tokens.push(lexer.next(symbols));
    }
    tokens
}

struct Preprocessor<'a, 'r> {
    lexer: Lexer<'a>,
    includes: Includes<'a>,
    /// The preamble's declarations do not keep the author from writing `#extension`.
    preamble_end: u32,
    symbols: Symbols<'a>,
    defined: Symbol,
    language: Language,
    lines: &'r mut Lines,
    reporter: &'r mut Reporter,
    macros: SymbolMap<MacroSlot>,
    /// What expansions have put before the rest of the source, last first.
    pending: Vec<Pending>,
    conditionals: Vec<Conditional>,
    at_line_start: bool,
    has_seen_code: bool,
    open_braces: i32,
    /// Whether `defined` is an operator.
    in_condition: bool,
    /// The work of macro expansion so far, in tokens.
    expanded: usize,
    depth: u32,
}

impl Preprocessor<'_, '_> {
    fn run(&mut self, bytes: usize) -> Checked<Vec<Token>> {
        let mut tokens = Vec::with_capacity(bytes / 4);
        loop {
            // Most tokens come straight from the source and name no macro.
            if self.pending.is_empty() {
                let token = self.source_token()?;
                if token.kind != TokenKind::End && !token.word().is_some_and(|word| self.is_defined(word)) {
                    tokens.push(token);
                    continue;
                }
                self.pending.push(Pending::Token(token));
            }
            let token = self.expanded_token()?;
            tokens.push(token);
            if token.kind == TokenKind::End {
                break;
            }
        }
        self.expect_closed_comments()?;
        if let Some(open) = self.conditionals.last() {
            let error =
                Diagnostic::error("unterminated conditional").label(open.span, "no `#endif` closes this");
            return Err(self.reporter.report(error));
        }
        Ok(tokens)
    }

    fn expect_closed_comments(&mut self) -> Checked<()> {
        let Some(opening) = self.lexer.open_comment else { return Ok(()) };
        let error =
            Diagnostic::error("unterminated comment").label(self.joined(opening), "no `*/` closes this");
        Err(self.reporter.report(error))
    }

    /// Turns a span in the text that is being read into one in all the texts together.
    #[inline(always)]
    fn joined(&self, span: Span) -> Span {
        let base = self.includes.current.base;
        Span { start: base + span.start, end: base + span.end }
    }

    #[inline(always)]
    fn lex(&mut self) -> Token {
        let token = self.lexer.next(&mut self.symbols);
        Token { span: self.joined(token.span), ..token }
    }

    /// The next token of the source that is neither in a directive nor skipped.
    #[inline(always)]
    fn source_token(&mut self) -> Checked<Token> {
        loop {
            let token = self.lex();
            let starts_line = std::mem::replace(&mut self.at_line_start, token.kind == TokenKind::Newline);
            match token.kind {
                TokenKind::End if self.leave_included_file()? => {}
                TokenKind::End => return Ok(token),
                TokenKind::Newline => {}
                TokenKind::Punct(Punct::Hash) if starts_line => {
                    let line = self.rest_of_line();
                    // The lines after a faulty directive can still be read.
                    self.directive(token.span, &line).or_else(|_| self.reporter.proceed())?;
                }
                _ if self.is_skipping() => {}
                _ => {
                    self.has_seen_code |= token.span.start >= self.preamble_end;
                    self.open_braces +=
                        i32::from(token.is(Punct::LeftBrace)) - i32::from(token.is(Punct::RightBrace));
                    return Ok(token);
                }
            }
        }
    }

    /// The tokens up to the end of the line, and then a [`TokenKind::Newline`].
    #[inline(never)]
    fn rest_of_line(&mut self) -> Vec<Token> {
        let mut line = Vec::new();
        self.at_line_start = true;
        loop {
            let token = self.lex();
            if matches!(token.kind, TokenKind::Newline | TokenKind::End) {
                line.push(Token::new(TokenKind::Newline, Span { end: token.span.start, ..token.span }));
                return line;
            }
            line.push(token);
        }
    }

    fn expected<T>(&mut self, what: &str, found: Token) -> Checked<T> {
        let message = format!("expected {what}, found {}", self.symbols.describe(found.kind));
        Err(self.reporter.error(found.span, message))
    }

    fn expect_line_end(&mut self, token: Token) -> Checked<()> {
        if token.kind == TokenKind::Newline {
            Ok(())
        } else {
            self.expected("the end of the directive", token)
        }
    }

    fn word_text(&self, token: Token) -> &str {
        token.word().map_or("", |symbol| self.symbols.text(symbol))
    }
}
