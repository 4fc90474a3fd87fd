//! Calls that set the state of draws, and draws.

use super::Calls;
use crate::harness::*;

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
    SAMPLE_COVERAGE,
    RASTERIZER_DISCARD,
];
const QUERIES: &[u32] = &[ANY_SAMPLES_PASSED, TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN];

impl Calls<'_> {
    pub(super) unsafe fn state_call(&mut self) {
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

    pub(super) unsafe fn fragment_state_call(&mut self) {
        let face = self.known(&[FRONT_AND_BACK, FRONT, BACK]);
        let compare = self.known(&[LESS, ALWAYS, EQUAL, GEQUAL, NEVER]);
        let [fail, pass] = [(); 2].map(|()| self.known(&[KEEP, REPLACE, INCR, DECR_WRAP, INVERT]));
        let factors = [ONE, SRC_ALPHA, ONE_MINUS_DST_COLOR, CONSTANT_ALPHA, SRC_ALPHA_SATURATE];
        unsafe {
            match self.byte() % 12 {
                0 => glStencilFuncSeparate(face, compare, self.any(), self.any() as u32),
                1 => glStencilOpSeparate(face, fail, fail, pass),
                2 => glStencilMaskSeparate(face, self.any() as u32),
                3 => glDepthFunc(compare),
                4 => glDepthRangef(self.float(), self.float()),
                5 => glBlendFunc(self.known(&factors), self.known(&factors)),
                6 => glBlendEquation(self.known(&[FUNC_ADD, FUNC_REVERSE_SUBTRACT, MIN])),
                7 => glColorMask(self.byte() & 1, 1, 1, self.byte()),
                8 => glCullFace(face),
                9 => glSampleCoverage(self.float(), self.byte()),
                10 => glClearDepthf(self.float()),
                _ => glClearColor(self.float(), self.float(), 0.0, self.float()),
            }
        }
    }

    pub(super) unsafe fn vertex_array_call(&mut self) {
        let (index, name) = (self.pick(&[0, 1, 1, 31, 32]), self.name());
        unsafe {
            match self.byte() % 9 {
                0 => self.pick(&[glGenVertexArrays, glGenTransformFeedbacks])(1, &mut 0),
                1 => glBindVertexArray(name),
                2 => glBindTransformFeedback(TRANSFORM_FEEDBACK, name),
                3 => self.pick(&[glDeleteVertexArrays, glDeleteTransformFeedbacks])(1, &name),
                4 => glDisableVertexAttribArray(index),
                5 => glVertexAttrib4f(index, self.float(), self.float(), self.float(), self.float()),
                6 => glVertexAttribI4i(index, self.any(), self.any(), 0, 1),
                7 => glBindBufferBase(self.known(&[TRANSFORM_FEEDBACK_BUFFER, UNIFORM_BUFFER]), index, name),
                _ => {
                    self.has_client_arrays |= integer(ARRAY_BUFFER_BINDING) == 0;
                    let kind = self.known(&[INT, UNSIGNED_BYTE, SHORT]);
                    glVertexAttribIPointer(index, self.small(), kind, self.small(), self.pointer());
                }
            }
        }
    }

    pub(super) unsafe fn draw_call(&mut self) {
        let (mode, count, instances) = (self.known(MODES), self.small() * 3, self.small());
        let first = if self.has_client_arrays { self.small() } else { self.any() };
        let kind = self
            .pick(&[UNSIGNED_BYTE, UNSIGNED_SHORT, UNSIGNED_INT][..3 - usize::from(self.has_client_arrays)]);
        unsafe {
            match self.byte() % 5 {
                0 | 1 => glDrawArraysInstanced(mode, first, count, instances),
                2 => glDrawRangeElements(
                    mode,
                    self.any() as u32,
                    self.any() as u32,
                    count,
                    kind,
                    self.pointer(),
                ),
                _ => glDrawElementsInstanced(mode, count, kind, self.pointer(), instances),
            }
        }
    }
}
