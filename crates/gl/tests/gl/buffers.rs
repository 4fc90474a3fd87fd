//! Buffers, transform feedback and queries.

use quadrille_gl::{Api, ContextOptions};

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
fn feedback_appends_skips_a_pause_and_drops_what_overflows() {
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

fn open_desktop() {
    open_with(ContextOptions { api: Api::Compatibility, ..ContextOptions::default() }, None);
}

const LASTING: u32 = MAP_READ_BIT | MAP_WRITE_BIT | MAP_PERSISTENT_BIT | MAP_COHERENT_BIT;

#[test]
fn a_persistent_mapping_stays_the_store_while_draws_read_it() {
    open_desktop();
    let vertex = "#version 300 es\nlayout(location = 0) in float x;
        void main() { gl_Position = vec4(x / 2.0 - 0.75, 0.75, 0, 1); }";
    program(vertex, "void main() { color = vec4(1.0); }");
    unsafe {
        glBindBuffer(ARRAY_BUFFER, generate(glCreateBuffers));
        glBufferStorage(ARRAY_BUFFER, 2, null(), LASTING | DYNAMIC_STORAGE_BIT);
        let mapped = glMapBufferRange(ARRAY_BUFFER, 0, 2, LASTING).cast::<[u8; 2]>();
        glEnableVertexAttribArray(0);
        glVertexAttribPointer(0, 1, UNSIGNED_BYTE, 0, 0, null());
        glDrawArrays(POINTS, 0, 1);
        glBufferSubData(ARRAY_BUFFER, 0, 2, address(&[1u8, 9]));
        assert_eq!(mapped.read(), [1, 9]);
        glDrawArrays(POINTS, 0, 1);
        glFinish();
        mapped.write([3, 3]);
        glDrawArrays(POINTS, 0, 1);
    }
    assert_eq!((error(), picture()[0].as_str()), (NO_ERROR, "##.#"));
}

#[test]
fn a_uniform_block_follows_writes_through_a_persistent_mapping() {
    open_desktop();
    program(COVER, "uniform Block { float red; }; void main() { color = vec4(red, 0, 0, 0); }");
    unsafe {
        glBindBufferBase(UNIFORM_BUFFER, 0, generate(glCreateBuffers));
        glBufferStorage(UNIFORM_BUFFER, 16, null(), LASTING);
        let mapped = glMapBufferRange(UNIFORM_BUFFER, 0, 16, LASTING).cast::<f32>();
        glDrawArrays(TRIANGLES, 0, 3);
        mapped.write(1.0);
    }
    assert_eq!(cover(), [255, 0, 0, 0]);
}

#[test]
fn an_immutable_store_allows_only_what_its_flags_say() {
    open_desktop();
    let name = generate(glCreateBuffers);
    unsafe {
        glNamedBufferStorage(name, 4, address(&[1u8, 2, 3, 4]), MAP_READ_BIT);
        assert_eq!(error(), NO_ERROR);
        glNamedBufferSubData(name, 0, 1, address(&[9u8]));
        assert_eq!(error(), INVALID_OPERATION);
        glNamedBufferData(name, 4, null(), STATIC_DRAW);
        assert_eq!(error(), INVALID_OPERATION);
        assert!(glMapNamedBuffer(name, WRITE_ONLY).is_null());
        assert_eq!(error(), INVALID_OPERATION);
        assert_eq!(glMapNamedBuffer(name, READ_ONLY).cast::<[u8; 4]>().read(), [1, 2, 3, 4]);
    }
}

#[test]
fn a_clear_converts_its_pixel_and_works_beside_a_mapping() {
    open_desktop();
    buffer(ARRAY_BUFFER, &[7u16; 7]);
    unsafe {
        let mapped = glMapBufferRange(ARRAY_BUFFER, 12, 2, MAP_WRITE_BIT).cast::<u16>();
        glClearBufferSubData(ARRAY_BUFFER, RG16, 4, 8, RED, FLOAT, address(&[1f32]));
        mapped.write(5);
        glUnmapBuffer(ARRAY_BUFFER);
    }
    assert_eq!(read_buffer::<u16>(ARRAY_BUFFER, 7), [7, 7, 0xffff, 0, 0xffff, 0, 5]);
}

#[test]
fn a_wrong_name_leaves_the_other_bindings_of_a_multiple_bind_to_be_made() {
    open_desktop();
    let names = [generate(glCreateBuffers), 999, generate(glCreateBuffers)];
    unsafe { glBindBuffersBase(SHADER_STORAGE_BUFFER, 1, 3, names.as_ptr()) };
    assert_eq!(error(), INVALID_OPERATION);
    let bound = [1, 2, 3].map(|index| {
        let mut name = -1;
        unsafe { glGetIntegeri_v(SHADER_STORAGE_BUFFER_BINDING, index, &mut name) };
        name as u32
    });
    assert_eq!((bound, integer(SHADER_STORAGE_BUFFER_BINDING)), ([names[0], 0, names[2]], 0));
}

#[test]
fn a_texel_of_three_words_takes_twelve_bytes_of_a_buffer() {
    open_desktop();
    buffer(ARRAY_BUFFER, &[0u32; 6]);
    unsafe { glClearBufferData(ARRAY_BUFFER, RGB32UI, RGB_INTEGER, UNSIGNED_BYTE, address(&[1u8, 2, 3])) };
    assert_eq!(read_buffer::<u32>(ARRAY_BUFFER, 6), [1, 2, 3, 1, 2, 3]);
}
