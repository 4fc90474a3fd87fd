//! Draws a triangle to `triangle.png`: `cargo run --release --example triangle`

use quadrille::{Draw, Frame, Program, Renderer};

const VERTEX: &str = "#version 300 es
    in vec2 position;
    in vec3 color;
    out vec3 tint;
    void main() {
        gl_Position = vec4(position, 0.0, 1.0);
        tint = color;
    }";

const FRAGMENT: &str = "#version 300 es
    precision highp float;
    in vec3 tint;
    out vec4 result;
    void main() { result = vec4(sqrt(tint), 1.0); }";

fn draw() -> quadrille::Result<image::RgbaImage> {
    let mut renderer = Renderer::new()?;
    let program = Program::new(&renderer, VERTEX, FRAGMENT)?;
    let frame = Frame::builder(640, 480).samples(4).build(&renderer)?;

    let triangle = Draw::new(&program)
        .attribute("position", &[[-0.7f32, -0.8], [0.7, -0.8], [0.0, 0.8]])
        .attribute("color", &[[1.0f32, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
    renderer.clear(&frame, [0.0, 0.0, 0.0, 1.0])?;
    renderer.draw(&frame, &triangle)?;
    renderer.read_image(&frame)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    draw()?.save("triangle.png")?;
    println!("wrote triangle.png");
    Ok(())
}

#[test]
fn the_centre_is_a_mix_of_the_corners() {
    let picture = draw().unwrap();
    // Halfway up, blue weighs a half and the others a quarter each.
    let centre = picture[(320, 240)].0;
    assert!(
        centre.iter().zip([128, 128, 180, 255]).all(|(got, expected)| got.abs_diff(expected) <= 1),
        "{centre:?}"
    );
    assert_eq!(picture[(10, 10)].0, [0, 0, 0, 255]);
}
