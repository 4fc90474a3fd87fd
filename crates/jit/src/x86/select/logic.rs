//! Bitwise operations on integers, several to an instruction where they can be.

use quadrille_ir::{Binary, Op, Unary, Value};
use smallvec::SmallVec;

use super::Selector;
use crate::x86::code::{Form, Reg};
use crate::x86::opcode as op;

/// The truth tables of `vpternlogd`'s three inputs.
const INPUTS: [u8; 3] = [0xf0, 0xcc, 0xaa];
/// How many levels of operations one `vpternlogd` may take in.
const DEPTH: u32 = 3;

type Inputs = SmallVec<[Value; 3]>;

impl Selector<'_> {
    pub(super) fn bitwise(&mut self, value: Value, part: usize) -> Reg {
        if let Some(fused) =
            if self.evex { self.ternary(value, part) } else { self.blend_halves(value, part) }
        {
            return fused;
        }
        let (binary, a, b) = match *self.op(value) {
            Op::Binary(binary, a, b) => (binary, self.vector(a, part), self.vector(b, part)),
            Op::Unary(_, a) => (Binary::Xor, self.vector(a, part), self.constant(u32::MAX)),
            ref other => unreachable!("{other:?} is not bitwise"),
        };
        self.combine(binary, a, b)
    }

    /// One `vpternlogd` for as many operations as have three inputs between them.
    fn ternary(&mut self, value: Value, part: usize) -> Option<Reg> {
        let (inputs, table) = (2..=DEPTH).rev().find_map(|depth| {
            let (mut inputs, mut operations) = (Inputs::new(), 0);
            let table = self.truth_table(value, self.op(value), depth, &mut inputs, &mut operations)?;
            (operations > 1).then_some((inputs, table))
        })?;
        let [c, a, b] = std::array::from_fn(|input| self.vector(inputs[input.min(inputs.len() - 1)], part));
        Some(self.emit_vector(self.wide(op::VPTERNLOGD, a, b).form(Form::Logic, c).immediate(table.into())))
    }

    fn truth_table(
        &self,
        value: Value,
        op: &Op,
        depth: u32,
        inputs: &mut Inputs,
        operations: &mut u32,
    ) -> Option<u8> {
        let mut operand = |operand: Value| {
            let alike = self.shape.is_varying(operand) == self.shape.is_varying(value);
            let before = (inputs.len(), *operations);
            let inner = self.private_op(operand).filter(|_| alike && depth > 1);
            inner.and_then(|op| self.truth_table(operand, op, depth - 1, inputs, operations)).or_else(|| {
                inputs.truncate(before.0);
                *operations = before.1;
                self.input(operand, inputs)
            })
        };
        let table = match *op {
            Op::Unary(Unary::Not, a) => !operand(a)?,
            Op::Binary(Binary::And, a, b) => operand(a)? & operand(b)?,
            Op::Binary(Binary::Or, a, b) => operand(a)? | operand(b)?,
            Op::Binary(Binary::Xor, a, b) => operand(a)? ^ operand(b)?,
            _ => return None,
        };
        *operations += 1;
        Some(table)
    }

    /// A constant and its complement count as one input.
    fn input(&self, value: Value, inputs: &mut Inputs) -> Option<u8> {
        let complement = self.constant_of(value).map(|bits| !bits);
        for (&input, table) in inputs.iter().zip(INPUTS) {
            if input == value {
                return Some(table);
            } else if complement.is_some() && self.constant_of(input) == complement {
                return Some(!table);
            }
        }
        let table = *INPUTS.get(inputs.len())?;
        inputs.push(value);
        Some(table)
    }

    /// `low & 0xffff | high & 0xffff0000` as one `vpblendw`.
    fn blend_halves(&mut self, value: Value, part: usize) -> Option<Reg> {
        let Op::Binary(Binary::Or, a, b) = *self.op(value) else { return None };
        let masked = |operand: Value| match *self.private_op(operand)? {
            Op::Binary(Binary::And, x, y) => {
                self.constant_of(y).map(|m| (x, m)).or(self.constant_of(x).map(|m| (y, m)))
            }
            _ => None,
        };
        let (((low, 0xffff), (high, 0xffff_0000)) | ((high, 0xffff_0000), (low, 0xffff))) =
            (masked(a)?, masked(b)?)
        else {
            return None;
        };
        let (low, high) = (self.vector(low, part), self.vector(high, part));
        Some(self.with_immediate(op::VPBLENDW, low, high, 0xaa))
    }
}
