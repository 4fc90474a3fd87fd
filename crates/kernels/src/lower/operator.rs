//! Operators and conversions on evaluated operands.

use quadrille_ir::{Bool, F32, F64, Float, I32, Value};
use quadrille_shader::hir::{BinaryOp, Numeric, Scalar, Type, UnaryOp};
use smallvec::smallvec;

use super::lowering::{Lowering, Words};
use super::real::{Real, words_of};
use crate::math;

/// A value and its type.
pub(super) type Operand<'v> = (&'v [Value], Type);

/// The type of the components of a scalar, vector or matrix.
pub(super) fn numeric(ty: Type) -> Numeric {
    ty.numeric().expect("the front end allows only scalars, vectors and matrices here")
}

/// The words of each component.
pub(super) fn components(words: &[Value], scalar: Scalar) -> std::slice::Chunks<'_, Value> {
    words.chunks(scalar.words() as usize)
}

impl<'b> Lowering<'_, 'b> {
    pub fn unary(&self, op: UnaryOp, value: &[Value], scalar: Scalar) -> Words {
        let each = |a: &[Value]| match (op, scalar) {
            (UnaryOp::Negate, Scalar::Double) => (-self.double(a)).to_words(),
            (UnaryOp::Negate, Scalar::Float) => (-self.float(a[0])).to_words(),
            (UnaryOp::Negate, _) => smallvec![(-self.int(a[0])).value()],
            (UnaryOp::Not, _) => smallvec![(!self.bool(a[0])).value()],
            (UnaryOp::Complement, _) => smallvec![(!self.int(a[0])).value()],
        };
        components(value, scalar).flat_map(each).collect()
    }

    /// Converts each component.
    pub fn convert(&self, value: &[Value], from: Scalar, to: Scalar) -> Words {
        let each = components(value, from);
        match (from, to) {
            _ if from == to => Words::from_slice(value),
            (Scalar::Double, _) => each.map(|a| narrow(self.double(a), to)).collect(),
            (_, Scalar::Double) => words_of(each.map(|a| self.widen(a[0], from))),
            _ => each.map(|a| self.convert_word(a[0], from, to)).collect(),
        }
    }

    fn widen(&self, a: Value, from: Scalar) -> F64<'b> {
        match from {
            Scalar::Int => self.int(a).to_double(),
            Scalar::Uint => self.int(a).uint_to_double(),
            Scalar::Bool => self.bool(a).select(self.b.f64(1.0), self.b.f64(0.0)),
            _ => self.float(a).to_f64(),
        }
    }

    fn convert_word(&self, a: Value, from: Scalar, to: Scalar) -> Value {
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
        use BinaryOp::*;
        if let Equal | NotEqual = op {
            return smallvec![self.compare_whole(op, left, right.0).value()];
        }
        let (scalar, pairs) = (numeric(left.1).scalar, left.0.iter().copied().zip(right.0.iter().copied()));
        match (op, scalar) {
            (Less | LessEqual | Greater | GreaterEqual, _) => self.compare_each(op, left.0, right.0, scalar),
            (Divide, Scalar::Float) => {
                let is_shared = right.0.len() > 2 && right.0.iter().all(|&divisor| divisor == right.0[0]);
                words_of(pairs.map(|(a, b)| self.arithmetic.divide(self.float(a), self.float(b), is_shared)))
            }
            (_, Scalar::Float) => self.real_binary::<F32>(op, left.0, right),
            (_, Scalar::Double) => self.real_binary::<F64>(op, left.0, right),
            (_, Scalar::Bool) => self.compare_each(op, left.0, right.0, scalar),
            _ => pairs
                .map(|(a, b)| integer_binary(op, self.int(a), self.int(b), scalar == Scalar::Int).value())
                .collect(),
        }
    }

    fn real_binary<T: Real<'b>>(
        &self,
        op: BinaryOp,
        left: &[Value],
        (right, right_type): Operand<'_>,
    ) -> Words {
        let (left, right) = (self.reals::<T>(left), self.reals::<T>(right));
        if op == BinaryOp::MatrixProduct {
            return self.matrix_product(&left, &right, numeric(right_type).rows.into());
        }
        words_of(left.into_iter().zip(right).map(|(a, b)| match op {
            BinaryOp::Add => self.arithmetic.add(a, b),
            BinaryOp::Subtract => a - b,
            BinaryOp::Multiply => self.arithmetic.multiply(a, b),
            BinaryOp::Divide => a / b,
            _ => unreachable!("{op:?} takes no floats"),
        }))
    }

    /// `==` or `!=` of two values of any type.
    fn compare_whole(&self, op: BinaryOp, (left, ty): Operand<'_>, right: &[Value]) -> Bool<'b> {
        let (scalars, is_equal) = (self.scalars(ty), op == BinaryOp::Equal);
        let (mut whole, mut at) = (self.b.bool(is_equal), 0);
        while let Some(&scalar) = scalars.get(at) {
            let holds = self.compare(op, &left[at..], &right[at..], scalar);
            whole = if is_equal { whole & holds } else { whole | holds };
            at += scalar.words() as usize;
        }
        whole
    }

    pub fn compare_each(&self, op: BinaryOp, left: &[Value], right: &[Value], scalar: Scalar) -> Words {
        let pairs = components(left, scalar).zip(components(right, scalar));
        pairs.map(|(a, b)| self.compare(op, a, b, scalar).value()).collect()
    }

    /// Compares the first components.
    fn compare(&self, op: BinaryOp, a: &[Value], b: &[Value], scalar: Scalar) -> Bool<'b> {
        use BinaryOp::*;
        let (i, j) = (self.int(a[0]), self.int(b[0]));
        match (op, scalar) {
            (Greater, _) => self.compare(Less, b, a, scalar),
            (GreaterEqual, _) => self.compare(LessEqual, b, a, scalar),
            (_, Scalar::Float) => compare_reals(op, self.float(a[0]), self.float(b[0])),
            (_, Scalar::Double) => compare_reals(op, self.double(a), self.double(b)),
            (Less, Scalar::Int) => i.lt(j),
            (Less, _) => i.ult(j),
            (LessEqual, Scalar::Int) => i.le(j),
            (LessEqual, _) => i.ule(j),
            (Equal, Scalar::Bool) => !(self.bool(a[0]) ^ self.bool(b[0])),
            (Equal, _) => i.eq(j),
            (_, Scalar::Bool) => self.bool(a[0]) ^ self.bool(b[0]),
            _ => i.ne(j),
        }
    }

    /// A vector on the left is a row. `inner` is the number of rows on the right.
    fn matrix_product<T: Real<'b>>(&self, left: &[T], right: &[T], inner: usize) -> Words {
        let rows = left.len() / inner;
        let element = |column: &[T], row: usize| {
            self.arithmetic.dot((0..inner).map(|k| (left[k * rows + row], column[k])))
        };
        words_of(right.chunks(inner).flat_map(|column| (0..rows).map(move |row| element(column, row))))
    }
}

