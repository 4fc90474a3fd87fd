//! The versions and extensions that EGL reports.

use std::ffi::CStr;

use super::display::Display;
use super::error::{Error, Result, require};
use super::handle::Handle;
use super::names::*;

pub const PLATFORM_EXTENSIONS: &CStr =
    c"EGL_EXT_platform_device EGL_EXT_platform_wayland EGL_EXT_platform_x11 \
    EGL_EXT_platform_xcb EGL_KHR_platform_wayland EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless";
const CLIENT_EXTENSIONS: &CStr = c"EGL_EXT_client_extensions EGL_EXT_device_base \
    EGL_EXT_device_enumeration EGL_EXT_device_query EGL_EXT_platform_base \
    EGL_KHR_client_get_all_proc_addresses EGL_KHR_debug \
    EGL_EXT_platform_device EGL_EXT_platform_wayland EGL_EXT_platform_x11 \
    EGL_EXT_platform_xcb EGL_KHR_platform_wayland EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless";
const DISPLAY_EXTENSIONS: &CStr = c"EGL_EXT_buffer_age EGL_EXT_create_context_robustness \
    EGL_KHR_config_attribs EGL_KHR_create_context EGL_KHR_create_context_no_error \
    EGL_KHR_fence_sync EGL_KHR_get_all_proc_addresses \
    EGL_KHR_gl_colorspace EGL_KHR_gl_renderbuffer_image EGL_KHR_gl_texture_2D_image \
    EGL_KHR_gl_texture_3D_image EGL_KHR_gl_texture_cubemap_image EGL_KHR_image_base \
    EGL_KHR_no_config_context EGL_KHR_surfaceless_context EGL_KHR_wait_sync EGL_MESA_configless_context \
    EGL_MESA_query_driver";
const VERSION_STRING: &CStr = c"1.5 Quadrille";

pub const DRIVER_NAME: &CStr = c"quadrille";
/// The options that Mesa's configuration tools could set, of which we have none.
pub const DRIVER_OPTIONS: &CStr = c"<?xml version=\"1.0\" standalone=\"yes\"?>\n<driinfo>\n</driinfo>\n";

fn unknown(name: i32) -> Error {
    Error::new(BAD_PARAMETER, format!("there is no string {name:#06x}"))
}

pub fn of_display(display: Handle, name: i32) -> Result<&'static CStr> {
    match (display, name) {
        (Handle::NONE, EXTENSIONS) => return Ok(CLIENT_EXTENSIONS),
        (Handle::NONE, VERSION) => return Ok(VERSION_STRING),
        _ => Display::initialized(display)?,
    };
    match name {
        CLIENT_APIS => Ok(c"OpenGL OpenGL_ES"),
        EXTENSIONS => Ok(DISPLAY_EXTENSIONS),
        VENDOR => Ok(c"Quadrille"),
        VERSION => Ok(VERSION_STRING),
        _ => Err(unknown(name)),
    }
}

pub fn check_device(device: Handle) -> Result {
    require(device == Handle::device(), BAD_DEVICE_EXT, "the device is not ours")
}

pub fn of_device(device: Handle, name: i32) -> Result<&'static CStr> {
    check_device(device)?;
    if name == EXTENSIONS { Ok(c"EGL_MESA_device_software") } else { Err(unknown(name)) }
}
