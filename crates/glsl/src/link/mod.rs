//! GLSL's own part of linking: which versions go together. The rest is `quadrille_shader`'s.

use std::sync::Arc;

use quadrille_shader::LinkLimits;

use crate::source::Source;
use crate::{Diagnostic, Diagnostics, LinkOptions, PerStage, Program, Shader, Stage, Version};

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

fn link_as_compiled(shaders: &[&Shader], options: &LinkOptions) -> Result<Program, Diagnostics> {
    let Some(first) = shaders.first() else {
        let sources = vec![(Stage::Vertex, Arc::new(Source::empty()))];
        return Err(Diagnostics::new(vec![Diagnostic::error("the program has no shader")], sources));
    };
    let refuse = |errors| {
        Diagnostics::new(errors, shaders.iter().map(|shader| (shader.stage(), shader.source())).collect())
    };
    check_versions(shaders).map_err(|error| refuse(vec![error]))?;
    let modules = PerStage::from_fn(|stage| {
        shaders.iter().find(|shader| shader.stage() == stage).map(|shader| Arc::clone(shader.module()))
    });
    let limits = LinkLimits { reflection_size: first.limits().reflection_size, ..options.limits };
    quadrille_shader::link(&modules, &LinkOptions { limits, ..options.clone() }).map_err(refuse)
}

fn check_versions(shaders: &[&Shader]) -> Result<(), Diagnostic> {
    // A shader without `#version`, outside a context, is of whichever old version suits the other.
    let is_flexible =
        |one: &Shader, other: &Shader| one.is_version_guessed() && other.version() != Version::Es(300);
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
