//! A current context on a small surface, and helpers to make objects and read results.

use std::ffi::{CString, c_void};
pub use std::ptr::{null, null_mut};
use std::sync::LazyLock;

pub use quadrille_gl::entry::*;
pub use quadrille_gl::names::gl::*;
use quadrille_gl::{Context, ContextOptions, Surface, SurfaceFormat};
use quadrille_runtime::{Device, DeviceOptions};

pub const SIZE: i32 = 4;

static DEVICE: LazyLock<Device> = LazyLock::new(|| {
    Device::new(DeviceOptions { threads: Some(2), loop_budget: 10_000, ..DeviceOptions::default() }).unwrap()
});

/// Covers the frame when drawn as three vertices.
pub const COVER: &str = "#version 300 es
    void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0.0, 1.0); }";

pub fn open_with(options: ContextOptions, share: Option<&Context>) -> Context {
    open_on(SurfaceFormat::default(), options, share)
}

pub fn open_on(format: SurfaceFormat, options: ContextOptions, share: Option<&Context>) -> Context {
    open_on_device(&DEVICE, format, options, share)
}

pub fn open_on_device(
    device: &Device,
    format: SurfaceFormat,
    options: ContextOptions,
    share: Option<&Context>,
) -> Context {
    let surface = Surface::new(device, format, SIZE as u32, SIZE as u32).unwrap();
    let context = Context::new(device, options, share);
    context.make_current(Some(&surface), Some(&surface)).unwrap();
    context
}

pub fn open() -> Context {
    open_with(ContextOptions::default(), None)
}

pub fn error() -> u32 {
    unsafe { glGetError() }
}

pub fn integer(name: u32) -> i32 {
    let mut value = -1;
    unsafe { glGetIntegerv(name, &mut value) };
    value
}

pub fn generate(function: unsafe extern "system" fn(i32, *mut u32)) -> u32 {
    let mut name = 0;
    unsafe { function(1, &mut name) };
    name
}

pub fn address<T>(data: &[T]) -> *const c_void {
    data.as_ptr().cast()
}

pub fn offset(bytes: usize) -> *const c_void {
    std::ptr::without_provenance(bytes)
}

pub fn buffer<T>(target: u32, data: &[T]) -> u32 {
    let name = generate(glGenBuffers);
    unsafe {
        glBindBuffer(target, name);
        glBufferData(target, size_of_val(data) as isize, address(data), STATIC_DRAW);
    }
    name
}

pub fn read_buffer<T: Copy>(target: u32, count: usize) -> Vec<T> {
    unsafe {
        let mapped = glMapBufferRange(target, 0, (count * size_of::<T>()) as isize, MAP_READ_BIT);
        assert_eq!(error(), NO_ERROR);
        let copy = std::slice::from_raw_parts(mapped.cast(), count).to_vec();
        glUnmapBuffer(target);
        copy
    }
}

pub fn attach(program: u32, stage: u32, source: &str) -> u32 {
    let source = CString::new(source).unwrap();
    let mut compiled = 0;
    unsafe {
        let shader = glCreateShader(stage);
        glShaderSource(shader, 1, &source.as_ptr(), null());
        glCompileShader(shader);
        glGetShaderiv(shader, COMPILE_STATUS, &mut compiled);
        assert_eq!(compiled, 1, "{source:?}");
        glAttachShader(program, shader);
        shader
    }
}

pub fn program_integer(program: u32, name: u32) -> i32 {
    let mut value = -1;
    unsafe { glGetProgramiv(program, name, &mut value) };
    value
}

pub fn link(program: u32) -> bool {
    unsafe { glLinkProgram(program) };
    program_integer(program, LINK_STATUS) == 1
}

/// A program that is not linked yet. `fragment` is ES 3.00 without its header, and writes `color`.
pub fn unlinked(vertex: &str, fragment: &str) -> u32 {
    let program = unsafe { glCreateProgram() };
    attach(program, VERTEX_SHADER, vertex);
    attach(
        program,
        FRAGMENT_SHADER,
        &format!("#version 300 es\nprecision highp float; out vec4 color;\n{fragment}"),
    );
    program
}

