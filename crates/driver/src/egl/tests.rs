//! EGL through its entry points, on platforms that need no window system.
#![expect(clippy::undocumented_unsafe_blocks, reason = "each block is EGL calls on pointers to locals")]

use std::cell::Cell;
use std::ffi::{CStr, c_char};
use std::ptr::{null, null_mut};

use quadrille_gl::entry::*;
use quadrille_gl::names::gl;

use super::entry::*;
use super::handle::Handle;
use super::names::*;

const NOTHING: Handle = Handle::NONE;

/// The tests share this display, so none of them terminates it.
fn display() -> Handle {
    unsafe {
        let display = eglGetPlatformDisplay(PLATFORM_SURFACELESS_MESA, null_mut(), null());
        assert_eq!(eglInitialize(display, null_mut(), null_mut()), 1);
        display
    }
}

fn error() -> i32 {
    unsafe { eglGetError() }
}

fn choose(display: Handle, wanted: &[i32]) -> Vec<Handle> {
    let list = [&[SURFACE_TYPE, PBUFFER_BIT, RENDERABLE_TYPE, OPENGL_ES3_BIT], wanted, &[NONE]].concat();
    let (mut configs, mut count) = ([NOTHING; 64], 0);
    assert_eq!(unsafe { eglChooseConfig(display, list.as_ptr(), configs.as_mut_ptr(), 64, &mut count) }, 1);
    configs[..count as usize].to_vec()
}

fn context(display: Handle, config: Handle) -> Handle {
    unsafe { eglCreateContext(display, config, NOTHING, [CONTEXT_MAJOR_VERSION, 3, NONE].as_ptr()) }
}

fn pbuffer(display: Handle, config: Handle) -> Handle {
    unsafe { eglCreatePbufferSurface(display, config, [WIDTH, 3, HEIGHT, 2, NONE].as_ptr()) }
}

fn clear_and_read(color: [f32; 4]) -> [u8; 4] {
    let mut pixel = [0; 4];
    unsafe {
        glClearColor(color[0], color[1], color[2], color[3]);
        glClear(gl::COLOR_BUFFER_BIT);
        glReadPixels(2, 1, 1, 1, gl::RGBA, gl::UNSIGNED_BYTE, pixel.as_mut_ptr().cast());
    }
    pixel
}

fn attribute(config: Handle, name: i32) -> i32 {
    let mut value = -1;
    unsafe { eglGetConfigAttrib(display(), config, name, &mut value) };
    value
}

#[test]
fn every_config_draws_and_has_the_buffers_that_it_reports() {
    let display = display();
    let context = context(display, NOTHING);
    let configs = choose(display, &[]);
    assert_eq!(configs.len(), 36);
    for config in configs {
        let surface = pbuffer(display, config);
        assert_eq!(unsafe { eglMakeCurrent(display, surface, surface, context) }, 1);
        let alpha = if attribute(config, ALPHA_SIZE) == 0 { 255 } else { 0 };
        assert_eq!(clear_and_read([1.0, 0.0, 1.0, 0.0]), [255, 0, 255, alpha]);
        let sizes = [
            (GREEN_SIZE, gl::GREEN_BITS),
            (DEPTH_SIZE, gl::DEPTH_BITS),
            (STENCIL_SIZE, gl::STENCIL_BITS),
            (SAMPLES, gl::SAMPLES),
        ];
        for (egl_name, gl_name) in sizes {
            let mut value = -1;
            unsafe { glGetIntegerv(gl_name, &mut value) };
            assert_eq!(value, attribute(config, egl_name));
        }
    }
}

#[test]
fn configs_are_sorted_by_the_colours_asked_for_and_then_by_thrift() {
    let best = |wanted: &[i32]| {
        [BUFFER_SIZE, DEPTH_SIZE, SAMPLES].map(|name| attribute(choose(display(), wanted)[0], name))
    };
    assert_eq!(best(&[]), [16, 0, 0]);
    assert_eq!(best(&[RED_SIZE, 1, DEPTH_SIZE, 1]), [24, 16, 0]);
    assert_eq!(best(&[ALPHA_SIZE, 1, STENCIL_SIZE, 1, SAMPLES, 2]), [32, 24, 4]);
    assert_eq!(best(&[BIND_TO_TEXTURE_RGB, 0, BIND_TO_TEXTURE_RGBA, 0]), [16, 0, 0]);
    assert!(choose(display(), &[SURFACE_TYPE, WINDOW_BIT]).is_empty());
}

#[test]
fn a_context_without_a_surface_has_no_default_framebuffer() {
    unsafe {
        assert_eq!(eglMakeCurrent(display(), NOTHING, NOTHING, context(display(), NOTHING)), 1);
        assert_eq!(glCheckFramebufferStatus(gl::FRAMEBUFFER), gl::FRAMEBUFFER_UNDEFINED);
    }
}

