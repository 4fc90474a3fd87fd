//! Vertex arrays.

use crate::dispatch::arguments::*;
use crate::objects::vertex::Reading;
use crate::objects::vertex::Which::{self, Bound, BoundObject, Named};

unsafe fn bind_buffers(
    gl: &mut Gl,
    (which, first, count): (Which, u32, i32),
    (names, offsets, strides): (*const u32, *const isize, *const i32),
) -> Result {
    let given = match names.is_null() {
        true => None,
        false => Some((input(names, count)?, input(offsets, count)?, input(strides, count)?)),
    };
    gl.bind_vertex_buffers(which, first, count, given)
}

entry_points! {
    gl;

    glGenVertexArrays(count, names) => done!(gl.vertex.arrays.generate(new_names(names, count)?));
    glCreateVertexArrays(count, names) => done!(gl.create_vertex_arrays(new_names(names, count)?));
    glDeleteVertexArrays(count, names) => each_name(names, count, |name| gl.delete_vertex_array(name));
    glIsVertexArray(name) => Ok(gl.vertex.arrays.exists(name).into());
    #[unlisted] glBindVertexArray(name) => gl.bind_vertex_array(name);
    #[unlisted] glVertexArrayElementBuffer(object, buffer) => gl.set_index_buffer(object, buffer);

    // The core profile wants a vertex array to be bound for these two, but drivers and Khronos's own tests do without.
    #[unlisted] glEnableVertexAttribArray(index) => gl.enable_array(Bound, index, true);
    #[unlisted] glDisableVertexAttribArray(index) => gl.enable_array(Bound, index, false);
    #[unlisted] glEnableVertexArrayAttrib(object, index) => gl.enable_array(Named(object), index, true);
    #[unlisted] glDisableVertexArrayAttrib(object, index) => gl.enable_array(Named(object), index, false);

    glVertexAttribDivisor(index, divisor) => gl.set_divisor(index, divisor);
    #[unlisted] glVertexAttribPointer(index, size, kind, normalized, stride, at) =>
        gl.set_array(index, (size, kind, Reading::floats(normalized)), stride, Pointer::new(at));
    #[unlisted] glVertexAttribIPointer(index, size, kind, stride, at) =>
        gl.set_array(index, (size, kind, Reading::INTEGERS), stride, Pointer::new(at));
    #[unlisted] glVertexAttribLPointer(index, size, kind, stride, at) =>
        gl.set_array(index, (size, kind, Reading::Doubles), stride, Pointer::new(at));

    #[unlisted] glVertexAttribFormat(index, size, kind, normalized, offset) =>
        gl.set_array_format(BoundObject, index, (size, kind, Reading::floats(normalized)), offset);
    #[unlisted] glVertexAttribIFormat(index, size, kind, offset) =>
        gl.set_array_format(BoundObject, index, (size, kind, Reading::INTEGERS), offset);
    #[unlisted] glVertexAttribLFormat(index, size, kind, offset) =>
        gl.set_array_format(BoundObject, index, (size, kind, Reading::Doubles), offset);
    #[unlisted] glVertexArrayAttribFormat(object, index, size, kind, normalized, offset) =>
        gl.set_array_format(Named(object), index, (size, kind, Reading::floats(normalized)), offset);
    #[unlisted] glVertexArrayAttribIFormat(object, index, size, kind, offset) =>
        gl.set_array_format(Named(object), index, (size, kind, Reading::INTEGERS), offset);
    #[unlisted] glVertexArrayAttribLFormat(object, index, size, kind, offset) =>
        gl.set_array_format(Named(object), index, (size, kind, Reading::Doubles), offset);

    #[unlisted] glVertexAttribBinding(index, binding) => gl.set_array_binding(BoundObject, index, binding);
    #[unlisted] glVertexArrayAttribBinding(object, index, binding) => gl.set_array_binding(Named(object), index, binding);
    #[unlisted] glVertexBindingDivisor(binding, divisor) => gl.set_binding_divisor(BoundObject, binding, divisor);
    #[unlisted] glVertexArrayBindingDivisor(object, binding, divisor) =>
        gl.set_binding_divisor(Named(object), binding, divisor);
    #[unlisted] glBindVertexBuffer(binding, name, offset, stride) =>
        gl.bind_vertex_buffer(BoundObject, binding, name, offset, stride);
    #[unlisted] glVertexArrayVertexBuffer(object, binding, name, offset, stride) =>
        gl.bind_vertex_buffer(Named(object), binding, name, offset, stride);
    #[unlisted] glBindVertexBuffers(first, count, names, offsets, strides) =>
        bind_buffers(gl, (BoundObject, first, count), (names, offsets, strides));
    #[unlisted] glVertexArrayVertexBuffers(object, first, count, names, offsets, strides) =>
        bind_buffers(gl, (Named(object), first, count), (names, offsets, strides));

    glGetVertexAttribfv | glGetVertexAttribiv | glGetVertexAttribIiv | glGetVertexAttribIuiv(index, name, out) =>
        put(out, gl.attribute_parameter(index, name)?);
    glGetVertexAttribdv | glGetVertexAttribLdv(index, name, out) =>
        done!(gl.attribute_doubles(index, name)?.into_iter().enumerate().for_each(|(i, x)| put_at(out, i, x)));
    glGetVertexAttribPointerv(index, name, out) => put_address(out, gl.attribute_pointer(index, name)?);
    glGetVertexArrayiv(object, name, out) => put(out, gl.vertex_array_parameter(object, name)?);
    glGetVertexArrayIndexediv(object, index, name, out) =>
        put(out, gl.indexed_vertex_array_parameter(object, index, name)?);
    glGetVertexArrayIndexed64iv(object, index, name, out) => {
        let value = gl.indexed_vertex_array_parameter(object, index, VERTEX_BINDING_OFFSET)?;
        if name == VERTEX_BINDING_OFFSET { put(out, value) } else { unknown(name, "a 64-bit parameter") }
    };
}
