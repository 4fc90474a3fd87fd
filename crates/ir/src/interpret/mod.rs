//! The reference interpreter: it defines each operation, and is the oracle for the back ends.

mod double;
mod memory;

pub use memory::OutOfBounds;
use memory::Regions;

use crate::{Address, Binary, Function, Op, Texels, Type, Value, eval};

/// Runs a function that may touch only `regions`, the first of which is its arguments, and its own
/// scratch memory and data. A pointer is the real address of a byte in a region.
pub fn interpret_within(function: &Function, regions: &mut [&mut [u8]]) -> Result<(), OutOfBounds> {
    let mut scratch = vec![0xcd; function.scratch_bytes as usize];
    let mut data: Vec<u8> = function.data.iter().flat_map(|word| word.to_ne_bytes()).collect();
    let args = regions.first().map_or(0, |args| args.as_ptr().addr());
    let roots = Roots { args, scratch: scratch.as_ptr().addr(), data: data.as_ptr().addr() };
    let all = regions.iter_mut().map(|region| &mut **region).chain([&mut scratch[..], &mut data[..]]);
    Machine::new(function, roots, Regions(all.collect())).run()
}

struct Roots {
    args: usize,
    scratch: usize,
    data: usize,
}

struct Machine<'f> {
    function: &'f Function,
    lanes: usize,
    roots: Roots,
    memory: Regions<'f>,
    /// Every lane of every value, uniform ones too. A pointer or a double takes all 64 bits.
    registers: Vec<u64>,
    varying: Vec<bool>,
    /// Where each `If`, `Else`, `While` and `EndLoop` jumps to: the `Else`, `EndIf`, `EndLoop` and `Loop`.
    partners: Vec<usize>,
}

fn partners(function: &Function) -> Vec<usize> {
    let mut partners = vec![0; function.insts.len()];
    let mut open = Vec::new();
    for (at, inst) in function.insts.iter().enumerate() {
        if matches!(inst.op, Op::Else | Op::EndIf | Op::EndLoop) {
            partners[open.pop().expect("constructs nest")] = at;
        }
        match inst.op {
            Op::If(_) | Op::Else | Op::Loop | Op::While(_) => open.push(at),
            Op::EndLoop => partners[at] = open.pop().expect("a loop has a `While`"),
            _ => {}
        }
    }
    partners
}

impl<'f> Machine<'f> {
    fn new(function: &'f Function, roots: Roots, memory: Regions<'f>) -> Self {
        let lanes = function.lanes as usize;
        let registers = vec![0; function.insts.len() * lanes];
        let (varying, partners) = (function.varying(), partners(function));
        Self { function, lanes, roots, memory, registers, varying, partners }
    }

    fn get(&self, value: Value, lane: usize) -> u64 {
        self.registers[value.index() * self.lanes + lane]
    }

    fn holds(&self, condition: Value, lane: usize) -> bool {
        self.get(condition, lane) != 0
    }

    fn address(&self, address: Address, bytes: u64) -> usize {
        self.get(address.base, 0).wrapping_add_signed(address.offset.into()).wrapping_add(bytes) as usize
    }

    fn run_address(&self, runs: &[Address], lane: usize) -> usize {
        let length = self.lanes / runs.len();
        self.address(runs[lane / length], (lane % length * 4) as u64)
    }

    fn load(&mut self, address: usize) -> Result<u64, OutOfBounds> {
        Ok(u32::from_ne_bytes(self.memory.read(address)?).into())
    }

    fn store(&mut self, address: usize, value: Value, lane: usize) -> Result<(), OutOfBounds> {
        let bits = self.get(value, lane);
        match self.function.insts[value.index()].ty {
            Type::Ptr => self.memory.write(address, &bits.to_ne_bytes()),
            _ => self.memory.write(address, &(bits as u32).to_ne_bytes()),
        }
    }

    fn run(&mut self) -> Result<(), OutOfBounds> {
        let insts = &self.function.insts;
        let mut at = 0;
        while let Some(inst) = insts.get(at) {
            match inst.op {
                Op::If(condition) | Op::While(condition) if !self.holds(condition, 0) => {
                    at = self.partners[at]
                }
                Op::If(_) | Op::While(_) => {}
                Op::Else => at = self.merge(self.partners[at], true),
                Op::EndIf => at = self.merge(at, false),
                Op::Loop => at = self.merge(at, true),
                Op::EndLoop => at = self.merge(self.partners[at], false),
                Op::Fence => {}
                ref op if op.is_store() && !op.is_atomic() => self.write(op)?,
                _ => self.compute(at)?,
            }
            at += 1;
        }
        Ok(())
    }

    /// Gives the `Phi`s or `LoopPhi`s after `at` their first or second operands, all at once.
    /// Returns the position of the last.
    fn merge(&mut self, mut at: usize, take_first: bool) -> usize {
        let start = (at + 1) * self.lanes;
        let mut incoming = Vec::new();
        while let Some(&(Op::Phi { then: a, otherwise: b } | Op::LoopPhi { first: a, next: b })) =
            self.function.insts.get(at + 1).map(|inst| &inst.op)
        {
            incoming.extend((0..self.lanes).map(|lane| self.get(if take_first { a } else { b }, lane)));
            at += 1;
        }
        self.registers[start..][..incoming.len()].copy_from_slice(&incoming);
        at
    }

    fn compute(&mut self, at: usize) -> Result<(), OutOfBounds> {
        let start = at * self.lanes;
        if self.varying[at] {
            for lane in 0..self.lanes {
                self.registers[start + lane] = self.result(at, lane)?;
            }
        } else {
            let result = self.result(at, 0)?;
            self.registers[start..][..self.lanes].fill(result);
        }
        Ok(())
    }

