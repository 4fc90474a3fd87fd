//! Attributes: constants, formats, layouts, instancing and indices.

use crate::harness::*;

const PASS: &str = "layout(location = 0) in vec4 value; out vec4 result; void main() { result = value; }";

/// What the program in use reads from `data` at location 0.
fn fetch<T>(data: &[T], size: i32, kind: u32, normalized: bool) -> [f32; 4] {
    unsafe {
        glEnableVertexAttribArray(0);
        glVertexAttribPointer(0, size, kind, normalized.into(), 0, address(data));
    }
    capture(1, 1)[0]
}

#[test]
fn missing_components_fill_from_0_0_0_1() {
    open();
    capturing(PASS);
    assert_eq!(capture::<f32>(1, 1), [[0.0, 0.0, 0.0, 1.0]]);
    unsafe { glVertexAttrib2f(0, 3.0, 4.0) };
    assert_eq!(capture::<f32>(1, 1), [[3.0, 4.0, 0.0, 1.0]]);
    let data = [5.0f32, 6.0, 7.0, 8.0];
    let expected = [[5.0, 0.0, 0.0, 1.0], [5.0, 6.0, 0.0, 1.0], [5.0, 6.0, 7.0, 1.0], data];
    assert_eq!([1, 2, 3, 4].map(|size| fetch(&data, size, FLOAT, false)), expected);
}

#[test]
fn constants_outlast_programs_and_vertex_arrays() {
    open();
    unsafe { glVertexAttrib4f(0, 1.0, 2.0, 3.0, 4.0) };
    capturing(PASS);
    fetch(&[9.0f32], 1, FLOAT, false);
    capturing(PASS);
    unsafe { glBindVertexArray(generate(glGenVertexArrays)) };
    assert_eq!(capture::<f32>(1, 1), [[1.0, 2.0, 3.0, 4.0]]);
}

#[test]
fn every_attribute_is_read() {
    open();
    assert_eq!(integer(MAX_VERTEX_ATTRIBS), 32);
    let declarations: String = (0..32).map(|n| format!("layout(location = {n}) in float a{n};")).collect();
    let sum: String = (0..32).map(|n| format!("+ a{n}")).collect();
    capturing(&format!("{declarations} out vec4 result; void main() {{ result = vec4({sum}); }}"));
    let values: Vec<f32> = (0..32).map(|n| (n * n + 1) as f32).collect();
    for index in 0..32 {
        unsafe {
            if index % 2 == 0 {
                glVertexAttrib1f(index, values[index as usize]);
            } else {
                glEnableVertexAttribArray(index);
                glVertexAttribPointer(index, 1, FLOAT, 0, 0, address(&values[index as usize..]));
            }
        }
    }
    assert_eq!(capture::<f32>(1, 1), [[values.iter().sum::<f32>(); 4]]);
}

