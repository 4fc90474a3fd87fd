//! Sequences of calls made from arbitrary bytes, for a seeded test and for the fuzzer.
//!
//! Arguments are mostly plausible and sometimes wild, but pointers always cover what a call may touch.
//! No call may meet an internal error, and one that fails must leave the visible state as it was.

use std::ffi::{CStr, c_char, c_void};

use quadrille_gl::{ContextOptions, release_current};

use crate::harness::*;

const BUFFERS: &[u32] = &[
    ARRAY_BUFFER,
    ELEMENT_ARRAY_BUFFER,
    UNIFORM_BUFFER,
    TRANSFORM_FEEDBACK_BUFFER,
    PIXEL_PACK_BUFFER,
    PIXEL_UNPACK_BUFFER,
];
const TEXTURES: [u32; 4] = [TEXTURE_2D, TEXTURE_CUBE_MAP, TEXTURE_3D, TEXTURE_2D_ARRAY];
const FLAT: &[u32] = &[TEXTURE_2D, TEXTURE_2D, TEXTURE_CUBE_MAP_POSITIVE_X, TEXTURE_CUBE_MAP_NEGATIVE_Z];
const FRAMEBUFFERS: &[u32] = &[FRAMEBUFFER, DRAW_FRAMEBUFFER, READ_FRAMEBUFFER];
const POINTS_OF_ATTACHMENT: &[u32] =
    &[COLOR_ATTACHMENT0, COLOR_ATTACHMENT0, COLOR_ATTACHMENT1, DEPTH_ATTACHMENT, DEPTH_STENCIL_ATTACHMENT];
const MODES: &[u32] = &[POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN];
const CAPABILITIES: &[u32] = &[
    BLEND,
    CULL_FACE,
    DEPTH_TEST,
    POLYGON_OFFSET_FILL,
    PRIMITIVE_RESTART_FIXED_INDEX,
    SAMPLE_ALPHA_TO_COVERAGE,
    SCISSOR_TEST,
    STENCIL_TEST,
];
const QUERIES: &[u32] = &[ANY_SAMPLES_PASSED, TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN];
/// An internal format, and a format and type of pixels for it.
const FORMATS: &[[u32; 3]] = &[
    [RGBA, RGBA, UNSIGNED_BYTE],
    [RGBA8, RGBA, UNSIGNED_BYTE],
    [RGB565, RGB, UNSIGNED_SHORT_5_6_5],
    [LUMINANCE_ALPHA, LUMINANCE_ALPHA, UNSIGNED_BYTE],
    [SRGB8_ALPHA8, RGBA, UNSIGNED_BYTE],
    [RGBA32F, RGBA, FLOAT],
    [R16I, RED_INTEGER, SHORT],
    [DEPTH_COMPONENT16, DEPTH_COMPONENT, UNSIGNED_SHORT],
    [DEPTH32F_STENCIL8, DEPTH_STENCIL, FLOAT_32_UNSIGNED_INT_24_8_REV],
];
const VISIBLE_STATE: [u32; 12] = [
    ARRAY_BUFFER_BINDING,
    ELEMENT_ARRAY_BUFFER_BINDING,
    UNIFORM_BUFFER_BINDING,
    TRANSFORM_FEEDBACK_BUFFER_BINDING,
    TEXTURE_BINDING_2D,
    DRAW_FRAMEBUFFER_BINDING,
    READ_FRAMEBUFFER_BINDING,
    CURRENT_PROGRAM,
    TRANSFORM_FEEDBACK_ACTIVE,
    TRANSFORM_FEEDBACK_PAUSED,
    RED_BITS,
    DEPTH_BITS,
];
/// Room for any 16-bit index at any stride below 256, and for any transfer of small sides.
const CLIENT_BYTES: usize = 17 << 20;

