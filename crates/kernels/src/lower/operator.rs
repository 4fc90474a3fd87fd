//! Operators and conversions on evaluated operands.

use quadrille_ir::{Bool, Value};
use quadrille_shader::hir::{BinaryOp, Numeric, Scalar, Type, UnaryOp};

use super::lowering::{Lowering, Words};
use crate::math;

/// A value and its type.
pub(super) type Operand<'v> = (&'v [Value], Type);

/// The type of the components of a scalar, vector or matrix.
pub(super) fn numeric(ty: Type) -> Numeric {
    ty.numeric().expect("the front end allows only scalars, vectors and matrices here")
}

impl<'b> Lowering<'_, 'b> {
    pub fn unary(&self, op: UnaryOp, a: Value, scalar: Scalar) -> Value {
        match (op, scalar) {
            (UnaryOp::Negate, Scalar::Float) => (-self.float(a)).value(),
            (UnaryOp::Negate, _) => (-self.int(a)).value(),
            (UnaryOp::Not, _) => (!self.bool(a)).value(),
            (UnaryOp::Complement, _) => (!self.int(a)).value(),
        }
    }

    pub fn convert(&self, a: Value, from: Scalar, to: Scalar) -> Value {
        match (from, to) {
            (Scalar::Float, Scalar::Int) => self.float(a).to_int().value(),
            (Scalar::Float, Scalar::Uint) => math::float_to_uint(self.float(a)).value(),
            (Scalar::Float, Scalar::Bool) => self.float(a).ne(0.0).value(),
            (Scalar::Int, Scalar::Float) => self.int(a).to_float().value(),
            (Scalar::Uint, Scalar::Float) => self.int(a).uint_to_float().value(),
            (Scalar::Int | Scalar::Uint, Scalar::Bool) => self.int(a).ne(0).value(),
            (Scalar::Bool, Scalar::Float) => self.bool(a).select(1.0, 0.0).value(),
            (Scalar::Bool, Scalar::Int | Scalar::Uint) => self.bool(a).select(1, 0).value(),
            _ => a,
        }
    }

    #[inline(never)]
    pub fn binary(&self, op: BinaryOp, left: Operand<'_>, right: Operand<'_>) -> Words {
        let pairs = left.0.iter().copied().zip(right.0.iter().copied());
        match op {
            BinaryOp::MatrixProduct => self.matrix_product(left, right),
            BinaryOp::Divide if numeric(left.1).scalar == Scalar::Float => {
                let is_shared = right.0.len() > 2 && right.0.iter().all(|&divisor| divisor == right.0[0]);
                pairs
                    .map(|(a, b)| self.arithmetic.divide(self.float(a), self.float(b), is_shared).value())
                    .collect()
            }
            BinaryOp::Equal | BinaryOp::NotEqual => {
                let each =
                    pairs.zip(self.scalars(left.1)).map(|((a, b), scalar)| self.compare(op, a, b, scalar));
                let is_equal = op == BinaryOp::Equal;
                let whole =
                    each.fold(self.b.bool(is_equal), |sum, x| if is_equal { sum & x } else { sum | x });
                Words::from_slice(&[whole.value()])
            }
            _ => pairs.map(|(a, b)| self.component(op, a, b, numeric(left.1).scalar)).collect(),
        }
    }

    fn component(&self, op: BinaryOp, a: Value, b: Value, scalar: Scalar) -> Value {
        use BinaryOp::*;
        let (x, y, i, j) = (self.float(a), self.float(b), self.int(a), self.int(b));
        let divide = if scalar == Scalar::Int { math::divide_signed } else { math::divide_unsigned };
        match (op, scalar) {
            (Add, Scalar::Float) => self.arithmetic.add(x, y).value(),
            (Subtract, Scalar::Float) => (x - y).value(),
            (Multiply, Scalar::Float) => self.arithmetic.multiply(x, y).value(),
            (Add, _) => (i + j).value(),
            (Subtract, _) => (i - j).value(),
            (Multiply, _) => (i * j).value(),
            (Divide, _) => divide(i, j).0.value(),
            (Remainder, _) => divide(i, j).1.value(),
            (ShiftLeft, _) => (i << j).value(),
            (ShiftRight, Scalar::Int) => i.sshr(j).value(),
            (ShiftRight, _) => (i >> j).value(),
            (BitAnd, _) => (i & j).value(),
            (BitOr, _) => (i | j).value(),
            (BitXor, _) => (i ^ j).value(),
            _ => self.compare(op, a, b, scalar).value(),
        }
    }

    pub fn compare(&self, op: BinaryOp, a: Value, b: Value, scalar: Scalar) -> Bool<'b> {
        use BinaryOp::*;
        let (x, y, i, j) = (self.float(a), self.float(b), self.int(a), self.int(b));
        match (op, scalar) {
            (Greater, _) => self.compare(Less, b, a, scalar),
            (GreaterEqual, _) => self.compare(LessEqual, b, a, scalar),
            (Less, Scalar::Float) => x.lt(y),
            (Less, Scalar::Int) => i.lt(j),
            (Less, _) => i.ult(j),
            (LessEqual, Scalar::Float) => x.le(y),
            (LessEqual, Scalar::Int) => i.le(j),
            (LessEqual, _) => i.ule(j),
            (Equal, Scalar::Float) => x.eq(y),
            (Equal, Scalar::Bool) => !(self.bool(a) ^ self.bool(b)),
            (Equal, _) => i.eq(j),
            (_, Scalar::Float) => x.ne(y),
            (_, Scalar::Bool) => self.bool(a) ^ self.bool(b),
            _ => i.ne(j),
        }
    }

    /// A vector on the left is a row.
    fn matrix_product(&self, (left, _): Operand<'_>, (right, right_type): Operand<'_>) -> Words {
        let inner = usize::from(numeric(right_type).rows);
        let rows = left.len() / inner;
        let element = |column: &[Value], row: usize| {
            self.arithmetic
                .dot((0..inner).map(|k| (self.float(left[k * rows + row]), self.float(column[k]))))
                .value()
        };
        right.chunks(inner).flat_map(|column| (0..rows).map(move |row| element(column, row))).collect()
    }
}
