//! The statements that give names.

use super::{Parser, Result, Variable};
use crate::lexer::Token;
use crate::limits::MAX_PARAMETERS;
use crate::program::{Array, Destination, Register};

/// A range of a few bytes declares thousands of elements, so their sum needs a bound of its own.
const MAX_ARRAY_ELEMENTS: usize = 32 * MAX_PARAMETERS as usize;

impl<'a> Parser<'a> {
    /// Reads a declaration, if one comes next.
    pub(super) fn declaration(&mut self) -> Result<bool> {
        let Token::Word(keyword) = self.lexer.token else { return Ok(false) };
        if !self.is_declaration(keyword) {
            return Ok(false);
        }
        self.advance();
        loop {
            let name = self.new_name()?;
            let variable = self.definition(keyword)?;
            self.variables.insert(name, variable);
            if !matches!(keyword, "TEMP" | "ADDRESS") || !self.accept_symbol(b',') {
                return Ok(true);
            }
        }
    }

    fn is_declaration(&self, word: &str) -> bool {
        matches!(word, "ALIAS" | "ATTRIB" | "OUTPUT" | "PARAM" | "TEMP")
            || word == "ADDRESS" && self.is_vertex()
    }

    fn is_reserved(&self, word: &str) -> bool {
        let own: &[_] = if self.is_vertex() { &["vertex"] } else { &["fragment", "texture"] };
        own.contains(&word)
            || matches!(word, "END" | "OPTION" | "program" | "result" | "state")
            || self.is_declaration(word)
            || self.opcode(word).is_some()
    }

    fn new_name(&mut self) -> Result<&'a str> {
        let (start, name) = (self.lexer.start, self.word("a name")?);
        if self.is_reserved(name) || name.starts_with(|first: char| first.is_ascii_digit()) {
            self.fail_at(start, format!("`{name:.64}` cannot be the name of a variable"))
        } else if self.variables.contains_key(name) {
            self.fail_at(start, format!("`{name:.64}` is declared twice"))
        } else {
            Ok(name)
        }
    }

    /// What follows the name in a declaration.
    fn definition(&mut self, keyword: &str) -> Result<Variable> {
        let next = |count: &mut u32| std::mem::replace(count, count.saturating_add(1));
        match keyword {
            "TEMP" => return Ok(Variable::Temporary(next(&mut self.program.temporaries))),
            "ADDRESS" => {
                return Ok(Variable::WriteOnly(Destination::Address(next(
                    &mut self.program.address_registers,
                ))));
            }
            "PARAM" if self.accept_symbol(b'[') => return self.array(),
            _ => self.expect(b'=')?,
        }
        let expected = match keyword {
            "ATTRIB" => match self.attribute()? {
                Some(attribute) => return Ok(Variable::ReadOnly(Register::Attribute(attribute))),
                None => "an attribute",
            },
            "OUTPUT" => match self.output()? {
                Some(output) => return Ok(Variable::WriteOnly(Destination::Output(output))),
                None => "a result",
            },
            "PARAM" => return Ok(Variable::ReadOnly(Register::Parameter(self.parameters(false)?[0]))),
            _ => return self.variable(),
        };
        self.unexpected(expected)
    }

    /// What follows the opening bracket of an array of parameters.
    fn array(&mut self) -> Result<Variable> {
        let start = self.lexer.start;
        let has_size = self.lexer.token != Token::Symbol(b']');
        let size = has_size.then(|| self.integer_below(MAX_PARAMETERS + 1)).transpose()?;
        b"]={".iter().try_for_each(|&symbol| self.expect(symbol))?;
        let mut elements = Vec::new();
        while elements.is_empty() || self.accept_symbol(b',') {
            elements.extend(self.parameters(true)?);
            if self.array_elements + elements.len() > MAX_ARRAY_ELEMENTS {
                return self
                    .fail_at(start, format!("the arrays have more than {MAX_ARRAY_ELEMENTS} elements"));
            }
        }
        self.expect(b'}')?;
        if let Some(size) = size.filter(|&size| size as usize != elements.len()) {
            return self.fail_at(start, format!("an array of {size} is given {} elements", elements.len()));
        }
        self.array_elements += elements.len();
        self.program.arrays.push(Array { elements, is_relative: false });
        Ok(Variable::Array(self.program.arrays.len() - 1))
    }
}
