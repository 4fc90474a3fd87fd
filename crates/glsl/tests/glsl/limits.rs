//! Large input is accepted, and extreme input refused by name, all from a thread with little stack.

use quadrille_glsl::{Diagnostics, LinkOptions, Options, Stage, compile, link};

use crate::assert_refused;

/// Compiles, prints, links and drops a vertex shader.
fn build_with(text: &str, options: &Options) -> Result<(), Diagnostics> {
    let build = || {
        let shader = compile(&format!("#version 330\n{text}"), Stage::Vertex, options)?;
        assert!(shader.module().to_string().len() < 200 * text.len());
        link(&[&shader], &LinkOptions::default()).map(drop)
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, build).unwrap().join().unwrap()
    })
}

fn in_main(body: String) -> String {
    format!("uniform vec4 v; uniform int k[1]; void main() {{ float x = v.x; {body} }}")
}

fn wrapped(open: &str, inner: &str, close: &str, count: usize) -> String {
    format!("{}{inner}{}", open.repeat(count), close.repeat(count))
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

/// The limit that bounds a shape of input, a size that is accepted, one that is not, and the input.
type Shape = (&'static str, usize, usize, fn(usize) -> String);

#[rustfmt::skip]
const SHAPES: &[Shape] = &[
    ("nesting", 1000, 50_000, |n| in_main(wrapped("(", "x", ")", n) + ";")),
    ("nesting", 1000, 50_000, |n| in_main(wrapped("sin(", "x", ")", n) + ";")),
    ("nesting", 1000, 50_000, |n| in_main(wrapped("k[", "0", "]", n) + ";")),
    ("nesting", 1000, 50_000, |n| in_main(wrapped("{", "", "}", n))),
    ("nesting", 1000, 50_000, |n| in_main(wrapped("if (x > 0.0) ", ";", "", n))),
    ("nesting", 1000, 50_000, |n| in_main(wrapped("for (;;) {", "", "}", n))),
    ("nesting", 1000, 50_000, |n| wrapped("#if 1\n", "void main() {}\n", "#endif\n", n)),
    ("nesting", 1000, 50_000, |n| format!("#if {}\n#endif\nvoid main() {{}}", wrapped("(", "1", ")", n))),
    ("nesting", 500, 1100, |n| "#define F(a) a\n".to_owned() + &in_main(wrapped("F(", "x", ")", n) + ";")),
    ("tree_depth", 20_000, 50_000, |n| in_main(wrapped("", "x", " + x", n) + ";")),
    ("tree_depth", 20_000, 50_000, |n| in_main(wrapped("", "x", ", x", n) + ";")),
    ("tree_depth", 20_000, 50_000, |n| in_main(wrapped("", "v", ".wzyx", n) + ";")),
    ("tree_depth", 20_000, 50_000, |n| in_main(wrapped("- ", "x;", "", n))),
    ("tree_depth", 20_000, 50_000, |n| in_main(wrapped("x = ", "x;", "", n))),
    ("tree_depth", 20_000, 50_000, |n| in_main(wrapped("x > 0.0 ? x : ", "x;", "", n))),
    ("tree_depth", 3000, 50_000, |n| in_main(wrapped("if (x > 0.0) x++; else ", ";", "", n))),
    ("tree_depth", 600, 20_000, |n| format!("void f0() {{}} {} void main() {{ f{n}(); }}", numbered(n, |i| format!("void f{i}() {{ f{}(); }}", i - 1)))),
    ("macro_expansion", 6, 40, |n| format!("#define M0 ;\n{}void main() {{ M{n} }}", numbered(n, |i| format!("#define M{i} M{0} M{0}\n", i - 1)))),
    ("macro_expansion", 6, 40, |n| format!("#define M0\n{}void main() {{ M{n} }}", numbered(n, |i| format!("#define M{i} M{0} M{0}\n", i - 1)))),
    ("macro_expansion", 6, 40, |n| format!("#define G(a) a ## a\n#define F(a) G(a)\nint {}; void main() {{}}", wrapped("F(", "x", ")", n))),
    ("struct_nesting", 60, 1000, |n| format!("struct S0 {{ int a; }}; {} uniform S{n} u; void main() {{ u; }}", numbered(n, |i| format!("struct S{i} {{ S{} a[1]; }};", i - 1)))),
    ("type_size", 10, 40, |n| format!("struct S0 {{ int a; }}; {} void main() {{}}", numbered(n, |i| format!("struct S{i} {{ S{} a, b; }};", i - 1)))),
    ("type_size", 65_536, 1 << 30, |n| in_main(format!("mat4 a[{n}];"))),
    ("type_size", 4096, 1 << 30, |n| in_main(format!("mat4 a[]; a[{n}];"))),
    ("overloads", 200, 300, |n| numbered(n, |i| format!("void f(int a[{i}]) {{}}")) + "void main() {}"),
    ("source_size", 1 << 20, 5 << 20, |n| " ".repeat(n) + "void main() {}"),
];

#[test]
fn each_shape_is_accepted_when_large_and_refused_when_extreme() {
    for (index, &(limit, large, extreme, shape)) in SHAPES.iter().enumerate() {
        build_with(&shape(large), &Options::default())
            .unwrap_or_else(|errors| panic!("shape {index}: {errors}"));
        assert_refused(
            build_with(&shape(extreme), &Options::default()),
            &format!("`{limit}`"),
            &format!("shape {index}"),
        );
    }
}

#[test]
fn a_lowered_limit_holds() {
    let table =
        in_main(format!("const int t[] = int[]({}0); t[k[0]];", numbered(4095, |i| format!("{i}, "))));
    let structs = "struct S { float a; }; uniform S s[1000]; void main() { s[0]; }";
    let mut options = Options::default();
    build_with(&table, &options).and(build_with(structs, &options)).unwrap();
    (options.limits.constant_data, options.limits.reflection_size) = (4096, 4096);
    assert_refused(build_with(&table, &options), "`constant_data` is 4096", "a table");
    assert_refused(build_with(structs, &options), "`reflection_size` is 4096", "an array of structs");
}

#[test]
fn a_raised_limit_still_cannot_overflow_the_stack() {
    let mut options = Options::default();
    options.limits.nesting = u32::MAX;
    assert_refused(build_with(&in_main("(".repeat(2_000_000)), &options), "compiler's stack", "parentheses");
}

#[test]
fn a_flood_of_errors_gives_a_short_report() {
    let errors = build_with(&in_main("y;".repeat(100_000)), &Options::default()).unwrap_err();
    assert_eq!(errors.errors().count(), 50);
    assert!(errors.to_string().len() < 10_000);
}
