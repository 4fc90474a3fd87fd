//! Misuse and resets.

use std::time::Duration;

use quadrille_gl::{ContextOptions, SurfaceFormat, release_current};
use quadrille_runtime::{Device, DeviceOptions};

use crate::harness::*;

const ENDLESS: &str =
    "uniform float one; void main() { color = vec4(0.0); while (color.r >= one) color.g += 1.0; }";
const WHITE: &str = "void main() { color = vec4(1.0); }";

fn loop_for_ever() {
    program(COVER, ENDLESS);
    unsafe {
        glDrawArrays(TRIANGLES, 0, 3);
        glFinish();
    }
}

#[test]
fn without_a_context_a_call_does_nothing() {
    open();
    release_current();
    assert_eq!((generate(glGenBuffers), integer(MAX_SAMPLES), error()), (0, -1, NO_ERROR));
    assert!(unsafe { glGetString(VERSION) }.is_null());
}

#[test]
fn an_endless_loop_loses_the_share_group_that_asked_for_it() {
    let options = ContextOptions { lose_on_reset: true, ..ContextOptions::default() };
    let bystander = open_with(options, None);
    open_with(options, Some(&bystander));
    loop_for_ever();
    assert_eq!(error(), CONTEXT_LOST);
    assert_eq!(
        unsafe { [glGetGraphicsResetStatus(), glGetGraphicsResetStatus()] },
        [GUILTY_CONTEXT_RESET, NO_ERROR]
    );
    assert_eq!((integer(MAX_SAMPLES), error()), (-1, CONTEXT_LOST));
    bystander.make_current(None, None).unwrap();
    assert_eq!(unsafe { glGetGraphicsResetStatus() }, INNOCENT_CONTEXT_RESET);
    open();
    program(COVER, WHITE);
    assert_eq!(cover(), [255; 4]);
}

#[test]
fn any_other_context_gets_an_error_and_goes_on() {
    open();
    loop_for_ever();
    assert_eq!((error(), unsafe { glGetGraphicsResetStatus() }), (OUT_OF_MEMORY, NO_ERROR));
    program(COVER, WHITE);
    assert_eq!(cover(), [255; 4]);
}

fn open_device(options: DeviceOptions) {
    open_on_device(&Device::new(options).unwrap(), SurfaceFormat::default(), ContextOptions::default(), None);
}

#[test]
fn a_timeout_ends_a_flush_that_would_take_years_and_the_next_has_its_own_time() {
    open_device(DeviceOptions { timeout: Some(Duration::from_secs(1)), ..DeviceOptions::default() });
    program(COVER, WHITE);
    unsafe {
        glDrawArraysInstanced(POINTS, 0, i32::MAX, i32::MAX);
        glFlush();
    }
    assert_eq!(error(), OUT_OF_MEMORY);
    assert_eq!(cover(), [255; 4]);
}

#[test]
fn whether_a_hidden_endless_loop_is_noticed_does_not_depend_on_the_threads() {
    let fragment = "flat in int loops; void main() { color = vec4(0.0); while (loops == 1) color.g += 1.0; }";
    for between in [1_000, 100_000] {
        // The first triangle loops, and the last hides it.
        let vertex = format!(
            "#version 300 es
            flat out int loops;
            void main() {{
                loops = int(gl_InstanceID == 0);
                float size = gl_InstanceID % ({between} + 1) == 0 ? 4.0 : 0.0;
                gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * size - 1.0, 0.0, 1.0);
            }}"
        );
        let errors = [1, 2, 8].map(|threads| {
            open_device(DeviceOptions {
                threads: Some(threads),
                loop_budget: 100,
                ..DeviceOptions::default()
            });
            program(&vertex, fragment);
            unsafe {
                glDrawArraysInstanced(TRIANGLES, 0, 3, between + 2);
                glFinish();
            }
            error()
        });
        assert_eq!(errors, [errors[0]; 3], "with {between} triangles between");
    }
}

#[test]
fn vertices_outside_their_buffer_or_in_a_deleted_one_read_zero() {
    open();
    capturing("layout(location = 0) in float x; out vec4 result; void main() { result = vec4(x); }");
    let name = buffer(ARRAY_BUFFER, &[5.0f32; 0x1001]);
    unsafe {
        glEnableVertexAttribArray(0);
        glVertexAttribPointer(0, 1, FLOAT, 0, 0, offset(0x4000));
    }
    assert_eq!(capture::<f32>(2, 1), [[5.0; 4], [0.0; 4]]);
    unsafe { glDeleteBuffers(1, &name) };
    assert_eq!(capture::<f32>(1, 1), [[0.0; 4]]);
}

#[test]
fn indices_that_are_nowhere_are_refused() {
    open();
    program(COVER, WHITE);
    unsafe { glDrawElements(TRIANGLES, 3, UNSIGNED_BYTE, offset(8)) };
    assert_eq!(error(), INVALID_OPERATION);
    buffer(ELEMENT_ARRAY_BUFFER, &[0u8, 1]);
    unsafe { glDrawElements(TRIANGLES, 3, UNSIGNED_BYTE, null()) };
    assert_eq!((error(), pixel(1, 1)), (INVALID_OPERATION, [0; 4]));
}

#[test]
fn too_much_memory_is_an_error() {
    open();
    buffer(ARRAY_BUFFER, &[7u8]);
    unsafe { glBufferData(ARRAY_BUFFER, isize::MAX, null(), STATIC_DRAW) };
    assert_eq!(error(), OUT_OF_MEMORY);
    assert_eq!(read_buffer::<u8>(ARRAY_BUFFER, 1), [7]);
    texture(TEXTURE_2D_ARRAY);
    unsafe { glTexStorage3D(TEXTURE_2D_ARRAY, 1, RGBA32F, 16384, 16384, 2048) };
    assert_eq!(error(), OUT_OF_MEMORY);
}

#[test]
fn a_bounded_read_writes_nothing_if_it_does_not_fit() {
    open();
    let mut bytes = [9u8; 8];
    unsafe { glReadnPixels(0, 0, 2, 1, RGBA, UNSIGNED_BYTE, 7, bytes.as_mut_ptr().cast()) };
    assert_eq!((error(), bytes), (INVALID_OPERATION, [9; 8]));
}

#[test]
fn opengl_es_reports_the_eight_clip_distances_of_its_extension() {
    open();
    assert_eq!((integer(MAX_CLIP_DISTANCES), error()), (8, NO_ERROR));
}

/// `QUADRILLE_SEEDS=0..1000` tries more.
#[test]
fn arbitrary_calls_meet_no_internal_error() {
    let seeds = std::env::var("QUADRILLE_SEEDS").unwrap_or("0..20".into());
    let (first, end) = seeds.split_once("..").unwrap();
    for seed in first.parse::<u64>().unwrap()..end.parse().unwrap() {
        let states = std::iter::successors(Some(seed), |state| {
            Some(state.wrapping_mul(6364136223846793005).wrapping_add(1))
        });
        let bytes: Vec<u8> = states.skip(2).take(12_000).map(|state| (state >> 56) as u8).collect();
        println!("seed {seed}");
        assert!(crate::calls::run(&bytes) > 100);
    }
    open();
    program(COVER, WHITE);
    assert_eq!(cover(), [255; 4]);
}
