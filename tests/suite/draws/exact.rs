//! Draws whose vertices, pixels and counts must be those of the scalar reference.
//!
//! The vertex shader hashes all its input, and takes its position and colour from the hash. Each
//! position is a whole number of subpixels, so that nothing is rounded.

use quadrille_runtime::{
    BufferRange, Clear, ComponentType, Components, Counter, Draw, Elements, PixelFormat, Query, Queue,
    Targets,
};
use quadrille_types::{Color, Extent, Format, ImageDesc, ImageKind, Primitive, Rect, Topology};

use super::canvas::{Canvas, PIXEL, Shape};
use super::choices::{Choices, mix};
use super::engine::{Engine, read, uniforms};
use super::state;
use super::vertices::{Input, Store, Vertex};

const VERTEX: &str = "
layout(location = 0) in vec4 a; layout(location = 1) in vec4 b; layout(location = 2) in ivec4 c; layout(location = 3) in uvec4 d;
uniform uvec4 shape; // The step between vertices, their spread, the bits that positions keep, and the first depth.
flat out uvec4 given[5]; flat out uint hash;
uint fold(uint hash, uint word) { uint product = (hash ^ word) * 0x9e3779b1u; return product ^ product >> 15; }
void main() {
    uint id = uint(gl_VertexID), instance = uint(gl_InstanceID);
    given = uvec4[](floatBitsToUint(a), floatBitsToUint(b), uvec4(c), d, uvec4(id, instance, 0, 0));
    hash = 1u;
    for (int i = 0; i < 20; i++) hash = fold(hash, given[i / 4][i % 4]);
    uvec2 near = (uvec2(id, id / 8u + instance) * shape.x) % 40000u + (uvec2(hash, fold(hash, 1u)) & shape.y);
    vec2 at = vec2(ivec2(near & shape.z) - int(shape.y / 1024u * 256u));
    gl_Position = vec4(at / 32768.0 - 1.0, float((shape.w + instance) % 16u) / 8.0 - 1.0, 1) * float(1u << (hash >> 30));
    gl_PointSize = float(1u + hash % (shape.y / 1024u + 1u));
}";

const FRAGMENTS: [&str; 3] =
    ["", "if (hash % 4u == 0u) discard;", "gl_FragDepth = float(hash % 16u) / 16.0;"];

/// The side of the viewport, which the shader's arithmetic assumes.
const VIEWPORT: u32 = 256;

/// What the vertex shader makes of a vertex.
struct Shaded {
    given: [u32; 20],
    hash: u32,
    at: [i64; 2],
    size: i64,
    depth: u8,
}

fn shade(vertex: &Vertex, [step, spread, kept, depth]: [u32; 4], viewport: Rect) -> Shaded {
    let Vertex { attributes: [a, b, c, d], id, instance } = *vertex;
    let [a, b] = [a, b]
        .map(|floats| floats.map(|bits| if f32::from_bits(bits).is_nan() { 0x7fc0_0000 } else { bits }));
    let given: [u32; 20] = bytemuck::cast([a, b, c, d, [id, instance, 0, 0]]);
    let hash = given.into_iter().fold(1, mix);
    let place = |index: u32, noise: u32, origin: i32| {
        let near = index.wrapping_mul(step) % 40_000 + (noise & spread);
        i64::from(near & kept) + (i64::from(origin) - i64::from(spread / 1024)) * PIXEL
    };
    Shaded {
        given,
        hash,
        at: [place(id, hash, viewport.x), place(id / 8 + instance, mix(hash, 1), viewport.y)],
        size: (1 + hash % (spread / 1024 + 1)).into(),
        depth: ((depth + instance) % 16) as u8,
    }
}

struct Scene {
    engine: &'static Engine,
    queue: Queue,
    targets: Targets,
    stores: [Store; 2],
    canvas: Canvas,
    query: Option<Query>,
}

