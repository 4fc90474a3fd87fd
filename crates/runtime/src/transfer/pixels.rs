//! How pixels lie in a client's memory.

use quadrille_kernels::texel::host::Packing;
use quadrille_types::{Aspect, Channel, Encoding, Format};

use crate::Error;

/// The components of a pixel, in the order of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Components {
    Red,
    Green,
    Blue,
    Rg,
    Rgb,
    Bgr,
    Rgba,
    Bgra,
    Abgr,
    /// Stands for (0, 0, 0, A).
    Alpha,
    /// Stands for (L, L, L, 1), and is read back from red.
    Luminance,
    LuminanceAlpha,
    Depth,
    Stencil,
}

impl Components {
    /// Where red, green, blue and alpha lie.
    fn places(self) -> [Option<u32>; 4] {
        match self {
            Self::Red | Self::Depth | Self::Stencil => [Some(0), None, None, None],
            Self::Green => [None, Some(0), None, None],
            Self::Blue => [None, None, Some(0), None],
            Self::Rg => [Some(0), Some(1), None, None],
            Self::Rgb => [Some(0), Some(1), Some(2), None],
            Self::Bgr => [Some(2), Some(1), Some(0), None],
            Self::Abgr => [3, 2, 1, 0].map(Some),
            Self::Rgba => [0, 1, 2, 3].map(Some),
            Self::Bgra => [2, 1, 0, 3].map(Some),
            Self::Alpha => [None, None, None, Some(0)],
            Self::Luminance => [Some(0), Some(0), Some(0), None],
            Self::LuminanceAlpha => [0, 0, 0, 1].map(Some),
        }
    }

    #[inline]
    pub fn count(self) -> u32 {
        match self {
            Self::Rgba | Self::Bgra | Self::Abgr => 4,
            Self::Rgb | Self::Bgr => 3,
            Self::Rg | Self::LuminanceAlpha => 2,
            _ => 1,
        }
    }

    fn aspect(self) -> Aspect {
        match self {
            Self::Depth => Aspect::Depth,
            Self::Stencil => Aspect::Stencil,
            _ => Aspect::Color,
        }
    }
}

/// How each component of a pixel is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ComponentType {
    Unorm8,
    Snorm8,
    Unorm16,
    Snorm16,
    Unorm32,
    Snorm32,
    Half,
    Float,
    Uint8,
    Sint8,
    Uint16,
    Sint16,
    Uint32,
    Sint32,
}

impl ComponentType {
    fn encoding(self) -> Encoding {
        match self {
            Self::Unorm8 | Self::Unorm16 | Self::Unorm32 => Encoding::Unorm,
            Self::Snorm8 | Self::Snorm16 | Self::Snorm32 => Encoding::Snorm,
            Self::Half | Self::Float => Encoding::Float,
            Self::Uint8 | Self::Uint16 | Self::Uint32 => Encoding::Uint,
            Self::Sint8 | Self::Sint16 | Self::Sint32 => Encoding::Sint,
        }
    }

    fn bits(self) -> u32 {
        match self {
            Self::Unorm8 | Self::Snorm8 | Self::Uint8 | Self::Sint8 => 8,
            Self::Unorm16 | Self::Snorm16 | Self::Half | Self::Uint16 | Self::Sint16 => 16,
            Self::Unorm32 | Self::Snorm32 | Self::Float | Self::Uint32 | Self::Sint32 => 32,
        }
    }
}

/// Unsigned components of different sizes that share one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BitFields {
    /// The size of each component in order, and then zeros. They fill 1, 2 or 4 bytes.
    pub bits: [u8; 4],
    /// Whether the first component has the lowest bits, rather than the highest.
    pub reversed: bool,
    pub integer: bool,
}

impl BitFields {
    fn packing(self, components: Components) -> Packing {
        let before = |place: usize| self.bits[..place].iter().copied().map(u32::from).sum::<u32>();
        let channel = |place: u32| {
            let place = place as usize;
            let first_bit = if self.reversed { before(place) } else { before(4) - before(place + 1) };
            Some(Channel { first_bit, bits: self.bits[place].into() }).filter(|channel| channel.bits > 0)
        };
        Packing {
            encoding: if self.integer { Encoding::Uint } else { Encoding::Unorm },
            bytes: before(4) as usize / 8,
            channels: components.places().map(|place| place.and_then(channel)),
            clamped: false,
        }
    }
}

