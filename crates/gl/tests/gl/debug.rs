//! `KHR_debug`.

use std::ffi::{CStr, c_char, c_void};

use quadrille_gl::ContextOptions;

use crate::harness::*;

fn open_debugging() {
    open_with(ContextOptions { debug: true, ..ContextOptions::default() }, None);
}

fn next_message() -> Option<String> {
    let mut text = [0; 256];
    let none = null_mut();
    let count =
        unsafe { glGetDebugMessageLog(1, 256, none, none, none, none, null_mut(), text.as_mut_ptr()) };
    (count == 1).then(|| unsafe { CStr::from_ptr(text.as_ptr()) }.to_string_lossy().into())
}

#[test]
fn a_message_names_the_call_and_the_cause() {
    open_debugging();
    unsafe { glEnableVertexAttribArray(99) };
    assert_eq!(
        next_message().unwrap(),
        "glEnableVertexAttribArray: the attribute index is 99, but must be below 32"
    );
    assert_eq!(next_message(), None);
}

#[test]
fn a_callback_takes_the_place_of_the_log_and_may_call_gl() {
    unsafe extern "system" fn note(
        _: u32,
        kind: u32,
        id: u32,
        _: u32,
        _: i32,
        _: *const c_char,
        user: *const c_void,
    ) {
        unsafe {
            glEnable(0);
            (*user.cast_mut().cast::<Vec<[u32; 2]>>()).push([kind, id]);
        }
    }
    open_debugging();
    let mut seen: Vec<[u32; 2]> = Vec::new();
    unsafe {
        glDebugMessageCallback(Some(note), (&raw mut seen).cast());
        glLineWidth(0.0);
        glDebugMessageCallback(None, null());
    }
    assert_eq!((seen, next_message()), (vec![[DEBUG_TYPE_ERROR, INVALID_VALUE]], None));
}

#[test]
fn a_filter_ends_with_its_group() {
    open_debugging();
    unsafe {
        glPushDebugGroup(DEBUG_SOURCE_APPLICATION, 1, -1, c"quiet".as_ptr());
        glDebugMessageControl(DEBUG_SOURCE_API, DONT_CARE, DONT_CARE, 0, null(), 0);
        glLineWidth(0.0);
        glPopDebugGroup();
        glPopDebugGroup();
    }
    let messages: Vec<_> = std::iter::from_fn(next_message).collect();
    assert_eq!(messages, ["quiet", "quiet", "glPopDebugGroup: no debug group is open"]);
}

#[test]
fn a_label_is_cut_to_the_room_given() {
    open();
    let name = texture(TEXTURE_2D);
    let (mut text, mut length) = ([1u8; 4], 0);
    unsafe {
        glObjectLabel(TEXTURE, name, -1, c"grass".as_ptr());
        glGetObjectLabel(TEXTURE, name, 4, &mut length, text.as_mut_ptr().cast());
    }
    assert_eq!((&text, length), (b"gra\0", 3));
}
