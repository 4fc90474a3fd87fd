//! The throughput of each stage, with draws that leave the other stages little to do.
//!
//! Every back end that the CPU runs is timed, on one thread unless `QUADRILLE_THREADS` is set.

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use quadrille::{
    Backend, Blend, Buffer, Cull, Draw, Filter, Format, Frame, Layout, PixelFormat, PixelLayout, Program,
    Renderer, Sampler, Source, Statistics, Texture, VertexFormat,
};

const SIDE: u32 = 512;
const WHOLE_FRAME: [[f32; 2]; 3] = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];

const PLAIN_VERTEX: &str = "in vec4 position; out vec2 uv;
    void main() { gl_Position = position; uv = 0.5 * position.xy + 0.5; }";
const FLAT: &str = "out vec4 color; void main() { color = vec4(1.0, 0.5, 0.25, 0.5); }";
const GRADIENT: &str = "in vec2 uv; out vec4 color; void main() { color = vec4(uv, uv.x * uv.y, 1.0); }";
const LIT: &str = "in vec2 uv; out vec4 color;
    void main() {
        vec3 normal = normalize(vec3(uv - 0.5, 0.4)), light = normalize(vec3(0.3, 0.5, 1.0) - vec3(uv, 0.0));
        float shine = pow(max(reflect(-light, normal).z, 0.0), 24.0);
        color = vec4(vec3(0.8, 0.3, 0.2) * max(dot(normal, light), 0.0) + shine, 1.0);
    }";
const DIVERGENT: &str = "in vec2 uv; out vec4 color;
    void main() {
        vec2 c = 3.0 * uv - vec2(2.0, 1.5), z = c;
        int rounds = 0;
        for (; rounds < 64 && dot(z, z) < 4.0; rounds++) z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
        color = vec4(float(rounds) / 64.0);
    }";
const TRANSCENDENTAL: &str = "in vec2 uv; out vec4 color;
    void main() {
        vec2 p = uv;
        for (int i = 1; i < 9; i++) p += sin(float(i) * p.yx) * exp(-p * p);
        color = vec4(p, atan(p.y, p.x), log(1.0 + length(p)));
    }";
const FRAGMENT_SHADERS: [(&str, &str); 5] = [
    ("flat", FLAT),
    ("gradient", GRADIENT),
    ("lit", LIT),
    ("divergent", DIVERGENT),
    ("transcendental", TRANSCENDENTAL),
];

fn renderers() -> impl Iterator<Item = Renderer> {
    Backend::supported().map(|backend| {
        let builder = Renderer::builder().backend(backend);
        (if std::env::var_os("QUADRILLE_THREADS").is_some() { builder } else { builder.threads(1) })
            .build()
            .unwrap()
    })
}

fn program(renderer: &Renderer, vertex: &str, fragment: &str) -> Program {
    let source = |text| Source::from(text).preamble("#version 300 es\nprecision highp float;");
    Program::new(renderer, source(vertex), source(fragment)).unwrap()
}

/// Times a draw, in the unit that `count` picks from what the renderer says that it did.
fn time(
    group: &mut BenchmarkGroup<'_, WallTime>,
    name: &str,
    renderer: &mut Renderer,
    draw: &Draw<'_>,
    count: impl Fn(Statistics) -> u64,
) {
    let frame = Frame::builder(SIDE, SIDE).depth(Format::Depth24).build(renderer).unwrap();
    let run = |renderer: &mut Renderer| {
        renderer.clear(&frame, [0.0; 4]).unwrap();
        renderer.draw(&frame, draw).unwrap();
        renderer.take_statistics().unwrap()
    };
    group.throughput(Throughput::Elements(count(run(renderer))));
    group
        .bench_function(BenchmarkId::new(name, renderer.backend()), |bencher| bencher.iter(|| run(renderer)));
}

/// Squares over the whole frame, each of two triangles that face the viewer.
struct Grid {
    positions: Buffer,
    indices: Buffer,
    layout: Layout,
}

impl Grid {
    fn new(renderer: &mut Renderer, squares: u32) -> Grid {
        let cells = |side: u32| (0..side).flat_map(move |y| (0..side).map(move |x| [x, y]));
        let positions: Vec<_> =
            cells(squares + 1).map(|at| at.map(|n| 2.0 * n as f32 / squares as f32 - 1.0)).collect();
        let square = |[x, y]: [u32; 2]| {
            [0, 1, squares + 1, squares + 1, 1, squares + 2].map(|n| y * (squares + 1) + x + n)
        };
        Grid {
            positions: Buffer::new(renderer, &positions).unwrap(),
            indices: Buffer::new(renderer, &cells(squares).map(square).collect::<Vec<_>>()).unwrap(),
            layout: Layout::new(0).attribute("position", 0, VertexFormat::VEC2),
        }
    }

    fn draw<'a>(&'a self, program: &'a Program) -> Draw<'a> {
        Draw::new(program).vertex_buffer(&self.positions, &self.layout).index_buffer::<u32>(&self.indices)
    }
}

