//! Draws with any positions, coordinates, formats and state, whose bytes two engines must agree on.

use quadrille_runtime::{
    Attribute, AttributeArray, BufferRange, Clear, ComponentType, Components, Draw, Elements, Image,
    PixelFormat, PixelLayout, Queue, Region, Targets, Texture,
};
use quadrille_types::{
    Aspect, Conversion, Encoding, Extent, Filter, Format, ImageDesc, ImageKind, LayerView, Rect,
    SamplerState, Swizzle, TextureView, Topology, VertexFormat, Wrap,
};

use super::choices::Choices;
use super::engine::{Engine, read};
use super::state::{self, EXTREMES};
use super::vertices::Store;

const VERTEX: &str = "layout(location = 0) in vec4 position; layout(location = 1) in vec4 given; out vec4 p;
    void main() { gl_Position = position; p = given; gl_PointSize = given.w * 20.0; CLIP }";

/// The kind of image that each lookup is meant for, its sampler, and the lookup. A `g` stands for the
/// prefix of the texels' type.
const LOOKUPS: [(ImageKind, &str, &str); 18] = [
    (ImageKind::D2, "gsampler2D", "texture(s, p.xy)"),
    (
        ImageKind::D2,
        "gsampler2D",
        "textureOffset(s, gl_FragCoord.xy / vec2(textureSize(s, 0)) + block[0].xy, ivec2(-8, 7))",
    ),
    (ImageKind::D2, "gsampler2D", "textureProj(s, p, p.z * 20.0)"),
    (ImageKind::D2, "gsampler2D", "textureLod(s, gl_PointCoord + p.xy, p.z * 9.0)"),
    (ImageKind::D2, "gsampler2D", "textureGrad(s, p.xy, p.zw, dFdy(p.wx))"),
    (ImageKind::D2, "gsampler2D", "texelFetch(s, ivec2(p.xy * 40.0), int(p.z * 4.0))"),
    (ImageKind::D2, "gsampler2DRect", "texture(s, p.xy * 40.0)"),
    (ImageKind::D2, "gsampler1D", "texture(s, p.x)"),
    (ImageKind::D2, "sampler2DShadow", "textureProj(s, p)"),
    (ImageKind::Array, "gsampler2DArray", "texture(s, p.xyz * 3.0)"),
    (ImageKind::Array, "gsampler2DArray", "texelFetch(s, ivec3(p.xyz * 9.0), int(p.w))"),
    (ImageKind::Array, "sampler2DArrayShadow", "texture(s, p)"),
    (ImageKind::Cube, "gsamplerCube", "texture(s, p.xyz)"),
    (ImageKind::Cube, "gsamplerCube", "textureGrad(s, p.xyz, p.wzy, p.yxw)"),
    (ImageKind::Cube, "samplerCubeShadow", "texture(s, p)"),
    (ImageKind::D3, "gsampler3D", "texture(s, p.xyz)"),
    (ImageKind::D3, "gsampler3D", "textureLodOffset(s, p.xyz, p.w * 5.0, ivec3(7, -8, 7))"),
    (ImageKind::D3, "gsampler3D", "texelFetch(s, ivec3(p.xyz * 9.0), int(p.w))"),
];

const ENDINGS: [&str; 3] = ["", "if (p.x > p.y) discard;", "gl_FragDepth = p.z;"];

/// Returns how many words of the frame were drawn to.
pub fn check(choices: &mut Choices<'_>) -> u64 {
    let first = Engine::pick(choices);
    let second = first.other(choices);
    let [expected, found] = [first, second].map(|engine| picture(engine, &mut choices.clone()));
    if let Some(at) = (0..expected.len()).find(|&at| expected[at] != found[at]) {
        panic!("word {at} is {:#x} on {first}, and {:#x} on {second}", expected[at], found[at]);
    }
    expected.iter().filter(|&&word| word != 0 && word != 1f32.to_bits()).count() as u64
}

