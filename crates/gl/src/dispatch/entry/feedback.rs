//! Transform feedback.

use crate::dispatch::arguments::*;
use crate::objects::feedback::Feedback;
use crate::translate::draw::{Call, Vertices};
use crate::translate::enums::Named;

fn draw(gl: &mut Gl, mode: u32, name: u32, stream: u32, instances: i32) -> Result {
    let topology = Named::parse(mode)?;
    let count = gl.feedback.vertices_captured(name, stream)?;
    gl.execute_draw(topology, &Call::new(Vertices::From(0), count, instances)?)
}

entry_points! {
    gl;

    glGenTransformFeedbacks(count, names) => done!(gl.feedback.names.generate(new_names(names, count)?));
    #[unlisted] glCreateTransformFeedbacks(count, names) =>
        done!(new_names(names, count)?.fill_with(|| gl.feedback.names.create(|_| Feedback::default())));
    glDeleteTransformFeedbacks(count, names) => gl.feedback.delete(input(names, count)?);
    glIsTransformFeedback(name) => Ok(gl.feedback.names.exists(name).into());
    glBindTransformFeedback(target, name) => gl.feedback.bind(target, name);
    #[unlisted] glTransformFeedbackBufferBase(name, index, buffer) => gl.bind_feedback_buffer(name, index, buffer, 0, None);
    #[unlisted] glTransformFeedbackBufferRange(name, index, buffer, offset, size) =>
        gl.bind_feedback_buffer(name, index, buffer, offset, Some(size));
    glGetTransformFeedbackiv(feedback, name, out) => put(out, gl.feedback.named(feedback)?.parameter(name)?);
    glGetTransformFeedbacki_v(feedback, name, index, out) => put(out, gl.feedback.named(feedback)?.buffer_name(name, index)?);
    glGetTransformFeedbacki64_v(feedback, name, index, out) =>
        put(out, gl.feedback.named(feedback)?.buffer_range(name, index)?);

    glBeginTransformFeedback(mode) => gl.begin_feedback(mode);
    glEndTransformFeedback() => gl.feedback.end();
    glPauseTransformFeedback() => gl.feedback.pause();
    glResumeTransformFeedback() => gl.resume_feedback();

    glDrawTransformFeedback(mode, name) => draw(gl, mode, name, 0, 1);
    glDrawTransformFeedbackInstanced(mode, name, instances) => draw(gl, mode, name, 0, instances);
    glDrawTransformFeedbackStream(mode, name, stream) => draw(gl, mode, name, stream, 1);
    glDrawTransformFeedbackStreamInstanced(mode, name, stream, instances) => draw(gl, mode, name, stream, instances);
}
