//! The format and type of pixels in client memory (OpenGL 3.3, tables 3.5 to 3.8).

use quadrille_runtime::{BitFields, ComponentType, Components, PixelFormat};

use crate::Api;
use crate::error::{Result, unknown};
use crate::names::gl::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClientFormat {
    pub format: u32,
    /// The type. Half floats go by their ES 3.0 name.
    pub kind: u32,
}

/// What pixels stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Color,
    Integer,
    ColorIndex,
    Depth,
    Stencil,
    DepthStencil,
}

impl Content {
    /// A pixel format that has all of it.
    pub fn format(self) -> u32 {
        match self {
            Content::Color => RGBA,
            Content::Integer => RGBA_INTEGER,
            Content::ColorIndex => COLOR_INDEX,
            Content::Depth => DEPTH_COMPONENT,
            Content::Stencil => STENCIL_INDEX,
            Content::DepthStencil => DEPTH_STENCIL,
        }
    }
}

/// Which APIs have a format or a type.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Offer {
    All,
    Desktop,
    NotCore,
    Compatibility,
}

impl Offer {
    fn includes(self, api: Api) -> bool {
        match self {
            Offer::All => true,
            Offer::Desktop => api.is_desktop(),
            Offer::NotCore => api != Api::Core,
            Offer::Compatibility => api == Api::Compatibility,
        }
    }
}

fn format_row(format: u32) -> Result<(Components, Content, Offer)> {
    use {Components::*, Content::*, Offer::*};
    Ok(match format {
        RGBA => (Rgba, Color, All),
        BGRA => (Bgra, Color, All),
        RGB => (Rgb, Color, All),
        RG => (Rg, Color, All),
        RED => (Red, Color, All),
        BGR => (Bgr, Color, Desktop),
        ABGR_EXT => (Abgr, Color, Desktop),
        GREEN => (Green, Color, Desktop),
        BLUE => (Blue, Color, Desktop),
        ALPHA => (Alpha, Color, All),
        LUMINANCE => (Luminance, Color, NotCore),
        LUMINANCE_ALPHA => (LuminanceAlpha, Color, NotCore),
        RGBA_INTEGER => (Rgba, Integer, All),
        RGB_INTEGER => (Rgb, Integer, All),
        RG_INTEGER => (Rg, Integer, All),
        RED_INTEGER => (Red, Integer, All),
        BGRA_INTEGER => (Bgra, Integer, Desktop),
        BGR_INTEGER => (Bgr, Integer, Desktop),
        GREEN_INTEGER => (Green, Integer, Desktop),
        BLUE_INTEGER => (Blue, Integer, Desktop),
        ALPHA_INTEGER => (Alpha, Integer, Compatibility),
        LUMINANCE_INTEGER_EXT => (Luminance, Integer, Compatibility),
        LUMINANCE_ALPHA_INTEGER_EXT => (LuminanceAlpha, Integer, Compatibility),
        DEPTH_COMPONENT => (Components::Depth, Content::Depth, All),
        DEPTH_STENCIL => (Components::Depth, DepthStencil, All),
        STENCIL_INDEX => (Components::Stencil, Content::Stencil, All),
        COLOR_INDEX => (Components::Stencil, ColorIndex, Compatibility),
        _ => return unknown(format, "a pixel format"),
    })
}

/// How a type lays out a pixel.
#[derive(Clone, Copy)]
enum Layout {
    /// Each component alone: for fractions, and for integers.
    Plain(ComponentType, ComponentType),
    /// The sizes of the components, and whether the first has the lowest bits.
    Fields([u8; 4], bool),
    /// It suits only this format.
    Special(PixelFormat, u32),
    Bitmap,
}

