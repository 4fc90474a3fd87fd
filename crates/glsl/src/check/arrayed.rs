//! The inputs and outputs that have an element for each vertex of a primitive or a patch.

use super::Checker;
use super::expr::Value;
use super::implicit::Unsized;
use super::scope::Root;
use crate::diagnostic::Checked;
use crate::hir::{BuiltinVariable, ExprKind, Global, GlobalId, Storage, Type};
use crate::link::sized_by_layout;
use crate::resources::MAX_PATCH_VERTICES;
use crate::{Span, Stage};

impl Checker<'_> {
    pub(super) fn is_arrayed(&self, storage: Storage, is_patch: bool) -> bool {
        use Stage::{Geometry, TessControl, TessEvaluation};
        !is_patch
            && matches!(
                (self.language.stage, storage),
                (TessControl | TessEvaluation | Geometry, Storage::Input) | (TessControl, Storage::Output)
            )
    }

    /// The vertices that a geometry shader takes or a control shader makes, if its layout has said so.
    pub(super) fn declared_vertices(&self) -> Option<u32> {
        self.linkage.geometry.input.map(|input| input.vertices()).or(self.module.tessellation.vertices)
    }

    /// The length that such an array gets if it gives none, or 0 while that is not known.
    pub(super) fn default_vertices(&self, storage: Storage) -> u32 {
        match (self.language.stage, storage) {
            (Stage::TessControl | Stage::TessEvaluation, Storage::Input) => MAX_PATCH_VERTICES,
            _ => self.declared_vertices().unwrap_or(0),
        }
    }

    /// The type of an input or an output that is declared as `ty`.
    pub(super) fn size_arrayed(
        &mut self,
        storage: Storage,
        is_patch: bool,
        ty: Type,
        span: Span,
    ) -> Checked<Type> {
        if !self.is_arrayed(storage, is_patch) {
            return Ok(ty);
        }
        let stage = self.language.stage;
        match self.module.types.split_array(ty) {
            (_, None) => {
                let what = if storage == Storage::Input { "input" } else { "output" };
                self.fail(
                    span,
                    format!(
                        "an {what} of a {stage} shader must be an array, with an element for each vertex"
                    ),
                )
            }
            (element, Some(0)) => self.array_of(element, self.default_vertices(storage), span),
            (_, Some(length)) if stage == Stage::Geometry || storage == Storage::Output => {
                self.agree_on_vertices(length, span).map(|()| ty)
            }
            (_, Some(MAX_PATCH_VERTICES)) => Ok(ty),
            _ => self.fail(span, format!("an input of a {stage} shader has `gl_MaxPatchVertices` elements")),
        }
    }

    fn agree_on_vertices(&mut self, count: u32, span: Span) -> Checked<()> {
        match *self.vertices.get_or_insert(count) {
            earlier if earlier != count => {
                let what = if self.language.stage == Stage::Geometry { "inputs" } else { "outputs" };
                self.fail(
                    span,
                    format!("this gives the {what} {count} vertices, and an earlier declaration {earlier}"),
                )
            }
            _ => Ok(()),
        }
    }

    pub(super) fn size_earlier_arrays(&mut self, count: u32, span: Span) -> Checked<()> {
        self.agree_on_vertices(count, span)?;
        let is_open =
            |global: &Global| sized_by_layout(self.language.stage, global) && self.is_unsized(global.ty);
        let open: Vec<_> =
            self.module.globals.iter().filter(|(_, global)| is_open(global)).map(|(id, _)| id).collect();
        for id in open {
            if let Some(&used) =
                self.least_lengths.get(&Unsized::Variable(Root::Global(id))).filter(|&&used| used > count)
            {
                let name = &self.module[id].name;
                return self.fail(
                    span,
                    format!("the primitive has {count} vertices, but `{name}[{}]` has been used", used - 1),
                );
            }
            let element = self.module.types.split_array(self.module[id].ty).0;
            self.module.globals[id].ty = self.array_of(element, count, span)?;
        }
        Ok(())
    }

    pub(super) fn is_control_output(&self, global: GlobalId) -> bool {
        self.language.stage == Stage::TessControl && sized_by_layout(Stage::TessControl, &self.module[global])
    }

    /// An invocation of a control shader writes no vertex but its own.
    pub(super) fn check_own_vertex(&mut self, target: Value) -> Checked<()> {
        let global = |expr| self.as_global(expr);
        let is_own = self.path(target.id).any(|step| {
            let ExprKind::Index(base, index) = self.module[step].kind else { return false };
            global(base).is_some()
                && global(index).is_some_and(|id| {
                    self.module[id].storage == Storage::Builtin(BuiltinVariable::InvocationId)
                })
        });
        if is_own {
            return Ok(());
        }
        self.fail(target.span, "a tessellation control shader can write only the vertex `gl_InvocationID`")
    }
}
