//! A texture's levels, their completeness, and the runtime images that hold them.
//!
//! GL lets each level be given alone, at any size, while the runtime samples whole chains. So a new level
//! joins a chain that has room for it or starts another, and the levels are gathered into one chain when they
//! are first sampled together.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use quadrille_runtime::Queue;
use quadrille_types::limits::{MAX_LEVELS, MAX_SAMPLES};
use quadrille_types::{Extent, ImageDesc};

use super::blocks::Blocks;
use super::buffer::BufferSource;
use super::kind::Kind;
use super::parameters::{Parameters, Sampling};
use super::view::Origin;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::lock;
use crate::objects::shared_image::ShareError;
use crate::objects::texture_image::{Storage, Subresource, TextureImage, is_empty};

/// From this size, copying an image or keeping it alive is worth avoiding.
const LARGE_TEXELS: u32 = 512 * 512;

pub struct Texture {
    pub kind: Kind,
    pub parameters: Parameters,
    pub immutable_levels: Option<u32>,
    pub(super) buffer: Option<BufferSource>,
    /// Level by level, and face by face within each.
    images: Vec<Option<TextureImage>>,
    pub(super) blocks: Arc<Mutex<Blocks>>,
    /// `None` unless it is a view.
    pub(super) origin: Option<Origin>,
}

