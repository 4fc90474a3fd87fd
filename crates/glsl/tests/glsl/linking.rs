//! What the linker refuses, and the locations that it gives.

use quadrille_glsl::program::{FeedbackMode, FeedbackSource};
use quadrille_glsl::{Diagnostics, LinkOptions, Options, Stage, compile, link};

use crate::{assert_refused, linked, linked_with, shader};

#[rustfmt::skip]
const REFUSED: &[(&str, &str, &str, &str)] = &[
    ("100", "void f(); void main() { f(); }", "", "never defined"),
    ("100", "", "varying float v; void f() { v; }", "does not declare"),
    ("100", "varying vec2 v;", "varying vec3 v;", "its type"),
    ("100", "invariant varying float v;", "varying float v;", "`invariant`"),
    ("100", "", "invariant gl_FragCoord;", "`gl_Position` must be too"),
    ("300 es", "flat out float v;", "in float v;", "its interpolation"),
    ("300 es", "uniform mediump float u;", "uniform float u;", "its precision"),
    ("100", "struct S { float a; }; uniform S u;", "struct S { float b; }; uniform S u;", "names of its members"),
    ("100", "struct S { float a; }; uniform S u;", "struct T { float a; }; uniform T u;", "its type"),
    ("120", "uniform float u = 1.0;", "uniform float u = 2.0;", "initial value"),
    ("300 es", "uniform B { layout(row_major) mat2 m; };", "uniform B { mat2 m; };", "layout of a member"),
    ("300 es", "layout(std140) uniform B { float x; };", "uniform B { float x; };", "its layout"),
    ("300 es", "uniform B { float x; };", "uniform float x;", "not in the same block"),
    ("300 es", "uniform B { vec4 x[4097]; };", "", "the limit is 65536"),
    ("300 es", "uniform B { float x; } b[15];", "", "the limit is 14"),
    ("150", "out B { float x; } a;", "in B { vec2 x; } b;", "type of a member"),
    ("300 es", "", "out vec4 a, b;", "needs a `layout(location)`"),
    ("300 es", "", "layout(location = 0) out vec4 a[2]; layout(location = 1) out vec4 b;", "share a location"),
    ("300 es", "", "layout(location = 7) out vec4 a[2];", "draw buffers"),
    ("100", "uniform vec4 u[4097]; void main() { u[0]; }", "", "uniform components"),
    ("100", "", "uniform sampler2D s[17]; void main() { texture2D(s[0], vec2(0)); }", "17 samplers"),
    ("100", "varying vec4 v[33];", "varying vec4 v[33]; void main() { v[0]; }", "varying components"),
    ("100", "attribute mat4 a,b,c,d,e,f,g,h; attribute float i; void main() { a;b;c;d;e;f;g;h;i; }", "", "too many attributes"),
    ("300 es", "layout(location = 29) in mat4 m; void main() { m; }", "", "goes past"),
];

#[test]
fn programs_that_break_a_rule_are_refused_for_it() {
    for &(version, vertex, fragment, cause) in REFUSED {
        assert_refused(linked(version, vertex, fragment), cause, &format!("{vertex} | {fragment}"));
    }
}

#[test]
fn stages_may_differ_where_the_rules_allow() {
    for (version, vertex, fragment) in [
        ("100", "varying lowp float v;", "varying highp float v; varying float unused;"),
        ("100", "uniform highp float u; void main() { u; }", "uniform lowp float u;"),
        ("100", "void never_called(); void f() { never_called(); }", ""),
        ("300 es", "invariant out float v;", "centroid in float v;"),
        ("300 es", "uniform B { float x; } a;", "uniform B { float x; } b;"),
        ("150", "out B { float x; } a;", "in B { float x; }; void main() { x; }"),
        ("120", "uniform float u[]; void main() { u[1]; }", "uniform float u[5];"),
    ] {
        linked(version, vertex, fragment).unwrap_or_else(|errors| panic!("{errors}"));
    }
}

fn link_sources(vertex: &str, fragment: &str) -> Result<(), Diagnostics> {
    let [vertex, fragment] = [(vertex, Stage::Vertex), (fragment, Stage::Fragment)].map(|(text, stage)| {
        compile(&format!("{text}\nvoid main() {{}}"), stage, &Options::default()).unwrap()
    });
    link(&[&vertex, &fragment], &LinkOptions::default()).map(drop)
}

