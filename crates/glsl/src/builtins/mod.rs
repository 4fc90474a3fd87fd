//! The tables of built-in functions and variables.

mod functions;
mod textures;
pub(crate) mod variables;

use smallvec::SmallVec;

pub(crate) use textures::{Lookup, TextureForm};

use crate::hir::{Builtin, Type, Types};
use crate::language::{Language, Since};
use crate::{Extension, Stage, Version};

/// Where a built-in exists.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Availability {
    since: Since,
    /// An extension that has it, in versions that do not.
    extension: Option<Extension>,
    /// The one stage that has it.
    stage: Option<Stage>,
    /// What GLSL ES 3.00 has in its place.
    replacement: Option<&'static str>,
}

impl Availability {
    const fn since(since: Since) -> Self {
        Self { since, extension: None, stage: None, replacement: None }
    }

    const fn or(self, extension: Extension) -> Self {
        Self { extension: Some(extension), ..self }
    }

    const fn only_in(self, stage: Stage) -> Self {
        Self { stage: Some(stage), ..self }
    }

    const fn replaced_by(self, replacement: &'static str) -> Self {
        Self { replacement: Some(replacement), ..self }
    }

    fn is_in_version(self, language: &Language) -> bool {
        let is_enabled = self.extension.is_some_and(|extension| language.enabled.contains(extension));
        let is_replaced = self.replacement.is_some() && language.version == Version::Es(300);
        (language.has(self.since) || is_enabled) && !is_replaced
    }

    pub fn holds(self, language: &Language) -> bool {
        self.is_in_version(language) && self.stage.is_none_or(|stage| stage == language.stage)
    }

    /// Says why `language` lacks the built-in, and what to do about it.
    pub fn advice(self, name: &str, language: &Language) -> String {
        match self {
            Self { replacement: Some(replacement), .. } if language.version == Version::Es(300) => {
                format!("in place of `{name}`, {} has {replacement}", language.version)
            }
            Self { stage: Some(stage), .. } if stage != language.stage => {
                format!("this form of `{name}` is for {stage} shaders only")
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

const fn extension(extension: Extension) -> Availability {
    Availability::since(Since::NEVER).or(extension)
}

/// What a call of a built-in function becomes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Plain(Builtin),
    Texture(TextureForm),
    /// The `noise` functions, which give zero, as later versions of GLSL specify.
    Noise,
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

const FIXED_FUNCTION: &str = "fixed-function state";
const PER_SAMPLE: &str = "per-sample interpolation and shading";

/// The feature that Quadrille lacks, if `name` is one of its built-ins.
pub(crate) fn unsupported_feature(name: &str) -> Option<&'static str> {
    const FEATURES: [(&str, &str); 4] = [
        (
            FIXED_FUNCTION,
            "ftransform gl_Vertex gl_Normal gl_Color gl_SecondaryColor gl_MultiTexCoord* gl_FogCoord gl_ClipVertex \
             gl_FrontColor gl_BackColor gl_FrontSecondaryColor gl_BackSecondaryColor gl_TexCoord gl_FogFragCoord \
             gl_ModelView* gl_Projection* gl_TextureMatrix* gl_NormalMatrix gl_NormalScale gl_ClipPlane gl_Point \
             gl_PointParameters gl_FrontMaterial gl_BackMaterial gl_MaterialParameters gl_Light* gl_FrontLight* \
             gl_BackLight* gl_TextureEnvColor gl_EyePlane* gl_ObjectPlane* gl_Fog gl_FogParameters gl_MaxLights \
             gl_MaxClipPlanes gl_MaxTextureUnits gl_MaxTextureCoords",
        ),
        (
            PER_SAMPLE,
            "interpolateAt* gl_SampleID gl_SamplePosition gl_SampleMask gl_SampleMaskIn gl_NumSamples",
        ),
        (crate::syntax::keyword::DOUBLES, "packDouble2x32 unpackDouble2x32"),
        (
            "geometry and tessellation stages",
            "EmitVertex EndPrimitive EmitStreamVertex EndStreamPrimitive barrier gl_in gl_out gl_Layer \
             gl_InvocationID gl_PrimitiveIDIn gl_Tess* gl_PatchVerticesIn gl_MaxGeometry* gl_MaxTess* gl_MaxPatchVertices",
        ),
    ];
    let matches =
        |pattern: &str| pattern.strip_suffix('*').map_or(pattern == name, |prefix| name.starts_with(prefix));
    FEATURES.into_iter().find(|(_, names)| names.split(' ').any(matches)).map(|(feature, _)| feature)
}
