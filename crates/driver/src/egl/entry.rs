//! The C entry points of EGL, as one table. The brackets name the object whose label an error carries.
//!
//! # Safety
//! Each function requires of its pointers what the EGL specification does.
#![expect(non_snake_case, reason = "the names are EGL's")]
#![expect(unsafe_op_in_unsafe_fn, reason = "each row of the table only passes on its caller's promises")]

use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::config::{self, Config};
use super::debug::{self, Callback, Subject};
use super::display::Display;
use super::error::{Error, Result, require};
use super::handle::Handle;
use super::names::*;
use super::platform::NativeKind::{self, Pixmap, Window};
use super::platform::Platform;
use super::{binding, image, strings, sync};
use crate::boundary::{self, Attributes, put_optional};

/// Runs one call, and records how it ended. A failure returns the default value of the result.
fn call<T: Default>(name: &str, subject: impl Into<Subject>, body: impl FnOnce() -> Result<T>) -> T {
    let result = catch_unwind(AssertUnwindSafe(body))
        .unwrap_or_else(|_| Err(Error::new(BAD_ALLOC, "an internal error, which is a fault in Quadrille")));
    if let Err(error) = &result {
        debug::report(name, subject.into(), error);
    }
    binding::replace_error(result.as_ref().map_or_else(|error| error.code, |_| SUCCESS));
    result.unwrap_or_default()
}

/// The result of the functions that return their error code.
#[repr(transparent)]
pub struct Status(pub i32);

impl Default for Status {
    /// What `call` returns for a failure, which it has just recorded.
    fn default() -> Self {
        Self(binding::error())
    }
}

unsafe fn list<T: Copy + TryInto<isize>>(list: *const T) -> impl Attributes {
    boundary::attributes(list, NONE)
}

fn open(display: Handle) -> Result<&'static Display> {
    Display::initialized(display)
}

fn done(result: Result) -> Result<u32> {
    result.map(|()| 1)
}

fn require_output<T>(out: *mut T) -> Result {
    require(!out.is_null(), BAD_PARAMETER, "the pointer for the result is null")
}

unsafe fn put<T>(out: *mut T, value: T) -> Result<u32> {
    require_output(out)?;
    out.write_unaligned(value);
    Ok(1)
}

/// Writes as many of `all` as fit, and their number; without a place for them, the number of all.
unsafe fn put_handles(
    all: impl Iterator<Item = Handle>,
    out: *mut Handle,
    room: i32,
    count: *mut i32,
) -> Result<u32> {
    require_output(count)?;
    if out.is_null() {
        return put(count, all.count() as i32);
    }
    let mut written = 0;
    for handle in all.take(room.max(0) as usize) {
        out.add(written).write(handle);
        written += 1;
    }
    put(count, written as i32)
}

unsafe fn platform_display(platform: i32, native: *mut c_void, list: impl Attributes) -> Result<Handle> {
    Display::open(Platform::parse(platform, native, list)?).map(Display::handle)
}

/// The platform functions take a `wl_egl_window` as it is, and an X id by its address.
unsafe fn platform_surface(
    display: Handle,
    kind: NativeKind,
    config: Handle,
    native: *const c_void,
    list: impl Attributes,
) -> Result<Handle> {
    let display = open(display)?;
    if native.is_null() || !display.native.has(Window) {
        return Err(kind.error("the pointer is null, or the display has no window system"));
    }
    let id = match display.native.platform {
        Platform::Wayland { .. } => native.expose_provenance(),
        // Xlib's ids are `long`s that use 32 bits, and Qt passes one of only 32 with other data after it.
        Platform::Xlib { .. } | Platform::Default if cfg!(target_endian = "big") => {
            native.cast::<usize>().read()
        }
        _ => native.cast::<u32>().read_unaligned() as usize,
    };
    display.create_native_surface(kind, config, id, list)
}

