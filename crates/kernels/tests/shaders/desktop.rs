//! What desktop GLSL adds.

use crate::harness::Job;
use crate::snippet::{bits, check_job, check_job_floats, job};
use quadrille_glsl::{Dialect, LinkOptions, Options, Stage};

#[track_caller]
fn ints<const N: usize>(globals: &str, body: &str, expected: impl Fn(i32) -> [i32; N]) {
    check_job(&job("400", "ivec4", globals, body), |id| Some(expected(id)));
}

#[track_caller]
fn floats<const N: usize>(globals: &str, body: &str, expected: impl Fn(f32) -> [f32; N]) {
    check_job_floats(&job("400", "vec4", globals, body), expected);
}

/// A word with all kinds of bits, in GLSL and in Rust.
const WORD: &str = "int w = id < 2 ? -id : id * 0x3779b9a7 >> (id & 28);";

fn word(id: i32) -> i32 {
    if id < 2 { -id } else { id.wrapping_mul(0x3779_b9a7) >> (id & 28) }
}

#[test]
fn conversions_are_implicit_and_the_closest_overload_wins() {
    let globals = "float f(float a, int b) { return 1.0; } float f(float a, float b) { return 2.0; }
        void get(out int n) { n = 7; }";
    floats(globals, "float g; get(g); o = vec4(x * 2 + one, f(one, one), f(1, x), g);", |x| {
        [2.0 * x + 1.0, 1.0, 2.0, 7.0]
    });
}

#[test]
fn uniforms_have_initialisers() {
    floats("uniform vec2 u[2] = vec2[](vec2(1, 2), vec2(3, 4));", "o = vec4(u[1], u[0]);", |_| {
        [3.0, 4.0, 1.0, 2.0]
    });
}

#[test]
fn interface_blocks_take_consecutive_slots() {
    let vertex = "#version 330 core\nout B { float a; noperspective vec2 b; } v;
        void main() { gl_Position = vec4(0); v.a = 5; v.b = vec2(6, 7); }";
    let fragment = "#version 330 core\nin B { float a; noperspective vec2 b; } f; out vec4 o;
        void main() { o = vec4(f.b - f.a, 0, 0); }";
    check_job_floats(&Job::linked(vertex, Some(fragment)).unwrap(), |_| [1.0, 2.0]);
    let written = Job::linked(vertex, None).unwrap().run_everywhere(1).unwrap();
    assert_eq!(written[0].as_ref().unwrap()[4..], bits([5.0, 6.0, 7.0]));
}

#[test]
fn an_array_of_blocks_takes_any_index() {
    let mut job = job("400", "ivec4", "uniform B { int n; } b[3];", "o.x = b[id % 3].n;");
    job.blocks = (0..3).map(|block| vec![10 + block; 4]).collect();
    check_job(&job, |id| Some([10 + id % 3]));
}

#[test]
fn bits_are_counted_found_and_reversed() {
    ints("", &format!("{WORD} o = ivec4(bitCount(w), findLSB(w), findMSB(w), findMSB(uint(w)));"), |id| {
        let w = word(id);
        let lowest = if w == 0 { -1 } else { w.trailing_zeros() as i32 };
        [
            w.count_ones() as i32,
            lowest,
            31 - (w ^ w >> 31).leading_zeros() as i32,
            31 - w.leading_zeros() as i32,
        ]
    });
    let body = "int bits = id % 33, at = (32 - bits) / 2;
        o = ivec4(bitfieldReverse(w), bitfieldExtract(w, at, bits), bitfieldExtract(uint(w), at, bits), bitfieldInsert(w, ~0x55, at, bits));";
    ints("", &format!("{WORD} {body}"), |id| {
        let (w, bits) = (word(id), id % 33);
        let (at, mask) = ((32 - bits) / 2, (1_i64 << bits) - 1);
        let field = i64::from(w) >> at & mask;
        let signed = if field > mask / 2 { field - mask - 1 } else { field };
        [
            w.reverse_bits(),
            signed as i32,
            field as i32,
            (i64::from(w) & !(mask << at) | (!0x55 & mask) << at) as i32,
        ]
    });
}

#[test]
fn carries_and_high_words() {
    let body = "uint carry, borrow, high, low; int signed_high, signed_low; uint u = uint(w);
        uint sum = uaddCarry(u, 0x90000000u, carry) + usubBorrow(u, 77u, borrow);
        umulExtended(u, 0xfedcba98u, high, low); imulExtended(w, -123456789, signed_high, signed_low);
        o = ivec4(sum ^ low, carry + 2u * borrow, high, signed_high ^ signed_low);";
    ints("", &format!("{WORD} {body}"), |id| {
        let u = word(id) as u32;
        let ((sum, carry), (difference, borrow)) = (u.overflowing_add(0x9000_0000), u.overflowing_sub(77));
        let (product, signed) = (u64::from(u) * 0xfedc_ba98, i64::from(word(id)) * -123456789);
        let flags = i32::from(carry) + 2 * i32::from(borrow);
        [
            (sum.wrapping_add(difference) ^ product as u32) as i32,
            flags,
            (product >> 32) as i32,
            (signed >> 32 ^ signed) as i32,
        ]
    });
}

#[test]
fn exponents_are_taken_apart_and_put_back() {
    floats(
        "",
        "int e; float m = frexp(x, e); o = vec4(m, e, ldexp(x, id - 40), ldexp(exp2(-100.0), 200 * one));",
        |x| {
            let (significand, exponent) = libm::frexpf(x);
            [significand, exponent as f32, libm::ldexpf(x, (x * 4.0) as i32 - 8), libm::ldexpf(1.0, 100)]
        },
    );
}

#[test]
fn bytes_are_packed_and_unpacked() {
    let v = "vec4 v = vec4(-2, 0.2, 1, -1) * one;";
    ints("", &format!("{v} o.xy = ivec2(packUnorm4x8(v), packSnorm4x8(v));"), |_| {
        [0x00ff_3300, 0x817f_1981_u32 as i32]
    });
    floats("", "o = unpackUnorm4x8(0x00ff3300u * one) + unpackSnorm4x8(0x807f0081u * one);", |_| {
        [-1.0, 0.2, 2.0, -1.0]
    });
}

#[test]
fn precise_keeps_a_product_from_being_fused() {
    // The square of 1 + 2^-12 loses its last term, 2^-24, when it is rounded.
    let body = |qualifier: &str| {
        format!(
            "float a = one + exp2(-12.0), c = 1.0 + exp2(-11.0); {qualifier} float r = a * a - c;
            o.xy = vec2(r, fma(a, a, -c)) * exp2(24.0);"
        )
    };
    floats("", &body(""), |_| [1.0, 1.0]);
    floats("", &body("precise"), |_| [0.0, 1.0]);
}

#[test]
fn in_a_desktop_context_min_and_max_pass_over_a_nan() {
    let source = "#version 130
        uniform float n, x;
        void main() { gl_Position = vec4(min(n, x), min(x, n), max(n, x), max(x, n)); }";
    let options = Options { dialect: Dialect::Desktop(330), ..Options::default() };
    let shader = quadrille_glsl::compile(source, Stage::Vertex, &options).unwrap();
    let program = quadrille_glsl::link(&[&shader], &LinkOptions::default()).unwrap();
    let mut job = Job { program, ..Job::linked(source, None).unwrap() };
    job.set("n", &[f32::NAN.to_bits()]);
    job.set("x", &[3f32.to_bits()]);
    assert_eq!(job.run_everywhere(1).unwrap()[0], Some(vec![3f32.to_bits(); 4]));
}