const VERTEX: &str = "#version 300 es
    layout(location = 0) in vec4 position; layout(location = 1) in ivec2 cell; uniform vec4 shift; out vec4 result;
    void main() { result = vec4(cell, gl_InstanceID, 1); gl_PointSize = shift.w; gl_Position = position + shift; }";
const FRAGMENTS: [&str; 3] = [
    "in vec4 result; uniform B { vec4 b[3]; }; void main() { color = b[int(result.x)]; }",
    "in vec4 result; uniform sampler2D t; void main() { color = texture(t, result.xy); }",
    "in vec4 result; uniform samplerCube t; void main() { color = texture(t, result.xyz); gl_FragDepth = color.r; }",
];

struct Calls<'a> {
    bytes: std::slice::Iter<'a, u8>,
    memory: Vec<u8>,
    programs: [u32; 3],
    /// Once an array may be in client memory, no draw may name a vertex past that memory.
    has_client_arrays: bool,
}

impl Calls<'_> {
    fn byte(&mut self) -> u8 {
        self.bytes.next().copied().unwrap_or(0)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.byte()) % choices.len()]
    }

    fn name(&mut self) -> u32 {
        u32::from(self.byte() % 4)
    }

    fn known(&mut self, names: &[u32]) -> u32 {
        if self.byte() == 255 { u32::MAX } else { self.pick(names) }
    }

    fn small(&mut self) -> i32 {
        self.pick(&[0, 0, 1, 1, 2, 2, 3, 4, 4, 4, 8, 9, -1])
    }

    fn level(&mut self) -> i32 {
        self.pick(&[0, 0, 0, 0, 1, 1, 2, 14, 15, -1])
    }

    fn any(&mut self) -> i32 {
        if self.byte() < 224 {
            self.small()
        } else {
            self.pick(&[i32::MIN, i32::MAX, 16385, -70_000, 1 << 24])
        }
    }

    fn float(&mut self) -> f32 {
        self.pick(&[0.0, 1.0, 1.0, 0.3, -0.7, 5.0, 1e30, f32::NAN, f32::NEG_INFINITY])
    }

    /// Client memory, or a small offset; either is wrong when the other is due.
    fn pointer(&mut self) -> *mut c_void {
        if self.byte() < 160 {
            self.memory.as_mut_ptr().cast()
        } else {
            offset(self.pick(&[0, 0, 4, 7])).cast_mut()
        }
    }

    unsafe fn buffer_call(&mut self) {
        let (target, name) = (self.known(BUFFERS), self.name());
        let (start, size) = (self.any() as isize, self.small() as isize * 64);
        unsafe {
            match self.byte() % 10 {
                0 | 1 => glBindBuffer(target, name),
                2 | 3 => glBufferData(target, size, self.pointer(), STREAM_DRAW),
                4 => glBufferSubData(target, start, size / 8, self.pointer()),
                5 => glBindBufferRange(target, self.name() / 2, name, start * 16, size),
                6 => glCopyBufferSubData(target, self.known(BUFFERS), start, self.any() as isize, size / 64),
                7 => {
                    _ = glMapBufferRange(target, start, size, self.pick(&[MAP_READ_BIT, MAP_WRITE_BIT, 0xff]))
                }
                8 => _ = glUnmapBuffer(target),
                _ => glDeleteBuffers(1, &name),
            }
        }
    }

    unsafe fn texture_call(&mut self) {
        let kind = usize::from(self.pick(&[0u8, 0, 0, 1, 2, 3]));
        let (target, flat, level) = (TEXTURES[kind], self.known(FLAT), self.level());
        let [internal, format, pixels] = self.pick(FORMATS);
        let (x, y, width, data) = (self.any(), self.small(), self.small(), self.pointer());
        let height = if self.byte() < 200 { width } else { self.small() };
        unsafe {
            match self.byte() % 15 {
                0 => glBindTexture(target, self.pick(&[0, 1, kind as u32 + 1, kind as u32 + 1])),
                1..=3 => glTexImage2D(flat, level, internal, width, height, 0, format, pixels, data),
                4 => glTexImage3D(target, level, internal, width, height, y, 0, format, pixels, data),
                5 => glTexSubImage2D(flat, level, x, y, width, height, format, pixels, data),
                6 => glCompressedTexImage2D(flat, level, COMPRESSED_RGB8_ETC2, width, height, 0, 8, data),
                7 => glCopyTexImage2D(flat, level, internal, x, y, width, height, 0),
                8 => glCopyTexSubImage2D(flat, level, self.any(), 0, x, y, width, height),
                9 => glTexStorage2D(target, level + 1, internal, width, height),
                10 => glGenerateMipmap(target),
                11 => glTexParameteri(target, self.pick(&[TEXTURE_BASE_LEVEL, TEXTURE_MAX_LEVEL]), x),
                12 => glTexParameteri(
                    target,
                    TEXTURE_MIN_FILTER,
                    self.known(&[NEAREST, LINEAR, LINEAR_MIPMAP_LINEAR]) as i32,
                ),
                13 => glPixelStorei(
                    self.known(&[
                        PACK_ROW_LENGTH,
                        PACK_SKIP_ROWS,
                        UNPACK_ROW_LENGTH,
                        UNPACK_IMAGE_HEIGHT,
                        UNPACK_ALIGNMENT,
                    ]),
                    y,
                ),
                _ => glDeleteTextures(1, &self.name()),
            }
        }
    }

    unsafe fn framebuffer_call(&mut self) {
        let (target, point, name) = (self.known(FRAMEBUFFERS), self.known(POINTS_OF_ATTACHMENT), self.name());
        let [internal, format, pixels] = self.pick(FORMATS);
        let [x0, y0, x1, y1] = [(); 4].map(|()| self.any());
        let mask = self.pick(&[COLOR_BUFFER_BIT, DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT, 0x4500]);
        unsafe {
            match self.byte() % 12 {
                0 | 1 => glBindFramebuffer(target, name / 2),
                2 => glFramebufferTexture2D(target, point, self.known(FLAT), name, self.level()),
                3 => glFramebufferTextureLayer(target, point, name + 1, self.level(), x0),
                4 => glFramebufferRenderbuffer(target, point, RENDERBUFFER, name),
                5 => glBindRenderbuffer(RENDERBUFFER, name),
                6 => {
                    glRenderbufferStorageMultisample(RENDERBUFFER, self.pick(&[0, 0, 4, 5]), internal, x0, y0)
                }
                7 => glBlitFramebuffer(
                    x0,
                    y0,
                    x1,
                    y1,
                    self.any(),
                    y0,
                    self.any(),
                    y1,
                    mask,
                    self.known(&[NEAREST, LINEAR]),
                ),
                8 => glReadnPixels(x0, y0, x1, y1, format, pixels, 1 << 16, self.pointer()),
                9 => glDrawBuffers(2, [self.pick(&[NONE, COLOR_ATTACHMENT0]), COLOR_ATTACHMENT1].as_ptr()),
                10 => glClearBufferiv(self.known(&[COLOR, STENCIL]), x0, [y0; 4].as_ptr()),
                _ => glClear(mask),
            }
        }
    }

    unsafe fn state_call(&mut self) {
        let [x, y, width, height] = [(); 4].map(|()| self.any());
        let index = self.pick(&[0, 0, 1, 32]);
        unsafe {
            match self.byte() % 16 {
                0 => glEnable(self.known(CAPABILITIES)),
                1 => glDisable(self.known(CAPABILITIES)),
                2 => glViewport(x, y, width, height),
                3 => glScissor(x, y, width, height),
                4 => glLineWidth(self.float()),
                5 => glPolygonOffset(self.float(), self.float()),
                6 => glUseProgram(self.programs[self.name() as usize % 3]),
                7 => glUniform4f(
                    self.pick(&[0, 0, 1, -1]),
                    self.float(),
                    self.float(),
                    self.float(),
                    self.float(),
                ),
                8 => glEnableVertexAttribArray(index),
                9 => glVertexAttribDivisor(index, x as u32),
                10 | 11 => {
                    self.has_client_arrays |= integer(ARRAY_BUFFER_BINDING) == 0;
                    let kind = self.known(&[FLOAT, BYTE, UNSIGNED_SHORT, HALF_FLOAT, INT_2_10_10_10_REV]);
                    glVertexAttribPointer(
                        index,
                        self.small(),
                        kind,
                        self.byte() & 1,
                        self.small(),
                        self.pointer(),
                    );
                }
                12 => glBeginTransformFeedback(self.known(&[POINTS, LINES, TRIANGLES])),
                13 => self.pick(&[
                    glEndTransformFeedback,
                    glEndTransformFeedback,
                    glPauseTransformFeedback,
                    glResumeTransformFeedback,
                ])(),
                14 => glBeginQuery(self.known(QUERIES), self.name()),
                _ => glEndQuery(self.known(QUERIES)),
            }
        }
    }

    unsafe fn draw_call(&mut self) {
        let (mode, count, instances) = (self.known(MODES), self.small() * 3, self.small());
        let first = if self.has_client_arrays { self.small() } else { self.any() };
        let kind = self
            .pick(&[UNSIGNED_BYTE, UNSIGNED_SHORT, UNSIGNED_INT][..3 - usize::from(self.has_client_arrays)]);
        unsafe {
            match self.byte() % 2 {
                0 => glDrawArraysInstanced(mode, first, count, instances),
                _ => glDrawElementsInstanced(mode, count, kind, self.pointer(), instances),
            }
        }
    }
}

