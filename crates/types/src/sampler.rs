//! How a texture is sampled.

use crate::{Compare, Format, ImageKind};

/// How texels, or levels, are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// The closest one.
    Nearest,
    /// A weighted mean of the closest ones.
    Linear,
}

/// What a coordinate outside the texture reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The texture, tiled.
    Repeat,
    /// The texture, tiled, with every other copy flipped.
    MirroredRepeat,
    /// The nearest texel on the edge.
    ClampToEdge,
    /// The sampler's border colour.
    #[doc(hidden)]
    ClampToBorder,
    /// OpenGL's `GL_CLAMP`: the edge itself, which a linear filter mixes evenly with the border colour.
    #[doc(hidden)]
    Clamp,
    /// The texture, flipped once around its origin, and beyond that the nearest texel on the edge.
    #[doc(hidden)]
    MirrorClampToEdge,
}

/// Where a component of a sample comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Swizzle {
    /// The first channel.
    Red,
    /// The second channel.
    Green,
    /// The third channel.
    Blue,
    /// The fourth channel.
    Alpha,
    /// The constant 0.
    Zero,
    /// The constant 1.
    One,
}

impl Swizzle {
    /// Each channel in its own place.
    pub const IDENTITY: [Swizzle; 4] = [Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SamplerState {
    pub magnify: Filter,
    pub minify: Filter,
    /// `None` reads the base level only.
    pub mipmap: Option<Filter>,
    pub wrap: [Wrap; 3],
    pub min_lod: f32,
    pub max_lod: f32,
    /// Added to every level of detail.
    pub lod_bias: f32,
    /// The bits of four floats, or of integers for an integer format.
    pub border: [u32; 4],
    /// Whether a filter reaches across the edges of a cube's faces.
    pub seamless: bool,
    /// For depth formats: compare the reference with each texel.
    pub compare: Option<Compare>,
    pub max_anisotropy: f32,
}

impl Default for SamplerState {
    fn default() -> Self {
        SamplerState {
            magnify: Filter::Linear,
            minify: Filter::Linear,
            mipmap: None,
            wrap: [Wrap::Repeat; 3],
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            border: [0; 4],
            seamless: true,
            compare: None,
            max_anisotropy: 1.0,
        }
    }
}

/// Some layers of an image, taken as an image of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LayerView {
    pub kind: ImageKind,
    pub first: u32,
    pub count: u32,
}

/// A sampler, and the part of an image that it sees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextureView {
    pub sampler: SamplerState,
    pub base_level: u32,
    /// Inclusive; clamped to the levels that the image has.
    pub max_level: u32,
    pub swizzle: [Swizzle; 4],
    /// Reads the image's bits as another format. One of another size is ignored.
    pub format: Option<Format>,
    /// Whether lookups take sRGB texels as linear. A fetch decodes them all the same.
    pub skips_srgb: bool,
    /// Ignored unless the image has such layers, and they make an image of that kind.
    pub layers: Option<LayerView>,
}

impl Default for TextureView {
    fn default() -> Self {
        TextureView {
            sampler: SamplerState::default(),
            base_level: 0,
            max_level: u32::MAX,
            swizzle: Swizzle::IDENTITY,
            format: None,
            skips_srgb: false,
            layers: None,
        }
    }
}