    fn result(&mut self, at: usize, lane: usize) -> Result<u64, OutOfBounds> {
        let inst = &self.function.insts[at];
        Ok(match inst.op {
            Op::Const(bits) => bits.into(),
            Op::ConstLanes(ref bits) => bits[lane].into(),
            Op::Args => self.roots.args as u64,
            Op::Scratch => self.roots.scratch as u64,
            Op::Data => self.roots.data as u64,
            Op::Binary(Binary::PtrAdd, base, bytes) => self.get(base, 0).wrapping_add(self.get(bytes, 0)),
            Op::Select(condition, a, b) => self.get(if self.holds(condition, lane) { a } else { b }, lane),
            Op::ShuffleQuads(a, b, pattern) => {
                let source = usize::from(pattern[lane % 4]);
                self.get(if source < 4 { a } else { b }, lane / 4 * 4 + source % 4)
            }
            Op::Join(ref parts) => self.get(parts[lane / (self.lanes / parts.len())], 0),
            Op::Extract(value, lane) => self.get(value, lane.into()),
            Op::Any(mask) => (0..self.lanes).any(|lane| self.holds(mask, lane)).into(),
            Op::MaskBits { mask, first } => {
                let lanes = (usize::from(first)..self.lanes).take(16);
                lanes.enumerate().map(|(bit, lane)| self.get(mask, lane) << bit).sum()
            }
            Op::Load(address, _) if inst.ty == Type::Ptr => {
                u64::from_ne_bytes(self.memory.read(self.address(address, 0))?)
            }
            Op::Load(address, _) => self.load(self.address(address, 0))?,
            Op::LoadRuns(ref runs, _) => self.load(self.run_address(runs, lane))?,
            Op::Gather { .. } | Op::Footprint { .. } | Op::Table { .. } => self.word(at, 0, lane)?,
            Op::Word(of, word) => self.word(of.index(), word.into(), lane)?,
            Op::AtomicAdd(address, value) => {
                let addend = self.get(value, 0) as u32;
                self.update(address, |old| old.wrapping_add(addend))?
            }
            Op::Exchange(address, value) => {
                let new = self.get(value, 0) as u32;
                self.update(address, |_| new)?
            }
            Op::CompareExchange { address, expected, value } => {
                let [expected, new] = [expected, value].map(|operand| self.get(operand, 0) as u32);
                self.update(address, |old| if old == expected { new } else { old })?
            }
            ref op if self.function.involves_doubles(Value(at as u32)) => {
                double::lane(op, |operand| self.get(operand, lane))
            }
            ref op => {
                let bits = eval::lane(op, inst.ty, |operand| Some(self.get(operand, lane) as u32));
                bits.expect("the other operations work lane by lane").into()
            }
        })
    }

    /// Replaces a word, and gives the old one.
    fn update(&mut self, address: Address, new: impl FnOnce(u32) -> u32) -> Result<u64, OutOfBounds> {
        let address = self.address(address, 0);
        let old = self.load(address)?;
        self.memory.write(address, &new(old as u32).to_ne_bytes())?;
        Ok(old)
    }

    /// One result of a load that has several.
    fn word(&mut self, at: usize, word: u64, lane: usize) -> Result<u64, OutOfBounds> {
        match self.function.insts[at].op {
            Op::Gather { address, offsets, words, .. } => {
                let start = self.address(address, self.get(offsets, lane));
                // A back end may load all the words, wanted or not.
                self.load(start + 4 * usize::from(words - 1))?;
                self.load(start + 4 * word as usize)
            }
            Op::Table { address, index, per_quad, .. } => {
                let index = self.get(index, if per_quad { lane / 4 * 4 } else { lane });
                self.load(self.address(address, 64 * word + 4 * index))
            }
            Op::Footprint { address, steps, position, texels } => {
                let (position, bytes) = (self.get(position, lane), u64::from(texels.bytes()));
                let row = (position >> 16) + if bytes == 4 { word / 2 } else { word };
                let start =
                    self.address(address, bytes * (row * (self.get(steps, 0) >> 16) + (position & 0xffff)));
                let pair = [self.load(start)?, self.load(start + bytes as usize)?];
                let [left, right] = match texels {
                    Texels::Word | Texels::Words => return Ok(pair[word as usize % 2]),
                    Texels::SplitWords => pair.map(|texel| texel >> (16 * (word % 2)) & 0xffff),
                    Texels::Halves => pair.map(|texel| texel & 0xffff),
                    Texels::Bytes => pair.map(|texel| texel & 0xff),
                };
                Ok(left | right << 16)
            }
            ref op => panic!("{op:?} has one result"),
        }
    }

    fn write(&mut self, op: &Op) -> Result<(), OutOfBounds> {
        let mut stored = 0;
        for lane in 0..self.lanes {
            let (address, value) = match *op {
                Op::Store(address, value) => return self.store(self.address(address, 0), value, 0),
                Op::StoreNarrow(address, value, width) => {
                    let bytes = self.get(value, 0).to_le_bytes();
                    return self.memory.write(self.address(address, 0), &bytes[..width as usize]);
                }
                Op::StoreRuns { ref runs, value, mask } if mask.is_none_or(|mask| self.holds(mask, lane)) => {
                    (self.run_address(runs, lane), value)
                }
                Op::StoreCompressed { address, value, mask } if self.holds(mask, lane) => {
                    (self.address(address, 4 * stored), value)
                }
                Op::Scatter { address, offsets, value, mask } if self.holds(mask, lane) => {
                    (self.address(address, self.get(offsets, lane)), value)
                }
                _ => continue,
            };
            self.store(address, value, lane)?;
            stored += 1;
        }
        Ok(())
    }
}
