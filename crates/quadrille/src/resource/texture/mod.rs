//! Images that shaders sample.

mod mipmaps;
mod sampler;

use quadrille_glsl::hir::{Dimension, SamplerType, Scalar};
use quadrille_runtime::{self as runtime, Image};
use quadrille_types::{Aspect, Encoding, Extent, ImageDesc, ImageKind};

use crate::{Format, PixelFormat, PixelLayout, Region, Renderer, Result};
pub(crate) use mipmaps::AutoMipmaps;
pub use sampler::Sampler;

/// An image that shaders sample and frames can draw to, together with the [`Sampler`] that reads it.
///
/// Give it to a shader with [`crate::Program::set`]. Coordinate `(0, 0)` is its bottom left corner.
///
/// ```
/// use quadrille::{Filter, Renderer, Sampler, Texture};
///
/// let mut renderer = Renderer::new()?;
/// let (dark, light) = ([0, 0, 0, 255], [200, 200, 200, 255]);
/// let checks = Texture::from_rgba8(&mut renderer, 2, 2, [dark, light, light, dark].as_flattened())?;
/// assert_eq!(renderer.read(checks.level(1))?, [100, 100, 100, 255]);
///
/// let sharp = checks.with_sampler(Sampler::new().filter(Filter::Nearest));
/// assert_eq!((sharp.width(), sharp.height(), sharp.levels()), (2, 2, 2));
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Texture {
    pub(crate) image: Image,
    sampler: Sampler,
    pub(crate) mipmaps: Option<AutoMipmaps>,
}

impl Texture {
    /// A 2D texture with mipmaps, from four bytes for each pixel, the top row first.
    ///
    /// The mipmaps follow whatever is later drawn or written to level 0, until another level is written.
    pub fn from_rgba8(renderer: &mut Renderer, width: u32, height: u32, pixels: &[u8]) -> Result<Texture> {
        let texture = Texture::flat(Format::Rgba8, width, height).mipmaps().build(renderer)?;
        renderer.write(&texture, PixelLayout::top_down(PixelFormat::RGBA8), pixels)?;
        renderer.generate_mipmaps(&texture)?;
        Ok(Texture { mipmaps: Some(AutoMipmaps::new(&texture.image)), ..texture })
    }

    /// A 2D texture with mipmaps, from an image.
    ///
    /// ```
    /// # use quadrille::*;
    /// let mut renderer = Renderer::new()?;
    /// let picture = image::RgbaImage::from_fn(4, 2, |x, y| image::Rgba([x as u8, y as u8, 0, 255]));
    /// let texture = Texture::from_image(&mut renderer, &picture)?;
    /// assert_eq!(renderer.read_image(&texture)?, picture);
    /// # Ok::<(), Error>(())
    /// ```
    #[cfg(feature = "image")]
    pub fn from_image(renderer: &mut Renderer, image: &image::RgbaImage) -> Result<Texture> {
        Texture::from_rgba8(renderer, image.width(), image.height(), image)
    }

    /// Starts a texture for a `sampler2D` or a `sampler2DRect`, or with a height of 1 a `sampler1D`.
    pub fn flat(format: Format, width: u32, height: u32) -> TextureBuilder {
        TextureBuilder::new(ImageKind::D2, format, Extent { width, height, layers: 1 })
    }

    /// Starts a texture for a `sampler2DArray`, or with a height of 1 a `sampler1DArray`.
    pub fn array(format: Format, width: u32, height: u32, layers: u32) -> TextureBuilder {
        TextureBuilder::new(ImageKind::Array, format, Extent { width, height, layers })
    }

    /// Starts a texture for a `samplerCube`. Its layers are the faces +x, -x, +y, -y, +z and -z.
    ///
    /// Cube maps are defined with a face's top at row 0, so write the usual sky box pictures with
    /// [`PixelLayout::bottom_up`], which keeps the rows in their order.
    pub fn cube(format: Format, size: u32) -> TextureBuilder {
        TextureBuilder::new(ImageKind::Cube, format, Extent { width: size, height: size, layers: 6 })
    }

    /// Starts a texture for a `samplerCubeArray`. Each cube is six layers.
    pub fn cube_array(format: Format, size: u32, cubes: u32) -> TextureBuilder {
        TextureBuilder::new(
            ImageKind::Cube,
            format,
            Extent { width: size, height: size, layers: cubes.saturating_mul(6) },
        )
    }

