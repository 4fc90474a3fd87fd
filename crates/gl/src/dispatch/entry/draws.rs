//! Draws from arrays, and transform feedback.

use crate::dispatch::arguments::*;

entry_points! {
    gl;

    #[draw] glDrawArrays(mode, first, count) => gl.draw_arrays(mode, first, count, 1);
    #[draw] glDrawArraysInstanced(mode, first, count, instances) =>
        gl.draw_arrays(mode, first, count, instances);
    #[draw] glDrawElements(mode, count, kind, indices) =>
        gl.draw_elements(mode, count, kind, Pointer::new(indices), 1);
    #[draw]
    glDrawElementsInstanced(mode, count, kind, indices, instances) => gl.draw_elements(mode, count, kind, Pointer::new(indices), instances);
    #[draw] glDrawRangeElements(mode, start, end, count, kind, indices) => {
        ensure!(start <= end, INVALID_VALUE, "the range of indices ends before it starts");
        gl.draw_elements(mode, count, kind, Pointer::new(indices), 1)
    };

    glGenTransformFeedbacks(count, names) => done!(gl.feedback.names.generate(new_names(names, count)?));
    glDeleteTransformFeedbacks(count, names) => gl.feedback.delete(input(names, count)?);
    glIsTransformFeedback(name) => Ok(gl.feedback.names.exists(name).into());
    glBindTransformFeedback(target, name) => gl.feedback.bind(target, name);
    glBeginTransformFeedback(mode) => gl.begin_feedback(mode);
    glEndTransformFeedback() => gl.feedback.end();
    glPauseTransformFeedback() => gl.feedback.pause();
    glResumeTransformFeedback() => gl.feedback.resume(gl.program.as_ref());
}
