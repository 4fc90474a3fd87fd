//! The textures, pixel formats and framebuffers that only desktop OpenGL has.

use quadrille_gl::{Api, Context, ContextOptions};

use crate::harness::*;

pub fn open_desktop(api: Api) -> Context {
    let context = open_with(ContextOptions { api, ..ContextOptions::default() }, None);
    unsafe { glBindVertexArray(generate(glGenVertexArrays)) };
    context
}

/// What an expression of the sampler `t` gives.
pub fn look_up(sampler: &str, expression: &str) -> [u8; 4] {
    let program = unsafe { glCreateProgram() };
    attach(program, VERTEX_SHADER, &COVER.replace("300 es", "450"));
    let fragment = format!(
        "#version 450\nuniform {sampler} t; out vec4 color; void main() {{ color = vec4({expression}); }}"
    );
    attach(program, FRAGMENT_SHADER, &fragment);
    assert!(link(program));
    unsafe { glUseProgram(program) };
    cover()
}

fn image<T>(target: u32, internal: u32, [width, height]: [i32; 2], [format, kind]: [u32; 2], data: &[T]) {
    unsafe { glTexImage2D(target, 0, internal, width, height, 0, format, kind, address(data)) };
    assert_eq!(error(), NO_ERROR);
}

fn texels<T: Copy + Default, const N: usize>(target: u32, level: i32, format: u32, kind: u32) -> [T; N] {
    let mut texels = [T::default(); N];
    unsafe { glGetTexImage(target, level, format, kind, texels.as_mut_ptr().cast()) };
    assert_eq!(error(), NO_ERROR);
    texels
}

fn level_integer(target: u32, name: u32) -> i32 {
    let mut value = -1;
    unsafe { glGetTexLevelParameteriv(target, 0, name, &mut value) };
    value
}

const BYTES: [u32; 2] = [RGBA, UNSIGNED_BYTE];

#[test]
fn a_base_format_decides_what_is_sampled_and_what_is_read_back() {
    open_desktop(Api::Compatibility);
    let cases = [
        ([ALPHA8, ALPHA16], [0, 0, 0, 40], [0, 0, 0, 40]),
        ([LUMINANCE8, LUMINANCE32F_ARB], [10, 10, 10, 255], [10, 0, 0, 255]),
        ([2, LUMINANCE16_ALPHA16], [10, 10, 10, 40], [10, 0, 0, 40]),
        ([INTENSITY, INTENSITY16_SNORM], [10; 4], [10, 0, 0, 255]),
        ([COMPRESSED_RGB, RGB16], [10, 20, 30, 255], [10, 20, 30, 255]),
    ];
    for (formats, sampled, read) in cases {
        for internal in formats {
            texture(TEXTURE_2D);
            image(TEXTURE_2D, internal, [1, 1], BYTES, &[10u8, 20, 30, 40]);
            assert_eq!(look_up("sampler2D", "texture(t, vec2(0.5))"), sampled, "{internal:#x}");
            assert_eq!(texels::<u8, 4>(TEXTURE_2D, 0, RGBA, UNSIGNED_BYTE), read, "{internal:#x}");
        }
    }
}

#[test]
fn packed_types_put_the_first_component_at_the_top_unless_reversed() {
    open_desktop(Api::Core);
    texture(TEXTURE_2D);
    image(TEXTURE_2D, RGBA8, [1, 1], BYTES, &[0x11u8, 0x22, 0x33, 0x44]);
    assert_eq!(texels::<u32, 1>(TEXTURE_2D, 0, RGBA, UNSIGNED_INT_8_8_8_8), [0x1122_3344]);
    assert_eq!(texels::<u32, 1>(TEXTURE_2D, 0, BGRA, UNSIGNED_INT_8_8_8_8_REV), [0x4411_2233]);
    assert_eq!(texels::<u16, 1>(TEXTURE_2D, 0, BGRA, UNSIGNED_SHORT_4_4_4_4), [0x3214]);
    unsafe { glPixelStorei(PACK_SWAP_BYTES, 1) };
    assert_eq!(texels::<u16, 1>(TEXTURE_2D, 0, BGRA, UNSIGNED_SHORT_4_4_4_4), [0x1432]);
    unsafe { glGetTexImage(TEXTURE_2D, 0, RGB, UNSIGNED_SHORT_4_4_4_4, [0u16].as_mut_ptr().cast()) };
    assert_eq!(error(), INVALID_OPERATION);
}

