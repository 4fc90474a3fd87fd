//! A queue with targets and state, and short ways to draw with them.

use std::sync::Arc;

use quadrille_glsl::program::UniformPlace;
use quadrille_glsl::{Dialect, LinkOptions, Options, Stage, compile, link};
use quadrille_runtime::{
    Attribute, AttributeArray, Buffer, Clear, Device, DeviceOptions, Draw, Elements, Image, PixelFormat,
    PixelLayout, Program, Queue, Region, Targets, Texture,
};
use quadrille_types::{
    Backend, Blend, BlendEquation, BlendFactor, BlendOp, Color, ComponentType, Conversion, Extent, Format,
    ImageDesc, ImageKind, Rect, State, Topology, VertexFormat,
};

/// Passes on a position in clip space and a value.
pub const PLAIN_VERTEX: &str =
    "layout(location = 0) in vec4 position; layout(location = 1) in vec4 given; out vec4 value;
    void main() { gl_Position = position; value = given; }";
pub const PLAIN_FRAGMENT: &str = "in vec4 value; out vec4 color; void main() { color = value; }";

pub type Vertex = [[f32; 4]; 2];

/// A seeded generator (SplitMix64).
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, end: u32) -> u32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ z >> 31) % u64::from(end)) as u32
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * (self.below(1 << 24) as f32 / (1 << 24) as f32)
    }
}

pub fn blend(source: BlendFactor, destination: BlendFactor) -> Option<Blend> {
    let equation = BlendEquation { op: BlendOp::Add, source, destination };
    Some(Blend { color: equation, alpha: equation })
}

pub fn floats(buffer: Option<Buffer>, size: u8, offset: usize, stride: usize) -> Attribute {
    let format = VertexFormat { component: ComponentType::F32, size, conversion: Conversion::Float };
    Attribute::Array(AttributeArray { buffer, offset, stride, format, divisor: 0 })
}

pub struct Rig {
    pub queue: Queue,
    pub program: Program,
    pub uniforms: Vec<u32>,
    pub textures: Vec<Option<Texture>>,
    pub state: State,
    pub targets: Targets,
    pub size: [u32; 2],
}

impl Rig {
    /// A rig of RGBA8, depth and stencil for each back end.
    pub fn each(size: [u32; 2], samples: u32) -> impl Iterator<Item = Rig> {
        Backend::supported().map(move |backend| {
            println!("on {backend}");
            Rig::new(
                DeviceOptions { backend: Some(backend), threads: Some(2), ..DeviceOptions::default() },
                size,
                samples,
            )
        })
    }

    pub fn new(options: DeviceOptions, size: [u32; 2], samples: u32) -> Rig {
        let device = Device::new(options).unwrap();
        let mut rig = Rig {
            queue: Queue::new(&device),
            program: program(&device, PLAIN_VERTEX, PLAIN_FRAGMENT),
            uniforms: Vec::new(),
            textures: Vec::new(),
            state: State::new(Rect::sized(size[0], size[1])),
            targets: Targets::default(),
            size,
        };
        let [color, depth, stencil] = [Format::Rgba8, Format::Depth24, Format::Stencil8]
            .map(|format| Some(rig.image(ImageKind::Renderbuffer, format, samples).into()));
        (rig.targets.colors[0], rig.targets.depth, rig.targets.stencil) = (color, depth, stencil);
        rig.clear([0.0; 4]);
        rig
    }

    /// An image of the rig's size.
    pub fn image(&self, kind: ImageKind, format: Format, samples: u32) -> Image {
        let extent = Extent { width: self.size[0], height: self.size[1], layers: 1 };
        self.queue.device().image(ImageDesc { kind, format, extent, levels: 1, samples }).unwrap()
    }

    pub fn buffer(&mut self, bytes: &[u8]) -> Buffer {
        let buffer = self.queue.device().buffer(bytes.len()).unwrap();
        self.queue.write_buffer(&buffer, 0..bytes.len(), |out| out.copy_from_slice(bytes)).unwrap();
        buffer
    }

    /// Sources with no `#version` are GLSL ES 3.00.
    pub fn use_shaders(&mut self, vertex: &str, fragment: &str) {
        self.program = program(self.queue.device(), vertex, fragment);
        self.uniforms = self.program.linked().initial_words.clone();
    }

    /// Desktop shaders of the compatibility profile, each with its `#version`.
    pub fn use_stages(&mut self, sources: &[(Stage, &str)], link_options: &LinkOptions) {
        let options = Options { dialect: Dialect::Desktop(330), compatibility: true, ..Options::default() };
        let shader =
            |&(stage, source)| compile(source, stage, &options).unwrap_or_else(|errors| panic!("{errors}"));
        let shaders: Vec<_> = sources.iter().map(shader).collect();
        let linked = link(&shaders.iter().collect::<Vec<_>>(), link_options)
            .unwrap_or_else(|errors| panic!("{errors}"));
        self.program = self.queue.device().program(Arc::new(linked)).unwrap();
        self.uniforms = self.program.linked().initial_words.clone();
    }

    pub fn set(&mut self, name: &str, values: &[f32]) {
        let uniform = self.program.linked().uniforms.iter().find(|uniform| uniform.name == name).unwrap();
        let UniformPlace::Words(first) = uniform.place else { panic!("{name} is not in the default block") };
        self.uniforms[first as usize..][..values.len()].copy_from_slice(bytemuck::cast_slice(values));
    }

