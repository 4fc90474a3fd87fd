//! Rules for loads and stores.

use super::graph::Graph;
use crate::{Address, Binary, Memory, Op, Texels, Type, Unary, Value};

impl Graph {
    /// Result `word` of a rewritten multi-word load.
    pub fn word(&mut self, first: Value, word: u8, ty: Type) -> Value {
        let further = |address: Address| Address { offset: address.offset + 4 * i32::from(word), ..address };
        match *self.op(first) {
            Op::Load(address, memory) => self.add(Op::Load(further(address), memory), ty),
            _ if self.ty(first) == ty => Value(first.0 + u32::from(word)),
            _ => self.add(Op::Unary(Unary::Bitcast, Value(first.0 + u32::from(word))), ty),
        }
    }

    /// The results of an [`Op::Footprint`] at a uniform position, as uniform values.
    pub fn uniform_footprint(
        &mut self,
        address: Address,
        steps: Value,
        position: Value,
        texels: Texels,
    ) -> Vec<Value> {
        let (index, pitch) =
            (self.binary(Binary::Dot16, position, steps), self.with_constant(Binary::UShr, steps, 16));
        let mut results = Vec::new();
        for index in [index, self.binary(Binary::IAdd, index, pitch)] {
            let bytes = self.with_constant(Binary::IMul, index, texels.bytes());
            let row = self.advance(address, bytes);
            let [left, right] = [0, 4].map(|bytes| {
                self.add(Op::Load(Address { offset: row.offset + bytes, ..row }, Memory::Fixed), Type::I32)
            });
            let mut pick = |word, pattern| self.add(Op::ShuffleBytes(word, pattern), Type::I32);
            match texels {
                Texels::Word | Texels::Halves => results.push(left),
                Texels::Bytes => results.push(pick(left, [0, 4, 1, 4])),
                Texels::Words => results.extend([left, right]),
                Texels::SplitWords => {
                    let halves =
                        [0, 2].map(|i| [pick(left, [i, i + 1, 4, 4]), pick(right, [4, 4, i, i + 1])]);
                    results.extend(halves.map(|[low, high]| self.binary(Binary::Or, low, high)));
                }
            }
        }
        results
    }

    /// Moves a constant from the base of an address to its offset.
    fn fold_address(&self, address: &mut Address) {
        if let Op::Binary(Binary::PtrAdd, base, bytes) = *self.op(address.base)
            && let Some(offset) =
                self.bits(bytes).and_then(|bytes| address.offset.checked_add_unsigned(bytes))
        {
            *address = Address { base, offset };
        }
    }

    fn advance(&mut self, address: Address, bytes: Value) -> Address {
        let mut address =
            Address { base: self.add(Op::Binary(Binary::PtrAdd, address.base, bytes), Type::Ptr), ..address };
        self.fold_address(&mut address);
        address
    }

    /// The address of the first lane, if the offsets are those of consecutive words from a uniform start.
    fn consecutive(&mut self, address: Address, offsets: Value) -> Option<Address> {
        let (start, steps) = match *self.op(offsets) {
            Op::Binary(Binary::IAdd, a, b) if !self.varies(a) => (Some(a), b),
            Op::Binary(Binary::IAdd, a, b) if !self.varies(b) => (Some(b), a),
            _ => (None, offsets),
        };
        let Op::ConstLanes(steps) = self.op(steps) else { return None };
        let first = steps[0];
        if !steps.iter().zip(0..).all(|(&step, lane)| step == first.wrapping_add(4 * lane)) {
            return None;
        }
        let first = self.constant(first, Type::I32);
        let start = start.map_or(first, |start| self.add(Op::Binary(Binary::IAdd, start, first), Type::I32));
        Some(self.advance(address, start))
    }

    /// The cheapest form of a load or store. Other operations are left as they are.
    pub fn cheapest_access(&mut self, op: &mut Op) {
        match op {
            Op::Load(address, _)
            | Op::Store(address, _)
            | Op::StoreCompressed { address, .. }
            | Op::Gather { address, .. }
            | Op::Footprint { address, .. }
            | Op::Table { address, .. }
            | Op::Scatter { address, .. } => self.fold_address(address),
            Op::LoadRuns(runs, _) | Op::StoreRuns { runs, .. } => {
                runs.iter_mut().for_each(|address| self.fold_address(address));
            }
            _ => return,
        }
        match *op {
            Op::Gather { address, offsets, memory: Memory::Fixed, .. } if !self.varies(offsets) => {
                *op = Op::Load(self.advance(address, offsets), Memory::Fixed);
            }
            Op::Gather { address, offsets, words: 1, memory } => {
                if let Some(address) = self.consecutive(address, offsets) {
                    *op = Op::LoadRuns([address].into(), memory);
                }
            }
            // A masked store may touch every lane's word, where a scatter would not.
            Op::Scatter { address, offsets, value, mask } if *self.op(address.base) == Op::Scratch => {
                if let Some(address) = self.consecutive(address, offsets) {
                    *op = Op::StoreRuns { runs: [address].into(), value, mask: Some(mask) };
                }
            }
            _ => {}
        }
        if let Op::StoreRuns { mask, .. } = op {
            *mask = mask.filter(|&mask| self.bits(mask) != Some(1));
        }
    }
}
