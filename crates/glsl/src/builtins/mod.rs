//! The tables of built-in functions and variables.

mod compatibility;
mod functions;
mod textures;
pub(crate) mod variables;

use smallvec::SmallVec;

pub(crate) use functions::definitions;
pub(crate) use textures::{Lookup, TextureForm};

use crate::hir::{Builtin, Type, Types};
use crate::language::{Language, Since};
use crate::{Extension, Stages, Version};

/// Where a built-in exists.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Availability {
    since: Since,
    /// An extension that has it, in versions that do not.
    extension: Option<Extension>,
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
        Self {
            since,
            extension: None,
            stages: Stages::all(),
            is_fixed_function: false,
            is_early: false,
            replacement: None,
        }
    }

    const fn or(self, extension: Extension) -> Self {
        Self { extension: Some(extension), ..self }
    }

    const fn only_in(self, stages: Stages) -> Self {
        Self { stages, ..self }
    }

    const fn replaced_by(self, replacement: &'static str) -> Self {
        Self { replacement: Some(replacement), ..self }
    }

    fn is_in_version(self, language: &Language) -> bool {
        let is_enabled = self.extension.is_some_and(|extension| language.enabled.contains(extension));
        let is_replaced = self.replacement.is_some() && language.version == Version::Es(300);
        (language.has(self.since) || is_enabled || self.is_early && language.is_in_desktop_context())
            && !is_replaced
            && (!self.is_fixed_function || language.has_compatibility())
    }

    pub fn holds(self, language: &Language) -> bool {
        self.is_in_version(language) && self.stages.has(language.stage)
    }

    /// Says why `language` lacks the built-in, and what to do about it.
    pub fn advice(self, name: &str, language: &Language) -> String {
        match self {
            Self { replacement: Some(replacement), .. } if language.version == Version::Es(300) => {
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
            Self { extension: Some(extension), .. } if language.offers(extension) => extension.advice(),
            Self { extension: Some(extension), since: Since::NEVER, .. } => {
                format!(
                    "`{name}` belongs to the extension `{}`, which is not available here",
                    extension.name()
                )
            }
            _ => self.since.advice(&format!("this form of `{name}`"), language.version),
        }
    }
}

const ALWAYS: Availability = Availability::since(Since::ALWAYS);
const DESKTOP: Availability = Availability::since(Since::desktop(110));
const V120: Availability = Availability::since(Since::V120);
const V130: Availability = Availability::since(Since::V130);
const V400: Availability = Availability::since(Since::V400);

const GEOMETRY: Availability = Availability::since(Since::V150).only_in(Stages::GEOMETRY);
const FIXED_FUNCTION: Availability = Availability { is_fixed_function: true, ..DESKTOP };
/// The stages that write what the rasteriser takes.
const BEFORE_RASTER: Stages = Stages::VERTEX.union(Stages::GEOMETRY);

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
    EmitVertex,
    EndPrimitive,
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
    overloads
}

/// The names of the built-in functions that `language` has, some more than once.
pub(crate) fn function_names(language: Language) -> impl Iterator<Item = &'static str> {
    let all = functions::names().chain(textures::names());
    all.filter(move |(_, availability)| availability.holds(&language)).map(|(name, _)| name)
}

/// The feature that `language` cannot have, if `name` is one of its built-ins.
pub(crate) fn unsupported_feature(name: &str, language: &Language) -> Option<&'static str> {
    const FEATURES: [(&str, &str); 4] = [
        (
            "per-sample interpolation and shading",
            "interpolateAt* gl_SampleID gl_SamplePosition gl_SampleMask gl_SampleMaskIn gl_NumSamples",
        ),
        (crate::syntax::keyword::DOUBLES, "packDouble2x32 unpackDouble2x32"),
        ("geometry streams and instances", "EmitStreamVertex EndStreamPrimitive gl_InvocationID"),
        ("tessellation stages", "barrier gl_out gl_Tess* gl_PatchVerticesIn gl_MaxTess* gl_MaxPatchVertices"),
    ];
    let is_fixed_function = functions::names()
        .chain(variables::all_names())
        .any(|(known, availability)| known == name && availability.is_fixed_function);
    if is_fixed_function && !language.offers_compatibility && !language.has_compatibility() {
        return Some("fixed-function state");
    }
    let matches =
        |pattern: &str| pattern.strip_suffix('*').map_or(pattern == name, |prefix| name.starts_with(prefix));
    FEATURES.into_iter().find(|(_, names)| names.split(' ').any(matches)).map(|(feature, _)| feature)
}
