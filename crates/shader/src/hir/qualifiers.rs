//! What a declaration says of a variable or a member besides its type.

use super::ImageFormat;

/// A precision qualifier. It is matched at link time and changes no result: everything is `highp`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Precision {
    /// `lowp`
    Low,
    /// `mediump`
    Medium,
    /// `highp`
    High,
}

/// How a varying changes across a primitive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Interpolation {
    /// Correct in perspective.
    #[default]
    Smooth,
    /// The provoking vertex's value.
    Flat,
    /// Linear on the screen.
    NoPerspective,
}

/// The qualifiers of a variable or member that the linker looks at. A member has those of its block too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Qualifiers {
    /// As declared, or the default in force. `None` outside GLSL ES, and for types that have none.
    pub precision: Option<Precision>,
    /// For varyings.
    pub interpolation: Interpolation,
    /// Whether `interpolation` was written out. If not, a built-in colour follows the shade model.
    pub is_interpolation_explicit: bool,
    /// For varyings.
    pub centroid: bool,
    /// For varyings.
    pub invariant: bool,
    /// For varyings: it is interpolated at each sample.
    pub sample: bool,
    /// For varyings: there is one for the patch, not one for each vertex.
    pub patch: bool,
    /// `layout(component)`: the first of its location's four words that it takes.
    pub component: u8,
    /// The stream of a geometry shader's output.
    pub stream: u8,
    /// For an output that its declaration has captured. A block has this on its members only.
    pub xfb: Option<Xfb>,
    /// For images and the members of storage blocks.
    pub memory: MemoryQualifiers,
    /// For images.
    pub format: Option<ImageFormat>,
}

bitflags::bitflags! {
    /// The memory qualifiers of an image or of a member of a storage block.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct MemoryQualifiers: u8 {
        /// `coherent`
        const COHERENT = 1;
        /// `volatile`
        const VOLATILE = 1 << 1;
        /// `restrict`
        const RESTRICT = 1 << 2;
        /// `readonly`
        const READ_ONLY = 1 << 3;
        /// `writeonly`
        const WRITE_ONLY = 1 << 4;
    }
}

/// Where transform feedback puts an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Xfb {
    /// `xfb_buffer`, as written or inherited. Further elements of an array of blocks count up from it.
    pub buffer: u32,
    /// `xfb_offset` in bytes, as written or as the block gives it.
    pub offset: u32,
}

/// The advanced blend equations, as they are spelt after `blend_support_`.
pub const BLEND_EQUATIONS: [&str; 15] = [
    "multiply",
    "screen",
    "overlay",
    "darken",
    "lighten",
    "colordodge",
    "colorburn",
    "hardlight",
    "softlight",
    "difference",
    "exclusion",
    "hsl_hue",
    "hsl_saturation",
    "hsl_color",
    "hsl_luminosity",
];
