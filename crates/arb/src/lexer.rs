//! Bytes to tokens.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    /// An identifier, a keyword, or a texture target such as `2D`.
    Word(&'a str),
    Number(&'a str),
    /// Any other byte. The parser refuses those that the grammar lacks.
    Symbol(u8),
    /// `..`
    Range,
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Word(text) | Token::Number(text) => write!(f, "`{text:.64}`"),
            Token::Symbol(byte) => write!(f, "`{}`", byte.escape_ascii()),
            Token::Range => f.write_str("`..`"),
            Token::End => f.write_str("the end of the text"),
        }
    }
}

/// A position in the text, with the token that starts there. Copy it to look ahead.
#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    pub text: &'a [u8],
    pub token: Token<'a>,
    pub start: usize,
    end: usize,
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8], start: usize) -> Self {
        Lexer { text, token: Token::End, start, end: start }.next()
    }

    /// The lexer at the following token.
    pub fn next(self) -> Self {
        let mut start = self.skip(self.end, |byte| byte.is_ascii_whitespace());
        while self.text.get(start) == Some(&b'#') {
            let line_end = self.skip(start, |byte| byte != b'\n' && byte != b'\r');
            start = self.skip(line_end, |byte| byte.is_ascii_whitespace());
        }
        let ascii = |end| std::str::from_utf8(&self.text[start..end]).expect("words and numbers are ASCII");
        let word = |end| (Token::Word(ascii(end)), end);
        let number = |end| (Token::Number(ascii(end)), end);
        let (token, end) = match self.text[start..] {
            [] => (Token::End, start),
            [b'.', b'.', ..] => (Token::Range, start + 2),
            [b'1'..=b'3', b'D', ..] => word(self.skip(start, is_word_byte)),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number(self.end_of_number(start)),
            [byte, ..] if is_word_byte(byte) => word(self.skip(start, is_word_byte)),
            [byte, ..] => (Token::Symbol(byte), start + 1),
        };
        Lexer { text: self.text, token, start, end }
    }

    fn skip(&self, start: usize, belongs: impl Fn(u8) -> bool) -> usize {
        start + self.text[start..].iter().take_while(|&&byte| belongs(byte)).count()
    }

    fn end_of_number(&self, start: usize) -> usize {
        let digits = |start| self.skip(start, |byte| byte.is_ascii_digit());
        let exponent = |start: usize| match self.text[start..] {
            [b'e' | b'E', b'0'..=b'9', ..] => digits(start + 1),
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(start + 2),
            _ => start,
        };
        let whole = digits(start);
        match self.text[whole..] {
            // The point belongs to the range in `0..3`, and to the swizzle in `2.x`.
            [b'.', b'.' | b'x' | b'y' | b'z' | b'w' | b'r' | b'g' | b'b' | b'a', ..] => whole,
            [b'.', ..] => exponent(digits(whole + 1)),
            _ => exponent(whole),
        }
    }
}
