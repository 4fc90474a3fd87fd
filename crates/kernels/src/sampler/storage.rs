//! The image functions of GLSL: loads, stores and atomics on whole texels of one level.
//!
//! Outside the image, a load's channels are zero and nothing is written.

use quadrille_ir::{Atomic, Bool, Builder, I32, Ptr, Width};
use quadrille_shader::hir::Dimension;
use quadrille_types::limits::MAX_SAMPLES;
use quadrille_types::{Format, tile};
use smallvec::{SmallVec, smallvec};

use super::descriptor::field;
use super::key::{SamplerKey, Source};
use super::unfiltered::reported_size;
use crate::region::{Offsets, Region, Sharing};
use crate::texel::{self, Words};

/// How texels lie in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Arrangement {
    /// In an atlas, whose margin can be read.
    Rows,
    /// One after another, and perhaps none at all.
    Buffer,
    /// In the order of [`tile`], with all samples.
    Tiles,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StorageKey {
    pub format: Format,
    pub arrangement: Arrangement,
    /// Whether nothing writes the texels while the kernel runs.
    pub is_fixed: bool,
}

/// The texel that each lane names.
#[derive(Clone, Copy, Debug)]
pub struct Texel<'a, 'b> {
    /// Then the layer, or the face of a cube.
    pub coordinates: &'a [I32<'b>],
    /// It counts only in a multisampled image.
    pub sample: I32<'b>,
}

/// An image variable and what is bound to it.
#[derive(Clone, Copy)]
pub struct StorageImage<'b> {
    pub(super) b: &'b Builder,
    pub(super) key: StorageKey,
    pub(super) descriptor: Ptr<'b>,
    pub(super) dimension: Dimension,
}

/// Between the words of a texel in a tile.
const LINE_BYTES: usize = 4 * tile::BLOCK_LANES;

impl<'b> StorageImage<'b> {
    /// `None` if nothing is bound. `descriptor` is the one that goes with `key`, in fixed memory.
    pub fn new(b: &'b Builder, key: SamplerKey, descriptor: Ptr<'b>, dimension: Dimension) -> Option<Self> {
        let Source::Storage(key) = key.0 else { return None };
        Some(StorageImage { b, key, descriptor, dimension })
    }

    /// The sides, then the layers or the cubes of an array.
    pub fn size(&self) -> [I32<'b>; 3] {
        reported_size(self.dimension, self.extent())
    }

