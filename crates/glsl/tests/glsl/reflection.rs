//! Where a linked program keeps its uniforms, varyings and outputs.

use quadrille_glsl::hir::{Interpolation, Scalar};
use quadrille_glsl::program::{Binding, Flags, UniformPlace};
use quadrille_glsl::{Program, Stage};

use crate::linked;

fn places(program: &Program) -> Vec<(&str, Option<u32>, UniformPlace)> {
    program.uniforms.iter().map(|uniform| (&*uniform.name, uniform.array_length, uniform.place)).collect()
}

#[test]
fn the_default_block_is_packed_and_shared_by_the_stages() {
    let both = "struct S { vec3 v; sampler2D t[2]; bool b; }; uniform S s[2]; uniform float unused;";
    let vertex = format!("uniform mat2 m = mat2(3); uniform int n; {both} void main() {{ m; n; s[1].t; }}");
    let fragment = format!(
        "{both} uniform mat2 m; uniform samplerCube c; void main() {{ m; s[1].b; textureCube(c, vec3(0)); }}"
    );
    let program = linked("120", &vertex, &fragment).unwrap();
    use UniformPlace::{Sampler, Words};
    assert_eq!(
        places(&program),
        [
            ("m", None, Words(0)),
            ("n", None, Words(4)),
            ("s[0].v", None, Words(5)),
            ("s[0].t", Some(2), Sampler(0)),
            ("s[0].b", None, Words(8)),
            ("s[1].v", None, Words(9)),
            ("s[1].t", Some(2), Sampler(2)),
            ("s[1].b", None, Words(12)),
            ("c", None, Sampler(4)),
        ]
    );
    assert_eq!(program.initial_words.len(), 13);
    assert_eq!(program.initial_words[..4], [3.0, 0.0, 0.0, 3.0].map(f32::to_bits));
    assert_eq!(program.stage(Stage::Fragment).unwrap().uniform_words, [0..4, 5..13]);
    assert!(program.samplers[3].stages.has(Stage::Vertex) && !program.samplers[4].stages.has(Stage::Vertex));
}

#[test]
fn blocks_follow_the_rules_of_std140() {
    let vertex = "struct S { vec2 a; mat2x3 m; float z[2]; };
        layout(std140) uniform B { float f; vec2 g; vec3 h; float i; mat2x3 c; layout(row_major) S s[2]; bool last; } b[2];
        layout(packed) uniform Dropped { float x; };
        void main() { b[1].f; }";
    let program = linked("300 es", vertex, "").unwrap();
    let at = |offset, array_stride, matrix_stride, row_major| UniformPlace::Block {
        block: 0,
        offset,
        array_stride,
        matrix_stride,
        row_major,
    };
    assert_eq!(
        places(&program),
        [
            ("B.f", None, at(0, 0, 0, false)),
            ("B.g", None, at(8, 0, 0, false)),
            ("B.h", None, at(16, 0, 0, false)),
            ("B.i", None, at(28, 0, 0, false)),
            ("B.c", None, at(32, 0, 16, false)),
            ("B.s[0].a", None, at(64, 0, 0, false)),
            ("B.s[0].m", None, at(80, 0, 16, true)),
            ("B.s[0].z", Some(2), at(128, 16, 0, false)),
            ("B.s[1].a", None, at(160, 0, 0, false)),
            ("B.s[1].m", None, at(176, 0, 16, true)),
            ("B.s[1].z", Some(2), at(224, 16, 0, false)),
            ("B.last", None, at(256, 0, 0, false)),
        ]
    );
    let blocks: Vec<_> = program.blocks.iter().map(|block| (&*block.name, block.size)).collect();
    assert_eq!(blocks, [("B[0]", 272), ("B[1]", 272)]);
    assert_eq!(program.stage(Stage::Vertex).unwrap().bindings, [Binding::Block(0), Binding::Unused]);
}

#[test]
fn each_component_of_a_varying_has_a_slot() {
    let block = "B { flat int i; noperspective vec2 n; }";
    let vertex =
        format!("out float ignored, dead; out {block} b; out float c; void main() {{ ignored = 1.0; }}");
    let program =
        linked("150", &vertex, &format!("centroid in float c; in {block}; void main() {{ c; i; }}")).unwrap();
    let slots: Vec<_> = program
        .slots
        .iter()
        .map(|it| (it.scalar, it.interpolation, it.centroid, it.used_by_fragment))
        .collect();
    let linear = (Scalar::Float, Interpolation::NoPerspective, false, true);
    assert_eq!(
        slots,
        [
            (Scalar::Float, Interpolation::Smooth, false, false),
            (Scalar::Int, Interpolation::Flat, false, true),
            linear,
            linear,
            (Scalar::Float, Interpolation::Smooth, true, true),
        ]
    );
    let fragment = program.stage(Stage::Fragment).unwrap();
    let first_slot = |binding: &Binding| match *binding {
        Binding::Input(entry) => fragment.input_slots[entry as usize],
        _ => None,
    };
    assert_eq!(fragment.bindings.iter().map(first_slot).collect::<Vec<_>>(), [Some(4), Some(1)]);
}

#[test]
fn outputs_without_a_location_fill_the_gaps() {
    let fragment =
        "out vec4 a[2]; layout(location = 1) out ivec2 b; out float c; void main() { a[0]; b; c; }";
    let program = linked("330", "", fragment).unwrap();
    let outputs: Vec<_> = program.outputs.iter().map(|output| (&*output.name, output.location)).collect();
    assert_eq!(outputs, [("b", 1), ("a", 2), ("c", 0)]);
}

#[test]
fn flags_describe_only_the_code_that_main_reaches() {
    let vertex =
        "void dead() { gl_PointSize = 2.0; } void main() { gl_ClipDistance[2] = float(gl_VertexID); }";
    let fragment = "void dead() { gl_FragDepth = 0.0; } void live() { discard; } void main() { live(); gl_FragColor = gl_FragCoord; }";
    let expected = Flags {
        clip_distances: 3,
        uses_vertex_id: true,

        uses_frag_coord: true,
        broadcasts_color: true,
        ..Flags::default()
    };
    let program = linked("130", vertex, fragment).unwrap();
    assert_eq!(program.flags, expected);
    assert_eq!(program.effects(Stage::Fragment), quadrille_glsl::Effects::DISCARDS);
}
