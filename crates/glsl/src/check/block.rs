//! Interface blocks, and the members of uniform and storage blocks.

use super::Checker;
use super::interface::Role;
use super::qualifiers::{Slot, Written};
use super::scope::{Meaning, Root, Variable};
use super::variable::read_only;
use crate::diagnostic::Checked;
use crate::hir::{BlockLayout, Field, Global, Packing, Qualifiers, Storage, StructId, Type};
use crate::language::Since;
use crate::resources::{MAX_STORAGE_BINDINGS, MAX_UNIFORM_BINDINGS};
use crate::syntax::ast::{self, Name, TypeName};
use crate::syntax::keyword::StorageKeyword;
use crate::{Extension, Span, Version, feature};

pub(super) type Members = Vec<(Name, Field)>;

/// The layout qualifiers of a uniform or storage block, or of one of its members.
#[derive(Clone, Copy, Default)]
struct MemoryLayout {
    packing: Packing,
    row_major: bool,
    binding: Option<u32>,
    align: Option<u32>,
    offset: Option<u32>,
}

/// The layouts in force for uniform blocks and for storage blocks.
#[derive(Default)]
pub(super) struct BlockDefaults([MemoryLayout; 2]);

impl BlockDefaults {
    fn of(&mut self, storage: Storage) -> &mut MemoryLayout {
        &mut self.0[usize::from(storage == Storage::Buffer)]
    }
}

fn noun(storage: Storage) -> &'static str {
    if storage == Storage::Buffer { "a storage block" } else { "a uniform block" }
}

