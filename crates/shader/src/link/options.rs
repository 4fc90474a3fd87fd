//! What the caller of the linker chooses.

use quadrille_types::limits::MAX_ATTRIBUTES;

use crate::program::FeedbackMode;

/// The options of [`crate::link()`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LinkOptions {
    /// Locations for attributes, by name. A later entry replaces an earlier one, and `layout(location)`
    /// wins over both. Names that the shader does not use are ignored.
    pub attribute_locations: Vec<(String, u32)>,
    /// Locations for fragment outputs, under the same rules.
    pub output_locations: Vec<OutputLocation>,
    /// The varyings that transform feedback captures.
    pub feedback: Vec<String>,
    /// How they are spread over buffers.
    pub feedback_mode: FeedbackMode,
    /// Whether uniforms are listed as desktop OpenGL does: an array only up to the last element that is used,
    /// but one with an initialiser whole, even if it is not used at all.
    pub trims_arrays: bool,
    /// Whether its stages may be drawn with beside those of other programs.
    pub separable: bool,
    /// Bounds on the program.
    pub limits: LinkLimits,
}

/// Where a fragment output goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutputLocation {
    /// The output.
    pub name: String,
    /// Its first draw buffer.
    pub location: u32,
    /// 1 for the second source of the blend, or else 0.
    pub index: u32,
}

/// The bounds on a program that are not the same for every caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinkLimits {
    /// Bytes in its lists of uniforms and varyings. GLSL's front end takes this from its own limits.
    pub reflection_size: u32,
    /// Locations for attributes other than the built-in ones.
    pub attributes: u32,
}

impl Default for LinkLimits {
    fn default() -> Self {
        Self { reflection_size: 64 << 20, attributes: MAX_ATTRIBUTES as u32 }
    }
}
