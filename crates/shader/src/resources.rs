//! How much a program may use. OpenGL reports these, and the `gl_Max*` constants have their values.
//!
//! The limits on attributes, texture units, colour targets, texel offsets and clip distances are the
//! renderer's: see [`quadrille_types::limits`].

/// Vectors of four components in the default uniform block, for each stage.
pub const MAX_UNIFORM_VECTORS: u32 = 4096;
/// Vectors of four components that the fragment shader takes from the stage before it.
pub const MAX_VARYING_VECTORS: u32 = 32;
/// Components that a stage writes for a vertex, with those that the next stage does not read.
pub const MAX_VERTEX_OUTPUT_COMPONENTS: u32 = 4096;
/// Uniform blocks, for each stage.
pub const MAX_UNIFORM_BLOCKS: u32 = 12;
/// Uniform blocks in a program without a geometry stage, where one that both stages use counts twice.
pub const MAX_COMBINED_UNIFORM_BLOCKS: u32 = 2 * MAX_UNIFORM_BLOCKS;
/// Binding points for uniform blocks: enough for six stages.
pub const MAX_UNIFORM_BINDINGS: u32 = 6 * MAX_UNIFORM_BLOCKS;
/// Bytes in a uniform block.
pub const MAX_UNIFORM_BLOCK_SIZE: u32 = 65536;
/// Components that transform feedback captures into one interleaved buffer.
pub const MAX_FEEDBACK_INTERLEAVED_COMPONENTS: u32 = 128;
/// Varyings that transform feedback captures into separate buffers.
pub const MAX_FEEDBACK_SEPARATE_ATTRIBS: u32 = 4;
/// Components in each of those varyings.
pub const MAX_FEEDBACK_SEPARATE_COMPONENTS: u32 = 64;
/// Locations that uniforms can ask for.
pub const MAX_UNIFORM_LOCATIONS: u32 = 1 << 16;
/// Vertices that one run of a geometry shader emits.
pub const MAX_GEOMETRY_OUTPUT_VERTICES: u32 = 1024;
/// Components in all those vertices together.
pub const MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS: u32 = 4096;
/// Draw buffers that can be blended with a second colour.
pub const MAX_DUAL_SOURCE_DRAW_BUFFERS: u32 = 1;
/// Generic attributes in desktop OpenGL. The locations above them are those of [`attribute`].
pub const MAX_DESKTOP_ATTRIBUTES: u32 = 16;
/// Lights of the compatibility profile.
pub const MAX_LIGHTS: u32 = 8;
/// Its sets of texture coordinates.
pub const MAX_TEXTURE_COORDS: u32 = 8;
/// Its texture environments.
pub const MAX_FIXED_TEXTURE_UNITS: u32 = 8;

/// The locations of the compatibility profile's attributes. Only the position is also a generic one.
pub mod attribute {
    /// `gl_Vertex`
    pub const VERTEX: u32 = 0;
    /// `gl_Normal`
    pub const NORMAL: u32 = 18;
    /// `gl_Color`
    pub const COLOR: u32 = 19;
    /// `gl_SecondaryColor`
    pub const SECONDARY_COLOR: u32 = 20;
    /// `gl_FogCoord`
    pub const FOG_COORD: u32 = 21;
    /// `gl_MultiTexCoord0`, which the other sets follow.
    pub const TEX_COORD: u32 = 24;
}
