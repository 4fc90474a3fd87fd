//! Textures that share another's storage.

use quadrille_gl::Api;

use super::desktop::{look_up, open_desktop};
use super::named::{assert_texels, create, paint};
use crate::harness::*;

/// A new view of all levels, bound to unit 0.
fn view(target: u32, original: u32, internal: u32, [first, layers]: [u32; 2]) -> u32 {
    let name = generate(glGenTextures);
    unsafe {
        glTextureView(name, target, original, internal, 0, 99, first, layers);
        glBindTextureUnit(0, name);
    }
    assert_eq!(error(), NO_ERROR);
    name
}

#[test]
fn a_view_is_drawn_to_and_sampled_in_its_own_format() {
    open_desktop(Api::Core);
    let words = create(TEXTURE_2D_ARRAY, R32UI, 1, 1, 3);
    framebuffer(view(TEXTURE_2D, words, RGBA8, [1, 1]), 0);
    clear([1, 2, 3, 4]);
    assert_texels((words, 0, RED_INTEGER, UNSIGNED_INT), [0u32, 0x0403_0201, 0]);
    unsafe { glBindFramebuffer(FRAMEBUFFER, 0) };
    assert_eq!(look_up("sampler2D", "texture(t, vec2(0.5))"), [1, 2, 3, 4]);
}

#[test]
fn a_cube_of_an_arrays_layers_is_filtered_as_a_cube_is() {
    open_desktop(Api::Core);
    let texels: Vec<u8> = (0..7 * 16 * 4).map(|i| (i * 37 % 251) as u8).collect();
    let [cube, array] = [(TEXTURE_CUBE_MAP, 6), (TEXTURE_2D_ARRAY, 7)].map(|(target, layers)| {
        let (name, data) = (create(target, RGBA8, 1, 4, layers), &texels[(7 - layers as usize) * 64..]);
        unsafe { glTextureSubImage3D(name, 0, 0, 0, 0, 4, 4, layers, RGBA, UNSIGNED_BYTE, address(data)) };
        name
    });
    unsafe { glEnable(TEXTURE_CUBE_MAP_SEAMLESS) };
    let viewed = view(TEXTURE_CUBE_MAP, array, RGBA8, [1, 6]);
    // Near each of the twelve edges.
    for edge in 0..12 {
        let mut direction = [[1.0, -1.0][edge & 1], [0.9, -0.9][edge >> 1 & 1], 0.3];
        direction.rotate_left(edge >> 2);
        let [x, y, z] = direction;
        let [expected, found] = [cube, viewed].map(|name| {
            unsafe { glBindTextureUnit(0, name) };
            look_up("samplerCube", &format!("texture(t, vec3({x:?}, {y:?}, {z:?}))"))
        });
        assert!(
            (0..4).all(|i| found[i].abs_diff(expected[i]) <= 1),
            "{direction:?}: {found:?}, {expected:?}"
        );
    }
}

#[test]
fn a_face_of_a_cube_repeats_itself() {
    open_desktop(Api::Core);
    let cube = create(TEXTURE_CUBE_MAP, RGBA8, 1, 2, 1);
    paint(cube, 2, &[200; 6]);
    let face = view(TEXTURE_2D, cube, RGBA8, [2, 1]);
    unsafe {
        glTextureSubImage2D(face, 0, 0, 0, 2, 2, RED, UNSIGNED_BYTE, address(&[10u8, 30, 0, 0, 50, 70]))
    };
    assert_eq!(look_up("sampler2D", "texture(t, vec2(0, 0.25))")[0], 20);
    assert_eq!(look_up("sampler2D", "texture(t, vec2(1))")[0], 40);
}

#[test]
fn mipmaps_are_made_of_a_views_layers_alone() {
    open_desktop(Api::Core);
    let array = create(TEXTURE_2D_ARRAY, RGBA8, 2, 2, 3);
    paint(array, 2, &[10, 20, 30]);
    unsafe { glGenerateTextureMipmap(view(TEXTURE_2D, array, RGBA8, [1, 1])) };
    assert_texels((array, 1, RGBA, UNSIGNED_BYTE), [[0u8; 4], [20, 0, 0, 255], [0; 4]]);
    assert_eq!(look_up("sampler2D", "textureQueryLevels(t) / 255.0")[0], 2);
}

#[test]
fn blocks_are_decoded_for_each_view() {
    open_desktop(Api::Core);
    let unsigned = create(TEXTURE_2D, COMPRESSED_RED_RGTC1, 1, 4, 1);
    let give = |name, internal, red: u8| unsafe {
        glCompressedTextureSubImage2D(
            name,
            0,
            0,
            0,
            4,
            4,
            internal,
            8,
            address(&[red, red, 0, 0, 0, 0, 0, 0]),
        );
    };
    give(unsigned, COMPRESSED_RED_RGTC1, 0x81);
    let signed = view(TEXTURE_2D, unsigned, COMPRESSED_SIGNED_RED_RGTC1, [0, 1]);
    assert_texels((signed, 0, RED, BYTE), [-127i8; 16]);
    give(signed, COMPRESSED_SIGNED_RED_RGTC1, 0xf0);
    assert_texels((unsigned, 0, RED, UNSIGNED_BYTE), [0xf0u8; 16]);
}

#[test]
fn samples_are_resolved_in_the_views_format() {
    open_desktop(Api::Core);
    let words = generate(glGenTextures);
    unsafe {
        glBindTexture(TEXTURE_2D_MULTISAMPLE, words);
        glTextureStorage2DMultisample(words, 4, R32UI, SIZE, SIZE, 1);
        glBindFramebuffer(FRAMEBUFFER, generate(glGenFramebuffers));
        glFramebufferTexture(
            FRAMEBUFFER,
            COLOR_ATTACHMENT0,
            view(TEXTURE_2D_MULTISAMPLE, words, RGBA8, [0, 1]),
            0,
        );
        glEnable(SAMPLE_MASK);
        glSampleMaski(0, 0b0110);
        program(COVER, "void main() { color = vec4(0.8); }");
        glDrawArrays(TRIANGLES, 0, 3);
        glBindFramebuffer(DRAW_FRAMEBUFFER, 0);
        glBlitFramebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, COLOR_BUFFER_BIT, NEAREST);
        glBindFramebuffer(FRAMEBUFFER, 0);
    }
    assert_eq!((pixel(1, 1), error()), ([102; 4], NO_ERROR));
}
