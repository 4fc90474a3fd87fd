//! Sixteen threads that share objects, fork, cancel and exit, for as many seconds as `QUADRILLE_SOAK` says.
#![cfg(unix)]
#![expect(clippy::undocumented_unsafe_blocks, reason = "each block only calls OpenGL or the C library")]

#[expect(dead_code, unused_imports, reason = "the other tests use the rest")]
#[path = "gl/harness.rs"]
mod harness;

use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use harness::*;
use quadrille_gl::{Context, ContextOptions, release_current};

const THREADS: u32 = 16;
/// Large enough for the workers to take part.
const SIDE: i32 = 256;
/// A round or a child that takes this long has hung.
const PATIENCE: Duration = Duration::from_secs(120);

const TINT: &str = "uniform sampler2D t; uniform Block { vec4 tint; };
    void main() { color = texelFetch(t, ivec2(1), 0) * tint; }";

/// The names of what every thread uses. All threads write the same values to them.
#[derive(Clone, Copy)]
struct Objects {
    program: u32,
    texture: u32,
    buffer: u32,
}

impl Objects {
    fn new() -> Self {
        let texture = texture(TEXTURE_2D);
        fill(TEXTURE_2D, 0, 4, [255; 4]);
        let objects =
            Self { program: program(COVER, TINT), texture, buffer: buffer(UNIFORM_BUFFER, &[1f32; 4]) };
        unsafe { glFinish() };
        objects
    }

    /// Leaves a white frame pending in a new framebuffer, whose texture it returns.
    fn draw(self) -> u32 {
        let target = texture(TEXTURE_2D);
        fill(TEXTURE_2D, 0, SIDE, [0; 4]);
        framebuffer(target, 0);
        unsafe {
            glViewport(0, 0, SIDE, SIDE);
            glUseProgram(self.program);
            glBindTexture(TEXTURE_2D, self.texture);
            glBindBufferBase(UNIFORM_BUFFER, 0, self.buffer);
            for _ in 0..4 {
                glTexSubImage2D(TEXTURE_2D, 0, 1, 1, 1, 1, RGBA, UNSIGNED_BYTE, address(&[255u8; 4]));
                glBufferSubData(UNIFORM_BUFFER, 0, 16, address(&[1f32; 4]));
                glDrawArrays(TRIANGLES, 0, 3);
            }
        }
        target
    }

    fn draw_and_check(self) {
        let target = self.draw();
        assert_eq!((pixel(SIDE - 1, SIDE - 1), error()), ([255; 4], NO_ERROR));
        unsafe { glDeleteTextures(1, &target) };
    }
}

fn cancel_from_another_thread(context: &Context, objects: Objects) {
    let token = context.cancel_token().clone();
    let target = objects.draw();
    unsafe {
        glFinish();
        glDrawArraysInstanced(POINTS, 0, i32::MAX, i32::MAX);
    }
    let canceller = thread::spawn(move || token.cancel());
    unsafe { glFinish() };
    canceller.join().unwrap();
    assert_eq!(error(), OUT_OF_MEMORY);
    unsafe { glDeleteTextures(1, &target) };
}

/// The child draws with objects of its own, since other threads may have been using the shared ones.
fn fork_and_draw() {
    let child = unsafe { libc::fork() };
    if child == 0 {
        unsafe { libc::alarm(PATIENCE.as_secs() as u32) };
        let drew = std::panic::catch_unwind(|| {
            open();
            Objects::new().draw_and_check();
        });
        unsafe { libc::_exit(drew.is_err().into()) };
    }
    let mut status = -1;
    assert_eq!((unsafe { libc::waitpid(child, &mut status, 0) }, status), (child, 0));
}

/// One thread's life. It may end with its context current and work pending.
fn live(group: &Context, objects: Objects, choice: u64) {
    let context = open_with(ContextOptions::default(), Some(group));
    objects.draw_and_check();
    match choice % 8 {
        0 => cancel_from_another_thread(&context, objects),
        1 => {
            release_current();
            fork_and_draw();
            open_with(ContextOptions::default(), Some(group));
        }
        2 => {
            let own = Objects::new();
            own.draw_and_check();
            unsafe {
                glDeleteProgram(own.program);
                glDeleteTextures(1, &own.texture);
                glDeleteBuffers(1, &own.buffer);
            }
        }
        _ => {}
    }
    objects.draw_and_check();
    let target = objects.draw();
    unsafe { glDeleteTextures(1, &target) };
}

#[test]
fn threads_that_share_objects_fork_cancel_and_exit_all_draw_their_picture() {
    let seconds = std::env::var("QUADRILLE_SOAK").map_or(1, |seconds| seconds.parse().unwrap());
    let (end, lives) = (Instant::now() + Duration::from_secs(seconds), AtomicU64::new(0));
    let group = open();
    let objects = Objects::new();
    unsafe { libc::alarm((seconds + PATIENCE.as_secs()) as u32) };
    thread::scope(|scope| {
        for _ in 0..THREADS {
            scope.spawn(|| {
                loop {
                    let choice = lives.fetch_add(1, Ordering::Relaxed);
                    thread::scope(|one| one.spawn(|| live(&group, objects, choice)).join().unwrap());
                    if Instant::now() > end {
                        break;
                    }
                }
            });
        }
    });
    println!("{} threads lived and ended", lives.into_inner());
}
