//! Machine instructions on virtual registers: SSA with the IR's structured control flow.

use super::encode::Width;
use super::opcode::{Condition, Opcode};
use super::pool::Pool;

/// A virtual register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reg(pub u32);

impl Reg {
    /// The absence of an operand.
    pub const NONE: Reg = Reg(0);
    /// The kernel's first parameter, which keeps its register throughout.
    pub const ARGS: Reg = Reg(1);
    /// The stack pointer, through which [`super::assemble::SINK`] is reached.
    pub const STACK: Reg = Reg(2);
    /// The kernel's second parameter.
    pub const SCRATCH: Reg = Reg(3);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_some(self) -> bool {
        self != Reg::NONE
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    /// An address, or 32 bits extended with zeros.
    General,
    Mask,
    Vector,
}

/// The backing store of a value while it has no register: a spill slot, or where it is rematerialised from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Backing {
    /// A spill slot that holds the whole register.
    SpillSlot,
    /// A spill slot of one word, for a vector whose lanes are all equal.
    WordSpillSlot,
    /// These bits, in every lane of a vector.
    Constant(u32),
    /// At this offset in the pool: the vector there, or for a general register the address.
    Pool(u32),
    /// The word at this offset from [`Reg::ARGS`], in every lane of a vector.
    ArgumentWord(i32),
    /// The address at this offset from [`Reg::ARGS`].
    ArgumentAddress(i32),
}

impl Backing {
    /// Whether an instruction defines the value. The others can be rematerialised anywhere.
    pub fn is_computed(self) -> bool {
        matches!(self, Backing::SpillSlot | Backing::WordSpillSlot)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory {
    pub base: Reg,
    pub index: Reg,
    /// The logarithm of the index's scale.
    pub shift: u8,
    pub displacement: i32,
}

impl Memory {
    pub fn at(base: Reg, displacement: i32) -> Memory {
        Memory { base, index: Reg::NONE, shift: 0, displacement }
    }

    pub fn indexed(self, index: Reg, shift: u8) -> Memory {
        Memory { index, shift, ..self }
    }

    pub fn plus(self, bytes: i32) -> Memory {
        Memory { displacement: self.displacement + bytes, ..self }
    }
}

/// The operand that may be in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// A virtual register, which the allocator may leave in its backing store.
    Reg(Reg),
    Memory(Memory),
    /// One word for all lanes.
    Broadcast(Memory),
    /// One lane of a vector, read from its backing store.
    Lane(Reg, u8),
}

impl From<Reg> for Operand {
    fn from(reg: Reg) -> Operand {
        Operand::Reg(reg)
    }
}

impl From<Memory> for Operand {
    fn from(memory: Memory) -> Operand {
        Operand::Memory(memory)
    }
}

/// Which field of the encoding each operand takes. `a` is `vvvv` and `b` is `r/m` unless said otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `reg` is the result, which starts as `c` if there is one.
    Plain,
    /// No result: `reg` is `c`, or the opcode's digit.
    Consume,
    /// `vvvv` is the result.
    Shift,
    /// `r/m` is the result, and `reg` is `c`.
    Extract,
    /// `r/m` is the result, which starts as `c` if there is one.
    Modify,
    /// Like `Plain`, with `c` named in the immediate.
    Blend,
    /// `a * b + c`, into any of the three.
    Fma,
    /// The immediate's bit `4c + 2a + b`, into any of the three.
    Logic,
    /// The edges of the [`Construct`] that the immediate names.
    Flow(Flow),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Entry,
    If(Condition),
    Else,
    EndIf,
    Loop,
    While(Condition),
    EndLoop,
}

#[derive(Clone, Copy, Debug)]
pub struct Inst {
    pub opcode: Opcode,
    pub width: Width,
    pub form: Form,
    pub result: Reg,
    pub a: Reg,
    pub b: Operand,
    pub c: Reg,
    pub mask: Reg,
    /// Whether lanes outside the mask become zero.
    pub zeroing: bool,
    pub immediate: i32,
}

impl Inst {
    pub fn new(opcode: Opcode, width: Width, a: Reg, b: impl Into<Operand>) -> Inst {
        let (result, c, mask) = (Reg::NONE, Reg::NONE, Reg::NONE);
        Inst {
            opcode,
            width,
            form: Form::Plain,
            result,
            a,
            b: b.into(),
            c,
            mask,
            zeroing: false,
            immediate: 0,
        }
    }

    /// An instruction on general registers, or on 128 bits.
    pub fn narrow(opcode: Opcode, b: impl Into<Operand>) -> Inst {
        Inst::new(opcode, Width::X, Reg::NONE, b)
    }

