//! Parts of textures and frames.

use std::ops::Range;

use quadrille_runtime::{self as runtime, Image};

use super::texture::AutoMipmaps;
use crate::{Error, Format, Frame, Rect, Result, Texture};

/// A box of texels in one level of a texture, or in one attachment of a frame.
///
/// A `&Texture` converts to the whole of its level 0, and a `&Frame` to its first colour attachment.
/// Whether a region lies inside its image is checked when it is used.
///
/// ```
/// # use quadrille::*;
/// let mut renderer = Renderer::new()?;
/// let sky = Texture::cube(Format::Rgba8, 8).mipmaps().build(&renderer)?;
/// let texel = sky.level(1).layer(4).rect(Rect { x: 3, y: 2, width: 1, height: 1 });
/// renderer.write(&texel, PixelLayout::top_down(PixelFormat::RGBA8), &[1u8, 2, 3, 4])?;
/// assert_eq!(renderer.read(&texel)?, [1, 2, 3, 4]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Region {
    /// What is missing, for an attachment that a frame does not have.
    image: Result<Image, &'static str>,
    pub(crate) level: u32,
    layers: Option<Range<u32>>,
    rect: Option<Rect>,
    pub(crate) mipmaps: Option<AutoMipmaps>,
}

impl Region {
    pub(crate) fn new(image: &Image, level: u32, mipmaps: Option<AutoMipmaps>) -> Region {
        Region { image: Ok(image.clone()), level, layers: None, rect: None, mipmaps }
    }

    pub(crate) fn of_attachment(attachment: Option<&runtime::Attachment>, missing: &'static str) -> Region {
        match attachment {
            Some(attachment) => {
                Region::new(&attachment.image, attachment.level, None).layer(attachment.layer)
            }
            None => Region { image: Err(missing), level: 0, layers: None, rect: None, mipmaps: None },
        }
    }

    /// Narrows it to one of the texture's layers, faces or slices.
    pub fn layer(self, layer: u32) -> Region {
        self.layers(layer..layer.saturating_add(1))
    }

    /// Narrows it to some of them.
    pub fn layers(self, layers: Range<u32>) -> Region {
        Region { layers: Some(layers), ..self }
    }

    /// Narrows it to a rectangle, which is measured from the level's bottom left corner.
    pub fn rect(self, rect: Rect) -> Region {
        Region { rect: Some(rect), ..self }
    }

    pub(crate) fn format(&self) -> Result<Format> {
        Ok(self.image()?.desc().format)
    }

    fn image(&self) -> Result<&Image> {
        self.image.as_ref().map_err(|missing| Error::invalid(format!("the frame has no {missing}")))
    }

    /// The image, and the box in it.
    pub(crate) fn resolve(&self) -> Result<(&Image, runtime::Region)> {
        let (image, level) = (self.image()?, self.level);
        let (levels, extent) = (image.desc().levels, image.desc().level_extent(level));
        if level >= levels {
            return Err(Error::invalid(format!("there is no level {level} in a texture of {levels}")));
        }
        let layers = self.layers.clone().unwrap_or(0..extent.layers);
        if layers.is_empty() || layers.end > extent.layers {
            return Err(Error::invalid(format!(
                "there are no layers {layers:?} in a level of {}",
                extent.layers
            )));
        }
        let whole = Rect::sized(extent.width, extent.height);
        let rect @ Rect { x, y, width, height } = self.rect.unwrap_or(whole);
        if rect.intersect(whole) != rect {
            let size = format!("{}x{}", whole.width, whole.height);
            return Err(Error::invalid(format!(
                "{width}x{height} pixels at ({x}, {y}) are not inside {size}"
            )));
        }
        let (x, y, layer, layers) = (x as u32, y as u32, layers.start, layers.end - layers.start);
        Ok((image, runtime::Region { level, x, y, layer, width, height, layers }))
    }

    /// As [`Region::resolve`], where only one layer makes sense.
    pub(crate) fn resolve_layer(&self) -> Result<(&Image, runtime::Region)> {
        match self.resolve()? {
            (_, region) if region.layers > 1 => Err(Error::invalid(format!(
                "choose one of the {} layers with `Region::layer`",
                region.layers
            ))),
            resolved => Ok(resolved),
        }
    }
}

impl From<&Texture> for Region {
    fn from(texture: &Texture) -> Region {
        texture.level(0)
    }
}

impl From<&Frame> for Region {
    fn from(frame: &Frame) -> Region {
        frame.color(0)
    }
}

impl From<&Region> for Region {
    fn from(region: &Region) -> Region {
        region.clone()
    }
}
