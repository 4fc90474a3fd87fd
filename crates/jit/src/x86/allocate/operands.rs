//! Finding registers for the operands and the result of one instruction.

use super::spill::MemoryOperand;
use super::{Allocator, Physical};
use crate::x86::code::{Class, Form, Inst, Memory, Operand, Reg};
use crate::x86::encode::{Fields, Rm};
use crate::x86::opcode::{self as op, Flags, Opcode};

/// A value that is used again within this many instructions is loaded rather than read in place.
const SOON: u32 = 12;
/// A value is evicted to make room for such a load only if its eviction score is above this.
const FAR: u32 = 200;

impl Allocator<'_> {
    pub(super) fn instruction(&mut self, mut inst: Inst) {
        match inst.form {
            Form::Fma | Form::Logic => self.order_three(&mut inst),
            _ if inst.opcode.is(Flags::COMMUTES) => self.order_two(&mut inst),
            _ => {}
        }
        let mask = self.number(inst.mask);
        let a = self.number(inst.a);
        let overwrites = inst.c.is_some() && matches!(inst.form, Form::Plain | Form::Modify);
        let c = if overwrites { 0 } else { self.number(inst.c) };
        let b = self.operand(inst.b, inst.opcode);
        let overwritten = overwrites.then(|| self.overwrite(inst.c, inst.result));
        inst.operands().into_iter().for_each(|reg| self.release_if_dead(reg));
        self.locked = 0;
        let result = overwritten.or_else(|| {
            let hint = self.hint(inst.result);
            inst.result.is_some().then(|| self.take_register(self.code.class(inst.result), hint))
        });
        let number = result.map_or(0, Physical::number);
        let (reg, vvvv, rm) = match inst.form {
            Form::Consume if inst.c.is_some() => (c, a, b.rm),
            Form::Consume => (inst.opcode.digit, a, b.rm),
            Form::Shift => (inst.opcode.digit, number, b.rm),
            Form::Extract => (c, 0, Rm::Register(number)),
            Form::Modify => (inst.opcode.digit, 0, Rm::Register(number)),
            _ => (number, a, b.rm),
        };
        let fields = Fields {
            vvvv,
            mask,
            zeroing: inst.zeroing,
            broadcast: b.broadcast,
            compares: inst.opcode == op::VCMPPS && self.code.class(inst.result) == Class::Mask,
            immediate: if inst.form == Form::Blend { i32::from(c) << 4 } else { inst.immediate },
            ..Fields::new(inst.opcode, inst.width, reg, rm)
        };
        if inst.opcode == op::LOCK_CMPXCHG {
            self.compare_exchange(fields);
        } else {
            self.emit(fields, b.slot);
        }
        if let Some(register) = result {
            self.define(inst.result, register);
        }
    }

    /// `cmpxchg` has its expected word and its result in `rax`, which the allocator knows nothing of. So
    /// `reg` changes places with `rax` around it, and `vvvv` names the new word.
    fn compare_exchange(&mut self, fields: Fields) {
        const RAX: u8 = 0;
        let moved = |number: u8| match number {
            RAX => fields.reg,
            _ if number == fields.reg => RAX,
            _ => number,
        };
        let Rm::Memory { base, index, displacement } = fields.rm else {
            unreachable!("atomics are on memory")
        };
        let index = index.map(|(index, shift)| (moved(index), shift));
        let rm = Rm::Memory { base: moved(base), index, displacement };
        let swap = Fields::new(op::XCHG.with(Flags::W), fields.width, RAX, Rm::Register(fields.reg));
        for fields in [swap, Fields { reg: moved(fields.vvvv), vvvv: 0, rm, ..fields }, swap] {
            self.emit(fields, Reg::NONE);
        }
    }

    /// Reloads the value if it has no register, and returns its register's number.
    fn number(&mut self, reg: Reg) -> u8 {
        if !reg.is_some() {
            return 0;
        }
        let register = self.register(reg).unwrap_or_else(|| {
            let hint = self.out.assignments[reg.index()].hint;
            let register = self.take_register(self.code.class(reg), hint);
            self.reload(register, reg);
            self.assign(reg, register);
            self.locked |= register.bit();
            register
        });
        register.number()
    }

    fn address(&mut self, memory: Memory) -> Rm {
        let base = self.number(memory.base);
        let index = memory.index.is_some().then(|| (self.number(memory.index), memory.shift));
        Rm::Memory { base, index, displacement: memory.displacement }
    }

    fn operand(&mut self, operand: Operand, opcode: Opcode) -> MemoryOperand {
        match operand {
            Operand::Memory(memory) => MemoryOperand::plain(self.address(memory)),
            Operand::Broadcast(memory) => {
                MemoryOperand { broadcast: true, ..MemoryOperand::plain(self.address(memory)) }
            }
            Operand::Lane(reg, lane) => self.lane(reg, lane),
            Operand::Reg(reg) => {
                let in_place = reg.is_some() && self.register(reg).is_none() && !self.is_worth_loading(reg);
                let backing = in_place.then(|| self.memory_operand(reg, opcode)).flatten();
                backing.unwrap_or_else(|| MemoryOperand::plain(Rm::Register(self.number(reg))))
            }
        }
    }

    fn is_worth_loading(&self, reg: Reg) -> bool {
        let class = self.code.class(reg);
        self.range(reg).next - self.position <= SOON
            && (self.free_register(class, None).is_some()
                || self.victim(class).is_some_and(|(_, score)| score > FAR))
    }

    /// A register that holds the value and may be overwritten with the result.
    fn overwrite(&mut self, reg: Reg, result: Reg) -> Physical {
        let (class, source) = (self.code.class(reg), self.register(reg));
        if let Some(register) = source.filter(|_| self.is_dead(reg)) {
            return register;
        }
        let register = self.take_register(class, self.hint(result));
        match source {
            Some(source) => self.copy(register, source),
            None => self.reload(register, reg),
        }
        register
    }

    /// How cheaply the result can take the value's register: 0 needs a copy, 1 a load, and more needs
    /// nothing.
    fn overwritability(&self, reg: Reg, result: Reg) -> u8 {
        match self.register(reg) {
            Some(register) if self.is_dead(reg) => 2 + u8::from(self.hint(result) == Some(register)),
            Some(_) => 0,
            None => 1,
        }
    }

    fn order_two(&self, inst: &mut Inst) {
        let Operand::Reg(b) = inst.b else { return };
        if inst.opcode.is(Flags::LEGACY) {
            if self.overwritability(b, inst.result) > self.overwritability(inst.c, inst.result).max(1) {
                (inst.c, inst.b) = (b, inst.c.into());
            }
        } else if self.register(inst.a).is_none() && self.register(b).is_some() {
            (inst.a, inst.b) = (b, inst.a.into());
        }
    }

    /// Chooses which operand is overwritten and which may be in memory, and makes the form plain.
    fn order_three(&self, inst: &mut Inst) {
        const C: usize = 0;
        const A: usize = 1;
        const B: usize = 2;
        let (b, b_is_free) = if let Operand::Reg(b) = inst.b { (b, true) } else { (Reg::NONE, false) };
        let regs = [inst.c, inst.a, b];
        let score = |role: usize| self.overwritability(regs[role], inst.result);
        let mut first = if score(A) > score(C) { A } else { C };
        if b_is_free && score(B) > score(first) {
            first = B;
        }
        let (mut second, mut third) = [(A, B), (C, B), (C, A)][first];
        if b_is_free && self.register(regs[second]).is_none() && self.register(regs[third]).is_some() {
            (second, third) = (third, second);
        }
        (inst.c, inst.a) = (regs[first], regs[second]);
        if b_is_free {
            inst.b = regs[third].into();
        }
        if inst.form == Form::Fma {
            inst.opcode = inst.opcode.plus(if first == C { 0x20 } else { 0x10 * u8::from(third == C) });
        } else {
            let old_row = |row: i32| {
                (row >> 2) << (2 - first) | (row >> 1 & 1) << (2 - second) | (row & 1) << (2 - third)
            };
            inst.immediate = (0..8).map(|row| (inst.immediate >> old_row(row) & 1) << row).sum();
        }
        inst.form = Form::Plain;
    }
}
