//! The limits, deadline and canceller of an OpenGL ES context.
#![expect(clippy::undocumented_unsafe_blocks, reason = "each block is GL calls that take no pointer")]

use std::time::{Duration, Instant};

use quadrille::gl::Surface;
use quadrille::gl::glow::{self, HasContext};
use quadrille::{Limits, Renderer};

/// The info log, unless the program links.
fn use_white(gl: &glow::Context) -> Result<(), String> {
    let vertex = "#version 300 es\nvoid main() { gl_Position = vec4(gl_VertexID & 1, gl_VertexID >> 1, 0.25, 0.25) * 4.0 - vec4(1, 1, 1, 0); }";
    let fragment = "#version 300 es\nout highp vec4 color; void main() { color = vec4(1); }";
    unsafe {
        let program = gl.create_program()?;
        for (stage, source) in [(glow::VERTEX_SHADER, vertex), (glow::FRAGMENT_SHADER, fragment)] {
            let shader = gl.create_shader(stage)?;
            gl.shader_source(shader, source);
            gl.compile_shader(shader);
            if !gl.get_shader_compile_status(shader) {
                return Err(gl.get_shader_info_log(shader));
            }
            gl.attach_shader(program, shader);
        }
        gl.link_program(program);
        gl.use_program(Some(program));
    }
    Ok(())
}

/// Returns the error that ends it.
fn draw_for_ever(gl: &glow::Context) -> u32 {
    use_white(gl).unwrap();
    unsafe {
        gl.draw_arrays_instanced(glow::TRIANGLES, 0, i32::MAX, i32::MAX);
        gl.finish();
        gl.get_error()
    }
}

#[test]
fn a_deadline_ends_the_draw_and_the_context_goes_on() {
    let (gl, surface) = quadrille::gl::context(1, 1).unwrap();
    surface.set_deadline(Some(Instant::now() + Duration::from_millis(50)));
    assert_eq!(draw_for_ever(&gl), glow::OUT_OF_MEMORY);
    surface.set_deadline(None);
    unsafe {
        gl.clear(glow::COLOR_BUFFER_BIT);
        gl.draw_arrays(glow::TRIANGLES, 0, 3);
    }
    assert_eq!(surface.read().unwrap(), [255; 4]);
}

#[test]
fn a_cancellation_loses_the_context_that_asked_for_it() {
    let surface = Surface::builder(1, 1).lose_on_reset(true).build(&crate::renderer()).unwrap();
    let (gl, canceller) = (surface.glow().unwrap(), surface.canceller());
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(50));
        canceller.cancel();
    });
    assert_eq!(draw_for_ever(&gl), glow::CONTEXT_LOST);
}

#[test]
fn a_context_compiles_within_its_renderers_limits() {
    let mut limits = Limits::default();
    limits.source_size = 20;
    let surface = Surface::builder(1, 1).build(&Renderer::builder().limits(limits).build().unwrap()).unwrap();
    assert!(use_white(&surface.glow().unwrap()).unwrap_err().contains("`source_size`"));
}
