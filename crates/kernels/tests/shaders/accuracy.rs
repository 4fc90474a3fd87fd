//! The approximated built-ins against `f64`. With `--nocapture` this prints the table of `docs/accuracy.md`.

use std::f64::consts::PI;

use quadrille_types::Backend;

use crate::harness::Engine;
use crate::snippet::job;

const SAMPLES: usize = 1 << 17;

#[derive(Clone, Copy, Debug)]
enum Bound {
    Absolute(f64),
    /// In units in the last place of the exact result.
    Ulp(f64),
}

/// Evenly spread, or evenly in their logarithms if the ends are positive.
fn spread((low, high): (f64, f64), fraction: f64) -> f32 {
    (if low > 0.0 { low * (high / low).powf(fraction) } else { low + (high - low) * fraction }) as f32
}

/// Each pair of arguments, with the result.
fn evaluate(expression: &str, xs: (f64, f64), ys: (f64, f64)) -> Vec<[f64; 3]> {
    let body = format!("x = gl_FragCoord.x; float y = gl_FragCoord.y; o.x = {expression};");
    let mut job = job("300 es", "vec4", "", &body);
    let point = |i: usize| {
        [spread(xs, i as f64 / (SAMPLES - 1) as f64), spread(ys, (i as f64 * 0.6180339887).fract())]
    };
    job.inputs = (0..SAMPLES).map(point).map(|[x, y]| [x.to_bits(), y.to_bits(), 0, 0]).collect();
    job.live = vec![true; SAMPLES];
    let results = job.run(Engine::Machine(Backend::Cranelift, 4)).unwrap().into_iter().flatten();
    let row = |(input, output): (&[u32; 4], Vec<u32>)| {
        [input[0], input[1], output[0]].map(|x| f32::from_bits(x).into())
    };
    job.inputs.iter().zip(results).map(row).collect()
}

#[track_caller]
fn measure2(expression: &str, xs: (f64, f64), ys: (f64, f64), exact: impl Fn(f64, f64) -> f64, bound: Bound) {
    let error = |[x, y, found]: [f64; 3]| {
        let exact = exact(x, y);
        let ulp = 2f64.powi(exact.abs().log2().floor().max(-126.0) as i32 - 23);
        (found - exact).abs() / if matches!(bound, Bound::Ulp(_)) { ulp } else { 1.0 }
    };
    let worst =
        evaluate(expression, xs, ys).into_iter().map(error).map(f64::abs).max_by(f64::total_cmp).unwrap();
    println!("{expression:<16} x in {xs:?}: {worst:.2e} of {bound:?}");
    let (Bound::Absolute(limit) | Bound::Ulp(limit)) = bound;
    assert!(worst <= limit, "{expression} is off by {worst:e} for x in {xs:?}");
}

#[track_caller]
fn measure(expression: &str, xs: (f64, f64), exact: fn(f64) -> f64, bound: Bound) {
    measure2(expression, xs, (0.0, 0.0), |x, _| exact(x), bound);
}

#[test]
fn circular_functions() {
    measure("sin(x)", (-PI, PI), f64::sin, Bound::Absolute(2e-7));
    measure("sin(x)", (1e-30, 1.0), f64::sin, Bound::Ulp(2.0));
    measure("sin(x)", (-1e4, 1e4), f64::sin, Bound::Absolute(2e-7));
    measure("sin(x)", (-1e6, 1e6), f64::sin, Bound::Absolute(2e-6));
    measure("cos(x)", (-PI, PI), f64::cos, Bound::Absolute(2.3e-7));
    measure("cos(x)", (-1e4, 1e4), f64::cos, Bound::Absolute(3e-7));
    measure("cos(x)", (-1e6, 1e6), f64::cos, Bound::Absolute(1e-5));
    measure("tan(x)", (-1.57, 1.57), f64::tan, Bound::Ulp(8.0));
}

#[test]
fn sine_and_cosine_never_leave_the_unit_interval() {
    for expression in ["sin(x)", "cos(x)"] {
        assert!(evaluate(expression, (1e-3, 3e38), (0.0, 0.0)).iter().all(|row| row[2].abs() <= 1.0));
    }
}

#[test]
fn the_sine_hash_is_uniform() {
    let mut bins = [0_usize; 16];
    for [_, _, hash] in evaluate("fract(sin(x) * 43758.5453)", (0.0, 1e5), (0.0, 0.0)) {
        bins[(hash * 16.0) as usize] += 1;
    }
    assert!(bins.iter().all(|&count| count.abs_diff(SAMPLES / 16) < SAMPLES / 16 / 20), "{bins:?}");
}

#[test]
fn inverse_circular_functions() {
    measure("asin(x)", (-1.0, 1.0), f64::asin, Bound::Absolute(2e-6));
    measure("acos(x)", (-1.0, 1.0), f64::acos, Bound::Ulp(20.0));
    measure("atan(x)", (1e-30, 1e30), f64::atan, Bound::Ulp(100.0));
    measure2("atan(y, x)", (-10.0, 10.0), (-10.0, 10.0), |x, y| y.atan2(x), Bound::Ulp(100.0));
}

#[test]
fn powers_and_logarithms() {
    measure("exp2(x)", (-1.0, 1.0), f64::exp2, Bound::Ulp(3.0));
    measure("exp2(x)", (-126.0, 127.99), f64::exp2, Bound::Ulp(3.0));
    measure("exp(x)", (-1.0, 1.0), f64::exp, Bound::Ulp(3.5));
    measure("exp(x)", (-87.0, 88.0), f64::exp, Bound::Ulp(90.0));
    for (name, exact) in [("log2(x)", f64::log2 as fn(f64) -> f64), ("log(x)", f64::ln)] {
        measure(name, (0.5, 2.0), exact, Bound::Absolute(2e-7));
        measure(name, (2e-38, 0.5), exact, Bound::Ulp(3.0));
        measure(name, (2.0, 3e38), exact, Bound::Ulp(3.0));
    }
    measure2("pow(x, y)", (1e-3, 10.0), (-3.0, 3.0), f64::powf, Bound::Ulp(30.0));
    measure("pow(x, 32.0)", (0.1, 2.0), |x| x.powi(32), Bound::Ulp(32.0));
    measure("sqrt(x)", (1e-38, 1e38), f64::sqrt, Bound::Ulp(0.5));
    measure("inversesqrt(x)", (1e-38, 1e38), |x| 1.0 / x.sqrt(), Bound::Ulp(2.0));
}

#[test]
fn hyperbolic_functions() {
    measure("sinh(x)", (-10.0, 10.0), f64::sinh, Bound::Ulp(20.0));
    measure("cosh(x)", (-10.0, 10.0), f64::cosh, Bound::Ulp(20.0));
    measure("tanh(x)", (-10.0, 10.0), f64::tanh, Bound::Ulp(30.0));
    measure("asinh(x)", (-10.0, 10.0), f64::asinh, Bound::Ulp(30.0));
    measure("acosh(x)", (1.0, 1e6), f64::acosh, Bound::Absolute(2e-6));
    measure("atanh(x)", (-0.999, 0.999), f64::atanh, Bound::Ulp(20.0));
}
