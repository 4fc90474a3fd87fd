//! How pixels lie in the caller's memory.

use quadrille_runtime::{self as runtime, ComponentType, Components};

use crate::{Error, Format, Result};

/// Declares a public enum whose variants stand for those of the same names in one of the runtime's.
macro_rules! mirror {
    ($(#[$doc:meta])* $name:ident = $inner:ty { $($(#[$variant_doc:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $name {
            pub(crate) const fn inner(self) -> $inner {
                match self { $($name::$variant => <$inner>::$variant,)* }
            }
        }
    };
}

mirror! {
    /// The channels of a pixel, in their order in memory.
    Channels = Components {
        /// Red.
        Red,
        /// Red and green.
        Rg,
        /// Red, green and blue.
        Rgb,
        /// Red, green, blue and alpha.
        Rgba,
        /// Blue, green, red and alpha.
        Bgra,
        /// Alpha.
        Alpha,
        /// Grey.
        Luminance,
        /// Grey and alpha.
        LuminanceAlpha,
        /// Depth.
        Depth,
        /// Stencil.
        Stencil,
    }
}

mirror! {
    /// How each channel of a pixel is stored.
    ChannelType = ComponentType {
        /// A `u8` that stands for 0 to 1.
        Unorm8,
        /// An `i8` that stands for -1 to 1.
        Snorm8,
        /// A `u16` that stands for 0 to 1.
        Unorm16,
        /// An `i16` that stands for -1 to 1.
        Snorm16,
        /// A `u32` that stands for 0 to 1.
        Unorm32,
        /// An `i32` that stands for -1 to 1.
        Snorm32,
        /// A half float.
        Half,
        /// An `f32`.
        Float,
        /// A `u8`, for integer formats.
        Uint8,
        /// An `i8`, for integer formats.
        Sint8,
        /// A `u16`, for integer formats.
        Uint16,
        /// An `i16`, for integer formats.
        Sint16,
        /// A `u32`, for integer formats.
        Uint32,
        /// An `i32`, for integer formats.
        Sint32,
    }
}

mirror! {
    /// A format of 4 by 4 blocks, for [`crate::Renderer::write_compressed`].
    CompressedFormat = runtime::CompressedFormat {
        /// ETC2 colour. ETC1 data is valid as this.
        Etc2Rgb8,
        /// The same, in sRGB.
        Etc2Srgb8,
        /// ETC2 colour with one bit of alpha.
        Etc2Rgb8A1,
        /// The same, in sRGB.
        Etc2Srgb8A1,
        /// ETC2 colour with EAC alpha.
        Etc2Rgba8,
        /// The same, in sRGB.
        Etc2Srgba8,
        /// One EAC channel.
        EacR11,
        /// One signed EAC channel.
        EacR11Snorm,
        /// Two EAC channels.
        EacRg11,
        /// Two signed EAC channels.
        EacRg11Snorm,
    }
}

impl CompressedFormat {
    /// The format of a texture that takes these blocks.
    pub fn decoded(self) -> Format {
        self.inner().decoded()
    }
}

/// One pixel in your memory. Reads and writes convert between this and the image's own [`Format`], but
/// never apply the sRGB curve, nor turn integers into other numbers.
///
/// ```
/// use quadrille::{ChannelType, Channels, PixelFormat};
///
/// assert_eq!(PixelFormat::new(Channels::Bgra, ChannelType::Unorm8), PixelFormat::BGRA8);
/// assert_eq!(PixelFormat::new(Channels::Rg, ChannelType::Half).bytes(), 4);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PixelFormat(runtime::PixelFormat);

