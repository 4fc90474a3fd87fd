//! What the dispatch does for every command: tables by API, aliases, the floating-point mode and thread exit.

use std::ffi::CStr;
use std::sync::atomic::{AtomicI32, Ordering};

use quadrille_gl::{Api, Context, ContextOptions, proc_address, release_current};

use crate::harness::*;

fn open_api(api: Api) -> Context {
    open_with(ContextOptions { api, ..ContextOptions::default() }, None)
}

fn string(name: u32) -> Option<String> {
    let text = unsafe { glGetString(name) };
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned())
}

#[test]
fn a_command_of_another_api_is_refused_and_writes_nothing() {
    for (api, expected) in [(Api::Es3, (INVALID_OPERATION, -1.0)), (Api::Core, (NO_ERROR, 1.0))] {
        open_api(api);
        let mut width = -1.0;
        unsafe { glGetDoublev(LINE_WIDTH, &mut width) };
        assert_eq!((error(), width), expected, "{api}");
    }
}

#[test]
fn an_enumerant_of_another_api_is_refused() {
    for (api, expected) in [(Api::Es3, INVALID_ENUM), (Api::Core, NO_ERROR)] {
        open_api(api);
        unsafe { glBindBuffer(QUERY_BUFFER, 0) };
        assert_eq!(error(), expected, "{api}");
    }
}

#[test]
fn every_texture_unit_can_be_chosen_though_its_name_is_another_enumerants() {
    open();
    for unit in 0..integer(MAX_COMBINED_TEXTURE_IMAGE_UNITS) as u32 {
        unsafe { glActiveTexture(TEXTURE0 + unit) };
        assert_eq!(error(), NO_ERROR, "unit {unit}");
    }
}

#[test]
fn an_extensions_name_gives_the_core_function() {
    for [alias, core] in [
        ["glBindBufferARB", "glBindBuffer"],
        ["glGenQueriesEXT", "glGenQueries"],
        ["glMapBufferOES", "glMapBuffer"],
        ["glFramebufferTexture3DOES", "glFramebufferTexture3D"],
    ] {
        assert!(!proc_address(alias).is_null(), "{alias}");
        assert_eq!(proc_address(alias), proc_address(core));
    }
    assert!(proc_address("glBindBufferTEAPOT").is_null());
}

#[test]
fn each_api_names_itself_as_its_specification_says() {
    for (api, start, profile) in [
        (Api::Es3, "OpenGL ES 3.2 ", None),
        (Api::Core, "4.5 (Core Profile) ", Some(CONTEXT_CORE_PROFILE_BIT)),
        (Api::Compatibility, "4.5 (Compatibility Profile) ", Some(CONTEXT_COMPATIBILITY_PROFILE_BIT)),
    ] {
        open_api(api);
        assert!(string(VERSION).unwrap().starts_with(start), "{api}");
        assert_eq!(integer(CONTEXT_PROFILE_MASK), profile.map_or(-1, |bit| bit as i32));
        assert_eq!(string(EXTENSIONS).is_some(), api != Api::Core);
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_callers_rounding_changes_no_constant() {
    const TOWARD_ZERO: u32 = 0x7f80;
    const NEAREST_EVEN: u32 = 0x1f80;
    let set_mode = |mode: u32| unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &mode) };
    open();
    set_mode(TOWARD_ZERO);
    capturing("out vec4 result; void main() { result = vec4(1. / 3., 0.1, sqrt(5.), float(16777219)); }");
    let bits = capture::<u32>(1, 1);
    set_mode(NEAREST_EVEN);
    assert_eq!(bits, [[1.0 / 3.0, 0.1, 5f32.sqrt(), 16_777_220.0].map(f32::to_bits)]);
}

#[test]
fn calls_work_in_a_threads_destructors_and_the_context_is_free_afterwards() {
    static SEEN: AtomicI32 = AtomicI32::new(0);
    struct Cleanup;
    impl Drop for Cleanup {
        fn drop(&mut self) {
            SEEN.store(integer(MAJOR_VERSION), Ordering::Relaxed);
        }
    }
    thread_local!(static CLEANUP: Cleanup = const { Cleanup });

    // Destructors run in reverse, so this one runs after any that opening the context registers.
    let context = std::thread::spawn(|| CLEANUP.with(|_| open())).join().unwrap();
    assert_eq!(SEEN.load(Ordering::Relaxed), 3);
    assert_eq!(context.make_current(None, None), Ok(()));
    release_current();
}