#[test]
fn the_clamping_modes_mix_in_the_border_colour() {
    open_desktop(Api::Compatibility);
    texture(TEXTURE_RECTANGLE);
    image(TEXTURE_RECTANGLE, RGBA8, [1, 1], BYTES, &[200u8, 0, 0, 0]);
    unsafe {
        glTexParameteri(TEXTURE_RECTANGLE, TEXTURE_MAG_FILTER, LINEAR as i32);
        glTexParameterfv(TEXTURE_RECTANGLE, TEXTURE_BORDER_COLOR, [0.0, 0.4, 0.0, 7.0].as_ptr());
    }
    for (wrap, expected) in
        [(CLAMP_TO_EDGE, [200, 0, 0]), (CLAMP, [100, 51, 0]), (CLAMP_TO_BORDER, [0, 102, 0])]
    {
        unsafe { glTexParameteri(TEXTURE_RECTANGLE, TEXTURE_WRAP_S, wrap as i32) };
        assert_eq!(look_up("sampler2DRect", "texture(t, vec2(-3.0, 0.5))")[..3], expected);
    }
}

#[test]
fn the_rows_of_a_1d_array_are_its_layers() {
    open_desktop(Api::Core);
    texture(TEXTURE_1D_ARRAY);
    image(
        TEXTURE_1D_ARRAY,
        R8,
        [4, 3],
        [RED, UNSIGNED_BYTE],
        &[0u8, 1, 2, 3, 10, 11, 12, 13, 20, 21, 22, 23],
    );
    unsafe { glTexSubImage2D(TEXTURE_1D_ARRAY, 0, 1, 2, 1, 1, RED, UNSIGNED_BYTE, address(&[99u8])) };
    assert_eq!(
        look_up("sampler1DArray", "texture(t, vec2(0.6, 1.0)).r, texelFetch(t, ivec2(1, 2), 0).rgb"),
        [12, 99, 0, 0]
    );
    assert_eq!(texels::<u8, 12>(TEXTURE_1D_ARRAY, 0, RED, UNSIGNED_BYTE)[8..], [20, 99, 22, 23]);
    assert_eq!(
        [TEXTURE_WIDTH, TEXTURE_HEIGHT, TEXTURE_DEPTH].map(|name| level_integer(TEXTURE_1D_ARRAY, name)),
        [4, 3, 1]
    );
}

#[test]
fn each_draw_sees_a_buffer_texture_as_it_then_is() {
    open_desktop(Api::Core);
    let name = buffer(TEXTURE_BUFFER, &[1u8, 2, 3, 4, 5, 6]);
    unsafe {
        glBindTexture(TEXTURE_BUFFER, generate(glGenTextures));
        glTexBuffer(TEXTURE_BUFFER, RG8, name);
    }
    let expression = "texelFetch(t, 2).rg, texelFetch(t, 3).r, float(textureSize(t)) / 255.0";
    assert_eq!(look_up("samplerBuffer", expression), [5, 6, 0, 3]);
    unsafe {
        glEnable(BLEND);
        glBlendFunc(ONE, ONE);
        glDrawArrays(TRIANGLES, 0, 3);
        glBufferSubData(TEXTURE_BUFFER, 4, 1, address(&[50u8]));
    }
    assert_eq!(cover()[..2], [60, 18]);
}

#[test]
fn a_multisampled_layer_is_fetched_after_a_clear() {
    open_desktop(Api::Core);
    let name = generate(glGenTextures);
    unsafe {
        glBindTexture(TEXTURE_2D_MULTISAMPLE_ARRAY, name);
        glTexImage3DMultisample(TEXTURE_2D_MULTISAMPLE_ARRAY, 2, RGBA8, 70, 70, 2, 1);
    }
    assert_eq!(level_integer(TEXTURE_2D_MULTISAMPLE_ARRAY, TEXTURE_SAMPLES), 4);
    let drawn = generate(glGenFramebuffers);
    for value in [7, 9] {
        unsafe {
            glBindFramebuffer(FRAMEBUFFER, drawn);
            glFramebufferTextureLayer(FRAMEBUFFER, COLOR_ATTACHMENT0, name, 0, 1);
            clear([value; 4]);
            glBindFramebuffer(FRAMEBUFFER, 0);
        }
        let expression = "texelFetch(t, ivec3(69, 65, 1), 3).rg, texelFetch(t, ivec3(69, 65, 0), 3).rg";
        assert_eq!(look_up("sampler2DMSArray", expression), [value, value, 0, 0]);
    }
}

