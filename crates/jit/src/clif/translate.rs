//! The walk over a function, and where its values are kept.

use cranelift::codegen::ir::{self as clif, ConstantData, Endianness, StackSlot, UserFuncName};
use cranelift::codegen::isa::CallConv;
use cranelift::prelude::types::{F32, F32X4, F64, F64X2, I8, I32, I32X4, I64};
use cranelift::prelude::{
    AbiParam, FunctionBuilder, FunctionBuilderContext, Ieee32, InstBuilder, MemFlagsData, Signature,
    StackSlotData, StackSlotKind,
};
use quadrille_ir::{Function, Op, Type, Value};
use quadrille_types::Backend;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::constants::PAGE;
use super::control::Construct;
use super::{Data, Target};
use crate::schedule::{Piece, Shape, Step, schedule};

/// Lanes are numbered by address on every target.
pub(super) const MEMORY: MemFlagsData = MemFlagsData::new().with_notrap();
const CAST: MemFlagsData = MemFlagsData::new().with_endianness(Endianness::Little);

pub(super) struct Translator<'a> {
    pub b: FunctionBuilder<'a>,
    pub function: &'a Function,
    pub x86: bool,
    pub avx: bool,
    pub shape: Shape,
    pub open: Vec<Construct>,
    /// A slot of sixteen bytes, through which a vector's lanes are extracted.
    pub staging: StackSlot,
    /// `parts` entries for each value, of which a uniform one uses the first.
    values: Vec<Option<Storage>>,
    /// The second register of each part of a varying double, by its index in `values`.
    second_halves: FxHashMap<usize, Storage>,
    /// Which values are kept in the stack.
    is_long_lived: Vec<bool>,
    /// For each uniform value, whether a varying instruction uses it.
    needs_splat: Vec<bool>,
    /// Such values are splatted once, into a stack slot: a load is free as an operand, and takes no
    /// register.
    splats: Vec<Option<StackSlot>>,
    /// For each constant in the kernel's own table, a base and an offset.
    tabled: FxHashMap<u32, (clif::Value, i32)>,
    /// The splats and constants that the parts of the current step share.
    shared: SmallVec<[(Shared, clif::Value); 8]>,
}

#[derive(Clone, Copy)]
enum Storage {
    Value(clif::Value),
    Stack(StackSlot, clif::Type),
}

#[derive(Clone, Copy, PartialEq)]
enum Shared {
    Splat(Value),
    Constant([u32; 4], clif::Type),
}

pub(super) fn translate(function: &Function, target: &Target, data: &Data) -> clif::Function {
    let convention =
        if target.isa.name() == "x64" { CallConv::SystemV } else { target.isa.default_call_conv() };
    let mut signature = Signature::new(convention);
    signature.params.extend([AbiParam::new(I64); 2]);
    let mut output = clif::Function::with_name_signature(UserFuncName::default(), signature);
    let mut context = FunctionBuilderContext::new();
    let mut translator = Translator::new(FunctionBuilder::new(&mut output, &mut context), function, target);
    let entry = translator.b.create_block();
    translator.b.append_block_params_for_function_params(entry);
    translator.b.switch_to_block(entry);
    let (args, scratch) = (translator.b.block_params(entry)[0], translator.b.block_params(entry)[1]);
    translator.point_to_constants(data);
    for step in schedule(function, &translator.shape, Backend::Cranelift) {
        match function.insts[step.value.index()].op {
            Op::Args => translator.define(step.value, args),
            Op::Scratch => translator.define(step.value, scratch),
            Op::Data => {
                let address = translator.b.ins().iconst(I64, data.address as i64);
                translator.define(step.value, address);
            }
            _ => translator.step(&step),
        }
    }
    translator.b.ins().return_(&[]);
    translator.b.seal_all_blocks();
    translator.b.finalize(target.isa.frontend_config());
    output
}

pub(super) fn scalar_type(ty: Type) -> clif::Type {
    match ty {
        Type::F32 => F32,
        Type::F64 => F64,
        Type::I32 => I32,
        Type::Bool | Type::Void => I8,
        Type::Ptr => I64,
    }
}

/// A mask has all the bits of a lane set, or none.
pub(super) fn vector_type(ty: Type) -> clif::Type {
    match ty {
        Type::F32 => F32X4,
        Type::F64 => F64X2,
        _ => I32X4,
    }
}

fn vector_slot(b: &mut FunctionBuilder) -> StackSlot {
    b.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 16, 4))
}

