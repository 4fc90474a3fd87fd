//! Buffers, transform feedback and queries.

use crate::harness::*;

#[test]
fn updates_copies_and_mappings_reach_the_same_bytes() {
    open();
    buffer(ARRAY_BUFFER, &[0u8; 6]);
    unsafe {
        glBufferSubData(ARRAY_BUFFER, 0, 2, address(&[1u8, 2]));
        glCopyBufferSubData(ARRAY_BUFFER, ARRAY_BUFFER, 0, 2, 2);
        glMapBufferRange(ARRAY_BUFFER, 5, 1, MAP_WRITE_BIT).cast::<u8>().write(9);
        glBufferSubData(ARRAY_BUFFER, 0, 1, address(&[7u8]));
        assert_eq!(error(), INVALID_OPERATION);
        assert_eq!(glUnmapBuffer(ARRAY_BUFFER), 1);
    }
    assert_eq!(read_buffer::<u8>(ARRAY_BUFFER, 6), [1, 2, 1, 2, 0, 9]);
}

#[test]
fn a_draw_reads_a_buffer_as_it_was_when_the_draw_was_called() {
    open();
    let vertex = "#version 300 es\nlayout(location = 0) in float x;
        void main() { gl_PointSize = 1.0; gl_Position = vec4(x / 2.0 - 0.75, 0.75, 0, 1); }";
    program(vertex, "void main() { color = vec4(1.0); }");
    buffer(ARRAY_BUFFER, &[0u8]);
    unsafe {
        glEnableVertexAttribArray(0);
        glVertexAttribPointer(0, 1, UNSIGNED_BYTE, 0, 0, null());
        glDrawArrays(POINTS, 0, 1);
        glBufferSubData(ARRAY_BUFFER, 0, 1, address(&[1u8]));
        glDrawArrays(POINTS, 0, 1);
        glMapBufferRange(ARRAY_BUFFER, 0, 1, MAP_WRITE_BIT).cast::<u8>().write(2);
        glUnmapBuffer(ARRAY_BUFFER);
        glDrawArrays(POINTS, 0, 1);
        glBufferData(ARRAY_BUFFER, 1, address(&[3u8]), STREAM_DRAW);
        glDrawArrays(POINTS, 0, 1);
    }
    assert_eq!(picture()[0], "####");
}

fn query_result(query: u32) -> u32 {
    let mut result = u32::MAX;
    unsafe { glGetQueryObjectuiv(query, QUERY_RESULT, &mut result) };
    result
}

#[test]
fn feedback_appends_skips_a_pause_and_refuses_to_overflow() {
    open();
    capturing("flat out int result; void main() { result = gl_VertexID; }");
    let query = generate(glGenQueries);
    unsafe {
        glBindBufferBase(TRANSFORM_FEEDBACK_BUFFER, 0, buffer(COPY_READ_BUFFER, &[-1; 5]));
        glBeginQuery(TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, query);
        glBeginTransformFeedback(LINES);
        glDrawArrays(LINES, 10, 3);
        glPauseTransformFeedback();
        glDrawArrays(LINES, 20, 2);
        glResumeTransformFeedback();
        glDrawArrays(LINES, 30, 2);
        glDrawArrays(LINES, 40, 2);
        assert_eq!(error(), NO_ERROR, "what does not fit is dropped");
        glEndTransformFeedback();
        glEndQuery(TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    }
    assert_eq!(read_buffer::<i32>(COPY_READ_BUFFER, 5), [10, 11, 30, 31, -1]);
    assert_eq!(query_result(query), 2);
}

#[test]
fn an_occlusion_query_tells_whether_a_sample_passed() {
    open();
    program(COVER, "void main() { color = vec4(1.0); }");
    let query = generate(glGenQueries);
    for (compare, passed) in [(ALWAYS, 1), (NEVER, 0)] {
        unsafe {
            glEnable(DEPTH_TEST);
            glDepthFunc(compare);
            glBeginQuery(ANY_SAMPLES_PASSED, query);
            glDrawArrays(TRIANGLES, 0, 3);
            glEndQuery(ANY_SAMPLES_PASSED);
        }
        assert_eq!(query_result(query), passed);
    }
}
