//! The built-in constants, which state the limits.

use quadrille_types::limits::{
    MAX_CLIP_DISTANCES, MAX_SAMPLES, MAX_TEXEL_OFFSET, MAX_TEXTURE_UNITS, MAX_VIEWPORTS, MIN_TEXEL_OFFSET,
};

use super::variables::Predeclared::{self, Constant, Extent};
use super::variables::Row;
use super::{ALWAYS, Availability, COMPUTE, COUNTERS, DESKTOP, IMAGES, TESSELLATION, V130, extension, since};
use crate::language::Since;
use crate::resources::*;
use crate::{Extension as E, Stage, feature};

const GEOMETRY: Availability = since(feature::GEOMETRY);
const DESKTOP_IMAGES: Availability = since(Since::desktop(420).or(E::ArbShaderImageLoadStore));
const UNITS: u32 = MAX_TEXTURE_UNITS as u32;

const fn count(limit: u32) -> Predeclared {
    Constant(limit as i32)
}

#[rustfmt::skip]
pub(super) const PREDECLARED: &[Row] = &[
    ("gl_MaxDrawBuffers", Predeclared::DrawBuffers, ALWAYS),
    ("gl_MaxVertexAttribs", Predeclared::Attributes, ALWAYS),
    ("gl_MaxTextureImageUnits gl_MaxVertexTextureImageUnits", count(UNITS), ALWAYS),
    ("gl_MaxCombinedTextureImageUnits", count(Stage::ALL.len() as u32 * UNITS), ALWAYS),
    ("gl_MaxVertexUniformVectors gl_MaxFragmentUniformVectors", count(MAX_UNIFORM_VECTORS), since(Since::both(100, 410))),
    ("gl_MaxVaryingVectors", count(MAX_VARYING_VECTORS), since(Since::both(100, 410)).replaced_by("`gl_MaxVertexOutputVectors`")),
    ("gl_MaxVertexOutputVectors gl_MaxFragmentInputVectors", count(MAX_VARYING_VECTORS), since(Since::es(300))),
    ("gl_MinProgramTexelOffset", Constant(MIN_TEXEL_OFFSET), V130.or(E::ArbShadingLanguage420pack)),
    ("gl_MaxProgramTexelOffset", Constant(MAX_TEXEL_OFFSET), V130.or(E::ArbShadingLanguage420pack)),
    ("gl_MaxVertexUniformComponents gl_MaxFragmentUniformComponents", count(4 * MAX_UNIFORM_VECTORS), DESKTOP),
    ("gl_MaxVaryingFloats", count(4 * MAX_VARYING_VECTORS), DESKTOP),
    ("gl_MaxVaryingComponents", count(4 * MAX_VARYING_VECTORS), since(Since::desktop(130))),
    ("gl_MaxVertexOutputComponents gl_MaxFragmentInputComponents", count(4 * MAX_VARYING_VECTORS), since(Since::V150)),
    ("gl_MaxGeometryVaryingComponents", count(4 * MAX_VARYING_VECTORS), since(Since::V150)),
    ("gl_MaxClipDistances", count(MAX_CLIP_DISTANCES as u32), since(feature::CLIP_DISTANCES)),
    ("gl_MaxCullDistances gl_MaxCombinedClipAndCullDistances", count(MAX_CLIP_DISTANCES as u32), since(feature::CULL_DISTANCES)),
    ("gl_MaxViewports", count(MAX_VIEWPORTS as u32), since(feature::VIEWPORTS)),
    ("gl_MaxSamples", count(MAX_SAMPLES), since(Since::both(320, 450).or(E::OesSampleVariables).or(E::ArbEs31Compatibility))),
    ("gl_MaxDualSourceDrawBuffersEXT", count(MAX_DUAL_SOURCE_DRAW_BUFFERS), extension(E::ExtBlendFuncExtended)),
    ("gl_MaxTransformFeedbackBuffers", count(MAX_FEEDBACK_BUFFERS), since(feature::ENHANCED_LAYOUTS)),
    ("gl_MaxTransformFeedbackInterleavedComponents", count(MAX_FEEDBACK_INTERLEAVED_COMPONENTS), since(feature::ENHANCED_LAYOUTS)),
    ("gl_MaxVertexStreams", count(MAX_VERTEX_STREAMS), since(feature::STREAMS)),

    ("gl_MaxGeometryInputComponents gl_MaxGeometryOutputComponents", count(4 * MAX_VARYING_VECTORS), GEOMETRY),
    ("gl_MaxGeometryTextureImageUnits", count(UNITS), GEOMETRY),
    ("gl_MaxGeometryUniformComponents", count(4 * MAX_UNIFORM_VECTORS), GEOMETRY),
    ("gl_MaxGeometryOutputVertices", count(MAX_GEOMETRY_OUTPUT_VERTICES), GEOMETRY),
    ("gl_MaxGeometryTotalOutputComponents", count(MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS), GEOMETRY),

    ("gl_MaxTessControlInputComponents gl_MaxTessControlOutputComponents", count(4 * MAX_VARYING_VECTORS), TESSELLATION),
    ("gl_MaxTessEvaluationInputComponents gl_MaxTessEvaluationOutputComponents", count(4 * MAX_VARYING_VECTORS), TESSELLATION),
    ("gl_MaxTessControlTextureImageUnits gl_MaxTessEvaluationTextureImageUnits", count(UNITS), TESSELLATION),
    ("gl_MaxTessControlUniformComponents gl_MaxTessEvaluationUniformComponents", count(4 * MAX_UNIFORM_VECTORS), TESSELLATION),
    ("gl_MaxTessControlTotalOutputComponents", count(MAX_TESS_CONTROL_TOTAL_OUTPUT_COMPONENTS), TESSELLATION),
    ("gl_MaxTessPatchComponents", count(MAX_TESS_PATCH_COMPONENTS), TESSELLATION),
    ("gl_MaxPatchVertices", count(MAX_PATCH_VERTICES), TESSELLATION),
    ("gl_MaxTessGenLevel", count(MAX_TESS_LEVEL), TESSELLATION),

    ("gl_MaxComputeWorkGroupCount", Extent([MAX_WORKGROUP_COUNT; 3]), COMPUTE),
    ("gl_MaxComputeWorkGroupSize", Extent(MAX_WORKGROUP_SIZE), COMPUTE),
    ("gl_MaxComputeUniformComponents", count(4 * MAX_UNIFORM_VECTORS), COMPUTE),
    ("gl_MaxComputeTextureImageUnits", count(UNITS), COMPUTE),
    ("gl_MaxComputeImageUniforms", count(MAX_IMAGE_UNITS), COMPUTE),
    ("gl_MaxComputeAtomicCounters", count(MAX_ATOMIC_COUNTERS), COMPUTE),
    ("gl_MaxComputeAtomicCounterBuffers", count(MAX_ATOMIC_COUNTER_BINDINGS), COMPUTE),

    ("gl_MaxVertexAtomicCounters gl_MaxTessControlAtomicCounters", count(MAX_ATOMIC_COUNTERS), COUNTERS),
    ("gl_MaxTessEvaluationAtomicCounters gl_MaxGeometryAtomicCounters", count(MAX_ATOMIC_COUNTERS), COUNTERS),
    ("gl_MaxFragmentAtomicCounters", count(MAX_ATOMIC_COUNTERS), COUNTERS),
    ("gl_MaxCombinedAtomicCounters", count(MAX_COMBINED_ATOMIC_COUNTERS), COUNTERS),
    ("gl_MaxAtomicCounterBindings", count(MAX_ATOMIC_COUNTER_BINDINGS), COUNTERS),
    ("gl_MaxVertexAtomicCounterBuffers gl_MaxTessControlAtomicCounterBuffers", count(MAX_ATOMIC_COUNTER_BINDINGS), COUNTERS),
    ("gl_MaxTessEvaluationAtomicCounterBuffers gl_MaxGeometryAtomicCounterBuffers", count(MAX_ATOMIC_COUNTER_BINDINGS), COUNTERS),
    ("gl_MaxFragmentAtomicCounterBuffers", count(MAX_ATOMIC_COUNTER_BINDINGS), COUNTERS),
    ("gl_MaxCombinedAtomicCounterBuffers", count(MAX_COMBINED_ATOMIC_COUNTER_BUFFERS), COUNTERS),
    ("gl_MaxAtomicCounterBufferSize", count(MAX_ATOMIC_COUNTER_BUFFER_SIZE), COUNTERS),

    ("gl_MaxImageUnits gl_MaxVertexImageUniforms", count(MAX_IMAGE_UNITS), IMAGES),
    ("gl_MaxTessControlImageUniforms gl_MaxTessEvaluationImageUniforms", count(MAX_IMAGE_UNITS), IMAGES),
    ("gl_MaxGeometryImageUniforms gl_MaxFragmentImageUniforms", count(MAX_IMAGE_UNITS), IMAGES),
    ("gl_MaxCombinedImageUniforms", count(MAX_COMBINED_IMAGE_UNIFORMS), IMAGES),
    ("gl_MaxImageSamples", count(MAX_SAMPLES), DESKTOP_IMAGES),
    ("gl_MaxCombinedImageUnitsAndFragmentOutputs", count(MAX_COMBINED_OUTPUT_RESOURCES), DESKTOP_IMAGES),
    ("gl_MaxCombinedShaderOutputResources", count(MAX_COMBINED_OUTPUT_RESOURCES), since(Since::both(310, 430).or(E::ArbEs31Compatibility))),
];
