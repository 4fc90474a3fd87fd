//! The rules of linking that came with locations, tessellation and memory.

use quadrille_glsl::program::Binding;
use quadrille_glsl::{Diagnostics, LinkOptions, Program, Stage, link};

use crate::{assert_refused, linked, shader};

fn linked_stages(stages: &[(Stage, &str)]) -> Result<Program, Diagnostics> {
    let shaders: Vec<_> = stages.iter().map(|&(stage, text)| shader("450", stage, text).unwrap()).collect();
    link(&Vec::from_iter(&shaders), &LinkOptions::default())
}

#[test]
fn varyings_that_break_a_rule_of_locations_are_refused() {
    let reads = |input: &str| format!("{input} out vec4 color; void main() {{ color = vec4(v); }}");
    for (vertex, fragment, cause) in [
        (
            "layout(location = 0) out dvec3 a; layout(location = 1) out float b;",
            String::new(),
            "overlap at location 1",
        ),
        (
            "layout(location = 0) out vec2 a; layout(location = 0, component = 2) out int b;",
            String::new(),
            "differ in type",
        ),
        ("layout(location = 31) out mat2 a;", String::new(), "32 locations"),
        ("layout(location = 0) out float v;", reads("layout(location = 1) in float v;"), "at location 1"),
        ("layout(location = 0) out vec2 a;", reads("layout(location = 0) in float v;"), "its type"),
    ] {
        assert_refused(linked("450", vertex, &fragment), cause, vertex);
    }
}

#[test]
fn the_shaders_own_qualifiers_lay_out_the_feedback_buffers() {
    let vertex = "struct S { float f; double d; }; layout(xfb_buffer = 1, xfb_offset = 8) out S s;
        layout(xfb_buffer = 2, xfb_stride = 32) out B { vec2 skipped; layout(xfb_offset = 4) vec2 kept; } b[2];";
    let program = linked("450", vertex, "").unwrap();
    let captured: Vec<_> = program.feedback.iter().map(|own| (&*own.name, own.buffer, own.offset)).collect();
    assert_eq!(captured, [("s.f", 1, 8), ("s.d", 1, 16), ("B[0].kept", 2, 4), ("B[1].kept", 3, 4)]);
    assert_eq!(program.feedback_buffers.map(|buffer| buffer.stride)[..3], [0, 24, 32]);
    for (vertex, cause) in [
        ("layout(xfb_offset = 0) out vec2 a; layout(xfb_offset = 4) out float b;", "the same bytes"),
        ("layout(xfb_stride = 8) out; layout(xfb_offset = 4) out vec2 a;", "from 12 on"),
    ] {
        assert_refused(linked("450", vertex, ""), cause, vertex);
    }
}

#[test]
fn a_patch_has_slots_apart_from_those_of_its_vertices() {
    let control = "layout(vertices = 4) out; out vec2 each[]; patch out vec3 unread, once;
        void main() { each[gl_InvocationID] = vec2(0); unread = once = vec3(0); }";
    let evaluation = "layout(quads) in; in vec2 each[]; patch in vec3 once;
        void main() { gl_Position = vec4(once, each[3].y); }";
    let program =
        linked_stages(&[(Stage::TessControl, control), (Stage::TessEvaluation, evaluation)]).unwrap();
    let (control, evaluation) =
        (program.stage(Stage::TessControl).unwrap(), program.stage(Stage::TessEvaluation).unwrap());
    assert_eq!(
        control.bindings[..3],
        [Binding::Varying(0), Binding::PatchOutput(0), Binding::PatchOutput(3)]
    );
    assert_eq!((control.output_slots, control.patch_slots), (2, 6));
    assert_eq!(evaluation.bindings[..2], [Binding::Input(0), Binding::PatchInput(2)]);
    assert_eq!(evaluation.input_slots, [0, 1, 3, 4, 5].map(Some));
}

#[test]
fn a_stage_needs_its_layout_and_stays_within_its_memory() {
    let workgroup = "layout(local_size_x = 1) in;";
    for (stage, text, cause) in [
        (Stage::Compute, "void main() {}".into(), "size of its workgroup"),
        (Stage::TessControl, "void main() {}".into(), "`vertices`"),
        (Stage::TessEvaluation, "void main() {}".into(), "primitive mode"),
        (
            Stage::Compute,
            format!("{workgroup} shared vec4 a[4000], b[97]; void main() {{ a[0] = b[0]; }}"),
            "65552 bytes",
        ),
        (
            Stage::Compute,
            format!("{workgroup} buffer B {{ int i; }} b[17]; void main() {{}}"),
            "17 storage blocks",
        ),
    ] {
        assert_refused(linked_stages(&[(stage, &text)]), cause, &text);
    }
}

#[test]
fn the_stages_agree_on_their_opaque_uniforms() {
    for (vertex, fragment, cause) in [
        (
            "layout(binding = 0) uniform atomic_uint a;",
            "layout(binding = 1) uniform atomic_uint a;",
            "its binding",
        ),
        (
            "layout(binding = 0) uniform atomic_uint a[2];",
            "layout(binding = 0, offset = 4) uniform atomic_uint b;",
            "overlap",
        ),
        ("layout(r32f) uniform image2D i;", "layout(rgba8) uniform image2D i;", "its format"),
    ] {
        assert_refused(linked("450", vertex, fragment), cause, vertex);
    }
}
