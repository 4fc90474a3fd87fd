//! Defining and expanding macros, as C++ does.

use std::collections::HashMap;
use std::rc::Rc;

use super::Preprocessor;
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic, Limit};
use crate::language::Since;
use crate::syntax::lexer::Lexer;
use crate::syntax::token::{Punct, Symbol, Symbols, Token, TokenKind};

/// Copying a token costs one unit of the expansion limit for each so many bytes, since later passes read
/// every copy.
pub(super) const BYTES_A_UNIT: usize = 32;

struct BodyToken {
    token: Token,
    parameter: Option<usize>,
}

struct Definition {
    parameters: Option<Vec<Symbol>>,
    body: Vec<BodyToken>,
    /// Absent for a predefined macro.
    span: Option<Span>,
}

impl Definition {
    fn is_same_as(&self, other: &Self) -> bool {
        let key = |(index, item): (usize, &BodyToken)| (item.token.kind, item.token.spaced && index > 0);
        self.parameters == other.parameters
            && self.body.iter().enumerate().map(key).eq(other.body.iter().enumerate().map(key))
    }
}

#[derive(Clone, Default)]
enum Macro {
    #[default]
    Undefined,
    Line,
    File,
    Defined(Rc<Definition>),
}

#[derive(Default)]
pub(super) struct MacroSlot {
    meaning: Macro,
    /// Whether its own expansion is being read.
    is_open: bool,
}

pub(super) enum Pending {
    Token(Token),
    /// The end of a macro's expansion.
    Close(Symbol),
}

impl Preprocessor<'_, '_> {
    pub(super) fn predefine(&mut self) {
        self.macros.entry(self.symbols.intern("__LINE__")).meaning = Macro::Line;
        self.macros.entry(self.symbols.intern("__FILE__")).meaning = Macro::File;
        self.predefine_number("__VERSION__", self.language.version.number().into());
        if self.language.is_es() {
            self.predefine_number("GL_ES", 1);
        }
        if self.language.has(Since::both(100, 130)) {
            self.predefine_number("GL_FRAGMENT_PRECISION_HIGH", 1);
        }
        for extension in self.language.offered_extensions() {
            self.predefine_number(extension.name(), 1);
        }
    }

    pub(super) fn predefine_number(&mut self, name: &'static str, value: u32) {
        let body = vec![BodyToken { token: self.number(value, Span::default()), parameter: None }];
        let definition = Definition { parameters: None, body, span: None };
        self.macros.entry(self.symbols.intern(name)).meaning = Macro::Defined(Rc::new(definition));
    }

    fn number(&mut self, value: u32, span: Span) -> Token {
        Token::new(TokenKind::Number(self.symbols.intern(value.to_string())), span)
    }

    pub(super) fn is_defined(&self, symbol: Symbol) -> bool {
        self.macros.get(symbol).is_some_and(|slot| !matches!(slot.meaning, Macro::Undefined))
    }

    /// The name in a `#define` or `#undef`, which must be the shader's to change.
    fn own_name(&mut self, token: Token, is_defining: bool) -> Checked<Symbol> {
        let Some(symbol) = token.word() else { return self.expected("the name of a macro", token) };
        let name = self.symbols.text(symbol);
        let has_gl_prefix = name.starts_with("GL_") && (is_defining || self.language.is_es());
        let is_predefined = match name {
            "__LINE__" | "__FILE__" => true,
            "__VERSION__" => is_defining || self.language.is_es(),
            _ => name == "GL_core_profile" && self.language.is_in_desktop_context(),
        };
        if has_gl_prefix || is_predefined {
            return Err(self.reporter.error(token.span, format!("the macro name `{name}` is reserved")));
        }
        Ok(symbol)
    }

    pub(super) fn undefine(&mut self, line: &[Token]) -> Checked<()> {
        let symbol = self.own_name(line[0], false)?;
        self.macros.entry(symbol).meaning = Macro::Undefined;
        self.expect_line_end(line[1])
    }

