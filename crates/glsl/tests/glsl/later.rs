//! GLSL 4.00 to 4.60, and GLSL ES 3.10 and 3.20.

use quadrille_glsl::Stage::{self, Compute, Fragment, Geometry, TessControl, TessEvaluation, Vertex};
use quadrille_glsl::hir::{BlockLayout, Global, Module, Type, Xfb};
use quadrille_glsl::{Effects, LinkOptions, Shader, link};

use crate::{assert_refused, shader};

#[track_caller]
fn accepted(version: &str, stage: Stage, text: &str) -> Shader {
    shader(version, stage, text).unwrap_or_else(|errors| panic!("{text}\n{errors}"))
}

fn global<'m>(module: &'m Module, name: &str) -> &'m Global {
    module.globals.iter().find(|(_, global)| global.name == name).unwrap().1
}

/// The last version without the feature, the first with it, an extension that has it, and a use of it.
#[rustfmt::skip]
const FEATURES: &[(&str, &str, &str, Stage, &str)] = &[
    ("330", "400", "ARB_gpu_shader_fp64", Vertex, "dmat2 m = dmat2(1.0lf) * 2;"),
    ("330", "400", "ARB_gpu_shader5", Vertex, "uniform sampler2D s[2]; uniform int i; uint u = 1; vec4 f() { return texture(s[i], vec2(0)); }"),
    ("330", "400", "ARB_shader_subroutine", Vertex, "subroutine void T(); subroutine uniform T t[2]; int n = t.length();"),
    ("330", "400", "ARB_tessellation_shader", TessEvaluation, "layout(quads, point_mode) in; patch in vec2 p;"),
    ("330", "400", "ARB_texture_cube_map_array", Vertex, "uniform samplerCubeArrayShadow s;"),
    ("400", "410", "ARB_vertex_attrib_64bit", Vertex, "in dvec4 a;"),
    ("400", "410", "ARB_separate_shader_objects", Vertex, "layout(location = 3) out vec4 v;"),
    ("410", "420", "ARB_shader_atomic_counters", Vertex, "layout(binding = 0) uniform atomic_uint c;"),
    ("410", "420", "ARB_shader_image_load_store", Fragment, "layout(early_fragment_tests) in; writeonly uniform image2DMS i;"),
    ("420", "430", "ARB_compute_shader", Compute, "layout(local_size_y = 2) in; shared uint s[gl_WorkGroupSize.y];"),
    ("420", "430", "ARB_shader_storage_buffer_object", Vertex, "buffer B { int n; float big[4000000]; vec2 a[]; }; int f() { return a.length(); }"),
    ("430", "440", "ARB_enhanced_layouts", Vertex, "const int n = 1; layout(location = n + 1, component = 2) out vec2 v;"),
    ("440", "450", "ARB_cull_distance", Vertex, "out float gl_CullDistance[gl_MaxCullDistances];"),
    ("300 es", "310 es", "EXT_shader_integer_mix", Vertex, "int i = mix(1, 2, true);"),
    ("310 es", "320 es", "EXT_geometry_shader", Geometry, "layout(points, invocations = 2) in; in B { vec2 v; } b[];"),
    ("310 es", "320 es", "OES_tessellation_shader", TessControl, "out vec2 v[]; void f() { v[gl_InvocationID] = vec2(0); }"),
    ("310 es", "320 es", "OES_shader_multisample_interpolation", Fragment, "sample in highp vec2 v;"),
    ("310 es", "320 es", "ANDROID_extension_pack_es31a", Fragment, "layout(blend_support_hsl_hue) out; uniform lowp samplerBuffer s;"),
];

#[test]
fn a_feature_needs_its_version_or_its_extension() {
    for &(before, since, extension, stage, text) in FEATURES {
        assert!(shader(before, stage, text).is_err(), "{before} accepts: {text}");
        accepted(since, stage, text);
        accepted(before, stage, &format!("#extension GL_{extension} : require\n{text}"));
    }
}

