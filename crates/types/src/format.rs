//! How texels are stored.

/// How the bits of a channel stand for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    Unorm,
    Snorm,
    /// Like `Unorm`, with the sRGB curve on red, green and blue.
    Srgb,
    /// IEEE floats of 32 or 16 bits, or unsigned ones of 11 or 10.
    Float,
    /// Mantissas that share the exponent in the top five bits.
    SharedExponent,
    Uint,
    Sint,
}

/// Where a channel lies in a little-endian texel. It never crosses a 32-bit word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Channel {
    pub first_bit: u32,
    pub bits: u32,
}

/// What an image holds. Depth and stencil are never in one image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aspect {
    Color,
    Depth,
    Stencil,
}

macro_rules! formats {
    ($($name:ident: $encoding:ident, $bytes:literal, [$($first:literal + $bits:literal),*] $(as $places:expr)?;)*) => {
        /// The storage format of an image. A texel has 1, 2, 4, 8 or 16 bytes, so formats of three
        /// equal channels have an unused fourth.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $(#[doc = concat!("`", stringify!($encoding), "` channels of", $(" ", $bits,)* " bits.")] $name,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Format] = &[$(Format::$name),*];

            /// How each channel stands for a number.
            #[doc(hidden)]
            #[inline]
            pub const fn encoding(self) -> Encoding {
                match self { $(Format::$name => Encoding::$encoding,)* }
            }

            /// The size of a texel.
            #[inline]
            pub const fn bytes(self) -> usize {
                match self { $(Format::$name => $bytes,)* }
            }

            /// The stored channels. [`Format::components`] says which is which.
            #[doc(hidden)]
            #[inline]
            pub const fn channels(self) -> &'static [Channel] {
                match self { $(Format::$name => &[$(Channel { first_bit: $first, bits: $bits }),*],)* }
            }

            /// The component that each channel holds, from 0 for red to 3 for alpha.
            #[doc(hidden)]
            pub fn components(self) -> &'static [usize] {
                match self {
                    $($(Format::$name => &$places,)?)*
                    _ => &[0, 1, 2, 3][..self.channels().len()],
                }
            }
        }
    };
}

