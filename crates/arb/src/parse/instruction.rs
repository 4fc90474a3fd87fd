//! Instructions and their operands.

use quadrille_shader::hir::{Dimension, SamplerType, Scalar};
use quadrille_types::limits::MAX_TEXTURE_UNITS;

use super::{Parser, Result, Variable};
use crate::lexer::Token;
use crate::limits::MAX_PARAMETERS;
use crate::program::{Destination, Instruction, Opcode, Operands, Register, Selector, Source};

impl Parser<'_> {
    /// The instruction that a word names, with its operands and whether it saturates.
    pub(super) fn opcode(&self, word: &str) -> Option<(Opcode, Operands, bool)> {
        let plain = word.strip_suffix("_SAT").filter(|&plain| !self.is_vertex() && plain != "KIL");
        let (opcode, operands) = Opcode::named(plain.unwrap_or(word), self.program.target)?;
        Some((opcode, operands, plain.is_some()))
    }

    pub(super) fn instruction(&mut self) -> Result {
        let named = if let Token::Word(word) = self.lexer.token { self.opcode(word) } else { None };
        let Some((opcode, operands, saturates)) = named else {
            return self.unexpected("an instruction, a declaration or `END`");
        };
        self.advance();
        let (destination, mask) = match opcode {
            Opcode::Kil => (Destination::None, Vec::new()),
            Opcode::Arl => (Destination::Address(self.address_register()?), vec![0]),
            _ => (self.destination()?, self.write_mask()?),
        };
        let count =
            if let Operands::Vectors(count) | Operands::Scalars(count) = operands { count } else { 1 };
        let source = |_| {
            if opcode != Opcode::Kil {
                self.expect(b',')?;
            }
            match operands {
                Operands::ExtendedSwizzle => self.extended_source(),
                _ => self.source(matches!(operands, Operands::Scalars(_))),
            }
        };
        let sources = (0..count).map(source).collect::<Result<_>>()?;
        let unit = if operands == Operands::Texture { self.texture()? } else { 0 };
        self.program.instructions.push(Instruction { opcode, saturates, destination, mask, sources, unit });
        Ok(())
    }

    fn address_register(&mut self) -> Result<u32> {
        match (self.lexer.start, self.variable()?) {
            (_, Variable::WriteOnly(Destination::Address(index))) => self.member(&[("x", index)]),
            (start, _) => self.fail_at(start, "expected an address register"),
        }
    }

    fn destination(&mut self) -> Result<Destination> {
        if let Some(output) = self.output()? {
            return Ok(Destination::Output(output));
        }
        match (self.lexer.start, self.variable()?) {
            (_, Variable::Temporary(index)) => Ok(Destination::Temporary(index)),
            (_, Variable::WriteOnly(output @ Destination::Output(_))) => Ok(output),
            (start, _) => self.fail_at(start, "only a temporary or a result can be written"),
        }
    }

    /// The numbers of the components that `letters` name, if they are all of one set.
    fn components(&self, letters: &str) -> Option<Vec<u8>> {
        let sets: &[_] = if self.is_vertex() { &["xyzw"] } else { &["xyzw", "rgba"] };
        sets.iter().find_map(|set| letters.chars().map(|letter| Some(set.find(letter)? as u8)).collect())
    }

    /// The components after a point, which must pass `is_valid`, or all four if there is no point.
    fn suffix(&mut self, expected: &str, is_valid: fn(&[u8]) -> bool) -> Result<Vec<u8>> {
        let has_point = self.accept_symbol(b'.');
        let components = match self.lexer.token {
            _ if !has_point => Some(vec![0, 1, 2, 3]),
            Token::Word(letters) => self.components(letters),
            _ => None,
        };
        let Some(components) = components.filter(|components| is_valid(components)) else {
            return self.unexpected(expected);
        };
        if has_point {
            self.advance();
        }
        Ok(components)
    }

    fn write_mask(&mut self) -> Result<Vec<u8>> {
        self.suffix("a write mask with its components in order", |mask| mask.is_sorted_by(|a, b| a < b))
    }

    fn source(&mut self, is_scalar: bool) -> Result<Source> {
        let (negated, register) = ([self.sign(); 4], self.register()?);
        let components = match is_scalar {
            true => self.suffix("one component, as the operand is a scalar", |swizzle| swizzle.len() == 1)?,
            false => {
                self.suffix("a swizzle of one or four components", |swizzle| matches!(swizzle.len(), 1 | 4))?
            }
        };
        let selectors = std::array::from_fn(|at| Selector::Component(components[at % components.len()]));
        Ok(Source { register, selectors, negated })
    }

    /// The operand of `SWZ`, each of whose components has its own sign and may be 0 or 1.
    fn extended_source(&mut self) -> Result<Source> {
        let mut source =
            Source { register: self.register()?, selectors: [Selector::Zero; 4], negated: [false; 4] };
        let mut letters = String::new();
        for (selector, negated) in source.selectors.iter_mut().zip(&mut source.negated) {
            self.expect(b',')?;
            *negated = self.sign();
            let found = match self.lexer.token {
                Token::Number("0") => Some(Selector::Zero),
                Token::Number("1") => Some(Selector::One),
                Token::Word(letter) if letter.len() == 1 => {
                    letters += letter;
                    self.components(&letters).and_then(|mut all| all.pop()).map(Selector::Component)
                }
                _ => None,
            };
            let Some(found) = found else { return self.unexpected("0, 1 or a component of the same set") };
            *selector = found;
            self.advance();
        }
        Ok(source)
    }

    fn register(&mut self) -> Result<Register> {
        if let Some(attribute) = self.attribute()? {
            return Ok(Register::Attribute(attribute));
        }
        if let Token::Word("state" | "program") | Token::Number(_) | Token::Symbol(b'{') = self.lexer.token {
            return Ok(Register::Parameter(self.parameters(false)?[0]));
        }
        match (self.lexer.start, self.variable()?) {
            (_, Variable::Temporary(index)) => Ok(Register::Temporary(index)),
            (_, Variable::ReadOnly(register)) => Ok(register),
            (_, Variable::Array(array)) => self.element(array),
            (start, Variable::WriteOnly(_)) => {
                self.fail_at(start, "a result or an address register cannot be read")
            }
        }
    }

    /// The index that must follow the name of an array.
    fn element(&mut self, array: usize) -> Result<Register> {
        self.expect(b'[')?;
        let register = if self.is_vertex() && matches!(self.lexer.token, Token::Word(_)) {
            let address = self.address_register()?;
            // The specification allows offsets from -64 to 63, but programs rely on drivers that take more.
            let offset = match self.lexer.token {
                Token::Symbol(b'+' | b'-') => {
                    (if self.sign() { -1 } else { 1 }) * self.integer_below(MAX_PARAMETERS + 1)? as i32
                }
                _ => 0,
            };
            self.program.arrays[array].is_relative = true;
            Register::Relative { array, address, offset }
        } else {
            let index = self.integer_below(self.program.arrays[array].elements.len() as u32)?;
            Register::Parameter(self.program.arrays[array].elements[index as usize])
        };
        self.expect(b']').map(|()| register)
    }

    /// The last two operands of a texture instruction. Returns the unit.
    fn texture(&mut self) -> Result<u8> {
        self.expect(b',')?;
        if !self.accept(Token::Word("texture")) {
            return self.unexpected("`texture`");
        }
        let unit = self.optional_index(MAX_TEXTURE_UNITS as u32)?;
        self.expect(b',')?;
        let (start, name) = (self.lexer.start, self.word("a texture target")?);
        let compared = name.strip_prefix("SHADOW").filter(|_| self.program.options.shadow);
        let dimension = match (compared.unwrap_or(name), compared) {
            ("1D", _) => Dimension::D1,
            ("2D", _) => Dimension::D2,
            ("RECT", _) => Dimension::Rect,
            ("3D", None) => Dimension::D3,
            ("CUBE", None) => Dimension::Cube,
            _ => return self.fail_at(start, format!("`{name:.64}` is no texture target with these options")),
        };
        let ty = SamplerType { dimension, arrayed: false, shadow: compared.is_some(), scalar: Scalar::Float };
        if *self.program.textures.entry(unit).or_insert(ty) != ty {
            return self.fail_at(start, format!("texture unit {unit} is sampled with two targets"));
        }
        Ok(unit)
    }
}
