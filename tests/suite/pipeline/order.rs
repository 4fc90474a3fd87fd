//! Recorded work looks as if each call had run at once.

use quadrille_runtime::{BufferRange, Clear, Draw, Elements, PixelFormat, PixelLayout, Region, Texture};
use quadrille_types::{
    BlendFactor, Color, Compare, DepthTest, Format, ImageKind, Rect, TextureView, Topology,
};

use super::rig::{PLAIN_FRAGMENT, PLAIN_VERTEX, Random, Rig, blend, digit, floats};

const SIZE: [u32; 2] = [150, 100];

/// Draws overlapping rectangles of every size in every mode, and follows them with a model.
#[test]
fn overlapping_draws_and_clears_land_in_order() {
    let discarding = "in vec4 value; out vec4 color; void main() { if (int(gl_FragCoord.x) % 3 == 0) discard; color = value; }";
    for (samples, kind) in [(1, ImageKind::Renderbuffer), (1, ImageKind::D2), (4, ImageKind::Renderbuffer)] {
        for mut rig in Rig::each(SIZE, samples) {
            rig.targets.colors[0] = Some(rig.image(kind, Format::Rgba8, samples).into());
            rig.clear([0.0; 4]);
            let programs = [PLAIN_FRAGMENT, discarding]
                .map(|fragment| (rig.use_shaders(PLAIN_VERTEX, fragment), rig.program.clone()).1);
            let (random, mut model) = (&mut Random(3), vec![(0u8, 1.0f32); (SIZE[0] * SIZE[1]) as usize]);
            for round in 0..900 {
                let [subtracts, tests, discards] = [0; 3].map(|_| random.below(2) == 0);
                // Taking the stored value from the new one makes the order show.
                let subtract = blend(BlendFactor::One, BlendFactor::One).map(|mut blend| {
                    blend.color.op = quadrille_types::BlendOp::Subtract;
                    blend
                });
                rig.state.blend[0] = subtract.filter(|_| subtracts);
                rig.state.depth = tests.then_some(DepthTest { compare: Compare::Less, write: true });
                rig.program = programs[usize::from(discards)].clone();
                let mut vertices = Vec::new();
                for _ in 0..1 + random.below(30) {
                    let (area, value) = (rectangle(random), 128 + random.below(128) as u8);
                    let depth = (1000 - round + random.below(24)) as f32 / 1024.0;
                    let corners = [area.x, area.y, area.x + area.width as i32, area.y + area.height as i32]
                        .map(|at| at as f32);
                    vertices.extend(rig.rectangle(corners, depth, digit(value)));
                    for i in pixels(area).filter(|i| !discards || !(i % SIZE[0] as usize).is_multiple_of(3)) {
                        let (red, stored) = model[i];
                        if !tests || depth < stored {
                            model[i] = (
                                if subtracts { value.saturating_sub(red) } else { value },
                                if tests { depth } else { stored },
                            );
                        }
                    }
                }
                rig.draw(Topology::Triangles, &vertices);
                if round % 16 == 0 {
                    let area = rectangle(random);
                    let clear = Clear {
                        colors: [Some(Color::Float(digit(9))); 8],
                        scissor: Some(area),
                        ..Clear::default()
                    };
                    rig.queue.clear(&rig.targets, &clear).unwrap();
                    pixels(area).for_each(|i| model[i].0 = 9);
                }
                if round % 10 == 9 {
                    assert_eq!(
                        rig.pixels().iter().zip(&model).position(|(pixel, model)| pixel[0] != model.0),
                        None,
                        "round {round}"
                    );
                }
            }
        }
    }
}

fn rectangle(random: &mut Random) -> Rect {
    let most = [3, 3, 3, 8, 8, 8, 30, 30, 30, 500][random.below(10) as usize];
    let [width, height] = [0; 2].map(|_| 1 + random.below(most));
    Rect {
        x: random.below(SIZE[0]) as i32 - width as i32 / 2,
        y: random.below(SIZE[1]) as i32 - height as i32 / 2,
        width,
        height,
    }
}

fn pixels(area: Rect) -> impl Iterator<Item = usize> {
    let Rect { x, y, width, height } = area.intersect(Rect::sized(SIZE[0], SIZE[1]));
    (0..height).flat_map(move |row| {
        (0..width).map(move |column| ((y as u32 + row) * SIZE[0] + x as u32 + column) as usize)
    })
}

