//! Places, and what their memory qualifiers allow.

use super::Checker;
use super::expr::Value;
use crate::diagnostic::Checked;
use crate::hir::{ExprId, ExprKind, GlobalId, MemoryQualifiers, Storage, Type};
use crate::{Effects, feature};

impl Checker<'_> {
    /// `place`, and each expression that it is a part of, down to the variable.
    pub(super) fn path(&self, place: ExprId) -> impl Iterator<Item = ExprId> {
        std::iter::successors(Some(place), |&part| match self.module[part].kind {
            ExprKind::Field(base, _) | ExprKind::Index(base, _) | ExprKind::Swizzle(base, _) => Some(base),
            _ => None,
        })
    }

    pub(super) fn as_global(&self, expr: ExprId) -> Option<GlobalId> {
        if let ExprKind::Global(global) = self.module[expr].kind { Some(global) } else { None }
    }

    /// The global that `place` is in.
    pub(super) fn root_global(&self, place: ExprId) -> Option<GlobalId> {
        self.as_global(self.path(place).last()?)
    }

    pub(super) fn storage_of(&self, place: ExprId) -> Option<Storage> {
        self.root_global(place).map(|global| self.module[global].storage)
    }

    /// Whether `value` is an array whose buffer gives its length.
    pub(super) fn is_runtime_array(&self, value: Value) -> bool {
        self.is_unsized(value.ty)
            && matches!(self.module[value.id].kind, ExprKind::Field(base, index)
                if matches!(self.module[base].ty, Type::Struct(id) if index as usize + 1 == self.module.types[id].fields.len()))
            && self.storage_of(value.id) == Some(Storage::Buffer)
    }

    pub(super) fn memory_of(&self, place: ExprId) -> MemoryQualifiers {
        let own = |part: ExprId| match self.module[part].kind {
            ExprKind::Global(global) => self.module[global].qualifiers.memory,
            ExprKind::Local(local) => self.parameter_memory.get(&local).copied().unwrap_or_default(),
            ExprKind::Field(base, index) if let Type::Struct(id) = self.module[base].ty => {
                self.module.types[id].fields[index as usize].qualifiers.memory
            }
            _ => MemoryQualifiers::empty(),
        };
        self.path(place).map(own).collect()
    }

    /// Notes that the use of `place` does not read it.
    pub(super) fn leave_unread(&mut self, place: Value) {
        if !self.write_only_reads.is_empty() {
            for part in self.path(place.id).collect::<Vec<_>>() {
                self.write_only_reads.remove(&part);
            }
        }
    }

    pub(super) fn check_write_only_reads(&mut self) {
        if let Some(&span) = self.write_only_reads.values().min_by_key(|span| span.start) {
            self.reporter.error(span, "this is `writeonly`, so it cannot be read");
        }
    }

    /// Checks that `place` has none of the qualifiers that are `forbidden`.
    pub(super) fn check_access(&mut self, place: Value, forbidden: MemoryQualifiers) -> Checked<()> {
        match self.memory_of(place.id) & forbidden {
            found if found.contains(MemoryQualifiers::READ_ONLY) => {
                self.fail(place.span, "this is `readonly`, so it cannot be written")
            }
            found if found.contains(MemoryQualifiers::WRITE_ONLY) => {
                self.fail(place.span, "this is `writeonly`, so it cannot be read")
            }
            _ => Ok(()),
        }
    }

    /// Notes that the memory behind an image or an atomic counter is changed.
    pub(super) fn change_memory(&mut self, opaque: Value) {
        self.effects += 1;
        self.usage.effects |= Effects::WRITES_MEMORY;
        self.mark_written(opaque);
    }

    fn mark_written(&mut self, opaque: Value) {
        if let Some(global) = self.root_global(opaque.id) {
            self.usage.record(global, true);
        }
    }

    /// Checks an opaque argument for a parameter that has the qualifiers `kept`.
    pub(super) fn pass_opaque(&mut self, argument: Value, kept: MemoryQualifiers) -> Checked<()> {
        let types = &self.module.types;
        if types.images(argument.ty) + types.counters(argument.ty) == 0 {
            return Ok(());
        }
        // The extension, unlike the versions that took it in, does not let `restrict` be dropped.
        let may_drop = feature::IMAGES.includes(self.language.version).then_some(MemoryQualifiers::RESTRICT);
        if !kept.contains(self.memory_of(argument.id) - may_drop.unwrap_or_default()) {
            return self.fail(argument.span, "the parameter lacks a memory qualifier that this image has");
        }
        if !kept.contains(MemoryQualifiers::READ_ONLY) {
            self.mark_written(argument);
        }
        Ok(())
    }
}
