//! What the caller chooses: the languages accepted, the extensions and the limits.

/// Which versions are accepted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// GLSL ES 1.00, as in an OpenGL ES 2.0 context.
    Es2,
    /// GLSL ES 1.00 and 3.00, as in an OpenGL ES 3.0 context.
    Es3,
    /// Every version. A source with no `#version` is ES 1.00 if it is valid as that, and else desktop 1.20.
    #[default]
    Any,
}

/// An extension: `ARB` ones are of desktop GLSL, and the others of GLSL ES 1.00.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extension {
    /// `GL_OES_standard_derivatives`
    StandardDerivatives,
    /// `GL_EXT_shader_texture_lod`
    ShaderTextureLod,
    /// `GL_EXT_frag_depth`
    FragDepth,
    /// `GL_EXT_draw_buffers`
    DrawBuffers,
    /// `GL_EXT_shadow_samplers`
    ShadowSamplers,
    /// `GL_OES_texture_3D`
    Texture3d,
    /// `GL_ARB_draw_buffers`
    ArbDrawBuffers,
    /// `GL_ARB_texture_rectangle`
    ArbTextureRectangle,
    /// `GL_ARB_explicit_attrib_location`
    ArbExplicitAttribLocation,
}

/// A set of extensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extensions(u32);

impl Extensions {
    /// No extension.
    pub const NONE: Self = Self(0);
    /// Every extension.
    pub const ALL: Self = Self(u32::MAX);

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

/// Bounds on the work that a source can cause. The error for passing one gives the field's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in a source.
    pub source_size: u32,
    /// Tokens that macro expansion may produce or copy, in all.
    pub macro_expansion: u32,
    /// Levels of parentheses, blocks, `#if`s and macro arguments.
    pub nesting: u32,
    /// Levels in the tree, where each link in a chain of operators, swizzles, `else if`s or calls is one.
    pub tree_depth: u32,
    /// Levels of structs within structs.
    pub struct_nesting: u32,
    /// Scalar components in one type.
    pub type_size: u32,
    /// Scalar components that constant folding may produce or read, in all.
    pub constant_data: u32,
    /// Functions of one name.
    pub overloads: u32,
    /// Bytes in a program's lists of uniforms and varyings.
    pub reflection_size: u32,
}

impl Limits {
    /// A higher `struct_nesting` counts as this, so that walking a type takes little stack.
    pub const MAX_STRUCT_NESTING: u32 = 128;
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            source_size: 4 << 20,
            macro_expansion: 4 << 20,
            nesting: 1024,
            tree_depth: 32_768,
            struct_nesting: 64,
            type_size: 1 << 20,
            constant_data: 32 << 20,
            overloads: 256,
            reflection_size: quadrille_shader::LinkLimits::default().reflection_size,
        }
    }
}

/// The options of [`crate::compile`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// Which versions are accepted.
    pub dialect: Dialect,
    /// The extensions that a shader can enable.
    pub extensions: Extensions,
    /// Bounds on the work.
    pub limits: Limits,
}
