//! The types of samplers and images.

use std::fmt;

use super::Scalar;

/// The shape of the texture behind a sampler or an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dimension {
    /// `sampler1D`
    D1,
    /// `sampler2D`
    D2,
    /// `sampler3D`
    D3,
    /// `samplerCube`.
    Cube,
    /// `sampler2DRect`: coordinates in texels, and one level.
    Rect,
    /// `samplerBuffer`
    Buffer,
    /// `sampler2DMS`. The level of a fetch is its sample.
    Multisample,
}

impl Dimension {
    const fn name(self) -> &'static str {
        match self {
            Self::D1 => "1D",
            Self::D2 => "2D",
            Self::D3 => "3D",
            Self::Cube => "Cube",
            Self::Rect => "2DRect",
            Self::Buffer => "Buffer",
            Self::Multisample => "2DMS",
        }
    }

    /// The number of coordinates, without the layer.
    pub const fn coordinates(self) -> u8 {
        match self {
            Self::D1 | Self::Buffer => 1,
            Self::D2 | Self::Rect | Self::Multisample => 2,
            Self::D3 | Self::Cube => 3,
        }
    }
}

/// One of the `sampler*` types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    /// The shape of the texture.
    pub dimension: Dimension,
    /// Whether the texture has layers.
    pub arrayed: bool,
    /// Whether lookups compare with a reference depth.
    pub shadow: bool,
    /// The type of a texel's components: `Float`, `Int` or `Uint`.
    pub scalar: Scalar,
}

impl SamplerType {
    /// The number of coordinates, with the layer.
    pub const fn coordinates(self) -> u8 {
        self.dimension.coordinates() + self.arrayed as u8
    }
}

impl fmt::Display for SamplerType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dimension = self.dimension.name();
        let array = if self.arrayed { "Array" } else { "" };
        let shadow = if self.shadow { "Shadow" } else { "" };
        write!(f, "{}sampler{dimension}{array}{shadow}", self.scalar.prefix())
    }
}

/// One of the `image*` types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ImageType {
    /// The shape of the texture.
    pub dimension: Dimension,
    /// Whether the texture has layers.
    pub arrayed: bool,
    /// The type of a texel's components: `Float`, `Int` or `Uint`.
    pub scalar: Scalar,
}

impl ImageType {
    /// The number of coordinates, with the layer. A cube's third counts both faces and layers.
    pub const fn coordinates(self) -> u8 {
        match self.dimension {
            Dimension::Cube => 3,
            other => other.coordinates() + self.arrayed as u8,
        }
    }
}

impl fmt::Display for ImageType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let array = if self.arrayed { "Array" } else { "" };
        write!(f, "{}image{}{array}", self.scalar.prefix(), self.dimension.name())
    }
}

macro_rules! image_formats {
    ($($variant:ident $name:literal $scalar:ident,)*) => {
        /// The layout qualifier that says how an image's texels are stored.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum ImageFormat {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl ImageFormat {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The qualifier as it is written.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The type that a shader sees each component as.
            pub const fn scalar(self) -> Scalar {
                match self { $(Self::$variant => Scalar::$scalar,)* }
            }
        }
    };
}

image_formats! {
    Rgba32f "rgba32f" Float,
    Rgba16f "rgba16f" Float,
    Rg32f "rg32f" Float,
    Rg16f "rg16f" Float,
    R11fG11fB10f "r11f_g11f_b10f" Float,
    R32f "r32f" Float,
    R16f "r16f" Float,
    Rgba16 "rgba16" Float,
    Rgb10A2 "rgb10_a2" Float,
    Rgba8 "rgba8" Float,
    Rg16 "rg16" Float,
    Rg8 "rg8" Float,
    R16 "r16" Float,
    R8 "r8" Float,
    Rgba16Snorm "rgba16_snorm" Float,
    Rgba8Snorm "rgba8_snorm" Float,
    Rg16Snorm "rg16_snorm" Float,
    Rg8Snorm "rg8_snorm" Float,
    R16Snorm "r16_snorm" Float,
    R8Snorm "r8_snorm" Float,
    Rgba32i "rgba32i" Int,
    Rgba16i "rgba16i" Int,
    Rgba8i "rgba8i" Int,
    Rg32i "rg32i" Int,
    Rg16i "rg16i" Int,
    Rg8i "rg8i" Int,
    R32i "r32i" Int,
    R16i "r16i" Int,
    R8i "r8i" Int,
    Rgba32ui "rgba32ui" Uint,
    Rgba16ui "rgba16ui" Uint,
    Rgb10A2ui "rgb10_a2ui" Uint,
    Rgba8ui "rgba8ui" Uint,
    Rg32ui "rg32ui" Uint,
    Rg16ui "rg16ui" Uint,
    Rg8ui "rg8ui" Uint,
    R32ui "r32ui" Uint,
    R16ui "r16ui" Uint,
    R8ui "r8ui" Uint,
}
