//! Arrays that are declared without a length, and take it from the elements that the shader uses.

use rustc_hash::FxHashMap;

use super::Checker;
use super::expr::Value;
use super::scope::Root;
use crate::Span;
use crate::builtins::variables;
use crate::diagnostic::Checked;
use crate::hir::{ExprKind, Stmt, Storage, StructId, Type};
use crate::syntax::ast::Name;

/// What such an array is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Unsized {
    Variable(Root),
    /// A member of a block.
    Member(StructId, u32),
}

impl Checker<'_> {
    /// Notes that an array without a length has at least `length` elements.
    pub(super) fn note_length(
        &mut self,
        array: Value,
        element: Type,
        length: u32,
        span: Span,
    ) -> Checked<()> {
        let (key, name) = match self.module[array.id].kind {
            ExprKind::Local(local) => (Unsized::Variable(Root::Local(local)), &self.module[local].name),
            ExprKind::Global(global) => (Unsized::Variable(Root::Global(global)), &self.module[global].name),
            ExprKind::Field(base, index) => {
                let Type::Struct(id) = self.module[base].ty else { return Ok(()) };
                (Unsized::Member(id, index), &self.module.types[id].fields[index as usize].name)
            }
            _ => return Ok(()),
        };
        if let Some(name) = variables::PER_VERTEX.into_iter().find(|builtin| builtin == name) {
            self.check_builtin_length(name, length, span)?;
        }
        self.array_of(element, length, span)?;
        let least = self.least_lengths.entry(key).or_default();
        *least = length.max(*least);
        Ok(())
    }

    pub(super) fn check_builtin_length(&mut self, name: &str, length: u32, span: Span) -> Checked<()> {
        match variables::max_length(name) {
            Some(limit) if length > limit => {
                self.fail(span, format!("`{name}` has at most {limit} elements"))
            }
            _ => Ok(()),
        }
    }

    /// Refuses an array without a length where it is used whole.
    pub(super) fn check_sized(&mut self, value: Value) -> Checked<Value> {
        if self.is_unsized(value.ty) {
            return self
                .fail(value.span, "an array without a length can only be indexed, and only by a constant");
        }
        Ok(value)
    }

    /// Declares an array that had no length again, as `ty`.
    pub(super) fn give_length(&mut self, root: Root, name: Name, ty: Type) -> Checked<()> {
        let (text, earlier) = (self.text(name.symbol), *self.root_type(root));
        let (element, length) = self.module.types.split_array(ty);
        if self.module.types.split_array(earlier) != (element, Some(0)) {
            return self
                .fail(name.span, format!("`{text}` was declared as `{}` before", self.type_name(earlier)));
        }
        match self.least_lengths.get(&Unsized::Variable(root)) {
            Some(&least) if length.is_some_and(|length| (1..least).contains(&length)) => {
                return self
                    .fail(name.span, format!("`{text}` is too short: element {} has been used", least - 1));
            }
            _ => *self.root_type(root) = ty,
        }
        Ok(())
    }

    /// Makes each array that still has no length just long enough for the elements that were used.
    pub(super) fn fix_implicit_lengths(&mut self) {
        let globals = self.module.globals.iter().map(|(id, _)| Root::Global(id));
        let roots: Vec<_> = globals.chain(self.module.locals.iter().map(|(id, _)| Root::Local(id))).collect();
        for root in roots {
            let declared = *self.root_type(root);
            let Some(ty) = self.sized(declared, Unsized::Variable(root)) else { continue };
            *self.root_type(root) = ty;
            if let Root::Global(global) = root {
                self.module.globals[global].has_implicit_length = true;
            }
        }
        let buffers = self.module.globals.iter().filter(|(_, global)| global.storage == Storage::Buffer);
        let buffers: FxHashMap<_, _> =
            buffers.map(|(_, global)| (self.module.types.innermost(global.ty).0, global.span)).collect();
        let open = self
            .module
            .types
            .structs()
            .filter(|(_, block)| block.fields.iter().any(|field| self.is_unsized(field.ty)));
        for (id, mut fields) in open.map(|(id, block)| (id, block.fields.clone())).collect::<Vec<_>>() {
            let buffer = buffers.get(&Type::Struct(id));
            let count = fields.len() - usize::from(buffer.is_some());
            for (index, field) in (0..).zip(&mut fields[..count]) {
                let key = Unsized::Member(id, index);
                let Some(ty) = self.sized(field.ty, key) else { continue };
                (field.ty, field.has_implicit_length) = (ty, true);
                if let Some(&span) = buffer.filter(|_| !self.least_lengths.contains_key(&key)) {
                    self.fail_at_link(
                        span,
                        format!(
                            "nothing gives a length to `{}`, which is not the block's last member",
                            field.name
                        ),
                    );
                }
            }
            self.module.types.replace_fields(id, fields);
        }
        self.module.retype_variables();
    }

    /// Takes away each local array without an initialiser whose length is all that the shader asks of it.
    pub(super) fn drop_measured_arrays(&mut self) {
        if self.array_uses.values().all(|&uses| uses > 0) {
            return;
        }
        for id in self.module.blocks.iter().map(|(id, _)| id).collect::<Vec<_>>() {
            self.module.blocks[id].retain(|statement| !matches!(statement, Stmt::Declare(local, None) if self.array_uses.get(local) == Some(&0)));
        }
    }

    fn sized(&mut self, ty: Type, key: Unsized) -> Option<Type> {
        let (element, Some(0)) = self.module.types.split_array(ty) else { return None };
        Some(self.module.types.array(element, self.least_lengths.get(&key).copied().unwrap_or(1)))
    }
}
