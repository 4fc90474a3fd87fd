//! Loads at varying addresses.
//!
//! They are plain loads and shuffles: `vgatherdps` is slower than those on AMD, and on the Intel
//! CPUs whose microcode guards it.

use std::ops::Range;

use quadrille_ir::{Address, Texels, Value};
use smallvec::SmallVec;

use super::Selector;
use super::window::{Atlas, Footprint};
use crate::schedule::words;
use crate::shuffle::{PAIR_HALVES, byte_indices};
use crate::x86::code::{Form, Inst, Memory, Operand, Reg};
use crate::x86::encode::Width;
use crate::x86::opcode as op;

/// How far ahead in a row texels are prefetched. A prefetch never faults.
const PREFETCH_BYTES: i32 = 128;

/// The pieces of a vector, as they are loaded.
type Quads = SmallVec<[Reg; 4]>;

impl Selector<'_> {
    fn define_words(&mut self, first: Value, part: usize, results: &[Reg]) {
        for (value, word) in words(self.function, first) {
            self.define_part(value, part, results[word]);
        }
    }

    /// Loads words that are `stride` bytes apart, starting at the address plus `index << shift`.
    pub(super) fn gather_uniform(
        &mut self,
        first: Value,
        address: Address,
        index: Value,
        shift: u8,
        stride: i32,
    ) {
        let start = self.simple_address(address).indexed(self.scalar(index), shift);
        for (value, word) in words(self.function, first) {
            self.load_uniform(value, start.plus(stride * word as i32).into());
        }
    }

    pub(super) fn gather(&mut self, first: Value, address: Address, offsets: Value, count: u8, part: usize) {
        let (start, offsets) = (self.simple_address(address), self.vector(offsets, part));
        match count {
            1 => {
                let word = self.gather_words([start], offsets, 0);
                self.define_words(first, part, &word);
            }
            2 => {
                let [pairs] = self.gather_pairs([start], offsets, 0);
                let results = self.unzip(pairs);
                self.define_words(first, part, &results);
            }
            _ => {
                let results = self.gather_quadruples(start, offsets);
                self.define_words(first, part, &results);
            }
        }
    }

    fn quads(&self) -> Range<u8> {
        0..self.lanes as u8 / 4
    }

    fn join_quads(&mut self, quads: &[Reg]) -> Reg {
        let halves: Quads = quads
            .chunks(2)
            .map(|pair| self.emit_vector(Inst::new(op::VINSERT128, Width::Y, pair[0], pair[1]).immediate(1)))
            .collect();
        if self.evex { self.with_immediate(op::VINSERT256, halves[0], halves[1], 1) } else { halves[0] }
    }

    /// For each start, the word at each lane's index.
    fn gather_words<const N: usize>(&mut self, starts: [Memory; N], indices: Reg, shift: u8) -> [Reg; N] {
        let mut quads: [Quads; N] = std::array::from_fn(|_| Quads::new());
        for quad in self.quads() {
            let mut words = [Reg::NONE; N];
            for lane in 0..4 {
                let index = self.lane(indices, quad * 4 + lane);
                for (words, source) in words.iter_mut().zip(starts.map(|start| start.indexed(index, shift))) {
                    *words = self.emit_vector(match lane {
                        0 => Inst::narrow(op::VMOVD, source),
                        _ => {
                            Inst::new(op::VINSERTPS, Width::X, *words, source).immediate(i32::from(lane) << 4)
                        }
                    });
                }
            }
            quads.iter_mut().zip(words).for_each(|(quads, words)| quads.push(words));
        }
        quads.map(|quads| self.join_quads(&quads))
    }

    /// For each start, two vectors: the pairs of words for lanes 0 and 1 of each quad, and for 2 and 3.
    pub(super) fn gather_pairs<const N: usize>(
        &mut self,
        starts: [Memory; N],
        indices: Reg,
        shift: u8,
    ) -> [[Reg; 2]; N] {
        let halves = [0, 2].map(|half| {
            let mut quads: [Quads; N] = std::array::from_fn(|_| Quads::new());
            for quad in self.quads() {
                let [a, b] = [0, 1].map(|lane| self.lane(indices, quad * 4 + half + lane));
                for (start, quads) in starts.iter().zip(&mut quads) {
                    let low = self.emit_vector(Inst::narrow(op::VMOVQ, start.indexed(a, shift)));
                    quads.push(self.emit_vector(Inst::new(
                        op::VMOVHPS,
                        Width::X,
                        low,
                        start.indexed(b, shift),
                    )));
                }
            }
            quads.map(|quads| self.join_quads(&quads))
        });
        std::array::from_fn(|start| halves.map(|half| half[start]))
    }

    /// Splits pairs of words into a vector of the first words and a vector of the second.
    fn unzip(&mut self, [low, high]: [Reg; 2]) -> [Reg; 2] {
        [[0, 2, 4, 6], [1, 3, 5, 7]].map(|pattern| self.shuffle_quads(low, high, pattern))
    }

    fn gather_quadruples(&mut self, start: Memory, offsets: Reg) -> [Reg; 4] {
        let [a, b, c, d] = [0, 1, 2, 3].map(|lane| {
            self.quads().fold(Reg::NONE, |rows, quad| {
                let source = start.indexed(self.lane(offsets, quad * 4 + lane), 0);
                match quad {
                    0 => self.emit_vector(Inst::narrow(op::VMOVUPS, source)),
                    _ => self.with_immediate(op::VINSERT128, rows, source, quad),
                }
            })
        });
        let [[x, y], [z, w]] = [[0, 4, 1, 5], [2, 6, 3, 7]].map(|pattern| {
            let (low, high) = (self.shuffle_quads(a, b, pattern), self.shuffle_quads(c, d, pattern));
            [[0, 1, 4, 5], [2, 3, 6, 7]].map(|pattern| self.shuffle_quads(low, high, pattern))
        });
        [x, y, z, w]
    }

    pub(super) fn table(
        &mut self,
        first: Value,
        address: Address,
        index: Value,
        per_quad: bool,
        part: usize,
    ) {
        let (start, mut indices) = (self.simple_address(address), self.vector(index, part));
        if per_quad && !self.evex {
            let [low, high] = [0, 4].map(|lane| start.indexed(self.lane(indices, lane), 2));
            for (value, word) in words(self.function, first) {
                let [low, high] =
                    [low, high].map(|row| self.unary(op::VBROADCASTSS, row.plus(64 * word as i32)));
                let entries = self.with_immediate(op::VBLENDPS, low, high, 0xf0);
                self.define_part(value, part, entries);
            }
            return;
        } else if per_quad {
            indices = self.shuffle_quads(indices, indices, [0; 4]);
        }
        let is_high = (!self.evex).then(|| self.shift_by(op::VPSLLD, indices, 28));
        for (value, word) in words(self.function, first) {
            let row = start.plus(64 * word as i32);
            let mut entries = self.binary(op::VPERMPS, indices, row);
            if let Some(is_high) = is_high {
                let high = Operand::Reg(self.binary(op::VPERMPS, indices, row.plus(32)));
                entries =
                    self.emit_vector(self.wide(op::VBLENDVPS, entries, high).form(Form::Blend, is_high));
            }
            self.define_part(value, part, entries);
        }
    }

    pub(super) fn footprint(
        &mut self,
        first: Value,
        address: Address,
        [steps, position]: [Value; 2],
        texels: Texels,
        parts: Range<usize>,
    ) {
        let (start, both) = (self.simple_address(address), self.scalar(steps));
        let atlas =
            Atlas { start, pitch: self.modify(op::SHR_IMM, both, 16), steps: self.vector(steps, 0), texels };
        let positions: SmallVec<[Reg; 4]> = parts.clone().map(|part| self.vector(position, part)).collect();
        positions.iter().for_each(|&position| self.prefetch_ahead(atlas, position));
        let footprints = if self.evex {
            let wanted = words(self.function, first).fold(0, |count, (_, word)| count.max(word + 1));
            self.windowed_footprints(atlas, &positions, wanted)
        } else {
            positions.iter().map(|&position| self.lane_by_lane(atlas, position)).collect()
        };
        parts.zip(footprints).for_each(|(part, results)| self.define_words(first, part, &results));
    }

    /// A tile reads too little of each row of an image for the CPU to see a stream. This fetches what
    /// lies to the right of a part's first lane, in as many rows as the part has rows of pixels.
    fn prefetch_ahead(&mut self, atlas: Atlas, position: Reg) {
        let shift = atlas.texels.bytes().ilog2() as u8;
        let indices = self.binary(op::VPMADDWD, position, atlas.steps);
        let mut next = Memory::at(atlas.start.base, 0).indexed(self.first_lane(indices), shift);
        for _ in 0..self.lanes / 8 {
            let row = Memory { base: self.address_of(next), ..atlas.start }.plus(PREFETCH_BYTES);
            for line in [row, row.indexed(atlas.pitch, shift)] {
                self.consume(Inst::narrow(op::PREFETCHT0, line), Reg::NONE);
            }
            next = Memory::at(row.base, 0).indexed(atlas.pitch, shift + 1);
        }
    }

    pub(super) fn lane_by_lane(&mut self, atlas: Atlas, position: Reg) -> Footprint {
        let Atlas { start, pitch, steps, texels } = atlas;
        let shift = texels.bytes().ilog2() as u8;
        let next_row =
            Memory { base: self.address_of(Memory::at(start.base, 0).indexed(pitch, shift)), ..start };
        let (rows, indices) = ([start, next_row], self.binary(op::VPMADDWD, position, steps));
        match texels {
            Texels::Bytes => {
                let pairs = self.gather_words(rows, indices, shift);
                pairs.iter().map(|&pair| self.shuffle_bytes(pair, byte_indices([0, 4, 1, 4]))).collect()
            }
            Texels::Word => Footprint::from_slice(&self.gather_words([start], indices, shift)),
            Texels::Halves => Footprint::from_slice(&self.gather_words(rows, indices, shift)),
            Texels::Words | Texels::SplitWords => {
                let rows = self.gather_pairs(rows, indices, shift).map(|pairs| {
                    let split = texels == Texels::SplitWords;
                    let pairs =
                        if split { pairs.map(|pairs| self.shuffle_bytes(pairs, PAIR_HALVES)) } else { pairs };
                    self.unzip(pairs)
                });
                Footprint::from_slice(rows.as_flattened())
            }
        }
    }
}