#[test]
fn integers_are_normalised_by_the_es_3_rule_or_converted() {
    open();
    capturing(PASS);
    assert_eq!(fetch(&[-128i8, -127, 0, 127], 4, BYTE, true), [-1.0, -1.0, 0.0, 1.0]);
    assert_eq!(fetch(&[i16::MIN, -i16::MAX, 0, i16::MAX], 4, SHORT, true), [-1.0, -1.0, 0.0, 1.0]);
    assert_eq!(fetch(&[i32::MIN, -i32::MAX, 0, i32::MAX], 4, INT, true), [-1.0, -1.0, 0.0, 1.0]);
    assert_eq!(fetch(&[255u8, 0], 2, UNSIGNED_BYTE, true), [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(fetch(&[u16::MAX, 0], 2, UNSIGNED_SHORT, true), [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(fetch(&[u32::MAX, 0], 2, UNSIGNED_INT, true), [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(fetch(&[-128i8, 5], 2, BYTE, false), [-128.0, 5.0, 0.0, 1.0]);
    assert_eq!(fetch(&[1u32 << 31], 1, UNSIGNED_INT, false), [2147483648.0, 0.0, 0.0, 1.0]);
}

#[test]
fn packed_types_have_three_tens_and_a_two() {
    open();
    capturing(PASS);
    let word = [0x200u32 | 0x1ff << 10 | 2 << 30];
    assert_eq!(fetch(&word, 4, INT_2_10_10_10_REV, false), [-512.0, 511.0, 0.0, -2.0]);
    assert_eq!(fetch(&word, 4, INT_2_10_10_10_REV, true), [-1.0, 1.0, 0.0, -1.0]);
    assert_eq!(fetch(&word, 4, UNSIGNED_INT_2_10_10_10_REV, false), [512.0, 511.0, 0.0, 2.0]);
    assert_eq!(fetch(&[0x3ffu32 | 3 << 30], 4, UNSIGNED_INT_2_10_10_10_REV, true), [1.0, 0.0, 0.0, 1.0]);
}

#[test]
fn float_half_and_fixed_ignore_the_normalised_flag() {
    open();
    capturing(PASS);
    for normalized in [false, true] {
        assert_eq!(fetch(&[-2.5f32], 1, FLOAT, normalized)[0], -2.5);
        assert_eq!(fetch(&[0xc100u16], 1, HALF_FLOAT, normalized)[0], -2.5);
        assert_eq!(fetch(&[0xc100u16], 1, HALF_FLOAT_OES, normalized)[0], -2.5);
        assert_eq!(fetch(&[-0x28000i32], 1, FIXED, normalized)[0], -2.5);
    }
}

#[test]
fn pure_integers_keep_their_value() {
    open();
    capturing("layout(location = 0) in ivec4 value; flat out ivec4 result; void main() { result = value; }");
    unsafe { glVertexAttribI4i(0, i32::MIN, 16_777_217, 3, 4) };
    assert_eq!(capture::<i32>(1, 1), [[i32::MIN, 16_777_217, 3, 4]]);
    let data = [-3i16, 300];
    unsafe {
        glEnableVertexAttribArray(0);
        glVertexAttribIPointer(0, 2, SHORT, 0, address(&data));
    }
    assert_eq!(capture::<i32>(1, 1), [[-3, 300, 0, 1]]);
}

const PAIR: &str = "layout(location = 0) in float a; layout(location = 1) in float b; out vec4 result;
    void main() { result = vec4(a, b, gl_VertexID, gl_InstanceID); }";

fn pair_at(index: u32, stride: i32, at: *const std::ffi::c_void) {
    unsafe {
        glEnableVertexAttribArray(index);
        glVertexAttribPointer(index, 1, UNSIGNED_SHORT, 0, stride, at);
    }
}

#[test]
fn every_layout_gives_the_same_vertices() {
    open();
    capturing(PAIR);
    let check = || assert_eq!(capture::<f32>(2, 1), [[1.0, 3.0, 0.0, 0.0], [2.0, 4.0, 1.0, 0.0]]);
    let unaligned = [9u8, 1, 0, 3, 0, 9, 2, 0, 4, 0];
    pair_at(0, 5, address(&unaligned[1..]));
    pair_at(1, 5, address(&unaligned[3..]));
    check();
    buffer(ARRAY_BUFFER, &unaligned);
    pair_at(0, 5, offset(1));
    check();
    pair_at(1, 5, offset(3));
    check();
    buffer(ARRAY_BUFFER, &[1u16, 2, 3, 4]);
    pair_at(0, 0, offset(0));
    pair_at(1, 0, offset(4));
    check();
    buffer(ARRAY_BUFFER, &[3u16, 4]);
    pair_at(1, 0, offset(0));
    check();
}

#[test]
fn a_vertex_array_object_keeps_its_arrays() {
    open();
    capturing(PAIR);
    let arrays = [7u16, 8].map(|value| {
        let name = generate(glGenVertexArrays);
        unsafe { glBindVertexArray(name) };
        buffer(ARRAY_BUFFER, &[value]);
        pair_at(0, 0, null());
        name
    });
    for (name, expected) in [(arrays[0], 7.0), (arrays[1], 8.0), (0, 0.0)] {
        unsafe { glBindVertexArray(name) };
        assert_eq!(capture::<f32>(1, 1)[0][0], expected);
    }
}

#[test]
fn a_divisor_advances_once_for_so_many_instances() {
    open();
    capturing(PAIR);
    let (a, b) = ([10u16, 11, 12], [20u16, 21]);
    pair_at(0, 0, address(&a));
    pair_at(1, 0, address(&b));
    unsafe {
        glVertexAttribDivisor(0, 1);
        glVertexAttribDivisor(1, 2);
    }
    assert_eq!(
        capture::<f32>(1, 3),
        [[10.0, 20.0, 0.0, 0.0], [11.0, 20.0, 0.0, 1.0], [12.0, 21.0, 0.0, 2.0]]
    );
}

/// Vertex `n` is the centre of pixel `n`, counted row by row.
fn use_pixel_centres() {
    let vertex = "#version 300 es\nlayout(location = 0) in float n;
        void main() { gl_PointSize = 1.0; gl_Position = vec4(vec2(mod(n, 4.0), floor(n / 4.0)) / 2.0 - 0.75, 0, 1); }";
    program(vertex, "void main() { color = vec4(1.0); }");
    buffer(ARRAY_BUFFER, &std::array::from_fn::<u16, 16, _>(|n| n as u16));
    pair_at(0, 0, null());
}

#[test]
fn indices_of_each_size_come_from_buffers_and_from_client_memory() {
    fn check<T: From<u8>>(kind: u32) {
        let indices = [12, 6, 3].map(T::from);
        for in_buffer in [false, true] {
            open();
            use_pixel_centres();
            let at = if in_buffer { offset(size_of::<T>()) } else { address(&indices[1..]) };
            if in_buffer {
                buffer(ELEMENT_ARRAY_BUFFER, &indices);
            }
            unsafe { glDrawElements(POINTS, 2, kind, at) };
            assert_eq!(picture(), ["....", "....", "..#.", "...#"]);
        }
    }
    check::<u8>(UNSIGNED_BYTE);
    check::<u16>(UNSIGNED_SHORT);
    check::<u32>(UNSIGNED_INT);
}

#[test]
fn the_greatest_index_restarts_a_strip() {
    open();
    use_pixel_centres();
    unsafe {
        glEnable(PRIMITIVE_RESTART_FIXED_INDEX);
        glDrawElements(LINE_STRIP, 5, UNSIGNED_BYTE, address(&[0u8, 3, 255, 12, 15]));
    }
    assert_eq!(picture(), ["###.", "....", "....", "###."]);
}

#[test]
fn client_arrays_are_copied_before_the_draw_returns() {
    open();
    use_pixel_centres();
    let mut data = [5u16];
    unsafe { glBindBuffer(ARRAY_BUFFER, 0) };
    pair_at(0, 0, address(&data));
    unsafe { glDrawArrays(POINTS, 0, 1) };
    *std::hint::black_box(&mut data) = [15];
    assert_eq!(picture(), ["....", "....", ".#..", "...."]);
}

#[test]
fn a_wrong_array_is_refused_and_changes_nothing() {
    open();
    let calls = [
        (32, 4, FLOAT, 0, INVALID_VALUE),
        (0, 5, FLOAT, 0, INVALID_VALUE),
        (0, 2, FLOAT, -1, INVALID_VALUE),
        (0, 2, DOUBLE, 0, INVALID_ENUM),
        (0, 3, INT_2_10_10_10_REV, 0, INVALID_OPERATION),
    ];
    for (index, size, kind, stride, expected) in calls {
        let mut stored = 0;
        unsafe { glVertexAttribPointer(index, size, kind, 0, stride, null()) };
        assert_eq!(error(), expected);
        unsafe { glGetVertexAttribiv(0, VERTEX_ATTRIB_ARRAY_SIZE, &mut stored) };
        assert_eq!(stored, 4);
    }
    unsafe { glVertexAttribIPointer(0, 1, FLOAT, 0, null()) };
    assert_eq!(error(), INVALID_ENUM);
    unsafe { glBindVertexArray(generate(glGenVertexArrays)) };
    pair_at(0, 0, address(&[0u16]));
    assert_eq!(error(), INVALID_OPERATION);
}
