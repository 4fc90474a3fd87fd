//! Loads and stores at uniform addresses, and scatters.

use quadrille_ir::{self as ir, Address, Binary, Op, Type, Value};

use super::Selector;
use crate::x86::assemble::SINK;
use crate::x86::code::{Backing, Class, Form, Inst, Memory, Operand, Reg};
use crate::x86::encode::Width;
use crate::x86::opcode::{self as op, Condition, Flags, Opcode};

/// Displacements up to this leave room for the lanes that follow.
const MAX_DISPLACEMENT: i32 = i32::MAX - 1024;

impl Selector<'_> {
    /// An address without an index.
    pub(super) fn simple_address(&mut self, address: Address) -> Memory {
        let memory = Memory::at(self.scalar(address.base), address.offset);
        if address.offset > MAX_DISPLACEMENT { Memory::at(self.address_of(memory), 0) } else { memory }
    }

    fn address(&mut self, address: Address) -> Memory {
        match self.private_op(address.base) {
            Some(&Op::Binary(Binary::PtrAdd, base, offset)) if self.constant_of(offset).is_none() => {
                self.simple_address(Address { base, ..address }).indexed(self.scalar(offset), 0)
            }
            _ => self.simple_address(address),
        }
    }

    pub(super) fn load(&mut self, value: Value, address: Address, memory: ir::Memory) {
        let source = self.address(address);
        self.load_uniform(value, source.into());
        if memory == ir::Memory::Fixed && source.base == Reg::ARGS && !source.index.is_some() {
            // An argument can be reloaded from where it is, so it needs no spill slot, unless a splat must
            // be stored whole.
            let (word, pointer) =
                (Backing::ArgumentWord(source.displacement), Backing::ArgumentAddress(source.displacement));
            let is_pointer = self.ty(value) == Type::Ptr;
            self.scalars[value.index()] =
                self.rematerialise(Class::General, if is_pointer { pointer } else { word });
            if self.evex && !is_pointer {
                let splat = self.rematerialise(Class::Vector, word);
                self.define_splat(value, splat);
            }
        }
    }

    pub(super) fn load_uniform(&mut self, value: Value, source: Operand) {
        let ty = self.ty(value);
        if ty != Type::F32 {
            let opcode = if ty == Type::Ptr { op::MOV.with(Flags::W) } else { op::MOV };
            self.scalars[value.index()] = self.emit_general(Inst::narrow(opcode, source));
        }
        if ty != Type::Ptr {
            let splat = self.unary(op::VBROADCASTSS, source);
            self.define_splat(value, splat);
        }
    }

    pub(super) fn store(&mut self, address: Address, value: Value) {
        let target = self.address(address);
        let (opcode, source) = match (self.constant_of(value), self.ty(value)) {
            (Some(bits), _) => {
                return self.consume(Inst::narrow(op::MOV_IMM, target).immediate(bits as i32), Reg::NONE);
            }
            (_, Type::F32) => (op::VMOVSS_STORE, self.vector(value, 0)),
            (_, Type::Ptr) => (op::MOV_STORE.with(Flags::W), self.scalar(value)),
            _ => (op::MOV_STORE, self.scalar(value)),
        };
        self.consume(Inst::narrow(opcode, target), source);
    }

    pub(super) fn store_narrow(&mut self, address: Address, value: Value, width: ir::Width) {
        let opcode = if width == ir::Width::Byte { op::MOV_STORE_BYTE } else { op::MOV_STORE_HALF };
        let (target, source) = (self.address(address), self.scalar(value));
        self.consume(Inst::narrow(opcode, target), source);
    }

    /// The old word replaces `operand` in its register.
    pub(super) fn atomic(
        &mut self,
        old: Value,
        opcode: Opcode,
        address: Address,
        operand: Value,
        new: Option<Value>,
    ) {
        let (target, operand) = (self.address(address), self.scalar(operand));
        let new = new.map_or(Reg::NONE, |new| self.scalar(new));
        let result = self.emit_general(Inst::new(opcode, Width::X, new, target).form(Form::Plain, operand));
        self.unchanged_since = self.code.insts.len();
        self.define_scalar(old, result);
    }

    /// A locked instruction orders all that `mfence` would here, in less time.
    pub(super) fn fence(&mut self) {
        self.consume(Inst::narrow(op::LOCK_OR_IMM, Memory::at(Reg::STACK, SINK)), Reg::NONE);
    }

    /// How many pieces a register is loaded or stored in, and their width.
    fn pieces(&self, runs: &[Address]) -> (usize, Width) {
        let count = runs.len().div_ceil(self.shape.parts);
        (count, [Width::X, Width::Y, Width::Z][(self.lanes / count / 4).ilog2() as usize])
    }

    fn lane_address(&mut self, runs: &[Address], lane: usize) -> Memory {
        let run_lanes = self.function.lanes as usize / runs.len();
        self.address(runs[lane / run_lanes]).plus(4 * (lane % run_lanes) as i32)
    }

    pub(super) fn load_runs(&mut self, runs: &[Address], part: usize) -> Reg {
        let (count, width) = self.pieces(runs);
        let first = self.lane_address(runs, part * self.lanes);
        let mut vector = self.emit_vector(Inst::new(op::VMOVUPS, width, Reg::NONE, first));
        for piece in 1..count {
            let source = self.lane_address(runs, part * self.lanes + piece * self.lanes / count);
            let opcode = if width == Width::X { op::VINSERT128 } else { op::VINSERT256 };
            vector = self.with_immediate(opcode, vector, source, piece as u8);
        }
        vector
    }

    pub(super) fn store_runs(&mut self, runs: &[Address], value: Value, mask: Option<Value>, part: usize) {
        let (count, width) = self.pieces(runs);
        let (vector, mask) = (self.vector(value, part), mask.map(|mask| self.vector(mask, part)));
        for piece in 0..count {
            let lane = piece * self.lanes / count;
            let target = self.lane_address(runs, part * self.lanes + lane);
            let store = Inst::new(op::VMOVUPS_STORE, width, Reg::NONE, target);
            match mask {
                None if piece == 0 => self.consume(store, vector),
                None => {
                    self.consume(Inst { b: store.b, ..self.extraction(width, piece, Flags::STORES) }, vector)
                }
                Some(mask) if self.evex => {
                    let shift = Inst::narrow(op::KSHIFTRW, mask).immediate(lane as i32);
                    let mask = if piece == 0 { mask } else { self.emit(Class::Mask, shift) };
                    let words = self.piece(vector, width, piece);
                    self.consume(Inst { mask, ..store }, words);
                }
                // `vmaskmovps` takes dozens of cycles on AMD.
                Some(mask) => {
                    let (words, mask) = (self.piece(vector, width, piece), self.piece(mask, width, piece));
                    let old = self.emit_vector(Inst::new(op::VMOVUPS, width, Reg::NONE, target));
                    let new =
                        self.emit_vector(Inst::new(op::VBLENDVPS, width, old, words).form(Form::Blend, mask));
                    self.consume(store, new);
                }
            }
        }
    }

    fn extraction(&self, width: Width, piece: usize, flags: Flags) -> Inst {
        let opcode = if width == Width::X { op::VEXTRACT128 } else { op::VEXTRACT256 };
        self.wide(opcode.with(flags), Reg::NONE, Reg::NONE).immediate(piece as i32)
    }

    /// A register whose low lanes are a piece of another.
    pub(super) fn piece(&mut self, vector: Reg, width: Width, piece: usize) -> Reg {
        if piece == 0 {
            return vector;
        }
        self.emit_vector(self.extraction(width, piece, Flags::empty()).form(Form::Extract, vector))
    }

    pub(super) fn store_compressed(&mut self, address: Address, value: Value, mask: Value) {
        let mut end = self.simple_address(address);
        for part in 0..self.shape.parts {
            let (vector, mask) = (self.vector(value, part), self.vector(mask, part));
            let bits = self.bits_of(mask);
            // Compressing straight to memory takes a hundred cycles on Zen 4.
            let packed = if self.evex {
                let compress = self.wide(op::VCOMPRESSPS, Reg::NONE, Reg::NONE).form(Form::Extract, vector);
                self.emit_vector(Inst { mask, zeroing: true, ..compress })
            } else {
                let table = self.code.pool.table(&COMPRESS);
                let table = self.rematerialise(Class::General, Backing::Pool(table));
                let indices = self.unary(op::VPMOVZXBD, Memory::at(table, 0).indexed(bits, 3));
                self.binary(op::VPERMPS, indices, vector)
            };
            self.consume(self.wide(op::VMOVUPS_STORE, Reg::NONE, end), packed);
            let count = self.emit_general(Inst::narrow(op::POPCNT, bits));
            end.base = self.address_of(Memory::at(end.base, 0).indexed(count, 2));
        }
    }

    pub(super) fn scatter(&mut self, address: Address, operands: [Value; 3], part: usize) {
        let start = self.simple_address(address);
        let [offsets, vector, mask] = operands.map(|operand| self.vector(operand, part));
        if self.evex {
            // The instruction clears its mask.
            let mask = self.emit(Class::Mask, Inst::narrow(op::KMOVW, mask));
            let scatter = self.wide(op::VSCATTERDPS, Reg::NONE, start.indexed(offsets, 0));
            return self.consume(Inst { mask, ..scatter }, vector);
        }
        let (bits, sink) = (self.bits_of(mask), self.address_of(Memory::at(Reg::STACK, SINK)));
        for lane in 0..self.lanes as u8 {
            let (offset, word) = (self.lane(offsets, lane), self.lane(vector, lane));
            let target = self.address_of(start.indexed(offset, 0));
            self.consume(Inst::narrow(op::TEST_IMM, bits).immediate(1 << lane), Reg::NONE);
            let target = self.choose(Condition::EQUAL, sink, target, Type::Ptr);
            self.consume(Inst::narrow(op::MOV_STORE, Memory::at(target, 0)), word);
        }
    }

    /// Extracts a lane through memory, which keeps the vector units free.
    pub(super) fn lane(&mut self, vector: Reg, lane: u8) -> Reg {
        self.emit_general(Inst::narrow(op::MOV, Operand::Lane(vector, lane)))
    }
}

/// For each mask of eight lanes, eight bytes: the numbers of the lanes in it.
static COMPRESS: [u32; 512] = {
    let mut table = [0; 512];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (mask, lane): (usize, usize) = (entry / 8, entry % 8);
        if mask >> lane & 1 == 1 {
            let position = (mask & ((1 << lane) - 1)).count_ones() as usize;
            table[mask * 2 + position / 4] |= (lane as u32) << (position % 4 * 8);
        }
        entry += 1;
    }
    table
};
