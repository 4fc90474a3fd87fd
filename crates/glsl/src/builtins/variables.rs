//! The built-in variables and constants.

use quadrille_types::limits::{MAX_ATTRIBUTES, MAX_CLIP_DISTANCES, MAX_COLOR_TARGETS};

use super::{
    ALWAYS, Availability, BEFORE_RASTER, COMPUTE, DESKTOP, GEOMETRY, TESSELLATION, TESSELLATORS, V130,
    compatibility, constants, extension, since,
};
use crate::hir::{BuiltinVariable as V, Storage};
use crate::language::{Language, Since};
use crate::resources::{MAX_DESKTOP_ATTRIBUTES, MAX_TEXTURE_COORDS};
use crate::{Dialect, Extension as E, Stages, feature};

/// What a name that starts with `gl_` stands for. A type is written as in GLSL, with a number or a
/// built-in constant for the length of an array.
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
    /// `gl_in` or `gl_out`
    Vertices(Storage),
    /// A fragment output of `GL_EXT_blend_func_extended`.
    SecondColor(&'static str),
    /// A control shader's output that nothing reads.
    BoundingBox,
    WorkgroupSize,
    Constant(i32),
    /// A constant `ivec3`.
    Extent([u32; 3]),
    /// The constants that depend on the context.
    DrawBuffers,
    Attributes,
}

