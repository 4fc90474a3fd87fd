//! Tokens to a [`Program`], by recursive descent. Names are resolved as they are read.

mod binding;
mod declaration;
mod instruction;
mod state;

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::lexer::{Lexer, Token};
use crate::program::{Destination, Fog, Program, Register};
use crate::{Error, Target};

type Result<T = ()> = std::result::Result<T, Error>;

/// What a name stands for.
#[derive(Clone, Copy)]
enum Variable {
    Temporary(u32),
    /// An attribute or a single parameter.
    ReadOnly(Register),
    /// A result or an address register.
    WriteOnly(Destination),
    Array(usize),
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    variables: FxHashMap<&'a str, Variable>,
    /// The elements of all the arrays so far.
    array_elements: usize,
    program: Program,
}

pub fn parse(text: &[u8], target: Target) -> Result<Program> {
    let header = match target {
        Target::Vertex => "!!ARBvp1.0",
        Target::Fragment => "!!ARBfp1.0",
    };
    if !text.starts_with(header.as_bytes()) {
        return Err(Error::new(text, 0, format!("the program must begin with `{header}`")));
    }
    let program = Program {
        target,
        options: Default::default(),
        instructions: Vec::new(),
        temporaries: 0,
        address_registers: 0,
        arrays: Vec::new(),
        attributes: Default::default(),
        parameters: Default::default(),
        textures: Default::default(),
    };
    let lexer = Lexer::new(text, header.len());
    let mut parser = Parser { lexer, variables: FxHashMap::default(), array_elements: 0, program };
    while parser.accept(Token::Word("OPTION")) {
        parser.option()?;
        parser.expect(b';')?;
    }
    // Programs in the wild have text after `END`, which every driver ignores.
    while parser.lexer.token != Token::Word("END") {
        if !parser.declaration()? {
            parser.instruction()?;
        }
        parser.expect(b';')?;
    }
    Ok(parser.program)
}

impl<'a> Parser<'a> {
    fn is_vertex(&self) -> bool {
        self.program.target == Target::Vertex
    }

    fn option(&mut self) -> Result {
        /// Whether the choice agrees with any earlier one.
        fn choose<T: PartialEq + Copy>(chosen: &mut Option<T>, value: T) -> bool {
            *chosen.get_or_insert(value) == value
        }
        fn set(flag: &mut bool) -> bool {
            *flag = true;
            true
        }
        let (start, name) = (self.lexer.start, self.word("the name of an option")?);
        let options = &mut self.program.options;
        let agrees = match (self.program.target, name) {
            (Target::Vertex, "ARB_position_invariant") => set(&mut options.position_invariant),
            (Target::Fragment, "ARB_fog_linear") => choose(&mut options.fog, Fog::Linear),
            (Target::Fragment, "ARB_fog_exp") => choose(&mut options.fog, Fog::Exp),
            (Target::Fragment, "ARB_fog_exp2") => choose(&mut options.fog, Fog::Exp2),
            (Target::Fragment, "ARB_precision_hint_fastest") => choose(&mut options.nicest, false),
            (Target::Fragment, "ARB_precision_hint_nicest") => choose(&mut options.nicest, true),
            (Target::Fragment, "ARB_fragment_program_shadow") => set(&mut options.shadow),
            (Target::Fragment, "ARB_draw_buffers" | "ATI_draw_buffers") => set(&mut options.draw_buffers),
            (Target::Fragment, "ARB_fragment_coord_origin_upper_left") => {
                set(&mut options.frag_coord.origin_upper_left)
            }
            (Target::Fragment, "ARB_fragment_coord_pixel_center_integer") => {
                set(&mut options.frag_coord.pixel_center_integer)
            }
            _ => return self.fail_at(start, format!("the option `{name:.64}` is not supported")),
        };
        if agrees { Ok(()) } else { self.fail_at(start, format!("`{name}` contradicts an earlier option")) }
    }

