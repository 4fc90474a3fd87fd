use super::*;

const EMPTY: (u32, &str) = (VERTEX_SHADER, "void main() {}");

fn default_levels(outer: [f32; 4], inner: [f32; 2]) {
    unsafe {
        glPatchParameterfv(PATCH_DEFAULT_OUTER_LEVEL, outer.as_ptr());
        glPatchParameterfv(PATCH_DEFAULT_INNER_LEVEL, inner.as_ptr());
    }
}

#[test]
fn without_a_control_shader_patches_have_the_default_levels_and_all_their_vertices() {
    let _context = open_core();
    let evaluation = "layout(isolines, point_mode) in; in int id[]; out ivec4 result;
        void main() { result = ivec4(4.0 * gl_TessCoord.x, id[gl_PatchVerticesIn - 1], gl_PrimitiveID, gl_TessLevelInner[1]); }";
    stages(&[NUMBERED, (TESS_EVALUATION_SHADER, evaluation)], &[c"result"]);
    default_levels([1.0, 2.0, 0.0, 0.0], [0.0, 9.0]);
    let points = captured_points::<[i32; 4]>(20, || unsafe {
        glPatchParameteri(PATCH_VERTICES, 5);
        glDrawArraysInstanced(PATCHES, 10, 14, 2);
    });
    let patches = [(14, 0), (19, 1), (1014, 0), (1019, 1)];
    let expected = patches.into_iter().flat_map(|(last, number)| [0, 2, 4].map(|u| [u, last, number, 9]));
    assert_eq!(points, Vec::from_iter(expected));
}

#[test]
fn after_a_barrier_each_invocation_sees_what_the_others_wrote() {
    for vertices in [1, 3, 4, 17, 32] {
        let _context = open_core();
        let control = format!(
            "layout(vertices = {vertices}) out; in int id[]; out int own[], next[]; patch out int sum;
            void main() {{
                own[gl_InvocationID] = id[gl_InvocationID % 2] * 100 + gl_InvocationID;
                barrier();
                next[gl_InvocationID] = own[(gl_InvocationID + 1) % {vertices}];
                barrier();
                if (gl_InvocationID == 0) {{
                    sum = 0;
                    for (int i = 0; i < {vertices}; i++) sum += next[i] * (i + 1);
                    gl_TessLevelOuter = float[](1.0, 1.0, 0.0, 0.0);
                }}
            }}"
        );
        let evaluation = "layout(isolines, point_mode) in; patch in int sum; out int result; void main() { result = sum; }";
        stages(
            &[NUMBERED, (TESS_CONTROL_SHADER, &control), (TESS_EVALUATION_SHADER, evaluation)],
            &[c"result"],
        );
        let points = captured_points::<i32>(100, || unsafe {
            glPatchParameteri(PATCH_VERTICES, 2);
            glDrawArrays(PATCHES, 0, 46);
        });
        let own = |patch: i32, i: i32| (2 * patch + i % 2) * 100 + i;
        let sum = |patch| (0..vertices).map(|i| own(patch, (i + 1) % vertices) * (i + 1)).sum();
        assert_eq!(points, Vec::from_iter((0..23).flat_map(|patch| [sum(patch); 2])));
    }
}

#[test]
fn a_draw_of_many_parts_keeps_its_patches_in_order_and_skips_the_discarded() {
    let _context = open_core();
    let control = "layout(vertices = 1) out; in int id[]; patch out int first;
        void main() { first = id[0]; gl_TessLevelOuter[0] = float(gl_PrimitiveID % 3); gl_TessLevelOuter[1] = 1.0; }";
    let evaluation = "layout(isolines, point_mode) in; patch in int first; out ivec2 result;
        void main() { result = ivec2(first, gl_PrimitiveID); }";
    stages(&[NUMBERED, (TESS_CONTROL_SHADER, control), (TESS_EVALUATION_SHADER, evaluation)], &[c"result"]);
    buffer(ELEMENT_ARRAY_BUFFER, &Vec::from_iter((0..60_000u16).rev()));
    let points = captured_points::<[i32; 2]>(50_000, || unsafe {
        glDrawElements(PATCHES, 60_000, UNSIGNED_SHORT, null())
    });
    let expected = (0..20_000).flat_map(|patch| vec![[59_999 - 3 * patch, patch]; 2 * (patch as usize % 3)]);
    assert!(points.into_iter().eq(expected));
}

#[test]
fn the_finest_patch_covers_each_pixel_once_also_through_a_geometry_shader() {
    let evaluation = "layout(quads, fractional_even_spacing) in;
        void main() { gl_Position = vec4(gl_TessCoord.xy * vec2(1.0, 2.0) - 1.0, 0.0, 1.0); }";
    let mirror = "layout(triangles, invocations = 2) in; layout(triangle_strip, max_vertices = 3) out;
        void main() {
            for (int i = 0; i < 3; i++) {
                gl_Position = gl_in[i].gl_Position + vec4(gl_InvocationID, 0.0, 0.0, 0.0);
                EmitVertex();
            }
        }";
    let shaders = [EMPTY, WHITE, (TESS_EVALUATION_SHADER, evaluation), (GEOMETRY_SHADER, mirror)];
    for (shaders, copies, row) in [(&shaders[..3], 1, "##.."), (&shaders[..], 2, "####")] {
        let _context = open_core();
        stages(shaders, &[]);
        default_levels([63.2; 4], [64.0; 2]);
        unsafe { glEnable(CULL_FACE) };
        let draw = || unsafe { glDrawArrays(PATCHES, 0, 3) };
        assert_eq!(count(PRIMITIVES_GENERATED, 0, draw), copies * 2 * 64 * 64);
        assert_eq!(count(SAMPLES_PASSED, 0, draw), copies * 8);
        assert_eq!(picture(), [row; 4]);
    }
}

#[test]
fn patches_go_with_tessellation_and_nothing_else_does() {
    let _context = open_core();
    unsafe {
        stages(&[EMPTY, WHITE], &[]);
        glDrawArrays(PATCHES, 0, 3);
        assert_eq!(error(), INVALID_OPERATION);
        stages(&[EMPTY, WHITE, (TESS_EVALUATION_SHADER, "layout(triangles) in; void main() {}")], &[]);
        glDrawArrays(TRIANGLES, 0, 3);
        assert_eq!(error(), INVALID_OPERATION);
        for vertices in [0, 33] {
            glPatchParameteri(PATCH_VERTICES, vertices);
            assert_eq!((error(), integer(PATCH_VERTICES)), (INVALID_VALUE, 3));
        }
    }
}
