//! Allocated code to bytes: the stack frame, the stores of spilled values, and the jumps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::allocate::{Allocation, Item, spill};
use super::anchors::Anchors;
use super::code::{Backing, Class, Code, Reg};
use super::encode::{Fields, Rm, STACK_POINTER, Width};
use super::opcode::{self as op, Condition, Flags, Opcode};

/// The offset from the stack pointer of a word that nothing reads. Below it is the caller's stack pointer.
pub const SINK: i32 = 8;
const FIRST_SLOT: usize = 16;
const PAGE: usize = 4096;
/// rbx, rbp and r12 to r15.
const CALLEE_SAVED: u16 = 0xf028;
const RAX: u8 = 0;

/// A kernel's constants and then its code, free to be placed at any multiple of 64.
pub struct Image {
    pub bytes: Vec<u8>,
    pub entry: usize,
    pub stack_bytes: usize,
}

pub fn assemble(code: &Code, allocation: &Allocation) -> Image {
    let (offsets, frame) = lay_out_slots(code, allocation);
    let mut bytes = code.pool.bytes();
    let entry = bytes.len();
    bytes.reserve(code.insts.len() * 10);
    let labels = vec![None; 2 * code.constructs.len()];
    let instructions =
        allocation.items.iter().filter_map(|&item| instruction_of(item, code, allocation, &offsets));
    let anchors = Anchors::choose(allocation.anchors, instructions);
    let mut assembler = Assembler { code, allocation, offsets, anchors, bytes, labels, forward: Vec::new() };
    assembler.prologue(frame);
    assembler.items(&allocation.items);
    assembler.epilogue();
    let Assembler { mut bytes, labels, forward, .. } = assembler;
    for (end, label) in forward {
        let distance = labels[label].expect("every construct is closed") - end;
        bytes[end - 4..end].copy_from_slice(&(distance as u32).to_le_bytes());
    }
    // Saved registers and the alignment take less than this.
    Image { bytes, entry, stack_bytes: frame + 128 }
}

/// The offset of each slot by its owner, and the size of the frame. Small slots come first, where
/// one-byte displacements reach them.
fn lay_out_slots(code: &Code, allocation: &Allocation) -> (Vec<u32>, usize) {
    let assignments = &allocation.assignments;
    let mut owners: Vec<Reg> = assignments
        .iter()
        .filter(|assignment| assignment.spilled)
        .map(|assignment| assignment.slot)
        .collect();
    owners.sort_unstable_by_key(|owner| (assignments[owner.index()].span.0, *owner));
    owners.dedup();
    let size_of = |owner: Reg| match (code.class(owner), code.backing(owner)) {
        (Class::General, _) => 8,
        (Class::Vector, Backing::SpillSlot) => code.width.bytes(),
        _ => 4,
    };
    let (mut offsets, mut top) = (vec![0; assignments.len()], FIRST_SLOT);
    for size in [8, 4, code.width.bytes()] {
        top = top.next_multiple_of(size);
        let (mut in_use, mut free) = (BinaryHeap::new(), Vec::new());
        for &owner in owners.iter().filter(|&&owner| size_of(owner) == size) {
            let (start, end) = assignments[owner.index()].span;
            while let Some(&Reverse((_, offset))) = in_use.peek().filter(|Reverse((end, _))| *end < start) {
                free.push(offset);
                in_use.pop();
            }
            let offset = free.pop().unwrap_or_else(|| {
                top += size;
                (top - size) as u32
            });
            offsets[owner.index()] = offset;
            in_use.push(Reverse((end, offset)));
        }
    }
    (offsets, top.next_multiple_of(64))
}

/// The instruction that an item stands for, if it is one, with its slot's place in the frame.
#[inline]
fn instruction_of(item: Item, code: &Code, allocation: &Allocation, offsets: &[u32]) -> Option<Fields> {
    let (mut fields, slot) = match item {
        Item::Inst { fields, slot } => (fields, slot),
        Item::Defined(reg, register) if allocation.assignments[reg.index()].spilled => {
            (spill(register, code.backing(reg), code.width), allocation.assignments[reg.index()].slot)
        }
        _ => return None,
    };
    if let Rm::Memory { displacement, .. } = &mut fields.rm {
        *displacement += offsets[slot.index()] as i32;
    }
    Some(fields)
}

struct Assembler<'a> {
    code: &'a Code,
    allocation: &'a Allocation,
    offsets: Vec<u32>,
    anchors: Anchors,
    bytes: Vec<u8>,
    labels: Vec<Option<usize>>,
    /// The forward jumps that are yet to be patched: where each ends, and its label.
    forward: Vec<(usize, usize)>,
}