fn narrow(x: F64<'_>, to: Scalar) -> Value {
    match to {
        Scalar::Int => x.to_int().value(),
        Scalar::Uint => x.to_uint().value(),
        Scalar::Bool => x.ne(x.number(0.0)).value(),
        _ => x.to_f32().value(),
    }
}

fn compare_reals<'b, T: Float<'b>>(op: BinaryOp, x: T, y: T) -> Bool<'b> {
    match op {
        BinaryOp::Less => x.lt(y),
        BinaryOp::LessEqual => x.le(y),
        BinaryOp::Equal => x.eq(y),
        _ => x.ne(y),
    }
}

fn integer_binary<'b>(op: BinaryOp, i: I32<'b>, j: I32<'b>, signed: bool) -> I32<'b> {
    use BinaryOp::*;
    let divide = if signed { math::divide_signed } else { math::divide_unsigned };
    match op {
        Add => i + j,
        Subtract => i - j,
        Multiply => i * j,
        Divide => divide(i, j).0,
        Remainder => divide(i, j).1,
        ShiftLeft => i << j,
        ShiftRight if signed => i.sshr(j),
        ShiftRight => i >> j,
        BitAnd => i & j,
        BitOr => i | j,
        BitXor => i ^ j,
        _ => unreachable!("{op:?} gives no integer"),
    }
}
