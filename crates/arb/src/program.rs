//! A parsed program, with every name resolved, and the table of instructions.

use std::collections::{BTreeMap, BTreeSet};

use quadrille_shader::hir::{FragCoordLayout, SamplerType};
use rustc_hash::FxHashSet;

use crate::Target;
use crate::parameter::{Face, Parameter};

pub struct Program {
    pub target: Target,
    pub options: Options,
    pub instructions: Vec<Instruction>,
    pub temporaries: u32,
    pub address_registers: u32,
    pub arrays: Vec<Array>,
    /// Those that are bound, whether or not an instruction reads them.
    pub attributes: BTreeSet<Attribute>,
    /// Those that are bound, singly or in an array.
    pub parameters: FxHashSet<Parameter>,
    /// How each unit is sampled.
    pub textures: BTreeMap<u8, SamplerType>,
}

#[derive(Default)]
pub struct Options {
    pub position_invariant: bool,
    pub fog: Option<Fog>,
    /// Whether the precision hint asks for the nicest results. Either way they are computed in full.
    pub nicest: Option<bool>,
    pub shadow: bool,
    pub draw_buffers: bool,
    pub frag_coord: FragCoordLayout,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fog {
    Linear,
    Exp,
    Exp2,
}

/// An array of parameters.
pub struct Array {
    pub elements: Vec<Parameter>,
    /// Whether an instruction indexes it with an address register.
    pub is_relative: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Attribute {
    Position,
    Normal,
    Color,
    SecondaryColor,
    FogCoord,
    TexCoord(u8),
    /// From 1 up, as attribute 0 is the position.
    Generic(u8),
}

impl Attribute {
    /// The generic attribute that a vertex program must not bind beside this one (table X.2.1).
    pub fn generic_twin(self) -> Option<Attribute> {
        Some(Attribute::Generic(match self {
            Attribute::Position | Attribute::Generic(_) => return None,
            Attribute::Normal => 2,
            Attribute::Color => 3,
            Attribute::SecondaryColor => 4,
            Attribute::FogCoord => 5,
            Attribute::TexCoord(unit) => 8 + unit,
        }))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    Position,
    Color(Face),
    SecondaryColor(Face),
    FogCoord,
    PointSize,
    TexCoord(u8),
    /// A fragment's colour for one draw buffer, or for all without the option `ARB_draw_buffers`.
    FragmentColor(u8),
    Depth,
}

/// What an operand reads.
#[derive(Clone, Copy)]
pub enum Register {
    Temporary(u32),
    Attribute(Attribute),
    Parameter(Parameter),
    Relative { array: usize, address: u32, offset: i32 },
}

/// Where a component of an operand comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Selector {
    Component(u8),
    Zero,
    One,
}

/// An operand. A scalar one has its component four times.
#[derive(Clone, Copy)]
pub struct Source {
    pub register: Register,
    pub selectors: [Selector; 4],
    pub negated: [bool; 4],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Destination {
    Temporary(u32),
    Output(Output),
    Address(u32),
    /// That of `KIL`.
    None,
}

pub struct Instruction {
    pub opcode: Opcode,
    pub saturates: bool,
    pub destination: Destination,
    /// The components that are written, in order.
    pub mask: Vec<u8>,
    pub sources: Vec<Source>,
    /// The texture unit, for an instruction that samples.
    pub unit: u8,
}

/// The operands that follow an instruction's destination.
#[derive(Clone, Copy, PartialEq)]
pub enum Operands {
    Vectors(usize),
    Scalars(usize),
    ExtendedSwizzle,
    /// A vector, a texture unit and a texture target.
    Texture,
}

macro_rules! opcodes {
    ($($opcode:ident: $name:literal, $operands:expr, $($target:ident)|+;)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Opcode {
            $($opcode,)*
        }

        impl Opcode {
            /// The instruction with this name in a language, and its operands.
            pub fn named(name: &str, target: Target) -> Option<(Opcode, Operands)> {
                use Operands::*;
                match (name, target) {
                    $(($name, $(Target::$target)|+) => Some((Opcode::$opcode, $operands)),)*
                    _ => None,
                }
            }
        }
    };
}

opcodes! {
    Abs: "ABS", Vectors(1), Vertex | Fragment;
    Add: "ADD", Vectors(2), Vertex | Fragment;
    Arl: "ARL", Scalars(1), Vertex;
    Cmp: "CMP", Vectors(3), Fragment;
    Cos: "COS", Scalars(1), Fragment;
    Dp3: "DP3", Vectors(2), Vertex | Fragment;
    Dp4: "DP4", Vectors(2), Vertex | Fragment;
    Dph: "DPH", Vectors(2), Vertex | Fragment;
    Dst: "DST", Vectors(2), Vertex | Fragment;
    Ex2: "EX2", Scalars(1), Vertex | Fragment;
    Exp: "EXP", Scalars(1), Vertex;
    Flr: "FLR", Vectors(1), Vertex | Fragment;
    Frc: "FRC", Vectors(1), Vertex | Fragment;
    Kil: "KIL", Vectors(1), Fragment;
    Lg2: "LG2", Scalars(1), Vertex | Fragment;
    Lit: "LIT", Vectors(1), Vertex | Fragment;
    Log: "LOG", Scalars(1), Vertex;
    Lrp: "LRP", Vectors(3), Fragment;
    Mad: "MAD", Vectors(3), Vertex | Fragment;
    Max: "MAX", Vectors(2), Vertex | Fragment;
    Min: "MIN", Vectors(2), Vertex | Fragment;
    Mov: "MOV", Vectors(1), Vertex | Fragment;
    Mul: "MUL", Vectors(2), Vertex | Fragment;
    Pow: "POW", Scalars(2), Vertex | Fragment;
    Rcp: "RCP", Scalars(1), Vertex | Fragment;
    Rsq: "RSQ", Scalars(1), Vertex | Fragment;
    Scs: "SCS", Scalars(1), Fragment;
    Sge: "SGE", Vectors(2), Vertex | Fragment;
    Sin: "SIN", Scalars(1), Fragment;
    Slt: "SLT", Vectors(2), Vertex | Fragment;
    Sub: "SUB", Vectors(2), Vertex | Fragment;
    Swz: "SWZ", ExtendedSwizzle, Vertex | Fragment;
    Tex: "TEX", Texture, Fragment;
    Txb: "TXB", Texture, Fragment;
    Txp: "TXP", Texture, Fragment;
    Xpd: "XPD", Vectors(2), Vertex | Fragment;
}
