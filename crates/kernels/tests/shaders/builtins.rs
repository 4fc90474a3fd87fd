//! The built-in functions of GLSL ES whose results are exact, or nearly.

use crate::harness::Engine;
use crate::snippet::{floats, ints, job};

#[test]
fn rounding() {
    floats("", "o = vec4(floor(x), ceil(x), trunc(x), roundEven(x));", |x| {
        [x.floor(), x.ceil(), x.trunc(), x.round_ties_even()]
    });
    floats("", "float whole; o = vec4(fract(x), mod(x, 3.0), modf(x, whole), whole);", |x| {
        [x - x.floor(), x.rem_euclid(3.0), x.fract(), x.trunc()]
    });
}

#[test]
fn signs_and_bounds() {
    floats("", "o = vec4(abs(x), sign(x), clamp(x, -1.0, 2.0), min(x, 1.0) + max(3.0, x));", |x| {
        [x.abs(), if x == 0.0 { 0.0 } else { x.signum() }, x.clamp(-1.0, 2.0), x.min(1.0) + x.max(3.0)]
    });
    ints("", "int n = id - 9; o = ivec4(abs(n), sign(n), clamp(n, -2, 4), min(uint(n), 30u));", |id| {
        let n = id - 9;
        [n.abs(), n.signum(), n.clamp(-2, 4), (n as u32).min(30) as i32]
    });
}

#[test]
fn blends_and_steps() {
    let body = "o = vec4(mix(2.0, x, x), mix(1.0, 5.0, x > 0.0), step(1.0, x), smoothstep(-1.0, 2.0, x));";
    floats("", body, |x| {
        let t = ((x + 1.0) / 3.0).clamp(0.0, 1.0);
        [2.0 + (x - 2.0) * x, if x > 0.0 { 5.0 } else { 1.0 }, (x >= 1.0).into(), t * t * (3.0 - 2.0 * t)]
    });
    floats("", "o = vec4(radians(x), degrees(x), mix(1.0e9, x, float(one)), 0.0);", |x| {
        [x.to_radians(), x.to_degrees(), x]
    });
}

#[test]
fn an_edge_of_no_width_keeps_its_direction() {
    let body = "float none = float(one - 1); o = vec4(smoothstep(none, 0.0, x), smoothstep(0.0, none, x),
        clamp((x - none) / (0.0 - none), 0.0, 1.0), step(x, none / none));";
    floats("", body, |x| [x < 0.0, x > 0.0, x < 0.0, false].map(f32::from));
}

#[test]
fn geometry() {
    let body =
        "vec3 v = vec3(x, 2, 1); o = vec4(length(v), distance(v, vec3(1)), dot(v, v.zyx), normalize(v).y);";
    floats("", body, |x| {
        let length = (x * x + 5.0).sqrt();
        [length, (x - 1.0).hypot(1.0), 2.0 * x + 4.0, 2.0 / length]
    });
    floats("", "o.xyz = cross(vec3(x, 2, 3), vec3(4, 5, 6));", |x| [-3.0, 12.0 - 6.0 * x, 5.0 * x - 8.0]);
    floats(
        "",
        "o = vec4(reflect(vec2(1, x), vec2(0, 1)), faceforward(vec2(1, 2), vec2(x, 0), vec2(1)));",
        |x| {
            if x < 0.0 { [1.0, -x, 1.0, 2.0] } else { [1.0, -x, -1.0, -2.0] }
        },
    );
    floats("", "o.xy = refract(vec2(0.6, -0.8), vec2(0, 1), abs(x));", |x| {
        let sine = 0.6 * x.abs();
        if sine > 1.0 { [0.0; 2] } else { [sine, -(1.0 - sine * sine).sqrt()] }
    });
}

#[test]
fn matrices() {
    let body =
        "mat2 m = outerProduct(vec2(x, 2), vec2(3, 4)); o = vec4(matrixCompMult(m, mat2(1, 2, 3, 4)));";
    floats("", body, |x| [3.0 * x, 12.0, 12.0 * x, 32.0]);
    let m = "mat4 m = mat4(x + 20.0, 1, 0, 2, 3, 4, 1, 0, 0, 1, 5, 2, 1, 0, 2, 6);";
    floats(
        "",
        &format!("{m} o.xyz = vec3(determinant(mat2(m)), determinant(mat3(m)), determinant(m));"),
        |x| [4.0 * x + 77.0, 19.0 * x + 365.0, 98.0 * x + 1830.0],
    );
    let products =
        "vec4 v = vec4(1, 2, 3, 4); o = inverse(m) * (m * v); o.xyz += inverse(mat3(m)) * (mat3(m) * v.xyz);
        o.xy += inverse(mat2(m)) * (mat2(m) * v.xy);";
    floats("", &format!("{m} {products}"), |_| [3.0, 6.0, 6.0, 4.0]);
}

#[test]
fn vector_comparisons() {
    let body = "ivec2 v = ivec2(id, 9); uvec2 u = uvec2(id - 5, 9);
        o = ivec4(all(lessThan(v, ivec2(10))), any(greaterThanEqual(u, uvec2(40))), not(equal(v, v.yx)).x,
            any(notEqual(lessThanEqual(vec2(x), vec2(0, 1)), greaterThan(vec2(1), vec2(0)))));";
    ints("", body, |id| [id < 10, !(5..45).contains(&id), id != 9, id > 32].map(i32::from));
}

