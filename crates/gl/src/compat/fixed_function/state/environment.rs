//! Texture environments. Each of the older modes is a case of the combiner.

use crate::compat::matrix::Vec4;
use crate::compat::{MAX_TEXTURE_COORDS, Parameter};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::value::Values;
use crate::translate::enums::{Named, named};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Replace,
    Modulate,
    Decal,
    Blend,
    Add,
    Combine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Replace,
    Modulate,
    Add,
    AddSigned,
    Interpolate,
    Subtract,
    Dot3,
    /// Also replaces alpha.
    Dot3Alpha,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Color,
    OneMinusColor,
    Alpha,
    OneMinusAlpha,
}

named! {
    Mode, "a texture function": MODULATE Modulate, REPLACE Replace, DECAL Decal, BLEND Blend, ADD Add, COMBINE Combine;
    Function, "a combiner function": REPLACE Replace, MODULATE Modulate, ADD Add, ADD_SIGNED AddSigned,
        INTERPOLATE Interpolate, SUBTRACT Subtract, DOT3_RGB Dot3, DOT3_RGBA Dot3Alpha;
    Operand, "a combiner operand": SRC_COLOR Color, ONE_MINUS_SRC_COLOR OneMinusColor, SRC_ALPHA Alpha,
        ONE_MINUS_SRC_ALPHA OneMinusAlpha;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// That of the combiner's own unit.
    Texture,
    Unit(u8),
    Constant,
    Primary,
    Previous,
}

impl Source {
    fn parse(name: u32) -> Result<Self> {
        Ok(match name {
            TEXTURE => Self::Texture,
            CONSTANT => Self::Constant,
            PRIMARY_COLOR => Self::Primary,
            PREVIOUS => Self::Previous,
            _ if (name.wrapping_sub(TEXTURE0) as usize) < MAX_TEXTURE_COORDS => {
                Self::Unit((name - TEXTURE0) as u8)
            }
            _ => return unknown(name, "a combiner source"),
        })
    }

