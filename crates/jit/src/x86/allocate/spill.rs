//! Spills, reloads, rematerialisation and copies.

use super::{Allocator, Physical};
use crate::x86::code::{Backing, Class, Reg};
use crate::x86::encode::{Fields, Rm, STACK_POINTER, Width};
use crate::x86::opcode::{self as op, Flags, Opcode};

/// A memory operand.
#[derive(Clone, Copy)]
pub struct MemoryOperand {
    pub rm: Rm,
    /// The owner of the slot that `rm` is relative to, if any.
    pub slot: Reg,
    pub broadcast: bool,
}

impl MemoryOperand {
    pub fn plain(rm: Rm) -> MemoryOperand {
        MemoryOperand { rm, slot: Reg::NONE, broadcast: false }
    }
}

/// The instruction that stores a register to the start of a slot.
pub fn spill(register: Physical, backing: Backing, width: Width) -> Fields {
    let (opcode, width) = match register.class() {
        Class::General => (op::MOV_STORE.with(Flags::W), Width::X),
        Class::Mask => (op::KMOVW_STORE, Width::X),
        Class::Vector if backing == Backing::WordSpillSlot => (op::VMOVSS_STORE, Width::X),
        Class::Vector => (op::VMOVUPS_STORE, width),
    };
    Fields::new(opcode, width, register.number(), Rm::at(STACK_POINTER, 0))
}

impl Allocator<'_> {
    /// Marks the value as spilled, and returns the owner of its spill slot.
    pub(super) fn slot(&mut self, reg: Reg) -> Reg {
        let assignment = &mut self.out.assignments[reg.index()];
        assignment.spilled = true;
        assignment.slot
    }

    /// Lets a value live in the slot of another, which needs it no longer.
    pub(super) fn share_slot(&mut self, reg: Reg, owner: Reg) {
        self.out.assignments[reg.index()].slot = owner;
        let end = self.range(reg).end;
        let span = &mut self.out.assignments[owner.index()].span;
        span.1 = span.1.max(end);
    }

    /// The address of one lane of the value in its backing store. Lane 0 is the start of the whole value.
    pub(super) fn lane(&mut self, reg: Reg, lane: u8) -> MemoryOperand {
        let offset = 4 * i32::from(lane);
        match self.code.backing(reg) {
            Backing::SpillSlot => {
                MemoryOperand { slot: self.slot(reg), ..MemoryOperand::plain(Rm::at(STACK_POINTER, offset)) }
            }
            Backing::WordSpillSlot => {
                MemoryOperand { slot: self.slot(reg), ..MemoryOperand::plain(Rm::at(STACK_POINTER, 0)) }
            }
            Backing::Constant(bits) => MemoryOperand::plain(Rm::Image(self.code.pool.word(bits))),
            Backing::Pool(start) => MemoryOperand::plain(Rm::Image(start + offset as u32)),
            Backing::ArgumentWord(offset) | Backing::ArgumentAddress(offset) => {
                MemoryOperand::plain(Rm::at(Physical::RDI.number(), offset))
            }
        }
    }

    /// The value's backing store as a memory operand, if the instruction can take it.
    pub(super) fn memory_operand(&mut self, reg: Reg, opcode: Opcode) -> Option<MemoryOperand> {
        let evex = self.code.width == Width::Z;
        if opcode.is(Flags::NO_MEMORY) || opcode.is(Flags::EVEX_MEMORY) && !evex {
            return None;
        }
        match (self.code.class(reg), self.code.backing(reg)) {
            (Class::General, Backing::Pool(_)) => None,
            (Class::General, Backing::Constant(_) | Backing::ArgumentWord(_)) if opcode.is(Flags::W) => None,
            (Class::General | Class::Mask, _) | (_, Backing::SpillSlot | Backing::Pool(_)) => {
                Some(self.lane(reg, 0))
            }
            _ if opcode.memory == 4 => Some(self.lane(reg, 0)),
            _ if evex && opcode.is(Flags::WORDS) => {
                Some(MemoryOperand { broadcast: true, ..self.lane(reg, 0) })
            }
            (_, Backing::Constant(bits)) => {
                let lanes = self.code.width.bytes() / 4;
                Some(MemoryOperand::plain(Rm::Image(self.code.pool.table(&[bits; 16][..lanes]))))
            }
            _ => None,
        }
    }

    /// Reloads or rematerialises a value. Like every move, this leaves the flags alone.
    pub(super) fn reload(&mut self, register: Physical, reg: Reg) {
        let (number, backing) = (register.number(), self.code.backing(reg));
        match (register.class(), backing) {
            (Class::General, Backing::Constant(bits)) => {
                let fields = Fields::new(op::MOV_IMM, Width::X, 0, Rm::Register(number));
                self.emit(Fields { immediate: bits as i32, ..fields }, Reg::NONE);
            }
            (Class::Vector, Backing::Constant(0)) => {
                let fields = Fields::new(op::VPXOR, Width::X, number, Rm::Register(number));
                self.emit(Fields { vvvv: number, ..fields }, Reg::NONE);
            }
            _ => {
                let MemoryOperand { rm, slot, .. } = self.lane(reg, 0);
                self.load(register, backing, rm, slot);
            }
        }
    }

    pub(super) fn load(&mut self, register: Physical, backing: Backing, rm: Rm, slot: Reg) {
        let (opcode, width) = match (register.class(), backing) {
            (Class::General, Backing::Pool(_)) => (op::LEA.with(Flags::W), Width::X),
            (Class::General, Backing::ArgumentWord(_)) => (op::MOV, Width::X),
            (Class::General, _) => (op::MOV.with(Flags::W), Width::X),
            (Class::Mask, _) => (op::KMOVW, Width::X),
            (Class::Vector, Backing::SpillSlot | Backing::Pool(_)) => (op::VMOVUPS, self.code.width),
            (Class::Vector, _) => (op::VBROADCASTSS, self.code.width),
        };
        self.emit(Fields::new(opcode, width, register.number(), rm), slot);
    }

    pub(super) fn copy(&mut self, to: Physical, from: Physical) {
        let (opcode, width) = match to.class() {
            Class::General => (op::MOV.with(Flags::W), Width::X),
            Class::Mask => (op::KMOVW, Width::X),
            Class::Vector => (op::VMOVAPS, self.code.width),
        };
        self.emit(Fields::new(opcode, width, to.number(), Rm::Register(from.number())), Reg::NONE);
    }
}
