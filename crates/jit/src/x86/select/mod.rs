//! Instruction selection.
//!
//! A uniform value has two forms: a *scalar* in a general register, and a *splat* that fills a
//! vector or a mask. Floats have only the splat, so they meet varying values at no cost. Both forms
//! are emitted where the value is defined, and an instruction that absorbs another copies it; what
//! ends up unused is dropped afterwards.

mod control;
mod double;
mod gather;
mod logic;
mod masks;
mod memory;
mod scalar;
mod vector;
mod window;

use quadrille_ir::{Function, Op, Type, Value};
use quadrille_types::Backend;
use rustc_hash::FxHashMap;

use super::code::{Backing, Class, Code, Form, Inst, Operand, Reg};
use super::encode::Width;
use super::opcode::{self as op, Flags, Opcode};
use crate::schedule::{Shape, Step, schedule};

/// How many instructions back an operand may be and still be folded into its user. Folding lengthens the
/// live ranges of its own operands.
const REACH: usize = 96;

struct Selector<'a> {
    function: &'a Function,
    code: Code,
    /// Whether the target is AVX-512.
    evex: bool,
    /// The lanes in a register.
    lanes: usize,
    shape: Shape,
    /// `parts` entries for each value, of which a uniform one uses the first.
    vectors: Vec<Reg>,
    /// The second register of each part of a varying double, by its index in `vectors`.
    second_halves: FxHashMap<usize, Reg>,
    /// Memoises `widen`: for each mask, the result and the `block_start` at which it was made.
    widened: FxHashMap<Reg, ([Reg; 2], usize)>,
    scalars: Vec<Reg>,
    /// Where each virtual register was defined.
    origins: Vec<Origin>,
    rematerialised: FxHashMap<(Class, Backing), Reg>,
    /// Memoises `sort_halves`: for each source, the result and the `block_start` at which it was made.
    sorted_halves: FxHashMap<Reg, (Reg, usize)>,
    /// The first machine instruction since the last edge of control flow.
    block_start: usize,
    /// The number of control-flow edges selected so far. The next field has that number for each value's
    /// definition.
    edges: u32,
    edges_before: Vec<u32>,
    /// The first machine instruction since the last store or edge.
    unchanged_since: usize,
    open: Vec<(Value, usize)>,
}

#[derive(Clone, Copy, Default)]
struct Origin {
    /// The position of the defining instruction, or 0 if there is none.
    position: u32,
    /// Whether more than one instruction reads it.
    shared: bool,
}

pub fn select(function: &Function, backend: Backend) -> Code {
    let width = if backend == Backend::Avx512 { Width::Z } else { Width::Y };
    let (count, lanes) = (function.insts.len(), width.bytes() / 4);
    let shape = Shape::new(function, lanes);
    let (parts, steps) = (shape.parts, schedule(function, &shape, backend));
    let mut code = Code::new(width, &function.data);
    code.insts.reserve(count * (parts + 1));
    let mut selector = Selector {
        function,
        origins: vec![Origin::default(); code.regs.len()],
        code,
        evex: width == Width::Z,
        lanes,
        shape,
        vectors: vec![Reg::NONE; count * parts],
        second_halves: FxHashMap::default(),
        widened: FxHashMap::default(),
        scalars: vec![Reg::NONE; count],
        rematerialised: FxHashMap::default(),
        sorted_halves: FxHashMap::default(),
        block_start: 1,
        edges: 1,
        edges_before: vec![0; count],
        unchanged_since: 1,
        open: Vec::new(),
    };
    for step in steps {
        selector.step(&step);
    }
    selector.code
}

