//! The current values of generic attributes.

use crate::dispatch::arguments::*;
use crate::objects::vertex::Constant;

entry_points! {
    gl;

    #[vertex] glVertexAttrib1f(index, x) => gl.set_constant(index, Constant::floats(&[x]));
    #[vertex] glVertexAttrib2f(index, x, y) => gl.set_constant(index, Constant::floats(&[x, y]));
    #[vertex] glVertexAttrib3f(index, x, y, z) => gl.set_constant(index, Constant::floats(&[x, y, z]));
    #[vertex] glVertexAttrib4f(index, x, y, z, w) => gl.set_constant(index, Constant::Float([x, y, z, w]));
    #[vertex] glVertexAttribI4i(index, x, y, z, w) => gl.set_constant(index, Constant::Int([x, y, z, w]));
    #[vertex] glVertexAttribI4ui(index, x, y, z, w) => gl.set_constant(index, Constant::Uint([x, y, z, w]));
    #[vertex] glVertexAttrib1fv(index, at) => gl.set_constant(index, Constant::floats(&array::<_, 1>(at)?));
    #[vertex] glVertexAttrib2fv(index, at) => gl.set_constant(index, Constant::floats(&array::<_, 2>(at)?));
    #[vertex] glVertexAttrib3fv(index, at) => gl.set_constant(index, Constant::floats(&array::<_, 3>(at)?));
    #[vertex] glVertexAttrib4fv(index, at) => gl.set_constant(index, Constant::Float(array(at)?));
    #[vertex] glVertexAttribI4iv(index, at) => gl.set_constant(index, Constant::Int(array(at)?));
    #[vertex] glVertexAttribI4uiv(index, at) => gl.set_constant(index, Constant::Uint(array(at)?));
}
