//! Whole-frame passes, golden images and warnings.

use quadrille::{
    Buffer, Draw, Frame, PixelFormat, PixelLayout, Program, Renderer, Shader, Texture, Topology,
};

use crate::{assert_picture, renderer};

fn warnings_of(renderer: &mut Renderer) -> std::sync::mpsc::Receiver<String> {
    let (sender, receiver) = std::sync::mpsc::channel();
    renderer.on_warning(move |warning| sender.send(warning.to_string()).unwrap());
    receiver
}

#[test]
fn a_whole_frame_pass_supplies_what_has_not_been_set() {
    let mut renderer = renderer();
    let source = "void mainImage(out vec4 c, vec2 p) {
        c = vec4(p.x > 0.5 * iResolution.x, iFrame == 120 && iTime == 7.0, iChannelResolution[1].y == 2.0, 0);
        c *= texture(iChannel1, p);
    }";
    let mut program = Program::full_frame(&renderer, source).unwrap();
    program.set("iTime", 7.0).unwrap();
    program.set("iChannel1", Texture::from_rgba8(&mut renderer, 1, 2, &[255; 8]).unwrap()).unwrap();
    let frame = Frame::new(&renderer, 4, 1).unwrap();
    renderer.shade(&frame, &program, 2.0).unwrap();
    assert_picture(&mut renderer, &frame, &["ccww"]);
}

#[test]
fn the_mipmaps_of_a_texture_from_bytes_follow_its_first_level() {
    let mut renderer = renderer();
    let texture = Texture::from_rgba8(&mut renderer, 2, 2, &[0; 16]).unwrap();
    let (target, frame) = (
        Frame::builder(2, 2).color(&texture).build(&renderer).unwrap(),
        Frame::new(&renderer, 1, 1).unwrap(),
    );
    let mut show = Program::full_frame(
        &renderer,
        "void mainImage(out vec4 c, vec2 p) { c = textureLod(iChannel0, p, 1.0); }",
    )
    .unwrap();
    show.set("iChannel0", &texture).unwrap();

    let green = Program::full_frame(&renderer, "void main() { gl_FragColor = vec4(0, 1, 0, 1); }").unwrap();
    renderer.shade(&target, &green, 0.0).unwrap();
    renderer.shade(&frame, &show, 0.0).unwrap();
    assert_picture(&mut renderer, &frame, &["g"]);
    let layout = PixelLayout::top_down(PixelFormat::RGBA8);
    renderer.write(&target, layout, &[9u8; 16]).unwrap();
    assert_eq!(renderer.read(texture.level(1)).unwrap(), [9; 4]);

    renderer.write(texture.level(1), layout, &[5u8; 4]).unwrap();
    renderer.clear(&target, [1.0; 4]).unwrap();
    assert_eq!(renderer.read(texture.level(1)).unwrap(), [5; 4], "a level that was written is kept");
}

#[test]
fn a_capture_without_room_says_what_it_needs_once() {
    let mut renderer = renderer();
    let warnings = warnings_of(&mut renderer);
    let vertex =
        Shader::vertex(&renderer, "attribute float x; varying vec2 y; void main() { y = vec2(x); }").unwrap();
    let program = Program::builder(&vertex).capture(["y"]).build(&renderer).unwrap();
    let draw = Draw::new(&program).attribute("x", &[0.0f32; 3]).topology(Topology::LineStrip);
    for (bytes, written) in [(32, 2), (15, 0), (15, 0)] {
        let buffer = Buffer::zeroed(&renderer, bytes).unwrap();
        assert_eq!(renderer.capture(None, &draw, &[&buffer]).unwrap(), written);
    }
    let expected = "`capture` wrote 0 of 2 primitives: they take 16 bytes each, and buffer 0 has 15";
    assert_eq!(warnings.try_iter().collect::<Vec<_>>(), [expected]);
}

#[test]
fn a_multisampled_texture_is_refused_with_the_way_to_one() {
    let mut renderer = renderer();
    let texture = Texture::from_rgba8(&mut renderer, 1, 1, &[0; 4]).unwrap();
    let error = Frame::builder(1, 1).samples(4).color(&texture).build(&renderer).unwrap_err();
    assert!(error.to_string().contains("`Renderer::copy`"), "{error}");
}

#[test]
fn a_golden_image_is_recorded_compared_and_its_difference_shown() {
    use quadrille::golden::{Golden, GoldenError};
    use quadrille::image::{self, Rgba, RgbaImage};

    let folder =
        std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("golden-{}", std::process::id()));
    let golden = Golden::new(folder.join("a.png")).update(false);
    let picture = |alpha: u8| RgbaImage::from_fn(2, 1, |x, _| Rgba([0, 0, 0, alpha * x as u8]));
    assert!(matches!(golden.compare(&picture(9)), Err(GoldenError::Missing { .. })));
    golden.clone().update(true).compare(&picture(9)).unwrap();

    assert!(matches!(
        golden.compare(&picture(7)),
        Err(GoldenError::Pixels { pixels: 1, max_difference: 2, .. })
    ));
    let read = |name| image::open(folder.join(name)).unwrap().into_rgba8();
    assert_eq!((read("a.new.png"), read("a.png")), (picture(7), picture(9)));
    assert_eq!(*read("a.diff.png"), [0, 0, 0, 255, 255, 0, 0, 255]);
    assert!(matches!(golden.compare(&RgbaImage::new(1, 2)), Err(GoldenError::Size { .. })));

    golden.tolerance(2).compare(&picture(7)).unwrap();
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
    std::fs::remove_dir_all(folder).unwrap();
}
