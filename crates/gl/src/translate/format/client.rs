//! The format and type of pixels in client memory.

use quadrille_runtime::{ComponentType, Components, PixelFormat};

use super::{Class, Internal};
use crate::error::{Result, unknown};
use crate::names::gl::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ClientFormat {
    pub format: u32,
    /// The type. Half floats go by their ES 3.0 name.
    pub kind: u32,
}

/// The channels of a format, and whether they are integers. Luminance and alpha are stored as red and green.
fn channels(format: u32) -> Result<(Components, bool)> {
    Ok(match format {
        RGBA => (Components::Rgba, false),
        BGRA_EXT => (Components::Bgra, false),
        RGB => (Components::Rgb, false),
        RG | LUMINANCE_ALPHA => (Components::Rg, false),
        RED | LUMINANCE | ALPHA => (Components::Red, false),
        DEPTH_COMPONENT | DEPTH_STENCIL => (Components::Depth, false),
        RGBA_INTEGER => (Components::Rgba, true),
        RGB_INTEGER => (Components::Rgb, true),
        RG_INTEGER => (Components::Rg, true),
        RED_INTEGER => (Components::Red, true),
        _ => return unknown(format, "a pixel format"),
    })
}

impl ClientFormat {
    /// Checks each name alone; whether they go together depends on the image.
    pub fn new(format: u32, kind: u32) -> Result<Self> {
        let pixels = Self { format, kind: if kind == HALF_FLOAT_OES { HALF_FLOAT } else { kind } };
        pixels.describe().and(Ok(pixels))
    }

    /// The runtime's name for it, and the size of one datum, to which an offset in a buffer is aligned.
    pub fn describe(self) -> Result<(PixelFormat, usize)> {
        use ComponentType::*;
        let (components, integer) = channels(self.format)?;
        let plain =
            |normalized, whole| PixelFormat::Plain(components, if integer { whole } else { normalized });
        Ok(match self.kind {
            UNSIGNED_BYTE => (plain(Unorm8, Uint8), 1),
            BYTE => (plain(Snorm8, Sint8), 1),
            UNSIGNED_SHORT => (plain(Unorm16, Uint16), 2),
            SHORT => (plain(Snorm16, Sint16), 2),
            UNSIGNED_INT => (plain(Unorm32, Uint32), 4),
            INT => (plain(Snorm32, Sint32), 4),
            HALF_FLOAT => (plain(Half, Half), 2),
            FLOAT => (plain(Float, Float), 4),
            UNSIGNED_SHORT_5_6_5 => (PixelFormat::Rgb565, 2),
            UNSIGNED_SHORT_4_4_4_4 => (PixelFormat::Rgba4, 2),
            UNSIGNED_SHORT_5_5_5_1 => (PixelFormat::Rgb5A1, 2),
            UNSIGNED_INT_2_10_10_10_REV if integer => (PixelFormat::Rgb10A2Uint, 4),
            UNSIGNED_INT_2_10_10_10_REV => (PixelFormat::Rgb10A2, 4),
            UNSIGNED_INT_10F_11F_11F_REV => (PixelFormat::Rg11B10Float, 4),
            UNSIGNED_INT_5_9_9_9_REV => (PixelFormat::Rgb9E5, 4),
            UNSIGNED_INT_24_8 => (PixelFormat::Depth24Stencil8, 4),
            FLOAT_32_UNSIGNED_INT_24_8_REV => (PixelFormat::Depth32FloatStencil8, 4),
            _ => return unknown(self.kind, "a pixel type"),
        })
    }
}

/// Checks that `glReadPixels` can give `pixels` from a colour buffer: in the one form that its class
/// always has, or as it is stored, which is the implementation's choice.
pub fn read_format(source: &Internal, pixels: ClientFormat) -> Result {
    let standard = match source.class() {
        Class::Fixed => matches!((pixels.format, pixels.kind), (RGBA | BGRA_EXT, UNSIGNED_BYTE)),
        Class::Float => (pixels.format, pixels.kind) == (RGBA, FLOAT),
        Class::Signed => (pixels.format, pixels.kind) == (RGBA_INTEGER, INT),
        Class::Unsigned => (pixels.format, pixels.kind) == (RGBA_INTEGER, UNSIGNED_INT),
    };
    let allowed = standard || pixels == source.natural_pixels();
    ensure!(
        allowed,
        INVALID_OPERATION,
        "a buffer of format {:#06x} cannot be read in this format and type",
        source.name
    );
    Ok(())
}
