//! The shape of the optimised code, where speed depends on it.

use quadrille_ir::{Binary, Function, Op, optimise};

use crate::snippet::job;

fn optimised(globals: &str, body: &str) -> Function {
    optimise(job("300 es", "vec4", globals, body).kernel(16).unwrap())
}

/// The varying operations within at least `depth` loops, the kernel's own included.
fn varying_within(function: &Function, depth: usize) -> Vec<&Op> {
    let mut open = 0;
    let mut is_within = |op: &Op| {
        open = open + usize::from(*op == Op::Loop) - usize::from(*op == Op::EndLoop);
        open >= depth
    };
    let ops = function.insts.iter().map(|inst| &inst.op).zip(function.varying());
    ops.filter(|&(op, varying)| is_within(op) && varying).map(|(op, _)| op).collect()
}

#[test]
fn what_depends_on_uniforms_alone_leaves_the_kernels_loop() {
    let function = optimised("uniform float t;", "if (x > 0.0) o.x = x * sin(t) + exp(cos(t));");
    let inside = function.insts.iter().skip_while(|inst| inst.op != Op::Loop);
    assert_eq!(inside.filter(|inst| matches!(inst.op, Op::Fma(..))).count(), 1, "{function}");
}

#[test]
fn a_conditional_on_uniforms_leaves_it_too() {
    let body = "float s = t; if (t > 1.0) s = sin(t) + exp(cos(t)); o.x = x * log(s);";
    let function = optimised("uniform float t;", body);
    let mut inside = function.insts.iter().skip_while(|inst| inst.op != Op::Loop);
    assert!(!inside.any(|inst| matches!(inst.op, Op::Fma(..) | Op::If(_))), "{function}");
}

#[test]
fn a_uniform_loop_has_no_masks() {
    let function = optimised(
        "",
        "if (x > 0.0) for (int i = 0; i < one; i++) { if (i > 9) break; o.x = o.x * x + 1.0; }",
    );
    let ops = varying_within(&function, 2);
    assert!(ops.iter().all(|op| !matches!(op, Op::Binary(Binary::And | Binary::IAdd, ..))), "{function}");
    let function = optimised("", "for (int i = 0; i < one; i++) o.x = o.x * x + 1.0;");
    assert!(matches!(varying_within(&function, 2)[..], [Op::LoopPhi { .. }, Op::Fma(..)]), "{function}");
}

#[test]
fn a_divergent_loop_keeps_its_counter_uniform_and_saves_only_what_is_used() {
    let body = "float t = 0.0, u = x; for (int i = 0; i < 200; i++) { if (u > 9.0) break; u *= u; t += u; } o.x = t;";
    let function = optimised("", body);
    let ops = varying_within(&function, 2);
    assert_eq!(ops.iter().filter(|op| matches!(op, Op::Select(..))).count(), 1, "{function}");
    assert!(!ops.iter().any(|op| matches!(op, Op::Binary(Binary::IAdd, ..))), "{function}");
}

#[test]
fn an_indexed_matrix_is_four_gathers_or_none() {
    let gathers = |index: &str| {
        let function = optimised("uniform mat4 m[8];", &format!("o = m[{index}] * gl_FragCoord;"));
        function.insts.iter().filter(|inst| matches!(inst.op, Op::Gather { .. })).count()
    };
    assert_eq!((gathers("id"), gathers("one")), (4, 0));
}

#[test]
fn arrays_stay_in_registers_when_their_loops_are_unrolled() {
    let body = "float w[9]; for (int i = 0; i < 9; i++) w[i] = float(i * i); for (int i = 0; i < 9; i++) o.x += w[8 - i] * x;";
    assert_eq!(optimised("", body).scratch_bytes, 0);
}
