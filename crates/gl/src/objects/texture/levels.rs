//! A texture's levels, their completeness, and the runtime images that hold them.
//!
//! GL lets each level be given alone, at any size, while the runtime samples whole chains. So a new level
//! joins a chain that has room for it or starts another, and the levels are gathered into one chain when they
//! are first sampled together.

use std::ops::RangeInclusive;

use quadrille_runtime::{Device, Queue};
use quadrille_types::limits::MAX_LEVELS;
use quadrille_types::{Extent, Filter, ImageDesc, ImageKind, SamplerState, Swizzle, TextureView};

use super::Sampling;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::shared_image::ShareError;
use crate::objects::texture_image::{Place, Storage, TextureImage, is_empty};
use crate::translate::format::Internal;

pub struct Texture {
    pub kind: ImageKind,
    pub sampling: Sampling,
    pub base_level: u32,
    pub max_level: u32,
    pub swizzle: [Swizzle; 4],
    pub immutable_levels: Option<u32>,
    /// Level by level, and face by face within each.
    texture_images: Vec<Option<TextureImage>>,
}

/// A texture as a draw reads it.
#[derive(Default)]
pub struct Sampled {
    /// `None` if it is incomplete.
    pub texture: Option<quadrille_runtime::Texture>,
    /// Levels were moved to another image.
    pub moved: bool,
    /// It is a copy, which is stale after the next draw.
    pub is_copy: bool,
}

impl Texture {
    pub fn new(kind: ImageKind) -> Self {
        let (sampling, swizzle) = (Sampling::default(), Swizzle::IDENTITY);
        Self {
            kind,
            sampling,
            base_level: 0,
            max_level: 1000,
            swizzle,
            immutable_levels: None,
            texture_images: Vec::new(),
        }
    }

    fn faces(&self) -> u32 {
        if self.kind == ImageKind::Cube { 6 } else { 1 }
    }

    fn index(&self, level: u32, face: u32) -> usize {
        level as usize * self.faces() as usize + face as usize
    }

    pub fn texture_image(&self, level: u32, face: u32) -> Option<&TextureImage> {
        self.texture_images.get(self.index(level, face))?.as_ref()
    }

    pub fn set_texture_image(&mut self, level: u32, face: u32, texture_image: TextureImage) {
        let index = self.index(level, face);
        self.texture_images.resize(self.texture_images.len().max(index + 1), None);
        self.texture_images[index] = Some(texture_image);
    }

    /// Each level of `levels`, with each face.
    fn slots(&self, levels: RangeInclusive<u32>) -> impl Iterator<Item = (u32, u32)> + use<> {
        let faces = self.faces();
        levels.flat_map(move |level| (0..faces).map(move |face| (level, face)))
    }

    /// The whole chain whose first level has images like `first`.
    pub fn chain(&self, first: &TextureImage) -> ImageDesc {
        let extent = Extent { layers: first.extent.layers * self.faces(), ..first.extent };
        let desc = ImageDesc { kind: self.kind, format: first.format.storage, extent, levels: 1, samples: 1 };
        ImageDesc { levels: desc.full_levels(), ..desc }
    }

    fn face_extent(&self, chain: &ImageDesc, level: u32) -> Extent {
        let extent = chain.level_extent(level);
        Extent { layers: extent.layers / self.faces(), ..extent }
    }

    /// The room for `texture_image` in a chain that holds another of the levels.
    fn room_for(&self, level: u32, face: u32, texture_image: &TextureImage) -> Option<Place> {
        if self.texture_images.iter().flatten().any(|other| other.is_sibling) {
            return None;
        }
        self.slots(0..=MAX_LEVELS as u32).find_map(|(other_level, other_face)| {
            let other = self
                .texture_image(other_level, other_face)
                .filter(|other| other.format == texture_image.format)?;
            let Place { storage, level: stored_level, .. } = other.place.as_ref()?;
            let level = (stored_level + level).checked_sub(other_level)?;
            let fits = level < storage.desc().levels
                && self.face_extent(storage.desc(), level) == texture_image.extent;
            fits.then(|| Place { storage: storage.clone(), level, layer: face })
        })
    }

