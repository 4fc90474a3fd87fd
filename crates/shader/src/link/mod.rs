//! The linker: matches the stages' interfaces, and gives every global its place.

mod aliasing;
mod attributes;
mod blocks;
pub(crate) mod boundary;
mod declared;
mod feedback;
mod flags;
mod flatten;
mod locations;
mod matching;
mod opaque;
mod options;
mod outputs;
mod pairing;
mod reach;
mod slots;
mod stages;
mod subroutines;
mod uniforms;
mod varyings;

use std::ops::RangeBounds;
use std::sync::Arc;

pub use locations::Locations;
pub use options::{LinkLimits, LinkOptions, OutputLocation};

use crate::hir::{Global, GlobalId, Module, Storage};
use crate::program::{Binding, LinkedStage, Program};
use crate::{Diagnostic, Effects, PerStage, Stage, Stages, Version};
use declared::Declared;
use flatten::NameBudget;
use matching::Matcher;

const MAX_ERRORS: usize = 20;

/// A step of the link, which stops at its first error.
type Linked<T = ()> = Result<T, Diagnostic>;

type Modules = PerStage<Option<Arc<Module>>>;

/// Links the stages that are given. The inputs of one that has none before it read as zero.
///
/// # Errors
/// If the modules break a rule of linking, or use more than there is of some resource.
pub fn link(modules: &Modules, options: &LinkOptions) -> Result<Program, Vec<Diagnostic>> {
    link_with(modules, options, Stages::empty(), PerStage::default())
}

/// `added` are the stages that complete a program which was linked without them. See [`Program::origins`].
pub(crate) fn link_with(
    modules: &Modules,
    options: &LinkOptions,
    added: Stages,
    origins: PerStage<Option<Stage>>,
) -> Result<Program, Vec<Diagnostic>> {
    let mut linker = Linker::new(modules, options, added);
    linker.program.origins = origins;
    let steps = [
        Linker::workgroup,
        Linker::attributes,
        Linker::subroutines,
        Linker::uniforms,
        Linker::blocks,
        Linker::varyings,
        Linker::outputs,
    ];
    let mut errors: Vec<_> = linker.modules().flat_map(stages::faults).take(MAX_ERRORS).collect();
    errors.extend(steps.into_iter().filter_map(|step| step(&mut linker).err()));
    if errors.is_empty() { Ok(linker.program) } else { Err(errors) }
}

/// Checks how much a stage uses of `what`.
fn within(stage: Stage, amount: u64, limit: u32, what: &str) -> Linked {
    if amount > limit.into() {
        return Err(Diagnostic::error(format!(
            "the {stage} shader uses {amount} {what}, and the limit is {limit}"
        )));
    }
    Ok(())
}

struct Linker<'a> {
    modules: &'a Modules,
    added: Stages,
    options: &'a LinkOptions,
    matcher: Matcher,
    names: NameBudget,
    program: Program,
}

impl<'a> Linker<'a> {
    fn new(modules: &'a Modules, options: &'a LinkOptions, added: Stages) -> Self {
        let mut program = Program {
            stages: PerStage::from_fn(|stage| modules[stage].as_ref().map(unbound)),
            feedback_mode: options.feedback_mode,
            options: options.clone(),
            ..Program::default()
        };
        program.flags = flags::of(&program);
        let names = NameBudget::new(options.limits.reflection_size);
        Self { modules, added, options, matcher: Matcher::default(), names, program }
    }

    fn module(&self, stage: Stage) -> Option<&'a Module> {
        self.modules[stage].as_deref()
    }

    /// The modules in the order of the pipeline, but with the added ones last.
    fn modules(&self) -> impl Iterator<Item = &'a Module> + Clone + use<'a> {
        let (all, added) = (self.modules.present().map(|module| &**module), self.added);
        all.clone()
            .filter(move |module| !added.has(module.stage))
            .chain(all.filter(move |module| added.has(module.stage)))
    }

    /// Whether the stricter rules of these versions of GLSL ES apply.
    fn is_es(&self, numbers: impl RangeBounds<u16>) -> bool {
        self.modules()
            .all(|module| matches!(module.version, Version::Es(number) if numbers.contains(&number)))
    }

    fn stage_mut(&mut self, module: &Module) -> &mut LinkedStage {
        self.program.stages[module.stage].as_mut().expect("each module has its stage")
    }

    fn bind(&mut self, declared: Declared, binding: Binding) {
        self.stage_mut(declared.module).bindings[declared.id.index()] = binding;
    }
}

/// A stage with only the bindings that need no matching.
fn unbound(module: &Arc<Module>) -> LinkedStage {
    let binding = |(_, global): (GlobalId, &Global)| match global.storage {
        Storage::Private if global.active => Binding::Private,
        Storage::Builtin(variable) if global.active => Binding::Builtin(variable),
        _ => Binding::Unused,
    };
    LinkedStage {
        module: Arc::clone(module),
        bindings: module.globals.iter().map(binding).collect(),
        uniform_words: Vec::new(),
        input_slots: Vec::new(),
        output_slots: 0,
        patch_slots: 0,
        subroutines: Vec::new(),
        subroutine_uniforms: Vec::new(),
        subroutine_locations: 0,
        effects: Effects::of(module),
    }
}
