//! Interface blocks, and the declarations of default layouts.

use super::Checker;
use super::interface::Role;
use super::qualifiers::{Slot, Written};
use super::scope::{Meaning, Root, Variable};
use super::variable::read_only;
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{Field, Global, Packing, Storage, Type};
use crate::language::Since;
use crate::resources::MAX_UNIFORM_BINDINGS;
use crate::syntax::ast::{self, Name, TypeName};
use crate::syntax::keyword::StorageKeyword;
use crate::{Extension, Span, Stage, Version};

/// The layout qualifiers of a uniform block.
#[derive(Clone, Copy, Default)]
pub(super) struct BlockLayout {
    packing: Packing,
    row_major: bool,
    binding: Option<u32>,
}

impl Checker<'_> {
    fn block_layout(
        &mut self,
        written: &Written,
        mut layout: BlockLayout,
        is_member: bool,
    ) -> Checked<BlockLayout> {
        for item in written.layout {
            match (&*self.layout_name(item), item.value, is_member) {
                ("row_major", None, _) => layout.row_major = true,
                ("column_major", None, _) => layout.row_major = false,
                ("shared", None, false) => layout.packing = Packing::Shared,
                ("packed", None, false) => layout.packing = Packing::Packed,
                ("binding", Some(value), false) if self.language.has_420pack() => {
                    layout.binding = Some(value)
                }
                ("std140", None, false) => layout.packing = Packing::Std140,
                _ => {
                    return self
                        .bad_layout(item, if is_member { "a member of a block" } else { "a uniform block" });
                }
            }
        }
        Ok(layout)
    }

    /// A `layout` with a storage qualifier, and no variable.
    pub(super) fn layout_defaults(&mut self, qualifiers: &[ast::Qualifier], span: Span) -> Checked<()> {
        let written = self.written(qualifiers);
        let is_geometry = self.language.stage == Stage::Geometry;
        let keyword = written.storage.filter(|_| !written.layout.is_empty() && self.scopes.is_global());
        match keyword {
            Some(StorageKeyword::Uniform) => {}
            Some(StorageKeyword::In | StorageKeyword::Out) if is_geometry => {}
            _ => {
                let error = Diagnostic::error("qualifiers without a declaration").at(span);
                return self.reject(error.note("only `layout(...) uniform;` and a geometry shader's layouts stand alone, at global scope"));
            }
        }
        self.allow_only(&written, &[Slot::Layout, Slot::Storage], "a default layout")?;
        if keyword != Some(StorageKeyword::Uniform) {
            return self.geometry_layout(&written, keyword == Some(StorageKeyword::In), span);
        }
        self.require_or(Since::V140, Extension::ArbUniformBufferObject, "uniform blocks", span)?;
        self.block_defaults = self.block_layout(&written, self.block_defaults, false)?;
        if self.block_defaults.binding.take().is_some() {
            return self.fail(span, "a default layout cannot have a `binding`");
        }
        Ok(())
    }

    pub(super) fn interface_block(&mut self, block: &ast::Block) -> Checked<()> {
        let declared = self.declare_block(block);
        if let Err(failed) = declared {
            let members =
                block.members.iter().flat_map(|member| &member.declarators).map(|declarator| declarator.name);
            for name in members.filter(|_| block.instance.is_none()).chain(block.instance) {
                self.declare_faulty(name, failed);
            }
        }
        declared
    }

    fn block_storage(&mut self, written: &Written, span: Span) -> Checked<Storage> {
        if !self.scopes.is_global() {
            return self.fail(span, "a block must be declared at global scope");
        }
        let storage = match written.storage {
            Some(StorageKeyword::Uniform) => {
                self.require_or(Since::V140, Extension::ArbUniformBufferObject, "uniform blocks", span)?;
                self.allow_only(written, &[Slot::Layout, Slot::Storage], "a uniform block")?;
                return Ok(Storage::Uniform);
            }
            Some(StorageKeyword::In) => Storage::Input,
            Some(StorageKeyword::Out) => Storage::Output,
            _ => return self.fail(span, "a block must be `uniform`, `in` or `out`"),
        };
        self.require(Since::desktop(150), "`in` and `out` blocks", span)?;
        if self.role(storage) != Role::Varying {
            return self.fail(span, "vertex inputs and fragment outputs cannot be in a block");
        }
        self.allow_only(written, &[Slot::Storage], "an `in` or `out` block").map(|()| storage)
    }

    fn declare_block(&mut self, block: &ast::Block) -> Checked<()> {
        let (written, name) = (self.written(&block.qualifiers), self.text(block.name.symbol));
        let storage = self.block_storage(&written, block.name.span)?;
        if name == "gl_PerVertex" {
            return self.redeclare_per_vertex(block, storage);
        }
        if block.instance.is_some() {
            self.require(Since::V140, "instance names of blocks", block.name.span)?;
        }
        let layout = self.block_layout(&written, self.block_defaults, false)?;
        let mut members = Vec::new();
        for member in &block.members {
            self.block_member(member, written.storage, storage, layout, &mut members)?;
        }
        let names: Vec<Name> = members.iter().map(|member| member.0).collect();
        let members = Type::Struct(self.add_members(name, members, block.name.span)?);
        let ty = match (storage, self.language.stage) {
            (Storage::Input, Stage::Geometry) => {
                self.with_array(members, block.array).and_then(|ty| self.size_input(ty, block.name.span))?
            }
            (Storage::Uniform, _) => {
                self.complete_type(members, block.array, block.name.span, "a uniform block")?
            }
            _ => self.with_array(members, block.array)?,
        };
        self.check_inner_lengths(ty, block.name.span)?;
        let count = self.module.types.innermost(ty).1;
        self.check_range("binding points", layout.binding, count, MAX_UNIFORM_BINDINGS, block.name.span)?;
        self.declare(block.name, Meaning::Block(storage))?;
        let global = Global::new(
            block.instance.map_or("", |name| self.text(name.symbol)),
            ty,
            storage,
            block.name.span,
        );
        let root = Root::Global(self.module.globals.add(Global {
            is_block: true,
            packing: layout.packing,
            binding: layout.binding,
            ..global
        }));
        let variable = |member| Meaning::Variable(Variable { root, member, read_only: read_only(storage) });
        match block.instance {
            Some(instance) => self.declare(instance, variable(None)),
            None => (0..).zip(names).try_for_each(|(index, name)| self.declare(name, variable(Some(index)))),
        }
    }

    fn block_member(
        &mut self,
        member: &ast::Variables,
        keyword: Option<StorageKeyword>,
        storage: Storage,
        layout: BlockLayout,
        fields: &mut Vec<(Name, Field)>,
    ) -> Checked<()> {
        let (written, span) = (self.written(&member.qualifiers), member.ty.span);
        if written.storage.is_some() && written.storage != keyword {
            return self.fail(
                written.span(Slot::Storage).unwrap_or(span),
                "a member must have the storage of its block",
            );
        }
        if matches!(member.ty.name, TypeName::Struct(_)) && self.language.version != Version::Desktop(110) {
            return self.fail(span, "a struct cannot be defined inside a block");
        }
        let row_major = if storage == Storage::Uniform {
            self.allow_only(
                &written,
                &[Slot::Layout, Slot::Storage, Slot::Precision],
                "a member of a uniform block",
            )?;
            Some(self.block_layout(&written, layout, true)?.row_major)
        } else {
            self.interface_qualifiers(&written, storage).map(|_| None)?
        };
        let base = self.type_spec(&member.ty)?;
        if self.has_samplers(base) {
            return self.fail(span, "a block cannot hold a sampler");
        }
        let qualifiers = self.qualifiers(&written, base, span);
        for declarator in &member.declarators {
            let name = declarator.name;
            let ty = match storage {
                _ if base == Type::Void => return self.fail(name.span, "a member cannot be `void`"),
                Storage::Uniform => self.complete_type(base, declarator.array, name.span, "a member")?,
                _ => self.with_array(base, declarator.array)?,
            };
            self.check_inner_lengths(ty, name.span)?;
            self.check_interface_type(keyword, storage, qualifiers, ty, name.span)?;
            fields.push((name, Field { row_major, ..Field::new(self.text(name.symbol), ty, qualifiers) }));
        }
        Ok(())
    }
}