    fn fail_at<T>(&self, position: usize, message: impl Into<String>) -> Result<T> {
        Err(Error::new(self.lexer.text, position, message.into()))
    }

    fn unexpected<T>(&self, expected: &str) -> Result<T> {
        self.fail_at(self.lexer.start, format!("expected {expected}, found {}", self.lexer.token))
    }

    fn advance(&mut self) {
        self.lexer = self.lexer.next();
    }

    fn accept(&mut self, token: Token<'_>) -> bool {
        let found = self.lexer.token == token;
        if found {
            self.advance();
        }
        found
    }

    fn accept_symbol(&mut self, symbol: u8) -> bool {
        self.accept(Token::Symbol(symbol))
    }

    fn expect(&mut self, symbol: u8) -> Result {
        if self.accept_symbol(symbol) { Ok(()) } else { self.unexpected(&Token::Symbol(symbol).to_string()) }
    }

    fn word(&mut self, expected: &str) -> Result<&'a str> {
        let Token::Word(word) = self.lexer.token else { return self.unexpected(expected) };
        self.advance();
        Ok(word)
    }

    /// Takes a point and one of the names, if they come next. Otherwise the point may start a swizzle.
    fn optional_member<T: Copy>(&mut self, members: &[(&str, T)]) -> Option<T> {
        let after_point = Some(self.lexer).filter(|lexer| lexer.token == Token::Symbol(b'.'))?.next();
        let &(_, value) = members.iter().find(|(name, _)| after_point.token == Token::Word(name))?;
        self.lexer = after_point.next();
        Some(value)
    }

    fn member<T: Copy>(&mut self, members: &[(&str, T)]) -> Result<T> {
        self.optional_member(members).map(Ok).unwrap_or_else(|| {
            self.expect(b'.')?;
            let names: Vec<_> = members.iter().map(|(name, _)| format!("`{name}`")).collect();
            self.unexpected(&names.join(" or "))
        })
    }

    /// Takes a point and one of the names, and returns that name.
    fn named_member(&mut self, names: &[&'static str]) -> Result<&'static str> {
        self.member(&names.iter().map(|&name| (name, name)).collect::<Vec<_>>())
    }

    /// Whether an optional sign is a minus.
    fn sign(&mut self) -> bool {
        !self.accept_symbol(b'+') && self.accept_symbol(b'-')
    }

    fn integer_below(&mut self, limit: u32) -> Result<u32> {
        let Some(value) = (match self.lexer.token {
            Token::Number(digits) => digits.parse().ok().filter(|&value| value < limit),
            _ => None,
        }) else {
            return self.unexpected(&format!("a whole number below {limit}"));
        };
        self.advance();
        Ok(value)
    }

    /// `[n]`, for one of the few lights, units, planes or matrices.
    fn index(&mut self, limit: u32) -> Result<u8> {
        self.indices(limit, false).map(|range| *range.start() as u8)
    }

    /// `[n]`, or nothing for 0.
    fn optional_index(&mut self, limit: u32) -> Result<u8> {
        if self.lexer.token == Token::Symbol(b'[') { self.index(limit) } else { Ok(0) }
    }

    /// `[n]`, or `[a..b]` if there may be several.
    fn indices(&mut self, limit: u32, several: bool) -> Result<RangeInclusive<u32>> {
        self.expect(b'[')?;
        let (start, first) = (self.lexer.start, self.integer_below(limit)?);
        let last = if several && self.accept(Token::Range) { self.integer_below(limit)? } else { first };
        if last < first {
            return self.fail_at(start, format!("the range {first}..{last} runs backwards"));
        }
        self.expect(b']').map(|()| first..=last)
    }

    fn variable(&mut self) -> Result<Variable> {
        let (start, name) = (self.lexer.start, self.word("a variable")?);
        match self.variables.get(name) {
            Some(&variable) => Ok(variable),
            None => self.fail_at(start, format!("`{name:.64}` is not declared")),
        }
    }
}