/// From source text to the first pixels, in programs a second.
fn compiles(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    group.throughput(Throughput::Elements(1));
    for mut renderer in renderers() {
        let frame = Frame::new(&renderer, 16, 16).unwrap();
        for (name, fragment) in FRAGMENT_SHADERS {
            group.bench_function(BenchmarkId::new(name, renderer.backend()), |bencher| {
                bencher.iter(|| {
                    let program = program(&renderer, PLAIN_VERTEX, fragment);
                    renderer.draw(&frame, &Draw::new(&program).attribute("position", &WHOLE_FRAME)).unwrap();
                    renderer.finish().unwrap();
                });
            });
        }
    }
}

/// Vertices shaded a second, with every triangle culled.
fn vertices(criterion: &mut Criterion) {
    let transformed = "uniform mat4 bones[16]; in vec4 position; out vec2 uv;
        void main() { gl_Position = bones[0] * position; uv = position.xy; }";
    let skinned = "uniform mat4 bones[16]; in vec4 position; out vec2 uv;
        void main() {
            vec4 weights = fract(position.xyxy * vec4(3.0, 5.0, 7.0, 11.0)) + 0.1;
            gl_Position = vec4(0.0);
            for (int i = 0; i < 4; i++) gl_Position += weights[i] * (bones[(gl_VertexID + 5 * i) % 16] * position);
            uv = normalize(gl_Position.xyw).xy;
        }";
    let identity: [[f32; 4]; 4] =
        std::array::from_fn(|column| std::array::from_fn(|row| f32::from(row == column)));
    let mut group = criterion.benchmark_group("vertices");
    for mut renderer in renderers() {
        let grid = Grid::new(&mut renderer, 255);
        for (name, vertex) in [("transformed", transformed), ("skinned", skinned)] {
            let mut program = program(&renderer, vertex, GRADIENT);
            program.set("bones", [identity; 16]).unwrap();
            time(&mut group, name, &mut renderer, &grid.draw(&program).cull(Cull::Front), |done| {
                done.vertices
            });
        }
    }
}

/// Triangles set up and drawn a second, by their area in pixels.
fn triangles(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("triangles");
    for mut renderer in renderers() {
        let program = program(&renderer, PLAIN_VERTEX, GRADIENT);
        for side in [1, 2, 4, 16] {
            let (grid, name) =
                (Grid::new(&mut renderer, SIDE / side), format!("{}px", (side * side) as f32 / 2.0));
            time(&mut group, &name, &mut renderer, &grid.draw(&program), |done| done.primitives);
        }
    }
}

/// Fragments shaded a second, in one large triangle.
fn fragments(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("fragments");
    for mut renderer in renderers() {
        for (name, fragment) in FRAGMENT_SHADERS {
            let program = program(&renderer, PLAIN_VERTEX, fragment);
            let draw = Draw::new(&program).attribute("position", &WHOLE_FRAME);
            time(&mut group, name, &mut renderer, &draw, |done| done.fragments);
            if fragment == GRADIENT {
                time(&mut group, "blended", &mut renderer, &draw.blend(Blend::ALPHA), |done| done.fragments);
            }
        }
    }
}

/// Samples a second, eight for each fragment, of a turned and slightly shrunk texture.
fn texels(criterion: &mut Criterion) {
    const SAMPLES: u64 = 8;
    let fragment = format!(
        "uniform sampler2D picture; in vec2 uv; out vec4 color;
        void main() {{
            color = vec4(0.0);
            for (int i = 0; i < {SAMPLES}; i++) color += texture(picture, mat2(1.2, 0.4, -0.4, 1.2) * uv + 0.013 * float(i));
            color /= {SAMPLES}.0;
        }}"
    );
    let bilinear = Sampler::new().mipmap(None);
    let cases = [
        ("rgba8/nearest", Format::Rgba8, bilinear.magnify(Filter::Nearest).minify(Filter::Nearest)),
        ("rgba8/bilinear", Format::Rgba8, bilinear),
        ("rgba8/trilinear", Format::Rgba8, Sampler::new()),
        ("r8/bilinear", Format::R8, bilinear),
        ("srgba8/bilinear", Format::Srgba8, bilinear),
        ("rgba16f/bilinear", Format::Rgba16Float, bilinear),
        ("rgba32f/bilinear", Format::Rgba32Float, bilinear),
    ];
    let noise: Vec<u32> = (0..SIDE * SIDE).map(|texel| texel.wrapping_mul(0x9e37_79b9)).collect();
    let mut group = criterion.benchmark_group("texels");
    for mut renderer in renderers() {
        let mut program = program(&renderer, PLAIN_VERTEX, &fragment);
        for (name, format, sampler) in cases {
            let texture =
                Texture::flat(format, SIDE, SIDE).mipmaps().sampler(sampler).build(&renderer).unwrap();
            renderer.write(&texture, PixelLayout::bottom_up(PixelFormat::RGBA8), &noise).unwrap();
            renderer.generate_mipmaps(&texture).unwrap();
            program.set("picture", &texture).unwrap();
            let draw = Draw::new(&program).attribute("position", &WHOLE_FRAME);
            time(&mut group, name, &mut renderer, &draw, |done| SAMPLES * done.fragments);
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(std::time::Duration::from_millis(300))
        .measurement_time(std::time::Duration::from_secs(1))
        .sample_size(20);
    targets = compiles, vertices, triangles, fragments, texels
}
criterion_main!(benches);