#[test]
fn a_context_belongs_to_one_thread_until_that_thread_ends() {
    let (display, context) = (display(), context(display(), NOTHING));
    let take = move || unsafe { (eglMakeCurrent(display, NOTHING, NOTHING, context), eglGetError()) };
    assert_eq!(std::thread::spawn(take).join().unwrap(), (1, SUCCESS));
    assert_eq!(take(), (1, SUCCESS));
    assert_eq!(std::thread::spawn(take).join().unwrap(), (0, BAD_ACCESS));
}

#[test]
fn what_is_current_outlives_the_termination_of_its_display() {
    let (mut device, mut count) = (NOTHING, 0);
    unsafe {
        eglQueryDevicesEXT(1, &mut device, &mut count);
        let display =
            eglGetPlatformDisplay(PLATFORM_DEVICE_EXT, std::ptr::without_provenance_mut(device.0), null());
        assert_eq!(eglInitialize(display, null_mut(), null_mut()), 1);
        let config = choose(display, &[])[0];
        let (surface, context) = (pbuffer(display, config), context(display, config));
        eglMakeCurrent(display, surface, surface, context);
        eglTerminate(display);
        assert_eq!(clear_and_read([1.0; 4]), [255; 4]);
        assert_eq!((eglDestroyContext(display, context), error()), (0, NOT_INITIALIZED));
        assert_eq!(eglMakeCurrent(display, NOTHING, NOTHING, NOTHING), 1);
        assert!(glGetString(gl::VERSION).is_null());
        eglInitialize(display, null_mut(), null_mut());
        assert_eq!((eglDestroyContext(display, context), error()), (0, BAD_CONTEXT));
    }
}

#[test]
fn an_error_is_reported_once_and_cleared_by_a_success() {
    let display = display();
    unsafe {
        eglDestroySurface(Handle(1), Handle(1));
        assert_eq!([error(), error()], [BAD_DISPLAY, SUCCESS]);
        eglDestroySurface(display, Handle(1));
        eglQueryAPI();
        assert_eq!(error(), SUCCESS);
        eglCreateContext(
            display,
            NOTHING,
            NOTHING,
            [CONTEXT_MAJOR_VERSION, 3, CONTEXT_MINOR_VERSION, 3, NONE].as_ptr(),
        );
        assert_eq!(error(), BAD_MATCH);
    }
}

#[test]
fn an_srgb_surface_encodes_what_is_drawn() {
    let display = display();
    let config = choose(display, &[ALPHA_SIZE, 8])[0];
    unsafe {
        let list = [WIDTH, 3, HEIGHT, 2, GL_COLORSPACE, GL_COLORSPACE_SRGB, NONE];
        let surface = eglCreatePbufferSurface(display, config, list.as_ptr());
        eglMakeCurrent(display, surface, surface, context(display, config));
    }
    // 255 * (1.055 * 0.2 ^ (1 / 2.4) - 0.055) = 123.55; alpha stays linear.
    assert_eq!(clear_and_read([0.2; 4]), [124, 124, 124, 51]);
}

#[test]
fn functions_are_found_under_their_own_and_their_extensions_names() {
    let find = |name: &CStr| unsafe { eglGetProcAddress(name.as_ptr()) };
    assert!(!find(c"eglMakeCurrent").is_null() && !find(c"glBindVertexArray").is_null());
    assert_eq!(find(c"glBindVertexArrayOES"), find(c"glBindVertexArray"));
    assert!(!find(c"glDispatchCompute").is_null() && find(c"glSpecializeShader").is_null());
}

#[test]
fn a_platform_without_a_window_system_has_no_native_surfaces() {
    unsafe {
        eglCreatePlatformPixmapSurface(display(), NOTHING, null(), null());
        assert_eq!(error(), BAD_NATIVE_PIXMAP);
        eglCreatePlatformWindowSurface(display(), NOTHING, null(), null());
        assert_eq!(error(), BAD_NATIVE_WINDOW);
    }
}

#[test]
fn the_bound_api_and_the_version_choose_the_kind_of_context() {
    let version = |api, list: &[i32]| unsafe {
        assert_eq!((eglBindAPI(api), eglQueryAPI()), (1, api));
        let context = eglCreateContext(display(), NOTHING, NOTHING, [list, &[NONE]].concat().as_ptr());
        assert_eq!(eglMakeCurrent(display(), NOTHING, NOTHING, context), 1);
        CStr::from_ptr(glGetString(gl::VERSION).cast()).to_str().unwrap().to_owned()
    };
    assert!(version(OPENGL_ES_API, &[]).starts_with("OpenGL ES-CM 1.1"));
    assert!(version(OPENGL_ES_API, &[CONTEXT_MAJOR_VERSION, 2]).starts_with("OpenGL ES 3"));
    assert!(version(OPENGL_API, &[]).contains("Compatibility"));
    assert!(version(OPENGL_API, &[CONTEXT_MAJOR_VERSION, 3, CONTEXT_MINOR_VERSION, 3]).contains("Core"));
    assert_eq!(unsafe { (eglReleaseThread(), eglQueryAPI()) }, (1, OPENGL_ES_API));
}

