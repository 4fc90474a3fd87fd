//! The current values of generic attributes.

use quadrille_runtime::fetch::{BATCH, Fetcher};
use quadrille_types::{ComponentType, Conversion, VertexFormat, second_slot};

use crate::compat::{self, floats, normalized};
use crate::dispatch::arguments::*;
use crate::objects::vertex::Constant::{self, Float};
use crate::state::limits::generic_attributes;

/// Missing components fill from (0, 0, 0, 1).
fn filled<T: Copy, U: From<T> + From<bool>, const N: usize>(given: [T; N]) -> [U; 4] {
    std::array::from_fn(|index| given.get(index).map_or((index == 3).into(), |&value| value.into()))
}

fn signed<T: Copy, const N: usize>(given: [T; N]) -> Constant
where
    i32: From<T>,
{
    Constant::Int(filled(given))
}

fn unsigned<T: Copy, const N: usize>(given: [T; N]) -> Constant
where
    u32: From<T>,
{
    Constant::Uint(filled(given))
}

/// The second slot comes first, because the first slot of attribute 0 makes a vertex.
fn specify_doubles<const N: usize>(gl: &mut Gl, index: u32, given: [f64; N]) -> Result {
    let [x, y, z, w] = filled(given);
    if (index as usize) < generic_attributes(gl.api) {
        gl.specify(second_slot(index as usize), Constant::doubles([z, w]))?;
    }
    gl.specify_generic(index, Constant::doubles([x, y]))
}

/// Only a generic attribute of up to three components can be of packed floats.
fn packed(kind: u32, word: u32, size: usize, normalized: bool) -> Result<[f32; 4]> {
    if kind != UNSIGNED_INT_10F_11F_11F_REV || size == 4 {
        return compat::packed(kind, word, size, normalized);
    }
    let format = VertexFormat { component: ComponentType::F10_11_11, size: 3, conversion: Conversion::Float };
    let mut rows = [[0; BATCH]; 4];
    Fetcher::new(format).fetch(&word.to_ne_bytes(), 0, &[0], &mut rows);
    Ok(std::array::from_fn(|i| if (size..3).contains(&i) { 0.0 } else { f32::from_bits(rows[i][0]) }))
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

    #[vertex] glVertexAttribL1d(index, x) => specify_doubles(gl, index, [x]);
    #[vertex] glVertexAttribL1dv(index, at) => specify_doubles(gl, index, array::<_, 1>(at)?);
    #[vertex] glVertexAttribL2d(index, x, y) => specify_doubles(gl, index, [x, y]);
    #[vertex] glVertexAttribL2dv(index, at) => specify_doubles(gl, index, array::<_, 2>(at)?);
    #[vertex] glVertexAttribL3d(index, x, y, z) => specify_doubles(gl, index, [x, y, z]);
    #[vertex] glVertexAttribL3dv(index, at) => specify_doubles(gl, index, array::<_, 3>(at)?);
    #[vertex] glVertexAttribL4d(index, x, y, z, w) => specify_doubles(gl, index, [x, y, z, w]);
    #[vertex] glVertexAttribL4dv(index, at) => specify_doubles(gl, index, array::<_, 4>(at)?);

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
