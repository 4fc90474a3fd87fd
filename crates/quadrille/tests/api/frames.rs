//! Attachments, and the state that decides what reaches them.

use quadrille::*;

use crate::{assert_picture, es3, fill, filler, renderer};

/// Draws `tint` at the depth `z`.
fn painter(renderer: &Renderer) -> Program {
    let vertex = "in vec2 corner; in float z; in vec4 tint; out vec4 v; void main() { gl_Position = vec4(corner, z, 1); v = tint; }";
    Program::new(renderer, es3(vertex), es3("in vec4 v; out vec4 color; void main() { color = v; }")).unwrap()
}

/// Paints one column of a frame.
fn column(program: &Program, x: i32, tint: [f32; 3], z: f32) -> Draw<'_> {
    fill(program).constant("tint", tint).constant("z", z).scissor(Rect { x, y: 0, width: 1, height: 9 })
}

const RED: [f32; 3] = [1.0, 0.0, 0.0];
const GREEN: [f32; 3] = [0.0, 1.0, 0.0];

#[test]
fn nearer_surfaces_hide_farther_ones_unless_told_otherwise() -> Result<()> {
    let mut renderer = renderer();
    let (program, frame) =
        (painter(&renderer), Frame::builder(6, 1).depth(Format::Depth24).build(&renderer)?);
    let (near, far) = (|x| column(&program, x, RED, -0.5), |x| column(&program, x, GREEN, 0.5));
    let pairs = [
        (near(0), far(0)),
        (far(1), near(1)),
        (near(2), far(2).depth_test(Compare::Always)),
        (near(3).depth_write(false), far(3)),
        (near(4), far(4).depth_range(0.0, 0.1)),
        (near(5).depth_bias(0.0, 4.0), column(&program, 5, GREEN, -0.5)),
    ];
    for (first, second) in pairs {
        renderer.draw(&frame, &first)?;
        renderer.draw(&frame, &second)?;
    }
    assert_picture(&mut renderer, &frame, &["rrgggg"]);
    Ok(())
}

#[test]
fn culling_masks_and_viewports_apply() -> Result<()> {
    let mut renderer = renderer();
    let (program, frame) = (painter(&renderer), Frame::new(&renderer, 5, 2)?);
    let white = |x| column(&program, x, [1.0; 3], 0.0);
    let constant = Blend::new(BlendOp::Add, BlendFactor::Constant, BlendFactor::Zero);
    for draw in [
        white(0).cull(Cull::Back),
        white(1).cull(Cull::Back).front_face(Winding::Clockwise),
        white(2).color_mask([true, false, true, true]),
        white(3).viewport(Rect { x: 0, y: 1, width: 5, height: 1 }),
        white(4).blend(constant).blend_color([0.0, 1.0, 1.0, 1.0]),
    ] {
        renderer.draw(&frame, &draw)?;
    }
    assert_picture(&mut renderer, &frame, &["w.mwc", "w.m.c"]);
    Ok(())
}

#[test]
fn a_stencil_marks_where_later_draws_land() -> Result<()> {
    let mut renderer = renderer();
    let (program, frame) =
        (painter(&renderer), Frame::builder(3, 1).stencil(Format::Stencil8).build(&renderer)?);
    let mark = Stencil::new(Compare::Always, 0x35).on_pass(StencilOp::Replace).write_mask(0x0f);
    renderer.draw(&frame, &column(&program, 1, RED, 0.0).stencil(mark))?;
    let marked = Stencil::new(Compare::Equal, 5).on_fail(StencilOp::Increment);
    renderer.draw(&frame, &fill(&program).constant("tint", GREEN).constant("z", 0.0).stencil(marked))?;
    assert_picture(&mut renderer, &frame, &[".g."]);
    let mut stencil = [0u8; 3];
    renderer.read_into(frame.stencil(), PixelLayout::top_down(PixelFormat::STENCIL8), &mut stencil)?;
    assert_eq!(stencil, [1, 5, 1]);
    Ok(())
}

#[test]
fn four_samples_are_averaged() -> Result<()> {
    let mut renderer = renderer();
    let (program, frame) = (painter(&renderer), Frame::builder(2, 1).samples(4).build(&renderer)?);
    renderer.draw(&frame, &column(&program, 0, RED, 0.0).sample_coverage(0.25, false))?;
    let faint = column(&program, 1, RED, 0.0).constant("tint", [1.0, 0.0, 0.0, 0.75]);
    renderer.draw(&frame, &faint.alpha_to_coverage(true))?;
    let pixels = renderer.read(&frame)?;
    assert_eq!([pixels[0], pixels[4]], [64, 191]);
    Ok(())
}

#[test]
fn each_output_goes_to_its_attachment() -> Result<()> {
    let mut renderer = renderer();
    let source = "layout(location = 0) out float light; layout(location = 1) out uvec2 id;
        void main() { light = 12.5; id = uvec2(4000000000u, gl_FragCoord.y); }";
    let program = filler(&renderer, source);
    let frame = Frame::builder(1, 2).colors([Format::R32Float, Format::Rg32Uint]).build(&renderer)?;
    renderer.draw(&frame, &fill(&program))?;
    renderer.clear(&frame, Clear::new().color_at(0, [-1.0; 4]).scissor(Rect::sized(1, 1)))?;

    let (mut lights, mut ids) = ([0.0f32; 2], [[0u32; 2]; 2]);
    let format = |channels, ty| PixelLayout::top_down(PixelFormat::new(channels, ty));
    renderer.read_into(&frame, format(Channels::Red, ChannelType::Float), &mut lights)?;
    renderer.read_into(frame.color(1), format(Channels::Rg, ChannelType::Uint32), &mut ids)?;
    assert_eq!((lights, ids), ([12.5, -1.0], [[4_000_000_000, 1], [4_000_000_000, 0]]));
    Ok(())
}

#[test]
fn objects_serve_another_renderer_on_another_thread() -> Result<()> {
    let program = painter(&renderer());
    let frame = Frame::new(&renderer(), 2, 1)?;
    std::thread::scope(|scope| {
        for (x, backend) in [(0, Backend::Cranelift), (1, Backend::supported().last().unwrap())] {
            let (program, frame) = (&program, &frame);
            scope.spawn(move || {
                let mut renderer = Renderer::builder().backend(backend).build().unwrap();
                renderer.draw(frame, &column(program, x, GREEN, 0.0)).unwrap();
                renderer.finish().unwrap();
            });
        }
    });
    assert_picture(&mut renderer(), &frame, &["gg"]);
    Ok(())
}
