//! Pictures in the renderer's memory.

use anyhow::{Context, Result};
use image::RgbaImage;
use quadrille::{Format, PixelFormat, PixelLayout, Program, Renderer, Sampler, Texture, Wrap};

use super::uniforms::type_for_option;
use crate::mesh::Model;

/// Uploads one picture, or the six of a cube, with mipmaps. `v_down` puts the top row at coordinate 0.
fn upload(renderer: &mut Renderer, format: Format, pictures: &[RgbaImage], v_down: bool) -> Result<Texture> {
    let (width, height) = pictures[0].dimensions();
    let (builder, v_down) = match pictures {
        [_] => (Texture::flat(format, width, height), v_down),
        _ => (Texture::cube(format, width).sampler(Sampler::new().wrap(Wrap::ClampToEdge)), true),
    };
    let texture = builder.mipmaps().build(renderer)?;
    let layout = (if v_down { PixelLayout::bottom_up } else { PixelLayout::top_down })(PixelFormat::RGBA8);
    for (layer, picture) in (0..).zip(pictures) {
        renderer.write(texture.level(0).layer(layer), layout, picture)?;
    }
    renderer.generate_mipmaps(&texture)?;
    Ok(texture)
}

/// Does what `--texture name=...` says.
pub fn set_from_option(
    renderer: &mut Renderer,
    program: &mut Program,
    (name, pictures): &(String, Vec<RgbaImage>),
    format: Format,
    v_down: bool,
) -> Result<()> {
    let mut set = || -> Result<()> {
        if type_for_option(program, name)?.is_some() {
            program.set(name, upload(renderer, format, pictures, v_down)?)?;
        }
        Ok(())
    };
    set().with_context(|| format!("--texture {name}"))
}

/// The base colour texture of each of a model's primitives, which is white where it has none.
pub fn of_materials(renderer: &mut Renderer, model: &Model) -> Result<Vec<Texture>> {
    let white = Texture::from_rgba8(renderer, 1, 1, &[255; 4])?;
    let uploaded = model.images.chunks(1).map(|image| upload(renderer, Format::Srgba8, image, model.v_down));
    let uploaded = uploaded.collect::<Result<Vec<_>>>()?;
    let textures = model.primitives.iter().map(|primitive| match primitive.material.texture {
        Some((image, sampler)) => uploaded[image].with_sampler(sampler),
        None => white.clone(),
    });
    Ok(textures.collect())
}