    /// Finds a place for an image that is to become `level`. If it will not be `filled`, it must read as zeros.
    pub fn place(
        &self,
        device: &Device,
        level: u32,
        face: u32,
        texture_image: TextureImage,
        filled: bool,
    ) -> Result<TextureImage> {
        if is_empty(texture_image.extent) {
            return Ok(texture_image);
        }
        let mut place = self
            .room_for(level, face, &texture_image)
            .filter(|_| filled || self.texture_image(level, face).is_none());
        if place.is_none() {
            // The initial filter uses mipmaps, but says nothing of whether there will be any.
            let filter = |sampling: Sampling| (sampling.state.minify, sampling.state.mipmap);
            let chosen = filter(self.sampling) != filter(Sampling::default());
            let mipmapped = level > 0 || (chosen && self.sampling.state.mipmap.is_some());
            let chain = self.chain(&texture_image);
            let whole = mipmapped.then(|| Storage::new(device, texture_image.format, chain).ok()).flatten();
            let storage = whole.map_or_else(
                || Storage::new(device, texture_image.format, ImageDesc { levels: 1, ..chain }),
                Ok,
            )?;
            place = Some(Place { storage, level: 0, layer: face });
        }
        Ok(TextureImage { place, ..texture_image })
    }

    /// Makes `levels` of `storage` this texture's, from `first` on, with the format of `like`.
    fn define_levels(&mut self, levels: RangeInclusive<u32>, first: Place, like: &TextureImage) {
        for (level, face) in self.slots(levels.clone()) {
            let place = Place {
                storage: first.storage.clone(),
                level: first.level + level - levels.start(),
                layer: face,
            };
            let extent = self.face_extent(first.storage.desc(), place.level);
            let is_sibling = self
                .texture_image(level, face)
                .is_some_and(|old| old.is_sibling && old.place.as_ref() == Some(&place));
            self.set_texture_image(
                level,
                face,
                TextureImage { extent, place: Some(place), is_sibling, ..*like },
            );
        }
    }

    pub fn ensure_mutable(&self) -> Result {
        ensure!(self.immutable_levels.is_none(), INVALID_OPERATION, "the texture's storage is immutable");
        Ok(())
    }

    pub fn make_immutable(
        &mut self,
        device: &Device,
        format: &'static Internal,
        extent: Extent,
        levels: u32,
    ) -> Result {
        self.ensure_mutable()?;
        let first = TextureImage::unplaced(format, extent);
        let chain = self.chain(&first);
        ensure!(levels <= chain.levels, INVALID_OPERATION, "this size has only {} levels", chain.levels);
        let storage = Storage::new(device, format, ImageDesc { levels, ..chain })?;
        self.texture_images.clear();
        self.define_levels(0..=levels - 1, Place { storage, level: 0, layer: 0 }, &first);
        self.immutable_levels = Some(levels);
        Ok(())
    }

    /// The base level's first image, and the levels that mipmapping reads (ES 3.0, section 3.8.10).
    /// `None` unless all faces of the base level are alike and have texels.
    fn base(&self) -> Option<(&TextureImage, RangeInclusive<u32>)> {
        let (base, max) = match self.immutable_levels {
            Some(levels) => {
                (self.base_level.min(levels - 1), self.max_level.max(self.base_level).min(levels - 1))
            }
            None => (self.base_level, self.max_level),
        };
        let first = self.texture_image(base, 0).filter(|first| first.place.is_some())?;
        let last = max.min(base + self.chain(first).levels - 1);
        self.has_levels(first, base..=base).then_some((first, base..=last))
    }

    /// Whether `levels` are all there, each of the format and size that `first` implies.
    fn has_levels(&self, first: &TextureImage, levels: RangeInclusive<u32>) -> bool {
        let (chain, base) = (self.chain(first), *levels.start());
        !levels.is_empty()
            && self.slots(levels).all(|(level, face)| {
                let extent = self.face_extent(&chain, level - base);
                self.texture_image(level, face).is_some_and(|texture_image| {
                    texture_image.format == first.format && texture_image.extent == extent
                })
            })
    }

