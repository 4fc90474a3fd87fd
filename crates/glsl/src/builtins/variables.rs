//! The built-in variables and constants.

use quadrille_types::limits::{
    MAX_ATTRIBUTES, MAX_CLIP_DISTANCES, MAX_COLOR_TARGETS, MAX_TEXEL_OFFSET, MAX_TEXTURE_UNITS,
    MIN_TEXEL_OFFSET,
};

use super::{ALWAYS, Availability, BEFORE_RASTER, DESKTOP, GEOMETRY, V130, compatibility, extension};
use crate::hir::{BuiltinVariable as V, Storage};
use crate::language::{Language, Since};
use crate::resources::{
    MAX_DESKTOP_ATTRIBUTES, MAX_GEOMETRY_OUTPUT_VERTICES, MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS,
    MAX_TEXTURE_COORDS, MAX_UNIFORM_VECTORS, MAX_VARYING_VECTORS,
};
use crate::{Dialect, Extension, Stage, Stages};

/// What a name that starts with `gl_` stands for. A type is written as in GLSL, with a built-in
/// constant for the length of an array.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Predeclared {
    /// What the pipeline gives.
    Input(V, &'static str),
    /// What the pipeline takes.
    Output(V, &'static str),
    /// A uniform or a varying that is linked as a shader's own are.
    Ordinary(Storage, &'static str),
    /// With its location.
    Attribute(u32, &'static str),
    /// With its fields: types and names, and a `;` after each but the last.
    Struct(&'static str),
    /// `gl_in`
    InputVertices,
    Constant(i32),
    /// The constants that depend on the context.
    DrawBuffers,
    Attributes,
    CombinedUnits,
}

/// Names, with spaces between, and what each stands for.
pub(super) type Row = (&'static str, Predeclared, Availability);

use Predeclared::{Constant, Input, Output};

const VERTEX_OUTPUT: Availability = ALWAYS.only_in(BEFORE_RASTER);
const FRAGMENT: Availability = ALWAYS.only_in(Stages::FRAGMENT);
const DESKTOP_130: Availability = Availability::since(Since::desktop(130));
const DESKTOP_150: Availability = Availability::since(Since::V150);
const ES_100: Availability = Availability::since(Since::es(100));
const ES_300: Availability = Availability::since(Since::es(300));
const INSTANCES: Availability = Availability::since(Since::V140).or(Extension::ArbDrawInstanced);
const OUT_VARIABLES: &str = "variables of your own, such as `out vec4 colour;`";

const UNITS: i32 = MAX_TEXTURE_UNITS as i32;
const UNIFORMS: i32 = MAX_UNIFORM_VECTORS as i32;
const VARYINGS: i32 = MAX_VARYING_VECTORS as i32;

/// The members of `gl_PerVertex`. A shader has those that it has as outputs.
pub(crate) const PER_VERTEX: [&str; 10] = [
    "gl_Position",
    "gl_PointSize",
    "gl_ClipDistance",
    "gl_ClipVertex",
    "gl_FrontColor",
    "gl_BackColor",
    "gl_FrontSecondaryColor",
    "gl_BackSecondaryColor",
    "gl_TexCoord",
    "gl_FogFragCoord",
];

#[rustfmt::skip]
const PREDECLARED: &[Row] = &[
    ("gl_Position", Output(V::Position, "vec4"), VERTEX_OUTPUT),
    ("gl_PointSize", Output(V::PointSize, "float"), VERTEX_OUTPUT),
    ("gl_ClipDistance", Output(V::ClipDistance, "float[]"), DESKTOP_130.only_in(BEFORE_RASTER)),
    ("gl_ClipDistance", Input(V::ClipDistance, "float[]"), DESKTOP_130.only_in(Stages::FRAGMENT)),
    ("gl_VertexID", Input(V::VertexId, "int"), V130.or(Extension::ExtGpuShader4).only_in(Stages::VERTEX)),
    ("gl_InstanceID", Input(V::InstanceId, "int"), INSTANCES.only_in(Stages::VERTEX)),
    ("gl_InstanceID", Input(V::InstanceId, "int"), extension(Extension::ExtGpuShader4).only_in(Stages::VERTEX)),
    ("gl_InstanceIDARB", Input(V::InstanceId, "int"), extension(Extension::ArbDrawInstanced).only_in(Stages::VERTEX)),
    ("gl_in", Predeclared::InputVertices, GEOMETRY),
    ("gl_PrimitiveIDIn", Input(V::PrimitiveId, "int"), GEOMETRY),
    ("gl_PrimitiveID", Output(V::PrimitiveIdOut, "int"), GEOMETRY),
    ("gl_Layer", Output(V::Layer, "int"), GEOMETRY),
    ("gl_FragCoord", Input(V::FragCoord, "vec4"), FRAGMENT),
    ("gl_FrontFacing", Input(V::FrontFacing, "bool"), FRAGMENT),
    ("gl_PointCoord", Input(V::PointCoord, "vec2"), FRAGMENT),
    ("gl_PrimitiveID", Input(V::PrimitiveId, "int"), DESKTOP_150.or(Extension::ExtGpuShader4).only_in(Stages::FRAGMENT)),
    ("gl_FragColor", Output(V::FragColor, "vec4"), FRAGMENT.replaced_by(OUT_VARIABLES)),
    ("gl_FragData", Output(V::FragData, "vec4[gl_MaxDrawBuffers]"), FRAGMENT.replaced_by(OUT_VARIABLES)),
    ("gl_FragDepth", Output(V::FragDepth, "float"), Availability::since(Since::both(300, 110)).only_in(Stages::FRAGMENT)),
    ("gl_FragDepthEXT", Output(V::FragDepth, "float"),
        extension(Extension::FragDepth).only_in(Stages::FRAGMENT).replaced_by("`gl_FragDepth`")),
    ("gl_DepthRange", Input(V::DepthRange, "gl_DepthRangeParameters"), ALWAYS),
    ("gl_DepthRangeParameters", Predeclared::Struct("float near far diff"), ALWAYS),
    ("gl_MaxDrawBuffers", Predeclared::DrawBuffers, ALWAYS),
    ("gl_MaxVertexAttribs", Predeclared::Attributes, ALWAYS),
    ("gl_MaxTextureImageUnits", Constant(UNITS), ALWAYS),
    ("gl_MaxVertexTextureImageUnits", Constant(UNITS), ALWAYS),
    ("gl_MaxCombinedTextureImageUnits", Predeclared::CombinedUnits, ALWAYS),
    ("gl_MaxVertexUniformVectors", Constant(UNIFORMS), ES_100),
    ("gl_MaxFragmentUniformVectors", Constant(UNIFORMS), ES_100),
    ("gl_MaxVaryingVectors", Constant(VARYINGS), ES_100.replaced_by("`gl_MaxVertexOutputVectors`")),
    ("gl_MaxVertexOutputVectors", Constant(VARYINGS), ES_300),
    ("gl_MaxFragmentInputVectors", Constant(VARYINGS), ES_300),
    ("gl_MinProgramTexelOffset", Constant(MIN_TEXEL_OFFSET), V130.or(Extension::ArbShadingLanguage420pack)),
    ("gl_MaxProgramTexelOffset", Constant(MAX_TEXEL_OFFSET), V130.or(Extension::ArbShadingLanguage420pack)),
    ("gl_MaxVertexUniformComponents", Constant(4 * UNIFORMS), DESKTOP),
    ("gl_MaxFragmentUniformComponents", Constant(4 * UNIFORMS), DESKTOP),
    ("gl_MaxVaryingFloats", Constant(4 * VARYINGS), DESKTOP),
    ("gl_MaxVaryingComponents", Constant(4 * VARYINGS), DESKTOP_130),
    ("gl_MaxClipDistances", Constant(MAX_CLIP_DISTANCES as i32), DESKTOP_130),
    ("gl_MaxVertexOutputComponents", Constant(4 * VARYINGS), DESKTOP_150),
    ("gl_MaxFragmentInputComponents", Constant(4 * VARYINGS), DESKTOP_150),
    ("gl_MaxGeometryInputComponents gl_MaxGeometryOutputComponents", Constant(4 * VARYINGS), DESKTOP_150),
    ("gl_MaxGeometryVaryingComponents", Constant(4 * VARYINGS), DESKTOP_150),
    ("gl_MaxGeometryTextureImageUnits", Constant(UNITS), DESKTOP_150),
    ("gl_MaxGeometryUniformComponents", Constant(4 * UNIFORMS), DESKTOP_150),
    ("gl_MaxGeometryOutputVertices", Constant(MAX_GEOMETRY_OUTPUT_VERTICES as i32), DESKTOP_150),
    ("gl_MaxGeometryTotalOutputComponents", Constant(MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS as i32), DESKTOP_150),
];

fn rows() -> impl Iterator<Item = Row> {
    let rows = PREDECLARED.iter().chain(compatibility::PREDECLARED);
    rows.flat_map(|&(names, what, availability)| {
        names.split_ascii_whitespace().map(move |name| (name, what, availability))
    })
}

/// What `name` is in `language`.
pub(crate) fn find(name: &str, language: &Language) -> Option<Predeclared> {
    rows().find(|row| row.0 == name && row.2.holds(language)).map(|row| row.1)
}

/// Why `language` lacks `name`, if another version or stage has it.
pub(crate) fn advice(name: &str, language: &Language) -> Option<String> {
    let nearest = rows().filter(|row| row.0 == name).min_by_key(|row| !row.2.stages.has(language.stage))?;
    Some(nearest.2.advice(name, language).replace("this form of ", ""))
}

pub(super) fn all_names() -> impl Iterator<Item = (&'static str, Availability)> {
    rows().map(|row| (row.0, row.2))
}

pub(crate) fn names(language: Language) -> impl Iterator<Item = &'static str> {
    rows().filter(move |row| row.2.holds(&language)).map(|row| row.0)
}

/// The most elements that a built-in array without a length can be given.
pub(crate) fn max_length(name: &str) -> Option<u32> {
    match name {
        "gl_ClipDistance" => Some(MAX_CLIP_DISTANCES as u32),
        "gl_TexCoord" => Some(MAX_TEXTURE_COORDS),
        _ => None,
    }
}

impl Predeclared {
    /// Its value, if it is a constant.
    pub fn value(self, language: &Language) -> Option<u32> {
        let is_in_desktop_context = matches!(language.dialect, Dialect::Desktop(_));
        let stages = if is_in_desktop_context { Stage::ALL.len() } else { 2 };
        match self {
            Constant(value) => Some(value as u32),
            Self::DrawBuffers
                if language.dialect == Dialect::Es2 && !language.offers(Extension::DrawBuffers) =>
            {
                Some(1)
            }
            Self::DrawBuffers => Some(MAX_COLOR_TARGETS as u32),
            Self::Attributes if is_in_desktop_context => Some(MAX_DESKTOP_ATTRIBUTES),
            Self::Attributes => Some(MAX_ATTRIBUTES as u32),
            Self::CombinedUnits => Some((stages * MAX_TEXTURE_UNITS) as u32),
            _ => None,
        }
    }
}