/// A string that the caller frees with `free`.
unsafe fn malloc_copy(text: &CStr) -> *const c_char {
    unsafe extern "C" {
        fn strdup(text: *const c_char) -> *const c_char;
    }
    strdup(text.as_ptr())
}

fn finish() -> Result<u32> {
    quadrille_gl::finish_current();
    Ok(1)
}

entry_points! {
    eglGetError() -> i32 => Ok(binding::replace_error(SUCCESS));
    eglGetProcAddress(name: *const c_char) -> *const c_void => {
        require(!name.is_null(), BAD_PARAMETER, "the name is null")?;
        Ok(boundary::proc_address(name, find))
    };
    eglBindAPI(api: i32) -> u32 => done(binding::bind_api(api));
    eglQueryAPI() -> i32 => Ok(binding::api());

    eglGetDisplay(native: *mut c_void) -> Handle => Ok(Display::open_untyped(native)?.map_or(Handle::NONE, Display::handle));
    eglGetPlatformDisplay(platform: i32, native: *mut c_void, attributes: *const isize) -> Handle =>
        platform_display(platform, native, list(attributes));
    eglGetPlatformDisplayEXT(platform: i32, native: *mut c_void, attributes: *const i32) -> Handle =>
        platform_display(platform, native, list(attributes));
    eglInitialize(display: Handle, major: *mut i32, minor: *mut i32) -> u32 [display] => {
        Display::find(display)?.initialize()?;
        put_optional(major, 1);
        put_optional(minor, 5);
        Ok(1)
    };
    eglTerminate(display: Handle) -> u32 [display] => done(Display::find(display).map(Display::terminate));
    eglQueryString(display: Handle, name: i32) -> *const c_char [display] =>
        strings::of_display(display, name).map(CStr::as_ptr);

    eglGetDisplayDriverName(display: Handle) -> *const c_char [display] => open(display).map(|_| strings::DRIVER_NAME.as_ptr());
    eglGetDisplayDriverConfig(display: Handle) -> *const c_char [display] => open(display).map(|_| malloc_copy(strings::DRIVER_OPTIONS));

    eglQueryDevicesEXT(room: i32, devices: *mut Handle, count: *mut i32) -> u32 => {
        require(devices.is_null() || room > 0, BAD_PARAMETER, "there is no room for a device")?;
        put_handles([Handle::device()].into_iter(), devices, room, count)
    };
    eglQueryDeviceStringEXT(device: Handle, name: i32) -> *const c_char => strings::of_device(device, name).map(CStr::as_ptr);
    eglQueryDeviceAttribEXT(device: Handle, name: i32, _value: *mut isize) -> u32 =>
        strings::check_device(device).and(Err(Error::unknown_attribute(name)));
    eglQueryDisplayAttribEXT(display: Handle, name: i32, value: *mut isize) -> u32 [display] => {
        open(display)?;
        if name == DEVICE_EXT { put(value, Handle::device().0 as isize) } else { Err(Error::unknown_attribute(name)) }
    };

    eglGetConfigs(display: Handle, configs: *mut Handle, room: i32, count: *mut i32) -> u32 [display] =>
        put_handles(Config::all(&open(display)?.native).map(Config::handle), configs, room, count);
    eglChooseConfig(display: Handle, attributes: *const i32, configs: *mut Handle, room: i32, count: *mut i32) -> u32 [display] => {
        let chosen = config::choose(&open(display)?.native, list(attributes))?;
        put_handles(chosen.into_iter().map(Config::handle), configs, room, count)
    };
    eglGetConfigAttrib(display: Handle, config: Handle, name: i32, value: *mut i32) -> u32 [display] => {
        let display = open(display)?;
        put(value, display.config(config)?.attribute(&display.native, name)?)
    };

    eglCreateContext(display: Handle, config: Handle, share: Handle, attributes: *const i32) -> Handle [display] =>
        open(display)?.create_context(binding::api(), config, share, list(attributes));
    eglDestroyContext(display: Handle, context: Handle) -> u32 [display, context] => done(open(display)?.destroy_context(context));
    eglQueryContext(display: Handle, context: Handle, name: i32, value: *mut i32) -> u32 [display, context] => {
        let context = open(display)?.context(context)?;
        put(value, if name == RENDER_BUFFER { binding::render_buffer(&context) } else { context.query(name)? })
    };
    eglMakeCurrent(display: Handle, draw: Handle, read: Handle, context: Handle) -> u32 [display, context] =>
        done(binding::make_current(display, draw, read, context));
    eglReleaseThread() -> u32 => { binding::release_thread(); Ok(1) };
    eglGetCurrentContext() -> Handle => Ok(binding::get().map_or(Handle::NONE, |bound| bound.context.handle));
    eglGetCurrentDisplay() -> Handle => Ok(binding::get().map_or(Handle::NONE, |bound| bound.display.handle()));
    eglGetCurrentSurface(which: i32) -> Handle => binding::current_surface(which);

    eglCreatePbufferSurface(display: Handle, config: Handle, attributes: *const i32) -> Handle [display] =>
        open(display)?.create_pbuffer(config, list(attributes));
    eglCreateWindowSurface(display: Handle, config: Handle, window: usize, attributes: *const i32) -> Handle [display] =>
        open(display)?.create_native_surface(Window, config, window, list(attributes));
    eglCreatePlatformWindowSurface(display: Handle, config: Handle, window: *const c_void, attributes: *const isize) -> Handle [display] =>
        platform_surface(display, Window, config, window, list(attributes));
    eglCreatePlatformWindowSurfaceEXT(display: Handle, config: Handle, window: *const c_void, attributes: *const i32) -> Handle [display] =>
        platform_surface(display, Window, config, window, list(attributes));
    eglCreatePixmapSurface(display: Handle, config: Handle, pixmap: usize, attributes: *const i32) -> Handle [display] =>
        open(display)?.create_native_surface(Pixmap, config, pixmap, list(attributes));
    eglCreatePlatformPixmapSurface(display: Handle, config: Handle, pixmap: *const c_void, attributes: *const isize) -> Handle [display] =>
        platform_surface(display, Pixmap, config, pixmap, list(attributes));
    eglCreatePlatformPixmapSurfaceEXT(display: Handle, config: Handle, pixmap: *const c_void, attributes: *const i32) -> Handle [display] =>
        platform_surface(display, Pixmap, config, pixmap, list(attributes));
    eglCreatePbufferFromClientBuffer(display: Handle, _kind: i32, _buffer: usize, config: Handle, _list: *const i32) -> Handle [display] =>
        open(display)?.config(config).and(Err(Error::new(BAD_PARAMETER, "OpenVG is not offered")));
    eglDestroySurface(display: Handle, surface: Handle) -> u32 [display, surface] => done(open(display)?.destroy_surface(surface));
    eglQuerySurface(display: Handle, surface: Handle, name: i32, value: *mut i32) -> u32 [display, surface] => {
        let surface = open(display)?.surface(surface)?;
        if name == BUFFER_AGE_EXT {
            binding::drawing_on(&surface)?;
        }
        surface.query(name)?.map_or(Ok(1), |answer| put(value, answer))
    };
    eglSurfaceAttrib(display: Handle, surface: Handle, name: i32, value: i32) -> u32 [display, surface] =>
        done(open(display)?.surface(surface)?.set(name, value));
    eglBindTexImage(display: Handle, surface: Handle, buffer: i32) -> u32 [display, surface] =>
        done(open(display)?.surface(surface)?.bind_to_texture(buffer));
    eglReleaseTexImage(display: Handle, surface: Handle, buffer: i32) -> u32 [display, surface] =>
        done(open(display)?.surface(surface)?.release_texture(buffer));
    eglCopyBuffers(display: Handle, surface: Handle, pixmap: usize) -> u32 [display, surface] => {
        let display = open(display)?;
        let (surface, pixmap) = (display.surface(surface)?, display.native.open(Pixmap, pixmap, false)?);
        require(pixmap.size() == Ok(surface.buffers.size()), BAD_MATCH, "the pixmap and the surface differ in size")?;
        done(surface.buffers.copy_to(&*pixmap).map_err(|error| Pixmap.error(error)))
    };
    eglSwapBuffers(display: Handle, surface: Handle) -> u32 [display, surface] => done(binding::swap(&*open(display)?.surface(surface)?));
    eglSwapInterval(display: Handle, interval: i32) -> u32 [display] => done(binding::set_swap_interval(open(display)?, interval));

    eglWaitClient() -> u32 => finish();
    eglWaitGL() -> u32 => finish();
    eglWaitNative(engine: i32) -> u32 => done(binding::wait_native(engine));
    eglCreateSync(display: Handle, kind: i32, attributes: *const isize) -> Handle [display] =>
        sync::create(open(display)?, kind, list(attributes), BAD_PARAMETER);
    eglCreateSyncKHR(display: Handle, kind: i32, attributes: *const i32) -> Handle [display] =>
        sync::create(open(display)?, kind, list(attributes), BAD_ATTRIBUTE);
    eglDestroySync(display: Handle, fence: Handle) -> u32 [display, fence] => done(sync::destroy(open(display)?, fence));
    eglDestroySyncKHR(display: Handle, fence: Handle) -> u32 [display, fence] => done(sync::destroy(open(display)?, fence));
    eglClientWaitSync(display: Handle, fence: Handle, _flags: i32, timeout: u64) -> i32 [display, fence] =>
        sync::client_wait(open(display)?, fence, timeout);
    eglClientWaitSyncKHR(display: Handle, fence: Handle, _flags: i32, timeout: u64) -> i32 [display, fence] =>
        sync::client_wait(open(display)?, fence, timeout);
    eglWaitSync(display: Handle, fence: Handle, flags: i32) -> u32 [display, fence] => done(sync::server_wait(open(display)?, fence, flags));
    eglWaitSyncKHR(display: Handle, fence: Handle, flags: i32) -> u32 [display, fence] => done(sync::server_wait(open(display)?, fence, flags));
    eglGetSyncAttrib(display: Handle, fence: Handle, name: i32, value: *mut isize) -> u32 [display, fence] =>
        put(value, sync::query(open(display)?, fence, name)? as isize);
    eglGetSyncAttribKHR(display: Handle, fence: Handle, name: i32, value: *mut i32) -> u32 [display, fence] =>
        put(value, sync::query(open(display)?, fence, name)?);

    eglCreateImage(display: Handle, context: Handle, target: i32, buffer: usize, attributes: *const isize) -> Handle [display] =>
        image::create(open(display)?, context, target, buffer, list(attributes));
    eglCreateImageKHR(display: Handle, context: Handle, target: i32, buffer: usize, attributes: *const i32) -> Handle [display] =>
        image::create(open(display)?, context, target, buffer, list(attributes));
    eglDestroyImage(display: Handle, image: Handle) -> u32 [display, image] => done(image::destroy(open(display)?, image));
    eglDestroyImageKHR(display: Handle, image: Handle) -> u32 [display, image] => done(image::destroy(open(display)?, image));

    eglQueryDebugKHR(name: i32, value: *mut isize) -> u32 => put(value, debug::query(name)?);
    eglDebugMessageControlKHR(callback: Option<Callback>, attributes: *const isize) -> Status =>
        debug::control(callback, list(attributes)).map(|()| Status(SUCCESS));
    eglLabelObjectKHR(display: Handle, kind: i32, object: Handle, label: usize) -> Status [display, object] =>
        debug::set_label(display, kind, object, label).map(|()| Status(SUCCESS));
}
