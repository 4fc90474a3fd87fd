//! Divergent control flow.

use crate::harness::Engine;
use crate::snippet::{check_job, floats, ints, job};

/// Costs enough to be skipped, and leaves its argument as it is.
const SLOW: &str = "int slow(int v) { return v / one / one / one; }";

#[test]
fn conditionals_merge_by_lane_whether_flattened_or_skipped() {
    let body = "int a = 1, b = 2;
        if (id % 3 == 0) a = 10; else if (id % 3 == 1) b = 20; else { a = 5; b = a + id; }
        int c = 7, d = 8;
        if (id > 40) { c = slow(id); if (id > 50) d = slow(c + 1); } else if (one == 1) d = slow(-id);
        o = ivec4(a, b, c, d);";
    ints(SLOW, body, |id| {
        let [a, b] = [[10, 2], [1, 20], [5, 5 + id]][id as usize % 3];
        [
            a,
            b,
            if id > 40 { id } else { 7 },
            if id > 50 {
                id + 1
            } else if id > 40 {
                8
            } else {
                -id
            },
        ]
    });
}

#[test]
fn only_the_chosen_operand_has_effects() {
    let body = "int a = 0, b = 0, c = 0;
        bool p = id > 9 && ++a > 0, q = id > 19 || ++b < 0;
        int r = id % 2 == 0 ? (c += 3) : (c -= slow(4));
        o = ivec4(a + 2 * int(p), b + 2 * int(q), c, r);";
    ints(SLOW, body, |id| {
        let c = if id % 2 == 0 { 3 } else { -4 };
        [if id > 9 { 3 } else { 0 }, if id > 19 { 2 } else { 1 }, c, c]
    });
}

#[test]
fn each_lane_leaves_a_loop_with_its_own_values() {
    for bound in ["6", "200", "200 * one", "id + 1"] {
        let body = format!(
            "int i, sum = 0, tail = 0;
            for (i = 0; i < {bound}; i++) {{ if (i % 3 == 1) continue; sum += i; if (sum > id) break; tail++; }}
            o = ivec4(i, sum, tail, 0);"
        );
        ints("", &body, |id| {
            let (mut i, mut sum, mut tail) = (0, 0, 0);
            while i < [(bound == "6", 6), (bound == "id + 1", id + 1), (true, 200)]
                .iter()
                .find(|x| x.0)
                .unwrap()
                .1
            {
                if i % 3 != 1 {
                    sum += i;
                    if sum > id {
                        break;
                    }
                    tail += 1;
                }
                i += 1;
            }
            [i, sum, tail]
        });
    }
}

#[test]
fn do_while_runs_once_and_tests_after_continue() {
    let body = "int n = 0, odd = 0; do { n++; if (n % 2 == 0) continue; odd++; } while (n < id);
        int k = id; while (k-- > 3) {} o = ivec4(n, odd, k, 0);";
    ints("", body, |id| [id.max(1), (id.max(1) + 1) / 2, id.min(3) - 1]);
}

#[test]
fn return_leaves_nested_loops_with_outputs_and_globals() {
    let globals = "int steps;
        int factor(int n, out int other) {
            other = -1;
            for (int a = 2; a < n; a++) for (int b = 2; b <= a; b++) { steps++; if (a * b == n) { other = b; return a; } }
            steps = -steps;
            return 0;
        }";
    ints(globals, "int b; int a = factor(id, b); o = ivec4(a, b, steps, 0);", |n| {
        let mut pairs = (2..n).flat_map(|a| (2..=a).map(move |b| (a, b))).zip(1..);
        let total = pairs.clone().count() as i32;
        pairs.find(|((a, b), _)| a * b == n).map_or([0, -1, -total], |((a, b), steps)| [a, b, steps])
    });
}

#[test]
fn return_from_main_keeps_the_outputs() {
    let body =
        "o = ivec4(1); if (id < 20) return; o.x = slow(id); if (id < 40) { o.y = 5; return; } o.z = slow(9);";
    ints(SLOW, body, |id| {
        if id < 20 {
            [1, 1, 1]
        } else if id < 40 {
            [id, 5, 1]
        } else {
            [id, 1, 9]
        }
    });
}

#[test]
fn switch_falls_through_and_default_can_be_anywhere() {
    let body = "int a = 0, b = 0;
        switch (id % 8) { case 0: a += 1; case 1: case 2: a += 10; break; default: a += 100; case 5: if (id > 30) break; a += 1000; }
        for (int i = 0; i < id; i++) { switch (i) { case 1: continue; case 2: break; default: b += 2; } b++; }
        o = ivec4(a, b, 0, 0);";
    ints("", body, |id| {
        let last = if id > 30 { 0 } else { 1000 };
        let a = [11, 10, 10, 100 + last, 100 + last, last, 100 + last, 100 + last][id as usize % 8];
        [a, (0..id).map(|i| [3, 0, 1].get(i as usize).unwrap_or(&3)).sum()]
    });
}

#[test]
fn discard_ends_loops_and_reaches_out_of_functions() {
    for derivative in ["", "o.y = int(dFdx(x));"] {
        let body = format!(
            "{derivative} drop(id % 5 == 0); int i = 0;
            while (id % 5 == 0 || id % 7 == 0 || i < id) {{ i++; drop(i > 70 && id % 7 == 0); }} o.x = i;"
        );
        let job = job("300 es", "ivec4", "void drop(bool b) { if (b) discard; }", &body);
        check_job(&job, |id| (id % 5 != 0 && id % 7 != 0).then_some([id]));
    }
}

#[test]
fn derivatives_are_differences_within_the_quad() {
    let body = "float v = float(id * id); o = ivec4(dFdx(v), dFdy(v), fwidth(-v), dFdx(float(one)));";
    ints("", body, |id| {
        let (dx, dy) = ((id | 1).pow(2) - (id & !1).pow(2), (id | 2).pow(2) - (id & !2).pow(2));
        [dx, dy, dx + dy, 0]
    });
}

#[test]
fn derivatives_survive_a_neighbours_discard_or_branch() {
    let body =
        "if (id % 2 == 0) discard; float v = x; if (one == 1) v = float(slow(id)) * 3.0; o.x = int(dFdx(v));";
    check_job(&job("300 es", "ivec4", SLOW, body), |id| (id % 2 == 1).then_some([3]));
    floats("", "o.x = 1.0; if (id % 4 == 0) o.x = dFdx(x * 4.0);", |_| [1.0]);
}

#[test]
fn undefined_derivatives_do_not_depend_on_other_quads() {
    let body = "float v = x; if (id % 4 == 0) { if (id % 4 != 0 || id == 20) v = float(slow(id + 100));
        for (int i = 0; i < id; i++) v += 1.0; o.x = int(dFdx(v)); }";
    assert!(job("300 es", "ivec4", SLOW, body).run_everywhere(4).is_ok());
}

#[test]
fn dead_lanes_keep_no_loop_running() {
    let mut job = job("300 es", "ivec4", "", "while (id % 2 == 1) {} o.x = id;");
    job.live = (0..64).map(|id| id % 2 == 0).collect();
    check_job(&job, |id| (id % 2 == 0).then_some([id]));
    job.live[33] = true;
    job.loop_budget = 100;
    assert!(job.run(Engine::REFERENCE).is_err());
}

#[test]
fn a_loop_of_the_lowerings_own_can_stand_in_a_branch() {
    let body = "if (id > 9) { int a[100]; a[id] = slow(id); o.x = a[id] + a[0]; }";
    ints(SLOW, body, |id| [if id > 9 { id } else { 0 }]);
}