/// A format and a type of OpenGL. The named ones lie as the [`Format`] of the same name does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PixelFormat {
    Plain(Components, ComponentType),
    Packed(Components, BitFields),
    Rgb565,
    Rgba4,
    Rgb5A1,
    Rgb10A2,
    Rgb10A2Uint,
    Rg11B10Float,
    Rgb9E5,
    /// Depth in the high 24 bits of a word. A transfer moves the aspect that its image has.
    Depth24Stencil8,
    /// A float, then a word with stencil in its low 8 bits.
    Depth32FloatStencil8,
}

impl PixelFormat {
    pub const RGBA8: PixelFormat = PixelFormat::Plain(Components::Rgba, ComponentType::Unorm8);
    pub const BGRA8: PixelFormat = PixelFormat::Plain(Components::Bgra, ComponentType::Unorm8);

    /// The size of a pixel.
    #[inline]
    pub fn bytes(self) -> usize {
        match self {
            Self::Plain(components, ty) => (components.count() * ty.bits() / 8) as usize,
            _ => self.packing_of(Aspect::Color).bytes,
        }
    }

    pub(super) fn has_both_aspects(self) -> bool {
        matches!(self, Self::Depth24Stencil8 | Self::Depth32FloatStencil8)
    }

    /// The part of a pixel that goes to or comes from an image of one aspect.
    pub(super) fn packing(self, aspect: Aspect) -> Result<Packing, Error> {
        let suits = match self {
            Self::Plain(components, _) => components.aspect() == aspect,
            _ => self.has_both_aspects() != (aspect == Aspect::Color),
        };
        let fault = Error::Invalid("the pixels and the image do not both hold colour, depth or stencil");
        suits.then(|| self.packing_of(aspect)).ok_or(fault)
    }

    #[inline]
    fn packing_of(self, aspect: Aspect) -> Packing {
        let single = |encoding, bytes, first_bit, bits| {
            let channels = [Some(Channel { first_bit, bits }), None, None, None];
            Packing { encoding, bytes, channels, clamped: false }
        };
        match self {
            Self::Plain(components, ty) => {
                let (places, bits) = (components.places(), ty.bits());
                let channels =
                    places.map(|place| place.map(|place| Channel { first_bit: place * bits, bits }));
                Packing {
                    encoding: ty.encoding(),
                    bytes: (components.count() * bits / 8) as usize,
                    channels,
                    clamped: false,
                }
            }
            Self::Packed(components, fields) => fields.packing(components),
            Self::Rgb565 => Format::Rgb565.into(),
            Self::Rgba4 => Format::Rgba4.into(),
            Self::Rgb5A1 => Format::Rgb5A1.into(),
            Self::Rgb10A2 => Format::Rgb10A2.into(),
            Self::Rgb10A2Uint => Format::Rgb10A2Uint.into(),
            Self::Rg11B10Float => Format::Rg11B10Float.into(),
            Self::Rgb9E5 => Format::Rgb9E5.into(),
            Self::Depth24Stencil8 if aspect == Aspect::Stencil => single(Encoding::Uint, 4, 0, 8),
            Self::Depth24Stencil8 => single(Encoding::Unorm, 4, 8, 24),
            Self::Depth32FloatStencil8 if aspect == Aspect::Stencil => single(Encoding::Uint, 8, 32, 8),
            Self::Depth32FloatStencil8 => single(Encoding::Float, 8, 0, 32),
        }
    }
}

/// A box of pixels that starts at the first byte of its memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelLayout {
    pub format: PixelFormat,
    /// In bytes.
    pub row_stride: usize,
    pub layer_stride: usize,
    /// Whether each layer's first row is its highest.
    pub flipped: bool,
}

impl PixelLayout {
    /// Rows and layers with nothing between them, lowest first.
    pub fn packed(format: PixelFormat, width: u32, height: u32) -> PixelLayout {
        let row_stride = format.bytes().saturating_mul(width as usize);
        PixelLayout {
            format,
            row_stride,
            layer_stride: row_stride.saturating_mul(height as usize),
            flipped: false,
        }
    }

    /// The bytes up to the end of the last pixel of a box, unless that overflows.
    #[inline]
    pub fn bytes(&self, width: u32, height: u32, layers: u32) -> Option<usize> {
        if width == 0 || height == 0 || layers == 0 {
            return Some(0);
        }
        let spans =
            [(self.format.bytes(), width), (self.row_stride, height - 1), (self.layer_stride, layers - 1)];
        spans
            .into_iter()
            .try_fold(0usize, |sum, (stride, count)| sum.checked_add(stride.checked_mul(count as usize)?))
    }
}
