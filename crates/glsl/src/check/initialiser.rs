//! The initial value of a variable: an expression, or a list in braces.

use super::Checker;
use super::expr::Value;
use crate::Span;
use crate::diagnostic::Checked;
use crate::hir::{Arguments, ExprKind, Type};
use crate::syntax::ast;

impl Checker<'_> {
    /// The value of `expr` as a `declared`, with the lengths that this leaves open.
    pub(super) fn initial_value(&mut self, declared: Type, expr: ast::ExprId) -> Checked<Value> {
        let span = self.unit.exprs[expr].span;
        let value = match self.unit.exprs[expr].kind {
            ast::ExprKind::List(list) => {
                self.deeper(span, |this| this.list_value(declared, &this.unit.lists[list], span))?
            }
            _ => self.value(expr)?,
        };
        self.check_copyable(declared, "initialised", value.span)?;
        if self.completes(value.ty, declared) { Ok(value) } else { self.coerce(value, declared) }
    }

    /// A list has one item for each field, element, column or component.
    fn list_value(&mut self, declared: Type, items: &[ast::ExprId], span: Span) -> Checked<Value> {
        let (mut element, count) = match (declared, self.module.types.indexed(declared)) {
            (Type::Struct(id), _) => (Type::Void, self.module.types[id].fields.len()),
            (_, Some((element, 0))) => (element, items.len()),
            (_, Some((element, count))) => (element, count as usize),
            _ => {
                return self
                    .fail(span, format!("`{}` cannot be initialised by a list", self.type_name(declared)));
            }
        };
        if items.len() != count {
            return self.fail(
                span,
                format!(
                    "the list for `{}` needs {count} items, not {}",
                    self.type_name(declared),
                    items.len()
                ),
            );
        }
        let mut parts = Arguments::new();
        for (index, &item) in items.iter().enumerate() {
            let wanted = if let Type::Struct(id) = declared {
                self.module.types[id].fields[index].ty
            } else {
                element
            };
            let value = self.initial_value(wanted, item)?;
            element = value.ty;
            parts.push(value.id);
        }
        let ty = if let Type::Array(_) = declared {
            self.array_of(element, count as u32, span)?
        } else {
            declared
        };
        self.emit(ExprKind::Construct(parts), ty, span)
    }
}
