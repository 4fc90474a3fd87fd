//! Type specifiers, structs and arrays.

use smallvec::SmallVec;

use super::Checker;
use super::qualifiers::Slot;
use super::scope::{Meaning, Root, Wanted};
use crate::diagnostic::{Checked, Diagnostic, Limit};
use crate::hir::{Field, Scalar, StructId, Type};
use crate::language::Since;
use crate::syntax::ast::{self, ArraySize, Name, TypeName, TypeSpec};
use crate::{Span, Version, feature};

/// What a type is or holds, at any depth.
#[derive(Clone, Copy, Default)]
pub(super) struct Contents {
    pub has_array: bool,
    pub has_bool: bool,
    pub has_integer: bool,
    /// Levels of structs.
    pub depth: u32,
    /// Those, and the levels of arrays directly within arrays.
    pub nesting: u32,
}

impl Checker<'_> {
    pub(super) fn contents(&self, ty: Type) -> Contents {
        match ty {
            Type::Numeric(n) => Contents {
                has_bool: n.scalar == Scalar::Bool,
                has_integer: n.scalar.is_integer(),
                ..Contents::default()
            },
            Type::Struct(id) => self.contents[id.index()],
            Type::Array(_) => {
                let (types, inside) = (&self.module.types, self.contents(self.module.types.innermost(ty).0));
                Contents {
                    has_array: true,
                    nesting: inside.nesting + types.lengths(ty).count() as u32 - 1,
                    ..inside
                }
            }
            Type::Void | Type::Sampler(_) | Type::Image(_) | Type::AtomicCounter => Contents::default(),
        }
    }

    pub(super) fn is_unsized(&self, ty: Type) -> bool {
        self.module.types.lengths(ty).any(|length| length == 0)
    }

    pub(super) fn type_spec(&mut self, spec: &TypeSpec) -> Checked<Type> {
        let base = match spec.name {
            TypeName::Builtin(ty) => ty,
            TypeName::Named(symbol) => match self.lookup(symbol) {
                Some(Meaning::Struct(id)) => Type::Struct(id),
                _ => return Err(self.unresolved(Name { symbol, span: spec.span }, Wanted::Type)),
            },
            TypeName::Struct(id) => {
                let definition = &self.unit.structs[id];
                let defined = self.deeper(spec.span, |this| this.define_struct(definition, spec.span));
                if let (Err(failed), Some(name)) = (defined, definition.name) {
                    self.declare_faulty(name, failed);
                }
                Type::Struct(defined?)
            }
        };
        if let Some(size) = spec.array {
            self.require(Since::both(100, 120), "array types before the name", size.span)?;
        }
        self.with_array(base, spec.array)
    }

    /// `element`, or an array of it. A dimension with empty brackets has the length 0.
    pub(super) fn with_array(&mut self, mut element: Type, size: Option<ArraySize>) -> Checked<Type> {
        let sizes: SmallVec<[_; 2]> =
            std::iter::successors(size, |outer| Some(self.unit.inner_sizes[outer.inner?])).collect();
        for size in sizes.into_iter().rev() {
            match element {
                Type::Array(_) => {
                    self.require(feature::ARRAYS_OF_ARRAYS, "arrays of arrays", size.span)?;
                    self.reporter.within(
                        Limit::StructNesting,
                        self.contents(element).nesting as usize + 1,
                        size.span,
                    )?;
                }
                Type::Void => return self.fail(size.span, "there are no arrays of `void`"),
                _ => {}
            }
            let length = size.length.map(|length| self.array_length(length)).transpose()?;
            element = self.array_of(element, length.unwrap_or(0), size.span)?;
        }
        Ok(element)
    }

    /// Whether `given` is `declared` with a length for each dimension that lacks one.
    pub(super) fn completes(&self, given: Type, declared: Type) -> bool {
        let types = &self.module.types;
        types.innermost(given).0 == types.innermost(declared).0
            && types.lengths(given).count() == types.lengths(declared).count()
            && types.lengths(given).zip(types.lengths(declared)).all(|(given, own)| own == 0 || own == given)
    }

    /// Only the outermost dimension can take its length from the elements that are used.
    pub(super) fn check_inner_lengths(&mut self, ty: Type, span: Span) -> Checked<()> {
        if self.is_unsized(self.module.types.split_array(ty).0) {
            return self.fail(span, "only the first dimension of an array can go without a length");
        }
        Ok(())
    }

    pub(super) fn array_of(&mut self, element: Type, length: u32, span: Span) -> Checked<Type> {
        let ty = self.module.types.array(element, length);
        self.check_size(ty, span).map(|()| ty)
    }

    fn array_length(&mut self, length: ast::ExprId) -> Checked<u32> {
        let value = self.value(length)?;
        match self.constant_integer(value, "the length of an array")? {
            ..=0 => self.fail(value.span, "the length of an array must be greater than zero"),
            length => Ok(length as u32),
        }
    }

    pub(super) fn check_size(&mut self, ty: Type, span: Span) -> Checked<()> {
        let types = &self.module.types;
        let size = [types.samplers(ty), types.images(ty), types.counters(ty)]
            .into_iter()
            .fold(types.words(ty), u32::saturating_add);
        if self.is_in_storage_block {
            Ok(())
        } else {
            self.reporter.within(Limit::TypeSize, size as usize, span)
        }
    }

    /// The type of a member or parameter: neither `void` nor an array without a length.
    pub(super) fn complete_type(
        &mut self,
        base: Type,
        size: Option<ArraySize>,
        span: Span,
        what: &str,
    ) -> Checked<Type> {
        match self.with_array(base, size)? {
            Type::Void => self.fail(span, format!("{what} cannot be `void`")),
            ty if self.is_unsized(ty) => {
                self.fail(span, format!("{what} that is an array must have a length"))
            }
            ty => Ok(ty),
        }
    }

    fn define_struct(&mut self, definition: &ast::Struct, span: Span) -> Checked<StructId> {
        let mut fields = Vec::new();
        for member in &definition.members {
            let written = self.written(&member.qualifiers);
            self.allow_only(&written, &[Slot::Precise, Slot::Precision], "a member of a struct")?;
            if matches!(member.ty.name, TypeName::Struct(_)) && self.language.version != Version::Desktop(110)
            {
                return self.fail(member.ty.span, "a struct cannot be defined inside another");
            }
            let base = self.type_spec(&member.ty)?;
            if self.module.types.innermost(base).0 == Type::AtomicCounter {
                return self.fail(member.ty.span, "a struct cannot hold an atomic counter");
            }
            let qualifiers = self.qualifiers(&written, base, member.ty.span);
            for declarator in &member.declarators {
                let ty = self.complete_type(base, declarator.array, declarator.name.span, "a member")?;
                fields.push((declarator.name, Field::new(self.text(declarator.name.symbol), ty, qualifiers)));
            }
        }
        let name = definition.name.map_or("", |name| self.text(name.symbol));
        let id = self.add_members(name, fields, definition.name.map_or(span, |name| name.span))?;
        if let Some(name) = definition.name {
            self.declare(name, Meaning::Struct(id))?;
        }
        Ok(id)
    }

    /// Adds the type of a struct or block that the source defines.
    pub(super) fn add_members(
        &mut self,
        name: &str,
        members: Vec<(Name, Field)>,
        span: Span,
    ) -> Checked<StructId> {
        let (names, fields): (Vec<_>, _) = members.into_iter().unzip();
        let id = self.add_struct(name, fields);
        for (index, &name) in (0..).zip(&names) {
            self.check_not_reserved(name)?;
            if let Some(earlier) = self.fields.insert((id, name.symbol), index) {
                let error = Diagnostic::error(format!("two members are named `{}`", self.text(name.symbol)));
                return self
                    .reject(error.at(name.span).label(names[earlier as usize].span, "first declared here"));
            }
        }
        self.reporter.within(Limit::StructNesting, self.contents[id.index()].nesting as usize, span)?;
        self.check_size(Type::Struct(id), span).map(|()| id)
    }

    pub(super) fn add_struct(&mut self, name: &str, fields: Vec<Field>) -> StructId {
        let join = |all: Contents, one: Contents| Contents {
            has_array: all.has_array | one.has_array,
            has_bool: all.has_bool | one.has_bool,
            has_integer: all.has_integer | one.has_integer,
            depth: all.depth.max(one.depth + 1),
            nesting: all.nesting.max(one.nesting + 1),
        };
        self.contents
            .push(fields.iter().map(|field| self.contents(field.ty)).fold(Contents::default(), join));
        self.module.types.add_struct(name.to_owned(), fields)
    }

    pub(super) fn root_type(&mut self, root: Root) -> &mut Type {
        match root {
            Root::Local(local) => &mut self.module.locals[local].ty,
            Root::Global(global) => &mut self.module.globals[global].ty,
        }
    }
}
