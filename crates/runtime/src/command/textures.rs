//! From the textures of a draw or a dispatch to the keys of its kernels and the descriptors that they read.
//!
//! A program's sampler slots come first in each list, and then its image slots.

use quadrille_kernels::sampler::{Descriptor, SamplerKey};
use quadrille_shader::{Program, Stage, Stages};
use quadrille_types::{Format, ImageDesc, ImageKind, RowLayout};

use super::Pass;
use crate::resource::grow::Grow;
use crate::{BufferRange, Image, Region, Texture};

/// How many whole texels a range has.
fn texel_count(BufferRange { buffer, bytes }: &BufferRange, format: Format) -> usize {
    let length = (bytes.start..bytes.end.min(buffer.len())).len();
    if bytes.start.is_multiple_of(4) { length / format.bytes_in_buffer() } else { 0 }
}

/// Each slot's texture, if that can be used, and the stages that use it.
fn slots<'a>(
    linked: &'a Program,
    textures: &'a [Option<Texture>],
) -> impl Iterator<Item = (Option<&'a Texture>, Stages)> {
    let samplers = linked.samplers.iter().map(|sampler| sampler.stages);
    let is_usable = |texture: &&Texture| match texture {
        Texture::Storage { image, region, .. } => has_layers(image.desc(), region),
        _ => true,
    };
    samplers
        .chain(linked.images.iter().map(|image| image.stages))
        .enumerate()
        .map(move |(slot, stages)| (textures.get(slot).and_then(Option::as_ref).filter(is_usable), stages))
}

/// Whether a region is one or more whole layers of an image.
fn has_layers(desc: &ImageDesc, region: &Region) -> bool {
    let whole = Region { layer: region.layer, layers: region.layers, ..Region::level(desc, region.level) };
    *region == whole && region.layers > 0 && region.check(desc).is_ok()
}

pub(crate) fn sampler_keys(
    linked: &Program,
    textures: &[Option<Texture>],
    stage: Stage,
) -> Box<[SamplerKey]> {
    let is_written = |image: &Image| {
        let writes = |other: &Texture| matches!(other, Texture::Storage { image: other, writes: true, .. } if other == image);
        textures.iter().flatten().any(writes)
    };
    let key = |texture: &Texture| match texture {
        Texture::Image { image, view } => SamplerKey::new(image.original_desc(), view),
        Texture::Buffer { format, swizzle, .. } => SamplerKey::buffer(*format, *swizzle),
        Texture::Storage { image, format, .. } => {
            SamplerKey::storage(image.desc(), *format, !is_written(image))
        }
        Texture::StorageBuffer { format, .. } => SamplerKey::storage_buffer(*format),
    };
    let used = slots(linked, textures).map(|(texture, stages)| texture.filter(|_| stages.has(stage)));
    used.map(|texture| texture.map_or(SamplerKey::UNBOUND, key)).collect()
}

impl Pass {
    pub(crate) fn describe_textures(&mut self, linked: &Program, textures: &[Option<Texture>]) {
        for (texture, stages) in slots(linked, textures) {
            let is_early = Stage::ALL.into_iter().any(|stage| stage != Stage::Fragment && stages.has(stage));
            self.samples_in_vertex_stage |= is_early && texture.is_some();
            let descriptor = texture.map_or(Descriptor::UNBOUND, |texture| self.describe(texture));
            self.descriptors.add(descriptor);
        }
    }

    fn describe(&mut self, texture: &Texture) -> Descriptor {
        if let Texture::Image { image, .. } | Texture::Storage { image, .. } = texture {
            self.textures.entry(image.id()).or_insert_with(|| image.clone());
        }
        match texture {
            Texture::Image { image, view } => match image.original_desc() {
                desc if desc.kind == ImageKind::Renderbuffer => Descriptor::UNBOUND,
                desc if desc.kind == ImageKind::Multisample => {
                    Descriptor::multisample(desc, view, image.address())
                }
                desc => Descriptor::new(desc, &RowLayout::new(desc), view, image.address()),
            },
            Texture::Storage { image, region: Region { level, layer, layers, .. }, .. } => {
                Descriptor::storage(image.desc(), *level, *layer..layer + layers, image.address())
            }
            // A buffer's memory ends at a whole cache line, so the word of its last texel can be read.
            Texture::Buffer { range, format, .. } | Texture::StorageBuffer { range, format, .. } => {
                let count = texel_count(range, *format);
                let start = match count {
                    0 => NO_TEXEL.as_ptr().expose_provenance(),
                    _ => self.sample_buffer(&range.buffer)[range.bytes.start..].as_ptr().expose_provenance(),
                };
                Descriptor::buffer(start, count as u32)
            }
        }
    }

    /// Whether the buffers among `textures` still hold what the pass has of them.
    pub(super) fn has_present_buffers(&self, textures: &[Option<Texture>]) -> bool {
        textures.iter().flatten().all(|texture| match texture {
            Texture::Buffer { range, .. } | Texture::StorageBuffer { range, .. } => {
                self.sampled_buffers.contains_key(&range.buffer.version())
            }
            Texture::Image { .. } | Texture::Storage { .. } => true,
        })
    }
}

/// What a fetch from an empty buffer loads, before it is found to be outside.
static NO_TEXEL: [u32; 4] = [0; 4];