#[test]
fn each_draw_sees_buffers_blocks_uniforms_and_textures_as_they_were() {
    let fragment = "uniform sampler2D image; uniform float loose; uniform Block { float blocked; }; in vec4 value; out vec4 color;
        void main() { color = vec4(value.r, loose, blocked, texelFetch(image, ivec2(0), 0).r); }";
    for mut rig in Rig::each([6, 1], 1) {
        rig.use_shaders(PLAIN_VERTEX, fragment);
        let (vertices, block, image) =
            (rig.buffer(&[0; 192]), rig.buffer(&[0; 16]), rig.image(ImageKind::D2, Format::Rgba8, 1));
        rig.textures = vec![Some(Texture::Image { image: image.clone(), view: TextureView::default() })];
        let attributes = &[0, 16].map(|offset| floats(Some(vertices.clone()), 4, offset, 32));
        let blocks = &[Some(BufferRange { buffer: block.clone(), bytes: 0..16 })];
        for x in 0..6u8 {
            let corners = rig.rectangle([x.into(), 0.0, f32::from(x + 1), 1.0], 0.5, digit(x));
            rig.queue
                .write_buffer(&vertices, 0..192, |out| out.copy_from_slice(bytemuck::cast_slice(&corners)))
                .unwrap();
            rig.queue
                .write_buffer(&block, 0..4, |out| out.copy_from_slice(&digit(x / 2)[0].to_ne_bytes()))
                .unwrap();
            rig.set("loose", &digit(x.div_ceil(2))[..1]);
            if x % 3 == 0 {
                rig.queue
                    .upload(
                        &image,
                        Region::level(image.desc(), 0),
                        PixelLayout::packed(PixelFormat::RGBA8, 6, 1),
                        &[x; 24],
                    )
                    .unwrap();
            }
            let elements = Elements::Range { first: 0, count: 6 };
            rig.with_draw(|queue, draw| queue.draw(&Draw { attributes, blocks, elements, ..draw })).unwrap();
        }
        assert_eq!(rig.pixels(), (0..6u8).map(|x| [x, x.div_ceil(2), x / 2, x / 3 * 3]).collect::<Vec<_>>());
    }
}

#[test]
fn a_draw_that_samples_its_own_target_sees_it_as_it_was_before() {
    let fragment = "uniform sampler2D image; in vec4 value; out vec4 color;
        void main() { color = texelFetch(image, ivec2((int(gl_FragCoord.x) + 129) % 130, 0), 0) + value; }";
    for mut rig in Rig::each([130, 1], 1) {
        let image = rig.image(ImageKind::D2, Format::Rgba8, 1);
        rig.targets.colors[0] = Some(image.clone().into());
        rig.draw(Topology::Triangles, &rig.rectangle([62.0, 0.0, 63.0, 1.0], 0.5, digit(5)));
        rig.use_shaders(PLAIN_VERTEX, fragment);
        rig.textures = vec![Some(Texture::Image { image, view: TextureView::default() })];
        (0..3).for_each(|_| rig.fill(0.5, digit(1)));
        rig.assert_picture(&[&format!("{}8{}", "3".repeat(65), "3".repeat(64))]);
    }
}

#[test]
fn a_draw_of_many_waves_keeps_its_order() {
    let vertex = "flat out uint number; void main() {
        number = uint(gl_VertexID + gl_InstanceID * 1000);
        gl_Position = vec4((vec2(number % 128u, number / 128u % 128u) + 0.5) / 64.0 - 1.0, 0, 1); }";
    let fragment = "flat in uint number; out vec4 color; void main() { color = vec4(number >> 14) / 255.0; }";
    for mut rig in Rig::each([128, 128], 1) {
        rig.use_shaders(vertex, fragment);
        let elements = Elements::Range { first: 0, count: 1000 };
        rig.with_draw(|queue, draw| {
            queue.draw(&Draw { topology: Topology::Points, elements, instances: 300, ..draw })
        })
        .unwrap();
        let expected = (0..128 * 128).map(|pixel| [((299_999 - pixel) >> 14) as u8; 4]);
        assert!(rig.pixels().into_iter().eq(expected));
    }
}