impl PixelFormat {
    /// A byte each of red, green, blue and alpha.
    pub const RGBA8: Self = Self::new(Channels::Rgba, ChannelType::Unorm8);
    /// A byte each of blue, green, red and alpha: as a little-endian `u32`, `0xAARRGGBB`.
    pub const BGRA8: Self = Self::new(Channels::Bgra, ChannelType::Unorm8);
    /// A byte each of red, green and blue.
    pub const RGB8: Self = Self::new(Channels::Rgb, ChannelType::Unorm8);
    /// An `f32` each of red, green, blue and alpha.
    pub const RGBA32F: Self = Self::new(Channels::Rgba, ChannelType::Float);
    /// An `f32` of depth.
    pub const DEPTH32F: Self = Self::new(Channels::Depth, ChannelType::Float);
    /// A byte of stencil.
    pub const STENCIL8: Self = Self::new(Channels::Stencil, ChannelType::Uint8);
    /// A `u16` with 5, 6 and 5 bits, red the highest.
    pub const RGB565: Self = Self(runtime::PixelFormat::Rgb565);
    /// A `u16` with 4 bits each, red the highest.
    pub const RGBA4: Self = Self(runtime::PixelFormat::Rgba4);
    /// A `u16` with 5, 5, 5 and 1 bits, red the highest.
    pub const RGB5_A1: Self = Self(runtime::PixelFormat::Rgb5A1);
    /// A `u32` with 10, 10, 10 and 2 bits, red the lowest.
    pub const RGB10_A2: Self = Self(runtime::PixelFormat::Rgb10A2);
    /// The same, for integer formats.
    pub const RGB10_A2_UINT: Self = Self(runtime::PixelFormat::Rgb10A2Uint);
    /// A `u32` with floats of 11, 11 and 10 bits, red the lowest.
    pub const RG11_B10F: Self = Self(runtime::PixelFormat::Rg11B10Float);
    /// A `u32` with mantissas of 9 bits, red the lowest, and their shared exponent.
    pub const RGB9_E5: Self = Self(runtime::PixelFormat::Rgb9E5);

    /// Channels that all have one type.
    pub const fn new(channels: Channels, ty: ChannelType) -> Self {
        Self(runtime::PixelFormat::Plain(channels.inner(), ty.inner()))
    }

    /// The size of a pixel.
    pub fn bytes(self) -> usize {
        self.0.bytes()
    }
}

/// How rows of pixels lie in your memory. By default there is no gap between rows or layers.
///
/// ```
/// use quadrille::{Frame, PixelFormat, PixelLayout, Renderer};
///
/// let mut renderer = Renderer::new()?;
/// let frame = Frame::new(&renderer, 1, 2)?;
/// renderer.clear(&frame, [1.0, 0.0, 0.0, 1.0])?;
///
/// let mut window = [7u8; 12];
/// renderer.read_into(&frame, PixelLayout::top_down(PixelFormat::BGRA8).row_stride(6), &mut window)?;
/// assert_eq!(window, [0, 0, 255, 255, 7, 7, 0, 0, 255, 255, 7, 7]);
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct PixelLayout {
    format: PixelFormat,
    top_down: bool,
    row_stride: Option<usize>,
    layer_stride: Option<usize>,
}

impl PixelLayout {
    /// The top row comes first, as in image files and windows.
    pub const fn top_down(format: PixelFormat) -> Self {
        Self { format, top_down: true, row_stride: None, layer_stride: None }
    }

    /// The bottom row comes first, as in OpenGL: row `y` in memory is row `y` to a shader.
    pub const fn bottom_up(format: PixelFormat) -> Self {
        Self { top_down: false, ..Self::top_down(format) }
    }

    /// Starts a row every so many bytes. The bytes between rows are left alone.
    pub const fn row_stride(self, bytes: usize) -> Self {
        Self { row_stride: Some(bytes), ..self }
    }

    /// Starts a layer every so many bytes.
    pub const fn layer_stride(self, bytes: usize) -> Self {
        Self { layer_stride: Some(bytes), ..self }
    }

    /// The runtime's layout for a region's pixels in `available` bytes.
    pub(crate) fn resolve(self, region: runtime::Region, available: usize) -> Result<runtime::PixelLayout> {
        let runtime::Region { width, height, layers, .. } = region;
        let stride = |what, chosen: Option<usize>, least| match chosen.unwrap_or(least) {
            stride if stride >= least => Ok(stride),
            stride => {
                Err(Error::invalid(format!("the {what} stride is {stride} bytes, but a {what} has {least}")))
            }
        };
        let row_stride = stride("row", self.row_stride, self.format.bytes() * width as usize)?;
        let layer_stride = stride("layer", self.layer_stride, row_stride.saturating_mul(height as usize))?;
        let layout =
            runtime::PixelLayout { format: self.format.0, row_stride, layer_stride, flipped: self.top_down };
        match layout.bytes(width, height, layers).unwrap_or(usize::MAX) {
            needed if needed <= available => Ok(layout),
            needed => {
                Err(Error::invalid(format!("the pixels take {needed} bytes, but the slice has {available}")))
            }
        }
    }
}
