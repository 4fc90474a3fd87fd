//! Bindings of attributes, results and parameters.

use quadrille_shader::resources::MAX_TEXTURE_COORDS;
use quadrille_types::limits::MAX_COLOR_TARGETS;

use super::{Parser, Result};
use crate::lexer::Token;
use crate::limits::{MAX_ATTRIBUTES, MAX_ENV_PARAMETERS, MAX_LOCAL_PARAMETERS};
use crate::parameter::{Face, Parameter};
use crate::program::{Attribute, Output};

impl Parser<'_> {
    pub(super) fn face(&mut self) -> Face {
        self.optional_member(&[("front", Face::Front), ("back", Face::Back)]).unwrap_or(Face::Front)
    }

    fn is_secondary(&mut self) -> bool {
        self.optional_member(&[("primary", false), ("secondary", true)]) == Some(true)
    }

    /// Reads the binding of an attribute, if one comes next. Weights and matrix indices belong to
    /// extensions that we do not offer.
    pub(super) fn attribute(&mut self) -> Result<Option<Attribute>> {
        const NAMES: [&str; 6] = ["position", "color", "fogcoord", "texcoord", "normal", "attrib"];
        let (root, names) = if self.is_vertex() { ("vertex", &NAMES[..]) } else { ("fragment", &NAMES[..4]) };
        let start = self.lexer.start;
        if !self.accept(Token::Word(root)) {
            return Ok(None);
        }
        let attribute = match self.named_member(names)? {
            "position" => Attribute::Position,
            "color" if self.is_secondary() => Attribute::SecondaryColor,
            "color" => Attribute::Color,
            "fogcoord" => Attribute::FogCoord,
            "texcoord" => Attribute::TexCoord(self.optional_index(MAX_TEXTURE_COORDS)?),
            "normal" => Attribute::Normal,
            _ => match self.index(MAX_ATTRIBUTES)? {
                0 => Attribute::Position,
                index => Attribute::Generic(index),
            },
        };
        let clashes = |&other: &Attribute| {
            other.generic_twin() == Some(attribute) || attribute.generic_twin() == Some(other)
        };
        if self.program.attributes.iter().any(clashes) {
            return self.fail_at(start, "a conventional attribute and its generic twin are both bound");
        }
        self.program.attributes.insert(attribute);
        Ok(Some(attribute))
    }

    /// Reads the binding of a result, if one comes next.
    pub(super) fn output(&mut self) -> Result<Option<Output>> {
        let start = self.lexer.start;
        if !self.accept(Token::Word("result")) {
            return Ok(None);
        }
        let names: &[_] = match self.is_vertex() {
            true => &["position", "color", "fogcoord", "pointsize", "texcoord"],
            false => &["color", "depth"],
        };
        Ok(Some(match self.named_member(names)? {
            "position" if self.program.options.position_invariant => {
                return self
                    .fail_at(start, "a program with `ARB_position_invariant` has no `result.position`");
            }
            "position" => Output::Position,
            "color" if self.is_vertex() => match (self.face(), self.is_secondary()) {
                (face, false) => Output::Color(face),
                (face, true) => Output::SecondaryColor(face),
            },
            "color" if self.program.options.draw_buffers => {
                Output::FragmentColor(self.optional_index(MAX_COLOR_TARGETS as u32)?)
            }
            "color" => Output::FragmentColor(0),
            "fogcoord" => Output::FogCoord,
            "pointsize" => Output::PointSize,
            "texcoord" => Output::TexCoord(self.optional_index(MAX_TEXTURE_COORDS)?),
            _ => Output::Depth,
        }))
    }

    /// Reads the binding of one parameter, or with `several` of a range or a whole matrix too.
    pub(super) fn parameters(&mut self, several: bool) -> Result<Vec<Parameter>> {
        let parameters = if self.accept(Token::Word("state")) {
            self.state(several)?
        } else if self.accept(Token::Word("program")) {
            let env = (Parameter::Env as fn(u16) -> Parameter, MAX_ENV_PARAMETERS);
            let (make, limit) =
                self.member(&[("env", env), ("local", (Parameter::Local, MAX_LOCAL_PARAMETERS))])?;
            self.indices(limit, several)?.map(|index| make(index as u16)).collect()
        } else {
            vec![Parameter::Constant(self.constant()?.map(f32::to_bits))]
        };
        self.program.parameters.extend(&parameters);
        Ok(parameters)
    }

    fn constant(&mut self) -> Result<[f32; 4]> {
        if !self.accept_symbol(b'{') {
            return Ok([self.number()?; 4]);
        }
        let mut vector = [self.number()?, 0.0, 0.0, 1.0];
        for component in &mut vector[1..] {
            if self.accept_symbol(b',') {
                *component = self.number()?;
            }
        }
        self.expect(b'}').map(|()| vector)
    }

    fn number(&mut self) -> Result<f32> {
        let is_negative = self.sign();
        let Token::Number(text) = self.lexer.token else { return self.unexpected("a number or a parameter") };
        let size: f32 = text.parse().expect("the lexer's numbers are among Rust's");
        self.advance();
        Ok(if is_negative { -size } else { size })
    }
}
