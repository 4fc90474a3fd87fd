//! Types, operators, variables and functions.

use crate::harness::Job;
use crate::snippet::{bits, check_job, check_job_floats, floats, ints, job};

#[test]
fn integer_operators_wrap_and_shift_by_their_sign() {
    let body = "int n = id - 32; o = ivec4(n * 0x7654321 - ~n, n >> (id & 7), uint(n) >> (id & 7), (n << id) ^ (n | 5));";
    ints("", body, |id| {
        let n = id - 32;
        let shifted = (n as u32 >> (id & 7)) as i32;
        [
            n.wrapping_mul(0x765_4321).wrapping_sub(!n),
            n >> (id & 7),
            shifted,
            n.wrapping_shl(id as u32) ^ (n | 5),
        ]
    });
}

#[test]
fn signed_division_truncates_and_is_defined_for_zero() {
    ints("", "int a = id * 37 - 1000, b = id % 9 - 4; o = ivec4(a / b, a % b, a / 8, a % 7);", |id| {
        let (a, b) = (id * 37 - 1000, id % 9 - 4);
        [a.checked_div(b).unwrap_or(-1), a.checked_rem(b).unwrap_or(a), a / 8, a % 7]
    });
}

#[test]
fn conversions_truncate_and_reach_the_whole_unsigned_range() {
    let body = "o = ivec4(int(x), uint(float(id) * 6.0e7), int(bool(x)) + 2 * int(bool(id)), uint(float(uint(-id) - 999u) / 512.0));";
    ints("", body, |id| {
        let x = id as f32 * 0.25 - 8.0;
        let large = ((-id - 999) as u32 as f32 / 512.0) as i32;
        [x as i32, (id as f32 * 6.0e7) as u32 as i32, i32::from(x != 0.0) + 2 * i32::from(id != 0), large]
    });
}

#[test]
fn swizzles_compose_and_can_be_written_and_indexed() {
    let body = "ivec4 v = ivec4(1, 2, 3, id); v.wzx.yx = v.xy; v.zyx[id % 3] += 10; v.xy = v.yx; o = v;";
    ints("", body, |id| {
        let mut v = [1, 2, 1, 2];
        v[2 - id as usize % 3] += 10;
        [v[1], v[0], v[2], v[3]]
    });
}

#[test]
fn matrices_multiply_by_columns() {
    let m = "mat2x3 m = mat2x3(1, 2, 3, 4, 5, x);";
    floats("", &format!("{m} o = vec4(m * vec2(x, 1), 0);"), |x| [x + 4.0, 2.0 * x + 5.0, 4.0 * x]);
    floats("", &format!("{m} o.xy = vec3(x, 0, 2) * m;"), |x| [x + 6.0, 6.0 * x]);
    floats("", &format!("{m} o = vec4(transpose(m) * m);"), |x| {
        [14.0, 14.0 + 3.0 * x, 14.0 + 3.0 * x, 41.0 + x * x]
    });
    floats(
        "",
        &format!("{m} mat3 n = mat3(m); n *= mat3(x); o = vec4(n[2].yz, n[1].z, mat2(n)[1][0]);"),
        |x| [0.0, x, x * x, 4.0 * x],
    );
}

#[test]
fn arrays_of_any_size_are_indexed_by_lane_and_start_as_zero() {
    for length in [3, 7, 40, 2000] {
        let body = format!(
            "ivec2 a[{length}]; a[id % {length}].y = id + 1; if (id % 2 == 0) a[one] += 5; a[2].x++;
            o = ivec4(a[(id / 2) % {length}], a[one]);"
        );
        ints("", &body, |id| {
            let mut a = vec![[0, 0]; length];
            a[id as usize % length][1] = id + 1;
            a[1] = a[1].map(|n| n + 5 * (1 - id % 2));
            a[2][0] += 1;
            let chosen = a[id as usize / 2 % length];
            [chosen[0], chosen[1], a[1][0], a[1][1]]
        });
    }
}

#[test]
fn an_index_out_of_range_means_the_last_element() {
    let globals = "uniform int u[3]; const int c[20] = int[](0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,8);";
    let body =
        "int far = id % 2 == 0 ? -1 - id : 20 + id * 0x1000000; int a[9]; a[far] = 6; ivec2 v = ivec2(1, 2);
        o = ivec4(a[8], v[far], u[far], c[far]);";
    let mut job = job("300 es", "ivec4", globals, body);
    job.set("u", &[3, 4, 5]);
    check_job(&job, |_| Some([6, 2, 5, 8]));
}

#[test]
fn structs_nest_copy_and_compare() {
    let globals = "struct In { bool b; int n[6]; }; struct Out { float f; In inner[2]; };";
    let body = "Out a; a.inner[id & 1].n[id % 6] = id; a.inner[1].b = id > 5; Out b = a;
        if (id % 4 == 0) b.inner[0].n[5]++;
        o = ivec4(a == b, a.inner != b.inner, b.inner[1].b, (id > 9 ? a : b).inner[id & 1].n[id % 6]);";
    ints(globals, body, |id| [(id % 4 != 0).into(), (id % 4 == 0).into(), (id > 5).into(), id]);
}

