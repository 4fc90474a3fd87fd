//! From a draw's textures to the keys of its kernels and the descriptors that they read.

use quadrille_kernels::sampler::{Descriptor, SamplerKey};
use quadrille_shader::Stage;
use quadrille_types::{Format, ImageKind, RowLayout};

use super::Pass;
use crate::{BufferRange, Draw, Texture};

/// How many whole texels a range has.
fn texel_count(BufferRange { buffer, bytes }: &BufferRange, format: Format) -> usize {
    let is_aligned = bytes.start.is_multiple_of(format.bytes().max(4));
    if is_aligned { (bytes.start..bytes.end.min(buffer.len())).len() / format.bytes() } else { 0 }
}

pub(super) fn sampler_keys(draw: &Draw<'_>, stage: Stage) -> Box<[SamplerKey]> {
    let samplers = draw.program.linked().samplers.iter().enumerate();
    let textures = samplers
        .map(|(slot, sampler)| draw.textures.get(slot)?.as_ref().filter(|_| sampler.stages.has(stage)));
    let key = |texture: Option<&Texture>| match texture {
        Some(Texture::Image { image, view }) => SamplerKey::new(image.desc(), view),
        Some(Texture::Buffer { format, swizzle, .. }) => SamplerKey::buffer(*format, *swizzle),
        None => SamplerKey::UNBOUND,
    };
    textures.map(key).collect()
}

impl Pass {
    pub(super) fn describe_textures(&mut self, draw: &Draw<'_>) {
        for (slot, sampler) in draw.program.linked().samplers.iter().enumerate() {
            let texture = draw.textures.get(slot).and_then(Option::as_ref);
            let is_early = sampler.stages.has(Stage::Vertex) || sampler.stages.has(Stage::Geometry);
            self.samples_in_vertex_stage |= is_early && texture.is_some();
            let descriptor = texture.map_or(Descriptor::UNBOUND, |texture| self.describe(texture));
            self.descriptors.push(descriptor);
        }
    }

    fn describe(&mut self, texture: &Texture) -> Descriptor {
        match texture {
            Texture::Image { image, view } => {
                self.textures.entry(image.id()).or_insert_with(|| image.clone());
                match image.desc() {
                    desc if desc.kind == ImageKind::Renderbuffer => Descriptor::UNBOUND,
                    desc if desc.kind == ImageKind::Multisample => {
                        Descriptor::multisample(desc, image.address())
                    }
                    desc => Descriptor::new(desc, &RowLayout::new(desc), view, image.address()),
                }
            }
            // A buffer's memory ends at a whole cache line, so the word of its last texel can be read.
            Texture::Buffer { range, format, .. } => match texel_count(range, *format) {
                0 => Descriptor::buffer(NO_TEXEL.as_ptr().expose_provenance(), 0),
                count => {
                    let bytes = &self.sample_buffer(&range.buffer)[range.bytes.start..];
                    Descriptor::buffer(bytes.as_ptr().expose_provenance(), count as u32)
                }
            },
        }
    }

    /// Whether the buffers among `textures` still hold what the pass has of them.
    pub(super) fn has_present_buffers(&self, textures: &[Option<Texture>]) -> bool {
        textures.iter().flatten().all(|texture| match texture {
            Texture::Buffer { range, .. } => self.sampled_buffers.contains_key(&range.buffer.version()),
            Texture::Image { .. } => true,
        })
    }
}

/// What a fetch from an empty buffer loads, before it is found to be outside.
static NO_TEXEL: [u32; 4] = [0; 4];
