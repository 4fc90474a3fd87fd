//! The rules on built-in variables that only a link can check.

use super::Linked;
use crate::builtins::variables::PER_VERTEX;
use crate::hir::{BuiltinVariable as V, FragCoordLayout, Module, Storage};
use crate::{Diagnostic, PerStage, Shader, Stage};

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
    match outputs(Stage::Vertex)?.zip(inputs) {
        Some((given, taken)) if given != taken => {
            Err(Diagnostic::error("`gl_PerVertex` differs between the stages in its members"))
        }
        _ => Ok(()),
    }
}