impl<'a> Translator<'a> {
    fn new(mut b: FunctionBuilder<'a>, function: &'a Function, target: &Target) -> Self {
        let (count, shape) = (function.insts.len(), Shape::new(function, 4));
        let mut needs_splat = vec![false; count];
        for (_, inst) in (0..).map(Value).zip(&function.insts).filter(|(value, _)| shape.is_varying(*value)) {
            match inst.op {
                Op::Phi { .. } | Op::LoopPhi { .. } => {}
                ref op => op.for_each_operand(|operand| needs_splat[operand.index()] = true),
            }
        }
        Translator {
            staging: vector_slot(&mut b),
            b,
            function,
            x86: target.x86,
            avx: target.avx,
            open: Vec::new(),
            values: vec![None; count * shape.parts],
            second_halves: FxHashMap::default(),
            is_long_lived: super::long_lived::choose(function, target.crossings),
            shape,
            needs_splat,
            splats: vec![None; count],
            tabled: FxHashMap::default(),
            shared: SmallVec::new(),
        }
    }

    fn point_to_constants(&mut self, data: &Data) {
        const BYTES: usize = 16 * PAGE;
        for (page, constants) in data.constants.chunks(PAGE).enumerate() {
            let middle = data.address + data.vectors_offset + page * BYTES + BYTES / 2;
            let base = self.b.ins().iconst(I64, middle as i64);
            let offsets = (-(BYTES as i32) / 2..).step_by(16);
            self.tabled.extend(constants.iter().zip(offsets).map(|(&bits, offset)| (bits, (base, offset))));
        }
    }

    fn step(&mut self, step: &Step) {
        self.forget_shared();
        let value = step.value;
        match &self.function.insts[value.index()].op {
            Op::If(condition) => self.open_if(*condition),
            Op::Else => self.open_else(),
            Op::EndIf => self.close_if(value),
            Op::Loop => self.open_loop(value),
            Op::While(condition) => self.leave_loop_unless(*condition),
            Op::EndLoop => self.close_loop(),
            Op::Store(address, stored) => self.store(*address, *stored),
            Op::StoreNarrow(address, stored, width) => self.store_narrow(*address, *stored, *width),
            op if op.is_atomic() => self.atomic(value),
            Op::Fence => _ = self.b.ins().fence(),
            _ if self.function.involves_doubles(value) => self.double_op(value, step.parts.clone()),
            Op::StoreRuns { runs, value, mask } => {
                step.parts.clone().for_each(|part| self.store_runs(runs, *value, *mask, part));
            }
            Op::StoreCompressed { address, value, mask } => self.store_compressed(*address, *value, *mask),
            Op::Scatter { address, offsets, value, mask } => {
                step.parts.clone().for_each(|part| self.scatter(*address, [*offsets, *value, *mask], part))
            }
            Op::Gather { address, offsets, words, .. } if self.shape.is_varying(value) => {
                step.parts.clone().for_each(|part| self.gather(value, *address, *offsets, *words, part));
            }
            Op::Gather { address, offsets, .. } => self.gather_uniform(value, *address, *offsets, 0, 4),
            Op::Table { address, index, per_quad, .. } if self.shape.is_varying(value) => {
                step.parts.clone().for_each(|part| self.table(value, *address, *index, *per_quad, part));
            }
            Op::Table { address, index, .. } => self.gather_uniform(value, *address, *index, 2, 64),
            Op::Footprint { address, steps, position, texels } => {
                self.footprint(value, *address, [*steps, *position], *texels, step.parts.clone());
            }
            _ if self.shape.is_varying(value) => {
                for part in step.parts.clone() {
                    let result = self.vector_op(value, part);
                    self.define_part(value, part, result);
                }
            }
            _ => {
                let result = self.scalar_op(value);
                self.define(value, result);
            }
        }
    }

    /// Forgets the splats and constants of the current step. Call it before switching to another block.
    pub fn forget_shared(&mut self) {
        self.shared.clear();
    }

    pub fn ty(&self, value: Value) -> Type {
        self.function.insts[value.index()].ty
    }

