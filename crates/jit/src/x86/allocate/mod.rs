//! Register allocation, in one walk over the code.
//!
//! When registers run out, the value whose next use is furthest away is evicted. A value that is ever
//! evicted is spilled once, where it is defined, so an eviction emits no code and the branches of a
//! conditional need not agree on what they evicted. A value without a register is used straight from memory
//! where the instruction allows it.

mod flow;
mod moves;
mod operands;
mod spill;

pub use spill::spill;

use super::code::{Class, Code, Form, Reg};
use super::encode::{Fields, Width};
use super::liveness::{LiveRange, Liveness, for_each_read};
use super::opcode::Condition;

/// A machine register: general ones from 0, masks from 16 and vectors from 32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Physical(u8);

impl Physical {
    const RSP: Physical = Physical(4);
    const RSI: Physical = Physical(6);
    const RDI: Physical = Physical(7);
    /// `k0` cannot mask an instruction, so it is never allocated, and moves may use it as a temporary.
    const K0: Physical = Physical(16);

    /// Its number within its class.
    pub fn number(self) -> u8 {
        if self.0 < 32 { self.0 & 15 } else { self.0 - 32 }
    }

    pub fn class(self) -> Class {
        match self.0 {
            ..16 => Class::General,
            16..32 => Class::Mask,
            _ => Class::Vector,
        }
    }

    fn bit(self) -> u64 {
        1 << self.0
    }

    fn all(mut set: u64) -> impl Iterator<Item = Physical> {
        std::iter::from_fn(move || {
            let lowest = (set != 0).then(|| Physical(set.trailing_zeros() as u8));
            set &= set.wrapping_sub(1);
            lowest
        })
    }
}

/// Allocated code, which lacks only the layout of the stack and of the jumps.
#[derive(Clone, Copy, Debug)]
pub enum Item {
    /// Unless `slot` is [`Reg::NONE`], the memory operand is relative to the spill slot that it owns.
    Inst {
        fields: Fields,
        slot: Reg,
    },
    /// The point at which the value is spilled, if it turns out to need that.
    Defined(Reg, Physical),
    /// The items in [`Allocation::edges`] at this index.
    Edge(usize),
    Label(usize),
    LoopHead(usize),
    Jump(Option<Condition>, usize),
}

/// What allocation decided about a virtual register.
#[derive(Clone, Copy, Debug)]
pub struct Assignment {
    register: Option<Physical>,
    /// For a phi, the register hint for its sources, which saves a move on each edge.
    hint: Option<Physical>,
    /// Whether its spill slot is read, and so has to be written.
    pub spilled: bool,
    /// The virtual register that owns its spill slot: itself, unless several share one.
    pub slot: Reg,
    /// If it owns a spill slot, the latest value that was allowed to share it.
    last_sharer: Reg,
    /// If it owns a spill slot, the range of positions in which the slot is in use.
    pub span: (u32, u32),
}

pub struct Allocation {
    pub items: Vec<Item>,
    pub edges: Vec<Vec<Item>>,
    pub assignments: Vec<Assignment>,
    /// The general registers that are written, a bit each.
    pub written: u16,
    /// Those of them that are left for [`super::anchors`].
    pub anchors: u16,
}

/// What each machine register holds.
#[derive(Clone)]
struct State {
    holders: [Reg; 64],
    occupied: u64,
}

impl State {
    const EMPTY: State = State { holders: [Reg::NONE; 64], occupied: 0 };

    fn put(&mut self, register: Physical, reg: Reg) {
        self.holders[usize::from(register.0)] = reg;
        self.occupied |= register.bit();
    }

    fn residents(&self) -> impl Iterator<Item = (Physical, Reg)> {
        Physical::all(self.occupied).map(|register| (register, self.holders[usize::from(register.0)]))
    }
}

struct Allocator<'a> {
    code: &'a mut Code,
    liveness: Liveness,
    out: Allocation,
    state: State,
    position: u32,
    /// The registers that the current instruction reads.
    locked: u64,
    open: Vec<flow::Open>,
    /// The innermost loop's registers.
    current_loop: flow::LoopRegisters,
    /// Slots for breaking cycles of moves and for borrowing a register.
    spare_slots: [Reg; 2],
}

pub fn allocate(code: &mut Code) -> Allocation {
    let spare_slots = [(); 2].map(|()| code.new_reg(Class::Vector, super::code::Backing::SpillSlot));
    let liveness = Liveness::of(code);
    let assignment = |(index, range): (u32, &LiveRange)| Assignment {
        register: None,
        hint: None,
        spilled: false,
        slot: Reg(index),
        last_sharer: Reg::NONE,
        span: (range.start, range.end),
    };
    let mut assignments: Vec<Assignment> = (0..).zip(&liveness.ranges).map(assignment).collect();
    assignments[Reg::ARGS.index()].register = Some(Physical::RDI);
    assignments[Reg::STACK.index()].register = Some(Physical::RSP);
    spare_slots.iter().for_each(|spare| assignments[spare.index()].span = (0, u32::MAX));
    let items = Vec::with_capacity(code.insts.len() * 5 / 2);
    let anchors = super::anchors::reserved(code);
    let mut allocator = Allocator {
        code,
        liveness,
        out: Allocation { items, edges: Vec::new(), assignments, written: anchors, anchors },
        state: State::EMPTY,
        position: 0,
        locked: 0,
        open: Vec::new(),
        current_loop: flow::LoopRegisters::NONE,
        spare_slots,
    };
    allocator.run();
    allocator.out
}