impl<'a> Selector<'a> {
    fn step(&mut self, step: &Step) {
        let (value, parts) = (step.value, step.parts.clone());
        self.edges_before[value.index()] = self.edges;
        match self.op(value) {
            op if op.is_control() => self.control(value),
            &Op::Store(address, stored) => self.store(address, stored),
            &Op::StoreNarrow(address, stored, width) => self.store_narrow(address, stored, width),
            &Op::AtomicAdd(address, addend) => self.atomic(value, op::LOCK_XADD, address, addend, None),
            &Op::Exchange(address, new) => self.atomic(value, op::XCHG, address, new, None),
            &Op::CompareExchange { address, expected, value: new } => {
                self.atomic(value, op::LOCK_CMPXCHG, address, expected, Some(new));
            }
            Op::Fence => self.fence(),
            _ if self.ty(value) == Type::F64 => parts.for_each(|part| self.double_op(value, part)),
            Op::StoreRuns { runs, value, mask } => {
                parts.for_each(|part| self.store_runs(runs, *value, *mask, part))
            }
            &Op::StoreCompressed { address, value, mask } => self.store_compressed(address, value, mask),
            &Op::Scatter { address, offsets, value, mask } => {
                parts.for_each(|part| self.scatter(address, [offsets, value, mask], part));
            }
            &Op::Gather { address, offsets, words, .. } if self.shape.is_varying(value) => {
                parts.for_each(|part| self.gather(value, address, offsets, words, part));
            }
            &Op::Gather { address, offsets, .. } => self.gather_uniform(value, address, offsets, 0, 4),
            &Op::Table { address, index, per_quad, .. } if self.shape.is_varying(value) => {
                parts.for_each(|part| self.table(value, address, index, per_quad, part));
            }
            &Op::Table { address, index, .. } => self.gather_uniform(value, address, index, 2, 64),
            &Op::Footprint { address, steps, position, texels } => {
                self.footprint(value, address, [steps, position], texels, parts);
            }
            _ if self.shape.is_varying(value) => {
                for part in parts {
                    let result = self.vector_op(value, part);
                    self.define_part(value, part, result);
                }
            }
            _ => self.uniform_op(value),
        }
    }

