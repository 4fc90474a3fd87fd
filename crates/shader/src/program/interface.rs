//! What a linked program's stages take in and give out, flattened and named as OpenGL lists it.

use crate::hir::{Interpolation, Numeric, Scalar};

/// An active vertex attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attribute {
    /// Its name.
    pub name: String,
    /// The type of one element.
    pub ty: Numeric,
    /// The length, if it is an array (from desktop GLSL 1.50 on).
    pub array_length: Option<u32>,
    /// Its first location. Each column of each element takes one, even if it has four doubles.
    pub location: u32,
}

impl Attribute {
    /// The number of consecutive locations that it takes.
    pub fn locations(&self) -> u32 {
        u32::from(self.ty.columns) * self.array_length.unwrap_or(1)
    }
}

/// A fragment output, or `gl_FragColor` or `gl_FragData` at location 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FragmentOutput {
    /// Its name.
    pub name: String,
    /// The type of one element: a scalar or a vector.
    pub ty: Numeric,
    /// The length, if it is an array.
    pub array_length: Option<u32>,
    /// Its first location. Each element takes one.
    pub location: u32,
    /// 1 for the second source of the blend, or else 0.
    pub index: u32,
}

/// A vertex output of a basic type, or an array of one. Structs and blocks are listed member by member.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Varying {
    /// Such as `normal`, `light.colour` or `Block.member`.
    pub name: String,
    /// The type of one element.
    pub ty: Numeric,
    /// The length, if it is an array.
    pub array_length: Option<u32>,
    /// The slot of its first component.
    pub slot: u32,
}

/// One word of a vertex output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VaryingSlot {
    /// Its type: never `Bool`, and `Double` for both words of one.
    pub scalar: Scalar,
    /// How it is interpolated.
    pub interpolation: Interpolation,
    /// Whether it is interpolated inside the covered part of the pixel.
    pub centroid: bool,
    /// Whether it is interpolated at each sample.
    pub sample: bool,
    /// The stream that a geometry shader emits it to.
    pub stream: u8,
    /// Whether the fragment shader uses the variable that it belongs to.
    pub used_by_fragment: bool,
    /// What it is to the compatibility profile's state.
    pub semantic: Semantic,
}

/// Which built-in varying of the compatibility profile a slot belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Semantic {
    /// None that any state applies to.
    Generic,
    /// The primary or the secondary colour of front faces.
    Color {
        /// The slot that back faces take in its place when colours are two-sided, if that is written.
        back: Option<u32>,
        /// Whether the shade model decides its interpolation, since no shader does.
        follows_shade_model: bool,
    },
    /// The primary or the secondary colour of back faces.
    BackColor,
    /// `gl_TexCoord`, which a point sprite may replace.
    TexCoord {
        /// The element.
        unit: u8,
        /// Its component.
        component: u8,
    },
}

/// An input of a program's first stage or an output of its last, of a basic type or an array of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StageVariable {
    /// Such as `normal`, `light.colour` or `Block.member`. An array's own `[0]` is left out.
    pub name: String,
    /// The type of one element.
    pub ty: Numeric,
    /// The length, if it is an array.
    pub array_length: Option<u32>,
    /// Its first location, if it is an attribute or a fragment output, or if the shader gives one.
    pub location: Option<u32>,
    /// The locations that each element takes.
    pub locations_each: u32,
    /// Its `layout(component)`, or 0.
    pub component: u32,
    /// For a fragment output that is not built in: 1 for the second source of the blend, or else 0.
    pub index: Option<u32>,
    /// Whether there is one for the patch, not one for each vertex.
    pub is_patch: bool,
}
