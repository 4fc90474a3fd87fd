//! Direct state access to textures, and copies between them.

use quadrille_gl::Api;

use super::desktop::{look_up, open_desktop};
use crate::harness::*;

/// An immutable texture of squares. `layers` counts only where the target has a third size.
pub fn create(target: u32, internal: u32, levels: i32, side: i32, layers: i32) -> u32 {
    let mut name = 0;
    unsafe {
        glCreateTextures(target, 1, &mut name);
        match target {
            TEXTURE_2D | TEXTURE_CUBE_MAP => glTextureStorage2D(name, levels, internal, side, side),
            _ => glTextureStorage3D(name, levels, internal, side, side, layers),
        }
    }
    assert_eq!(error(), NO_ERROR);
    name
}

/// Gives each layer of level 0 one shade of red.
pub fn paint(name: u32, side: i32, reds: &[u8]) {
    let texels: Vec<_> =
        reds.iter().flat_map(|&red| vec![[red, 0, 0, 255]; (side * side) as usize]).collect();
    let layers = reds.len() as i32;
    unsafe {
        glTextureSubImage3D(name, 0, 0, 0, 0, side, side, layers, RGBA, UNSIGNED_BYTE, address(&texels))
    };
    assert_eq!(error(), NO_ERROR);
}

#[track_caller]
pub fn assert_texels<T: Copy + Default + PartialEq + std::fmt::Debug, const N: usize>(
    (name, level, format, kind): (u32, i32, u32, u32),
    expected: [T; N],
) {
    assert_eq!(read::<T, N>(name, level, format, kind), expected);
}

fn read<T: Copy + Default, const N: usize>(name: u32, level: i32, format: u32, kind: u32) -> [T; N] {
    let mut texels = [T::default(); N];
    unsafe {
        glGetTextureImage(name, level, format, kind, size_of_val(&texels) as i32, texels.as_mut_ptr().cast())
    };
    assert_eq!(error(), NO_ERROR);
    texels
}

#[test]
fn a_named_cube_has_its_faces_as_layers() {
    open_desktop(Api::Core);
    let cube = create(TEXTURE_CUBE_MAP, RGBA8, 1, 1, 1);
    paint(cube, 1, &[1, 2, 3, 4, 5, 6]);
    let mut reds = [0u8; 8];
    unsafe {
        glBindTextureUnit(0, cube);
        glGetTextureSubImage(cube, 0, 0, 0, 3, 1, 1, 2, RED, UNSIGNED_BYTE, 8, reds.as_mut_ptr().cast());
        assert_eq!((error(), reds), (NO_ERROR, [4, 0, 0, 0, 5, 0, 0, 0]));
        glGetTextureSubImage(cube, 0, 0, 0, 3, 1, 1, 2, RED, UNSIGNED_BYTE, 4, reds.as_mut_ptr().cast());
        assert_eq!(error(), INVALID_OPERATION);
    }
    assert_eq!(look_up("samplerCube", "texture(t, vec3(0, 1, 0))")[0], 3);
}

#[test]
fn each_cube_of_an_array_is_filtered_across_its_own_edges() {
    open_desktop(Api::Core);
    let cubes = create(TEXTURE_CUBE_MAP_ARRAY, RGBA8, 1, 2, 12);
    paint(cubes, 2, &[0, 0, 40, 0, 0, 0, 100, 0, 200, 0, 0, 0]);
    unsafe {
        glEnable(TEXTURE_CUBE_MAP_SEAMLESS);
        glBindTextureUnit(0, cubes);
    }
    let red = |cube: f32| look_up("samplerCubeArray", &format!("texture(t, vec4(1, 1, 0, {cube:?}))"))[0];
    assert_eq!([-3.0, 0.4, 0.6, 9.0].map(red), [20, 20, 150, 150]);
    assert_eq!(look_up("samplerCubeArray", "vec3(textureSize(t, 0)) / 255.0, 0"), [2, 2, 2, 0]);
}

#[test]
fn a_wrong_name_among_many_leaves_only_its_own_unit_alone() {
    open_desktop(Api::Core);
    let [first, second] = [(); 2].map(|()| create(TEXTURE_2D, RGBA8, 1, 1, 1));
    let bound = |unit: u32| {
        let mut name = -1;
        unsafe { glGetIntegeri_v(TEXTURE_BINDING_2D, unit, &mut name) };
        name as u32
    };
    unsafe { glBindTextures(1, 3, [first; 3].as_ptr()) };
    unsafe { glBindTextures(1, 3, [0, 999, second].as_ptr()) };
    assert_eq!((error(), [1, 2, 3].map(bound)), (INVALID_OPERATION, [0, first, second]));
}

#[test]
fn a_texel_is_copied_to_a_block_and_back() {
    open_desktop(Api::Core);
    let [plain, back] = [(); 2].map(|()| create(TEXTURE_2D, RGBA16UI, 1, 1, 1));
    let compressed = create(TEXTURE_2D, COMPRESSED_RGB_S3TC_DXT1_EXT, 1, 6, 1);
    // The first colour is green, and every texel takes it.
    let block = [0x07e0u16, 0x001f, 0, 0];
    unsafe {
        glTextureSubImage2D(plain, 0, 0, 0, 1, 1, RGBA_INTEGER, UNSIGNED_SHORT, address(&block));
        glCopyImageSubData(plain, TEXTURE_2D, 0, 0, 0, 0, compressed, TEXTURE_2D, 0, 4, 4, 0, 1, 1, 1);
        glCopyImageSubData(compressed, TEXTURE_2D, 0, 4, 4, 0, back, TEXTURE_2D, 0, 0, 0, 0, 2, 2, 1);
        glBindTextureUnit(0, compressed);
    }
    assert_texels((back, 0, RGBA_INTEGER, UNSIGNED_SHORT), block);
    assert_eq!(look_up("sampler2D", "texelFetch(t, ivec2(5), 0)"), [0, 255, 0, 255]);
    unsafe { glCopyImageSubData(compressed, TEXTURE_2D, 0, 2, 0, 0, back, TEXTURE_2D, 0, 0, 0, 0, 4, 4, 1) };
    assert_eq!(error(), INVALID_VALUE);
}

