use super::*;

/// Each entry's name, with the properties that are asked for.
fn list<const N: usize>(program: u32, interface: u32, properties: [u32; N]) -> Vec<(String, [i32; N])> {
    let mut count = 0;
    unsafe { glGetProgramInterfaceiv(program, interface, ACTIVE_RESOURCES, &mut count) };
    let entry = |index| unsafe {
        let (mut name, mut values) = ([0; 100], [i32::MIN; N]);
        if ![ATOMIC_COUNTER_BUFFER, TRANSFORM_FEEDBACK_BUFFER].contains(&interface) {
            glGetProgramResourceName(program, interface, index, 100, null_mut(), name.as_mut_ptr());
        }
        let room = N as i32;
        glGetProgramResourceiv(
            program,
            interface,
            index,
            room,
            properties.as_ptr(),
            room,
            null_mut(),
            values.as_mut_ptr(),
        );
        assert_eq!(error(), NO_ERROR);
        (CStr::from_ptr(name.as_ptr()).to_string_lossy().into_owned(), values)
    };
    (0..count as u32).map(entry).collect()
}

fn named<const N: usize>(entries: &[(&str, [i32; N])]) -> Vec<(String, [i32; N])> {
    entries.iter().map(|&(name, values)| (name.to_owned(), values)).collect()
}

#[test]
fn a_storage_block_lists_the_first_element_of_its_arrays_of_structs() {
    let _context = open_core();
    let program = separable(
        COMPUTE_SHADER,
        "#version 450\nlayout(local_size_x = 1) in; struct P { vec3 at; float ages[2]; };
        layout(std430, binding = 3) buffer B { uint count; P all[]; } b; void main() { b.count = 1u; }",
    );
    assert_eq!(
        list(
            program,
            BUFFER_VARIABLE,
            [OFFSET, ARRAY_SIZE, ARRAY_STRIDE, TOP_LEVEL_ARRAY_SIZE, TOP_LEVEL_ARRAY_STRIDE]
        ),
        named(&[
            ("B.count", [0, 1, 0, 1, 0]),
            ("B.all[0].at", [16, 1, 0, 0, 32]),
            ("B.all[0].ages[0]", [28, 2, 4, 0, 32])
        ])
    );
    let properties = [BUFFER_BINDING, BUFFER_DATA_SIZE, NUM_ACTIVE_VARIABLES, REFERENCED_BY_COMPUTE_SHADER];
    assert_eq!(list(program, SHADER_STORAGE_BLOCK, properties), named(&[("B", [3, 48, 3, 1])]));
    unsafe { glShaderStorageBlockBinding(program, 0, 5) };
    assert_eq!(list(program, SHADER_STORAGE_BLOCK, [BUFFER_BINDING]), named(&[("B", [5])]));
}

#[test]
fn a_stage_refers_only_to_the_blocks_of_an_array_that_it_may_choose() {
    let _context = open_core();
    for (index, expected) in [("1", [0, 1]), ("i", [1, 1])] {
        let source = format!(
            "#version 450\nuniform B {{ vec4 v; }} b[2]; uniform int i; void main() {{ gl_Position = b[{index}].v; }}"
        );
        let blocks = list(separable(VERTEX_SHADER, &source), UNIFORM_BLOCK, [REFERENCED_BY_VERTEX_SHADER]);
        assert_eq!(blocks, named(&[("B[0]", [expected[0]]), ("B[1]", [expected[1]])]));
    }
}

#[test]
fn atomic_counters_have_a_buffer_and_no_location() {
    let _context = open_core();
    let program = separable(
        FRAGMENT_SHADER,
        "#version 450\nlayout(binding = 4, offset = 8) uniform atomic_uint a[3]; layout(binding = 1) uniform atomic_uint b;
        void main() { atomicCounterIncrement(a[2]); atomicCounterIncrement(b); }",
    );
    assert_eq!(
        list(program, UNIFORM, [ATOMIC_COUNTER_BUFFER_INDEX, OFFSET, ARRAY_STRIDE, LOCATION]),
        named(&[("a[0]", [1, 8, 4, -1]), ("b", [0, 0, 0, -1])])
    );
    assert_eq!(
        list(program, ATOMIC_COUNTER_BUFFER, [BUFFER_BINDING, BUFFER_DATA_SIZE, ACTIVE_VARIABLES]),
        named(&[("", [1, 4, 1]), ("", [4, 20, 0])])
    );
}

#[test]
fn a_separable_stage_lists_all_that_it_declares_and_the_built_ins_that_it_uses() {
    let _context = open_core();
    let program = separable(
        TESS_CONTROL_SHADER,
        "#version 450\nlayout(vertices = 3) out; layout(location = 4) in Unused { dvec4 a; float b; } unused[];
        patch out float level; void main() { gl_out[gl_InvocationID].gl_Position = vec4(0); }",
    );
    assert_eq!(
        list(program, PROGRAM_INPUT, [LOCATION]),
        named(&[("Unused.a", [4]), ("Unused.b", [6]), ("gl_InvocationID", [-1])])
    );
    assert_eq!(
        list(program, PROGRAM_OUTPUT, [IS_PER_PATCH]),
        named(&[("level", [1]), ("gl_PerVertex.gl_Position", [0])])
    );
}

#[test]
fn gaps_are_listed_among_the_captured_varyings_and_move_those_after_them() {
    let _context = open_core();
    let program = unsafe { glCreateProgram() };
    attach(program, VERTEX_SHADER, "#version 450\nout vec3 a; out dvec2 b; void main() {}");
    let names = [c"gl_SkipComponents2", c"a", c"gl_NextBuffer", c"gl_NextBuffer", c"b"].map(CStr::as_ptr);
    unsafe { glTransformFeedbackVaryings(program, 5, names.as_ptr(), INTERLEAVED_ATTRIBS) };
    assert!(link(program));
    let next = ("gl_NextBuffer", [0, -1, -1]);
    assert_eq!(
        list(program, TRANSFORM_FEEDBACK_VARYING, [ARRAY_SIZE, OFFSET, TRANSFORM_FEEDBACK_BUFFER_INDEX]),
        named(&[("gl_SkipComponents2", [2, 0, -1]), ("a", [1, 8, 0]), next, next, ("b", [1, 0, 1])])
    );
    assert_eq!(
        list(program, TRANSFORM_FEEDBACK_BUFFER, [BUFFER_BINDING, TRANSFORM_FEEDBACK_BUFFER_STRIDE]),
        named(&[("", [0, 20]), ("", [2, 16])])
    );
}

#[test]
fn the_inner_arrays_of_an_array_are_found_with_and_without_their_index() {
    let _context = open_core();
    let program = separable(
        VERTEX_SHADER,
        "#version 450\nlayout(location = 10) uniform float a[2][3]; void main() { gl_Position = vec4(a[1][2]); }",
    );
    let names = [c"a[0]", c"a[1]", c"a[1][0]", c"a[1][2]", c"a[1][3]", c"a[2]"];
    assert_eq!(names.map(|name| location(program, name)), [10, 13, 13, 15, -1, -1]);
}
