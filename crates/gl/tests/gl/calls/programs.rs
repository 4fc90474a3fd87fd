//! Calls on shaders, programs and uniforms.

use std::ffi::{CStr, c_char};

use super::Calls;
use crate::harness::*;

const SOURCES: [&CStr; 6] = [
    c"attribute vec4 position; attribute mat2 cell; uniform struct { vec4 v; bool b[2]; } s[2]; varying vec4 result;
    void main() { result = s[1].b[1] ? vec4(cell) : s[0].v; gl_Position = position; }",
    c"precision highp float; varying vec4 result; uniform sampler2D t[2]; uniform samplerCube c; uniform mat2 m[3];
    void main() { gl_FragColor = texture2D(t[1], m[2] * result.xy) + textureCube(c, result.xyz); }",
    c"#version 300 es\nin vec4 position; uniform uvec2 u[3]; out vec4 result; flat out uint extra[2];
    void main() { gl_Position = result = position; extra[1] = u[gl_VertexID].y; gl_PointSize = 3.0; }",
    c"#version 300 es\nprecision highp float; in vec4 result; uniform highp sampler3D t; uniform highp isampler2DArray c;
    layout(location = 0) out vec4 first; layout(location = 1) out ivec4 second; uniform B { mat3x2 m; } b[2];
    void main() { first = texture(t, result.xyz) + b[1].m[2].x; second = texelFetch(c, ivec3(result), 1); }",
    c"void main() {}",
    c"void main( \xff",
];

const NAMES: [&CStr; 14] = [
    c"position",
    c"cell",
    c"result",
    c"gl_Position",
    c"extra[1]",
    c"shift",
    c"t",
    c"t[1]",
    c"s[1].b[0]",
    c"m[4294967296]",
    c"B",
    c"B[1]",
    c"u[",
    c"",
];

impl Calls<'_> {
    /// Shaders and programs share their names.
    fn program_name(&mut self) -> u32 {
        if self.byte() < 128 { self.programs[self.name() as usize % 3] } else { u32::from(self.byte() % 14) }
    }

    pub(super) unsafe fn program_call(&mut self) {
        let (program, shader, index) = (self.program_name(), u32::from(self.byte() % 14), self.any() as u32);
        let names = [(); 2].map(|()| self.pick(&NAMES).as_ptr());
        let (room, mut text) = self.room::<c_char>();
        let (text, out) = (text.as_mut_ptr(), self.memory.as_mut_ptr());
        unsafe {
            match self.byte() % 24 {
                0 => _ = glCreateShader(self.known(&[VERTEX_SHADER, FRAGMENT_SHADER])),
                1 => _ = glCreateProgram(),
                2..=4 => {
                    glShaderSource(shader, 1, &self.pick(&SOURCES).as_ptr(), &self.pick(&[-1, -1, -1, 0, 9]));
                    glCompileShader(shader);
                }
                5 => glAttachShader(program, shader),
                6 => glDetachShader(program, shader),
                7 | 8 => glLinkProgram(program),
                9 => glUseProgram(program),
                10 => self.pick(&[glDeleteShader, glDeleteProgram, glValidateProgram])(program),
                11 => glBindAttribLocation(program, self.pick(&[index, 30, 31]), names[0]),
                12 => {
                    let mode = self.known(&[INTERLEAVED_ATTRIBS, SEPARATE_ATTRIBS]);
                    glTransformFeedbackVaryings(program, self.pick(&[1, 2, 0, -1]), names.as_ptr(), mode);
                }
                13 => glUniformBlockBinding(program, index, self.any() as u32),
                14 => {
                    _ = self.pick(&[glGetUniformLocation, glGetAttribLocation, glGetFragDataLocation])(
                        program, names[0],
                    )
                }
                15 => _ = glGetUniformBlockIndex(program, names[0]),
                16 => glGetUniformIndices(program, 2, names.as_ptr(), out.cast()),
                17 | 18 => {
                    let get =
                        self.pick(&[glGetActiveAttrib, glGetActiveUniform, glGetTransformFeedbackVarying]);
                    get(program, index, room, &mut 0, &mut 0, &mut 0, text);
                }
                19 => self.pick(&[glGetShaderInfoLog, glGetShaderSource, glGetProgramInfoLog])(
                    program, room, &mut 0, text,
                ),
                20 => glGetActiveUniformsiv(program, 1, &index, self.enumerant(), out.cast()),
                21 => glGetActiveUniformBlockiv(program, index, self.enumerant(), out.cast()),
                22 => glGetActiveUniformBlockName(program, index, room, null_mut(), text),
                _ => self.pick(&[glGetProgramiv, glGetShaderiv])(program, self.enumerant(), out.cast()),
            }
        }
    }

    pub(super) unsafe fn uniform_call(&mut self) {
        let (location, count) = (self.any(), self.small());
        let (room, mut words) = self.room::<f32>();
        let floats = vec![self.float(); 16 * count.max(0) as usize];
        let integers = vec![self.any(); floats.len()];
        unsafe {
            match self.byte() % 6 {
                0 => glUniform1i(location, self.any()),
                1 => self.pick(&[glUniform1fv, glUniform4fv])(location, count, floats.as_ptr()),
                2 => self.pick(&[glUniform1iv, glUniform2iv])(location, count, integers.as_ptr()),
                3 => glUniform2uiv(location, count, integers.as_ptr().cast()),
                4 => self.pick(&[glUniformMatrix2fv, glUniformMatrix4fv])(
                    location,
                    count,
                    self.byte(),
                    floats.as_ptr(),
                ),
                _ => glGetnUniformfv(self.program_name(), location, 4 * room, words.as_mut_ptr()),
            }
        }
    }
}
