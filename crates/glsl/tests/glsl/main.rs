//! Tests of the front end through its public interface.

mod desktop;
mod folding;
mod interfaces;
mod later;
mod limits;
mod linking;
mod mutation;
mod preprocessor;
mod reflection;
mod rules;
mod snapshots;

use quadrille_glsl::hir::{ExprKind, Stmt};
use quadrille_glsl::{Diagnostics, LinkOptions, Options, Program, Shader, Stage, compile, link};

/// Compiles `text` after a `#version`. ES shaders get a default precision, on the same line as `text`.
fn shader(version: &str, stage: Stage, text: &str) -> Result<Shader, Diagnostics> {
    let needs_precision = (version == "100" || version.ends_with("es")) && !text.starts_with('#');
    let precision = if needs_precision { "precision highp float; " } else { "" };
    compile(&format!("#version {version}\n{precision}{text}"), stage, &Options::default())
}

fn linked_with(
    version: &str,
    vertex: &str,
    fragment: &str,
    options: &LinkOptions,
) -> Result<Program, Diagnostics> {
    let complete =
        |text: &str| if text.contains("main") { text.to_owned() } else { format!("{text} void main() {{}}") };
    let vertex = shader(version, Stage::Vertex, &complete(vertex)).unwrap();
    link(&[&vertex, &shader(version, Stage::Fragment, &complete(fragment)).unwrap()], options)
}

fn linked(version: &str, vertex: &str, fragment: &str) -> Result<Program, Diagnostics> {
    linked_with(version, vertex, fragment, &LinkOptions::default())
}

/// Holds that the first error, with its notes, contains `cause`.
#[track_caller]
fn assert_refused<T>(result: Result<T, Diagnostics>, cause: &str, context: &str) {
    let Err(errors) = result else { panic!("accepted, but `{cause}` was expected: {context}") };
    let first = errors.errors().next().expect("a refusal has an error");
    assert!(format!("{first:?}").contains(cause), "expected `{cause}` for: {context}\n{errors}");
}

/// The words of the constant that initialises the shader's last global variable.
#[track_caller]
fn last_initial_value(shader: &Shader) -> Vec<u32> {
    let module = shader.module();
    let Some(&Stmt::Expr(assignment)) = module[module.prologue].last() else {
        panic!("nothing is initialised")
    };
    let ExprKind::Assign { value, .. } = module[assignment].kind else { panic!("not an assignment") };
    module.constant(value).expect("a constant").to_vec()
}