/// With the size of one datum.
fn type_row(kind: u32) -> Result<(Layout, usize, Offer)> {
    use {ComponentType::*, Layout::*, Offer::*};
    Ok(match kind {
        UNSIGNED_BYTE => (Plain(Unorm8, Uint8), 1, All),
        BYTE => (Plain(Snorm8, Sint8), 1, All),
        UNSIGNED_SHORT => (Plain(Unorm16, Uint16), 2, All),
        SHORT => (Plain(Snorm16, Sint16), 2, All),
        UNSIGNED_INT => (Plain(Unorm32, Uint32), 4, All),
        INT => (Plain(Snorm32, Sint32), 4, All),
        HALF_FLOAT => (Plain(Half, Half), 2, All),
        FLOAT => (Plain(Float, Float), 4, All),
        UNSIGNED_BYTE_3_3_2 => (Fields([3, 3, 2, 0], false), 1, Desktop),
        UNSIGNED_BYTE_2_3_3_REV => (Fields([3, 3, 2, 0], true), 1, Desktop),
        UNSIGNED_SHORT_5_6_5 => (Fields([5, 6, 5, 0], false), 2, All),
        UNSIGNED_SHORT_5_6_5_REV => (Fields([5, 6, 5, 0], true), 2, Desktop),
        UNSIGNED_SHORT_4_4_4_4 => (Fields([4; 4], false), 2, All),
        UNSIGNED_SHORT_4_4_4_4_REV => (Fields([4; 4], true), 2, Desktop),
        UNSIGNED_SHORT_5_5_5_1 => (Fields([5, 5, 5, 1], false), 2, All),
        UNSIGNED_SHORT_1_5_5_5_REV => (Fields([5, 5, 5, 1], true), 2, Desktop),
        UNSIGNED_INT_8_8_8_8 => (Fields([8; 4], false), 4, Desktop),
        UNSIGNED_INT_8_8_8_8_REV => (Fields([8; 4], true), 4, Desktop),
        UNSIGNED_INT_10_10_10_2 => (Fields([10, 10, 10, 2], false), 4, Desktop),
        UNSIGNED_INT_2_10_10_10_REV => (Fields([10, 10, 10, 2], true), 4, All),
        UNSIGNED_INT_10F_11F_11F_REV => (Special(PixelFormat::Rg11B10Float, RGB), 4, All),
        UNSIGNED_INT_5_9_9_9_REV => (Special(PixelFormat::Rgb9E5, RGB), 4, All),
        UNSIGNED_INT_24_8 => (Special(PixelFormat::Depth24Stencil8, DEPTH_STENCIL), 4, All),
        FLOAT_32_UNSIGNED_INT_24_8_REV => (Special(PixelFormat::Depth32FloatStencil8, DEPTH_STENCIL), 4, All),
        BITMAP => (Bitmap, 1, Compatibility),
        _ => return unknown(kind, "a pixel type"),
    })
}

impl ClientFormat {
    /// Checks each name. In OpenGL ES, whether they go together depends on the image.
    pub fn new(api: Api, format: u32, kind: u32) -> Result<Self> {
        let kind = if kind == HALF_FLOAT_OES && api.is_es() { HALF_FLOAT } else { kind };
        let ((components, content, format_offer), (layout, _, type_offer)) =
            (format_row(format)?, type_row(kind)?);
        ensure!(format_offer.includes(api), INVALID_ENUM, "{format:#06x} is not a pixel format");
        ensure!(type_offer.includes(api), INVALID_ENUM, "{kind:#06x} is not a pixel type");
        let fault = match layout {
            _ if api.is_es() => None,
            Layout::Bitmap => (components != Components::Stencil).then_some(INVALID_ENUM),
            Layout::Special(_, DEPTH_STENCIL) => (format != DEPTH_STENCIL).then_some(INVALID_OPERATION),
            _ if content == Content::DepthStencil => Some(INVALID_ENUM),
            Layout::Special(_, only) => (format != only).then_some(INVALID_OPERATION),
            Layout::Fields([.., 0], _) => (components != Components::Rgb).then_some(INVALID_OPERATION),
            Layout::Fields(..) => (components.count() != 4).then_some(INVALID_OPERATION),
            Layout::Plain(..) => {
                (content == Content::Integer && matches!(kind, FLOAT | HALF_FLOAT)).then_some(INVALID_ENUM)
            }
        };
        match fault {
            Some(code) => Err(error!(code, "the format {format:#06x} cannot have the type {kind:#06x}")),
            None => Ok(Self { format, kind }),
        }
    }

    pub fn content(self) -> Content {
        format_row(self.format).map_or(Content::Color, |(_, content, _)| content)
    }

    pub fn is_luminance(self) -> bool {
        matches!(format_row(self.format), Ok((Components::Luminance | Components::LuminanceAlpha, ..)))
    }

    pub fn is_signed(self) -> bool {
        matches!(self.kind, BYTE | SHORT | INT)
    }

    /// Whether the type holds numbers outside 0 to 1 when it stands for fractions.
    pub fn is_unclamped(self) -> bool {
        self.is_signed()
            || matches!(
                self.kind,
                HALF_FLOAT | FLOAT | UNSIGNED_INT_10F_11F_11F_REV | UNSIGNED_INT_5_9_9_9_REV
            )
    }

    /// The runtime's name for it, and the size of one datum, to which an offset in a buffer is aligned.
    /// A bitmap is described as its bytes.
    pub fn describe(self) -> Result<(PixelFormat, usize)> {
        let ((components, content, _), (layout, datum, _)) = (format_row(self.format)?, type_row(self.kind)?);
        let integer = matches!(content, Content::Integer | Content::ColorIndex | Content::Stencil);
        let format = match layout {
            Layout::Plain(fraction, whole) => {
                PixelFormat::Plain(components, if integer { whole } else { fraction })
            }
            Layout::Fields(bits, reversed) => {
                PixelFormat::Packed(components, BitFields { bits, reversed, integer })
            }
            Layout::Special(format, _) => format,
            Layout::Bitmap => PixelFormat::Plain(components, ComponentType::Uint8),
        };
        Ok((format, datum))
    }
}