/// Returns how many samples were drawn.
pub fn check(choices: &mut Choices<'_>) -> u64 {
    let mut scene = Scene::new(choices);
    for _ in 0..choices.size(5) {
        match choices.below(8) {
            5 => scene.clear(choices),
            6 => scene.stores[choices.below(2) as usize].rewrite(&mut scene.queue, choices),
            _ => {}
        }
        scene.draw(choices);
    }
    scene.compare();
    scene.canvas.samples_passed
}

impl Scene {
    fn new(choices: &mut Choices<'_>) -> Scene {
        let (engine, samples, counts) = (Engine::pick(choices), choices.pick(&[1, 1, 4]), choices.one_in(3));
        let [width, height] = [(); 2].map(|()| choices.size(150));
        let depth = choices.pick(&[Format::Depth24, Format::Depth16, Format::Depth32Float]);
        let [color, depth, stencil] = [Format::Rgba8, depth, Format::Stencil8].map(|format| {
            let kind =
                if samples == 1 && choices.one_in(2) { ImageKind::D2 } else { ImageKind::Renderbuffer };
            let desc =
                ImageDesc { kind, format, extent: Extent { width, height, layers: 1 }, levels: 1, samples };
            Some(engine.device.image(desc).unwrap().into())
        });
        let mut targets = Targets { depth, stencil, ..Targets::default() };
        targets.colors[0] = color;
        let mut queue = Queue::new(&engine.device);
        let query = counts.then(|| queue.begin_query(Counter::SamplesPassed));
        let stores = [(); 2].map(|()| Store::arbitrary(&mut queue, choices));
        let mut scene =
            Scene { engine, queue, targets, stores, canvas: Canvas::new([width, height], samples), query };
        if !choices.one_in(4) {
            scene.clear(choices);
        }
        scene
    }

    fn clear(&mut self, choices: &mut Choices<'_>) {
        let color = (!choices.one_in(4)).then(|| choices.word().to_le_bytes());
        let depth = (!choices.one_in(4)).then(|| 15 - choices.below(16) as u8);
        let stencil = choices.one_in(2).then(|| choices.pick(&[0, 1, 0xff]));
        let scissor = choices.one_in(3).then(|| state::rectangle(choices));
        let clear = Clear {
            colors: [color.map(|bytes| Color::Float(bytes.map(|byte| f32::from(byte) / 255.0))); 8],
            depth: depth.map(|depth| f32::from(depth) / 16.0),
            stencil,
            scissor,
            ..Clear::default()
        };
        self.queue.clear(&self.targets, &clear).unwrap();
        self.canvas.clear(scissor, |sample| {
            sample.color = color.unwrap_or(sample.color);
            sample.depth = depth.unwrap_or(sample.depth);
            sample.stencil = stencil.unwrap_or(sample.stencil);
        });
    }

    fn draw(&mut self, choices: &mut Choices<'_>) {
        // The larger the primitives, the fewer.
        let (spread, most) = choices.pick(&[
            (0xfff, 30),
            (0x1ff, 300),
            (0x7ff, 300),
            (0x3fff, 100),
            (0x1_ffff, 12),
            (0x3ff, 3000),
        ]);
        let shape =
            [choices.pick(&[300, 300, 40, 0]), spread, choices.pick(&[!0, !0x7f, !0x1f]), choices.below(16)];
        let input = Input::new(&mut self.queue, choices, &self.stores, most);
        let [x, y] = [(); 2].map(|()| choices.pick(&[0, 0, 0, 0, 0, 3, -5, -70]));
        let mut state = state::exact(choices, Rect { x, y, width: VIEWPORT, height: VIEWPORT });
        // The specification leaves a line's pixels some freedom, so only its vertices are compared.
        state.discard_primitives = Primitive::from(input.topology) == Primitive::Line;

        let effect = choices.pick(&[0, 0, 0, 1, 2]);
        let fragment = format!(
            "flat in uint hash; out vec4 color;
            void main() {{ color = vec4(uvec4(hash) >> uvec4(0, 8, 16, 24) & 255u) / 255.0; {} }}",
            FRAGMENTS[effect]
        );
        let program = self.engine.program(VERTEX, &fragment, &["given"]);
        let primitives: Vec<Vec<Shaded>> = (input.primitives(&self.stores).iter())
            .map(|corners| corners.iter().map(|vertex| shade(vertex, shape, state.viewport)).collect())
            .collect();
        let base = Draw {
            program: &program,
            uniforms: &uniforms(&program, "shape", &shape),
            blocks: &[],
            textures: &[],
            storage: &[],
            viewports: &[],
            attributes: &[],
            client_arrays: &[],
            state: &state,
            targets: &self.targets,
            topology: Topology::Points,
            elements: Elements::Range { first: 0, count: 0 },
            instances: 0,
            numbers: Default::default(),
        };
        input.with_draw(&self.stores, base, |draw| match state.discard_primitives || choices.one_in(3) {
            true => capture(&mut self.queue, draw, &primitives, choices),
            false => self.queue.draw(draw).unwrap(),
        });

        for corners in &primitives {
            let (shape, Shaded { hash, depth, .. }) = match &corners[..] {
                [p, q, r] => (Shape::Triangle([p.at, q.at, r.at]), r),
                [p] => (Shape::Point { centre: p.at, size: p.size }, p),
                _ => continue,
            };
            if effect != 1 || hash % 4 != 0 {
                let depth = if effect == 2 { (hash % 16) as u8 } else { *depth };
                self.canvas.draw(&state, &shape, hash.to_le_bytes(), depth);
            }
        }
    }

