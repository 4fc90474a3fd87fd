//! `glInterleavedArrays`.

use crate::client::Pointer;
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::state::Gl;

/// A format, the sizes of its texture coordinates, colours, normals and positions, and its colours' type.
const FORMATS: [(u32, [i32; 4], u32); 14] = [
    (V2F, [0, 0, 0, 2], FLOAT),
    (V3F, [0, 0, 0, 3], FLOAT),
    (C4UB_V2F, [0, 4, 0, 2], UNSIGNED_BYTE),
    (C4UB_V3F, [0, 4, 0, 3], UNSIGNED_BYTE),
    (C3F_V3F, [0, 3, 0, 3], FLOAT),
    (N3F_V3F, [0, 0, 3, 3], FLOAT),
    (C4F_N3F_V3F, [0, 4, 3, 3], FLOAT),
    (T2F_V3F, [2, 0, 0, 3], FLOAT),
    (T4F_V4F, [4, 0, 0, 4], FLOAT),
    (T2F_C4UB_V3F, [2, 4, 0, 3], UNSIGNED_BYTE),
    (T2F_C3F_V3F, [2, 3, 0, 3], FLOAT),
    (T2F_N3F_V3F, [2, 0, 3, 3], FLOAT),
    (T2F_C4F_N3F_V3F, [2, 4, 3, 3], FLOAT),
    (T4F_C4F_N3F_V4F, [4, 4, 3, 4], FLOAT),
];

impl Gl {
    /// `at` gives the pointer that is so many bytes into the first vertex.
    pub fn interleave_arrays(&mut self, format: u32, stride: i32, at: impl Fn(usize) -> Pointer) -> Result {
        natural::<u32, _>(stride, "the stride")?;
        let Some(&(_, sizes, color_type)) = FORMATS.iter().find(|row| row.0 == format) else {
            return unknown(format, "an interleaved format");
        };
        let arrays = [
            (TEXTURE_COORD_ARRAY, FLOAT),
            (COLOR_ARRAY, color_type),
            (NORMAL_ARRAY, FLOAT),
            (VERTEX_ARRAY, FLOAT),
        ];
        let bytes = |index: usize| sizes[index] * if arrays[index].1 == FLOAT { 4 } else { 1 };
        let offset = |index: usize| (0..index).map(bytes).sum::<i32>();
        let stride = if stride == 0 { offset(arrays.len()) } else { stride };
        for (index, (name, kind)) in arrays.into_iter().enumerate() {
            if sizes[index] > 0 {
                self.set_client_array(name, sizes[index], kind, stride, at(offset(index) as usize))?;
            }
            self.enable_client_array(name, sizes[index] > 0)?;
        }
        let others = [EDGE_FLAG_ARRAY, INDEX_ARRAY, SECONDARY_COLOR_ARRAY, FOG_COORD_ARRAY];
        others.into_iter().try_for_each(|name| self.enable_client_array(name, false))
    }
}
