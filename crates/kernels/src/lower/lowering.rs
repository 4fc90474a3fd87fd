//! The state of the lowering: the variables, and the bounds on its work.

use std::ops::Range;

use quadrille_ir::{Bool, Builder, F32, Handle, I32, Op, Ptr, Type, Value};
use quadrille_shader::Program;
use quadrille_shader::hir::{self, ConstantId, Module, Scalar};
use quadrille_shader::program::LinkedStage;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::access_path::{AccessPath, Root};
use super::analysis::{Analysis, Summary, Traits, Variable};
use super::arithmetic::Arithmetic;
use super::emit::Emitter;
use super::flow::Flow;
use super::{Bindings, LowerError};

pub(super) type Result<T = ()> = std::result::Result<T, LowerError>;

/// The components of a value, as [`hir::Types::words`] orders them.
pub(super) type Words = SmallVec<[Value; 4]>;

/// Larger variables are kept in memory even if they are never indexed at run time.
const MAX_SLOTS: u32 = 1024;
/// This many steps of work that emits nothing count as one instruction against the limit `code_size`.
const STEPS_PER_INSTRUCTION: usize = 128;

pub(super) struct Lowering<'a, 'b> {
    pub b: &'b Builder,
    pub program: &'a Program,
    pub linked: &'a LinkedStage,
    pub module: &'a Module,
    pub analysis: &'a Analysis<'a>,
    pub bindings: Bindings<'a, 'b>,
    pub arithmetic: Arithmetic,
    pub flow: Flow<'b>,
    /// What gave the inputs their values, for a fragment shader that interpolates them again.
    pub input: Option<&'a dyn Fn(super::Input) -> I32<'b>>,
    /// Only a geometry shader has one.
    pub emitter: Option<Emitter<'a, 'b>>,
    /// The current value of each component of the variables in scope, as a stack.
    pub slots: Vec<Value>,
    /// The slots of the globals that are written.
    pub written_globals: Vec<usize>,
    /// Where the function being inlined puts its result.
    pub result: Range<usize>,
    /// The values that came straight from a buffer or a shared variable.
    pub loaded: FxHashSet<Value>,
    /// Where each global is, and then each local that is in scope.
    places: Vec<Option<AccessPath<'b>>>,
    locals_in_scope: Vec<Variable>,
    /// The offset in scratch memory of each variable that is there. All calls of a function share it.
    in_memory: FxHashMap<Variable, i32>,
    words_in_memory: u32,
    /// The offset of each constant in the function's data.
    tables: FxHashMap<(ConstantId, u32), i32>,
    steps: usize,
}

/// The sizes to which the slots and the locals are cut back at the end of a block.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    slots: usize,
    locals: usize,
}

pub(super) fn ir_type(scalar: Scalar) -> Type {
    match scalar {
        Scalar::Float => Type::F32,
        Scalar::Int | Scalar::Uint | Scalar::Double => Type::I32,
        Scalar::Bool => Type::Bool,
    }
}

impl<'a, 'b> Lowering<'a, 'b> {
    pub fn new(
        b: &'b Builder,
        program: &'a Program,
        linked: &'a LinkedStage,
        analysis: &'a Analysis<'a>,
        bindings: Bindings<'a, 'b>,
        live: Bool<'b>,
        takes_derivatives: bool,
    ) -> Self {
        let module = &*linked.module;
        Self {
            b,
            program,
            input: None,
            emitter: None,
            linked,
            module,
            analysis,
            bindings,
            arithmetic: Arithmetic { precise: module.precise },
            flow: Flow::new(live, takes_derivatives),
            slots: Vec::new(),
            written_globals: Vec::new(),
            result: 0..0,
            loaded: FxHashSet::default(),
            places: vec![None; module.globals.len() + module.locals.len()],
            locals_in_scope: Vec::new(),
            in_memory: FxHashMap::default(),
            words_in_memory: 0,
            tables: FxHashMap::default(),
            steps: 0,
        }
    }

