//! The kernel that converts texels from one packing to another, out of a row or out of a tile.

use std::collections::BTreeMap;
use std::mem::offset_of;

use quadrille_ir::{Builder, Function, I32, Memory, Ptr, optimise};
use quadrille_types::{Backend, Channel, Encoding, tile};

use super::groups::{self, Assembly, Vectors, group_of, locate};
use crate::texel::host::Packing;
use crate::texel::{all_ones, decode_channel, encode_channel, one};

/// The bytes of one word of a tile's block.
const LINE: usize = 4 * tile::BLOCK_LANES;
const SIDE: usize = tile::BLOCK_SIZE as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConvertKey {
    pub from: Packing,
    pub to: Packing,
    /// Whether each channel keeps its bits, rather than being decoded and encoded.
    pub verbatim: bool,
    /// Whether the source is a tile of one sample, which is read four rows at a time.
    pub tiled: bool,
}

#[repr(C)]
pub struct ConvertArgs {
    /// A row, or a block of a tile.
    pub source: *const u8,
    pub target: *mut u8,
    /// How many times [`ConvertKey::step`] texels each row has.
    pub steps: u32,
    /// The rest is for a tile: its rows of blocks, where the first row is in `target`, and the way to the next.
    pub block_rows: u32,
    pub first_row: u32,
    pub pitch: i32,
}

impl ConvertKey {
    /// Fractions of 32 bits need doubles, and a shared exponent is encoded whole.
    pub fn has_kernel(&self) -> bool {
        let is_wide_fraction = |packing: &Packing| {
            matches!(packing.encoding, Encoding::Unorm | Encoding::Snorm)
                && packing.channels.iter().flatten().any(|channel| channel.bits > 24)
        };
        self.from == self.to
            || !(is_wide_fraction(&self.from)
                || is_wide_fraction(&self.to)
                || self.to.encoding == Encoding::SharedExponent)
    }

    /// The texels that each lane takes.
    fn group(&self) -> usize {
        group_of(self.to.bytes).max(if self.tiled { 1 } else { group_of(self.from.bytes) })
    }

    /// The texels of a row that are converted together. It divides the side of a tile.
    pub fn step(&self, backend: Backend) -> usize {
        backend.register_lanes() as usize * self.group()
    }

    /// Each channel of the target with its component, unless an earlier component is written to it.
    fn targets(&self) -> impl Iterator<Item = (usize, Channel)> {
        let channels = self.to.channels;
        (0..4).filter_map(move |i| Some((i, channels[i].filter(|_| i == 0 || channels[i] != channels[0])?)))
    }

    /// Converts a group, whose texels start `spacing` bytes apart in `words`, and stores it.
    fn convert<'b>(&self, words: &[I32<'b>], spacing: usize, target: Ptr<'b>) {
        let (b, Self { from, to, .. }) = (target.builder(), self);
        let mut out = Assembly::new(self.group() * to.bytes / 4);
        let mut moves = Moves::default();
        for texel in 0..self.group() {
            if from == to {
                for byte in (0..to.bytes as u32).map(|byte| Channel { first_bit: 8 * byte, bits: 8 }) {
                    moves.add(locate(byte, spacing, texel), locate(byte, to.bytes, texel));
                }
                continue;
            }
            for (component, channel) in self.targets() {
                let (word, place) = locate(channel, to.bytes, texel);
                let value = match from.channels[component].map(|source| locate(source, spacing, texel)) {
                    Some(source) if self.verbatim => {
                        moves.add(source, (word, place));
                        continue;
                    }
                    Some((index, source)) => {
                        self.in_range(decode_channel(from.encoding, component, source, words[index]))
                    }
                    None => b.u32(if component == 3 { one(to.is_integer()) } else { 0 }),
                };
                out.add(
                    word,
                    place.first_bit,
                    if to.clamped {
                        value
                    } else {
                        encode_channel(to.encoding, component, place.bits, value)
                    },
                );
            }
        }
        moves.apply(words, &mut out);
        out.store(target);
    }

    /// What the target's encoding would otherwise misread, or not clamp.
    fn in_range<'b>(&self, value: I32<'b>) -> I32<'b> {
        match (self.from.encoding, self.to.encoding) {
            (Encoding::Sint, Encoding::Uint) => value.max(0),
            (Encoding::Uint, Encoding::Sint) => value.umin(i32::MAX),
            _ if self.to.clamped => value.as_float().clamp(0.0, 1.0).to_bits(),
            _ => value,
        }
    }
}

