//! The extensions of the language.

use crate::Version;
use crate::language::Since;

/// The versions that an extension can be enabled in.
#[derive(Clone, Copy)]
enum Scope {
    Only(Version),
    /// GLSL ES 1.00, and as a directive without effect from 3.10 on, where drivers take it.
    Absorbed,
    From(Since),
}

use Scope::From;

const ES_100: Scope = Scope::Only(Version::Es(100));
const DESKTOP: Scope = From(Since::desktop(110));

macro_rules! extensions {
    ($($variant:ident $name:literal $scope:expr,)*) => {
        /// An extension of GLSL or of GLSL ES.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Extension {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        const EXTENSIONS: &[(Extension, &str, Scope)] = &[$((Extension::$variant, $name, $scope),)*];
    };
}

extensions! {
    StandardDerivatives "GL_OES_standard_derivatives" Scope::Absorbed,
    ShaderTextureLod "GL_EXT_shader_texture_lod" ES_100,
    FragDepth "GL_EXT_frag_depth" ES_100,
    DrawBuffers "GL_EXT_draw_buffers" Scope::Absorbed,
    ShadowSamplers "GL_EXT_shadow_samplers" ES_100,
    Texture3d "GL_OES_texture_3D" ES_100,
    ExtBlendFuncExtended "GL_EXT_blend_func_extended" From(Since::es(100)),
    ExtSeparateShaderObjects "GL_EXT_separate_shader_objects" From(Since::es(100)),
    ExtClipCullDistance "GL_EXT_clip_cull_distance" From(Since::es(300)),
    ExtConservativeDepth "GL_EXT_conservative_depth" From(Since::es(300)),
    NvShaderNoperspectiveInterpolation "GL_NV_shader_noperspective_interpolation" From(Since::es(300)),
    OesSampleVariables "GL_OES_sample_variables" From(Since::es(300)),
    OesShaderMultisampleInterpolation "GL_OES_shader_multisample_interpolation" From(Since::es(300)),
    AndroidExtensionPackEs31a "GL_ANDROID_extension_pack_es31a" From(Since::es(310)),
    ExtGeometryPointSize "GL_EXT_geometry_point_size" From(Since::es(310)),
    ExtGeometryShader "GL_EXT_geometry_shader" From(Since::es(310)),
    ExtGpuShader5 "GL_EXT_gpu_shader5" From(Since::es(310)),
    ExtPrimitiveBoundingBox "GL_EXT_primitive_bounding_box" From(Since::es(310)),
    ExtShaderImplicitConversions "GL_EXT_shader_implicit_conversions" From(Since::es(310)),
    ExtShaderIoBlocks "GL_EXT_shader_io_blocks" From(Since::es(310)),
    ExtTessellationPointSize "GL_EXT_tessellation_point_size" From(Since::es(310)),
    ExtTessellationShader "GL_EXT_tessellation_shader" From(Since::es(310)),
    ExtTextureBuffer "GL_EXT_texture_buffer" From(Since::es(310)),
    ExtTextureCubeMapArray "GL_EXT_texture_cube_map_array" From(Since::es(310)),
    OesGeometryPointSize "GL_OES_geometry_point_size" From(Since::es(310)),
    OesGeometryShader "GL_OES_geometry_shader" From(Since::es(310)),
    OesGpuShader5 "GL_OES_gpu_shader5" From(Since::es(310)),
    OesPrimitiveBoundingBox "GL_OES_primitive_bounding_box" From(Since::es(310)),
    OesShaderImageAtomic "GL_OES_shader_image_atomic" From(Since::es(310)),
    OesShaderIoBlocks "GL_OES_shader_io_blocks" From(Since::es(310)),
    OesTessellationPointSize "GL_OES_tessellation_point_size" From(Since::es(310)),
    OesTessellationShader "GL_OES_tessellation_shader" From(Since::es(310)),
    OesTextureBuffer "GL_OES_texture_buffer" From(Since::es(310)),
    OesTextureCubeMapArray "GL_OES_texture_cube_map_array" From(Since::es(310)),
    OesTextureStorageMultisample2dArray "GL_OES_texture_storage_multisample_2d_array" From(Since::es(310)),
    OesViewportArray "GL_OES_viewport_array" From(Since::es(310)),
    ExtShaderIntegerMix "GL_EXT_shader_integer_mix" From(Since::both(300, 110)),
    KhrBlendEquationAdvanced "GL_KHR_blend_equation_advanced" From(Since::ALWAYS),
    AmdShaderTrinaryMinmax "GL_AMD_shader_trinary_minmax" DESKTOP,
    AmdVertexShaderLayer "GL_AMD_vertex_shader_layer" DESKTOP,
    AmdVertexShaderViewportIndex "GL_AMD_vertex_shader_viewport_index" DESKTOP,
    ArbEs31Compatibility "GL_ARB_ES3_1_compatibility" DESKTOP,
    ArbArraysOfArrays "GL_ARB_arrays_of_arrays" DESKTOP,
    ArbCompatibility "GL_ARB_compatibility" DESKTOP,
    ArbComputeShader "GL_ARB_compute_shader" DESKTOP,
    ArbConservativeDepth "GL_ARB_conservative_depth" DESKTOP,
    ArbCullDistance "GL_ARB_cull_distance" DESKTOP,
    ArbDerivativeControl "GL_ARB_derivative_control" DESKTOP,
    ArbDrawBuffers "GL_ARB_draw_buffers" DESKTOP,
    ArbDrawInstanced "GL_ARB_draw_instanced" DESKTOP,
    ArbEnhancedLayouts "GL_ARB_enhanced_layouts" DESKTOP,
    ArbExplicitAttribLocation "GL_ARB_explicit_attrib_location" DESKTOP,
    ArbExplicitUniformLocation "GL_ARB_explicit_uniform_location" DESKTOP,
    ArbFragmentCoordConventions "GL_ARB_fragment_coord_conventions" DESKTOP,
    ArbFragmentLayerViewport "GL_ARB_fragment_layer_viewport" DESKTOP,
    ArbGpuShader5 "GL_ARB_gpu_shader5" DESKTOP,
    ArbGpuShaderFp64 "GL_ARB_gpu_shader_fp64" DESKTOP,
    ArbSampleShading "GL_ARB_sample_shading" DESKTOP,
    ArbSeparateShaderObjects "GL_ARB_separate_shader_objects" DESKTOP,
    ArbShaderAtomicCounterOps "GL_ARB_shader_atomic_counter_ops" DESKTOP,
    ArbShaderAtomicCounters "GL_ARB_shader_atomic_counters" DESKTOP,
    ArbShaderBitEncoding "GL_ARB_shader_bit_encoding" DESKTOP,
    ArbShaderDrawParameters "GL_ARB_shader_draw_parameters" DESKTOP,
    ArbShaderGroupVote "GL_ARB_shader_group_vote" DESKTOP,
    ArbShaderImageLoadStore "GL_ARB_shader_image_load_store" DESKTOP,
    ArbShaderImageSize "GL_ARB_shader_image_size" DESKTOP,
    ArbShaderPrecision "GL_ARB_shader_precision" DESKTOP,
    ArbShaderStorageBufferObject "GL_ARB_shader_storage_buffer_object" DESKTOP,
    ArbShaderSubroutine "GL_ARB_shader_subroutine" DESKTOP,
    ArbShaderTextureImageSamples "GL_ARB_shader_texture_image_samples" DESKTOP,
    ArbShaderTextureLod "GL_ARB_shader_texture_lod" DESKTOP,
    ArbShaderViewportLayerArray "GL_ARB_shader_viewport_layer_array" DESKTOP,
    ArbShadingLanguage420pack "GL_ARB_shading_language_420pack" DESKTOP,
    ArbShadingLanguagePacking "GL_ARB_shading_language_packing" DESKTOP,
    ArbTessellationShader "GL_ARB_tessellation_shader" DESKTOP,
    ArbTextureCubeMapArray "GL_ARB_texture_cube_map_array" DESKTOP,
    ArbTextureGather "GL_ARB_texture_gather" DESKTOP,
    ArbTextureMultisample "GL_ARB_texture_multisample" DESKTOP,
    ArbTextureQueryLevels "GL_ARB_texture_query_levels" DESKTOP,
    ArbTextureQueryLod "GL_ARB_texture_query_lod" DESKTOP,
    ArbTextureRectangle "GL_ARB_texture_rectangle" DESKTOP,
    ArbUniformBufferObject "GL_ARB_uniform_buffer_object" DESKTOP,
    ArbVertexAttrib64bit "GL_ARB_vertex_attrib_64bit" DESKTOP,
    ArbViewportArray "GL_ARB_viewport_array" DESKTOP,
    ExtGpuShader4 "GL_EXT_gpu_shader4" DESKTOP,
    ExtTextureArray "GL_EXT_texture_array" DESKTOP,
}

