//! The linker: matches the stages' interfaces, and gives every global its place.

mod attributes;
mod blocks;
mod feedback;
mod flatten;
mod matching;
mod outputs;
mod uniforms;
mod varyings;

use std::sync::Arc;

use crate::hir::{BuiltinVariable, Dimension, Global, GlobalId, Module, Storage, Type};
use crate::program::{Binding, Flags, LinkedStage, Program};
use crate::{Diagnostic, Diagnostics, LinkOptions, Shader, Stage, Version};
use flatten::NameBudget;
use matching::Matcher;

const MAX_ERRORS: usize = 20;

/// A step of the link, which stops at its first error.
type Linked<T = ()> = Result<T, Diagnostic>;

/// Links a vertex shader with a fragment shader, or alone.
///
/// # Errors
/// If the shaders break a rule of linking, or use more than there is of some resource.
pub fn link(
    vertex: &Shader,
    fragment: Option<&Shader>,
    options: &LinkOptions,
) -> Result<Program, Diagnostics> {
    link_as_compiled(vertex, fragment, options).or_else(|errors| {
        // Shaders that were taken for ES 1.00 may still link as desktop 1.20.
        let again = || {
            let fragment = fragment?.as_desktop()?;
            link_as_compiled(&vertex.as_desktop()?, Some(&fragment), options).ok()
        };
        again().ok_or(errors)
    })
}

fn link_as_compiled(
    vertex: &Shader,
    fragment: Option<&Shader>,
    options: &LinkOptions,
) -> Result<Program, Diagnostics> {
    let shaders: Vec<&Shader> = std::iter::once(vertex).chain(fragment).collect();
    let refuse = |errors| {
        Diagnostics::new(errors, shaders.iter().map(|shader| (shader.stage(), shader.source())).collect())
    };
    check_shaders(&shaders).map_err(|error| refuse(vec![error]))?;
    let mut linker = Linker::new(vertex, fragment, options);
    let steps = [Linker::attributes, Linker::uniforms, Linker::blocks, Linker::varyings, Linker::outputs];
    let mut errors: Vec<_> =
        shaders.iter().flat_map(|shader| check_module(shader.module())).take(MAX_ERRORS).collect();
    errors.extend(steps.into_iter().filter_map(|step| step(&mut linker).err()));
    if errors.is_empty() { Ok(linker.program) } else { Err(refuse(errors)) }
}

fn check_shaders(shaders: &[&Shader]) -> Linked {
    for (shader, stage) in shaders.iter().zip([Stage::Vertex, Stage::Fragment]) {
        if shader.stage() != stage {
            return Err(Diagnostic::error(format!(
                "a {} shader was given as the {stage} shader",
                shader.stage()
            )));
        }
    }
    let [vertex, fragment] = shaders else { return Ok(()) };
    // A shader without `#version`, outside a context, is of whichever old version suits the other.
    let is_flexible =
        |one: &Shader, other: &Shader| one.is_version_guessed() && other.version() != Version::Es(300);
    let (first, second) = (vertex.version(), fragment.version());
    if first == second
        || !first.is_es() && !second.is_es()
        || is_flexible(vertex, fragment)
        || is_flexible(fragment, vertex)
    {
        return Ok(());
    }
    Err(Diagnostic::error(format!(
        "a vertex shader in {first} cannot be linked with a fragment shader in {second}"
    )))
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

/// The name of the feature that Quadrille lacks, for a sampler that belongs to one.
fn unsupported_sampler(ty: crate::hir::SamplerType) -> Option<&'static str> {
    match ty.dimension {
        Dimension::Buffer => Some("buffer textures"),
        Dimension::Multisample => Some("multisample textures"),
        Dimension::Cube if ty.arrayed => Some("cube-array textures"),
        _ => None,
    }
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
        match self.element() {
            (Type::Struct(id), _) if self.global.is_block => &self.module.types[id].name,
            _ => &self.global.name,
        }
    }

    fn element(self) -> (Type, Option<u32>) {
        self.module.types.split_array(self.global.ty)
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
    vertex: &'a Module,
    fragment: Option<&'a Module>,
    options: &'a LinkOptions,
    matcher: Matcher,
    names: NameBudget,
    program: Program,
}

impl<'a> Linker<'a> {
    fn new(vertex: &'a Shader, fragment: Option<&'a Shader>, options: &'a LinkOptions) -> Self {
        let names = NameBudget::new(vertex.limits());
        let (vertex, fragment) = (vertex.module(), fragment.map(Shader::module));
        let program = Program {
            vertex: unbound(vertex),
            fragment: fragment.map(unbound),
            attributes: Vec::new(),
            uniforms: Vec::new(),
            initial_words: Vec::new(),
            samplers: Vec::new(),
            blocks: Vec::new(),
            varyings: Vec::new(),
            slots: Vec::new(),
            outputs: Vec::new(),
            feedback: Vec::new(),
            feedback_mode: options.feedback_mode,
            flags: flags(std::iter::once(vertex).chain(fragment)),
        };
        Self {
            vertex,
            fragment: fragment.map(|module| &**module),
            options,
            matcher: Matcher::default(),
            names,
            program,
        }
    }

    fn modules(&self) -> impl Iterator<Item = &'a Module> + Clone + use<'a> {
        std::iter::once(self.vertex).chain(self.fragment)
    }

    /// Whether the stricter rules of this version of GLSL ES apply.
    fn is_es(&self, number: u16) -> bool {
        self.modules().all(|module| module.version == Version::Es(number))
    }

    fn stage_mut(&mut self, stage: Stage) -> &mut LinkedStage {
        match (stage, &mut self.program.fragment) {
            (Stage::Fragment, Some(fragment)) => fragment,
            _ => &mut self.program.vertex,
        }
    }

    fn bind(&mut self, declared: Declared, binding: Binding) {
        self.stage_mut(declared.module.stage).bindings[declared.id.index()] = binding;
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
    }
}

fn flags<'a>(modules: impl Iterator<Item = &'a Arc<Module>>) -> Flags {
    let mut flags = Flags::default();
    for module in modules {
        if module.stage == Stage::Fragment {
            (flags.discards, flags.frag_coord) = (module.discards, module.frag_coord);
        }
        for (_, global) in module.globals.iter().filter(|(_, global)| global.active) {
            let Storage::Builtin(variable) = global.storage else { continue };
            match variable {
                BuiltinVariable::VertexId => flags.uses_vertex_id = true,
                BuiltinVariable::InstanceId => flags.uses_instance_id = true,
                BuiltinVariable::PointSize => flags.writes_point_size = global.written,
                BuiltinVariable::ClipDistance if global.written => {
                    flags.clip_distances = module.types.words(global.ty)
                }
                BuiltinVariable::ClipDistance => flags.uses_clip_distance |= module.stage == Stage::Fragment,
                BuiltinVariable::FragDepth => flags.writes_depth = global.written,
                BuiltinVariable::FragCoord => flags.uses_frag_coord = true,
                BuiltinVariable::FrontFacing => flags.uses_front_facing = true,
                BuiltinVariable::PointCoord => flags.uses_point_coord = true,
                BuiltinVariable::PrimitiveId => flags.uses_primitive_id = true,
                BuiltinVariable::FragColor => flags.broadcasts_color = global.written,
                BuiltinVariable::DepthRange => flags.uses_depth_range.insert(module.stage),
                BuiltinVariable::Position | BuiltinVariable::FragData => {}
            }
        }
    }
    flags
}
