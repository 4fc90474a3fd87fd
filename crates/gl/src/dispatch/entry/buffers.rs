//! Buffer objects.

use std::ptr::with_exposed_provenance_mut;

use crate::dispatch::arguments::*;

entry_points! {
    gl;

    glGenBuffers(count, names) => done!(lock(&gl.group.buffers).generate(new_names(names, count)?));
    glDeleteBuffers(count, names) => each_name(names, count, |name| gl.delete_buffer(name));
    glIsBuffer(name) => Ok(lock(&gl.group.buffers).exists(name).into());
    #[unlisted] glBindBuffer(target, name) => gl.bind_buffer(target, name);
    #[unlisted] glBindBufferBase(target, index, name) => gl.bind_indexed_buffer(target, index, name, None);
    #[unlisted] glBindBufferRange(target, index, name, offset, size) =>
        gl.bind_indexed_buffer(target, index, name, Some([offset, size]));
    #[unlisted] glBindBufferOffsetEXT(target, index, name, offset) => {
        ensure!(target == TRANSFORM_FEEDBACK_BUFFER, INVALID_ENUM, "{target:#06x} is not for transform feedback");
        gl.bind_indexed_buffer(target, index, name, Some([offset, 4]))?;
        done!(gl.indexed_binding(target, index)?.size = 0)
    };
    #[unlisted] glBufferData(target, size, data, usage) =>
        gl.buffer_data(target, size, Pointer::new(data), usage);
    #[unlisted] glBufferSubData(target, offset, size, data) =>
        gl.buffer_sub_data(target, offset, size, Pointer::new(data));
    #[unlisted] glCopyBufferSubData(from, to, from_offset, to_offset, size) =>
        gl.copy_buffer([from, to], [from_offset, to_offset], size);
    glGetBufferSubData(target, offset, size, out) =>
        gl.get_buffer_sub_data(target, offset, size, PointerMut::new(out, usize::MAX));
    #[unlisted] glInvalidateBufferData(name) => gl.invalidate_buffer(name, None);
    #[unlisted] glInvalidateBufferSubData(name, offset, size) => gl.invalidate_buffer(name, Some([offset, size]));
    glMapBuffer(target, access) => gl.map_buffer(target, access).map(with_exposed_provenance_mut);
    glMapBufferRange(target, offset, size, access) =>
        gl.map_buffer_range(target, offset, size, access).map(with_exposed_provenance_mut);
    #[unlisted] glFlushMappedBufferRange(target, offset, size) => gl.flush_mapped_range(target, offset, size);
    glUnmapBuffer(target) => gl.unmap_buffer(target).and(Ok(1));
    glGetBufferParameteriv(target, name, out) => put(out, gl.buffer_parameter(target, name)?);
    glGetBufferParameteri64v(target, name, out) => put(out, gl.buffer_parameter(target, name)?);
    glGetBufferPointerv(target, name, out) => put_address(out, gl.buffer_pointer(target, name)?);
}
