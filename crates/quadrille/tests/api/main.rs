//! The crate, as its users see it.

mod authoring;
mod compute;
mod errors;
mod extremes;
#[cfg(target_arch = "x86_64")]
mod float_mode;
mod frames;
mod released;
#[cfg(feature = "glow")]
mod resets;
mod stages;
mod textbook;
mod textures;
mod uniforms;
mod vertices;

use quadrille::{Draw, Frame, Program, Renderer, Source};

const WHOLE_FRAME: [[f32; 2]; 3] = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];

fn renderer() -> Renderer {
    Renderer::builder().threads(2).build().unwrap()
}

fn es3(text: &str) -> Source<'_> {
    Source::from(text).preamble("#version 300 es\nprecision highp float;\nprecision highp int;")
}

/// A program for [`fill`], whose fragment shader may read `uv`.
fn filler(renderer: &Renderer, fragment: &str) -> Program {
    let vertex =
        "in vec4 corner; out vec2 uv; void main() { gl_Position = corner; uv = 0.5 * corner.xy + 0.5; }";
    Program::new(renderer, es3(vertex), es3(fragment)).unwrap()
}

fn fill(program: &Program) -> Draw<'_> {
    Draw::new(program).attribute("corner", &WHOLE_FRAME)
}

/// Holds a frame against rows of letters, the top row first: `.` is black, `r`, `g` and `b` the primaries,
/// `y`, `c` and `m` their mixes, and `w` white.
#[track_caller]
fn assert_picture(renderer: &mut Renderer, frame: &Frame, expected: &[&str]) {
    let letter = |pixel: &[u8]| match pixel[..3] {
        [r @ (0 | 255), g @ (0 | 255), b @ (0 | 255)] => {
            b".rgybmcw"[usize::from(r & 1 | g & 2 | b & 4)].into()
        }
        _ => '?',
    };
    let pixels = renderer.read(frame).unwrap();
    let rows: Vec<String> =
        pixels.chunks(4 * frame.width() as usize).map(|row| row.chunks(4).map(letter).collect()).collect();
    assert!(rows == expected, "the picture is\n{}\nand not\n{}", rows.join("\n"), expected.join("\n"));
}
