//! Pictures in the renderer's memory.

use std::rc::Rc;

use anyhow::Result;
use image::RgbaImage;
use quadrille::authoring::Dimension;
use quadrille::{Format, PixelFormat, PixelLayout, Renderer, Texture};

use crate::mesh::{Material, Model};
use crate::texture::Texels;

/// How pictures become a texture.
#[derive(Clone, Copy, PartialEq)]
pub struct Encoding {
    pub format: Format,
    /// Whether a picture's bottom row is at coordinate 0.
    pub is_flipped: bool,
}

fn upload(
    renderer: &mut Renderer,
    dimension: Dimension,
    layers: &[RgbaImage],
    encoding: Encoding,
) -> Result<Texture> {
    let ((width, height), Encoding { format, is_flipped }) = (layers[0].dimensions(), encoding);
    let builder = match dimension {
        Dimension::D2 => Texture::flat(format, width, height),
        Dimension::Cube => Texture::cube(format, width),
        Dimension::D3 => Texture::volume(format, width, height, layers.len() as u32),
    };
    let texture = builder.mipmaps().build(renderer)?;
    let layout =
        (if is_flipped { PixelLayout::top_down } else { PixelLayout::bottom_up })(PixelFormat::RGBA8);
    for (layer, picture) in (0..).zip(layers) {
        // Turning a cube over also swaps its top and its bottom.
        let swaps = is_flipped && dimension == Dimension::Cube && matches!(layer, 2 | 3);
        renderer.write(texture.level(0).layer(layer ^ u32::from(swaps)), layout, picture)?;
    }
    renderer.generate_mipmaps(&texture)?;
    Ok(texture)
}

/// The textures that have been made, so that passes share them.
#[derive(Default)]
pub struct Uploads(Vec<(Rc<Texels>, Encoding, Texture)>);

impl Uploads {
    pub fn texture(
        &mut self,
        renderer: &mut Renderer,
        texels: &Rc<Texels>,
        encoding: Encoding,
    ) -> Result<Texture> {
        if let Some((.., texture)) = self.0.iter().find(|it| Rc::ptr_eq(&it.0, texels) && it.1 == encoding) {
            return Ok(texture.clone());
        }
        let texture = upload(renderer, texels.dimension, &texels.layers, encoding)?;
        self.0.push((Rc::clone(texels), encoding, texture.clone()));
        Ok(texture)
    }
}

/// The base colour textures of a model.
pub struct MaterialTextures {
    images: Vec<Texture>,
    white: Texture,
}

impl MaterialTextures {
    pub fn new(renderer: &mut Renderer, model: &Model) -> Result<MaterialTextures> {
        let white = Texture::from_rgba8(renderer, 1, 1, &[255; 4])?;
        let encoding = Encoding { format: Format::Srgba8, is_flipped: !model.v_down };
        let images = model.images.chunks(1).map(|image| upload(renderer, Dimension::D2, image, encoding));
        Ok(MaterialTextures { images: images.collect::<Result<_>>()?, white })
    }

    pub fn of(&self, material: &Material) -> Texture {
        material
            .texture
            .map_or_else(|| self.white.clone(), |(image, sampler)| self.images[image].with_sampler(sampler))
    }
}
