//! How primitives are clipped and turned into fragments, where desktop OpenGL has a choice.
//!
//! Each default is the one behaviour of OpenGL ES.

use crate::limits::{MAX_CLIP_DISTANCES, MAX_POINT_SIZE};

/// The part of clip space that lies between the near and the far plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ClipDepth {
    /// z runs from -w to w.
    #[default]
    NegativeOneToOne,
    /// z runs from 0 to w.
    ZeroToOne,
}

/// The corner in which y is least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    LowerLeft,
    UpperLeft,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clipping {
    /// A bit for each clip distance, or each of `planes`, that is in use.
    pub distances: u8,
    /// For a program that writes no clip distances. They are multiplied by its clip vertex, or by its
    /// position if it writes none.
    pub planes: Option<[[f32; 4]; MAX_CLIP_DISTANCES]>,
    pub depth: ClipDepth,
    /// Clamps depth to the depth range, in place of clipping to the near and far planes.
    pub depth_clamp: bool,
    /// Of normalised device coordinates, in the viewport.
    pub origin: Origin,
}

impl Default for Clipping {
    fn default() -> Self {
        Clipping {
            distances: u8::MAX,
            planes: None,
            depth: ClipDepth::default(),
            depth_clamp: false,
            origin: Origin::LowerLeft,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PointShape {
    /// A square of any size, at any position.
    #[default]
    Sprite,
    /// A square of whole pixels. With multisampling it is a disc.
    Square,
    /// A disc whose coverage of each pixel scales its alpha. With multisampling it covers samples.
    Smooth,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Points {
    /// Unless the shader's is used.
    pub size: f32,
    /// Whether a `gl_PointSize` that the program writes is used.
    pub size_from_shader: bool,
    /// The least and the greatest size.
    pub size_range: [f32; 2],
    pub shape: PointShape,
    /// Of a sprite's coordinates.
    pub origin: Origin,
    /// A bit for each set of texture coordinates that a sprite's own replace.
    pub coord_replace: u8,
    /// Whether a point is drawn whole if its centre is in the viewport, and else not at all. Otherwise the
    /// part of it that is in the viewport is drawn.
    pub clipped_by_centre: bool,
}

impl Default for Points {
    fn default() -> Self {
        Points {
            size: 1.0,
            size_from_shader: true,
            size_range: [1.0, MAX_POINT_SIZE],
            shape: PointShape::default(),
            origin: Origin::UpperLeft,
            coord_replace: 0,
            clipped_by_centre: false,
        }
    }
}

/// Each bit of `pattern`, from the lowest, keeps or drops `factor` pixels along a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineStipple {
    pub pattern: u16,
    pub factor: u16,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lines {
    pub width: f32,
    /// Whether the coverage of each pixel scales its alpha. Multisampling takes precedence.
    pub smooth: bool,
    pub stipple: Option<LineStipple>,
    /// Whether an end that lies exactly between two pixels of a row is in neither's diamond, as on desktop GPUs.
    /// Otherwise it is in the left one.
    pub ends_between_pixels: bool,
}

impl Default for Lines {
    fn default() -> Self {
        Lines { width: 1.0, smooth: false, stipple: None, ends_between_pixels: false }
    }
}

/// What is drawn of a polygon.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PolygonMode {
    /// The vertex at the start of each boundary edge.
    Point,
    /// Each boundary edge.
    Line,
    #[default]
    Fill,
}

/// The rows of a pattern that repeats across the window, from the bottom. Bit `x` is for column `x`.
pub type PolygonStipple = [u32; 32];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Polygons {
    /// Front, then back.
    pub modes: [PolygonMode; 2],
    /// By [`PolygonMode`]: whether the depth bias applies.
    pub biased: [bool; 3],
    /// The location of an attribute whose x is zero where a vertex starts an edge that is no boundary.
    pub edge_flags: Option<u8>,
    /// Whether the coverage of each pixel scales its alpha. Multisampling takes precedence.
    pub smooth: bool,
    pub stipple: Option<PolygonStipple>,
}

impl Default for Polygons {
    fn default() -> Self {
        Polygons {
            modes: [PolygonMode::Fill; 2],
            biased: [true; 3],
            edge_flags: None,
            smooth: false,
            stipple: None,
        }
    }
}

/// What happens to `gl_FrontColor` and its like on their way to the fragment shader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VertexColors {
    /// To 0..=1, as they leave the last vertex-processing stage.
    pub clamped: bool,
    /// Those with no interpolation qualifier are the provoking vertex's.
    pub flat: bool,
    /// Back faces take the back colours.
    pub two_sided: bool,
}
