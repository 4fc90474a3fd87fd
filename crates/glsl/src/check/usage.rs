//! The rules on what a whole shader uses.

use std::mem::take;

use super::Checker;
use crate::Stage;
use crate::diagnostic::{Checked, Diagnostic, Limit};
use crate::hir::{BuiltinVariable, Storage};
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

    /// A fragment shader writes `gl_FragColor`, `gl_FragData` or outputs of its own, but no two of these.
    pub(super) fn check_fragment_writes(&mut self) {
        let writes = self
            .module
            .globals
            .iter()
            .filter_map(|(id, global)| Some((global, *self.first_writes.get(&id)?)));
        let mut colours = writes.filter(|(global, _)| {
            matches!(
                global.storage,
                Storage::Output | Storage::Builtin(BuiltinVariable::FragColor | BuiltinVariable::FragData)
            )
        });
        if self.language.stage == Stage::Fragment
            && let Some((first, first_span)) = colours.next()
            && let Some((second, span)) = colours.find(|(other, _)| other.storage != first.storage)
        {
            let error = Diagnostic::error(format!(
                "a shader cannot write both `{}` and `{}`",
                first.name, second.name
            ));
            self.reporter.report(error.at(span).label(first_span, "the other is written here"));
        }
    }
}