#[test]
fn nan_and_infinity_are_seen_and_nan_has_one_pattern() {
    let body = "o = ivec4(isnan(sqrt(x)), isinf(1.0 / x), floatBitsToInt(-sqrt(x)), intBitsToFloat(0x42000000 + (id << 18)));";
    ints("", body, |id| {
        let x = id as f32 * 0.25 - 8.0;
        let bits = if x < 0.0 { 0x7fc0_0000 } else { (-x.sqrt()).to_bits() as i32 };
        [(x < 0.0).into(), (x == 0.0).into(), bits, if id < 32 { 32 + id } else { 2 * id }]
    });
}

#[test]
fn packing() {
    let body = "vec2 v = vec2(x * 0.25, x); o = ivec4(packSnorm2x16(v), packUnorm2x16(v), packHalf2x16(v * 0.1), 0);";
    ints("", body, |id| {
        let x = id as f32 * 0.25 - 8.0;
        let pack = |field: &dyn Fn(f32) -> i32| field(x * 0.25) & 0xffff | field(x) << 16;
        [
            pack(&|x| (x.clamp(-1.0, 1.0) * 32767.0).round_ties_even() as i32),
            pack(&|x| (x.clamp(0.0, 1.0) * 65535.0).round_ties_even() as i32),
            pack(&|x| half::f16::from_f32(x * 0.1).to_bits().into()),
        ]
    });
    floats(
        "",
        "o = vec4(unpackSnorm2x16(0x80007fffu * uint(one)), unpackUnorm2x16(0xffff3333u * uint(one)));",
        |_| [1.0, -1.0, 0.2, 1.0],
    );
    floats("", "o.xy = unpackHalf2x16(packHalf2x16(vec2(x, 1.0e9 * float(one))));", |x| [x, f32::INFINITY]);
}

#[test]
fn the_edges_of_powers_and_logarithms() {
    let zero = "float zero = float(one - 1);";
    floats(
        "",
        &format!("{zero} o = vec4(pow(zero, 0.45), pow(zero, zero), pow(zero, abs(x) + 0.1), log(zero));"),
        |_| [0.0, 1.0, 0.0, f32::NEG_INFINITY],
    );
    let body = format!("{zero} o = ivec4(exp2(float(id) - 32.0) == float(1u << (id & 31)) * (id < 32 ? exp2(-32.0) : 1.0),
        log2(exp2(float(id))) == float(id), exp2(zero - 126.5) == 0.0 && isinf(exp(1.0 / zero)),
        sin(zero) == 0.0 && cos(zero) == 1.0 && asin(zero) == 0.0 && atan(zero, zero) == 0.0 && tanh(1.0 / zero) == 1.0);");
    ints("", &body, |_| [1; 4]);
    floats("", "o = vec4(pow(x, 2.0), pow(abs(x), 1.5), pow(x + 9.0, -3.0), pow(x * 0.125, 32.0));", |x| {
        [x * x, x.abs().powf(1.5), (x + 9.0).powi(-3), (x * 0.125).powi(32)]
    });
}

#[test]
fn unsigned_division_is_exact() {
    let globals = "uint word(float half0, float half1) { return uint(half0) | uint(half1) << 16; }";
    let body = "uint a = word(gl_FragCoord.x, gl_FragCoord.y), b = word(gl_FragCoord.z, gl_FragCoord.w);
        o = uvec4(a / b, a % b, int(a) / int(b), a / 10u);";
    let mut job = job("300 es", "uvec4", globals, body);
    let mut state = 1_u64;
    let mut random = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 32) as u32 >> (state >> 20 & 31)
    };
    let edges = [0, 1, 2, 3, 0xff_ffff, 0x100_0001, 0x7fff_ffff, 0x8000_0000, 0xffff_fffe, u32::MAX];
    let mut pairs: Vec<_> = edges.iter().flat_map(|&a| edges.map(|b| (a, b))).collect();
    while pairs.len() < 1 << 17 {
        let (a, b) = (!random(), random().max(1));
        pairs.extend([(a, b), (a / b * b, b), ((a / b * b).wrapping_sub(1), b), (random(), b)]);
    }
    let halves =
        |&(a, b): &(u32, u32)| [a & 0xffff, a >> 16, b & 0xffff, b >> 16].map(|half| (half as f32).to_bits());
    (job.inputs, job.live) = (pairs.iter().map(halves).collect(), vec![true; pairs.len()]);
    let results = job.run(Engine::Machine(quadrille_types::Backend::Cranelift, 4)).unwrap();
    for ((a, b), found) in pairs.into_iter().zip(results) {
        let exact = || [a / b, a % b, (a as i32).wrapping_div(b as i32) as u32, a / 10];
        assert_eq!(
            found.unwrap(),
            if b == 0 { [u32::MAX, a, u32::MAX, a / 10] } else { exact() },
            "{a} / {b}"
        );
    }
}