    pub(super) fn define(&mut self, line: &[Token]) -> Checked<()> {
        let symbol = self.own_name(line[0], true)?;
        let mut rest = &line[1..];
        let mut positions = HashMap::new();
        let has_parameters = rest[0].is(Punct::LeftParen) && !rest[0].spaced;
        let parameters =
            if has_parameters { Some(self.parameters(&mut rest, &mut positions)?) } else { None };
        let rest = &rest[..rest.len() - 1];
        if let Some(edge) =
            rest.first().into_iter().chain(rest.last()).find(|token| token.is(Punct::HashHash))
        {
            return Err(self.reporter.error(edge.span, "`##` needs a token on each side"));
        }
        if let Some(hash) = rest.iter().find(|token| has_parameters && token.is(Punct::Hash)) {
            return Err(self.reporter.error(hash.span, "GLSL has no strings, and so no `#` operator"));
        }
        let item = |&token: &Token| BodyToken {
            token,
            parameter: token.word().and_then(|word| positions.get(&word).copied()),
        };
        let definition =
            Definition { parameters, body: rest.iter().map(item).collect(), span: Some(line[0].span) };
        let slot = self.macros.entry(symbol);
        if let Macro::Defined(earlier) = &slot.meaning
            && !earlier.is_same_as(&definition)
        {
            let message = format!("the macro `{}` is defined again, differently", self.symbols.text(symbol));
            let error = Diagnostic::error(message).at(line[0].span).help("`#undef` it first");
            return Err(self.reporter.report(
                earlier.span.into_iter().fold(error, |e, span| e.label(span, "first defined here")),
            ));
        }
        slot.meaning = Macro::Defined(Rc::new(definition));
        Ok(())
    }

    fn parameters(
        &mut self,
        rest: &mut &[Token],
        positions: &mut HashMap<Symbol, usize>,
    ) -> Checked<Vec<Symbol>> {
        let mut parameters = Vec::new();
        *rest = &rest[1..];
        while !rest[0].is(Punct::RightParen) {
            if !parameters.is_empty() {
                if !rest[0].is(Punct::Comma) {
                    return self.expected("`,` or `)`", rest[0]);
                }
                *rest = &rest[1..];
            }
            let Some(name) = rest[0].word() else { return self.expected("the name of a parameter", rest[0]) };
            if positions.insert(name, parameters.len()).is_some() {
                let message = format!("two parameters are named `{}`", self.symbols.text(name));
                return Err(self.reporter.error(rest[0].span, message));
            }
            parameters.push(name);
            *rest = &rest[1..];
        }
        *rest = &rest[1..];
        Ok(parameters)
    }

    /// The next token, unexpanded.
    fn raw_token(&mut self) -> Checked<Token> {
        loop {
            match self.pending.pop() {
                Some(Pending::Close(symbol)) => self.macros.entry(symbol).is_open = false,
                Some(Pending::Token(mut token)) => {
                    token.frozen |=
                        token.word().and_then(|word| self.macros.get(word)).is_some_and(|slot| slot.is_open);
                    return Ok(token);
                }
                None => return self.source_token(),
            }
        }
    }

    /// The next token that is not a macro.
    pub(super) fn expanded_token(&mut self) -> Checked<Token> {
        loop {
            let token = self.raw_token()?;
            let Some(symbol) = token.word().filter(|_| !token.frozen) else { return Ok(token) };
            if self.in_condition && symbol == self.defined {
                return self.defined_operator(token.span);
            }
            let position = |this: &Self| this.lines.logical(token.span.end - 1);
            match self.macros.get(symbol).map(|slot| slot.meaning.clone()).unwrap_or_default() {
                Macro::Undefined => return Ok(token),
                Macro::Line => return Ok(self.number(position(self).line, token.span)),
                Macro::File => return Ok(self.number(position(self).file, token.span)),
                Macro::Defined(definition) => {
                    if !self.expand(symbol, token.span, &definition)? {
                        return Ok(token);
                    }
                }
            }
        }
    }

    fn defined_operator(&mut self, span: Span) -> Checked<Token> {
        let first = self.raw_token()?;
        let name = if first.is(Punct::LeftParen) { self.raw_token()? } else { first };
        let Some(symbol) = name.word() else { return self.expected("the name of a macro", name) };
        if first.is(Punct::LeftParen) {
            let close = self.raw_token()?;
            if !close.is(Punct::RightParen) {
                return self.expected("`)`", close);
            }
        }
        Ok(self.number(self.is_defined(symbol).into(), span))
    }

    /// Expands `tokens` as if nothing came after them.
    pub(super) fn expand_alone(&mut self, tokens: &[Token]) -> Checked<Vec<Token>> {
        let Some(last) = tokens.last() else { return Ok(Vec::new()) };
        self.reporter.descend(Limit::Nesting, self.depth, tokens[0].span)?;
        let floor = self.pending.len();
        self.pending.push(Pending::Token(Token::new(TokenKind::End, last.span)));
        self.pending.extend(tokens.iter().rev().map(|&token| Pending::Token(token)));
        self.depth += 1;
        let is_more = |token: &Checked<Token>| !token.is_ok_and(|token| token.kind == TokenKind::End);
        let expanded = std::iter::repeat_with(|| self.expanded_token()).take_while(is_more).collect();
        self.depth -= 1;
        for left_over in self.pending.drain(floor..) {
            if let Pending::Close(symbol) = left_over {
                self.macros.entry(symbol).is_open = false;
            }
        }
        expanded
    }

