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
