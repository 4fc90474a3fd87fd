//! Loads, stores and atomics through image units.

use quadrille_gl::Api;

use super::desktop::{look_up, open_desktop};
use super::named::{assert_texels, create};
use crate::harness::*;

/// Runs one workgroup of 8 by 8, in which `at` is each invocation's place.
fn run(image: &str, body: &str) {
    let program = unsafe { glCreateProgram() };
    let source = format!(
        "#version 450\nlayout(local_size_x = 8, local_size_y = 8) in; {image} image;
        void main() {{ ivec2 at = ivec2(gl_LocalInvocationID.xy); {body} }}"
    );
    attach(program, COMPUTE_SHADER, &source);
    assert!(link(program));
    unsafe {
        glUseProgram(program);
        glDispatchCompute(1, 1, 1);
        glMemoryBarrier(ALL_BARRIER_BITS);
    }
    assert_eq!(error(), NO_ERROR);
}

fn bind(name: u32, layer: Option<i32>, format: u32) {
    unsafe { glBindImageTexture(0, name, 0, layer.is_none().into(), layer.unwrap_or(0), READ_WRITE, format) };
}

#[test]
fn texels_of_every_size_are_stored_and_loaded_inside_the_image_alone() {
    open_desktop(Api::Core);
    let formats =
        [(R8UI, "r8ui"), (R16UI, "r16ui"), (RGBA8UI, "rgba8ui"), (RG32UI, "rg32ui"), (RGBA32UI, "rgba32ui")];
    for (format, qualifier) in formats {
        let (name, image) =
            (create(TEXTURE_2D_ARRAY, format, 1, 4, 3), format!("layout({qualifier}) uniform uimage2D"));
        bind(name, Some(1), format);
        run(&image, "imageStore(image, at - 2, uvec4(at.x + 10 * at.y));");
        run(
            &image,
            "imageStore(image, at, imageLoad(image, at) + imageLoad(image, at - 9) + imageSize(image).x);",
        );
        let expected: [u32; 48] =
            std::array::from_fn(|i| if i / 16 == 1 { 26 + i % 4 + i / 4 % 4 * 10 } else { 0 } as u32);
        assert_texels((name, 0, RED_INTEGER, UNSIGNED_INT), expected);
    }
}

#[test]
fn whole_rows_move_as_single_texels_do() {
    open_desktop(Api::Core);
    let name = create(TEXTURE_2D, R32I, 1, 8, 1);
    bind(name, None, R32I);
    run("layout(r32i) uniform iimage2D", "imageStore(image, at, ivec4(at.x + 8 * at.y));");
    run("layout(r32i) uniform iimage2D", "imageStore(image, at, -imageLoad(image, at));");
    assert_texels((name, 0, RED_INTEGER, INT), std::array::from_fn::<_, 64, _>(|i| -(i as i32)));
}

#[test]
fn atomics_count_every_invocation_in_the_faces_of_a_cube() {
    open_desktop(Api::Core);
    let name = create(TEXTURE_CUBE_MAP, R32UI, 1, 1, 1);
    bind(name, None, R32UI);
    run("layout(r32ui) uniform uimageCube", "imageAtomicAdd(image, ivec3(0, 0, at.x), uint(at.x));");
    assert_texels((name, 0, RED_INTEGER, UNSIGNED_INT), [0u32, 8, 16, 24, 32, 40]);
}

#[test]
fn what_was_stored_is_filtered_across_a_repeating_edge() {
    open_desktop(Api::Core);
    let name = create(TEXTURE_2D, RGBA8, 1, 2, 1);
    bind(name, None, R32UI);
    run("layout(r32ui) uniform uimage2D", "imageStore(image, at, uvec4(100 + 40 * at.x));");
    unsafe { glBindTextureUnit(0, name) };
    assert_eq!(look_up("sampler2D", "texture(t, vec2(0))"), [120, 0, 0, 0]);
}

#[test]
fn a_unit_whose_format_has_another_size_holds_nothing() {
    open_desktop(Api::Core);
    let name = create(TEXTURE_2D, R16UI, 1, 1, 1);
    bind(name, None, R32UI);
    run("layout(r32ui) uniform uimage2D", "imageStore(image, at, uvec4(7)); imageAtomicOr(image, at, 7u);");
    assert_texels((name, 0, RED_INTEGER, UNSIGNED_INT), [0u32]);
}

#[test]
fn a_buffer_is_stored_to_within_its_textures_range() {
    open_desktop(Api::Core);
    let (bytes, name) = (buffer(TEXTURE_BUFFER, &[0u8; 24]), generate(glGenTextures));
    unsafe {
        glBindTexture(TEXTURE_BUFFER, name);
        glTexBufferRange(TEXTURE_BUFFER, R8UI, bytes, 16, 3);
    }
    bind(name, None, R8UI);
    run("layout(r8ui) uniform uimageBuffer", "if (at.y == 0) imageStore(image, at.x - 1, uvec4(at.x));");
    assert_eq!(read_buffer::<u8>(TEXTURE_BUFFER, 24)[15..20], [0, 1, 2, 3, 0]);
}
