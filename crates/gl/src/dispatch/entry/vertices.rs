//! Vertex arrays.

use quadrille_types::Conversion;

use crate::dispatch::arguments::*;

entry_points! {
    gl;

    glGenVertexArrays(count, names) => done!(gl.vertex.arrays.generate(new_names(names, count)?));
    glDeleteVertexArrays(count, names) => each_name(names, count, |name| gl.delete_vertex_array(name));
    glIsVertexArray(name) => Ok(gl.vertex.arrays.exists(name).into());
    #[unlisted] glBindVertexArray(name) => gl.bind_vertex_array(name);
    #[unlisted] glEnableVertexAttribArray(index) => gl.enable_array(index, true);
    #[unlisted] glDisableVertexAttribArray(index) => gl.enable_array(index, false);
    glVertexAttribDivisor(index, divisor) => gl.set_divisor(index, divisor);
    #[unlisted] glVertexAttribPointer(index, size, kind, normalized, stride, at) => {
        let conversion = if normalized == 0 { Conversion::Float } else { Conversion::Normalized };
        gl.set_array(index, size, kind, conversion, stride, Pointer::new(at))
    };
    #[unlisted] glVertexAttribIPointer(index, size, kind, stride, at) =>
        gl.set_array(index, size, kind, Conversion::Integer, stride, Pointer::new(at));

    glGetVertexAttribfv(index, name, out) => put(out, gl.attribute_parameter(index, name)?);
    glGetVertexAttribdv(index, name, out) => put(out, gl.attribute_parameter(index, name)?);
    glGetVertexAttribiv(index, name, out) => put(out, gl.attribute_parameter(index, name)?);
    glGetVertexAttribIiv(index, name, out) => put(out, gl.attribute_parameter(index, name)?);
    glGetVertexAttribIuiv(index, name, out) => put(out, gl.attribute_parameter(index, name)?);
    glGetVertexAttribPointerv(index, name, out) => put_address(out, gl.attribute_pointer(index, name)?);
}
