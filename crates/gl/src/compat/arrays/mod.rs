//! The arrays of the conventional attributes, which a vertex array object holds after the generic ones.

mod elements;
mod interleaved;

use quadrille_glsl::Stage;
use quadrille_types::Conversion;

use super::{MAX_TEXTURE_COORDS, slot};
use crate::client::Pointer;
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::name_of;
use crate::objects::vertex::{ArrayState, Reading};
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::draw::Dirty;

struct Conventional {
    /// What enables it.
    name: u32,
    slot: usize,
    sizes: &'static [i32],
    types: &'static [u32],
    conversion: Conversion,
    /// The names of its size, type, stride, buffer and pointer.
    queries: [u32; 5],
}

const BGRA_SIZE: i32 = BGRA as i32;
const SIGNED: &[u32] =
    &[SHORT, INT, HALF_FLOAT, FLOAT, DOUBLE, FIXED, INT_2_10_10_10_REV, UNSIGNED_INT_2_10_10_10_REV];
const NORMAL_TYPES: &[u32] =
    &[BYTE, SHORT, INT, HALF_FLOAT, FLOAT, DOUBLE, FIXED, INT_2_10_10_10_REV, UNSIGNED_INT_2_10_10_10_REV];
const COLOR_TYPES: &[u32] = &[
    BYTE,
    UNSIGNED_BYTE,
    SHORT,
    UNSIGNED_SHORT,
    INT,
    UNSIGNED_INT,
    HALF_FLOAT,
    FLOAT,
    DOUBLE,
    FIXED,
    INT_2_10_10_10_REV,
    UNSIGNED_INT_2_10_10_10_REV,
];

macro_rules! conventional {
    ($($name:ident $slot:ident $sizes:tt $types:expr, $conversion:ident: $($query:ident)*;)*) => {
        &[$(Conventional {
            name: $name,
            slot: slot::$slot,
            sizes: &$sizes,
            types: $types,
            conversion: Conversion::$conversion,
            queries: [$($query),*],
        }),*]
    };
}

const ARRAYS: &[Conventional] = conventional! {
    VERTEX_ARRAY VERTEX_ARRAY [2, 3, 4] SIGNED, Float:
        VERTEX_ARRAY_SIZE VERTEX_ARRAY_TYPE VERTEX_ARRAY_STRIDE VERTEX_ARRAY_BUFFER_BINDING VERTEX_ARRAY_POINTER;
    NORMAL_ARRAY NORMAL [3] NORMAL_TYPES, Normalized:
        NONE NORMAL_ARRAY_TYPE NORMAL_ARRAY_STRIDE NORMAL_ARRAY_BUFFER_BINDING NORMAL_ARRAY_POINTER;
    COLOR_ARRAY COLOR [3, 4, BGRA_SIZE] COLOR_TYPES, Normalized:
        COLOR_ARRAY_SIZE COLOR_ARRAY_TYPE COLOR_ARRAY_STRIDE COLOR_ARRAY_BUFFER_BINDING COLOR_ARRAY_POINTER;
    TEXTURE_COORD_ARRAY TEX_COORD [1, 2, 3, 4] SIGNED, Float:
        TEXTURE_COORD_ARRAY_SIZE TEXTURE_COORD_ARRAY_TYPE TEXTURE_COORD_ARRAY_STRIDE
        TEXTURE_COORD_ARRAY_BUFFER_BINDING TEXTURE_COORD_ARRAY_POINTER;
    SECONDARY_COLOR_ARRAY SECONDARY_COLOR [3, 4, BGRA_SIZE] COLOR_TYPES, Normalized:
        SECONDARY_COLOR_ARRAY_SIZE SECONDARY_COLOR_ARRAY_TYPE SECONDARY_COLOR_ARRAY_STRIDE
        SECONDARY_COLOR_ARRAY_BUFFER_BINDING SECONDARY_COLOR_ARRAY_POINTER;
    FOG_COORD_ARRAY FOG_COORD [1] &[HALF_FLOAT, FLOAT, DOUBLE], Float:
        NONE FOG_COORD_ARRAY_TYPE FOG_COORD_ARRAY_STRIDE FOG_COORD_ARRAY_BUFFER_BINDING FOG_COORD_ARRAY_POINTER;
    INDEX_ARRAY INDEX [1] &[UNSIGNED_BYTE, SHORT, INT, FLOAT, DOUBLE], Float:
        NONE INDEX_ARRAY_TYPE INDEX_ARRAY_STRIDE INDEX_ARRAY_BUFFER_BINDING INDEX_ARRAY_POINTER;
    EDGE_FLAG_ARRAY EDGE_FLAG [1] &[UNSIGNED_BYTE], Float:
        NONE NONE EDGE_FLAG_ARRAY_STRIDE EDGE_FLAG_ARRAY_BUFFER_BINDING EDGE_FLAG_ARRAY_POINTER;
    POINT_SIZE_ARRAY_OES POINT_SIZE [1] &[FLOAT, FIXED], Float:
        NONE POINT_SIZE_ARRAY_TYPE_OES POINT_SIZE_ARRAY_STRIDE_OES POINT_SIZE_ARRAY_BUFFER_BINDING_OES
        POINT_SIZE_ARRAY_POINTER_OES;
};

