//! The front end alone, in source lines a second: a shader of 500 lines, and one of ten times that.

use std::fmt::Write;
use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use quadrille_glsl::{LinkOptions, Options, Stage, compile, link};

const HEADER: &str = "#version 300 es
precision highp float;
#define SATURATE(x) clamp(x, 0.0, 1.0)
const float PI = 3.14159265;
struct Light { vec3 position; vec3 colour; float range; };
uniform Light lights[4];
uniform sampler2D albedo;
uniform mat4 view;
uniform float time;
in vec3 position, normal;
in vec2 uv;
out vec4 colour;
";

/// Twenty lines in the manner of a material, where each `@` stands for the function's number.
const FUNCTION: &str = "// Lights one layer of the surface.
vec3 layer@(vec3 base, float roughness, inout float cover) {
    vec3 n = normalize(normal + 0.1 * sin(position.zxy * @.5 + time));
    vec3 eye = normalize(-(view * vec4(position, 1.0)).xyz);
    vec4 texel = texture(albedo, uv * vec2(@.0, 2.0) + fract(time * 0.25));
    vec3 total = base * mix(vec3(0.04), texel.rgb, texel.a);
    for (int i = 0; i < 4; ++i) {
        vec3 toward = lights[i].position - position;
        float falloff = SATURATE(1.0 - length(toward) / lights[i].range);
        if (falloff <= 0.0 || dot(n, toward) < 0.0) {
            continue;
        }
        vec3 halfway = normalize(normalize(toward) + eye);
        float a = roughness * roughness, d = pow(max(dot(n, halfway), 0.0), 2.0) * (a - 1.0) + 1.0;
        total += lights[i].colour * falloff * (a / (PI * d * d) + SATURATE(dot(n, eye)));
    }
    cover *= texel.a > 0.5 ? smoothstep(0.5, 0.9, texel.a) : 0.0;
    return total / (total + vec3(1.0));
}

";

/// A fragment shader of at least so many lines.
fn shader(lines: usize) -> String {
    let mut text = String::from(HEADER);
    let mut main = String::from("void main() {\n    vec3 sum = vec3(0.5);\n    float cover = 1.0;\n");
    for index in 0..lines.div_ceil(FUNCTION.lines().count() + 1) {
        text += &FUNCTION.replace('@', &index.to_string());
        let _ = writeln!(main, "    sum += layer{index}(sum, 0.4, cover);");
    }
    text + &main + "    colour = vec4(sum, cover);\n}\n"
}

fn compile_and_link(criterion: &mut Criterion) {
    let vertex = "#version 300 es\nin vec4 p; out vec3 position, normal; out vec2 uv;
        void main() { gl_Position = p; position = normal = p.xyz; uv = p.xy; }";
    let vertex = compile(vertex, Stage::Vertex, &Options::default()).unwrap();
    let mut group = criterion.benchmark_group("frontend");
    for text in [500, 5000].map(shader) {
        let lines = text.lines().count();
        group.throughput(Throughput::Elements(lines as u64));
        group.bench_function(BenchmarkId::new("lines", lines), |bencher| {
            bencher.iter(|| {
                let fragment = compile(black_box(&text), Stage::Fragment, &Options::default()).unwrap();
                link(&[&vertex, &fragment], &LinkOptions::default()).unwrap()
            });
        });
    }
    group.finish();
}

criterion_group!(benches, compile_and_link);
criterion_main!(benches);
