//! Footprints with AVX-512: the texels of a block of pixels mostly lie in a window of 8 by 8, which
//! a few registers hold. Eight loads and a permutation for each result then replace 48 loads.

use quadrille_ir::Texels;
use smallvec::SmallVec;

use super::Selector;
use crate::shuffle::byte_indices;
use crate::x86::code::{Backing, Class, Flow, Form, Inst, Memory, Phi, Reg};
use crate::x86::encode::Width;
use crate::x86::opcode::{self as op, Opcode};

/// The texels along a side of the window.
const SIDE: u32 = 8;
/// The lanes at the corners of a block, among which is its least column and its least row.
const CORNERS: [u32; 4] = [0, 5, 10, 15];

/// What the parts of a footprint share.
#[derive(Clone, Copy)]
pub(super) struct Atlas {
    pub start: Memory,
    /// The row pitch, in texels.
    pub pitch: Reg,
    /// The vector whose dot product with a position is the index of its texel.
    pub steps: Reg,
    pub texels: Texels,
}

/// The results for one part.
pub(super) type Footprint = SmallVec<[Reg; 4]>;
type Footprints = SmallVec<[Footprint; 4]>;

/// A number in both halves of a lane.
const fn twice(half: u32) -> u32 {
    half * 0x1_0001
}

