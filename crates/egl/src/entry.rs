//! The C entry points of EGL, as one table.
//!
//! # Safety
//! Each function requires of its pointers what the EGL specification does.
#![expect(non_snake_case, reason = "the names are EGL's")]
#![expect(unsafe_op_in_unsafe_fn, reason = "each row of the table only passes on its caller's promises")]

use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::attributes::read as list;
use crate::config::{self, Config};
use crate::display::{self, Display, Platform};
use crate::names::*;
use crate::{Error, Handle, Result, context, image, require, surface, sync, thread};

/// Runs one call, and records how it ended. Every function's value for failure is zero.
fn call<T: Default>(body: impl FnOnce() -> Result<T>) -> T {
    let result = catch_unwind(AssertUnwindSafe(body)).unwrap_or(Err(Error(BAD_ALLOC)));
    thread::replace_error(result.as_ref().map_or_else(|error| error.0, |_| SUCCESS));
    result.unwrap_or_default()
}

/// Defines each function twice. The exported symbol can be interposed (under libglvnd it always is, by
/// the dispatcher's), so `eglGetProcAddress` gives out a private twin.
macro_rules! entry_points {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty => $body:expr;)*) => {
        $(pub unsafe extern "system" fn $name($($argument: $type),*) -> $result {
            call(|| $body)
        })*

        mod exported {
            use super::{Handle, c_char, c_void};

            $(#[unsafe(no_mangle)]
            unsafe extern "system" fn $name($($argument: $type),*) -> $result {
                super::$name($($argument),*)
            })*
        }

        fn proc_address(name: &str) -> *const c_void {
            match name {
                $(stringify!($name) => $name as *const c_void,)*
                _ => quadrille_gl::proc_address(name),
            }
        }
    };
}

fn open(display: Handle) -> Result<&'static Display> {
    Display::initialized(display)
}

fn done(result: Result) -> Result<u32> {
    result.map(|()| 1)
}

