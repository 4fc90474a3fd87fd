//! What a desktop context adds: profiles, extensions, geometry shaders and several shaders for a stage.

use quadrille_glsl::Stage::{Fragment, Geometry, Vertex};
use quadrille_glsl::hir::{GeometryLayout, InputPrimitive, Interpolation, OutputPrimitive};
use quadrille_glsl::program::{Binding, FeedbackSource, Semantic, UniformPlace};
use quadrille_glsl::{
    Diagnostics, Dialect, LinkOptions, Options, OutputLocation, Program, Shader, Stage, compile, link,
};

use crate::assert_refused;

type Sources<'a> = &'a [(Stage, &'a str)];

fn in_context(compatibility: bool, version: &str, stage: Stage, text: &str) -> Result<Shader, Diagnostics> {
    let options = Options { dialect: Dialect::Desktop(330), compatibility, ..Options::default() };
    compile(&format!("#version {version}\n{text}"), stage, &options)
}

fn program_with(version: &str, sources: Sources, options: &LinkOptions) -> Result<Program, Diagnostics> {
    let shaders: Vec<_> =
        sources.iter().map(|&(stage, text)| in_context(true, version, stage, text).unwrap()).collect();
    link(&Vec::from_iter(&shaders), options)
}

fn program(version: &str, sources: Sources) -> Result<Program, Diagnostics> {
    program_with(version, sources, &LinkOptions::default())
}

fn storage(program: &Program, name: &str) -> UniformPlace {
    program.uniforms.iter().find(|uniform| uniform.name == name).expect(name).place
}

#[test]
fn fixed_function_follows_the_version_and_the_profile() {
    let text = "void main() { gl_Position = ftransform(); }";
    let accepted = |compatibility, version| in_context(compatibility, version, Vertex, text).is_ok();
    let versions =
        ["130", "140", "150", "150 compatibility", "150\n#extension GL_ARB_compatibility : enable"];
    assert_eq!(versions.map(|version| accepted(true, version)), [true, true, false, true, true]);
    assert_eq!(versions.map(|version| accepted(false, version)), [true, false, false, false, false]);
    assert_refused(in_context(true, "330", Vertex, text), "`#version 330 compatibility`", text);
    assert_refused(in_context(true, "400", Vertex, ""), "versions up to 330", "400");
}

#[test]
fn an_extension_gives_its_feature_only_once_enabled() {
    #[rustfmt::skip]
    let features = [
        ("ARB_draw_instanced", "110", Vertex, "int f() { return gl_InstanceIDARB; }"),
        ("ARB_explicit_attrib_location", "120", Fragment, "layout(location = 0, index = 1) out vec4 c;"),
        ("ARB_fragment_coord_conventions", "110", Fragment, "layout(origin_upper_left) varying vec4 gl_FragCoord;"),
        ("ARB_shader_bit_encoding", "130", Vertex, "int i = floatBitsToInt(1.0);"),
        ("ARB_shader_texture_lod", "110", Fragment, "vec4 f(sampler1D s) { return texture1DLod(s, 0.0, 1.0); }"),
        ("ARB_shader_texture_lod", "110", Vertex, "vec4 f(sampler1D s) { return texture1DGradARB(s, 0.0, 1.0, 1.0); }"),
        ("ARB_texture_multisample", "130", Vertex, "vec4 f(sampler2DMS s) { return texelFetch(s, ivec2(0), 1); }"),
        ("ARB_uniform_buffer_object", "120", Vertex, "layout(std140) uniform B { float x; };"),
        ("EXT_texture_array", "110", Fragment, "vec4 f(sampler2DArrayShadow s) { return shadow2DArray(s, vec4(0)); }"),
        ("AMD_shader_trinary_minmax", "130", Vertex, "float a[mid3(1, 5, 3)] = float[3](0, 0, 0);"),
        ("ARB_arrays_of_arrays", "130", Vertex, "int[2] a[] = int[][](int[](1, 2)); float b[a[0].length()];"),
        ("ARB_conservative_depth", "130", Fragment, "layout(depth_less) out float gl_FragDepth;"),
        ("ARB_derivative_control", "150", Fragment, "float f(float x) { return fwidthFine(x); }"),
        ("ARB_explicit_uniform_location", "330", Vertex, "layout(location = 3) uniform float u;"),
        ("ARB_shading_language_420pack", "130", Vertex, "struct S { vec2 a[2]; } s[] = {{{{1, 2}, {3, 4},}}};"),
        ("ARB_shading_language_420pack", "130", Vertex, "float f(int i) { const ivec2 j = i.xx; return j.length(); }"),
        ("ARB_shading_language_packing", "130", Vertex, "uint u = packHalf2x16(vec2(1));"),
        ("ARB_texture_query_lod", "130", Fragment, "vec2 f(sampler1D s) { return textureQueryLOD(s, 0.0); }"),
        ("EXT_gpu_shader4", "110", Fragment, "flat varying unsigned int i; varying out uvec2 c; int j = ~5 % 3;"),
        ("EXT_gpu_shader4", "120", Fragment, "vec4 f(isampler2D s, sampler1D t) { return texelFetch2D(s, ivec2(0), 0) + texture1D(t, 0); }"),
        ("EXT_shader_integer_mix", "130", Vertex, "int i = mix(1, 2, true);"),
    ];
    for (extension, version, stage, text) in features {
        assert!(in_context(true, version, stage, text).is_err(), "{text}");
        in_context(true, version, stage, &format!("#extension GL_{extension} : require\n{text}")).unwrap();
    }
}

#[rustfmt::skip]
const INVALID: &[(Stage, &str, &str)] = &[
    (Geometry, "in vec4 v;", "must be an array"),
    (Geometry, "layout(lines) in; in vec4 v[3];", "3 vertices"),
    (Geometry, "in vec4 v[]; void f() { v[2]; } layout(lines) in;", "`v[2]` has been used"),
    (Geometry, "int n = gl_in.length();", "without a length"),
    (Geometry, "layout(points) out; layout(line_strip) out;", "another output primitive"),
    (Geometry, "layout(triangles) out;", "not a layout qualifier"),
    (Geometry, "layout(max_vertices = 1025) out;", "from 0 to 1024"),
    (Geometry, "in gl_PerVertex { vec4 gl_Position; } gl_in[]; float f = gl_in[0].gl_PointSize;", "no field"),
    (Vertex, "out gl_PerVertex { vec4 gl_Position; }; void f() { gl_PointSize = 1.0; }", "leaves it out"),
    (Vertex, "void f() { gl_PointSize = 1.0; } out gl_PerVertex { vec4 gl_Position; };", "before its members"),
    (Vertex, "out gl_PerVertex { vec3 gl_Position; };", "another type"),
    (Vertex, "void f() { gl_TexCoord[8] = vec4(0); }", "at most 8 elements"),
    (Vertex, "#undef GL_core_profile", "reserved"),
    (Fragment, "layout(index = 1) out vec4 c;", "needs a `location`"),
];

#[test]
fn invalid_shaders_are_refused_for_their_cause() {
    for &(stage, text, cause) in INVALID {
        assert_refused(in_context(true, "330 compatibility", stage, text), cause, text);
    }
}

const MAIN: &str = "void main() { gl_Position = vec4(0); }";

#[rustfmt::skip]
const UNLINKABLE: &[(&str, Sources, &str)] = &[
    ("110", &[(Vertex, MAIN), (Vertex, MAIN)], "defined in two"),
    ("110", &[(Vertex, "float a;"), (Vertex, "vec2 a;")], "in its type"),
    ("110", &[(Vertex, "float a[2];"), (Vertex, "float a[]; void f() { a[2]; }")], "in its type"),
    ("110", &[(Vertex, "float a;"), (Vertex, "uniform float a;")], "in its storage"),
    ("110", &[(Vertex, "float a = 1.0;"), (Vertex, "float a = 2.0;")], "several initialisers"),
    ("110", &[(Vertex, "const int a = 1;"), (Vertex, "const int a = 2;")], "the constant `a`"),
    ("110", &[(Vertex, "void g(); void f() { g(); }"), (Vertex, "void f(); void g() { f(); }")], "recursive"),
    ("110", &[(Vertex, "void main() {}")], "does not write `gl_Position`"),
    ("120", &[(Vertex, MAIN), (Vertex, "varying float v;"), (Fragment, "varying float v; void main() { v; }")], "does not write"),
    ("130", &[(Vertex, "void main() { gl_ClipVertex = gl_Position; gl_ClipDistance[0] = 1.0; }")], "cannot write both"),
    ("130", &[(Vertex, "void main() { gl_FrontColor = gl_Position; }"), (Fragment, "flat in vec4 gl_Color; void main() { gl_Color; }")], "its interpolation"),
    ("150", &[(Geometry, "layout(points) in; layout(points) out; void main() {}")], "`max_vertices`"),
    ("150", &[(Geometry, "layout(points) in;"), (Geometry, "layout(lines) in;")], "their input primitive"),
    ("150", &[(Geometry, "layout(points) in; layout(points, max_vertices = 1) out;"), (Geometry, "void main() { gl_in[1].gl_Position; }")], "each of the primitive's 1"),
    ("150", &[(Fragment, "layout(origin_upper_left) in vec4 gl_FragCoord;"), (Fragment, "void main() { gl_FragCoord; }")], "in the same way"),
    ("330", &[(Fragment, "layout(location = 1, index = 1) out vec4 c; void main() { c; }")], "does not fit"),
];

#[test]
fn programs_that_break_a_rule_are_refused_for_it() {
    for &(version, sources, cause) in UNLINKABLE {
        assert_refused(program(version, sources), cause, &format!("{sources:?}"));
    }
}

#[test]
fn the_shaders_of_a_stage_share_their_globals_and_functions() {
    let first = "struct S { float a; }; uniform float u[]; uniform S s; vec4 f(S); void main() { gl_Position = f(s) * u[1]; }";
    let second = "struct S { float a; }; uniform float u[], dead; vec4 f(S s) { return vec4(s.a, u[4], noise2(s.a)); } void g() { dead; }";
    let program = program("120", &[(Vertex, first), (Vertex, second)]).unwrap();
    let uniforms: Vec<_> =
        program.uniforms.iter().map(|uniform| (&*uniform.name, uniform.array_length)).collect();
    assert_eq!(uniforms, [("u", Some(5)), ("s.a", None)]);
}

#[test]
fn a_geometry_shader_reads_the_built_in_outputs_from_slots() {
    let vertex =
        "out float unread, v; void main() { unread = v = gl_PointSize = 1.0; gl_Position = vec4(0); }";
    let geometry = "layout(lines) in; layout(points, max_vertices = 2) out; in float v[]; out vec2 w;
        void main() { w = gl_in[1].gl_Position.xy * v[0]; gl_Layer = gl_PrimitiveIDIn; EmitVertex(); }";
    let options = LinkOptions { feedback: vec!["w".into(), "gl_Layer".into()], ..LinkOptions::default() };
    let program = program_with("150", &[(Vertex, vertex), (Geometry, geometry)], &options).unwrap();
    let layout = GeometryLayout {
        input: InputPrimitive::Lines,
        output: OutputPrimitive::Points,
        max_vertices: 2,
        invocations: 1,
    };
    assert_eq!(program.geometry(), Some(layout));
    assert_eq!(program.stage(Vertex).unwrap().bindings[0], Binding::Private);
    // `v`, and then the position, the point's size and a clip distance that nothing writes.
    let slots = [Some(5), Some(0), Some(1), Some(2), Some(3), Some(4), None];
    assert_eq!(program.stage(Geometry).unwrap().input_slots, slots);
    let sources: Vec<_> = program.feedback.iter().map(|varying| varying.source).collect();
    assert_eq!(sources, [FeedbackSource::Slots(0), FeedbackSource::Layer]);
    assert!(
        program.flags.writes_layer && program.flags.uses_primitive_id_in && !program.flags.writes_point_size
    );
}

#[test]
fn slots_say_which_built_in_varying_they_hold() {
    let vertex = "flat out vec4 gl_FrontSecondaryColor;
        void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_Color; gl_BackColor = gl_MultiTexCoord1; gl_TexCoord[0] = vec4(0); }";
    let fragment = "flat in vec4 gl_SecondaryColor; void main() { gl_FragColor = gl_Color + gl_SecondaryColor + gl_TexCoord[1]; }";
    let program = program("130", &[(Vertex, vertex), (Fragment, fragment)]).unwrap();
    let locations: Vec<_> = program.attributes.iter().map(|attribute| attribute.location).collect();
    assert_eq!(locations, [0, 19, 25]);
    let first = |name: &str| program.varyings.iter().find(|varying| varying.name == name).unwrap().slot;
    let slot = |name| program.slots[first(name) as usize];
    assert_eq!(
        slot("gl_FrontColor").semantic,
        Semantic::Color { back: Some(first("gl_BackColor")), follows_shade_model: true }
    );
    assert_eq!(
        slot("gl_FrontSecondaryColor").semantic,
        Semantic::Color { back: None, follows_shade_model: false }
    );
    assert_eq!(slot("gl_FrontSecondaryColor").interpolation, Interpolation::Flat);
    assert_eq!(
        (slot("gl_BackColor").semantic, slot("gl_BackColor").used_by_fragment),
        (Semantic::BackColor, false)
    );
    let last = program.stage(Fragment).unwrap().input_slots.last().unwrap().unwrap();
    assert_eq!(program.slots[last as usize].semantic, Semantic::TexCoord { unit: 1, component: 3 });
}

#[test]
fn completing_a_program_keeps_its_uniforms_in_place() {
    let own = "uniform float u; varying float v; void f() { gl_NormalScale; } void main() { gl_FragColor = gl_Fog.color * u * v; }";
    let alone = program("120", &[(Fragment, own)]).unwrap();
    let added = in_context(
        true,
        "120",
        Vertex,
        "void main() { gl_Position = ftransform() * gl_NormalScale * gl_Fog.end; }",
    )
    .unwrap();
    let whole = alone.completed(&[added.module().clone()]).unwrap();
    assert!(alone.uniforms.iter().all(|uniform| storage(&whole, &uniform.name) == uniform.place));
    assert_eq!(storage(&whole, "gl_NormalScale"), UniformPlace::Words(9));
    assert_eq!(storage(&whole, "gl_ModelViewProjectionMatrix"), UniformPlace::Words(10));
}

#[test]
fn outputs_go_where_the_shader_or_else_the_caller_says() {
    let bound = |name: &str, location, index| OutputLocation { name: name.into(), location, index };
    let output_locations = vec![bound("a", 5, 0), bound("b", 0, 1), bound("c[0]", 2, 0)];
    let fragment = "layout(location = 0) out vec4 a; out vec4 b, c[2], d; void main() { a; b; c; d; }";
    let program = program_with(
        "330",
        &[(Fragment, fragment)],
        &LinkOptions { output_locations, ..LinkOptions::default() },
    )
    .unwrap();
    let outputs: Vec<_> =
        program.outputs.iter().map(|output| (&*output.name, output.location, output.index)).collect();
    assert_eq!(outputs, [("a", 0, 0), ("b", 0, 1), ("c", 2, 0), ("d", 1, 0)]);
    assert!(program.flags.dual_source);
}

#[test]
fn bindings_and_locations_count_up_through_arrays_of_arrays() {
    let vertex = |declarations: &str| {
        let extensions = ["arrays_of_arrays", "explicit_uniform_location", "shading_language_420pack"];
        let text = extensions.map(|name| format!("#extension GL_ARB_{name} : require\n")).concat();
        program("330", &[(Vertex, &(text + declarations))])
    };
    let program = vertex(
        "layout(binding = 2) layout(location = 5) uniform sampler2D s[2][2];
        layout(binding = 7) uniform B { float x; } b[2][3]; layout(location = 0) uniform mat4 unused;
        void main() { texture(s[1][0], vec2(b[1][2].x)); }",
    )
    .unwrap();
    assert_eq!(Vec::from_iter(program.samplers.iter().map(|sampler| sampler.binding)), [2, 3, 4, 5]);
    assert_eq!((&*program.uniforms[1].name, program.uniforms[1].location), ("s[1]", Some(7)));
    assert_eq!((&*program.blocks[4].name, program.blocks[4].binding), ("B[1][1]", 11));
    assert!((0..12).filter(|&at| program.explicit_locations.contains(at)).eq([0, 5, 6, 7, 8]));
    let overlapping =
        "layout(location = 1) uniform float a; layout(location = 0) uniform float b[2]; void main() {}";
    assert_refused(vertex(overlapping), "shares a location", overlapping);
}

#[test]
fn a_sampler_of_a_struct_is_used_only_if_it_can_be_reached() {
    let fragment = "struct S { sampler2D a[2]; samplerCube b; float c; }; uniform S s[2]; uniform int i;
        void main() { texture2D(s[0].a[1], vec2(s[0].c)); texture2D(s[1].a[i], vec2(0)); }";
    let program = program("120", &[(Fragment, fragment)]).unwrap();
    let used: Vec<_> = program.samplers.iter().map(|sampler| sampler.stages.has(Fragment)).collect();
    assert_eq!(used, [false, true, false, true, true, false]);
}

#[test]
fn arrays_are_listed_up_to_the_last_element_that_any_stage_uses() {
    let both = "uniform float a[9], whole[9], unused[2] = float[](1.0, 2.0); uniform int i;";
    let vertex =
        format!("{both} void main() {{ gl_Position = gl_FrontLightProduct[1].ambient * a[2] * whole[0]; }}");
    let fragment = format!("{both} void main() {{ a[4]; whole[i]; }}");
    let options = LinkOptions { trims_arrays: true, ..LinkOptions::default() };
    let program = program_with("120", &[(Vertex, &vertex), (Fragment, &fragment)], &options).unwrap();
    assert_eq!(
        Vec::from_iter(program.uniforms[..3].iter().map(|uniform| uniform.array_length)),
        [Some(5), Some(9), Some(2)]
    );
    assert_eq!(program.uniforms.last().unwrap().name, "gl_FrontLightProduct[1].specular");
}

#[test]
fn forms_that_only_desktop_glsl_has_are_accepted() {
    for (version, text) in [
        ("330", "int ,a;"),
        ("330", "#undef __VERSION__"),
        (
            "110",
            "#extension GL_ARB_uniform_buffer_object : require\nuniform B { struct { float x; } s[2]; };",
        ),
        ("110", "float x = 1.0f; int i = min(1, 2);"),
    ] {
        in_context(true, version, Vertex, text).unwrap();
    }
}
