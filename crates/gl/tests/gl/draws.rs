//! The rules of desktop OpenGL's draw calls, and that OpenGL ES keeps its own.

use quadrille_gl::{Api, Context, ContextOptions};

use crate::harness::*;

const NUMBERS: &str = "flat out ivec4 result; void main() { result = ivec4(gl_VertexID); }";

fn open_api(api: Api) -> Context {
    open_with(ContextOptions { api, ..ContextOptions::default() }, None)
}

/// The vertices that `draw` gives a buffer with `room` for so many; -1 where it gives none.
fn captured(mode: u32, room: usize, draw: impl FnOnce()) -> Vec<i32> {
    unsafe {
        glBindBufferBase(TRANSFORM_FEEDBACK_BUFFER, 0, buffer(COPY_WRITE_BUFFER, &vec![[-1; 4]; room]));
        glBeginTransformFeedback(mode);
        draw();
        glEndTransformFeedback();
    }
    read_buffer::<[i32; 4]>(COPY_WRITE_BUFFER, room).into_iter().map(|vertex| vertex[0]).collect()
}

#[test]
fn the_desktop_captures_indexed_strips_as_far_as_whole_primitives_fit() {
    let _context = open_api(Api::Compatibility);
    capturing(NUMBERS);
    let indices = [0u8, 1, 2, 3, 9, 4, 5, 6, 7];
    let vertices = captured(TRIANGLES, 11, || unsafe {
        glEnable(PRIMITIVE_RESTART);
        glPrimitiveRestartIndex(9);
        glDrawElementsBaseVertex(TRIANGLE_STRIP, 9, UNSIGNED_BYTE, address(&indices), 10);
    });
    assert_eq!(vertices, [10, 11, 12, 12, 11, 13, 14, 15, 16, -1, -1]);
    assert_eq!(
        captured(POINTS, 10, || unsafe { glDrawTransformFeedback(POINTS, 0) }),
        [0, 1, 2, 3, 4, 5, 6, 7, 8, -1]
    );
}

#[test]
fn es_refuses_to_capture_another_kind_of_primitive_and_has_no_desktop_state() {
    let _context = open();
    capturing(NUMBERS);
    let vertices = captured(TRIANGLES, 3, || {
        unsafe { glDrawArrays(LINE_STRIP, 0, 3) };
        assert_eq!(error(), INVALID_OPERATION);
    });
    assert_eq!(vertices, [-1; 3]);
    let refused: [fn(); 6] = [
        || unsafe { glDrawArrays(QUADS, 0, 4) },
        || unsafe { glDrawArrays(POLYGON, 0, 4) },
        || unsafe { glEnable(POLYGON_OFFSET_LINE) },
        || unsafe { glDisable(MULTISAMPLE) },
        || unsafe { glEnable(COLOR_LOGIC_OP) },
        || unsafe { glVertexAttribPointer(0, 2, DOUBLE, 0, 0, null()) },
    ];
    for (index, call) in refused.into_iter().enumerate() {
        call();
        assert_eq!(error(), INVALID_ENUM, "call {index}");
    }
}

#[test]
fn a_multi_draw_with_one_bad_count_draws_nothing() {
    let _context = open_api(Api::Compatibility);
    capturing(NUMBERS);
    let vertices = captured(POINTS, 4, || unsafe {
        glMultiDrawArrays(POINTS, [1, 2].as_ptr(), [1, -1].as_ptr(), 2);
        assert_eq!(error(), INVALID_VALUE);
        glMultiDrawArrays(POINTS, [7, 3].as_ptr(), [1, 2].as_ptr(), 2);
    });
    assert_eq!(vertices, [7, 3, 4, -1]);
}

#[test]
fn doubles_and_bgra_arrays_reach_the_shader_as_floats_in_order() {
    let _context = open_api(Api::Compatibility);
    capturing("layout(location = 0) in vec4 given; out vec4 result; void main() { result = given; }");
    let (doubles, bytes) = ([0.1f64, -2.5, 1e60, 7.0, 8.0, 9.0], [0u8, 51, 255, 102]);
    unsafe {
        glEnableVertexAttribArray(0);
        glVertexAttribPointer(0, 3, DOUBLE, 0, 0, address(&doubles));
        assert_eq!(capture::<f32>(2, 1), [[0.1, -2.5, f32::INFINITY, 1.0], [7.0, 8.0, 9.0, 1.0]]);
        glVertexAttribPointer(0, BGRA as i32, UNSIGNED_BYTE, 1, 0, address(&bytes));
        assert_eq!(capture::<f32>(1, 1), [[1.0, 0.2, 0.0, 0.4]]);
    }
}

#[test]
fn the_core_profile_draws_only_from_a_vertex_array_object() {
    let _context = open_api(Api::Core);
    program(COVER, "void main() { color = vec4(1.0); }");
    unsafe { glDrawArrays(TRIANGLES, 0, 3) };
    assert_eq!(error(), INVALID_OPERATION);
    unsafe { glBindVertexArray(generate(glGenVertexArrays)) };
    assert_eq!(cover(), [255; 4]);
}
