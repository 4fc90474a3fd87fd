//! The rules for uniforms, inputs and outputs, and the blocks that group them.

use super::Checker;
use super::qualifiers::{Slot, Written};
use super::scope::{Meaning, Root, Variable};
use super::variable::read_only;
use crate::diagnostic::{Checked, Diagnostic};
use crate::hir::{BuiltinVariable, Field, Global, Interpolation, Packing, Qualifiers, Storage, Type};
use crate::language::Since;
use crate::syntax::ast::{self, Name, TypeName};
use crate::syntax::keyword::StorageKeyword;
use crate::{Extension, Span, Stage};

/// The layout qualifiers of a uniform block.
#[derive(Clone, Copy, Default)]
pub(super) struct BlockLayout {
    packing: Packing,
    row_major: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Attribute,
    Varying,
    FragmentOutput,
    Other,
}

impl Checker<'_> {
    fn role(&self, storage: Storage) -> Role {
        match (self.language.stage, storage) {
            (Stage::Vertex, Storage::Input) => Role::Attribute,
            (Stage::Vertex, Storage::Output) | (Stage::Fragment, Storage::Input) => Role::Varying,
            (Stage::Fragment, Storage::Output) => Role::FragmentOutput,
            _ => Role::Other,
        }
    }

    pub(super) fn interface_storage(&mut self, keyword: StorageKeyword, span: Span) -> Checked<Storage> {
        let is_vertex = self.language.stage == Stage::Vertex;
        if matches!(keyword, StorageKeyword::In | StorageKeyword::Out) {
            // The variable is still declared, since what was meant is clear.
            let _ = self.require(Since::V130, "`in` and `out` at global scope", span);
        }
        match keyword {
            StorageKeyword::Uniform => Ok(Storage::Uniform),
            StorageKeyword::Attribute if !is_vertex => {
                self.fail(span, "`attribute` is for vertex shaders only")
            }
            StorageKeyword::Varying if is_vertex => Ok(Storage::Output),
            StorageKeyword::Attribute | StorageKeyword::Varying | StorageKeyword::In => Ok(Storage::Input),
            StorageKeyword::Out => Ok(Storage::Output),
            StorageKeyword::InOut => self.fail(span, "`inout` is for parameters only"),
        }
    }

    /// Checks the qualifiers of a uniform, an input or an output, and gives its location.
    pub(super) fn interface_qualifiers(
        &mut self,
        written: &Written,
        storage: Storage,
    ) -> Checked<Option<u32>> {
        use Slot::{Centroid, Interpolation, Invariant, Layout, Precise, Precision, Storage as Stored};
        let role = self.role(storage);
        let (what, allowed): (_, &[_]) = match role {
            Role::Attribute => ("a vertex input", &[Precise, Layout, Stored, Precision]),
            Role::FragmentOutput => ("a fragment output", &[Precise, Invariant, Layout, Stored, Precision]),
            Role::Varying if written.storage == Some(StorageKeyword::Varying) => {
                ("a `varying` variable", &[Precise, Invariant, Centroid, Stored, Precision])
            }
            Role::Varying if storage == Storage::Input && self.language.has(Since::es(300)) => {
                ("a fragment input", &[Interpolation, Layout, Centroid, Stored, Precision])
            }
            Role::Varying => {
                ("a varying", &[Precise, Invariant, Interpolation, Layout, Centroid, Stored, Precision])
            }
            Role::Other => ("a uniform outside a block", &[Layout, Stored, Precision]),
        };
        self.allow_only(written, allowed, what)?;
        let mut location = None;
        for item in written.layout {
            match (&*self.layout_name(item), item.value, role) {
                ("location", Some(value), Role::Attribute | Role::FragmentOutput) => location = Some(value),
                ("index", Some(0), Role::FragmentOutput) if !self.language.is_es() => {}
                ("index", Some(1), Role::FragmentOutput) if !self.language.is_es() => {
                    return self.fail(
                        item.name.span,
                        "`index = 1` belongs to an unsupported feature: dual-source blending",
                    );
                }
                _ => return self.bad_layout(item, what),
            }
            if !self.language.enabled.contains(Extension::ArbExplicitAttribLocation) {
                self.require(Since::V330, "explicit locations", item.name.span)?;
            }
        }
        Ok(location)
    }

    pub(super) fn check_interface_type(
        &mut self,
        keyword: Option<StorageKeyword>,
        storage: Storage,
        qualifiers: Qualifiers,
        ty: Type,
        span: Span,
    ) -> Checked<()> {
        let (role, contents) = (self.role(storage), self.contents(ty));
        let (element, length) = self.module.types.split_array(ty);
        let is_attribute = keyword == Some(StorageKeyword::Attribute);
        let (what, is_allowed) = match role {
            Role::Other => return Ok(()),
            Role::Attribute => {
                let arrays = !is_attribute && self.language.has(Since::desktop(150));
                let is_plain = contents.depth == 0 && (arrays || length.is_none());
                if is_attribute {
                    ("an `attribute`", is_plain && !contents.has_integer)
                } else {
                    ("a vertex input", is_plain)
                }
            }
            Role::FragmentOutput => ("a fragment output", element.numeric().is_some_and(|n| !n.is_matrix())),
            Role::Varying if contents.depth == 0 => {
                ("a varying", !contents.has_integer || self.language.has(Since::V130))
            }
            Role::Varying if self.language.has(Since::es(300)) => {
                ("a varying", contents.depth == 1 && !contents.has_array)
            }
            Role::Varying => ("a varying", self.language.has(Since::desktop(150))),
        };
        if !is_allowed || contents.has_bool {
            return self.fail(
                span,
                format!("{what} cannot have the type `{}` in {}", self.type_name(ty), self.language.version),
            );
        }
        let must_be_flat = role == Role::Varying
            && contents.has_integer
            && (storage == Storage::Input || self.language.is_es());
        if must_be_flat && qualifiers.interpolation != Interpolation::Flat {
            return self.reject(
                Diagnostic::error("integers cannot be interpolated").at(span).help("declare it `flat`"),
            );
        }
        Ok(())
    }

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
                ("std140", None, false) => layout.packing = Packing::Std140,
                _ => {
                    return self
                        .bad_layout(item, if is_member { "a member of a block" } else { "a uniform block" });
                }
            }
        }
        Ok(layout)
    }

    /// `layout(...) uniform;`
    pub(super) fn layout_defaults(&mut self, qualifiers: &[ast::Qualifier], span: Span) -> Checked<()> {
        let written = self.written(qualifiers);
        if written.storage != Some(StorageKeyword::Uniform)
            || written.layout.is_empty()
            || !self.scopes.is_global()
        {
            let error = Diagnostic::error("qualifiers without a declaration").at(span);
            return self.reject(error.note("only `layout(...) uniform;` stands alone, at global scope"));
        }
        self.require(Since::V140, "uniform blocks", span)?;
        self.allow_only(&written, &[Slot::Layout, Slot::Storage], "a default layout")?;
        self.block_defaults = self.block_layout(&written, self.block_defaults, false)?;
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
                self.require(Since::V140, "uniform blocks", span)?;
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
        if name == "gl_PerVertex" && storage == Storage::Output && block.instance.is_none() {
            return self.redeclare_per_vertex(block);
        }
        let layout = self.block_layout(&written, self.block_defaults, false)?;
        let mut members = Vec::new();
        for member in &block.members {
            self.block_member(member, written.storage, storage, layout, &mut members)?;
        }
        let names: Vec<Name> = members.iter().map(|member| member.0).collect();
        let members = Type::Struct(self.add_members(name, members, block.name.span)?);
        let ty = self.complete_type(members, block.array, block.name.span, "a block")?;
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
        if matches!(member.ty.name, TypeName::Struct(_)) {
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
            let ty = self.complete_type(base, declarator.array, name.span, "a member")?;
            self.check_interface_type(keyword, storage, qualifiers, ty, name.span)?;
            fields.push((name, Field { row_major, ..Field::new(self.text(name.symbol), ty, qualifiers) }));
        }
        Ok(())
    }

    fn redeclare_per_vertex(&mut self, block: &ast::Block) -> Checked<()> {
        for member in &block.members {
            let (written, base) = (self.written(&member.qualifiers), self.type_spec(&member.ty)?);
            self.interface_qualifiers(&written, Storage::Output)?;
            for declarator in &member.declarators {
                let (name, ty) = (declarator.name, self.with_array(base, declarator.array)?);
                match self.builtin_global(name.symbol) {
                    Some((global, _)) if self.module[global].referenced => {
                        return self.fail(
                            name.span,
                            "`gl_PerVertex` must be redeclared before its members are used",
                        );
                    }
                    Some((global, BuiltinVariable::ClipDistance)) => {
                        self.size_clip_distances(global, name, ty)?
                    }
                    Some((global, BuiltinVariable::Position | BuiltinVariable::PointSize)) => {
                        if self.module[global].ty != ty {
                            return self.changed_builtin(name);
                        }
                    }
                    _ => {
                        return self.fail(
                            name.span,
                            format!("`gl_PerVertex` has no member `{}`", self.text(name.symbol)),
                        );
                    }
                }
            }
        }
        Ok(())
    }
}