/// Names, with spaces between, and what each stands for.
pub(super) type Row = (&'static str, Predeclared, Availability);

use Predeclared::{Constant, Input, Output};

const VERTEX_OUTPUT: Availability = ALWAYS.only_in(BEFORE_RASTER);
const FRAGMENT: Availability = ALWAYS.only_in(Stages::FRAGMENT);
const CONTROL: Availability = TESSELLATION.only_in(Stages::TESS_CONTROL);
const EVALUATION: Availability = TESSELLATION.only_in(Stages::TESS_EVALUATION);
const WORKGROUP: Availability = COMPUTE.only_in(Stages::COMPUTE);
const SAMPLES: Availability = since(feature::SAMPLE_VARIABLES).only_in(Stages::FRAGMENT);
const DRAWS: Availability = since(Since::desktop(460)).only_in(Stages::VERTEX);
const DRAWS_ARB: Availability = extension(E::ArbShaderDrawParameters).only_in(Stages::VERTEX);
const EARLY_LAYERS: Availability =
    extension(E::ArbShaderViewportLayerArray).only_in(Stages::VERTEX.union(Stages::TESS_EVALUATION));
const SECOND_COLOR: Availability =
    extension(E::ExtBlendFuncExtended).only_in(Stages::FRAGMENT).replaced_by("`layout(index = 1)`");
const INSTANCES: Availability = Availability::since(Since::V140).or(E::ArbDrawInstanced);
const OUT_VARIABLES: &str = "variables of your own, such as `out vec4 colour;`";

/// The members of `gl_PerVertex`. A shader has those that the table gives it as outputs.
pub(crate) const PER_VERTEX: [&str; 11] = [
    "gl_Position",
    "gl_PointSize",
    "gl_ClipDistance",
    "gl_CullDistance",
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
    ("gl_PointSize", Output(V::PointSize, "float"), ALWAYS.only_in(Stages::VERTEX)),
    ("gl_PointSize", Output(V::PointSize, "float"), DESKTOP.or(E::ExtGeometryPointSize).or(E::OesGeometryPointSize).only_in(Stages::GEOMETRY)),
    ("gl_PointSize", Output(V::PointSize, "float"), DESKTOP.or(E::ExtTessellationPointSize).or(E::OesTessellationPointSize).only_in(TESSELLATORS)),
    ("gl_ClipDistance", Output(V::ClipDistance, "float[]"), since(feature::CLIP_DISTANCES).only_in(BEFORE_RASTER)),
    ("gl_ClipDistance", Input(V::ClipDistance, "float[]"), since(feature::CLIP_DISTANCES).only_in(Stages::FRAGMENT)),
    ("gl_CullDistance", Output(V::CullDistance, "float[]"), since(feature::CULL_DISTANCES).only_in(BEFORE_RASTER)),
    ("gl_CullDistance", Input(V::CullDistance, "float[]"), since(feature::CULL_DISTANCES).only_in(Stages::FRAGMENT)),
    ("gl_VertexID", Input(V::VertexId, "int"), V130.or(E::ExtGpuShader4).only_in(Stages::VERTEX)),
    ("gl_InstanceID", Input(V::InstanceId, "int"), INSTANCES.only_in(Stages::VERTEX)),
    ("gl_InstanceID", Input(V::InstanceId, "int"), extension(E::ExtGpuShader4).only_in(Stages::VERTEX)),
    ("gl_InstanceIDARB", Input(V::InstanceId, "int"), extension(E::ArbDrawInstanced).only_in(Stages::VERTEX)),
    ("gl_BaseVertex", Input(V::BaseVertex, "int"), DRAWS),
    ("gl_BaseInstance", Input(V::BaseInstance, "int"), DRAWS),
    ("gl_DrawID", Input(V::DrawId, "int"), DRAWS),
    ("gl_BaseVertexARB", Input(V::BaseVertex, "int"), DRAWS_ARB),
    ("gl_BaseInstanceARB", Input(V::BaseInstance, "int"), DRAWS_ARB),
    ("gl_DrawIDARB", Input(V::DrawId, "int"), DRAWS_ARB),
    ("gl_Layer", Output(V::Layer, "int"), EARLY_LAYERS),
    ("gl_ViewportIndex", Output(V::ViewportIndex, "int"), EARLY_LAYERS),
    ("gl_Layer", Output(V::Layer, "int"), extension(E::AmdVertexShaderLayer).only_in(Stages::VERTEX)),
    ("gl_ViewportIndex", Output(V::ViewportIndex, "int"), extension(E::AmdVertexShaderViewportIndex).only_in(Stages::VERTEX)),

    ("gl_in", Predeclared::Vertices(Storage::Input), TESSELLATION.only_in(TESSELLATORS)),
    ("gl_out", Predeclared::Vertices(Storage::Output), CONTROL),
    ("gl_PatchVerticesIn", Input(V::PatchVerticesIn, "int"), TESSELLATION.only_in(TESSELLATORS)),
    ("gl_PrimitiveID", Input(V::PrimitiveId, "int"), TESSELLATION.only_in(TESSELLATORS)),
    ("gl_InvocationID", Input(V::InvocationId, "int"), CONTROL),
    ("gl_TessLevelOuter", Output(V::TessLevelOuter, "float[4]"), CONTROL),
    ("gl_TessLevelInner", Output(V::TessLevelInner, "float[2]"), CONTROL),
    ("gl_BoundingBox", Predeclared::BoundingBox, since(Since::es(320)).only_in(Stages::TESS_CONTROL)),
    ("gl_BoundingBoxEXT", Predeclared::BoundingBox, extension(E::ExtPrimitiveBoundingBox).only_in(Stages::TESS_CONTROL)),
    ("gl_BoundingBoxOES", Predeclared::BoundingBox, extension(E::OesPrimitiveBoundingBox).only_in(Stages::TESS_CONTROL)),
    ("gl_TessLevelOuter", Input(V::TessLevelOuter, "float[4]"), EVALUATION),
    ("gl_TessLevelInner", Input(V::TessLevelInner, "float[2]"), EVALUATION),
    ("gl_TessCoord", Input(V::TessCoord, "vec3"), EVALUATION),

    ("gl_in", Predeclared::Vertices(Storage::Input), GEOMETRY),
    ("gl_InvocationID", Input(V::InvocationId, "int"), since(feature::GEOMETRY_INSTANCES).only_in(Stages::GEOMETRY)),
    ("gl_ViewportIndex", Output(V::ViewportIndex, "int"), since(feature::VIEWPORTS).only_in(Stages::GEOMETRY)),
    ("gl_PrimitiveIDIn", Input(V::PrimitiveId, "int"), GEOMETRY),
    ("gl_PrimitiveID", Output(V::PrimitiveIdOut, "int"), GEOMETRY),
    ("gl_Layer", Output(V::Layer, "int"), GEOMETRY),

    ("gl_FragCoord", Input(V::FragCoord, "vec4"), FRAGMENT),
    ("gl_FrontFacing", Input(V::FrontFacing, "bool"), FRAGMENT),
    ("gl_PointCoord", Input(V::PointCoord, "vec2"), FRAGMENT),
    ("gl_PrimitiveID", Input(V::PrimitiveId, "int"), GEOMETRY.or(E::ExtGpuShader4).only_in(Stages::FRAGMENT)),
    ("gl_Layer", Input(V::Layer, "int"),
        since(Since::both(320, 430).or_any(&[E::ArbFragmentLayerViewport, E::ExtGeometryShader, E::OesGeometryShader])).only_in(Stages::FRAGMENT)),
    ("gl_ViewportIndex", Input(V::ViewportIndex, "int"),
        since(Since::desktop(430).or(E::ArbFragmentLayerViewport).or(E::OesViewportArray)).only_in(Stages::FRAGMENT)),
    ("gl_HelperInvocation", Input(V::HelperInvocation, "bool"),
        since(Since::both(310, 450).or(E::ArbEs31Compatibility)).only_in(Stages::FRAGMENT)),
    ("gl_SampleID", Input(V::SampleId, "int"), SAMPLES),
    ("gl_SamplePosition", Input(V::SamplePosition, "vec2"), SAMPLES),
    ("gl_SampleMaskIn", Input(V::SampleMaskIn, "int[1]"),
        since(Since::both(320, 400).or(E::ArbGpuShader5).or(E::OesSampleVariables)).only_in(Stages::FRAGMENT)),
    ("gl_SampleMask", Output(V::SampleMask, "int[1]"), SAMPLES),
    ("gl_NumSamples", Input(V::NumSamples, "int"), SAMPLES),
    ("gl_SecondaryFragColorEXT", Predeclared::SecondColor("vec4"), SECOND_COLOR),
    ("gl_SecondaryFragDataEXT", Predeclared::SecondColor("vec4[gl_MaxDualSourceDrawBuffersEXT]"), SECOND_COLOR),
    ("gl_FragColor", Output(V::FragColor, "vec4"), FRAGMENT.replaced_by(OUT_VARIABLES)),
    ("gl_FragData", Output(V::FragData, "vec4[gl_MaxDrawBuffers]"), FRAGMENT.replaced_by(OUT_VARIABLES)),
    ("gl_FragDepth", Output(V::FragDepth, "float"), Availability::since(Since::both(300, 110)).only_in(Stages::FRAGMENT)),
    ("gl_FragDepthEXT", Output(V::FragDepth, "float"),
        extension(E::FragDepth).only_in(Stages::FRAGMENT).replaced_by("`gl_FragDepth`")),

    ("gl_NumWorkGroups", Input(V::NumWorkGroups, "uvec3"), WORKGROUP),
    ("gl_WorkGroupSize", Predeclared::WorkgroupSize, WORKGROUP),
    ("gl_WorkGroupID", Input(V::WorkGroupId, "uvec3"), WORKGROUP),
    ("gl_LocalInvocationID", Input(V::LocalInvocationId, "uvec3"), WORKGROUP),
    ("gl_GlobalInvocationID", Input(V::GlobalInvocationId, "uvec3"), WORKGROUP),
    ("gl_LocalInvocationIndex", Input(V::LocalInvocationIndex, "uint"), WORKGROUP),

    ("gl_DepthRange", Input(V::DepthRange, "gl_DepthRangeParameters"), ALWAYS),
    ("gl_DepthRangeParameters", Predeclared::Struct("float near far diff"), ALWAYS),
];

fn rows() -> impl Iterator<Item = Row> {
    let rows = PREDECLARED.iter().chain(constants::PREDECLARED).chain(compatibility::PREDECLARED);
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
        "gl_ClipDistance" | "gl_CullDistance" => Some(MAX_CLIP_DISTANCES as u32),
        "gl_TexCoord" => Some(MAX_TEXTURE_COORDS),
        _ => None,
    }
}

impl Predeclared {
    /// Its value, if it is a constant.
    pub fn value(self, language: &Language) -> Option<u32> {
        let is_in_desktop_context = matches!(language.dialect, Dialect::Desktop(_));
        match self {
            Constant(value) => Some(value as u32),
            Self::DrawBuffers if language.dialect == Dialect::Es2 && !language.offers(E::DrawBuffers) => {
                Some(1)
            }
            Self::DrawBuffers => Some(MAX_COLOR_TARGETS as u32),
            Self::Attributes if is_in_desktop_context => Some(MAX_DESKTOP_ATTRIBUTES),
            Self::Attributes => Some(MAX_ATTRIBUTES as u32),
            _ => None,
        }
    }
}
