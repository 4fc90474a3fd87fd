//! Textures that have no atlas and are only fetched from: buffers and multisampled images.

use quadrille_ir::{Builder, I32};
use quadrille_shader::hir::Dimension;
use quadrille_types::Swizzle;

use super::key::Source;
use super::lookup::{Texture, swizzle};
use super::storage::{Arrangement, StorageImage, StorageKey, Texel};

/// A [`Texture`] with a buffer or a multisampled image that suits it.
pub(super) struct Direct<'b> {
    image: StorageImage<'b>,
    swizzle: [Swizzle; 4],
}

impl<'b> Direct<'b> {
    pub fn new(b: &'b Builder, texture: Texture<'b>) -> Option<Self> {
        let (arrangement, format, swizzle) = match (texture.key.0, texture.ty.dimension) {
            (Source::Buffer(format, swizzle), Dimension::Buffer) => (Arrangement::Buffer, format, swizzle),
            (Source::Multisample(format, swizzle), Dimension::Multisample) => {
                (Arrangement::Tiles, format, swizzle)
            }
            _ => return None,
        };
        let key = StorageKey { format, arrangement, is_fixed: true };
        let image = StorageImage { b, key, descriptor: texture.descriptor, dimension: texture.ty.dimension };
        Some(Direct { image, swizzle })
    }

    pub fn size(&self) -> [I32<'b>; 3] {
        self.image.size()
    }

    pub fn fetch(&self, coordinates: &[I32<'b>], sample: I32<'b>) -> [I32<'b>; 4] {
        swizzle(self.image.key.format, self.swizzle, self.image.load(Texel { coordinates, sample }))
    }
}