    pub fn float(&self, value: Value) -> F32<'b> {
        F32::from_value(self.b, value)
    }

    pub fn int(&self, value: Value) -> I32<'b> {
        I32::from_value(self.b, value)
    }

    pub fn bool(&self, value: Value) -> Bool<'b> {
        Bool::from_value(self.b, value)
    }

    pub fn select(&self, condition: Bool<'b>, a: Value, b: Value) -> Value {
        self.b.emit(Op::Select(condition.value(), a, b), self.b.type_of(a))
    }

    pub fn constant(&self, bits: u32, scalar: Scalar) -> Value {
        self.b.emit(Op::Const(if scalar == Scalar::Bool { bits.min(1) } else { bits }), ir_type(scalar))
    }

    /// A component from the raw word that memory and the pipeline hold.
    pub fn decode(&self, word: I32<'b>, scalar: Scalar) -> Value {
        match scalar {
            Scalar::Float => word.as_float().value(),
            Scalar::Int | Scalar::Uint | Scalar::Double => word.value(),
            Scalar::Bool => word.ne(0).value(),
        }
    }

    pub fn encode(&self, component: Value) -> I32<'b> {
        match self.b.type_of(component) {
            Type::F32 => self.float(component).to_bits(),
            Type::Bool => self.bool(component).select(1, 0),
            _ => self.int(component),
        }
    }

    pub fn scalars(&self, ty: hir::Type) -> SmallVec<[Scalar; 16]> {
        match ty.numeric() {
            Some(numeric) => SmallVec::from_elem(numeric.scalar, numeric.words() as usize),
            None => self.module.types.scalars(ty).into(),
        }
    }

    pub fn zeros(&self, ty: hir::Type) -> Words {
        self.scalars(ty).into_iter().map(|scalar| self.constant(0, scalar)).collect()
    }

    /// Counts work that emits nothing, and checks it and the code against the limit.
    pub fn charge(&mut self, steps: usize) -> Result {
        self.steps += steps;
        let limit = self.bindings.limits.code_size;
        let size = self.b.inst_count().max(self.steps / STEPS_PER_INSTRUCTION);
        if size > limit as usize { Err(LowerError::CodeSize(limit)) } else { Ok(()) }
    }

    /// Counts a node of the tree, which takes much longer than a step.
    pub fn visit(&mut self, words: u32) -> Result {
        self.charge(STEPS_PER_INSTRUCTION / 8 + words as usize)
    }

    fn entry(&self, variable: Variable) -> usize {
        match variable {
            Variable::Global(global) => global.index(),
            Variable::Local(local) => self.module.globals.len() + local.index(),
        }
    }

    pub fn lookup(&self, variable: Variable) -> Option<&AccessPath<'b>> {
        self.places[self.entry(variable)].as_ref()
    }

    pub fn bind(&mut self, variable: Variable, place: AccessPath<'b>) {
        let entry = self.entry(variable);
        self.places[entry] = Some(place);
        if matches!(variable, Variable::Local(_)) {
            self.locals_in_scope.push(variable);
        }
    }

    pub fn scope(&self) -> Scope {
        Scope { slots: self.slots.len(), locals: self.locals_in_scope.len() }
    }

    pub fn end_scope(&mut self, scope: Scope) {
        self.slots.truncate(scope.slots);
        for local in self.locals_in_scope.split_off(scope.locals) {
            let entry = self.entry(local);
            self.places[entry] = None;
        }
    }

    /// Makes room for a variable, which starts with a value or else as zero.
    pub fn allocate(
        &mut self,
        variable: Variable,
        ty: hir::Type,
        value: Option<&[Value]>,
    ) -> Result<AccessPath<'b>> {
        let words = self.module.types.words(ty);
        if words <= MAX_SLOTS && !self.analysis.is_indexed(variable) {
            return Ok(self.push_slots(ty, &value.map_or_else(|| self.zeros(ty), Words::from_slice)));
        }
        let memory = self.memory_for(variable, words)?;
        self.initialise_memory(memory, words, value);
        Ok(AccessPath::new(Root::Memory(memory), ty))
    }

    pub fn push_slots(&mut self, ty: hir::Type, value: &[Value]) -> AccessPath<'b> {
        self.slots.extend_from_slice(value);
        AccessPath::new(Root::Slots(self.slots.len() - value.len()), ty)
    }

    fn memory_for(&mut self, variable: Variable, words: u32) -> Result<Ptr<'b>> {
        if let Some(&offset) = self.in_memory.get(&variable) {
            return Ok(Ptr::from_value(self.b, self.b.emit(Op::Scratch, Type::Ptr)) + offset);
        }
        // At 64 lanes, more would overflow a 31-bit offset.
        let limit = self.bindings.limits.array_storage.min(1 << 22);
        self.words_in_memory = self.words_in_memory.saturating_add(words);
        if self.words_in_memory > limit {
            return Err(LowerError::ArrayStorage(limit));
        }
        let memory = self.b.scratch(words * 4 * self.b.lanes());
        self.in_memory.insert(variable, memory.address().offset);
        Ok(memory)
    }

    /// A constant's words in the function's data.
    pub fn table(&mut self, constant: ConstantId, words: u32) -> Ptr<'b> {
        let contents = &self.module.constants[constant.0 as usize..][..words as usize];
        let offset =
            self.tables.entry((constant, words)).or_insert_with(|| self.b.data(contents).address().offset);
        Ptr::from_value(self.b, self.b.emit(Op::Data, Type::Ptr)) + *offset
    }

    /// The slots of a variable, if it is in scope and has any.
    pub fn slots_of(&self, variable: Variable) -> Range<usize> {
        match self.lookup(variable) {
            Some(&AccessPath { root: Root::Slots(first), ty, .. }) => {
                first..first + self.module.types.words(ty) as usize
            }
            _ => 0..0,
        }
    }

    /// The slots now in scope that some code may write, given its summary and its range of writes.
    pub fn slots_written(&mut self, summary: Summary, writes: Range<usize>) -> Result<Vec<usize>> {
        self.charge(8 * writes.len() + self.slots.len())?;
        let mut is_written = vec![false; self.slots.len()];
        for &variable in &self.analysis.writes[writes] {
            is_written[self.slots_of(variable)].fill(true);
        }
        // A function is analysed only at its first call, so the range may lack its writes to globals.
        if summary.has(Traits::WRITES_GLOBALS) {
            self.written_globals.iter().for_each(|&slot| is_written[slot] = true);
        }
        Ok((0..is_written.len()).filter(|&slot| is_written[slot]).collect())
    }
}