/// Bits that go unchanged from the source's words to the target's.
#[derive(Default)]
struct Moves {
    /// By the word of the target and the word of the source: a pattern for [`I32::shuffle_bytes`].
    bytes: BTreeMap<[usize; 2], [u8; 4]>,
    others: Vec<[(usize, Channel); 2]>,
}

impl Moves {
    fn add(&mut self, (source, from): (usize, Channel), (target, to): (usize, Channel)) {
        if !(from.first_bit | to.first_bit | to.bits).is_multiple_of(8) {
            return self.others.push([(source, from), (target, to)]);
        }
        let pattern = self.bytes.entry([target, source]).or_insert([4; 4]);
        (0..to.bits / 8)
            .for_each(|byte| pattern[(to.first_bit / 8 + byte) as usize] = (from.first_bit / 8 + byte) as u8);
    }

    fn apply<'b>(self, words: &[I32<'b>], out: &mut Assembly<'b>) {
        for ([target, source], pattern) in self.bytes {
            out.add(
                target,
                0,
                if pattern == [0, 1, 2, 3] { words[source] } else { words[source].shuffle_bytes(pattern) },
            );
        }
        for [(source, from), (target, to)] in self.others {
            out.add(
                target,
                to.first_bit,
                (words[source] >> from.first_bit as i32) & all_ones(to.bits) as i32,
            );
        }
    }
}

fn count<'b>(times: I32<'b>, body: impl FnOnce(I32<'b>)) {
    let b = times.builder();
    let index = b.var(0);
    b.repeat(|| {
        b.keep_going(index.get().lt(times));
        body(index.get());
        index.set(index.get() + 1);
    });
}

/// `key` must have a kernel.
pub fn convert_kernel(key: &ConvertKey, backend: Backend) -> Function {
    let b = Builder::new(backend.register_lanes());
    let [source, target] = [offset_of!(ConvertArgs, source), offset_of!(ConvertArgs, target)]
        .map(|field| (b.args() + field).load::<Ptr>(Memory::Fixed));
    let number = |field: usize| (b.args() + field).load::<I32>(Memory::Fixed);
    let (steps, step, group) = (number(offset_of!(ConvertArgs, steps)), key.step(backend), key.group());
    let written = (step * key.to.bytes) as i32;
    if !key.tiled {
        count(steps, |index| {
            let words =
                groups::load(source + index * (step * key.from.bytes) as i32, group * key.from.bytes / 4);
            key.convert(&words, key.from.bytes, target + index * written);
        });
        return optimise(b.finish());
    }
    let (texel_words, pitch) = (key.from.bytes.div_ceil(4), number(offset_of!(ConvertArgs, pitch)));
    let block = texel_words * LINE;
    count(number(offset_of!(ConvertArgs, block_rows)), |block_row| {
        let blocks = source + block_row * (tile::BLOCKS_ACROSS as usize * block) as i32;
        let lowest = number(offset_of!(ConvertArgs, first_row)) + block_row * pitch * SIDE as i32;
        let rows: [Ptr; SIDE] = std::array::from_fn(|row| target + (lowest + pitch * row as i32));
        count(steps, |index| {
            let mut vectors = Vectors::new(blocks + index * (step / SIDE * block) as i32, group * block);
            for (y, row) in rows.into_iter().enumerate() {
                let place = |x: usize, word: usize| {
                    x / SIDE * block + word * LINE + 4 * tile::lane_of(x as u32, y as u32)
                };
                let words: Vec<_> = (0..group * texel_words)
                    .map(|word| {
                        vectors.gather(|lane| place(lane * group + word / texel_words, word % texel_words))
                    })
                    .collect();
                key.convert(&words, 4 * texel_words, row + index * written);
            }
        });
    });
    optimise(b.finish())
}
