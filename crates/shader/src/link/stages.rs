//! The faults of one stage that only a link can refuse, and the variables that a workgroup shares.

use super::{Declared, Linked, Linker, within};
use crate::hir::{Module, Storage};
use crate::program::Binding;
use crate::resources::MAX_SHARED_MEMORY_SIZE;
use crate::{Diagnostic, Stage};

pub(super) fn faults(module: &Module) -> impl Iterator<Item = Diagnostic> {
    let (stage, tessellation) = (module.stage, module.tessellation);
    let lacking = match stage {
        _ if module.main.is_none() => Some("`main`"),
        Stage::TessControl if tessellation.vertices.is_none() => {
            Some("`layout` with its number of `vertices`")
        }
        Stage::TessEvaluation if tessellation.domain.is_none() => Some("`layout` with its primitive mode"),
        Stage::Compute if module.workgroup_size.is_none() => Some("`layout` with the size of its workgroup"),
        _ => None,
    };
    let lacking = lacking.map(|what| Diagnostic::error(format!("the {stage} shader has no {what}")));
    let undefined =
        module.functions.iter().filter(|(_, function)| function.active && function.body.is_none());
    lacking.into_iter().chain(undefined.map(move |(_, function)| {
        let error = Diagnostic::error(format!("`{}` is called but never defined", function.name));
        error.label_in(stage, function.span, "declared here")
    }))
}

impl Linker<'_> {
    pub(super) fn workgroup(&mut self) -> Linked {
        let Some(module) = self.module(Stage::Compute) else { return Ok(()) };
        if self.modules().count() > 1 {
            return Err(Diagnostic::error("a compute shader cannot be linked with shaders of other stages"));
        }
        let mut words = 0;
        for declared in Declared::all(module, Storage::Shared).filter(|declared| declared.global.active) {
            self.bind(declared, Binding::Shared(words));
            words = words.saturating_add(declared.words());
        }
        self.program.shared_words = words;
        within(Stage::Compute, 4 * u64::from(words), MAX_SHARED_MEMORY_SIZE, "bytes of shared variables")
    }
}
