//! Images as samplers see them: generated lookups against a scalar sampler.

mod lookups;
mod reference;

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use quadrille_ir::{Builder, F32, I32, Memory, interpret_within, optimise};
use quadrille_jit::{FloatMode, compile};
use quadrille_kernels::sampler::{Texture, describe};
use quadrille_kernels::texel::host::Packing;
use quadrille_shader::hir::{Dimension, SamplerType, Scalar};
use quadrille_types::*;

use super::Texels;
use crate::{ComponentType, Components, Device, Image, PixelFormat, PixelLayout, Queue, Region};

pub(crate) struct Dice(TestRng);

impl Dice {
    pub fn new() -> Dice {
        Dice(TestRng::deterministic_rng(RngAlgorithm::ChaCha))
    }

    pub fn below(&mut self, limit: u32) -> u32 {
        self.0.next_u32() % limit
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.below(1 << 24) as f32 / (1 << 24) as f32
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }
}

/// An image of random texels, and how it is sampled.
struct Subject {
    image: Image,
    view: TextureView,
    ty: SamplerType,
    /// For each level, the texels' components as raw words.
    texels: Vec<Vec<[u32; 4]>>,
}

const SHAPES: [(Dimension, bool, ImageKind); 7] = [
    (Dimension::D2, false, ImageKind::D2),
    (Dimension::D2, true, ImageKind::Array),
    (Dimension::D3, false, ImageKind::D3),
    (Dimension::Cube, false, ImageKind::Cube),
    (Dimension::Rect, false, ImageKind::D2),
    (Dimension::D1, false, ImageKind::D2),
    (Dimension::D1, true, ImageKind::Array),
];

impl Subject {
    fn random(
        queue: &mut Queue,
        dice: &mut Dice,
        format: Format,
        shape: (Dimension, bool, ImageKind),
    ) -> Subject {
        let [width, height, layers] = [(); 3].map(|()| dice.pick(&[1, 2, 3, 5, 8, 13, 16]));
        let (height, layers) = match shape {
            (Dimension::Cube, ..) => (width, 6),
            (Dimension::D1, arrayed, _) => (1, if arrayed { layers } else { 1 }),
            (.., ImageKind::D2) => (height, 1),
            _ => (height, layers),
        };
        Subject::sized(queue, dice, format, shape, Extent { width, height, layers })
    }

    fn sized(
        queue: &mut Queue,
        dice: &mut Dice,
        format: Format,
        shape: (Dimension, bool, ImageKind),
        extent: Extent,
    ) -> Subject {
        let (dimension, arrayed, kind) = shape;
        let mut desc = ImageDesc { kind, format, extent, levels: 1, samples: 1 };
        if dimension != Dimension::Rect {
            desc.levels = desc.full_levels();
        }
        let image = queue.device().image(desc).unwrap();
        let texels = (0..desc.levels).map(|level| fill(queue, dice, &image, level)).collect();
        let scalar = if format.is_integer() { Scalar::Int } else { Scalar::Float };
        let view = random_view(dice, dimension, format.is_integer());
        let shadow = format.aspect() == Aspect::Depth && view.sampler.compare.is_some();
        Subject { image, view, ty: SamplerType { dimension, arrayed, shadow, scalar }, texels }
    }

    /// Runs a lookup on each row of inputs: in the interpreter, which checks every address, and
    /// then optimised, at another width, on each back end. All must give the same bits.
    fn run<const N: usize>(
        &self,
        rows: &[[f32; N]; 64],
        lookup: impl for<'b> Fn(&'b Builder, Texture<'b>, [F32<'b>; N]) -> [I32<'b>; 4],
    ) -> Vec<[u32; 4]> {
        let mut texels = self.image.write();
        let Texels::Rows(stored) = &mut *texels else { panic!("a sampled image is stored in rows") };
        let address = stored.memory.as_ptr().expose_provenance();
        let (key, descriptor) = describe(self.image.desc(), &stored.layout, &self.view, address);
        // The arguments are four columns of results, the columns of inputs, and the descriptor.
        let function = |lanes: usize| {
            let b = Builder::new(lanes as u32);
            let column = |i: usize| b.args() + 4 * lanes * i;
            let inputs = std::array::from_fn(|i| column(4 + i).load_lanes(Memory::Fixed));
            let results = lookup(&b, Texture { key, descriptor: column(4 + N), ty: self.ty }, inputs);
            (0..4).for_each(|i| column(i).store_lanes(results[i], None));
            b.finish()
        };
        let in_steps = |lanes: usize, call: &mut dyn FnMut(&mut [u8])| {
            let _mode = FloatMode::enter();
            let step = |rows: &[[f32; N]]| {
                let mut args = vec![0; 4 * lanes];
                args.extend((0..N).flat_map(|i| rows.iter().map(move |row| row[i].to_bits())));
                args.extend(bytemuck::cast_slice::<_, u32>(&[descriptor]));
                call(bytemuck::cast_slice_mut(&mut args));
                (0..lanes).map(move |lane| [0, 1, 2, 3].map(|i| args[i * lanes + lane]))
            };
            rows.chunks(lanes).flat_map(step).collect::<Vec<_>>()
        };
        let whole = function(64);
        let results =
            in_steps(64, &mut |args| interpret_within(&whole, &mut [args, &mut stored.memory]).unwrap());
        for backend in Backend::supported() {
            let lanes = if backend == Backend::Cranelift { 4 } else { 32 };
            let kernel = compile(&optimise(function(lanes)), backend, "lookup").unwrap();
            assert_eq!(kernel.scratch_bytes(), 0);
            // SAFETY: the kernel touches its arguments and the image, which is locked, and no scratch.
            let mut call = |args: &mut [u8]| unsafe { kernel.call(args.as_mut_ptr(), std::ptr::null_mut()) };
            assert_eq!(in_steps(lanes, &mut call), results, "{backend} on {:?}, {:?}", self.image, self.view);
        }
        results
    }
}