/// Like [`unlinked`], but linked and in use.
pub fn program(vertex: &str, fragment: &str) -> u32 {
    let program = unlinked(vertex, fragment);
    assert!(link(program));
    unsafe { glUseProgram(program) };
    program
}

/// A program in use that captures its vertex shader's output `result`.
pub fn capturing(vertex: &str) -> u32 {
    let program = unlinked(&format!("#version 300 es\n{vertex}"), "void main() { color = vec4(1.0); }");
    unsafe { glTransformFeedbackVaryings(program, 1, &c"result".as_ptr(), INTERLEAVED_ATTRIBS) };
    assert!(link(program));
    unsafe { glUseProgram(program) };
    program
}

/// The four-component `result` of each of `count` points, instance after instance.
pub fn capture<T: Copy>(count: i32, instances: i32) -> Vec<[T; 4]> {
    let total = (count * instances) as usize;
    unsafe {
        glBindBufferBase(TRANSFORM_FEEDBACK_BUFFER, 0, buffer(COPY_WRITE_BUFFER, &vec![[0u32; 4]; total]));
        glBeginTransformFeedback(POINTS);
        glDrawArraysInstanced(POINTS, 0, count, instances);
        glEndTransformFeedback();
    }
    read_buffer(COPY_WRITE_BUFFER, total)
}

pub fn pixel(x: i32, y: i32) -> [u8; 4] {
    let mut pixel = [0x55; 4];
    unsafe { glReadPixels(x, y, 1, 1, RGBA, UNSIGNED_BYTE, pixel.as_mut_ptr().cast()) };
    pixel
}

/// Draws [`COVER`], and reads a pixel.
pub fn cover() -> [u8; 4] {
    unsafe { glDrawArrays(TRIANGLES, 0, 3) };
    let pixel = pixel(1, 1);
    assert_eq!(error(), NO_ERROR);
    pixel
}

/// The frame from its top row down: `#` where a pixel is not zero.
pub fn picture() -> Vec<String> {
    let row = |y| (0..SIZE).map(|x| if pixel(x, y) == [0; 4] { '.' } else { '#' }).collect();
    (0..SIZE).rev().map(row).collect()
}

/// A new texture, bound to `target`, that takes the nearest texel of its base level.
pub fn texture(target: u32) -> u32 {
    let name = generate(glGenTextures);
    unsafe {
        glBindTexture(target, name);
        glTexParameteri(target, TEXTURE_MIN_FILTER, NEAREST as i32);
        glTexParameteri(target, TEXTURE_MAG_FILTER, NEAREST as i32);
    }
    name
}

/// Gives a level a square of one colour.
pub fn fill(target: u32, level: i32, side: i32, color: [u8; 4]) {
    let texels = vec![color; (side * side) as usize];
    unsafe { glTexImage2D(target, level, RGBA, side, side, 0, RGBA, UNSIGNED_BYTE, address(&texels)) };
}

/// What unit 0's 2D texture gives at `level`.
pub fn sample(level: f32) -> [u8; 4] {
    program(
        COVER,
        &format!("uniform sampler2D t; void main() {{ color = textureLod(t, vec2(0.3), {level:?}); }}"),
    );
    cover()
}

/// A new framebuffer, bound to both targets, that draws to a level of a 2D texture.
pub fn framebuffer(texture: u32, level: i32) -> u32 {
    let name = generate(glGenFramebuffers);
    unsafe {
        glBindFramebuffer(FRAMEBUFFER, name);
        glFramebufferTexture2D(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, level);
    }
    name
}

pub fn clear(color: [u8; 4]) {
    let [red, green, blue, alpha] = color.map(|byte| f32::from(byte) / 255.0);
    unsafe {
        glClearColor(red, green, blue, alpha);
        glClear(COLOR_BUFFER_BIT);
    }
}
