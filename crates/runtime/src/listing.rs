//! A program's kernels as text, for people who want to see the inside.

use quadrille_jit as jit;
use quadrille_kernels::sampler::SamplerKey;
use quadrille_kernels::stages::{self, FragmentKey, OutputKey, Packing, VertexKey};
use quadrille_shader::Stage;
use quadrille_shader::hir::{Dimension, SamplerType, Scalar};
use quadrille_shader::program::Image;
use quadrille_types::{Backend, Compare, Extent, Format, ImageDesc, ImageKind, TextureView};

use crate::kernels::KernelKey;
use crate::schedule::jobs::on_large_stack;
use crate::{Error, Program, format_of_image};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    /// The optimised lane IR.
    Ir,
    /// Cranelift's input.
    Clif,
    /// The back end's machine instructions.
    Asm,
}

impl Program {
    /// The kernel of one stage, for bilinear textures and unblended RGBA8 targets.
    pub fn listing(&self, stage: Stage, backend: Backend, form: Listing) -> Result<String, Error> {
        let backend = if form == Listing::Clif { Backend::Cranelift } else { backend };
        let samplers = self.linked().samplers.iter().map(|sampler| usual_key(sampler.ty));
        let samplers = samplers.chain(self.linked().images.iter().map(usual_image_key)).collect();
        let kernel_key = match stage {
            Stage::Vertex | Stage::TessControl | Stage::TessEvaluation | Stage::Geometry => {
                let clip_distances = ((1u32 << self.linked().flags.clip_distances) - 1) as u8;
                let output = OutputKey { clip_distances, ..OutputKey::default() };
                self.0.vertex_kernel_key(backend, stage, VertexKey { samplers, output })
            }
            Stage::Compute => self.0.compute_kernel_key(backend, samplers).0,
            Stage::Fragment => {
                let colors = self.0.writes_color.map(|written| written.then_some(Format::Rgba8.into()));
                let key = FragmentKey { samplers, colors, ..FragmentKey::default() };
                let (packing, lanes) =
                    match stages::fragment_lanes(self.0.costs[Stage::Fragment], Packing::Blocks, backend) {
                        Some(lanes) => (Packing::Blocks, lanes),
                        None => (Packing::Quads, backend.register_lanes()),
                    };
                KernelKey::Fragment(self.0.source(lanes), key, packing)
            }
        };
        on_large_stack(0, || {
            kernel_key.build(backend).map(|function| match form {
                Listing::Ir => function.to_string(),
                Listing::Clif => jit::listing(&function, backend, jit::Listing::Clif),
                Listing::Asm => jit::listing(&function, backend, jit::Listing::Asm),
            })
        })?
    }
}

fn usual_key(ty: SamplerType) -> SamplerKey {
    let (kind, layers) = match ty.dimension {
        Dimension::Cube => (ImageKind::Cube, 6),
        Dimension::D3 => (ImageKind::D3, 256),
        _ if ty.arrayed => (ImageKind::Array, 4),
        _ => (ImageKind::D2, 1),
    };
    let format = if ty.shadow { Format::Depth24 } else { usual_format(ty.scalar) };
    let desc =
        ImageDesc { kind, format, extent: Extent { width: 256, height: 256, layers }, levels: 1, samples: 1 };
    let mut view = TextureView::default();
    view.sampler.compare = ty.shadow.then_some(Compare::LessEqual);
    SamplerKey::new(&desc, &view)
}

fn usual_image_key(image: &Image) -> SamplerKey {
    let format = image.format.map_or(usual_format(image.ty.scalar), format_of_image);
    let (kind, samples) = match image.ty.dimension {
        Dimension::Buffer => return SamplerKey::storage_buffer(format),
        Dimension::Multisample => (ImageKind::Multisample, 4),
        _ => (ImageKind::D2, 1),
    };
    let extent = Extent { width: 256, height: 256, layers: 1 };
    SamplerKey::storage(
        &ImageDesc { kind, format, extent, levels: 1, samples },
        format,
        image.writers.is_empty(),
    )
}

fn usual_format(scalar: Scalar) -> Format {
    match scalar {
        Scalar::Int => Format::Rgba8Sint,
        Scalar::Uint => Format::Rgba8Uint,
        _ => Format::Rgba8,
    }
}
