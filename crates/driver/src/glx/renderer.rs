//! The strings of GLX, and `GLX_MESA_query_renderer`.

use std::ffi::{CStr, CString};
use std::sync::OnceLock;

use quadrille_gl::Api;
use quadrille_runtime::DeviceOptions;

use super::names::*;
use crate::device;

pub const EXTENSION_NAMES: &CStr = c"GLX_ARB_create_context GLX_ARB_create_context_no_error \
    GLX_ARB_create_context_profile \
    GLX_ARB_create_context_robustness GLX_ARB_framebuffer_sRGB GLX_ARB_get_proc_address GLX_ARB_multisample \
    GLX_EXT_buffer_age GLX_EXT_create_context_es2_profile GLX_EXT_create_context_es_profile \
    GLX_EXT_framebuffer_sRGB GLX_EXT_no_config_context GLX_EXT_swap_control GLX_EXT_visual_info \
    GLX_EXT_visual_rating GLX_MESA_copy_sub_buffer GLX_MESA_query_renderer GLX_MESA_swap_control \
    GLX_SGIS_multisample GLX_SGI_swap_control";
const VENDOR_NAME: &CStr = c"Quadrille";

/// The client and the server are both us.
pub fn glx_string(name: i32) -> Option<&'static CStr> {
    match name {
        VENDOR => Some(VENDOR_NAME),
        VERSION => Some(c"1.4"),
        EXTENSIONS => Some(EXTENSION_NAMES),
        _ => None,
    }
}

/// The strings are those of `GL_VENDOR` and `GL_RENDERER`.
pub fn string(name: i32) -> Option<&'static CStr> {
    static RENDERER: OnceLock<CString> = OnceLock::new();
    match name {
        RENDERER_VENDOR_ID_MESA => Some(VENDOR_NAME),
        RENDERER_DEVICE_ID_MESA => {
            let renderer = CString::new(format!("Quadrille ({})", device::shared()?.backend())).ok()?;
            Some(RENDERER.get_or_init(|| renderer))
        }
        _ => None,
    }
}

pub fn integers(name: i32) -> Option<Vec<u32>> {
    let version = |api: Api| {
        let (major, minor) = if Api::offered().contains(&api) { api.version() } else { (0, 0) };
        vec![major.into(), minor.into()]
    };
    Some(match name {
        // There is no PCI device.
        RENDERER_VENDOR_ID_MESA | RENDERER_DEVICE_ID_MESA => vec![u32::MAX],
        RENDERER_VERSION_MESA => {
            let parts = [
                env!("CARGO_PKG_VERSION_MAJOR"),
                env!("CARGO_PKG_VERSION_MINOR"),
                env!("CARGO_PKG_VERSION_PATCH"),
            ];
            parts.into_iter().map(|part| part.parse().unwrap_or(0)).collect()
        }
        RENDERER_ACCELERATED_MESA => vec![0],
        RENDERER_VIDEO_MEMORY_MESA => vec![(DeviceOptions::default().memory_limit >> 20) as u32],
        RENDERER_UNIFIED_MEMORY_ARCHITECTURE_MESA => vec![1],
        RENDERER_PREFERRED_PROFILE_MESA => vec![CONTEXT_CORE_PROFILE_BIT_ARB.cast_unsigned()],
        RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA => version(Api::Core),
        RENDERER_OPENGL_COMPATIBILITY_PROFILE_VERSION_MESA => version(Api::Compatibility),
        RENDERER_OPENGL_ES_PROFILE_VERSION_MESA => version(Api::Es1),
        RENDERER_OPENGL_ES2_PROFILE_VERSION_MESA => version(Api::Es3),
        _ => return None,
    })
}
