//! Built-in variables, which enter the module when they are first named, and their redeclarations.

use quadrille_types::limits::MAX_CLIP_DISTANCES;

use super::Checker;
use super::qualifiers::{Slot, Written};
use super::scope::{Meaning, Root, Variable};
use crate::builtins::variables::{self, Predeclared};
use crate::diagnostic::Checked;
use crate::hir::{
    BuiltinVariable, Field, FragCoordLayout, Global, GlobalId, Precision, Qualifiers, Storage, StructId, Type,
};
use crate::language::Since;
use crate::syntax::ast::Name;
use crate::syntax::keyword::StorageKeyword;
use crate::syntax::token::Symbol;
use crate::{Span, Stage};

impl Checker<'_> {
    pub(super) fn predeclared(&mut self, symbol: Symbol) -> Option<Meaning> {
        let name = self.text(symbol);
        if !name.starts_with("gl_") {
            return None;
        }
        if let Some(&meaning) = self.predeclared.get(&symbol) {
            return Some(meaning);
        }
        let meaning = match variables::find(name, &self.language)? {
            Predeclared::Input(variable, ty) => self.add_builtin(name, variable, ty, Some("an input")),
            Predeclared::Output(variable, ty) => self.add_builtin(name, variable, ty, None),
            Predeclared::DepthRange => {
                let ty = Type::Struct(self.depth_range_parameters());
                self.add_builtin(name, BuiltinVariable::DepthRange, ty, Some("a uniform"))
            }
            Predeclared::DepthRangeParameters => Meaning::Struct(self.depth_range_parameters()),
            Predeclared::DrawBuffers => {
                Meaning::Constant(self.pool(&[variables::draw_buffers(&self.language)]), Type::INT)
            }
            Predeclared::Constant(value) => Meaning::Constant(self.pool(&[value as u32]), Type::INT),
        };
        self.predeclared.insert(symbol, meaning);
        Some(meaning)
    }

    fn add_builtin(
        &mut self,
        name: &str,
        variable: BuiltinVariable,
        ty: Type,
        read_only: Option<&'static str>,
    ) -> Meaning {
        let ty = match variable {
            BuiltinVariable::ClipDistance => self.module.types.array(ty, 0),
            BuiltinVariable::FragData => self.module.types.array(ty, variables::draw_buffers(&self.language)),
            _ => ty,
        };
        let global =
            self.module.globals.add(Global::new(name, ty, Storage::Builtin(variable), Span::default()));
        Meaning::Variable(Variable { root: Root::Global(global), member: None, read_only })
    }

    fn depth_range_parameters(&mut self) -> StructId {
        if let Some(id) = self.depth_range {
            return id;
        }
        let qualifiers = Qualifiers {
            precision: self.language.is_es().then_some(Precision::High),
            ..Qualifiers::default()
        };
        let names = ["near", "far", "diff"];
        let id = self.add_struct(
            "gl_DepthRangeParameters",
            names.map(|name| Field::new(name, Type::FLOAT, qualifiers)).into(),
        );
        for (index, name) in (0..).zip(names) {
            self.fields.extend(self.symbols.find(name).map(|symbol| ((id, symbol), index)));
        }
        *self.depth_range.insert(id)
    }

    /// The built-in variable called `symbol`.
    pub(super) fn builtin_global(&mut self, symbol: Symbol) -> Option<(GlobalId, BuiltinVariable)> {
        let Meaning::Variable(Variable { root: Root::Global(global), .. }) = self.predeclared(symbol)? else {
            return None;
        };
        let Storage::Builtin(variable) = self.module[global].storage else { return None };
        Some((global, variable))
    }

    /// Desktop GLSL declares `gl_ClipDistance` again to give it a length, and `gl_FragCoord` to give it a layout.
    pub(super) fn redeclare_builtin(&mut self, name: Name, ty: Type, written: &Written) -> Checked<()> {
        let storage = written.storage;
        match self.builtin_global(name.symbol).filter(|_| self.scopes.is_global()) {
            Some((global, BuiltinVariable::ClipDistance)) => {
                let own = if self.language.stage == Stage::Vertex {
                    StorageKeyword::Out
                } else {
                    StorageKeyword::In
                };
                if storage != Some(own) && storage != Some(StorageKeyword::Varying) {
                    return self.changed_builtin(name);
                }
                self.size_clip_distances(global, name, ty)
            }
            Some((global, BuiltinVariable::FragCoord)) => {
                self.require(Since::desktop(150), "redeclarations of `gl_FragCoord`", name.span)?;
                if ty != self.module[global].ty || storage != Some(StorageKeyword::In) {
                    return self.changed_builtin(name);
                }
                self.allow_only(written, &[Slot::Layout, Slot::Storage, Slot::Precision], "`gl_FragCoord`")?;
                self.lay_out_frag_coord(global, name, written)
            }
            _ => self.check_not_reserved(name),
        }
    }

    pub(super) fn changed_builtin(&mut self, name: Name) -> Checked<()> {
        self.fail(
            name.span,
            format!("`{}` is redeclared with another type or storage", self.text(name.symbol)),
        )
    }

    pub(super) fn size_clip_distances(&mut self, global: GlobalId, name: Name, ty: Type) -> Checked<()> {
        match self.module.types.split_array(ty) {
            (Type::FLOAT, Some(length)) => self.check_clip_distances(length, name.span)?,
            _ => return self.changed_builtin(name),
        }
        if ty == self.module[global].ty { Ok(()) } else { self.give_length(Root::Global(global), name, ty) }
    }

    pub(super) fn check_clip_distances(&mut self, count: u32, span: Span) -> Checked<()> {
        if count as usize > MAX_CLIP_DISTANCES {
            return self.fail(span, format!("`gl_ClipDistance` has at most {MAX_CLIP_DISTANCES} elements"));
        }
        Ok(())
    }

    fn lay_out_frag_coord(&mut self, global: GlobalId, name: Name, written: &Written) -> Checked<()> {
        let mut layout = FragCoordLayout::default();
        for item in written.layout {
            match (&*self.layout_name(item), item.value) {
                ("origin_upper_left", None) => layout.origin_upper_left = true,
                ("pixel_center_integer", None) => layout.pixel_center_integer = true,
                _ => return self.bad_layout(item, "`gl_FragCoord`"),
            }
        }
        let is_repeated = std::mem::replace(&mut self.is_frag_coord_redeclared, true);
        if is_repeated && layout != self.module.frag_coord {
            return self.fail(name.span, "`gl_FragCoord` is redeclared with another layout than before");
        }
        if !is_repeated && self.module[global].referenced {
            return self.fail(name.span, "`gl_FragCoord` must be redeclared before it is used");
        }
        self.module.frag_coord = layout;
        Ok(())
    }
}
