//! Draws a lit, textured torus to `textured_model.png`: `cargo run --release --example textured_model`

use std::f32::consts::TAU;
use std::mem::offset_of;

use glam::{Mat4, Quat, Vec3};
use image::{Rgba, RgbaImage};
use quadrille::{Cull, Draw, Format, Frame, Layout, Program, Renderer, Sampler, Texture, VertexFormat};

#[derive(Clone, Copy, bytemuck::NoUninit)]
#[repr(C)]
struct Vertex {
    position: [f32; 3],
    normal: [i8; 4],
    uv: [f32; 2],
}

const VERTEX: &str = "#version 300 es
    uniform mat4 camera;
    in vec3 position, normal;
    in vec2 uv;
    out vec3 v_normal;
    out vec2 v_uv;
    void main() {
        gl_Position = camera * vec4(position, 1.0);
        v_normal = normal;
        v_uv = uv;
    }";

const FRAGMENT: &str = "#version 300 es
    precision highp float;
    uniform sampler2D glaze;
    uniform vec3 to_light;
    in vec3 v_normal;
    in vec2 v_uv;
    out vec4 color;
    void main() {
        float light = 0.08 + 0.92 * max(dot(normalize(v_normal), to_light), 0.0);
        color = vec4(texture(glaze, v_uv).rgb * sqrt(light), 1.0);
    }";

fn draw() -> quadrille::Result<RgbaImage> {
    let (vertices, triangles) = torus();
    let layout = Layout::of::<Vertex>()
        .attribute("position", offset_of!(Vertex, position), VertexFormat::VEC3)
        .attribute("normal", offset_of!(Vertex, normal), VertexFormat::of::<[i8; 3]>().normalized())
        .attribute("uv", offset_of!(Vertex, uv), VertexFormat::VEC2);

    let mut renderer = Renderer::new()?;
    let glaze = Texture::from_image(&mut renderer, &tile())?.with_sampler(Sampler::new().anisotropy(8.0));
    let view = Mat4::look_at_rh(Vec3::new(0.0, 2.7, 3.2), Vec3::new(0.0, -0.15, 0.0), Vec3::Y);
    let mut program = Program::new(&renderer, VERTEX, FRAGMENT)?;
    program.set("camera", Mat4::perspective_rh_gl(0.65, 4.0 / 3.0, 1.0, 10.0) * view)?;
    program.set("to_light", Vec3::new(-0.5, 0.8, 0.5).normalize())?;
    program.set("glaze", &glaze)?;

    let frame = Frame::builder(640, 480).depth(Format::Depth24).samples(4).build(&renderer)?;
    renderer.clear(&frame, [0.08, 0.08, 0.12, 1.0])?;
    renderer.draw(
        &frame,
        &Draw::new(&program).vertices(&vertices, &layout).indices(&triangles).cull(Cull::Back),
    )?;
    renderer.read_image(&frame)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    draw()?.save("textured_model.png")?;
    println!("wrote textured_model.png");
    Ok(())
}

fn torus() -> (Vec<Vertex>, Vec<[u16; 3]>) {
    const STEPS: u16 = 96;
    let grid = |side: u16| (0..side).flat_map(move |around| (0..side).map(move |across| (around, across)));
    let vertex = |(around, across): (u16, u16)| {
        let [u, v] = [around, across].map(|step| f32::from(step) / f32::from(STEPS));
        let turn = Quat::from_rotation_y(TAU * u);
        let normal = turn * Quat::from_rotation_z(TAU * v) * Vec3::X;
        Vertex {
            position: (turn * Vec3::X + 0.42 * normal).into(),
            normal: (127.0 * normal).extend(0.0).round().to_array().map(|n| n as i8),
            uv: [18.0 * u, 8.0 * v],
        }
    };
    let square = |(around, across): (u16, u16)| {
        let (first, next) = (around * (STEPS + 1) + across, STEPS + 1);
        [[first, first + next, first + 1], [first + 1, first + next, first + next + 1]]
    };
    (grid(STEPS + 1).map(vertex).collect(), grid(STEPS).flat_map(square).collect())
}

/// A blue ring and an amber diamond on white.
fn tile() -> RgbaImage {
    RgbaImage::from_fn(128, 128, |x, y| {
        let [x, y] = [x, y].map(|n| (2 * n).abs_diff(127));
        match x * x + y * y {
            _ if x + y < 56 => Rgba([240, 160, 40, 255]),
            7_000..13_000 | 26_000.. => Rgba([30, 90, 170, 255]),
            _ => Rgba([245, 240, 228, 255]),
        }
    })
}

#[test]
fn the_torus_has_a_hole_and_all_the_colours_of_its_tile() {
    let picture = draw().unwrap();
    assert_eq!(picture[(320, 215)], picture[(0, 0)]);
    let count = |is_it: fn([u8; 4]) -> bool| picture.pixels().filter(|pixel| is_it(pixel.0)).count();
    assert!(count(|[r, _, b, _]| r > 180 && b < 60) > 3000, "amber");
    assert!(count(|[r, _, b, _]| r < 50 && b > 120) > 10_000, "blue");
    assert!(count(|[r, _, b, _]| r > 200 && b > 190) > 10_000, "white");
}
