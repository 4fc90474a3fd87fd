//! The order in which the parts of instructions are emitted.
//!
//! Shaders are long chains of dependent instructions, so a value's parts must overlap in time. But emitting
//! them strictly side by side multiplies the registers that every temporary takes. So the code is cut into
//! short scheduling *regions*, each of which is emitted for one or two parts at a time, and the CPU's
//! out-of-order window overlaps them.

mod order;
mod regions;

use std::ops::Range;

use quadrille_ir::{Function, Memory, Op, Type, Value};
use quadrille_types::Backend;

/// The unit of scheduling: a range of the parts of one instruction. An instruction that does not work lane
/// by lane has a single step. Constants, `Word`s, `Phi`s and `LoopPhi`s emit no code, and have none.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub value: Value,
    pub parts: Range<usize>,
}

/// One register of a value. A part of a varying double takes two, and anything else only the first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub part: usize,
    pub half: usize,
}

/// How a function's values are split among registers.
pub(super) struct Shape {
    /// The registers in a varying value.
    pub parts: usize,
    varying: Vec<bool>,
    /// For each value, the number of parts after which they repeat. Only that many parts are computed.
    periods: Vec<u8>,
    uses: Vec<u32>,
}

impl Shape {
    pub fn new(function: &Function, register_lanes: usize) -> Shape {
        let (count, parts) = (function.insts.len(), function.lanes as usize / register_lanes);
        let mut shape =
            Shape { parts, varying: function.varying(), periods: vec![1; count], uses: vec![0; count] };
        for (index, inst) in function.insts.iter().enumerate() {
            let mut longest = 1;
            inst.op.for_each_operand(|operand| {
                shape.uses[operand.index()] += 1;
                longest = longest.max(shape.periods[operand.index()]);
            });
            shape.periods[index] = match &inst.op {
                Op::StoreRuns { .. } | Op::Scatter { .. } => parts as u8,
                _ if !shape.varying[index] => 1,
                Op::LoadRuns(..) | Op::Join(_) | Op::Phi { .. } | Op::LoopPhi { .. } => parts as u8,
                Op::ConstLanes(lanes) => {
                    let repeats = |period: &usize| lanes.starts_with(&lanes[period * register_lanes..]);
                    (0..parts.ilog2()).map(|log| 1 << log).find(repeats).unwrap_or(parts) as u8
                }
                _ => longest,
            };
        }
        shape
    }

    pub fn is_varying(&self, value: Value) -> bool {
        self.varying[value.index()]
    }

    /// The number of parts that differ.
    pub fn period(&self, value: Value) -> usize {
        self.periods[value.index()].into()
    }

    /// The registers of a value's parts that differ.
    pub fn registers(&self, function: &Function, value: Value) -> impl Iterator<Item = Piece> + use<> {
        let halves = 1 + usize::from(self.is_varying(value) && function.insts[value.index()].ty == Type::F64);
        (0..self.period(value) * halves)
            .map(move |index| Piece { part: index / halves, half: index % halves })
    }

    pub fn uses(&self, value: Value) -> u32 {
        self.uses[value.index()]
    }

    /// The index of a value's part, in a table that has `parts` entries for each value.
    pub fn entry(&self, value: Value, part: usize) -> usize {
        value.index() * self.parts + (part & (self.period(value) - 1))
    }
}

pub(super) fn schedule(function: &Function, shape: &Shape, backend: Backend) -> Vec<Step> {
    regions::split(function, shape, &order::order(function, shape), backend)
}

/// What an instruction's place in the order depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    /// Has no step.
    Implied,
    /// Depends on its operands alone.
    Pure,
    /// Must also keep its place among the stores.
    Load,
    /// Needs all parts of its operand.
    Reduction,
    Store,
    Edge,
}

impl Role {
    fn of(op: &Op) -> Role {
        match op {
            Op::Const(_) | Op::ConstLanes(_) | Op::Word(..) | Op::Phi { .. } | Op::LoopPhi { .. } => {
                Role::Implied
            }
            Op::Load(_, memory) | Op::LoadRuns(_, memory) | Op::Gather { memory, .. }
                if *memory == Memory::Changing =>
            {
                Role::Load
            }
            Op::Extract(..) | Op::Any(_) | Op::MaskBits { .. } => Role::Reduction,
            _ if op.is_control() => Role::Edge,
            _ if op.is_store() => Role::Store,
            _ => Role::Pure,
        }
    }
}

/// The instruction whose step defines a value.
fn producer(function: &Function, value: Value) -> Value {
    if let Op::Word(first, _) = function.insts[value.index()].op { first } else { value }
}

/// The instructions that directly follow `value` and satisfy `belongs`.
pub(super) fn followers(
    function: &Function,
    value: Value,
    belongs: fn(&Op) -> bool,
) -> impl Iterator<Item = (Value, &Op)> {
    let after = (value.0 + 1..).map(Value).zip(&function.insts[value.index() + 1..]);
    after.map(|(value, inst)| (value, &inst.op)).take_while(move |(_, op)| belongs(op))
}

/// The results of a multi-word instruction that are used, each with its word's index.
pub(super) fn words(function: &Function, value: Value) -> impl Iterator<Item = (Value, usize)> {
    let further = followers(function, value, |op| matches!(op, Op::Word(..)));
    let further = further.filter_map(|(value, op)| match op {
        Op::Word(_, word) => Some((value, usize::from(*word))),
        _ => None,
    });
    std::iter::once((value, 0)).chain(further)
}