    /// Whether a framebuffer may draw to `level` (ES 3.0, section 4.4.4.1).
    pub fn is_attachable(&self, level: u32) -> bool {
        match self.base() {
            _ if self.immutable_levels.is_some() => true,
            Some((first, levels)) => {
                level == *levels.start() || (levels.contains(&level) && self.has_levels(first, levels))
            }
            None => false,
        }
    }

    /// Puts the images of `kept` in one chain that has room up to the level `last`. Returns the place of the
    /// first, and whether any moved.
    fn gather(
        &mut self,
        queue: &mut Queue,
        first: &TextureImage,
        kept: RangeInclusive<u32>,
        last: u32,
    ) -> Result<(Place, bool)> {
        let base = *kept.start();
        let roomy = |place: &Place| {
            let desc = place.storage.desc();
            desc.kind == self.kind && place.layer == 0 && place.level + (last - base) < desc.levels
        };
        let start = match first.place.clone().filter(roomy) {
            Some(place) => place,
            None => Place {
                storage: Storage::new(queue.device(), first.format, self.chain(first))?,
                level: 0,
                layer: 0,
            },
        };
        let mut moved = false;
        for (level, face) in self.slots(kept) {
            let is_there =
                |place: &Place| place.storage == start.storage && place.level == start.level + level - base;
            if let Some(texture_image) = self
                .texture_image(level, face)
                .filter(|texture_image| !texture_image.place.as_ref().is_some_and(is_there))
            {
                let place =
                    Place { storage: start.storage.clone(), level: start.level + level - base, layer: face };
                self.set_texture_image(
                    level,
                    face,
                    TextureImage { is_sibling: false, ..texture_image.moved(queue, place)? },
                );
                moved = true;
            }
        }
        Ok((start, moved))
    }

    /// The texture as `sampling`, or else its own parameters, would read it (ES 3.0, section 3.8.13).
    pub fn sample(&mut self, sampling: Option<Sampling>, queue: &mut Queue) -> Result<Sampled> {
        let sampling = sampling.unwrap_or(self.sampling);
        let Some((first, levels)) = self.base().filter(|(first, _)| can_filter(first, &sampling)) else {
            return Ok(Sampled::default());
        };
        let (first, base) = (first.clone(), *levels.start());
        let read = if sampling.state.mipmap.is_some() { levels.clone() } else { base..=base };
        if !self.has_levels(&first, read.clone()) {
            return Ok(Sampled::default());
        }
        // A 2D texture made from another's face or layer must stay that face or layer.
        let is_copy =
            first.is_sibling && first.main().is_some_and(|main| main.image.desc().kind != self.kind);
        let (place, moved) = match is_copy && read.end() == read.start() {
            true => (first.flat_copy(queue)?.place, false),
            false => self
                .gather(queue, &first, read.clone(), *read.end())
                .map(|(place, moved)| (Some(place), moved))?,
        };
        let compare = (sampling.compares && first.format.has_depth()).then_some(sampling.comparison);
        let texture = place.map(|place| quadrille_runtime::Texture {
            image: place.storage.main,
            view: TextureView {
                sampler: SamplerState { compare, ..sampling.state },
                base_level: place.level,
                max_level: place.level + levels.end().saturating_sub(base),
                swizzle: self.swizzle.map(|swizzle| stored_channel(&first, swizzle)),
                format: None,
            },
        });
        Ok(Sampled { texture, moved, is_copy })
    }

    pub fn describe(&self, sampling: Option<Sampling>) -> Option<super::Description> {
        let sampling = sampling.unwrap_or(self.sampling);
        let (first, levels) = self.base().filter(|(first, _)| can_filter(first, &sampling))?;
        let read = if sampling.state.mipmap.is_some() { levels } else { *levels.start()..=*levels.start() };
        let compares = sampling.compares && first.format.has_depth();
        self.has_levels(first, read)
            .then_some(super::Description { base_format: first.format.format, compares })
    }

