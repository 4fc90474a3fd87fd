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
pub const MAX_UNIFORM_BLOCKS: u32 = 14;
/// Uniform blocks in a program, where one that two stages use counts twice.
pub const MAX_COMBINED_UNIFORM_BLOCKS: u32 = 6 * MAX_UNIFORM_BLOCKS;
/// Binding points for uniform blocks.
pub const MAX_UNIFORM_BINDINGS: u32 = MAX_COMBINED_UNIFORM_BLOCKS;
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
/// Runs of a geometry shader for one primitive.
pub const MAX_GEOMETRY_INVOCATIONS: u32 = 32;
/// Streams that a geometry shader can emit to.
pub const MAX_VERTEX_STREAMS: u32 = 4;
/// Buffers that transform feedback writes at once.
pub const MAX_FEEDBACK_BUFFERS: u32 = 4;
/// Vertices in a patch, before and after the tessellation control shader.
pub const MAX_PATCH_VERTICES: u32 = 32;
/// Segments along one edge of a tessellated patch.
pub const MAX_TESS_LEVEL: u32 = 64;
/// Components that a tessellation control shader writes for the whole patch.
pub const MAX_TESS_PATCH_COMPONENTS: u32 = 128;
/// Those, and the components that it writes for all of the patch's vertices.
pub const MAX_TESS_CONTROL_TOTAL_OUTPUT_COMPONENTS: u32 = 4096 + MAX_TESS_PATCH_COMPONENTS;
/// Workgroups along each axis of a dispatch.
pub const MAX_WORKGROUP_COUNT: u32 = 65535;
/// Invocations along each axis of a workgroup.
pub const MAX_WORKGROUP_SIZE: [u32; 3] = [1024; 3];
/// Invocations in a workgroup.
pub const MAX_WORKGROUP_INVOCATIONS: u32 = 1024;
/// Bytes in a workgroup's shared variables.
pub const MAX_SHARED_MEMORY_SIZE: u32 = 65536;
/// Storage blocks, for each stage.
pub const MAX_STORAGE_BLOCKS: u32 = 16;
/// Binding points for storage blocks, and storage blocks in a program.
pub const MAX_STORAGE_BINDINGS: u32 = 6 * MAX_STORAGE_BLOCKS;
/// Bytes in a storage block.
pub const MAX_STORAGE_BLOCK_SIZE: u32 = 1 << 30;
/// Binding points for atomic counters, and the buffers that one stage uses.
pub const MAX_ATOMIC_COUNTER_BINDINGS: u32 = 8;
/// Those buffers in a program, where one that two stages use counts twice.
pub const MAX_COMBINED_ATOMIC_COUNTER_BUFFERS: u32 = 6 * MAX_ATOMIC_COUNTER_BINDINGS;
/// Atomic counters, for each stage.
pub const MAX_ATOMIC_COUNTERS: u32 = 4096;
/// Atomic counters in a program, where one that two stages use counts twice.
pub const MAX_COMBINED_ATOMIC_COUNTERS: u32 = 6 * MAX_ATOMIC_COUNTERS;
/// Bytes of an atomic counter buffer that a program can reach.
pub const MAX_ATOMIC_COUNTER_BUFFER_SIZE: u32 = 4 * MAX_ATOMIC_COUNTERS;
/// Image units, and image uniforms for each stage.
pub const MAX_IMAGE_UNITS: u32 = 16;
/// Image uniforms in a program, where one that two stages use counts twice.
pub const MAX_COMBINED_IMAGE_UNIFORMS: u32 = 6 * MAX_IMAGE_UNITS;
/// Image uniforms, storage blocks and fragment outputs in a program.
pub const MAX_COMBINED_OUTPUT_RESOURCES: u32 =
    MAX_COMBINED_IMAGE_UNIFORMS + MAX_STORAGE_BINDINGS + quadrille_types::limits::MAX_COLOR_TARGETS as u32;
/// Subroutines, for each stage.
pub const MAX_SUBROUTINES: u32 = 256;
/// Locations of subroutine uniforms, for each stage.
pub const MAX_SUBROUTINE_UNIFORM_LOCATIONS: u32 = 1024;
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
