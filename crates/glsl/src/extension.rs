//! The extensions of the language.

use crate::Version;

macro_rules! extensions {
    (es: $($es:ident $es_name:literal,)* ; desktop: $($desktop:ident $desktop_name:literal,)*) => {
        /// An extension of GLSL ES 1.00, or of desktop GLSL.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Extension {
            $(#[doc = concat!("`", $es_name, "`")] $es,)*
            $(#[doc = concat!("`", $desktop_name, "`")] $desktop,)*
        }

        /// Each extension, its name, and whether it extends ES 1.00.
        const EXTENSIONS: &[(Extension, &str, bool)] =
            &[$((Extension::$es, $es_name, true),)* $((Extension::$desktop, $desktop_name, false),)*];
    };
}

extensions! {
    es:
    StandardDerivatives "GL_OES_standard_derivatives",
    ShaderTextureLod "GL_EXT_shader_texture_lod",
    FragDepth "GL_EXT_frag_depth",
    DrawBuffers "GL_EXT_draw_buffers",
    ShadowSamplers "GL_EXT_shadow_samplers",
    Texture3d "GL_OES_texture_3D",
    ;
    desktop:
    AmdShaderTrinaryMinmax "GL_AMD_shader_trinary_minmax",
    ArbArraysOfArrays "GL_ARB_arrays_of_arrays",
    ArbCompatibility "GL_ARB_compatibility",
    ArbConservativeDepth "GL_ARB_conservative_depth",
    ArbDerivativeControl "GL_ARB_derivative_control",
    ArbDrawBuffers "GL_ARB_draw_buffers",
    ArbDrawInstanced "GL_ARB_draw_instanced",
    ArbExplicitAttribLocation "GL_ARB_explicit_attrib_location",
    ArbExplicitUniformLocation "GL_ARB_explicit_uniform_location",
    ArbFragmentCoordConventions "GL_ARB_fragment_coord_conventions",
    ArbShaderBitEncoding "GL_ARB_shader_bit_encoding",
    ArbShaderTextureLod "GL_ARB_shader_texture_lod",
    ArbShadingLanguage420pack "GL_ARB_shading_language_420pack",
    ArbShadingLanguagePacking "GL_ARB_shading_language_packing",
    ArbTextureMultisample "GL_ARB_texture_multisample",
    ArbTextureQueryLod "GL_ARB_texture_query_lod",
    ArbTextureRectangle "GL_ARB_texture_rectangle",
    ArbUniformBufferObject "GL_ARB_uniform_buffer_object",
    ExtGpuShader4 "GL_EXT_gpu_shader4",
    ExtShaderIntegerMix "GL_EXT_shader_integer_mix",
    ExtTextureArray "GL_EXT_texture_array",
}

impl Extension {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        EXTENSIONS.iter().map(|row| row.0)
    }

    /// The name that `#extension` takes.
    pub fn name(self) -> &'static str {
        EXTENSIONS[self as usize].1
    }

    pub(crate) fn extends(self, version: Version) -> bool {
        if EXTENSIONS[self as usize].2 { version == Version::Es(100) } else { !version.is_es() }
    }

    pub(crate) fn advice(self) -> String {
        format!("add `#extension {} : enable` at the top of the shader", self.name())
    }
}

/// A set of extensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extensions(u64);

impl Extensions {
    /// No extension.
    pub const NONE: Self = Self(0);
    /// Every extension.
    pub const ALL: Self = Self(u64::MAX);

    /// The set with `extension`.
    pub const fn with(self, extension: Extension) -> Self {
        Self(self.0 | 1 << extension as u32)
    }

    /// The set without `extension`.
    pub const fn without(self, extension: Extension) -> Self {
        Self(self.0 & !(1 << extension as u32))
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