impl Allocator<'_> {
    fn run(&mut self) {
        self.define(Reg::SCRATCH, Physical::RSI);
        for position in 0..self.code.insts.len() {
            self.position = position as u32;
            self.locked = 0;
            for_each_read(self.code, position, |reg| {
                self.liveness.ranges[reg.index()].next = self.liveness.following.pop().unwrap_or_default();
                self.locked |= self.out.assignments[reg.index()].register.map_or(0, Physical::bit);
            });
            let inst = self.code.insts[position];
            match inst.form {
                Form::Flow(flow) => self.flow(flow, inst.immediate as usize),
                _ => self.instruction(inst),
            }
        }
    }

    /// The registers of a class that may be allocated, a bit each.
    fn allocatable(&self, class: Class) -> u64 {
        match class {
            Class::General => u64::from(!self.out.anchors) & !(Physical::RSP.bit() | Physical::RDI.bit()),
            Class::Mask => 0xfe << 16,
            Class::Vector if self.code.width == Width::Z => 0xffff_ffff << 32,
            Class::Vector => 0xffff << 32,
        }
    }

    fn range(&self, reg: Reg) -> &LiveRange {
        &self.liveness.ranges[reg.index()]
    }

    fn register(&self, reg: Reg) -> Option<Physical> {
        self.out.assignments[reg.index()].register
    }

    /// Whether nothing after the current instruction reads the value, on any path.
    fn is_dead(&self, reg: Reg) -> bool {
        self.range(reg).end <= self.position || self.is_left_to_else(reg)
    }

    fn assign(&mut self, reg: Reg, register: Physical) {
        self.state.put(register, reg);
        self.out.assignments[reg.index()].register = Some(register);
        self.out.written |= register.bit() as u16;
    }

    fn define(&mut self, reg: Reg, register: Physical) {
        self.assign(reg, register);
        self.out.items.push(Item::Defined(reg, register));
    }

    fn release(&mut self, reg: Reg) {
        if let Some(register) = self.out.assignments[reg.index()].register.take() {
            self.state.occupied &= !register.bit();
        }
    }

    fn release_if_dead(&mut self, reg: Reg) {
        if self.register(reg).is_some() && self.is_dead(reg) {
            self.release(reg);
        }
    }

    /// The register hint for a value: the register of the phi that it flows into.
    fn hint(&self, reg: Reg) -> Option<Physical> {
        self.out.assignments[self.range(reg).phi.index()].hint
    }

    fn free_register(&self, class: Class, hint: Option<Physical>) -> Option<Physical> {
        let free = self.allocatable(class) & !self.state.occupied & !self.locked;
        if let Some(hint) = hint.filter(|hint| free & hint.bit() != 0) {
            return Some(hint);
        }
        let unclaimed = free & !self.current_loop.claimed;
        Physical::all(if unclaimed != 0 { unclaimed } else { free }).next()
    }

    /// The register whose value is cheapest to evict, with a score that is higher the cheaper it is.
    fn victim(&self, class: Class) -> Option<(Physical, u32)> {
        let candidates = Physical::all(self.allocatable(class) & self.state.occupied & !self.locked);
        let scored = candidates.map(|register| {
            let reg = self.state.holders[usize::from(register.0)];
            let range = self.range(reg);
            let mut next = range.next;
            if self.current_loop.invariants & register.bit() != 0 && range.start < self.current_loop.start {
                next = next.min(self.current_loop.end);
            }
            let distance = next.saturating_sub(self.position);
            (register, if self.is_in_memory(reg) { distance.saturating_mul(2) } else { distance })
        });
        scored.max_by_key(|&(_, score)| score)
    }

    /// Whether evicting the value costs no further store.
    fn is_in_memory(&self, reg: Reg) -> bool {
        self.out.assignments[reg.index()].spilled || !self.code.backing(reg).is_computed()
    }

    /// Frees a register that the current instruction does not read.
    fn take_register(&mut self, class: Class, hint: Option<Physical>) -> Physical {
        self.free_register(class, hint).unwrap_or_else(|| {
            let (register, _) =
                self.victim(class).expect("no instruction reads all the registers of a class");
            self.release(self.state.holders[usize::from(register.0)]);
            register
        })
    }

    fn emit(&mut self, fields: Fields, slot: Reg) {
        self.out.items.push(Item::Inst { fields, slot });
    }
}
