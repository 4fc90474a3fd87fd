//! Attribute bindings, doubles, base instances and indirect draws.

use quadrille_gl::{Api, Context, ContextOptions};

use crate::harness::*;

/// A compatibility context whose program captures the `vec4` that `body` gives `result`.
fn open_capturing(declarations: &str, body: &str) -> Context {
    let context = open_with(ContextOptions { api: Api::Compatibility, ..ContextOptions::default() }, None);
    let source = format!(
        "#version 450\n#extension GL_ARB_shader_draw_parameters : require
        {declarations} out vec4 result; void main() {{ result = {body}; }}"
    );
    unsafe {
        let program = glCreateProgram();
        attach(program, VERTEX_SHADER, &source);
        glTransformFeedbackVaryings(program, 1, &c"result".as_ptr(), INTERLEAVED_ATTRIBS);
        assert!(link(program));
        glUseProgram(program);
        glEnable(RASTERIZER_DISCARD);
    }
    context
}

/// The results of the points that `draw` makes, of which there are exactly `count`.
fn captured(count: usize, draw: impl FnOnce()) -> Vec<[f32; 4]> {
    unsafe {
        glBindBufferBase(
            TRANSFORM_FEEDBACK_BUFFER,
            0,
            buffer(COPY_WRITE_BUFFER, &vec![[-1f32; 4]; count + 1]),
        );
        glBeginTransformFeedback(POINTS);
        draw();
        glEndTransformFeedback();
    }
    let mut results = read_buffer(COPY_WRITE_BUFFER, count + 1);
    assert_eq!(results.pop(), Some([-1.0; 4]));
    results
}

#[test]
fn arrays_share_a_binding_whose_stride_may_be_zero() {
    let _context =
        open_capturing("layout(location = 0) in vec2 a; layout(location = 1) in float b;", "vec4(a, b, 0)");
    let (object, data) =
        (generate(glCreateVertexArrays), buffer(ARRAY_BUFFER, &[0f32, 1., 2., 3., 4., 5., 6.]));
    unsafe {
        for (index, size, relative_offset) in [(0, 2, 4), (1, 1, 0)] {
            glEnableVertexArrayAttrib(object, index);
            glVertexArrayAttribFormat(object, index, size, FLOAT, 0, relative_offset);
            glVertexArrayAttribBinding(object, index, 5);
        }
        glBindVertexArray(object);
        glVertexArrayVertexBuffer(object, 5, data, 4, 12);
        assert_eq!(capture::<f32>(2, 1), [[2.0, 3.0, 1.0, 0.0], [5.0, 6.0, 4.0, 0.0]]);
        glBindVertexBuffer(5, data, 8, 0);
        assert_eq!(capture::<f32>(2, 1), [[3.0, 4.0, 2.0, 0.0]; 2]);
        // A pointer takes its array back to the binding of its own number.
        glVertexAttribPointer(1, 1, FLOAT, 0, 0, offset(20));
        assert_eq!(capture::<f32>(2, 1), [[3.0, 4.0, 5.0, 0.0], [3.0, 4.0, 6.0, 0.0]]);
    }
}

#[test]
fn packed_floats_are_decoded_in_arrays_and_as_current_values() {
    let _context = open_capturing("layout(location = 1) in vec4 a;", "a");
    // Five bits of exponent, biased by 15, follow six, six and five bits of mantissa.
    let word: u32 = (15 << 6 | 32) | (17 << 6) << 11 | (14 << 5 | 8) << 22;
    unsafe {
        glVertexAttribP3ui(1, UNSIGNED_INT_10F_11F_11F_REV, 0, word);
        assert_eq!(capture::<f32>(1, 1), [[1.5, 4.0, 0.625, 1.0]]);
        buffer(ARRAY_BUFFER, &[0, word]);
        glVertexAttribPointer(1, 3, UNSIGNED_INT_10F_11F_11F_REV, 0, 0, null());
        glEnableVertexAttribArray(1);
    }
    assert_eq!(capture::<f32>(2, 1), [[0.0, 0.0, 0.0, 1.0], [1.5, 4.0, 0.625, 1.0]]);
}