unsafe extern "system" fn note_reset(
    _: u32,
    _: u32,
    _: u32,
    _: u32,
    _: i32,
    text: *const c_char,
    resets: *const c_void,
) {
    let text = unsafe { CStr::from_ptr(text) }.to_string_lossy();
    if text.contains("was reset") {
        unsafe { (*resets.cast_mut().cast::<Vec<String>>()).push(text.into()) };
    }
}

/// Makes the calls that `bytes` choose, in a new context. Returns how many succeeded.
pub fn run(bytes: &[u8]) -> usize {
    let context = open_with(ContextOptions { debug: true, ..ContextOptions::default() }, None);
    let mut resets = Vec::<String>::new();
    let programs = FRAGMENTS.map(|fragment| unlinked(VERTEX, fragment));
    unsafe {
        glDebugMessageCallback(Some(note_reset), (&raw mut resets).cast());
        glGenQueries(3, [0; 3].as_mut_ptr());
        for program in programs {
            glTransformFeedbackVaryings(program, 1, &c"result".as_ptr(), INTERLEAVED_ATTRIBS);
            assert!(link(program));
            glUseProgram(program);
        }
    }
    let mut memory = vec![0; CLIENT_BYTES];
    memory.iter_mut().zip(bytes).for_each(|(stored, &byte)| *stored = byte);
    let mut calls = Calls { bytes: bytes.iter(), memory, programs, has_client_arrays: false };
    let mut succeeded = 0;
    while calls.bytes.len() > 0 {
        let (before, left) = (VISIBLE_STATE.map(integer), calls.bytes.len());
        let kinds = [
            Calls::buffer_call,
            Calls::texture_call,
            Calls::framebuffer_call,
            Calls::state_call,
            Calls::draw_call,
        ];
        unsafe { calls.pick(&kinds)(&mut calls) };
        match error() {
            NO_ERROR => succeeded += 1,
            _ => assert_eq!(VISIBLE_STATE.map(integer), before, "the call with {left} bytes left"),
        }
    }
    release_current();
    drop(context);
    assert_eq!(resets, [""; 0]);
    succeeded
}