    /// Starts a texture for a `sampler3D`. Its layers are its slices.
    pub fn volume(format: Format, width: u32, height: u32, depth: u32) -> TextureBuilder {
        TextureBuilder::new(ImageKind::D3, format, Extent { width, height, layers: depth })
    }

    /// The same texels, read in another way.
    #[must_use]
    pub fn with_sampler(&self, sampler: Sampler) -> Texture {
        Texture { sampler, ..self.clone() }
    }

    /// One mipmap level, with all its layers. The texture itself converts to level 0.
    pub fn level(&self, level: u32) -> Region {
        Region::new(&self.image, level, self.mipmaps.clone())
    }

    /// The width of level 0.
    pub fn width(&self) -> u32 {
        self.image.desc().extent.width
    }

    /// The height of level 0.
    pub fn height(&self) -> u32 {
        self.image.desc().extent.height
    }

    /// The layers, faces or slices of level 0.
    pub fn layers(&self) -> u32 {
        self.image.desc().extent.layers
    }

    /// The number of mipmap levels.
    pub fn levels(&self) -> u32 {
        self.image.desc().levels
    }

    /// How its texels are stored.
    pub fn format(&self) -> Format {
        self.image.desc().format
    }

    pub(crate) fn fits(&self, ty: SamplerType) -> bool {
        let kind = match (ty.dimension, ty.arrayed) {
            (Dimension::Cube, _) => ImageKind::Cube,
            (Dimension::D3, _) => ImageKind::D3,
            (_, true) => ImageKind::Array,
            (_, false) => ImageKind::D2,
        };
        kind == self.image.desc().kind
            && ty.scalar == scalar_of(self.format())
            && (!ty.shadow || self.format().aspect() == Aspect::Depth)
    }

    pub(crate) fn bind(&self, ty: SamplerType) -> runtime::Texture {
        runtime::Texture::Image {
            image: self.image.clone(),
            view: self.sampler.view(self.image.desc(), ty.shadow),
        }
    }

    pub(crate) fn describe(&self) -> String {
        let kind = match self.image.desc().kind {
            ImageKind::Array => "an array",
            ImageKind::Cube => "a cube",
            ImageKind::D3 => "a volume",
            _ => "a flat",
        };
        format!("{kind} texture of format {:?}", self.format())
    }
}

/// What a shader reads from a format, or writes to it.
pub(crate) fn scalar_of(format: Format) -> Scalar {
    match format.encoding() {
        Encoding::Sint => Scalar::Int,
        Encoding::Uint => Scalar::Uint,
        _ => Scalar::Float,
    }
}

/// The options of a [`Texture`], from [`Texture::flat`] and its like.
///
/// ```
/// use quadrille::{Format, Renderer, Sampler, Texture, Wrap};
///
/// let sampler = Sampler::new().wrap(Wrap::ClampToEdge);
/// let fog = Texture::volume(Format::R16Float, 32, 8, 32).mipmaps().sampler(sampler).build(&Renderer::new()?)?;
/// assert_eq!((fog.levels(), fog.layers(), fog.format()), (6, 32, Format::R16Float));
/// # Ok::<(), quadrille::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct TextureBuilder {
    desc: ImageDesc,
    sampler: Sampler,
}

impl TextureBuilder {
    fn new(kind: ImageKind, format: Format, extent: Extent) -> Self {
        Self { desc: ImageDesc { kind, format, extent, levels: 1, samples: 1 }, sampler: Sampler::new() }
    }

    /// Gives it every mipmap level, down to one texel. [`Renderer::generate_mipmaps`] fills them.
    pub fn mipmaps(self) -> Self {
        let levels = self.desc.full_levels();
        self.levels(levels)
    }

    /// Gives it so many mipmap levels, in place of 1.
    pub fn levels(mut self, levels: u32) -> Self {
        self.desc.levels = levels;
        self
    }

    /// Replaces the default sampler.
    pub fn sampler(self, sampler: Sampler) -> Self {
        Self { sampler, ..self }
    }

    /// Makes the texture, with every texel zero.
    pub fn build(self, renderer: &Renderer) -> Result<Texture> {
        Ok(Texture { image: renderer.device().image(self.desc)?, sampler: self.sampler, mipmaps: None })
    }
}
