//! Sequences of calls made from arbitrary bytes, for a seeded test and for the fuzzer.
//!
//! Arguments are mostly plausible and sometimes wild, but pointers always cover what a call may touch.
//! No call may meet an internal error, and one that fails must leave the visible state as it was.

mod drawing;
mod programs;
mod queries;
mod resources;

use std::ffi::{CStr, c_char, c_void};

use quadrille_gl::{ContextOptions, release_current};

use crate::harness::*;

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
    fence: usize,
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
        match self.byte() {
            255 => u32::MAX,
            248.. => self.enumerant(),
            _ => self.pick(names),
        }
    }

    /// A number in the ranges of OpenGL's enumerants.
    fn enumerant(&mut self) -> u32 {
        let high = match self.byte() % 24 {
            common @ 0..18 => 0x80 + common,
            rare => [0x0b, 0x0c, 0x0d, 0x1f, 0x28, 0x02][usize::from(rare - 18)],
        };
        u32::from_le_bytes([self.byte(), high, 0, 0])
    }

    fn small(&mut self) -> i32 {
        self.pick(&[0, 0, 1, 1, 2, 2, 3, 4, 4, 4, 8, 9, 66, -1])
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
    let mut calls = Calls { bytes: bytes.iter(), memory, programs, fence: 0, has_client_arrays: false };
    let mut succeeded = 0;
    while calls.bytes.len() > 0 {
        let (before, left) = (VISIBLE_STATE.map(integer), calls.bytes.len());
        let kinds = [
            Calls::buffer_call,
            Calls::texture_call,
            Calls::framebuffer_call,
            Calls::state_call,
            Calls::draw_call,
            Calls::volume_call,
            Calls::fragment_state_call,
            Calls::vertex_array_call,
            Calls::program_call,
            Calls::uniform_call,
            Calls::query_call,
            Calls::object_call,
        ];
        // The first five kinds come twice as often as the others.
        let kind = usize::from(calls.byte()) % (kinds.len() + 5) % kinds.len();
        unsafe { kinds[kind](&mut calls) };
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
