//! Doubles, against Rust's own to the last bit.

use crate::snippet::{check_job, job};

/// The first components of `dvec2 r` as a function of `d`, which no float can hold.
#[track_caller]
fn doubles(body: &str, expected: impl Fn(f64) -> [f64; 2]) {
    let body = format!(
        "double d = (double(id) - 30.5lf) / 7.0lf; dvec2 r; {body}
        o = ivec4(unpackDouble2x32(r.x), unpackDouble2x32(r.y));"
    );
    check_job(&job("450", "ivec4", "", &body), |id| {
        let [x, y] = expected((f64::from(id) - 30.5) / 7.0).map(f64::to_bits);
        Some([x, x >> 32, y, y >> 32].map(|word| word as i32))
    });
}

#[test]
fn arithmetic_rounds_as_doubles_do() {
    doubles("r = dvec2(d * d - 0.1lf, 1.0lf / d);", |d| [d.mul_add(d, -0.1), 1.0 / d]);
    doubles("r = -dvec2(sqrt(abs(d)), fract(d)).yx;", |d| [-(d - d.floor()), -d.abs().sqrt()]);
    doubles("r = dvec2(roundEven(d * 7.0lf), clamp(d, -1.1lf, 0.3lf));", |d| {
        [(d * 7.0).round_ties_even(), d.clamp(-1.1, 0.3)]
    });
    doubles("r = transpose(dmat2(d, 1, 0, 2)) * dvec2(1, 0) + dmat2(dmat3(d))[1];", |d| [d, d]);
}

#[test]
fn conversions_keep_every_bit_that_fits() {
    doubles("r = dvec2(int(d * 4.0e8lf), uint(abs(d) * 9.0e8lf));", |d| {
        [((d * 4e8) as i32).into(), ((d.abs() * 9e8) as u32).into()]
    });
    doubles("r = dvec2(float(d), d < 1.0lf && bool(d));", |d| [(d as f32).into(), u8::from(d < 1.0).into()]);
}

#[test]
fn exponents_reach_the_denormals_and_come_back() {
    doubles("int e; r.x = frexp(ldexp(d, -1040), e); r.y = e;", |d| {
        let (significand, exponent) = libm::frexp(libm::ldexp(d, -1040));
        [significand, exponent.into()]
    });
    doubles("r = ldexp(dvec2(d * 1.0e-300lf, d), ivec2(2000, 0x7fffffff));", |d| {
        [libm::ldexp(d * 1e-300, 2000), d * f64::INFINITY]
    });
}

#[test]
fn every_nan_has_the_same_words() {
    doubles("r = dvec2(sqrt(-abs(d)), -((d - d) / (d - d)));", |_| [f64::from_bits(0x7ff8 << 48); 2]);
}

#[test]
fn divergent_loops_and_arrays_carry_both_words() {
    let body = "double a[3] = double[](d, 0.1lf, 0.2lf); r.x = d;
        for (double t = 0.0lf; t < 50.0lf; t++) { if (abs(r.x) > 3.0lf) break; r.x *= 1.3lf; a[id % 3] += t; }
        r.y = a[id % 3];";
    doubles(body, |d| {
        let id = (d * 7.0 + 30.5).round() as usize;
        let (mut x, mut sum, mut t) = (d, [d, 0.1, 0.2][id % 3], 0.0);
        while t < 50.0 && x.abs() <= 3.0 {
            (x, sum, t) = (x * 1.3, sum + t, t + 1.0);
        }
        [x, sum]
    });
}