/// The colours, and then the depths.
fn picture(engine: &Engine, choices: &mut Choices<'_>) -> Vec<u32> {
    let (queue, samples) = (&mut Queue::new(&engine.device), choices.pick(&[1, 1, 4]));
    let extent = Extent { width: choices.size(140), height: choices.size(80), layers: 1 };
    let color = format(choices, |format| format.aspect() == Aspect::Color && format.is_renderable());
    let depth = format(choices, |format| format.aspect() == Aspect::Depth);
    let [color, depth, stencil] = [color, depth, Format::Stencil8].map(|format| {
        let kind = if samples == 1 && choices.one_in(2) { ImageKind::D2 } else { ImageKind::Renderbuffer };
        engine.device.image(ImageDesc { kind, format, extent, levels: 1, samples }).unwrap()
    });
    let mut targets =
        Targets { depth: Some(depth.clone().into()), stencil: Some(stencil.into()), ..Targets::default() };
    targets.colors[0] = Some(color.clone().into());
    queue.clear(&targets, &Clear { depth: Some(1.0), ..Clear::default() }).unwrap();
    for _ in 0..choices.size(2) {
        draw(engine, queue, &targets, &color, choices);
    }
    let mut words = read::<[u32; 4]>(queue, &color, pixel_format(color.desc().format)).into_flattened();
    words.extend(read::<u32>(queue, &depth, pixel_format(depth.desc().format)));
    words
}

fn draw(engine: &Engine, queue: &mut Queue, targets: &Targets, color: &Image, choices: &mut Choices<'_>) {
    let (kind, sampler, lookup) = choices.pick(&LOOKUPS);
    // Even a texture of the wrong kind must be safe to sample.
    let kind = if choices.one_in(16) { choices.pick(&LOOKUPS).0 } else { kind };
    let texture = texture(queue, choices, kind, sampler.ends_with("Shadow"));
    let Texture::Image { image, .. } = &texture else { unreachable!("only images are chosen") };
    let sampler = sampler.replace('g', prefix(image.desc().format));
    let (output, ending) = (prefix(color.desc().format), choices.pick(&ENDINGS));
    let fragment = format!(
        "uniform {sampler} s; layout(std140) uniform Block {{ vec4 block[5]; }}; in vec4 p; out {output}vec4 color;
        void main() {{ color = {output}vec4(vec4({lookup}) + block[int(p.w * 4.0)]); {ending} }}"
    );
    let vertex = VERTEX.replace(
        "CLIP",
        choices.pick(&["", "", "gl_ClipDistance[0] = given.x; gl_ClipDistance[1] = given.y;"]),
    );
    let program = engine.program(&vertex, &fragment, &[]);

    let (count, rarity) = (choices.pick(&[8, 4, 20, 90]), choices.pick(&[9, u32::MAX, 3, 40]));
    let size = choices.pick(&[1.5, 1.5, 0.2, 200.0]);
    let float = |(index, noise): (usize, u32)| match (noise >> 16) % rarity {
        0 => EXTREMES[noise as usize % EXTREMES.len()],
        _ => {
            f32::from(noise as i16) / 32768.0 * [size, size, 1.1, 0.4, 2.0][(index % 8).min(4)]
                + f32::from(index % 8 == 3)
        }
    };
    let floats: Vec<f32> = choices.noise().enumerate().map(float).take(8 * count).collect();
    let store = Store::new(queue, bytemuck::cast_slice(&floats).to_vec());
    let attributes = &[0, 16].map(|offset| {
        let format = VertexFormat {
            component: quadrille_types::ComponentType::F32,
            size: 4,
            conversion: Conversion::Float,
        };
        Attribute::Array(AttributeArray {
            buffer: Some(store.buffer().clone()),
            offset,
            stride: 32,
            format,
            divisor: 0,
        })
    });
    let Extent { width, height, .. } = color.desc().extent;
    let draw = Draw {
        program: &program,
        uniforms: &[],
        blocks: &[Some(BufferRange {
            buffer: store.buffer().clone(),
            bytes: 16..choices.pick(&[16, 16, 40, usize::MAX]),
        })],
        textures: &[Some(texture)],
        storage: &[],
        viewports: &[],
        attributes,
        client_arrays: &[],
        state: &state::wild(choices, Rect::sized(width, height)),
        targets,
        numbers: Default::default(),
        topology: choices.pick(&[
            Topology::TriangleStrip,
            Topology::Triangles,
            Topology::LineLoop,
            Topology::Points,
            Topology::Quads,
            Topology::Polygon,
            Topology::TriangleStripAdjacency,
        ]),
        elements: Elements::Range { first: 0, count: count as u32 },
        instances: 1,
    };
    queue.draw(&draw).unwrap();
}

