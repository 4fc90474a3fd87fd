//! Visiting the operands of an instruction.

use crate::{Address, Function, Op, Type, Value};

/// One list of operands serves shared and mutable references alike.
macro_rules! visit {
    ($op:expr, $f:ident) => {
        match $op {
            Op::Const(_) | Op::ConstLanes(_) | Op::Args | Op::Scratch | Op::Data => {}
            Op::Else | Op::EndIf | Op::Loop | Op::EndLoop | Op::Fence => {}
            Op::Unary(_, a)
            | Op::ShuffleBytes(a, _)
            | Op::Extract(a, _)
            | Op::Any(a)
            | Op::MaskBits { mask: a, .. }
            | Op::Load(Address { base: a, .. }, _)
            | Op::Word(a, _)
            | Op::If(a)
            | Op::While(a) => $f(a),
            Op::Binary(_, a, b)
            | Op::Compare(_, a, b)
            | Op::ShuffleQuads(a, b, _)
            | Op::Store(Address { base: a, .. }, b)
            | Op::StoreNarrow(Address { base: a, .. }, b, _)
            | Op::AtomicAdd(Address { base: a, .. }, b)
            | Op::Exchange(Address { base: a, .. }, b)
            | Op::Gather { address: Address { base: a, .. }, offsets: b, .. }
            | Op::Table { address: Address { base: a, .. }, index: b, .. }
            | Op::Phi { then: a, otherwise: b }
            | Op::LoopPhi { first: a, next: b } => {
                $f(a);
                $f(b);
            }
            Op::Fma(a, b, c)
            | Op::Select(a, b, c)
            | Op::Footprint { address: Address { base: a, .. }, steps: b, position: c, .. }
            | Op::CompareExchange { address: Address { base: a, .. }, expected: b, value: c }
            | Op::StoreCompressed { address: Address { base: a, .. }, value: b, mask: c } => {
                $f(a);
                $f(b);
                $f(c);
            }
            Op::PackBytes([a, b, c, d])
            | Op::Scatter { address: Address { base: a, .. }, offsets: b, value: c, mask: d } => {
                $f(a);
                $f(b);
                $f(c);
                $f(d);
            }
            Op::Join(parts) => {
                for part in parts {
                    $f(part);
                }
            }
            Op::LoadRuns(runs, _) => {
                for Address { base, .. } in runs {
                    $f(base);
                }
            }
            Op::StoreRuns { runs, value, mask } => {
                for Address { base, .. } in runs {
                    $f(base);
                }
                $f(value);
                if let Some(mask) = mask {
                    $f(mask);
                }
            }
        }
    };
}

impl Op {
    /// Visits every operand, the bases of addresses and a `LoopPhi`'s `next` included.
    #[inline]
    pub fn for_each_operand(&self, mut f: impl FnMut(Value)) {
        let mut by_reference = |value: &Value| f(*value);
        visit!(self, by_reference);
    }

    /// Replaces every operand.
    #[inline]
    pub fn map_operands(&mut self, mut f: impl FnMut(Value) -> Value) {
        let mut in_place = |value: &mut Value| *value = f(*value);
        visit!(self, in_place);
    }

    /// The number of results: [`Op::Word`] gives those after the first.
    pub fn results(&self) -> u8 {
        match *self {
            Op::Gather { words, .. } | Op::Table { words, .. } => words,
            Op::Footprint { texels, .. } => texels.results(),
            _ => 1,
        }
    }

    /// Whether the operation is an edge of control flow.
    pub fn is_control(&self) -> bool {
        matches!(self, Op::If(_) | Op::Else | Op::EndIf | Op::Loop | Op::While(_) | Op::EndLoop)
    }

    /// Whether the operation writes memory, or must be kept and ordered as if it did.
    pub fn is_store(&self) -> bool {
        matches!(self, Op::Store(..) | Op::StoreRuns { .. } | Op::StoreCompressed { .. } | Op::Scatter { .. })
            || matches!(self, Op::StoreNarrow(..) | Op::Fence)
            || self.is_atomic()
    }

    /// Whether the operation is a store that gives the word that it replaced.
    pub fn is_atomic(&self) -> bool {
        matches!(self, Op::AtomicAdd(..) | Op::Exchange(..) | Op::CompareExchange { .. })
    }
}

impl Function {
    /// Whether an instruction gives a double, or is an operation on one that gives something else.
    #[inline]
    pub fn involves_doubles(&self, value: Value) -> bool {
        let is_double = |value: Value| self.insts[value.index()].ty == Type::F64;
        is_double(value)
            || matches!(self.insts[value.index()].op, Op::Unary(_, a) | Op::Compare(_, a, _) if is_double(a))
    }
}
