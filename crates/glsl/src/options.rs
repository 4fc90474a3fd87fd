//! What the caller chooses: the languages accepted, the extensions and the limits.

use crate::Extensions;

/// Which versions are accepted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// GLSL ES 1.00, as in an OpenGL ES 2.0 context.
    Es2,
    /// GLSL ES 1.00 to 3.20, as in an OpenGL ES 3.2 context.
    Es3,
    /// Desktop GLSL up to this version, and GLSL ES, as in a desktop context. A source with no `#version`
    /// is 1.10.
    Desktop(u16),
    /// Every version. A source with no `#version` is ES 1.00 if it is valid as that, and else desktop 1.20.
    #[default]
    Any,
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
    /// Words in one type, other than that of a storage block's member.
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
    /// Whether the compatibility profile is offered, with the built-ins of fixed function.
    pub compatibility: bool,
    /// The extensions that a shader can enable.
    pub extensions: Extensions,
    /// Bounds on the work.
    pub limits: Limits,
}