    pub fn generate_mipmaps(&mut self, queue: &mut Queue) -> Result {
        let filterable = |TextureImage { format, is_unsized, .. }: &TextureImage| {
            format.is_color() && !format.is_integer() && (format.renderable || *is_unsized)
        };
        let Some((first, levels)) = self.base() else {
            let is_empty =
                |texture_image: &TextureImage| texture_image.place.is_none() && filterable(texture_image);
            let empty =
                (0..self.faces()).all(|face| self.texture_image(self.base_level, face).is_some_and(is_empty));
            ensure!(empty, INVALID_OPERATION, "the base level is missing or unsuitable, or its faces differ");
            return Ok(());
        };
        ensure!(
            filterable(first),
            INVALID_OPERATION,
            "mipmaps need a colour format that can be filtered and drawn to"
        );
        let first = first.clone();
        let (base, last) = (*levels.start(), (*levels.end()).min(MAX_LEVELS as u32 - 1));
        if last > base {
            let (start, _) = self.gather(queue, &first, base..=base, last)?;
            queue.generate_mipmaps(&start.storage.main, start.level, start.level + last - base)?;
            self.define_levels(base..=last, start, &first);
        }
        Ok(())
    }

    /// Marks an image as an `EGLImage`'s, once it is in the place where it will stay.
    pub fn share(
        &mut self,
        queue: &mut Queue,
        kind: ImageKind,
        level: u32,
        face: u32,
        layer: u32,
    ) -> std::result::Result<TextureImage, ShareError> {
        let (first, levels) = self.base().filter(|_| self.kind == kind).ok_or(ShareError::Unusable)?;
        let (first, base) = (first.clone(), *levels.start());
        let mipmapped = self.has_levels(&first, levels.clone());
        let has_mipmaps = self.texture_images.iter().skip(self.faces() as usize).any(Option::is_some);
        if !mipmapped && self.sampling.state.mipmap.is_some() && (level > 0 || has_mipmaps) {
            return Err(ShareError::Unusable);
        }
        if self.texture_image(level, face).ok_or(ShareError::NoSuchLevel)?.is_sibling {
            return Err(ShareError::AlreadyShared);
        }
        let kept = if mipmapped { levels } else { base..=base };
        self.gather(queue, &first, kept.clone(), *kept.end()).map_err(|_| ShareError::Unusable)?;
        let texture_image = TextureImage {
            is_sibling: true,
            ..self.texture_image(level, face).cloned().ok_or(ShareError::NoSuchLevel)?
        };
        let shared = texture_image.layer(layer).ok_or(ShareError::Unusable)?;
        self.set_texture_image(level, face, texture_image);
        Ok(shared)
    }

    /// Makes an `EGLImage`'s image the only level.
    pub fn adopt(&mut self, texture_image: TextureImage) -> Result {
        self.ensure_mutable()?;
        self.texture_images = vec![Some(texture_image)];
        Ok(())
    }
}

/// Integers are never filtered, and sized depths only when they are compared.
fn can_filter(texture_image: &TextureImage, sampling: &Sampling) -> bool {
    let state = &sampling.state;
    let linear = [Some(state.minify), Some(state.magnify), state.mipmap].contains(&Some(Filter::Linear));
    let raw_depth = texture_image.format.has_depth() && !texture_image.is_unsized && !sampling.compares;
    !linear || !(texture_image.format.is_integer() || raw_depth)
}

/// The stored channel behind a component. The unsized depths of `OES_depth_texture` read as luminance.
fn stored_channel(texture_image: &TextureImage, component: Swizzle) -> Swizzle {
    let channels = match texture_image.format.has_depth() && texture_image.is_unsized {
        true => [Swizzle::Red, Swizzle::Red, Swizzle::Red, Swizzle::One],
        false => texture_image.format.unpacking(),
    };
    Swizzle::IDENTITY.iter().position(|&other| other == component).map_or(component, |index| channels[index])
}
