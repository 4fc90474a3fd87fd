//! The texture functions of GLSL, as IR.
//!
//! A [`SamplerKey`] holds what changes a lookup's code, and a [`Descriptor`] the numbers that the
//! code reads. A filtered lookup goes from coordinates to a level of detail ([`lod`]), to a place
//! in the image's atlas ([`place`], [`cube`]), to the texels there ([`taps`]), to their weighted
//! mean ([`filter`], [`border`]). Buffers and multisampled images are only fetched from ([`direct`]).
//! Image variables load and store whole texels ([`storage`]).
//! Every address is inside the image whatever the lanes hold, NaN included.

mod border;
mod borderless;
mod compare;
mod cube;
mod descriptor;
mod direct;
mod filter;
mod key;
mod level;
mod lod;
mod lookup;
mod place;
mod steps;
mod storage;
mod taps;
mod unfiltered;

pub use descriptor::Descriptor;
use direct::Direct;
pub use key::SamplerKey;
use lookup::Sampler;
pub use lookup::{Lod, Lookup, Texture};
use quadrille_ir::{Builder, F32, I32};
use quadrille_shader::hir::Scalar;
use quadrille_types::limits::MAX_SAMPLES;
use quadrille_types::{ImageDesc, RowLayout, TextureView};
pub use storage::{StorageImage, Texel};

use crate::texel;

/// `base` is the address of the image's memory.
pub fn describe(
    desc: &ImageDesc,
    layout: &RowLayout,
    view: &TextureView,
    base: usize,
) -> (SamplerKey, Descriptor) {
    (SamplerKey::new(desc, view), Descriptor::new(desc, layout, view, base))
}

/// The layers of an image that lookups through a view can read.
pub fn seen_layers(desc: &ImageDesc, view: &TextureView) -> std::ops::Range<u32> {
    let layers = key::layers(desc, view);
    layers.first..layers.first + layers.count
}

/// A filtered texel as raw words. A comparison's result is the first.
pub fn sample<'b>(
    b: &'b Builder,
    texture: Texture<'b>,
    lookup: &Lookup<'_, 'b>,
    lod: Lod<'_, 'b>,
) -> [I32<'b>; 4] {
    let Some(sampler) = Sampler::new(b, texture) else { return unbound(b, texture) };
    sampler.swizzle(sampler.sample(lookup, lod))
}

/// One component of each of the four texels that a bilinear lookup at the base level would read.
pub fn gather<'b>(
    b: &'b Builder,
    texture: Texture<'b>,
    lookup: &Lookup<'_, 'b>,
    component: u8,
) -> [I32<'b>; 4] {
    let Some(sampler) = Sampler::new(b, texture) else {
        return [unbound(b, texture)[usize::from(component)]; 4];
    };
    sampler.gather(lookup).map(|texel| sampler.swizzle(texel)[usize::from(component)])
}

/// The lower left texel of a [`gather`] at each of four offsets.
pub fn gather_offsets<'b>(
    b: &'b Builder,
    texture: Texture<'b>,
    lookup: &Lookup<'_, 'b>,
    component: u8,
    offsets: [[I32<'b>; 2]; 4],
) -> [I32<'b>; 4] {
    offsets.map(|offset| gather(b, texture, &Lookup { offset: &offset, ..*lookup }, component)[3])
}

/// One texel by its coordinates and then its layer. Outside the image its channels are zero.
/// For a multisampled image, `level` is the sample.
pub fn fetch<'b>(
    b: &'b Builder,
    texture: Texture<'b>,
    coordinates: &[I32<'b>],
    level: I32<'b>,
    offset: &[I32<'b>],
) -> [I32<'b>; 4] {
    if let Some(direct) = Direct::new(b, texture) {
        return direct.fetch(coordinates, level);
    }
    let Some(sampler) = Sampler::new(b, texture) else { return unbound(b, texture) };
    sampler.swizzle(sampler.fetch(coordinates, level, offset))
}

/// The sides of a level, then the layers of an array. Without an image each is 1.
pub fn size<'b>(b: &'b Builder, texture: Texture<'b>, level: I32<'b>) -> [I32<'b>; 3] {
    if let Some(direct) = Direct::new(b, texture) {
        return direct.size();
    }
    Sampler::new(b, texture).map_or([b.i32(1); 3], |sampler| sampler.size(level))
}

/// How many levels lookups can read; without an image, 0.
pub fn levels<'b>(b: &'b Builder, texture: Texture<'b>) -> I32<'b> {
    Sampler::new(b, texture).map_or(b.i32(0), |sampler| sampler.levels())
}

/// The samples in each texel of a multisampled image; without one, 0.
pub fn samples<'b>(b: &'b Builder, texture: Texture<'b>) -> I32<'b> {
    b.u32(Direct::new(b, texture).map_or(0, |_| MAX_SAMPLES))
}

/// The level that a lookup would read, and its level of detail before clamping.
pub fn query_lod<'b>(b: &'b Builder, texture: Texture<'b>, coordinates: &[F32<'b>]) -> [F32<'b>; 2] {
    Sampler::new(b, texture).map_or([b.f32(0.0); 2], |sampler| sampler.query_lod(coordinates))
}

fn unbound<'b>(b: &'b Builder, texture: Texture<'b>) -> [I32<'b>; 4] {
    [0, 0, 0, texel::one(texture.ty.scalar != Scalar::Float)].map(|word| b.u32(word))
}
