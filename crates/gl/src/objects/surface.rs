//! The buffers of a default framebuffer.

use std::fmt;
use std::sync::Arc;

use quadrille_runtime::{Device, PixelFormat, PixelLayout, Queue};
use quadrille_types::ImageKind;
use quadrille_types::limits::{MAX_IMAGE_SIZE, MAX_SAMPLES};

use crate::context::call;
use crate::error::{Error, Result};
use crate::names::gl::*;
use crate::objects::texture_image::TextureImage;
use crate::translate::format::Internal;

/// The longest side of a surface.
pub const MAX_SURFACE_SIZE: u32 = MAX_IMAGE_SIZE;

/// A surface's colour buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SurfaceColor {
    #[default]
    Rgba8,
    Rgb8,
    Rgb565,
    Srgb8Alpha8,
    Srgb8,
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SurfaceFormat {
    pub color: SurfaceColor,
    pub depth: SurfaceDepth,
    /// Four samples a pixel.
    pub multisampled: bool,
}

/// How [`read_surface`] lays pixels out. Each row is padded to a multiple of four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurfacePixels {
    Rgba8,
    Bgra8,
    Rgb565,
}

/// Why a surface could not be made or read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SurfaceError(Box<str>);

impl fmt::Display for SurfaceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for SurfaceError {}

fn surface_error(error: Error) -> SurfaceError {
    SurfaceError(error.reason)
}

/// A shared handle to the buffers of a default framebuffer.
#[derive(Clone)]
pub struct Surface(Arc<Buffers>);

struct Buffers {
    color: TextureImage,
    depth_stencil: Option<TextureImage>,
    device: Device,
}

impl PartialEq for Surface {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Surface {
    /// A surface whose buffers hold zeros.
    pub fn new(
        device: &Device,
        format: SurfaceFormat,
        width: u32,
        height: u32,
    ) -> std::result::Result<Self, SurfaceError> {
        let color = match format.color {
            SurfaceColor::Rgba8 => RGBA8,
            SurfaceColor::Rgb8 => RGB8,
            SurfaceColor::Rgb565 => RGB565,
            SurfaceColor::Srgb8Alpha8 => SRGB8_ALPHA8,
            SurfaceColor::Srgb8 => SRGB8,
        };
        let depth = match format.depth {
            SurfaceDepth::None => NONE,
            SurfaceDepth::Depth16 => DEPTH_COMPONENT16,
            SurfaceDepth::Depth24 => DEPTH_COMPONENT24,
            SurfaceDepth::Depth24Stencil8 => DEPTH24_STENCIL8,
        };
        let samples = if format.multisampled { MAX_SAMPLES } else { 1 };
        let buffer = |format| {
            TextureImage::alone(device, format, ImageKind::Renderbuffer, [width, height], samples)
                .map_err(surface_error)
        };
        let color = buffer(Internal::sized(color).unwrap_or(Internal::RGBA8))?;
        let depth_stencil = Internal::sized(depth).map(buffer).transpose()?;
        Ok(Self(Arc::new(Buffers { color, depth_stencil, device: device.clone() })))
    }

    /// The width and the height.
    pub fn size(&self) -> [u32; 2] {
        self.0.color.size()
    }

    pub(crate) fn color(&self) -> &TextureImage {
        &self.0.color
    }

    pub(crate) fn depth_stencil(&self) -> Option<&TextureImage> {
        self.0.depth_stencil.as_ref()
    }

    fn read(&self, queue: &mut Queue, layout: SurfacePixels, pixels: &mut [u8]) -> Result {
        let TextureImage { extent, place: Some(place), .. } = self.color() else { return Ok(()) };
        let row_stride = layout.row_bytes(extent.width);
        let layout = PixelLayout { format: layout.format(), row_stride, layer_stride: 0, flipped: true };
        Ok(queue.download(&place.storage.main, place.region([0; 3], *extent), layout, pixels)?)
    }
}

impl SurfacePixels {
    fn format(self) -> PixelFormat {
        match self {
            Self::Rgba8 => PixelFormat::RGBA8,
            Self::Bgra8 => PixelFormat::BGRA8,
            Self::Rgb565 => PixelFormat::Rgb565,
        }
    }

    pub fn row_bytes(self, width: u32) -> usize {
        (width as usize * self.format().bytes()).next_multiple_of(4)
    }
}

/// Copies the colour buffer, top row first, after the current context's draws to it. Samples are resolved.
pub fn read_surface(
    surface: &Surface,
    layout: SurfacePixels,
    pixels: &mut [u8],
) -> std::result::Result<(), SurfaceError> {
    let mut result = None;
    call("reading a surface", |gl| {
        result = Some(surface.read(&mut gl.queue, layout, pixels));
        Ok(())
    });
    result
        .unwrap_or_else(|| surface.read(&mut Queue::new(&surface.0.device), layout, pixels))
        .map_err(surface_error)
}