const _: () = assert!(EXTENSIONS.len() <= u128::BITS as usize);

impl Extension {
    pub(crate) fn all() -> impl Iterator<Item = Self> + Clone {
        EXTENSIONS.iter().map(|row| row.0)
    }

    /// The name that `#extension` takes.
    pub fn name(self) -> &'static str {
        EXTENSIONS[self as usize].1
    }

    pub(crate) fn extends(self, version: Version) -> bool {
        match EXTENSIONS[self as usize].2 {
            Scope::Only(only) => version == only,
            Scope::Absorbed => matches!(version, Version::Es(100 | 310..)),
            From(since) => since.includes(version),
        }
    }

    /// Itself, and the others that a directive for it applies to.
    pub(crate) fn with_implied(self) -> impl Iterator<Item = Self> {
        let implied: &[_] = match self {
            Self::AndroidExtensionPackEs31a => &[
                Self::KhrBlendEquationAdvanced,
                Self::OesSampleVariables,
                Self::OesShaderImageAtomic,
                Self::OesShaderMultisampleInterpolation,
                Self::OesTextureStorageMultisample2dArray,
                Self::ExtGeometryShader,
                Self::ExtGpuShader5,
                Self::ExtPrimitiveBoundingBox,
                Self::ExtShaderIoBlocks,
                Self::ExtTessellationShader,
                Self::ExtTextureBuffer,
                Self::ExtTextureCubeMapArray,
            ],
            _ => &[],
        };
        implied.iter().copied().chain([self])
    }

    pub(crate) fn advice(self) -> String {
        format!("add `#extension {} : enable` at the top of the shader", self.name())
    }
}

/// A set of extensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extensions(u128);

impl Extensions {
    /// No extension.
    pub const NONE: Self = Self(0);
    /// Every extension.
    pub const ALL: Self = Self(u128::MAX);

    /// The set with `extension`.
    pub const fn with(self, extension: Extension) -> Self {
        Self(self.0 | 1 << extension as u32)
    }

    /// The set without `extension`.
    pub const fn without(self, extension: Extension) -> Self {
        Self(self.0 & !(1 << extension as u32))
    }

    pub(crate) const fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether `extension` is in the set.
    pub const fn contains(self, extension: Extension) -> bool {
        self.0 & 1 << extension as u32 != 0
    }
}

impl Default for Extensions {
    fn default() -> Self {
        Self::ALL
    }
}
