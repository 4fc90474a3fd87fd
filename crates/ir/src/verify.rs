//! Checking the rules that [`crate::Op`] states: structure, visibility, types and uniformity.

use crate::{Binary, Compare, Function, Inst, Op, Type, Unary, Value};

/// A broken rule: always a fault in whatever made the function.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("instruction {at}, {inst:?}: {rule}")]
pub struct Invalid {
    pub at: usize,
    pub inst: Option<Inst>,
    pub rule: &'static str,
}

type Verdict = Result<(), &'static str>;

fn require(holds: bool, rule: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(rule) }
}

impl Function {
    /// Finds the first broken rule.
    pub fn verify(&self) -> Result<(), Invalid> {
        let invalid = |at: usize| move |rule| Invalid { at, inst: self.insts.get(at).cloned(), rule };
        let mut scopes = Scopes::new(self);
        for at in 0..self.insts.len() {
            scopes.step(at).map_err(invalid(at))?;
        }
        require(scopes.open.is_empty(), "a construct is left open").map_err(invalid(self.insts.len()))?;
        let operands = Operands { function: self, varying: self.varying() };
        for (at, inst) in self.insts.iter().enumerate() {
            require(operands.are_well_typed(inst), "wrong types or immediates").map_err(invalid(at))?;
            require(operands.are_uniform_where_needed(inst), "an operand must be uniform")
                .map_err(invalid(at))?;
        }
        Ok(())
    }
}

struct Scopes<'f> {
    function: &'f Function,
    visible: Vec<bool>,
    /// The visible values, oldest first.
    defined: Vec<usize>,
    /// The position of each open `If`, `Else`, `Loop` and `While`, and how many values were visible there.
    open: Vec<(usize, usize)>,
    /// For each `Else`, the position of its `EndIf`.
    ends: Vec<usize>,
}

impl<'f> Scopes<'f> {
    fn new(function: &'f Function) -> Self {
        let mut ends = vec![function.insts.len(); function.insts.len()];
        let mut open = Vec::new();
        for (at, inst) in function.insts.iter().enumerate() {
            match inst.op {
                Op::Else => open.push(at),
                Op::EndIf => open.pop().into_iter().for_each(|start| ends[start] = at),
                _ => {}
            }
        }
        Self { function, visible: vec![false; ends.len()], defined: Vec::new(), open: Vec::new(), ends }
    }

    fn sees(&self, value: Value) -> Verdict {
        require(self.visible.get(value.index()) == Some(&true), "an operand is not visible here")
    }

    /// Checks one operand of each `Phi` or `LoopPhi` after `at`.
    fn sees_incoming(&self, at: usize, first: bool) -> Verdict {
        for inst in self.function.insts.iter().skip(at + 1) {
            let (Op::Phi { then: a, otherwise: b } | Op::LoopPhi { first: a, next: b }) = inst.op else {
                break;
            };
            self.sees(if first { a } else { b }).map_err(|_| "a merged value is not visible on this edge")?;
        }
        Ok(())
    }

    fn pop(&mut self, expected: fn(&Op) -> bool) -> Result<(usize, usize), &'static str> {
        self.open
            .pop()
            .filter(|&(at, _)| expected(&self.function.insts[at].op))
            .ok_or("constructs do not nest")
    }

    fn forget(&mut self, keep: usize) {
        for value in self.defined.drain(keep..) {
            self.visible[value] = false;
        }
    }

    fn step(&mut self, at: usize) -> Verdict {
        let inst = &self.function.insts[at];
        let previous = at.checked_sub(1).map(|at| &self.function.insts[at].op);
        match inst.op {
            Op::Phi { .. } => require(matches!(previous, Some(Op::EndIf | Op::Phi { .. })), "misplaced")?,
            Op::LoopPhi { .. } => {
                require(matches!(previous, Some(Op::Loop | Op::LoopPhi { .. })), "misplaced")?
            }
            Op::Word(of, _) => {
                let follows = matches!(previous, Some(&Op::Word(other, _)) if other == of);
                require(follows || of.index() + 1 == at, "misplaced")?;
            }
            Op::Loop => self.sees_incoming(at, true)?,
            Op::Else => {
                let (_, keep) = self.pop(|op| matches!(op, Op::If(_)))?;
                self.sees_incoming(self.ends[at], true)?;
                self.forget(keep);
            }
            Op::EndIf => {
                let (_, keep) = self.pop(|op| *op == Op::Else)?;
                self.sees_incoming(at, false)?;
                self.forget(keep);
            }
            Op::EndLoop => {
                let (_, keep) = self.pop(|op| matches!(op, Op::While(_)))?;
                let (start, _) = self.pop(|op| *op == Op::Loop)?;
                self.sees_incoming(start, false)?;
                self.forget(keep);
            }
            ref op => {
                let mut verdict = Ok(());
                op.for_each_operand(|operand| verdict = verdict.and(self.sees(operand)));
                verdict?;
            }
        }
        if matches!(inst.op, Op::If(_) | Op::Else | Op::Loop | Op::While(_)) {
            self.open.push((at, self.defined.len()));
        } else if inst.ty != Type::Void {
            self.visible[at] = true;
            self.defined.push(at);
        }
        Ok(())
    }
}

struct Operands<'f> {
    function: &'f Function,
    varying: Vec<bool>,
}

