//! A texture as a draw reads it (ES 3.0, section 3.8.13).

use std::ops::RangeInclusive;

use quadrille_runtime::{Attachment, Queue};
use quadrille_types::{Filter, LayerView, SamplerState, Swizzle, TextureView};

use super::levels::Texture;
use super::parameters::Sampling;
use crate::Api;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::texture_image::TextureImage;
use crate::translate::format::swizzle_of;

/// The state outside a texture that decides how it is read.
pub struct Reader {
    pub api: Api,
    /// A sampler object's, which replaces the texture's own.
    pub sampling: Option<Sampling>,
    pub lod_bias: f32,
    pub seamless: bool,
}

#[derive(Default)]
pub struct Sampled {
    /// `None` if it is incomplete.
    pub texture: Option<quadrille_runtime::Texture>,
    /// Levels were moved to another image.
    pub moved: bool,
    /// It can change with no call on the texture, so the next draw has to ask again.
    pub is_volatile: bool,
}

/// What fixed function knows of a complete texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Description {
    /// For a depth, the one that it reads as.
    pub base_format: u32,
    pub compares: bool,
}

impl Texture {
    fn sampling(&self, reader: &Reader) -> Sampling {
        reader.sampling.unwrap_or(self.parameters.sampling)
    }

    /// The first image, the levels that the filter reads and all that there may be, if the texture is complete.
    fn complete(&self, reader: &Reader) -> Option<(&TextureImage, [RangeInclusive<u32>; 2])> {
        let ((first, levels), sampling) = (self.base()?, self.sampling(reader));
        let base = *levels.start();
        if self.kind.is_multisample() {
            return Some((first, [base..=base, levels]));
        }
        let read = if sampling.state.mipmap.is_some() { levels.clone() } else { base..=base };
        (can_filter(reader.api, first, self.reads_stencil(first), &sampling)
            && self.has_levels(first, read.clone()))
        .then_some((first, [read, levels]))
    }

    fn reads_stencil(&self, image: &TextureImage) -> bool {
        image.format.has_stencil() && (self.parameters.reads_stencil || !image.format.has_depth())
    }

    /// The unsized depths of `OES_depth_texture` read as luminance.
    fn base_format(&self, api: Api, image: &TextureImage) -> u32 {
        match api {
            _ if self.reads_stencil(image) => RED,
            _ if !image.format.has_depth() => image.format.base,
            Api::Compatibility => self.parameters.depth_mode,
            _ if image.is_unsized => LUMINANCE,
            _ => RED,
        }
    }

    pub(super) fn describe(&self, reader: &Reader) -> Option<Description> {
        let (first, _) = self.complete(reader)?;
        let compares = self.sampling(reader).compares && first.format.has_depth();
        Some(Description { base_format: self.base_format(reader.api, first), compares })
    }

    pub(super) fn sample(&mut self, reader: &Reader, queue: &mut Queue) -> Result<Sampled> {
        let Some((first, [levels, all])) = self.complete(reader) else { return Ok(Sampled::default()) };
        let (first, sampling) = (first.clone(), self.sampling(reader));
        // A 2D texture made from another's face or layer must stay that face or layer.
        let is_copy = first.is_sibling
            && first.main().is_some_and(|main| main.image.desc().kind != self.kind.image_kind());
        let (place, moved) = match is_copy && levels.end() == levels.start() {
            true => (first.flat_copy(queue)?.place, false),
            false => self
                .gather(queue, &first, levels.clone(), *levels.end())
                .map(|(place, moved)| (Some(place), moved))?,
        };
        let sampler = SamplerState {
            compare: (sampling.compares && first.format.has_depth()).then_some(sampling.comparison),
            lod_bias: sampling.state.lod_bias + reader.lod_bias,
            seamless: reader.seamless,
            ..sampling.state
        };
        let alpha = if first.format.has_depth() { Swizzle::Red } else { Swizzle::Alpha };
        let channels = swizzle_of(self.base_format(reader.api, &first), alpha);
        let stored = |component| {
            Swizzle::IDENTITY.iter().position(|&other| other == component).map_or(component, |i| channels[i])
        };
        let placed = TextureImage { place, ..first };
        let read = if self.reads_stencil(&placed) { placed.stencil() } else { placed.main() };
        let (kind, count) = (self.kind.image_kind(), self.view_layers());
        let texture = read.map(|Attachment { image, level, layer }| quadrille_runtime::Texture::Image {
            view: TextureView {
                sampler,
                base_level: level,
                max_level: level + all.end().saturating_sub(*all.start()),
                swizzle: self.parameters.swizzle.map(stored),
                format: Some(image.desc().format),
                skips_srgb: !sampling.decodes_srgb,
                layers: self.origin.map(|_| LayerView { kind, first: layer, count }),
            },
            image,
        });
        Ok(Sampled { texture, moved, is_volatile: is_copy })
    }
}

/// Integers and stencil are never filtered. In OpenGL ES, sized depths are only when they are compared.
fn can_filter(api: Api, image: &TextureImage, is_stencil: bool, sampling: &Sampling) -> bool {
    let state = &sampling.state;
    let linear = [Some(state.minify), Some(state.magnify), state.mipmap].contains(&Some(Filter::Linear));
    let raw_depth = api.is_es() && image.format.has_depth() && !image.is_unsized && !sampling.compares;
    !linear || !(image.format.is_integer() || is_stencil || raw_depth)
}
