//! Textures that have no atlas and are only fetched from: buffers and multisampled images.

use quadrille_ir::{Bool, Builder, F32, I32, Memory, Ptr};
use quadrille_shader::hir::Dimension;
use quadrille_types::limits::MAX_SAMPLES;
use quadrille_types::{Format, Swizzle, tile};
use smallvec::smallvec;

use super::descriptor::field;
use super::key::Source;
use super::lookup::{Texture, swizzle};
use super::taps::load;
use crate::texel::{self, Words};

/// A [`Texture`] with a buffer or a multisampled image that suits it.
pub(super) struct Direct<'b> {
    b: &'b Builder,
    descriptor: Ptr<'b>,
    is_buffer: bool,
    format: Format,
    swizzle: [Swizzle; 4],
}

impl<'b> Direct<'b> {
    pub fn new(b: &'b Builder, texture: Texture<'b>) -> Option<Self> {
        let (is_buffer, format, swizzle) = match (texture.key.0, texture.ty.dimension) {
            (Source::Buffer(format, swizzle), Dimension::Buffer) => (true, format, swizzle),
            (Source::Multisample(format, swizzle), Dimension::Multisample) => (false, format, swizzle),
            _ => return None,
        };
        Some(Direct { b, descriptor: texture.descriptor, is_buffer, format, swizzle })
    }

    pub fn size(&self) -> [I32<'b>; 3] {
        if self.is_buffer {
            return [field!(self, pitch), self.b.i32(1), self.b.i32(1)];
        }
        let size: [F32; 3] = std::array::from_fn(|i| field!(self, size[i]));
        size.map(F32::to_int)
    }

    pub fn fetch(&self, coordinates: &[I32<'b>], sample: I32<'b>) -> [I32<'b>; 4] {
        let (words, inside) =
            if self.is_buffer { self.in_buffer(coordinates[0]) } else { self.in_tiles(coordinates, sample) };
        let words: Words = words.iter().map(|&word| inside.select(word, 0)).collect();
        swizzle(self.format, self.swizzle, texel::decode(self.b, self.format, &words))
    }

    /// The texel's words, and whether the index names one.
    fn in_buffer(&self, index: I32<'b>) -> (Words<'b>, Bool<'b>) {
        let (base, bytes): (Ptr, _) = (field!(self, atlas), self.format.bytes());
        let inside = index.ult(self.size()[0]);
        let offsets = inside.select::<I32>(index, 0) << bytes.ilog2() as i32;
        if bytes >= 4 {
            return (load(base, offsets, self.format.words()), inside);
        }
        // Only whole words are read, so that the last texel reads nothing past the buffer's last word.
        let word: I32 = base.gather(offsets & !3, Memory::Fixed);
        (smallvec![word >> ((offsets & 3) << 3)], inside)
    }

    /// The words of a sample, in the order of [`tile`], and whether the coordinates name one.
    fn in_tiles(&self, coordinates: &[I32<'b>], sample: I32<'b>) -> (Words<'b>, Bool<'b>) {
        let size = self.size();
        let mut inside = sample.ult(MAX_SAMPLES as i32);
        let [x, y, layer] = [0, 1, 2].map(|i| {
            let Some(&wanted) = coordinates.get(i) else { return self.b.i32(0) };
            inside &= wanted.ult(size[i]);
            wanted.umin(size[i] - 1)
        });
        let (tile_bits, block_bits) = (tile::SIZE.ilog2() as i32, tile::BLOCK_SIZE.ilog2() as i32);
        let (across, down): (I32, I32) =
            (field!(self, pitch), (size[1] + (tile::SIZE as i32 - 1)) >> tile_bits);
        let tile = (layer * down + (y >> tile_bits)) * across + (x >> tile_bits);
        let [column, row] = [x, y].map(|pixel| (pixel & (tile::SIZE as i32 - 1)) >> block_bits);
        let block = tile * tile::BLOCKS as i32 + row * tile::BLOCKS_ACROSS as i32 + column;
        let lane = (x & 1) | (y & 1) << 1 | (x & 2) << 1 | (y & 2) << 2;
        let (words, line_bytes) = (self.format.words(), 4 * tile::BLOCK_LANES);
        let line = (block * MAX_SAMPLES as i32 + (sample & (MAX_SAMPLES as i32 - 1))) * words as i32;
        let (base, offsets): (Ptr, _) = (field!(self, atlas), line * line_bytes as i32 + (lane << 2));
        ((0..words).map(|word| (base + word * line_bytes).gather(offsets, Memory::Fixed)).collect(), inside)
    }
}