impl Operands<'_> {
    fn are_well_typed(&self, inst: &Inst) -> bool {
        use Type::{Bool, F32, F64, I32, Ptr, Void};
        let mut types = Vec::new();
        inst.op.for_each_operand(|operand| types.push(self.function.insts[operand.index()].ty));
        let (ty, lanes) = (inst.ty, self.function.lanes as usize);
        let is = |operands: &[Type], result: Type| types == operands && ty == result;
        let word = matches!(ty, F32 | I32);
        let floats = |count: usize| is(&[F32; 3][..count], F32) || is(&[F64; 3][..count], F64);
        let splits = |runs: usize, least: usize| runs == 1 || runs.is_power_of_two() && lanes / runs >= least;
        match inst.op {
            Op::Const(bits) => word || ty == Bool && bits < 2,
            Op::ConstLanes(ref bits) => word && bits.len() == lanes,
            Op::Args | Op::Scratch | Op::Data => ty == Ptr,
            Op::Unary(op, _) => match op {
                Unary::FloatToInt | Unary::RoundToInt | Unary::FloatToHalf => is(&[F32], I32),
                Unary::IntToFloat | Unary::UintToFloat | Unary::HalfToFloat => is(&[I32], F32),
                Unary::Bitcast => is(&[I32], F32) || is(&[F32], I32),
                Unary::Not => is(&[I32], I32) || is(&[Bool], Bool),
                Unary::TrailingZeros | Unary::CountOnes => is(&[I32], I32),
                Unary::FloatToDouble => is(&[F32], F64),
                Unary::DoubleToFloat => is(&[F64], F32),
                Unary::LowWord | Unary::HighWord => is(&[F64], I32),
                _ => floats(1),
            },
            Op::Binary(op, _, b) => match op {
                Binary::FAdd | Binary::FSub | Binary::FMul | Binary::FDiv | Binary::FMin | Binary::FMax => {
                    floats(2)
                }
                Binary::And | Binary::Or | Binary::Xor => is(&[I32; 2], I32) || is(&[Bool; 2], Bool),
                Binary::Shl16 | Binary::UShr16 => {
                    is(&[I32; 2], I32) && matches!(self.function.insts[b.index()].op, Op::Const(0..16))
                }
                Binary::JoinWords => is(&[I32; 2], F64),
                Binary::PtrAdd => is(&[Ptr, I32], Ptr),
                _ => is(&[I32; 2], I32),
            },
            Op::Compare(Compare::FEq | Compare::FNe | Compare::FLt | Compare::FLe, ..) => {
                is(&[F32; 2], Bool) || is(&[F64; 2], Bool)
            }
            Op::Compare(..) => is(&[I32; 2], Bool),
            Op::Fma(..) => floats(3),
            Op::Select(..) => types == [Bool, ty, ty],
            Op::ShuffleBytes(..) => is(&[I32], I32),
            Op::PackBytes(_) => is(&[I32; 4], I32),
            Op::ShuffleQuads(_, _, pattern) => {
                word && types == [ty; 2] && pattern.iter().all(|&lane| lane < 8)
            }
            Op::Join(_) => word && splits(types.len(), 16) && types.iter().all(|&part| part == ty),
            Op::Extract(_, lane) => word && types == [ty] && usize::from(lane) < lanes,
            Op::Any(_) => is(&[Bool], Bool),
            Op::MaskBits { first, .. } => is(&[Bool], I32) && usize::from(first) < lanes,
            Op::Load(..) => (word || ty == Ptr) && types == [Ptr],
            Op::Store(..) => ty == Void && matches!(types[..], [Ptr, F32 | I32 | Ptr]),
            Op::LoadRuns(..) => word && splits(types.len(), 4) && types.iter().all(|&base| base == Ptr),
            Op::StoreRuns { ref runs, .. } => {
                let (bases, rest) = types.split_at(runs.len());
                let stores_words = ty == Void && matches!(rest, [F32 | I32] | [F32 | I32, Bool]);
                stores_words && splits(runs.len(), 4) && bases.iter().all(|&base| base == Ptr)
            }
            Op::StoreCompressed { .. } => ty == Void && matches!(types[..], [Ptr, F32 | I32, Bool]),
            Op::Gather { words, .. } => word && types == [Ptr, I32] && matches!(words, 1 | 2 | 4),
            Op::Footprint { .. } => is(&[Ptr, I32, I32], I32),
            Op::Table { words, .. } => word && types == [Ptr, I32] && matches!(words, 1..=4),
            Op::Word(of, index) => word && (1..self.function.insts[of.index()].op.results()).contains(&index),
            Op::Scatter { .. } => ty == Void && matches!(types[..], [Ptr, I32, F32 | I32, Bool]),
            Op::StoreNarrow(..) => is(&[Ptr, I32], Void),
            Op::AtomicAdd(..) | Op::Exchange(..) => is(&[Ptr, I32], I32),
            Op::CompareExchange { .. } => is(&[Ptr, I32, I32], I32),
            Op::If(_) | Op::While(_) => is(&[Bool], Void),
            Op::Else | Op::EndIf | Op::Loop | Op::EndLoop | Op::Fence => ty == Void,
            Op::Phi { .. } | Op::LoopPhi { .. } => types == [ty; 2],
        }
    }

    fn are_uniform_where_needed(&self, inst: &Inst) -> bool {
        let varies = |value: Value| self.varying[value.index()];
        let mut any = false;
        inst.op.for_each_operand(|operand| any |= varies(operand));
        match inst.op {
            Op::Unary(Unary::TrailingZeros | Unary::CountOnes, _) => !any,
            Op::Join(_) | Op::Store(..) | Op::StoreNarrow(..) | Op::If(_) | Op::While(_) => !any,
            ref op if op.is_atomic() => !any,
            Op::Footprint { steps, .. } => !varies(steps),
            _ => inst.ty != Type::Ptr || !any,
        }
    }
}
