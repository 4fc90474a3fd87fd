//! Uniforms, and the lifetime of programs.

use std::ffi::CStr;

use crate::harness::*;

fn at(program: u32, name: &CStr) -> i32 {
    unsafe { glGetUniformLocation(program, name.as_ptr()) }
}

#[test]
fn uniforms_of_each_kind_are_set_inside_arrays_of_structs() {
    open();
    let program = capturing(
        "struct S { bool b; uvec2 u[2]; mat2x3 m; int i; }; uniform S s[2]; out vec4 result;
        void main() { result = vec4(s[1].b, s[1].u[1].y, s[1].m[1][0], s[0].i); }",
    );
    unsafe {
        glUniform1f(at(program, c"s[1].b"), -0.5);
        glUniform2uiv(at(program, c"s[1].u[1]"), 2, [6, 7, 8, 9].as_ptr());
        glUniformMatrix2x3fv(at(program, c"s[1].m"), 1, 1, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0].as_ptr());
        glUniform1i(at(program, c"s[0].i"), -4);
    }
    assert_eq!(capture::<f32>(1, 1), [[1.0, 7.0, 2.0, -4.0]]);
    assert_eq!([c"s[1].u[2]", c"s[1].u[01]", c"s[1]", c"s[0].i[0]"].map(|name| at(program, name)), [-1; 4]);
}

#[test]
fn both_stages_see_one_value_as_it_was_at_each_draw() {
    open();
    let vertex = "#version 300 es\nuniform float x;
        void main() { gl_PointSize = 1.0; gl_Position = vec4(x * 5.0 - 1.75, -0.75, 0, 1); }";
    let program = program(vertex, "uniform float x; void main() { color = vec4(x); }");
    for x in [0.2, 0.4] {
        unsafe {
            glUniform1f(at(program, c"x"), x);
            glDrawArrays(POINTS, 0, 1);
        }
    }
    assert_eq!([pixel(0, 0), pixel(2, 0)], [[51; 4], [102; 4]]);
}

#[test]
fn a_sampler_array_reads_the_units_that_it_is_given() {
    open();
    let fragment = "uniform sampler2D t[2]; void main() { color = vec4(texture(t[0], vec2(0)).rg, texture(t[1], vec2(0)).ba); }";
    let program = program(COVER, fragment);
    for (unit, value) in [(3, 10), (31, 20)] {
        unsafe { glActiveTexture(TEXTURE0 + unit) };
        texture(TEXTURE_2D);
        fill(TEXTURE_2D, 0, 1, [value; 4]);
    }
    unsafe { glUniform1iv(at(program, c"t"), 2, [31, 3].as_ptr()) };
    assert_eq!(cover(), [20, 20, 10, 10]);
    unsafe { glUniform1iv(at(program, c"t"), 2, [3, integer(MAX_COMBINED_TEXTURE_IMAGE_UNITS)].as_ptr()) };
    assert_eq!(error(), INVALID_VALUE);
    assert_eq!(cover(), [20, 20, 10, 10]);
}

#[test]
fn a_value_of_the_wrong_type_changes_nothing() {
    open();
    let location = at(program(COVER, "uniform vec4 c; void main() { color = c; }"), c"c");
    unsafe {
        glUniform4f(location, 1.0, 0.0, 1.0, 0.0);
        glUniform4i(location, 0, 0, 0, 0);
        assert_eq!(error(), INVALID_OPERATION);
        glUniform4fv(location, 2, [0.0; 8].as_ptr());
        assert_eq!(error(), INVALID_OPERATION);
        glUniform4fv(-1, 1, null());
    }
    assert_eq!(cover(), [255, 0, 255, 0]);
}

#[test]
fn a_block_reads_the_range_at_its_binding() {
    open();
    let program = program(COVER, "layout(std140) uniform B { vec4 c; }; void main() { color = c; }");
    let name = buffer(UNIFORM_BUFFER, &[[1.0f32, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]]);
    unsafe {
        glBindBufferBase(UNIFORM_BUFFER, 0, name);
        glBindBufferRange(UNIFORM_BUFFER, 5, name, 16, 16);
    }
    assert_eq!(cover(), [255, 0, 0, 0]);
    unsafe { glUniformBlockBinding(program, 0, 5) };
    assert_eq!(cover(), [0, 255, 0, 0]);
}

#[test]
fn a_program_in_use_survives_deletion_and_a_failed_link() {
    open();
    let program = program(COVER, "void main() { color = vec4(1.0); }");
    unsafe { glTransformFeedbackVaryings(program, 1, &c"missing".as_ptr(), INTERLEAVED_ATTRIBS) };
    assert!(!link(program));
    unsafe { glDeleteProgram(program) };
    assert_eq!((cover(), program_integer(program, DELETE_STATUS)), ([255; 4], 1));
    unsafe { glUseProgram(0) };
    assert_eq!(unsafe { glIsProgram(program) }, 0);
}
