//! Program pipelines, subroutines, the lists of resources, and binaries.

mod binaries;
mod pipelines;
mod resources;

use std::ffi::{CStr, CString};

use quadrille_gl::{Api, Context, ContextOptions};

use crate::harness::*;

const COVER_450: &str = "vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0.0, 1.0)";

fn open_core() -> Context {
    let context = open_with(ContextOptions { api: Api::Core, ..ContextOptions::default() }, None);
    unsafe { glBindVertexArray(generate(glGenVertexArrays)) };
    context
}

fn log(program: u32) -> String {
    let mut text = [0; 2000];
    unsafe {
        glGetProgramInfoLog(program, 2000, null_mut(), text.as_mut_ptr());
        CStr::from_ptr(text.as_ptr()).to_string_lossy().into_owned()
    }
}

/// A separable program of one shader.
fn separable(stage: u32, source: &str) -> u32 {
    let source = CString::new(source).unwrap();
    let program = unsafe { glCreateShaderProgramv(stage, 1, &source.as_ptr()) };
    assert_eq!(program_integer(program, LINK_STATUS), 1, "{}", log(program));
    program
}

fn location(program: u32, name: &CStr) -> i32 {
    unsafe { glGetUniformLocation(program, name.as_ptr()) }
}