    fn compare(&mut self) {
        let (engine, queue) = (self.engine, &mut self.queue);
        if let Some(query) = &self.query {
            queue.end_query(query);
            assert_eq!(queue.query_result(query), self.canvas.samples_passed, "samples passed, on {engine}");
        }
        let [color, depth, stencil] = [&self.targets.colors[0], &self.targets.depth, &self.targets.stencil]
            .map(|target| &target.as_ref().unwrap().image);
        let colors: Vec<[u8; 4]> = read(queue, color, PixelFormat::RGBA8);
        let depths: Vec<f32> =
            read(queue, depth, PixelFormat::Plain(Components::Depth, ComponentType::Float));
        let stencils: Vec<u8> =
            read(queue, stencil, PixelFormat::Plain(Components::Stencil, ComponentType::Uint8));
        for (pixel, samples) in self.canvas.pixels().enumerate() {
            let sum = |channel: usize| {
                samples.iter().map(|sample| usize::from(sample.color[channel])).sum::<usize>()
            };
            let mean = [0, 1, 2, 3].map(|channel| ((sum(channel) + samples.len() / 2) / samples.len()) as u8);
            assert_eq!(
                (colors[pixel], (depths[pixel] * 16.0).round() as u8, stencils[pixel]),
                (mean, samples[0].depth, samples[0].stencil),
                "pixel {pixel} of {:?}, on {engine}",
                color.desc()
            );
        }
    }
}

/// Draws with transform feedback, into a buffer that may be too short.
fn capture(queue: &mut Queue, draw: &Draw<'_>, primitives: &[Vec<Shaded>], choices: &mut Choices<'_>) {
    let each = 80 * Primitive::from(draw.topology).vertices();
    let room = (each * primitives.len() + 8).saturating_sub(choices.pick(&[8, 8, 0, 9, 1000]));
    let output = Store::new(queue, vec![0xee; room]);
    let range = BufferRange { buffer: output.buffer().clone(), bytes: 0..room };
    let fitted = primitives.len().min(room / each);
    assert_eq!(queue.draw_and_capture(draw, &[Some(range)]), Ok([fitted as u64, 0, 0, 0]));

    let captured = queue.read_buffer(output.buffer(), 0..room, <[u8]>::to_vec).unwrap();
    let (written, rest) = captured.split_at(fitted * each);
    for (index, (bytes, expected)) in written.chunks(80).zip(primitives.iter().flatten()).enumerate() {
        assert_eq!(bytemuck::pod_read_unaligned::<[u32; 20]>(bytes), expected.given, "corner {index}");
    }
    assert!(rest.iter().all(|&byte| byte == 0xee), "bytes past the last whole primitive were written");
}
