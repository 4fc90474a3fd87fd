//! Footprints with AVX-512: the texels of a block of pixels mostly lie in a window of 8 by 8, which
//! four registers hold. Eight loads and a permutation for each result then replace 48 loads.

use smallvec::SmallVec;

use super::Selector;
use crate::backend::x86::code::{Class, Flow, Form, Home, Inst, Memory, Merge, Operand, Reg};
use crate::backend::x86::encode::Width;
use crate::backend::x86::opcode as op;

/// The texels along a side of the window.
const SIDE: u32 = 8;
/// The lanes at the corners of a block, among which is its least column and its least row.
const CORNERS: [u32; 4] = [0, 5, 10, 15];

/// What the parts of a footprint share.
#[derive(Clone, Copy)]
pub(super) struct Atlas {
    pub start: Memory,
    /// In texels.
    pub pitch: Reg,
    /// The vector whose dot product with a position is the index of its texel.
    pub factors: Reg,
    pub split: bool,
}

/// The four results of each of some parts.
pub(super) type Footprints = SmallVec<[[Reg; 4]; 4]>;

/// A number in both halves of a lane.
const fn twice(half: u32) -> u32 {
    half * 0x1_0001
}

impl Selector<'_> {
    /// Through a window for each part if they all fit one, and otherwise lane by lane.
    pub(super) fn windowed_footprints(&mut self, atlas: Atlas, positions: &[Reg]) -> Footprints {
        let windows: SmallVec<[_; 4]> =
            positions.iter().map(|&position| self.place_window(position)).collect();
        let farthest =
            windows[1..].iter().fold(windows[0].1, |most, &(_, at)| self.binary(op::VPMAXUW, most, at));
        let last = self.constant(twice(SIDE - 2));
        let excess = self.binary(op::VPSUBUSW, farthest, last);
        let outside = self.emit(Class::Mask, self.wide(op::VPTESTMD, excess, excess));
        let (any_outside, id) = (self.any_of(&[outside]), self.new_construct());

        self.edge(Flow::If(any_outside.negated()), id);
        let near: Footprints =
            windows.iter().map(|&(corner, at)| self.through_window(atlas, corner, at)).collect();
        self.edge(Flow::Else, id);
        let far: Footprints = positions.iter().map(|&position| self.lane_by_lane(atlas, position)).collect();
        let mut merge = |sources| {
            let result = self.new_reg(Class::Vector, Home::Slot);
            self.code.constructs[id].merges.push(Merge { result, sources });
            result
        };
        let results =
            near.iter().zip(&far).map(|(near, far)| std::array::from_fn(|i| merge([near[i], far[i]])));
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

    fn through_window(&mut self, atlas: Atlas, corner: Reg, at: Reg) -> [Reg; 4] {
        let [a, b, c, d] = self.load_window(atlas, corner);
        // A permutation picks halves or words from four rows; `unit` is 1 in each element of a lane.
        let (permute, per_texel, unit) =
            if atlas.split { (op::VPERMI2W, 2, twice(1)) } else { (op::VPERMI2PS, 1, 1) };
        let per_row = SIDE * per_texel;
        let left = if atlas.split {
            let doubled =
                self.shuffle_bytes(at, [0, 4, 8, 12].map(|lane| twice(0x0200) + lane * 0x0101_0101));
            let factors = self.constant(twice(per_row << 8 | per_texel));
            let both = self.binary(op::VPMADDUBSW, doubled, factors);
            self.add_constant(both, per_texel << 16)
        } else {
            let factors = self.constant(per_row << 16 | per_texel);
            self.binary(op::VPMADDWD, at, factors)
        };
        let [[w, x], [y, z]] = [0, per_row].map(|up| {
            let first = if up == 0 { left } else { self.add_constant(left, up * unit) };
            let upper_half = self.constant(4 * per_row);
            let mask = self.emit(Class::Mask, self.wide(op::VPTESTMD, first, upper_half));
            [first, self.add_constant(first, unit)].map(|indices| {
                let [low, high] = [(a, b), (c, d)]
                    .map(|(a, b)| self.emit_vector(Inst { c: indices, ..self.wide(permute, a, b) }));
                self.emit_vector(Inst { mask, ..self.wide(op::VBLENDMPS, low, high) })
            })
        });
        [w, x, y, z]
    }

    /// Two rows in each register.
    fn load_window(&mut self, atlas: Atlas, corner: Reg) -> [Reg; 4] {
        let index = self.emit_vector(Inst::new(op::VPMADDWD, Width::X, corner, atlas.factors));
        let index = self.emit_general(Inst::narrow(op::VMOVD_OUT, Reg::NONE).form(Form::Extract, index));
        let mut row = Memory {
            base: self.address_of(Memory::at(atlas.start.base, 0).indexed(index, 2)),
            ..atlas.start
        };
        [0, 1, 2, 3].map(|pair| {
            if pair > 0 {
                row.base = self.address_of(Memory::at(row.base, 0).indexed(atlas.pitch, 3));
            }
            let low = self.emit_vector(Inst::new(op::VMOVUPS, Width::Y, Reg::NONE, row));
            self.with_immediate(op::VINSERT256, low, Operand::Memory(row.indexed(atlas.pitch, 2)), 1)
        })
    }

    fn add_constant(&mut self, vector: Reg, constant: u32) -> Reg {
        let constant = self.constant(constant);
        self.binary(op::VPADDD, vector, constant)
    }
}