impl Selector<'_> {
    /// Loads footprints through a window for each part if they all fit one, and otherwise lane by lane.
    /// Only the first `wanted` results are made.
    pub(super) fn windowed_footprints(
        &mut self,
        atlas: Atlas,
        positions: &[Reg],
        wanted: usize,
    ) -> Footprints {
        let windows: SmallVec<[_; 4]> =
            positions.iter().map(|&position| self.place_window(position)).collect();
        let farthest =
            windows[1..].iter().fold(windows[0].1, |most, &(_, at)| self.binary(op::VPMAXUW, most, at));
        let last = self.constant(twice(if atlas.texels == Texels::Word { SIDE - 1 } else { SIDE - 2 }));
        let excess = self.binary(op::VPSUBUSW, farthest, last);
        let outside = self.emit(Class::Mask, self.wide(op::VPTESTMD, excess, excess));
        let (any_outside, id) = (self.any_of(&[outside]), self.new_construct());

        self.edge(Flow::If(any_outside.negated()), id);
        let near: Footprints =
            windows.iter().map(|&(corner, at)| self.through_window(atlas, corner, at)).collect();
        self.edge(Flow::Else, id);
        let far: Footprints = positions.iter().map(|&position| self.lane_by_lane(atlas, position)).collect();
        let mut phi = |sources| {
            let result = self.new_reg(Class::Vector, Backing::SpillSlot);
            self.code.constructs[id].phis.push(Phi { result, sources });
            result
        };
        let results = near.iter().zip(&far).map(|(near, far)| {
            near.iter().zip(far).take(wanted).map(|(&near, &far)| phi([near, far])).collect()
        });
        let results = results.collect();
        self.edge(Flow::EndIf, id);
        results
    }

    /// The window's first position, in every lane, and each lane's position within it.
    fn place_window(&mut self, position: Reg) -> (Reg, Reg) {
        let corners = self.constant_lanes(|lane| CORNERS[lane % 4]);
        let mut least = self.binary(op::VPERMPS, corners, position);
        for pattern in [[1, 0, 3, 2], [2, 3, 0, 1]] {
            let other = self.shuffle_quads(least, least, pattern);
            least = self.binary(op::VPMINUW, least, other);
        }
        (least, self.binary(op::VPSUBW, position, least))
    }

    fn through_window(&mut self, atlas: Atlas, corner: Reg, at: Reg) -> Footprint {
        let rows = self.window_rows(atlas, corner);
        match atlas.texels {
            Texels::Bytes | Texels::Halves => {
                let [a, b] = [0, 4].map(|first| self.load_four_rows(atlas.texels, &rows[first..]));
                let lower = self.indices_of_halves(at, 1);
                let upper = self.add_constant(lower, twice(SIDE));
                [lower, upper].iter().map(|&indices| self.permute(op::VPERMI2W, indices, a, b)).collect()
            }
            Texels::Word | Texels::Words => {
                let factors = self.constant(SIDE << 16 | 1);
                let indices = self.binary(op::VPMADDWD, at, factors);
                self.pick_from_words(&rows, op::VPERMI2PS, indices, [1, SIDE])
            }
            Texels::SplitWords => {
                let indices = self.indices_of_halves(at, 2);
                self.pick_from_words(&rows, op::VPERMI2W, indices, [twice(1), twice(2 * SIDE)])
            }
        }
    }

    /// The permutation indices of each lane's texel and its right neighbour, in a window whose texels take
    /// `halves` 16-bit elements each.
    fn indices_of_halves(&mut self, at: Reg, halves: u32) -> Reg {
        let doubled = self.shuffle_bytes(at, byte_indices([0, 2, 0, 2]));
        let factors = self.constant(twice((SIDE * halves) << 8 | halves));
        let both = self.binary(op::VPMADDUBSW, doubled, factors);
        self.add_constant(both, halves << 16)
    }

    /// Four results from a window of words. The steps lead from the first result's indices to the
    /// second's and to the third's.
    fn pick_from_words(
        &mut self,
        rows: &[Memory],
        permute: Opcode,
        indices: Reg,
        [next, up]: [u32; 2],
    ) -> Footprint {
        let [a, b, c, d] = [0, 2, 4, 6].map(|first| {
            let low = self.emit_vector(Inst::new(op::VMOVUPS, Width::Y, Reg::NONE, rows[first]));
            self.with_immediate(op::VINSERT256, low, rows[first + 1], 1)
        });
        let mut results = Footprint::new();
        for first in [indices, self.add_constant(indices, up)] {
            // A permutation reaches four rows.
            let fifth_row = self.constant(4 * up);
            let mask = self.emit(Class::Mask, self.wide(op::VPTESTMD, first, fifth_row));
            for indices in [first, self.add_constant(first, next)] {
                let (low, high) =
                    (self.permute(permute, indices, a, b), self.permute(permute, indices, c, d));
                results.push(self.emit_vector(Inst { mask, ..self.wide(op::VBLENDMPS, low, high) }));
            }
        }
        results
    }

    /// Loads four rows of a window into one register, with each texel in 16 bits.
    fn load_four_rows(&mut self, texels: Texels, rows: &[Memory]) -> Reg {
        if texels == Texels::Halves {
            let first = self.emit_vector(Inst::narrow(op::VMOVUPS, rows[0]));
            return (1..4)
                .fold(first, |all, i| self.with_immediate(op::VINSERT128, all, rows[usize::from(i)], i));
        }
        let [low, high] = [0, 2].map(|first| {
            let row = self.emit_vector(Inst::narrow(op::VMOVQ, rows[first]));
            self.emit_vector(Inst::new(op::VMOVHPS, Width::X, row, rows[first + 1]))
        });
        let bytes = self.emit_vector(Inst::new(op::VINSERT128, Width::Y, low, high).immediate(1));
        self.unary(op::VPMOVZXBW, bytes)
    }

    fn window_rows(&mut self, atlas: Atlas, corner: Reg) -> SmallVec<[Memory; SIDE as usize]> {
        let shift = atlas.texels.bytes().ilog2() as u8;
        let index = self.emit_vector(Inst::new(op::VPMADDWD, Width::X, corner, atlas.steps));
        let index = self.emit_general(Inst::narrow(op::VMOVD_OUT, Reg::NONE).form(Form::Extract, index));
        let (mut rows, mut next) = (SmallVec::new(), Memory::at(atlas.start.base, 0).indexed(index, shift));
        for _ in 0..SIDE / 2 {
            let row = Memory { base: self.address_of(next), ..atlas.start };
            rows.extend([row, row.indexed(atlas.pitch, shift)]);
            next = Memory::at(row.base, 0).indexed(atlas.pitch, shift + 1);
        }
        rows
    }

    fn permute(&mut self, opcode: Opcode, indices: Reg, a: Reg, b: Reg) -> Reg {
        self.emit_vector(Inst { c: indices, ..self.wide(opcode, a, b) })
    }

    fn add_constant(&mut self, vector: Reg, constant: u32) -> Reg {
        let constant = self.constant(constant);
        self.binary(op::VPADDD, vector, constant)
    }
}
