//! Expressions.

use quadrille_ir::{Bool, F32, F64, Value};
use quadrille_shader::hir::{BinaryOp, ExprId, ExprKind, Numeric, Scalar, Type};

use super::lowering::{Lowering, Result, Words};
use super::operator::numeric;
use super::real::{Real, words_of};

/// Operands of a multiply-add.
const FACTOR: usize = 0;
const ADDEND: usize = 2;

/// An operand of a sum, with its last multiplication left undone so that the two can be fused.
enum Term {
    Whole(Words),
    Product(Words, Words),
}

impl<'b> Lowering<'_, 'b> {
    /// The frames of this function and of those that recurse with it are kept small, as trees are deep.
    pub fn expr(&mut self, id: ExprId) -> Result<Words> {
        let ty = self.module[id].ty;
        self.visit(self.words(ty))?;
        match self.module[id].kind {
            ExprKind::Constant(_) | ExprKind::Local(_) | ExprKind::Global(_) => self.read_place(id),
            ExprKind::Field(..) | ExprKind::Index(..) | ExprKind::Swizzle(..) => self.read_place(id),
            ExprKind::Unary(_, a) | ExprKind::Convert(a) => self.reshape(id, a),
            ExprKind::Splat(a) | ExprKind::Diagonal(a) | ExprKind::Resize(a) => self.reshape(id, a),
            ExprKind::Binary(op, a, b) => {
                let left = self.term(a, op)?;
                self.operate(op, left, self.module[a].ty, b)
            }
            ExprKind::And(a, b) => self.choice(a, [Some(b), None]),
            ExprKind::Or(a, b) => self.choice(a, [None, Some(b)]),
            ExprKind::Select(condition, a, b) => self.choice(condition, [Some(a), Some(b)]),
            ExprKind::Sequence(first, second) => self.expr(first).and_then(|_| self.expr(second)),
            ExprKind::Assign { target, op, value } => self.assign(target, op, value, false),
            ExprKind::Postfix { target, op, one } => self.assign(target, Some(op), one, true),
            ExprKind::Construct(ref parts) => self.construct(parts, ty),
            ExprKind::Call(function, ref arguments) => self.call(function, arguments),
            ExprKind::Builtin(builtin, ref arguments) => self.builtin(builtin, arguments, ty),
            ExprKind::Texture(ref texture) => self.texture(texture, ty),
            ExprKind::Image(ref image) => self.image(image, ty),
            ExprKind::Atomic(atomic, place) => self.atomic(atomic, place, ty),
            ExprKind::Interpolate(place, at) => self.interpolate(place, at),
            ExprKind::Counter(place) => self.read_counter(place),
            ExprKind::ArrayLength(array) => self.array_length(array),
            ExprKind::Barrier => Ok(self.barrier()),
            ExprKind::MemoryBarrier => Ok(self.memory_barrier()),
            ExprKind::EmitVertex(stream) => self.emit_vertex(stream),
            ExprKind::EndPrimitive(_) => Ok(self.end_primitive()),
        }
    }

    pub fn condition(&mut self, id: ExprId) -> Result<Bool<'b>> {
        self.expr(id).map(|value| self.bool(value[0]))
    }

    #[inline(never)]
    fn read_place(&mut self, id: ExprId) -> Result<Words> {
        let place = self.place(id)?;
        self.load(&place)
    }

    /// The operations with one operand.
    #[inline(never)]
    fn reshape(&mut self, id: ExprId, operand: ExprId) -> Result<Words> {
        let value = self.expr(operand)?;
        let (from, to) = (numeric(self.module[operand].ty), numeric(self.module[id].ty));
        let number = |x: bool| self.convert(&[self.b.bool(x).value()], Scalar::Bool, to.scalar);
        Ok(match self.module[id].kind {
            ExprKind::Unary(op, _) => self.unary(op, &value, to.scalar),
            ExprKind::Convert(_) => self.convert(&value, from.scalar, to.scalar),
            ExprKind::Splat(_) => matrix(to, |_, _| value.clone()),
            ExprKind::Diagonal(_) => {
                matrix(to, |column, row| if column == row { value.clone() } else { number(false) })
            }
            _ => matrix(to, |column, row| {
                let is_inside = column < from.columns && row < from.rows;
                if is_inside { element(&value, from, column, row) } else { number(column == row) }
            }),
        })
    }

    /// Evaluates an operand of `op`.
    fn term(&mut self, id: ExprId, op: BinaryOp) -> Result<Term> {
        let is_float = self.module[id]
            .ty
            .numeric()
            .is_some_and(|numeric| matches!(numeric.scalar, Scalar::Float | Scalar::Double));
        match (op, &self.module[id].kind) {
            (BinaryOp::Add | BinaryOp::Subtract, &ExprKind::Binary(BinaryOp::Multiply, a, b)) if is_float => {
                Ok(Term::Product(self.expr(a)?, self.expr(b)?))
            }
            _ => self.expr(id).map(Term::Whole),
        }
    }

    /// Evaluates `a - b` as a divisor. GPUs negate in place of subtracting from a constant zero, which
    /// shows only in the sign of the infinity that dividing by zero gives.
    #[inline(never)]
    fn divisor(&mut self, a: ExprId, b: ExprId) -> Result<Words> {
        match self.term(a, BinaryOp::Subtract)? {
            Term::Whole(zeros) if zeros.iter().all(|&word| self.arithmetic.vanishes(self.float(word))) => {
                Ok(self.expr(b)?.into_iter().map(|word| (-self.float(word)).value()).collect())
            }
            left => self.operate(BinaryOp::Subtract, left, self.module[a].ty, b),
        }
    }

    #[inline(never)]
    fn operate(&mut self, op: BinaryOp, left: Term, left_type: Type, right: ExprId) -> Result<Words> {
        let right_type = self.module[right].ty;
        let right = match (op, &self.module[right].kind) {
            (BinaryOp::Divide, &ExprKind::Binary(BinaryOp::Subtract, a, b))
                if numeric(right_type).scalar == Scalar::Float =>
            {
                Term::Whole(self.divisor(a, b)?)
            }
            _ => self.term(right, op)?,
        };
        let (a, b, c, negated) = match (left, right) {
            (Term::Whole(a), Term::Whole(b)) => {
                return Ok(self.binary(op, (&a, left_type), (&b, right_type)));
            }
            (Term::Product(a, b), Term::Whole(c)) => (a, b, c, ADDEND),
            (Term::Whole(c), Term::Product(a, b)) => (a, b, c, FACTOR),
            (Term::Product(x, y), Term::Product(a, b)) => {
                (a, b, self.binary(BinaryOp::Multiply, (&x, left_type), (&y, left_type)), FACTOR)
            }
        };
        let (operands, negated) = ([&a[..], &b, &c], (op == BinaryOp::Subtract).then_some(negated));
        Ok(match numeric(left_type).scalar {
            Scalar::Double => self.fuse::<F64>(operands, negated),
            _ => self.fuse::<F32>(operands, negated),
        })
    }

    /// `a * b + c`, perhaps with one of the three negated.
    #[inline(never)]
    fn fuse<T: Real<'b>>(&self, operands: [&[Value]; 3], negated: Option<usize>) -> Words {
        let operands = operands.map(|words| self.reals::<T>(words));
        words_of((0..operands[0].len()).map(|i| {
            let [a, b, c] =
                std::array::from_fn(|n| if negated == Some(n) { -operands[n][i] } else { operands[n][i] });
            self.arithmetic.multiply_add(a, b, c)
        }))
    }

    /// Evaluates one of two operands. One that is missing is the condition's own value.
    #[inline(never)]
    fn choice(&mut self, condition: ExprId, operands: [Option<ExprId>; 2]) -> Result<Words> {
        let condition = self.condition(condition)?;
        let costs = operands.map(|operand| operand.map_or(0, |operand| self.analysis.expr(operand).cost));
        self.conditional(condition, costs, &mut |this, accepted| match operands[usize::from(!accepted)] {
            Some(operand) => this.expr(operand),
            None => Ok(Words::from_slice(&[this.b.bool(accepted).value()])),
        })
    }

    #[inline(never)]
    fn assign(
        &mut self,
        target: ExprId,
        op: Option<BinaryOp>,
        value: ExprId,
        gives_old: bool,
    ) -> Result<Words> {
        let place = self.place(target)?;
        let Some(op) = op else {
            let value = self.expr(value)?;
            return self.store(&place, &value).map(|()| value);
        };
        let old = self.load(&place)?;
        let new = self.operate(op, Term::Whole(old.clone()), self.module[target].ty, value)?;
        self.store(&place, &new)?;
        Ok(if gives_old { old } else { new })
    }

    #[inline(never)]
    fn construct(&mut self, parts: &[ExprId], ty: Type) -> Result<Words> {
        let mut words = Words::new();
        for &part in parts {
            words.extend(self.expr(part)?);
        }
        words.truncate(self.words(ty) as usize);
        Ok(words)
    }
}

pub(super) fn matrix(shape: Numeric, element: impl Fn(u8, u8) -> Words) -> Words {
    (0..shape.columns * shape.rows)
        .flat_map(|index| element(index / shape.rows, index % shape.rows))
        .collect()
}

pub(super) fn element(matrix: &[Value], shape: Numeric, column: u8, row: u8) -> Words {
    let words = shape.scalar.words() as usize;
    Words::from_slice(&matrix[usize::from(column * shape.rows + row) * words..][..words])
}
