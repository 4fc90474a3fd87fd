//! Writing a function as ordinary arithmetic over typed handles.

mod atomic;
mod control;
mod double;
mod float;
mod handles;
mod memory;
mod operators;

use std::cell::{OnceCell, RefCell};

pub use atomic::Atomic;
pub use control::Var;
pub use double::F64;
pub(crate) use double::{double_constant, double_of_words};
pub use float::Float;
pub use handles::{Bool, F32, Handle, I32, IntoHandle, Word};
pub use memory::Ptr;
use rustc_hash::FxHashMap;

use crate::{Binary, Function, Inst, Op, Type, Value, eval};

/// Collects the instructions of one function. Operations on constants are folded at once, so
/// `as_const` sees through them; everything else is left to the optimiser.
#[derive(Debug)]
pub struct Builder {
    lanes: u32,
    function: RefCell<Function>,
    /// For each value, whether it may be varying. A loop phi counts as varying, as the rest of its loop is
    /// not known yet.
    may_vary: RefCell<Vec<bool>>,
    variables: RefCell<control::Variables>,
    /// Where each table starts in the function's data.
    tables: RefCell<FxHashMap<Box<[u32]>, usize>>,
    /// Where in the scratch the operations that go lane by lane keep their operands.
    staging: OnceCell<i32>,
}

impl Builder {
    pub fn new(lanes: u32) -> Self {
        let function = Function { lanes, insts: Vec::with_capacity(1024), ..Function::default() };
        Self {
            lanes,
            function: RefCell::new(function),
            may_vary: RefCell::default(),
            variables: RefCell::default(),
            tables: RefCell::default(),
            staging: OnceCell::new(),
        }
    }

    /// Takes the function out. The builder and its handles are of no further use.
    pub fn finish(&self) -> Function {
        self.function.take()
    }

    pub fn lanes(&self) -> u32 {
        self.lanes
    }

    /// How many instructions there are so far.
    pub fn inst_count(&self) -> usize {
        self.function.borrow().insts.len()
    }

    /// Appends any instruction.
    pub fn emit(&self, op: Op, ty: Type) -> Value {
        let insts = &mut self.function.borrow_mut().insts;
        let constant = |value: Value| match insts[value.index()].op {
            Op::Const(bits) => Some(bits),
            _ => None,
        };
        if let Some(operand) = chosen_operand(&op, ty, constant) {
            return operand;
        }
        let op = eval::lane(&op, ty, constant).map_or(op, Op::Const);
        let (inst, may_vary) = (Inst { op, ty }, &mut *self.may_vary.borrow_mut());
        may_vary
            .push(matches!(inst.op, Op::LoopPhi { .. }) || inst.is_varying(|value| may_vary[value.index()]));
        insts.push(inst);
        Value(insts.len() as u32 - 1)
    }

    pub(crate) fn make<'b, T: Handle<'b>>(&'b self, op: Op) -> T {
        T::from_value(self, self.emit(op, T::TYPE))
    }

    /// Whether a value is uniform whatever is emitted later.
    pub fn is_surely_uniform(&self, value: Value) -> bool {
        !self.may_vary.borrow()[value.index()]
    }

    /// The operation that gives a value.
    pub fn op(&self, value: Value) -> Op {
        self.function.borrow().insts[value.index()].op.clone()
    }

    pub fn type_of(&self, value: Value) -> Type {
        self.function.borrow().insts[value.index()].ty
    }

    /// The bits of a value that is a uniform constant.
    pub fn constant_bits(&self, value: Value) -> Option<u32> {
        match self.function.borrow().insts[value.index()].op {
            Op::Const(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn f32(&self, x: f32) -> F32<'_> {
        self.make(Op::Const(x.to_bits()))
    }

    pub fn i32(&self, x: i32) -> I32<'_> {
        self.u32(x as u32)
    }

    pub fn u32(&self, x: u32) -> I32<'_> {
        self.make(Op::Const(x))
    }

    pub fn bool(&self, x: bool) -> Bool<'_> {
        self.make(Op::Const(x.into()))
    }

    /// A constant that differs from lane to lane.
    pub fn lanes_i32(&self, mut of_lane: impl FnMut(u32) -> i32) -> I32<'_> {
        self.make(Op::ConstLanes((0..self.lanes).map(|lane| of_lane(lane) as u32).collect()))
    }

    /// A constant that differs from lane to lane.
    pub fn lanes_f32(&self, mut of_lane: impl FnMut(u32) -> f32) -> F32<'_> {
        self.make(Op::ConstLanes((0..self.lanes).map(|lane| of_lane(lane).to_bits()).collect()))
    }

    /// See [`Op::Join`].
    pub fn join<'b, T: Word<'b>>(&'b self, parts: &[T]) -> T {
        match parts {
            [only] => *only,
            _ => self.make(Op::Join(parts.iter().map(|part| part.value()).collect())),
        }
    }

    /// See [`Op::PackBytes`].
    pub fn pack_bytes<'b>(&'b self, bytes: [I32<'b>; 4]) -> I32<'b> {
        self.make(Op::PackBytes(bytes.map(Handle::value)))
    }
}

/// The operand that a selection or a logical operation reduces to, if any. This keeps masks that are known
/// to be full or empty constant.
fn chosen_operand(op: &Op, ty: Type, constant: impl Fn(Value) -> Option<u32>) -> Option<Value> {
    match *op {
        Op::Select(_, a, b) if a == b => Some(a),
        Op::Select(condition, a, b) => Some(if constant(condition)? != 0 { a } else { b }),
        Op::Binary(op @ (Binary::And | Binary::Or), a, b) if ty == Type::Bool => {
            let (known, other) = if constant(a).is_some() { (a, b) } else { (b, a) };
            Some(if (constant(known)? != 0) == (op == Binary::And) { other } else { known })
        }
        _ => None,
    }
}
