//! The built-in variables and constants.

use quadrille_types::limits::{
    MAX_ATTRIBUTES, MAX_CLIP_DISTANCES, MAX_COLOR_TARGETS, MAX_TEXEL_OFFSET, MAX_TEXTURE_UNITS,
    MIN_TEXEL_OFFSET,
};

use super::{ALWAYS, Availability, DESKTOP, V130, extension};
use crate::hir::{BuiltinVariable as V, Scalar, Type};
use crate::language::{Language, Since};
use crate::resources::{MAX_UNIFORM_VECTORS, MAX_VARYING_VECTORS};
use crate::{Extension, Stage};

/// What a name that starts with `gl_` stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Predeclared {
    /// With its type, or that of its elements.
    Input(V, Type),
    Output(V, Type),
    DepthRange,
    DepthRangeParameters,
    DrawBuffers,
    Constant(i32),
}

use Predeclared::{Constant, Input, Output};

const VEC4: Type = Type::vector(Scalar::Float, 4);
const VERTEX: Availability = ALWAYS.only_in(Stage::Vertex);
const FRAGMENT: Availability = ALWAYS.only_in(Stage::Fragment);
const DESKTOP_130: Availability = Availability::since(Since::desktop(130));
const DESKTOP_150: Availability = Availability::since(Since::desktop(150));
const ES_100: Availability = Availability::since(Since::es(100));
const ES_300: Availability = Availability::since(Since::es(300));
const OUT_VARIABLES: &str = "variables of your own, such as `out vec4 colour;`";
const UNITS: i32 = MAX_TEXTURE_UNITS as i32;
const UNIFORMS: i32 = MAX_UNIFORM_VECTORS as i32;
const VARYINGS: i32 = MAX_VARYING_VECTORS as i32;

#[rustfmt::skip]
const PREDECLARED: &[(&str, Predeclared, Availability)] = &[
    ("gl_Position", Output(V::Position, VEC4), VERTEX),
    ("gl_PointSize", Output(V::PointSize, Type::FLOAT), VERTEX),
    ("gl_ClipDistance", Output(V::ClipDistance, Type::FLOAT), DESKTOP_130.only_in(Stage::Vertex)),
    ("gl_ClipDistance", Input(V::ClipDistance, Type::FLOAT), DESKTOP_130.only_in(Stage::Fragment)),
    ("gl_VertexID", Input(V::VertexId, Type::INT), V130.only_in(Stage::Vertex)),
    ("gl_InstanceID", Input(V::InstanceId, Type::INT), Availability::since(Since::V140).only_in(Stage::Vertex)),
    ("gl_FragCoord", Input(V::FragCoord, VEC4), FRAGMENT),
    ("gl_FrontFacing", Input(V::FrontFacing, Type::BOOL), FRAGMENT),
    ("gl_PointCoord", Input(V::PointCoord, Type::vector(Scalar::Float, 2)), FRAGMENT),
    ("gl_PrimitiveID", Input(V::PrimitiveId, Type::INT), DESKTOP_150.only_in(Stage::Fragment)),
    ("gl_FragColor", Output(V::FragColor, VEC4), FRAGMENT.replaced_by(OUT_VARIABLES)),
    ("gl_FragData", Output(V::FragData, VEC4), FRAGMENT.replaced_by(OUT_VARIABLES)),
    ("gl_FragDepth", Output(V::FragDepth, Type::FLOAT), Availability::since(Since::both(300, 110)).only_in(Stage::Fragment)),
    ("gl_FragDepthEXT", Output(V::FragDepth, Type::FLOAT),
        extension(Extension::FragDepth).only_in(Stage::Fragment).replaced_by("`gl_FragDepth`")),
    ("gl_DepthRange", Predeclared::DepthRange, ALWAYS),
    ("gl_DepthRangeParameters", Predeclared::DepthRangeParameters, ALWAYS),
    ("gl_MaxDrawBuffers", Predeclared::DrawBuffers, ALWAYS),
    ("gl_MaxVertexAttribs", Constant(MAX_ATTRIBUTES as i32), ALWAYS),
    ("gl_MaxTextureImageUnits", Constant(UNITS), ALWAYS),
    ("gl_MaxVertexTextureImageUnits", Constant(UNITS), ALWAYS),
    ("gl_MaxCombinedTextureImageUnits", Constant(2 * UNITS), ALWAYS),
    ("gl_MaxVertexUniformVectors", Constant(UNIFORMS), ES_100),
    ("gl_MaxFragmentUniformVectors", Constant(UNIFORMS), ES_100),
    ("gl_MaxVaryingVectors", Constant(VARYINGS), ES_100.replaced_by("`gl_MaxVertexOutputVectors`")),
    ("gl_MaxVertexOutputVectors", Constant(VARYINGS), ES_300),
    ("gl_MaxFragmentInputVectors", Constant(VARYINGS), ES_300),
    ("gl_MinProgramTexelOffset", Constant(MIN_TEXEL_OFFSET), V130),
    ("gl_MaxProgramTexelOffset", Constant(MAX_TEXEL_OFFSET), V130),
    ("gl_MaxVertexUniformComponents", Constant(4 * UNIFORMS), DESKTOP),
    ("gl_MaxFragmentUniformComponents", Constant(4 * UNIFORMS), DESKTOP),
    ("gl_MaxVaryingFloats", Constant(4 * VARYINGS), DESKTOP),
    ("gl_MaxVaryingComponents", Constant(4 * VARYINGS), DESKTOP_130),
    ("gl_MaxClipDistances", Constant(MAX_CLIP_DISTANCES as i32), DESKTOP_130),
    ("gl_MaxVertexOutputComponents", Constant(4 * VARYINGS), DESKTOP_150),
    ("gl_MaxFragmentInputComponents", Constant(4 * VARYINGS), DESKTOP_150),
];

/// What `name` is in `language`.
pub(crate) fn find(name: &str, language: &Language) -> Option<Predeclared> {
    PREDECLARED.iter().find(|row| row.0 == name && row.2.holds(language)).map(|row| row.1)
}

/// Why `language` lacks `name`, if another version or stage has it.
pub(crate) fn advice(name: &str, language: &Language) -> Option<String> {
    let rows = PREDECLARED.iter().filter(|row| row.0 == name);
    let nearest = rows.min_by_key(|row| row.2.stage != Some(language.stage))?;
    Some(nearest.2.advice(name, language).replace("this form of ", ""))
}

pub(crate) fn names(language: Language) -> impl Iterator<Item = &'static str> {
    PREDECLARED.iter().filter(move |row| row.2.holds(&language)).map(|row| row.0)
}

/// The value of `gl_MaxDrawBuffers`, and the length of `gl_FragData`.
pub(crate) fn draw_buffers(language: &Language) -> u32 {
    let has_one = language.dialect == crate::Dialect::Es2 && !language.offers(Extension::DrawBuffers);
    if has_one { 1 } else { MAX_COLOR_TARGETS as u32 }
}
