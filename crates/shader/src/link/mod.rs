//! The linker: matches the stages' interfaces, and gives every global its place.

mod attributes;
mod blocks;
mod feedback;
mod flags;
mod flatten;
mod matching;
mod options;
mod outputs;
mod reach;
mod slots;
mod uniforms;
mod varyings;

use std::sync::Arc;

pub use options::{LinkLimits, LinkOptions, OutputLocation};

use crate::hir::{Global, GlobalId, Module, Storage, Type};
use crate::program::{Binding, LinkedStage, Program};
use crate::{Diagnostic, Effects, PerStage, Stage, Stages, Version};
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
    link_with(modules, options, Stages::empty())
}

/// `added` are the stages that complete a program which was linked without them.
pub(crate) fn link_with(
    modules: &Modules,
    options: &LinkOptions,
    added: Stages,
) -> Result<Program, Vec<Diagnostic>> {
    let mut linker = Linker::new(modules, options, added);
    let steps = [Linker::attributes, Linker::uniforms, Linker::blocks, Linker::varyings, Linker::outputs];
    let mut errors: Vec<_> = linker.modules().flat_map(check_module).take(MAX_ERRORS).collect();
    errors.extend(steps.into_iter().filter_map(|step| step(&mut linker).err()));
    if errors.is_empty() { Ok(linker.program) } else { Err(errors) }
}

/// The faults of one stage that only a link can refuse.
fn check_module(module: &Module) -> impl Iterator<Item = Diagnostic> {
    let stage = module.stage;
    let no_main =
        module.main.is_none().then(|| Diagnostic::error(format!("the {stage} shader has no `main`")));
    let undefined =
        module.functions.iter().filter(|(_, function)| function.active && function.body.is_none());
    no_main.into_iter().chain(undefined.map(move |(_, function)| {
        Diagnostic::error(format!("`{}` is called but never defined", function.name)).label_in(
            stage,
            function.span,
            "declared here",
        )
    }))
}

/// A global of one of the stages.
#[derive(Clone, Copy)]
struct Declared<'a> {
    module: &'a Module,
    id: GlobalId,
    global: &'a Global,
}

impl<'a> Declared<'a> {
    fn all(module: &'a Module, storage: Storage) -> impl Iterator<Item = Self> + Clone {
        module
            .globals
            .iter()
            .filter(move |(_, global)| global.storage == storage)
            .map(move |(id, global)| Self { module, id, global })
    }

    /// The name that the stages match it by.
    fn name(self) -> &'a str {
        match self.flattened() {
            (Type::Struct(id), _) if self.global.is_block => &self.module.types[id].name,
            _ => &self.global.name,
        }
    }

    fn element(self) -> (Type, Option<u32>) {
        self.module.types.split_array(self.global.ty)
    }

    /// The type that the stage on the other side gives it: that of one vertex, for a geometry shader's input.
    fn interface_type(self) -> Type {
        let is_per_vertex = self.module.stage == Stage::Geometry && self.global.storage == Storage::Input;
        if is_per_vertex { self.element().0 } else { self.global.ty }
    }

    /// As [`Self::element`], with an array of arrays taken as one long array.
    fn flattened(self) -> (Type, Option<u32>) {
        let (element, count) = self.module.types.innermost(self.global.ty);
        (element, (element != self.global.ty).then_some(count))
    }

    fn is_builtin(self) -> bool {
        self.name().starts_with("gl_")
    }

    fn words(self) -> u32 {
        self.module.types.words(self.global.ty)
    }

    fn error(self, message: String) -> Diagnostic {
        self.mark(Diagnostic::error(message), "")
    }

    fn mark(self, diagnostic: Diagnostic, message: impl Into<String>) -> Diagnostic {
        diagnostic.label_in(self.module.stage, self.global.span, message)
    }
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
            attributes: Vec::new(),
            uniforms: Vec::new(),
            initial_words: Vec::new(),
            explicit_locations: Vec::new(),
            samplers: Vec::new(),
            blocks: Vec::new(),
            varyings: Vec::new(),
            slots: Vec::new(),
            outputs: Vec::new(),
            feedback: Vec::new(),
            feedback_mode: options.feedback_mode,
            flags: Default::default(),
            options: options.clone(),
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

    /// Whether the stricter rules of this version of GLSL ES apply.
    fn is_es(&self, number: u16) -> bool {
        self.modules().all(|module| module.version == Version::Es(number))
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
        effects: Effects::of(module),
    }
}
