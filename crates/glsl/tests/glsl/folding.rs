//! The values of constant expressions.

use std::f32::consts::{E, FRAC_PI_2, FRAC_PI_4, LN_2, PI};

use quadrille_glsl::Stage;

use crate::{last_initial_value, shader};

#[track_caller]
fn value(version: &str, ty: &str, expression: &str) -> Vec<u32> {
    let text = format!("struct S {{ float a; ivec2 b; }}; {ty} x = {expression};");
    last_initial_value(&shader(version, Stage::Fragment, &text).unwrap_or_else(|errors| panic!("{errors}")))
}

#[test]
fn floats_fold_to_what_arithmetic_gives() {
    let cases: &[(&str, &str, &[f32])] = &[
        ("vec3", "1.0 - vec3(1, 2, 3).zyx / 2.0", &[-0.5, 0.0, 0.5]),
        ("vec2", "mat3x2(1, 2, 3, 4, 5, 6) * vec3(1, 10, 100)", &[531.0, 642.0]),
        ("vec3", "vec2(1, 10) * mat3x2(1, 2, 3, 4, 5, 6)", &[21.0, 43.0, 65.0]),
        ("mat2", "mat2(1, 2, 3, 4) * mat2(5, 6, 7, 8) + 1.0", &[24.0, 35.0, 32.0, 47.0]),
        ("mat3", "mat3(mat2(1, 2, 3, 4))", &[1.0, 2.0, 0.0, 3.0, 4.0, 0.0, 0.0, 0.0, 1.0]),
        ("mat2x3", "mat2x3(2.0)", &[2.0, 0.0, 0.0, 0.0, 2.0, 0.0]),
        ("mat2x3", "transpose(mat3x2(1, 2, 3, 4, 5, 6))", &[1.0, 3.0, 5.0, 2.0, 4.0, 6.0]),
        ("mat3x2", "outerProduct(vec2(1, 2), vec3(1, 10, 100))", &[1.0, 2.0, 10.0, 20.0, 100.0, 200.0]),
        ("mat2", "inverse(mat2(1, 2, 3, 4))", &[-2.0, 1.0, 1.5, -0.5]),
        ("float", "determinant(mat3(2, 0, 1, 1, 3, 2, 1, 1, 4))", &[18.0]),
        ("vec4", "vec4(true, 4294967295u, -3, vec2(7, 8))", &[1.0, 4294967296.0, -3.0, 7.0]),
        ("float", "S[](S(1.0, ivec2(2)), S(3.0, ivec2(4)))[1].a", &[3.0]),
        (
            "vec4",
            "vec4(radians(180.0), atan(1.0), atan(1.0, 0.0), acos(-1.0))",
            &[PI, FRAC_PI_4, FRAC_PI_2, PI],
        ),
        ("vec4", "vec4(exp(1.0), log(2.0), pow(2.0, 10.0), inversesqrt(4.0))", &[E, LN_2, 1024.0, 0.5]),
        ("vec4", "vec4(fract(-0.25), mod(-1.0, 3.0), roundEven(2.5), trunc(-1.5))", &[0.75, 2.0, 2.0, -1.0]),
        ("vec3", "clamp(vec3(-1, 0.5, 2), 0.0, 1.0) + step(0.5, vec3(0, 0.5, 1))", &[0.0, 1.5, 2.0]),
        (
            "vec3",
            "vec3(smoothstep(0.0, 4.0, 1.0), mix(2.0, 4.0, 0.25), mix(2.0, 4.0, true))",
            &[0.15625, 2.5, 4.0],
        ),
        ("vec3", "cross(vec3(1, 0, 0), vec3(0, 2, 0)) + length(vec2(3, 4))", &[5.0, 5.0, 7.0]),
        ("vec2", "reflect(vec2(1, -1), vec2(0, 1)) + refract(vec2(0.8, -0.6), vec2(0, 1), 2.0)", &[1.0, 1.0]),
        ("vec4", "vec4(unpackSnorm2x16(0x7FFF8000u), unpackHalf2x16(0xC0003C00u))", &[-1.0, 1.0, 1.0, -2.0]),
        (
            "vec3",
            "vec3(max(0.0 / 0.0, 2.0), min(2.0, 0.0 / 0.0), clamp(0.0 / 0.0, 3.0, 4.0))",
            &[2.0, 2.0, 3.0],
        ),
        ("vec2", "vec2(smoothstep(1.0, 1.0, 1.0), step(0.0, 0.0 / 0.0))", &[0.0, 0.0]),
        ("float", "dFdx(3.0)", &[0.0]),
    ];
    for &(ty, expression, expected) in cases {
        let found: Vec<_> = value("300 es", ty, expression).into_iter().map(f32::from_bits).collect();
        assert_eq!(found, expected, "{expression}");
    }
}