#[test]
fn es_versions_do_not_mix_but_desktop_and_unstated_ones_do() {
    assert_refused(link_sources("#version 100", "#version 300 es"), "cannot be linked", "ES");
    assert_refused(link_sources("#version 330", "#version 300 es"), "cannot be linked", "ES and desktop");
    link_sources("#version 120", "#version 330").unwrap();
    link_sources("varying float v;", "varying float v;").unwrap();
    let guarded = "#ifdef GL_ES\nprecision lowp float;\n#endif\nuniform float u; void f() { u; }";
    link_sources("uniform float u; void f() { u; }", guarded).unwrap();
}

#[test]
fn a_shader_links_alone_if_it_has_a_main() {
    let vertex = shader("100", Stage::Vertex, "").unwrap();
    assert_refused(link(&[&vertex], &LinkOptions::default()), "no `main`", "empty");
    let fragment = shader("150", Stage::Fragment, "in B { flat int i; } b; void main() { b.i; }").unwrap();
    let program = link(&[&fragment], &LinkOptions::default()).unwrap();
    assert_eq!(program.varyings[0].name, "B.i");
}

fn locations(version: &str, vertex: &str, bound: &[(&str, u32)]) -> Result<String, Diagnostics> {
    let attribute_locations = bound.iter().map(|&(name, location)| (name.into(), location)).collect();
    let program =
        linked_with(version, vertex, "", &LinkOptions { attribute_locations, ..LinkOptions::default() })?;
    Ok(program.attributes.iter().map(|it| format!("{}={} ", it.name, it.location)).collect())
}

#[test]
fn a_layout_wins_over_a_binding_which_wins_over_the_linker() {
    let vertex =
        "layout(location = 2) in vec4 a; in vec4 b, c, unused; in mat3 m; void main() { a; b; c; m; }";
    let bound = [("a", 9), ("b", 7), ("b", 0), ("unused", 1), ("absent", 3)];
    assert_eq!(locations("300 es", vertex, &bound).unwrap(), "a=2 b=0 c=1 m=3 ");
}

#[test]
fn attributes_may_alias_except_in_es3() {
    let bound = [("a", 1), ("m", 0)];
    assert_eq!(
        locations("100", "attribute vec4 a; attribute mat2 m; void main() { a; m; }", &bound).unwrap(),
        "a=1 m=0 "
    );
    assert_refused(
        locations("300 es", "in vec4 a; in mat2 m; void main() { a; m; }", &bound),
        "share a location",
        "ES 3.00",
    );
    assert_refused(
        locations("300 es", "in vec4 a; in mat2 m; void main() {}", &bound),
        "share a location",
        "ES 3.00, with neither attribute active",
    );
}

#[test]
fn only_what_main_reaches_is_active() {
    let vertex =
        "attribute float a, b, c; void dead() { a; } void live() { if (false) b; } void main() { live(); }";
    assert_eq!(locations("100", vertex, &[]).unwrap(), "b=0 ");
}

#[test]
fn transform_feedback_captures_variables_elements_and_built_ins() {
    let capture = |names: &[&str], feedback_mode| {
        let options = LinkOptions {
            feedback: names.iter().map(|&name| name.into()).collect(),
            feedback_mode,
            ..LinkOptions::default()
        };
        let program = linked_with(
            "300 es",
            "out float unused; out vec2 a[3]; out mat2 m; out vec4 big[32];",
            "",
            &options,
        )?;
        Ok(program.feedback.iter().map(|it| (it.source, it.words())).collect::<Vec<_>>())
    };
    assert_eq!(
        capture(&["m", "a[1]", "gl_Position"], FeedbackMode::Separate).unwrap(),
        [(FeedbackSource::Slots(6), 4), (FeedbackSource::Slots(2), 2), (FeedbackSource::Position, 4)]
    );
    for (names, mode, cause) in [
        (&["a", "a[2]"][..], FeedbackMode::Interleaved, "twice"),
        (&["a[3]"], FeedbackMode::Interleaved, "not an output"),
        (&["big", "m"], FeedbackMode::Interleaved, "128 interleaved"),
        (&["a[0]", "a[1]", "a[2]", "m", "unused"], FeedbackMode::Separate, "4 separate"),
    ] {
        assert_refused(capture(names, mode), cause, &names.join(" "));
    }
}
