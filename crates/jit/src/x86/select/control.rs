//! Conditionals and loops.

use quadrille_ir::{Op, Type, Value};

use super::Selector;
use crate::schedule::{Piece, followers};
use crate::x86::code::{Backing, Class, Construct, Flow, Inst, Phi, Reg};

impl Selector<'_> {
    pub(super) fn control(&mut self, value: Value) {
        match *self.op(value) {
            Op::If(condition) => {
                let (condition, id) = (self.condition(condition), self.new_construct());
                self.open.push((value, id));
                self.edge(Flow::If(condition), id);
            }
            Op::Else => self.edge(Flow::Else, self.innermost().1),
            Op::EndIf => {
                let (_, id) = self.innermost();
                self.open.pop();
                self.add_phis(value, id, 2);
                self.edge(Flow::EndIf, id);
                self.define_phis(value, id);
            }
            Op::Loop => {
                let id = self.new_construct();
                self.open.push((value, id));
                self.add_phis(value, id, 1);
                self.edge(Flow::Loop, id);
                self.define_phis(value, id);
            }
            Op::While(condition) => {
                let condition = self.condition(condition);
                self.edge(Flow::While(condition), self.innermost().1);
            }
            _ => {
                let (start, id) = self.innermost();
                self.open.pop();
                for (index, (phi_parts, [_, next], part)) in self.phi_parts(start).into_iter().enumerate() {
                    self.code.constructs[id].phis[index].sources[1] = self.source(phi_parts, next, part);
                }
                self.edge(Flow::EndLoop, id);
            }
        }
        self.edges += 1;
    }

    fn innermost(&self) -> (Value, usize) {
        *self.open.last().expect("constructs nest")
    }

    pub(super) fn new_construct(&mut self) -> usize {
        self.code.constructs.push(Construct::default());
        self.code.constructs.len() - 1
    }

    pub(super) fn edge(&mut self, flow: Flow, id: usize) {
        self.code.insts.push(Inst::flow(flow, id));
        self.block_start = self.code.insts.len();
        self.unchanged_since = self.block_start;
    }

    /// Each register of each `Phi` or `LoopPhi` that follows an instruction, with its two sources.
    fn phi_parts(&self, after: Value) -> Vec<(Value, [Value; 2], Piece)> {
        let mut phi_parts = Vec::new();
        for (value, op) in
            followers(self.function, after, |op| matches!(op, Op::Phi { .. } | Op::LoopPhi { .. }))
        {
            if let Op::Phi { then: a, otherwise: b } | Op::LoopPhi { first: a, next: b } = *op {
                phi_parts
                    .extend(self.shape.registers(self.function, value).map(|part| (value, [a, b], part)));
            }
        }
        phi_parts
    }

    fn merges_as_scalar(&self, value: Value) -> bool {
        !self.shape.is_varying(value) && !matches!(self.ty(value), Type::F32 | Type::F64)
    }

    fn source(&mut self, phi_parts: Value, source: Value, piece: Piece) -> Reg {
        if self.merges_as_scalar(phi_parts) { self.scalar(source) } else { self.half(source, piece) }
    }

    /// Adds the phis that follow `after` to a construct, with their sources on its first `edges` edges.
    fn add_phis(&mut self, after: Value, id: usize, edges: usize) {
        for (value, values, part) in self.phi_parts(after) {
            let class =
                if self.merges_as_scalar(value) { Class::General } else { self.class_of(self.ty(value)) };
            let mut phi = Phi { result: self.new_reg(class, Backing::SpillSlot), sources: [Reg::NONE; 2] };
            for (source, &from) in phi.sources.iter_mut().zip(&values).take(edges) {
                *source = self.source(value, from, part);
            }
            self.code.constructs[id].phis.push(phi);
        }
    }

    fn define_phis(&mut self, after: Value, id: usize) {
        for (index, (value, _, part)) in self.phi_parts(after).into_iter().enumerate() {
            let result = self.code.constructs[id].phis[index].result;
            if self.shape.is_varying(value) || self.ty(value) == Type::F64 {
                self.define_half(value, part, result);
            } else if self.merges_as_scalar(value) {
                self.define_scalar(value, result);
            } else {
                self.define_splat(value, result);
            }
        }
    }
}
