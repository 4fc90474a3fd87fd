//! Textures of every kind, and how they are read.

use quadrille::*;

use crate::{assert_picture, fill, filler, renderer};

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const BOTTOM_UP: PixelLayout = PixelLayout::bottom_up(PixelFormat::RGBA8);

/// Draws `lookup` of a sampler `t` over a frame, and holds that against a picture.
#[track_caller]
fn assert_sampled(
    renderer: &mut Renderer,
    sampler: &str,
    lookup: &str,
    texture: &Texture,
    expected: &[&str],
) {
    let source = format!(
        "uniform highp {sampler} t; in vec2 uv; out vec4 color; void main() {{ color = vec4({lookup}); }}"
    );
    let mut program = filler(renderer, &source);
    program.set("t", texture).unwrap();
    let frame = Frame::new(renderer, expected[0].len() as u32, expected.len() as u32).unwrap();
    renderer.draw(&frame, &fill(&program)).unwrap();
    assert_picture(renderer, &frame, expected);
}

#[test]
fn a_picture_is_upright_and_bottom_up_rows_are_not_turned() -> Result<()> {
    let mut renderer = renderer();
    let texture = Texture::from_rgba8(&mut renderer, 1, 2, [RED, GREEN].as_flattened())?;
    assert_sampled(&mut renderer, "sampler2D", "texture(t, uv)", &texture, &["r", "g"]);
    renderer.write(&texture, BOTTOM_UP, &[RED, GREEN])?;
    assert_sampled(&mut renderer, "sampler2D", "texelFetch(t, ivec2(0), 0)", &texture, &["r"]);
    Ok(())
}

#[test]
fn a_sampler_chooses_wraps_levels_and_swizzles() -> Result<()> {
    let mut renderer = renderer();
    let texture = Texture::flat(Format::Rgba8, 2, 1).mipmaps().build(&renderer)?;
    renderer.write(&texture, BOTTOM_UP, &[RED, GREEN])?;
    renderer.write(texture.level(1), BOTTOM_UP, &[BLUE])?;
    let sharp = Sampler::new().filter(Filter::Nearest);
    let cases = [
        (sharp, "rgrg"),
        (sharp.wrap(Wrap::MirroredRepeat), "rggr"),
        (sharp.wrap_axes([Wrap::ClampToEdge, Wrap::Repeat, Wrap::Repeat]), "rggg"),
        (sharp.levels(1..=1), "bbbb"),
        (sharp.lod_range(1.0..=1.0), "bbbb"),
        (sharp.swizzle([Swizzle::Zero, Swizzle::Red, Swizzle::One, Swizzle::One]), "cbcb"),
    ];
    for (sampler, expected) in cases {
        assert_sampled(
            &mut renderer,
            "sampler2D",
            "texture(t, uv * vec2(2, 1))",
            &texture.with_sampler(sampler),
            &[expected],
        );
    }
    Ok(())
}

#[test]
fn layers_are_slices_elements_and_faces() -> Result<()> {
    let mut renderer = renderer();
    let kinds = [
        (Texture::volume(Format::Rgba8, 1, 1, 6), "sampler3D", "texture(t, vec3(0, 0, 2.5 / 6.0))"),
        (Texture::array(Format::Rgba8, 1, 1, 6), "sampler2DArray", "texture(t, vec3(0, 0, 2))"),
        (Texture::cube(Format::Rgba8, 1), "samplerCube", "texture(t, vec3(0, 1, 0))"),
    ];
    for (builder, sampler, lookup) in kinds {
        let texture = builder.sampler(Sampler::new().filter(Filter::Nearest)).build(&renderer)?;
        renderer.write(&texture, BOTTOM_UP, &[RED, RED, GREEN, RED, RED, RED])?;
        assert_sampled(&mut renderer, sampler, lookup, &texture, &["g"]);
        renderer.clear(
            &Frame::builder(1, 1).color(texture.level(0).layer(2)).build(&renderer)?,
            [0.0, 0.0, 1.0, 1.0],
        )?;
        assert_sampled(&mut renderer, sampler, lookup, &texture, &["b"]);
    }
    Ok(())
}

#[test]
fn a_depth_texture_is_compared_only_by_a_shadow_sampler() -> Result<()> {
    let mut renderer = renderer();
    let depth = Texture::flat(Format::Depth32Float, 1, 1).build(&renderer)?;
    renderer
        .clear(&Frame::builder(1, 1).no_color().depth(&depth).build(&renderer)?, Clear::new().depth(0.5))?;
    assert_sampled(&mut renderer, "sampler2D", "texture(t, uv).r == 0.5", &depth, &["ww"]);
    assert_sampled(&mut renderer, "sampler2DShadow", "texture(t, uv.xyx)", &depth, &["w."]);
    let greater = depth.with_sampler(Sampler::new().compare(Compare::Greater));
    assert_sampled(&mut renderer, "sampler2DShadow", "texture(t, uv.xyx)", &greater, &[".w"]);

    let mut program = Program::new(
        &renderer,
        "#version 120\nattribute vec4 corner; varying vec2 uv; void main() { gl_Position = corner; uv = 0.5 * corner.xy + 0.5; }",
        "#version 120\nuniform sampler2DShadow t; varying vec2 uv; void main() { gl_FragColor = shadow2D(t, uv.xyx).rgbb; }",
    )?;
    program.set("t", &depth)?;
    let frame = Frame::new(&renderer, 2, 1)?;
    renderer.draw(&frame, &fill(&program))?;
    assert_picture(&mut renderer, &frame, &["w."]);
    Ok(())
}

#[test]
fn a_texture_must_suit_its_sampler() -> Result<()> {
    let renderer = renderer();
    let source =
        "uniform highp usampler2D u; uniform samplerCube c; uniform highp sampler2DShadow s; out vec4 color;
        void main() { color = vec4(texture(u, vec2(0))) + texture(c, vec3(1)) + texture(s, vec3(0)); }";
    let mut program = filler(&renderer, source);
    let plain = Texture::flat(Format::Rgba8, 1, 1).build(&renderer)?;
    for name in ["u", "c", "s"] {
        assert!(
            matches!(program.set(name, &plain), Err(Error::UniformType { name: named, .. }) if named == name)
        );
    }
    assert!(program.set("u", 0).is_err());
    program.set("u", Texture::flat(Format::R16Uint, 1, 1).build(&renderer)?)
}