impl Assembler<'_> {
    fn saved(&self) -> impl DoubleEndedIterator<Item = u8> + use<> {
        let saved = self.allocation.written & CALLEE_SAVED;
        (0..16).filter(move |number| saved >> number & 1 == 1)
    }

    fn push_or_pop(&mut self, opcode: u8, number: u8) {
        if number >= 8 {
            self.bytes.push(0x41);
        }
        self.bytes.push(opcode + (number & 7));
    }

    fn wide(&mut self, opcode: Opcode, reg: u8, rm: Rm, immediate: i32) {
        Fields { immediate, ..Fields::new(opcode.with(Flags::W), Width::X, reg, rm) }.encode(&mut self.bytes);
    }

    fn prologue(&mut self, mut frame: usize) {
        let stack = Rm::Register(STACK_POINTER);
        self.saved().for_each(|number| self.push_or_pop(0x50, number));
        self.wide(op::MOV, RAX, stack, 0);
        self.wide(op::AND_IMM, op::AND_IMM.digit, stack, -64);
        // Touching every page in turn lets the stack grow, or meet its guard.
        while frame > 0 {
            let step = frame.min(PAGE - 64);
            self.wide(op::SUB_IMM, op::SUB_IMM.digit, stack, step as i32);
            self.wide(op::MOV_STORE, RAX, Rm::at(STACK_POINTER, 0), 0);
            frame -= step;
        }
        for (place, register) in self.anchors.0.clone() {
            self.wide(op::LEA, register, place.operand(), 0);
        }
    }

    fn epilogue(&mut self) {
        const VZEROUPPER_RET: [u8; 4] = [0xc5, 0xf8, 0x77, 0xc3];
        self.wide(op::MOV, STACK_POINTER, Rm::at(STACK_POINTER, 0), 0);
        self.saved().rev().for_each(|number| self.push_or_pop(0x58, number));
        self.bytes.extend_from_slice(&VZEROUPPER_RET);
    }

    fn items(&mut self, mut items: &[Item]) {
        let allocation = self.allocation;
        while let Some((item, rest)) = items.split_first() {
            items = rest;
            match *item {
                Item::Inst { .. } | Item::Defined(..) => {
                    if let Some(mut fields) = instruction_of(*item, self.code, allocation, &self.offsets) {
                        self.anchors.shorten(&mut fields);
                        fields.encode(&mut self.bytes);
                    }
                }
                Item::Edge(index) => self.items(&allocation.edges[index]),
                Item::Label(label) => self.labels[label] = Some(self.bytes.len()),
                Item::LoopHead(label) => {
                    self.align();
                    self.labels[label] = Some(self.bytes.len());
                }
                Item::Jump(condition, label) => match (condition, rest) {
                    (Some(condition), &[Item::Jump(None, target), Item::Label(next), ..])
                        if next == label =>
                    {
                        self.jump(Some(condition.negated()), target);
                        items = &rest[1..];
                    }
                    (None, &[Item::Label(_), Item::Label(next), ..]) if next == label => {}
                    _ => self.jump(condition, label),
                },
            }
        }
    }

    fn jump(&mut self, condition: Option<Condition>, label: usize) {
        let back = self.labels[label].map(|target| target as isize - self.bytes.len() as isize);
        if let Some(distance) = back.and_then(|back| i8::try_from(back - 2).ok()) {
            let opcode = condition.map_or(0xeb, |condition| 0x70 + condition.0);
            return self.bytes.extend_from_slice(&[opcode, distance as u8]);
        }
        match condition {
            Some(condition) => self.bytes.extend_from_slice(&[0x0f, 0x80 + condition.0]),
            None => self.bytes.push(0xe9),
        }
        let end = self.bytes.len() + 4;
        let distance = self.labels[label].map_or(0, |target| target.wrapping_sub(end) as u32);
        self.bytes.extend_from_slice(&distance.to_le_bytes());
        if back.is_none() {
            self.forward.push((end, label));
        }
    }

    fn align(&mut self) {
        const NOPS: [&[u8]; 8] = [
            &[0x90],
            &[0x66, 0x90],
            &[0x0f, 0x1f, 0],
            &[0x0f, 0x1f, 0x40, 0],
            &[0x0f, 0x1f, 0x44, 0, 0],
            &[0x66, 0x0f, 0x1f, 0x44, 0, 0],
            &[0x0f, 0x1f, 0x80, 0, 0, 0, 0],
            &[0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
        ];
        while !self.bytes.len().is_multiple_of(16) {
            let missing = 16 - self.bytes.len() % 16;
            self.bytes.extend_from_slice(NOPS[missing.min(8) - 1]);
        }
    }
}
