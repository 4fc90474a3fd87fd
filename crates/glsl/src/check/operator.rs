//! Operators.

use super::Checker;
use super::expr::{Access, Value};
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{BinaryOp, ExprKind, Numeric, Scalar, Type, UnaryOp};
use crate::language::Since;
use crate::syntax::token::Punct;
use crate::{Span, feature, fold};

/// A binary operation whose operands have been converted and widened.
struct Operation {
    op: BinaryOp,
    left: Value,
    right: Value,
    ty: Type,
}

fn binary_op(punct: Punct) -> BinaryOp {
    match punct {
        Punct::Plus => BinaryOp::Add,
        Punct::Minus => BinaryOp::Subtract,
        Punct::Star => BinaryOp::Multiply,
        Punct::Slash => BinaryOp::Divide,
        Punct::Percent => BinaryOp::Remainder,
        Punct::ShiftLeft => BinaryOp::ShiftLeft,
        Punct::ShiftRight => BinaryOp::ShiftRight,
        Punct::Amp => BinaryOp::BitAnd,
        Punct::Bar => BinaryOp::BitOr,
        Punct::Caret => BinaryOp::BitXor,
        Punct::Less => BinaryOp::Less,
        Punct::LessEqual => BinaryOp::LessEqual,
        Punct::Greater => BinaryOp::Greater,
        Punct::GreaterEqual => BinaryOp::GreaterEqual,
        Punct::EqualEqual => BinaryOp::Equal,
        _ => BinaryOp::NotEqual,
    }
}

fn is_for_integers(op: BinaryOp) -> bool {
    use BinaryOp::{BitAnd, BitOr, BitXor, Remainder, ShiftLeft, ShiftRight};
    matches!(op, Remainder | ShiftLeft | ShiftRight | BitAnd | BitOr | BitXor)
}

/// The shape of `left * right` in linear algebra.
fn product_shape(left: Numeric, right: Numeric) -> Option<Numeric> {
    if left.is_vector() {
        return (left.rows == right.rows).then_some(Numeric::vector(left.scalar, right.columns));
    }
    (left.columns == right.rows).then_some(Numeric { columns: right.columns, ..left })
}

