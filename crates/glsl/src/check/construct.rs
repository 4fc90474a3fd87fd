//! Constructors.

use super::Checker;
use super::expr::Value;
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{Arguments, ExprKind, Numeric, Type};
use crate::language::Since;

impl Checker<'_> {
    #[inline(never)]
    pub(super) fn construct(&mut self, ty: Type, arguments: &[Value], span: Span) -> Checked<Value> {
        if arguments.is_empty() {
            return self.fail(span, format!("the constructor of `{}` needs arguments", self.type_name(ty)));
        }
        let (ty, expected): (_, Vec<_>) = match ty {
            Type::Numeric(numeric) => return self.construct_numeric(numeric, arguments, span),
            _ if ty == Type::Void || self.module.types.is_opaque(ty) => {
                return self.fail(span, format!("`{}` has no constructor", self.type_name(ty)));
            }
            Type::Struct(id) => {
                self.check_count(ty, self.module.types[id].fields.len(), arguments, span)?;
                (ty, self.module.types[id].fields.iter().map(|field| field.ty).collect())
            }
            _ => {
                self.require(Since::V120, "constructors of arrays", span)?;
                let (element, length) = self.module.types.split_array(ty);
                let element =
                    if self.completes(arguments[0].ty, element) { arguments[0].ty } else { element };
                let length = length.filter(|&length| length > 0).unwrap_or(arguments.len() as u32);
                self.check_count(ty, length as usize, arguments, span)?;
                (self.array_of(element, length, span)?, vec![element; arguments.len()])
            }
        };
        let parts: Vec<_> =
            arguments.iter().zip(expected).map(|(&value, ty)| Ok(self.coerce(value, ty)?.id)).collect();
        self.emit(ExprKind::Construct(parts.into_iter().collect::<Checked<_>>()?), ty, span)
    }

    fn check_count(&mut self, ty: Type, wanted: usize, arguments: &[Value], span: Span) -> Checked<()> {
        if arguments.len() == wanted {
            return Ok(());
        }
        let (name, plural) = (self.type_name(ty), if wanted == 1 { "" } else { "s" });
        self.fail(
            span,
            format!("the constructor of `{name}` takes {wanted} argument{plural}, not {}", arguments.len()),
        )
    }

    fn construct_numeric(&mut self, to: Numeric, arguments: &[Value], span: Span) -> Checked<Value> {
        let ty = Type::Numeric(to);
        let (mut parts, mut given) = (Arguments::new(), 0);
        for &argument in arguments {
            let Some(from) = argument.ty.numeric() else {
                return self.fail(
                    argument.span,
                    format!("`{to}` cannot be made from `{}`", self.type_name(argument.ty)),
                );
            };
            if given >= to.components() {
                let error = Diagnostic::error(format!("too many arguments for `{to}`"));
                return self.reject(error.label(argument.span, "none of this would be used"));
            }
            if from.is_matrix() && to.is_matrix() {
                self.require(Since::both(100, 120), "matrices made from matrices", span)?;
                if arguments.len() > 1 {
                    return self
                        .fail(argument.span, "a matrix that makes a matrix must be the only argument");
                }
            }
            given += from.components();
            parts.push(self.convert(argument, to.scalar)?.id);
        }
        let only = self.module[parts[0]].ty.numeric().filter(|_| parts.len() == 1);
        let kind = match only {
            Some(from) if from == to => return Ok(self.temporary(parts[0], span)),
            Some(from) if from.is_scalar() && to.is_matrix() => ExprKind::Diagonal(parts[0]),
            Some(from) if from.is_scalar() => ExprKind::Splat(parts[0]),
            Some(from) if from.is_matrix() && to.is_matrix() => ExprKind::Resize(parts[0]),
            _ if given >= to.components() => ExprKind::Construct(parts),
            _ => {
                let label = format!("expected {} components, found {given}", to.components());
                return self
                    .reject(Diagnostic::error(format!("too few components for `{to}`")).label(span, label));
            }
        };
        self.emit(kind, ty, span)
    }
}
