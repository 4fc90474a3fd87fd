//! The loop budget, cancelling, and the limits on size.

use quadrille_kernels::lower::{self, Control, Fault, Limits, LowerError};
use quadrille_types::Backend;

use crate::harness::{Engine, Job};
use crate::snippet::{check_job, ints, job};

fn verdict(globals: &str, body: &str, budget: u32) -> Option<Fault> {
    let job = Job { loop_budget: budget, ..job("300 es", "ivec4", globals, body) };
    job.run_everywhere(4).err()
}

/// The busiest invocation runs exactly `rounds` rounds.
#[track_caller]
fn needs(rounds: u32, globals: &str, body: &str) {
    assert_eq!(verdict(globals, body, rounds), None);
    assert_eq!(verdict(globals, body, rounds - 1), Some(Fault::LoopBudget));
}

#[test]
fn the_budget_counts_each_invocations_own_rounds() {
    needs(63, "", "for (int i = 0; i < id; i++) o.x++;");
    needs(63, "", "do o.x++; while (o.x < id);");
    needs(63, "", "for (int i = 0; i < id; i++) o.x++; for (int i = id; i < 63; i++) o.y++;");
    needs(3 + 3 * 63, "", "for (int i = 0; i < 3 * one; i++) for (int j = 0; j < id; j++) o.x++;");
    needs(100 * 63, "", "for (int i = 0; i < 100; i++) for (int j = 0; j < id; j++) o.x++;");
    needs(2 * 64, "int f(int n) { for (int i = 0;; i++) if (i == n) return i; }", "o.x = f(id) + f(id);");
}

#[test]
fn endless_loops_end_with_a_fault_however_they_nest() {
    let nested = "for (int i = 0; i < 1000; i++) ".repeat(6) + "o.x++;";
    for body in [
        "for (;;) {}",
        "while (one == 1) for (;;) o.x++;",
        "for (float f = 0.0; f < 1e9; f += 1e-50) {}",
        &nested,
    ] {
        assert_eq!(verdict("", body, 2000), Some(Fault::LoopBudget), "{body}");
    }
}

#[test]
fn another_thread_can_cancel() {
    let job =
        Job { loop_budget: u32::MAX, ..job("300 es", "ivec4", "", "while (one == 1) o.x = o.x / id + 1;") };
    let control = Control::default();
    std::thread::scope(|scope| {
        let running = scope.spawn(|| job.run_under(Engine::Machine(Backend::Cranelift, 16), &control));
        std::thread::sleep(std::time::Duration::from_millis(50));
        control.cancel();
        assert_eq!(running.join().unwrap(), Err(Fault::Cancelled));
    });
    assert_eq!(control.take_fault(), None);
}

/// Runs on exactly the stack that the program asks for.
fn check(job: &Job) -> Result<(), LowerError> {
    let thread = std::thread::Builder::new().stack_size(lower::stack_bytes(&job.program));
    std::thread::scope(|scope| {
        thread
            .spawn_scoped(scope, || lower::measure(&job.program, Limits::default()).map(drop))
            .unwrap()
            .join()
            .unwrap()
    })
}

fn doubling(first: &str) -> String {
    (1..60).fold(format!("void f0() {{ {first} }}"), |text, n| {
        text + &format!("void f{n}() {{ f{0}(); f{0}(); }}", n - 1)
    })
}

#[test]
fn code_that_explodes_is_refused() {
    let too_long = Err(LowerError::CodeSize(Limits::default().code_size));
    for first in ["o.x = o.x * o.y + one;", ""] {
        assert_eq!(check(&job("300 es", "ivec4", &doubling(first), "f59();")), too_long);
    }
    let copies = "int a[30000], b[30000]; a[id] = 1;".to_owned() + &"b = a; a = b;".repeat(100);
    assert_eq!(check(&job("300 es", "ivec4", "", &copies)), too_long);
    let too_wide = Err(LowerError::ArrayStorage(Limits::default().array_storage));
    assert_eq!(check(&job("300 es", "ivec4", "", "mat4 a[50000]; a[id][0].x = x;")), too_wide);
}

#[test]
fn deep_trees_fit_the_stack_that_is_asked_for() {
    let calls = (1..3000).fold("int f0(int n) { return n; }".to_owned(), |text, n| {
        text + &format!("int f{n}(int n) {{ return f{}(n); }}", n - 1)
    });
    let nest = |open: &str, middle: &str, close: &str| open.repeat(300) + middle + &close.repeat(300);
    let bodies = [
        "o.x = f2999(id);".to_owned(),
        format!("o.x = id{};", " + id".repeat(20_000)),
        format!("o = o{};", ".wzyx".repeat(20_000)),
        "if (id == 7) o.x++; else ".repeat(5000) + "o.y++;",
        format!("o.x = {};", nest("abs(", "id", ")")),
        format!("o.x = {};", nest("f0(", "id", ")")),
        format!("o.x = {};", nest("o[", "id", "]")),
        format!("o.x = {};", nest("(o.x += ", "id", ")")),
        format!("o.x = {};", nest("(id > 1 ? 1 : ", "id", ")")),
        format!("o = ivec4({});", nest("texture(s, ", "vec2(x)", ").xy") + ", 0, 0"),
        nest("while (o.x < id) ", "o.x++;", ""),
        nest("switch (id) { case 1: ", "o.x++;", "}"),
    ];
    for (index, body) in bodies.iter().enumerate() {
        let globals = format!("uniform sampler2D s; {}", if index == 0 { &calls } else { &calls[..27] });
        assert_eq!(check(&job("300 es", "ivec4", &globals, body)), Ok(()), "body {index}");
    }
}

#[test]
fn ordinary_large_shaders_run() {
    let run = || {
        let calls = (1..=60).fold("int f0(int n) { return n; }".to_owned(), |text, n| {
            text + &format!("int f{n}(int n) {{ if (n > 90) return n; return f{}(n + 1); }}", n - 1)
        });
        ints(&calls, "o.x = f60(id);", |id| [(id + 60).min(91)]);
        ints("", &format!("o.x = id{};", " + id".repeat(1999)), |id| [2000 * id]);
        let chain: String = (0..300).map(|n| format!("if (id * 5 == {n}) o.x = {}; else ", n + 7)).collect();
        ints("", &(chain + "o.x = -1;"), |id| [if id < 60 { id * 5 + 7 } else { -1 }]);
        let table: Vec<_> = (0..4096).map(|n| (n * 3).to_string()).collect();
        ints(&format!("const int t[4096] = int[]({});", table.join(",")), "o.x = t[id * 65];", |id| {
            [id * 195]
        });
        let mut long = job("300 es", "ivec4", "", "for (int i = 0; i < 100000; i++) o.x += i & 1;");
        long.live[4..].fill(false);
        check_job(&long, |id| (id < 4).then_some([50_000]));
    };
    std::thread::Builder::new().stack_size(32 << 20).spawn(run).unwrap().join().unwrap();
}
