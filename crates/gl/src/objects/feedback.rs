//! Transform feedback objects, and the draws that they capture.

use std::sync::Arc;

use quadrille_glsl::program::FeedbackBuffer;
use quadrille_glsl::resources::MAX_VERTEX_STREAMS as STREAMS;
use quadrille_runtime::{BufferRange, Draw, PerStream, Queue};
use quadrille_types::Primitive;

use crate::error::{Result, below, unknown};
use crate::names::gl::*;
use crate::objects::buffer::IndexedBinding;
use crate::objects::program::{Executable, InUse};
use crate::objects::{Names, Selector, name_of};
use crate::state::Gl;
use crate::state::limits::FEEDBACK_BINDINGS;
use crate::state::value::Values;

#[derive(Default)]
pub struct Feedback {
    pub bindings: [IndexedBinding; FEEDBACK_BINDINGS],
    capture: Option<Capture>,
    /// By the last capture that has ended.
    vertices_captured: Option<PerStream<usize>>,
}

/// What lasts from `glBeginTransformFeedback` to `glEndTransformFeedback`.
struct Capture {
    program: u32,
    executable: Arc<Executable>,
    primitive: Primitive,
    vertices: PerStream<usize>,
    paused: bool,
}

impl Feedback {
    pub fn parameter(&self, name: u32) -> Result<Values> {
        match name {
            TRANSFORM_FEEDBACK_ACTIVE => Ok(self.capture.is_some().into()),
            TRANSFORM_FEEDBACK_PAUSED => {
                Ok(self.capture.as_ref().is_some_and(|capture| capture.paused).into())
            }
            _ => unknown(name, "a parameter of a feedback object"),
        }
    }

    fn binding(&mut self, index: u32) -> Result<&mut IndexedBinding> {
        Ok(&mut self.bindings[below(index, FEEDBACK_BINDINGS, "the binding index")?])
    }

    pub fn buffer_name(&mut self, name: u32, index: u32) -> Result<Values> {
        match name {
            TRANSFORM_FEEDBACK_BUFFER_BINDING => Ok(name_of(&self.binding(index)?.buffer).into()),
            _ => unknown(name, "GL_TRANSFORM_FEEDBACK_BUFFER_BINDING"),
        }
    }

    pub fn buffer_range(&mut self, name: u32, index: u32) -> Result<Values> {
        match name {
            TRANSFORM_FEEDBACK_BUFFER_START => Ok(self.binding(index)?.offset.into()),
            TRANSFORM_FEEDBACK_BUFFER_SIZE => Ok(self.binding(index)?.size.into()),
            _ => unknown(name, "the start or the size of a feedback binding"),
        }
    }
}

#[derive(Default)]
pub struct Feedbacks {
    pub names: Names<Feedback>,
    pub bound_name: u32,
    /// Whether the bound object is active and not paused, which every draw asks.
    capturing: bool,
}

impl Feedbacks {
    pub fn bound(&mut self) -> &mut Feedback {
        self.names.get_or_create(self.bound_name, Feedback::default)
    }

