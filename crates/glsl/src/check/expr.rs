//! Expressions: the walk, the building of nodes, and implicit conversions.

use super::Checker;
use super::scope::{Meaning, Root, Wanted};
use crate::diagnostic::{Checked, Diagnostic, Failed, Limit};
use crate::hir::{ConstantId, Expr, ExprId, ExprKind, MemoryQualifiers, Numeric, Scalar, Storage, Type};
use crate::language::Since;
use crate::syntax::ast::{self, Name};
use crate::syntax::token::Symbol;
use crate::{Span, Version, feature, fold};

/// Whether an expression can be written.
#[derive(Clone, Copy, Debug)]
pub(super) enum Access {
    Temporary,
    Writable(Root),
    ReadOnly(Symbol),
    RepeatedSwizzle,
}

/// A checked expression.
#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    pub id: ExprId,
    pub ty: Type,
    pub span: Span,
    pub access: Access,
}

impl Checker<'_> {
    /// Checks what is about to be indexed, which alone may be an array without a length.
    pub(super) fn base(&mut self, id: ast::ExprId) -> Checked<Value> {
        match self.unit.exprs[id] {
            ast::Expr { kind: ast::ExprKind::Name(symbol), span } => self.name(Name { symbol, span }),
            ast::Expr { kind: ast::ExprKind::Field(base, name), span } => {
                self.deeper(span, |this| this.value(base).and_then(|base| this.field(base, name, span)))
            }
            _ => self.value(id),
        }
    }

    /// Checks an expression that is used whole.
    pub(super) fn value(&mut self, id: ast::ExprId) -> Checked<Value> {
        use ast::ExprKind as Kind;
        let expr = &self.unit.exprs[id];
        let span = expr.span;
        self.deeper(span, |this| match expr.kind {
            Kind::Name(symbol) => this.name(Name { symbol, span }).and_then(|value| this.check_sized(value)),
            Kind::Literal(scalar, bits) => this.constant(&[bits], Type::vector(scalar, 1), span),
            Kind::Double(value) => {
                this.constant(&[value.to_bits() as u32, (value.to_bits() >> 32) as u32], Type::DOUBLE, span)
            }
            Kind::Prefix(op, operand) => {
                this.value(operand).and_then(|operand| this.prefix(op, operand, span))
            }
            Kind::Postfix(op, operand) => {
                this.value(operand).and_then(|operand| this.step(op, operand, true, span))
            }
            Kind::Binary(op, left, right) => {
                this.both(left, right, |this, left, right| this.binary(op, left, right, span))
            }
            Kind::Assign(op, target, value) => {
                this.both(target, value, |this, target, value| this.assign(op, target, value, span))
            }
            Kind::Sequence(first, second) => {
                this.both(first, second, |this, first, second| this.sequence(first, second, span))
            }
            Kind::Conditional(condition, accept, reject) => {
                let condition = this.condition(condition);
                this.body.branches += 1;
                let chosen = this.both(accept, reject, |this, accept, reject| {
                    this.select(condition?, accept, reject, span)
                });
                this.body.branches -= 1;
                chosen
            }
            Kind::Index(base, index) => {
                let (base, index) = (this.base(base), this.value(index));
                this.index(base?, index?, span)
            }
            Kind::Field(base, name) => this
                .value(base)
                .and_then(|base| this.field(base, name, span))
                .and_then(|value| this.check_sized(value)),
            Kind::Method(base, name) => this.method(base, name, span),
            Kind::List(_) => unreachable!("a list is only ever an initialiser"),
            Kind::Call(call) => this.call(&this.unit.calls[call], span),
        })
    }

    /// Checks two operands, the second even if the first is faulty.
    #[inline]
    fn both(
        &mut self,
        left: ast::ExprId,
        right: ast::ExprId,
        join: impl FnOnce(&mut Self, Value, Value) -> Checked<Value>,
    ) -> Checked<Value> {
        let (left, right) = (self.value(left), self.value(right));
        join(self, left?, right?)
    }

    #[inline(never)]
    pub(super) fn name(&mut self, name: Name) -> Checked<Value> {
        let (id, access) = match self.lookup(name.symbol) {
            Some(Meaning::Constant(constant, ty)) => {
                (self.add_expr(ExprKind::Constant(constant), ty), Access::ReadOnly(name.symbol))
            }
            Some(Meaning::Variable(variable)) => {
                let mut id = self.mention(variable.root);
                if let (Some(index), Type::Struct(block)) = (variable.member, self.module[id].ty) {
                    id = self.member_at(self.temporary(id, name.span), block, index, name.span).id;
                }
                (
                    id,
                    if variable.read_only.is_some() {
                        Access::ReadOnly(name.symbol)
                    } else {
                        Access::Writable(variable.root)
                    },
                )
            }
            _ => return Err(self.unresolved(name, Wanted::Variable)),
        };
        Ok(Value { access, ..self.temporary(id, name.span) })
    }

    pub(super) fn mention(&mut self, root: Root) -> ExprId {
        let ty = *self.root_type(root);
        let kind = match root {
            Root::Local(local) => {
                if matches!(ty, Type::Array(_)) {
                    *self.array_uses.entry(local).or_default() += 1;
                }
                ExprKind::Local(local)
            }
            Root::Global(global) => {
                self.module.globals[global].referenced = true;
                self.usage.record(global, false);
                ExprKind::Global(global)
            }
        };
        self.add_expr(kind, ty)
    }

    /// Notes that `target` is written, or says why it cannot be.
    pub(super) fn write(&mut self, target: Value) -> Checked<()> {
        self.effects += 1;
        let message = match target.access {
            Access::Writable(Root::Local(_)) => return Ok(()),
            Access::Writable(Root::Global(global)) => {
                if self.module[global].storage == Storage::Buffer {
                    self.check_access(target, MemoryQualifiers::READ_ONLY)?;
                } else if self.is_control_output(global) {
                    self.check_own_vertex(target)?;
                }
                self.usage.record(global, true);
                self.first_writes.entry(global).or_insert(target.span);
                return Ok(());
            }
            Access::Temporary => "this is not a variable, so it cannot be written".into(),
            Access::RepeatedSwizzle => "a swizzle that repeats a component cannot be written".into(),
            Access::ReadOnly(symbol) => {
                let what = match self.lookup(symbol) {
                    Some(Meaning::Variable(variable)) => variable.read_only,
                    _ => None,
                };
                format!("`{}` cannot be written: it is {}", self.text(symbol), what.unwrap_or("a constant"))
            }
        };
        self.fail::<()>(target.span, message)
    }

    #[inline(always)]
    pub(super) fn add_expr(&mut self, kind: ExprKind, ty: Type) -> ExprId {
        self.module.exprs.add(Expr { kind, ty })
    }

    pub(super) fn temporary(&self, id: ExprId, span: Span) -> Value {
        Value { id, ty: self.module[id].ty, span, access: Access::Temporary }
    }

    pub(super) fn pool(&mut self, words: &[u32]) -> ConstantId {
        self.module.constants.extend_from_slice(words);
        ConstantId((self.module.constants.len() - words.len()) as u32)
    }

    pub(super) fn charge_constants(&mut self, words: usize, span: Span) -> Checked<()> {
        self.constant_data += words;
        self.reporter.within(Limit::ConstantData, self.constant_data, span)
    }

    #[inline(never)]
    pub(super) fn constant(&mut self, words: &[u32], ty: Type, span: Span) -> Checked<Value> {
        self.charge_constants(words.len(), span)?;
        let kind = ExprKind::Constant(self.pool(words));
        let id = self.add_expr(kind, ty);
        Ok(self.temporary(id, span))
    }

    /// Adds a node, or its value if its operands are constants.
    #[inline(never)]
    pub(super) fn emit(&mut self, kind: ExprKind, ty: Type, span: Span) -> Checked<Value> {
        // GLSL 1.10 has no built-in functions in constant expressions.
        let may_fold =
            !matches!(kind, ExprKind::Builtin(..)) || self.language.version != Version::Desktop(110);
        if let Some(words) = may_fold.then(|| fold::fold(&self.module, &kind, ty)).flatten() {
            return self.constant(&words, ty, span);
        }
        let id = self.add_expr(kind, ty);
        Ok(self.temporary(id, span))
    }

    pub(super) fn is_constant(&self, value: Value) -> bool {
        matches!(self.module[value.id].kind, ExprKind::Constant(_))
    }

    pub(super) fn scalar_integer(&mut self, value: Value, what: &str) -> Checked<Value> {
        if value.ty == Type::INT || value.ty == Type::UINT {
            return Ok(value);
        }
        let found = format!("found `{}`", self.type_name(value.ty));
        self.reject(Diagnostic::error(format!("{what} must be an integer")).label(value.span, found))
    }

    pub(super) fn constant_integer(&mut self, value: Value, what: &str) -> Checked<i64> {
        self.scalar_integer(value, what)?;
        let ConstantId(at) = self.constant_id(value, what)?;
        let bits = self.module.constants[at as usize];
        Ok(if value.ty == Type::INT { (bits as i32).into() } else { bits.into() })
    }

    pub(super) fn scalar_converts(&self, from: Scalar, to: Scalar) -> bool {
        match (from, to) {
            (Scalar::Int | Scalar::Uint, Scalar::Float) => self.language.has(feature::TO_FLOAT),
            (Scalar::Int, Scalar::Uint) => self.language.has(feature::TO_UINT),
            (Scalar::Int | Scalar::Uint | Scalar::Float, Scalar::Double) => {
                self.language.has(feature::DOUBLES)
            }
            _ => from == to,
        }
    }

    /// Whether a `from` can stand where a `to` is expected.
    pub(super) fn converts(&self, from: Type, to: Type) -> bool {
        match (from, to) {
            (Type::Numeric(from), Type::Numeric(to)) => {
                from.with_scalar(to.scalar) == to && self.scalar_converts(from.scalar, to.scalar)
            }
            _ => from == to,
        }
    }

    /// `value` with components of type `scalar`.
    #[inline(always)]
    pub(super) fn convert(&mut self, value: Value, scalar: Scalar) -> Checked<Value> {
        match value.ty {
            Type::Numeric(from) if from.scalar != scalar => {
                self.emit(ExprKind::Convert(value.id), Type::Numeric(from.with_scalar(scalar)), value.span)
            }
            _ => Ok(value),
        }
    }

    /// A scalar copied to every component of `shape`; anything else as it is.
    #[inline(always)]
    pub(super) fn widen(&mut self, value: Value, shape: Numeric) -> Checked<Value> {
        match value.ty {
            Type::Numeric(from) if from.is_scalar() && !shape.is_scalar() => self.emit(
                ExprKind::Splat(value.id),
                Type::Numeric(shape.with_scalar(from.scalar)),
                value.span,
            ),
            _ => Ok(value),
        }
    }

    /// `value` where a `ty` is expected.
    pub(super) fn coerce(&mut self, value: Value, ty: Type) -> Checked<Value> {
        match ty {
            _ if !self.converts(value.ty, ty) => Err(self.mismatch(value, ty)),
            Type::Numeric(to) => self.convert(value, to.scalar),
            _ => Ok(value),
        }
    }

    #[cold]
    pub(super) fn mismatch(&mut self, value: Value, expected: Type) -> Failed {
        let label = format!("expected `{}`, found `{}`", self.type_name(expected), self.type_name(value.ty));
        let advice = self.conversion_advice(value, expected);
        self.reporter
            .report(Diagnostic::error("mismatched types").label(value.span, label).maybe_help(advice))
    }

    pub(super) fn conversion_advice(&self, value: Value, expected: Type) -> Option<String> {
        let (from, to) = (value.ty.numeric()?, expected.numeric()?);
        Some(match (value.ty, expected, self.module.constant(value.id)) {
            (Type::INT, Type::FLOAT, Some(&[bits])) => {
                format!("write `{}.0`: the integer is not converted here", bits as i32)
            }
            (Type::INT, Type::UINT, Some(&[bits])) => {
                format!("write `{bits}u`: the integer is not converted here")
            }
            _ if from.with_scalar(to.scalar) == to || from.is_scalar() => {
                format!("convert it with `{to}(...)`")
            }
            _ if from.is_vector() && from.scalar == to.scalar && !to.is_matrix() && to.rows < from.rows => {
                format!("take the components that you need, as in `.{}`", &"xyzw"[..to.rows.into()])
            }
            _ => return None,
        })
    }

    /// Checks that a whole value of type `ty` can be assigned, compared and so on.
    pub(super) fn check_copyable(&mut self, ty: Type, verb: &str, span: Span) -> Checked<()> {
        if matches!(ty, Type::Numeric(_)) {
            return Ok(());
        }
        if let Some(noun) = self.opaque_noun(ty) {
            return self.fail(span, format!("{noun} cannot be {verb}"));
        }
        self.check_size(ty, span)?;
        let is_array = matches!(ty, Type::Array(_)) || self.language.is_es() && self.contents(ty).has_array;
        if is_array && !self.language.has(Since::V120) {
            let error = Diagnostic::error(format!("in {}, an array cannot be {verb}", self.language.version));
            return self.reject(error.at(span).help(Since::V120.advice("this", &self.language)));
        }
        Ok(())
    }
}
