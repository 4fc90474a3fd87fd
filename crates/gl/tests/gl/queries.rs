//! Query objects and conditional rendering.

use quadrille_gl::{Api, ContextOptions};

use crate::harness::*;

/// Counts for `target` while the frame is covered, with a scissor of `width` columns.
fn count(target: u32, width: i32) -> (u32, u64) {
    let (query, mut result) = (generate(glGenQueries), u64::MAX);
    unsafe {
        glScissor(0, 0, width, SIZE);
        glBeginQuery(target, query);
        glDrawArrays(TRIANGLES, 0, 3);
        glEndQuery(target);
        glScissor(0, 0, SIZE, SIZE);
        glGetQueryObjectui64v(query, QUERY_RESULT, &mut result);
    }
    (query, result)
}

fn open_covering() {
    open_with(ContextOptions { api: Api::Core, ..ContextOptions::default() }, None);
    program(COVER, "void main() { color = vec4(1.0); }");
    unsafe {
        glBindVertexArray(generate(glGenVertexArrays));
        glEnable(SCISSOR_TEST);
    }
}

#[test]
fn each_target_counts_its_own_thing() {
    open_covering();
    let targets =
        [SAMPLES_PASSED, ANY_SAMPLES_PASSED, PRIMITIVES_GENERATED, TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN];
    assert_eq!(targets.map(|target| count(target, 3).1), [12, 1, 1, 0]);
}

#[test]
fn a_failed_condition_drops_draws_and_clears() {
    for (width, expected) in [(0, [9; 4]), (1, [255; 4])] {
        open_covering();
        let (query, _) = count(SAMPLES_PASSED, width);
        clear([9; 4]);
        unsafe { glBeginConditionalRender(query, QUERY_NO_WAIT) };
        clear([0; 4]);
        assert_eq!(cover(), expected);
        unsafe { glEndConditionalRender() };
        assert_eq!(cover(), [255; 4]);
    }
}

#[test]
fn a_wait_on_the_server_has_no_time_limit() {
    open_covering();
    let mut nanoseconds = 0;
    unsafe { glGetInteger64v(MAX_SERVER_WAIT_TIMEOUT, &mut nanoseconds) };
    assert_eq!(nanoseconds, i64::MAX);
}

#[test]
fn an_inverted_condition_draws_when_no_sample_passed() {
    open_covering();
    let (query, _) = count(SAMPLES_PASSED, 0);
    unsafe { glBeginConditionalRender(query, QUERY_WAIT_INVERTED) };
    assert_eq!(cover(), [255; 4]);
}

#[test]
fn a_result_goes_to_the_query_buffer() {
    open_covering();
    let (query, _) = count(SAMPLES_PASSED, 2);
    let name = buffer(QUERY_BUFFER, &[9u32; 3]);
    unsafe {
        glGetQueryObjectuiv(query, QUERY_RESULT_NO_WAIT, offset(4).cast_mut().cast());
        glGetQueryBufferObjectuiv(query, name, QUERY_TARGET, 8);
    }
    assert_eq!(read_buffer::<u32>(QUERY_BUFFER, 3), [9, 8, SAMPLES_PASSED]);
    unsafe { glGetQueryBufferObjectui64v(query, name, QUERY_RESULT, 8) };
    assert_eq!(error(), INVALID_OPERATION);
}

#[test]
fn a_framebuffer_without_attachments_has_the_size_that_it_is_given() {
    open_covering();
    let name = generate(glCreateFramebuffers);
    unsafe {
        glNamedFramebufferParameteri(name, FRAMEBUFFER_DEFAULT_WIDTH, 3);
        assert_eq!(
            glCheckNamedFramebufferStatus(name, FRAMEBUFFER),
            FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT
        );
        glNamedFramebufferParameteri(name, FRAMEBUFFER_DEFAULT_HEIGHT, 2);
        glBindFramebuffer(FRAMEBUFFER, name);
    }
    assert_eq!(count(SAMPLES_PASSED, SIZE).1, 6);
}
