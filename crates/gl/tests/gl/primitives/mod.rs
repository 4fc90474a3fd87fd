//! The stages between the vertex shader and the rasteriser.

mod streams;
mod tessellation;
mod viewports;

use std::ffi::CStr;

use quadrille_gl::{Api, Context, ContextOptions};

use crate::harness::*;

const WHITE: (u32, &str) = (FRAGMENT_SHADER, "out vec4 color; void main() { color = vec4(1.0); }");
/// Gives each vertex its number, as `id`.
const NUMBERED: (u32, &str) =
    (VERTEX_SHADER, "out int id; void main() { id = gl_VertexID + 1000 * gl_InstanceID; }");

fn open_core() -> Context {
    let context = open_with(ContextOptions { api: Api::Core, ..ContextOptions::default() }, None);
    unsafe { glBindVertexArray(generate(glGenVertexArrays)) };
    context
}

/// Uses a program of GLSL 4.50 that captures the given outputs, interleaved.
fn stages(shaders: &[(u32, &str)], captured: &[&CStr]) -> u32 {
    let (program, names) =
        (unsafe { glCreateProgram() }, Vec::from_iter(captured.iter().map(|name| name.as_ptr())));
    for (stage, source) in shaders {
        attach(program, *stage, &format!("#version 450\n{source}"));
    }
    unsafe { glTransformFeedbackVaryings(program, names.len() as i32, names.as_ptr(), INTERLEAVED_ATTRIBS) };
    assert!(link(program));
    unsafe { glUseProgram(program) };
    program
}

/// The result of a query of one vertex stream around `draw`.
fn count(target: u32, stream: u32, draw: impl FnOnce()) -> usize {
    let (query, mut result) = (generate(glGenQueries), 0);
    unsafe {
        glBeginQueryIndexed(target, stream, query);
        draw();
        glEndQueryIndexed(target, stream);
        glGetQueryObjectuiv(query, QUERY_RESULT, &mut result);
    }
    result as usize
}

/// Binds a buffer of `words` times -1 for transform feedback.
fn output(index: u32, words: usize) -> u32 {
    let name = buffer(COPY_WRITE_BUFFER, &vec![-1; words]);
    unsafe { glBindBufferBase(TRANSFORM_FEEDBACK_BUFFER, index, name) };
    name
}

fn contents<T: Copy>(name: u32, count: usize) -> Vec<T> {
    unsafe { glBindBuffer(COPY_WRITE_BUFFER, name) };
    read_buffer(COPY_WRITE_BUFFER, count)
}

/// What `draw` gives buffer 0 as points, of which there is room for `room`.
fn captured_points<T: Copy>(room: usize, draw: impl FnOnce()) -> Vec<T> {
    let name = output(0, room * size_of::<T>() / 4);
    let written = count(TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, 0, || unsafe {
        glBeginTransformFeedback(POINTS);
        draw();
        glEndTransformFeedback();
    });
    contents(name, written)
}