#[test]
fn integers_and_booleans_fold_to_what_arithmetic_gives() {
    let cases: &[(&str, &str, &[i32])] = &[
        ("ivec4", "ivec4(-7 / 2, 7 % 4, -8 >> 1, 0x80000000u >> 31)", &[-3, 3, -4, 1]),
        ("ivec3", "ivec3(2147483647 + 1, 0x80000000 / -1, 1 << 33)", &[i32::MIN, i32::MIN, 2]),
        ("ivec2", "ivec2(5 / 0, 5 % 0)", &[-1, 5]),
        ("ivec3", "ivec3(-1.9, uint(3e9) == 3000000000u, 1e20)", &[-1, 1, i32::MIN]),
        ("bvec4", "bvec4(-1 < 0, 0xFFFFFFFFu < 0u, true ^^ true, -0.0)", &[1, 0, 0, 0]),
        ("bvec2", "bvec2(S(0.0, ivec2(1)) == S(-0.0, ivec2(1)), int[](1, 2) != int[](1, 2))", &[1, 0]),
        (
            "bvec2",
            "bvec2(any(lessThan(vec2(1, 2), vec2(2, 2))), all(equal(ivec2(1, 2), ivec2(1, 3))))",
            &[1, 0],
        ),
        (
            "ivec2",
            "ivec2(packUnorm4x8(vec4(0, 1, 0.2, -1)), packUnorm2x16(vec2(1, 0)))",
            &[0x0033_FF00, 0xFFFF],
        ),
        (
            "ivec4",
            "ivec4(bitfieldExtract(0xF0, 4, 4), bitfieldExtract(0xF0u, 4, 4), bitfieldExtract(-2, 0, 32), bitfieldExtract(-1, 3, 0))",
            &[-1, 15, -2, 0],
        ),
        ("ivec2", "ivec2(bitfieldInsert(0xFF, 0, 2, 4), bitfieldReverse(1))", &[0xC3, i32::MIN]),
        ("ivec4", "ivec4(findMSB(-1), findMSB(-5), findLSB(12), bitCount(255))", &[-1, 2, 2, 8]),
        ("int", "gl_MaxVertexAttribs + float[3](1, 2, 3).length()", &[35]),
    ];
    for &(ty, expression, expected) in cases {
        let found: Vec<_> = value("400", ty, expression).into_iter().map(u32::cast_signed).collect();
        assert_eq!(found, expected, "{expression}");
    }
}

#[test]
fn doubles_fold_to_what_arithmetic_gives() {
    let cases: &[(&str, &str, &[f64])] = &[
        ("dvec2", "dvec2(0.1lf, 0.1) + 0.2lf", &[0.1 + 0.2, 0.1f32 as f64 + 0.2]),
        ("dvec3", "-dvec3(16777217, 4294967295u, true).zyx", &[-1.0, -4294967295.0, -16777217.0]),
        ("dvec2", "dmat2(1, 2, 3, 4) * dvec2(1, 1e10lf)", &[30_000_000_001.0, 40_000_000_002.0]),
        ("dmat2", "inverse(dmat2(mat3(4)))", &[0.25, -0.0, -0.0, 0.25]),
        (
            "dvec3",
            "dvec3(sqrt(2.0lf), mod(-1.0lf, 3), ldexp(3.0lf, 200))",
            &[2f64.sqrt(), 2.0, 3.0 * 2f64.powi(200)],
        ),
        ("double", "fma(0.1lf, 10.0lf, -1.0lf)", &[2f64.powi(-54)]),
        ("dvec2", "mix(dvec2(1, 2), dvec2(3, 4), lessThan(dvec2(1, 3), dvec2(2)))", &[3.0, 2.0]),
        ("double", "packDouble2x32(uvec2(1, 0x3FF00000))", &[1.0 + f64::EPSILON]),
        ("dvec2", "dvec2(dvec2[](dvec2(0), dvec2(1))[0] == -dvec2(0), uint(3e9lf))", &[1.0, 3e9]),
    ];
    for &(ty, expression, expected) in cases {
        let words = expected.iter().flat_map(|x| [x.to_bits() as u32, (x.to_bits() >> 32) as u32]);
        assert_eq!(value("400", ty, expression), words.collect::<Vec<_>>(), "{expression}");
    }
}