#[rustfmt::skip]
const FAULTS: &[(&str, Stage, &str, &str)] = &[
    ("450", Vertex, "float f = 1.0lf;", "mismatched types"),
    ("450", Fragment, "in double d;", "doubles cannot be interpolated"),
    ("450", Fragment, "out double d;", "cannot have the type `double`"),
    ("450", Vertex, "void f(uint a); void f(float a); void g() { f(1); }", "ambiguous"),
    ("450", Vertex, "patch out float p;", "`patch` is for"),
    ("450", Vertex, "shared float s;", "compute shaders only"),
    ("450", Compute, "in float v;", "no inputs or outputs"),
    ("450", Compute, "layout(local_size_x = 64, local_size_y = 64) in;", "at most 1024 invocations"),
    ("450", Compute, "uvec3 size = gl_WorkGroupSize;", "declare `layout(local_size_x"),
    ("450", TessControl, "out float v[]; void f() { v[0] = 1; }", "only the vertex `gl_InvocationID`"),
    ("450", TessControl, "void main() { if (gl_PrimitiveID > 0) barrier(); }", "outside any branch"),
    ("450", TessControl, "out float v[2]; layout(vertices = 3) out;", "an earlier declaration 2"),
    ("450", TessEvaluation, "layout(quads) in; layout(isolines) in;", "another primitive mode"),
    ("450", Geometry, "void f(int s) { EmitStreamVertex(s); }", "must be a constant"),
    ("450", Geometry, "layout(stream = 1) out B { layout(stream = 2) float v; };", "of its block"),
    ("310 es", Vertex, "buffer B { float a[]; float b; };", "only the last member"),
    ("450", Vertex, "readonly buffer B { int a; }; void f() { atomicAdd(a, 1); }", "`readonly`"),
    ("450", Vertex, "buffer B { writeonly int a; }; void f() { a += 1; }", "`writeonly`"),
    ("450", Vertex, "int a; void f() { atomicAdd(a, 1); }", "a storage block or a shared variable"),
    ("450", Vertex, "layout(std430) uniform B { float a; };", "`std430` is not a layout"),
    ("450", Vertex, "layout(std140) uniform B { vec2 a; layout(offset = 4) float b; };", "at least 8"),
    ("450", Vertex, "layout(std140) uniform B { layout(offset = 4) vec2 a; };", "a multiple of 8"),
    ("450", Vertex, "uniform B { layout(align = 16) float a; };", "`std140` or `std430`"),
    ("450", Vertex, "layout(location = 0, component = 2) out vec3 v;", "past the 4 components"),
    ("450", Vertex, "layout(xfb_offset = 4) out double d;", "a multiple of 8"),
    ("450", Vertex, "out B { layout(location = 1) float a; float b; };", "all the members have one"),
    ("450", Vertex, "uniform image2D i;", "needs a format"),
    ("450", Vertex, "layout(r32i) uniform image2D i;", "not a format of `image2D`"),
    ("450", Vertex, "layout(r8) coherent uniform image2D i; void f(image2D j); void g() { f(i); }", "lacks a memory qualifier"),
    ("450", Vertex, "uniform atomic_uint c;", "needs a `binding`"),
    ("450", Vertex, "struct S { atomic_uint c; };", "cannot hold an atomic counter"),
    ("450", Vertex, "subroutine void T(); subroutine(T) void f(int a) {}", "the signature of `T`"),
    ("450", Vertex, "subroutine void T(); subroutine uniform T t; uint u = t;", "a subroutine uniform, not a variable"),
    ("450", Fragment, "float v; float f() { return interpolateAtCentroid(v); }", "only an input"),
    ("310 es", Compute, "layout(rgba8) uniform highp image2D i;", "`readonly` or `writeonly`"),
    ("310 es", Compute, "layout(binding = 0) uniform lowp atomic_uint c;", "only be `highp`"),
    ("320 es", Compute, "buffer B { int a; } b[2]; int f(int i) { return b[i].a; }", "only be indexed by a constant"),
    ("320 es", TessControl, "struct S { float a; }; patch out S s[2];", "cannot have the type"),
    ("320 es", Vertex, "float f = 1;", "mismatched types"),
];

#[test]
fn invalid_shaders_are_refused_for_their_cause() {
    for &(version, stage, text, cause) in FAULTS {
        assert_refused(shader(version, stage, text), cause, text);
    }
}

#[test]
fn the_overload_with_the_best_conversions_is_called() {
    let overloads = "bvec2 f(float a, float b); bvec3 f(double a, double b); bvec4 f(double a, int b);";
    for (arguments, result) in
        [("1.0, 1u", "bvec2"), ("1u, 1u", "bvec2"), ("1.0lf, 1.0", "bvec3"), ("1.0lf, 1", "bvec4")]
    {
        accepted("400", Vertex, &format!("{overloads} {result} g() {{ return f({arguments}); }}"));
    }
}

#[test]
fn blocks_follow_std430_and_their_own_offsets() {
    let text = "struct S { float a; vec2 b; };
        layout(std430) buffer B { float f[3]; S s[2]; mat2 m; layout(row_major) dmat3x2 d;
            layout(offset = 132, align = 16) int i; dvec3 rest[]; } b;";
    let shader = accepted("450", Vertex, text);
    let (types, block) = (&shader.module().types, global(shader.module(), "b"));
    let member = |index| BlockLayout::of(block.ty, block.packing).field(types, index);
    assert_eq!([0, 1, 2, 3, 4, 5].map(|index| member(index).offset), [0, 16, 48, 64, 144, 160]);
    assert_eq!([0, 1, 2, 3, 5].map(|index| member(index).element(types).1), [4, 16, 8, 8, 32]);
    assert_eq!(member(3).element(types).0.component(0, 1), 96);
}