#[test]
fn compressed_blocks_decode_and_come_back_unchanged() {
    open_desktop(Api::Core);
    texture(TEXTURE_2D);
    // Red and blue endpoints. The first row takes each of the four colours in turn.
    let block = [0x00u8, 0xf8, 0x1f, 0x00, 0b1110_0100, 0, 0, 0];
    unsafe {
        glCompressedTexImage2D(TEXTURE_2D, 0, COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 1, 0, 8, address(&block))
    };
    assert_eq!(texels::<u8, 4>(TEXTURE_2D, 0, BLUE, UNSIGNED_BYTE), [0, 255, 85, 170]);
    let mut back = [0u8; 8];
    unsafe { glGetCompressedTexImage(TEXTURE_2D, 0, back.as_mut_ptr().cast()) };
    assert_eq!(back, block);

    image(TEXTURE_2D, COMPRESSED_SIGNED_RED_RGTC1, [4, 1], [RED, BYTE], &[-100i8, 40, 40, -100]);
    assert_eq!(texels::<i8, 4>(TEXTURE_2D, 0, RED, BYTE), [-100, 40, 40, -100]);
    assert_eq!(level_integer(TEXTURE_2D, TEXTURE_COMPRESSED_IMAGE_SIZE), 8);
}

#[test]
fn a_border_counts_in_sizes_and_offsets() {
    open_desktop(Api::Compatibility);
    texture(TEXTURE_1D);
    unsafe {
        glTexImage1D(TEXTURE_1D, 0, R8, 4, 1, RED, UNSIGNED_BYTE, address(&[1u8, 2, 3, 4]));
        glTexSubImage1D(TEXTURE_1D, 0, -1, 2, RED, UNSIGNED_BYTE, address(&[8u8, 9]));
    }
    assert_eq!([TEXTURE_WIDTH, TEXTURE_BORDER].map(|name| level_integer(TEXTURE_1D, name)), [4, 1]);
    assert_eq!(texels::<u8, 4>(TEXTURE_1D, 0, RED, UNSIGNED_BYTE)[1..3], [9, 3]);
}

#[test]
fn a_proxy_tells_whether_an_image_would_fit() {
    open_desktop(Api::Core);
    for (side, internal, expected) in [(16384, R8, 16384), (16384, RGBA32F, 0), (16385, R8, 0)] {
        unsafe { glTexImage2D(PROXY_TEXTURE_2D, 0, internal, side, side, 0, RGBA, UNSIGNED_BYTE, null()) };
        assert_eq!((error(), level_integer(PROXY_TEXTURE_2D, TEXTURE_WIDTH)), (NO_ERROR, expected));
    }
}

#[test]
fn mipmaps_can_follow_the_base_level() {
    open_desktop(Api::Compatibility);
    texture(TEXTURE_2D);
    unsafe { glTexParameteri(TEXTURE_2D, GENERATE_MIPMAP, 1) };
    fill(TEXTURE_2D, 0, 2, [40; 4]);
    unsafe { glTexSubImage2D(TEXTURE_2D, 0, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, address(&[200u8; 4])) };
    assert_eq!(texels::<u8, 4>(TEXTURE_2D, 1, RGBA, UNSIGNED_BYTE), [80; 4]);
}

#[test]
fn draw_buffers_may_name_attachments_in_any_order() {
    open_desktop(Api::Core);
    let names = [(); 2].map(|()| {
        let name = texture(TEXTURE_2D);
        fill(TEXTURE_2D, 0, SIZE, [0; 4]);
        name
    });
    framebuffer(names[0], 0);
    unsafe {
        glFramebufferTexture(FRAMEBUFFER, COLOR_ATTACHMENT3, names[1], 0);
        glDrawBuffers(2, [COLOR_ATTACHMENT3, COLOR_ATTACHMENT0].as_ptr());
        glClearBufferfv(COLOR, 0, [1.0; 4].as_ptr());
        assert_eq!(pixel(0, 0), [0; 4]);
        glReadBuffer(COLOR_ATTACHMENT3);
        assert_eq!(pixel(0, 0), [255; 4]);
    }
}

