//! What the implementation reports of itself: its limits.

use quadrille_glsl::{Stage, resources};
use quadrille_types::limits;

use crate::dispatch::Api;
use crate::names::gl::*;
use crate::state::value::Values;

pub const TEXTURE_UNITS: usize = Stage::ALL.len() * limits::MAX_TEXTURE_UNITS;
pub const UNIFORM_BINDINGS: usize = resources::MAX_UNIFORM_BINDINGS as usize;
pub const UNIFORM_OFFSET_ALIGNMENT: usize = 16;
/// Every store starts on a cache line.
const MAP_ALIGNMENT: usize = 64;
pub const FEEDBACK_BINDINGS: usize = resources::MAX_FEEDBACK_SEPARATE_ATTRIBS as usize;
pub const DEBUG_MESSAGE_BYTES: usize = 4096;
pub const DEBUG_LOG_LENGTH: usize = 64;
pub const DEBUG_GROUP_DEPTH: usize = 64;
pub const LABEL_BYTES: usize = 256;

/// Desktop OpenGL keeps the upper locations for the compatibility profile's attributes.
pub fn generic_attributes(api: Api) -> usize {
    if api.is_desktop() { resources::MAX_DESKTOP_ATTRIBUTES as usize } else { limits::MAX_ATTRIBUTES }
}

/// Each stage of an API has its share.
pub fn texture_units(api: Api) -> usize {
    if api.is_desktop() { TEXTURE_UNITS } else { 2 * limits::MAX_TEXTURE_UNITS }
}

