//! The base colours and textures of glTF materials.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result};
use image::RgbaImage;
use quadrille::{Filter, Sampler, Wrap};
use serde_json::Value;

use super::accessors::Accessors;
use super::container::read_uri;
use super::schema::{self, Document, TextureTransform, item};
use crate::matrix::Matrix;
use crate::mesh::{Alpha, Ignored, Material};
use crate::{files, report};

pub struct Materials<'a> {
    document: &'a Document,
    folder: &'a Path,
    pub images: Vec<RgbaImage>,
    /// For each of the document's images that was needed, its index here if it could be read.
    known: HashMap<usize, Option<usize>>,
}

impl<'a> Materials<'a> {
    pub fn new(document: &'a Document, folder: &'a Path) -> Self {
        Materials { document, folder, images: Vec::new(), known: HashMap::new() }
    }

    pub fn material(
        &mut self,
        accessors: &Accessors<'_>,
        index: usize,
        ignored: &mut Ignored,
    ) -> Result<Material> {
        let given = item(&self.document.materials, "material", index)?;
        let is_unlit = given.extensions.unlit.is_some();
        let surface = given.extensions.specular_glossiness.as_ref().filter(|_| !is_unlit);
        let surface = surface.unwrap_or(&given.pbr_metallic_roughness);
        let alpha = match given.alpha_mode.as_str() {
            "" | "OPAQUE" => Alpha::Opaque,
            "MASK" => Alpha::Cutoff(given.alpha_cutoff.unwrap_or(0.5)),
            "BLEND" => Alpha::Blend,
            other => {
                ignored.add(&format!("alphaMode {other}"));
                Alpha::Opaque
            }
        };
        // In an unlit material these are only a fallback.
        for (name, value) in given.others.iter().chain(&surface.others) {
            if !is_unlit && changes_the_look(name, value) {
                ignored.add(name);
            }
        }
        let mut material = Material {
            color: surface.base_color_factor.unwrap_or([1.0; 4]),
            alpha,
            is_unlit,
            is_double_sided: given.double_sided,
            ..Material::WHITE
        };
        if let Some(used) = &surface.base_color_texture {
            let texture = item(&self.document.textures, "texture", used.index)?;
            let given =
                texture.sampler.map(|index| item(&self.document.samplers, "sampler", index)).transpose()?;
            if texture.source.is_none() {
                ignored.add(&format!("texture {}, which has no PNG or JPEG source", used.index));
            }
            let image = texture.source.and_then(|source| self.image(accessors, source));
            material.texture = image.map(|image| (image, given.map_or(Sampler::new(), sampler)));
            let transform = used.extensions.transform.as_ref();
            material.uv_set = transform.and_then(|transform| transform.tex_coord).unwrap_or(used.tex_coord);
            material.uv_transform = transform.map_or(Matrix::IDENTITY, uv_transform);
        }
        Ok(material)
    }

    /// The shape of a model is worth seeing without its pictures, so a failure is a warning.
    fn image(&mut self, accessors: &Accessors<'_>, index: usize) -> Option<usize> {
        let read = || {
            let image = item(&self.document.images, "image", index)?;
            if let Some(uri) = &image.uri {
                return files::decode_image(&format!("image {index}"), &read_uri(self.folder, uri)?);
            }
            let (buffer, bytes) = accessors.view(image.buffer_view.context("it has no data")?)?;
            files::decode_image(&format!("image {index}"), &buffer[bytes])
        };
        *self.known.entry(index).or_insert_with(|| {
            let image = read()
                .inspect_err(|error| report::warning(format_args!("image {index} is left out: {error:#}")));
            self.images.push(image.ok()?);
            Some(self.images.len() - 1)
        })
    }
}

/// Whether a property of a material makes it other than the matte surface that is drawn.
fn changes_the_look(name: &str, value: &Value) -> bool {
    let is_all = |neutral: f64| {
        let numbers = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        numbers.iter().all(|number| number.as_f64() == Some(neutral))
    };
    match name {
        "roughnessFactor" => !is_all(1.0),
        _ => name.ends_with("Texture") || (name.ends_with("Factor") && !is_all(0.0)),
    }
}

fn uv_transform(transform: &TextureTransform) -> Matrix {
    let ([x, y], [width, height]) = (transform.offset, transform.scale.unwrap_or([1.0; 2]));
    // With v down, an anticlockwise turn is a negative one.
    Matrix::translation([x, y, 0.0])
        * Matrix::turn(2, -transform.rotation.to_degrees())
        * Matrix::scale([width, height, 1.0])
}

/// The numbers are OpenGL's names.
fn sampler(given: &schema::Sampler) -> Sampler {
    let wrap = |code| match code {
        33071 => Wrap::ClampToEdge,
        33648 => Wrap::MirroredRepeat,
        _ => Wrap::Repeat,
    };
    let (minify, mipmap) = match given.min_filter {
        9728 => (Filter::Nearest, None),
        9729 => (Filter::Linear, None),
        9984 => (Filter::Nearest, Some(Filter::Nearest)),
        9985 => (Filter::Linear, Some(Filter::Nearest)),
        9986 => (Filter::Nearest, Some(Filter::Linear)),
        _ => (Filter::Linear, Some(Filter::Linear)),
    };
    let magnify = if given.mag_filter == 9728 { Filter::Nearest } else { Filter::Linear };
    let axes = [wrap(given.wrap_s), wrap(given.wrap_t), Wrap::Repeat];
    Sampler::new().magnify(magnify).minify(minify).mipmap(mipmap).wrap_axes(axes)
}