#[test]
fn doubles_keep_their_bits_from_arrays_current_values_and_lists() {
    let _context =
        open_capturing("layout(location = 0) in dvec4 a;", "vec4((a - 1.0lf) * 1099511627776.0lf)");
    let doubles = [1.0, 2.0, 3.0, 4.0].map(|steps| 1.0 + steps / (1u64 << 40) as f64);
    let expected = [[1.0, 2.0, 3.0, 4.0]];
    unsafe {
        glVertexAttribL4dv(0, doubles.as_ptr());
        let mut current = [0.0; 4];
        glGetVertexAttribLdv(0, CURRENT_VERTEX_ATTRIB, current.as_mut_ptr());
        assert_eq!((current, &capture::<f32>(1, 1)[..]), (doubles, &expected[..]));

        glVertexAttribL1d(0, 0.0);
        glVertexAttribLPointer(0, 4, DOUBLE, 0, address(&doubles));
        glEnableVertexAttribArray(0);
        assert_eq!(capture::<f32>(1, 1), expected);

        glNewList(1, COMPILE);
        glDrawArrays(POINTS, 0, 1);
        glEndList();
        glDisableVertexAttribArray(0);
        assert_eq!(captured(1, || glCallList(1)), expected);
    }
}

#[test]
fn indirect_draws_see_their_numbers_and_skip_indices_that_do_not_exist() {
    let _context = open_capturing(
        "layout(location = 1) in float instanced;",
        "vec4(10 * gl_DrawIDARB + gl_VertexID, gl_BaseVertexARB, gl_BaseInstanceARB, instanced)",
    );
    let elements = [10f32, 11.0, 12.0, 13.0];
    unsafe {
        glVertexAttribPointer(1, 1, FLOAT, 0, 0, address(&elements));
        glVertexAttribDivisor(1, 2);
        glEnableVertexAttribArray(1);
        buffer(ELEMENT_ARRAY_BUFFER, &[5u16, 3]);
        buffer(DRAW_INDIRECT_BUFFER, &[[1, 3, 1, -2, 2], [2, 1, 1, 0, 0], [1, 1, 0, 0, 1], [1, 1, 0, 0, 0]]);
        buffer(PARAMETER_BUFFER, &[0, 3]);
        assert_eq!(
            captured(4, || glMultiDrawElementsIndirectCountARB(POINTS, UNSIGNED_SHORT, null(), 4, 4, 0)),
            [[1.0, -2.0, 2.0, 12.0], [1.0, -2.0, 2.0, 12.0], [1.0, -2.0, 2.0, 13.0], [25.0, 0.0, 1.0, 11.0]]
        );
        assert_eq!(captured(1, || glDrawArraysIndirect(POINTS, offset(60))), [[0.0, 0.0, 0.0, 10.0]]);
        for (at, expected) in [(2, INVALID_VALUE), (68, INVALID_OPERATION)] {
            glDrawArraysIndirect(POINTS, offset(at));
            assert_eq!(error(), expected);
        }
    }
}

#[test]
fn every_vertex_of_a_long_draw_sees_its_numbers() {
    let _context = open_capturing("", "vec4(gl_DrawIDARB, gl_BaseVertexARB, gl_BaseInstanceARB, 1)");
    let indices = Vec::from_iter(0..500u16);
    let draw = || unsafe {
        glDrawElementsInstancedBaseVertexBaseInstance(POINTS, 500, UNSIGNED_SHORT, address(&indices), 1, 3, 7)
    };
    assert_eq!(captured(500, draw), [[0.0, 3.0, 7.0, 1.0]; 500]);
}

#[test]
fn a_draw_that_is_compiled_and_executed_is_a_real_draw_and_is_listed_once() {
    let _context = open_capturing("layout(location = 0) in float a;", "vec4(a, gl_VertexID, 0, 0)");
    let elements = [7f32, 8.0, 9.0];
    unsafe {
        glVertexAttribPointer(0, 1, FLOAT, 0, 0, address(&elements));
        glEnableVertexAttribArray(0);
        let executed = captured(1, || {
            glNewList(1, COMPILE_AND_EXECUTE);
            glDrawArrays(POINTS, 2, 1);
            glEndList();
        });
        assert_eq!(executed, [[9.0, 2.0, 0.0, 0.0]]);
        assert_eq!(captured(1, || glCallList(1))[0][0], 9.0);
    }
}