/// The state that never changes.
pub fn limit(api: Api, name: u32) -> Option<Values> {
    let uniform_components = 4 * resources::MAX_UNIFORM_VECTORS;
    Some(match name {
        SHADER_COMPILER => true.into(),
        NUM_SHADER_BINARY_FORMATS | NUM_PROGRAM_BINARY_FORMATS => 0.into(),
        SHADER_BINARY_FORMATS | PROGRAM_BINARY_FORMATS => Values::default(),
        SUBPIXEL_BITS => limits::SUBPIXEL_BITS.into(),
        ALIASED_POINT_SIZE_RANGE => Values::of([1.0, limits::MAX_POINT_SIZE]),
        ALIASED_LINE_WIDTH_RANGE => Values::of([1.0, limits::MAX_LINE_WIDTH]),
        MAX_VIEWPORT_DIMS => Values::of([limits::MAX_IMAGE_SIZE; 2]),
        MAX_TEXTURE_SIZE | MAX_CUBE_MAP_TEXTURE_SIZE | MAX_RENDERBUFFER_SIZE => limits::MAX_IMAGE_SIZE.into(),
        MAX_3D_TEXTURE_SIZE | MAX_ARRAY_TEXTURE_LAYERS => limits::MAX_LAYERS.into(),
        MAX_TEXTURE_LOD_BIAS => limits::MAX_LOD_BIAS.into(),
        MAX_TEXTURE_MAX_ANISOTROPY_EXT => (limits::MAX_ANISOTROPY as f32).into(),
        MIN_PROGRAM_TEXEL_OFFSET => limits::MIN_TEXEL_OFFSET.into(),
        MAX_PROGRAM_TEXEL_OFFSET => limits::MAX_TEXEL_OFFSET.into(),
        MAX_TEXTURE_IMAGE_UNITS | MAX_VERTEX_TEXTURE_IMAGE_UNITS | MAX_GEOMETRY_TEXTURE_IMAGE_UNITS => {
            limits::MAX_TEXTURE_UNITS.into()
        }
        MAX_COMBINED_TEXTURE_IMAGE_UNITS => texture_units(api).into(),
        MAX_DRAW_BUFFERS | MAX_COLOR_ATTACHMENTS => limits::MAX_COLOR_TARGETS.into(),
        // Not an ES query, but llvmpipe answers it, and programs written for both APIs ask without checking.
        MAX_CLIP_PLANES if api == Api::Es3 => 0.into(),
        MAX_CLIP_DISTANCES => limits::MAX_CLIP_DISTANCES.into(),
        MAX_GEOMETRY_OUTPUT_VERTICES => resources::MAX_GEOMETRY_OUTPUT_VERTICES.into(),
        MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS => resources::MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS.into(),
        MAX_DUAL_SOURCE_DRAW_BUFFERS => resources::MAX_DUAL_SOURCE_DRAW_BUFFERS.into(),
        MIN_MAP_BUFFER_ALIGNMENT => MAP_ALIGNMENT.into(),
        MAX_SAMPLES => limits::MAX_SAMPLES.into(),
        MAX_ELEMENT_INDEX => u32::MAX.into(),
        MAX_ELEMENTS_INDICES | MAX_ELEMENTS_VERTICES => (1 << 24).into(),
        // A wait never times out. OpenGL ES keeps the answer that it has always given, which is its minimum.
        MAX_SERVER_WAIT_TIMEOUT if api.is_desktop() => i64::MAX.into(),
        MAX_SERVER_WAIT_TIMEOUT => 0.into(),
        MAX_VERTEX_ATTRIBS => generic_attributes(api).into(),
        MAX_VERTEX_UNIFORM_VECTORS | MAX_FRAGMENT_UNIFORM_VECTORS => resources::MAX_UNIFORM_VECTORS.into(),
        MAX_VERTEX_UNIFORM_COMPONENTS | MAX_GEOMETRY_UNIFORM_COMPONENTS | MAX_FRAGMENT_UNIFORM_COMPONENTS => {
            uniform_components.into()
        }
        MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS
        | MAX_COMBINED_GEOMETRY_UNIFORM_COMPONENTS
        | MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS => (uniform_components
            + resources::MAX_UNIFORM_BLOCKS * resources::MAX_UNIFORM_BLOCK_SIZE / 4)
            .into(),
        MAX_VARYING_VECTORS => resources::MAX_VARYING_VECTORS.into(),
        MAX_VARYING_COMPONENTS
        | MAX_VERTEX_OUTPUT_COMPONENTS
        | MAX_GEOMETRY_INPUT_COMPONENTS
        | MAX_GEOMETRY_OUTPUT_COMPONENTS
        | MAX_FRAGMENT_INPUT_COMPONENTS => (4 * resources::MAX_VARYING_VECTORS).into(),
        MAX_VERTEX_UNIFORM_BLOCKS | MAX_GEOMETRY_UNIFORM_BLOCKS | MAX_FRAGMENT_UNIFORM_BLOCKS => {
            resources::MAX_UNIFORM_BLOCKS.into()
        }
        MAX_COMBINED_UNIFORM_BLOCKS if api.is_desktop() => {
            (Stage::ALL.len() * resources::MAX_UNIFORM_BLOCKS as usize).into()
        }
        MAX_COMBINED_UNIFORM_BLOCKS => resources::MAX_COMBINED_UNIFORM_BLOCKS.into(),
        MAX_UNIFORM_LOCATIONS => resources::MAX_UNIFORM_LOCATIONS.into(),
        MAX_UNIFORM_BLOCK_SIZE => resources::MAX_UNIFORM_BLOCK_SIZE.into(),
        MAX_UNIFORM_BUFFER_BINDINGS => UNIFORM_BINDINGS.into(),
        UNIFORM_BUFFER_OFFSET_ALIGNMENT => UNIFORM_OFFSET_ALIGNMENT.into(),
        MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS => {
            resources::MAX_FEEDBACK_INTERLEAVED_COMPONENTS.into()
        }
        MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS => resources::MAX_FEEDBACK_SEPARATE_COMPONENTS.into(),
        MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS => FEEDBACK_BINDINGS.into(),
        MAX_DEBUG_MESSAGE_LENGTH => DEBUG_MESSAGE_BYTES.into(),
        MAX_DEBUG_LOGGED_MESSAGES => DEBUG_LOG_LENGTH.into(),
        MAX_DEBUG_GROUP_STACK_DEPTH => DEBUG_GROUP_DEPTH.into(),
        MAX_LABEL_LENGTH => LABEL_BYTES.into(),
        _ => return None,
    })
}
