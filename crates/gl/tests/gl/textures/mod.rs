//! Texture levels, completeness, formats and pixel storage.

mod desktop;
mod images;
mod named;
mod views;

use quadrille_gl::ImageSource;

use crate::harness::*;

const INCOMPLETE: [u8; 4] = [0, 0, 0, 255];

fn mipmapped() -> u32 {
    let name = texture(TEXTURE_2D);
    unsafe { glTexParameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST as i32) };
    name
}

#[test]
fn levels_given_in_any_order_are_sampled_as_one_chain() {
    open();
    for order in [[0, 1, 2], [2, 1, 0], [1, 2, 0]] {
        mipmapped();
        for level in order {
            assert_eq!(sample(0.0), INCOMPLETE);
            fill(TEXTURE_2D, level, 4 >> level, [level as u8 + 1; 4]);
        }
        assert_eq!([0.0, 1.0, 2.0].map(sample), [[1; 4], [2; 4], [3; 4]]);
    }
}

#[test]
fn a_level_of_the_wrong_size_spoils_the_chain_until_it_is_mended() {
    open();
    mipmapped();
    fill(TEXTURE_2D, 0, 2, [1; 4]);
    fill(TEXTURE_2D, 1, 1, [2; 4]);
    fill(TEXTURE_2D, 0, 8, [3; 4]);
    assert_eq!(sample(0.0), INCOMPLETE);
    fill(TEXTURE_2D, 0, 3, [4; 4]);
    assert_eq!([0.0, 1.0].map(sample), [[4; 4], [2; 4]]);
}

#[test]
fn an_attached_level_follows_its_texture_into_a_new_chain() {
    open();
    let name = texture(TEXTURE_2D);
    fill(TEXTURE_2D, 0, 2, [1; 4]);
    let target = framebuffer(name, 0);
    clear([50; 4]);
    unsafe {
        glGenerateMipmap(TEXTURE_2D);
        glTexParameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST as i32);
        glBindFramebuffer(FRAMEBUFFER, target);
        clear([60; 4]);
        glBindFramebuffer(FRAMEBUFFER, 0);
    }
    assert_eq!([0.0, 1.0].map(sample), [[60; 4], [50; 4]]);
}

#[test]
fn a_level_given_without_pixels_reads_zero() {
    open();
    texture(TEXTURE_2D);
    fill(TEXTURE_2D, 0, 2, [9; 4]);
    unsafe { glTexImage2D(TEXTURE_2D, 0, RGBA, 2, 2, 0, RGBA, UNSIGNED_BYTE, null()) };
    assert_eq!(sample(0.0), [0; 4]);
}

#[test]
fn a_refused_image_leaves_the_old_one() {
    open();
    texture(TEXTURE_2D);
    fill(TEXTURE_2D, 0, 2, [9; 4]);
    buffer(PIXEL_UNPACK_BUFFER, &[0u8; 15]);
    unsafe { glTexImage2D(TEXTURE_2D, 0, RGBA, 2, 2, 0, RGBA, UNSIGNED_BYTE, null()) };
    assert_eq!(error(), INVALID_OPERATION);
    assert_eq!(sample(0.0), [9; 4]);
}

#[test]
fn legacy_formats_expand_before_the_swizzle() {
    open();
    texture(TEXTURE_2D);
    let formats = [
        (LUMINANCE, [1, 1, 1, 255]),
        (ALPHA, [0, 0, 0, 1]),
        (BGRA_EXT, [3, 2, 1, 4]),
        (LUMINANCE_ALPHA, [1, 1, 1, 2]),
    ];
    for (format, expected) in formats {
        unsafe {
            glTexImage2D(TEXTURE_2D, 0, format, 1, 1, 0, format, UNSIGNED_BYTE, address(&[1u8, 2, 3, 4]))
        };
        assert_eq!(sample(0.0), expected);
    }
    unsafe { glTexParameteri(TEXTURE_2D, TEXTURE_SWIZZLE_G, ALPHA as i32) };
    assert_eq!(sample(0.0), [1, 2, 1, 2]);
}

#[test]
fn storage_modes_place_rows_in_a_pixel_buffer() {
    open();
    texture(TEXTURE_2D);
    buffer(PIXEL_UNPACK_BUFFER, &std::array::from_fn::<u8, 32, _>(|index| index as u8));
    unsafe {
        for (mode, value) in
            [(UNPACK_ROW_LENGTH, 3), (UNPACK_SKIP_ROWS, 1), (UNPACK_SKIP_PIXELS, 2), (UNPACK_ALIGNMENT, 8)]
        {
            glPixelStorei(mode, value);
        }
        glTexImage2D(TEXTURE_2D, 0, RGB, 1, 1, 0, RGB, UNSIGNED_BYTE, offset(1));
    }
    // A row of 9 bytes is padded to 16; then two pixels, and the offset.
    assert_eq!(sample(0.0), [23, 24, 25, 255]);
}

