//! Programs that are made of the stages of others.

use std::sync::Arc;

use super::{Program, VERTEX_STAGES};
use crate::hir::Module;
use crate::link::link_with;
use crate::{Diagnostic, LinkOptions, PerStage, Stage, Stages};

impl Program {
    fn module(&self, stage: Stage) -> Option<Arc<Module>> {
        self.stage(stage).map(|own| Arc::clone(&own.module))
    }

    /// The program with stages that it lacks, such as those that stand for fixed function.
    ///
    /// Its uniforms keep their words and slots, and its blocks their indices. An input that nothing on the
    /// other side matches reads as zero.
    ///
    /// # Errors
    /// If the stages together use more than there is of some resource.
    pub fn completed(&self, added: &[Arc<Module>]) -> Result<Self, Vec<Diagnostic>> {
        let mut modules = PerStage::from_fn(|stage| self.module(stage));
        let mut stages = Stages::empty();
        for module in added.iter().filter(|module| self.stage(module.stage).is_none()) {
            modules[module.stage] = Some(Arc::clone(module));
            stages |= module.stage.into();
        }
        link_with(&modules, &self.options, stages, self.origins)
    }

    /// One of its stages as a program of its own, whose uniforms are laid out anew.
    ///
    /// # Errors
    /// If the stage cannot be linked without the others.
    pub fn only(&self, kept: Stage) -> Result<Self, Vec<Diagnostic>> {
        Self::composed(&PerStage::from_fn(|stage| (stage == kept).then_some(self)))
    }

    /// One program with each stage of the program that is given for it. Its uniforms and blocks are laid out
    /// anew, and those of different programs stay apart whatever their names.
    ///
    /// # Errors
    /// If the stages together use more than there is of some resource, or are in GLSL ES and do not match.
    pub fn composed(parts: &PerStage<Option<&Self>>) -> Result<Self, Vec<Diagnostic>> {
        let modules = PerStage::from_fn(|stage| parts[stage]?.module(stage));
        let origins = PerStage::from_fn(|stage| {
            let own = parts[stage]?;
            parts
                .iter()
                .find(|(_, part)| part.is_some_and(|part| std::ptr::eq(part, own)))
                .map(|(first, _)| first)
        });
        let mut options = parts.present().next().map(|first| first.options.clone()).unwrap_or_default();
        if let Some(part) = parts[Stage::Fragment] {
            options.output_locations.clone_from(&part.options.output_locations);
        }
        let last = VERTEX_STAGES.into_iter().rfind(|&stage| modules[stage].is_some());
        let capturing = last.and_then(|last| parts[last].filter(|part| part.last_vertex_stage() == last));
        let (feedback, feedback_mode) = capturing
            .map(|part| (part.options.feedback.clone(), part.options.feedback_mode))
            .unwrap_or_default();
        link_with(&modules, &LinkOptions { feedback, feedback_mode, ..options }, Stages::empty(), origins)
    }
}
