//! Parallel moves on the edges of control flow.

use rustc_hash::FxHashMap;

use super::{Allocator, Physical, spill};
use crate::x86::code::{Backing, Class, Reg};
use crate::x86::encode::{Rm, STACK_POINTER};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    Register(Physical),
    /// The slot that this register owns.
    Slot(Reg),
    /// A constant or an argument, which can be rematerialised anywhere.
    Rematerialised(Reg),
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub to: Location,
    pub from: Location,
    pub class: Class,
}

impl Allocator<'_> {
    /// Where a value is read from, given the register that it has, if any.
    pub(super) fn location(&mut self, reg: Reg, register: Option<Physical>) -> Location {
        match register {
            Some(register) => Location::Register(register),
            None if self.code.backing(reg).is_computed() => Location::Slot(self.slot(reg)),
            None => Location::Rematerialised(reg),
        }
    }

    /// Emits the moves. Registers that are not among their targets hold nothing afterwards.
    pub(super) fn move_all(&mut self, mut moves: Vec<Move>) {
        let register_bit =
            |location| if let Location::Register(register) = location { Physical::bit(register) } else { 0 };
        let mut settled = moves.iter().filter(|m| m.to == m.from).fold(0, |set, m| set | register_bit(m.to));
        moves.retain(|m| m.to != m.from);
        // Loads go last, so that their targets can serve moves from memory to memory.
        moves.sort_by_key(|m| (register_bit(m.from) == 0, register_bit(m.to) != 0));
        let mut readers: FxHashMap<Location, u32> = FxHashMap::default();
        moves.iter().for_each(|m| *readers.entry(m.from).or_default() += 1);
        let mut read = moves.iter().fold(0, |set, m| set | register_bit(m.from));
        let writers: FxHashMap<Location, usize> = moves.iter().enumerate().map(|(i, m)| (m.to, i)).collect();
        let mut done = vec![false; moves.len()];
        // The first sweep emits every move that is not in a cycle. The second breaks each cycle with a
        // temporary.
        for (opening, start) in
            [false, true].into_iter().flat_map(|o| (0..writers.len()).map(move |i| (o, i)))
        {
            if done[start] {
                continue;
            }
            let mut next = Some(start);
            if opening {
                let Move { from, class, .. } = moves[start];
                let free = self.temporary(class, settled | read).filter(|_| class != Class::Mask);
                let aside =
                    free.map_or_else(|| Location::Slot(self.slot(self.spare_slots[0])), Location::Register);
                self.move_one(Move { to: aside, from, class }, settled | read);
                moves[start].from = aside;
                readers.extend([(from, 0), (aside, 1)]);
                read = read & !register_bit(from) | register_bit(aside);
                next = writers.get(&from).copied();
            }
            while let Some(index) =
                next.filter(|&i| !done[i] && readers.get(&moves[i].to).is_none_or(|&n| n == 0))
            {
                let step = moves[index];
                self.move_one(step, settled | read);
                done[index] = true;
                settled |= register_bit(step.to);
                let remaining = readers.entry(step.from).or_insert(1);
                *remaining -= 1;
                if *remaining == 0 {
                    read &= !register_bit(step.from);
                }
                next = writers.get(&step.from).copied();
            }
        }
    }

    fn temporary(&mut self, class: Class, busy: u64) -> Option<Physical> {
        if class == Class::Mask {
            return Some(Physical::K0);
        }
        let register = Physical::all(self.allocatable(class) & !busy).next()?;
        self.out.written |= register.bit() as u16;
        Some(register)
    }

    fn move_one(&mut self, Move { to, from, class }: Move, busy: u64) {
        match (to, from) {
            (Location::Register(to), Location::Register(from)) => self.copy(to, from),
            (Location::Register(to), Location::Rematerialised(reg)) => self.reload(to, reg),
            (Location::Register(to), Location::Slot(owner)) => {
                self.load(to, self.code.backing(owner), Rm::at(STACK_POINTER, 0), owner);
            }
            (Location::Slot(owner), Location::Register(from)) => {
                self.emit(spill(from, self.code.backing(owner), self.code.width), owner);
            }
            _ => {
                let free = self.temporary(class, busy);
                let register = free.or_else(|| self.temporary(class, 0)).unwrap_or(Physical::K0);
                let spare = free.is_none().then(|| self.slot(self.spare_slots[1]));
                if let Some(spare) = spare {
                    self.emit(spill(register, Backing::SpillSlot, self.code.width), spare);
                }
                self.move_one(Move { to: Location::Register(register), from, class }, busy);
                self.move_one(Move { to, from: Location::Register(register), class }, busy);
                if let Some(spare) = spare {
                    self.load(register, Backing::SpillSlot, Rm::at(STACK_POINTER, 0), spare);
                }
            }
        }
    }
}
