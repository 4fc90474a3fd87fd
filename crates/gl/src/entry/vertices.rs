//! Buffers, vertex input, draws and transform feedback.

use std::ptr::{null_mut, with_exposed_provenance_mut};

use quadrille_types::Conversion;

use super::arguments::*;
use crate::objects::vertex::Constant;

entry_points! {
    vertices, export_vertices, gl;

    glDrawArrays(mode: u32, first: i32, count: i32) => gl.draw_arrays(mode, first, count, 1);
    glDrawArraysInstanced | glDrawArraysInstancedEXT(mode: u32, first: i32, count: i32, instances: i32) =>
        gl.draw_arrays(mode, first, count, instances);
    glDrawElements(mode: u32, count: i32, kind: u32, indices: *const c_void) =>
        gl.draw_elements(mode, count, kind, Pointer::new(indices), 1);
    glDrawElementsInstanced | glDrawElementsInstancedEXT(
        mode: u32, count: i32, kind: u32, indices: *const c_void, instances: i32
    ) => gl.draw_elements(mode, count, kind, Pointer::new(indices), instances);
    glDrawRangeElements(mode: u32, start: u32, end: u32, count: i32, kind: u32, indices: *const c_void) => {
        ensure!(start <= end, INVALID_VALUE, "the range of indices ends before it starts");
        gl.draw_elements(mode, count, kind, Pointer::new(indices), 1)
    };

    glGenBuffers(count: i32, names: *mut u32) =>
        done!(lock(&gl.group.buffers).generate(new_names(names, count)?));
    glDeleteBuffers(count: i32, names: *const u32) => each_name(names, count, |name| gl.delete_buffer(name));
    glIsBuffer(name: u32) -> u8 = 0 => Ok(lock(&gl.group.buffers).exists(name).into());
    glBindBuffer(target: u32, name: u32) => gl.bind_buffer(target, name);
    glBindBufferBase(target: u32, index: u32, name: u32) => gl.bind_indexed_buffer(target, index, name, None);
    glBindBufferRange(target: u32, index: u32, name: u32, offset: isize, size: isize) =>
        gl.bind_indexed_buffer(target, index, name, Some([offset, size]));
    glBufferData(target: u32, size: isize, data: *const c_void, usage: u32) =>
        gl.buffer_data(target, size, Pointer::new(data), usage);
    glBufferSubData(target: u32, offset: isize, size: isize, data: *const c_void) =>
        gl.buffer_sub_data(target, offset, size, Pointer::new(data));
    glCopyBufferSubData(from: u32, to: u32, from_offset: isize, to_offset: isize, size: isize) =>
        gl.copy_buffer([from, to], [from_offset, to_offset], size);
    glMapBufferOES(target: u32, access: u32) -> *mut c_void = null_mut() =>
        gl.map_buffer(target, access).map(with_exposed_provenance_mut);
    glMapBufferRange | glMapBufferRangeEXT(
        target: u32, offset: isize, size: isize, access: u32
    ) -> *mut c_void = null_mut() =>
        gl.map_buffer_range(target, offset, size, access).map(with_exposed_provenance_mut);
    glFlushMappedBufferRange | glFlushMappedBufferRangeEXT(target: u32, offset: isize, size: isize) =>
        gl.flush_mapped_range(target, offset, size);
    glUnmapBuffer | glUnmapBufferOES(target: u32) -> u8 = 0 => gl.unmap_buffer(target).and(Ok(1));
    glGetBufferParameteriv(target: u32, name: u32, out: *mut i32) => put(out, gl.buffer_parameter(target, name)?);
    glGetBufferParameteri64v(target: u32, name: u32, out: *mut i64) =>
        put(out, gl.buffer_parameter(target, name)?);
    glGetBufferPointerv | glGetBufferPointervOES(target: u32, name: u32, out: *mut *mut c_void) =>
        put_address(out, gl.buffer_pointer(target, name)?);

    glGenVertexArrays | glGenVertexArraysOES(count: i32, names: *mut u32) =>
        done!(gl.vertex.arrays.generate(new_names(names, count)?));
    glDeleteVertexArrays | glDeleteVertexArraysOES(count: i32, names: *const u32) =>
        each_name(names, count, |name| gl.delete_vertex_array(name));
    glIsVertexArray | glIsVertexArrayOES(name: u32) -> u8 = 0 => Ok(gl.vertex.arrays.exists(name).into());
    glBindVertexArray | glBindVertexArrayOES(name: u32) => gl.bind_vertex_array(name);
    glEnableVertexAttribArray(index: u32) => gl.enable_array(index, true);
    glDisableVertexAttribArray(index: u32) => gl.enable_array(index, false);
    glVertexAttribDivisor | glVertexAttribDivisorEXT(index: u32, divisor: u32) => gl.set_divisor(index, divisor);
    glVertexAttribPointer(index: u32, size: i32, kind: u32, normalized: u8, stride: i32, at: *const c_void) => {
        let conversion = if normalized == 0 { Conversion::Float } else { Conversion::Normalized };
        gl.set_array(index, size, kind, conversion, stride, Pointer::new(at))
    };
    glVertexAttribIPointer(index: u32, size: i32, kind: u32, stride: i32, at: *const c_void) =>
        gl.set_array(index, size, kind, Conversion::Integer, stride, Pointer::new(at));

    glVertexAttrib1f(index: u32, x: f32) => gl.set_constant(index, Constant::floats(&[x]));
    glVertexAttrib2f(index: u32, x: f32, y: f32) => gl.set_constant(index, Constant::floats(&[x, y]));
    glVertexAttrib3f(index: u32, x: f32, y: f32, z: f32) => gl.set_constant(index, Constant::floats(&[x, y, z]));
    glVertexAttrib4f(index: u32, x: f32, y: f32, z: f32, w: f32) =>
        gl.set_constant(index, Constant::Float([x, y, z, w]));
    glVertexAttribI4i(index: u32, x: i32, y: i32, z: i32, w: i32) =>
        gl.set_constant(index, Constant::Int([x, y, z, w]));
    glVertexAttribI4ui(index: u32, x: u32, y: u32, z: u32, w: u32) =>
        gl.set_constant(index, Constant::Uint([x, y, z, w]));
    glVertexAttrib1fv(index: u32, at: *const f32) => gl.set_constant(index, Constant::floats(&array::<_, 1>(at)?));
    glVertexAttrib2fv(index: u32, at: *const f32) => gl.set_constant(index, Constant::floats(&array::<_, 2>(at)?));
    glVertexAttrib3fv(index: u32, at: *const f32) => gl.set_constant(index, Constant::floats(&array::<_, 3>(at)?));
    glVertexAttrib4fv(index: u32, at: *const f32) => gl.set_constant(index, Constant::Float(array(at)?));
    glVertexAttribI4iv(index: u32, at: *const i32) => gl.set_constant(index, Constant::Int(array(at)?));
    glVertexAttribI4uiv(index: u32, at: *const u32) => gl.set_constant(index, Constant::Uint(array(at)?));
    glGetVertexAttribfv(index: u32, name: u32, out: *mut f32) => put(out, gl.attribute_parameter(index, name)?);
    glGetVertexAttribiv(index: u32, name: u32, out: *mut i32) => put(out, gl.attribute_parameter(index, name)?);
    glGetVertexAttribIiv(index: u32, name: u32, out: *mut i32) => put(out, gl.attribute_parameter(index, name)?);
    glGetVertexAttribIuiv(index: u32, name: u32, out: *mut u32) => put(out, gl.attribute_parameter(index, name)?);
    glGetVertexAttribPointerv(index: u32, name: u32, out: *mut *mut c_void) =>
        put_address(out, gl.attribute_pointer(index, name)?);

    glGenTransformFeedbacks(count: i32, names: *mut u32) =>
        done!(gl.feedback.names.generate(new_names(names, count)?));
    glDeleteTransformFeedbacks(count: i32, names: *const u32) => gl.feedback.delete(input(names, count)?);
    glIsTransformFeedback(name: u32) -> u8 = 0 => Ok(gl.feedback.names.exists(name).into());
    glBindTransformFeedback(target: u32, name: u32) => gl.feedback.bind(target, name);
    glBeginTransformFeedback(mode: u32) => gl.begin_feedback(mode);
    glEndTransformFeedback() => gl.feedback.end();
    glPauseTransformFeedback() => gl.feedback.pause();
    glResumeTransformFeedback() => gl.feedback.resume(gl.program.as_ref());
}