    /// Puts the expansion of a macro in front of the input. Gives false if it takes arguments and has none.
    fn expand(&mut self, symbol: Symbol, mut span: Span, definition: &Definition) -> Checked<bool> {
        let mut arguments = Vec::new();
        if let Some(parameters) = &definition.parameters {
            let next = self.raw_token()?;
            if !next.is(Punct::LeftParen) {
                self.pending.push(Pending::Token(next));
                return Ok(false);
            }
            arguments = self.arguments(&mut span)?;
            let given = if parameters.is_empty() && arguments.len() == 1 && arguments[0].is_empty() {
                0
            } else {
                arguments.len()
            };
            if given != parameters.len() {
                let (name, wanted) = (self.symbols.text(symbol), parameters.len());
                let plural = if wanted == 1 { "" } else { "s" };
                return Err(self.reporter.error(
                    span,
                    format!("the macro `{name}` takes {wanted} argument{plural}, not {given}"),
                ));
            }
        }
        let tokens = self.substitute(definition, &arguments, span)?;
        self.macros.entry(symbol).is_open = true;
        self.pending.push(Pending::Close(symbol));
        self.pending.extend(tokens.into_iter().rev().map(Pending::Token));
        Ok(true)
    }

    /// Reads the arguments after a `(`, and stretches `span` to their `)`.
    fn arguments(&mut self, span: &mut Span) -> Checked<Vec<Vec<Token>>> {
        let (mut arguments, mut current, mut open) = (Vec::new(), Vec::new(), 0);
        loop {
            let token = self.raw_token()?;
            self.charge(1, *span)?;
            match token.kind {
                TokenKind::End | TokenKind::Newline => {
                    return Err(self.reporter.error(*span, "no `)` closes the arguments of this macro"));
                }
                TokenKind::Punct(Punct::Comma | Punct::RightParen) if open == 0 => {
                    arguments.push(std::mem::take(&mut current));
                    if token.is(Punct::RightParen) {
                        *span = span.to(token.span);
                        return Ok(arguments);
                    }
                }
                _ => {
                    open = open + usize::from(token.is(Punct::LeftParen))
                        - usize::from(token.is(Punct::RightParen));
                    current.push(token);
                }
            }
        }
    }

    fn substitute(
        &mut self,
        definition: &Definition,
        arguments: &[Vec<Token>],
        span: Span,
    ) -> Checked<Vec<Token>> {
        let body = &definition.body;
        let is_paste = |index: usize| body.get(index).is_some_and(|item| item.token.is(Punct::HashHash));
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        let mut tokens = Vec::with_capacity(body.len());
        // Where the tokens start that the next `##` would have on its left.
        let mut left_start = 0;
        for (index, item) in body.iter().enumerate().filter(|&(index, _)| !is_paste(index)) {
            let follows_paste = is_paste(index.wrapping_sub(1));
            let own = [Token { span, ..item.token }];
            let mut piece = match item.parameter {
                None => &own[..],
                Some(position) if follows_paste || is_paste(index + 1) => &arguments[position],
                Some(position) => match &mut expanded[position] {
                    Some(ready) => ready,
                    empty => empty.insert(self.expand_alone(&arguments[position])?),
                },
            };
            let cost = |token: &Token| 1 + self.symbols.spell(token.kind).len() / BYTES_A_UNIT;
            self.charge(piece.iter().map(cost).sum::<usize>().max(1), span)?;
            if !follows_paste {
                left_start = tokens.len();
            } else if let (Some(left), [right, rest @ ..]) = (tokens[left_start..].last_mut(), piece) {
                *left = self.paste(*left, *right, span)?;
                piece = rest;
            }
            tokens.extend_from_slice(piece);
        }
        Ok(tokens)
    }

    fn paste(&mut self, left: Token, right: Token, span: Span) -> Checked<Token> {
        if self.language.is_es() {
            return Err(self.reporter.report(Since::desktop(130).missing(
                "the `##` operator",
                &self.language,
                span,
            )));
        }
        let text = format!("{}{}", self.symbols.spell(left.kind), self.symbols.spell(right.kind));
        self.charge(text.len(), span)?;
        let token = Lexer::new(&text).next(&mut Symbols::default());
        let kind = match token.kind {
            _ if token.span.range() != (0..text.len()) => {
                return Err(self
                    .reporter
                    .error(span, format!("`##` makes `{text}`, which is not one token")));
            }
            TokenKind::Word(_) => TokenKind::Word(self.symbols.intern(text)),
            TokenKind::Number(_) => TokenKind::Number(self.symbols.intern(text)),
            other => other,
        };
        Ok(Token::new(kind, span))
    }

    pub(super) fn charge(&mut self, units: usize, span: Span) -> Checked<()> {
        self.expanded += units;
        self.reporter.within(Limit::MacroExpansion, self.expanded, span)
    }
}
