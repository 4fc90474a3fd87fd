//! The fixed-function state of a draw.

use quadrille_types::{self as types, BlendEquation, DepthBias, SampleCoverage, StencilFace, StencilTest};

use crate::{BlendFactor, BlendOp, Compare, Cull, Draw, Rect, StencilOp, Winding};

/// How a fragment's colour, the source, is combined with the colour in the frame.
///
/// ```
/// use quadrille::{Blend, BlendFactor, BlendOp};
///
/// let add = Blend::new(BlendOp::Add, BlendFactor::One, BlendFactor::One);
/// assert_eq!(add, Blend::ADD);
/// let add_but_keep_alpha = add.alpha(BlendOp::Add, BlendFactor::Zero, BlendFactor::One);
/// assert_ne!(add_but_keep_alpha, Blend::ADD);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Blend(types::Blend);

impl Blend {
    /// The source over the frame, by its alpha.
    pub const ALPHA: Blend = Blend::new(
        BlendOp::Add,
        BlendFactor::SourceAlpha,
        BlendFactor::OneMinusSourceAlpha,
    )
    .alpha(BlendOp::Add, BlendFactor::One, BlendFactor::OneMinusSourceAlpha);
    /// The same, for a source whose colour is already multiplied by its alpha.
    pub const PREMULTIPLIED: Blend =
        Blend::new(BlendOp::Add, BlendFactor::One, BlendFactor::OneMinusSourceAlpha);
    /// The sum.
    pub const ADD: Blend = Blend::new(BlendOp::Add, BlendFactor::One, BlendFactor::One);

    /// Combines the source times one factor with the frame's colour times the other.
    pub const fn new(op: BlendOp, source: BlendFactor, destination: BlendFactor) -> Blend {
        let equation = BlendEquation { op, source, destination };
        Blend(types::Blend { color: equation, alpha: equation })
    }

    /// Gives alpha an equation of its own.
    pub const fn alpha(mut self, op: BlendOp, source: BlendFactor, destination: BlendFactor) -> Blend {
        self.0.alpha = BlendEquation { op, source, destination };
        self
    }
}

/// A test against a frame's stencil, and what becomes of the stencil. By default it is kept.
///
/// ```
/// use quadrille::{Compare, Stencil, StencilOp};
///
/// let mark = Stencil::new(Compare::Always, 1).on_pass(StencilOp::Replace);
/// let only_where_marked = Stencil::new(Compare::Equal, 1);
/// assert_ne!(mark, only_where_marked);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Stencil(StencilFace);

impl Stencil {
    /// Passes where `reference`, on the left, compares so with the stored value.
    pub fn new(compare: Compare, reference: u8) -> Stencil {
        Stencil(StencilFace { compare, reference, ..StencilFace::default() })
    }

    /// Sets what happens where the stencil and depth tests both pass.
    pub fn on_pass(self, pass: StencilOp) -> Stencil {
        Stencil(StencilFace { pass, ..self.0 })
    }

    /// Sets what happens where the stencil test fails.
    pub fn on_fail(self, fail: StencilOp) -> Stencil {
        Stencil(StencilFace { fail, ..self.0 })
    }

    /// Sets what happens where the stencil test passes and the depth test fails.
    pub fn on_depth_fail(self, depth_fail: StencilOp) -> Stencil {
        Stencil(StencilFace { depth_fail, ..self.0 })
    }

    /// Chooses which bits are compared.
    pub fn read_mask(self, read_mask: u8) -> Stencil {
        Stencil(StencilFace { read_mask, ..self.0 })
    }

    /// Chooses which bits are written.
    pub fn write_mask(self, write_mask: u8) -> Stencil {
        Stencil(StencilFace { write_mask, ..self.0 })
    }
}

impl Draw<'_> {
    /// Maps clip space to a rectangle, measured from the bottom left corner, and not to the whole frame.
    pub fn viewport(self, rect: Rect) -> Self {
        Self { viewport: Some(rect), ..self }
    }

    /// Leaves the pixels outside a rectangle alone.
    pub fn scissor(mut self, rect: Rect) -> Self {
        self.state.scissor = Some(rect);
        self
    }

    /// Drops the triangles that face one way.
    pub fn cull(mut self, cull: Cull) -> Self {
        self.state.cull = cull;
        self
    }

    /// Chooses which triangles face the viewer, in place of anticlockwise ones.
    pub fn front_face(mut self, winding: Winding) -> Self {
        self.state.front_face = winding;
        self
    }

    /// Chooses how a fragment's depth must compare with the frame's, in place of [`Compare::Less`].
    pub fn depth_test(mut self, compare: Compare) -> Self {
        self.depth.compare = compare;
        self
    }

    /// Chooses whether fragments that pass write their depth, as they do by default.
    pub fn depth_write(mut self, write: bool) -> Self {
        self.depth.write = write;
        self
    }

    /// Maps the near and far planes to these depths, each within 0 to 1.
    pub fn depth_range(mut self, near: f32, far: f32) -> Self {
        self.state.depth_range = [near, far].map(|depth| if depth > 0.0 { depth.min(1.0) } else { 0.0 });
        self
    }

    /// Adds to each triangle's depth `factor` times its slope, and `units` steps of the depth format.
    pub fn depth_bias(mut self, factor: f32, units: f32) -> Self {
        self.state.depth_bias = DepthBias { factor, units, clamp: 0.0 };
        self
    }

    /// Tests and updates the frame's stencil.
    pub fn stencil(self, stencil: Stencil) -> Self {
        self.stencil_faces(stencil, stencil)
    }

    /// Does so in one way for triangles that face the viewer, points and lines, and in another for the rest.
    pub fn stencil_faces(mut self, front: Stencil, back: Stencil) -> Self {
        self.state.stencil = Some(StencilTest { front: front.0, back: back.0 });
        self
    }

    /// Combines fragments with the colours in the frame, which they otherwise replace.
    pub fn blend(mut self, blend: Blend) -> Self {
        self.state.blend.fill(Some(blend.0));
        self
    }

    /// Sets the colour that [`BlendFactor::Constant`] and its like stand for.
    pub fn blend_color(mut self, color: [f32; 4]) -> Self {
        self.state.blend_color = color;
        self
    }

    /// Chooses which of red, green, blue and alpha are written.
    pub fn color_mask(mut self, mask: [bool; 4]) -> Self {
        self.state.color_mask.fill(mask);
        self
    }

    /// Sets the width of lines in pixels, in place of 1.
    pub fn line_width(mut self, width: f32) -> Self {
        self.state.lines.width = width;
        self
    }

    /// Sets the side of points in pixels, for a shader that writes no `gl_PointSize`.
    pub fn point_size(mut self, size: f32) -> Self {
        self.state.points.size = size;
        self
    }

    /// Chooses whether, in a multisampled frame, a fragment's alpha is the share of samples that it covers.
    pub fn alpha_to_coverage(mut self, enabled: bool) -> Self {
        self.state.alpha_to_coverage = enabled;
        self
    }

    /// In a multisampled frame, draws to only a share of each pixel's samples, or with `invert` to the others.
    pub fn sample_coverage(mut self, share: f32, invert: bool) -> Self {
        self.state.sample_coverage = Some(SampleCoverage { share, invert });
        self
    }
}
