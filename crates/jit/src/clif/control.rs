//! Conditionals and loops, as blocks with parameters.

use cranelift::codegen::ir::{Block, BlockArg};
use cranelift::prelude::InstBuilder;
use quadrille_ir::{Op, Value};

use super::translate::{Translator, scalar_type, vector_type};
use crate::schedule::followers;

/// A construct whose end is still to come.
pub(super) enum Construct {
    /// In the first branch, with the block of the second.
    Then(Block),
    /// In the second branch, with the unfinished last block of the first.
    Else(Block),
    Loop {
        start: Value,
        header: Block,
        exit: Block,
    },
}

/// A `Phi` or `LoopPhi`, with its sources in the order of the edges.
type Phi = (Value, [Value; 2]);

impl Translator<'_> {
    pub fn open_if(&mut self, condition: Value) {
        let (then, otherwise) = (self.b.create_block(), self.b.create_block());
        let condition = self.scalar(condition);
        self.b.ins().brif(condition, then, &[], otherwise, &[]);
        self.b.switch_to_block(then);
        self.open.push(Construct::Then(otherwise));
    }

    pub fn open_else(&mut self) {
        let Some(Construct::Then(otherwise)) = self.open.pop() else { unreachable!("Else follows If") };
        // The values that leave the branch are known only at `EndIf`.
        let end = self.b.create_block();
        self.b.ins().jump(end, &[]);
        self.b.switch_to_block(otherwise);
        self.open.push(Construct::Else(end));
    }

    pub fn close_if(&mut self, end: Value) {
        let Some(Construct::Else(then_end)) = self.open.pop() else { unreachable!("EndIf follows Else") };
        let (phis, join) = (self.phis(end), self.b.create_block());
        self.jump(join, &phis, 1);
        self.b.switch_to_block(then_end);
        self.jump(join, &phis, 0);
        self.enter(join, &phis);
    }

    pub fn open_loop(&mut self, start: Value) {
        let (phis, header, exit) = (self.phis(start), self.b.create_block(), self.b.create_block());
        self.jump(header, &phis, 0);
        self.enter(header, &phis);
        self.open.push(Construct::Loop { start, header, exit });
    }

    pub fn leave_loop_unless(&mut self, condition: Value) {
        let Some(&Construct::Loop { exit, .. }) = self.open.last() else {
            unreachable!("While is in a loop")
        };
        let (condition, body) = (self.scalar(condition), self.b.create_block());
        self.b.ins().brif(condition, body, &[], exit, &[]);
        self.b.switch_to_block(body);
    }

    pub fn close_loop(&mut self) {
        let Some(Construct::Loop { start, header, exit }) = self.open.pop() else {
            unreachable!("EndLoop follows Loop")
        };
        self.jump(header, &self.phis(start), 1);
        self.b.switch_to_block(exit);
    }

    fn phis(&self, after: Value) -> Vec<Phi> {
        followers(self.function, after, |op| matches!(op, Op::Phi { .. } | Op::LoopPhi { .. }))
            .filter_map(|(value, op)| match *op {
                Op::Phi { then, otherwise } => Some((value, [then, otherwise])),
                Op::LoopPhi { first, next } => Some((value, [first, next])),
                _ => None,
            })
            .collect()
    }

    fn jump(&mut self, target: Block, phis: &[Phi], edge: usize) {
        let mut arguments: Vec<BlockArg> = Vec::new();
        for &(value, sources) in phis {
            self.forget_shared();
            if self.shape.is_varying(value) {
                let pieces = self.shape.registers(self.function, value);
                arguments.extend(pieces.map(|piece| BlockArg::from(self.half(sources[edge], piece))));
            } else {
                arguments.push(self.scalar(sources[edge]).into());
            }
        }
        self.b.ins().jump(target, &arguments);
    }

    fn enter(&mut self, block: Block, phis: &[Phi]) {
        let (mut vectors, mut scalars) = (Vec::new(), Vec::new());
        for &(value, _) in phis {
            let ty = self.ty(value);
            if self.shape.is_varying(value) {
                for piece in self.shape.registers(self.function, value) {
                    vectors.push((value, piece, self.b.append_block_param(block, vector_type(ty))));
                }
            } else {
                scalars.push((value, self.b.append_block_param(block, scalar_type(ty))));
            }
        }
        self.b.switch_to_block(block);
        for (value, piece, parameter) in vectors {
            self.define_half(value, piece, parameter);
        }
        for (value, parameter) in scalars {
            self.define(value, parameter);
        }
    }
}