impl Checker<'_> {
    /// `storage` is that of a block, and absent for a member.
    fn memory_layout(
        &mut self,
        written: &Written,
        mut layout: MemoryLayout,
        storage: Option<Storage>,
    ) -> Checked<MemoryLayout> {
        let is_enhanced = self.language.has(feature::ENHANCED_LAYOUTS);
        for item in &written.layout {
            match (&*item.name, item.value, storage) {
                ("row_major", None, _) => layout.row_major = true,
                ("column_major", None, _) => layout.row_major = false,
                ("shared", None, Some(_)) => layout.packing = Packing::Shared,
                ("packed", None, Some(_)) => layout.packing = Packing::Packed,
                ("std140", None, Some(_)) => layout.packing = Packing::Std140,
                ("std430", None, Some(Storage::Buffer)) => layout.packing = Packing::Std430,
                ("binding", Some(value), Some(storage))
                    if storage == Storage::Buffer || self.language.has(feature::BINDINGS) =>
                {
                    layout.binding = Some(value)
                }
                ("offset", Some(value), None) if is_enhanced => layout.offset = Some(value),
                ("align", Some(value), _) if is_enhanced => {
                    if !value.is_power_of_two() {
                        return self.fail(item.span, "`align` must be a power of two");
                    }
                    layout.align = Some(value)
                }
                _ => return self.bad_layout(item, storage.map_or("a member of a block", noun)),
            }
        }
        match (written.span(Slot::Layout), layout.offset.or(layout.align), layout.packing) {
            (Some(span), Some(_), Packing::Shared | Packing::Packed) => {
                self.fail(span, "`offset` and `align` need a block that is `std140` or `std430`")
            }
            _ => Ok(layout),
        }
    }

    pub(super) fn set_block_defaults(
        &mut self,
        written: &Written,
        storage: Storage,
        span: Span,
    ) -> Checked<()> {
        self.require(
            feature::UNIFORM_BLOCKS.or(Extension::ArbShaderStorageBufferObject),
            "uniform blocks",
            span,
        )?;
        let earlier = *self.block_defaults.of(storage);
        let layout = self.memory_layout(written, earlier, Some(storage))?;
        if layout.binding.or(layout.align).is_some() {
            return self.fail(span, "a default layout cannot have a `binding` or an `align`");
        }
        *self.block_defaults.of(storage) = layout;
        Ok(())
    }

    pub(super) fn interface_block(&mut self, block: &ast::Block) -> Checked<()> {
        let declared = self.declare_block(block);
        self.is_in_storage_block = false;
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
                self.require(feature::UNIFORM_BLOCKS, "uniform blocks", span)?;
                self.allow_only(written, &[Slot::Layout, Slot::Storage], "a uniform block")?;
                return Ok(Storage::Uniform);
            }
            Some(StorageKeyword::Buffer) => {
                self.allow_only(written, &[Slot::Layout, Slot::Storage, Slot::Memory], "a storage block")?;
                return Ok(Storage::Buffer);
            }
            Some(StorageKeyword::In) => Storage::Input,
            Some(StorageKeyword::Out) => Storage::Output,
            _ => return self.fail(span, "a block must be `uniform`, `buffer`, `in` or `out`"),
        };
        self.require(feature::IO_BLOCKS, "`in` and `out` blocks", span)?;
        if self.role(storage) != Role::Varying {
            return self.fail(span, "vertex inputs and fragment outputs cannot be in a block");
        }
        let allowed = [Slot::Storage, Slot::Layout, Slot::Auxiliary];
        self.allow_only(written, &allowed[..2 + usize::from(written.is_patch())], "an `in` or `out` block")?;
        self.check_stage_has(written, storage, span).map(|()| storage)
    }

    fn declare_block(&mut self, block: &ast::Block) -> Checked<()> {
        let (mut written, name, span) =
            (self.written(&block.qualifiers), self.text(block.name.symbol), block.name.span);
        let storage = self.block_storage(&written, span)?;
        if name == "gl_PerVertex" && self.role(storage) == Role::Varying {
            return self.redeclare_per_vertex(block, &mut written, storage);
        }
        if block.instance.is_some() && storage == Storage::Uniform {
            self.require(Since::V140, "instance names of blocks", span)?;
        }
        let instance = block.instance.map_or("", |name| self.text(name.symbol));
        let mut global = Global { is_block: true, ..Global::new(instance, Type::Void, storage, span) };
        let members = match storage {
            Storage::Input | Storage::Output => self.varying_members(block, &mut written, &mut global)?,
            _ => self.memory_members(block, &written, &mut global)?,
        };
        let names: Vec<Name> = members.iter().map(|member| member.0).collect();
        let id = self.add_members(name, members, span)?;
        global.ty = self.block_type(block, id, &global)?;
        if self.role(storage) == Role::Other {
            self.check_offsets(id, &names, global.packing)?;
            let limit = if storage == Storage::Buffer { MAX_STORAGE_BINDINGS } else { MAX_UNIFORM_BINDINGS };
            self.check_range(
                "binding points",
                global.binding,
                self.module.types.innermost(global.ty).1,
                limit,
                span,
            )?;
        }
        self.declare(block.name, Meaning::Block(storage))?;
        let root = Root::Global(self.module.globals.add(global));
        let variable = |member| Meaning::Variable(Variable { root, member, read_only: read_only(storage) });
        match block.instance {
            Some(instance) => self.declare(instance, variable(None)),
            None => (0..).zip(names).try_for_each(|(index, name)| self.declare(name, variable(Some(index)))),
        }
    }

    fn block_type(&mut self, block: &ast::Block, members: StructId, global: &Global) -> Checked<Type> {
        let (members, span, storage) = (Type::Struct(members), block.name.span, global.storage);
        let ty = match storage {
            Storage::Uniform => self.complete_type(members, block.array, span, noun(storage))?,
            _ => {
                let declared = self.with_array(members, block.array)?;
                self.size_arrayed(storage, global.qualifiers.patch, declared, span)?
            }
        };
        let is_arrayed = self.is_arrayed(storage, global.qualifiers.patch);
        if self.language.is_es() {
            if self.module.types.lengths(ty).count() > 1 + usize::from(is_arrayed) {
                return self.fail(span, "GLSL ES has no arrays of arrays of blocks");
            }
            if self.is_unsized(ty) && !is_arrayed {
                return self.fail(span, "an array of blocks must have a length");
            }
        }
        self.check_inner_lengths(ty, span).map(|()| ty)
    }

    /// The qualifiers of a member, and its type before the name.
    pub(super) fn member_head<'q>(
        &mut self,
        member: &'q ast::Variables,
        block: &Written,
    ) -> Checked<(Written<'q>, Type)> {
        let (written, span) = (self.written(&member.qualifiers), member.ty.span);
        if written.storage.is_some() && written.storage != block.storage {
            return self.fail(
                written.span(Slot::Storage).unwrap_or(span),
                "a member must have the storage of its block",
            );
        }
        if matches!(member.ty.name, TypeName::Struct(_)) && self.language.version != Version::Desktop(110) {
            return self.fail(span, "a struct cannot be defined inside a block");
        }
        match self.type_spec(&member.ty)? {
            Type::Void => self.fail(span, "a member cannot be `void`"),
            base if let Some(noun) = self.opaque_noun(base) => {
                self.fail(span, format!("a block cannot hold {noun}"))
            }
            base => Ok((written, base)),
        }
    }

    fn memory_members(
        &mut self,
        block: &ast::Block,
        outer: &Written,
        global: &mut Global,
    ) -> Checked<Members> {
        let (storage, defaults) = (global.storage, *self.block_defaults.of(global.storage));
        let layout = self.memory_layout(outer, defaults, Some(storage))?;
        (global.packing, global.binding, global.qualifiers.memory) =
            (layout.packing, layout.binding, outer.memory);
        self.is_in_storage_block = storage == Storage::Buffer;
        let mut members = Members::new();
        for member in &block.members {
            let (written, base) = self.member_head(member, outer)?;
            let allowed = [Slot::Layout, Slot::Storage, Slot::Precision, Slot::Memory, Slot::Precise];
            let count = if storage == Storage::Buffer { allowed.len() } else { 3 };
            self.allow_only(&written, &allowed[..count], &format!("a member of {}", noun(storage)))?;
            let MemoryLayout { row_major, align, offset, .. } = self.memory_layout(&written, layout, None)?;
            let qualifiers = Qualifiers {
                memory: written.memory | outer.memory,
                ..self.qualifiers(&written, base, member.ty.span)
            };
            for declarator in &member.declarators {
                if let Some((name, _)) =
                    members.last().filter(|(_, last)| self.language.is_es() && self.is_unsized(last.ty))
                {
                    return self
                        .fail(name.span, "only the last member of a storage block can go without a length");
                }
                let name = declarator.name;
                let ty = match storage {
                    Storage::Uniform if self.language.is_es() => {
                        self.complete_type(base, declarator.array, name.span, "a member")?
                    }
                    _ => self.with_array(base, declarator.array)?,
                };
                self.check_inner_lengths(ty, name.span)?;
                let field = Field::new(self.text(name.symbol), ty, qualifiers);
                members.push((name, Field { row_major: Some(row_major), align, offset, ..field }));
            }
        }
        Ok(members)
    }

    fn check_offsets(&mut self, id: StructId, names: &[Name], packing: Packing) -> Checked<()> {
        let mut end = 0;
        for (index, name) in (0..).zip(names) {
            let types = &self.module.types;
            let member = BlockLayout::of(Type::Struct(id), packing).field(types, index);
            match (types[id].fields[index as usize].offset, member.alignment(types)) {
                (Some(offset), alignment) if offset % alignment != 0 => {
                    return self.fail(
                        name.span,
                        format!("the `offset` of this member must be a multiple of {alignment}"),
                    );
                }
                (Some(offset), _) if offset < end => {
                    return self.fail(
                        name.span,
                        format!(
                            "the `offset` of this member must be at least {end}, where the one before ends"
                        ),
                    );
                }
                _ => end = member.offset.saturating_add(member.size(types)),
            }
        }
        Ok(())
    }
}
