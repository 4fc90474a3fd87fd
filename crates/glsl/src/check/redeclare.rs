//! Redeclarations of built-in variables, which give them a length, an interpolation or a layout.

use super::Checker;
use super::interface::VariableLayout;
use super::qualifiers::{Slot, Written};
use super::scope::Root;
use crate::builtins::variables::PER_VERTEX;
use crate::diagnostic::Checked;
use crate::hir::{BuiltinVariable, FragCoordLayout, GlobalId, Qualifiers, Storage, Type};
use crate::language::Since;
use crate::syntax::ast::Name;
use crate::syntax::keyword::StorageKeyword;
use crate::{Extension, Stage, feature};

impl Checker<'_> {
    pub(super) fn redeclare_builtin(
        &mut self,
        name: Name,
        ty: Type,
        written: &Written,
        layout: VariableLayout,
    ) -> Checked<()> {
        let text = self.text(name.symbol);
        let Some(global) = self.builtin_global(text).filter(|_| self.scopes.is_global()) else {
            return self.check_not_reserved(name);
        };
        let is_separable_es = self.language.has(Since::es(310).or(Extension::ExtSeparateShaderObjects));
        let is_varying = match self.module[global].storage {
            Storage::Builtin(BuiltinVariable::FragCoord) => {
                return self.redeclare_frag_coord(global, name, ty, written);
            }
            Storage::Builtin(BuiltinVariable::FragDepth)
                if self.language.has(feature::CONSERVATIVE_DEPTH) =>
            {
                return self.redeclare_frag_depth(global, name, ty, written);
            }
            Storage::Builtin(BuiltinVariable::SampleMask | BuiltinVariable::SampleMaskIn) => {
                return self.check_redeclared_type(name, self.module[global].ty, ty);
            }
            Storage::Builtin(BuiltinVariable::Position | BuiltinVariable::PointSize) => is_separable_es,
            Storage::Builtin(BuiltinVariable::ClipDistance | BuiltinVariable::CullDistance)
            | Storage::Output => true,
            storage => storage == Storage::Input && self.language.stage == Stage::Fragment,
        };
        let is_color = text.ends_with("Color") && self.language.has(Since::V130);
        if !is_varying || !(is_color || is_separable_es || matches!(self.module[global].ty, Type::Array(_))) {
            return self.check_not_reserved(name);
        }
        if PER_VERTEX.contains(&text) && self.linkage.per_vertex_out.is_some() {
            return self
                .fail(name.span, format!("`{text}` is redeclared both inside and outside `gl_PerVertex`"));
        }
        let (keyword, storage) = match self.language.stage {
            Stage::Fragment => (StorageKeyword::In, Storage::Input),
            _ => (StorageKeyword::Out, Storage::Output),
        };
        if written.storage != Some(keyword) && written.storage != Some(StorageKeyword::Varying) {
            return self.changed_builtin(name);
        }
        use Slot::{Auxiliary, Interpolation, Invariant, Layout, Precise, Precision};
        self.allow_only(
            written,
            &[Precise, Invariant, Interpolation, Layout, Auxiliary, Slot::Storage, Precision],
            "a varying",
        )?;
        if let Some(item) = written.layout.first() {
            return self.bad_layout(item, "a built-in variable");
        }
        self.check_stage_has(written, storage, name.span)?;
        self.redeclared.push(text);
        let qualifiers = self.qualifiers(written, ty, name.span);
        let qualifiers = self.laid_out(qualifiers, layout, ty, name.span)?;
        self.requalify_builtin(global, name, ty, qualifiers)
    }

    /// Gives a built-in varying the length and the qualifiers of its redeclaration.
    pub(super) fn requalify_builtin(
        &mut self,
        global: GlobalId,
        name: Name,
        ty: Type,
        mut qualifiers: Qualifiers,
    ) -> Checked<()> {
        self.check_redeclared_type(name, self.module[global].ty, ty)?;
        if ty != self.module[global].ty {
            self.give_length(Root::Global(global), name, ty)?;
        }
        qualifiers.invariant |= self.module[global].qualifiers.invariant;
        let global = &mut self.module.globals[global];
        (global.qualifiers, global.span) = (qualifiers, name.span);
        Ok(())
    }

    pub(super) fn check_redeclared_type(&mut self, name: Name, own: Type, given: Type) -> Checked<()> {
        let [(own, own_length), (given, length)] = [own, given].map(|ty| self.module.types.split_array(ty));
        if own != given || own_length.is_some() != length.is_some() {
            return self.changed_builtin(name);
        }
        self.check_builtin_length(self.text(name.symbol), length.unwrap_or(0), name.span)
    }

    fn changed_builtin(&mut self, name: Name) -> Checked<()> {
        self.fail(
            name.span,
            format!("`{}` is redeclared with another type or storage", self.text(name.symbol)),
        )
    }

    /// The layout is a promise about the depth that is written. It changes no result.
    fn redeclare_frag_depth(
        &mut self,
        global: GlobalId,
        name: Name,
        ty: Type,
        written: &Written,
    ) -> Checked<()> {
        if ty != Type::FLOAT || written.storage != Some(StorageKeyword::Out) {
            return self.changed_builtin(name);
        }
        const LAYOUTS: [&str; 4] = ["depth_any", "depth_greater", "depth_less", "depth_unchanged"];
        let mut layout = LAYOUTS[0];
        for item in &written.layout {
            let known = LAYOUTS.into_iter().find(|&known| known == item.name && item.value.is_none());
            layout = known.map_or_else(|| self.bad_layout(item, "`gl_FragDepth`"), Ok)?;
        }
        let earlier = self.linkage.frag_depth.replace(layout);
        self.check_same_layout(global, name, earlier.map(|earlier| earlier == layout))
    }

    /// `is_same` compares the layout with that of an earlier redeclaration, if there is one.
    fn check_same_layout(&mut self, global: GlobalId, name: Name, is_same: Option<bool>) -> Checked<()> {
        let fault = match is_same {
            Some(false) => "is redeclared with another layout than before",
            None if self.module[global].referenced => "must be redeclared before it is used",
            _ => return Ok(()),
        };
        self.fail(name.span, format!("`{}` {fault}", self.text(name.symbol)))
    }

    fn redeclare_frag_coord(
        &mut self,
        global: GlobalId,
        name: Name,
        ty: Type,
        written: &Written,
    ) -> Checked<()> {
        let what = "redeclarations of `gl_FragCoord`";
        self.require(Since::V150.or(Extension::ArbFragmentCoordConventions), what, name.span)?;
        if ty != self.module[global].ty
            || !matches!(written.storage, Some(StorageKeyword::In | StorageKeyword::Varying))
        {
            return self.changed_builtin(name);
        }
        self.allow_only(written, &[Slot::Layout, Slot::Storage, Slot::Precision], "`gl_FragCoord`")?;
        let mut layout = FragCoordLayout::default();
        for item in &written.layout {
            match (&*item.name, item.value) {
                ("origin_upper_left", None) => layout.origin_upper_left = true,
                ("pixel_center_integer", None) => layout.pixel_center_integer = true,
                _ => return self.bad_layout(item, "`gl_FragCoord`"),
            }
        }
        self.module.frag_coord = layout;
        let earlier = self.linkage.frag_coord.replace(layout);
        self.check_same_layout(global, name, earlier.map(|earlier| earlier == layout))
    }
}
