//! Shaders with long chains that mostly depend only on a loop's iteration, from a stream of choices.
//! The optimiser keeps such results in tables. The fuzz targets use this too.
//!
//! A shader reads `gl_FragCoord.xy`, a uniform `int rounds` and a uniform `vec4[8] uf`.

/// Values that depend on the position `p`, and so break a chain.
const BY_PIXEL: [&str; 7] = [
    "floor(p.x)",
    "floor(p.y + k)",
    "ceil(p.x - p.y)",
    "float(int(p.y))",
    "float(uint(p.x))",
    "step(p.x, p.y)",
    "trunc(0.3 * p.x - 1.0)",
];
/// One link of a chain: from the link before (`$`), any earlier value (`#`), `k` and uniforms.
const LINKS: [&str; 8] = [
    "fract($ * 0.37 + #)",
    "sin($ + # * 1.7)",
    "$ * 0.5 - # + uf[1].x",
    "float((uint(int($ * 9.0)) * 747796405u ^ floatBitsToUint(#)) >> 20) / 512.0",
    "($ < # ? $ + 1.0 : # * 0.25)",
    "cos($) + # * uf[int(k) & 7].y",
    "min($, 3.0) + cos(k) * #",
    "(isinf(1.0 / $) ? 1.0 / $ : #) > 0.0 ? 0.5 : $",
];
/// What opens a block.
const FRAMES: [&str; 8] = [
    "{",
    "if (p.y > 1.5) {",
    "if (uf[2].z > k) {",
    "for (int i = 0; i < 3; i++) { float k = k + float(i);",
    "for (int i = 0; i < rounds; i++) { float k = float(i);",
    "for (int i = 0; i < 70; i++) { float k = float(i); if (k > p.x) break;",
    "for (int i = int(k); i < 5; i++) { float k = float(i); if (fract(sum) > 0.7) continue;",
    "for (float w = 1.0; w < 9.0; w = w * w * 0.1 + w + sin(w) * 0.5 + 1.0) { float k = w; p = p.yx * 1.3;",
];

/// Positions that move slowly, come back, and pass through both zeros.
pub fn positions(count: usize) -> Vec<[u32; 4]> {
    let position = |id: usize| [(id % 256) as f32 / 50.0 - 0.7, (id % 192) as f32 / 70.0, 0.5, 1.0];
    (0..count).map(|id| position(id).map(f32::to_bits)).collect()
}

pub fn generate(choices: &mut dyn FnMut() -> u8) -> String {
    let body: String = (0..2).map(|_| block(choices, &["k"], 0)).collect();
    format!(
        "#version 300 es
precision highp float; precision highp int;
uniform int rounds; uniform vec4 uf[8]; out vec4 o;
void main() {{ vec2 p = gl_FragCoord.xy; float k = 0.0, sum = 0.0;\n{body}o = vec4(sum); }}\n"
    )
}

fn pick<T: Clone>(choices: &mut dyn FnMut() -> u8, options: &[T]) -> T {
    options[usize::from(choices()) % options.len()].clone()
}

fn block(choices: &mut dyn FnMut() -> u8, outer: &[&str], depth: usize) -> String {
    let mut text = format!("{}\n", pick(choices, &FRAMES));
    let mut names = vec!["k".to_owned(), pick(choices, outer).to_owned()];
    for index in 0..pick(choices, &[0, 1, 2, 3]) + pick(choices, &[0, 8, 16]) {
        let name = format!("v{depth}_{index}");
        let value = match pick(choices, &[0, 0, 0, 0, 0, 0, 0, 1]) + usize::from(index < 2) {
            0 => pick(choices, &LINKS)
                .replace('$', &names[names.len() - 1])
                .replace('#', &pick(choices, &names)),
            _ if !choices().is_multiple_of(8) => "k".to_owned(),
            _ => pick(choices, &BY_PIXEL).to_owned(),
        };
        text += &format!("float {name} = {value};\n");
        text += &pick(
            choices,
            &["", "", "", "", "", "", "sum += $ * p.y;\n", "if ($ > k && p.x > 2.0) sum++;\n"],
        )
        .replace('$', &name);
        names.push(name);
    }
    if depth < 2 && choices().is_multiple_of(2) {
        text += &block(choices, &names.iter().map(String::as_str).collect::<Vec<_>>(), depth + 1);
    }
    text + &format!("sum = sum * 0.5 + {} * p.x;\n}}\n", names[names.len() - 1])
}