    /// Clears depth to 1 and stencil to 0 as well.
    pub fn clear(&mut self, color: [f32; 4]) {
        let clear = Clear {
            colors: [Some(Color::Float(color)); 8],
            depth: Some(1.0),
            stencil: Some(0),
            ..Clear::default()
        };
        self.queue.clear(&self.targets, &clear).unwrap();
    }

    /// Lends `act` a draw of three vertices with no attributes, in the rig's state.
    pub fn with_draw<T>(&mut self, act: impl FnOnce(&mut Queue, Draw<'_>) -> T) -> T {
        let draw = Draw {
            program: &self.program,
            uniforms: &self.uniforms,
            blocks: &[],
            textures: &self.textures,
            storage: &[],
            viewports: &[],
            attributes: &[],
            client_arrays: &[],
            state: &self.state,
            targets: &self.targets,
            topology: Topology::Triangles,
            elements: Elements::Range { first: 0, count: 3 },
            instances: 1,
            numbers: Default::default(),
        };
        act(&mut self.queue, draw)
    }

    pub fn draw(&mut self, topology: Topology, vertices: &[Vertex]) {
        self.draw_elements(topology, vertices, Elements::Range { first: 0, count: vertices.len() as u32 });
    }

    pub fn draw_elements(&mut self, topology: Topology, vertices: &[Vertex], elements: Elements<'_>) {
        let attributes = &[floats(None, 4, 0, 32), floats(None, 4, 16, 32)];
        let client_arrays = &[bytemuck::cast_slice(vertices); 2];
        self.with_draw(|queue, draw| {
            queue.draw(&Draw { attributes, client_arrays, topology, elements, ..draw })
        })
        .unwrap();
    }

    /// A vertex at a place in the window, with a depth in 0..=1.
    pub fn at(&self, [x, y, depth]: [f32; 3], value: [f32; 4]) -> Vertex {
        [
            [
                2.0 * x / self.size[0] as f32 - 1.0,
                2.0 * y / self.size[1] as f32 - 1.0,
                2.0 * depth - 1.0,
                1.0,
            ],
            value,
        ]
    }

    /// The two triangles of a rectangle in the window.
    pub fn rectangle(&self, [x0, y0, x1, y1]: [f32; 4], depth: f32, value: [f32; 4]) -> [Vertex; 6] {
        [[x0, y0], [x1, y0], [x1, y1], [x0, y0], [x1, y1], [x0, y1]]
            .map(|[x, y]| self.at([x, y, depth], value))
    }

    pub fn fill(&mut self, depth: f32, value: [f32; 4]) {
        let all = self.rectangle([0.0, 0.0, self.size[0] as f32, self.size[1] as f32], depth, value);
        self.draw(Topology::Triangles, &all);
    }

    /// The first colour target, from the bottom row up, layer after layer.
    pub fn read<T: bytemuck::Pod>(&mut self, format: PixelFormat) -> Vec<T> {
        let image = &self.targets.colors[0].clone().unwrap().image;
        let mut pixels =
            vec![T::zeroed(); (self.size[0] * self.size[1] * image.desc().extent.layers) as usize];
        let layout = PixelLayout::packed(format, self.size[0], self.size[1]);
        self.queue
            .download(image, Region::level(image.desc(), 0), layout, bytemuck::cast_slice_mut(&mut pixels))
            .unwrap();
        assert_eq!(self.queue.take_fault(), None);
        pixels
    }

    pub fn pixels(&mut self) -> Vec<[u8; 4]> {
        self.read(PixelFormat::RGBA8)
    }

    /// Asserts the red channel, top row first: a digit for its value, or `.` for zero.
    #[track_caller]
    pub fn assert_picture(&mut self, rows: &[&str]) {
        let sign = |pixel: &[u8; 4]| {
            if pixel[0] == 0 { '.' } else { char::from_digit(pixel[0].into(), 10).unwrap_or('#') }
        };
        let drawn: Vec<String> = self
            .pixels()
            .chunks(self.size[0] as usize)
            .rev()
            .map(|row| row.iter().map(sign).collect())
            .collect();
        assert!(drawn == rows, "drawn:\n{}\nexpected:\n{}", drawn.join("\n"), rows.join("\n"));
    }
}

/// The colour that [`Rig::assert_picture`] shows as a digit.
pub fn digit(value: u8) -> [f32; 4] {
    [f32::from(value) / 255.0, 0.0, 0.0, 1.0]
}

fn program(device: &Device, vertex: &str, fragment: &str) -> Program {
    let [vertex, fragment] = [(vertex, Stage::Vertex), (fragment, Stage::Fragment)].map(|(source, stage)| {
        let header = if source.starts_with("#version") {
            ""
        } else {
            "#version 300 es\nprecision highp float; precision highp int;\n"
        };
        compile(&format!("{header}{source}"), stage, &Options::default())
            .unwrap_or_else(|errors| panic!("{errors}"))
    });
    let linked =
        link(&[&vertex, &fragment], &LinkOptions::default()).unwrap_or_else(|errors| panic!("{errors}"));
    device.program(Arc::new(linked)).unwrap()
}