/// The names of the counts that `GL_EXT_vertex_array` gives its arrays. They are hints, and only reported.
pub const COUNTS: [u32; 6] = [
    VERTEX_ARRAY_COUNT_EXT,
    NORMAL_ARRAY_COUNT_EXT,
    COLOR_ARRAY_COUNT_EXT,
    INDEX_ARRAY_COUNT_EXT,
    TEXTURE_COORD_ARRAY_COUNT_EXT,
    EDGE_FLAG_ARRAY_COUNT_EXT,
];

fn find(name: u32) -> Result<&'static Conventional> {
    ARRAYS.iter().find(|array| array.name == name).map_or_else(|| unknown(name, "an array"), Ok)
}

impl Gl {
    fn slot_of(&self, array: &Conventional) -> usize {
        array.slot + if array.slot == slot::TEX_COORD { self.compat.client_texture } else { 0 }
    }

    fn conventional(&mut self, array: &Conventional) -> &mut ArrayState {
        let slot = self.slot_of(array);
        &mut self.vertex.bound().attributes[slot]
    }

    pub fn activate_client_texture(&mut self, name: u32) -> Result {
        let unit = name.wrapping_sub(TEXTURE0) as usize;
        ensure!(
            unit < MAX_TEXTURE_COORDS,
            INVALID_ENUM,
            "{name:#06x} is not a texture unit with coordinates"
        );
        self.compat.client_texture = unit;
        Ok(())
    }

    pub fn enable_client_array(&mut self, name: u32, enabled: bool) -> Result {
        self.conventional(find(name)?).enabled = enabled;
        self.dirty.mark(Dirty::ATTRIBUTES);
        Ok(())
    }

    pub(super) fn is_client_array_enabled(&mut self, name: u32) -> Option<bool> {
        ARRAYS.iter().find(|array| array.name == name).map(|array| self.conventional(array).enabled)
    }

    pub fn set_client_array(
        &mut self,
        name: u32,
        size: i32,
        kind: u32,
        stride: i32,
        pointer: Pointer,
    ) -> Result {
        let array = find(name)?;
        natural::<u32, _>(stride, "the stride")?;
        let is_es_byte = kind == BYTE && self.api.is_es() && array.types == SIGNED;
        ensure!(
            array.types.contains(&kind) || is_es_byte,
            INVALID_ENUM,
            "the array cannot be of {kind:#06x}"
        );
        ensure!(array.sizes.contains(&size), INVALID_VALUE, "the array cannot have {size} components");
        // A packed word has four components, of which a normal or a secondary colour uses three.
        let is_packed = matches!(kind, INT_2_10_10_10_REV | UNSIGNED_INT_2_10_10_10_REV);
        let size = if is_packed && size == 3 && matches!(name, NORMAL_ARRAY | SECONDARY_COLOR_ARRAY) {
            4
        } else {
            size
        };
        self.set_array_at(
            self.slot_of(array),
            (size, kind, Reading::Converted(array.conversion)),
            stride,
            pointer,
        )
    }

    /// [`Gl::set_client_array`] with a count. The arrays' names are in the order of [`COUNTS`].
    pub fn set_counted_array(
        &mut self,
        name: u32,
        [size, stride, count]: [i32; 3],
        kind: u32,
        pointer: Pointer,
    ) -> Result {
        let count = natural(count, "the count")?;
        self.set_client_array(name, size, kind, stride, pointer)?;
        self.compat.array_counts[(name - VERTEX_ARRAY) as usize] = count;
        Ok(())
    }

    /// The slot of the array that the query `name` is of, and the query's position in its row.
    fn queried(&self, name: u32) -> Option<(usize, usize)> {
        let position =
            |array: &Conventional| array.queries.iter().position(|&query| query == name && name != NONE);
        let (array, position) = ARRAYS.iter().find_map(|array| Some((array, position(array)?)))?;
        Some((self.slot_of(array), position))
    }

    pub(super) fn array_state(&mut self, name: u32) -> Option<Values> {
        if let Some(index) = COUNTS.iter().position(|&count| count == name) {
            return Some(self.compat.array_counts[index].into());
        }
        if name == CLIENT_ACTIVE_TEXTURE {
            return Some((TEXTURE0 + self.compat.client_texture as u32).into());
        }
        let ((slot, position), object) = (self.queried(name)?, self.vertex.bound());
        let ArrayState { format, stride, .. } = object.attributes[slot];
        Some(match position {
            0 if name == SECONDARY_COLOR_ARRAY_SIZE && format.size() != BGRA => 3.into(),
            0 => format.size().into(),
            1 => format.type_name.into(),
            2 => stride.into(),
            3 => name_of(&object.binding_of(slot).buffer).into(),
            _ => return None,
        })
    }

    /// The answer to `glGetPointerv`, if `name` is of this layer.
    pub fn compat_pointer(&mut self, name: u32) -> Option<usize> {
        match self.queried(name) {
            Some((slot, 4)) => Some(self.vertex.bound().attributes[slot].pointer.offset()),
            _ => self.compat.select.pointer(name),
        }
    }

    /// Whether an array draw has no vertices, because the fixed function has no array of positions.
    #[inline]
    pub fn lacks_positions(&mut self) -> bool {
        if !(self.api.has_fixed_function() && self.is_fixed(Stage::Vertex)) {
            return false;
        }
        let arrays = &self.vertex.bound().attributes;
        !(arrays[slot::POSITION].enabled || arrays[slot::VERTEX_ARRAY].enabled)
    }
}
