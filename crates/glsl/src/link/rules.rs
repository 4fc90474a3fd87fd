//! GLSL's rules of linking that need more than the typed trees, or hold only in some contexts.

use std::collections::HashMap;
use std::sync::Arc;

use super::Linked;
use crate::builtins::variables::PER_VERTEX;
use crate::hir::{BuiltinVariable as V, FragCoordLayout, Module, Storage};
use crate::{Diagnostic, PerStage, Shader, Stage, Version};

/// The built-in outputs of which a stage may write only one.
pub(super) fn check_stage(module: &Module) -> Linked {
    let written =
        |storage| module.globals.iter().find(|(_, global)| global.written && global.storage == storage);
    let exclusive = [
        [Storage::Builtin(V::ClipVertex), Storage::Builtin(V::ClipDistance)],
        [Storage::Builtin(V::FragColor), Storage::Builtin(V::FragData)],
        [Storage::Builtin(V::FragColor), Storage::Output],
        [Storage::Builtin(V::FragData), Storage::Output],
    ];
    match exclusive.into_iter().find_map(|[a, b]| written(a).zip(written(b))) {
        Some(((_, a), (_, b))) => Err(Diagnostic::error(format!(
            "the {} shader cannot write both `{}` and `{}`",
            module.stage, a.name, b.name
        ))),
        None => Ok(()),
    }
}

fn names_any(shader: &Shader, names: &[&str]) -> bool {
    shader.module().globals.iter().any(|(_, global)| global.referenced && names.contains(&&*global.name))
}

/// The redeclaration that a stage's shaders make of `what`. All that use one of `names` must make the same.
fn redeclaration<'s, T: PartialEq>(
    shaders: &[&'s Shader],
    what: &str,
    names: &[&str],
    of: impl Fn(&'s Shader) -> Option<T>,
) -> Linked<Option<T>> {
    let mut made = shaders
        .iter()
        .filter(|shader| of(shader).is_some() || names_any(shader, names))
        .map(|shader| of(shader));
    let Some(first) = made.next() else { return Ok(None) };
    if made.any(|other| other != first) {
        return Err(Diagnostic::error(format!(
            "the {} shaders do not all redeclare `{what}` in the same way",
            shaders[0].stage()
        )));
    }
    Ok(first)
}

pub(super) fn frag_coord(shaders: &[&Shader]) -> Linked<FragCoordLayout> {
    redeclaration(shaders, "gl_FragCoord", &["gl_FragCoord"], |shader| shader.linkage().frag_coord)
        .map(Option::unwrap_or_default)
}

pub(super) fn check_frag_depth(shaders: &[&Shader]) -> Linked {
    redeclaration(shaders, "gl_FragDepth", &["gl_FragDepth"], |shader| shader.linkage().frag_depth).map(drop)
}

pub(super) fn check_per_vertex(stages: &PerStage<Vec<&Shader>>) -> Linked {
    let outputs = |stage| {
        redeclaration(&stages[stage], "gl_PerVertex", &PER_VERTEX, |shader| {
            shader.linkage().per_vertex_out.as_ref()
        })
    };
    let inputs = redeclaration(&stages[Stage::Geometry], "gl_PerVertex", &["gl_in"], |shader| {
        shader.linkage().per_vertex_in.as_ref()
    })?;
    outputs(Stage::Geometry)?;
    let given = outputs(Stage::Vertex)?;
    let takes_part = |stage, names, is_redeclared| {
        is_redeclared || stages[stage].iter().any(|shader| names_any(shader, names))
    };
    let both = takes_part(Stage::Vertex, &PER_VERTEX[..], given.is_some())
        && takes_part(Stage::Geometry, &["gl_in"], inputs.is_some());
    if both && given != inputs {
        return Err(Diagnostic::error(
            "the vertex and geometry shaders do not redeclare `gl_PerVertex` in the same way",
        ));
    }
    Ok(())
}

/// A global constant has one value in all the shaders of a stage.
pub(super) fn check_constants(shaders: &[&Shader]) -> Linked {
    let mut values = HashMap::new();
    for shader in shaders {
        for (name, value) in &shader.linkage().constants {
            let words = shader.module().constant(*value);
            if *values.entry(name).or_insert(words) != words {
                return Err(Diagnostic::error(format!(
                    "the constant `{name}` differs between two {} shaders",
                    shader.stage()
                )));
            }
        }
    }
    Ok(())
}

/// The early versions need the vertex shader to write the position, and each varying that is read.
pub(super) fn check_writes(modules: &PerStage<Option<Arc<Module>>>) -> Linked {
    let Some(vertex) = &modules[Stage::Vertex] else { return Ok(()) };
    let is_before = |number| {
        modules.present().all(|module| matches!(module.version, Version::Desktop(own) if own < number))
    };
    let globals = || vertex.globals.iter().map(|(_, global)| global);
    if is_before(140) && !globals().any(|global| global.referenced && global.name == "gl_Position") {
        return Err(Diagnostic::error("the vertex shader does not write `gl_Position`"));
    }
    let unwritten: HashMap<_, _> = globals()
        .filter(|global| is_before(130) && global.storage == Storage::Output && !global.referenced)
        .map(|global| (&global.name, global.span))
        .collect();
    let inputs = modules[Stage::Fragment].iter().flat_map(|fragment| fragment.globals.iter());
    let mut read = inputs.filter(|(_, input)| {
        input.storage == Storage::Input && input.active && !input.name.starts_with("gl_")
    });
    match read.find_map(|(_, input)| unwritten.get_key_value(&input.name)) {
        Some((name, &span)) => Err(Diagnostic::error(format!(
            "the fragment shader reads `{name}`, which the vertex shader does not write"
        ))
        .label_in(Stage::Vertex, span, "")),
        None => Ok(()),
    }
}
