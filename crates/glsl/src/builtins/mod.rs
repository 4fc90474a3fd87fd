//! The tables of built-in functions and variables.

mod compatibility;
mod constants;
mod functions;
mod images;
mod textures;
pub(crate) mod variables;

use smallvec::SmallVec;

pub(crate) use functions::definitions;
pub(crate) use images::ImageForm;
pub(crate) use textures::{Lookup, TextureForm};

use crate::hir::{AtomicOp, Builtin, Type, Types};
use crate::language::{Language, Since};
use crate::{Extension, Stages, feature};

/// Where a built-in exists.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Availability {
    since: Since,
    stages: Stages,
    /// Whether only the compatibility profile has it.
    is_fixed_function: bool,
    /// Whether a desktop context has it in every version, as drivers do.
    is_early: bool,
    /// What GLSL ES 3.00 has in its place.
    replacement: Option<&'static str>,
}

impl Availability {
    const fn since(since: Since) -> Self {
        Self { since, stages: Stages::all(), is_fixed_function: false, is_early: false, replacement: None }
    }

    const fn or(self, extension: Extension) -> Self {
        Self { since: self.since.or(extension), ..self }
    }

    const fn only_in(self, stages: Stages) -> Self {
        Self { stages, ..self }
    }

    const fn replaced_by(self, replacement: &'static str) -> Self {
        Self { replacement: Some(replacement), ..self }
    }

    fn is_in_version(self, language: &Language) -> bool {
        let is_replaced = self.replacement.is_some() && language.has(Since::es(300));
        (language.has(self.since) || self.is_early && language.is_in_desktop_context())
            && !is_replaced
            && (!self.is_fixed_function || language.has_compatibility())
    }

    pub fn holds(self, language: &Language) -> bool {
        self.is_in_version(language) && self.stages.has(language.stage)
    }

    /// Says why `language` lacks the built-in, and what to do about it.
    pub fn advice(self, name: &str, language: &Language) -> String {
        match self {
            Self { replacement: Some(replacement), .. } if language.has(Since::es(300)) => {
                format!("in place of `{name}`, {} has {replacement}", language.version)
            }
            Self { stages, .. } if !stages.has(language.stage) => {
                let stages: Vec<_> = stages.members().map(|stage| stage.to_string()).collect();
                format!("this form of `{name}` is for {} shaders only", stages.join(" and "))
            }
            Self { is_fixed_function: true, .. }
                if language.has(Since::V150) && language.offers_compatibility =>
            {
                format!("`{name}` needs `#version {} compatibility`", language.version.number())
            }
            Self { is_fixed_function: true, .. } => {
                format!("`{name}` belongs to desktop OpenGL's compatibility profile")
            }
            _ => self.since.advice(&format!("this form of `{name}`"), language),
        }
    }
}

const ALWAYS: Availability = Availability::since(Since::ALWAYS);
const DESKTOP: Availability = Availability::since(Since::desktop(110));
const V120: Availability = Availability::since(Since::V120);
const V130: Availability = Availability::since(Since::V130);

const GEOMETRY: Availability = since(feature::GEOMETRY).only_in(Stages::GEOMETRY);
const TESSELLATION: Availability = since(feature::TESSELLATION);
const COMPUTE: Availability = since(feature::COMPUTE);
const IMAGES: Availability = since(feature::IMAGES);
const COUNTERS: Availability = since(feature::ATOMIC_COUNTERS);
const FIXED_FUNCTION: Availability = Availability { is_fixed_function: true, ..DESKTOP };
const TESSELLATORS: Stages = Stages::TESS_CONTROL.union(Stages::TESS_EVALUATION);
/// The stages that make vertices.
const BEFORE_RASTER: Stages = Stages::VERTEX.union(TESSELLATORS).union(Stages::GEOMETRY);

const fn since(since: Since) -> Availability {
    Availability::since(since)
}

const fn extension(extension: Extension) -> Availability {
    Availability::since(Since::NEVER).or(extension)
}

/// What a call of a built-in function becomes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Primitive(Builtin),
    /// An expression in GLSL over the arguments `x`, `y`, `z` and `w`, and other built-ins.
    Defined(&'static str),
    Texture(TextureForm),
    Image(ImageForm),
    /// Its operands are a place, a value to compare with if there are three, and the value.
    Atomic(AtomicOp),
    Counter(CounterOp),
    /// The type of the second argument, if there is one, says where.
    Interpolate,
    Barrier,
    MemoryBarrier,
    /// With the stream, if there is an argument.
    EmitVertex,
    EndPrimitive,
}

/// The operations that only atomic counters have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CounterOp {
    Read,
    Increment,
    Decrement,
    Subtract,
}

/// One signature of a built-in function.
#[derive(Clone, Debug)]
pub(crate) struct Overload {
    pub result: Type,
    pub parameters: SmallVec<[Type; 5]>,
    /// How many parameters, at the end, are `out`.
    pub outputs: usize,
    pub operation: Operation,
    pub availability: Availability,
}

/// Every signature that the function has in any version.
pub(crate) fn overloads(name: &str, types: &mut Types) -> Vec<Overload> {
    let mut overloads = functions::overloads(name);
    textures::add_overloads(name, types, &mut overloads);
    images::add_overloads(name, &mut overloads);
    overloads
}

/// The names of the built-in functions that `language` has, some more than once.
pub(crate) fn function_names(language: Language) -> impl Iterator<Item = &'static str> {
    let all = functions::names().chain(textures::names()).chain(images::names());
    all.filter(move |(_, availability)| availability.holds(&language)).map(|(name, _)| name)
}

/// The feature that `language` cannot have, if `name` is one of its built-ins.
pub(crate) fn unsupported_feature(name: &str, language: &Language) -> Option<&'static str> {
    let is_fixed_function = functions::names()
        .chain(variables::all_names())
        .any(|(known, availability)| known == name && availability.is_fixed_function);
    (is_fixed_function && !language.offers_compatibility && !language.has_compatibility())
        .then_some("fixed-function state")
}