impl Checker<'_> {
    #[inline(never)]
    pub(super) fn prefix(&mut self, op: Punct, operand: Value, span: Span) -> Checked<Value> {
        let scalar = operand.ty.numeric().map(|numeric| numeric.scalar);
        let is_number = scalar.is_some_and(|scalar| scalar != Scalar::Bool);
        let unary = match op {
            Punct::PlusPlus | Punct::MinusMinus => return self.step(op, operand, false, span),
            Punct::Plus if is_number => return Ok(Value { span, access: Access::Temporary, ..operand }),
            Punct::Minus if is_number => UnaryOp::Negate,
            Punct::Bang if operand.ty == Type::BOOL => UnaryOp::Not,
            Punct::Tilde if scalar.is_some_and(Scalar::is_integer) => {
                self.require(feature::INTEGERS, "the operator `~`", span)?;
                UnaryOp::Complement
            }
            _ => return self.bad_operand(op, operand, span),
        };
        self.emit(ExprKind::Unary(unary, operand.id), operand.ty, span)
    }

    fn bad_operand(&mut self, op: Punct, operand: Value, span: Span) -> Checked<Value> {
        let is_bool_vector = operand.ty.numeric().is_some_and(|n| n.scalar == Scalar::Bool && n.is_vector());
        let advice = (op == Punct::Bang && is_bool_vector).then(|| "use `not(...)`".into());
        let error = Diagnostic::error(format!(
            "`{}` cannot be applied to `{}`",
            op.text(),
            self.type_name(operand.ty)
        ));
        self.reject(error.at(span).maybe_help(advice))
    }

    /// `++` and `--`
    #[inline(never)]
    pub(super) fn step(
        &mut self,
        punct: Punct,
        target: Value,
        is_postfix: bool,
        span: Span,
    ) -> Checked<Value> {
        let Some(numeric) = target.ty.numeric().filter(|numeric| numeric.scalar != Scalar::Bool) else {
            return self.bad_operand(punct, target, span);
        };
        self.write(target)?;
        let ones = fold::words_of(numeric, |_| fold::convert(Scalar::Int, numeric.scalar, 1));
        let one = self.constant(&ones, target.ty, span)?.id;
        let op = if punct == Punct::PlusPlus { BinaryOp::Add } else { BinaryOp::Subtract };
        let kind = match is_postfix {
            true => ExprKind::Postfix { target: target.id, op, one },
            false => ExprKind::Assign { target: target.id, op: Some(op), value: one },
        };
        self.emit(kind, target.ty, span)
    }

    #[inline(never)]
    pub(super) fn binary(&mut self, punct: Punct, left: Value, right: Value, span: Span) -> Checked<Value> {
        match punct {
            Punct::AmpAmp | Punct::BarBar | Punct::CaretCaret => {
                let (left, right) = (self.coerce(left, Type::BOOL), self.coerce(right, Type::BOOL));
                let (left, right) = (left?.id, right?.id);
                let kind = match punct {
                    Punct::AmpAmp => ExprKind::And(left, right),
                    Punct::BarBar => ExprKind::Or(left, right),
                    _ => ExprKind::Binary(BinaryOp::NotEqual, left, right),
                };
                self.emit(kind, Type::BOOL, span)
            }
            Punct::EqualEqual | Punct::BangEqual => {
                let Some((left, right)) = self.unify(left, right)?.filter(|_| left.ty != Type::Void) else {
                    return self.bad_operands(punct, left, right, span);
                };
                self.check_copyable(left.ty, "compared", span)?;
                if self.is_constant(left) && self.is_constant(right) {
                    let levels = self.contents(left.ty).depth as usize + 1;
                    self.charge_constants(self.module.types.words(left.ty) as usize * levels, span)?;
                }
                self.emit(ExprKind::Binary(binary_op(punct), left.id, right.id), Type::BOOL, span)
            }
            _ => {
                let Operation { op, left, right, ty } = self.arithmetic(punct, left, right, span)?;
                self.emit(ExprKind::Binary(op, left.id, right.id), ty, span)
            }
        }
    }

    /// Converts one of two values to the type of the other, if the language does that.
    fn unify(&mut self, left: Value, right: Value) -> Checked<Option<(Value, Value)>> {
        let ty = if self.converts(left.ty, right.ty) { right.ty } else { left.ty };
        if !self.converts(right.ty, ty) {
            return Ok(None);
        }
        Ok(Some((self.coerce(left, ty)?, self.coerce(right, ty)?)))
    }

    fn arithmetic(&mut self, punct: Punct, left: Value, right: Value, span: Span) -> Checked<Operation> {
        let op = binary_op(punct);
        if is_for_integers(op) && !self.language.has_integers() {
            let error =
                Since::V130.missing(&format!("the operator `{}`", punct.text()), &self.language, span);
            return self.reject(
                error.maybe_help(
                    (op == BinaryOp::Remainder && left.ty != Type::INT)
                        .then(|| "for floats, there is `mod(x, y)`".into()),
                ),
            );
        }
        let typed = left
            .ty
            .numeric()
            .zip(right.ty.numeric())
            .and_then(|(left, right)| self.operation_type(op, left, right));
        let Some((op, shape)) = typed else { return self.bad_operands(punct, left, right, span) };
        let is_shift = matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight);
        let right = if is_shift { right } else { self.convert(right, shape.scalar)? };
        let divides_integers =
            matches!(op, BinaryOp::Divide | BinaryOp::Remainder) && shape.scalar.is_integer();
        if divides_integers && self.module.constant(right.id).is_some_and(|words| words.contains(&0)) {
            self.reporter.warn(span, "division by zero");
        }
        let left = self.convert(left, shape.scalar)?;
        let compares =
            matches!(op, BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual);
        let ty = if compares { Type::BOOL } else { Type::Numeric(shape) };
        Ok(Operation { op, left: self.widen(left, shape)?, right: self.widen(right, shape)?, ty })
    }

    /// The operator that is meant, and the type that it works in.
    fn operation_type(&self, op: BinaryOp, left: Numeric, right: Numeric) -> Option<(BinaryOp, Numeric)> {
        use BinaryOp::{
            Greater, GreaterEqual, Less, LessEqual, MatrixProduct, Multiply, ShiftLeft, ShiftRight,
        };
        let is_allowed =
            |scalar: Scalar| if is_for_integers(op) { scalar.is_integer() } else { scalar != Scalar::Bool };
        if !is_allowed(left.scalar) || !is_allowed(right.scalar) {
            return None;
        }
        if matches!(op, ShiftLeft | ShiftRight) {
            return (right.is_scalar() || right.rows == left.rows).then_some((op, left));
        }
        let scalar = if self.scalar_converts(left.scalar, right.scalar) { right.scalar } else { left.scalar };
        if !self.scalar_converts(right.scalar, scalar) {
            return None;
        }
        let (left, right) = (left.with_scalar(scalar), right.with_scalar(scalar));
        match op {
            Less | LessEqual | Greater | GreaterEqual => {
                (left.is_scalar() && right.is_scalar()).then_some((op, left))
            }
            _ if left.is_scalar() => Some((op, right)),
            _ if right.is_scalar() => Some((op, left)),
            Multiply if left.is_matrix() || right.is_matrix() => {
                Some((MatrixProduct, product_shape(left, right)?))
            }
            _ => (left == right).then_some((op, left)),
        }
    }

    #[cold]
    fn bad_operands<T>(&mut self, punct: Punct, left: Value, right: Value, span: Span) -> Checked<T> {
        let (left_name, right_name) = (self.type_name(left.ty), self.type_name(right.ty));
        let error = Diagnostic::error(format!(
            "`{}` cannot be applied to `{left_name}` and `{right_name}`",
            punct.text()
        ));
        let advice = left.ty.numeric().zip(right.ty.numeric()).and_then(|(l, r)| match punct {
            Punct::Percent if l.scalar.is_real() || r.scalar.is_real() => {
                Some("for floats, use `mod(x, y)`".into())
            }
            Punct::Less | Punct::LessEqual | Punct::Greater | Punct::GreaterEqual if l.is_vector() => {
                Some("vectors are compared with `lessThan` and its relatives".into())
            }
            _ if l.scalar == r.scalar
                || is_for_integers(binary_op(punct)) && !(l.scalar.is_integer() && r.scalar.is_integer()) =>
            {
                None
            }
            _ if l.scalar == Scalar::Float || r.scalar == Scalar::Int => {
                self.conversion_advice(right, Type::Numeric(r.with_scalar(l.scalar)))
            }
            _ => self.conversion_advice(left, Type::Numeric(l.with_scalar(r.scalar))),
        });
        self.reject(error.at(span).maybe_help(advice))
    }

    #[inline(never)]
    pub(super) fn assign(
        &mut self,
        punct: Option<Punct>,
        target: Value,
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        self.write(target)?;
        self.check_copyable(target.ty, "assigned", span)?;
        let (op, value) = match punct {
            None => {
                self.leave_unread(target);
                (None, self.coerce(value, target.ty)?)
            }
            Some(punct) => {
                let operation = self.arithmetic(punct, target, value, span)?;
                if operation.ty != target.ty || operation.left.id != target.id {
                    let (result, own) = (self.type_name(operation.ty), self.type_name(target.ty));
                    return self.fail(
                        span,
                        format!(
                            "`{}=` gives `{result}` here, which cannot be stored in `{own}`",
                            punct.text()
                        ),
                    );
                }
                (Some(operation.op), operation.right)
            }
        };
        self.emit(ExprKind::Assign { target: target.id, op, value: value.id }, target.ty, span)
    }

    #[inline(never)]
    pub(super) fn select(
        &mut self,
        condition: Value,
        accept: Value,
        reject: Value,
        span: Span,
    ) -> Checked<Value> {
        let Some((accept, reject)) = self.unify(accept, reject)? else {
            let error = Diagnostic::error("the two results of `?:` have different types");
            let [first, second] =
                [accept, reject].map(|value| format!("this is `{}`", self.type_name(value.ty)));
            return self.reject(error.label(reject.span, second).label(accept.span, first));
        };
        self.check_copyable(accept.ty, "chosen by `?:`", span)?;
        match self.module.constant(condition.id) {
            Some(&[holds]) if self.is_constant(accept) && self.is_constant(reject) => {
                Ok(self.temporary(if holds != 0 { accept.id } else { reject.id }, span))
            }
            _ => self.emit(ExprKind::Select(condition.id, accept.id, reject.id), accept.ty, span),
        }
    }

    #[inline(never)]
    pub(super) fn sequence(&mut self, first: Value, second: Value, span: Span) -> Checked<Value> {
        if let Some(noun) = self.opaque_noun(second.ty) {
            return self.fail(second.span, format!("{noun} cannot be the result of `,`"));
        }
        // Only the oldest versions count a sequence as a constant expression.
        if self.is_constant(first) && self.is_constant(second) && !self.language.has(Since::V120) {
            return Ok(self.temporary(second.id, span));
        }
        self.emit(ExprKind::Sequence(first.id, second.id), second.ty, span)
    }
}