// name: encoding, bytes, [first bit + bits, for each channel], and its components if not the first ones
formats! {
    R8: Unorm, 1, [0 + 8];
    Rg8: Unorm, 2, [0 + 8, 8 + 8];
    Rgb8: Unorm, 4, [0 + 8, 8 + 8, 16 + 8];
    Rgba8: Unorm, 4, [0 + 8, 8 + 8, 16 + 8, 24 + 8];
    R8Snorm: Snorm, 1, [0 + 8];
    Rg8Snorm: Snorm, 2, [0 + 8, 8 + 8];
    Rgb8Snorm: Snorm, 4, [0 + 8, 8 + 8, 16 + 8];
    Rgba8Snorm: Snorm, 4, [0 + 8, 8 + 8, 16 + 8, 24 + 8];
    R16: Unorm, 2, [0 + 16];
    Rg16: Unorm, 4, [0 + 16, 16 + 16];
    R16Snorm: Snorm, 2, [0 + 16];
    Rg16Snorm: Snorm, 4, [0 + 16, 16 + 16];
    R16Float: Float, 2, [0 + 16];
    Rg16Float: Float, 4, [0 + 16, 16 + 16];
    Rgb16Float: Float, 8, [0 + 16, 16 + 16, 32 + 16];
    Rgba16Float: Float, 8, [0 + 16, 16 + 16, 32 + 16, 48 + 16];
    R32Float: Float, 4, [0 + 32];
    Rg32Float: Float, 8, [0 + 32, 32 + 32];
    Rgb32Float: Float, 16, [0 + 32, 32 + 32, 64 + 32];
    Rgba32Float: Float, 16, [0 + 32, 32 + 32, 64 + 32, 96 + 32];
    R8Uint: Uint, 1, [0 + 8];
    Rg8Uint: Uint, 2, [0 + 8, 8 + 8];
    Rgb8Uint: Uint, 4, [0 + 8, 8 + 8, 16 + 8];
    Rgba8Uint: Uint, 4, [0 + 8, 8 + 8, 16 + 8, 24 + 8];
    R16Uint: Uint, 2, [0 + 16];
    Rg16Uint: Uint, 4, [0 + 16, 16 + 16];
    Rgb16Uint: Uint, 8, [0 + 16, 16 + 16, 32 + 16];
    Rgba16Uint: Uint, 8, [0 + 16, 16 + 16, 32 + 16, 48 + 16];
    R32Uint: Uint, 4, [0 + 32];
    Rg32Uint: Uint, 8, [0 + 32, 32 + 32];
    Rgb32Uint: Uint, 16, [0 + 32, 32 + 32, 64 + 32];
    Rgba32Uint: Uint, 16, [0 + 32, 32 + 32, 64 + 32, 96 + 32];
    R8Sint: Sint, 1, [0 + 8];
    Rg8Sint: Sint, 2, [0 + 8, 8 + 8];
    Rgb8Sint: Sint, 4, [0 + 8, 8 + 8, 16 + 8];
    Rgba8Sint: Sint, 4, [0 + 8, 8 + 8, 16 + 8, 24 + 8];
    R16Sint: Sint, 2, [0 + 16];
    Rg16Sint: Sint, 4, [0 + 16, 16 + 16];
    Rgb16Sint: Sint, 8, [0 + 16, 16 + 16, 32 + 16];
    Rgba16Sint: Sint, 8, [0 + 16, 16 + 16, 32 + 16, 48 + 16];
    R32Sint: Sint, 4, [0 + 32];
    Rg32Sint: Sint, 8, [0 + 32, 32 + 32];
    Rgb32Sint: Sint, 16, [0 + 32, 32 + 32, 64 + 32];
    Rgba32Sint: Sint, 16, [0 + 32, 32 + 32, 64 + 32, 96 + 32];
    Srgb8: Srgb, 4, [0 + 8, 8 + 8, 16 + 8];
    Srgba8: Srgb, 4, [0 + 8, 8 + 8, 16 + 8, 24 + 8];
    Rgb565: Unorm, 2, [11 + 5, 5 + 6, 0 + 5];
    Rgba4: Unorm, 2, [12 + 4, 8 + 4, 4 + 4, 0 + 4];
    Rgb5A1: Unorm, 2, [11 + 5, 6 + 5, 1 + 5, 0 + 1];
    Rgb10A2: Unorm, 4, [0 + 10, 10 + 10, 20 + 10, 30 + 2];
    Rgb10A2Uint: Uint, 4, [0 + 10, 10 + 10, 20 + 10, 30 + 2];
    Rg11B10Float: Float, 4, [0 + 11, 11 + 11, 22 + 10];
    Rgb9E5: SharedExponent, 4, [0 + 9, 9 + 9, 18 + 9];
    Depth16: Unorm, 2, [0 + 16];
    Depth24: Unorm, 4, [0 + 24];
    Depth32Float: Float, 4, [0 + 32];
    Stencil8: Uint, 1, [0 + 8];
    Rgb16: Unorm, 8, [0 + 16, 16 + 16, 32 + 16];
    Rgba16: Unorm, 8, [0 + 16, 16 + 16, 32 + 16, 48 + 16];
    Rgb16Snorm: Snorm, 8, [0 + 16, 16 + 16, 32 + 16];
    Rgba16Snorm: Snorm, 8, [0 + 16, 16 + 16, 32 + 16, 48 + 16];
    A8: Unorm, 1, [0 + 8] as [3];
    Ra8: Unorm, 2, [0 + 8, 8 + 8] as [0, 3];
}

impl Format {
    /// Whether the format holds colour, depth or stencil.
    #[doc(hidden)]
    #[inline]
    pub const fn aspect(self) -> Aspect {
        match self {
            Format::Depth16 | Format::Depth24 | Format::Depth32Float => Aspect::Depth,
            Format::Stencil8 => Aspect::Stencil,
            _ => Aspect::Color,
        }
    }

    /// The 32-bit words that a texel takes in a tile, where small texels are widened.
    #[doc(hidden)]
    #[inline]
    pub const fn words(self) -> usize {
        self.bytes().div_ceil(4)
    }

    /// The size of a texel in a buffer, where three channels of 32 bits have no fourth.
    #[doc(hidden)]
    pub const fn bytes_in_buffer(self) -> usize {
        if self.bytes() == 16 { 4 * self.channels().len() } else { self.bytes() }
    }

    /// The channel that holds a component, from 0 for red to 3 for alpha.
    #[doc(hidden)]
    pub fn channel_of(self, component: usize) -> Option<Channel> {
        self.components().iter().position(|&other| other == component).map(|index| self.channels()[index])
    }

    /// The format with the same bits, and no sRGB curve.
    #[doc(hidden)]
    pub const fn without_srgb(self) -> Format {
        match self {
            Format::Srgb8 => Format::Rgb8,
            Format::Srgba8 => Format::Rgba8,
            linear => linear,
        }
    }

    /// Whether the runtime can draw to it. Desktop OpenGL also draws to signed normalised formats.
    #[doc(hidden)]
    pub const fn can_be_target(self) -> bool {
        !matches!(self.encoding(), Encoding::SharedExponent)
    }

    /// Whether shaders see integers in it.
    #[inline]
    pub const fn is_integer(self) -> bool {
        matches!(self.encoding(), Encoding::Uint | Encoding::Sint)
    }

    /// Whether draws and clears can write it.
    pub const fn is_renderable(self) -> bool {
        !matches!(self.encoding(), Encoding::Snorm | Encoding::SharedExponent)
    }
}
