//! Splits a source into preprocessing tokens, dropping comments and joining continued lines.

use std::borrow::Cow;

use super::token::{Punct, Symbol, Symbols, Token, TokenKind};
use crate::Span;

pub(crate) struct Lexer<'a> {
    text: &'a str,
    /// The next byte, which never starts a line continuation.
    at: usize,
    /// The end of the last byte taken.
    end: usize,
    /// Whether a backslash carries a `//` comment on to the next line, as it does from ES 3.00 on.
    pub continues_comments: bool,
    /// The opening of a comment that the source ended in.
    pub open_comment: Option<Span>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut lexer = Self { text, at: 0, end: 0, continues_comments: false, open_comment: None };
        lexer.at = lexer.past_continuations(0);
        lexer
    }

    #[inline(always)]
    pub fn next(&mut self, symbols: &mut Symbols<'a>) -> Token {
        let spaced = self.skip_space();
        let start = self.at;
        let kind = match self.peek() {
            None => {
                self.end = start;
                TokenKind::End
            }
            Some(b'\n' | b'\r') => {
                self.bump();
                TokenKind::Newline
            }
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => {
                self.take_while(is_word_byte);
                TokenKind::Word(self.symbol(start, symbols))
            }
            Some(byte) if byte.is_ascii_digit() || byte == b'.' && self.is_digit_ahead(1) => {
                self.number();
                TokenKind::Number(self.symbol(start, symbols))
            }
            Some(byte) => self.punctuation(byte),
        };
        Token { kind, span: Span { start: start as u32, end: self.end as u32 }, spaced, frozen: false }
    }

    fn byte(&self, at: usize) -> Option<u8> {
        self.text.as_bytes().get(at).copied()
    }

    fn peek(&self) -> Option<u8> {
        self.byte(self.at)
    }

    fn ahead(&self, count: usize) -> Option<u8> {
        self.byte((0..count).fold(self.at, |at, _| self.past_continuations(at + 1)))
    }

    fn is_digit_ahead(&self, count: usize) -> bool {
        self.ahead(count).is_some_and(|byte| byte.is_ascii_digit())
    }

    #[inline]
    fn past_continuations(&self, mut at: usize) -> usize {
        while self.byte(at) == Some(b'\\') {
            match self.text.as_bytes()[at + 1..] {
                [b'\r', b'\n', ..] => at += 3,
                [b'\r' | b'\n', ..] => at += 2,
                _ => break,
            }
        }
        at
    }

    fn advance(&mut self, bytes: usize) {
        self.end = self.at + bytes;
        self.at = self.past_continuations(self.end);
    }

    fn bump(&mut self) {
        self.advance(1);
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) {
        while self.peek().is_some_and(&wanted) {
            self.bump();
        }
    }

    fn character(&self) -> char {
        self.text[self.at..].chars().next().unwrap_or_default()
    }

    fn skip_space(&mut self) -> bool {
        let start = self.at;
        loop {
            match self.peek() {
                Some(b' ' | b'\t' | 0x0B | 0x0C) => self.bump(),
                Some(b'/') if self.ahead(1) == Some(b'/') => self.line_comment(),
                Some(b'/') if self.ahead(1) == Some(b'*') => self.block_comment(),
                Some(0x80..) if is_pasted_space(self.character()) => {
                    self.advance(self.character().len_utf8())
                }
                _ => return self.at != start,
            }
        }
    }

    fn line_comment(&mut self) {
        let in_line = |byte: u8| byte != b'\n' && byte != b'\r';
        if self.continues_comments {
            self.take_while(in_line);
        } else {
            self.bump();
            self.at += self.text.as_bytes()[self.at..].iter().take_while(|&&byte| in_line(byte)).count();
        }
    }

    fn block_comment(&mut self) {
        let start = self.at as u32;
        self.bump();
        self.bump();
        let opening = Span { start, end: self.end as u32 };
        while let Some(byte) = self.peek() {
            self.bump();
            if byte == b'*' && self.peek() == Some(b'/') {
                return self.bump();
            }
        }
        self.open_comment = Some(opening);
    }

    fn number(&mut self) {
        if !(self.peek() == Some(b'0') && matches!(self.ahead(1), Some(b'x' | b'X'))) {
            self.take_while(|byte| byte.is_ascii_digit());
            if self.peek() == Some(b'.') {
                self.bump();
                self.take_while(|byte| byte.is_ascii_digit());
            }
            let is_exponent = matches!(self.peek(), Some(b'e' | b'E'));
            if is_exponent && matches!(self.ahead(1), Some(b'+' | b'-')) && self.is_digit_ahead(2) {
                self.bump();
                self.bump();
            }
        }
        self.take_while(is_word_byte);
    }

    /// Takes the longest operator. Every prefix of an operator is an operator.
    fn punctuation(&mut self, first: u8) -> TokenKind {
        let Some(mut punct) = Punct::from_bytes(&[first]) else {
            let other = self.character();
            self.advance(other.len_utf8());
            return TokenKind::Other(other);
        };
        let mut bytes = [first, 0, 0];
        self.bump();
        for length in 2..=3 {
            bytes[length - 1] = self.peek().unwrap_or(0);
            let Some(longer) = Punct::from_bytes(&bytes[..length]) else { break };
            punct = longer;
            self.bump();
        }
        TokenKind::Punct(punct)
    }

    fn symbol(&self, start: usize, symbols: &mut Symbols<'a>) -> Symbol {
        let text = &self.text[start..self.end];
        let is_continued = text.bytes().any(|byte| byte == b'\\');
        symbols.intern(if is_continued {
            Cow::Owned(text.replace(['\\', '\r', '\n'], ""))
        } else {
            text.into()
        })
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The spaces and marks that come along, unseen, with code copied from a web page.
fn is_pasted_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}')
}