#[test]
fn arguments_are_copied_in_and_out_in_order() {
    let globals =
        "int g = 5; int f(int a, inout int b, out int c) { g++; a += g; b += a; c = b * 2; return a; }
        int[6] twice(int v[6], int at) { v[at] *= 2; return v; }";
    let body = "int i = 0; ivec2 v = ivec2(id, 0); int r = f(g, v[i++], v[i++]);
        int w[6] = int[](1, 2, 3, 4, 5, 6); o = ivec4(r + i, v, twice(twice(w, id % 6), 2)[2] + w[2]);";
    ints(globals, body, |id| [13, id + 11, 2 * id + 22, if id % 6 == 2 { 15 } else { 9 }]);
}

#[test]
fn constant_tables_are_indexed_by_lane() {
    let globals =
        "const ivec2 small[3] = ivec2[](ivec2(1, 2), ivec2(3, 4), ivec2(5, 6)); int flags[2] = int[](7, 9);
        const bool odd[2] = bool[](false, true);";
    ints(globals, "o = ivec4(small[id % 3], flags[id & 1], odd[id & 1]);", |id| {
        [id % 3 * 2 + 1, id % 3 * 2 + 2, 7 + id % 2 * 2, id % 2]
    });
}

#[test]
fn uniform_arrays_are_gathered() {
    let globals = "uniform mat3 m[5]; uniform bool b[2]; struct S { vec2 a; float c; }; uniform S s[2];
        float pick(S all[2], int i) { return all[i].c; }";
    let body = "o = vec4(m[id % 5][id % 3].xz, m[4 * one][2].z + float(b[id & 1]), pick(s, id & 1));";
    let mut job = job("300 es", "vec4", globals, body);
    job.set("m", &bits((0..45).map(|n| n as f32)));
    job.set("b", &[0, 1]);
    job.set("s[1].c", &bits([9.0]));
    check_job_floats(&job, |x| {
        let id = (x * 4.0 + 32.0) as i32;
        let first = id % 5 * 9 + id % 3 * 3;
        [first, first + 2, 44 + id % 2, 9 * (id % 2)].map(|n| n as f32)
    });
}

#[test]
fn uniform_blocks_follow_std140() {
    let globals = "struct S { float a; vec3 v; };
        layout(std140) uniform B { float f[2]; layout(row_major) mat2x3 r; mat2x3 c; S s[2]; } b[2];";
    let body = "int i = id & 1; S s = b[1].s[i];
        o = vec4(b[0].f[i], b[0].r[i][id % 3], (b[1].c * vec2(0, 1))[id % 3], s.a * 1000.0 + s.v.z);";
    let mut job = job("300 es", "vec4", globals, body);
    job.blocks = vec![bits((0..44).map(|n| n as f32)), bits((100..144).map(|n| n as f32))];
    check_job_floats(&job, |x| {
        let id = (x * 4.0 + 32.0) as i32;
        let (i, row) = (id % 2, id % 3);
        [4 * i, 8 + 4 * row + i, 124 + row, (128 + 8 * i) * 1000 + 134 + 8 * i].map(|n| n as f32)
    });
}

#[test]
fn a_vertex_shader_reads_attributes_and_writes_varyings() {
    let vertex = "#version 300 es
        layout(location = 2) in mat2 m; out float unwritten; flat out int n;
        void main() { gl_Position = vec4(m[0].x, m[1].y, gl_DepthRange.near, gl_DepthRange.diff); n = gl_VertexID; }";
    let job = Job::linked(vertex, None).unwrap();
    let slot = job.program.varyings.iter().find(|varying| varying.name == "n").unwrap().slot as usize;
    for (id, words) in job.run_everywhere(1).unwrap().into_iter().flatten().enumerate() {
        assert_eq!(words[..4], bits([id as f32 + 2.0, id as f32 * 0.25 - 5.0, 0.25, 0.75]));
        assert_eq!(words[4 + slot], id as u32);
    }
}

#[test]
fn es_100_writes_frag_color_or_frag_data() {
    for output in ["gl_FragColor", "gl_FragData[0]"] {
        let source = format!(
            "#version 100\nprecision mediump float;
            void main() {{ float s = 0.0; for (float f = 1.0; f > 0.0; f -= 0.25) s += f; {output} = vec4(s * gl_FragCoord.y); }}"
        );
        check_job_floats(&Job::fragment(&source).unwrap(), |x| [2.5 * x; 4]);
    }
}

#[test]
fn an_unbound_sampler_chosen_by_a_counter_is_opaque_black() {
    let source = "#version 100\nprecision mediump float; uniform sampler2D s[3];
        vec4 look(sampler2D t) { return texture2D(t, gl_FragCoord.xy); }
        void main() { gl_FragColor = vec4(0.0); for (int i = 0; i < 3; i++) gl_FragColor += look(s[i]); }";
    check_job_floats(&Job::fragment(source).unwrap(), |_| [0.0, 0.0, 0.0, 3.0]);
}

#[test]
fn multiples_of_a_short_constant_give_whole_quotients() {
    let is_whole =
        |divisor: f32| format!("float(id * 199 + 1) * {divisor:?} / {divisor:?} == float(id * 199 + 1)");
    let tests: Vec<_> = (3..200).map(|halves| is_whole(halves as f32 * 0.5)).collect();
    ints("", &format!("o.x = int({});", tests.join(" && ")), |_| [1]);
    floats("", "o = vec4(vec3(x, 1, 2) / (x + 0.1), x / 2.7);", |x| {
        [x / (x + 0.1), 1.0 / (x + 0.1), 2.0 / (x + 0.1), x / 2.7]
    });
}