    fn op(&self, value: Value) -> &'a Op {
        &self.function.insts[value.index()].op
    }

    fn ty(&self, value: Value) -> Type {
        self.function.insts[value.index()].ty
    }

    fn constant_of(&self, value: Value) -> Option<u32> {
        if let Op::Const(bits) = self.op(value) { Some(*bits) } else { None }
    }

    /// Whether a value was computed since the last edge of the IR.
    fn is_local(&self, value: Value) -> bool {
        self.edges_before[value.index()] == self.edges
    }

    /// A value's operation, if the current instruction is its only user and may therefore fold it in.
    fn private_op(&self, value: Value) -> Option<&'a Op> {
        (self.shape.uses(value) == 1 && self.is_local(value)).then(|| self.op(value))
    }

    fn class_of(&self, ty: Type) -> Class {
        if ty == Type::Bool && self.evex { Class::Mask } else { Class::Vector }
    }

    fn define_part(&mut self, value: Value, part: usize, reg: Reg) {
        self.vectors[self.shape.entry(value, part)] = reg;
        self.note_sharing(value, reg);
    }

    fn note_sharing(&mut self, value: Value, reg: Reg) {
        let serves_more_parts = self.shape.period(value) < self.shape.parts;
        self.origins[reg.index()].shared |= self.shape.uses(value) > 1 || serves_more_parts;
    }

    fn define_splat(&mut self, value: Value, reg: Reg) {
        let info = &mut self.code.regs[reg.index()];
        if self.evex && info.class == Class::Vector && info.backing == Backing::SpillSlot {
            info.backing = Backing::WordSpillSlot;
        }
        self.define_part(value, 0, reg);
    }

    /// The vector register for one part of a value, which must not be an address.
    fn vector(&mut self, value: Value, part: usize) -> Reg {
        let is_mask = self.ty(value) == Type::Bool;
        match self.op(value) {
            Op::Const(bits) if is_mask => self.constant_mask(bits.wrapping_neg()),
            Op::Const(bits) => self.constant(*bits),
            Op::ConstLanes(lanes) => {
                let lanes = &lanes[part * self.lanes..][..self.lanes];
                if is_mask {
                    self.constant_mask(
                        lanes.iter().rev().fold(0, |bits, &lane| bits << 1 | u32::from(lane != 0)),
                    )
                } else {
                    self.constant_lanes(|lane| lanes[lane])
                }
            }
            _ => self.vectors[self.shape.entry(value, part)],
        }
    }

    /// The general register for a uniform value, which must not be a float.
    fn scalar(&mut self, value: Value) -> Reg {
        match self.constant_of(value) {
            Some(bits) => self.rematerialise(Class::General, Backing::Constant(bits)),
            None => self.scalars[value.index()],
        }
    }

    fn new_reg(&mut self, class: Class, backing: Backing) -> Reg {
        self.origins.push(Origin::default());
        self.code.new_reg(class, backing)
    }

    fn rematerialise(&mut self, class: Class, backing: Backing) -> Reg {
        if let Some(&reg) = self.rematerialised.get(&(class, backing)) {
            return reg;
        }
        let reg = self.new_reg(class, backing);
        self.rematerialised.insert((class, backing), reg);
        reg
    }

    fn constant(&mut self, bits: u32) -> Reg {
        self.rematerialise(Class::Vector, Backing::Constant(bits))
    }

    fn constant_lanes(&mut self, lane: impl Fn(usize) -> u32) -> Reg {
        let lanes: [u32; 16] = std::array::from_fn(|index| lane(index % self.lanes));
        if lanes == [lanes[0]; 16] {
            return self.constant(lanes[0]);
        }
        let offset = self.code.pool.table(&lanes[..self.lanes]);
        self.rematerialise(Class::Vector, Backing::Pool(offset))
    }

    /// A constant mask, given a bit for each lane.
    fn constant_mask(&mut self, bits: u32) -> Reg {
        if self.evex {
            self.rematerialise(Class::Mask, Backing::Constant(bits & 0xffff))
        } else {
            self.constant_lanes(|lane| (bits >> lane & 1).wrapping_neg())
        }
    }

    /// The instruction that defined a register, if it is since the last edge.
    fn definition(&self, reg: Reg) -> Option<Inst> {
        let position = self.origins[reg.index()].position as usize;
        (position >= self.block_start).then(|| self.code.insts[position])
    }

    /// The instruction that defined a register, if the current instruction is its only user and may fold it
    /// in.
    fn absorbable(&self, reg: Reg) -> Option<Inst> {
        let Origin { position, shared } = self.origins[reg.index()];
        let position = position as usize;
        if shared || position < self.block_start || self.code.insts.len() - position > REACH {
            return None;
        }
        let inst = self.code.insts[position];
        (matches!(inst.b, Operand::Reg(_)) || position >= self.unchanged_since).then_some(inst)
    }

    /// The memory that a register was loaded from, if the opcode may read that in its place.
    fn load_of(&self, reg: Reg, opcode: Opcode) -> Option<Operand> {
        let load =
            self.absorbable(reg).filter(|load| !load.mask.is_some() && load.width == self.code.width)?;
        match (load.opcode, load.b) {
            (op::VMOVUPS, Operand::Memory(_)) => Some(load.b),
            (op::VBROADCASTSS, Operand::Memory(memory)) if self.evex && opcode.is(Flags::WORDS) => {
                Some(Operand::Broadcast(memory))
            }
            _ => None,
        }
    }

    fn absorb_load(&self, inst: &mut Inst) {
        let Operand::Reg(b) = inst.b else { return };
        if inst.opcode.is(Flags::NO_MEMORY | Flags::LEGACY)
            || inst.opcode.is(Flags::EVEX_MEMORY) && !self.evex
        {
            return;
        }
        if let Some(load) = self.load_of(b, inst.opcode) {
            inst.b = load;
        } else if (inst.opcode.is(Flags::COMMUTES) || inst.form == Form::Fma)
            && let Some(load) = self.load_of(inst.a, inst.opcode)
        {
            (inst.a, inst.b) = (b, load);
        }
    }

    /// Appends an instruction that has no result.
    fn consume(&mut self, inst: Inst, c: Reg) {
        self.code.insts.push(inst.form(Form::Consume, c));
        if inst.opcode.is(Flags::STORES) {
            self.unchanged_since = self.code.insts.len();
        }
    }

    /// Appends an instruction, and gives its result.
    fn emit(&mut self, class: Class, mut inst: Inst) -> Reg {
        self.absorb_load(&mut inst);
        inst.result = self.new_reg(class, Backing::SpillSlot);
        self.origins[inst.result.index()].position = self.code.insts.len() as u32;
        self.code.insts.push(inst);
        inst.result
    }

    fn emit_vector(&mut self, inst: Inst) -> Reg {
        self.emit(Class::Vector, inst)
    }

    fn emit_general(&mut self, inst: Inst) -> Reg {
        self.emit(Class::General, inst)
    }

    /// An instruction on whole registers.
    fn wide(&self, opcode: Opcode, a: Reg, b: impl Into<Operand>) -> Inst {
        Inst::new(opcode, self.code.width, a, b)
    }

    fn unary(&mut self, opcode: Opcode, b: impl Into<Operand>) -> Reg {
        self.binary(opcode, Reg::NONE, b)
    }

    fn binary(&mut self, opcode: Opcode, a: Reg, b: impl Into<Operand>) -> Reg {
        self.with_immediate(opcode, a, b, 0)
    }

    fn with_immediate(&mut self, opcode: Opcode, a: Reg, b: impl Into<Operand>, immediate: u8) -> Reg {
        self.emit_vector(self.wide(opcode, a, b).immediate(immediate.into()))
    }
}