    pub fn flow(flow: Flow, construct: usize) -> Inst {
        Inst { form: Form::Flow(flow), immediate: construct as i32, ..Inst::narrow(Opcode::NONE, Reg::NONE) }
    }

    pub fn form(self, form: Form, c: Reg) -> Inst {
        Inst { form, c, ..self }
    }

    pub fn immediate(self, immediate: i32) -> Inst {
        Inst { immediate, ..self }
    }

    /// The registers that it reads, with [`Reg::NONE`] in the gaps.
    #[inline]
    pub fn operands(&self) -> [Reg; 5] {
        let (b, index) = match self.b {
            Operand::Reg(reg) | Operand::Lane(reg, _) => (reg, Reg::NONE),
            Operand::Memory(memory) | Operand::Broadcast(memory) => (memory.base, memory.index),
        };
        [self.a, b, index, self.c, self.mask]
    }

    pub fn rename_operands(&mut self, mut rename: impl FnMut(&mut Reg)) {
        match &mut self.b {
            Operand::Reg(reg) | Operand::Lane(reg, _) => rename(reg),
            Operand::Memory(memory) | Operand::Broadcast(memory) => {
                rename(&mut memory.base);
                rename(&mut memory.index);
            }
        }
        [&mut self.a, &mut self.c, &mut self.mask].into_iter().for_each(rename);
    }
}

/// A value with a source on each of two edges: a conditional's branches, or a loop's entry and back edge.
#[derive(Clone, Copy, Debug)]
pub struct Phi {
    pub result: Reg,
    pub sources: [Reg; 2],
}

/// A value of a loop under the new name that it has after the loop.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub result: Reg,
    pub source: Reg,
}

/// A conditional or a loop.
#[derive(Clone, Debug, Default)]
pub struct Construct {
    pub phis: Vec<Phi>,
    pub exits: Vec<Exit>,
    /// The positions of `If`, `Else` and `EndIf`, or of `Loop`, `While` and `EndLoop`.
    pub start: u32,
    pub middle: u32,
    pub end: u32,
}

impl Construct {
    /// The registers that are read at one of its edges.
    pub fn reads(&self, flow: Flow) -> impl Iterator<Item = Reg> {
        let (phis, edge, exits): (&[Phi], usize, &[Exit]) = match flow {
            Flow::Else | Flow::Loop => (&self.phis, 0, &[]),
            Flow::EndIf | Flow::EndLoop => (&self.phis, 1, &[]),
            Flow::While(_) => (&[], 0, &self.exits),
            Flow::Entry | Flow::If(_) => (&[], 0, &[]),
        };
        phis.iter().map(move |phi| phi.sources[edge]).chain(exits.iter().map(|exit| exit.source))
    }

    /// The registers that are defined there.
    pub fn defines(&self, flow: Flow) -> impl Iterator<Item = Reg> {
        let phis = if matches!(flow, Flow::Loop | Flow::EndIf) { &self.phis[..] } else { &[] };
        let exits = if flow == Flow::EndLoop { &self.exits[..] } else { &[] };
        phis.iter().map(|phi| phi.result).chain(exits.iter().map(|exit| exit.result))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct RegInfo {
    pub class: Class,
    pub backing: Backing,
}

pub struct Code {
    /// The width of a whole register: `Y` for AVX2 and `Z` for AVX-512.
    pub width: Width,
    /// The first instruction is [`Flow::Entry`].
    pub insts: Vec<Inst>,
    pub regs: Vec<RegInfo>,
    /// The first construct stands for the kernel itself.
    pub constructs: Vec<Construct>,
    pub pool: Pool,
}

impl Code {
    pub fn new(width: Width, data: &[u32]) -> Code {
        Code {
            width,
            insts: vec![Inst::flow(Flow::Entry, 0)],
            regs: vec![
                RegInfo { class: Class::General, backing: Backing::SpillSlot };
                Reg::SCRATCH.index() + 1
            ],
            constructs: vec![Construct::default()],
            pool: Pool::new(data),
        }
    }

    pub fn new_reg(&mut self, class: Class, backing: Backing) -> Reg {
        self.regs.push(RegInfo { class, backing });
        Reg(self.regs.len() as u32 - 1)
    }

    pub fn class(&self, reg: Reg) -> Class {
        self.regs[reg.index()].class
    }

    pub fn backing(&self, reg: Reg) -> Backing {
        self.regs[reg.index()].backing
    }
}
