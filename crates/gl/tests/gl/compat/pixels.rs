//! Rectangles of pixels, pixel transfer and accumulation.

use quadrille_gl::SurfaceFormat;

use super::*;

const NOTHING: [u8; 4] = [0; 4];

fn draw_colors(colors: &[[u8; 4]]) {
    unsafe { glDrawPixels(colors.len() as i32, 1, RGBA, UNSIGNED_BYTE, address(colors)) };
}

#[test]
fn zoom_gives_each_pixel_the_fragments_whose_centres_it_covers() {
    for (x, zoom, expected) in [
        (1, 1.0, [NOTHING, RED_PIXEL, GREEN_PIXEL, NOTHING]),
        (0, 2.0, [RED_PIXEL, RED_PIXEL, GREEN_PIXEL, GREEN_PIXEL]),
        (3, -1.0, [NOTHING, GREEN_PIXEL, RED_PIXEL, NOTHING]),
    ] {
        // Fog at no distance changes no colour, but takes the general path.
        for fog in [glDisable, glEnable] {
            open_compatibility();
            unsafe {
                fog(FOG);
                glWindowPos2i(x, 1);
                glPixelZoom(zoom, 1.0);
            }
            draw_colors(&[RED_PIXEL, GREEN_PIXEL]);
            assert_eq!(row(), expected);
        }
    }
}

#[test]
fn a_bitmap_is_drawn_in_the_raster_colour_and_moves_the_position() {
    open_compatibility();
    unsafe {
        glWindowPos2i(1, 1);
        glPixelStorei(UNPACK_ALIGNMENT, 1);
        glBitmap(3, 3, 1.0, 0.0, 2.5, 0.0, [0b1110_0000, 0b0100_0000, 0b1010_0000].as_ptr());
    }
    assert_eq!(picture(), ["#.#.", ".#..", "###.", "...."]);
    assert_eq!(floats(CURRENT_RASTER_POSITION), [3.5, 1.0, 0.0, 1.0]);
}

#[test]
fn a_list_keeps_pixels_as_they_were_unpacked_when_it_was_compiled() {
    open_compatibility();
    let mut colors = [RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL];
    unsafe {
        glPixelStorei(UNPACK_SKIP_PIXELS, 1);
        glNewList(1, COMPILE);
        glDrawPixels(2, 1, RGBA, UNSIGNED_BYTE, address(&colors));
        glEndList();
        colors.fill(NOTHING);
        glPixelStorei(UNPACK_SKIP_PIXELS, 0);
        glWindowPos2i(0, 1);
        glCallList(1);
    }
    assert_eq!(row(), [GREEN_PIXEL, BLUE_PIXEL, colors[0], colors[1]]);
}

#[test]
fn pixels_pass_through_the_users_fragment_shader_and_not_its_vertex_shader() {
    open_compatibility();
    unsafe {
        let program = glCreateProgram();
        attach(program, VERTEX_SHADER, "uniform vec4 away; void main() { gl_Position = away; }");
        attach(
            program,
            FRAGMENT_SHADER,
            "uniform vec4 more; void main() { gl_FragColor = gl_Color + more; }",
        );
        assert!(link(program));
        glUseProgram(program);
        glUniform4f(glGetUniformLocation(program, c"more".as_ptr()), 0.0, 0.0, 1.0, 0.0);
        glWindowPos2i(0, 1);
    }
    draw_colors(&[RED_PIXEL, GREEN_PIXEL]);
    assert_eq!(row(), [[255, 0, 255, 255], [0, 255, 255, 255], NOTHING, NOTHING]);
}

#[test]
fn a_copy_is_scaled_biased_and_mapped() {
    open_compatibility();
    unsafe {
        glWindowPos2i(0, 1);
        draw_colors(&[[100, 100, 0, 255]]);
        glPixelTransferf(RED_SCALE, 2.0);
        glPixelTransferf(BLUE_BIAS, 1.0);
        glWindowPos2i(1, 1);
        glCopyPixels(0, 1, 1, 1, COLOR);
        glPixelMapfv(PIXEL_MAP_B_TO_B, 2, [0.0, 0.2].as_ptr());
        glPixelTransferi(MAP_COLOR, 1);
        glWindowPos2i(2, 1);
        glCopyPixels(0, 1, 1, 1, COLOR);
        glPixelTransferi(MAP_COLOR, 0);
        glPixelTransferf(RED_SCALE, 1.0);
        glPixelTransferf(BLUE_BIAS, 0.0);
    }
    assert_eq!(row(), [[100, 100, 0, 255], [200, 100, 255, 255], [0, 0, 51, 0], NOTHING]);
}

#[test]
fn stencil_pixels_are_shifted_and_masked() {
    open_compatibility();
    let mut read = [0u8; 4];
    unsafe {
        glClearStencil(0x80);
        glClear(STENCIL_BUFFER_BIT);
        glStencilMask(0x7f);
        glPixelTransferi(INDEX_SHIFT, 1);
        glDrawPixels(3, 1, STENCIL_INDEX, UNSIGNED_BYTE, address(&[1u8, 0x15, 0x41]));
        glPixelTransferi(INDEX_SHIFT, 0);
        glReadPixels(0, 0, 4, 1, STENCIL_INDEX, UNSIGNED_BYTE, read.as_mut_ptr().cast());
    }
    assert_eq!((read, error()), ([0x82, 0xaa, 0x82, 0x80], NO_ERROR));
}

#[test]
fn the_accumulation_buffer_averages_frames_within_the_scissor() {
    open_compatibility();
    unsafe { glAccum(LOAD, 1.0) };
    assert_eq!(error(), INVALID_OPERATION);

    let options = ContextOptions { api: Api::Compatibility, ..ContextOptions::default() };
    open_on(SurfaceFormat { accumulation: true, ..SurfaceFormat::default() }, options, None);
    unsafe {
        clear([200, 0, 40, 255]);
        glAccum(LOAD, 0.5);
        clear([0, 100, 40, 255]);
        glAccum(ACCUM, 0.5);
        glEnable(SCISSOR_TEST);
        glScissor(1, 0, 2, 4);
        glAccum(RETURN, 1.0);
    }
    assert_eq!(row(), [[0, 100, 40, 255], [100, 50, 40, 255], [100, 50, 40, 255], [0, 100, 40, 255]]);
}