impl Texture {
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            parameters: Parameters::new(kind),
            immutable_levels: None,
            buffer: None,
            images: Vec::new(),
            blocks: Arc::default(),
            origin: None,
        }
    }

    fn index(&self, level: u32, face: u32) -> usize {
        level as usize * self.kind.faces() as usize + face as usize
    }

    pub fn image(&self, level: u32, face: u32) -> Option<&TextureImage> {
        self.images.get(self.index(level, face))?.as_ref()
    }

    pub(super) fn set_image(&mut self, level: u32, face: u32, image: Option<TextureImage>) {
        let index = self.index(level, face);
        self.images.resize(self.images.len().max(index + 1), None);
        self.images[index] = image;
    }

    /// Lets recorded work give back the memory of a deleted texture soon, if that is much.
    pub(super) fn release(&self, queue: &mut Queue) {
        let large = self
            .images
            .iter()
            .flatten()
            .filter(|image| image.extent.width * image.extent.height >= LARGE_TEXELS);
        large.filter_map(TextureImage::main).for_each(|main| queue.end_pass_that_uses(&main.image));
    }

    pub(super) fn clear(&mut self) {
        self.images.clear();
        self.blocks = Arc::default();
    }

    /// Comes before an image of a mutable texture is replaced.
    pub(super) fn forget_blocks(&self, (level, face): (u32, u32)) {
        if let Some(old) = self.image(level, face).filter(|old| old.format.compressed.is_some()) {
            lock(&self.blocks).forget(level, face..face + old.extent.layers);
        }
    }

    /// Each level of `levels`, with each face.
    pub(super) fn slots(&self, levels: RangeInclusive<u32>) -> impl Iterator<Item = (u32, u32)> + use<> {
        let faces = self.kind.faces();
        levels.flat_map(move |level| (0..faces).map(move |face| (level, face)))
    }

    /// The whole chain whose first level has images like `first`.
    pub(super) fn chain(&self, first: &TextureImage) -> ImageDesc {
        let extent = Extent { layers: first.extent.layers * self.kind.faces(), ..first.extent };
        let samples = if self.kind.is_multisample() { MAX_SAMPLES } else { 1 };
        let desc = ImageDesc {
            kind: self.kind.image_kind(),
            format: first.format.storage,
            extent,
            levels: 1,
            samples,
        };
        ImageDesc { levels: if self.kind.has_mipmaps() { desc.full_levels() } else { 1 }, ..desc }
    }

    pub(super) fn face_extent(&self, chain: &ImageDesc, level: u32) -> Extent {
        let extent = chain.level_extent(level);
        Extent { layers: extent.layers / self.kind.faces(), ..extent }
    }

    /// The room for `image` in a chain that holds one of the levels.
    fn room_for(&self, level: u32, face: u32, image: &TextureImage) -> Option<Subresource> {
        if self.images.iter().flatten().any(|other| other.is_sibling) {
            return None;
        }
        self.slots(0..=MAX_LEVELS as u32).find_map(|(other_level, other_face)| {
            let other = self.image(other_level, other_face).filter(|other| other.format == image.format)?;
            let Subresource { storage, level: stored_level, .. } = other.place.as_ref()?;
            let level = (stored_level + level).checked_sub(other_level)?;
            let fits =
                level < storage.desc().levels && self.face_extent(storage.desc(), level) == image.extent;
            fits.then(|| Subresource { storage: storage.clone(), level, layer: face })
        })
    }

    /// Finds a place for an image that is to become `level`. If it will not be `filled`, it must read as zeros.
    pub(super) fn place(
        &self,
        queue: &mut Queue,
        (level, face): (u32, u32),
        image: TextureImage,
        filled: bool,
    ) -> Result<TextureImage> {
        if is_empty(image.extent) {
            return Ok(image);
        }
        let mut place = self.room_for(level, face, &image);
        if let Some(place) = place.as_ref().filter(|_| !filled && self.image(level, face).is_some()) {
            let layers = place.layer..place.layer + image.extent.layers;
            place
                .storage
                .images()
                .try_for_each(|stored| queue.discard(stored, place.level, layers.clone()))?;
        }
        let device = queue.device();
        if place.is_none() {
            // The initial filter uses mipmaps, but says nothing of whether there will be any. A picture
            // often gets them and a target seldom does; and in a large chain, unwritten levels cost no memory.
            let Parameters { sampling, generates_mipmaps, .. } = self.parameters;
            let filter = |sampling: Sampling| (sampling.state.minify, sampling.state.mipmap);
            let is_picture =
                filled && self.kind == Kind::D2 && image.extent.width * image.extent.height >= LARGE_TEXELS;
            let is_meant = is_picture || filter(sampling) != filter(Sampling::default());
            let mipmapped = level > 0 || generates_mipmaps || (is_meant && sampling.state.mipmap.is_some());
            let chain = self.chain(&image);
            let whole = mipmapped.then(|| Storage::new(device, image.format, chain).ok()).flatten();
            let storage = whole
                .map_or_else(|| Storage::new(device, image.format, ImageDesc { levels: 1, ..chain }), Ok)?;
            place = Some(Subresource { storage, level: 0, layer: face });
        }
        Ok(TextureImage { place, ..image })
    }

    /// Makes `levels` of a storage this texture's, from `first` on, with the format of `like`.
    pub(super) fn define_levels(
        &mut self,
        levels: RangeInclusive<u32>,
        first: &Subresource,
        like: &TextureImage,
    ) {
        for (level, face) in self.slots(levels.clone()) {
            if level > *levels.start() {
                self.forget_blocks((level, face));
            }
            let place = Subresource {
                storage: first.storage.clone(),
                level: first.level + level - levels.start(),
                layer: face,
            };
            let extent = self.face_extent(first.storage.desc(), place.level);
            let is_sibling = self
                .image(level, face)
                .is_some_and(|old| old.is_sibling && old.place.as_ref() == Some(&place));
            self.set_image(
                level,
                face,
                Some(TextureImage { extent, place: Some(place), is_sibling, ..*like }),
            );
        }
    }

    pub(super) fn ensure_mutable(&self) -> Result {
        ensure!(self.immutable_levels.is_none(), INVALID_OPERATION, "the texture's storage is immutable");
        Ok(())
    }

    /// The base level's first image, and the levels that mipmapping reads (ES 3.0, section 3.8.10).
    /// `None` unless all faces of the base level are alike and have texels.
    pub(super) fn base(&self) -> Option<(&TextureImage, RangeInclusive<u32>)> {
        let Parameters { base_level, max_level, .. } = self.parameters;
        let (base, max) = match self.immutable_levels {
            Some(levels) => (base_level.min(levels - 1), max_level.max(base_level).min(levels - 1)),
            None => (base_level, max_level),
        };
        let first = self.image(base, 0).filter(|first| first.place.is_some())?;
        let last = max.min(base + self.chain(first).levels - 1);
        self.has_levels(first, base..=base).then_some((first, base..=last))
    }

    /// Whether `levels` are all there, each of the format and size that `first` implies.
    pub(super) fn has_levels(&self, first: &TextureImage, levels: RangeInclusive<u32>) -> bool {
        let (chain, base) = (self.chain(first), *levels.start());
        !levels.is_empty()
            && self.slots(levels).all(|(level, face)| {
                let extent = self.face_extent(&chain, level - base);
                self.image(level, face).is_some_and(|image| {
                    (image.format, image.extent, image.border) == (first.format, extent, first.border)
                })
            })
    }

    /// Whether it has the levels that its own filter reads. What formats can be filtered does not count.
    pub(super) fn has_its_levels(&self) -> bool {
        let has_mipmaps = self.parameters.sampling.state.mipmap.is_some();
        self.base().is_some_and(|(first, levels)| !has_mipmaps || self.has_levels(first, levels))
    }

    /// Whether a framebuffer of OpenGL ES may draw to `level` (ES 3.0, section 4.4.4.1).
    pub fn is_attachable(&self, level: u32) -> bool {
        match self.base() {
            _ if self.immutable_levels.is_some() => true,
            Some((first, levels)) => {
                level == *levels.start() || (levels.contains(&level) && self.has_levels(first, levels))
            }
            None => false,
        }
    }

    /// A level with all its layers or faces. A cube's have to be joined before they are drawn to.
    pub fn whole_level(&self, level: u32) -> Option<TextureImage> {
        let first = self.image(level, 0).filter(|first| self.has_levels(first, level..=level))?;
        Some(TextureImage { extent: self.chain(first).extent, ..first.clone() })
    }

    /// Puts the faces of a level in one image, and returns whether any moved.
    pub fn join_faces(&mut self, queue: &mut Queue, level: u32) -> Result<bool> {
        let alike = |first: &&TextureImage| first.place.is_some() && self.has_levels(first, level..=level);
        let Some(first) = self.image(level, 0).filter(alike).cloned() else { return Ok(false) };
        self.gather(queue, &first, level..=level, level).map(|(_, moved)| moved)
    }

    /// Puts the images of `kept` in one chain that has room up to the level `last`. Returns the place of the
    /// first, and whether any moved.
    pub(super) fn gather(
        &mut self,
        queue: &mut Queue,
        first: &TextureImage,
        kept: RangeInclusive<u32>,
        last: u32,
    ) -> Result<(Subresource, bool)> {
        if let Some(place) = first.place.as_ref().filter(|_| self.immutable_levels.is_some()) {
            return Ok((place.clone(), false));
        }
        let base = *kept.start();
        let roomy = |place: &Subresource| {
            let desc = place.storage.desc();
            desc.kind == self.kind.image_kind()
                && place.layer == 0
                && place.level + (last - base) < desc.levels
        };
        let start = match first.place.clone().filter(roomy) {
            Some(place) => place,
            None => Subresource {
                storage: Storage::new(queue.device(), first.format, self.chain(first))?,
                level: 0,
                layer: 0,
            },
        };
        let mut moved = false;
        for (level, face) in self.slots(kept) {
            let is_there = |place: &Subresource| {
                place.storage == start.storage && place.level == start.level + level - base
            };
            if let Some(image) =
                self.image(level, face).filter(|image| !image.place.as_ref().is_some_and(is_there))
            {
                let place = Subresource {
                    storage: start.storage.clone(),
                    level: start.level + level - base,
                    layer: face,
                };
                self.set_image(
                    level,
                    face,
                    Some(TextureImage { is_sibling: false, ..image.moved(queue, place)? }),
                );
                moved = true;
            }
        }
        Ok((start, moved))
    }

    /// Marks an image as an `EGLImage`'s, once it is in the place where it will stay.
    pub fn share(
        &mut self,
        queue: &mut Queue,
        kind: Kind,
        level: u32,
        face: u32,
        layer: u32,
    ) -> std::result::Result<TextureImage, ShareError> {
        let (first, levels) = self.base().filter(|_| self.kind == kind).ok_or(ShareError::Unusable)?;
        let (first, base) = (first.clone(), *levels.start());
        let mipmapped = self.has_levels(&first, levels.clone());
        let has_mipmaps = self.images.iter().skip(self.kind.faces() as usize).any(Option::is_some);
        if !mipmapped && self.parameters.sampling.state.mipmap.is_some() && (level > 0 || has_mipmaps) {
            return Err(ShareError::Unusable);
        }
        if self.image(level, face).ok_or(ShareError::NoSuchLevel)?.is_sibling {
            return Err(ShareError::AlreadyShared);
        }
        let kept = if mipmapped { levels } else { base..=base };
        self.gather(queue, &first, kept.clone(), *kept.end()).map_err(|_| ShareError::Unusable)?;
        let image = TextureImage {
            is_sibling: true,
            ..self.image(level, face).cloned().ok_or(ShareError::NoSuchLevel)?
        };
        let shared = image.layer(layer).ok_or(ShareError::Unusable)?;
        self.set_image(level, face, Some(image));
        Ok(shared)
    }

    /// Makes an `EGLImage`'s image the only level.
    pub fn adopt(&mut self, image: TextureImage) -> Result {
        self.ensure_mutable()?;
        self.clear();
        self.set_image(0, 0, Some(image));
        Ok(())
    }

    /// Respecifying any level ends the texture's sharing with every `EGLImage` (`EGL_KHR_image_base`). So
    /// the other images leave the shared chains, with their texels.
    pub(super) fn orphan(&mut self, queue: &mut Queue, respecified: (u32, u32)) -> Result {
        let siblings = self.images.iter().flatten().filter(|image| image.is_sibling);
        let shared: Vec<Storage> =
            siblings.filter_map(|image| Some(image.place.as_ref()?.storage.clone())).collect();
        if shared.is_empty() {
            return Ok(());
        }
        for (level, face) in self.slots(0..=MAX_LEVELS as u32).filter(|&slot| slot != respecified) {
            let is_shared = |image: &&TextureImage| {
                image.place.as_ref().is_some_and(|place| shared.contains(&place.storage))
            };
            let Some(image) = self.image(level, face).filter(is_shared) else { continue };
            let storage =
                Storage::new(queue.device(), image.format, ImageDesc { levels: 1, ..self.chain(image) })?;
            let moved = image.moved(queue, Subresource { storage, level: 0, layer: face })?;
            self.set_image(level, face, Some(TextureImage { is_sibling: false, ..moved }));
        }
        if let Some(old) = self.image(respecified.0, respecified.1) {
            // Until it is replaced, its chain must not be taken for the new image.
            self.set_image(
                respecified.0,
                respecified.1,
                Some(TextureImage { is_sibling: true, ..old.clone() }),
            );
        }
        Ok(())
    }
}
