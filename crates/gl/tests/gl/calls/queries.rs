//! Calls that read state back, and calls on samplers, fences and the debug output.

use std::ffi::c_char;

use super::Calls;
use crate::harness::*;

pub(super) const SAMPLING: &[u32] = &[
    TEXTURE_MIN_FILTER,
    TEXTURE_MAG_FILTER,
    TEXTURE_WRAP_S,
    TEXTURE_WRAP_R,
    TEXTURE_MIN_LOD,
    TEXTURE_MAX_LOD,
    TEXTURE_COMPARE_MODE,
    TEXTURE_SWIZZLE_G,
    TEXTURE_BASE_LEVEL,
];

impl Calls<'_> {
    /// A value for one of [`SAMPLING`].
    pub(super) fn parameter(&mut self) -> f32 {
        let values = [NEAREST, LINEAR, NEAREST_MIPMAP_LINEAR, MIRRORED_REPEAT, COMPARE_REF_TO_TEXTURE, ALPHA];
        if self.byte() < 160 { self.known(&values) as f32 } else { self.float() }
    }

    /// The size to state for an output, and memory of just that size.
    pub(super) fn room<T: Clone + Default>(&mut self) -> (i32, Vec<T>) {
        let room = self.small();
        (room, vec![T::default(); room.max(0) as usize])
    }

    pub(super) unsafe fn query_call(&mut self) {
        let (name, index, out) = (self.enumerant(), self.any() as u32, self.memory.as_mut_ptr());
        let (room, mut words) = self.room::<i32>();
        unsafe {
            match self.byte() % 16 {
                0 => glGetIntegerv(name, out.cast()),
                1 => glGetFloatv(name, out.cast()),
                2 => glGetBooleanv(name, out),
                3 => glGetInteger64i_v(name, index, out.cast()),
                4 => _ = glGetStringi(self.known(&[EXTENSIONS]), index),
                5 => _ = glIsEnabled(name),
                6 => glGetVertexAttribfv(index, name, out.cast()),
                7 => glGetBufferParameteriv(self.known(&[ARRAY_BUFFER, UNIFORM_BUFFER]), name, out.cast()),
                8 => glGetTexParameteriv(
                    self.known(&[TEXTURE_2D, TEXTURE_3D]),
                    self.known(SAMPLING),
                    out.cast(),
                ),
                9 => glGetSamplerParameteriv(index, self.known(SAMPLING), out.cast()),
                10 => {
                    let point = self.known(&[COLOR_ATTACHMENT0, DEPTH_STENCIL_ATTACHMENT, BACK, DEPTH]);
                    glGetFramebufferAttachmentParameteriv(FRAMEBUFFER, point, name, out.cast());
                }
                11 => glGetRenderbufferParameteriv(RENDERBUFFER, name, out.cast()),
                12 => glGetInternalformativ(
                    RENDERBUFFER,
                    name,
                    self.known(&[SAMPLES]),
                    room,
                    words.as_mut_ptr(),
                ),
                13 => glGetQueryObjectuiv(self.name(), self.known(&[QUERY_RESULT]), out.cast()),
                14 => glGetSynciv(self.fence, self.known(&[SYNC_STATUS]), room, &mut 0, words.as_mut_ptr()),
                _ => _ = glCheckFramebufferStatus(self.known(&[READ_FRAMEBUFFER, DRAW_FRAMEBUFFER])),
            }
        }
    }

    pub(super) unsafe fn object_call(&mut self) {
        let (name, length) = (self.name(), self.pick(&[-1, 0, 3]));
        let kind = self.known(&[BUFFER, TEXTURE, PROGRAM, SHADER, QUERY, SAMPLER, FRAMEBUFFER, VERTEX_ARRAY]);
        let (room, mut text) = self.room::<c_char>();
        unsafe {
            match self.byte() % 14 {
                0 => glGenSamplers(1, &mut 0),
                1 => glBindSampler(self.pick(&[0, 0, 1, 32]), name),
                2 | 3 => glSamplerParameterf(name, self.known(SAMPLING), self.parameter()),
                4 => self.pick(&[glDeleteSamplers, glDeleteQueries])(1, &name),
                5 => self.fence = glFenceSync(self.known(&[SYNC_GPU_COMMANDS_COMPLETE]), 0),
                6 => _ = glClientWaitSync(self.fence, name, 0),
                7 => glDeleteSync(self.pick(&[self.fence, 77])),
                8 => glObjectLabel(kind, name, length, c"label".as_ptr()),
                9 => glGetObjectLabel(kind, name, room, &mut 0, text.as_mut_ptr()),
                10 => {
                    glPushDebugGroup(self.known(&[DEBUG_SOURCE_APPLICATION]), name, length, c"group".as_ptr())
                }
                11 => glFlushMappedBufferRange(ARRAY_BUFFER, self.any() as isize, self.any() as isize),
                _ => self.pick(&[glFlush, glPopDebugGroup])(),
            }
        }
    }
}
