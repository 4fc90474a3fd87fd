//! What the implementation reports of itself: its limits and its extensions.

use std::ffi::{CStr, CString};
use std::sync::LazyLock;

use quadrille_glsl::resources;
use quadrille_types::limits;

use crate::names::gl::*;
use crate::state::value::Values;
use crate::translate::format::COMPRESSED;

pub const TEXTURE_UNITS: usize = 2 * limits::MAX_TEXTURE_UNITS;
pub const UNIFORM_BINDINGS: usize = 72;
pub const UNIFORM_OFFSET_ALIGNMENT: usize = 16;
pub const FEEDBACK_BINDINGS: usize = resources::MAX_FEEDBACK_SEPARATE_ATTRIBS as usize;
pub const DEBUG_MESSAGE_BYTES: usize = 4096;
pub const DEBUG_LOG_LENGTH: usize = 64;
pub const DEBUG_GROUP_DEPTH: usize = 64;
pub const LABEL_BYTES: usize = 256;

pub const EXTENSION_NAMES: &[&CStr] = &[
    c"GL_EXT_blend_minmax",
    c"GL_EXT_color_buffer_float",
    c"GL_EXT_color_buffer_half_float",
    c"GL_EXT_discard_framebuffer",
    c"GL_EXT_draw_buffers",
    c"GL_EXT_float_blend",
    c"GL_EXT_frag_depth",
    c"GL_EXT_instanced_arrays",
    c"GL_EXT_map_buffer_range",
    c"GL_EXT_occlusion_query_boolean",
    c"GL_EXT_read_format_bgra",
    c"GL_EXT_robustness",
    c"GL_EXT_shader_texture_lod",
    c"GL_EXT_shadow_samplers",
    c"GL_EXT_texture_filter_anisotropic",
    c"GL_EXT_texture_format_BGRA8888",
    c"GL_EXT_texture_rg",
    c"GL_EXT_unpack_subimage",
    c"GL_KHR_debug",
    c"GL_KHR_robust_buffer_access_behavior",
    c"GL_KHR_robustness",
    c"GL_NV_fbo_color_attachments",
    c"GL_NV_pack_subimage",
    c"GL_OES_EGL_image",
    c"GL_OES_EGL_sync",
    c"GL_OES_compressed_ETC1_RGB8_texture",
    c"GL_OES_depth24",
    c"GL_OES_depth_texture",
    c"GL_OES_depth_texture_cube_map",
    c"GL_OES_element_index_uint",
    c"GL_OES_fbo_render_mipmap",
    c"GL_OES_mapbuffer",
    c"GL_OES_packed_depth_stencil",
    c"GL_OES_rgb8_rgba8",
    c"GL_OES_standard_derivatives",
    c"GL_OES_surfaceless_context",
    c"GL_OES_texture_3D",
    c"GL_OES_texture_float",
    c"GL_OES_texture_float_linear",
    c"GL_OES_texture_half_float",
    c"GL_OES_texture_half_float_linear",
    c"GL_OES_texture_npot",
    c"GL_OES_vertex_array_object",
    c"GL_OES_vertex_half_float",
];

pub fn all_extensions() -> &'static CStr {
    static JOINED: LazyLock<CString> = LazyLock::new(|| {
        let names: Vec<_> = EXTENSION_NAMES.iter().map(|name| name.to_bytes()).collect();
        CString::new(names.join(&b' ')).unwrap_or_default()
    });
    &JOINED
}

/// The state that never changes (ES 3.0, tables 6.28 to 6.34).
pub fn limit(name: u32) -> Option<Values> {
    let uniform_components = 4 * resources::MAX_UNIFORM_VECTORS;
    Some(match name {
        MAJOR_VERSION => 3.into(),
        MINOR_VERSION => 0.into(),
        NUM_EXTENSIONS => EXTENSION_NAMES.len().into(),
        SHADER_COMPILER => true.into(),
        NUM_SHADER_BINARY_FORMATS | NUM_PROGRAM_BINARY_FORMATS => 0.into(),
        SHADER_BINARY_FORMATS | PROGRAM_BINARY_FORMATS => Values::default(),
        NUM_COMPRESSED_TEXTURE_FORMATS => COMPRESSED.len().into(),
        COMPRESSED_TEXTURE_FORMATS => COMPRESSED.iter().map(|format| format.name).collect(),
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
        MAX_TEXTURE_IMAGE_UNITS | MAX_VERTEX_TEXTURE_IMAGE_UNITS => limits::MAX_TEXTURE_UNITS.into(),
        MAX_COMBINED_TEXTURE_IMAGE_UNITS => TEXTURE_UNITS.into(),
        MAX_DRAW_BUFFERS | MAX_COLOR_ATTACHMENTS => limits::MAX_COLOR_TARGETS.into(),
        // Not an ES query, but llvmpipe answers it, and programs written for both APIs ask without checking.
        MAX_CLIP_PLANES => 0.into(),
        MAX_SAMPLES => limits::MAX_SAMPLES.into(),
        MAX_ELEMENT_INDEX => u32::MAX.into(),
        MAX_ELEMENTS_INDICES | MAX_ELEMENTS_VERTICES => (1 << 24).into(),
        MAX_SERVER_WAIT_TIMEOUT => 0.into(),
        MAX_VERTEX_ATTRIBS => limits::MAX_ATTRIBUTES.into(),
        MAX_VERTEX_UNIFORM_VECTORS | MAX_FRAGMENT_UNIFORM_VECTORS => resources::MAX_UNIFORM_VECTORS.into(),
        MAX_VERTEX_UNIFORM_COMPONENTS | MAX_FRAGMENT_UNIFORM_COMPONENTS => uniform_components.into(),
        MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS | MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS => {
            (uniform_components + resources::MAX_UNIFORM_BLOCKS * resources::MAX_UNIFORM_BLOCK_SIZE / 4)
                .into()
        }
        MAX_VARYING_VECTORS => resources::MAX_VARYING_VECTORS.into(),
        MAX_VARYING_COMPONENTS | MAX_VERTEX_OUTPUT_COMPONENTS | MAX_FRAGMENT_INPUT_COMPONENTS => {
            (4 * resources::MAX_VARYING_VECTORS).into()
        }
        MAX_VERTEX_UNIFORM_BLOCKS | MAX_FRAGMENT_UNIFORM_BLOCKS => resources::MAX_UNIFORM_BLOCKS.into(),
        MAX_COMBINED_UNIFORM_BLOCKS => resources::MAX_COMBINED_UNIFORM_BLOCKS.into(),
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