    fn name(self) -> u32 {
        match self {
            Self::Texture => TEXTURE,
            Self::Unit(unit) => TEXTURE0 + u32::from(unit),
            Self::Constant => CONSTANT,
            Self::Primary => PRIMARY_COLOR,
            Self::Previous => PREVIOUS,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Argument {
    pub source: Source,
    pub operand: Operand,
}

/// What a unit makes of the colour, or of alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Combiner {
    pub function: Function,
    arguments: [Argument; 3],
    pub scale: u8,
}

impl Combiner {
    const fn new(function: Function, [a, b, c]: [Source; 3], operand: Operand, third: Operand) -> Self {
        let arguments = [
            Argument { source: a, operand },
            Argument { source: b, operand },
            Argument { source: c, operand: third },
        ];
        Self { function, arguments, scale: 1 }
    }

    /// Those that the function reads.
    pub fn arguments(&self) -> &[Argument] {
        match self.function {
            Function::Replace => &self.arguments[..1],
            Function::Interpolate => &self.arguments,
            _ => &self.arguments[..2],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Environment {
    mode: Mode,
    pub color: Vec4,
    /// For the colour, then for alpha.
    combiners: [Combiner; 2],
}

impl Default for Environment {
    fn default() -> Self {
        let sources = [Source::Texture, Source::Previous, Source::Constant];
        let combiners = [Operand::Color, Operand::Alpha]
            .map(|operand| Combiner::new(Function::Modulate, sources, operand, Operand::Alpha));
        Self { mode: Mode::Modulate, color: [0.0; 4], combiners }
    }
}

/// The combiner and the argument that a parameter is of, given the name of the colour's first.
fn argument_of(name: u32, first: u32) -> (usize, usize) {
    let offset = (name - first) as usize;
    (offset / 8, offset % 8)
}

impl Environment {
    /// The combiners of the colour and of alpha for a texture of `base_format` (OpenGL 3.3 with the
    /// compatibility profile, tables 3.26 to 3.28).
    pub fn combiners(&self, base_format: u32) -> [Combiner; 2] {
        use Source::{Constant, Previous, Texture};
        let apply =
            |function, operand| Combiner::new(function, [Texture, Previous, Constant], operand, operand);
        let keep = |operand| Combiner::new(Function::Replace, [Previous; 3], operand, operand);
        let blend =
            |operand| Combiner::new(Function::Interpolate, [Constant, Previous, Texture], operand, operand);
        let color = match (self.mode, base_format) {
            (Mode::Combine, _) => return self.combiners,
            (_, ALPHA) | (Mode::Decal, LUMINANCE | LUMINANCE_ALPHA | INTENSITY) => keep(Operand::Color),
            (Mode::Decal, RGBA) => Combiner::new(
                Function::Interpolate,
                [Texture, Previous, Texture],
                Operand::Color,
                Operand::Alpha,
            ),
            (Mode::Replace | Mode::Decal, _) => apply(Function::Replace, Operand::Color),
            (Mode::Modulate, _) => apply(Function::Modulate, Operand::Color),
            (Mode::Add, _) => apply(Function::Add, Operand::Color),
            (Mode::Blend, _) => blend(Operand::Color),
        };
        let has_alpha = matches!(base_format, ALPHA | LUMINANCE_ALPHA | INTENSITY | RGBA);
        let alpha = match (self.mode, base_format) {
            (mode, _) if mode == Mode::Decal || !has_alpha => keep(Operand::Alpha),
            (Mode::Replace, _) => apply(Function::Replace, Operand::Alpha),
            (Mode::Add, INTENSITY) => apply(Function::Add, Operand::Alpha),
            (Mode::Blend, INTENSITY) => blend(Operand::Alpha),
            _ => apply(Function::Modulate, Operand::Alpha),
        };
        [color, alpha]
    }

    pub fn set(&mut self, given: Parameter) -> Result {
        let Parameter { name, word, .. } = given;
        match name {
            TEXTURE_ENV_MODE => self.mode = Mode::parse(word)?,
            TEXTURE_ENV_COLOR => self.color = given.vector,
            COMBINE_ALPHA if matches!(word, DOT3_RGB | DOT3_RGBA) => {
                return unknown(word, "a function of alpha");
            }
            COMBINE_RGB | COMBINE_ALPHA => {
                self.combiners[usize::from(name == COMBINE_ALPHA)].function = Function::parse(word)?;
            }
            RGB_SCALE | ALPHA_SCALE => {
                let scale = given.scalar();
                ensure!(
                    [1.0, 2.0, 4.0].contains(&scale),
                    INVALID_VALUE,
                    "the scale is {scale}, not 1, 2 or 4"
                );
                self.combiners[usize::from(name == ALPHA_SCALE)].scale = scale as u8;
            }
            SRC0_RGB..=SRC2_RGB | SRC0_ALPHA..=SRC2_ALPHA => {
                let (combiner, argument) = argument_of(name, SRC0_RGB);
                self.combiners[combiner].arguments[argument].source = Source::parse(word)?;
            }
            OPERAND0_ALPHA..=OPERAND2_ALPHA if matches!(word, SRC_COLOR | ONE_MINUS_SRC_COLOR) => {
                return unknown(word, "an operand of alpha");
            }
            OPERAND0_RGB..=OPERAND2_RGB | OPERAND0_ALPHA..=OPERAND2_ALPHA => {
                let (combiner, argument) = argument_of(name, OPERAND0_RGB);
                self.combiners[combiner].arguments[argument].operand = Operand::parse(word)?;
            }
            _ => return unknown(name, "a parameter of the texture environment"),
        }
        Ok(())
    }

    pub fn get(&self, name: u32) -> Result<Values> {
        let argument = |first| {
            let (combiner, argument) = argument_of(name, first);
            self.combiners[combiner].arguments[argument]
        };
        Ok(match name {
            TEXTURE_ENV_MODE => self.mode.name().into(),
            COMBINE_RGB | COMBINE_ALPHA => {
                self.combiners[usize::from(name == COMBINE_ALPHA)].function.name().into()
            }
            RGB_SCALE | ALPHA_SCALE => {
                f32::from(self.combiners[usize::from(name == ALPHA_SCALE)].scale).into()
            }
            SRC0_RGB..=SRC2_RGB | SRC0_ALPHA..=SRC2_ALPHA => argument(SRC0_RGB).source.name().into(),
            OPERAND0_RGB..=OPERAND2_RGB | OPERAND0_ALPHA..=OPERAND2_ALPHA => {
                argument(OPERAND0_RGB).operand.name().into()
            }
            _ => return unknown(name, "a parameter of the texture environment"),
        })
    }
}