unsafe fn put<T>(out: *mut T, value: T) -> Result<u32> {
    require(!out.is_null(), BAD_PARAMETER)?;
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
    require(!count.is_null(), BAD_PARAMETER)?;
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

unsafe fn platform_display<T: Copy + TryInto<isize>>(
    platform: i32,
    native: *mut (),
    attributes: *const T,
) -> Result<Handle> {
    Ok(Display::open(Platform::parse(platform, native, list(attributes))?).handle())
}

/// The platform functions take a pointer to the window. Xlib's is a `long` and XCB's has 32 bits.
unsafe fn window_at(display: &Display, window: *const c_void) -> Result<usize> {
    require(!window.is_null() && display.has_windows(), BAD_NATIVE_WINDOW)?;
    Ok(if display.is_xcb() { window.cast::<u32>().read() as usize } else { window.cast::<usize>().read() })
}

/// No configuration draws on pixmaps or on OpenVG's buffers.
fn refuse_surface(display: Handle, config: Handle, code: i32) -> Result<Handle> {
    open(display)?;
    Config::from_handle(config).and(Err(Error(code)))
}

fn refuse_pixmap(display: Handle, config: Handle) -> Result<Handle> {
    require(open(display)?.has_windows(), BAD_NATIVE_PIXMAP)?;
    refuse_surface(display, config, BAD_MATCH)
}

/// No configuration binds to a texture.
fn refuse_texture(display: Handle, surface: Handle, buffer: i32) -> Result<u32> {
    open(display)?.surface(surface)?;
    Err(Error(if buffer == BACK_BUFFER { BAD_SURFACE } else { BAD_PARAMETER }))
}

fn finish() -> Result<u32> {
    quadrille_gl::finish_current();
    Ok(1)
}

entry_points! {
    eglGetError() -> i32 => Ok(thread::replace_error(SUCCESS));
    eglGetProcAddress(name: *const c_char) -> *const c_void => {
        require(!name.is_null(), BAD_PARAMETER)?;
        Ok(CStr::from_ptr(name).to_str().map_or(std::ptr::null(), proc_address))
    };
    eglBindAPI(api: i32) -> u32 => done(require(api == OPENGL_ES_API, BAD_PARAMETER));
    eglQueryAPI() -> i32 => Ok(OPENGL_ES_API);

    eglGetDisplay(native: *mut ()) -> Handle => match native.is_null() {
        true => Ok(Display::open(Platform::Default).handle()),
        false => platform_display(PLATFORM_X11_KHR, native, std::ptr::null::<i32>()),
    };
    eglGetPlatformDisplay(platform: i32, native: *mut (), attributes: *const isize) -> Handle =>
        platform_display(platform, native, attributes);
    eglGetPlatformDisplayEXT(platform: i32, native: *mut (), attributes: *const i32) -> Handle =>
        platform_display(platform, native, attributes);
    eglInitialize(display: Handle, major: *mut i32, minor: *mut i32) -> u32 => {
        Display::find(display)?.initialize()?;
        // Both are optional.
        let _ = (put(major, 1), put(minor, 5));
        Ok(1)
    };
    eglTerminate(display: Handle) -> u32 => done(Display::find(display).map(Display::terminate));
    eglQueryString(display: Handle, name: i32) -> *const c_char =>
        display::query_string(display, name).map(CStr::as_ptr);

    eglQueryDevicesEXT(room: i32, devices: *mut Handle, count: *mut i32) -> u32 => {
        require(devices.is_null() || room > 0, BAD_PARAMETER)?;
        put_handles([display::device()].into_iter(), devices, room, count)
    };
    eglQueryDeviceStringEXT(device: Handle, name: i32) -> *const c_char =>
        display::query_device_string(device, name).map(CStr::as_ptr);
    eglQueryDeviceAttribEXT(device: Handle, _name: i32, _value: *mut isize) -> u32 =>
        Err(Error(if device == display::device() { BAD_ATTRIBUTE } else { BAD_DEVICE_EXT }));
    eglQueryDisplayAttribEXT(display: Handle, name: i32, value: *mut isize) -> u32 => {
        open(display)?;
        require(name == DEVICE_EXT, BAD_ATTRIBUTE)?;
        put(value, display::device().0 as isize)
    };

    eglGetConfigs(display: Handle, configs: *mut Handle, room: i32, count: *mut i32) -> u32 =>
        open(display).and_then(|_| put_handles(Config::all().map(Config::handle), configs, room, count));
    eglChooseConfig(display: Handle, attributes: *const i32, configs: *mut Handle, room: i32, count: *mut i32) -> u32 => {
        let chosen = config::choose(open(display)?, list(attributes))?;
        put_handles(chosen.into_iter().map(Config::handle), configs, room, count)
    };
    eglGetConfigAttrib(display: Handle, config: Handle, name: i32, value: *mut i32) -> u32 => {
        let display = open(display)?;
        put(value, Config::from_handle(config)?.attribute(display, name)?)
    };

    eglCreateContext(display: Handle, config: Handle, share: Handle, attributes: *const i32) -> Handle =>
        context::create(open(display)?, config, share, list(attributes));
    eglDestroyContext(display: Handle, context: Handle) -> u32 => done(context::destroy(open(display)?, context));
    eglQueryContext(display: Handle, context: Handle, name: i32, value: *mut i32) -> u32 =>
        put(value, context::query(open(display)?, context, name)?);
    eglMakeCurrent(display: Handle, draw: Handle, read: Handle, context: Handle) -> u32 =>
        done(thread::make_current(display, draw, read, context));
    eglReleaseThread() -> u32 => { thread::release(); Ok(1) };
    eglGetCurrentContext() -> Handle => Ok(thread::binding().map_or(Handle::NONE, |bound| bound.context.handle));
    eglGetCurrentDisplay() -> Handle => Ok(thread::binding().map_or(Handle::NONE, |bound| bound.display.handle()));
    eglGetCurrentSurface(which: i32) -> Handle => thread::current_surface(which);

    eglCreatePbufferSurface(display: Handle, config: Handle, attributes: *const i32) -> Handle =>
        surface::create_pbuffer(open(display)?, config, list(attributes));
    eglCreateWindowSurface(display: Handle, config: Handle, window: usize, attributes: *const i32) -> Handle =>
        surface::create_window(open(display)?, config, window, list(attributes));
    eglCreatePlatformWindowSurface(display: Handle, config: Handle, window: *const c_void, attributes: *const isize) -> Handle =>
        surface::create_window(open(display)?, config, window_at(open(display)?, window)?, list(attributes));
    eglCreatePlatformWindowSurfaceEXT(display: Handle, config: Handle, window: *const c_void, attributes: *const i32) -> Handle =>
        surface::create_window(open(display)?, config, window_at(open(display)?, window)?, list(attributes));
    eglCreatePixmapSurface(display: Handle, config: Handle, _pixmap: usize, _list: *const i32) -> Handle =>
        refuse_pixmap(display, config);
    eglCreatePlatformPixmapSurface(display: Handle, config: Handle, _pixmap: usize, _list: *const isize) -> Handle =>
        refuse_pixmap(display, config);
    eglCreatePlatformPixmapSurfaceEXT(display: Handle, config: Handle, _pixmap: usize, _list: *const i32) -> Handle =>
        refuse_pixmap(display, config);
    eglCreatePbufferFromClientBuffer(display: Handle, _kind: i32, _buffer: usize, config: Handle, _list: *const i32) -> Handle =>
        refuse_surface(display, config, BAD_PARAMETER);
    eglDestroySurface(display: Handle, surface: Handle) -> u32 => done(surface::destroy(open(display)?, surface));
    eglQuerySurface(display: Handle, surface: Handle, name: i32, value: *mut i32) -> u32 =>
        open(display)?.surface(surface)?.query(name)?.map_or(Ok(1), |answer| put(value, answer));
    eglSurfaceAttrib(display: Handle, surface: Handle, name: i32, value: i32) -> u32 =>
        done(open(display)?.surface(surface)?.set(name, value));
    eglBindTexImage(display: Handle, surface: Handle, buffer: i32) -> u32 => refuse_texture(display, surface, buffer);
    eglReleaseTexImage(display: Handle, surface: Handle, buffer: i32) -> u32 => refuse_texture(display, surface, buffer);
    eglCopyBuffers(display: Handle, surface: Handle, _pixmap: usize) -> u32 =>
        open(display)?.surface(surface).and(Err(Error(BAD_NATIVE_PIXMAP)));
    eglSwapBuffers(display: Handle, surface: Handle) -> u32 => done(open(display)?.surface(surface)?.swap());
    eglSwapInterval(display: Handle, _interval: i32) -> u32 => done(surface::set_swap_interval(open(display)?));

    eglWaitClient() -> u32 => finish();
    eglWaitGL() -> u32 => finish();
    eglWaitNative(engine: i32) -> u32 =>
        done(require(engine == CORE_NATIVE_ENGINE || thread::binding().is_none(), BAD_PARAMETER));
    eglCreateSync(display: Handle, kind: i32, attributes: *const isize) -> Handle =>
        sync::create(open(display)?, kind, list(attributes), BAD_PARAMETER);
    eglCreateSyncKHR(display: Handle, kind: i32, attributes: *const i32) -> Handle =>
        sync::create(open(display)?, kind, list(attributes), BAD_ATTRIBUTE);
    eglDestroySync(display: Handle, fence: Handle) -> u32 => done(sync::destroy(open(display)?, fence));
    eglDestroySyncKHR(display: Handle, fence: Handle) -> u32 => done(sync::destroy(open(display)?, fence));
    eglClientWaitSync(display: Handle, fence: Handle, _flags: i32, _timeout: u64) -> i32 =>
        sync::client_wait(open(display)?, fence);
    eglClientWaitSyncKHR(display: Handle, fence: Handle, _flags: i32, _timeout: u64) -> i32 =>
        sync::client_wait(open(display)?, fence);
    eglWaitSync(display: Handle, fence: Handle, flags: i32) -> u32 => done(sync::server_wait(open(display)?, fence, flags));
    eglWaitSyncKHR(display: Handle, fence: Handle, flags: i32) -> u32 => done(sync::server_wait(open(display)?, fence, flags));
    eglGetSyncAttrib(display: Handle, fence: Handle, name: i32, value: *mut isize) -> u32 =>
        put(value, sync::query(open(display)?, fence, name)? as isize);
    eglGetSyncAttribKHR(display: Handle, fence: Handle, name: i32, value: *mut i32) -> u32 =>
        put(value, sync::query(open(display)?, fence, name)?);

    eglCreateImage(display: Handle, context: Handle, target: i32, buffer: usize, attributes: *const isize) -> Handle =>
        image::create(open(display)?, context, target, buffer, list(attributes));
    eglCreateImageKHR(display: Handle, context: Handle, target: i32, buffer: usize, attributes: *const i32) -> Handle =>
        image::create(open(display)?, context, target, buffer, list(attributes));
    eglDestroyImage(display: Handle, image: Handle) -> u32 => done(image::destroy(open(display)?, image));
    eglDestroyImageKHR(display: Handle, image: Handle) -> u32 => done(image::destroy(open(display)?, image));
}
