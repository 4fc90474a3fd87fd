//! Buffer objects.

use std::ptr::with_exposed_provenance_mut;

use crate::dispatch::arguments::*;

entry_points! {
    gl;

    glGenBuffers(count, names) => done!(lock(&gl.group.buffers).generate(new_names(names, count)?));
    #[unlisted] glCreateBuffers(count, names) => done!(lock(&gl.group.buffers).create_each(new_names(names, count)?));
    glDeleteBuffers(count, names) => each_name(names, count, |name| gl.delete_buffer(name));
    glIsBuffer(name) => Ok(lock(&gl.group.buffers).exists(name).into());
    #[unlisted] glBindBuffer(target, name) => gl.bind_buffer(target, name);
    #[unlisted] glBindBufferBase(target, index, name) => gl.bind_indexed_buffer(target, index, name, 0, None);
    #[unlisted] glBindBufferRange(target, index, name, offset, size) =>
        gl.bind_indexed_buffer(target, index, name, offset, Some(size));
    #[unlisted] glBindBufferOffsetEXT(target, index, name, offset) => {
        ensure!(target == TRANSFORM_FEEDBACK_BUFFER, INVALID_ENUM, "{target:#06x} is not for transform feedback");
        gl.bind_indexed_buffer(target, index, name, offset, None)
    };
    #[unlisted] glBindBuffersBase(target, first, count, names) =>
        gl.bind_indexed_buffers(target, first, count, |index| match names.is_null() {
            true => Ok((0, 0, None)),
            false => Ok((input(names, count)?[index], 0, None)),
        });
    #[unlisted] glBindBuffersRange(target, first, count, names, offsets, sizes) =>
        gl.bind_indexed_buffers(target, first, count, |index| match names.is_null() {
            true => Ok((0, 0, None)),
            false => Ok((input(names, count)?[index], input(offsets, count)?[index], Some(input(sizes, count)?[index]))),
        });
    #[unlisted] glInvalidateBufferData(name) => gl.invalidate_buffer(name, None);
    #[unlisted] glInvalidateBufferSubData(name, offset, size) => gl.invalidate_buffer(name, Some([offset, size]));

    #[unlisted] glBufferData(target, size, data, usage) =>
        gl.buffer_data(Bound(target), size, Pointer::new(data), usage);
    #[unlisted] glBufferStorage(target, size, data, flags) =>
        gl.buffer_storage(Bound(target), size, Pointer::new(data), flags);
    #[unlisted] glBufferSubData(target, offset, size, data) =>
        gl.buffer_sub_data(Bound(target), offset, size, Pointer::new(data));
    #[unlisted] glClearBufferData(target, internal, format, kind, data) =>
        gl.clear_buffer_store(Bound(target), internal, None, [format, kind], Pointer::new(data));
    #[unlisted] glClearBufferSubData(target, internal, offset, size, format, kind, data) =>
        gl.clear_buffer_store(Bound(target), internal, Some([offset, size]), [format, kind], Pointer::new(data));
    glGetBufferSubData(target, offset, size, out) =>
        gl.get_buffer_sub_data(Bound(target), offset, size, PointerMut::new(out, usize::MAX));
    glMapBuffer(target, access) => gl.map_buffer(Bound(target), access).map(with_exposed_provenance_mut);
    glMapBufferRange(target, offset, size, access) =>
        gl.map_buffer_range(Bound(target), offset, size, access).map(with_exposed_provenance_mut);
    #[unlisted] glFlushMappedBufferRange(target, offset, size) =>
        gl.flush_mapped_range(Bound(target), offset, size);
    glUnmapBuffer(target) => gl.unmap_buffer(Bound(target)).and(Ok(1));
    glGetBufferParameteriv | glGetBufferParameteri64v(target, name, out) =>
        put(out, gl.buffer_parameter(Bound(target), name)?);
    glGetBufferPointerv(target, name, out) => put_address(out, gl.buffer_pointer(Bound(target), name)?);
    #[unlisted] glCopyBufferSubData(from, to, from_offset, to_offset, size) =>
        gl.copy_buffer([Bound(from), Bound(to)], [from_offset, to_offset], size);

    #[unlisted] glNamedBufferData(buffer, size, data, usage) =>
        gl.buffer_data(ByName(buffer), size, Pointer::new(data), usage);
    #[unlisted] glNamedBufferStorage(buffer, size, data, flags) =>
        gl.buffer_storage(ByName(buffer), size, Pointer::new(data), flags);
    #[unlisted] glNamedBufferSubData(buffer, offset, size, data) =>
        gl.buffer_sub_data(ByName(buffer), offset, size, Pointer::new(data));
    #[unlisted] glClearNamedBufferData(buffer, internal, format, kind, data) =>
        gl.clear_buffer_store(ByName(buffer), internal, None, [format, kind], Pointer::new(data));
    #[unlisted] glClearNamedBufferSubData(buffer, internal, offset, size, format, kind, data) =>
        gl.clear_buffer_store(ByName(buffer), internal, Some([offset, size]), [format, kind], Pointer::new(data));
    glGetNamedBufferSubData(buffer, offset, size, out) =>
        gl.get_buffer_sub_data(ByName(buffer), offset, size, PointerMut::new(out, usize::MAX));
    glMapNamedBuffer(buffer, access) => gl.map_buffer(ByName(buffer), access).map(with_exposed_provenance_mut);
    glMapNamedBufferRange(buffer, offset, size, access) =>
        gl.map_buffer_range(ByName(buffer), offset, size, access).map(with_exposed_provenance_mut);
    #[unlisted] glFlushMappedNamedBufferRange(buffer, offset, size) =>
        gl.flush_mapped_range(ByName(buffer), offset, size);
    glUnmapNamedBuffer(buffer) => gl.unmap_buffer(ByName(buffer)).and(Ok(1));
    glGetNamedBufferParameteriv | glGetNamedBufferParameteri64v(buffer, name, out) =>
        put(out, gl.buffer_parameter(ByName(buffer), name)?);
    glGetNamedBufferPointerv(buffer, name, out) => put_address(out, gl.buffer_pointer(ByName(buffer), name)?);
    #[unlisted] glCopyNamedBufferSubData(from, to, from_offset, to_offset, size) =>
        gl.copy_buffer([ByName(from), ByName(to)], [from_offset, to_offset], size);
}
