//! The numbers of everything that a vertex can have. Generic attributes come first. Those below
//! [`READ_BY_SHADERS`] are also the indices of current values, and the slots that shaders read.

use quadrille_glsl::resources::{MAX_DESKTOP_ATTRIBUTES, attribute};
use quadrille_types::second_slot;

use crate::compat::fixed_function::Materials;

/// Also generic attribute 0. Giving it makes a vertex.
pub const POSITION: usize = 0;
/// Only OpenGL ES 1.1 has it, as an array, and it has no generic attributes.
pub const POINT_SIZE: usize = 15;
/// The array of `glVertexPointer`, which [`POSITION`] reads while its own is disabled.
pub const VERTEX_ARRAY: usize = 16;
pub const NORMAL: usize = attribute::NORMAL as usize;
pub const COLOR: usize = attribute::COLOR as usize;
pub const SECONDARY_COLOR: usize = attribute::SECONDARY_COLOR as usize;
pub const FOG_COORD: usize = attribute::FOG_COORD as usize;
pub const INDEX: usize = 22;
pub const EDGE_FLAG: usize = 23;
/// The first unit's.
pub const TEX_COORD: usize = attribute::TEX_COORD as usize;
/// The last of these are the second slots of the generic attributes, for doubles.
pub const READ_BY_SHADERS: usize = second_slot(MAX_DESKTOP_ATTRIBUTES as usize);
/// The first of the materials' properties.
pub const MATERIAL: usize = READ_BY_SHADERS;
pub const COUNT: usize = MATERIAL + Materials::COUNT;

/// Where the fixed function, which has no use for generic attributes, reads the first property of a
/// material that changes between vertices.
pub const MATERIAL_LOCATION: usize = 1;

/// The units whose coordinates are among `slots`.
pub fn texture_units(slots: u64) -> u8 {
    (slots >> TEX_COORD) as u8
}

pub fn materials(slots: u64) -> Materials {
    Materials((slots >> MATERIAL) as u16)
}
