//! Transform feedback objects, and the draws that they capture.

use std::sync::Arc;

use quadrille_glsl::program::FeedbackMode;
use quadrille_runtime::{BufferRange, Draw, Queue};
use quadrille_types::{Primitive, Topology};
use smallvec::SmallVec;

use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::Names;
use crate::objects::buffer::IndexedBinding;
use crate::objects::program::{Executable, InUse};
use crate::state::Gl;
use crate::state::limits::FEEDBACK_BINDINGS;

#[derive(Default)]
pub struct Feedback {
    pub bindings: [IndexedBinding; FEEDBACK_BINDINGS],
    capture: Option<Capture>,
    /// By the last capture that has ended.
    vertices_captured: Option<usize>,
}

/// What lasts from `glBeginTransformFeedback` to `glEndTransformFeedback`.
struct Capture {
    program: u32,
    executable: Arc<Executable>,
    topology: Topology,
    /// The bytes that a vertex adds to each buffer.
    strides: SmallVec<[usize; FEEDBACK_BINDINGS]>,
    vertices: usize,
    paused: bool,
}

#[derive(Default)]
pub struct Feedbacks {
    pub names: Names<Feedback>,
    pub bound_name: u32,
    /// Whether the bound object is active and not paused, which every draw asks.
    capturing: bool,
}

fn strides(executable: &Executable) -> SmallVec<[usize; FEEDBACK_BINDINGS]> {
    let linked = executable.linked();
    let sizes = linked.feedback.iter().map(|varying| 4 * varying.words() as usize);
    match linked.feedback_mode {
        FeedbackMode::Separate => sizes.collect(),
        FeedbackMode::Interleaved => sizes.reduce(|sum, size| sum + size).into_iter().collect(),
    }
}

impl Feedbacks {
    pub fn bound(&mut self) -> &mut Feedback {
        self.names.get_or_create(self.bound_name, Feedback::default)
    }

    pub fn is_active(&mut self) -> bool {
        self.bound().capture.is_some()
    }

    pub fn is_capturing(&self) -> bool {
        self.capturing
    }

    pub fn uses_program(&self, name: u32) -> bool {
        self.names
            .objects()
            .any(|feedback| feedback.capture.as_ref().is_some_and(|capture| capture.program == name))
    }

    fn capture(&mut self) -> Result<&mut Capture> {
        self.bound()
            .capture
            .as_mut()
            .ok_or_else(|| error!(INVALID_OPERATION, "transform feedback is not active"))
    }

    pub fn bind(&mut self, target: u32, name: u32) -> Result {
        ensure!(target == TRANSFORM_FEEDBACK, INVALID_ENUM, "{target:#06x} is not GL_TRANSFORM_FEEDBACK");
        ensure!(!self.capturing, INVALID_OPERATION, "transform feedback is active and not paused");
        ensure!(
            name == 0 || self.names.is_generated(name),
            INVALID_OPERATION,
            "{name} is not a feedback object"
        );
        self.bound_name = name;
        self.bound();
        Ok(())
    }

    pub fn delete(&mut self, names: &[u32]) -> Result {
        let active =
            |&name: &u32| name != 0 && self.names.get(name).is_some_and(|object| object.capture.is_some());
        ensure!(!names.iter().any(active), INVALID_OPERATION, "an active feedback object cannot be deleted");
        for &name in names {
            self.names.remove(name);
        }
        if names.contains(&self.bound_name) {
            self.bound_name = 0;
        }
        Ok(())
    }

    pub fn end(&mut self) -> Result {
        let vertices = self.capture()?.vertices;
        let feedback = self.bound();
        (feedback.capture, feedback.vertices_captured) = (None, Some(vertices));
        self.capturing = false;
        Ok(())
    }

    pub fn pause(&mut self) -> Result {
        ensure!(self.capturing, INVALID_OPERATION, "transform feedback is not active, or is paused");
        self.capture()?.paused = true;
        self.capturing = false;
        Ok(())
    }

    pub fn resume(&mut self, program: Option<&InUse>) -> Result {
        let capture = self.capture()?;
        ensure!(capture.paused, INVALID_OPERATION, "transform feedback is not paused");
        let same = program.is_some_and(|program| Arc::ptr_eq(&program.executable, &capture.executable));
        ensure!(same, INVALID_OPERATION, "the program that transform feedback began with is not in use");
        capture.paused = false;
        self.capturing = true;
        Ok(())
    }

    /// The count that `glDrawTransformFeedback` draws.
    pub fn vertices_captured(&self, name: u32) -> Result<i32> {
        ensure!(name == 0 || self.names.exists(name), INVALID_VALUE, "{name} is not a feedback object");
        let vertices = self.names.get(name).and_then(|feedback| feedback.vertices_captured);
        let vertices = vertices.ok_or_else(|| error!(INVALID_OPERATION, "no capture to {name} has ended"))?;
        Ok(vertices.min(i32::MAX as usize) as i32)
    }

    /// The kind of primitive that draws must make, if they are captured.
    #[inline]
    pub fn primitive(&mut self) -> Option<Primitive> {
        if self.capturing { self.capture().ok().map(|capture| capture.topology.into()) } else { None }
    }

    /// Records a draw, and captures as many of its primitives as fit, if capturing.
    #[inline]
    pub fn draw(&mut self, queue: &mut Queue, draw: &Draw<'_>) -> Result {
        if !self.capturing {
            return Ok(queue.draw(draw)?);
        }
        let Capture { strides, vertices, .. } = self.capture()?;
        let (strides, written) = (strides.clone(), *vertices);
        let mut ranges = SmallVec::<[BufferRange; FEEDBACK_BINDINGS]>::new();
        for (binding, stride) in self.bound().bindings.iter().zip(strides) {
            let Some(BufferRange { buffer, bytes }) = binding.resolve()? else {
                return Ok(queue.draw(draw)?);
            };
            ranges.push(BufferRange {
                buffer,
                bytes: (bytes.start + written * stride).min(bytes.end)..bytes.end,
            });
        }
        let primitives = queue.draw_and_capture(draw, &ranges)?;
        let capture = self.capture()?;
        capture.vertices += primitives as usize * Primitive::from(capture.topology).vertices();
        Ok(())
    }
}

impl Gl {
    pub fn begin_feedback(&mut self, mode: u32) -> Result {
        let topology = match mode {
            POINTS => Topology::Points,
            LINES => Topology::Lines,
            TRIANGLES => Topology::Triangles,
            _ => return unknown(mode, "a mode of transform feedback"),
        };
        ensure!(!self.feedback.is_active(), INVALID_OPERATION, "transform feedback is already active");
        let InUse { name: program, executable } = self.capturing_program()?;
        let strides = strides(&executable);
        ensure!(!strides.is_empty(), INVALID_OPERATION, "the program captures no varying");
        let feedback = self.feedback.bound();
        let bound = feedback.bindings.iter().take(strides.len()).all(|binding| binding.buffer.is_some());
        ensure!(bound, INVALID_OPERATION, "a binding that the program captures to has no buffer");
        feedback.capture =
            Some(Capture { program, executable, topology, strides, vertices: 0, paused: false });
        self.feedback.capturing = true;
        Ok(())
    }
}
