//! The current values of generic attributes.

use crate::compat::{floats, normalized, packed};
use crate::dispatch::arguments::*;
use crate::objects::vertex::Constant::{self, Float};

/// Missing components fill from (0, 0, 0, 1).
fn integers<T: Copy, U: From<T> + From<bool>, const N: usize>(given: [T; N]) -> [U; 4] {
    std::array::from_fn(|index| given.get(index).map_or((index == 3).into(), |&value| value.into()))
}

fn signed<T: Copy, const N: usize>(given: [T; N]) -> Constant
where
    i32: From<T>,
{
    Constant::Int(integers(given))
}

fn unsigned<T: Copy, const N: usize>(given: [T; N]) -> Constant
where
    u32: From<T>,
{
    Constant::Uint(integers(given))
}

entry_points! {
    gl;

    #[vertex] glVertexAttrib1s | glVertexAttrib1f | glVertexAttrib1d(index, x) =>
        gl.specify_generic(index, Float(floats([x])));
    #[vertex] glVertexAttrib1sv | glVertexAttrib1fv | glVertexAttrib1dv(index, at) =>
        gl.specify_generic(index, Float(floats(array::<_, 1>(at)?)));
    #[vertex] glVertexAttrib2s | glVertexAttrib2f | glVertexAttrib2d(index, x, y) =>
        gl.specify_generic(index, Float(floats([x, y])));
    #[vertex] glVertexAttrib2sv | glVertexAttrib2fv | glVertexAttrib2dv(index, at) =>
        gl.specify_generic(index, Float(floats(array::<_, 2>(at)?)));
    #[vertex] glVertexAttrib3s | glVertexAttrib3f | glVertexAttrib3d(index, x, y, z) =>
        gl.specify_generic(index, Float(floats([x, y, z])));
    #[vertex] glVertexAttrib3sv | glVertexAttrib3fv | glVertexAttrib3dv(index, at) =>
        gl.specify_generic(index, Float(floats(array::<_, 3>(at)?)));
    #[vertex] glVertexAttrib4s | glVertexAttrib4f | glVertexAttrib4d(index, x, y, z, w) =>
        gl.specify_generic(index, Float(floats([x, y, z, w])));
    #[vertex] glVertexAttrib4sv | glVertexAttrib4fv | glVertexAttrib4dv(index, at) =>
        gl.specify_generic(index, Float(floats(array::<_, 4>(at)?)));
    #[vertex] glVertexAttrib4bv | glVertexAttrib4ubv | glVertexAttrib4usv | glVertexAttrib4iv
        | glVertexAttrib4uiv(index, at) => gl.specify_generic(index, Float(floats(array::<_, 4>(at)?)));
    #[vertex] glVertexAttrib4Nub(index, x, y, z, w) =>
        gl.specify_generic(index, Float(normalized([x, y, z, w])));
    #[vertex] glVertexAttrib4Nbv | glVertexAttrib4Nubv | glVertexAttrib4Nsv | glVertexAttrib4Nusv
        | glVertexAttrib4Niv | glVertexAttrib4Nuiv(index, at) =>
        gl.specify_generic(index, Float(normalized(array::<_, 4>(at)?)));

    #[vertex] glVertexAttribI1i(index, x) => gl.specify_generic(index, signed([x]));
    #[vertex] glVertexAttribI1iv(index, at) => gl.specify_generic(index, signed(array::<_, 1>(at)?));
    #[vertex] glVertexAttribI2i(index, x, y) => gl.specify_generic(index, signed([x, y]));
    #[vertex] glVertexAttribI2iv(index, at) => gl.specify_generic(index, signed(array::<_, 2>(at)?));
    #[vertex] glVertexAttribI3i(index, x, y, z) => gl.specify_generic(index, signed([x, y, z]));
    #[vertex] glVertexAttribI3iv(index, at) => gl.specify_generic(index, signed(array::<_, 3>(at)?));
    #[vertex] glVertexAttribI4i(index, x, y, z, w) => gl.specify_generic(index, signed([x, y, z, w]));
    #[vertex] glVertexAttribI4iv(index, at) => gl.specify_generic(index, signed(array::<_, 4>(at)?));
    #[vertex] glVertexAttribI4bv | glVertexAttribI4sv(index, at) =>
        gl.specify_generic(index, signed(array::<_, 4>(at)?));
    #[vertex] glVertexAttribI1ui(index, x) => gl.specify_generic(index, unsigned([x]));
    #[vertex] glVertexAttribI1uiv(index, at) => gl.specify_generic(index, unsigned(array::<_, 1>(at)?));
    #[vertex] glVertexAttribI2ui(index, x, y) => gl.specify_generic(index, unsigned([x, y]));
    #[vertex] glVertexAttribI2uiv(index, at) => gl.specify_generic(index, unsigned(array::<_, 2>(at)?));
    #[vertex] glVertexAttribI3ui(index, x, y, z) => gl.specify_generic(index, unsigned([x, y, z]));
    #[vertex] glVertexAttribI3uiv(index, at) => gl.specify_generic(index, unsigned(array::<_, 3>(at)?));
    #[vertex] glVertexAttribI4ui(index, x, y, z, w) => gl.specify_generic(index, unsigned([x, y, z, w]));
    #[vertex] glVertexAttribI4uiv(index, at) => gl.specify_generic(index, unsigned(array::<_, 4>(at)?));
    #[vertex] glVertexAttribI4ubv | glVertexAttribI4usv(index, at) =>
        gl.specify_generic(index, unsigned(array::<_, 4>(at)?));

    #[vertex] glVertexAttribP1ui(index, kind, normalize, word) =>
        gl.specify_generic(index, Float(packed(kind, word, 1, normalize != 0)?));
    #[vertex] glVertexAttribP1uiv(index, kind, normalize, at) =>
        gl.specify_generic(index, Float(packed(kind, first(at)?, 1, normalize != 0)?));
    #[vertex] glVertexAttribP2ui(index, kind, normalize, word) =>
        gl.specify_generic(index, Float(packed(kind, word, 2, normalize != 0)?));
    #[vertex] glVertexAttribP2uiv(index, kind, normalize, at) =>
        gl.specify_generic(index, Float(packed(kind, first(at)?, 2, normalize != 0)?));
    #[vertex] glVertexAttribP3ui(index, kind, normalize, word) =>
        gl.specify_generic(index, Float(packed(kind, word, 3, normalize != 0)?));
    #[vertex] glVertexAttribP3uiv(index, kind, normalize, at) =>
        gl.specify_generic(index, Float(packed(kind, first(at)?, 3, normalize != 0)?));
    #[vertex] glVertexAttribP4ui(index, kind, normalize, word) =>
        gl.specify_generic(index, Float(packed(kind, word, 4, normalize != 0)?));
    #[vertex] glVertexAttribP4uiv(index, kind, normalize, at) =>
        gl.specify_generic(index, Float(packed(kind, first(at)?, 4, normalize != 0)?));
}
