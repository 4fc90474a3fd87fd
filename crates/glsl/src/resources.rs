//! How much a program may use. OpenGL reports these, and the `gl_Max*` constants have their values.
//!
//! The limits on attributes, texture units, colour targets, texel offsets and clip distances are the
//! renderer's: see [`quadrille_types::limits`].

/// Vectors of four components in the default uniform block, for each stage.
pub const MAX_UNIFORM_VECTORS: u32 = 4096;
/// Vectors of four components that the fragment shader takes from the vertex shader.
pub const MAX_VARYING_VECTORS: u32 = 32;
/// Components that the vertex shader writes, with those that no fragment shader reads.
pub const MAX_VERTEX_OUTPUT_COMPONENTS: u32 = 4096;
/// Uniform blocks, for each stage.
pub const MAX_UNIFORM_BLOCKS: u32 = 12;
/// Uniform blocks in a program, where one that both stages use counts twice.
pub const MAX_COMBINED_UNIFORM_BLOCKS: u32 = 2 * MAX_UNIFORM_BLOCKS;
/// Bytes in a uniform block.
pub const MAX_UNIFORM_BLOCK_SIZE: u32 = 65536;
/// Components that transform feedback captures into one interleaved buffer.
pub const MAX_FEEDBACK_INTERLEAVED_COMPONENTS: u32 = 128;
/// Varyings that transform feedback captures into separate buffers.
pub const MAX_FEEDBACK_SEPARATE_ATTRIBS: u32 = 4;
/// Components in each of those varyings.
pub const MAX_FEEDBACK_SEPARATE_COMPONENTS: u32 = 64;
