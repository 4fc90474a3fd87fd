//! Compares this parser with that of the `glsl` crate. Both trees are printed in one bracketed form.

mod ours;
mod theirs;

use fastrand::Rng;

fn list(head: &str, items: impl IntoIterator<Item = String>) -> String {
    format!("({head}{})", items.into_iter().map(|item| format!(" {item}")).collect::<String>())
}

fn or_blank(item: Option<String>) -> String {
    item.unwrap_or_else(|| "_".into())
}

#[track_caller]
fn assert_same_tree(source: &str) {
    assert_eq!(ours::tree(source), theirs::tree(source), "{source}");
}

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    let words: Vec<_> = words.split(' ').collect();
    words[rng.usize(..words.len())]
}

/// The other parser's time doubles with each level of brackets, so `depth` stays small.
fn operand(rng: &mut Rng, depth: u32) -> String {
    let base = match rng.u32(..if depth == 0 { 2 } else { 6 }) {
        0 => return pick(rng, "1 0 017 0x1F 3u 2.5 .5 7. 1e3 2.5e-2 1.5f true false").into(),
        1 | 2 => pick(rng, "a b count x1 _y").into(),
        3 => format!("({})", expression(rng, depth - 1)),
        4 => format!("{}({}, {})", pick(rng, "f vec2 mix"), expression(rng, depth - 1), expression(rng, 0)),
        // It also takes no assignment as an index.
        _ => format!("a[{}]", chain(rng, depth - 1)),
    };
    let (prefix, postfix) = (pick(rng, "    - ! ~ + ++ --"), pick(rng, "    .xy .m[2] ++ --"));
    format!("{prefix} {base}{postfix}")
}

fn chain(rng: &mut Rng, depth: u32) -> String {
    let mut text = operand(rng, depth);
    for _ in 0..rng.u32(..4) {
        let op = format!(" {} ", pick(rng, "|| ^^ && | ^ & == != < > <= >= << >> + - * / %"));
        // The other parser groups a run of one bitwise operator from the right, unlike the specification.
        if !(matches!(op.trim(), "|" | "^" | "&") && text.contains(&op)) {
            text += &(op + &operand(rng, depth));
        }
    }
    text
}

fn expression(rng: &mut Rng, depth: u32) -> String {
    let text = chain(rng, depth);
    match rng.u32(..8) {
        0 => format!("{text} ? {} : {}", operand(rng, 0), expression(rng, 0)),
        1 => format!("a {} {text}", pick(rng, "= += -= *= /= %= <<= >>= &= ^= |=")),
        _ => text,
    }
}

fn statement(rng: &mut Rng, depth: u32) -> String {
    let value = expression(rng, 1);
    let inner = |rng: &mut Rng| statement(rng, depth - 1);
    match rng.u32(..if depth == 0 { 4 } else { 11 }) {
        0 => format!("b = {value};"),
        1 => format!("{} v = {value}, w[2];", pick(rng, "float ivec3 Light mat2x3")),
        2 => format!("return {value};"),
        3 => pick(rng, "break; continue; discard; return; ;").into(),
        4 => format!("if ({value}) {}", inner(rng)),
        5 => format!("if ({value}) {} else {}", inner(rng), inner(rng)),
        6 => format!("while ({value}) {}", inner(rng)),
        7 => format!("do {} while ({value});", inner(rng)),
        8 => format!("for (int i = 0; {value}; ++i) {}", inner(rng)),
        9 => format!("switch ({value}) {{ case 1: {} default: {} }}", inner(rng), inner(rng)),
        _ => format!("{{ {} {} }}", inner(rng), inner(rng)),
    }
}

#[test]
fn both_parsers_read_random_functions_alike() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        assert_same_tree(&format!("void main() {{ {} }}", statement(&mut rng, 3)));
    }
}

#[test]
fn both_parsers_read_declarations_alike() {
    for source in [
        "precision mediump float;",
        "uniform highp mat4 a, b[2];",
        "layout(location = 3) in vec4 position;",
        "invariant flat centroid out ivec2 cell;",
        "const float[2] table = float[2](1.0, 2.0);",
        "struct Light { vec3 colour; lowp float power[2], range; } lights[4];",
        "layout(std140, row_major) uniform Camera { mat4 view; layout(column_major) mat3 normal; } camera[2];",
        "noperspective in vec2 uv; smooth in vec3 normal; uniform usampler2DArray cells;",
        "vec3 shade(const in Light light, out float depth[2], inout vec2);",
        "void main() { if (a) if (b) c = 1; else c = 2; }",
        "void main() { a = b = c ? d : e ? f : g; a = 1, b = 2; }",
        "void main() { for (;;) break; while (next()) continue; }",
    ] {
        assert_same_tree(source);
    }
}