    pub fn named(&mut self, name: u32) -> Result<&mut Feedback> {
        ensure!(name == 0 || self.names.exists(name), INVALID_OPERATION, "{name} is not a feedback object");
        Ok(self.names.get_or_create(name, Feedback::default))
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

    /// The count that `glDrawTransformFeedbackStream` draws.
    pub fn vertices_captured(&self, name: u32, stream: u32) -> Result<i32> {
        ensure!(name == 0 || self.names.exists(name), INVALID_VALUE, "{name} is not a feedback object");
        let stream = below(stream, STREAMS as usize, "the vertex stream")?;
        let vertices = self.names.get(name).and_then(|feedback| feedback.vertices_captured);
        let vertices = vertices.ok_or_else(|| error!(INVALID_OPERATION, "no capture to {name} has ended"))?;
        Ok(vertices[stream].min(i32::MAX as usize) as i32)
    }

    /// The kind of primitive that draws must make, if they are captured.
    #[inline]
    pub fn primitive(&mut self) -> Option<Primitive> {
        if self.capturing { self.capture().ok().map(|capture| capture.primitive) } else { None }
    }

    /// Records a draw, and captures as many of its primitives as fit, if capturing.
    #[inline]
    pub fn draw(&mut self, queue: &mut Queue, draw: &Draw<'_>) -> Result {
        if self.capturing { self.draw_and_capture(queue, draw) } else { Ok(queue.draw(draw)?) }
    }

    fn draw_and_capture(&mut self, queue: &mut Queue, draw: &Draw<'_>) -> Result {
        let Feedback { bindings, capture: Some(capture), .. } = self.bound() else {
            return Ok(queue.draw(draw)?);
        };
        let mut ranges: [Option<BufferRange>; FEEDBACK_BINDINGS] = Default::default();
        let layouts = capture.executable.linked().feedback_buffers;
        for ((range, binding), FeedbackBuffer { stride, stream }) in
            ranges.iter_mut().zip(bindings).zip(layouts)
        {
            if stride > 0 {
                let written = capture.vertices[usize::from(stream)] * stride as usize;
                *range = binding.resolve()?.map(|BufferRange { buffer, bytes }| BufferRange {
                    buffer,
                    bytes: (bytes.start + written).min(bytes.end)..bytes.end,
                });
            }
        }
        for (vertices, primitives) in capture.vertices.iter_mut().zip(queue.draw_and_capture(draw, &ranges)?)
        {
            *vertices += primitives as usize * capture.primitive.vertices();
        }
        Ok(())
    }
}

impl Gl {
    /// Without a size, the whole buffer is bound.
    pub fn bind_feedback_buffer(
        &mut self,
        name: u32,
        index: u32,
        buffer: u32,
        offset: isize,
        size: Option<isize>,
    ) -> Result {
        let feedback = self.feedback.named(name)?;
        ensure!(feedback.capture.is_none(), INVALID_OPERATION, "transform feedback is active");
        feedback.binding(index)?;
        let object = (buffer != 0).then(|| self.buffer(Selector::Named(buffer))).transpose();
        let object = object.map_err(|_| error!(INVALID_VALUE, "{buffer} is not a buffer"))?;
        *self.feedback.named(name)?.binding(index)? =
            IndexedBinding::new(TRANSFORM_FEEDBACK_BUFFER, object, offset, size)?;
        Ok(())
    }

    pub fn begin_feedback(&mut self, mode: u32) -> Result {
        let primitive = match mode {
            POINTS => Primitive::Point,
            LINES => Primitive::Line,
            TRIANGLES => Primitive::Triangle,
            _ => return unknown(mode, "a mode of transform feedback"),
        };
        ensure!(!self.feedback.is_active(), INVALID_OPERATION, "transform feedback is already active");
        let InUse { name: program, executable } = self.capturing_program()?;
        let (feedback, layouts) = (self.feedback.bound(), executable.linked().feedback_buffers);
        let used = feedback.bindings.iter().zip(layouts).filter(|(_, layout)| layout.stride > 0);
        ensure!(used.clone().next().is_some(), INVALID_OPERATION, "the program captures no varying");
        let is_bound = used.clone().all(|(binding, _)| binding.buffer.is_some());
        ensure!(is_bound, INVALID_OPERATION, "a binding that the program captures to has no buffer");
        feedback.capture =
            Some(Capture { program, executable, primitive, vertices: PerStream::default(), paused: false });
        self.feedback.capturing = true;
        Ok(())
    }

    pub fn resume_feedback(&mut self) -> Result {
        let in_use = self.capturing_program().ok();
        let capture = self.feedback.capture()?;
        ensure!(capture.paused, INVALID_OPERATION, "transform feedback is not paused");
        let same = in_use.is_some_and(|program| Arc::ptr_eq(&program.executable, &capture.executable));
        ensure!(same, INVALID_OPERATION, "the program that transform feedback began with is not in use");
        capture.paused = false;
        self.feedback.capturing = true;
        Ok(())
    }
}
