//! Refusals name their cause, and the renderer goes on working after each.

use quadrille::*;

use crate::{assert_picture, fill, filler, renderer};

#[test]
fn a_wrong_argument_is_explained() -> Result<()> {
    let mut renderer = renderer();
    let frame = Frame::new(&renderer, 4, 2)?;
    let cube = Texture::cube(Format::Rgba8, 4).build(&renderer)?;
    let buffer = Buffer::zeroed(&renderer, 4)?;
    let rgba = PixelLayout::top_down(PixelFormat::RGBA8);
    let build = |builder: FrameBuilder| builder.build(&crate::renderer()).map(drop);
    let fragment = Shader::fragment(&renderer, "void main() {}")?;
    let cases = [
        (build(Frame::builder(0, 1)), "at least one texel"),
        (build(Frame::builder(1, 1).samples(3)), "1 sample, or 4"),
        (build(Frame::builder(1, 1).no_color()), "at least one attachment"),
        (build(Frame::builder(1, 1).colors([Format::R8; 9])), "colour attachments is 9"),
        (build(Frame::builder(1, 1).depth(Format::R8)), "depth attachment cannot have the format R8"),
        (build(Frame::builder(4, 4).color(&cube)), "choose one of the 6 layers"),
        (build(Frame::builder(4, 3).color(cube.level(0).layer(0))), "an attachment is 4x4"),
        (renderer.read(frame.depth()).map(drop), "the frame has no depth attachment"),
        (renderer.read(cube.level(40)).map(drop), "no level 40"),
        (renderer.read(cube.level(0).layer(u32::MAX)).map(drop), "there are no layers"),
        (
            renderer.read(frame.color(0).rect(Rect { x: -1, y: 0, width: 2, height: 1 })).map(drop),
            "not inside 4x2",
        ),
        (renderer.read_into(&frame, rgba, &mut [0u8; 31]), "take 32 bytes, but the slice has 31"),
        (renderer.read_into(&frame, rgba.row_stride(15), &mut [0u8; 99]), "row stride is 15 bytes"),
        (renderer.write(&frame, rgba.row_stride(usize::MAX), &[0u8; 99]), "but the slice has 99"),
        (renderer.write_buffer(&buffer, usize::MAX, &[0u8]), "outside the buffer"),
        (renderer.clear(&frame, [1, 0, 0, 1]), "Rgba8, which `[i32; 4]` cannot clear"),
        (Program::builder(&fragment).build(&renderer).map(drop), "not a vertex shader"),
        (Renderer::builder().threads(0).build().map(drop), "number of threads"),
    ];
    for (result, expected) in cases {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    renderer.clear(&frame, [1.0; 4])?;
    assert_picture(&mut renderer, &frame, &["wwww", "wwww"]);
    Ok(())
}

#[test]
fn a_link_error_names_both_files() {
    let vertex = Source::from("varying vec2 v; void main() { v = vec2(0); }").named("a.vert");
    let fragment =
        Source::from("varying highp vec3 v; void main() { gl_FragColor = v.xyzz; }").named("b.frag");
    let message = Program::new(&renderer(), vertex, fragment).unwrap_err().to_string();
    assert!(message.contains("a.vert:1:") && message.contains("b.frag:1:"), "{message}");
}

#[test]
fn an_endless_loop_ends_its_draw_and_no_other() -> Result<()> {
    let mut limits = Limits::default();
    limits.loop_rounds = 1000;
    let mut renderer = Renderer::builder().limits(limits).build()?;
    let source = "uniform int rounds; out vec4 color; void main() { color = vec4(0); for (int i = 0; i != rounds; i++) color += 1.0; }";
    let (mut program, frame) = (filler(&renderer, source), Frame::new(&renderer, 1, 1)?);

    program.set("rounds", -1)?;
    let drawn = renderer.draw(&frame, &fill(&program)).and_then(|()| renderer.read(&frame));
    assert!(matches!(drawn, Err(Error::LoopRounds { limit: 1000, .. })), "{drawn:?}");
    program.set("rounds", 900)?;
    renderer.draw(&frame, &fill(&program))?;
    assert_picture(&mut renderer, &frame, &["w"]);
    Ok(())
}

#[test]
fn every_limit_can_be_lowered_until_it_refuses() {
    let work = |limits: Limits| {
        let mut renderer = Renderer::builder().limits(limits).build()?;
        let source = "#version 300 es
            #define TWICE(x) ((x) + (x))
            struct Inner { float f[4]; }; struct Outer { Inner inner; };
            uniform Outer outer; uniform int n;
            float pick(float x) { return x; } float pick(int i) { return outer.inner.f[i]; }
            void main() {
                float kept[64];
                for (int i = 0; i < n + 8; i++) kept[i] = pick(TWICE(pick(i)));
                gl_Position = vec4(kept[n]) * (vec4(1, 2, 3, 4) + vec4(1));
            }";
        let program = Program::vertex_only(&renderer, source)?;
        Frame::new(&renderer, 8, 8)?;
        renderer.run_vertex_shader(&Draw::new(&program).range(0..1)).map(drop)
    };
    work(Limits::default()).unwrap();
    for name in Limits::NAMES {
        let mut limits = Limits::default();
        assert!(limits.set(name, 1));
        let message = work(limits).expect_err(name).to_string();
        assert!(message.contains(&format!("`{name}`")), "{name}: {message}");
    }
}