#[test]
fn luminance_is_read_from_a_framebuffer_as_a_clamped_sum() {
    open_desktop(Api::Compatibility);
    for (color, expected) in [([10, 20, 30, 0], 60), ([200, 100, 0, 0], 255)] {
        clear(color);
        let mut luminance = [0u8; 4];
        unsafe { glReadPixels(0, 0, 1, 1, LUMINANCE, UNSIGNED_BYTE, luminance.as_mut_ptr().cast()) };
        assert_eq!(luminance[0], expected);
    }
}

#[test]
fn srgb_is_converted_in_a_blit_only_when_that_is_enabled() {
    open_desktop(Api::Core);
    let name = texture(TEXTURE_2D);
    image(TEXTURE_2D, SRGB8_ALPHA8, [1, 1], BYTES, &[188u8; 4]);
    let source = framebuffer(name, 0);
    for (switch, expected) in [(glDisable as unsafe extern "system" fn(u32), 188), (glEnable, 128)] {
        unsafe {
            switch(FRAMEBUFFER_SRGB);
            glBindFramebuffer(READ_FRAMEBUFFER, source);
            glBindFramebuffer(DRAW_FRAMEBUFFER, 0);
            glBlitFramebuffer(0, 0, 1, 1, 0, 0, 1, 1, COLOR_BUFFER_BIT, NEAREST);
            glBindFramebuffer(READ_FRAMEBUFFER, 0);
        }
        assert_eq!(pixel(0, 0), [expected, expected, expected, 188]);
    }
}

#[test]
fn a_blit_between_multisampled_framebuffers_keeps_each_sample() {
    open_desktop(Api::Core);
    let [(source, _), (target, name)] = [(); 2].map(|()| unsafe {
        let (framebuffer, name) = (generate(glGenFramebuffers), generate(glGenTextures));
        glBindTexture(TEXTURE_2D_MULTISAMPLE, name);
        glTexImage2DMultisample(TEXTURE_2D_MULTISAMPLE, 4, RGBA8, SIZE, SIZE, 1);
        glBindFramebuffer(FRAMEBUFFER, framebuffer);
        glFramebufferTexture(FRAMEBUFFER, COLOR_ATTACHMENT0, name, 0);
        (framebuffer, name)
    });
    program(COVER, "void main() { color = vec4(1.0); }");
    unsafe {
        glBindFramebuffer(FRAMEBUFFER, source);
        glEnable(SAMPLE_MASK);
        glSampleMaski(0, 0b0110);
        glDrawArrays(TRIANGLES, 0, 3);
        glDisable(SAMPLE_MASK);
    }
    for [bottom, top] in [[0, SIZE], [SIZE, 0]] {
        unsafe {
            glBindFramebuffer(FRAMEBUFFER, target);
            clear([9; 4]);
            glBindFramebuffer(READ_FRAMEBUFFER, source);
            glBlitFramebuffer(0, 0, SIZE, SIZE, 0, bottom, SIZE, top, COLOR_BUFFER_BIT, NEAREST);
            glBindFramebuffer(FRAMEBUFFER, 0);
            glBindTexture(TEXTURE_2D_MULTISAMPLE, name);
        }
        let samples = [0, 1, 2, 3].map(|sample| format!("texelFetch(t, ivec2(1), {sample}).r"));
        assert_eq!(look_up("sampler2DMS", &samples.join(", ")), [0, 255, 255, 0]);
    }
}

#[test]
fn a_box_of_a_cube_is_cleared_to_one_pixel_or_to_zeros() {
    open_desktop(Api::Core);
    let name = texture(TEXTURE_CUBE_MAP);
    (0..6).for_each(|face| fill(TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, 2, [5; 4]));
    let alphas = |face| texels::<u8, 4>(TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, ALPHA, UNSIGNED_BYTE);
    unsafe {
        glPixelStorei(PACK_ALIGNMENT, 1);
        glClearTexSubImage(name, 0, 1, 0, 2, 1, 2, 2, RED, FLOAT, address(&[0.5f32]));
        assert_eq!([1, 2, 3, 4].map(alphas), [[5; 4], [5, 255, 5, 255], [5, 255, 5, 255], [5; 4]]);
        glClearTexImage(name, 0, RED, FLOAT, null());
        assert_eq!([0, 3].map(alphas), [[0; 4]; 2]);
        glClearTexSubImage(name, 0, 0, 0, 5, 1, 1, 2, RED, FLOAT, null());
    }
    assert_eq!(error(), INVALID_OPERATION);
}
