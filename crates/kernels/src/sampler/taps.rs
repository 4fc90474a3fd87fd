//! Loading the texels at a place.

use quadrille_ir::{I32, Memory, Ptr, Texels};
use smallvec::smallvec;

use super::descriptor::field;
use super::lookup::Sampler;
use super::place::{Corner, texel_of};
use crate::texel::Words;

impl<'b> Sampler<'b> {
    /// The one texel at a place. Bits past a small texel's end belong to its neighbours.
    pub(super) fn texel(&self, place: Corner<'b>) -> Words<'b> {
        let texels = match self.state.format.bytes() {
            bytes if bytes > 4 || self.state.tall => {
                return load(self.atlas(), self.byte_offsets(place), self.state.format.words());
            }
            1 => Texels::Bytes,
            2 => Texels::Halves,
            _ => Texels::Word,
        };
        Words::from_slice(&self.footprint::<1>(place, texels))
    }

    /// The texel at a place, the next to its right, and the two above them.
    pub(super) fn four_texels(&self, place: Corner<'b>) -> [Words<'b>; 4] {
        let bytes = self.state.format.bytes();
        if bytes < 4 {
            let [lower, upper] = self.paired_halves(place).map(|words| words[0]);
            return [lower, lower >> 16, upper, upper >> 16].map(|word| smallvec![word]);
        }
        if bytes == 4 && !self.state.tall {
            return self.footprint(place, Texels::Words).map(|word| smallvec![word]);
        }
        let offsets = self.byte_offsets(place);
        let [(a, b), (c, d)] = self.rows().map(|row| match bytes {
            4 | 8 => {
                let both = load(row, offsets, bytes / 2);
                let (left, right) = both.split_at(bytes / 4);
                (left.into(), right.into())
            }
            _ => (load(row, offsets, 4), load(row + bytes, offsets, 4)),
        });
        [a, b, c, d]
    }

    /// [`Sampler::four_texels`] for texels of up to four bytes, by rows. A row's word `i` has the
    /// left texel's bits from `16 * i` in its low half, and the right texel's in its high half.
    pub(super) fn paired_halves(&self, place: Corner<'b>) -> [Words<'b>; 2] {
        let gather = |row: Ptr<'b>| row.gather::<I32>(self.byte_offsets(place), Memory::Fixed);
        match (self.state.format.bytes(), self.state.tall) {
            (1, false) => self.footprint(place, Texels::Bytes).map(|pair| smallvec![pair]),
            (2, false) => self.footprint(place, Texels::Halves).map(|pair| smallvec![pair]),
            (_, false) => {
                let [a, b, c, d] = self.footprint(place, Texels::SplitWords);
                [smallvec![a, b], smallvec![c, d]]
            }
            (1, true) => self.rows().map(|row| smallvec![gather(row).shuffle_bytes([0, 4, 1, 4])]),
            (2, true) => self.rows().map(|row| smallvec![gather(row)]),
            (_, true) => {
                let [a, b, c, d] = self.four_texels(place).map(|words| words[0]);
                let pair = |left: I32<'b>, right: I32<'b>| {
                    smallvec![left & 0xffff | right << 16, left >> 16 | right & !0xffff]
                };
                [pair(a, b), pair(c, d)]
            }
        }
    }

    fn footprint<const N: usize>(&self, place: Corner<'b>, texels: Texels) -> [I32<'b>; N] {
        self.atlas().footprint(self.pitch(), position(place), texels)
    }

    fn atlas(&self) -> Ptr<'b> {
        field!(self, atlas)
    }

    fn pitch(&self) -> I32<'b> {
        field!(self, pitch)
    }

    /// The atlas, and the atlas from its second row.
    fn rows(&self) -> [Ptr<'b>; 2] {
        [self.atlas(), self.atlas() + self.in_bytes(self.pitch())]
    }

    fn byte_offsets(&self, place: Corner<'b>) -> I32<'b> {
        self.in_bytes(match place.layer_row {
            Some(row) if self.state.tall => (row + texel_of(place.y)) * self.pitch() + texel_of(place.x),
            _ => position(place).dot16(self.pitch() << 16 | 1),
        })
    }

    fn in_bytes(&self, texels: I32<'b>) -> I32<'b> {
        match self.state.format.bytes().ilog2() {
            0 => texels,
            shift => texels << shift as i32,
        }
    }
}

/// The column in the low half and the row in the high half.
fn position(place: Corner<'_>) -> I32<'_> {
    let position = texel_of(place.x) | place.y.shuffle_bytes([4, 4, 1, 2]);
    place.layer_row.map_or(position, |row| position + (row << 16))
}

pub(super) fn load<'b>(address: Ptr<'b>, offsets: I32<'b>, words: usize) -> Words<'b> {
    match words {
        1 => smallvec![address.gather(offsets, Memory::Fixed)],
        2 => Words::from_slice(&address.gather_words::<I32, 2>(offsets, Memory::Fixed)),
        _ => address.gather_words::<I32, 4>(offsets, Memory::Fixed).into(),
    }
}