#[test]
fn a_bound_sampler_decides_completeness() {
    open();
    mipmapped();
    fill(TEXTURE_2D, 0, 2, [9; 4]);
    let sampler = generate(glGenSamplers);
    unsafe {
        glSamplerParameteri(sampler, TEXTURE_MIN_FILTER, NEAREST as i32);
        glBindSampler(0, sampler);
    }
    assert_eq!(sample(0.0), [9; 4]);
    unsafe { glDeleteSamplers(1, &sampler) };
    assert_eq!(cover(), INCOMPLETE);
}

#[test]
fn an_empty_level_of_an_unfilterable_format_gets_no_mipmaps() {
    open();
    texture(TEXTURE_2D);
    for (internal, format, kind, expected) in
        [(RGBA8, RGBA, UNSIGNED_BYTE, NO_ERROR), (R8I, RED_INTEGER, BYTE, INVALID_OPERATION)]
    {
        unsafe {
            glTexImage2D(TEXTURE_2D, 0, internal, 0, 0, 0, format, kind, null());
            glGenerateMipmap(TEXTURE_2D);
        }
        assert_eq!(error(), expected);
    }
}

#[test]
fn a_copy_takes_only_what_lies_inside_the_read_buffer() {
    open();
    clear([1, 2, 3, 4]);
    let name = texture(TEXTURE_2D);
    unsafe { glCopyTexImage2D(TEXTURE_2D, 0, RGBA, -1, 0, 2, 1, 0) };
    framebuffer(name, 0);
    assert_eq!([pixel(0, 0), pixel(1, 0)], [[0; 4], [1, 2, 3, 4]]);
}

#[test]
fn respecifying_another_level_ends_the_sharing_of_an_image() {
    let context = open();
    let source = mipmapped();
    (0..2).for_each(|level| fill(TEXTURE_2D, level, 2 >> level, [1; 4]));
    let image = context.share_image(source, ImageSource::Texture2d { level: 0 }).unwrap();
    fill(TEXTURE_2D, 1, 1, [2; 4]);
    assert_eq!([0.0, 1.0].map(sample), [[1; 4], [2; 4]]);
    unsafe { glTexSubImage2D(TEXTURE_2D, 0, 0, 0, 2, 2, RGBA, UNSIGNED_BYTE, address(&[3u8; 16])) };
    assert_eq!(sample(0.0), [3; 4]);
    texture(TEXTURE_2D);
    unsafe { glEGLImageTargetTexture2DOES(TEXTURE_2D, image.handle()) };
    assert_eq!(sample(0.0), [1; 4]);
}

#[test]
fn immutable_storage_takes_both_names_of_bgra() {
    open();
    for internal in [BGRA8_EXT, BGRA_EXT] {
        texture(TEXTURE_2D);
        unsafe {
            glTexStorage2D(TEXTURE_2D, 1, internal, 1, 1);
            glTexSubImage2D(TEXTURE_2D, 0, 0, 0, 1, 1, BGRA_EXT, UNSIGNED_BYTE, address(&[1u8, 2, 3, 4]));
        }
        assert_eq!(sample(0.0), [3, 2, 1, 4]);
    }
}

#[test]
fn a_depth_texture_is_sampled_as_it_was_before_a_later_clear() {
    open();
    let colors = texture(TEXTURE_2D);
    fill(TEXTURE_2D, 0, 200, [0; 4]);
    framebuffer(colors, 0);
    let depths = texture(TEXTURE_2D);
    // Each pixel reads the opposite corner, which another tile holds.
    program(
        COVER,
        "uniform sampler2D t; void main() { color = texture(t, 1.0 - gl_FragCoord.xy / 200.0).rrrr; }",
    );
    unsafe {
        glTexStorage2D(TEXTURE_2D, 1, DEPTH_COMPONENT32F, 200, 200);
        glFramebufferTexture2D(FRAMEBUFFER, DEPTH_ATTACHMENT, TEXTURE_2D, depths, 0);
        glViewport(0, 0, 200, 200);
        glClearBufferfv(DEPTH, 0, &0.2);
        glDrawArrays(TRIANGLES, 0, 3);
        glClearBufferfv(DEPTH, 0, &0.8);
    }
    assert_eq!([pixel(0, 0), pixel(199, 199)], [[51; 4]; 2]);
}
