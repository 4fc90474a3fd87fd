//! Snapshots of the IR and the wide back ends' code for a few small kernels of each kind.
//!
//! They show what a change does to generated code. Nothing here is run, so any CPU gives the same text.
//! `INSTA_UPDATE=always cargo test -p quadrille-tests --test kernels` accepts a change.

use quadrille_glsl::{LinkOptions, Options, Program, Stage, compile, link};
use quadrille_ir::Function;
use quadrille_jit::{Listing, listing};
use quadrille_kernels::lower::Limits;
use quadrille_kernels::sampler::SamplerKey;
use quadrille_kernels::stages::{self, FragmentKey, Packing, RasterKey, Tests, VertexKey};
use quadrille_types::{Backend, Compare, DepthTest, Extent, Format, ImageDesc, ImageKind, TextureView};

const VERTEX: &str = "
    uniform mat4 transform;
    attribute vec4 position;
    varying vec2 uv;
    void main() {
        uv = position.xy * 0.5 + 0.5;
        gl_Position = transform * position;
    }";

const TEXTURED: &str = "
    uniform sampler2D image;
    varying highp vec2 uv;
    void main() { gl_FragColor = texture2D(image, uv); }";

const LOOPING: &str = "
    precision highp float;
    uniform int steps;
    varying vec2 uv;
    void main() {
        float x = uv.x;
        for (int i = 0; i < steps; i++) {
            if (x > 2.0) break;
            x = x * x + uv.y;
        }
        gl_FragColor = vec4(x);
    }";

fn program(fragment: &str) -> Program {
    let shader = |text, stage| compile(text, stage, &Options::default()).unwrap();
    let (vertex, fragment) = (shader(VERTEX, Stage::Vertex), shader(fragment, Stage::Fragment));
    link(&[&vertex, &fragment], &LinkOptions::default()).unwrap()
}

/// Snapshots the kernel's IR for AVX-512, and its code for both wide back ends.
fn assert_kernel(name: &str, build: impl Fn(Backend) -> Function) {
    insta::assert_snapshot!(format!("{name}_ir"), build(Backend::Avx512).to_string(), "lane IR");
    for backend in [Backend::Avx2, Backend::Avx512] {
        let code = listing(&build(backend), backend, Listing::Asm);
        insta::assert_snapshot!(format!("{name}_{backend}"), code, "machine code");
    }
}

fn assert_fragment_kernel(name: &str, source: &str, samplers: &[SamplerKey], packing: Packing) {
    let key = FragmentKey {
        samplers: samplers.into(),
        colors: std::array::from_fn(|target| (target == 0).then_some(Format::Rgba8.into())),
        ..FragmentKey::default()
    };
    assert_kernel(name, |_| {
        stages::fragment_kernel(&program(source), &key, packing, 16, Limits::default()).unwrap()
    });
}

#[test]
fn a_vertex_kernel_with_a_matrix() {
    let key = VertexKey { samplers: [SamplerKey::UNBOUND].into(), ..VertexKey::default() };
    assert_kernel("vertex", |backend| {
        stages::vertex_kernel(
            &program(TEXTURED),
            Stage::Vertex,
            &key,
            backend.register_lanes(),
            Limits::default(),
        )
        .unwrap()
    });
}

#[test]
fn the_setup_kernel() {
    assert_kernel("setup", stages::setup_kernel);
}

#[test]
fn a_rasteriser_with_a_depth_test() {
    let depth = Some((Format::Depth24, DepthTest { compare: Compare::Less, write: true }));
    let tests = Tests { depth, ..Tests::default() };
    let key = RasterKey { sample_mask: 1, tests, lists_blocks: true, ..RasterKey::default() };
    assert_kernel("raster", |_| stages::raster_kernel(&key));
}

#[test]
fn a_fragment_kernel_of_blocks_with_a_texture() {
    let extent = Extent { width: 256, height: 256, layers: 1 };
    let desc = ImageDesc { kind: ImageKind::D2, format: Format::Rgba8, extent, levels: 1, samples: 1 };
    let sampler = SamplerKey::new(&desc, &TextureView::default());
    assert_fragment_kernel("textured", TEXTURED, &[sampler], Packing::Blocks);
}

#[test]
fn a_fragment_kernel_of_quads_with_a_loop() {
    assert_fragment_kernel("looping", LOOPING, &[], Packing::Quads);
}

#[test]
fn a_mipmap_kernel_for_half_floats() {
    assert_kernel("mipmap", |backend| stages::downsample_kernel(Format::Rg16Float, backend));
}