fn texture(queue: &mut Queue, choices: &mut Choices<'_>, kind: ImageKind, shadow: bool) -> Texture {
    let format =
        format(
            choices,
            |format| if shadow { format.aspect() == Aspect::Depth } else { format != Format::Stencil8 },
        );
    let [width, height, layers] =
        [&[8, 1, 2, 3, 31, 64, 130][..], &[8, 1, 5, 17], &[2, 1, 7]].map(|sides| choices.pick(sides));
    let extent = match kind {
        ImageKind::D2 => Extent { width, height, layers: 1 },
        ImageKind::Cube => Extent { width: height, height, layers: 6 },
        _ => Extent { width, height, layers },
    };
    let desc = ImageDesc { kind, format, extent, levels: 1, samples: 1 };
    let desc = ImageDesc { levels: desc.full_levels() - choices.below(desc.full_levels()), ..desc };
    let image = queue.device().image(desc).unwrap();
    let is_raw = format.is_integer() || choices.one_in(4);
    let mut texels =
        choices.noise().map(|word| if is_raw { word } else { (f32::from(word as u16) / 65535.0).to_bits() });
    for region in (0..desc.levels).map(|level| Region::level(&desc, level)) {
        let words: Vec<u32> =
            texels.by_ref().take((4 * region.width * region.height * region.layers) as usize).collect();
        let layout = PixelLayout::packed(pixel_format(format), region.width, region.height);
        queue.upload(&image, region, layout, bytemuck::cast_slice(&words)).unwrap();
    }
    Texture::Image { image, view: view(choices, shadow) }
}

fn view(choices: &mut Choices<'_>, shadow: bool) -> TextureView {
    let [magnify, minify, between] =
        [(); 3].map(|()| choices.pick(&[Filter::Linear, Filter::Linear, Filter::Nearest]));
    let [min_lod, max_lod, max_anisotropy] =
        [-1000.0, 1000.0, 1.0].map(|usual| if choices.one_in(6) { choices.pick(&EXTREMES) } else { usual });
    let sampler = SamplerState {
        magnify,
        minify,
        mipmap: choices.one_in(2).then_some(between),
        wrap: [(); 3].map(|()| {
            choices.pick(&[
                Wrap::Repeat,
                Wrap::ClampToEdge,
                Wrap::MirroredRepeat,
                Wrap::ClampToBorder,
                Wrap::Clamp,
                Wrap::MirrorClampToEdge,
            ])
        }),
        min_lod,
        max_lod,
        compare: (shadow != choices.one_in(16)).then(|| state::compare(choices)),
        max_anisotropy,
        lod_bias: if choices.one_in(6) { choices.pick(&EXTREMES) } else { 0.0 },
        border: [choices.pick(&EXTREMES).to_bits(); 4],
        seamless: !choices.one_in(3),
    };
    TextureView {
        sampler,
        base_level: choices.pick(&[0, 0, 0, 1, 3, u32::MAX]),
        max_level: choices.pick(&[u32::MAX, u32::MAX, 0, 2]),
        swizzle: choices
            .pick(&[Swizzle::IDENTITY, [Swizzle::Alpha, Swizzle::Zero, Swizzle::Red, Swizzle::One]]),
        format: None,
        skips_srgb: choices.one_in(4),
        layers: choices.one_in(4).then(|| LayerView {
            kind: choices.pick(&[ImageKind::D2, ImageKind::Array, ImageKind::Cube, ImageKind::Multisample]),
            first: choices.pick(&[0, 1, 5, u32::MAX]),
            count: choices.pick(&[0, 1, 1, 6]),
        }),
    }
}

/// The commonest formats have paths of their own, so half the choices are among those.
fn format(choices: &mut Choices<'_>, fits: impl Fn(Format) -> bool) -> Format {
    let common = [Format::Rgba8, Format::Rgba8, Format::R8, Format::Rgba16Float, Format::Depth24];
    let formats = if choices.one_in(2) { Format::ALL } else { &common };
    choices.pick(&formats.iter().copied().filter(|&format| fits(format)).collect::<Vec<_>>())
}

fn prefix(format: Format) -> &'static str {
    match format.encoding() {
        Encoding::Uint => "u",
        Encoding::Sint => "i",
        _ => "",
    }
}

/// Pixels of whole words that hold any of the format's values.
fn pixel_format(format: Format) -> PixelFormat {
    let components = if format.aspect() == Aspect::Depth { Components::Depth } else { Components::Rgba };
    let word = match format.encoding() {
        Encoding::Uint => ComponentType::Uint32,
        Encoding::Sint => ComponentType::Sint32,
        _ => ComponentType::Float,
    };
    PixelFormat::Plain(components, word)
}
