//! The compatibility profile and OpenGL ES 1.1, as a layer on the core that the runtime never learns of.
//!
//! The fixed function becomes shaders, made from a key of the state. Immediate mode and display lists become
//! vertex arrays. Selection, feedback and the raster position read what those shaders give.

mod arrays;
mod assembly;
mod attributes;
mod capabilities;
mod evaluators;
mod fixed_function;
mod immediate;
mod lists;
mod matrix;
mod numbers;
mod pixels;
mod select;

pub use assembly::{AssemblyNames, ParameterArray};
use bitflags::bitflags;
pub use evaluators::{Axis, Evaluation, GridAxis};
pub use immediate::{INITIAL_VALUES, slot};
pub use lists::{Command, ListNames, list_offsets};
pub use matrix::{Matrix, Vec4};
pub use numbers::{Number, Parameter, floats, normalized, packed, padded};

use crate::error::Result;
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::{Value, Values};

/// The texture units that have coordinates, a matrix and an environment.
pub const MAX_TEXTURE_COORDS: usize = quadrille_glsl::resources::MAX_TEXTURE_COORDS as usize;

bitflags! {
    /// What has changed since the last draw.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Changes: u16 {
        const MODELVIEW = 1;
        const PROJECTION = 1 << 1;
        const PROGRAM_MATRICES = 1 << 2;
        const CLIP_PLANES = 1 << 3;
        const LIGHTS = 1 << 4;
        const MATERIALS = 1 << 5;
        /// Texture matrices, environments and generated coordinates.
        const TEXTURING = 1 << 6;
        const FOG = 1 << 7;
        /// The runtime's state was translated again.
        const RASTER = 1 << 8;
        /// Something that the shaders' text may depend on.
        const KEY = 1 << 9;
        /// The local and environment parameters of assembly programs.
        const PROGRAM_PARAMETERS = 1 << 10;
        /// Another variant was chosen, so that even constants must be written.
        const VARIANT = 1 << 11;
    }
}

#[derive(Default)]
pub struct Compat {
    pub assembly: assembly::Assembly,
    pub transform: matrix::Transform,
    pub lighting: fixed_function::Lighting,
    pub fog: fixed_function::Fog,
    pub texturing: [fixed_function::TextureUnit; MAX_TEXTURE_COORDS],
    pub raster_position: select::RasterPosition,
    pub evaluators: evaluators::Evaluators,
    pub lists: lists::Lists,
    pub select: select::Select,
    pub pixels: pixels::PixelPath,
    stacks: attributes::Stacks,
    matrices: matrix::Matrices,
    maps: evaluators::Maps,
    immediate: immediate::Immediate,
    programs: fixed_function::Programs,
    /// The unit that `glTexCoordPointer` is for.
    pub client_texture: usize,
    array_counts: [u32; arrays::COUNTS.len()],
    /// Set while vertices that are in no vertex array are drawn.
    stream: Option<immediate::Traits>,
    /// Set while the vertices are the corners of pixels, and already in the window.
    draws_spans: bool,
    changes: Changes,
}

impl Compat {
    /// The runtime's state has been translated again.
    pub fn notice_new_state(&mut self) {
        self.changes |= Changes::RASTER | Changes::KEY;
    }
}

/// The positions of the bits that are set, from the lowest.
#[inline]
pub fn bits(set: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut rest = set.into();
    std::iter::from_fn(move || {
        let position = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
        rest &= rest - 1;
        Some(position)
    })
}

impl Gl {
    /// The answer to `glGet`, if `name` is of this layer.
    pub fn compat_state(&mut self, name: u32) -> Result<Option<Values>> {
        if !self.api.has_fixed_function() {
            return Ok(None);
        }
        let own = match name {
            FOG_COLOR => Some(self.fragment_color_values(self.compat.fog.color)),
            INDEX_CLEAR_VALUE => Some(self.raster.clear_index.into()),
            INDEX_WRITEMASK => Some(Value::Mask(self.raster.index_mask).into()),
            MAX_TEXTURE_UNITS | MAX_TEXTURE_COORDS_ARB => Some(MAX_TEXTURE_COORDS.into()),
            _ => None,
        };
        let Compat { lighting, fog, evaluators, lists, select, .. } = &*self.compat;
        let found = (own.or_else(|| lighting.get(name)))
            .or_else(|| fog.get(name))
            .or_else(|| self.compat.assembly.get(name))
            .or_else(|| evaluators.get(name))
            .or_else(|| lists.get(name))
            .or_else(|| select.get(name))
            .or_else(|| self.compat.stacks.get(name))
            .or_else(|| self.pixel_state(name))
            .or_else(|| self.array_state(name));
        // These fail for a texture unit that has no coordinates.
        let fallible = [Self::matrix_state, Self::current_state, Self::raster_position_state];
        fallible
            .iter()
            .try_fold(found, |found, get| if found.is_some() { Ok(found) } else { get(self, name) })
    }
}
