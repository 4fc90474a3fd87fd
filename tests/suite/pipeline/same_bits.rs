//! A picture depends on its input alone. The scenes use only exact arithmetic on the host, so their
//! checksums hold on every machine.

use quadrille_runtime::{DeviceOptions, PixelFormat, PixelLayout, Region, Texture};
use quadrille_types::{
    Backend, BlendFactor, Compare, DepthTest, Filter, Format, ImageDesc, ImageKind, SamplerState,
    TextureView, Topology,
};

use super::rig::{PLAIN_VERTEX, Random, Rig, Vertex, blend};

const SIZE: [u32; 2] = [301, 203];

/// Primitives of every size, some of them clipped.
fn soup(count: usize) -> Vec<Vertex> {
    let random = &mut Random(count as u64);
    let mut vertices = Vec::new();
    for _ in 0..count {
        let reach = [0.01, 0.01, 0.03, 0.03, 0.1, 0.1, 0.3, 2.0][random.below(8) as usize];
        let centre = [0; 3].map(|_| random.between(-1.0, 1.0));
        for _ in 0..3 {
            let ([x, y, z], w) =
                (centre.map(|c| c + random.between(-reach, reach)), random.between(0.5, 3.0));
            vertices.push([[x * w, y * w, z * w, w], [0; 4].map(|_| random.between(0.0, 1.0))]);
        }
    }
    vertices
}

fn noise_texture(rig: &mut Rig) {
    let desc = ImageDesc { levels: 9, ..*rig.image(ImageKind::D2, Format::Rgba8, 1).desc() };
    let (image, random) = (rig.queue.device().image(desc).unwrap(), &mut Random(1));
    let texels: Vec<u8> = (0..SIZE[0] * SIZE[1] * 4).map(|_| random.below(256) as u8).collect();
    rig.queue
        .upload(
            &image,
            Region::level(&desc, 0),
            PixelLayout::packed(PixelFormat::RGBA8, SIZE[0], SIZE[1]),
            &texels,
        )
        .unwrap();
    rig.queue.generate_mipmaps(&image, 0, 8).unwrap();
    let sampler = SamplerState { mipmap: Some(Filter::Linear), ..SamplerState::default() };
    rig.textures =
        vec![Some(Texture::Image { image, view: TextureView { sampler, ..TextureView::default() } })];
}

/// FNV-1a.
fn checksum(pixels: &[[u8; 4]]) -> u64 {
    pixels
        .as_flattened()
        .iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// Draws several frames, as later ones may use another packing of the fragment kernel.
#[track_caller]
fn assert_checksum(expected: u64, samples: u32, set_up: impl Fn(&mut Rig), frame: impl Fn(&mut Rig)) {
    for backend in Backend::ALL.iter().copied() {
        if !backend.is_supported() {
            eprintln!("this CPU cannot run the {backend} back end, so it is not tested");
            continue;
        }
        for threads in [1, 2, 5] {
            let mut rig = Rig::new(
                DeviceOptions { backend: Some(backend), threads: Some(threads), ..DeviceOptions::default() },
                SIZE,
                samples,
            );
            set_up(&mut rig);
            for round in 0..if threads == 2 { 12 } else { 1 } {
                rig.clear([0.1, 0.2, 0.3, 1.0]);
                frame(&mut rig);
                let found = checksum(&rig.pixels());
                assert!(
                    found == expected,
                    "{found:#018x} on {backend} with {threads} threads in frame {round}"
                );
            }
        }
    }
}

#[test]
fn divergent_loops_and_transcendental_functions() {
    let fragment = "out vec4 color; void main() {
        vec2 c = gl_FragCoord.xy / 100.0 - vec2(2.2, 1.0), z = c;
        int i = 0;
        for (; i < 40 && dot(z, z) < 64.0; i++) z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
        float t = float(i) - log2(log(1.5 + length(z)));
        color = vec4(fract(sin(t) * 43758.5453), pow(abs(cos(t)), 2.2), exp(-0.1 * t), atan(z.y, z.x) / 6.3 + 0.5); }";
    assert_checksum(
        0x0c9f_cbc9_78de_42b6,
        1,
        |rig| rig.use_shaders(PLAIN_VERTEX, fragment),
        |rig| rig.fill(0.5, [0.0; 4]),
    );
}

#[test]
fn textured_triangles_behind_each_other() {
    let fragment = "uniform sampler2D image; in vec4 value; out vec4 color;
        void main() { color = texture(image, value.xy * 0.7) * inversesqrt(1.0 + value.z) + fwidth(value.w); }";
    let set_up = |rig: &mut Rig| {
        rig.use_shaders(PLAIN_VERTEX, fragment);
        rig.state.depth = Some(DepthTest { compare: Compare::Less, write: true });
        noise_texture(rig);
    };
    assert_checksum(0x68a0_e355_1e82_b18b, 1, set_up, |rig| rig.draw(Topology::Triangles, &soup(1500)));
}

#[test]
fn blended_multisampled_triangles_lines_and_points() {
    let fragment = "in vec4 value; out vec4 color; void main() { if (fract(value.x * 5.0) < 0.2) discard; color = value; }";
    let set_up = |rig: &mut Rig| {
        rig.use_shaders(PLAIN_VERTEX, fragment);
        rig.state.blend[0] = blend(BlendFactor::SourceAlpha, BlendFactor::OneMinusSourceAlpha);
        (rig.state.lines.width, rig.state.points.size) = (1.5, 3.3);
    };
    assert_checksum(0xf68a_6392_817e_2715, 4, set_up, |rig| {
        [Topology::Triangles, Topology::Lines, Topology::Points]
            .into_iter()
            .for_each(|topology| rig.draw(topology, &soup(300)));
    });
}
