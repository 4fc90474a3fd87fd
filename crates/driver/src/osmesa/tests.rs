//! OSMesa through its entry points.
#![expect(clippy::undocumented_unsafe_blocks, reason = "each block is OSMesa calls on pointers to locals")]

use std::ptr::null_mut;

use quadrille_gl::entry::{glClear, glClearColor, glClearDepthf, glEnable, glFinish, glScissor};
use quadrille_gl::names::gl;

use super::context::Handle;
use super::entry::*;
use super::names::*;

/// Gives a new context `memory`, and clears its lower left pixel alone.
fn draw_corner<T>(format: i32, kind: u32, memory: &mut [T], size: [i32; 2], store: &[(i32, i32)]) -> Handle {
    unsafe {
        let context = OSMesaCreateContext(format, Handle(0));
        assert_eq!(OSMesaMakeCurrent(context, memory.as_mut_ptr().cast(), kind, size[0], size[1]), 1);
        store.iter().for_each(|&(name, value)| OSMesaPixelStore(name, value));
        glEnable(gl::SCISSOR_TEST);
        glScissor(0, 0, 1, 1);
        glClearColor(1.0, 0.2, 0.0, 0.4);
        glClearDepthf(1.0);
        glClear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT);
        glFinish();
        context
    }
}

fn drawn<T: Copy>(format: i32, kind: u32, before: &[T], size: [i32; 2], store: &[(i32, i32)]) -> Vec<T> {
    let mut memory = before.to_vec();
    unsafe { OSMesaDestroyContext(draw_corner(format, kind, &mut memory, size, store)) };
    memory
}

#[test]
fn each_format_has_its_order_and_keeps_what_the_memory_held() {
    let bytes = |format, before: &[u8]| drawn(format, gl::UNSIGNED_BYTE, before, [2, 1], &[]);
    let before = [1, 2, 3, 4, 5, 6, 7, 8];
    assert_eq!(bytes(RGBA, &before), [255, 51, 0, 102, 5, 6, 7, 8]);
    assert_eq!(bytes(BGRA, &before), [0, 51, 255, 102, 5, 6, 7, 8]);
    assert_eq!(bytes(ARGB, &before), [102, 255, 51, 0, 5, 6, 7, 8]);
    assert_eq!(bytes(RGB, &before), [255, 51, 0, 4, 5, 6, 7, 8]);
    assert_eq!(bytes(BGR, &before), [0, 51, 255, 4, 5, 6, 7, 8]);
}

#[test]
fn wide_and_packed_types_keep_their_precision() {
    assert_eq!(drawn(ARGB, gl::FLOAT, &[0_f32; 4], [1, 1], &[]), [0.4, 1.0, 0.2, 0.0]);
    assert_eq!(drawn(RGB, gl::UNSIGNED_SHORT, &[0_u16; 3], [1, 1], &[]), [65535, 13107, 0]);
    // 0.2 * 63 rounds to 13.
    assert_eq!(drawn(RGB_565, gl::UNSIGNED_SHORT_5_6_5, &[0_u16], [1, 1], &[]), [31 << 11 | 13 << 5]);
}

#[test]
fn rows_follow_the_pixel_store() {
    let corner = u32::from_ne_bytes([255, 51, 0, 102]);
    let words = |store| drawn(RGBA, gl::UNSIGNED_BYTE, &[0, 0, 9, 0], [1, 2], store);
    assert_eq!(words(&[]), [corner, 0, 9, 0]);
    assert_eq!(words(&[(Y_UP, 0), (ROW_LENGTH, 3)]), [0, 0, 9, corner]);
}

#[test]
fn the_depth_buffer_can_be_read() {
    let (mut memory, mut numbers, mut depths) = ([0_u32; 2], [0; 3], null_mut());
    let context = draw_corner(RGBA, gl::UNSIGNED_BYTE, &mut memory, [1, 2], &[]);
    let [width, height, bytes] = &mut numbers;
    unsafe {
        assert_eq!(OSMesaGetDepthBuffer(context, width, height, bytes, &mut depths), 1);
        assert_eq!((numbers, depths.cast::<[u32; 2]>().read()), ([1, 2, 4], [0xff_ffff, 0]));
        OSMesaDestroyContext(context);
    }
}

#[test]
fn memory_that_was_replaced_or_whose_context_is_destroyed_is_left_alone() {
    let [mut first, mut second] = [[0_u32]; 2];
    unsafe {
        let context = OSMesaCreateContext(RGBA, Handle(0));
        for memory in [&mut first, &mut second] {
            assert_eq!(OSMesaMakeCurrent(context, memory.as_mut_ptr().cast(), gl::UNSIGNED_BYTE, 1, 1), 1);
            glClearColor(1.0, 1.0, 1.0, 1.0);
            glClear(gl::COLOR_BUFFER_BIT);
        }
        OSMesaDestroyContext(context);
        assert_eq!(OSMesaGetCurrentContext(), Handle(0));
    }
    assert_eq!([first, second], [[0]; 2]);
}

#[test]
fn what_cannot_be_served_is_refused() {
    let create =
        |list: &[i32]| unsafe { OSMesaCreateContextAttribs([list, &[0]].concat().as_ptr(), Handle(0)) };
    assert_eq!(create(&[FORMAT, gl::COLOR_INDEX as i32]), Handle(0));
    assert_eq!(create(&[CONTEXT_MAJOR_VERSION, 9]), Handle(0));
    let context = create(&[PROFILE, CORE_PROFILE, CONTEXT_MAJOR_VERSION, 3, CONTEXT_MINOR_VERSION, 3]);
    let mut memory = [0_u32];
    unsafe {
        assert_eq!(OSMesaMakeCurrent(context, memory.as_mut_ptr().cast(), gl::UNSIGNED_BYTE, 0, 1), 0);
        assert_eq!(OSMesaMakeCurrent(context, memory.as_mut_ptr().cast(), gl::INT, 1, 1), 0);
        assert_eq!(OSMesaMakeCurrent(context, memory.as_mut_ptr().cast(), gl::UNSIGNED_BYTE, 1, 1), 1);
        OSMesaDestroyContext(context);
    }
}
