//! What people read: the printed tree, and diagnostics.

use insta::assert_snapshot;
use quadrille_glsl::{Options, Stage, compile};

use crate::linked;

const MISTAKES: &str = "#version 300 es
precision highp float;
struct Light { vec3 colour; };
uniform Light light;
uniform sampler2D albedo;
in vec2 position;
out vec4 result;

float glow(float distance, out float falloff) { return 1 / distance; }

void main() {
    vec3 base = texture2D(albedo, position).rgb;
    float amount = light.color.r
    vec2 scaled = positon * 2.0;
    vec3 shade = result;
    amount = glow(2.0) + mix(base, 1.0, 0.5);
    light.colour = (base + ;
#line 100
    gl_FragColor = vec4(base, amount) + vec4(1 / 0);
}
";

#[test]
fn typed_tree() {
    let shader = compile(include_str!("sample.frag"), Stage::Fragment, &Options::default()).unwrap();
    assert_snapshot!(shader.module());
}

#[test]
fn several_mistakes_for_people() {
    assert_snapshot!(
        compile(MISTAKES, Stage::Fragment, &Options::default()).unwrap_err().render("glow.frag", false)
    );
}

#[test]
fn several_mistakes_in_a_gl_log() {
    assert_snapshot!(compile(MISTAKES, Stage::Fragment, &Options::default()).unwrap_err().gl_log());
}

#[test]
fn features_of_another_version() {
    let text =
        "#version 100\nlayout(location = 0) in vec4 p;\nin vec2 uv;\nuniform sampler2D s;\nvoid main() {
    uint n;\n    int k = 7 % 2;\n    gl_Position = texture(s, uv) * float(gl_VertexID);\n}\n";
    assert_snapshot!(compile(text, Stage::Vertex, &Options::default()).unwrap_err());
}

#[test]
fn a_link_error_shows_both_stages() {
    assert_snapshot!(linked("330", "out vec2 uv;", "in vec3 uv;").unwrap_err());
}