    pub fn constant_of(&self, value: Value) -> Option<u32> {
        match self.function.insts[value.index()].op {
            Op::Const(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn define(&mut self, value: Value, scalar: clif::Value) {
        self.define_part(value, 0, scalar);
        if self.needs_splat[value.index()] && self.ty(value) != Type::Ptr {
            let (splat, slot) = (self.splat(scalar), vector_slot(&mut self.b));
            self.b.ins().stack_store(I64, splat, slot, 0);
            self.splats[value.index()] = Some(slot);
        }
    }

    pub fn define_part(&mut self, value: Value, part: usize, result: clif::Value) {
        self.define_half(value, Piece { part, half: 0 }, result);
    }

    pub fn define_half(&mut self, value: Value, Piece { part, half }: Piece, result: clif::Value) {
        let mut storage = Storage::Value(result);
        if self.is_long_lived[value.index()] {
            let slot = vector_slot(&mut self.b);
            self.b.ins().stack_store(I64, result, slot, 0);
            storage = Storage::Stack(slot, self.b.func.dfg.value_type(result));
        }
        let entry = self.shape.entry(value, part);
        if half == 0 {
            self.values[entry] = Some(storage);
        } else {
            self.second_halves.insert(entry, storage);
        }
    }

    fn defined(&mut self, value: Value, part: usize) -> clif::Value {
        self.fetch(self.values[self.shape.entry(value, part)].expect("an operand comes before its use"))
    }

    /// One register of a value of any type.
    pub fn half(&mut self, value: Value, Piece { part, half }: Piece) -> clif::Value {
        if half == 1 && self.shape.is_varying(value) {
            self.fetch(self.second_halves[&self.shape.entry(value, part)])
        } else {
            self.vector(value, part, vector_type(self.ty(value)))
        }
    }

    fn fetch(&mut self, storage: Storage) -> clif::Value {
        match storage {
            Storage::Value(result) => result,
            Storage::Stack(slot, ty) => self.b.ins().stack_load(I64, ty, slot, 0),
        }
    }

    pub fn scalar(&mut self, value: Value) -> clif::Value {
        match (self.constant_of(value), self.ty(value)) {
            (Some(bits), Type::F32) => self.b.ins().f32const(Ieee32::with_bits(bits)),
            (Some(bits), ty) => self.b.ins().iconst(scalar_type(ty), i64::from(bits)),
            (None, _) => self.defined(value, 0),
        }
    }

    /// One part of any value, as a vector of the given type.
    pub fn vector(&mut self, value: Value, part: usize, ty: clif::Type) -> clif::Value {
        let vector = match &self.function.insts[value.index()].op {
            Op::Const(bits) if self.ty(value) == Type::Bool => self.repeated(bits.wrapping_neg(), ty),
            Op::Const(bits) => self.repeated(*bits, ty),
            Op::ConstLanes(lanes) => {
                let is_mask = self.ty(value) == Type::Bool;
                let lane = |bits: u32| if is_mask && bits != 0 { u32::MAX } else { bits };
                self.constant(std::array::from_fn(|i| lane(lanes[part * 4 + i])), ty)
            }
            _ if self.shape.is_varying(value) => self.defined(value, part),
            _ => self.share(Shared::Splat(value), |this| match this.splats[value.index()] {
                Some(slot) => this.b.ins().stack_load(I64, ty, slot, 0),
                None => {
                    let scalar = this.defined(value, 0);
                    this.splat(scalar)
                }
            }),
        };
        self.cast(vector, ty)
    }

    pub fn constant(&mut self, lanes: [u32; 4], ty: clif::Type) -> clif::Value {
        self.share(Shared::Constant(lanes, ty), |this| {
            if let Some(&(base, offset)) = this.tabled.get(&lanes[0]).filter(|_| lanes == [lanes[0]; 4]) {
                return this.b.ins().load(ty, MEMORY, base, offset);
            }
            let bytes = lanes.map(u32::to_le_bytes);
            let handle = this.b.func.dfg.constants.insert(ConstantData::from(bytes.as_flattened()));
            this.b.ins().vconst(ty, handle)
        })
    }

    pub fn repeated(&mut self, bits: u32, ty: clif::Type) -> clif::Value {
        self.constant([bits; 4], ty)
    }

    fn share(&mut self, key: Shared, make: impl FnOnce(&mut Self) -> clif::Value) -> clif::Value {
        if let Some(&(_, found)) = self.shared.iter().find(|(other, _)| *other == key) {
            return found;
        }
        let made = make(self);
        self.shared.push((key, made));
        made
    }

    fn splat(&mut self, scalar: clif::Value) -> clif::Value {
        match self.b.func.dfg.value_type(scalar) {
            F32 => self.b.ins().splat(F32X4, scalar),
            F64 => self.b.ins().splat(F64X2, scalar),
            I32 => self.b.ins().splat(I32X4, scalar),
            _ => {
                let mask = self.b.ins().bmask(I32, scalar);
                self.b.ins().splat(I32X4, mask)
            }
        }
    }

    pub fn cast(&mut self, value: clif::Value, ty: clif::Type) -> clif::Value {
        if self.b.func.dfg.value_type(value) == ty { value } else { self.b.ins().bitcast(ty, CAST, value) }
    }
}