#[test]
fn the_pixel_modes_pick_blocks_once_they_know_their_size() {
    open_desktop(Api::Core);
    let name = create(TEXTURE_2D, COMPRESSED_RED_RGTC1, 1, 4, 1);
    let blocks = [10u8, 20, 30, 40].map(|red| [red, red, 0, 0, 0, 0, 0, 0]);
    let sizes =
        [UNPACK_COMPRESSED_BLOCK_WIDTH, UNPACK_COMPRESSED_BLOCK_HEIGHT, UNPACK_SKIP_PIXELS, UNPACK_SKIP_ROWS];
    let upload = || unsafe {
        glCompressedTextureSubImage2D(name, 0, 0, 0, 4, 4, COMPRESSED_RED_RGTC1, 8, address(&blocks));
        read::<u8, 16>(name, 0, RED, UNSIGNED_BYTE)[0]
    };
    sizes.into_iter().for_each(|mode| unsafe { glPixelStorei(mode, 4) });
    unsafe { glPixelStorei(UNPACK_ROW_LENGTH, 8) };
    assert_eq!(upload(), 10);
    unsafe { glPixelStorei(UNPACK_COMPRESSED_BLOCK_SIZE, 8) };
    assert_eq!(upload(), 40);
}

#[test]
fn either_half_of_a_depth_and_stencil_is_sampled() {
    open_desktop(Api::Core);
    let name = create(TEXTURE_2D, DEPTH24_STENCIL8, 1, 1, 1);
    unsafe {
        glTextureSubImage2D(
            name,
            0,
            0,
            0,
            1,
            1,
            DEPTH_STENCIL,
            UNSIGNED_INT_24_8,
            address(&[0xffff_ff07u32]),
        );
        glTextureParameteri(name, TEXTURE_MIN_FILTER, NEAREST as i32);
        glTextureParameteri(name, TEXTURE_MAG_FILTER, NEAREST as i32);
        glBindTextureUnit(0, name);
    }
    assert_eq!(look_up("sampler2D", "texture(t, vec2(0))")[0], 255);
    unsafe { glTextureParameteri(name, DEPTH_STENCIL_TEXTURE_MODE, STENCIL_INDEX as i32) };
    assert_eq!(look_up("usampler2D", "texture(t, vec2(0)) / 255.0"), [7, 0, 0, 1]);
    assert_texels((name, 0, STENCIL_INDEX, UNSIGNED_BYTE), [7u8]);
}

#[test]
fn a_buffer_texture_has_a_range_of_texels_of_three_words() {
    open_desktop(Api::Core);
    let (words, name) = (buffer(TEXTURE_BUFFER, &Vec::from_iter(0..16u32)), generate(glGenTextures));
    unsafe {
        glBindTexture(TEXTURE_BUFFER, name);
        glTextureBufferRange(name, RGB32UI, words, 16, 28);
    }
    let fetch = |index| {
        look_up("usamplerBuffer", &format!("vec4(texelFetch(t, {index}).rgb, textureSize(t)) / 255.0"))
    };
    assert_eq!([0, 1, 2].map(fetch), [[4, 5, 6, 2], [7, 8, 9, 2], [0, 0, 0, 2]]);
}

#[test]
fn a_fetch_decodes_srgb_even_where_lookups_skip_that() {
    open_desktop(Api::Core);
    let name = create(TEXTURE_2D_ARRAY, SRGB8_ALPHA8, 1, 1, 1);
    paint(name, 1, &[188]);
    unsafe {
        glTextureParameteri(name, TEXTURE_SRGB_DECODE_EXT, SKIP_DECODE_EXT as i32);
        glBindTextureUnit(0, name);
    }
    let both = "texture(t, vec3(0)).r, texelFetch(t, ivec3(0), 0).r, 0, 0";
    assert_eq!(look_up("sampler2DArray", both), [188, 128, 0, 0]);
}

#[test]
fn only_a_fixed_point_depth_clamps_its_border() {
    open_desktop(Api::Core);
    for (internal, expected) in [(DEPTH_COMPONENT32F, 255), (DEPTH_COMPONENT24, 0)] {
        let name = create(TEXTURE_2D, internal, 1, 1, 1);
        unsafe {
            glTextureParameteri(name, TEXTURE_WRAP_S, CLAMP_TO_BORDER as i32);
            glTextureParameteri(name, TEXTURE_COMPARE_MODE, COMPARE_REF_TO_TEXTURE as i32);
            glTextureParameteri(name, TEXTURE_COMPARE_FUNC, LESS as i32);
            glTextureParameterfv(name, TEXTURE_BORDER_COLOR, [2.0; 4].as_ptr());
            glBindTextureUnit(0, name);
        }
        assert_eq!(look_up("sampler2DShadow", "textureGather(t, vec2(9), 1.5)"), [expected; 4]);
    }
}
