//! Generated programs against Mesa, which catches what the lowering gets wrong for all engines alike.
//!
//! Run with `EGL_PLATFORM=surfaceless cargo test -p quadrille-kernels --test shaders -- --ignored`.

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::{null, null_mut};

use libloading::Library;

use crate::generated::seeds;
use crate::generator::{Dialect, generate, integer_uniforms, seeded};
use crate::harness::{Engine, Job};

type Handle = *mut c_void;

/// `call!(egl, glName(value => Type, ..) -> Type)` calls a function of EGL or OpenGL ES.
macro_rules! call {
    ($egl:expr, $name:ident($($value:expr => $ty:ty),*) $(-> $result:ty)?) => {{
        let lookup = $egl.get::<unsafe extern "C" fn(*const c_char) -> Handle>(b"eglGetProcAddress").unwrap();
        let address = lookup(concat!(stringify!($name), "\0").as_ptr().cast());
        std::mem::transmute::<Handle, unsafe extern "C" fn($($ty),*) $(-> $result)?>(address)($($value),*)
    }};
}

const EGL_NONE: i32 = 0x3038;
const EGL_CONTEXT_MAJOR_VERSION: i32 = 0x3098;
const FRAMEBUFFER: u32 = 0x8d40;
const RENDERBUFFER: u32 = 0x8d41;
const COLOR_ATTACHMENT0: u32 = 0x8ce0;
const RGBA32UI: u32 = 0x8d70;
const RGBA_INTEGER: u32 = 0x8d99;
const UNSIGNED_INT: u32 = 0x1405;
const COLOR: u32 = 0x1800;
const TRIANGLES: u32 = 4;
const FRAGMENT_SHADER: u32 = 0x8b30;
const VERTEX_SHADER: u32 = 0x8b31;

const VERTEX: &CStr = c"#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 9 : -3, gl_VertexID == 2 ? 9 : -3, 0, 1); }";

/// A shader writes four equal words, so these mean that it was discarded.
const CLEAR: [u32; 4] = [0, 1, 2, 3];

/// A current context that draws into a row of 64 pixels.
fn open() -> Library {
    // SAFETY: the signatures are those of the Khronos headers, and each list ends as EGL asks.
    unsafe {
        let egl = Library::new("libEGL.so.1").expect("Mesa is installed");
        let display = call!(egl, eglGetDisplay(null_mut() => Handle) -> Handle);
        assert_eq!(
            call!(egl, eglInitialize(display => Handle, null_mut() => Handle, null_mut() => Handle) -> u32),
            1
        );
        let (version, none) = ([EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE], null_mut());
        let context = call!(egl, eglCreateContext(display => Handle, none => Handle, none => Handle, &version => &[i32; 3]) -> Handle);
        assert_eq!(
            call!(egl, eglMakeCurrent(display => Handle, none => Handle, none => Handle, context => Handle) -> u32),
            1
        );
        call!(egl, glBindFramebuffer(FRAMEBUFFER => u32, 1 => u32));
        call!(egl, glBindRenderbuffer(RENDERBUFFER => u32, 1 => u32));
        call!(egl, glRenderbufferStorage(RENDERBUFFER => u32, RGBA32UI => u32, 64 => i32, 1 => i32));
        call!(egl, glFramebufferRenderbuffer(FRAMEBUFFER => u32, COLOR_ATTACHMENT0 => u32, RENDERBUFFER => u32, 1 => u32));
        call!(egl, glViewport(0 => i32, 0 => i32, 64 => i32, 1 => i32));
        egl
    }
}

fn draw(egl: &Library, fragment: &CStr) -> [[u32; 4]; 64] {
    let (mut pixels, uniforms) = ([[0; 4]; 64], integer_uniforms());
    // SAFETY: the signatures are those of the Khronos headers, and each array has the size that is stated.
    unsafe {
        let program = call!(egl, glCreateProgram() -> u32);
        for (stage, source) in [(VERTEX_SHADER, VERTEX), (FRAGMENT_SHADER, fragment)] {
            let shader = call!(egl, glCreateShader(stage => u32) -> u32);
            call!(egl, glShaderSource(shader => u32, 1 => i32, &source.as_ptr() => &*const c_char, null() => *const i32));
            call!(egl, glCompileShader(shader => u32));
            call!(egl, glAttachShader(program => u32, shader => u32));
        }
        call!(egl, glLinkProgram(program => u32));
        call!(egl, glUseProgram(program => u32));
        let location =
            call!(egl, glGetUniformLocation(program => u32, c"ui".as_ptr() => *const c_char) -> i32);
        call!(egl, glUniform4iv(location => i32, 8 => i32, uniforms.as_ptr() => *const u32));
        call!(egl, glClearBufferuiv(COLOR => u32, 0 => i32, &CLEAR => &[u32; 4]));
        call!(egl, glDrawArrays(TRIANGLES => u32, 0 => i32, 3 => i32));
        let target = pixels.as_mut_ptr().cast();
        call!(egl, glReadPixels(0 => i32, 0 => i32, 64 => i32, 1 => i32, RGBA_INTEGER => u32, UNSIGNED_INT => u32, target => Handle));
        assert_eq!(call!(egl, glGetError() -> u32), 0, "{fragment:?}");
    }
    pixels
}

#[test]
#[ignore = "needs Mesa"]
fn mesa_agrees_on_generated_programs() {
    let egl = open();
    let mut differing = Vec::new();
    for seed in seeds() {
        let source = generate(&mut seeded(seed), Dialect::Portable);
        let mut job = Job::fragment(&source).unwrap_or_else(|errors| panic!("seed {seed}: {errors}"));
        job.set("ui", &integer_uniforms());
        let ours = job.run(Engine::Optimised(16)).expect("the loops are short");
        let theirs = draw(&egl, &CString::new(&*source).unwrap());
        if let Some(id) = (0..64).find(|&id| ours[id].as_deref().unwrap_or(&CLEAR) != theirs[id]) {
            println!("seed {seed}, invocation {id}: {:?} here, {:?} in Mesa\n{source}", ours[id], theirs[id]);
            differing.push(seed);
        }
    }
    assert_eq!(differing, []);
}
