//! Moving values between registers and their homes.

use super::{Allocator, Physical};
use crate::x86::code::{Class, Home, Reg};
use crate::x86::encode::{Fields, Rm, STACK_POINTER, Width};
use crate::x86::opcode::{self as op, Opcode};

/// A memory operand.
#[derive(Clone, Copy)]
pub struct Location {
    pub rm: Rm,
    /// The owner of the slot that `rm` is relative to, if any.
    pub slot: Reg,
    pub broadcast: bool,
}

impl Location {
    pub fn plain(rm: Rm) -> Location {
        Location { rm, slot: Reg::NONE, broadcast: false }
    }
}

/// The instruction that stores a register to the start of a slot.
pub fn spill(register: Physical, home: Home, width: Width) -> Fields {
    let (opcode, width) = match register.class() {
        Class::General => (op::MOV_STORE.with(op::W), Width::X),
        Class::Mask => (op::KMOVW_STORE, Width::X),
        Class::Vector if home == Home::WordSlot => (op::VMOVSS_STORE, Width::X),
        Class::Vector => (op::VMOVUPS_STORE, width),
    };
    Fields::new(opcode, width, register.number(), Rm::at(STACK_POINTER, 0))
}

impl Allocator<'_> {
    /// The owner of the value's slot, which from now on must hold the value.
    pub(super) fn slot(&mut self, reg: Reg) -> Reg {
        let place = &mut self.out.places[reg.index()];
        place.spilled = true;
        place.slot
    }

    /// Lets a value live in the slot of another, which needs it no longer.
    pub(super) fn share_slot(&mut self, reg: Reg, owner: Reg) {
        self.out.places[reg.index()].slot = owner;
        let end = self.life(reg).end;
        let span = &mut self.out.places[owner.index()].span;
        span.1 = span.1.max(end);
    }

    /// One lane of the value at its home; lane 0 is the start of the whole.
    pub(super) fn lane(&mut self, reg: Reg, lane: u8) -> Location {
        let offset = 4 * i32::from(lane);
        match self.code.home(reg) {
            Home::Slot => Location { slot: self.slot(reg), ..Location::plain(Rm::at(STACK_POINTER, offset)) },
            Home::WordSlot => Location { slot: self.slot(reg), ..Location::plain(Rm::at(STACK_POINTER, 0)) },
            Home::Constant(bits) => Location::plain(Rm::Image(self.code.pool.word(bits))),
            Home::Pool(start) => Location::plain(Rm::Image(start + offset as u32)),
            Home::ArgumentWord(offset) | Home::ArgumentAddress(offset) => {
                Location::plain(Rm::at(Physical::RDI.number(), offset))
            }
        }
    }

    /// The value's home as an operand of an instruction, if it can be one.
    pub(super) fn home_operand(&mut self, reg: Reg, opcode: Opcode) -> Option<Location> {
        let evex = self.code.width == Width::Z;
        if opcode.is(op::NO_MEMORY) || opcode.is(op::EVEX_MEMORY) && !evex {
            return None;
        }
        match (self.code.class(reg), self.code.home(reg)) {
            (Class::General, Home::Pool(_)) => None,
            (Class::General, Home::Constant(_) | Home::ArgumentWord(_)) if opcode.is(op::W) => None,
            (Class::General | Class::Mask, _) | (_, Home::Slot | Home::Pool(_)) => Some(self.lane(reg, 0)),
            _ if opcode.memory == 4 => Some(self.lane(reg, 0)),
            _ if evex && opcode.is(op::WORDS) => Some(Location { broadcast: true, ..self.lane(reg, 0) }),
            (_, Home::Constant(bits)) => {
                let lanes = self.code.width.bytes() / 4;
                Some(Location::plain(Rm::Image(self.code.pool.table(&[bits; 16][..lanes]))))
            }
            _ => None,
        }
    }

    /// Loads a value from its home. Like every move, it leaves the flags alone.
    pub(super) fn reload(&mut self, register: Physical, reg: Reg) {
        let (number, home) = (register.number(), self.code.home(reg));
        match (register.class(), home) {
            (Class::General, Home::Constant(bits)) => {
                let fields = Fields::new(op::MOV_IMM, Width::X, 0, Rm::Register(number));
                self.emit(Fields { immediate: bits as i32, ..fields }, Reg::NONE);
            }
            (Class::Vector, Home::Constant(0)) => {
                let fields = Fields::new(op::VPXOR, Width::X, number, Rm::Register(number));
                self.emit(Fields { vvvv: number, ..fields }, Reg::NONE);
            }
            _ => {
                let Location { rm, slot, .. } = self.lane(reg, 0);
                self.load(register, home, rm, slot);
            }
        }
    }

    pub(super) fn load(&mut self, register: Physical, home: Home, rm: Rm, slot: Reg) {
        let (opcode, width) = match (register.class(), home) {
            (Class::General, Home::Pool(_)) => (op::LEA.with(op::W), Width::X),
            (Class::General, Home::ArgumentWord(_)) => (op::MOV, Width::X),
            (Class::General, _) => (op::MOV.with(op::W), Width::X),
            (Class::Mask, _) => (op::KMOVW, Width::X),
            (Class::Vector, Home::Slot | Home::Pool(_)) => (op::VMOVUPS, self.code.width),
            (Class::Vector, _) => (op::VBROADCASTSS, self.code.width),
        };
        self.emit(Fields::new(opcode, width, register.number(), rm), slot);
    }

    pub(super) fn copy(&mut self, to: Physical, from: Physical) {
        let (opcode, width) = match to.class() {
            Class::General => (op::MOV.with(op::W), Width::X),
            Class::Mask => (op::KMOVW, Width::X),
            Class::Vector => (op::VMOVAPS, self.code.width),
        };
        self.emit(Fields::new(opcode, width, to.number(), Rm::Register(from.number())), Reg::NONE);
    }
}