#[test]
fn members_and_counters_take_the_places_that_are_due() {
    let text = "layout(xfb_buffer = 2) out; layout(binding = 1, offset = 4, offset = 8) uniform atomic_uint;
        layout(binding = 1, offset = 64) uniform;
        layout(location = 2, xfb_offset = 0) out B { float a; dvec3 b; layout(location = 9) mat2 c; int d; } v;
        layout(binding = 1) uniform atomic_uint first[2], second;";
    let shader = accepted("450", Vertex, text);
    let module = shader.module();
    let Type::Struct(block) = global(module, "v").ty else { panic!("not a block") };
    let places = module.types[block].fields.iter().map(|field| (field.location, field.qualifiers.xfb));
    let expected =
        [(2, 0), (3, 8), (9, 32), (11, 48)].map(|(at, offset)| (Some(at), Some(Xfb { buffer: 2, offset })));
    assert_eq!(places.collect::<Vec<_>>(), expected);
    assert_eq!(["first", "second"].map(|name| global(module, name).offset), [Some(8), Some(16)]);
}

#[test]
fn effects_are_those_of_what_main_reaches() {
    let header =
        "layout(r32i) uniform iimage2D image; buffer B { int b; }; sample in float s; in float v; out vec4 c;
        void store(iimage2D to) { imageStore(to, ivec2(0), ivec4(0)); }";
    let changes = Effects::READS_MEMORY | Effects::WRITES_MEMORY;
    let cases = [
        ("", Effects::empty()),
        ("c = imageLoad(image, ivec2(b));", Effects::READS_MEMORY),
        ("store(image);", changes),
        ("atomicOr(b, 1);", changes),
        ("c.x = s;", Effects::PER_SAMPLE),
        (
            "gl_SampleMask[0] = int(interpolateAtSample(v, 1));",
            Effects::WRITES_SAMPLE_MASK | Effects::INTERPOLATES_AT,
        ),
    ];
    for (body, effects) in cases {
        let shader = accepted("450", Fragment, &format!("{header} void main() {{ {body} }}"));
        assert_eq!(link(&[&shader], &LinkOptions::default()).unwrap().effects(Fragment), effects, "{body}");
    }
}

#[test]
fn subroutines_of_several_shaders_are_numbered_together_and_cannot_recurse() {
    let caller = accepted(
        "450",
        Vertex,
        "subroutine void T(); subroutine uniform T t; subroutine(T) void a() {} void main() { t(); }",
    );
    let other =
        |text| accepted("450", Vertex, &format!("subroutine void T(); subroutine uniform T t; {text}"));
    let linked = |text| link(&[&caller, &other(text)], &LinkOptions::default());
    let program = linked("layout(index = 0) subroutine(T) void b() {}").unwrap();
    let functions = program.stage(Vertex).unwrap().module.functions.iter();
    let indices =
        functions.filter_map(|(_, function)| Some((&*function.name, function.subroutine.as_ref()?.index?)));
    assert_eq!(indices.collect::<Vec<_>>(), [("a", 1), ("b", 0)]);
    assert_refused(linked("subroutine(T) void b() { t(); }"), "recursive", "a call of its own type");
}

#[test]
fn some_faults_wait_for_the_link() {
    let cases = [
        ("buffer B { int a[]; int b; }; void main() { b = 1; }", "nothing gives a length to `a`"),
        ("buffer B { int a[]; int b; }; void main() { a[b] = a[1]; }", "only be indexed by a constant"),
        ("void main() { EmitStreamVertex(4); }", "from 0 to 3"),
    ];
    for (text, cause) in cases {
        let shader = accepted(
            "450",
            Geometry,
            &format!("layout(points) in; layout(points, max_vertices = 1) out; {text}"),
        );
        assert_refused(
            link(&[&shader], &LinkOptions { separable: true, ..LinkOptions::default() }),
            cause,
            text,
        );
    }
}

#[test]
fn an_array_that_is_only_measured_is_not_declared() {
    let text = "void main() { int big[500][500], used[2]; used[0] = big[1].length() + used.length(); }";
    let tree = accepted("450", Vertex, text).module().to_string();
    assert!(tree.contains("declare used") && !tree.contains("big"), "{tree}");
}

#[test]
fn only_desktop_glsl_indexes_structs_with_samplers_freely_before_it_does_samplers() {
    let text = "struct L { lowp sampler2D map; }; uniform L lights[2]; vec4 f(int i) { return texture(lights[i].map, vec2(0)); }";
    accepted("330", Vertex, text);
    assert_refused(shader("300 es", Vertex, text), "only be indexed by a constant", text);
}

#[test]
fn an_implicit_length_is_known_once_all_the_shaders_are() {
    let first = accepted(
        "430",
        Vertex,
        "uniform float a[]; void main() { gl_Position = vec4(a[0], ivec3(a.length())); }",
    );
    let second = accepted("430", Vertex, "uniform float a[]; float f() { return a[6]; }");
    let program = link(&[&first, &second], &LinkOptions::default()).unwrap();
    let tree = program.stage(Vertex).unwrap().module.to_string();
    assert!(tree.contains(" 7: int") && !tree.contains("ArrayLength"), "{tree}");
}

#[test]
fn a_member_of_a_desktop_uniform_block_can_take_its_length_from_its_uses() {
    let text = "uniform B { vec4 a[]; float b; }; void main() { gl_Position = a[2]; }";
    let program = link(&[&accepted("330", Vertex, text)], &LinkOptions::default()).unwrap();
    assert_eq!(program.blocks[0].size, 64);
    assert_refused(shader("300 es", Vertex, text), "must have a length", text);
}
