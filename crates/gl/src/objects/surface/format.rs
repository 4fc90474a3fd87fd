//! Which buffers a default framebuffer has.

use quadrille_types::limits::MAX_SAMPLES;

use crate::names::gl::*;

/// A surface's colour buffers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SurfaceColor {
    #[default]
    Rgba8,
    Rgb8,
    Rgb565,
    Srgb8Alpha8,
    Srgb8,
    Rgba32Float,
}

impl SurfaceColor {
    /// The bits of red, green, blue and alpha.
    pub fn bits(self) -> [u8; 4] {
        match self {
            Self::Rgba8 | Self::Srgb8Alpha8 => [8; 4],
            Self::Rgb8 | Self::Srgb8 => [8, 8, 8, 0],
            Self::Rgb565 => [5, 6, 5, 0],
            Self::Rgba32Float => [32; 4],
        }
    }

    /// The same channels in the sRGB colour space, if there is such a format.
    pub fn srgb(self) -> Option<Self> {
        match self {
            Self::Rgba8 | Self::Srgb8Alpha8 => Some(Self::Srgb8Alpha8),
            Self::Rgb8 | Self::Srgb8 => Some(Self::Srgb8),
            Self::Rgb565 | Self::Rgba32Float => None,
        }
    }

    pub(super) fn internal_format(self) -> u32 {
        match self {
            Self::Rgba8 => RGBA8,
            Self::Rgb8 => RGB8,
            Self::Rgb565 => RGB565,
            Self::Srgb8Alpha8 => SRGB8_ALPHA8,
            Self::Srgb8 => SRGB8,
            Self::Rgba32Float => RGBA32F,
        }
    }
}

/// A surface's depth and stencil buffers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SurfaceDepth {
    None,
    Depth16,
    Depth24,
    #[default]
    Depth24Stencil8,
}

impl SurfaceDepth {
    pub const ALL: [Self; 4] = [Self::None, Self::Depth16, Self::Depth24, Self::Depth24Stencil8];

    /// The bits of depth and of stencil.
    pub fn bits(self) -> [u8; 2] {
        match self {
            Self::None => [0, 0],
            Self::Depth16 => [16, 0],
            Self::Depth24 => [24, 0],
            Self::Depth24Stencil8 => [24, 8],
        }
    }

    pub(super) fn internal_format(self) -> u32 {
        match self {
            Self::None => NONE,
            Self::Depth16 => DEPTH_COMPONENT16,
            Self::Depth24 => DEPTH_COMPONENT24,
            Self::Depth24Stencil8 => DEPTH24_STENCIL8,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SurfaceFormat {
    pub color: SurfaceColor,
    pub depth: SurfaceDepth,
    /// Four samples a pixel.
    pub multisampled: bool,
    /// There is no back buffer: what is drawn is shown at each flush.
    pub single_buffered: bool,
    pub accumulation: bool,
}

impl SurfaceFormat {
    /// 0 unless it is multisampled, as OpenGL counts.
    pub fn samples(self) -> u32 {
        if self.multisampled { MAX_SAMPLES } else { 0 }
    }

    /// The bits of each channel of the accumulation buffer.
    pub fn accumulation_bits(self) -> u8 {
        if self.accumulation { 16 } else { 0 }
    }
}
