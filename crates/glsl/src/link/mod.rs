//! GLSL's own part of linking: which versions go together, and making one module of each stage's shaders.
//! The rest is `quadrille_shader`'s.

mod globals;
mod linkage;
mod merge;
mod rules;
mod types;

use std::sync::Arc;

use crate::hir::Module;
use quadrille_shader::LinkLimits;

pub(crate) use linkage::{Linkage, PartialGeometry, sized_by_layout};

use crate::source::Source;
use crate::{Diagnostic, Diagnostics, Dialect, LinkOptions, PerStage, Program, Shader, Stage, Version};

/// Links shaders of any stages. Which stages a program must have is for the caller to say.
///
/// # Errors
/// If the shaders break a rule of linking, or use more than there is of some resource.
pub fn link(shaders: &[&Shader], options: &LinkOptions) -> Result<Program, Diagnostics> {
    link_as_compiled(shaders, options).or_else(|errors| {
        // Shaders that were taken for ES 1.00 may still link as desktop 1.20.
        let again = || {
            let desktop: Vec<_> = shaders.iter().map(|shader| shader.as_desktop()).collect::<Option<_>>()?;
            link_as_compiled(&desktop.iter().collect::<Vec<_>>(), options).ok()
        };
        again().ok_or(errors)
    })
}

/// A step of the link, which stops at its first error.
type Linked<T = ()> = Result<T, Diagnostic>;

fn link_as_compiled(shaders: &[&Shader], options: &LinkOptions) -> Result<Program, Diagnostics> {
    let Some(first) = shaders.first() else {
        let sources = vec![(Stage::Vertex, Arc::new(Source::empty()))];
        return Err(Diagnostics::new(vec![Diagnostic::error("the program has no shader")], sources));
    };
    let stages = PerStage::from_fn(|stage| {
        shaders.iter().copied().filter(|shader| shader.stage() == stage).collect::<Vec<_>>()
    });
    let refuse = |errors| {
        let present = stages.iter().filter(|(_, shaders)| !shaders.is_empty());
        Diagnostics::new(errors, present.map(|(stage, shaders)| (stage, source_of(shaders))).collect())
    };
    let modules = check_versions(shaders)
        .and_then(|()| modules(&stages, options.separable))
        .map_err(|error| refuse(vec![error]))?;
    let limits = LinkLimits { reflection_size: first.options().limits.reflection_size, ..options.limits };
    quadrille_shader::link(&modules, &LinkOptions { limits, ..options.clone() }).map_err(refuse)
}

fn modules(stages: &PerStage<Vec<&Shader>>, separable: bool) -> Linked<PerStage<Option<Arc<Module>>>> {
    rules::check_per_vertex(stages, separable)?;
    let mut modules = PerStage::default();
    for (stage, shaders) in stages.iter() {
        let module = match shaders[..] {
            [] => continue,
            [only]
                if (stage != Stage::Geometry || only.module().geometry.is_some())
                    && !only.linkage().needs_merge =>
            {
                Arc::clone(only.module())
            }
            _ => Arc::new(merge::merge(shaders)?),
        };
        rules::check_stage(&module)?;
        rules::check_streams(&module)?;
        modules[stage] = Some(module);
    }
    if stages[Stage::Vertex].iter().any(|shader| matches!(shader.options().dialect, Dialect::Desktop(_))) {
        rules::check_writes(&modules)?;
    }
    Ok(modules)
}

/// The text that the spans of a stage's module point into.
fn source_of(shaders: &[&Shader]) -> Arc<Source> {
    match shaders {
        [only] => only.source(),
        _ => Arc::new(Source::joined(&shaders.iter().map(|shader| shader.source()).collect::<Vec<_>>())),
    }
}

fn check_versions(shaders: &[&Shader]) -> Linked {
    // A shader without `#version`, outside a context, is of whichever old version suits the other.
    let is_flexible = |one: &Shader, other: &Shader| {
        one.is_version_guessed() && !matches!(other.version(), Version::Es(300..))
    };
    for pair in shaders.windows(2) {
        let (a, b) = (pair[0], pair[1]);
        let (first, second) = (a.version(), b.version());
        if first != second && (first.is_es() || second.is_es()) && !is_flexible(a, b) && !is_flexible(b, a) {
            return Err(Diagnostic::error(format!(
                "a {} shader in {first} cannot be linked with a {} shader in {second}",
                a.stage(),
                b.stage()
            )));
        }
    }
    Ok(())
}