    pub fn samples(&self) -> I32<'b> {
        self.b.u32(if self.key.arrangement == Arrangement::Tiles { MAX_SAMPLES } else { 1 })
    }

    pub fn load(&self, texel: Texel<'_, 'b>) -> [I32<'b>; 4] {
        let (offsets, inside) = self.locate(texel);
        let words = self.load_words(inside.select(offsets, 0));
        let words: Words = words.iter().map(|&word| inside.select(word, 0)).collect();
        texel::decode(self.b, self.key.format, &words)
    }

    pub fn store(&self, texel: Texel<'_, 'b>, components: [I32<'b>; 4], mask: Bool<'b>) {
        let (offsets, inside) = self.locate(texel);
        let (base, mask, format) = (self.base(), mask & inside, self.key.format);
        let words = texel::encode(self.b, format, components);
        match (self.key.arrangement, format.bytes()) {
            (Arrangement::Rows | Arrangement::Buffer, 1) => {
                base.scatter_narrow(offsets, words[0], mask, Width::Byte)
            }
            (Arrangement::Rows | Arrangement::Buffer, 2) => {
                base.scatter_narrow(offsets, words[0], mask, Width::Half)
            }
            _ => {
                let words: SmallVec<[_; 4]> = self.word_offsets().into_iter().zip(words).collect();
                self.region().store(checked(offsets), &words, mask);
            }
        }
    }

    /// The word that was there. With `expected`, `value` replaces only that. Texels of more or less than one
    /// channel of 32 bits are left alone.
    pub fn atomic(
        &self,
        texel: Texel<'_, 'b>,
        operation: Atomic,
        expected: Option<I32<'b>>,
        value: I32<'b>,
        mask: Bool<'b>,
    ) -> I32<'b> {
        if !matches!(self.key.format, Format::R32Uint | Format::R32Sint | Format::R32Float) {
            return self.b.i32(0);
        }
        let (offsets, inside) = self.locate(texel);
        match expected {
            Some(expected) => {
                self.region().compare_exchange(checked(offsets), expected, value, mask & inside)
            }
            None => self.region().atomic(operation, checked(offsets), value, mask & inside),
        }
    }

    fn base(&self) -> Ptr<'b> {
        field!(self, atlas)
    }

    fn extent(&self) -> [I32<'b>; 3] {
        std::array::from_fn(|i| field!(self, extent[i]))
    }

    /// Each lane's offset in bytes, and whether it names a texel. If not, the offset may be anything.
    fn locate(&self, Texel { coordinates, sample }: Texel<'_, 'b>) -> (I32<'b>, Bool<'b>) {
        let (extent, mut inside, mut at) = (self.extent(), self.b.bool(true), [self.b.i32(0); 3]);
        for (i, &coordinate) in coordinates.iter().enumerate() {
            let axis = if i == 1 && self.dimension == Dimension::D1 { 2 } else { i };
            at[axis] = coordinate;
            inside &= coordinate.ult(extent[axis]);
        }
        let ([x, y, layer], format) = (at, self.key.format);
        let (pitch, layer_pitch): (I32, I32) = (field!(self, pitch), field!(self, layer_pitch));
        if self.key.arrangement != Arrangement::Tiles {
            let index = layer * layer_pitch + y * pitch + x;
            let offsets = match self.texel_bytes() {
                12 => index * 12,
                bytes => index << bytes.ilog2() as i32,
            };
            return (offsets, inside);
        }
        let (tile_bits, block_bits) = (tile::SIZE.ilog2() as i32, tile::BLOCK_SIZE.ilog2() as i32);
        let tile = layer * layer_pitch + (y >> tile_bits) * pitch + (x >> tile_bits);
        let [column, row] = [x, y].map(|pixel| (pixel & (tile::SIZE as i32 - 1)) >> block_bits);
        let block = tile * tile::BLOCKS as i32 + row * tile::BLOCKS_ACROSS as i32 + column;
        let lane = (x & 1) | (y & 1) << 1 | (x & 2) << 1 | (y & 2) << 2;
        let line = (block * MAX_SAMPLES as i32 + sample) * format.words() as i32;
        (line * LINE_BYTES as i32 + (lane << 2), inside & sample.ult(MAX_SAMPLES as i32))
    }

    fn texel_bytes(&self) -> usize {
        match self.key.arrangement {
            Arrangement::Buffer => self.key.format.bytes_in_buffer(),
            _ => self.key.format.bytes(),
        }
    }

    /// Where a texel's words lie, from its offset.
    fn word_offsets(&self) -> SmallVec<[u32; 4]> {
        let step = if self.key.arrangement == Arrangement::Tiles { LINE_BYTES } else { 4 };
        (0..self.texel_bytes().div_ceil(4)).map(|word| (word * step) as u32).collect()
    }

    /// The memory, for offsets that are already checked. Its size only bounds the moves of whole quads, which
    /// may reach past a texel: in an atlas, they stay within the margin.
    fn region(&self) -> Region<'b> {
        let size = match self.key.arrangement {
            Arrangement::Rows => self.b.i32(i32::MAX),
            Arrangement::Buffer => self.extent()[0] * self.texel_bytes() as i32,
            Arrangement::Tiles => self.b.i32(0),
        };
        Region {
            start: self.base(),
            size,
            sharing: if self.key.is_fixed { Sharing::ReadOnly } else { Sharing::Threads },
        }
    }

    /// Bits past a small texel's end belong to its neighbours.
    fn load_words(&self, offsets: I32<'b>) -> Words<'b> {
        if self.key.arrangement == Arrangement::Buffer && self.texel_bytes() < 4 {
            // Only whole words are read, so that the last texel reads nothing past the buffer's last word.
            return smallvec![self.region().load(checked(offsets & !3), &[0])[0] >> ((offsets & 3) << 3)];
        }
        self.region().load(checked(offsets), &self.word_offsets()).into_iter().collect()
    }
}

fn checked(bytes: I32<'_>) -> Offsets<'_> {
    Offsets { bytes, is_inside: true }
}
