//! Rules for truth values, masks and selections.

use super::graph::Graph;
use crate::{Binary, Compare, Op, Type, Unary, Value};

impl Graph {
    fn truth(&mut self, holds: bool) -> Value {
        self.constant(holds.into(), Type::Bool)
    }

    fn are_opposite(&self, a: Value, b: Value) -> bool {
        *self.op(a) == Op::Unary(Unary::Not, b) || *self.op(b) == Op::Unary(Unary::Not, a)
    }

    pub fn simplify_logic(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        use Binary::{And, Or, Xor};
        let has = |whole, part| matches!(*self.op(whole), Op::Binary(inner, x, y) if inner == op && (x == part || y == part));
        Some(match (op, self.bits(b)) {
            (And, Some(1)) | (Or | Xor, Some(0)) => a,
            (And | Or, Some(_)) => b,
            (Xor, Some(_)) => self.unary(Unary::Not, a),
            (Xor, _) if a == b => self.truth(false),
            (And | Or, _) if a == b || has(a, b) => a,
            (And | Or, _) if has(b, a) => b,
            _ if self.are_opposite(a, b) => self.truth(op != And),
            _ => return None,
        })
    }

    pub fn simplify_compare(&mut self, op: Compare, a: Value, b: Value) -> Option<Value> {
        use Compare::*;
        match (op, self.op(a)) {
            (IEq | SLe | ULe, _) if a == b => Some(self.truth(true)),
            (INe | SLt | ULt | FLt, _) if a == b => Some(self.truth(false)),
            (_, &Op::Select(condition, x, y))
                if [x, y, b].iter().all(|&value| self.bits(value).is_some()) =>
            {
                let [x, y] = [x, y].map(|value| self.add(Op::Compare(op, value, b), Type::Bool));
                Some(self.add(Op::Select(condition, x, y), Type::Bool))
            }
            _ => None,
        }
    }

    /// Takes the uniform terms of a mask out of the test, where they cost a scalar instruction.
    pub fn simplify_any(&mut self, mask: Value) -> Option<Value> {
        if !self.varies(mask) {
            return Some(mask);
        }
        let (varying, uniform) = self.split_mask(mask, 2)?;
        let any = self.add(Op::Any(varying), Type::Bool);
        Some(self.binary(Binary::And, any, uniform))
    }

    /// A mask as the conjunction of a varying and a uniform one, looking through `depth` more `And`s.
    fn split_mask(&mut self, mask: Value, depth: u32) -> Option<(Value, Value)> {
        let Op::Binary(Binary::And, a, b) = *self.op(mask) else { return None };
        if !self.varies(b) {
            return Some((a, b));
        }
        [(a, b), (b, a)].into_iter().find_map(|(inner, other)| {
            let (varying, uniform) = self.split_mask(inner, depth.checked_sub(1)?)?;
            Some((self.binary(Binary::And, varying, other), uniform))
        })
    }

    pub fn simplify_select(&mut self, condition: Value, a: Value, b: Value) -> Option<Value> {
        let ty = self.ty(a);
        if let Some(bits) = self.bits(condition) {
            return Some(if bits != 0 { a } else { b });
        }
        let select = match (self.op(condition), self.op(a), self.op(b)) {
            _ if a == b => return Some(a),
            (&Op::Unary(Unary::Not, inverse), ..) => Op::Select(inverse, b, a),
            (_, &Op::Select(inner, x, _), _) if inner == condition => Op::Select(condition, x, b),
            (_, _, &Op::Select(inner, _, y)) if inner == condition => Op::Select(condition, a, y),
            (&Op::Compare(Compare::FLt, x, y), ..) if (x, y) == (a, b) => Op::Binary(Binary::FMin, a, b),
            (&Op::Compare(Compare::FLt, x, y), ..) if (y, x) == (a, b) => Op::Binary(Binary::FMax, a, b),
            _ if ty == Type::Bool => return self.select_as_logic(condition, a, b),
            _ => return None,
        };
        Some(self.add(select, ty))
    }

    fn select_as_logic(&mut self, condition: Value, a: Value, b: Value) -> Option<Value> {
        let (op, inverted, other) = match (self.bits(a), self.bits(b)) {
            (Some(1), _) => (Binary::Or, false, b),
            (_, Some(0)) => (Binary::And, false, a),
            (Some(_), _) => (Binary::And, true, b),
            (_, Some(_)) => (Binary::Or, true, a),
            _ if a == condition => (Binary::Or, false, b),
            _ if b == condition => (Binary::And, false, a),
            _ => return None,
        };
        let condition = if inverted { self.unary(Unary::Not, condition) } else { condition };
        Some(self.binary(op, condition, other))
    }
}
