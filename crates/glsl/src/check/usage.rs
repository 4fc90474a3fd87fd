//! The rules on what a whole shader uses.

use std::mem::take;

use quadrille_types::limits::MAX_CLIP_DISTANCES;

use super::Checker;
use crate::Stage;
use crate::diagnostic::{Checked, Diagnostic, Limit};
use crate::hir::{BuiltinVariable, Global, Storage};
use crate::usage::Usages;

impl Checker<'_> {
    /// Refuses recursion, measures the depth, and marks what is active.
    pub(super) fn trace_calls(&mut self) -> Checked<()> {
        let functions = self.signatures.iter_mut().map(|signature| take(&mut signature.usage)).collect();
        self.linkage.usages = Usages { prologue: take(&mut self.usage), functions };
        let depth = self.linkage.usages.trace(&mut self.module).or_else(|error| self.reject(error))?;
        let span = self.module.main.map(|main| self.module[main].span).unwrap_or_default();
        self.reporter.within(Limit::TreeDepth, depth as usize, span)
    }

    /// Clip distances and cull distances share one limit.
    pub(super) fn check_distances(&mut self) {
        let globals = self.module.globals.iter().map(|(_, global)| global);
        let mut distances = globals.filter(|global| {
            matches!(
                global.storage,
                Storage::Builtin(BuiltinVariable::ClipDistance | BuiltinVariable::CullDistance)
            ) && (global.referenced || !global.has_implicit_length)
        });
        if let (Some(first), Some(second)) = (distances.next(), distances.next())
            && (self.module.types.words(first.ty) + self.module.types.words(second.ty)) as usize
                > MAX_CLIP_DISTANCES
        {
            let message = format!(
                "`gl_ClipDistance` and `gl_CullDistance` have at most {MAX_CLIP_DISTANCES} elements together"
            );
            self.reporter.error(second.span, message);
        }
    }

    /// A fragment shader writes `gl_FragColor`, `gl_FragData` or outputs of its own, but no two of these.
    pub(super) fn check_fragment_writes(&mut self) {
        let writes = self
            .module
            .globals
            .iter()
            .filter_map(|(id, global)| Some((global, *self.first_writes.get(&id)?)));
        // The second colour of `GL_EXT_blend_func_extended` goes with the built-in that it is named after.
        let kind = |global: &Global| match (global.storage, &*global.name) {
            (_, "gl_FragColor" | "gl_SecondaryFragColorEXT") => {
                Some(Storage::Builtin(BuiltinVariable::FragColor))
            }
            (_, "gl_FragData" | "gl_SecondaryFragDataEXT") => {
                Some(Storage::Builtin(BuiltinVariable::FragData))
            }
            (storage, _) => (storage == Storage::Output).then_some(storage),
        };
        let mut colours = writes.filter(|(global, _)| kind(global).is_some());
        if self.language.stage == Stage::Fragment
            && let Some((first, first_span)) = colours.next()
            && let Some((second, span)) = colours.find(|(other, _)| kind(other) != kind(first))
        {
            let error = Diagnostic::error(format!(
                "a shader cannot write both `{}` and `{}`",
                first.name, second.name
            ));
            self.reporter.report(error.at(span).label(first_span, "the other is written here"));
        }
    }
}
