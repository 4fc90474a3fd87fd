//! Textures and uniform blocks for any program, from a stream of choices. The fuzz targets use this too.

use quadrille_glsl::hir::{Dimension, SamplerType, Scalar};
use quadrille_types::{
    Aspect, Compare, Encoding, Extent, Filter, Format, ImageDesc, ImageKind, RowLayout, TextureView, Wrap,
};

use crate::harness::Job;

type Choices<'a> = &'a mut dyn FnMut() -> u8;

/// Fills the job's blocks with arbitrary bits, and gives each of its samplers such a texture.
pub fn bind_arbitrary(job: &mut Job, choices: Choices<'_>) {
    job.blocks.iter_mut().flatten().for_each(|stored| *stored = word(choices));
    for sampler in &job.program.samplers {
        let desc = image(sampler.ty, choices);
        let texels = (0..RowLayout::new(&desc).bytes.div_ceil(4)).map(|_| word(choices)).collect();
        job.textures.push((desc, view(sampler.ty, choices), texels));
    }
}

fn word(choices: Choices<'_>) -> u32 {
    u32::from_le_bytes([(); 4].map(|()| choices()))
}

fn pick<T: Copy>(choices: Choices<'_>, options: &[T]) -> T {
    options[usize::from(choices()) % options.len()]
}

fn image(ty: SamplerType, choices: Choices<'_>) -> ImageDesc {
    let suits = |format: &Format| match format.encoding() {
        _ if ty.shadow => format.aspect() == Aspect::Depth,
        Encoding::Uint => ty.scalar == Scalar::Uint,
        Encoding::Sint => ty.scalar == Scalar::Int,
        _ => ty.scalar == Scalar::Float,
    };
    let formats: Vec<Format> =
        Format::ALL.iter().chain(&[Format::Rgba8; 20]).copied().filter(suits).collect();
    let [width, height, layers] = [(); 3].map(|()| pick(choices, &[1, 2, 5, 8]));
    let (kind, extent) = match ty.dimension {
        Dimension::Cube => (ImageKind::Cube, Extent { width, height: width, layers: 6 }),
        Dimension::D3 => (ImageKind::D3, Extent { width, height, layers }),
        _ if ty.arrayed => (ImageKind::Array, Extent { width, height, layers }),
        _ => (ImageKind::D2, Extent { width: 3 * width, height, layers: 1 }),
    };
    let desc = ImageDesc { kind, format: pick(choices, &formats), extent, levels: 1, samples: 1 };
    ImageDesc { levels: pick(choices, &[1, desc.full_levels()]), ..desc }
}

fn view(ty: SamplerType, choices: Choices<'_>) -> TextureView {
    let mut view = TextureView::default();
    let [magnify, minify, between] = [(); 3].map(|()| pick(choices, &[Filter::Linear, Filter::Nearest]));
    (view.sampler.magnify, view.sampler.minify) = (magnify, minify);
    view.sampler.mipmap = pick(choices, &[None, Some(between)]);
    view.sampler.wrap =
        [(); 3].map(|()| pick(choices, &[Wrap::Repeat, Wrap::MirroredRepeat, Wrap::ClampToEdge]));
    view.sampler.compare = ty.shadow.then_some(Compare::Less);
    view.sampler.max_anisotropy = pick(choices, &[1.0, 1.0, 1.0, 4.0]);
    view
}
