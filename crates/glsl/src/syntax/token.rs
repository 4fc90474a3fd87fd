//! Tokens, and the table of their spellings.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::Span;

/// The spelling of a word or a number. Symbols count up from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

/// A value for each symbol, which is the default until it is set.
#[derive(Default)]
pub(crate) struct SymbolMap<T>(Vec<T>);

impl<T: Default> SymbolMap<T> {
    pub fn get(&self, symbol: Symbol) -> Option<&T> {
        self.0.get(symbol.0 as usize)
    }

    pub fn entry(&mut self, symbol: Symbol) -> &mut T {
        let index = symbol.0 as usize;
        if index >= self.0.len() {
            self.0.resize_with(index + 1, T::default);
        }
        &mut self.0[index]
    }
}

/// Every spelling in one shader.
#[derive(Default)]
pub(crate) struct Symbols<'a> {
    texts: Vec<Cow<'a, str>>,
    /// Hashed with a random key, because the source chooses what goes in.
    known: HashMap<Cow<'a, str>, Symbol, foldhash::fast::RandomState>,
}

impl<'a> Symbols<'a> {
    pub fn intern(&mut self, text: impl Into<Cow<'a, str>>) -> Symbol {
        let text = text.into();
        self.find(&text).unwrap_or_else(|| self.add(text))
    }

    #[cold]
    fn add(&mut self, text: Cow<'a, str>) -> Symbol {
        let symbol = Symbol(self.texts.len() as u32);
        self.texts.push(text.clone());
        self.known.insert(text, symbol);
        symbol
    }

    #[inline]
    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.known.get(text).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }

    /// How a token is written, or what it is.
    pub fn spell(&self, kind: TokenKind) -> Cow<'_, str> {
        match kind {
            TokenKind::Word(symbol) | TokenKind::Number(symbol) => self.text(symbol).into(),
            TokenKind::Punct(punct) => punct.text().into(),
            TokenKind::Other(c) if c.is_control() => c.escape_default().to_string().into(),
            TokenKind::Other(c) => c.to_string().into(),
            TokenKind::Newline | TokenKind::End => "".into(),
        }
    }

    /// A token as a message names it.
    pub fn describe(&self, kind: TokenKind) -> String {
        match kind {
            TokenKind::Newline => "the end of the line".into(),
            TokenKind::End => "the end of the source".into(),
            _ => format!("`{}`", self.spell(kind)),
        }
    }
}

macro_rules! punctuation {
    ($($name:ident $text:literal)*) => {
        /// An operator or a delimiter.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Punct {
            $($name),*
        }

        impl Punct {
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$name => const { as_str($text) }),*
                }
            }

            pub fn from_bytes(text: &[u8]) -> Option<Self> {
                match text {
                    $($text => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}

const fn as_str(bytes: &[u8]) -> &str {
    match std::str::from_utf8(bytes) {
        Ok(text) => text,
        Err(_) => panic!("punctuation is ASCII"),
    }
}

punctuation! {
    LeftParen b"(" RightParen b")" LeftBracket b"[" RightBracket b"]" LeftBrace b"{" RightBrace b"}"
    Dot b"." Comma b"," Colon b":" Semicolon b";" Question b"?" Hash b"#" HashHash b"##"
    Plus b"+" Minus b"-" Star b"*" Slash b"/" Percent b"%" Bang b"!" Tilde b"~"
    Amp b"&" Bar b"|" Caret b"^" AmpAmp b"&&" BarBar b"||" CaretCaret b"^^" ShiftLeft b"<<" ShiftRight b">>"
    Less b"<" Greater b">" LessEqual b"<=" GreaterEqual b">=" EqualEqual b"==" BangEqual b"!="
    PlusPlus b"++" MinusMinus b"--" Equal b"=" PlusEqual b"+=" MinusEqual b"-=" StarEqual b"*="
    SlashEqual b"/=" PercentEqual b"%=" AmpEqual b"&=" BarEqual b"|=" CaretEqual b"^="
    ShiftLeftEqual b"<<=" ShiftRightEqual b">>="
}

impl Punct {
    /// How tightly a binary operator binds, from 1 for `||`.
    pub fn precedence(self) -> Option<u8> {
        Some(match self {
            Self::BarBar => 1,
            Self::CaretCaret => 2,
            Self::AmpAmp => 3,
            Self::Bar => 4,
            Self::Caret => 5,
            Self::Amp => 6,
            Self::EqualEqual | Self::BangEqual => 7,
            Self::Less | Self::Greater | Self::LessEqual | Self::GreaterEqual => 8,
            Self::ShiftLeft | Self::ShiftRight => 9,
            Self::Plus | Self::Minus => 10,
            Self::Star | Self::Slash | Self::Percent => 11,
            _ => return None,
        })
    }

    /// The binary operator of a compound assignment.
    pub fn compounded(self) -> Option<Self> {
        Some(match self {
            Self::PlusEqual => Self::Plus,
            Self::MinusEqual => Self::Minus,
            Self::StarEqual => Self::Star,
            Self::SlashEqual => Self::Slash,
            Self::PercentEqual => Self::Percent,
            Self::AmpEqual => Self::Amp,
            Self::BarEqual => Self::Bar,
            Self::CaretEqual => Self::Caret,
            Self::ShiftLeftEqual => Self::ShiftLeft,
            Self::ShiftRightEqual => Self::ShiftRight,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// An identifier or a keyword.
    Word(Symbol),
    /// Anything that starts like a number. It is checked when its value is needed.
    Number(Symbol),
    Punct(Punct),
    /// A character outside the language, which is an error only if it reaches the parser.
    Other(char),
    Newline,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// Whether white space or a comment comes just before it.
    pub spaced: bool,
    /// Whether it names a macro and was found inside that macro, so that it never expands.
    pub frozen: bool,
}

impl Token {
    pub fn new(kind: TokenKind, span: Span) -> Self {
        Self { kind, span, spaced: false, frozen: false }
    }

    pub fn is(self, punct: Punct) -> bool {
        self.kind == TokenKind::Punct(punct)
    }

    pub fn word(self) -> Option<Symbol> {
        match self.kind {
            TokenKind::Word(symbol) => Some(symbol),
            _ => None,
        }
    }
}
