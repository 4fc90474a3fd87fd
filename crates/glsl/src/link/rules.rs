//! GLSL's rules of linking that need more than the typed trees, or hold only in some contexts.

use std::collections::HashMap;
use std::sync::Arc;

use super::Linked;
use crate::builtins::variables::PER_VERTEX;
use crate::hir::{BuiltinVariable as V, ExprKind, FragCoordLayout, Global, Module, OutputPrimitive, Storage};
use crate::{Diagnostic, PerStage, Shader, Stage, Version};

/// The built-in outputs of which a stage may write only one.
pub(super) fn check_stage(module: &Module) -> Linked {
    // The second colour of a blend is a built-in output of its own, which goes with the first.
    let is_own = |global: &Global| global.storage != Storage::Output || !global.name.starts_with("gl_");
    let written = |storage| {
        module
            .globals
            .iter()
            .find(|(_, global)| global.written && global.storage == storage && is_own(global))
    };
    let exclusive = [
        [Storage::Builtin(V::ClipVertex), Storage::Builtin(V::ClipDistance)],
        [Storage::Builtin(V::ClipVertex), Storage::Builtin(V::CullDistance)],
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

/// Only points can go to streams other than the first.
pub(super) fn check_streams(module: &Module) -> Linked {
    let has_strips = module.geometry.is_some_and(|layout| layout.output != OutputPrimitive::Points);
    let mut kinds = module.exprs.iter().map(|(_, expr)| &expr.kind);
    if has_strips && kinds.any(|kind| matches!(kind, ExprKind::EmitVertex(1..) | ExprKind::EndPrimitive(1..)))
    {
        return Err(Diagnostic::error("a geometry shader that uses several streams must give `points`"));
    }
    Ok(())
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

/// Whether any of a stage's shaders has to do with `gl_PerVertex`, and the members that they redeclare it with.
fn per_vertex<'s>(shaders: &[&'s Shader], storage: Storage) -> Linked<(bool, Option<&'s Vec<String>>)> {
    let is_input = storage == Storage::Input;
    let names = if is_input { vec!["gl_in"] } else { [&PER_VERTEX[..], &["gl_out"]].concat() };
    let members = redeclaration(shaders, "gl_PerVertex", &names, |shader| {
        let linkage = shader.linkage();
        if is_input { linkage.per_vertex_in.as_ref() } else { linkage.per_vertex_out.as_ref() }
    })?;
    Ok((members.is_some() || shaders.iter().any(|shader| names_any(shader, &names)), members))
}

pub(super) fn check_per_vertex(stages: &PerStage<Vec<&Shader>>, separable: bool) -> Linked {
    let mut before = None;
    for (stage, shaders) in
        stages.iter().filter(|(stage, shaders)| *stage < Stage::Fragment && !shaders.is_empty())
    {
        let (is_read, taken) = per_vertex(shaders, Storage::Input)?;
        let outputs = per_vertex(shaders, Storage::Output)?;
        let Some((earlier, (true, given))) = before.replace((stage, outputs)).filter(|_| is_read) else {
            continue;
        };
        let is_desktop = !shaders[0].version().is_es();
        // In GLSL ES the members depend on each shader's extensions, so only two redeclarations can be compared.
        let fault = match (given, taken) {
            (None, None) if separable && is_desktop => "must redeclare `gl_PerVertex` in a separable program",
            (None, _) | (_, None) if !is_desktop => continue,
            _ if given != taken => "do not redeclare `gl_PerVertex` in the same way",
            _ => continue,
        };
        return Err(Diagnostic::error(format!("the {earlier} and {stage} shaders {fault}")));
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