#[test]
fn a_pointer_that_is_no_known_display_is_not_followed() {
    let mut zeros = [0_usize; 64];
    for pointer in [zeros.as_mut_ptr().cast(), std::ptr::without_provenance_mut(16)] {
        assert_eq!(unsafe { eglGetDisplay(pointer) }, NOTHING);
    }
}

#[test]
fn the_debug_callback_gets_each_error_with_the_labels_of_its_thread_and_object() {
    thread_local!(static HEARD: Cell<Option<(i32, String, [usize; 2])>> = const { Cell::new(None) });
    unsafe extern "system" fn hear(
        error: i32,
        command: *const c_char,
        _: i32,
        thread: usize,
        object: usize,
        _: *const c_char,
    ) {
        HEARD.set(Some((
            error,
            unsafe { CStr::from_ptr(command) }.to_string_lossy().into(),
            [thread, object],
        )));
    }
    let (display, context) = (display(), context(display(), NOTHING));
    unsafe {
        assert_eq!(eglDebugMessageControlKHR(Some(hear), null()).0, SUCCESS);
        assert_eq!(eglLabelObjectKHR(NOTHING, OBJECT_THREAD_KHR, NOTHING, 7).0, SUCCESS);
        assert_eq!(eglLabelObjectKHR(display, OBJECT_SURFACE_KHR, context, 8).0, BAD_PARAMETER);
        assert_eq!(eglLabelObjectKHR(display, OBJECT_CONTEXT_KHR, context, 9).0, SUCCESS);
        eglQueryContext(display, context, WIDTH, &mut 0);
        assert_eq!(HEARD.take(), Some((BAD_ATTRIBUTE, "eglQueryContext".into(), [7, 9])));
        eglDebugMessageControlKHR(Some(hear), [DEBUG_MSG_ERROR_KHR as isize, 0, NONE as isize].as_ptr());
        eglQueryContext(display, context, WIDTH, &mut 0);
        assert_eq!((HEARD.take(), error()), (None, BAD_ATTRIBUTE));
    }
}

#[test]
fn a_pbuffer_is_a_texture_until_it_is_released() {
    let display = display();
    let config = choose(display, &[ALPHA_SIZE, 8, BIND_TO_TEXTURE_RGBA, 1])[0];
    let list = [WIDTH, 3, HEIGHT, 2, TEXTURE_FORMAT, TEXTURE_RGBA, TEXTURE_TARGET, TEXTURE_2D, NONE];
    let (mut texture, mut pixel) = (0, [0_u8; 4]);
    unsafe {
        let surface = eglCreatePbufferSurface(display, config, list.as_ptr());
        eglMakeCurrent(display, surface, surface, context(display, config));
        clear_and_read([0.2, 0.4, 0.6, 0.8]);
        glGenTextures(1, &mut texture);
        glBindTexture(gl::TEXTURE_2D, texture);
        assert_eq!(eglBindTexImage(display, surface, BACK_BUFFER), 1);
        assert_eq!((eglBindTexImage(display, surface, BACK_BUFFER), error()), (0, BAD_ACCESS));

        glBindFramebuffer(gl::FRAMEBUFFER, 1);
        glFramebufferTexture2D(gl::FRAMEBUFFER, gl::COLOR_ATTACHMENT0, gl::TEXTURE_2D, texture, 0);
        glReadPixels(2, 1, 1, 1, gl::RGBA, gl::UNSIGNED_BYTE, pixel.as_mut_ptr().cast());
        assert_eq!(pixel, [51, 102, 153, 204]);
        assert_eq!(eglReleaseTexImage(display, surface, BACK_BUFFER), 1);
        assert_eq!(glCheckFramebufferStatus(gl::FRAMEBUFFER), gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    }
}

#[test]
fn a_fence_is_signalled_once_it_has_been_waited_for() {
    let (display, config, mut status) = (display(), choose(display(), &[])[0], 0);
    unsafe {
        let surface = pbuffer(display, config);
        eglMakeCurrent(display, surface, surface, context(display, config));
        glClear(gl::COLOR_BUFFER_BIT);
        let fence = eglCreateSync(display, SYNC_FENCE, null());
        assert_eq!(eglClientWaitSync(display, fence, 0, u64::MAX), CONDITION_SATISFIED);
        assert_eq!((eglGetSyncAttribKHR(display, fence, SYNC_STATUS, &mut status), status), (1, SIGNALED));
        assert_eq!((eglDestroySync(display, fence), eglClientWaitSync(display, fence, 0, 0)), (1, 0));
    }
}