fn random_view(dice: &mut Dice, dimension: Dimension, integer: bool) -> TextureView {
    use {Compare::*, Filter::*, Swizzle::*};
    let wraps = [
        Wrap::ClampToEdge,
        Wrap::ClampToBorder,
        Wrap::Clamp,
        Wrap::Repeat,
        Wrap::MirroredRepeat,
        Wrap::MirrorClampToEdge,
    ];
    let wraps = if dimension == Dimension::Rect { &wraps[..3] } else { &wraps };
    let sampler = SamplerState {
        magnify: dice.pick(&[Nearest, Linear, Linear]),
        minify: dice.pick(&[Nearest, Linear, Linear]),
        mipmap: dice.pick(&[None, Some(Nearest), Some(Linear), Some(Linear)]),
        wrap: [(); 3].map(|()| dice.pick(wraps)),
        min_lod: dice.pick(&[-1000.0, -1000.0, -1.0, 0.75]),
        max_lod: dice.pick(&[1000.0, 1000.0, 2.25]),
        compare: [Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always]
            .get(dice.below(10) as usize)
            .copied(),
        max_anisotropy: 1.0,
        lod_bias: dice.pick(&[0.0, 0.0, 0.0, -0.75, 1.5]),
        border: [0.25, 1.0, 0.5, 0.75].map(|x: f32| if integer { (x * 2.0) as u32 } else { x.to_bits() }),
        seamless: dice.below(3) > 0,
    };
    let swizzle = dice.pick(&[Swizzle::IDENTITY, Swizzle::IDENTITY, [Alpha, One, Red, Zero]]);
    TextureView {
        sampler,
        base_level: dice.pick(&[0, 0, 1]),
        max_level: dice.pick(&[1000, 1000, 2]),
        swizzle,
        ..TextureView::default()
    }
}

/// Uploads random numbers, and returns what the format keeps of them.
fn fill(queue: &mut Queue, dice: &mut Dice, image: &Image, level: u32) -> Vec<[u32; 4]> {
    let (format, region) = (image.desc().format, Region::level(image.desc(), level));
    let (ty, low) = match format.encoding() {
        Encoding::Uint => (ComponentType::Uint32, 0.0),
        Encoding::Sint => (ComponentType::Sint32, 0.0),
        Encoding::Snorm => (ComponentType::Float, -1.0),
        _ => (ComponentType::Float, 0.0),
    };
    let mut word = || {
        if format.is_integer() { dice.below(600).wrapping_sub(200) } else { dice.between(low, 1.0).to_bits() }
    };
    let given: Vec<[u32; 4]> =
        (0..region.width * region.height * region.layers).map(|_| [(); 4].map(|()| word())).collect();
    let (components, data): (_, Vec<u32>) = match format.aspect() {
        Aspect::Color => (Components::Rgba, given.concat()),
        Aspect::Depth => (Components::Depth, given.iter().map(|texel| texel[0]).collect()),
        Aspect::Stencil => (Components::Stencil, given.iter().map(|texel| texel[0]).collect()),
    };
    let layout = PixelLayout::packed(PixelFormat::Plain(components, ty), region.width, region.height);
    queue.upload(image, region, layout, bytemuck::cast_slice(&data)).unwrap();
    let packing = Packing::from(format);
    let encoding = if packing.encoding == Encoding::Srgb { Encoding::Unorm } else { packing.encoding };
    given.into_iter().map(|texel| packing.decode(Packing { encoding, ..packing }.encode(texel))).collect()
}

pub(crate) fn queue() -> Queue {
    Queue::new(&Device::new(Default::default()).unwrap())
}
