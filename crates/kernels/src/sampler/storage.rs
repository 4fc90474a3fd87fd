//! The image functions of GLSL: loads, stores and atomics on whole texels of one level.
//!
//! Outside the image, a load's channels are zero and nothing is written.

use quadrille_ir::{Atomic, Bool, Builder, I32, Memory, Ptr, Width};
use quadrille_shader::hir::Dimension;
use quadrille_types::limits::MAX_SAMPLES;
use quadrille_types::{Format, tile};
use smallvec::{SmallVec, smallvec};

use super::descriptor::field;
use super::key::{SamplerKey, Source};
use super::unfiltered::reported_size;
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
            (Arrangement::Tiles, _) => {
                (0..).zip(words).for_each(|(i, word)| (base + i * LINE_BYTES).scatter(offsets, word, mask));
            }
            (_, 1) => base.scatter_narrow(offsets, words[0], mask, Width::Byte),
            (_, 2) => base.scatter_narrow(offsets, words[0], mask, Width::Half),
            (_, 4) => self.b.branch(
                (in_runs(offsets) & mask).all(),
                || self.b.store_runs(&self.runs(offsets), words[0], None),
                || base.scatter(offsets, words[0], mask),
            ),
            _ => (0u32..).zip(words).for_each(|(i, word)| (base + 4 * i).scatter(offsets, word, mask)),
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
            Some(expected) => self.base().compare_exchange(offsets, expected, value, mask & inside),
            None => self.base().atomic(operation, offsets, value, mask & inside),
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

    /// Bits past a small texel's end belong to its neighbours.
    fn load_words(&self, offsets: I32<'b>) -> Words<'b> {
        let (base, memory) = (self.base(), if self.key.is_fixed { Memory::Fixed } else { Memory::Changing });
        let word = |bytes: usize| (base + bytes).gather::<I32>(offsets, memory);
        match (self.key.arrangement, self.texel_bytes()) {
            (Arrangement::Tiles, _) => (0..self.key.format.words()).map(|i| word(i * LINE_BYTES)).collect(),
            // Only whole words are read, so that the last texel reads nothing past the buffer's last word.
            (Arrangement::Buffer, 1 | 2) => {
                smallvec![base.gather::<I32>(offsets & !3, memory) >> ((offsets & 3) << 3)]
            }
            (Arrangement::Rows, 4) if !self.b.is_surely_uniform(offsets.value()) => {
                let result = self.b.var(0);
                self.b.branch(
                    in_runs(offsets).all(),
                    // These addresses are good only where the test has passed, so the load must stay there.
                    || result.set(self.b.load_runs::<I32>(&self.runs(offsets), Memory::Changing)),
                    || result.set(word(0)),
                );
                smallvec![result.get()]
            }
            (_, 1 | 2 | 4) => smallvec![word(0)],
            (_, 8) => Words::from_slice(&base.gather_words::<I32, 2>(offsets, memory)),
            (_, 12) => smallvec![word(0), word(4), word(8), self.b.i32(0)],
            _ => base.gather_words::<I32, 4>(offsets, memory).into(),
        }
    }

    /// The address of each quad's first texel.
    fn runs(&self, offsets: I32<'b>) -> SmallVec<[Ptr<'b>; 16]> {
        (0..self.b.lanes()).step_by(4).map(|lane| self.base() + offsets.extract(lane)).collect()
    }
}

/// Whether each lane's word follows the one before, within each four lanes. That is how the invocations of a
/// compute shader usually walk an image.
fn in_runs(offsets: I32<'_>) -> Bool<'_> {
    let steps = offsets.builder().lanes_i32(|lane| 4 * (lane as i32 & 3));
    (offsets - steps).eq(offsets.swizzle_quads([0; 4]))
}
