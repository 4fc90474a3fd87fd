//! Framebuffers: completeness, several targets, resolves and reads.

use quadrille_gl::{Api, ContextOptions};

use crate::harness::*;

fn status() -> u32 {
    unsafe { glCheckFramebufferStatus(FRAMEBUFFER) }
}

fn attach_renderbuffer(point: u32, format: u32, samples: i32) -> u32 {
    let name = generate(glGenRenderbuffers);
    unsafe {
        glBindRenderbuffer(RENDERBUFFER, name);
        glRenderbufferStorageMultisample(RENDERBUFFER, samples, format, SIZE, SIZE);
        glFramebufferRenderbuffer(FRAMEBUFFER, point, RENDERBUFFER, name);
    }
    name
}

#[test]
fn each_fault_of_a_framebuffer_has_its_status() {
    open();
    framebuffer(0, 0);
    assert_eq!(status(), FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    clear([0; 4]);
    assert_eq!(error(), INVALID_FRAMEBUFFER_OPERATION);
    attach_renderbuffer(COLOR_ATTACHMENT0, DEPTH_COMPONENT16, 0);
    assert_eq!(status(), FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    attach_renderbuffer(COLOR_ATTACHMENT0, BGRA_EXT, 0);
    assert_eq!(status(), FRAMEBUFFER_COMPLETE);
    let depth = attach_renderbuffer(DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 4);
    assert_eq!(status(), FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
    unsafe { glDeleteRenderbuffers(1, &depth) };
    assert_eq!(status(), FRAMEBUFFER_COMPLETE);
}

#[test]
fn float_textures_are_drawn_to_only_if_sized_or_half() {
    open();
    framebuffer(texture(TEXTURE_2D), 0);
    let formats = [
        (RGBA32F, FLOAT, FRAMEBUFFER_COMPLETE),
        (RGBA, HALF_FLOAT_OES, FRAMEBUFFER_COMPLETE),
        (RGBA, FLOAT, FRAMEBUFFER_INCOMPLETE_ATTACHMENT),
    ];
    for (internal, kind, expected) in formats {
        unsafe { glTexImage2D(TEXTURE_2D, 0, internal, 1, 1, 0, RGBA, kind, null()) };
        assert_eq!(status(), expected);
    }
    unsafe { glTexImage2D(TEXTURE_2D, 0, RGBA, 1, 1, 0, RGBA, UNSIGNED_INT_2_10_10_10_REV, null()) };
    assert_eq!(error(), INVALID_OPERATION);
}

#[test]
fn only_the_chosen_draw_buffers_are_written() {
    open();
    framebuffer(0, 0);
    attach_renderbuffer(COLOR_ATTACHMENT0, RGBA8, 0);
    attach_renderbuffer(COLOR_ATTACHMENT1, RGBA8, 0);
    unsafe { glDrawBuffers(2, [NONE, COLOR_ATTACHMENT1].as_ptr()) };
    clear([7; 4]);
    assert_eq!(pixel(0, 0), [0; 4]);
    unsafe { glReadBuffer(COLOR_ATTACHMENT1) };
    assert_eq!(pixel(0, 0), [7; 4]);
}

#[test]
fn samples_are_resolved_by_a_blit_and_not_by_a_read() {
    open();
    framebuffer(0, 0);
    attach_renderbuffer(COLOR_ATTACHMENT0, RGBA8, 2);
    assert_eq!(integer(SAMPLES), 4);
    clear([7; 4]);
    pixel(0, 0);
    assert_eq!(error(), INVALID_OPERATION);
    unsafe {
        glBindFramebuffer(DRAW_FRAMEBUFFER, 0);
        glBlitFramebuffer(1, 0, 3, 1, 1, 0, 3, 1, COLOR_BUFFER_BIT, NEAREST);
        glBindFramebuffer(FRAMEBUFFER, 0);
    }
    assert_eq!(picture(), ["....", "....", "....", ".##."]);
}

#[test]
fn a_read_leaves_padding_and_outside_pixels_alone() {
    open();
    clear([1, 2, 3, 4]);
    let mut pixels = [[9u8; 4]; 6];
    unsafe {
        glPixelStorei(PACK_ROW_LENGTH, 3);
        glReadPixels(-1, -1, 2, 2, BGRA_EXT, UNSIGNED_BYTE, pixels.as_mut_ptr().cast());
    }
    assert_eq!(pixels, [[9; 4], [9; 4], [9; 4], [9; 4], [3, 2, 1, 4], [9; 4]]);
}

#[test]
fn only_an_es_2_program_may_attach_depth_and_stencil_apart() {
    for (es2, expected) in [(false, FRAMEBUFFER_UNSUPPORTED), (true, FRAMEBUFFER_COMPLETE)] {
        open_with(quadrille_gl::ContextOptions { es2, ..Default::default() }, None);
        framebuffer(0, 0);
        attach_renderbuffer(COLOR_ATTACHMENT0, RGBA8, 0);
        attach_renderbuffer(DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 0);
        attach_renderbuffer(STENCIL_ATTACHMENT, STENCIL_INDEX8, 0);
        assert_eq!(status(), expected);
    }
    program(COVER, "void main() { color = vec4(1.0); }");
    unsafe {
        glEnable(STENCIL_TEST);
        glStencilFunc(EQUAL, 3, 0xff);
        assert_eq!(cover(), [0; 4]);
        glClearBufferiv(STENCIL, 0, &3);
    }
    assert_eq!(cover(), [255; 4]);
}

#[test]
fn direct_access_leaves_the_bindings_alone() {
    open_with(ContextOptions { api: Api::Core, ..ContextOptions::default() }, None);
    let (name, color) = (generate(glCreateFramebuffers), generate(glCreateRenderbuffers));
    unsafe {
        glNamedRenderbufferStorage(color, RGBA8, SIZE, SIZE);
        glNamedFramebufferRenderbuffer(name, COLOR_ATTACHMENT0, RENDERBUFFER, color);
        glClearNamedFramebufferfv(name, COLOR, 0, [1f32; 4].as_ptr());
        clear([0; 4]);
        glBlitNamedFramebuffer(name, 0, 0, 0, 2, 1, 1, 3, 3, 4, COLOR_BUFFER_BIT, NEAREST);
    }
    assert_eq!(
        [DRAW_FRAMEBUFFER_BINDING, READ_FRAMEBUFFER_BINDING, RENDERBUFFER_BINDING].map(integer),
        [0; 3]
    );
    assert_eq!(picture(), [".##.", "....", "....", "...."]);
}

#[test]
fn a_format_tells_what_it_can_do_on_each_target() {
    open_with(ContextOptions { api: Api::Core, ..ContextOptions::default() }, None);
    for (target, format, name, expected) in [
        (TEXTURE_2D, RGBA8UI, FILTER, NONE),
        (TEXTURE_2D, RGBA8, FILTER, FULL_SUPPORT),
        (TEXTURE_3D, DEPTH_COMPONENT16, INTERNALFORMAT_SUPPORTED, 0),
        (TEXTURE_2D, RGB565, INTERNALFORMAT_GREEN_SIZE, 6),
        (TEXTURE_1D_ARRAY, R8, MAX_HEIGHT, integer(MAX_ARRAY_TEXTURE_LAYERS) as u32),
        (RENDERBUFFER, R32F, SAMPLES, 4),
        (TEXTURE_2D, RG16F, VIEW_COMPATIBILITY_CLASS, VIEW_CLASS_32_BITS),
        (TEXTURE_2D, COMPRESSED_RED_RGTC1, TEXTURE_COMPRESSED_BLOCK_SIZE, 8),
    ] {
        let mut answer = -1;
        unsafe { glGetInternalformati64v(target, format, name, 1, &mut answer) };
        assert_eq!((answer, error()), (expected.into(), NO_ERROR), "{name:#x} of {format:#x}");
    }
}

#[test]
fn on_the_desktop_any_kind_of_colour_clears_an_integer_buffer() {
    open_with(ContextOptions { api: Api::Core, ..ContextOptions::default() }, None);
    framebuffer(0, 0);
    attach_renderbuffer(COLOR_ATTACHMENT0, RGBA8UI, 0);
    let mut read = [0u8; 4];
    unsafe {
        glClearBufferiv(COLOR, 0, [1, 2, 3, 4].as_ptr());
        glReadPixels(0, 0, 1, 1, RGBA_INTEGER, UNSIGNED_BYTE, read.as_mut_ptr().cast());
    }
    assert_eq!(read, [1, 2, 3, 4]);
    clear([0; 4]);
    unsafe { glReadPixels(0, 0, 1, 1, RGBA_INTEGER, UNSIGNED_BYTE, read.as_mut_ptr().cast()) };
    assert_eq!(read, [0; 4]);
}

#[test]
fn a_level_that_immutable_storage_lacks_cannot_be_attached() {
    open();
    let name = texture(TEXTURE_2D);
    unsafe { glTexStorage2D(TEXTURE_2D, 2, RGBA8, 4, 4) };
    let attach = |level| {
        framebuffer(name, level);
        error()
    };
    assert_eq!([1, 2].map(attach), [NO_ERROR, INVALID_VALUE]);
}
