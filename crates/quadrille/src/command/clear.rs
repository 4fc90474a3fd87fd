//! Fills a frame's attachments.

use quadrille_glsl::hir::Scalar;
use quadrille_runtime as runtime;
use quadrille_types as types;

use crate::resource::texture::scalar_of;
use crate::{Error, Frame, Rect, Renderer, Result};

/// Red, green, blue and alpha to clear to. It converts from `[f32; 4]`, and for integer formats from
/// `[i32; 4]` or `[u32; 4]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color(types::Color);

impl From<[f32; 4]> for Color {
    fn from(color: [f32; 4]) -> Color {
        Color(types::Color::Float(color))
    }
}

impl From<[i32; 4]> for Color {
    fn from(color: [i32; 4]) -> Color {
        Color(types::Color::Sint(color))
    }
}

impl From<[u32; 4]> for Color {
    fn from(color: [u32; 4]) -> Color {
        Color(types::Color::Uint(color))
    }
}

/// What [`Renderer::clear`] fills, and with what. Attachments that the frame lacks are skipped.
///
/// A colour converts to the usual clear: every colour attachment to it, depth to 1 and stencil to 0.
///
/// ```
/// # use quadrille::*;
/// let mut renderer = Renderer::new()?;
/// let frame = Frame::new(&renderer, 2, 1)?;
/// renderer.clear(&frame, [0.0, 0.0, 1.0, 1.0])?;
/// renderer.clear(&frame, Clear::new().color([1.0; 4]).scissor(Rect::sized(1, 1)))?;
/// assert_eq!(renderer.read(&frame)?, [255, 255, 255, 255, 0, 0, 255, 255]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Clear(runtime::Clear);

impl Clear {
    /// A clear of nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fills every colour attachment.
    pub fn color(mut self, color: impl Into<Color>) -> Self {
        self.0.colors.fill(Some(color.into().0));
        self
    }

    /// Fills one colour attachment.
    pub fn color_at(mut self, index: usize, color: impl Into<Color>) -> Self {
        if let Some(slot) = self.0.colors.get_mut(index) {
            *slot = Some(color.into().0);
        }
        self
    }

    /// Fills depth: 0 is the nearest and 1 the farthest.
    pub fn depth(mut self, depth: f32) -> Self {
        self.0.depth = Some(depth);
        self
    }

    /// Fills stencil.
    pub fn stencil(mut self, value: u8) -> Self {
        self.0.stencil = Some(value);
        self
    }

    /// Leaves the pixels outside a rectangle alone.
    pub fn scissor(mut self, rect: Rect) -> Self {
        self.0.scissor = Some(rect);
        self
    }

    /// Chooses which of red, green, blue and alpha are written.
    pub fn color_mask(mut self, mask: [bool; 4]) -> Self {
        self.0.color_mask.fill(mask);
        self
    }

    /// Chooses which bits of stencil are written.
    pub fn stencil_mask(mut self, mask: u8) -> Self {
        self.0.stencil_mask = mask;
        self
    }
}

impl<T: Into<Color>> From<T> for Clear {
    fn from(color: T) -> Clear {
        Clear::new().color(color).depth(1.0).stencil(0)
    }
}

impl Renderer {
    /// Fills a frame with a colour, and resets its depth and stencil; or does what a [`Clear`] says.
    pub fn clear(&mut self, frame: &Frame, clear: impl Into<Clear>) -> Result<()> {
        let Clear(clear) = clear.into();
        for (index, (target, color)) in frame.targets.colors.iter().zip(clear.colors).enumerate() {
            let (Some(target), Some(color)) = (target, color) else { continue };
            let (scalar, rust) = match color {
                types::Color::Float(_) => (Scalar::Float, "f32"),
                types::Color::Sint(_) => (Scalar::Int, "i32"),
                types::Color::Uint(_) => (Scalar::Uint, "u32"),
            };
            let format = target.image.desc().format;
            if scalar_of(format) != scalar {
                let reason =
                    format!("colour attachment {index} is {format:?}, which `[{rust}; 4]` cannot clear");
                return Err(Error::invalid(reason));
            }
        }
        self.will_draw_to(frame)?;
        let cleared = self.queue.attempt(|queue| queue.clear(&frame.targets, &clear));
        self.checked(cleared)
    }
}
