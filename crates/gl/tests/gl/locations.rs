//! How attributes get their locations, and what a program reports of them.

use std::ffi::CStr;

use crate::harness::*;

fn location(program: u32, name: &CStr) -> i32 {
    unsafe { glGetAttribLocation(program, name.as_ptr()) }
}

fn bind(program: u32, index: u32, name: &CStr) {
    unsafe { glBindAttribLocation(program, index, name.as_ptr()) }
}

fn es3(declarations: &str, position: &str) -> u32 {
    let vertex = format!("#version 300 es\n{declarations} void main() {{ gl_Position = {position}; }}");
    unlinked(&vertex, "void main() { color = vec4(1.0); }")
}

fn attach_es2(program: u32) {
    attach(
        program,
        VERTEX_SHADER,
        "attribute vec4 a, b; uniform bool u; void main() { gl_Position = u ? a : b; }",
    );
    attach(program, FRAGMENT_SHADER, "void main() { gl_FragColor = vec4(1.0); }");
}

#[test]
fn layout_wins_over_a_binding_which_wins_over_the_linker() {
    open();
    let program =
        es3("in vec4 free; layout(location = 0) in vec4 laid; in vec4 bound;", "free + laid + bound");
    bind(program, 5, c"laid");
    bind(program, 1, c"bound");
    assert!(link(program));
    assert_eq!([location(program, c"laid"), location(program, c"bound")], [0, 1]);
    assert!((2..32).contains(&location(program, c"free")));
}

#[test]
fn a_binding_may_come_first_replaces_another_and_waits_for_the_link() {
    open();
    let program = unsafe { glCreateProgram() };
    bind(program, 3, c"a");
    bind(program, 4, c"a");
    bind(program, 4, c"never_declared");
    attach_es2(program);
    assert!(link(program));
    bind(program, 9, c"a");
    assert_eq!(location(program, c"a"), 4);
    assert!(link(program));
    assert_eq!([location(program, c"a"), location(program, c"never_declared")], [9, -1]);
    assert_eq!(error(), NO_ERROR);
}

#[test]
fn a_matrix_takes_a_location_for_each_column() {
    open();
    capturing(
        "layout(location = 2) in mat3x2 m; out vec4 result; void main() { result = vec4(m[0].x, m[1].y, m[2]); }",
    );
    for index in 2..5 {
        unsafe { glVertexAttrib2f(index, index as f32, -(index as f32)) };
    }
    assert_eq!(capture::<f32>(1, 1), [[2.0, -3.0, 4.0, -4.0]]);
    assert!(!link(es3("layout(location = 2) in mat4 m; layout(location = 5) in vec4 v;", "m * v")));
}

#[test]
fn only_used_attributes_count_against_the_limit() {
    open();
    let declarations = "in mat4 a, b, c, d, e, f, g, h; in vec4 spare;";
    let program = es3(declarations, "(a * b * c * d * e * f * g * h)[0]");
    assert!(link(program));
    assert_eq!(location(program, c"spare"), -1);
    assert!(!link(es3(declarations, "a * b * c * d * e * f * g * h * spare")));
    let program = es3("in mat4 a;", "a[0]");
    bind(program, 29, c"a");
    assert!(!link(program));
}

#[test]
fn aliasing_links_in_es_1_but_not_in_es_3() {
    open();
    let old = unsafe { glCreateProgram() };
    attach_es2(old);
    for (program, links) in [(old, true), (es3("in vec4 a, b;", "a + b"), false)] {
        bind(program, 2, c"a");
        bind(program, 2, c"b");
        assert_eq!(link(program), links);
    }
    assert_eq!([location(old, c"a"), location(old, c"b")], [2, 2]);
}

#[test]
fn a_wrong_binding_raises_its_own_error() {
    open();
    let (program, shader) = unsafe { (glCreateProgram(), glCreateShader(VERTEX_SHADER)) };
    let calls = [
        (program, 0, c"gl_Vertex", INVALID_OPERATION),
        (program, 32, c"a", INVALID_VALUE),
        (shader, 0, c"a", INVALID_OPERATION),
        (999, 0, c"a", INVALID_VALUE),
    ];
    for (object, index, name, expected) in calls {
        bind(object, index, name);
        assert_eq!(error(), expected);
    }
    assert_eq!((location(program, c"a"), error()), (-1, INVALID_OPERATION));
}

#[test]
fn active_attributes_are_listed_with_their_types() {
    open();
    let program = es3("in mat2x4 matrix; in vec4 unused; in uvec2 pair;", "matrix * vec2(pair)");
    assert!(link(program));
    assert_eq!(program_integer(program, ACTIVE_ATTRIBUTES), 2);
    assert_eq!(program_integer(program, ACTIVE_ATTRIBUTE_MAX_LENGTH), 7);
    let active = |index| {
        let (mut name, mut length, mut size, mut kind) = ([0u8; 16], 0, 0, 0);
        unsafe {
            glGetActiveAttrib(program, index, 16, &mut length, &mut size, &mut kind, name.as_mut_ptr().cast())
        };
        (String::from_utf8_lossy(&name[..length as usize]).into_owned(), size, kind)
    };
    let mut listed = [active(0), active(1)];
    listed.sort();
    assert_eq!(listed, [("matrix".into(), 1, FLOAT_MAT2x4), ("pair".into(), 1, UNSIGNED_INT_VEC2)]);
    active(2);
    assert_eq!(error(), INVALID_VALUE);
}

#[test]
fn too_many_separate_varyings_are_refused_before_their_names_are_read() {
    open();
    let count = integer(MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS) + 1;
    let unreadable = std::ptr::without_provenance(8);
    unsafe { glTransformFeedbackVaryings(glCreateProgram(), count, unreadable, SEPARATE_ATTRIBS) };
    assert_eq!(error(), INVALID_VALUE);
}

#[test]
fn each_element_of_an_attribute_array_has_its_location() {
    open_with(quadrille_gl::ContextOptions { api: quadrille_gl::Api::Core, ..Default::default() }, None);
    let program = unsafe { glCreateProgram() };
    attach(
        program,
        VERTEX_SHADER,
        "#version 330\nlayout(location = 3) in mat2 m[2]; void main() { gl_Position = vec4(m[1]); }",
    );
    assert!(link(program));
    assert_eq!([c"m", c"m[0]", c"m[1]", c"m[2]"].map(|name| location(program, name)), [3, 3, 5, -1]);
}
