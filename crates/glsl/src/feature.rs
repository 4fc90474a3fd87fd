//! The versions and the extensions that have each feature of the language.

use crate::Extension::*;
use crate::language::Since;

/// Bitwise operators, `uint` and flat varyings.
pub(crate) const INTEGERS: Since = Since::both(300, 130).or(ExtGpuShader4);
pub(crate) const UNIFORM_BLOCKS: Since = Since::V140.or(ArbUniformBufferObject);
/// Of attributes and fragment outputs.
pub(crate) const LOCATIONS: Since =
    Since::V330.or_any(&[ArbExplicitAttribLocation, ArbSeparateShaderObjects, ExtSeparateShaderObjects]);
pub(crate) const VARYING_LOCATIONS: Since =
    Since::both(310, 410).or_any(&[ArbSeparateShaderObjects, ExtSeparateShaderObjects]);
/// Of the members of `in` and `out` blocks.
pub(crate) const MEMBER_LOCATIONS: Since = Since::both(310, 440).or(ArbEnhancedLayouts);
pub(crate) const UNIFORM_LOCATIONS: Since = Since::both(310, 430).or(ArbExplicitUniformLocation);
/// `layout(index)`
pub(crate) const SECOND_COLOR: Since = Since::desktop(110).or(ExtBlendFuncExtended);
/// Initialiser lists, swizzles of scalars, conversions in `return`, and `const` of any value.
pub(crate) const PACK_420: Since = Since::desktop(420).or(ArbShadingLanguage420pack);
pub(crate) const BINDINGS: Since = Since::both(310, 420).or(ArbShadingLanguage420pack);
/// Qualifiers in any order, and several `layout`s.
pub(crate) const FREE_QUALIFIERS: Since = Since::both(310, 420).or(ArbShadingLanguage420pack);
/// `length()` of vectors and matrices.
pub(crate) const VECTOR_LENGTH: Since = Since::both(310, 420).or(ArbShadingLanguage420pack);
/// Expressions in layouts, `offset`, `align`, `component` and `xfb_*`.
pub(crate) const ENHANCED_LAYOUTS: Since = Since::desktop(440).or(ArbEnhancedLayouts);
pub(crate) const ARRAYS_OF_ARRAYS: Since = Since::both(310, 430).or(ArbArraysOfArrays);
pub(crate) const CONSERVATIVE_DEPTH: Since =
    Since::desktop(420).or_any(&[ArbConservativeDepth, ExtConservativeDepth]);
pub(crate) const GEOMETRY: Since = Since::both(320, 150).or_any(&[ExtGeometryShader, OesGeometryShader]);
pub(crate) const GEOMETRY_INSTANCES: Since =
    Since::both(320, 400).or_any(&[ArbGpuShader5, ExtGeometryShader, OesGeometryShader]);
pub(crate) const STREAMS: Since = Since::V400.or(ArbGpuShader5);
pub(crate) const TESSELLATION: Since =
    Since::both(320, 400).or_any(&[ArbTessellationShader, ExtTessellationShader, OesTessellationShader]);
pub(crate) const COMPUTE: Since = Since::both(310, 430).or(ArbComputeShader);
/// `in` and `out` blocks.
pub(crate) const IO_BLOCKS: Since = Since::both(320, 150).or_any(&[
    ExtShaderIoBlocks,
    OesShaderIoBlocks,
    ExtGeometryShader,
    OesGeometryShader,
    ExtTessellationShader,
    OesTessellationShader,
]);
/// Implicit conversions of integers to `float`.
pub(crate) const TO_FLOAT: Since = Since::desktop(120).or(ExtShaderImplicitConversions);
/// Implicit conversions of `int` to `uint`.
pub(crate) const TO_UINT: Since = Since::V400.or_any(&[ArbGpuShader5, ExtShaderImplicitConversions]);
/// A call that several functions accept takes the one whose conversions are best.
pub(crate) const RANKED_OVERLOADS: Since =
    Since::V400.or_any(&[ArbGpuShader5, ArbGpuShaderFp64, ExtShaderImplicitConversions]);
pub(crate) const DOUBLES: Since = Since::V400.or(ArbGpuShaderFp64);
pub(crate) const DOUBLE_ATTRIBUTES: Since = Since::desktop(410).or(ArbVertexAttrib64bit);
/// `precise`, `fma`, free offsets in gathers, and free indices of samplers and uniform blocks.
pub(crate) const SHADER5: Since =
    Since::both(320, 400).or_any(&[ArbGpuShader5, ExtGpuShader5, OesGpuShader5]);
/// The functions of bits and carries, `frexp` and `ldexp`.
pub(crate) const BIT_FIELDS: Since = Since::both(310, 400).or(ArbGpuShader5);
/// `sample` and `interpolateAt*`.
pub(crate) const SAMPLE_INTERPOLATION: Since =
    Since::both(320, 400).or_any(&[ArbGpuShader5, OesShaderMultisampleInterpolation]);
pub(crate) const SAMPLE_VARIABLES: Since =
    Since::both(320, 400).or_any(&[ArbSampleShading, OesSampleVariables]);
pub(crate) const SUBROUTINES: Since = Since::V400.or(ArbShaderSubroutine);
pub(crate) const ATOMIC_COUNTERS: Since = Since::both(310, 420).or(ArbShaderAtomicCounters);
pub(crate) const IMAGES: Since = Since::both(310, 420).or(ArbShaderImageLoadStore);
pub(crate) const STORAGE_BLOCKS: Since = Since::both(310, 430).or(ArbShaderStorageBufferObject);
pub(crate) const CUBE_ARRAYS: Since =
    Since::both(320, 400).or_any(&[ArbTextureCubeMapArray, ExtTextureCubeMapArray, OesTextureCubeMapArray]);
pub(crate) const CLIP_DISTANCES: Since = Since::desktop(130).or(ExtClipCullDistance);
pub(crate) const CULL_DISTANCES: Since = Since::desktop(450).or_any(&[ArbCullDistance, ExtClipCullDistance]);
pub(crate) const VIEWPORTS: Since = Since::desktop(410).or_any(&[ArbViewportArray, OesViewportArray]);
pub(crate) const ADVANCED_BLENDING: Since = Since::es(320).or(KhrBlendEquationAdvanced);
