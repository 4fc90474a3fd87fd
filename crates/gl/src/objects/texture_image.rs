//! What GL calls an image: one level of one face of a texture, a renderbuffer's store, or a surface's buffer.

use quadrille_runtime::{Attachment, Device, Image, Queue, Region};
use quadrille_types::{Extent, Format, ImageDesc, ImageKind, Swizzle};

use crate::Api;
use crate::error::Result;
use crate::names::gl::RGBA32F;
use crate::translate::format::Internal;

/// The runtime's images behind a chain of images.
#[derive(Clone, PartialEq)]
pub struct Storage {
    pub main: Image,
    /// The stencil that goes with a depth in `main`.
    stencil: Option<Image>,
}

impl Storage {
    pub fn new(device: &Device, format: &Internal, desc: ImageDesc) -> Result<Self> {
        let stencil = format.has_stencil() && format.has_depth();
        let stencil =
            stencil.then(|| device.image(ImageDesc { format: Format::Stencil8, ..desc })).transpose()?;
        Ok(Self { main: device.image(desc)?, stencil })
    }

    /// The same storage, with its colour or depth seen through another handle.
    pub fn with_main(&self, main: Image) -> Self {
        Self { main, stencil: self.stencil.clone() }
    }

    pub fn desc(&self) -> &ImageDesc {
        self.main.desc()
    }

    pub fn images(&self) -> impl Iterator<Item = &Image> {
        std::iter::once(&self.main).chain(&self.stencil)
    }
}

/// Where in a storage an image is.
#[derive(Clone, PartialEq)]
pub struct Subresource {
    pub storage: Storage,
    pub level: u32,
    /// Its first layer: for a face of a cube, the face.
    pub layer: u32,
}

#[derive(Clone, PartialEq)]
pub struct TextureImage {
    pub format: &'static Internal,
    /// Whether the application left the size of `format` to us, which eases some rules.
    pub is_unsized: bool,
    /// Without the border, and with the rows of a 1D array as layers.
    pub extent: Extent,
    /// The width of the border that it was given with, whose texels are dropped.
    pub border: u32,
    /// What a multisampled texture was asked for. The samples' locations are fixed in any case.
    pub fixed_locations: bool,
    /// `None` if it has no texel.
    pub place: Option<Subresource>,
    /// Whether an `EGLImage` has been made of it, or it of one.
    pub is_sibling: bool,
}

pub fn is_empty(extent: Extent) -> bool {
    extent.width == 0 || extent.height == 0 || extent.layers == 0
}

impl TextureImage {
    /// One that has no storage yet.
    pub fn unplaced(format: &'static Internal, extent: Extent) -> Self {
        Self {
            format,
            is_unsized: false,
            extent,
            border: 0,
            fixed_locations: true,
            place: None,
            is_sibling: false,
        }
    }

    /// One layer, with a storage of its own.
    pub fn alone(
        device: &Device,
        format: &'static Internal,
        kind: ImageKind,
        size: [u32; 2],
        samples: u32,
    ) -> Result<Self> {
        let extent = Extent { width: size[0], height: size[1], layers: 1 };
        let desc = ImageDesc { kind, format: format.storage, extent, levels: 1, samples };
        let storage = (!is_empty(extent)).then(|| Storage::new(device, format, desc)).transpose()?;
        let place = storage.map(|storage| Subresource { storage, level: 0, layer: 0 });
        Ok(Self { place, ..Self::unplaced(format, extent) })
    }

    pub fn size(&self) -> [u32; 2] {
        [self.extent.width, self.extent.height]
    }

    /// `OES_texture_float` adds an unsized RGBA to sample, and no extension lets it be drawn to.
    pub fn is_renderable(&self, api: Api) -> bool {
        self.format.is_renderable(api) && !(self.is_unsized && self.format.name == RGBA32F)
    }

    /// 0 unless it is multisampled, as GL counts.
    pub fn samples(&self) -> u32 {
        self.place
            .as_ref()
            .map(|place| place.storage.desc().samples)
            .filter(|&samples| samples > 1)
            .unwrap_or(0)
    }

    /// One of its layers, if it has that many.
    pub fn layer(&self, layer: u32) -> Option<Self> {
        let place = self.place.clone().map(|place| Subresource { layer: place.layer + layer, ..place });
        (layer < self.extent.layers).then_some(Self {
            extent: Extent { layers: 1, ..self.extent },
            place,
            ..*self
        })
    }

    /// Its colour or depth.
    pub fn main(&self) -> Option<Attachment> {
        self.place.as_ref().map(|place| place.attach(&place.storage.main))
    }

    pub fn stencil(&self) -> Option<Attachment> {
        let place = self.place.as_ref().filter(|_| self.format.has_stencil())?;
        place.storage.images().last().map(|image| place.attach(image))
    }

    /// The same image in another place, to which its texels are copied.
    pub fn moved(&self, queue: &mut Queue, to: Subresource) -> Result<Self> {
        if let Some(from) = &self.place {
            let regions = [from, &to].map(|place| place.region([0; 3], self.extent));
            for (source, target) in from.storage.images().zip(to.storage.images()) {
                queue.copy(source, regions[0], target, regions[1], Swizzle::IDENTITY)?;
            }
        }
        Ok(Self { place: Some(to), ..*self })
    }

    /// A copy of its first layer that can be sampled as a 2D texture.
    pub fn flat_copy(&self, queue: &mut Queue) -> Result<Self> {
        match Self::alone(queue.device(), self.format, ImageKind::D2, self.size(), 1)?.place {
            Some(place) => self.moved(queue, place),
            None => Ok(self.clone()),
        }
    }
}

impl Subresource {
    fn attach(&self, image: &Image) -> Attachment {
        Attachment { image: image.clone(), level: self.level, layer: self.layer }
    }

    /// A box of the image, in the storage's terms.
    pub fn region(&self, [x, y, z]: [u32; 3], Extent { width, height, layers }: Extent) -> Region {
        Region { level: self.level, x, y, layer: self.layer + z, width, height, layers }
    }
}
